"""The soil's layers and water, as a foundation at some level finds them."""

import math
from dataclasses import dataclass

import numpy as np

from design.foundations.bearing import Footprint, scaled_modulus, spt_pressure, ultimate_pressure
from design.foundations.options import Soil, Stratum
from design.model.checks import SILENT, Sheet
from design.model.units import Number, kN

WATER = 9.81 * kN
PRESUMED_FRICTION = 0.3  # of concrete on a soil of unknown friction; not a code's figure
SETTLED = 0.025 / 3  # under the allowable pressure: Bowles puts the ultimate one at 25 mm


@dataclass
class Ground:
    soil: Soil
    level: float  # of its surface
    floor: float = math.inf  # of a basement, over which it has been dug out

    def depth_of(self, z: float) -> float:
        return max(self.level - z, 0.0)

    def cover_of(self, z: float) -> float:
        """The height of the soil that lies over a level."""
        return max(min(self.level, self.floor) - z, 0.0)

    @property
    def water(self) -> float:
        return math.inf if self.soil.water is None else self.soil.water

    def stratum_at(self, z: float) -> Stratum:
        return [stratum for top, stratum in self.soil.strata if top <= self.depth_of(z) + 1e-3][-1]

    def below(self, z: float) -> list[tuple[float, float, Stratum]]:
        """The levels of the top and bottom of each stratum under z, down to the rock."""
        strata, rock = self.soil.strata, -math.inf if self.soil.rock is None else self.level - self.soil.rock
        tops = [math.inf, *(self.level - depth for depth, _ in strata[1:]), -math.inf]
        found = [(min(tops[i], z), max(tops[i + 1], rock), stratum) for i, (_, stratum) in enumerate(strata)]
        return [(top, bottom, stratum) for top, bottom, stratum in found if top - bottom > 1e-3]

    def weight_over(self, z: float) -> float:
        """The total vertical stress."""
        depth, strata = self.depth_of(z), self.soil.strata
        limits = np.clip([*(top for top, _ in strata), math.inf], depth - self.cover_of(z), depth)
        return float(np.diff(limits) @ [stratum.gamma for _, stratum in strata])

    def pore_pressure(self, z: float) -> float:
        return WATER * max(self.depth_of(z) - self.water, 0.0)

    def overburden(self, z: float) -> float:
        return max(self.weight_over(z) - self.pore_pressure(z), 0.0)

    def by_strength(
        self, stratum: Stratum, z: float, B: Number, L: Number, slant: Number = 0.0, sheet: Sheet = SILENT
    ) -> Number:
        """The allowable pressure of a soil with c or φ. Water within B of the base lightens it."""
        depth = self.depth_of(z)
        gamma = np.maximum(stratum.gamma - WATER * np.clip(1 - (self.water - depth) / B, 0, 1), 0)
        footprint = Footprint(B, L, self.cover_of(z), self.overburden(z), gamma, slant)
        ultimate = ultimate_pressure(self.soil.method, stratum.c or 0.0, stratum.phi or 0.0, footprint, None, sheet)
        return sheet.step("q_adm", f"q_ult/{self.soil.safety:g}", ultimate / self.soil.safety, "Pa")

    def by_pressure(self, stratum: Stratum, z: float, B: float, sheet: Sheet = SILENT) -> float:
        """The allowable pressure that is given or comes from the blows; infinite with neither."""
        found = [sheet.step("q_given", "given", stratum.allowable, "Pa")] if stratum.allowable else []
        water = max(self.water - self.depth_of(z) + self.cover_of(z), 0.0)
        found += [spt_pressure(stratum.spt, B, self.cover_of(z), water, sheet)] if stratum.spt else []
        return float(min(found, default=math.inf))

    def allowable(self, stratum: Stratum, z: float, B: float, L: float) -> float:
        """Under a centred, upright load."""
        by_strength = self.by_strength(stratum, z, B, L) if stratum.has_shear_strength else math.inf
        return min(float(by_strength), self.by_pressure(stratum, z, B))

    def friction(self, z: float) -> tuple[float, float]:
        """The coefficient and the adhesion of a base."""
        soil, stratum = self.soil, self.stratum_at(z)
        if soil.base_friction is not None:
            return math.tan(soil.base_friction), soil.adhesion
        if stratum.has_shear_strength:
            return math.tan(2 / 3 * (stratum.phi or 0.0)), soil.adhesion or (stratum.c or 0.0) / 2
        return PRESUMED_FRICTION, soil.adhesion

    def modulus(self, z: float, B: float, L: float) -> tuple[float, str] | None:
        """Of subgrade reaction, and where it comes from."""
        soil, stratum = self.soil, self.stratum_at(z)
        if soil.modulus is not None:
            return soil.modulus, "as given"
        if soil.plate_modulus is not None and soil.kind is not None:
            return scaled_modulus(soil.plate_modulus, soil.kind, B), "scaled from the plate's"
        if stratum.E is not None:
            return stratum.E / (B * (1 - stratum.poisson**2)), "of E/(B (1 − ν²))"
        if stratum.is_known:
            return self.allowable(stratum, z, B, L) / SETTLED, "of 120 times the allowable pressure per metre"
        return None
