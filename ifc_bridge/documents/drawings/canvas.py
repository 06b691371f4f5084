"""A piece of paper. Labels wait until `settle`, which puts each where it covers no text and few lines."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.shapes import (
    NORMAL,
    SMALL,
    Circle,
    Dimension,
    Fill,
    Line,
    Point,
    Shape,
    Text,
    bounds,
    direction,
    rectangle,
    width_of,
    wrapped,
)
from ifc_bridge.documents.drawings.taken import FAINT, LINE, TEXT, Box, Taken

LEADING = 1.75  # from line to line, in heights of a capital
BESIDE = 2.15  # from a line to the middle of a small text that runs along it
# Costs, beside those of the cells under a label: of a later spot, a leader, each mm of it, and its crossing a text.
RANK_COST, LEADER_COST, LENGTH_COST, CROSSING_COST = 1.5, 40, 4, 80
_AROUND = [direction(angle) for angle in (60, 120, -60, -120, 20, 160, -20, -160, 90, -90)]


@dataclass
class _Label:
    layer: Layer
    text: str
    height: float
    spots: Sequence[Array]  # for its middle, best first
    angle: float
    targets: Array  # where its leaders end, if it takes none of the spots
    dimension: tuple[Array, Array, Array, float, int, list[Array]] | None = None


class Canvas:
    def __init__(self) -> None:
        self.shapes: list[Shape] = []
        self.parts: list[tuple[Canvas, float, float]] = []
        self.taken = Taken()
        self._labels: list[_Label] = []
        self._indexed = 0
        self._box = np.array([[np.inf] * 2, [-np.inf] * 2])
        self._boxed = 0

    def line(self, layer: Layer, points: Array | Sequence, closed: bool = False, thin: bool = False) -> None:
        self.shapes.append(Line(layer, np.asarray(points, dtype=float), closed, thin))

    def frame(self, layer: Layer, x0: float, y0: float, x1: float, y1: float) -> None:
        self.line(layer, rectangle(x0, y0, x1, y1), closed=True)

    def circle(self, layer: Layer, centre: Array | Point, radius: float, filled: bool = False) -> None:
        self.shapes.append(Circle(layer, float(centre[0]), float(centre[1]), radius, filled))

    def text(self, layer: Layer, text: str, x: float, y: float, height: float = SMALL, align: float = 0) -> None:
        """Just there. `align` is the share of its width that lies left of `x`."""
        if text.strip():
            self.shapes.append(Text(layer, text, x - align * width_of(text, height), y, height, 0.0, align))

    def paragraph(self, layer: Layer, text: str, x: float, top: float, width: float, height: float = NORMAL) -> float:
        """Gives the y under it."""
        for line in wrapped(text, width, height):
            self.text(layer, line, x, top - 1.3 * height, height)
            top -= LEADING * height
        return top

    def label(
        self,
        layer: Layer,
        text: str,
        targets: Array,
        spots: Sequence[Array] = (),
        angle: float = 0.0,
        height: float = SMALL,
    ) -> None:
        self._labels.append(_Label(layer, text, height, spots, angle, np.reshape(targets, (-1, 2))))

    def dimension(self, first: Array, second: Array, through: Array, angle: float, scale: int, text: str) -> None:
        along = np.array(direction(angle))
        across = np.array([-along[1], along[0]])
        a, b = (through + along * ((point - through) @ along) for point in (first, second))
        lines = [np.array([a, b])]
        for point, end in ((first, a), (second, b)):
            gap = float((end - point) @ across)
            out = across * math.copysign(1, gap)
            lines += [np.array([end - out * min(max(abs(gap) - 1, 0.8), 6), end + out * 0.8])]
            lines += [end + np.outer([-0.5, 0.5], along + across)]
        middle, aside = (a + b) / 2, (math.dist(a, b) + width_of(text)) / 2 + 1.2
        shifts = [(0.0, 1.0), (0, -1), (aside, 1), (-aside, 1), (aside, -1), (-aside, -1), (0, 2.4), (0, -2.4)]
        if (play := aside - width_of(text) - 2) > 3:
            shifts = [(u * min(play, 12), v) for v in (1, -1) for u in (0, 0.4, -0.4, 1, -1)]
        spots = [middle + along * u + across * v * BESIDE for u, v in shifts]
        drawn = first, second, through, angle, scale, lines
        self._labels.append(_Label(Layer.DIMENSION, text, SMALL, spots, angle, middle[None], drawn))

    def avoid(self, box: Array) -> None:
        """Labels keep out of this, where they can."""
        (x, y), (w, h) = box.mean(axis=0), box[1] - box[0]
        self.taken.add((x, y, w, h, 0), LINE)

    def put(self, other: "Canvas", left: float, top: float) -> Array:
        """Gives the box that it takes here."""
        box = other.box
        shift = np.array([left - box[0, 0], top - box[1, 1]])
        self.parts.append((other, float(shift[0]), float(shift[1])))
        self._box = np.array([np.minimum(self._box[0], box[0] + shift), np.maximum(self._box[1], box[1] + shift)])
        return box + shift

    def settle(self) -> None:
        if not self._labels:
            return
        self._index([line for own in self._labels if own.dimension for line in own.dimension[-1]])
        for label in sorted(self._labels, key=lambda own: own.dimension is None):
            self._place(label)
        self._labels, self._indexed = [], len(self.shapes)

    def floor(self, xs: Array) -> Array:
        self.settle()
        self._index([])
        return self.taken.floor(xs)

    def finished(self) -> Self:
        """Lets go of the index, which is large."""
        self.settle()
        self.taken, self._indexed = Taken(), 0
        return self

    @property
    def box(self) -> Array:
        self.settle()
        if points := [own for shape in self.shapes[self._boxed :] for own in _points_of(shape)]:
            new = bounds(np.vstack(points))
            self._box = np.array([np.minimum(self._box[0], new[0]), np.maximum(self._box[1], new[1])])
        self._boxed = len(self.shapes)
        return self._box if np.isfinite(self._box).all() else np.zeros((2, 2))

    @property
    def size(self) -> Array:
        return self.box[1] - self.box[0]

    def flattened(self, x: float = 0.0, y: float = 0.0) -> Iterator[tuple[Shape, float, float]]:
        """Each shape, with the shift that brings it here."""
        self.settle()
        yield from ((shape, x, y) for shape in self.shapes)
        for part, dx, dy in self.parts:
            yield from part.flattened(x + dx, y + dy)

    def _index(self, lines: list[Array]) -> None:
        faint: list[Array] = []
        for shape in self.shapes[self._indexed :]:
            if isinstance(shape, Line):
                (faint if shape.layer in (Layer.BEYOND, Layer.GRID, Layer.OPENING) else lines).append(
                    np.vstack([shape.points, shape.points[:1]]) if shape.closed else shape.points
                )
            elif isinstance(shape, Circle):
                self.taken.add((shape.x, shape.y, 2 * shape.radius, 2 * shape.radius, 0), LINE)
            elif isinstance(shape, Text):
                x, y = shape.corners.mean(axis=0)
                self.taken.add((x, y, *_size(shape.text, shape.height), shape.angle))
        for own, cost in ((lines, LINE), (faint, FAINT)):
            if own:
                self.taken.add_lines(
                    np.stack([np.vstack([p[:-1] for p in own]), np.vstack([p[1:] for p in own])], 1), cost
                )
        self._indexed = len(self.shapes)

    def _place(self, label: _Label) -> None:
        (x, y, _, _, angle), knee = box_and_knee = self._best(label)
        self.taken.add(box_and_knee[0])
        (c, s), drop = direction(angle), 0.45 * label.height
        half = width_of(label.text, label.height) / 2
        text = Text(label.layer, label.text, x - c * half + s * drop, y - s * half - c * drop, label.height, angle, 0.5)
        leaders = [] if knee is None else [np.array([knee, target]) for target in label.targets]
        if leaders:
            self.taken.add_lines(np.array(leaders))
        if label.dimension:
            *measured, lines = label.dimension
            self.shapes.append(Dimension(*measured, [*lines, *leaders], text))  # type: ignore[call-arg, arg-type]
        else:
            self.shapes += [text, *(Line(label.layer, leader, thin=True) for leader in leaders)]

    def _best(self, label: _Label) -> tuple[Box, Array | None]:
        """The label's box, and the point of it from which its leaders go."""
        w, h = _size(label.text, label.height)
        least, best, knee = float(TEXT), (0.0, 0.0, w, h, 0.0), None
        for rank, spot in enumerate(label.spots):
            if rank * RANK_COST >= least:
                return best, None
            box = float(spot[0]), float(spot[1]), w, h, label.angle
            if (cost := self.taken.cost(box) + rank * RANK_COST) < least:
                least, best = cost, box
        x, y = label.targets.mean(axis=0).tolist()
        for ring in count():
            reach = 2.5 + ring * (1.5 + ring / 4)
            price = reach * LENGTH_COST + LEADER_COST * bool(len(label.spots))
            if price >= least:
                break
            for c, s in _AROUND:
                side = 0 if abs(c) < 0.01 else math.copysign(1, c)
                box = x + c * reach + side * w / 2, y + s * reach + (0 if side else s * h / 2), w, h, 0.0
                if (cost := self.taken.cost(box) + price) < least:
                    start = np.array([x + c * reach, y + s * reach])
                    cost += CROSSING_COST * any(self.taken.crosses_text(start, own) for own in label.targets)
                    if cost < least:
                        least, best, knee = cost, box, start
        return best, knee


def _size(text: str, height: float) -> Point:
    return width_of(text, height) + 0.6, 1.4 * height


def _points_of(shape: Shape) -> list[Array]:
    if isinstance(shape, Line):
        return [shape.points]
    if isinstance(shape, Fill):
        return shape.rings
    if isinstance(shape, Circle):
        return [np.array([shape.x, shape.y]) + np.array([[-1], [1]]) * shape.radius]
    return [shape.corners] if isinstance(shape, Text) else [*shape.lines, shape.text.corners]
