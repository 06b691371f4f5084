"""One-way shear, with struts at 45°. `Av` is the area of all legs per length."""

from typing import ClassVar

import numpy as np

from design.codes.cases import ShearSection
from design.codes.edition import Clauses
from design.codes.spanish.edition import KGF_CM2, Edition
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm

SPACINGS = (
    "min(0.75 d, 600 mm), as V ≤ V_max/5",
    "min(0.6 d, 450 mm), as V ≤ ⅔ V_max",
    "min(0.3 d, 300 mm), as V > ⅔ V_max",
)


class Shear(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "shear": {"ehe-08": "44.2.3.2", "cbh-87": "8.2?"},
        "slab shear": {"ehe-08": "44.2.3.2.1", "cbh-87": "8.2?"},
        "web crushing": {"ehe-08": "44.2.3.1", "cbh-87": "8.2"},
        "stirrup spacing": {"ehe-08": "44.2.3.4.1?", "cbh-87": "8.2?"},
        "minimum stirrups": {"ehe-08": "44.2.3.4.1", "cbh-87": "8.2"},
        "shear at cut-offs": "44.2.3.4.2?",
    }
    cut_off_shear_share: ClassVar[float] = 1.0  # the shifted moment diagram looks after cut-offs

    def stirrup_stress(self, fyt: float, sheet: Sheet = SILENT) -> float:
        return self.capped_fyd(fyt, sheet)

    def concrete_shear(self, s: ShearSection, stirrups: Number, sheet: Sheet = SILENT) -> Number:
        """The code's own Vcu."""
        sheet.given("m", bw=s.bw, d=s.d)
        sheet.given("Pa", sigma=s.sigma)
        stress = self._ehe_stress(s, stirrups, sheet) if self.is_ehe else self._cbh_stress(s, sheet)
        return sheet.step("Vc", "v_c bw d", stress * s.bw * s.d, "N", self.clause("shear"))

    def shear_without_stirrups(self, s: ShearSection, sheet: Sheet = SILENT) -> Number:
        capacity = np.minimum(self.concrete_shear(s, False, sheet), self.shear_limit(s, sheet))
        return sheet.step("V_cap", "Vc ≤ V_max", capacity, "N", self.clause("slab shear"))

    def shear_limit(self, s: ShearSection, sheet: Sheet = SILENT) -> Number:
        """A heavy compression weakens the struts. What a light one adds is not taken."""
        fcd, shared = self.fcd(s.fc, sheet=sheet), sheet.recording and s.rho_pushed > 0
        sheet.given("m", bw=s.bw, d=s.d)
        sheet.given("Pa", sigma=s.sigma)
        if shared:
            sheet.step("rho_c", "the steel in compression over Ag", s.rho_pushed)
        steel = s.rho_pushed * self.capped_fyd(s.fyt, sheet if shared else SILENT)
        K = np.clip(2.5 * (1 - (s.sigma - steel) / fcd), 0, 1)
        sheet.step("K", f"0 ≤ 2.5 (1 − {'(σ − ρc fyd)' if shared else 'σ'}/fcd) ≤ 1", K, "", self.cite("44.2.3.1?"))
        return sheet.step("V_max", "0.30 K fcd bw d", 0.3 * K * fcd * s.bw * s.d, "N", self.clause("web crushing"))

    def shear_capacity(self, s: ShearSection, Av: Number, sheet: Sheet = SILENT) -> Number:
        Vc, clause = self.concrete_shear(s, Av > 0, sheet), self.clause("shear")
        sheet.given("m2/m", Av=Av)
        Vs = sheet.step("Vs", "0.9 d Av fyd", 0.9 * s.d * Av * self.stirrup_stress(s.fyt, sheet), "N", clause)
        return sheet.step("V_cap", "Vc + Vs ≤ V_max", np.minimum(Vc + Vs, self.shear_limit(s, sheet)), "N", clause)

    def stirrups_required(self, s: ShearSection, V: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("N", V=V)
        Vs = np.maximum(V - sheet.step("Vc_s", "of the concrete, with stirrups", self.concrete_shear(s, True), "N"), 0)
        area = Vs / (0.9 * s.d * self.stirrup_stress(s.fyt, sheet))
        return sheet.step("Av_req", "(V − Vc_s)/(0.9 d fyd) ≥ 0", area, "m2/m", self.clause("shear"))

    def stirrups_minimum(self, s: ShearSection, sheet: Sheet = SILENT) -> Number:
        sheet.given("m", bw=s.bw)
        stress = self.fctm(s.fc, sheet) / 7.5 if self.is_ehe else 0.02 * self.fcd(s.fc, sheet=sheet)
        area = stress * s.bw / self.stirrup_stress(s.fyt, sheet)
        formula = "fctm bw/(7.5 fyd)" if self.is_ehe else "0.02 fcd bw/fyd"
        return sheet.step("Av_min", formula, area, "m2/m", self.clause("minimum stirrups"))

    def negligible_shear(self, s: ShearSection) -> Number:
        """These codes give no figure, so the ACI family's half is taken."""
        return self.shear_without_stirrups(s) / 2

    def needs_stirrups(self, s: ShearSection, V: Number) -> Number:
        """Every beam and column must have the minimum."""
        return np.ones(np.shape(V), dtype=bool)

    def stirrup_spacing_limit(self, s: ShearSection, V: Number, sheet: Sheet = SILENT) -> Number:
        clause = self.clause("stirrup spacing")
        sheet.given("m", d=s.d)
        if not self.is_ehe:
            limit = np.minimum(0.85 * s.d, 300 * mm) * np.ones(np.shape(V))
            return sheet.step("s_max", "min(0.85 d, 300 mm)", limit, "m", clause)
        crushing = self.shear_limit(s, sheet)
        sheet.given("N", V=V)
        busy = np.where(2 / 3 * crushing >= V, np.minimum(0.6 * s.d, 450 * mm), np.minimum(0.3 * s.d, 300 * mm))
        limit = np.where(crushing / 5 >= V, np.minimum(0.75 * s.d, 600 * mm), busy)
        formula = SPACINGS[int(np.any(crushing / 5 < V)) + int(np.any(2 / 3 * crushing < V))]
        return sheet.step("s_max", formula, limit, "m", clause)

    def size_factor(self, d: Number) -> Number:
        return np.minimum(1 + np.sqrt(200 * mm / d), 2)

    def fcv(self, fc: float, given: float | None = None, sheet: Sheet = SILENT) -> float:
        """Of CBH-87. Its sources disagree, and the lower value is the default."""
        if given is not None:
            return sheet.step("fcv", "given", given, "Pa")
        stress = 0.5 * np.sqrt(self.fcd(fc, sheet=sheet) / KGF_CM2) * KGF_CM2
        return sheet.step("fcv", "0.5 √(fcd × 1 kgf/cm2)", stress, "Pa", self.clause("shear"))

    def _ehe_stress(self, s: ShearSection, stirrups: Number, sheet: Sheet) -> Number:
        clause = self.clause("shear")
        xi = sheet.step("xi", "1 + √(200/d) ≤ 2", self.size_factor(s.d), "", clause)
        rho = sheet.step("rho", "anchored tension steel over bw d, ≤ 0.02", np.minimum(s.rho, 0.02), "", clause)
        axial = 0.15 * np.minimum(s.sigma, 0.3 * self.fcd(s.fc, sheet=sheet))
        bond = xi * np.cbrt(100 * rho * s.fc / MPa) * MPa
        plain = np.maximum(0.12 * bond, 0.05 * xi**1.5 * np.sqrt(s.fc / MPa) * MPa) + axial
        # An axial force turns the cracks away from the struts, and the concrete then carries less.
        cot = np.sqrt(np.clip(1 + s.sigma / self.fctm(s.fc), 0.25, 4))
        beta = 1 / np.where(cot > 1, 2 * cot - 1, 2 - cot)
        formula = "max(0.12 ξ ∛(100 ρ fck), 0.05 ξ^1.5 √fck) + 0.15 min(σ, 0.3 fcd) ≥ 0"
        if sheet.recording and stirrups:
            formula, turned = "β (0.10 ξ ∛(100 ρ fck) + 0.15 min(σ, 0.3 fcd)) ≥ 0", self.cite("44.2.3.2.2?")
            self.fctm(s.fc, sheet)
            sheet.step("cot_e", "√min(max(1 + σ/fctm, 0.25), 4)", cot, "", turned)
            sheet.step("beta", "1/(2 cot_e − 1)" if cot > 1 else "1/(2 − cot_e)", beta, "", turned)
        stress = np.maximum(np.where(stirrups, beta * (0.10 * bond + axial), plain), 0)
        return sheet.step("v_c", formula, stress, "Pa", clause)

    def _cbh_stress(self, s: ShearSection, sheet: Sheet) -> Number:
        stress = self.fcv(s.fc, s.fcv, sheet) * np.clip(1 + 0.3 * s.sigma / MPa, 0, 1)
        if np.all(s.sigma >= 0):
            return sheet.step("v_c", "fcv", stress, "Pa", self.clause("shear"))
        return sheet.step("v_c", "fcv (1 + 0.3 σ) ≥ 0", stress, "Pa", self.cite("11.3.2.3 of ACI 318-05?"))
