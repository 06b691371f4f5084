"""Struts and ties: corbels and deep beams. Also the redistribution of moments, which is as plastic."""

from typing import ClassVar

import numpy as np

from design.codes.edition import Clauses
from design.codes.spanish.edition import CRUSHING_STRAIN, Edition
from design.codes.twisting import Corbel
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number

MONOLITHIC = 1.4  # cot θ of a corbel's strut, from the vertical


class Struts(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "corbel": "64.1",
        "struts": "40.3.2?",
        "deep beam shear": {"ehe-08": "44.2.3.1", "cbh-87": "8.2"},
        "web steel": "63?",
        "redistribution": "?",
    }
    web_steel: ClassVar[float] = 0.002  # each way, both faces together
    flattest_strut: ClassVar[float] = 2.0

    def strut_stress(self, fc: float, sheet: Sheet = SILENT) -> float:
        """Of a strut that crosses cracks which web steel controls. A node that anchors a tie is stronger."""
        return sheet.step("fce", "0.60 fcd", 0.6 * self.fcd(fc, sheet=sheet), "Pa", self.clause("struts"))

    def tie_stress(self, fy: float, sheet: Sheet = SILENT) -> float:
        return sheet.step("f_tie", "fyd ≤ 400 MPa", min(self.fyd(fy, sheet), 400 * MPa), "Pa")

    def flange_shear(self, fc: float) -> float:
        """Between a flange and its web, with no bars for it: 0.4 fctd, as in 6.2.4 of EN 1992-1-1."""
        return 0.4 * 0.7 * self.fctm(fc) / self.gamma_c

    def deep_shear_limit(self, b: Number, d: Number, fc: float) -> Number:
        return 0.3 * self.fcd(fc) * b * d

    def corbel_depth(self, a: Number, sheet: Sheet = SILENT) -> Number:
        """The least effective depth for which the rules of corbels hold."""
        sheet.given("m", a=a)
        return sheet.step("d_min", "1.4 a/0.85", MONOLITHIC * a / 0.85, "m", self.clause("corbel"))

    def corbel_tie(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        c.record(sheet)
        area = (c.V / MONOLITHIC + c.H) / self.tie_stress(c.fy, sheet)
        return sheet.step("As_req", "(V/1.4 + H)/f_tie", area, "m2", self.clause("corbel"))

    def corbel_minimum(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        """These codes set none beyond a beam's."""
        return 0.0

    def corbel_hoops(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        """All the legs of the closed stirrups that lie parallel to the tie, within ⅔ d of it."""
        c.record(sheet)
        area = 0.2 * c.V / self.tie_stress(c.fy, sheet)
        return sheet.step("Ah_req", "0.2 V/f_tie", area, "m2", self.clause("corbel"))

    def corbel_limit(self, c: Corbel, sheet: Sheet = SILENT) -> Number:
        """A web's limit stands in for the code's check under the bearing, whose size is not known."""
        c.record(sheet)
        self.fcd(c.fc, sheet=sheet)
        limit = self.deep_shear_limit(c.b, c.d, c.fc)
        return sheet.step("V_max", "0.30 fcd b d", limit, "N", self.clause("deep beam shear"))

    def redistribution_limit(self, strain: Number) -> Number:
        """The share by which a hogging moment may be lowered: 15 % where the neutral axis is within 0.45 d."""
        return np.where(strain >= CRUSHING_STRAIN * (1 / 0.45 - 1), 0.15, 0.0)
