"""Corners that a moment opens. Where the concrete cannot hold their diagonal, ties hold all of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from design.concrete.obstacles import Obstacles, either_way
from design.concrete.wall.demands import Demands
from design.concrete.wall.findings import Finding, worst_strips
from design.concrete.wall.panel import VERTICAL
from design.model.bars import BarSet, bar_area
from design.model.checks import Check, Sheet, missing, strength
from design.model.units import Array, mm

NAME = "opening corner"
BEYOND = 0.45  # from a face: what reaches this far is a wall or a floor that goes on
WIDEST, EASY, CLOSEST = 0.25, 0.125, 0.075  # spacings of the ties
RETREATS = (0.0, 0.012, 0.024, 0.036)  # of a hook, from the cover
PLAY = 0.04


class Knees:
    """The strips at a face where the wall turns into a cross wall or a floor, and neither goes on."""

    def __init__(self, demands: Demands, direction: int, d: Array) -> None:
        """`d` is for each face and strip."""
        panel, self.strips, forces = demands.panel, demands.strips[direction], demands.ultimate[direction]
        self.panel, self.code, count = panel, panel.job.code, len(self.strips.at)
        concrete, (along, self.across, _), normal = panel.job.concrete, panel.axes(direction), panel.frame.axes[2]
        holders = panel.slabs if direction == VERTICAL else panel.sides.difference(panel.columns)
        self.inner, self.depth, self.into = np.zeros((2, count), dtype=bool), np.ones(count), np.zeros((count, 3))
        for sense in (-1, 1):
            ahead = self.strips.centres + sense * 0.03 * np.eye(2)[direction]
            rows = np.flatnonzero(shapely.contains_xy(holders, *ahead.T))
            points, out = panel.frame.world(ahead[rows]), (panel.thickness / 2 + BEYOND) * normal
            solid = concrete.contains(np.array([points - out, points + out]))
            rows, points, solid = (v[..., solid.sum(axis=0) == 1] for v in (rows, points.T, solid))
            depth = concrete.reach(points.T, sense * along, 2 * BEYOND) + 0.03 - 0.005
            knee = depth < 2 * BEYOND
            self.inner[:, rows[knee]], self.depth[rows[knee]] = solid[:, knee], depth[knee]
            self.into[rows[knee]] = sense * along
        arm = 0.9 * d[:, None]
        self.pull = np.maximum(forces.M - forces.N * (arm - d[:, None] + panel.thickness / 2), 0) / arm
        self.limit = self.code.wall_diagonal_tension(panel.material.fc)
        self.cracked = self.pull > self.limit * self.depth
        # The ties balance the pull of the wall's bars and that of the floor's, which goes by their depths.
        self.slant = np.hypot(1, panel.thickness / self.depth)
        self.stress = self.code.leg_stress(panel.material.fy)

    def findings(self, bars: Sequence[BarSet]) -> Iterator[Finding]:
        if not self.inner.any():
            return
        ties, clause = self._tied(bars), self.code.clause("wall corner")
        alone = (ties == 0) | (~self.cracked & (ties * self.stress / self.slant < self.limit * self.depth))
        capacity = np.where(alone, self.limit * self.depth, ties * self.stress / self.slant)

        def check(index: tuple[int, ...]) -> Check:
            strip, name, sheet = index[2], self.panel.job.combined.names[index[1]], Sheet()
            if alone[index] and self.pull[index] > capacity[index]:
                return missing(NAME, clause, "the corner would crack on its diagonal, and no bars are drawn across it")
            T = sheet.step("T", "the pull of the inner bars", self.pull[index], "N/m")
            sheet.step("h_j", "the joint's depth", self.depth[strip], "m")
            if alone[index]:
                return strength(NAME, clause, T / self.depth[strip], self.limit, "Pa", None, name, sheet.steps)
            sheet.step("As", "of the ties along the diagonal", ties[strip], "m2/m")
            sheet.step("T_s", "what the ties hold", ties[strip] * self.stress / self.slant[strip], "N/m")
            return strength(NAME, clause, T, capacity[index], "N/m", None, name, sheet.steps)

        for found in worst_strips(self.strips, self.pull / capacity, self.inner[:, None], check):
            yield Finding(*found, of_strength=False)

    def ties(self, bars: Sequence[BarSet], obstacles: Obstacles) -> list[BarSet]:
        """For each length of corner that needs more of them than it has among the `bars`."""
        needed = ((self.pull * self.cracked).max(axis=1) * self.inner).max(axis=0)
        needed, strips, found = needed * self.slant / self.stress, self.strips, []
        needed = np.maximum(needed - self._tied(bars), 0)
        for at, low, _ in np.unique(np.column_stack([strips.at, strips.chord])[needed > 0], axis=0):
            own = np.flatnonzero((strips.at == at) & (strips.chord[:, 0] == low) & (needed > 0))
            area, first = 1.15 * needed[own].max(), int(own[needed[own].argmax()])
            sizes = [size for size in self.code.diameters if size <= 12 * mm + 1e-9 and self._tie(first, size)]
            if bar := next((size for size in sizes if bar_area(size) / area >= EASY), max(sizes, default=0.0)):
                start, end = strips.span[own].min(), strips.span[own].max()
                count = int(np.ceil((end - start) / np.clip(bar_area(bar) / area, CLOSEST, WIDEST)))
                places = start + (end - start) * (np.arange(count) + 0.5) / count - strips.span[first].mean()
                found.append(self._placed(first, bar, np.outer(places, self.across), obstacles))
        return found

    def _placed(self, strip: int, bar: float, offsets: Array, obstacles: Obstacles) -> BarSet:
        shifts = either_way(self.across, 0.005, PLAY)
        ties = (self._tie(strip, bar, retreats) for retreats in product(RETREATS, repeat=2))
        options = [replace(tie, offsets=offsets) for tie in ties if tie]
        best = min(options, key=lambda tie: obstacles.hits(tie, shifts).min(axis=0).sum())
        obstacles.dodge([best], shifts)
        return best

    def _diagonal(self, strip: int) -> tuple[Array, Array, Array]:
        """The inner corner, and the sides of the joint that lead from it to the outer one."""
        inward = self.panel.frame.axes[2] * (1 if self.inner[1, strip] else -1)
        corner = self.panel.frame.world(self.strips.centres[strip]) + inward * self.panel.thickness / 2
        return corner + 0.005 * self.into[strip], -inward * self.panel.thickness, self.into[strip] * self.depth[strip]

    def _tie(self, strip: int, bar: float, retreats: tuple[float, ...] = (0.0, 0.0)) -> BarSet | None:
        """With a hook of 180° in the inner corner and one in the outer. None if the joint is too small for them."""
        corner, *sides = self._diagonal(strip)
        radius, tail = self.code.bend_radius(bar, stirrup=True), self.code.hook_tail(bar, 180)
        inset = (self.panel.material.cover + bar / 2 + radius) * sum(side / np.linalg.norm(side) for side in sides)
        first, last = corner + inset, corner + sum(sides) - inset
        length = float(np.linalg.norm(last - first))
        if (last - first) @ sum(sides) <= 0 or length - sum(retreats) < 2 * tail + bar:
            return None
        way, start, end = (last - first) / length, retreats[0], length - retreats[1]
        along = np.array([start + tail, start - radius, start - radius, end + radius, end + radius, end - tail])
        corners = first + np.outer(along, way) + np.outer([1, 1, -1, -1, 1, 1], radius * np.cross(self.across, way))
        host = self.panel.walls[self.strips.owner[strip]].id
        return BarSet(host, "tie", "corner ties", "cross-tie", bar, corners, radius)

    def _tied(self, bars: Sequence[BarSet]) -> Array:
        """Per width of each strip: the legs along its diagonal that are hooked at both ends."""
        found = np.zeros(len(self.strips.at))
        hooked = [own for own in bars if own.use != "main" and len(own.corners) == 6]
        for strip, own in product(np.flatnonzero(self.inner.any(axis=0)).tolist(), hooked):
            corner, *sides = self._diagonal(strip)
            diagonal, (start, end), width = sum(sides), own.corners[2:4], np.ptp(self.strips.span[strip])
            off = (start + end) / 2 + own.offsets - corner - diagonal / 2
            aside = off @ self.across
            within = (np.abs(aside) <= width / 2) & (np.linalg.norm(off - np.outer(aside, self.across), axis=1) < 0.06)
            if abs((end - start) @ diagonal) > 0.95 * np.linalg.norm(end - start) * np.linalg.norm(diagonal):
                found[strip] += within.sum() * bar_area(own.diameter) / width
        return found
