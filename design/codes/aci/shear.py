"""One-way shear. `Av` is the area of all legs per length."""

from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition, root
from design.codes.cases import ShearSection
from design.codes.edition import Clauses
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm

STIRRUP_STRESS_LIMIT = 420 * MPa  # 11.5.2


class Shear(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "shear": "11.1.1",
        "slab shear": "11.12.1.1",
        "web crushing": "11.5.7.9",
        "stirrup spacing": "11.5.5",
        "minimum stirrups": "11.5.6",
        "shear at cut-offs": "12.10.5?",
    }
    # 12.10.5.1: a bar may end in a tension zone where the shear is within this share of the capacity.
    cut_off_shear_share: ClassVar[float] = 2 / 3

    def stirrup_stress(self, fyt: float, sheet: Sheet = SILENT) -> float:
        if fyt > STIRRUP_STRESS_LIMIT:
            return sheet.step("fyt", "420 MPa", STIRRUP_STRESS_LIMIT, "Pa", self.cite("11.5.2"))
        sheet.given("Pa", fyt=fyt)
        return fyt

    def concrete_shear(self, s: ShearSection, stirrups: Number, sheet: Sheet = SILENT) -> Number:
        """The code's own Vc, which is nominal here. Compare forces with the capacities below."""
        axial = np.where(s.sigma >= 0, 1 + s.sigma / (14 * MPa), np.maximum(0, 1 + 0.3 * s.sigma / MPa))
        if sheet.recording:
            sheet.given("Pa", fc=s.fc, sigma=s.sigma)
            sheet.given("m", bw=s.bw, d=s.d)
            sheet.given(phi=self.phi_shear)
            formula = "1 + σ/14" if s.sigma >= 0 else "1 + 0.3 σ ≥ 0"
            sheet.step("k_N", formula, axial, "", self.cite("11.3.1.2, 11.3.2.3?"))
        return sheet.step("Vc", "k_N √f'c bw d/6", axial * root(s.fc) * s.bw * s.d / 6, "N", self.cite("11.3.1.1"))

    def shear_without_stirrups(self, s: ShearSection, sheet: Sheet = SILENT) -> Number:
        capacity = self.phi_shear * self.concrete_shear(s, False, sheet)
        return sheet.step("V_cap", "φ Vc", capacity, "N", self.clause("shear"))

    def shear_limit(self, s: ShearSection, sheet: Sheet = SILENT) -> Number:
        limit = self.phi_shear * (self.concrete_shear(s, True, sheet) + 2 / 3 * root(s.fc) * s.bw * s.d)
        return sheet.step("V_max", "φ (Vc + ⅔ √f'c bw d)", limit, "N", self.clause("web crushing"))

    def shear_capacity(self, s: ShearSection, Av: Number, sheet: Sheet = SILENT) -> Number:
        Vc = self.concrete_shear(s, Av > 0, sheet)
        sheet.given("m2/m", Av=Av)
        Vs = sheet.step("Vs", "Av fyt d", Av * self.stirrup_stress(s.fyt, sheet) * s.d, "N", self.cite("11.5.7.2"))
        capacity = np.minimum(self.phi_shear * (Vc + Vs), self.shear_limit(s, sheet))
        return sheet.step("V_cap", "φ (Vc + Vs) ≤ V_max", capacity, "N", self.clause("shear"))

    def stirrups_required(self, s: ShearSection, V: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("N", V=V)
        Vs = np.maximum(V / self.phi_shear - self.concrete_shear(s, True, sheet), 0)
        area = Vs / (self.stirrup_stress(s.fyt, sheet) * s.d)
        return sheet.step("Av_req", "(V/φ − Vc)/(fyt d) ≥ 0", area, "m2/m", self.cite("11.5.7.2"))

    def stirrups_minimum(self, s: ShearSection, sheet: Sheet = SILENT) -> Number:
        sheet.given("Pa", fc=s.fc)
        sheet.given("m", bw=s.bw)
        area = max(root(s.fc) / 16, self.stirrup_floor) * s.bw / self.stirrup_stress(s.fyt, sheet)
        formula = f"max(√f'c/16, {self.stirrup_floor / MPa:g}) bw/fyt"
        return sheet.step("Av_min", formula, area, "m2/m", self.cite("11.5.6.3"))

    def negligible_shear(self, s: ShearSection) -> Number:
        return self.shear_without_stirrups(s) / 2

    def needs_stirrups(self, s: ShearSection, V: Number) -> Number:
        """11.5.6.1: where a beam or a column must have the minimum."""
        return (self.negligible_shear(s) < V) & (s.h > 250 * mm * (1 + 1e-9))

    def stirrup_spacing_limit(self, s: ShearSection, V: Number, sheet: Sheet = SILENT) -> Number:
        heavy = V / self.phi_shear - self.concrete_shear(s, True) > root(s.fc) * s.bw * s.d / 3
        limit = np.minimum(s.d / 2, self.stirrup_spacing) * np.where(heavy, 0.5, 1)
        sheet.given("m", d=s.d)
        formula = f"min(d/2, {self.stirrup_spacing / mm:g} mm)" + "/2, as Vs > √f'c bw d/3" * bool(np.all(heavy))
        return sheet.step("s_max", formula, limit, "m", self.clause("stirrup spacing"))
