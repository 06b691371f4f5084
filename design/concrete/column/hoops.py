"""Read a column's ties from their bars. Those of one shape make a series, which has its own spacing."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from design.concrete.cuts import Runs
from design.model.bars import BarSet, bar_area
from design.model.structure import Member
from design.model.units import Array

CUTS = np.array([0.22, 0.37, 0.503, 0.63, 0.78])  # shares of the depth at which a crack may cross the legs
LAYER = 0.02  # the ties of one layer lie on each other, this far from its middle


@dataclass(eq=False)
class Series:
    column: Member
    key: bytes  # the same for all of one shape and place
    sample: BarSet
    at: Array

    @cached_property
    def corners(self) -> Array:
        return self.column.prism.local(self.sample.corners + self.sample.offsets[0])[:, :2]

    @property
    def diameter(self) -> float:
        return self.sample.diameter

    @property
    def is_ring(self) -> bool:
        return len(self.corners) > 8 and self.sample.radius > 0.3 * np.ptp(self.corners, axis=0).max()

    @cached_property
    def is_closed(self) -> bool:
        """It turns all the way round and meets itself. The hooks of a cross-tie or of a U may turn as far."""
        runs = np.diff(self.corners, axis=0)
        if abs(np.diff(np.unwrap(np.arctan2(runs[:, 1], runs[:, 0]))).sum()) < 2 * np.pi - 0.1:
            return False
        steel = shapely.LineString(self.corners).buffer(0.6 * self.diameter, quad_segs=2)
        return bool(sum(shapely.Polygon(hole).area for hole in steel.interiors) > 0.25 * steel.convex_hull.area)

    @cached_property
    def sides(self) -> Array:
        """(sides, 2, 2), without the hooks' tails."""
        return np.stack([self.corners[1:-2], self.corners[2:-1]], axis=1)

    @cached_property
    def bends(self) -> Array:
        middles = np.array([piece[1] for piece in self.sample.path if len(piece) == 3]).reshape(-1, 3)
        return self.column.prism.local(middles + self.sample.offsets[0])[:, :2]

    @cached_property
    def tail(self) -> float:
        """The shorter straight end, if both hooks turn 135° or more."""
        runs = np.diff(self.corners, axis=0)
        lengths = np.linalg.norm(runs, axis=1)
        runs /= lengths[:, None]
        for end, inward in ((0, 1), (-1, -1)):
            # Two corners with nothing straight between them are one bend.
            one_bend = lengths[end + inward] < 2 * self.sample.radius + self.diameter / 2
            if runs[end] @ runs[end + inward * (2 if one_bend else 1)] > -0.69:
                return 0.0
        return min(float(np.linalg.norm(piece[-1] - piece[0])) for piece in (self.sample.path[0], self.sample.path[-1]))

    @cached_property
    def legs(self) -> Array:
        """(2, cuts): the area that works in shear along y and along z, at each cut."""
        if self.is_ring:
            return np.full((2, len(CUTS)), 2 * bar_area(self.diameter))
        ring = self.column.section.rings[0]
        levels = ring.min(axis=0)[:, None] + np.ptp(ring, axis=0)[:, None] * CUTS
        # In a small column, the outer cuts would otherwise lie in the cover.
        inset = np.minimum(self.column.material.cover + 2 * self.diameter, 0.37 * np.ptp(ring, axis=0))
        levels = levels.clip((ring.min(axis=0) + inset)[:, None], (ring.max(axis=0) - inset)[:, None])
        start, end = self.sides[:, 0, :, None], self.sides[:, 1, :, None]
        share = np.abs(end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)
        return (((start < levels) != (end < levels)) * share).sum(axis=0) * bar_area(self.diameter)

    def widest(self, low: float, high: float, start: float = -np.inf, end: float = np.inf) -> float:
        """The largest spacing in a lift, or in its part from `start` to `end`. The first tie may be half of one in."""
        at = self.at[(self.at > low - 1e-3) & (self.at < high + 1e-3)]
        if not len(at):
            return np.inf
        gaps = np.array([2 * (at[0] - low - LAYER), *np.diff(at), 2 * (high - at[-1] - LAYER)])
        met = (np.append(at, high) > start + LAYER) & (np.append(low, at) < end - LAYER)
        return float(max(gaps[met].max(initial=0), high - low if len(at) == 1 else 0, 1e-3))


@dataclass
class Provision:
    """What the ties of one length give."""

    spacing: float  # of the hoops
    Av: Array  # area of legs per length, along y and z
    At: float  # that of one leg of a hoop

    @classmethod
    def of(cls, series: list[Series], spacings: list[float]) -> "Provision":
        closed = [(own, s) for own, s in zip(series, spacings, strict=True) if own.is_closed]
        if not closed:
            return cls(np.inf, np.zeros(2), 0.0)
        Av = np.sum([own.legs / s for own, s in zip(series, spacings, strict=True)], axis=0).min(axis=1)
        return cls(max(s for _, s in closed), Av, min(bar_area(own.diameter) / s for own, s in closed))


def series_of(column: Member, bars: Iterable[BarSet]) -> list[Series]:
    found: dict[bytes, Series] = {}
    for bar_set in bars:
        if bar_set.use == "main" or not bar_set.count:
            continue
        corners, offsets = column.prism.local(bar_set.corners), bar_set.offsets @ column.prism.axes.T
        if np.ptp(corners[:, 2]) > 4 * bar_set.diameter or len(corners) < 4:
            continue
        box = np.array([corners[:, :2].min(axis=0), corners[:, :2].max(axis=0)])
        levels = (corners[:, 2].min() + corners[:, 2].max()) / 2 + offsets[:, 2]
        places = offsets[:, :2].round(3)
        for place in np.unique(places, axis=0):
            here = np.flatnonzero((places == place).all(axis=1))
            shape = bar_set.diameter, len(corners), round(bar_set.length + 3.3e-4, 2)
            key = (np.append((box + place + 3.3e-4).round(2), shape) + 0.0).tobytes()
            if key not in found:
                found[key] = Series(column, key, replace(bar_set, offsets=bar_set.offsets[here[:1]]), np.zeros(0))
            found[key].at = np.sort(np.append(found[key].at, levels[here]))
    return list(found.values())


def held_bars(places: Array, bars: Array, series: list[Series]) -> Array:
    """Those in a bend of a tie, or where the sides of two hoops cross."""
    held, hoops = np.zeros(len(places), dtype=bool), []
    for own in series:
        if len(own.bends):
            held |= np.linalg.norm(places[:, None] - own.bends, axis=2).min(axis=1) <= 1.5 * bars + 3 * own.diameter
        if own.is_closed:
            hoops.append((shapely.multilinestrings(own.sides), own.diameter))
    for index, (first, tie) in enumerate(hoops):
        for second, _ in hoops[:index]:
            crossings = [part for part in shapely.get_parts(first & second) if isinstance(part, shapely.Point)]
            if crossings:
                held |= shapely.distance(shapely.MultiPoint(crossings), shapely.points(places)) <= bars + 2 * tie
    return held


def neighbours(column: Member, places: Array) -> Array:
    """(pairs, 2): the bars that follow each other round each face of the section."""
    rings, points = shapely.get_rings(column.prism.outline), shapely.points(places)
    nearest, pairs = shapely.distance(rings[:, None], points).argmin(axis=0), []
    for number, ring in enumerate(rings):
        own = np.flatnonzero(nearest == number)
        own = own[np.argsort(shapely.line_locate_point(ring, points[own]))]
        pairs.append(np.column_stack([own, np.roll(own, 1)]))
    return np.vstack(pairs)


def laps_of(runs: Runs) -> Array:
    """(laps, 2): where each starts and ends."""
    lower = np.flatnonzero(runs.partner[:, 1] >= 0)
    return np.column_stack([runs.ends[runs.partner[lower, 1], 0], runs.ends[lower, 1]])
