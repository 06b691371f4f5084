"""Geometry for strain-compatibility analysis that no code changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from design.model.sections import Section
from design.model.units import Array

ANGLES = 48
BATCH = 96  # rays of like elevation, which are tried against the same facets


# From turns of the neutral axis, in steps of a circle over ANGLES, and its depths as shares of the section's:
# the design forces (turns, depths, 3), and their `failure_states`.
Sampler = Callable[[Array, Array], tuple[Array, Array]]


def directions(section: Section, turns: Array) -> tuple[Array, Array, Array]:
    """Normals to the neutral axis. For each, the height of the section's top, and its depth."""
    angle = turns * 2 * np.pi / ANGLES
    normal = np.column_stack([np.cos(angle) / section.b, np.sin(angle) / section.h])
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    heights = normal @ section.rings[0].T
    return normal, heights.max(axis=1)[:, None], np.ptp(heights, axis=1)[:, None]


def zone_beyond(rings: Sequence[Array], normal: Array, level: Array) -> Array:
    """Area and first moments (A, ∫y, ∫z) of the part of a section where normal·point ≥ level.

    `normal` is (a, 2) and `level` is (a, d); the result is (a, d, 3).
    """
    start, end = np.vstack(rings), np.vstack([np.roll(ring, -1, axis=0) for ring in rings])
    h0, h1 = ((normal @ points.T)[:, None] - level[..., None] for points in (start, end))
    cut = np.clip(h0 / np.where(h0 == h1, 1.0, h0 - h1), 0, 1)
    # Triangles are fanned from a point of the cutting line, so the edge along that line adds nothing.
    apex = (level[..., None] * normal[:, None])[:, :, None]
    p = start + np.where(h0 >= 0, 0, cut)[..., None] * (end - start) - apex
    q = start + np.where(h1 >= 0, 1, cut)[..., None] * (end - start) - apex
    area = (p[..., 0] * q[..., 1] - p[..., 1] * q[..., 0]) / 2
    moments = (area[..., None] * (apex + (p + q) / 3)).sum(axis=2)
    return np.concatenate([area.sum(axis=2)[..., None], moments], axis=-1)


def failure_states(normal: Array, c: Array, depth: Array, strain: Array, phi: Array, concrete: Array) -> Array:
    """What lies behind each point of a surface's grid, in terms that can be interpolated between the points."""
    across = np.broadcast_to(normal[:, None], (*c.shape, 2))
    scalars = np.stack(np.broadcast_arrays(c / (np.abs(c) + depth), depth, np.minimum(strain, 0.1), phi), axis=-1)
    return np.concatenate([across, scalars, phi[..., None] * concrete[..., [0, 2, 1]]], axis=-1, dtype=np.float32)


@dataclass
class Failure:
    """A section as it fails. Forces are (N, My, Mz)."""

    angle: float  # from y towards z, of the way from the neutral axis to the compressed side
    c: float
    strain: float  # of the farthest bar
    phi: float
    concrete: Array
    steel: Array
    capacity: Array


class Surface:
    """A closed design surface in (N, My, Mz), from a grid of neutral-axis angles by depths, cut off at `N_max`.

    `eccentricities` are the least that a compression is taken to have, for My and for Mz.
    """

    def __init__(
        self, sample: Sampler, depths: Array, N_max: float, eccentricities: tuple[float, float] = (0.0, 0.0)
    ) -> None:
        self.N_max, self.eccentricities, self._sample, self._depths = N_max, eccentricities, sample, depths
        grid = sample(np.arange(ANGLES), depths)[0]
        self._scale = np.abs(grid).max(axis=(0, 1))
        corners, self._inverse, self._cells = _facets(np.vstack([grid, grid[:1]]) / self._scale)
        # Seen from the origin, each facet lies within a cone, and so between two elevations.
        corners = _unit(corners)
        axis = _unit(corners.sum(axis=0))
        spread = np.arccos(np.clip((corners * axis).sum(axis=2).min(axis=0), -1, 1)) + 1e-6
        spread[spread > 1.5] = np.pi
        self._lowest, self._highest = _elevation(axis) - spread, _elevation(axis) + spread

    def utilisation(self, forces: Array) -> Array:
        """Of each (N, My, Mz), with each moment in turn raised to the least eccentricity, either way."""
        flat = forces.reshape(-1, 3)
        least = np.maximum(flat[:, :1], 0) * self.eccentricities
        short = np.abs(flat[:, 1:]) < least
        result, plain = np.zeros(len(flat)), ~short.any(axis=1)
        result[plain] = self._along_ray(flat[plain])
        for axis, rows in enumerate(short.T):
            for sign in (-1, 1) if rows.any() else ():
                raised = flat[rows].astype(float)
                raised[:, 1 + axis] = sign * least[rows, axis]
                result[rows] = np.maximum(result[rows], self._along_ray(raised))
        return result.reshape(forces.shape[:-1])

    def governing(self, forces: Array) -> Array:
        """One (N, My, Mz), with the moment raised to the least eccentricity that gives its `utilisation`."""
        least, found = max(forces[0], 0) * np.array([0, *self.eccentricities]), []
        for axis in np.flatnonzero(np.abs(forces) < least):
            found += [np.where(np.arange(3) == axis, sign * least, forces) for sign in (1, -1)]
        return found[int(self._along_ray(np.array(found)).argmax())] if found else forces

    def failure(self, forces: Array) -> Failure | None:
        """The state in which one (N, My, Mz) fails, leaving `N_max` aside.

        It is found on a much finer grid round the facet that the ray meets, so that a hand analysis gives it back.
        """
        if (coarse := _pierced(forces / self._scale, self._inverse)) is None:
            return None
        i, j = self._cells[:, 0, coarse[0]]
        bounded = self._depths / (1 + np.abs(self._depths))
        shares = np.interp(j + np.linspace(-1, 2, 25), np.arange(len(bounded)), bounded)
        grid, states = self._sample(i + np.linspace(-1, 2, 13), shares / (1 - np.abs(shares)))
        _, inverse, cells = _facets(grid / self._scale)
        if (fine := _pierced(forces / self._scale, inverse)) is None:
            return None
        facet, weights = fine
        y, z, share, depth, strain, phi, *concrete = weights / weights.sum() @ states[tuple(cells[..., facet])]
        capacity, c = forces / weights.sum(), depth * share / max(1 - abs(share), 1e-9)
        return Failure(
            np.arctan2(z, y), c, strain, phi, np.array(concrete) / phi, (capacity - concrete) / phi, capacity
        )

    def _along_ray(self, forces: Array) -> Array:
        """The factor by which each (N, My, Mz) must be divided to lie on the surface."""
        flat = forces.reshape(-1, 3) / self._scale
        result, elevation = np.zeros(len(flat)), _elevation(_unit(flat))
        order = np.argsort(elevation)
        for start in range(0, len(flat), BATCH):
            rows = order[start : start + BATCH]
            near = (self._lowest <= elevation[rows[-1]]) & (self._highest >= elevation[rows[0]])
            a, b, c = flat[rows] @ self._inverse[:, :, near]
            total = a + b + c
            pierced = np.minimum(np.minimum(a, b), c) >= -1e-9 * np.abs(total)
            nearest = np.where(pierced, total, -1.0).max(axis=1, initial=-1.0)
            result[rows] = np.where(nearest < 0, np.inf, nearest)
        result[~flat.any(axis=1)] = 0
        return np.maximum(result.reshape(forces.shape[:-1]), forces[..., 0] / self.N_max)

    def moment_capacity(self, N: float, direction: Array) -> float:
        """The largest moment along the unit vector (My, Mz) that goes with the axial force N."""
        low, high = 0.0, 2 * float(self._scale[1:].max())
        for _ in range(40):
            middle = (low + high) / 2
            inside = self._along_ray(np.array([[N, *(middle * direction)]]))[0] <= 1
            low, high = (middle, high) if inside else (low, middle)
        return low


def _facets(grid: Array) -> tuple[Array, Array, Array]:
    """Of each triangle: its corners, the matrix that gives their weights in a ray, and their indices in the grid."""
    i, j = (own.ravel() for own in np.indices((len(grid) - 1, grid.shape[1] - 1)))
    cells = np.concatenate([[[i, i, i + 1], [j, j + 1, j + 1]], [[i, i + 1, i + 1], [j, j + 1, j]]], axis=2)
    p, q, r = corners = grid[tuple(cells)]
    inverse = np.array([np.cross(q, r), np.cross(r, p), np.cross(p, q)])
    volume = np.einsum("ij,ij->i", p, inverse[0])
    real = np.abs(volume) > 1e-13
    return corners[:, real], (inverse[:, real] / volume[real, None]).transpose(0, 2, 1).copy(), cells[..., real]


def _pierced(ray: Array, inverse: Array) -> tuple[int, Array] | None:
    """The nearest facet that a ray meets, and the weights of its corners."""
    weights = ray @ inverse
    totals = weights.sum(axis=0)
    totals = np.where(weights.min(axis=0) >= -1e-9 * np.abs(totals), totals, -1.0)
    return None if totals.max(initial=0) <= 0 else (int(totals.argmax()), weights[:, totals.argmax()])


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _elevation(units: Array) -> Array:
    return np.arcsin(np.clip(units[:, 0], -1, 1))
