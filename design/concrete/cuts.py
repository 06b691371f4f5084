"""Cut sections through real bars, and count each only as far as it is anchored."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from design.codes import ConcreteCode
from design.codes.cases import Bond
from design.model.bars import BarSet, bar_area
from design.model.units import Array, Number

PARALLEL = 0.98
CONTACT = 0.003  # between the surfaces of two bars that are tied together
SHORTEST_LAP = 0.3
DRAWING = 0.001  # models are drawn to this
FURTHER_RUN = 0.5  # a shorter leg is only the tail of a hook


@dataclass
class Development:
    """Lengths for each run. A bar counts for nothing nearer to an end than the `least` that goes with the end."""

    straight: Number
    least_straight: Number
    hooked: Number
    least_hooked: Number
    lap: Number

    @classmethod
    def in_tension(cls, code: ConcreteCode, bond: Bond, extension: Number = 0.0) -> "Development":
        straight, least = code.straight_length(bond), np.maximum(code.least_straight(bond), extension)
        return cls(straight, least, code.hooked_length(bond), code.least_hooked(bond), code.tension_lap(bond))

    @classmethod
    def in_compression(cls, code: ConcreteCode, bond: Bond) -> "Development":
        """A hook adds nothing."""
        straight, least = code.compression_length(bond), code.least_compression(bond)
        return cls(straight, least, straight, least, code.compression_lap(bond))


class Runs:
    """The main bars that run along an x axis. Arrays have one row for each bar; ends are ordered along x."""

    def __init__(
        self, bars: Iterable[BarSet], origin: Array, axes: Array, code: ConcreteCode, any_leg: bool = False
    ) -> None:
        """A bar runs the way of its longest leg, unless `any_leg` counts. Each other long leg is a run too."""
        self._code = code
        self._paths: list[tuple[Array, Array]] = []
        rows, self.hosts = [np.zeros((0, 11))], list[str]()
        for bar_set in (bar_set for bar_set in bars if bar_set.use == "main"):
            for path, ends in _runs_of(bar_set, (bar_set.corners - origin) @ axes.T, code, any_leg):
                offsets = bar_set.offsets @ axes.T
                self._paths.append((path, offsets))
                constant = np.tile([bar_set.diameter, *ends], (len(offsets), 1))
                rows.append(np.hstack([path[0] + offsets, path[-1] + offsets, constant]))
                self.hosts += [bar_set.host] * len(offsets)
        table = np.vstack(rows)
        self.points = table[:, :6].reshape(-1, 2, 3)
        self.ends, self.diameter, self.hooked = self.points[:, :, 0], table[:, 6], table[:, 7:9] > 0
        self.beyond = table[:, 9:]  # how far a bent-up bar goes on past each end
        self.area = bar_area(self.diameter)
        self.at_edge = np.zeros((len(table), 2), dtype=bool)  # where a slab ends free, and no least length applies
        self.partner = np.full((len(table), 2), -1)  # the bar that each end is lapped with

    def __len__(self) -> int:
        return len(self.diameter)

    def find_laps(self, apart: bool) -> None:
        """Pair each straight end with the nearest bar that takes over. `apart` admits spaced laps."""
        if not len(self):
            return
        reach = 0.15 if apart else self.diameter.max() + CONTACT
        near = KDTree(self.points[:, 1, 1:]).sparse_distance_matrix(
            KDTree(self.points[:, 0, 1:]), reach, output_type="ndarray"
        )
        i, j, distance = near["i"], near["j"], near["v"]
        overlap = self.ends[i, 1] - self.ends[j, 0]
        valid = (overlap > 0) & (self.ends[j] > self.ends[i]).all(axis=1) & ~self.hooked[i, 1] & ~self.hooked[j, 0]
        valid &= (self.beyond[i, 1] == 0) & (self.beyond[j, 0] == 0)
        touching = distance <= (self.diameter[i] + self.diameter[j]) / 2 + CONTACT
        valid &= touching | (apart & (distance <= self._code.lap_gap(self.diameter[i], overlap) + 1e-6))
        for k in np.flatnonzero(valid)[np.lexsort((overlap[valid], distance[valid].round(4)))]:
            if self.partner[i[k], 1] < 0 and self.partner[j[k], 0] < 0:
                self.partner[i[k], 1], self.partner[j[k], 0] = j[k], i[k]

    def places(self, at: Array) -> Array:
        """(bars, stations, 2): y and z."""
        blocks = [np.zeros((0, len(at), 2))]
        for path, offsets in self._paths:
            x = at - offsets[:, :1]
            blocks.append(
                np.stack([np.interp(x, path[:, 0], path[:, k]) + offsets[:, k, None] for k in (1, 2)], axis=-1)
            )
        return np.concatenate(blocks)

    def levels(self, middle: float = 0.0) -> Array:
        """The z of each bar. One that slopes counts where it is nearest to the middle."""
        off = self.points[:, :, 2] - middle
        return middle + np.sign(off.sum(axis=1)) * np.where(off.prod(axis=1) > 0, np.abs(off).min(axis=1), 1e-6)

    def present(self, at: Array) -> Array:
        """(bars, stations). Two lapped bars are one: each is there up to the middle of the lap."""
        limits = np.where(self.partner >= 0, (self.ends + self._far_ends()) / 2, self.ends)
        return (at >= limits[:, :1]) & (at < limits[:, 1:])

    def shares(self, at: Array, lengths: Development, founded: float = -math.inf) -> Array:
        """(bars, stations): the share of each bar's yield force that its ends can hold.

        A bar that starts before `founded` goes on into a foundation.
        """
        straight, least_straight, hooked, least_hooked, lap = (
            np.broadcast_to(value, len(self))[:, None] for value in vars(lengths).values()
        )
        share, far = self.present(at).astype(float), self._far_ends()
        for end, inward in ((0, 1), (1, -1)):
            is_hook, other = self.hooked[:, end, None], self.partner[:, end]
            run = inward * (at - self.ends[:, end, None]) + is_hook * self.diameter[:, None] / 2 + 1e-6
            run += self.beyond[:, end, None]
            is_long = (run >= least_straight) | (self.at_edge[:, end, None] & (run > 0))
            held = np.where(is_hook, run / hooked * (run >= least_hooked), run / straight * is_long)
            overlap = inward * (far[:, end] - self.ends[:, end])[:, None]
            spliced = np.minimum((overlap + 1e-6) / np.maximum(lap, lap[other]), 1) * (overlap >= SHORTEST_LAP - 1e-6)
            spliced *= np.minimum(self.area[other] / self.area, 1)[:, None]
            held = np.where(other[:, None] >= 0, spliced + np.maximum(run - overlap, 0) / straight, held)
            if end == 0:
                held[self.ends[:, 0] < founded] = 1
            share = np.minimum(share, held)
        return share

    def _far_ends(self) -> Array:
        """For each lapped end, where the other bar of the lap ends."""
        return self.ends[self.partner, [1, 0]]


def _runs_of(bar_set: BarSet, corners: Array, code: ConcreteCode, any_leg: bool) -> Iterator[tuple[Array, list[float]]]:
    """The stretches along x, cranks included. For each end: whether it has a standard hook, and what lies beyond."""
    legs = np.diff(corners, axis=0)
    lengths, steepest = np.linalg.norm(legs, axis=1), math.cos(math.atan(code.steepest_crank)) - 1e-6
    main = int((np.abs(legs[:, 0]) if any_leg else lengths).argmax())
    left = np.abs(legs[:, 0]) >= PARALLEL * lengths
    for leg in (main, *np.flatnonzero(left & (lengths >= FURTHER_RUN))):
        if not left[leg]:
            continue
        way = 1 if legs[leg, 0] > 0 else -1
        along, first, last = way * legs[:, 0] / lengths, leg, leg
        while first > 0 and along[first - 1] >= steepest:
            first -= 1
        while last + 1 < len(legs) and along[last + 1] >= steepest:
            last += 1
        left[first : last + 1] = False
        tails = (corners[: first + 1][::-1], corners[last + 1 :])[::way]
        ends = [_end(bar_set, tail, outward, code) for tail, outward in zip(tails, (-1, 1), strict=True)]
        yield corners[first : last + 2][::way], [ends[0][0], ends[1][0], ends[0][1], ends[1][1]]


def _end(bar_set: BarSet, tail: Array, outward: int, code: ConcreteCode) -> tuple[bool, float]:
    """`tail` is the rest of the bar, from the end of a run."""
    if len(tail) < 2:
        return False, 0.0
    legs = np.diff(tail, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    along = outward * legs[:, 0] / lengths
    if along[0] > 0.1:
        # A bend towards the middle presses into the concrete. Any other would burst the cover.
        inward = legs[0, 2] * tail[0, 2] < 0 and abs(legs[0, 2]) > 3 * abs(legs[0, 1])
        return False, float(lengths.sum()) * inward
    turns_back = len(legs) > 1 and along[1] < -PARALLEL
    length, degrees = (lengths[1], 180) if turns_back else (lengths[0], 90)
    return bool(length - bar_set.radius >= code.hook_tail(bar_set.diameter, degrees) - DRAWING), 0.0


class Hoops:
    """The stirrups and ties around an x axis, gathered into the sections that they lie in."""

    def __init__(self, bars: Iterable[BarSet], origin: Array, axes: Array, in_shear: bool = True) -> None:
        """`in_shear` leaves out the bars that have no leg to carry any."""
        rows, bends = [np.zeros((0, 5))], []
        for bar_set in (bar_set for bar_set in bars if bar_set.use != "main"):
            corners = (bar_set.corners - origin) @ axes.T
            if np.ptp(corners[:, 0]) > 4 * bar_set.diameter:
                continue
            # A leg works in shear if it crosses the section's middle, square to it. A ring has two each way.
            legs, is_ring = np.abs(np.diff(corners, axis=0)), bar_set.radius > 6 * bar_set.diameter
            crossing = (corners[1:, 1:] * corners[:-1, 1:] < 0) & (legs[:, 1:] > 10 * legs[:, :0:-1])
            crossing = crossing[1:-1]  # the first and the last leg have an end that nothing holds
            area = (np.full(2, 2) if is_ring else crossing.sum(axis=0)) * bar_area(bar_set.diameter)
            if in_shear and not area.any():
                continue
            at = (corners[:, 0].min() + corners[:, 0].max()) / 2 + bar_set.offsets @ axes[0]
            rows.append(np.column_stack([at, np.tile([*area, bar_set.diameter, is_ring], (len(at), 1))]))
            arcs = np.array([(piece[1] - origin) @ axes[1:].T for piece in bar_set.path if len(piece) == 3])
            bends += [arcs] * len(at)
        table = np.vstack(rows)
        order = np.argsort(table[:, 0], kind="stable")
        table, self._bends = table[order], [bends[i] for i in order]
        self._first = np.flatnonzero(np.diff(table[:, 0], prepend=-np.inf) > 0.03)
        self.at = table[self._first, 0]
        self.legs = np.add.reduceat(table[:, 1:3], self._first) if len(table) else np.zeros((0, 2))  # along y, z
        self.diameter = np.minimum.reduceat(table[:, 3], self._first) if len(table) else np.zeros(0)
        self.is_ring = table[self._first, 4] > 0

    def around(self, at: Array, breaks: Iterable[float] = ()) -> tuple[Array, Array]:
        """At each station, the spacing and the area of legs per length (y, z). Nothing is counted across a break."""
        spacing, area = np.full(len(at), np.inf), np.zeros((len(at), 2))
        limits = np.sort([*breaks])
        bay, hoop_bay = np.searchsorted(limits, at), np.searchsorted(limits, self.at)
        for number in np.unique(bay):
            here, own = np.flatnonzero(bay == number), np.flatnonzero(hoop_bay == number)
            if len(own) >= 2:
                x = self.at[own]
                gap = np.clip(np.searchsorted(x, at[here]) - 1, 0, len(x) - 2)
                # The first stirrup may be half a spacing from the face.
                spacing[here] = np.maximum(np.diff(x)[gap], 2 * np.maximum(x[0] - at[here], at[here] - x[-1]))
                area[here] = np.minimum(self.legs[own[gap]], self.legs[own[gap + 1]]) / spacing[here, None]
        return spacing, area

    def bends(self, index: int) -> Array:
        """(y, z) of the middle of each bend in one section."""
        return np.vstack(self._bends[self._first[index] : [*self._first, len(self._bends)][index + 1]])


def shifted(at: Array, moments: Array, reach: float) -> Array:
    """At each station, the largest of the moments within `reach` of it. Stations are the last axis."""
    if not reach or len(at) < 2:
        return moments
    own, largest = np.arange(len(at)), moments
    for way in (-1, 1):
        place = np.interp(at + way * reach, at, own)
        low = np.minimum(place.astype(int), len(at) - 2)
        largest = np.maximum(largest, moments[..., low] * (low + 1 - place) + moments[..., low + 1] * (place - low))
        passed = np.abs(place - own).astype(int)
        for step in range(1, passed.max() + 1):
            largest = np.maximum(largest, moments[..., own + way * np.minimum(step, passed)])
    return largest


def clear_spacing(places: Array, diameter: Array, present: Array) -> Array:
    """(bars, stations): from each bar's surface to that of its nearest neighbour."""
    gaps = np.linalg.norm(places[:, None] - places, axis=-1) - (diameter[:, None] + diameter)[..., None] / 2
    gaps[np.eye(len(diameter), dtype=bool)] = np.inf
    return np.where(present[:, None] & present, gaps, np.inf).min(axis=1, initial=np.inf)
