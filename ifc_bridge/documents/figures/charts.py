"""Axes with round ticks, and bar charts."""

import math
from collections.abc import Sequence

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.figures.canvas import Canvas, width_of
from ifc_bridge.documents.language import Language

SERIES = ("#2a5d96", "#e08a2c", "#4c9a6a", "#8e5ea2", "#7f7f7f", "#b5485d")


def ticks(low: float, high: float, most: int = 6) -> Array:
    """Round values that take in the range."""
    if high - low < 1e-6 * max(abs(low), abs(high), 1.0):
        low, high = min(low, 0.0), max(high, 0.0, low + 1e-3)
    rough = (high - low) / (most - 1)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(own * power for own in (1, 2, 2.5, 5, 10) if own * power >= rough * (1 - 1e-9))
    return np.arange(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1) * step


class Chart(Canvas):
    """Its axes take in `points`. With `downward`, y grows down the page."""

    def __init__(
        self, size: tuple[float, float], points: Array, labels: tuple[str, str], say: Language, downward: bool = False
    ) -> None:
        super().__init__(*size)
        xs, ys = (ticks(points[:, k].min(), points[:, k].max(), min(7, 3 + int(size[k] / 14))) for k in (0, 1))
        self.left = 7 + max(width_of(say.number(y)) for y in ys)
        self.right, self.top, self.bottom = self.width - 4, 5.0, self.height - 10
        self._from = np.array([xs[0], ys[-1 if downward else 0]])
        self._scale = np.array([self.right - self.left, self.top - self.bottom])
        self._scale /= [xs[-1], ys[0 if downward else -1]] - self._from
        for x in xs:
            at = self.at([x, 0])[0]
            self.lines([[(at, self.top), (at, self.bottom)]], "#dddddd" if x else "#555555", 0.15)
            self.text(at, self.bottom + 2.6, say.number(x))
        for y in ys:
            at = self.at([0, y])[1]
            self.lines([[(self.left, at), (self.right, at)]], "#dddddd" if y else "#555555", 0.15)
            self.text(self.left - 1.2, at, say.number(y), "end")
        self.text((self.left + self.right) / 2, self.bottom + 6.6, labels[0])
        self.text(2.6, (self.top + self.bottom) / 2, labels[1], upright=True)

    def at(self, points: Array | Sequence) -> Array:
        return (np.asarray(points, dtype=float) - self._from) * self._scale + [self.left, self.bottom]


def bar_chart(width: float, title: str, values: Sequence[tuple[str, float, str]]) -> str:
    """Each bar has a name, a length from zero, and its text."""
    canvas, longest = Canvas(width, 9 + 7 * len(values)), max(max(value for _, value, _ in values), 1e-9)
    left = 3 + max(width_of(name) for name, _, _ in values)
    room = width - left - 4 - max(width_of(text) for _, _, text in values)
    canvas.text(width / 2, 3, title)
    for index, (name, value, text) in enumerate(values):
        y, length = 9.5 + 7 * index, room * max(value, 0) / longest
        canvas.box(left, y - 2.5, length, 5, SERIES[index % len(SERIES)])
        canvas.text(left - 1.2, y, name, "end")
        canvas.text(left + length + 1.2, y, text, "start")
    return canvas.svg()
