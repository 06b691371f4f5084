"""An index of the paper that is taken: by texts, which nothing may cover, and by lines, which texts avoid."""

import math
from functools import lru_cache

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.shapes import direction

CELL = 0.4  # mm
FAINT, LINE, TEXT = 1, 4, 1 << 20  # what each cell under a label costs
GROWTH = 100  # cells
Box = tuple[float, float, float, float, float]  # the centre's x and y, width, height and angle


class Taken:
    def __init__(self) -> None:
        self.cells, self.first = np.zeros((1, 1), dtype=np.int32), (0, 0)

    def add_lines(self, segments: Array, cost: int = LINE) -> None:
        """`segments` is (n, 2, 2)."""
        steps = np.ceil(np.abs(segments[:, 1] - segments[:, 0]).max(axis=1) / CELL).astype(int) + 1
        own = np.repeat(np.arange(len(steps)), steps)
        share = (np.arange(len(own)) - (np.cumsum(steps) - steps)[own]) / np.maximum(steps - 1, 1)[own]
        where = self._cells_at(segments[own, 0] + share[:, None] * (segments[own, 1] - segments[own, 0]))
        self.cells[where] |= cost

    def add(self, box: Box, cost: int = TEXT) -> None:
        where = self._cells_of(box)
        self.cells[where] |= cost

    def cost(self, box: Box) -> int:
        where = self._cells_of(box)
        return int(self.cells[where].sum(dtype=np.int64))

    def crosses_text(self, start: Array, end: Array) -> bool:
        share = np.linspace(0, 1, int(math.dist(start, end)) + 3)[1:-1, None]
        where = self._cells_at(start + share * (end - start))
        return bool((self.cells[where] >= TEXT).any())

    def floor(self, xs: Array) -> Array:
        """The lowest y that is taken at each x, and infinity where none is."""
        columns = self._cells_at(np.column_stack([xs, np.zeros(len(xs))]))[0]
        used = self.cells[columns] > 0
        return np.where(used.any(axis=1), (used.argmax(axis=1) + self.first[1]) * CELL, np.inf)

    def _cells_of(self, box: Box) -> tuple[slice, slice] | tuple[Array, Array]:
        x, y, w, h, angle = box
        if angle not in (0, 90):
            return self._cells_at(_samples(round(w, 2), round(h, 2), angle) + np.array([x, y]))
        w, h = (h, w) if angle else (w, h)
        i0, i1 = math.floor((x - w / 2) / CELL), math.floor((x + w / 2) / CELL)
        j0, j1 = math.floor((y - h / 2) / CELL), math.floor((y + h / 2) / CELL)
        i, j = self._cover(i0, j0, i1, j1)
        return slice(i0 - i, i1 - i + 1), slice(j0 - j, j1 - j + 1)

    def _cells_at(self, points: Array) -> tuple[Array, Array]:
        found = np.floor(points / CELL).astype(int)
        i, j = self._cover(*found.min(axis=0).tolist(), *found.max(axis=0).tolist())
        return found[:, 0] - i, found[:, 1] - j

    def _cover(self, i0: int, j0: int, i1: int, j1: int) -> tuple[int, int]:
        """Grows the index to hold these cells, and gives the number of its first."""
        (i, j), (wide, high) = self.first, self.cells.shape
        if i0 < i or j0 < j or i1 >= i + wide or j1 >= j + high:
            lacks = i - i0, i1 + 1 - i - wide, j - j0, j1 + 1 - j - high
            left, right, below, above = (lack + GROWTH if lack > 0 else 0 for lack in lacks)
            grown = np.zeros((left + wide + right, below + high + above), dtype=np.int32)
            grown[left : left + wide, below : below + high] = self.cells
            self.cells, self.first = grown, (i - left, j - below)
        return self.first


@lru_cache(256)
def _samples(w: float, h: float, angle: float) -> Array:
    u, v = (np.linspace(-size / 2 - 0.1, size / 2 + 0.1, int(size / CELL * 1.5) + 2) for size in (w, h))
    c, s = direction(angle)
    return np.column_stack([np.repeat(u, len(v)), np.tile(v, len(u))]) @ np.array([[c, s], [-s, c]])
