"""Deflection, and the depths that need no check of it."""

from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition
from design.codes.edition import Clauses
from design.codes.service import SUPPORTS, Limits, Spanning, Support, xi
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm


class Deflection(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "beam deflection": "9.5.2",
        "slab deflection": "9.5.3",
        "least depth": "9.5.2.1",
        "effective inertia": "9.5.2.3",
        "creep": "9.5.2.5",
        "deflection limit": "9.5.2.6",
    }
    cantilever_span: ClassVar[float] = 1.0  # the span that the limits go by, over the overhang
    tabulates_effective_depth: ClassVar[bool] = False

    def creep(self, loaded: Number, now: Number) -> Number:
        """What a lasting load has added to its deflection, with no compression steel. Ages are in months."""
        return xi(np.maximum(now - loaded, 0))

    def deflection_limits(self, partitions: bool, roof: bool = False) -> Limits:
        """Table 9.5 b. Something is always attached, so its L/240 is the least that is asked."""
        return Limits(None, 480 if partitions else 240, 180 if roof and not partitions else 360)

    def least_depth(self, span: float, member: Spanning, support: Support, fy: float, sheet: Sheet = SILENT) -> float:
        """The whole depth. Of a flat slab, "one-end" is an exterior panel and "both-ends" an interior one."""
        sheet.given("m", L=span)
        sheet.given("Pa", fy=fy)
        if member == "flat-slab" and support in ("one-end", "both-ends"):
            divisors = (33, 30, 28) if support == "one-end" else (36, 33, 31)
            depth = max(span * float(np.interp(fy / MPa, (280, 420, 520), 1 / np.array(divisors))), 125 * mm)
            return sheet.step("h_min", "table 9.5 c, without drop panels", depth, "m", self.cite("9.5.3.2?"))
        divisor = ((16, 18.5, 21, 8) if member == "beam" else (20, 24, 28, 10))[SUPPORTS.index(support)]
        depth = span / divisor * (0.4 + fy / (700 * MPa))
        return sheet.step("h_min", f"(L/{divisor}) (0.4 + fy/700)", depth, "m", self.clause("least depth"))
