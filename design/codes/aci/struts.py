"""Struts and ties: corbels and deep beams. Also the redistribution of moments, which is as plastic."""

from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition, root
from design.codes.aci.shear import STIRRUP_STRESS_LIMIT
from design.codes.edition import Clauses
from design.codes.twisting import Corbel
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number


class Struts(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "corbel": "11.9",
        "struts": "A.3.2, A.5.2?",
        "deep beam shear": "11.8.3?",
        "web steel": "A.3.3.1?",
        "redistribution": "8.4?",
    }
    web_steel: ClassVar[float] = 0.003  # each way, which gives Σ ρ sin α ≥ 0.003 whatever the strut's slope
    flattest_strut: ClassVar[float] = 2.14  # cot 25°

    def strut_stress(self, fc: float, sheet: Sheet = SILENT) -> float:
        """Of a bottle-shaped strut that web steel crosses. A node that anchors a tie is stronger."""
        sheet.given("Pa", fc=fc)
        sheet.given(phi=self.phi_shear)
        return sheet.step(
            "fce", "φ 0.85 βs f'c, βs = 0.75", self.phi_shear * 0.85 * 0.75 * fc, "Pa", self.clause("struts")
        )

    def tie_stress(self, fy: float, sheet: Sheet = SILENT) -> float:
        sheet.given("Pa", fy=fy)
        return sheet.step("f_tie", "0.75 fy", self.phi_shear * fy, "Pa")

    def flange_shear(self, fc: float) -> float:
        """Between a flange and its web, with no bars for it. The code has no rule: this is a slab's φ vc."""
        return self.phi_shear * root(fc) / 6

    def deep_shear_limit(self, b: Number, d: Number, fc: float) -> Number:
        return self.phi_shear * 5 / 6 * root(fc) * b * d

    def corbel_depth(self, a: Number, sheet: Sheet = SILENT) -> Number:
        """The least effective depth for which the rules of corbels hold."""
        sheet.given("m", a=a)
        return sheet.step("d_min", "a", a, "m", self.clause("corbel"))

    def corbel_tie(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        clause, phi, H = self.clause("corbel"), self.phi_shear, np.maximum(c.H, 0.2 * c.V)
        self._record(c, sheet)
        An = sheet.step("An", "max(H, 0.2 V)/(φ fy)", H / (phi * c.fy), "m2", clause)
        block = 0.85 * c.fc * c.b * c.d
        M = sheet.step("M", "V a + max(H, 0.2 V) (h − d)", c.V * c.a + H * (c.h - c.d), "N*m", clause)
        used, formula = np.minimum(2 * M / (phi * block * c.d), 1), "0.85 f'c b d (1 − √(1 − 2 M/(0.85 φ f'c b d²)))/fy"
        Af = sheet.step("Af", formula, block * (1 - np.sqrt(1 - used)) / c.fy, "m2", clause)
        Avf = c.V / (1.4 * phi * min(c.fy, STIRRUP_STRESS_LIMIT))
        sheet.step("Avf", "V/(1.4 φ min(fy, 420 MPa))", Avf, "m2", clause)
        return sheet.step("As_req", "An + max(Af, ⅔ Avf)", An + np.maximum(Af, 2 / 3 * Avf), "m2", clause)

    def corbel_minimum(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        self._record(c, sheet)
        return sheet.step("As_min", "0.04 (f'c/fy) b d", 0.04 * c.fc / c.fy * c.b * c.d, "m2", self.clause("corbel"))

    def corbel_hoops(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        """All the legs of the closed stirrups that lie parallel to the tie, within ⅔ d of it."""
        As = np.maximum(self.corbel_tie(c, sheet), self.corbel_minimum(c, sheet))
        area = (As - np.maximum(c.H, 0.2 * c.V) / (self.phi_shear * c.fy)) / 2
        return sheet.step("Ah_req", "(max(As_req, As_min) − An)/2", area, "m2", self.clause("corbel"))

    def corbel_limit(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        self._record(c, sheet)
        cap = min(3.3 * MPa + 0.08 * c.fc, 11 * MPa) if self.id == "nb-1225001" else 5.5 * MPa
        limit = self.phi_shear * min(0.2 * c.fc, cap) * c.b * c.d
        return sheet.step("V_max", f"φ min(0.2 f'c, {cap / MPa:.3g} MPa) b d", limit, "N", self.clause("corbel"))

    def redistribution_limit(self, strain: Number) -> Number:
        """The share by which a hogging moment may be lowered, from the strain of its bars at failure."""
        return np.where(strain >= 0.0075, np.minimum(10 * strain, 0.20), 0.0)

    def _record(self, c: Corbel, sheet: Sheet) -> None:
        sheet.given("Pa", fc=c.fc, fy=c.fy)
        c.record(sheet)
        sheet.given(phi=self.phi_shear)
