"""Torsion of solid sections, with struts at 45°. `At` is the area of one leg per length."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from design.codes.aci import ACI_318_05
from design.codes.cases import ShearSection
from design.codes.edition import Clauses
from design.codes.spanish.edition import Edition
from design.codes.twisting import TwistedSection
from design.model.checks import SILENT, Sheet
from design.model.units import Number, mm

# Ours. CBH-87's thin tube crushes at about half of ACI's cracking torque. This share is just over the threshold, so
# that the member still gets closed stirrups.
THIN_TUBE = 0.275


class Torsion(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "torsion": "45",
        "torsion threshold": "11.6.1 of ACI 318-05",
        "compatibility torsion": "11.6.2.2 of ACI 318-05?",
        "torsion struts": {"ehe-08": "45.3.2.2", "cbh-87": "?"},
        "torsion stirrups": {"ehe-08": "45.2.2.2", "cbh-87": "?"},
        "torsion spacing": {"ehe-08": "45.2.3?", "cbh-87": "?"},
        "torsion bars": "45.2.3?",
        "shear both ways": "22.5.1.11 of ACI 318-19",
        "stirrup legs": "44.2.3.4.1?",
        "held compression bars": "42.3.1?",
    }
    neglects_equilibrium_torsion: ClassVar[bool] = False
    cracked_span_carries_torque: ClassVar[bool] = False  # 45.1 asks for no check where the stiffness is neglected
    torsion_bar_spacing: ClassVar[float] = 300 * mm
    thinnest_torsion_bar: ClassVar[float] = 8 * mm
    both_shears: ClassVar[float] = ACI_318_05.both_shears

    if TYPE_CHECKING:  # what the mixin of shear gives

        def shear_limit(self, s: ShearSection, sheet: Sheet = SILENT) -> Number: ...

    def torsion_threshold(
        self, fc: float, area: float, perimeter: float, sigma: Number, sheet: Sheet = SILENT
    ) -> Number:
        """Below it, torsion may be neglected. These codes give no figure."""
        return ACI_318_05.torsion_threshold(fc, area, perimeter, sigma, sheet, self.clause("torsion threshold"))

    def compatibility_torsion(self, fc: float, area: float, perimeter: float, sigma: Number) -> Number:
        """All that a member need carry if others can take over. These codes give no figure."""
        cracking = ACI_318_05.compatibility_torsion(fc, area, perimeter, sigma)
        return cracking if self.is_ehe else THIN_TUBE * cracking

    def torsion_stirrups(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        _, b, h = self._tube(s, sheet)
        sheet.given("N*m", T=T)
        area = T / (2 * (b * h) * self.capped_fyd(s.shear.fyt, sheet))
        return sheet.step("At_req", "T/(2 Ae fyd)", area, "m2/m", self.clause("torsion stirrups"))

    def torsion_bars(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        _, b, h = self._tube(s, sheet)
        sheet.given("N*m", T=T)
        area, clause = T * (b + h) / (b * h * self.capped_fyd(s.fy, sheet)), {"ehe-08": "45.2.2.3", "cbh-87": "?"}
        return sheet.step("Al_req", "T (x0 + y0)/(Ae fyd)", area, "m2", self.cite(clause))

    def torsion_bars_minimum(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        """These codes set none."""
        return np.zeros(np.shape(T))

    def torsion_strut_ratio(self, s: TwistedSection, T: Number, V: Number, sheet: Sheet = SILENT) -> Number:
        clause = self.clause("torsion struts")
        sheet.given("N*m", T=T)
        sheet.given("N", V=V)
        (he, _, _), V_max = self._tube(s, sheet), np.maximum(self.shear_limit(s.shear, sheet), 1e-9)
        Tu1, beta = sheet.step("Tu1", "0.36 K fcd Ae he", self._crushing(s), "N*m", clause), 1.0
        if self.is_ehe:
            sheet.given("m", h=s.shear.h)
            beta = np.maximum(2 * (1 - he / np.minimum(s.shear.bw, s.shear.h)), 1)
            sheet.step("beta_T", "2 (1 − he/min(bw, h)) ≥ 1", beta, "", clause)
        value = (T / Tu1) ** beta + (V / V_max) ** beta
        formula = "(T/Tu1)^βT + (V/V_max)^βT" if self.is_ehe else "T/Tu1 + V/V_max"
        return sheet.step("strut_ratio", formula, value, "", clause)

    def torsion_spacing(self, s: TwistedSection, T: Number, sheet: Sheet = SILENT) -> Number:
        _, b, h = self._tube(s, sheet)
        busy = T / self._crushing(s)
        share = np.where(busy <= 1 / 5, 0.75, np.where(busy <= 2 / 3, 0.6, 0.3)) if self.is_ehe else 0.85
        sheet.given(k_s=share)
        limit = np.minimum(np.minimum((b + h) / 4, share * np.minimum(b, h)), 300 * mm)
        return sheet.step(
            "s_max", "min((x0 + y0)/4, k_s min(x0, y0), 300 mm)", limit, "m", self.clause("torsion spacing")
        )

    def leg_stress(self, fyt: float) -> float:
        """The design stress of a stirrup in direct tension."""
        return self.capped_fyd(fyt)

    def chord_stress(self, fy: float) -> float:
        """The design stress of the bars in `moment_capacity`, which turns an area for torsion into a pull."""
        return self.fyd(fy)

    def leg_spacing(self, d: Number) -> Number:
        """Across the width."""
        return np.minimum(d, 500 * mm)

    def _tube(self, s: TwistedSection, sheet: Sheet = SILENT) -> tuple[Number, Number, Number]:
        """The thickness of the equivalent tube's wall, and the sides of its mid-line."""
        b, h = s.shear.bw, s.shear.h
        if self.is_ehe:
            he = np.maximum(s.area / s.perimeter, np.minimum(b - s.width, h - s.height) + s.stirrup)
            he = np.minimum(he, np.minimum(b, h) / 2)
            b, h = np.minimum(b - he, s.width), np.minimum(h - he, s.height)
        else:
            # It joins the corner bars, which lie as far inside the stirrup all round as the tension bars do.
            inside = np.clip(2 * (h - s.shear.d) - (h - s.height), s.stirrup + 10 * mm, s.stirrup + 25 * mm)
            b, h = np.maximum(s.width - inside, mm), np.maximum(s.height - inside, mm)
            he = np.minimum(b, h) / 6
        sheet.step("x0", "a side of the wall's mid-line", b, "m")
        sheet.step("y0", "a side of the wall's mid-line", h, "m")
        sheet.step("Ae", "x0 y0", b * h, "m2")
        formula = "the wall of the equivalent tube" if self.is_ehe else "min(x0, y0)/6"
        return sheet.step("he", formula, he, "m", self.clause("torsion struts")), b, h

    def _crushing(self, s: TwistedSection) -> Number:
        he, b, h = self._tube(s)
        return np.maximum(1.2 * self.shear_limit(s.shear) / (s.shear.bw * s.shear.d) * b * h * he, 1e-9)
