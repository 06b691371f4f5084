"""The added eccentricity of a slender column, in one plane of bending."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from design.codes.cases import END_RATIO, SlenderColumn, Sway
from design.codes.edition import Clauses
from design.codes.spanish.columns import least_eccentricity
from design.codes.spanish.edition import CRUSHING_STRAIN, KGF_CM2, Edition
from design.model.checks import SILENT, Check, Sheet
from design.model.units import Number

LAYOUTS = {"two-faces": (0.24, 1.0), "four-faces": (0.20, 1.5), "side-faces": (0.16, 3.0)}  # C and β


class Slenderness(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "slenderness": {"ehe-08": "43.5.1", "cbh-87": "?"},
        "stability index": "10.11.4.2 of ACI 318-05",
        "storey stability": "10.13.6 of ACI 318-05?",
        "sway": "43.4?",
        "cracked stiffness": "10.11.1 of ACI 318-05",
        "buckling": {"ehe-08": "43.5.1", "cbh-87": "?"},
    }
    # The storey is judged as in the ACI family.
    sway_index: ClassVar = 0.05
    largest_sway_growth: ClassVar = 1.5
    largest_stability_index: ClassVar = 0.30
    largest_slenderness: ClassVar = 100.0

    def slenderness_limit(self, c: SlenderColumn, sway: bool = False, sheet: Sheet = SILENT) -> Number:
        """Up to it, the column's own bow is neglected."""
        if not self.is_ehe:
            return sheet.step("lambda_lim", "35", 35.0, "", self.cite({"cbh-87": ""}))
        e2, end_ratio = _eccentricity(c, True, sheet)
        sheet.given("m2", Ag=c.A)
        nu = sheet.step("nu", "N/(Ag fcd)", np.maximum(c.N, 1.0) / (c.A * self.fcd(c.fc, sheet=sheet)))
        shape = 1 + 0.24 * c.h / e2 + (0 if sway else 3.4 * (end_ratio - 1) ** 2)
        limit = np.minimum(35 * np.sqrt(LAYOUTS[c.layout][0] / nu * shape), 100)
        formula = f"35 √({LAYOUTS[c.layout][0]} [1 + 0.24 h/e2{'' if sway else ' + 3.4 (r_M − 1)²'}]/ν) ≤ 100"
        return sheet.step("lambda_lim", formula, limit, "", "43.1.2")

    def stable_load(self, c: SlenderColumn, sheet: Sheet = SILENT) -> Number:
        """The largest N for which `bowed_moment` holds. Here the section's check covers buckling."""
        return np.inf

    def bowed_moment(self, c: SlenderColumn, least: bool = True, sheet: Sheet = SILENT) -> Number:
        """The design moment of a slender column whose ends do not sway, with or without the `least` moment."""
        (e2, end_ratio), clause, fyd = _eccentricity(c, least, sheet), self.clause("buckling"), self.fyd(c.fy, sheet)
        ee = sheet.step("e_e", "e2 max(0.6 + 0.4 r_M, 0.4)", e2 * np.maximum(0.6 + 0.4 * end_ratio, 0.4), "m", clause)
        sheet.given("m", L=c.L, r=c.r)
        sheet.given(k=c.k)
        if self.is_ehe:
            sheet.given("Pa", Es=self.Es)
            sheet.given(beta=LAYOUTS[c.layout][1])
            formula = "(1 + 0.12 β) ((fyd/Es + 0.0035)/50)"
            factor = (1 + 0.12 * LAYOUTS[c.layout][1]) * (fyd / self.Es + CRUSHING_STRAIN) / 50
        else:
            formula, factor = "(0.85 + fyd/(12000 kgf/cm2)) 10⁻⁴", (0.85 + fyd / KGF_CM2 / 12000) * 1e-4
        added = factor * (c.h + 20 * ee) / (c.h + 10 * ee) * (c.k * c.L) ** 2 / c.r
        sheet.step("e_a", f"{formula} ((h + 20 ee)/(h + 10 ee)) (k L)²/r", added, "m", clause)
        return sheet.step("Mc", "N max(e2, ee + ea)", np.maximum(c.N * np.maximum(e2, ee + added), c.M2), "N*m", clause)

    def isolated_column(self, c: SlenderColumn, sway: Sway | None, sheet: Sheet) -> list[Check]:
        """Record the design moment Mc from first-order forces, and return the limits of the method."""
        if c.slenderness > self.slenderness_limit(c, sway is not None, sheet) and c.N > 0:
            self.bowed_moment(replace(c, end_ratio=1.0) if sway else c, True, sheet)
        else:
            sheet.given("N", N=c.N)
            sheet.given("N*m", M2=c.M2)
            sheet.given("m", h=c.h)
            sheet.step("e_a", "not slender", 0.0, "m")
            moment = max(c.M2, c.N * least_eccentricity(c.h))
            sheet.step("Mc", "max(M2, N max(h/20, 20 mm))", moment, "N*m", self.cite("42.2.1"))
        return []


def _eccentricity(c: SlenderColumn, least: bool, sheet: Sheet) -> tuple[Number, Number]:
    """e2, and e1/e2. Under the least eccentricity, both ends are alike."""
    e2, floor = c.M2 / np.maximum(c.N, 1.0), least_eccentricity(c.h)
    sheet.given("N", N=c.N)
    sheet.given("N*m", M2=c.M2)
    sheet.given("m", h=c.h)
    end_ratio = sheet.step("r_M", END_RATIO, np.where(e2 < floor, 1.0, c.end_ratio))
    formula = "max(M2/N, h/20, 20 mm)" if least else "M2/N"
    return sheet.step("e2", formula, np.maximum(e2, floor * least), "m"), end_ratio
