"""What a footing's bars give on a cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from design.codes import ConcreteCode
from design.codes.cases import Bond
from design.concrete.cuts import Development, Runs
from design.concrete.footing.block import Block
from design.concrete.footing.demand import Span
from design.model.bars import BarSet
from design.model.units import Array

WIDEST_SPACING = 0.3


@dataclass
class Given:
    """At each cut."""

    anchored: Array
    drawn: Array
    level: float  # of the bars, over the base
    spacing: float = 0.0  # the widest
    clear: float = np.inf  # the least
    bar: float = 0.0  # the thickest
    reach: Span = (-np.inf, np.inf)  # of the outermost bars at the first cut, across them


class Steel(Protocol):
    def on(self, way: Array, sign: int, at: Array, band: Span, spread: bool = True) -> Given:
        """The bottom (−1) or top bars along `way`. With `spread`, each counts by the share of its width in the band."""


class DrawnSteel:
    def __init__(self, code: ConcreteCode, block: Block, bars: Sequence[BarSet]) -> None:
        self.code, self.block, self.bars, self._runs = code, block, bars, dict[bytes, Runs]()

    def on(self, way: Array, sign: int, at: Array, band: Span, spread: bool = True) -> Given:
        code, block, material = self.code, self.block, self.block.material
        if (key := way.round(6).tobytes()) not in self._runs:
            self._runs[key] = Runs(self.bars, block.origin, block.frame(way), code, any_leg=True)
            self._runs[key].find_laps(apart=False)
        runs = self._runs[key]
        y, z = runs.points[:, 0, 1], runs.levels(block.edge / 2)
        own = (z > max(block.edge / 2, block.sunk_piles + material.cover + 0.08 * bool(block.piles))) == (sign > 0)
        if not own.any():
            return Given(np.zeros(len(at)), np.zeros(len(at)), block.edge / 2, np.inf)
        present, clear, weights, spacing = runs.present(at) & own[:, None], np.full(len(runs), np.inf), [], 0.0
        patterns, pattern = np.unique(present, axis=1, return_inverse=True)
        for row in (np.flatnonzero(bars)[np.argsort(y[bars])] for bars in patterns.T):
            weights.append(np.zeros(len(runs)))
            if len(row):
                gaps = np.diff(y[row])
                between = np.array([np.inf, *(gaps - (runs.diameter[row[1:]] + runs.diameter[row[:-1]]) / 2), np.inf])
                clear[row] = np.minimum(clear[row], np.minimum(between[1:], between[:-1]))
                low = y[row] - np.minimum([material.cover, *gaps / 2], WIDEST_SPACING)
                high = y[row] + np.minimum([*gaps / 2, material.cover], WIDEST_SPACING)
                share = np.clip((np.minimum(high, band[1]) - np.maximum(low, band[0])) / (high - low + 1e-9), 0, 1)
                weights[-1][row] = share if spread else (y[row] >= band[0]) & (y[row] <= band[1])
                spacing = max(spacing, gaps.max(initial=0))
        areas = np.array(weights)[pattern.ravel()].T * runs.area[:, None]
        crowded = code.is_crowded(runs.diameter, clear, material.cover, False)
        bond = Bond(runs.diameter, material.fc, material.fy, code.is_top_bar(z, block.h), crowded, material.cover)
        shares, counted = runs.shares(at, Development.in_tension(code, bond)), areas.max(axis=1)
        level = np.average(z, weights=counted if counted.any() else own)
        least, thickest = float(clear[own].min()), float(runs.diameter[own].max())
        reach = float(y[present[:, 0]].min(initial=np.inf)), float(y[present[:, 0]].max(initial=-np.inf))
        return Given((areas * shares).sum(axis=0), areas.sum(axis=0), float(level), spacing, least, thickest, reach)
