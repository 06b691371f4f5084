"""Flexural cracks under service load."""

from typing import ClassVar

import numpy as np

from design.codes.cases import ServiceSection
from design.codes.edition import Clauses
from design.codes.mechanics import cracked_stress
from design.codes.spanish.edition import Edition
from design.model.checks import SILENT, Sheet
from design.model.units import Number, mm


def crack_distance(s: ServiceSection, deepest: Number, k1: Number, sheet: Sheet, clause: str) -> Number:
    """The mean distance between cracks. The concrete that works with the bars reaches no deeper than `deepest`."""
    sheet.given("m", c=s.cover, s=s.spacing, dia=s.bar)
    sheet.given(k1=k1)
    spacing = np.minimum(s.spacing, 15 * s.bar)
    area = s.b * spacing / s.spacing * np.minimum(s.cover + 7.5 * s.bar, deepest)
    sheet.step("Ac_eff", "b min(15 Ø/s, 1) min(c + 7.5 Ø, h_max)", area, "m2", clause)
    sm = 2 * s.cover + 0.2 * spacing + 0.4 * k1 * s.bar * area / s.As
    return sheet.step("sm", "2 c + 0.2 min(s, 15 Ø) + 0.4 k1 Ø Ac_eff/As", sm, "m", clause)


class Cracking(Edition):
    CLAUSES: ClassVar[Clauses] = {"crack width": "49.2.4"}
    limits_crack_width: ClassVar[bool] = True

    def steel_stress(self, s: ServiceSection, Ms: Number, sheet: Sheet = SILENT) -> tuple[Number, Number]:
        """And the depth of the neutral axis."""
        return cracked_stress(s, Ms, self.Es, self.Ec(s.fc, sheet), sheet)

    def crack_width(self, s: ServiceSection, Ms: Number, sheet: Sheet = SILENT) -> Number:
        fs, clause = self.steel_stress(s, Ms, sheet)[0], self.clause("crack width")
        Mcr = sheet.step("Mcr", "fr b h²/6", self.fr(s.fc, s.h, sheet) * s.b * s.h**2 / 6, "N*m", clause)
        share = np.where(s.b > s.h, 4, 2)
        sheet.step("h_max", "h/4" if np.all(share == 4) else "h/2", s.h / share, "m")
        sm = crack_distance(s, s.h / share, 0.125, sheet, clause)
        strain = fs / self.Es * np.maximum(1 - 0.5 * (Mcr / np.maximum(Ms, Mcr)) ** 2, 0.4)
        formula = "1.7 sm (fs/Es) max(1 − 0.5 (Mcr/Ms)², 0.4)" if np.all(Ms > Mcr) else "0, as Ms ≤ Mcr"
        return sheet.step("wk", formula, np.where(Ms > Mcr, 1.7 * sm * strain, 0.0), "m", clause)

    def service_spacing(self, s: ServiceSection, Ms: Number, sheet: Sheet = SILENT) -> Number:
        """The widest spacing of bars, whatever their stress."""
        return sheet.step("s_max", "300 mm", 300 * mm, "m", self.clause("beam bar spacing"))
