"""Draw the bars of one face of a slab in one direction."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import ndimage

from design.concrete import shapes
from design.concrete.cover import room
from design.concrete.cuts import Runs
from design.concrete.job import Job
from design.concrete.obstacles import Obstacles, Pieces
from design.concrete.slab.dodging import SHIFTS, WIDE_SHIFTS, hits_by_line, least_moves
from design.concrete.slab.fields import Strips
from design.concrete.slab.integrity import Core
from design.concrete.slab.mats import Choice, MatRules, Patch
from design.concrete.slab.supports import Supports
from design.concrete.slab.verify import SECOND_LAYER, clear_spacing
from design.model.bars import BarSet
from design.model.structure import Plate
from design.model.units import Array, mm

BEAM_CORNER = 0.034  # inside the cover of an edge beam, left for its stirrup and its corner bar
FORBIDDEN = 1e4


@dataclass(frozen=True)
class Stretch:
    """Where a bar can lie on one line. An end is hooked where the concrete stops soon after the slab does."""

    y: float
    start: float
    end: float
    hooks: tuple[int, int]  # in degrees; 0 is straight


class SlabLayer(MatRules):
    def __init__(
        self, job: Job, slab: Plate, strips: Strips, supports: Supports, direction: int, sign: int, under: float
    ) -> None:
        """`under` is the thickness of the bars between these and the cover."""
        super().__init__(job, slab, strips, sign)
        self.label, self.under = f"{'top' if sign > 0 else 'bottom'} {'xy'[direction]}", under
        self.beams = self.seen(supports.lines[direction])
        self.crossing = self.seen(supports.lines[1 - direction].union(supports.flush[1 - direction]))
        self.beam_lines = self.beams.buffer(0.6, join_style="mitre").buffer(-0.6, join_style="mitre")
        # Bars that cross a shallow fold pass through this layer over a long way.
        self.shifts = SHIFTS if supports.spliced[1 - direction].is_empty else WIDE_SHIFTS
        self.held = self.seen(supports.all).buffer(0.005)
        shapely.prepare(self.held)
        self.spliced, self.middle = self.seen(supports.spliced[direction].union(supports.hips)), self.outline.centroid.y

    def draw(self, choice: Choice, others: Pieces | None = None) -> list[BarSet]:
        """Clear of `others`, if they are given."""
        # At a lap one bar steps aside, and the gaps on both sides must stay within their limits too.
        lines = self._lines(choice.spacing)
        stretches, stock = self._stretches(lines, choice.bar), self.job.options.detailing.stock_length
        spare = 40 * choice.thickest + 2 * (self.lap(choice.thickest) - self.lap(choice.bar)) + 0.05
        lapped = any(own.end - own.start > stock - spare for own in stretches)
        step = lapped * choice.thickest
        closest = float(clear_spacing(self.job, choice.thickest)) + choice.thickest + step + mm

        counts = sorted({patch.count for patch in choice.patches}, reverse=True) or [0]
        widest, sets = min(self.widest(choice.bar) - step, choice.spacing + 0.05), []
        for count in counts:
            patches, gaps = [patch for patch in choice.patches if patch.count == count], np.diff(lines)
            thickest = max([choice.bar, *(patch.bar for patch in patches)])
            pitch = float(clear_spacing(self.job, thickest)) + thickest * (1 + lapped) + mm
            wide = (gaps < 1.3 * choice.spacing + 0.05) & (gaps >= (count + 1) * pitch)
            between = (lines[:-1, None] + np.outer(gaps, np.arange(1, count + 1) / (count + 1)))[wide].ravel()
            more = self._added_sets(patches, between)
            if count == counts[0]:
                # The mat and its most crowded patches move together.
                sets = self._sets(stretches, choice.bar, self.label)
                every, order = np.sort([*lines, *between]), np.argsort([*lines, *between])
                if others is not None and (costs := self._costs(every, sets + more, others)).any():
                    parts = 1 + count * wide
                    limits = np.where(wide, max(pitch, closest), closest).repeat(parts), (widest / parts).repeat(parts)
                    moved = (every + least_moves(every, costs, *limits, self.shifts))[np.argsort(order)]
                    if count:
                        moved = self._eased(
                            moved, len(lines), costs[np.argsort(order)], every[np.argsort(order)], pitch
                        )
                    lines, between = np.split(moved, [len(lines)])
                    sets = self._sets(self._stretches(lines, choice.bar), choice.bar, self.label)
                    more = self._added_sets(patches, between)
            elif others is not None and more:
                costs, play = self._costs(between, more, others), gaps[wide] / 2 - pitch
                costs += FORBIDDEN * (np.abs(self.shifts) > play[:, None] + 1e-9)
                more = self._added_sets(patches, between + self.shifts[costs.argmin(axis=1)])
            sets += more
        return [bar_set for bar_set, _ in sets]

    def through(self, core: Core, count: int, drawn: list[BarSet], others: Pieces) -> list[BarSet]:
        """So many more bars in a column's core. Those that a thin one has no room for lie in a second layer."""
        sets, raised = self._through(core, count, drawn, others), copy(self)
        raised.under = self.under + float(clear_spacing(self.job, self.largest)) + self.largest
        raised.under = min(raised.under, self.slab.thickness / 2 - self.material.cover - 6 * mm)
        return sets + (raised._through(core, count - len(sets), drawn + sets, others) if len(sets) < count else [])

    def _through(self, core: Core, count: int, drawn: list[BarSet], others: Pieces) -> list[BarSet]:
        """Up to so many more bars in a column's core, between those drawn. The thinnest hold best in a hook."""
        bar = next((size for size in self.sizes if size >= 8 * mm), self.sizes[-1])
        low, high = core.faces[0] - self.lap(bar) - 0.1, core.faces[1] + self.lap(bar) + 0.1
        places, sets = np.arange(core.sides[0] + mm, core.sides[1], 6 * mm), list[BarSet]()

        def on(lines: Array) -> list[tuple[BarSet, Array]]:
            crossing = (s for s in self._stretches(lines, bar) if s.start < core.faces[1] and s.end > core.faces[0])
            return self._sets([_clipped(s, low, high) for s in crossing], bar, f"{self.label} through a column")

        costs, near = np.full(len(places), np.inf), Obstacles(others).plus(own for own in drawn if len(own.corners) > 2)
        for bar_set, at in on(places):
            costs[np.searchsorted(places, at - 1e-9)] = near.hits(bar_set, np.zeros((1, 3)))[0] > 0
        for _ in range(count):
            runs = Runs(drawn + sets, self.slab.origin, self.strips.axes, self.code)
            beside = (runs.ends[:, 0] < high + 0.35) & (runs.ends[:, 1] > low - 0.35)
            size = runs.diameter[beside]
            needed = (size + bar) / 2 + clear_spacing(self.job, np.maximum(size, bar))
            y, z = runs.points[beside, 0, 1:].T
            rise = np.abs(z - self._level(bar))
            spare = (np.hypot(places[:, None] - y, rise * (rise > SECOND_LAYER)) - needed).min(axis=1, initial=1.0)
            ranks = np.where(spare > 0, costs - spare, np.inf)
            if np.isfinite(ranks).any():
                sets += [bar_set for bar_set, _ in on(places[[ranks.argmin()]])]
        return sets

    def _eased(self, moved: Array, mats: int, costs: Array, lines: Array, pitch: float) -> Array:
        """With the mat's lines where they are now, the added ones need only keep clear of them and of each other."""
        order, steps = np.argsort(lines), moved - lines
        costs[:mats] = FORBIDDEN * (np.abs(self.shifts - steps[:mats, None]) > 1e-6)
        closest = np.minimum(pitch, np.diff(moved[order]))
        return lines + least_moves(lines[order], costs[order], closest, closest + 1, self.shifts)[np.argsort(order)]

    def _added_sets(self, patches: list[Patch], lines: Array) -> list[tuple[BarSet, Array]]:
        sets = []
        for bar, label in sorted({(patch.bar, patch.label) for patch in patches}):
            boxes = [patch.box for patch in patches if (patch.bar, patch.label) == (bar, label)]
            used = lines[np.any([(lines >= y0) & (lines <= y1) for _, y0, _, y1 in boxes], axis=0)]
            stretches = self._stretches(used, bar)
            cut = [_clipped(s, x0, x1) for x0, y0, x1, y1 in boxes for s in stretches if y0 <= s.y <= y1]
            sets += self._sets([s for s in cut if s.end - s.start > 0.6], bar, f"{self.label} {label}")
        return sets

    def _costs(self, lines: Array, sets: list[tuple[BarSet, Array]], others: Pieces) -> Array:
        """(lines, shifts). A line may not move into the cover, a beam or an opening."""
        line = np.searchsorted(lines, np.concatenate([np.zeros(0), *(at for _, at in sets)]) - 1e-9)
        costs = hits_by_line([own for own, _ in sets], line, len(lines), others, self.strips.axes, self.shifts)
        if not costs[:, 0].any():
            return 0 * costs
        core = self._core(self.sizes[-1])
        edges = np.unique(shapely.get_coordinates(core)[:, 1])
        for index in np.flatnonzero((np.abs(lines[:, None] - edges) <= self.shifts.max()).any(axis=1)):
            lengths = shapely.length(self._cuts(lines[index] + self.shifts, core))
            costs[index] += FORBIDDEN * (np.abs(lengths - lengths[0]) > 0.25)
        return costs

    def _lines(self, spacing: float) -> Array:
        """Evenly spread over each band between the edges and beams that run along the bars."""
        region = self.outline.difference(self.beams).buffer(-0.02, join_style="mitre").buffer(0.02, join_style="mitre")
        if region.is_empty:
            return np.zeros(0)
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(region.simplify(0.005)))]
        edges = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings])
        lengths = np.abs(edges[:, 2] - edges[:, 0]) * (np.abs(edges[:, 3] - edges[:, 1]) < 0.01)
        limits = [region.bounds[1], region.bounds[3]]
        for index in np.argsort(-lengths)[: np.count_nonzero(lengths > 0.6)]:
            if np.abs(np.array(limits) - edges[index, 1]).min() > 0.095:
                limits.append(edges[index, 1])
        limits.sort()
        lines: list[float] = []
        for low, high in itertools.pairwise(limits):
            count = math.ceil((high - low) / spacing - 1e-6)
            # Top bars stand beside the bottom ones, so that their hooks pass each other.
            stagger = self.sign * min(
                self.sizes[-1] * 0.6, max((high - low) / count / 2 - self.material.cover - 0.012, 0)
            )
            lines.extend(low + (np.arange(count) + 0.5) * (high - low) / count + stagger)
        # The first and last of an inner layer lie past the bends of the outer layer's hooks.
        inset = self.material.cover + self.under / 2 + 0.9 * self.code.bend_radius(self.under)
        _, y0, _, y1 = self.outline.bounds
        if len(lines) < 3 or not self.under:
            return np.array(lines)
        ends = max(lines[0], y0 + inset), min(lines[-1], y1 - inset)
        slopes = (
            np.interp(lines, [lines[0], lines[0] + 0.5], [1, 0]),
            np.interp(lines, [lines[-1] - 0.5, lines[-1]], [0, 1]),
        )
        return lines + slopes[0] * (ends[0] - lines[0]) + slopes[1] * (ends[1] - lines[-1])

    def _hook(self, bar: float, degrees: int, y: float) -> shapes.Hook:
        """Down into a beam; or back towards the other face, and tilted where the slab is too thin for it."""
        if degrees == 90:
            return shapes.Hook(90, (0, -1))
        free = self.slab.thickness - 2 * self.material.cover - bar - 2 * (self.under or self.largest)
        height = shapes.hook_height(self.code, bar, 180)
        # Tilted hooks keep to their own half of the depth, or those of the two faces would cross.
        rise = 1.0 if free >= 0.98 * height else min(max(abs(self._level(bar)) - bar / 2, 0) / height, 1)
        return shapes.Hook(180, (math.copysign(math.sqrt(1 - rise**2), self.middle - y), -self.sign * rise))

    def _level(self, bar: float) -> float:
        return self.sign * (self.slab.thickness / 2 - self.material.cover - self.under - bar / 2)

    def _core(self, bar: float) -> shapely.Geometry:
        inner = self.outline.buffer(-self.material.cover - bar / 2, join_style="mitre")
        return inner.difference(self.beams.buffer(-0.002, join_style="mitre"))

    def _cuts(self, lines: Array, core: shapely.Geometry) -> Array:
        x0, _, x1, _ = self.outline.bounds
        return shapely.intersection(shapely.linestrings([[(x0 - 1, y), (x1 + 1, y)] for y in lines]), core)

    def _stretches(self, lines: Array, bar: float) -> list[Stretch]:
        if not len(lines):
            return []
        pieces = shapely.bounds(shapely.get_parts(self._cuts(lines, self._core(bar)))).reshape(-1, 4)
        pieces = pieces[pieces[:, 2] - pieces[:, 0] > 0.2]
        # A line that runs along beams is left with stubs over the columns between them.
        stub = shapely.contains_xy(self.beam_lines, (pieces[:, 0] + pieces[:, 2]) / 2, pieces[:, 1])
        pieces = pieces[~stub | (pieces[:, 2] - pieces[:, 0] > 1.2)]
        over = shapely.linestrings(pieces.reshape(-1, 2, 2))
        pieces = pieces[~shapely.contains(self.held, over) | (pieces[:, 2] - pieces[:, 0] > 1.2)]
        pieces = pieces[np.lexsort((pieces[:, 0], pieces[:, 1]))]
        if not len(pieces):
            return []
        y = pieces[:, 1]
        (starts, first), (ends, last) = self._ends(pieces[:, 0], y, -1, bar), self._ends(pieces[:, 2], y, 1, bar)
        stretches: list[Stretch] = []
        for line, start, end, before, after in zip(y, starts, ends, first.tolist(), last.tolist(), strict=True):
            stretch = Stretch(line, math.ceil(start * 500) / 500, math.floor(end * 500) / 500, (before, after))
            if stretches and stretches[-1].y == line and stretches[-1].end > stretch.start:
                previous = stretches.pop()
                stretch = Stretch(line, previous.start, stretch.end, (previous.hooks[0], after))
            stretches.append(stretch)
        return [stretch for stretch in stretches if stretch.end - stretch.start > 0.3]

    def _ends(self, x: Array, y: Array, way: int, bar: float) -> tuple[Array, Array]:
        """Where bars that reach the slab's edge at x stop, and their hooks."""
        axes, lap, depth = self.strips.axes, self.lap(bar), self.material.cover + bar / 2
        tilt = abs(self._hook(bar, 180, 0).towards[0]) * shapes.hook_height(self.code, bar, 180)
        half, reach = self.slab.thickness / 2 - 2 * mm, np.zeros(len(x))

        def within(own: Array, at: Array, across: tuple[float, ...], levels: tuple[float, ...], limit: float) -> Array:
            around = np.array([[aside, z] for aside in across for z in levels]) @ axes[1:]
            starts = self.slab.origin + np.column_stack([at, y])[own] @ axes[:2]
            return room(self.job.concrete, starts, way * axes[0], around, limit)

        for side in (-1, 1):
            own = np.copysign(1, self.middle - y) == side
            across = (-side * (depth - mm), side * (depth - mm + tilt))
            reach[own] = within(own, x - way * 0.15, across, (-half, half), lap + 2 * depth + 0.15) - 0.15 - depth
        ends, hooks = x + way * reach, np.where(reach < lap + depth - 2 * mm, 180, 0)
        in_beam = (hooks > 0) & shapely.contains_xy(self.crossing, ends - way * 0.01, y)
        if in_beam.any():
            steps = np.arange(1, 101) * 0.004
            behind = shapely.contains_xy(self.crossing, ends[:, None] - way * steps, y[:, None])
            spare = np.cumprod(behind, axis=1).sum(axis=1) * 0.004 - self.code.least_hooked(self.bond(bar))
            ends -= way * in_beam * np.clip(spare - 4 * mm, 0, BEAM_CORNER)
            foot = self._level(bar) - shapes.hook_height(self.code, bar, 90) - depth
            deep = within(in_beam, ends - way * 0.02, (-depth, depth), (foot, -half - 0.01), 0.1) >= 0.02 + depth - mm
            deep &= within(in_beam, ends - way * 0.1, (-depth, depth), (foot, -half - 0.01), 0.1) >= 0.09
            deep &= axes[2, 2] > 0.9999
            hooks[np.flatnonzero(in_beam)[deep]] = 90
        at_fold = shapely.contains_xy(self.spliced, x, y)
        return np.where(at_fold, x + way * np.minimum(reach, -0.03), ends), hooks * ~at_fold

    def _sets(self, stretches: list[Stretch], bar: float, label: str) -> list[tuple[BarSet, Array]]:
        """Each with the lines of its bars."""
        equal: dict[tuple, list[tuple[float, float]]] = defaultdict(list)
        longest, lap, quiet = self.job.options.detailing.stock_length - 40 * bar, self.lap(bar), self._quiet()
        for stretch in stretches:
            pieces = shapes.lapped_pieces(stretch.start, stretch.end, lap + 0.05, longest, quiet)
            for number, (low, high) in enumerate(pieces):
                ends = stretch.hooks[0] * (number == 0), stretch.hooks[1] * (number == len(pieces) - 1)
                beside = math.copysign(bar, self.middle - stretch.y) * (number % 2)
                hooks = tuple(self._hook(bar, degrees, stretch.y) if degrees else None for degrees in ends)
                equal[low, high, hooks, number == 0].append((stretch.y, beside))
        sets, axes, z = [], self.strips.axes, self._level(bar)
        for (low, high, hooks, is_first), lines in equal.items():
            at, beside = np.array(sorted(lines)).T

            def drawn(start: float, end: float, hooks: tuple = hooks, y: Array = at + beside) -> BarSet:
                corners, shape = shapes.with_hooks(self.code, bar, np.array([[start, 0, z], [end, 0, z]]), hooks)
                world, radius = self.slab.origin + corners @ axes, self.code.bend_radius(bar)
                return BarSet(self.slab.id, "main", label, shape, bar, world, radius, np.outer(y, axes[1]))

            sets.append((_rounded(drawn, low, high, hooks, is_first), at))
        return sets

    def _quiet(self) -> list[float]:
        """The stations at which this face is least stretched, for laps."""
        moments = ndimage.maximum_filter1d(self.strips.bending[self.sign].value.mean(axis=1), 11)
        return list(self.strips.along[moments <= np.quantile(moments, 0.3)])


def _rounded(drawn: Callable[[float, float], BarSet], low: float, high: float, hooks: tuple, is_first: bool) -> BarSet:
    """To a length in steps of 5 cm, where an end is free. A lap gives up its spare length at one end only."""
    exact = drawn(low, high)
    over = (exact.length + 1e-6) % 0.05 - 1e-6
    if hooks[1] is None:
        return drawn(low, high - over)
    if hooks[0] is None:
        return drawn(low + over if is_first else low + over - 0.05, high)
    return exact


def _clipped(stretch: Stretch, low: float, high: float) -> Stretch:
    """Within a patch. One that comes near an end of the stretch runs on to it."""
    if low > stretch.start + 0.3:
        stretch = replace(stretch, start=low, hooks=(0, stretch.hooks[1]))
    if high < stretch.end - 0.3:
        stretch = replace(stretch, end=high, hooks=(stretch.hooks[0], 0))
    return stretch
