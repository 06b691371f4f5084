"""Deflection, and the depths that need no check of it."""

from typing import ClassVar

import numpy as np

from design.codes.edition import Clauses
from design.codes.service import SUPPORTS, Limits, Spanning, Support, xi
from design.codes.spanish.edition import Edition
from design.model.checks import SILENT, Sheet
from design.model.units import Number, mm


class Deflection(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "beam deflection": "50.2.2",
        "slab deflection": "50.2.2",
        "least depth": "50.2.2.1?",
        "effective inertia": "50.2.2.2",
        "creep": "50.2.2.3",
        "deflection limit": "50.1?",
    }
    cantilever_span: ClassVar[float] = 1.6  # the span that the limits go by, over the overhang
    tabulates_effective_depth: ClassVar[bool] = True

    def creep(self, loaded: Number, now: Number) -> Number:
        """What a lasting load has added to its deflection, with no compression steel. Ages are in months."""
        return np.maximum(xi(now) - xi(loaded), 0)

    def deflection_limits(self, partitions: bool, roof: bool = False) -> Limits:
        return Limits(250, 400 if partitions else None, None, 10 * mm)

    def least_depth(self, span: float, member: Spanning, support: Support, fy: float, sheet: Sheet = SILENT) -> float:
        """The effective depth. Beams count as heavily reinforced, and slabs as lightly."""
        divisors = {"beam": (14, 18, 20, 6), "slab": (20, 26, 30, 8), "flat-slab": (20, 23, 24, 8)}
        divisor = divisors[member][SUPPORTS.index(support)]
        sheet.given("m", L=span)
        return sheet.step("d_min", f"L/{divisor}", span / divisor, "m", self.clause("least depth"))
