"""Limits on the spacing and the continuity of bars."""

from typing import ClassVar

import numpy as np

from design.codes.edition import Clauses
from design.codes.spanish.edition import Edition
from design.model.checks import SILENT, Sheet
from design.model.units import Number, mm


class Detailing(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "clear spacing": "69.4.1.1?",
        "column clear spacing": "69.4.1.1?",
        "beam bar spacing": "42.3.1?",
        "slab bar spacing": "42.3.1, 55?",
        "skin steel": {"ehe-08": "42.3.1?", "cbh-87": "?"},
        "bottom bars into supports": "12.11.1 of ACI 318-05?",
        "top bars past inflection": "12.12.3 of ACI 318-05?",
    }
    # These four are the ACI family's.
    bottom_into_support: ClassVar = 1 / 3
    top_past_inflection: ClassVar = 1 / 3
    steepest_crank: ClassVar = 1 / 6
    largest_crank: ClassVar = 75 * mm

    @property
    def skin_steel_depth(self) -> float:
        """EHE-08 leaves no more than 300 mm between bars, on the sides too."""
        return (380 if self.is_ehe else 600) * mm

    def beam_clear_spacing(self, bar: Number, sheet: Sheet = SILENT) -> Number:
        """1.25 times an aggregate of 20 mm."""
        sheet.given("m", dia=bar)
        return sheet.step("s_min", "max(Ø, 25 mm)", np.maximum(bar, 25 * mm), "m", self.clause("clear spacing"))

    def column_clear_spacing(self, bar: Number, sheet: Sheet = SILENT) -> Number:
        return self.beam_clear_spacing(bar, sheet)

    def crack_spacing(self, fy: float, cover: Number, sheet: Sheet = SILENT) -> Number:
        """The widest spacing of tension bars. It does not stand for the check of crack width."""
        limit = np.full(np.shape(cover), 300 * mm)
        return sheet.step("s_crack", "300 mm", limit, "m", self.clause("beam bar spacing"))

    def slab_spacing(self, h: float, bar: Number, two_way: bool = True, sheet: Sheet = SILENT) -> Number:
        sheet.given("m", h=h)
        depths, most = (2, 250) if two_way else (3, 300)
        limit = np.full(np.shape(bar), min(depths * h, most * mm))
        return sheet.step("s_max", f"min({depths} h, {most} mm)", limit, "m", self.clause("slab bar spacing"))
