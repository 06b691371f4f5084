"""Footings, pile caps and piles."""

from typing import ClassVar

from design.codes.edition import Clauses
from design.codes.spanish.edition import Edition
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm


class Footings(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "footing flexure": {"ehe-08": "58.4?", "cbh-87": "?"},
        "footing shear": {"ehe-08": "58.4.2.1.2?", "cbh-87": "?"},
        "footing minimum": {"ehe-08": "42.3.5?", "cbh-87": "?"},
        "footing band": "58.4.2.1.1?",
        "footing depth": "58.8.1?",
        "footing bearing": "61.2?",
        "plain footing": "58.7?",
        "starters": "69.5.1?",
        "least starters": "15.8.2.1 of ACI 318-05?",
        "cap ties": "58.4.1.2",
        "cap struts": "40.4.3?",
        "cap secondary steel": "58.4.1.2?",
    }
    moment_inset: ClassVar[float] = 0.15  # of the critical section, inside a concrete column's face, over its side
    least_starters: ClassVar[float] = 0.004  # of a column's area, which is the least that it has itself
    least_pile_steel: ClassVar[float] = 0.004
    cap_web_steel: ClassVar[float] = 0.004  # each way on the sides of a cap on two piles, of a width up to h/2
    foundation_cover: ClassVar[float] = 50 * mm  # over a blinding layer

    def is_rigid_footing(self, overhang: float, h: float) -> bool:
        """Whether struts and a tie take the place of bending and shear."""
        return self.is_ehe and overhang <= 2 * h + 1e-6

    def least_footing_depth(self, on_piles: bool) -> float:
        """Over the bottom bars: what edges of 400 and 250 mm leave."""
        return (400 if on_piles else 250) * mm - 75 * mm

    def footing_minimum(self, area: Number, fy: float, sheet: Sheet = SILENT) -> Number:
        mild, strong = (0.0010, 0.0009) if self.is_ehe else (0.0018, 0.0015)
        ratio = strong if fy >= 490 * MPa else mild
        sheet.given("m2", Ag=area)
        return sheet.step("As_min", f"{ratio} Ag", ratio * area, "m2", self.clause("footing minimum"))

    def footing_bearing(self, area: float, spread: float, fc: float, sheet: Sheet = SILENT) -> float:
        """`spread` is √(Ac/Ac1)."""
        sheet.given("m2", A1=area, A2=area * spread**2)
        capacity = self.fcd(fc, sheet=sheet) * area * min(3.3, spread)
        return float(sheet.step("N_cap", "fcd A1 min(3.3, √(A2/A1))", capacity, "N", self.clause("footing bearing")))

    def starter_stress(self, fy: float) -> float:
        """In compression."""
        return self.capped_fyd(fy)

    def plain_moment(self, b: Number, h: Number, fc: float, sheet: Sheet = SILENT) -> Number:
        """At fctd. Concrete that is cast against the soil loses 50 mm, as in the ACI family."""
        sheet.given("m", b=b, h=h)
        moment = 0.7 * self.fctm(fc, sheet) / self.gamma_c * b * (h - 50 * mm).clip(0) ** 2 / 6
        return sheet.step("M_cap", "(0.7 fctm/1.5) b (h − 50 mm)²/6", moment, "N*m", self.clause("plain footing"))

    def pile_head_stress(self, fc: float, sheet: Sheet = SILENT) -> float:
        return float(sheet.step("fce", "0.70 fcd", 0.7 * self.fcd(fc, sheet=sheet), "Pa", self.clause("cap struts")))

    def cap_strut_stress(self, fc: float, sheet: Sheet = SILENT) -> float:
        return self.pile_head_stress(fc, sheet)

    def is_rigid_cap(self, slope: float, overhang: float, h: float) -> bool:
        return overhang <= 2 * h + 1e-6
