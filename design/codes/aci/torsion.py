"""Torsion of solid sections, with struts at 45°. `At` is the area of one leg per length."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from design.codes.aci.edition import Edition, root
from design.codes.cases import ShearSection
from design.codes.edition import Clauses
from design.codes.twisting import TwistedSection
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm


class Torsion(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "torsion": "11.6",
        "torsion threshold": "11.6.1",
        "compatibility torsion": "11.6.2.2?",
        "torsion struts": "11.6.3.1",
        "torsion stirrups": "11.6.3.6",
        "torsion spacing": "11.6.6.1",
        "torsion bars": "11.6.6.2",
        "shear both ways": "22.5.1.11 of ACI 318-19",
        "stirrup legs": "9.7.6.2.2 of ACI 318-19?",
        "held compression bars": "7.11.1?",
    }
    neglects_equilibrium_torsion: ClassVar[bool] = True  # under the threshold
    cracked_span_carries_torque: ClassVar[bool] = True  # 11.6.2.2
    torsion_bar_spacing: ClassVar[float] = 300 * mm
    thinnest_torsion_bar: ClassVar[float] = 10 * mm
    both_shears: ClassVar[float] = 1.5  # the most that the ratios of the two directions may add up to

    if TYPE_CHECKING:  # what the mixin of shear gives

        def shear_limit(self, s: ShearSection, sheet: Sheet = SILENT) -> Number: ...
        def stirrup_stress(self, fyt: float, sheet: Sheet = SILENT) -> float: ...

    def torsion_threshold(
        self, fc: float, area: float, perimeter: float, sigma: Number, sheet: Sheet = SILENT, clause: str = ""
    ) -> Number:
        """Below it, torsion may be neglected."""
        axial = np.sqrt(np.maximum(0, 1 + 3 * sigma / root(fc)))
        sheet.given("Pa", fc=fc, sigma=sigma)
        sheet.given("m2", Acp=area)
        sheet.given("m", pcp=perimeter)
        torque = self.phi_shear * root(fc) / 12 * area**2 / perimeter * axial
        formula = "0.75 (√f'c/12) (Acp²/pcp) √max(1 + 3 σ/√f'c, 0)"
        return sheet.step("T_threshold", formula, torque, "N*m", clause or self.clause("torsion threshold"))

    def compatibility_torsion(self, fc: float, area: float, perimeter: float, sigma: Number) -> Number:
        """What cracks a member, and all that it need carry if others can take over. Tension does not lower it here."""
        return 4 * self.torsion_threshold(fc, area, perimeter, np.maximum(sigma, 0))

    def torsion_stirrups(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("N*m", T=T)
        sheet.given(phi=self.phi_shear)
        Aoh, _ = _hoop(s, sheet)
        area = T / (1.7 * Aoh * (self.phi_shear * self.stirrup_stress(s.shear.fyt, sheet)))
        return sheet.step("At_req", "T/(1.7 φ Aoh fyt)", area, "m2/m", self.clause("torsion stirrups"))

    def torsion_bars(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        area = self.torsion_stirrups(s, T, sheet) * self._bars_for_stirrups(s)
        sheet.given("Pa", fy=self.stirrup_stress(s.fy))
        return sheet.step("Al_req", "At_req ph fyt/fy", area, "m2", self.cite("11.6.3.7"))

    def torsion_bars_minimum(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        At = np.maximum(self.torsion_stirrups(s, T, sheet), s.shear.bw * MPa / (6 * self.stirrup_stress(s.shear.fyt)))
        area = 5 * root(s.shear.fc) * s.area / (12 * self.stirrup_stress(s.fy)) - At * self._bars_for_stirrups(s)
        sheet.given("Pa", fc=s.shear.fc, fy=self.stirrup_stress(s.fy))
        sheet.given("m", bw=s.shear.bw)
        sheet.given("m2", Acp=s.area)
        formula = "5 √f'c Acp/(12 fy) − max(At_req, bw/(6 fyt)) ph fyt/fy ≥ 0" if np.any(T) else "0"
        return sheet.step("Al_min", formula, np.maximum(area, 0) * (T > 0), "m2", self.cite("11.6.5.3"))

    def torsion_strut_ratio(self, s: TwistedSection, T: Number, V: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("N*m", T=T)
        sheet.given("N", V=V)
        Aoh, ph = _hoop(s, sheet)
        web, twist = s.shear.bw * s.shear.d, T * ph / (1.7 * Aoh**2)
        value = np.hypot(V / web, twist) / (self.shear_limit(s.shear, sheet) / web)
        formula = "√((V/(bw d))² + (T ph/(1.7 Aoh²))²)/(V_max/(bw d))"
        return sheet.step("strut_ratio", formula, value, "", self.clause("torsion struts"))

    def torsion_spacing(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        limit = np.minimum(_hoop(s, sheet)[1] / 8, 300 * mm)
        return sheet.step("s_max", "min(ph/8, 300 mm)", limit, "m", self.clause("torsion spacing"))

    def leg_stress(self, fyt: float) -> float:
        """The design stress of a stirrup in direct tension."""
        return self.phi_shear * self.stirrup_stress(fyt)

    def chord_stress(self, fy: float) -> float:
        """The design stress of the bars in `moment_capacity`, which turns an area for torsion into a pull."""
        return self.phi_tension * fy

    def leg_spacing(self, d: Number) -> Number:
        """Across the width. The 2005 editions set no limit."""
        return np.minimum(d, self.stirrup_spacing)

    def _bars_for_stirrups(self, s: TwistedSection) -> Number:
        return 2 * (s.width + s.height) * self.stirrup_stress(s.shear.fyt) / self.stirrup_stress(s.fy)


def _hoop(s: TwistedSection, sheet: Sheet) -> tuple[Number, Number]:
    """The area within the stirrup's centre line, and the length of that line."""
    sheet.given("m", x1=s.width, y1=s.height)
    area = sheet.step("Aoh", "x1 y1", s.width * s.height, "m2")
    return area, sheet.step("ph", "2 (x1 + y1)", 2 * (s.width + s.height), "m")
