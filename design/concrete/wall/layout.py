"""The steel that is chosen for each pour of a panel, and the lines on which it lies."""

from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
import shapely

from design.concrete.wall.findings import NAMES
from design.concrete.wall.panel import HORIZONTAL, VERTICAL, Panel, edges
from design.model.bars import bar_area, written
from design.model.units import mm

# Diameter in mm and spacing, by rising area; and along the edges, diameter and the number of lines.
MATS = (
    (8, 0.25),
    (8, 0.2),
    (8, 0.15),
    (10, 0.2),
    (10, 0.15),
    (12, 0.15),
    (12, 0.125),
    (12, 0.1),
    (16, 0.125),
    (16, 0.1),
    (20, 0.1),
    (25, 0.11),
)
EDGES = ((0, 1), (16, 1), (16, 2), (20, 2), (20, 3), (25, 3), (25, 5))
END_BAR, TRIMMING_BAR = 12 * mm, 16 * mm
CLOSEST = 0.06
CROSSING_BARS = 0.028  # inside the cover of a cross wall
BETWEEN_MATS = 0.026


@dataclass
class Line:
    at: float
    way: int  # the side on which its laps lie, away from the nearest edge
    bars: list[float]  # its diameter in each pour
    play: tuple[float, float] = (-np.inf, np.inf)  # how far it may move and stay clear of its neighbours
    at_edge: bool = False


def _within(at: float, way: int, low: float, high: float) -> tuple[float, int]:
    return (low, 1) if at < low + 0.03 else (high, -1) if at > high - 0.03 else (at, way)


class Layout:
    """`mats` and `edges` hold, for each direction and pour, a place in the lists of options."""

    def __init__(self, panel: Panel) -> None:
        self.panel, material, h = panel, panel.material, panel.thickness
        thickest = (h - 2 * material.cover - BETWEEN_MATS) / 4 if panel.two_mats else 16 * mm
        self.mat_options = [(bar * mm, spacing) for bar, spacing in MATS if bar * mm <= thickest + 1e-6]
        self.edge_options = [(min(bar * mm, self.mat_options[-1][0]), lines) for bar, lines in EDGES]
        self.mats, self.edges = np.zeros((2, 2, len(panel.joints) + 1), dtype=int)
        for direction in (HORIZONTAL, VERTICAL):
            least = panel.job.code.wall_minimum(h, direction == VERTICAL, 8 * mm, material.fc, material.fy)
            self.mats[direction] = self._with_area(float(least) / (1 + panel.two_mats))
        self.closer: dict[tuple[int, float, float], float] = {}  # spacings for shear, by direction and place
        self.lighter: tuple[int, float] | None = None  # a face whose upright bars are thinner, and their diameter
        self._edges = [edges(panel.barred[direction], direction) for direction in (HORIZONTAL, VERTICAL)]
        for box, k in product(panel.openings, (HORIZONTAL, VERTICAL)):  # a round opening has no straight side
            for at, inward in ((box[1 - k], -1), (box[3 - k], 1)):
                self._edges[k].append((at, inward, (box[k], box[2 + k])))

    def _with_area(self, area: float) -> int:
        enough = (i for i, (bar, spacing) in enumerate(self.mat_options) if bar_area(bar) / spacing >= area)
        return next(enough, len(self.mat_options) - 1)

    def heavier_mat(self, direction: int, lift: int, factor: float) -> int:
        bar, spacing = self.mat_options[self.mats[direction, lift]]
        return self._with_area(factor * bar_area(bar) / spacing)

    def mat(self, direction: int, lift: int) -> tuple[float, float]:
        """Vertical bars keep one spacing all the way up, so that each laps with the one below."""
        bar, spacing = self.mat_options[self.mats[direction, lift]]
        if direction == HORIZONTAL:
            return bar, spacing
        closest = min(self.mat_options[choice][1] for choice in self.mats[direction])
        return min(b for b, _ in self.mat_options if b**2 / closest >= bar**2 / spacing - 1e-9), closest

    def _edge_bars(self, direction: int, at: float, extent: tuple[float, float], lift: int) -> tuple[float, int]:
        bar, lines = self.edge_options[self.edges[direction, lift]]
        trims = any(
            min(abs(at - box[1 - direction]), abs(at - box[3 - direction])) < 0.02
            and box[direction] < extent[1]
            and box[2 + direction] > extent[0]
            and (direction == VERTICAL or shapely.intersects_xy(self.panel.clear.buffer(0.01), sum(extent) / 2, at))
            for box in self.panel.openings
        )
        least = TRIMMING_BAR if trims else END_BAR * (direction == VERTICAL)
        return max(bar, least), lines

    def lines(self, direction: int, margin: float) -> list[Line]:
        """`margin` is from an edge to the line along it."""
        panel, own, lifts = self.panel, self._edges[direction], range(self.mats.shape[1])
        if panel.barred[direction].is_empty:
            return []
        low, high = panel.barred[direction].bounds[1 - direction :: 2]
        wanted = [(at + inward * margin, inward) for at, inward, _ in sorted(own, key=lambda e: e[2][0] - e[2][1])]
        wanted += [(low + margin, 1), (high - margin, -1)]
        if direction == VERTICAL:  # inside the horizontal bars of each cross wall
            inset = max(margin, panel.material.cover + CROSSING_BARS)
            inner = [
                (at + inward * inset, inward)
                for at, inward, _ in edges(panel.sides, VERTICAL)
                if low - 0.05 < at < high + 0.05
            ]
            # A wall that stops inside a cross wall needs no room for U-bars at that end.
            first, _, last, _ = panel.sides.bounds
            buried = panel.material.cover + TRIMMING_BAR
            limits = (
                low + (buried if first < low - margin else margin),
                high - (buried if last > high + margin else margin),
            )
            wanted = [_within(at, way, *limits) for at, way in inner if low < at < high] + wanted
        thickest = max(max(self.mat(direction, i)[0], self.edge_options[self.edges[direction, i]][0]) for i in lifts)
        # The laps of two lines may face each other.
        step, mat = max(thickest, TRIMMING_BAR), max(self.mat(direction, i)[0] for i in lifts)
        closest = 2.5 * step + mat / 2 + BETWEEN_MATS
        marks: dict[float, int] = {}
        # Bars that are spaced for shear stay put, and so do those whose depth settles that spacing.
        fixed = [(at - 0.5, at + 0.5) for k, _, at in self.closer if k != direction]
        for at, way in wanted:
            if low < at < high and all(abs(at - other) >= closest + step / 2 for other in marks):
                marks[at] = way
        for a, b in pairwise(sorted(marks)):
            spacing = self.mat(direction, 0 if direction == VERTICAL else panel.lift_at((a + b) / 2))[1]
            slack = margin * (direction == HORIZONTAL)
            asked = (s for (k, at, _), s in self.closer.items() if k == direction and a - slack <= at <= b + slack)
            if (least := min(asked, default=spacing)) < spacing:
                spacing = least
                fixed.append((a, b))
            count = min(int(np.ceil((b - a) / spacing - 1e-6)), int((b - a) / closest + 1e-6))
            marks |= dict.fromkeys(np.linspace(a, b, count + 1)[1:-1].tolist(), marks[a])
        mats = [self.mat(direction, lift)[0] for lift in lifts]
        lines = [Line(at, marks[at], list(mats)) for at in sorted(marks)]
        for at, inward, extent in own:
            reached = [at + inward * 0.05] * 2 if direction == HORIZONTAL else [extent[0] + 0.05, extent[1] - 0.05]
            beside = [line for line in lines[::inward] if margin - 0.01 < inward * (line.at - at) < 0.7]
            for lift in range(panel.lift_at(reached[0]), panel.lift_at(reached[1]) + 1):
                bar, count = self._edge_bars(direction, at, extent, lift)
                for line in beside[:count]:
                    line.bars[lift], line.at_edge = max(line.bars[lift], bar), True
        step = max((max(line.bars) for line in lines), default=0.0)
        for one, other in pairwise(lines):
            spare = max(other.at - one.at - step * (1 + (one.way > 0) + (other.way < 0)) - BETWEEN_MATS, 0) / 2
            one.play, other.play = (one.play[0], spare), (-spare, other.play[1])
        return [replace(line, play=(0, 0)) if any(a <= line.at <= b for a, b in fixed) else line for line in lines]

    def summary(self, lifts: range) -> list[str]:
        where, words = "at each face" if self.panel.two_mats else "in a central mat", []
        for lift in lifts:
            (vertical, apart), (level, rise) = self.mat(VERTICAL, lift), self.mat(HORIZONTAL, lift)
            words.append(f"vertical {written(vertical, 0, apart)} and horizontal {written(level, 0, rise)} {where}")
            bar, count = self.edge_options[self.edges[VERTICAL, lift]]
            words.append(f"{written(max(bar, END_BAR, vertical), count * (1 + self.panel.two_mats))} at each end")
        if self.lighter:
            words.append(f"the vertical bars of the face that is less stretched are {written(self.lighter[1])}")
        for (direction, at, along), spacing in self.closer.items():
            if self.panel.lift_at(along if direction == VERTICAL else at) in lifts:
                words.append(f"{NAMES[direction]} bars closer, to {spacing * 100:.0f} cm, where shear asks")
        return list(dict.fromkeys(words))
