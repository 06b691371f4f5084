"""Moment magnification, in one plane of bending."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition
from design.codes.cases import END_RATIO, SlenderColumn, Sway
from design.codes.edition import Clauses
from design.codes.mechanics import sway_growth
from design.model.checks import SILENT, Check, Sheet, rule, strength
from design.model.units import Number, mm


class Slenderness(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "slenderness": "10.11.5?",
        "stability index": "10.11.4.2",
        "storey stability": "10.13.6?",
        "sway": "10.13?",
        "cracked stiffness": "10.11.1",
        "buckling": {"aci-318-05": "10.12.3", "nb-1225001": "10.12.3 of ACI 318-05, limited to 1.4?"},
    }
    sway_index: ClassVar = 0.05  # 10.11.4.2: above it, a storey sways
    largest_sway_growth: ClassVar = 1.5  # 10.13.4.2
    largest_slenderness: ClassVar = 100.0  # 10.11.5

    @property
    def largest_stability_index(self) -> float:
        """10.13.6 allows Q = 0.60 with the stiffness divided by 1 + βd, and βd is at most 1."""
        return min(0.30, 1 - 1 / self.largest_magnifier)

    def slenderness_limit(self, c: SlenderColumn, sway: bool = False, sheet: Sheet = SILENT) -> Number:
        """Up to it, the column's own bow is neglected."""
        if sway:
            return sheet.step("lambda_lim", "22", 22.0, "", self.cite("10.13.2?"))
        limit = np.minimum(34 - 12 * c.end_ratio, 40)
        sheet.step("r_M", END_RATIO, c.end_ratio)
        return sheet.step("lambda_lim", "34 − 12 r_M ≤ 40", limit, "", self.cite("10.12.2"))

    def stable_load(self, c: SlenderColumn, sheet: Sheet = SILENT) -> Number:
        """The largest N for which `bowed_moment` holds."""
        Pc, Cm = self._critical_load(c, sheet), self._uniformity(c, self._minimum_moment(c, True, sheet), sheet)
        formula = "0.75 Pc" + f" (1 − Cm/{self.largest_magnifier:g})" * (self.largest_magnifier < np.inf)
        load = 0.75 * Pc * (1 - 1e-6 - Cm / self.largest_magnifier)
        return sheet.step("N_stable", formula, load, "N", self.clause("buckling"))

    def bowed_moment(self, c: SlenderColumn, least: bool = True, sheet: Sheet = SILENT) -> Number:
        """The design moment of a slender column whose ends do not sway, with or without the `least` moment."""
        if sheet.recording:
            self._critical_load(c, sheet)
        M_min = self._minimum_moment(c, least, sheet)
        Cm, clause = self._uniformity(c, M_min, sheet), self.cite("10.12.3")
        delta = sheet.step("delta", "Cm/(1 − N/(0.75 Pc)) ≥ 1", self._magnifier(c, Cm), "", clause)
        moment = np.where(np.isfinite(delta), np.maximum(c.M2, M_min), 1.0) * delta
        return sheet.step("Mc", "δ max(M2, M_min)" if least else "δ M2", moment, "N*m", clause)

    def isolated_column(self, c: SlenderColumn, sway: Sway | None, sheet: Sheet) -> list[Check]:
        """Record the design moment Mc from first-order forces, and return the limits of the method."""
        limit = self.slenderness_limit(c, sway is not None, sheet)
        own = replace(c, sustained=0.0) if sway and c.sustained is None else c
        sheet.given("N", N=c.N)
        sheet.given("N*m", M2=c.M2)
        Pc = self._critical_load(own, sheet)
        if c.slenderness <= limit:
            sheet.step("delta", "not slender", 1.0)
            sheet.step("Mc", "M2", c.M2, "N*m")
            return []
        if sway is None:
            self.bowed_moment(c, True, sheet)
            return [strength("buckling", self.clause("buckling"), c.N, self.stable_load(c), "N")]

        growth = sway_growth(sway.Q or 0)
        if sway.Q is not None and growth <= self.largest_sway_growth:
            delta = sheet.step("delta", "1/(1 − Q)", growth, "", self.cite("10.13.4.2?"))
        else:
            both = max(float(self._magnifier(own, 1.0)), growth)
            formula = "1/(1 − N/(0.75 Pc)) ≥ " + ("1/(1 − Q)" if sway.Q else "1")
            delta = sheet.step("delta", formula, both, "", self.cite("10.13.4.3?"))
        checks = [
            strength("buckling", self.clause("buckling"), c.N, 0.75 * Pc * (1 - 1e-6), "N"),
            rule("sway magnifier", self.clause("storey stability"), delta, min(2.5, self.largest_magnifier), ""),
        ]
        sheet.given("N*m", M2_sway=sway.moment)
        moment = c.M2 + ((delta - 1) * sway.moment if sway.moment else 0)
        if c.N > 0 and c.L / c.r > 35 / (c.N / (c.fc * c.A)) ** 0.5:
            braced, clause = replace(c, k=1.0, M2=moment, end_ratio=1.0), self.cite("10.13.5?")
            checks.append(strength("buckling between the ends", clause, c.N, self.stable_load(braced), "N"))
            sheet.step("Pc_ns", "Pc with k = 1", self._critical_load(braced), "N", clause)
            formula = "max(M2 + (δ − 1) M2_sway, N (15 mm + 0.03 h))/(1 − N/(0.75 Pc_ns))"
            sheet.given("m", h=c.h)
            sheet.step("Mc", formula, self.bowed_moment(braced), "N*m", clause)
        else:
            sheet.step("Mc", "M2 + (δ − 1) M2_sway", moment, "N*m", self.cite("10.13.3?"))
        return checks

    def _critical_load(self, c: SlenderColumn, sheet: Sheet = SILENT) -> Number:
        beta_d = 0.6 if c.sustained is None else c.sustained
        sheet.given("m4", Ig=c.inertia)
        sheet.given("m", L=c.L)
        sheet.given(k=c.k, beta_d=beta_d)
        load = np.pi**2 * 0.4 * self.Ec(c.fc, sheet) * c.inertia / ((1 + beta_d) * (c.k * c.L) ** 2)
        return sheet.step("Pc", "0.4 π² Ec Ig/((1 + βd) (k L)²)", load, "N", self.cite("10.12.3"))

    def _minimum_moment(self, c: SlenderColumn, least: bool, sheet: Sheet) -> Number:
        sheet.given("N", N=c.N)
        sheet.given("N*m", M2=c.M2)
        moment = np.maximum(c.N, 0) * (15 * mm + 0.03 * c.h)
        if not least:
            return 0 * moment
        sheet.given("m", h=c.h)
        return sheet.step("M_min", "N (15 mm + 0.03 h) ≥ 0", moment, "N*m", self.cite("10.12.3.2"))

    def _uniformity(self, c: SlenderColumn, M_min: Number, sheet: Sheet) -> Number:
        Cm = np.where(M_min > c.M2, 1.0, np.maximum(0.6 + 0.4 * c.end_ratio, 0.4))
        sheet.given(r_M=c.end_ratio)
        formula = "1, as M_min > M2" if sheet.recording and M_min > c.M2 else "0.6 + 0.4 r_M ≥ 0.4"
        return sheet.step("Cm", formula, Cm, "", self.cite("10.12.3.1"))

    def _magnifier(self, c: SlenderColumn, Cm: Number) -> Number:
        """Infinite where the column buckles."""
        margin = 1 - c.N / (0.75 * self._critical_load(c))
        return np.where(margin > 0, np.maximum(Cm / np.maximum(margin, 1e-12), 1), np.inf)
