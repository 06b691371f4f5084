"""Draw a column's hoops and cross-ties: evenly in its clear lengths, and between the other bars within its floors."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree

from design.codes import ConcreteCode
from design.concrete import shapes
from design.concrete.column.arrangement import Layout, normals_of
from design.concrete.obstacles import TOUCHING, Pieces
from design.model.bars import BarSet
from design.model.structure import Member
from design.model.units import Array

CORNER_135 = math.tan(math.radians(67.5))  # from the sharp corner of a hook to the start of its arc, in radii
HOOK_BENDS = np.radians([135, 145, 155, 163])  # in a small column the tails are bent further, to miss the laps
FIRST_TIE = 0.05
GRID = 0.004
CLASH = 30.0  # ties that it is worth adding to avoid one

Chooser = Callable[[int, Array, Array], list[float]]  # from a tie's number, the levels, and which are blocked


def layer_of(code: ConcreteCode, host: Member, layout: Layout, frame: Member, tail: float, lap: float) -> list[BarSet]:
    """The ties of one layer, lying on each other at the host's origin. The layout is in the axes of `frame`."""
    origin = frame.point(float((host.origin - frame.origin) @ frame.axes[0]))
    return [
        BarSet(host.id, "tie", label, shape, layout.tie, origin + corners @ frame.axes, radius)
        for label, shape, corners, radius in _layer(code, layout, tail, lap)
    ]


def repeated(layer: list[BarSet], column: Member, at: Array) -> list[BarSet]:
    return [replace(tie, offsets=np.outer(at, column.axes[0])) for tie in layer if len(at)]


def even_places(low: float, high: float, spacing: float, hinge: float, in_hinge: float) -> list[Array]:
    """Runs of evenly spaced ties in a clear length, closer within `hinge` of each end."""
    first = min(FIRST_TIE, in_hinge / 2)
    if high - low < 2 * first + 0.05:
        return [np.array([(low + high) / 2] if high - low <= in_hinge else [low + first / 2, high - first / 2])]
    ends = np.arange(math.ceil(max(hinge - first, 0) / in_hinge) + 1) * in_hinge + first
    if in_hinge >= spacing or 2 * ends[-1] + spacing > high - low:
        return [_evenly(low + first, high - first, in_hinge)]
    return [low + ends, _evenly(low + ends[-1], high - ends[-1], spacing)[1:-1], high - ends[::-1]]


def threaded(
    layer: list[BarSet], column: Member, others: Pieces, span: tuple[float, float], choose: Chooser
) -> list[list[float]]:
    """The levels within `span` that are chosen for each tie of a layer, knowing where it would meet another bar."""
    points, radii = _cloud(column, others, span)
    at, levels = np.arange(span[0] + layer[0].diameter, span[1] - layer[0].diameter + 1e-9, GRID), []
    for number, tie in enumerate(layer):
        own, _ = _cloud(column, Pieces.of([tie]), (-np.inf, np.inf))
        own[:, 2] -= _level(tie, column)
        apart = KDTree(points[:, :2]).sparse_distance_matrix(KDTree(own[:, :2]), 0.025, output_type="ndarray")
        i, j = apart["i"], apart["j"]
        half = np.sqrt(np.maximum((radii[i] + tie.diameter / 2 - TOUCHING) ** 2 - apart["v"] ** 2, 0))
        middle, half = (points[i, 2] - own[j, 2])[half > 0], half[half > 0]
        blocked = np.searchsorted(np.sort(middle - half), at) > np.searchsorted(np.sort(middle + half), at)
        levels.append(choose(number, at, blocked) if len(at) else [])
        points = np.vstack([points, *(own + x * np.eye(3)[2] for x in levels[-1])])
        radii = np.append(radii, np.full(len(own) * len(levels[-1]), tie.diameter / 2))
    return levels


def at_levels(layer: list[BarSet], column: Member, levels: list[list[float]]) -> list[BarSet]:
    pairs = zip(layer, levels, strict=True)
    return [own for tie, at in pairs for own in repeated([tie], column, np.array(at) - _level(tie, column))]


def _level(tie: BarSet, column: Member) -> float:
    heights = (tie.corners - column.origin) @ column.axes[0]
    return float(heights.min() + heights.max()) / 2


def _evenly(low: float, high: float, spacing: float) -> Array:
    return np.linspace(low, high, math.ceil((high - low) / spacing - 1e-9) + 1)


def _cloud(column: Member, pieces: Pieces, span: tuple[float, float]) -> tuple[Array, Array]:
    """Points (y, z, x) and radii along the bars that pass through a length of the column."""
    starts, runs = column.prism.local(pieces.starts), pieces.runs @ column.prism.axes.T
    lengths = np.linalg.norm(runs, axis=1)
    bounds = np.reshape(column.prism.outline.bounds, (2, 2))
    low, high = np.append(bounds[0], span[0] - 0.03), np.append(bounds[1], span[1] + 0.03)
    near = ((np.maximum(starts, starts + runs) > low) & (np.minimum(starts, starts + runs) < high)).all(axis=1)
    upright = np.abs(runs[:, 2]) > 0.9999 * lengths  # no level is better than another for these
    counts = np.where(near & ~upright, np.ceil(lengths / 0.005), 0).astype(int)
    owner = np.arange(len(counts)).repeat(counts)
    share = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner] + 0.5) / counts[owner]
    return starts[owner] + share[:, None] * runs[owner], pieces.radii[owner]


def fewest(at: Array, blocked: Array, ends: Array, spacing: float) -> list[float]:
    """The fewest places, and of those the evenest, that leave no gap over `spacing` from one end to the other."""
    places = np.concatenate([ends[:1], at, ends[1:]])
    price, total = np.concatenate([[0], 1 + CLASH * blocked, [0]]), np.zeros(len(places))
    before = np.zeros(len(places), dtype=int)
    for k in range(1, len(places)):
        gaps = places[k] - places[:k]
        costs = total[:k] + 0.1 * (gaps / max(spacing, GRID)) ** 2 + 1e4 * np.maximum(gaps - spacing, 0)
        costs += 1e3 * (gaps > spacing)
        before[k] = costs.argmin()
        total[k] = costs[before[k]] + price[k]
    chosen = [before[-1]]
    while chosen[-1]:
        chosen.append(before[chosen[-1]])
    return [float(places[k]) for k in chosen[:-1][::-1]]


@lru_cache(maxsize=512)
def _layer(code: ConcreteCode, layout: Layout, tail: float, lap: float) -> list[tuple[str, str, Array, float]]:
    tie, radius = layout.tie, code.bend_radius(layout.tie, stirrup=True)
    if not layout.cells:
        circle = float(np.linalg.norm(layout.places[0])) + layout.reach
        return [("ties", "ring", shapes.ring(tie, circle, lap), 0.98 * circle)]
    bars = shapely.multipoints(np.vstack([layout.places, layout.places + layout.bar * layout.inward]))
    room = layout.core.buffer(layout.reach + 1e-4, join_style="mitre")

    def clearance(corners: Array) -> float:
        """Of the straight ends."""
        tips, bends = corners[[0, -1], 1:], corners[[1, -2], 1:]
        starts = tips + (bends - tips) * tail / np.linalg.norm(bends - tips, axis=1, keepdims=True)
        ends = shapely.multilinestrings(np.stack([tips, starts], axis=1))
        return min(ends.distance(bars), (tie + layout.bar) / 2) - (not room.contains(ends))

    drawn = []
    for cell in layout.cells:
        rings = [np.roll(cell, -k, axis=0) for k in range(len(cell))]
        ways = [_hoop(ring, layout.reach, tie, radius, tail, bend) for bend in HOOK_BENDS for ring in rings]
        drawn.append(("ties", "stirrup", max(ways, key=lambda way: round(clearance(way), 4)), radius))
    for pair in layout.links:
        ways = [
            _cross_tie(layout.places[i], layout.places[j], layout.reach, radius, tail) for i, j in (pair, pair[::-1])
        ]
        drawn.append(("cross-ties", "cross-tie", max(ways, key=lambda way: round(clearance(way), 4)), radius))
    laid: list[tuple[shapely.LineString, float, float]] = []
    for _, _, corners, _ in drawn:
        line, half = shapely.LineString(corners[:, 1:]), (np.ptp(corners[:, 0]) + tie) / 2
        crossed = [(level, own) for other, level, own in laid if other.distance(line) < tie]
        levels = sorted(np.arange(-20, 21) * tie / 2, key=abs)
        level = next(x for x in levels if all(abs(x - other) >= half + own - 1e-6 for other, own in crossed))
        corners[:, 0] += level
        laid.append((line, level, half))
    return drawn


def _hoop(cell: Array, reach: float, tie: float, radius: float, tail: float, bend: float) -> Array:
    """Round a convex ring of bars, closed at the first by hooks whose ends pass each other."""
    after = normals_of(cell)
    before = np.roll(after, 1, axis=0)
    mitres = (after + before) / (1 + (after * before).sum(axis=1, keepdims=True))
    corners = cell - reach * mitres
    centre, hooks = corners[0] + radius * mitres[0], []
    for normal, other in ((after[0], corners[1]), (before[0], corners[-1])):
        way = (other - corners[0]) / np.linalg.norm(other - corners[0])
        beyond = radius * math.tan(bend / 2)
        sharp = centre - radius * normal - beyond * way
        hooks.append([sharp + (beyond + tail) * (normal * math.sin(bend) - way * math.cos(bend)), sharp])
    flat = np.array([*hooks[0], *corners[1:], *hooks[1][::-1]])
    return np.column_stack([np.where(np.arange(len(flat)) <= len(flat) // 2, -tie / 2, tie / 2), flat])


def _cross_tie(first: Array, second: Array, reach: float, radius: float, tail: float) -> Array:
    way = (second - first) / np.linalg.norm(second - first)
    side, beyond = np.array([-way[1], way[0]]), reach - radius + radius * CORNER_135
    start, end = first - beyond * way - radius * side, second + beyond * way - radius * side
    length = (radius * CORNER_135 + tail) / math.sqrt(2)
    return np.column_stack([np.zeros(4), [start + length * (side + way), start, end, end + length * (side - way)]])
