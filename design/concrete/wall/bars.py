"""Draw a panel's bars from its layout. The horizontal bars lie outside the vertical ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from design.concrete.cover import covered, samples
from design.concrete.obstacles import Obstacles, either_way
from design.concrete.shapes import hoop, lapped_pieces
from design.concrete.wall.ends import ROUND, End, ends_of
from design.concrete.wall.findings import NAMES
from design.concrete.wall.layout import Layout, Line
from design.concrete.wall.legs import STILL, with_clear_legs
from design.concrete.wall.panel import HORIZONTAL, VERTICAL, chords
from design.concrete.wall.steel import bond_of
from design.model.bars import BarSet
from design.model.units import Array

SHORTEST_BAR = 0.1

SHORTEST_HAIRPIN = 0.45
DODGE = 0.032
Run = tuple[Line, float, float]


@dataclass
class Row:
    """Equal lines of bars, whose sets have one bar for each."""

    direction: int
    sets: list[BarSet]
    play: Array  # (lines, 2)


class Drawing:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.panel, self.code = layout, layout.panel, layout.panel.job.code
        self.cover, self._laps = self.panel.material.cover, dict[tuple[int, float], float]()
        level = layout.lines(HORIZONTAL, max(0.05, self.cover + 0.02))
        self.outer = max((line.bars[self.panel.lift_at(line.at)] for line in level), default=0.008)
        # An end bar lies clear of the curve of the U-bar round it.
        self.margin = self.cover + 3 * self.outer
        upright = layout.lines(VERTICAL, self.margin)
        self.inner = max((max(line.bars) for line in upright), default=0.0)
        self.rows = [*self._rows(VERTICAL, upright), *self._rows(HORIZONTAL, level)]

    @property
    def bars(self) -> list[BarSet]:
        return [bar_set for row in self.rows for bar_set in row.sets]

    def dodge(self, obstacles: Obstacles) -> bool:
        """Move lines aside where they hit other elements' bars and keep their cover. Returns whether any moved."""
        moved, concrete = False, self.panel.job.concrete
        # The level bars bend round the ends of the wall, where the vertical ones must make way.
        turning = [s for row in self.rows if row.direction == HORIZONTAL for s in row.sets if 2 < len(s.corners) <= 4]
        around, steps = (obstacles, obstacles.plus(turning)), either_way(np.ones(1), DODGE / 4, DODGE)
        for row in self.rows:
            shifts = steps * self.panel.axes(row.direction)[1]
            hits = np.sum([around[row.direction].hits(bar_set, shifts) for bar_set in row.sets], axis=0)
            hits[(steps < row.play[:, 0]) | (steps > row.play[:, 1])] = hits.max() + 1
            for _ in range(len(shifts)):
                best = hits.argmin(axis=0)
                lines, bare = np.flatnonzero(best), np.zeros(len(best), dtype=bool)
                for bar_set in row.sets if len(lines) else ():
                    points = samples(bar_set)[lines] + shifts[best[lines], None]
                    depth = self.cover + bar_set.diameter / 2
                    bare[lines] |= ~covered(concrete, points, self.panel.frame.axes, depth).all(axis=1)
                if not bare.any():
                    break
                hits[best[bare], bare] = hits.max() + 1
            for bar_set in row.sets:
                bar_set.offsets = bar_set.offsets + shifts[best]
            moved |= bool(best.any())
        for row in self.rows:
            along = self.panel.axes(row.direction)[0]
            for own in [s for s in row.sets if s.shape in ("L", "two legs") and obstacles.hits(s, STILL).any()]:
                others = obstacles.plus(s for s in self.bars if s is not own and len(s.corners) > 2)
                row.sets.remove(own)
                row.sets += with_clear_legs(self.panel, own, along, others)
                moved = True
        return moved

    def _depths(self, direction: int, bar: float) -> list[float]:
        if not self.panel.two_mats:
            return [0.0 if direction == VERTICAL else (self.inner + bar) / 2]
        depth = self.panel.thickness / 2 - self.cover - self.outer + (bar / 2 if direction == HORIZONTAL else -bar / 2)
        return [-depth, depth]

    def _lap(self, direction: int, bar: float) -> float:
        if (direction, bar) not in self._laps:
            crowded = self.code.is_crowded(bar, 0.08 - 2 * bar, self.cover, False)
            lap = float(self.code.tension_lap(bond_of(self.panel, direction, bar, crowded)))
            self._laps[direction, bar] = np.ceil(lap / ROUND) * ROUND
        return self._laps[direction, bar]

    def _pieces(self, direction: int, run: Run) -> list[tuple[float, float, float]]:
        """From, to and diameter, lapped over each floor and within the stock length."""
        (line, low, high), panel = run, self.panel
        lap = self._lap(direction, max(line.bars) if direction == VERTICAL else line.bars[panel.lift_at(line.at)])
        joints = [y for y in panel.joints if direction == VERTICAL and low + 0.3 < y < high - 2 * lap - 0.2]
        spans, longest = list(pairwise([low, *joints, high])), panel.job.options.detailing.stock_length - 2 * lap - 0.5
        bars = [line.bars[panel.lift_at(line.at)]]
        if direction == VERTICAL:
            inner = [(a + min(0.1, (b - a) / 2), b - min(0.1, (b - a) / 2)) for a, b in spans]
            bars = [max(line.bars[panel.lift_at(a) : panel.lift_at(b + 1e-6) + 1]) for a, b in inner]
        pieces = []
        for i, ((a, b), bar) in enumerate(zip(spans, bars, strict=True)):
            top = b + self._lap(direction, max(bars[i : i + 2])) * (i < len(joints))
            own = self._lap(direction, bar)
            pieces += [(*piece, bar) for piece in lapped_pieces(a, top, own, max(longest, 3 * own), [])]
        return pieces

    def _rows(self, direction: int, lines: list[Line]) -> Iterator[Row]:
        panel, axes, step = self.panel, self.panel.axes(direction), self.inner if direction == VERTICAL else self.outer
        core = panel.barred[direction].buffer(-self.cover - step / 2, join_style="mitre")
        aside = step * np.eye(2)[1 - direction]
        cores = {way: core.intersection(shapely.transform(core, lambda p, way=way: p - way * aside)) for way in (1, -1)}
        runs = [(line, *span) for line in lines for span in chords(cores[line.way], direction, line.at)]
        runs = [run for run in runs if run[2] - run[1] >= SHORTEST_BAR]
        if not runs:
            return
        pieces, ends = [self._pieces(direction, run) for run in runs], []
        for sense, k in ((-1, 0), (1, -1)):
            bars = np.array([own[k][2] for own in pieces])
            starts = np.array([[run[1 if sense < 0 else 2], run[0].at] for run in runs])
            depths = np.array([self._depths(direction, bar) for bar in bars])
            ends.append(ends_of(panel, direction, sense, starts, bars, depths, self.margin + self.inner / 2))
        rows: dict[object, tuple[list[BarSet], list[Line]]] = {}
        drawn: dict[object, list[BarSet]] = {}
        for (line, _, _), own, first, last in zip(runs, pieces, *ends, strict=True):
            middles = np.array([[(a + b) / 2, line.at] for a, b, _ in own])[:, :: -1 if direction else 1]
            hosts = tuple(panel.walls[i].id for i in panel.owners(middles))
            legs = [leg for end in (first, last) for leg in end.legs if leg is not None]
            shape = np.round([*np.ravel(own), *first.tips, *last.tips, *np.ravel(legs)], 4) + 0.0
            key = (
                hosts,
                first.kind,
                last.kind,
                line.way,
                lighter := None if direction == HORIZONTAL or line.at_edge else self.layout.lighter,
                shape.tobytes(),
                *(leg is None for leg in first.legs + last.legs),
            )
            if key not in drawn:
                drawn[key] = list(self._line(direction, own, hosts, (first, last), line.way * step, lighter))
            rows.setdefault(key, (drawn[key], []))[1].append(line)
        for sets, equal in rows.values():
            places, play = [line.at for line in equal], np.array([line.play for line in equal])
            origin, offsets = (
                panel.frame.origin + places[0] * axes[1],
                np.outer(np.subtract(places, places[0]), axes[1]),
            )
            yield Row(
                direction, [replace(s, corners=origin + s.corners @ axes, offsets=offsets.copy()) for s in sets], play
            )

    def _line(
        self,
        direction: int,
        pieces: list[tuple[float, float, float]],
        hosts: tuple[str, ...],
        ends: tuple[End, End],
        aside: float,
        lighter: tuple[int, float] | None,
    ) -> Iterator[BarSet]:
        """In the axes of the line. Every other piece lies `aside`."""
        code, name, bar = self.code, NAMES[direction], pieces[0][2]
        if direction == HORIZONTAL:  # a bar thinner than its layer turns round the end bars all the same
            back = 2.5 * (self.outer - bar)
            first, last = (
                replace(end, tips=[tip + way * back for tip in end.tips]) if end.kind == "free" else end
                for end, way in zip(ends, (1, -1), strict=True)
            )
            ends = first, last
        low, high = max(ends[0].tips), min(ends[1].tips)
        free = [end.kind == "free" and self.panel.two_mats for end in ends]
        short = any(free) and high - low < sum(free) * (self._lap(direction, bar) + 3 * ROUND)
        # A tie's hooks would run into the laps of the end bars.
        open_ended = direction == HORIZONTAL and bool(self.panel.joints) and high - low > SHORTEST_HAIRPIN
        if short and not open_ended and len(pieces) == 1 and self._hoop_fits(direction, bar) and high - low > 10 * bar:
            x, y, z = hoop(code, bar, (high - low) / 2, self._depths(direction, bar)[1]).T
            corners = np.column_stack([y + (low + high) / 2, x + np.sign(aside) * bar / 2, z])
            yield BarSet(
                hosts[0], "stirrup", f"{name} ties", "closed", bar, corners, code.bend_radius(bar, stirrup=True)
            )
            return
        # Two U-bars that lap each other need nothing between them.
        for i, (a, b, bar) in enumerate(pieces if not (short and all(free)) else ()):
            own = ends[0] if i == 0 else None, ends[1] if i == len(pieces) - 1 else None
            for face, z in enumerate(self._depths(direction, bar)):
                size = min(bar, lighter[1]) if lighter and lighter[0] == face else bar
                line = np.array([[a, aside * (i % 2), z], [b, aside * (i % 2), z]])
                yield self._bar(hosts[i], name, size, line, own, face)
        for k, inward in ((0, 1), (-1, -1)):
            if free[k]:
                bar, tip, y = pieces[k][2], ends[k].tips[0], aside * (1 - k * (len(pieces) - 1) % 2)
                u, z = self._turning(direction, bar), self._depths(direction, bar)[1]
                y = 0.0 if short and all(free) and k else y
                wanted = self._lap(direction, bar) + ROUND
                leg = min(max(wanted, (high - low + wanted) / 2) if short and all(free) else wanted, high - low - ROUND)
                heel, radius = tip + inward * leg, code.bend_radius(u, stirrup=True)
                corners = np.array([[heel, y, -z], [tip, y, -z], [tip, y, z], [heel, y, z]])
                drawn = BarSet(hosts[k], "main", f"{name} U-bars", "U", u, corners, radius)
                corners[[0, 3], 0] += inward * (-drawn.length % ROUND) / 2
                yield replace(drawn, corners=corners)

    def _hoop_fits(self, direction: int, bar: float) -> bool:
        """Whether its hooks stay inside the cover."""
        half = self._depths(direction, bar)[1]
        if self._turning(direction, bar) != bar:
            return False
        reach = np.abs(hoop(self.code, bar, 1.0, half)[[0, -1], 2]).max()
        return bool(reach <= half + self.outer * (direction == VERTICAL))

    def _turning(self, direction: int, bar: float) -> float:
        """The thickest bar, up to this one, that can turn from one face to the other."""
        half = self._depths(direction, bar)[1]
        fitting = [d for d in self.code.diameters if d <= bar + 1e-6 and self.code.bend_radius(d, stirrup=True) <= half]
        return max(fitting, default=self.code.diameters[0])

    def _bar(
        self, host: str, name: str, bar: float, line: Array, ends: tuple[End | None, End | None], face: int
    ) -> BarSet:
        legs: list[list[Array]] = [[], []]
        for k, (end, inward) in enumerate(zip(ends, (1, -1), strict=True)):
            if end is not None:
                line[k, 0] = end.tips[face] + inward * 0.002 * (end.kind == "free")
                legs[k] = [] if (leg := end.legs[face]) is None else [line[k] + leg]
        corners = np.array([*legs[0], *line, *legs[1]])
        shape = ("straight", "L", "two legs")[len(corners) - 2]
        drawn = BarSet(host, "main", name, shape, bar, corners, self.code.bend_radius(bar) * (len(corners) > 2))
        # The cut length is rounded at an end that may grow, or else at one that a U-bar laps.
        growing = [k for k in (1, 0) if legs[k] or ends[k] is None]
        lapped = [k for k in (1, 0) if (end := ends[k]) is not None and end.kind == "free"]
        for k in (growing or lapped)[:1]:
            tip, before = (-1, -2) if k else (0, 1)
            way = (corners[tip] - corners[before]) / np.linalg.norm(corners[tip] - corners[before])
            spare = (drawn.length + 1e-6) % ROUND - 1e-6
            corners[tip] += way * ((ROUND - spare) % ROUND if growing else -spare)
        return replace(drawn, corners=corners)
