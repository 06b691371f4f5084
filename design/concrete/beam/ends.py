"""How the bars of one face end in the supports at the two ends of a line."""

import math
from functools import cache

import numpy as np

from design.codes.cases import Bond
from design.concrete import shapes
from design.concrete.beam.crowd import Crowd
from design.concrete.beam.demand import BeamDemand
from design.concrete.beam.lines import Line
from design.concrete.job import Job
from design.concrete.obstacles import Pieces
from design.concrete.seismic.system import frame_rules
from design.model.bars import BarSet
from design.model.structure import Member
from design.model.units import Array, mm

LONGEST_ANCHORAGE, LEAST_ROOM = 1.6, 0.15
DEEPEST_ROW, TALLEST_HOOK = 0.2, 0.5  # under the face, with their cover
THINNEST_SLAB = 0.119  # that has room for two rows
RETREATS = np.arange(0, 0.121, 0.004)
TURNS = np.radians(
    [0, 6, -6, 12, -12, 19, -19, 27, -27, 36, -36, 48, -48, 62, -62, 76, -76, 90, -90]
)  # of a hook, about its bar
TIE, IN_TIES = 10 * mm, 0.6  # a column's ties are drawn later, and a hook in their way costs so many clashes
RETREATING, TURNING, DOUBLING_BACK = 3.0, 0.3, 0.2  # what a metre, a radian and a hook of 180° cost, in clashes

Tip = tuple[float, shapes.Hook | None]  # where a bar ends, and how


class Ends:
    """`sign` is −1 for the bottom face and 1 for the top. Ends are numbered 0 and 1."""

    def __init__(self, job: Job, line: Line, sign: int, drawn_back: Array) -> None:
        self.code, self.line, self.sign, self.cover = job.code, line, sign, line.material.cover
        self.faces = line.at.min(), line.at.max()
        across = np.linspace(-1, 1, 2 * int(line.b / 0.05) + 3) * (line.b / 2 - 1 * mm)
        rooms = np.array([self._rooms(job, end, across) for end in (0, 1)])
        # Where the beam is wider than its end supports, the bars draw in to enter them.
        entering = np.flatnonzero((rooms.min(axis=2) > LEAST_ROOM).all(axis=0))
        if len(entering) < 3 or np.ptp(across[entering]) < max(0.35 * line.b, 2 * self.cover + 0.05):
            entering = np.arange(len(across))
        rooms = rooms[:, entering[0] : entering[-1] + 1]
        self.width = across[entering[[0, -1]]] + np.array([1, -1]) * (self.cover - 1 * mm)
        rooms, self.drawn_back = rooms - drawn_back[:, None, None], drawn_back
        self.straight, self.hooked = rooms[..., :2].min(axis=(1, 2)) - self.cover, rooms.min(axis=(1, 2)) - self.cover
        # In a special frame, bars are hooked at the far face of the core of the column that they end in.
        self.rules, self.ties, self.thickest = frame_rules(job), [math.inf, math.inf], math.inf
        special = self.rules if self.rules and self.rules.special else None
        for low, high in _columns(job, line):
            if low > self.faces[0] and high < self.faces[1]:
                self.thickest = min(self.thickest, (high - low) / special.joint_depth if special else math.inf)
            elif high > self.faces[0] - 0.3 and low < self.faces[1] + 0.3:
                end = int(high >= self.faces[1])
                self.ties[end] = (self.faces[0] - low, high - self.faces[1])[end] - self.cover
        self.cores = self.ties if special else [math.inf, math.inf]
        self.straight, self.hooked = np.minimum(self.straight, self.cores), np.minimum(self.hooked, self.cores)
        # These are asked for each layout that is tried.
        self.development, self.extension = cache(self._development), cache(self._extension)
        self.share = cache(self._share)
        self._least_hooked = cache(lambda bar: float(self.code.least_hooked(self.bond(bar))))

    def bond(self, bar: float) -> Bond:
        material, h = self.line.material, self.line.h
        return Bond(bar, material.fc, material.fy, self.sign > 0 and self.code.is_top_bar(h - self.cover, h))

    def _development(self, bar: float) -> float:
        return float(self.code.straight_length(self.bond(bar)))

    def _extension(self, bar: float) -> float:
        return float(max(self.code.extension(bar, self.line.h), self.code.least_straight(self.bond(bar))))

    def can_anchor(self, bar: float) -> bool:
        """A hook holds nothing unless its least length fits in the support."""
        hooks = self.hooked >= 1.025 * np.array([self._least(end, bar) for end in (0, 1)])
        straight = (self.straight - bar / 2 >= self.extension(bar)) & np.isinf(self.cores)
        return bool((hooks | straight).all()) and bar <= self.thickest + 1e-9

    def farthest(self, end: int, bar: float) -> float:
        reach = min(self.straight[end] - bar / 2, self._full(bar) if math.isinf(self.cores[end]) else math.inf)
        return self.faces[end] + (2 * end - 1) * reach

    def surely(self, end: int, bar: float) -> float:
        """How far a bar runs straight, however its hook draws back."""
        if not self._takes_hook(end, bar):
            return self.farthest(end, bar)
        available, retreats = self._hook_room(end, bar)
        return self.faces[end] + (2 * end - 1) * (available - min(retreats[-1], 0.04) - bar)

    def tips(
        self, end: int, bar: float, lanes: Array, z: float, height: float, width: Array, crowd: Crowd, own: list[BarSet]
    ) -> tuple[list[Tip], int]:
        """Hooks have `height` and `width` to stand in. They draw back together if that clears the `crowd` and the
        line's `own` bars, and otherwise each draws back, turns about its bar or doubles back by itself.

        Also gives how many still run into something.
        """
        outward = 2 * end - 1
        kinds = [own for own in (90, 180) if shapes.hook_height(self.code, bar, own) <= height]
        # A hook that has no room to stand up may lie over.
        lying, kinds = not kinds, kinds or [180]
        if not self._takes_hook(end, bar):
            return [(self.farthest(end, bar), None)] * len(lanes), 0
        available, retreats = self._hook_room(end, bar)
        x, moves = self.faces[end] + outward * (available - bar / 2), -outward * retreats
        near = crowd.between(x - 0.45, x + 0.45).plus(own).between(x - 0.45, x + 0.45)

        def lines(degrees: int, lanes: Array, turns: Array) -> Array:
            along, aside = _hook_line(self.code.bend_radius(bar), self.code.hook_tail(bar, degrees), degrees).T
            y, level = lanes[:, None] + np.outer(np.sin(turns), aside), z - self.sign * np.outer(np.cos(turns), aside)
            return np.stack(np.broadcast_arrays(x + outward * along, y, level), axis=-1)

        struck = near.struck(lines(kinds[0], lanes, TURNS[:1]), bar / 2, moves) > 0
        reach = available - retreats - self.ties[end]
        drawbacks = RETREATING * retreats + IN_TIES * ((reach > 2 * mm - TIE) & (reach < bar - 2 * mm))
        together = int((2 * struck.sum(axis=0) + drawbacks).argmin())
        chosen, stuck = [(kinds[0], 0.0, together)] * len(lanes), 0
        low, high = width.clip(*self.width) + np.array([1, -1]) * (bar / 2 - 1e-6)
        straight = set(range(len(lanes))) if lying else set()
        for number in np.flatnonzero(struck[:, together] | lying):
            beside = [
                lines(degrees, lanes[[other]], np.array([turn]))[0] + [moves[back], 0, 0]
                for other, (degrees, turn, back) in enumerate(chosen)
                if other != number
            ]
            around, lowest = Crowd(Pieces.joined([near.pieces, *(_pieces(line, bar) for line in beside)])), math.inf
            for degrees in kinds:
                y = lanes[number] + np.sin(TURNS) * shapes.hook_height(self.code, bar, degrees)
                fits = np.cos(TURNS) * shapes.hook_height(self.code, bar, degrees) <= height
                if not len(turns := TURNS[(((y >= low) & (y <= high)) | (TURNS == 0)) & fits]):
                    continue
                straight.discard(int(number))
                met = around.struck(lines(degrees, lanes[[number]], turns), bar / 2, moves)
                costs = 2 * (met > 0) + 0.2 * met + drawbacks + TURNING * np.abs(turns)[:, None]
                costs += DOUBLING_BACK * (degrees == 180)
                if costs.min() < lowest - 1e-9:
                    turn, back = np.unravel_index(costs.argmin(), costs.shape)
                    chosen[number], lowest = (degrees, float(turns[turn]), int(back)), costs.min()
                if lowest < DOUBLING_BACK:
                    break
            stuck += int(lowest > 2) * (3 if number in straight else 1)
        return [
            (self.farthest(end, bar), None)
            if number in straight
            else (x + moves[back], shapes.Hook(degrees, (math.sin(turn), -self.sign * math.cos(turn))))
            for number, (degrees, turn, back) in enumerate(chosen)
        ], stuck

    def _share(self, bar: float) -> Array:
        """At each station, about how much of a bar's strength its hooks hold."""
        found, full = np.ones(len(self.line.at)), float(self.code.hooked_length(self.bond(bar)))
        for end in (end for end in (0, 1) if self._takes_hook(end, bar)):
            found = np.minimum(found, (self.hooked[end] - 0.01 + np.abs(self.line.at - self.faces[end])) / full)
        return np.maximum(found, 0.3)

    def _least(self, end: int, bar: float) -> float:
        """The length of a hook under which it holds nothing."""
        if self.rules is None or math.isinf(self.cores[end]):
            return self._least_hooked(bar)
        return max(
            self._least_hooked(bar), float(self.rules.joint_hook(bar, self.line.material.fc, self.line.material.fy))
        )

    def _takes_hook(self, end: int, bar: float) -> bool:
        if self.straight[end] - bar / 2 >= self._full(bar) and math.isinf(self.cores[end]):
            return False
        return bool(self.hooked[end] >= min(1.02 * self._least(end, bar), self.straight[end]))

    def _hook_room(self, end: int, bar: float) -> tuple[float, Array]:
        """The length that a hook has in its support, and how far it may draw back."""
        least, available = self._least(end, bar) + 0.5 * mm, self.hooked[end]
        if self.rules is None or math.isinf(self.cores[end]):
            available = min(available, max(self._full(bar), least + 0.1))
        else:
            least = max(least, self.rules.joint_reach(self.cores[end], bar) + bar / 2 + 2 * mm)
        most = max(min(available - least, 0.4 * available), 0)
        return available, np.unique(np.minimum(RETREATS, most))

    def _full(self, bar: float) -> float:
        return math.ceil(max(self.development(bar), self.extension(bar)) * 20) / 20

    def _rooms(self, job: Job, end: int, across: Array) -> Array:
        """(across, 3): how far the concrete goes on past the last station, at the face and at two depths under it."""
        line, outward = self.line, 2 * end - 1
        piece = (0, -1)[end]
        back = min(0.3, np.ptp(line.at) / 2, *np.abs(line.axis.kinks - self.faces[end]) * 0.9)
        depths = np.minimum([1 * mm, DEEPEST_ROW, TALLEST_HOOK], line.h - 1 * mm)
        demand = line.demands[piece]
        if self.sign > 0:
            # Past a cantilever's tip, its top bars may run on in the slab.
            outermost = np.abs(line.along(piece % len(line.demands), demand.at) - self.faces[end]).argmin()
            if (slab := demand.flange_depth[outermost]) >= THINNEST_SLAB and _is_tip(demand, demand.at[outermost]):
                depths[1] = min(depths[1], slab - 1 * mm)
        grid = np.stack(
            np.meshgrid(self.faces[end] - outward * back, across, self.sign * (line.h / 2 - depths)), axis=-1
        )
        if line.is_curved:
            grid[..., 1:] *= 1 - 2 * line.stray / np.array([line.b, line.h])
        points, direction = line.axis.world(grid.reshape(-1, 3)), outward * line.axis.axes[piece, 0]
        return job.concrete.reach(points, direction, LONGEST_ANCHORAGE + back).reshape(-1, 3) - back


def _is_tip(demand: BeamDemand, at: float) -> bool:
    return min((own for span in demand.spans for own in span.ends), key=lambda own: abs(own.at - at)).free


def _columns(job: Job, line: Line) -> list[tuple[float, float]]:
    """The length of the line's axis that each column in it takes."""
    found = []
    for joint in (joint for demand in line.demands for joint in demand.element.joints):
        for column in job.others(joint, "column"):
            if isinstance(column, Member):
                x = line.axis.local(column.prism.vertices)[:, 0]
                found.append((float(x.min()), float(x.max())))
    return sorted(found, key=lambda own: own[0] - own[1])


@cache
def _hook_line(radius: float, tail: float, degrees: int) -> Array:
    """(along, aside) from the sharp corner, with the end of the bar that leads to it."""
    angles = np.radians(np.arange(0, degrees + 1, 18))
    arc = radius * np.column_stack([np.sin(angles) - 1, 1 - np.cos(angles)])
    return np.vstack([[-radius - 0.12, 0], arc, arc[-1] + tail * np.array([np.cos(angles[-1]), np.sin(angles[-1])])])


def _pieces(line: Array, bar: float) -> Pieces:
    return Pieces(line[:-1], np.diff(line, axis=0), np.full(len(line) - 1, bar / 2), np.zeros(len(line) - 1, dtype=int))
