"""Flexural cracks under service load."""

from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition
from design.codes.cases import ServiceSection
from design.codes.edition import Clauses
from design.codes.mechanics import cracked_stress
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm

WIDEST_SPACING = "min(380 × 280/fs − 2.5 cc, 300 × 280/fs)"


def widest_spacing(fs: Number, cover: Number) -> Number:
    """10.6.4."""
    ratio = 280 * MPa / np.maximum(fs, 1.0)
    return np.minimum(380 * mm * ratio - 2.5 * cover, 300 * mm * ratio)


class Cracking(Edition):
    CLAUSES: ClassVar[Clauses] = {"crack width": "formula of Gergely and Lutz"}
    limits_crack_width: ClassVar[bool] = False  # in ordinary members, the spacing of bars stands for it

    def steel_stress(self, s: ServiceSection, Ms: Number, sheet: Sheet = SILENT) -> tuple[Number, Number]:
        """And the depth of the neutral axis."""
        return cracked_stress(s, Ms, self.Es, self.Ec(s.fc, sheet), sheet)

    def crack_width(self, s: ServiceSection, Ms: Number, sheet: Sheet = SILENT) -> Number:
        """The code dropped this formula in 1999, and has had no other since."""
        (fs, x), clause = self.steel_stress(s, Ms, sheet), self.clause("crack width")
        sheet.given("m", s=s.spacing)
        z = sheet.step("z", "fs ∛(2 (h − d)² s)", fs * np.cbrt(2 * (s.h - s.d) ** 2 * s.spacing), "N/m", clause)
        return sheet.step("wk", "11 × 10⁻⁶ z (h − x)/(d − x)", 11e-6 / MPa * z * (s.h - x) / (s.d - x), "m", clause)

    def service_spacing(self, s: ServiceSection, Ms: Number, sheet: Sheet = SILENT) -> Number:
        """The widest spacing of bars at their actual stress."""
        limit = widest_spacing(self.steel_stress(s, Ms, sheet)[0], s.cover)
        sheet.given("m", cc=s.cover)
        return sheet.step("s_max", WIDEST_SPACING, limit, "m", self.cite("10.6.4?"))
