"""Footings, pile caps and piles."""

import math
from typing import ClassVar

from design.codes.aci.edition import Edition, root
from design.codes.edition import Clauses
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm


class Footings(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "footing flexure": "15.4",
        "footing shear": "15.5, 11.12.1.1",
        "footing minimum": "10.5.4",
        "footing band": "15.4.4.2",
        "footing depth": "15.7",
        "footing bearing": "10.17.1?",
        "plain footing": "22.5.1, 22.4.8?",
        "starters": "15.8.1.2?",
        "least starters": "15.8.2.1?",
        "cap ties": "A.4.1?",
        "cap struts": "A.2.5, A.5.2?",
        "cap secondary steel": "58.4.1.2 of EHE-08?",
    }
    moment_inset: ClassVar[float] = 0.0  # of the critical section, inside a concrete column's face, over its side
    least_starters: ClassVar[float] = 0.005  # of a column's area
    least_pile_steel: ClassVar[float] = 0.005  # 10.8.4, for a section that is larger than its load needs
    cap_web_steel: ClassVar[float] = 0.0  # the struts are taken as weak as they are without it
    flattest_cap_strut: ClassVar[float] = math.radians(25)

    @property
    def foundation_cover(self) -> float:
        """7.7.1, against the soil. CIRSOC's is over a blinding layer."""
        return (75 if self.id == "aci-318-05" else 50) * mm

    def is_rigid_footing(self, overhang: float, h: float) -> bool:
        """Whether struts and a tie take the place of bending and shear."""
        return False

    def least_footing_depth(self, on_piles: bool) -> float:
        """Over the bottom bars."""
        return (300 if on_piles else 150) * mm

    def footing_minimum(self, area: Number, fy: float, sheet: Sheet = SILENT) -> Number:
        ratio = max(0.0018 * min(1, 420 * MPa / fy), 0.0014)
        sheet.given("m2", Ag=area)
        return sheet.step("As_min", f"{ratio:.4g} Ag", ratio * area, "m2", self.clause("footing minimum"))

    def footing_bearing(self, area: float, spread: float, fc: float, sheet: Sheet = SILENT) -> float:
        """`spread` is √(A2/A1)."""
        sheet.given("Pa", fc=fc)
        sheet.given("m2", A1=area, A2=area * spread**2)
        sheet.given(phi=self.phi_compression)
        capacity = self.phi_compression * 0.85 * fc * area * min(2, spread)
        return float(
            sheet.step("N_cap", "φ 0.85 f'c A1 min(2, √(A2/A1))", capacity, "N", self.clause("footing bearing"))
        )

    def starter_stress(self, fy: float) -> float:
        """In compression."""
        return self.phi_compression * fy

    def plain_moment(self, b: Number, h: Number, fc: float, sheet: Sheet = SILENT) -> Number:
        """Concrete that is cast against the soil loses 50 mm."""
        sheet.given("Pa", fc=fc)
        sheet.given("m", b=b, h=h)
        moment = 0.55 * 0.42 * root(fc) * b * (h - 50 * mm).clip(0) ** 2 / 6
        return sheet.step("M_cap", "0.55 × 0.42 √f'c b (h − 50 mm)²/6", moment, "N*m", self.clause("plain footing"))

    def pile_head_stress(self, fc: float, sheet: Sheet = SILENT) -> float:
        sheet.given("Pa", fc=fc)
        sheet.given(phi=self.phi_shear)
        stress = self.phi_shear * 0.85 * 0.8 * fc
        return float(sheet.step("fce", "φ 0.85 βn f'c, βn = 0.8", stress, "Pa", self.clause("cap struts")))

    def cap_strut_stress(self, fc: float, sheet: Sheet = SILENT) -> float:
        sheet.given("Pa", fc=fc)
        sheet.given(phi=self.phi_shear)
        stress = self.phi_shear * 0.85 * 0.6 * fc
        return float(sheet.step("fce", "φ 0.85 βs f'c, βs = 0.6", stress, "Pa", self.clause("cap struts")))

    def is_rigid_cap(self, slope: float, overhang: float, h: float) -> bool:
        return slope >= self.flattest_cap_strut - 1e-9
