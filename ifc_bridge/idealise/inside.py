"""Whether points lie in solids of any shape."""

from functools import cache

import numpy as np
from manifold3d import Manifold

from design.model.units import Array

AT_ONCE = 400_000  # pairs of a point and a triangle


class Inside:
    def __init__(self, solids: list[Manifold]) -> None:
        solids = [solid for solid in solids if not solid.is_empty()]
        self._boxes = np.reshape([solid.bounding_box() for solid in solids], (-1, 2, 3))

        @cache
        def triangles(number: int) -> Array:
            mesh = solids[number].to_mesh64()
            return np.asarray(mesh.vert_properties)[:, :3][np.asarray(mesh.tri_verts, dtype=int)]

        self._triangles = triangles

    def contains(self, points: Array) -> Array:
        flat = points.reshape(-1, 3)
        inside, low, high = (
            np.zeros(len(flat), dtype=bool),
            flat.min(axis=0, initial=np.inf),
            flat.max(axis=0, initial=-np.inf),
        )
        for number in np.flatnonzero(((self._boxes[:, 0] <= high) & (self._boxes[:, 1] >= low)).all(axis=1)):
            box = self._boxes[number]
            own = np.flatnonzero(~inside & ((flat > box[0]) & (flat < box[1])).all(axis=1))
            if len(own):
                triangles = self._triangles(int(number))
                for some in np.array_split(own, len(own) * len(triangles) // AT_ONCE + 1):
                    inside[some] = _winding(flat[some], triangles) > 0.5
        return inside.reshape(points.shape[:-1])


def _winding(points: Array, triangles: Array) -> Array:
    """The solid angles of the triangles, by Van Oosterom and Strackee, as a share of the sphere."""
    a, b, c = np.moveaxis(triangles - points[:, None, None], 2, 0)
    la, lb, lc = (np.linalg.norm(own, axis=2) for own in (a, b, c))
    under = la * lb * lc + (a * b).sum(axis=2) * lc + (b * c).sum(axis=2) * la + (c * a).sum(axis=2) * lb
    return np.abs(np.arctan2((a * np.cross(b, c)).sum(axis=2), under).sum(axis=1)) / (2 * np.pi)
