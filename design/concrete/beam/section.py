"""What a cut through a beam's real bars finds at each station."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from design.codes.cases import Bond
from design.concrete.beam.demand import BeamDemand
from design.concrete.cuts import Development, Hoops, Runs, clear_spacing
from design.concrete.job import Job
from design.model.bars import BarSet
from design.model.units import Array, mm

CLOSED = ("stirrup", "hoop", "ring")


@dataclass
class Layer:
    """The bars on one side of the section, at each station."""

    anchored: Array
    drawn: Array
    d: Array  # from the opposite face


class Cuts:
    """Arrays are (bars, stations) or by station. Only the bars in the web count."""

    def __init__(self, job: Job, demand: BeamDemand, bars: Sequence[BarSet]) -> None:
        self.demand, beam, code = demand, demand.beam, job.code
        section, material, at = beam.section, beam.material, demand.at
        bars, origin, axes = demand.view.of(bars) if demand.view else (bars, beam.origin, beam.axes)
        self.runs = runs = Runs(bars, origin, axes, code)
        runs.find_laps(apart=False)
        self.places, self.half = runs.places(at), np.array([section.b, section.h]) / 2
        self.present = runs.present(at) & (np.abs(self.places) < self.half).all(axis=2)
        # Bars near the middle of the sides add nothing to the strength in bending.
        self.chord = self.half[1] - np.abs(self.places[..., 1]) < min(0.42 * section.h, material.cover + 0.2)
        self.cover = (self.half - np.abs(self.places)).min(axis=2) - runs.diameter[:, None] / 2
        self.clear = np.full(self.present.shape, np.inf)
        here = self.present.any(axis=1)
        self.clear[here] = clear_spacing(self.places[here], runs.diameter[here], self.present[here])

        bar = runs.diameter
        crowded = (code.is_crowded(bar[:, None], self.clear, self.cover, True) & self.present).any(axis=1)
        bond = Bond(
            bar, material.fc, material.fy, code.is_top_bar(runs.points[:, 0, 2] + self.half[1], section.h), crowded
        )
        lengths = Development.in_tension(code, bond, code.extension(bar, section.h - material.cover))
        self.anchored = runs.area[:, None] * runs.shares(at, lengths) * self.present
        self.layers = {sign: self.layer(1, sign) for sign in (-1, 1)}
        self.side_area = (runs.area[:, None] * self.present * ~self.chord).sum(axis=0)

        own = [
            replace(s, corners=(s.corners - origin) @ axes.T, offsets=s.offsets @ axes.T)
            for s in bars
            if s.use != "main"
        ]
        self.across = [s for s in own if np.ptp(s.corners[:, 0]) <= 4 * s.diameter]
        self.level = [s for s in own if np.ptp(s.corners[:, 2]) <= 4 * s.diameter < np.ptp(s.corners[:, 0])]
        self.in_web = [s for s in self.across if (np.abs(extent(s)) < self.half).all()]
        closed = [s for s in self.in_web if s.shape in CLOSED]
        widest = max((np.ptp(extent(s)[:, 0]) for s in closed), default=0.0)
        self.outer = [s for s in closed if np.ptp(extent(s)[:, 0]) > 0.9 * widest]

    def stirrups(self, sets: list[BarSet], in_shear: bool = True) -> tuple[Array, Array]:
        """The spacing, and the area of legs per length along y and z."""
        at = np.clip(self.demand.at, 0, self.demand.beam.length)  # beyond its ends lies a joint
        return Hoops(sets, np.zeros(3), np.eye(3), in_shear).around(at, self.demand.breaks)

    def hoop(self) -> tuple[float, float, float]:
        """Width, height and diameter of the smallest outer stirrup, or of one that would fit where there is none."""
        if not self.outer:
            width, height = 2 * (self.half - self.demand.beam.material.cover) - 6 * mm
            return width, height, 6 * mm
        width, height = np.min([np.ptp(extent(own), axis=0) for own in self.outer], axis=0)
        return width, height, min(own.diameter for own in self.outer)

    def leg_gap(self) -> float:
        """The widest distance between upright legs."""
        pairs = [(own.corners[1:-2] + own.offsets[0], own.corners[2:-1] + own.offsets[0]) for own in self.in_web]
        legs = np.unique([y for a, b in pairs for y in a[np.abs(a[:, 1] - b[:, 1]) < 2e-3, 1].round(4)])
        return float(np.diff(legs).max()) if len(legs) > 1 else 2 * self.half[0] - 2 * self.demand.beam.material.cover

    def layer(self, axis: int, sign: int) -> Layer:
        size, lever = 2 * self.half[axis], sign * self.places[..., axis]
        # Bars that have all drawn in to one half of the width still have a lever arm from the far face.
        middle = np.minimum(np.where(self.present & self.chord, lever, -size).max(axis=0, initial=-size) - 2e-3, 0)
        side = (lever > 1e-3) * self.chord if axis else (np.sign((lever - middle).round(3)) + 1) / 2 * self.chord
        drawn = self.runs.area[:, None] * self.present * side
        weights = self.anchored * side + 1e-6 * drawn
        total = weights.sum(axis=0)
        arm = np.divide((weights * lever).sum(axis=0), total, out=np.full(len(total), 0.3 * size), where=total > 0)
        return Layer(
            (self.anchored * side).sum(axis=0),
            drawn.sum(axis=0),
            size / 2 + np.maximum(arm, -0.45 * size if axis == 0 else 1e-3),
        )

    def outer_row(self, sign: int) -> tuple[Array, Array, Array]:
        """The widest spacing of the bars nearest to a face, their cover, and the thickest of them."""
        height = np.where(self.present, sign * self.places[..., 1], -2 * self.half[1])
        outermost = height.max(axis=0, initial=0)
        inside = height > outermost - 0.035
        gaps = np.nan_to_num(np.diff(np.sort(np.where(inside, self.places[..., 0], np.nan), axis=0), axis=0))
        gaps, bar = gaps.max(axis=0, initial=0), (self.runs.diameter[:, None] * inside).max(axis=0, initial=6 * mm)
        return np.where(gaps > 0, gaps, 2 * self.half[0]), self.half[1] - outermost - bar / 2, bar

    def sides(self) -> tuple[Array, Array]:
        """Up the two sides, the widest spacing of bars, and their least area per height."""
        y, z = self.places[..., 0], self.places[..., 1]
        widest = area = np.zeros(y.shape[1])
        for sign in (-1, 1):
            outermost = np.where(self.present, sign * y, -np.inf).max(axis=0, initial=-np.inf)
            inside = self.present & (sign * y > outermost - 0.075)
            levels = np.where(inside, z, np.nan)
            gaps, areas = (
                np.nan_to_num(np.diff(np.sort(levels, axis=0), axis=0)),
                self.runs.area[levels.argsort(axis=0)],
            )
            served = (np.maximum(areas[1:], areas[:-1]) / np.maximum(gaps, 1e-9)).min(axis=0, initial=np.inf)
            gaps = gaps.max(axis=0, initial=0)
            widest, area = (
                np.maximum(widest, np.where(gaps > 0, gaps, 2 * self.half[1])),
                area + np.where(gaps > 0, served, 0),
            )
        return widest, area


def extent(stirrup: BarSet) -> Array:
    """[[y0, z0], [y1, z1]] of the centre line of the first of a set."""
    corners = stirrup.corners
    # The sharp corners of a hoop's hooks lie outside it.
    points = corners[2:5] if stirrup.shape == "stirrup" else np.vstack(stirrup.path)
    return np.array([points.min(axis=0), points.max(axis=0)])[:, 1:] + stirrup.offsets[0, 1:]
