"""Gaps and overlaps of round bars and tubes, many pairs at once. A space frame has too many for booleans on meshes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from design.model.structure import Member
from design.model.units import Array

ROUNDS = 40
SIDES = 16
BATCH = 4000


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("...k,...k->...", a, b)[..., None]


def _length(vectors: Array) -> Array:
    return np.maximum(np.sqrt(_dot(vectors, vectors)), 1e-12)


@dataclass
class Cylinders:
    """Each field has a row for each."""

    start: Array
    axes: Array
    length: Array
    outer: Array  # radii
    inner: Array

    @classmethod
    def of(cls, members: Sequence[Member]) -> "Cylinders":
        sizes = np.array([(m.length, m.section.h / 2, (*m.section.walls, m.section.h / 2)[0]) for m in members])
        length, outer, wall = sizes.T[..., None]
        origins, axes = np.array([m.origin for m in members]), np.array([m.axes for m in members])
        return cls(origins, axes, length, outer, outer - wall)

    def grown(self, by: float) -> "Cylinders":
        start, inner = self.start - by * self.axes[:, 0], np.maximum(self.inner - by, 0)
        return replace(self, start=start, length=self.length + 2 * by, outer=self.outer + by, inner=inner)

    def nearest(self, points: Array, hollow: bool = False) -> Array:
        x = self.axes[:, 0]
        along = _dot(points - self.start, x)
        aside = points - self.start - along * x + 1e-10 * self.axes[:, 1]
        radius = np.clip(_length(aside), self.inner * hollow, self.outer)
        return self.start + np.clip(along, 0, self.length) * x + aside / _length(aside) * radius

    def farthest(self, direction: Array) -> Array:
        """How far each reaches along a unit direction."""
        cosine = _dot(direction, self.axes[:, 0])
        sine = np.sqrt(np.maximum(1 - cosine**2, 0))
        return _dot(self.start, direction) + self.length * np.maximum(cosine, 0) + self.outer * sine

    def edges_within(self, other: "Cylinders") -> tuple[Array, Array]:
        """Of lines along each one's surface: the ends of what lies in the other, and which lines enter it."""
        angles = np.arange(SIDES) * 2 * np.pi / SIDES
        ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ self.axes[:, 1:]
        feet, run = self.start[:, None] + self.outer[:, None] * ring, self.axes[:, :1]
        p, d = ((own @ other.axes.transpose(0, 2, 1)) for own in (feet - other.start[:, None], run))
        a, b = np.maximum(_dot(d[..., 1:], d[..., 1:]), 1e-12), _dot(p[..., 1:], d[..., 1:])
        reach = b**2 - a * (_dot(p[..., 1:], p[..., 1:]) - other.outer[:, None] ** 2)
        sides = (np.sqrt(np.maximum(reach, 0)) * [-1, 1] - b) / a
        speed = np.where(np.abs(d[..., :1]) < 1e-12, 1e-12, d[..., :1])
        caps = np.sort((other.length[:, None] * [0, 1] - p[..., :1]) / speed, axis=-1)
        low = np.maximum(np.maximum(sides[..., 0], caps[..., 0]), 0)
        high = np.minimum(np.minimum(sides[..., 1], caps[..., 1]), self.length)
        ends = feet[:, :, None] + np.stack([low, high], axis=-1)[..., None] * run[:, :, None]
        return ends, (reach[..., 0] > 0) & (high > low)


def gap_bounds(first: Sequence[Member], second: Sequence[Member]) -> tuple[Array, Array]:
    """The least and the most that each pair's gap can be: by a plane between them, and by a point of each."""
    a, b = Cylinders.of(first), Cylinders.of(second)
    p, least = a.nearest(b.start + b.length / 2 * b.axes[:, 0]), np.zeros((len(first), 1))
    for _ in range(ROUNDS):
        q = b.nearest(p)
        p = a.nearest(q)
        across = (q - p) / _length(q - p)
        parted = np.where(_length(q - p) > 1e-9, -b.farthest(-across) - a.farthest(across), 0)
        least = np.maximum(least, parted)
    p = a.nearest(q, hollow=True)
    return least[:, 0], _length(b.nearest(p, hollow=True) - p)[:, 0]


def overlaps(first: Sequence[Member], second: Sequence[Member], grown: float) -> list[Array]:
    """Points that span the overlap of each pair, grown. None are found where only their rims cross."""
    found: list[Array] = []
    for low in range(0, len(first), BATCH):
        a, b = (Cylinders.of(own[low : low + BATCH]).grown(grown) for own in (first, second))
        ends, inside = (np.concatenate(own, axis=1) for own in zip(a.edges_within(b), b.edges_within(a), strict=True))
        found += [own[kept].reshape(-1, 3) for own, kept in zip(ends, inside, strict=True)]
    return found
