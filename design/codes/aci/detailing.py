"""Limits on the spacing and the continuity of bars."""

from typing import ClassVar

import numpy as np

from design.codes.aci.cracking import WIDEST_SPACING, widest_spacing
from design.codes.aci.edition import Edition
from design.codes.edition import Clauses
from design.model.checks import SILENT, Sheet
from design.model.units import Number, mm


class Detailing(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "clear spacing": "7.6.1",
        "column clear spacing": "7.6.3",
        "beam bar spacing": "10.6.4?",
        "slab bar spacing": "7.6.5, 10.6.4?",
        "skin steel": "10.6.7?",
        "bottom bars into supports": "12.11.1?",
        "top bars past inflection": "12.12.3?",
    }
    # 10.6.7. The family's editions ask for skin bars from 750 or 900 mm; the lower is taken.
    skin_steel_depth: ClassVar = 750 * mm
    bottom_into_support: ClassVar = 1 / 3  # 12.11.1; continuous spans may have 1/4, which is not taken
    top_past_inflection: ClassVar = 1 / 3  # 12.12.3
    steepest_crank: ClassVar = 1 / 6  # 7.8.1.1
    largest_crank: ClassVar = 75 * mm  # 7.8.1.5

    def beam_clear_spacing(self, bar: Number, sheet: Sheet = SILENT) -> Number:
        """7.6.1, and 7.6.2 between layers."""
        sheet.given("m", db=bar)
        return sheet.step("s_min", "max(db, 25 mm)", np.maximum(bar, 25 * mm), "m", self.clause("clear spacing"))

    def column_clear_spacing(self, bar: Number, sheet: Sheet = SILENT) -> Number:
        """7.6.3."""
        sheet.given("m", db=bar)
        least = np.maximum(1.5 * bar, 40 * mm)
        return sheet.step("s_min", "max(1.5 db, 40 mm)", least, "m", self.clause("column clear spacing"))

    def crack_spacing(self, fy: float, cover: Number, sheet: Sheet = SILENT) -> Number:
        """10.6.4, with the service stress taken as ⅔ fy. `cover` is clear, to the bar itself."""
        sheet.given("Pa", fy=fy)
        sheet.given("m", cc=cover)
        limit = widest_spacing(sheet.step("fs", "⅔ fy", 2 / 3 * fy, "Pa"), cover)
        return sheet.step("s_crack", WIDEST_SPACING, limit, "m", self.clause("beam bar spacing"))

    def slab_spacing(self, h: float, bar: Number, two_way: bool = True, sheet: Sheet = SILENT) -> Number:
        """7.6.5, with the 2h of 13.3.2 for two-way slabs."""
        sheet.given("m", h=h, db=bar)
        depths = 2 if two_way else 2.5
        limit = np.minimum(min(depths * h, 300 * mm), 25 * bar)
        return sheet.step("s_max", f"min({depths} h, 25 db, 300 mm)", limit, "m", self.clause("slab bar spacing"))
