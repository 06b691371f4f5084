"""What the bars of a panel amount to at its strips and sections, as far as they are anchored."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from design.codes.cases import Bond
from design.concrete.cuts import PARALLEL, Development, Runs
from design.concrete.wall.forces import Strips
from design.concrete.wall.panel import HORIZONTAL, VERTICAL, Panel
from design.model.bars import BarSet
from design.model.units import Array, Number

FOUNDED = 0.16  # a bar that starts this near to a foundation is lapped with a starter
HELD = 10.0  # as good as any length of anchorage
TO_THE_EDGE = 0.1  # past a bar's end, where it still counts as drawn
SMEAR = 0.3  # a bar serves this width of a strip
CENTRAL = 0.02  # a bar this near to the mid-plane serves both faces


def bond_of(panel: Panel, direction: int, bar: Number, crowded: Number = False) -> Bond:
    """Level bars have a deep pour under them."""
    material = panel.material
    return Bond(bar, material.fc, material.fy, direction == HORIZONTAL, crowded)


class Bars:
    """The legs that run in one direction.

    The turn of a U-bar is a hook, a closed tie is held at both ends, and a bar that is bent into a floor or a cross
    wall is anchored along the bend.
    """

    def __init__(self, panel: Panel, direction: int, bars: Iterable[BarSet]) -> None:
        code, axes, legs, rows = panel.job.code, panel.axes(direction), [], [np.zeros((0, 4))]
        for bar_set in bars:
            for leg, ends in _legs(panel, bar_set, axes[0]):
                legs.append(leg)
                rows.append(np.tile(ends, (leg.count, 1)))
        table = np.vstack(rows)
        self.runs = runs = Runs(legs, panel.frame.origin, axes, code)
        beyond, hooked = table[:, :2], table[:, 2:] > 0
        self.y, self.z = runs.points[:, :, 1].mean(axis=1), runs.levels()
        if direction == VERTICAL:
            founded = shapely.dwithin(panel.ground, shapely.points(self.y, runs.ends[:, 0]), FOUNDED)
            founded &= ~hooked[:, 0]
            beyond[founded, 0] = HELD
            runs.ends[founded, 0] -= FOUNDED
        runs.hooked = hooked | (beyond > 0)
        runs.find_laps(apart=True)
        runs.hooked = hooked
        self._drawn, self._developed = runs.ends, runs.ends + beyond * [-1, 1]
        self._serving = runs.ends + (runs.partner < 0) * [-TO_THE_EDGE, TO_THE_EDGE]
        self.clear, self.nearest = self._clear()
        cover = panel.thickness / 2 - np.abs(self.z) - runs.diameter / 2
        bond = bond_of(panel, direction, runs.diameter, code.is_crowded(runs.diameter, self.clear, cover, False))
        # A U-bar bears on the concrete in its turn, as a stirrup does, however near that is.
        pulled = replace(Development.in_tension(code, bond), least_hooked=0.0)
        self._lengths = pulled, Development.in_compression(code, bond)

    def _clear(self) -> tuple[Array, Array]:
        """From each bar to the nearest beside it that it is not lapped with, and where along it that is."""
        runs, clear, where = self.runs, np.ones(len(self.y)), self.runs.ends.mean(axis=1)
        order = np.argsort(self.y)
        for step in range(1, len(order)):
            i, j = order[:-step], order[step:]
            near = self.y[j] - self.y[i] < 0.1
            if not near.any():
                break
            i, j = i[near], j[near]
            low, high = np.maximum(runs.ends[i, 0], runs.ends[j, 0]), np.minimum(runs.ends[i, 1], runs.ends[j, 1])
            gap = np.hypot(self.y[j] - self.y[i], self.z[j] - self.z[i]) - (runs.diameter[i] + runs.diameter[j]) / 2
            beside = (high > low) & (runs.partner[i] != j[:, None]).all(axis=1)
            for own in (i, j):
                closer = beside & (gap < clear[own])
                clear[own[closer]], where[own[closer]] = gap[closer], (low + high)[closer] / 2
        return clear, where

    def areas(self, at: Array) -> Array:
        """(3, bars, stations): as drawn, as anchored for tension, and for compression."""
        runs = self.runs
        runs.ends = self._serving
        present = runs.present(at)
        runs.ends = self._developed
        shares = [runs.shares(at, lengths) for lengths in self._lengths]
        runs.ends = self._drawn
        return np.array([present, shares[0], np.minimum(*shares)]) * present * runs.area[:, None]


def _legs(panel: Panel, bar_set: BarSet, along: Array) -> Iterable[tuple[BarSet, list[float]]]:
    """Each as a straight bar, with the length that goes on past each end, and whether each end is a U."""
    corners, code = bar_set.corners, panel.job.code
    steps = np.diff(corners, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    cosines = steps @ along / lengths
    depths = panel.frame.local(corners[:-1] + steps / 2)[:, 2:] + bar_set.offsets @ panel.frame.axes[2]
    within = np.abs(depths) < panel.thickness / 2
    for i in np.flatnonzero((np.abs(cosines) > PARALLEL) & within.any(axis=1)):
        beyond, hooked = [], []
        for rest in (np.arange(i)[::-1], np.arange(i + 1, len(steps)))[:: 1 if cosines[i] > 0 else -1]:
            closed = bar_set.use != "main" and len(steps) > 4
            turns_back = len(rest) > 1 and cosines[rest[1]] * cosines[i] < -PARALLEL
            bent = len(rest) > 0 and lengths[rest[0]] - bar_set.radius >= code.hook_tail(bar_set.diameter, 90) - 1e-4
            hooked.append(float(turns_back and not closed))
            beyond.append(HELD if closed else lengths[rest[0]] - bar_set.radius / 2 if bent and not turns_back else 0.0)
        leg = replace(bar_set, use="main", corners=corners[i : i + 2], offsets=bar_set.offsets[within[i]])
        yield leg, [*beyond, *hooked]


@dataclass
class StripSteel:
    """Per width, for each strip. Where there is a first axis, it is the face."""

    anchored: Array
    pushed: Array  # of the bars at the other face
    drawn: Array
    d: Array
    d2: Array
    bar: Array  # the thickest
    spacing: Array
    total: Array  # drawn, over the strip's whole chord
    total_anchored: Array
    total_pushed: Array


def strip_steel(strips: Strips, bars: Bars) -> StripSteel:
    h, count = strips.panel.thickness, len(strips.at)
    steel = StripSteel(*np.zeros((7, 2, count)), *np.zeros((3, count)))
    steel.d[:], steel.d2[:], steel.bar[:], steel.spacing[:] = h / 2, h / 2, 0.008, np.inf
    stations, station = np.unique(strips.at, return_inverse=True)
    areas = bars.areas(stations)
    keys, chord = np.unique(np.column_stack([station, strips.chord]), axis=0, return_inverse=True)
    for number, (index, low, high) in enumerate(keys):
        rows = np.flatnonzero(chord.ravel() == number)
        own = np.flatnonzero((areas[0, :, int(index)] > 0) & (bars.y > low - SMEAR / 2) & (bars.y < high + SMEAR / 2))
        own = own[np.argsort(bars.y[own])]
        if not len(own):
            continue
        (drawn, pulled, pushed), y, z = areas[:, own, int(index)], bars.y[own], bars.z[own]
        span, diameter = strips.span[rows], bars.runs.diameter[own]
        start, end = np.maximum(y - SMEAR / 2, low), np.minimum(y + SMEAR / 2, high)
        shared = np.maximum(np.minimum(end, span[:, 1:]) - np.maximum(start, span[:, :1]), 0)
        # A bar just outside the chord, in a support, counts only for the part of its width that is inside.
        served = np.where((y > low) & (y < high), end - start, SMEAR)
        weights = shared / served / np.diff(span)
        steel.total[rows] = drawn @ ((end - start) / served) / (high - low)
        steel.total_anchored[rows], steel.total_pushed[rows] = weights @ pulled, weights @ pushed
        for face, sign in enumerate((-1, 1)):
            near = sign * z > -CENTRAL
            steel.anchored[face, rows], steel.drawn[face, rows] = weights @ (pulled * near), weights @ (drawn * near)
            steel.pushed[face, rows] = weights @ (pushed * ~near)
            for depth, side in ((steel.d, near), (steel.d2, ~near)):
                depth[face, rows] += weights @ (drawn * side * sign * z) / np.maximum(weights @ (drawn * side), 1e-12)
            steel.bar[face, rows] = np.where(weights * near > 0, diameter, 0.006).max(axis=1)
            if near.any():  # an edge may be as far from the first bar as the bars from each other
                lines = np.array([low, *np.clip(y[near], low, high), high])
                inside = (lines[1:] > span[:, :1]) & (lines[:-1] < span[:, 1:])
                steel.spacing[face, rows] = (np.diff(lines) * inside).max(axis=1)
    return steel
