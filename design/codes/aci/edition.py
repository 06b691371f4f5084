"""What differs between editions, and the material laws that they share."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from design.codes.edition import Code
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number


def root(fc: Number) -> Number:
    """√f'c as a stress, limited as 11.1.2 and 12.1.2 ask."""
    return np.minimum(np.sqrt(fc / MPa), 8.3) * MPa


@dataclass(frozen=True)
class Edition(Code):
    full_block_fc: float  # up to it, β1 = 0.85
    stirrup_floor: float
    stirrup_spacing: float
    thin_bar: float  # the largest diameter that takes the shorter development length
    compression_lap_factor: float
    full_lap_fc: float  # below it, laps in compression are longer
    tie_spacing_bars: int
    tie_sizes: tuple[tuple[float, float], ...]  # (largest main bar, tie)
    largest_magnifier: float  # of second-order over first-order moments

    parent: ClassVar = "aci-318-05", "ACI 318-05"
    crushing_strain: ClassVar = 0.003
    tension_controlled: ClassVar = 0.005
    phi_tension: ClassVar = 0.90
    phi_compression: ClassVar = 0.65
    phi_shear: ClassVar = 0.75

    def Ec(self, fc: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("Pa", fc=fc)
        return sheet.step("Ec", "4700 √f'c", 4700 * np.sqrt(fc / MPa) * MPa, "Pa", self.cite("8.5.1"))

    def fr(self, fc: Number, h: Number, sheet: Sheet = SILENT) -> Number:
        """The stress at which a section of depth h cracks in bending."""
        sheet.given("Pa", fc=fc)
        return sheet.step("fr", "0.62 √f'c", 0.62 * np.sqrt(fc / MPa) * MPa, "Pa", self.cite("9.5.2.3?"))

    def beta1(self, fc: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("Pa", fc=fc)
        value = np.clip(0.85 - 0.05 * (fc - self.full_block_fc) / (7 * MPa), 0.65, 0.85)
        formula = f"0.65 ≤ 0.85 − 0.05 (f'c − {self.full_block_fc / MPa:g})/7 ≤ 0.85"
        return sheet.step("beta1", formula, value, "", self.cite("10.2.7.3"))

    def phi(self, strain: Number, fy: Number) -> Number:
        """9.3.2, for tied members, from the strain of the farthest bar."""
        ductility = np.clip((strain - fy / self.Es) / (self.tension_controlled - fy / self.Es), 0, 1)
        return self.phi_compression + (self.phi_tension - self.phi_compression) * ductility

    def bar_stress(self, depth: Number, c: Number, fy: Number) -> Number:
        """10.2.4: compression positive, for a neutral axis at depth c."""
        return np.clip(self.Es * self.crushing_strain * (1 - depth / c), -fy, fy)
