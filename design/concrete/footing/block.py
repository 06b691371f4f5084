"""A footing's shape, and what stands on it or holds it. Everything is in its own plan, with z from its base."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from design.foundations.contact import Base
from design.foundations.footprints import Post, spine_of
from design.model.materials import Material
from design.model.solids import Prism
from design.model.units import Array


@dataclass
class Block:
    id: str
    material: Material
    origin: Array
    axes: Array
    base: Base
    tiers: list[tuple[float, shapely.Geometry]]  # rising heights, each with the plan that is at least so high
    posts: list[Post]
    piles: list[Post] = field(default_factory=list)
    sunk_piles: float = 0.0  # how far their heads stand inside it
    fcv: float | None = None  # the concrete's shear strength, where the code lets it be given
    straps: list[Array] = field(default_factory=list)  # of each beam that stops at its side: where, and the way in

    @property
    def h(self) -> float:
        return self.tiers[-1][0]

    @property
    def edge(self) -> float:
        return self.tiers[0][0]

    @cached_property
    def along(self) -> int | None:
        """The axis on which its posts stand in one line."""
        return spine_of(self.posts, self.base.outline)

    @property
    def prisms(self) -> list[Prism]:
        return [Prism(self.origin, self.axes, plan, 0.0, height) for height, plan in self.tiers]

    def thickened(self, by: float) -> "Block":
        return replace(self, origin=self.origin - by * self.axes[2], tiers=[(z + by, plan) for z, plan in self.tiers])

    def world(self, flat: Array, z: float = 0.0) -> Array:
        return self.origin + flat @ self.axes[:2] + z * self.axes[2]

    def point(self, axis: int, at: float, across: float) -> Array:
        return self.world(np.array([at, across])[:: -1 if axis else 1])

    def heights(self, points: Array) -> Array:
        inside = [shapely.dwithin(plan, shapely.points(points), 0.003) for _, plan in self.tiers]
        return (np.array(inside).T * [z for z, _ in self.tiers]).max(axis=1)

    def widths(self, axis: int, at: Array, band: tuple[float, float]) -> Array:
        """(tiers, cuts): of each tier, within a band, on cuts across the axis."""
        ends = np.stack([np.column_stack([at, np.full(len(at), side)]) for side in band], axis=1)
        lines = shapely.linestrings(ends[..., :: -1 if axis else 1])
        return np.array([shapely.length(shapely.intersection(lines, plan)) for _, plan in self.tiers])

    def frame(self, way: Array) -> Array:
        """Along some bars, across them and up, in global axes. Across is +x or +y for bars along the other."""
        return np.vstack([np.array([way, across(way)]) @ self.axes[:2], self.axes[2]])


def across(way: Array) -> Array:
    return np.array([-way[1], way[0]]) * (-1 if abs(way[1]) > abs(way[0]) else 1)
