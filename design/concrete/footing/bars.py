"""Draw the mats, ties and hoops of a footing or a cap."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from design.codes.cases import Bond
from design.concrete import shapes
from design.concrete.footing.block import Block, across
from design.concrete.job import Job
from design.concrete.obstacles import Obstacles, either_way
from design.model.bars import BarSet, written
from design.model.units import Array

CUT_STEP = 0.05
SHORTEST_BAR = 0.2
DODGE = 0.032


@dataclass
class Band:
    """Bars that are gathered over a row of piles."""

    line: float
    width: float
    bar: float
    count: int


@dataclass
class Layer:
    name: str
    way: Array
    sign: int
    bar: float = 0.0  # of the mat; none along a skew tie
    spacing: float = 0.0
    bands: dict[str, Band] = field(default_factory=dict)

    @property
    def thickness(self) -> float:
        return max([self.bar, *(band.bar for band in self.bands.values())])

    def __str__(self) -> str:
        bands = dict.fromkeys(f"{written(band.bar, band.count)} over the piles" for band in self.bands.values())
        return f"{self.name} " + " and ".join([written(self.bar, spacing=self.spacing)] * bool(self.bar) + [*bands])


@dataclass
class Cage:
    layers: dict[str, Layer]  # from the outermost of each face
    hoops: tuple[float, int] = 0.0, 0  # diameter and count

    def under(self, block: Block, sign: int) -> float:
        """From a face to past its last layer."""
        cover = block.material.cover + block.sunk_piles * (sign < 0)
        return cover + sum(layer.thickness for layer in self.layers.values() if layer.sign == sign)

    def summary(self) -> list[str]:
        hoops = [f"{written(*self.hoops)} hoops"] * bool(self.hoops[1])
        return [str(layer) for layer in self.layers.values() if layer.thickness] + hoops


def _in_lengths(ring: Array, lap: float, stock: float) -> list[Array]:
    """A hoop that no bar is long enough for, in pieces that lap on its sides. It starts on the first side."""
    line = shapely.LineString([*ring, *ring, ring[0]])
    corners = np.cumsum([0, *np.linalg.norm(np.roll(ring, -1, axis=0) - ring, axis=1)])
    places = np.arange(corners[1] / 2, corners[1] / 2 + corners[-1], CUT_STEP)
    clear = np.abs(places[:, None] % corners[-1] - corners).min(axis=1) > lap / 2 + SHORTEST_BAR
    cuts, end, longest = [places[0]], places[0] + corners[-1], stock - lap - CUT_STEP
    while end - cuts[-1] > longest:
        within = (places > cuts[-1] + lap) & (places <= min(cuts[-1] + longest, end - 2 * lap))
        cuts.append(places[within & clear if (within & clear).any() else within].max())
    return [shapely.get_coordinates(substring(line, a - lap / 2, b + lap / 2)) for a, b in pairwise([*cuts, end])]


class Drawing:
    def __init__(self, job: Job, block: Block, cage: Cage) -> None:
        self.job, self.code, self.block, self.cage, self.cover = job, job.code, block, cage, block.material.cover
        self.side = self.cover + cage.hoops[0]

    def face(self, sign: int, obstacles: Obstacles | None = None) -> list[BarSet]:
        """Clear of the obstacles, where they are given."""
        bars, depth = list[BarSet](), self.cover + self.block.sunk_piles * (sign < 0)
        for layer in (layer for layer in self.cage.layers.values() if layer.sign == sign and layer.thickness):
            around = obstacles and obstacles.plus(bars)
            for bar, lines, label, play in self._lines(layer):
                level = depth + bar / 2 if sign < 0 else self.block.edge - depth - bar / 2
                moved = lines if around is None else self._dodged(layer, bar, lines, level, around, play)
                bars += [own for own, _ in self._sets(layer, bar, moved, level, label)]
            depth += layer.thickness
        return bars

    def hoops(self) -> list[BarSet]:
        (bar, count), block = self.cage.hoops, self.block
        if not count:
            return []
        low, high = self.cover + block.sunk_piles + bar, block.edge - self.cover - bar
        levels = low + (high - low) * (np.arange(count) + 0.5) / count
        ring = shapely.get_coordinates(
            block.base.outline.convex_hull.simplify(0.01).buffer(-self.cover - bar / 2, join_style="mitre")
        )
        first = int(np.linalg.norm(np.diff(ring, axis=0), axis=1).argmax())
        ring, radius = np.roll(ring[:-1], -first, axis=0), self.code.bend_radius(bar, stirrup=True)
        # The two ends lap along the longest side, one over the other.
        side, lap = ring[1] - ring[0], float(self.code.tension_lap(self._bond(bar)))
        offsets, around = np.outer(levels, block.axes[2]), shapely.LinearRing(ring).length
        if around + lap > (stock := self.job.options.detailing.stock_length):
            pieces = _in_lengths(ring, lap, stock)
            # Neighbours lie one over the other; so do the last and the first, whatever their number.
            rises = [number % 2 for number in range(len(pieces) - 1)] + [-1]
            lines = (block.world(flat, bar * rise) for flat, rise in zip(pieces, rises, strict=True))
            return [BarSet(block.id, "tie", "hoops", "bent", bar, line, radius, offsets.copy()) for line in lines]
        share = min(0.5 + lap / 2 / np.linalg.norm(side), 1 - (radius + bar) / np.linalg.norm(side))
        flat = np.vstack([ring[1] - share * side, ring[1:], ring[:1], ring[0] + share * side])
        rise = bar * (np.clip(np.arange(len(flat)) - 1, 0, len(flat) - 3) / (len(flat) - 3) - 0.5)
        corners = block.world(flat) + np.outer(rise, block.axes[2])
        return [BarSet(block.id, "tie", "hoops", "closed", bar, corners, radius, offsets)]

    def _bond(self, bar: float) -> Bond:
        return Bond(bar, self.block.material.fc, self.block.material.fy, top=True)

    def _extent(self, layer: Layer) -> tuple[float, float]:
        """The first and last line lie inside the hooks of the bars across."""
        thickest = max(own.thickness for own in self.cage.layers.values())
        doubled_back = self.block.edge - 2 * (self.cover + 2 * thickest) < shapes.hook_height(self.code, thickest, 90)
        inset = (
            self.side + thickest + layer.thickness / 2 + (1 if doubled_back else 0.6) * self.code.bend_radius(thickest)
        )
        reach = self.block.base.corners @ across(layer.way)
        return reach.min() + inset, reach.max() - inset

    def _lines(self, layer: Layer) -> list[tuple[float, Array, str, float]]:
        """For the mat and each band: the diameter, the lines, a label, and how far a line may move."""
        (low, high), found = self._extent(layer), []
        taken = [(max(b.line - b.width / 2, low), min(b.line + b.width / 2, high), b) for b in layer.bands.values()]
        for start, end, band in taken:
            play = max(((end - start) / (band.count - 1) - 2 * band.bar - 0.01) / 2, 0)
            found.append((band.bar, np.linspace(start, end, band.count), f"{layer.name} over the piles", play))
        limits, lines = [low, *(edge for own in sorted(taken, key=lambda own: own[0]) for edge in own[:2]), high], []
        for index in range(0, len(limits), 2) if layer.bar else ():
            start, end = limits[index : index + 2]
            own = np.linspace(start, end, max(math.ceil((end - start) / layer.spacing - 1e-6), 1) + 1)
            lines += list(own[int(index > 0) : len(own) - (index + 2 < len(limits))]) if end - start > 0.07 else []
        return found + [(layer.bar, np.array(lines), layer.name, min(DODGE, (0.3 - layer.spacing) / 2))] * bool(lines)

    def _dodged(self, layer: Layer, bar: float, lines: Array, level: float, around: Obstacles, play: float) -> Array:
        steps, (low, high) = either_way(np.ones(1), DODGE / 8, min(play, DODGE))[:, 0], self._extent(layer)
        hits = np.zeros((len(steps), len(lines)))
        for own, numbers in self._sets(layer, bar, lines, level, ""):
            np.add.at(hits.T, numbers, around.hits(own, np.outer(steps, self.block.frame(layer.way)[1])).T)
        hits[1:] += 1e3 * ((lines + steps[1:, None] < low - 1e-9) | (lines + steps[1:, None] > high + 1e-9))
        return lines + steps[hits.argmin(axis=0)]

    def _sets(self, layer: Layer, bar: float, lines: Array, level: float, label: str) -> list[tuple[BarSet, Array]]:
        """Each with the numbers of its lines."""
        block, plane, frame = self.block, np.array([layer.way, across(layer.way)]), self.block.frame(layer.way)
        # The legs of a cap's top bars hang inside those of its bottom bars.
        inset = self.side + bar / 2 + (layer.sign > 0) * max(own.thickness for own in self.cage.layers.values())
        core = shapely.transform(block.base.outline, lambda points: points @ plane.T).buffer(-inset, join_style="mitre")
        cuts = shapely.intersection(shapely.linestrings([[(-1e4, y), (1e4, y)] for y in lines]), core)
        parts, numbers = shapely.get_parts(cuts, return_index=True)
        equal: dict[tuple[float, float], list[int]] = {}
        for (start, _, end, _), number in zip(shapely.bounds(parts), numbers, strict=True):
            if end - start >= SHORTEST_BAR:
                equal.setdefault(
                    (math.ceil(start * 1000 - 1e-3) / 1000, math.floor(end * 1000 + 1e-3) / 1000), []
                ).append(number)
        sets, lap = [], math.ceil(float(self.code.tension_lap(self._bond(bar))) / CUT_STEP + 1) * CUT_STEP
        for (start, end), own in equal.items():
            pieces = shapes.lapped_pieces(start, end, lap, self.job.options.detailing.stock_length - 2 * block.h, [])
            for index, (low, high) in enumerate(pieces):
                inward = np.where(lines[own] < block.base.centre @ plane[1], 1, -1)
                drawn = self._bar(layer, bar, level, (low, high), (not index, high == end))
                offsets = np.outer(lines[own] + inward * bar * (index % 2), frame[1])
                corners = block.origin + drawn.corners @ frame
                sets.append((replace(drawn, label=label, corners=corners, offsets=offsets), np.array(own)))
        return sets

    def _bar(
        self, layer: Layer, bar: float, level: float, ends: tuple[float, float], hooked: tuple[bool, bool]
    ) -> BarSet:
        code, block = self.code, self.block
        inner = self.cage.under(block, -layer.sign)
        room = (block.edge - inner - level if layer.sign < 0 else level - inner) - bar / 2
        fitting = [degrees for degrees in (90, 180) if shapes.hook_height(code, bar, degrees) <= room]
        short = ends[1] - ends[0] < 2 * (code.bend_radius(bar) + code.hook_tail(bar, 180)) + 2 * CUT_STEP
        hook = shapes.Hook(fitting[0], (0, -layer.sign)) if fitting and not (short and fitting[0] == 180) else None
        line = np.array([[ends[0], 0, level], [ends[1], 0, level]])
        hooks = hook if hooked[0] else None, hook if hooked[1] else None
        corners, shape = shapes.with_hooks(code, bar, line, hooks)
        tips = [tip for tip, own in zip((0, -1), hooks, strict=True) if own and own.degrees == 90]
        if block.piles and layer.sign < 0:  # the legs make the sides of the cage
            corners[tips, 2] = level + room
        drawn = BarSet(block.id, "main", "", shape, bar, corners, code.bend_radius(bar) * (len(corners) > 2))
        spare = (drawn.length + 1e-6) % CUT_STEP - 1e-6
        corners, leg = corners.copy(), abs(corners[0, 2] - level) if 0 in tips else abs(corners[-1, 2] - level)
        if tips and leg + (CUT_STEP - spare) / len(tips) <= room:
            corners[tips, 2] -= layer.sign * (CUT_STEP - spare) / len(tips)
        elif tips and leg - spare / len(tips) >= shapes.hook_height(code, bar, 90):
            corners[tips, 2] += layer.sign * spare / len(tips)
        else:
            corners[:, 0] -= np.sign(corners[:, 0] - np.mean(ends)) * spare / 2
        return replace(drawn, corners=corners)
