"""The control perimeters of punching, in terms that belong to no code."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from design.model.checks import Sheet
from design.model.units import Array, MPa, Number, mm

Location = Literal["interior", "edge", "corner"]
STEP = 0.02
ANCHORED_LINKS = "6.4.5 of EN 1992-1-1"


@dataclass
class Perimeter:
    """Short straight pieces, about the loaded area's centre and in its axes."""

    starts: Array
    ends: Array

    @classmethod
    def around(cls, area: shapely.Geometry, distance: float, rounded: bool) -> "Perimeter":
        grown = area.buffer(distance, join_style="round" if rounded else "mitre", mitre_limit=1.5)
        rings = shapely.get_exterior_ring(shapely.get_parts(grown.segmentize(STEP)))
        lines = [shapely.get_coordinates(ring) for ring in rings]
        return cls(np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines]))

    def only(self, kept: Array) -> "Perimeter":
        return Perimeter(self.starts[kept], self.ends[kept])

    @property
    def middles(self) -> Array:
        return (self.starts + self.ends) / 2

    @property
    def lengths(self) -> Array:
        return np.linalg.norm(self.ends - self.starts, axis=1)

    @property
    def length(self) -> float:
        return float(self.lengths.sum())

    @property
    def centre(self) -> Array:
        return self.lengths @ self.middles / self.length

    @property
    def by_shear(self) -> Array:
        """γv of ACI 318, for a moment that spans along x and along y."""
        sides = np.maximum(np.ptp(np.vstack([self.starts, self.ends]), axis=0), STEP)
        return 1 - 1 / (1 + 2 / 3 * np.sqrt(sides / sides[::-1]))

    @property
    def corners(self) -> Array:
        return np.vstack([self.starts, self.ends]) - self.centre

    def Jc(self, d: float) -> Array:
        arms, runs = self.middles - self.centre, self.ends - self.starts
        return np.maximum(d * self.lengths @ (arms**2 + runs**2 / 12) + d**3 / 12 * (1 / self.lengths) @ runs**2, 1e-12)

    def peak_stress(self, d: float, V: Array, moments: Array) -> Array:
        """V/(u d) + γv M c/Jc. `moments` is (cases, 2): V times its eccentricity from the perimeter's centre."""
        slopes = moments * self.by_shear / self.Jc(d)
        return np.abs(V[:, None] / (self.length * d) + slopes @ self.corners.T).max(axis=1)

    def record_peak(self, d: float, V: float, moments: Array, sheet: Sheet, u: float | None = None) -> str:
        """What `peak_stress` takes from the perimeter at its worst point. Returns the formula of the stress there.

        `u` is a length that is given in place of its own.
        """
        Jc, terms = self.Jc(d), ["V/(u d)"]
        parts = moments * self.by_shear / Jc * self.corners
        worst = int(np.abs(V / (self.length * d) + parts.sum(axis=1)).argmax())
        for k in np.flatnonzero(np.abs(moments) > 1.0):
            side = k + 1
            sheet.step(f"M{side}", "about the perimeter's centre", moments[k], "N*m")
            sheet.given("m", **{f"b{side}": np.ptp(self.corners[:, k]), f"b{2 - k}": np.ptp(self.corners[:, 1 - k])})
            sheet.step(f"gamma_v{side}", f"1 − 1/(1 + ⅔ √(b{side}/b{2 - k}))", self.by_shear[k])
            sheet.step(f"x{side}", "from that centre to the worst point", self.corners[worst, k], "m")
            sheet.step(f"Jc{side}", "of the perimeter", Jc[k] * (u or self.length) / self.length, "m4")
            terms.append(f"γv{side} M{side} x{side}/Jc{side}")
        return f"|{' + '.join(terms)}|" if len(terms) > 1 or V < 0 else terms[0]


@dataclass
class PunchedSlab:
    d: float
    fc: float
    u: float  # the length of the control perimeter
    location: Location = "interior"
    sides: float = 1.0  # the loaded area's longer side over its shorter
    rho: float = 0.0  # the geometric mean of the two directions' tension steel
    fcv: float | None = None
    tension: Number = 0.0  # mean stress in the slab's plane


def anchored_link_stress(d: float) -> float:
    """EN 1992-1-1, 6.4.5: a short link slips before it yields."""
    return (250 + 0.25 * d / mm) * MPa
