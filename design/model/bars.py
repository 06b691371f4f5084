"""Reinforcing bars as they will be built."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from design.model.units import STEEL_DENSITY, Array, Number

BarUse = Literal["main", "stirrup", "tie"]


def bar_area(diameter: Number) -> Number:
    return math.pi / 4 * diameter**2


def written(diameter: float, count: int = 0, spacing: float = 0.0) -> str:
    """As on a drawing: "3Ø12", or "Ø8/15" with the spacing in centimetres."""
    return f"{count or ''}Ø{diameter * 1000:.0f}" + (f"/{math.floor(spacing * 200 + 1e-6) / 2:g}" if spacing else "")


@dataclass(eq=False)
class BarSet:
    """Equal bars: one centre line, with corners rounded to `radius`, repeated at each offset."""

    host: str
    use: BarUse
    label: str  # where it lies, such as "top" or "bottom x"
    shape: str
    diameter: float
    corners: Array  # (n, 3)
    radius: float = 0.0
    offsets: Array = field(default_factory=lambda: np.zeros((1, 3)))

    @property
    def count(self) -> int:
        return len(self.offsets)

    @property
    def spacing(self) -> float | None:
        """Where the bars are evenly spaced."""
        gaps = np.linalg.norm(np.diff(self.offsets, axis=0), axis=1)
        return float(gaps.mean()) if len(gaps) and np.ptp(gaps) < 1e-4 else None

    @cached_property
    def path(self) -> list[Array]:
        """The centre line in order: two points for a straight, three for an arc."""
        pieces, here = [], self.corners[0]
        for before, corner, after in zip(self.corners, self.corners[1:], self.corners[2:], strict=False):
            back, ahead = _unit(before - corner), _unit(after - corner)
            half = math.acos(np.clip(back @ ahead, -1, 1)) / 2
            tangent = self.radius / math.tan(half)
            start, end = corner + back * tangent, corner + ahead * tangent
            if (here - start) @ back > 1e-4:
                pieces.append(np.array([here, start]))
                here = start
            middle = corner + _unit(back + ahead) * self.radius * (1 / math.sin(half) - 1)
            pieces.append(np.array([here, middle, end]))
            here = end
        if np.linalg.norm(self.corners[-1] - here) > 1e-4:
            pieces.append(np.array([here, self.corners[-1]]))
        return pieces

    @cached_property
    def length(self) -> float:
        """Of one bar, along its centre line."""
        total = 0.0
        for piece in self.path:
            chord = float(np.linalg.norm(piece[-1] - piece[0]))
            total += chord if len(piece) == 2 else 2 * self.radius * math.asin(min(1, chord / (2 * self.radius)))
        return total

    @property
    def mass(self) -> float:
        return self.count * self.length * bar_area(self.diameter) * STEEL_DENSITY


def turns_of(corners: Array) -> Array:
    """The angle by which a bar turns at each corner."""
    legs = np.diff(corners, axis=0)
    return np.arctan2(np.linalg.norm(np.cross(legs[:-1], legs[1:]), axis=1), (legs[:-1] * legs[1:]).sum(axis=1))


def fitting_radius(corners: Array, wanted: float) -> float:
    """No more than the legs have room for. A straight bar has none."""
    reach = np.pad(np.tan(turns_of(corners) / 2), 1)
    room = (np.linalg.norm(np.diff(corners, axis=0), axis=1) + 1e-4) / np.maximum(reach[:-1] + reach[1:], 1e-9)
    return min(max(wanted, 1e-4), float(room.min())) if len(corners) > 2 else 0.0


def distances_to(points: Array, line: Array) -> Array:
    """From each point to a polyline."""
    legs, off = np.diff(line, axis=0), points[:, None] - line[:-1]
    along = np.clip((off * legs).sum(axis=2) / np.maximum((legs**2).sum(axis=1), 1e-18), 0, 1)
    return np.linalg.norm(off - along[..., None] * legs, axis=2).min(axis=1)


def _unit(vector: Array) -> Array:
    return vector / math.sqrt(vector @ vector)
