"""What differs between EHE-08 and CBH-87, and the material laws that they share."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from design.codes.edition import Code
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number

KGF_CM2 = 0.0980665 * MPa  # the unit of the older formulas
PEAK_STRAIN, CRUSHING_STRAIN, STEEL_STRAIN = 0.002, 0.0035, 0.010


def parabola(strain: Number) -> Number:
    """The parabola-rectangle law, as a share of its peak."""
    return 1 - (1 - np.clip(strain / PEAK_STRAIN, 0, 1)) ** 2


def curvature(x: Number, d: Number, h: Number) -> Number:
    """At failure, for a neutral axis at depth x: the first of the three pivots to be reached."""
    steel = STEEL_STRAIN / np.maximum(d - x, 1e-12)
    face = CRUSHING_STRAIN / np.maximum(x, 1e-12)
    return np.minimum(np.minimum(steel, face), PEAK_STRAIN / np.maximum(x - 3 / 7 * h, 1e-12))


@dataclass(frozen=True)
class Edition(Code):
    peak_share: float  # of fcd, under lasting load
    vertical_share: float  # of fcd, in members that are cast upright
    modulus_factor: float
    capped_stress: float  # the most that stirrups and compressed bars may count on

    parent: ClassVar = "ehe-08", "EHE-08"
    gamma_c: ClassVar = 1.5
    gamma_s: ClassVar = 1.15

    @property
    def is_ehe(self) -> bool:
        return self.id == "ehe-08"

    @property
    def peak_formula(self) -> str:
        """Of the highest stress in the concrete."""
        return "fcd" if self.peak_share == 1 else f"{self.peak_share} fcd"

    def fcd(self, fc: Number, vertical_cast: bool = False, sheet: Sheet = SILENT) -> Number:
        share = self.vertical_share if vertical_cast else 1
        sheet.given("Pa", fck=fc)
        return sheet.step("fcd", "fck/1.5" if share == 1 else f"{share} fck/1.5", fc / self.gamma_c * share, "Pa")

    def fyd(self, fy: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("Pa", fyk=fy)
        return sheet.step("fyd", "fyk/1.15", fy / self.gamma_s, "Pa")

    def capped_fyd(self, fy: float, sheet: Sheet = SILENT) -> float:
        if fy / self.gamma_s <= self.capped_stress:
            return self.fyd(fy, sheet)
        sheet.given("Pa", fyk=fy)
        return sheet.step("fyd", f"fyk/1.15 ≤ {self.capped_stress / MPa:g} MPa", self.capped_stress, "Pa")

    def fctm(self, fc: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("Pa", fck=fc)
        return sheet.step("fctm", "0.3 fck^⅔", 0.3 * (fc / MPa) ** (2 / 3) * MPa, "Pa")

    def Ec(self, fc: Number, sheet: Sheet = SILENT) -> Number:
        modulus, clause = self.modulus_factor * np.cbrt(fc / MPa + 8) * MPa, {"ehe-08": "39.6", "cbh-87": "?"}
        sheet.given("Pa", fck=fc)
        return sheet.step("Ec", f"{self.modulus_factor:g} ∛(fck + 8)", modulus, "Pa", self.cite(clause))

    def fr(self, fc: Number, h: Number, sheet: Sheet = SILENT) -> Number:
        """The stress at which a section of depth h cracks in bending."""
        if not self.is_ehe:
            return sheet.step("fr", "fctm", self.fctm(fc, sheet), "Pa", self.cite("39.1?"))
        sheet.given("m", h=h)
        stress = self.fctm(fc, sheet) * np.maximum(1, 1.6 - h)
        return sheet.step("fr", "fctm max(1, 1.6 − h/1000)", stress, "Pa", "39.1")

    def bar_stress(self, strain: Number, fy: float, peak: float) -> Number:
        """Compression positive, less that of the concrete which the bar displaces."""
        return np.clip(self.Es * strain, -self.fyd(fy), self.fyd(fy)) - peak * parabola(strain)
