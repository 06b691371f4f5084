"""The elements as a viewer draws them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from design.model.bars import BarSet
from design.model.units import Array
from ifc_bridge.palette import Shade, shade_of
from ifc_bridge.results import ElementResult
from ifc_bridge.write.marks import MarkedSet

LONGEST_SAG = 0.01  # a bend that strays further from its chord is drawn as two lines


@dataclass(eq=False)
class Body:
    """Coordinates start at the model's origin. An element that cannot be drawn has no triangles."""

    result: ElementResult
    points: Array
    triangles: Array
    sets: list[MarkedSet] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)  # the GlobalIds of the parts that may carry its geometry
    bars: list[str] = field(default_factory=list)  # the GlobalIds of those that were read from the files

    @property
    def shade(self) -> Shade:
        return shade_of(self.result.status, self.result.utilisation)

    @property
    def guids(self) -> list[str]:
        return [self.result.guid, *self.parts]

    @cached_property
    def corners(self) -> Array:
        """Of each triangle, anticlockwise from outside where the mesh has an outside."""
        corners = self.points[self.triangles]
        is_inside_out = len(corners) and np.linalg.det(corners - self.points.mean(axis=0)).sum() < 0
        return corners[:, ::-1] if is_inside_out else corners

    @cached_property
    def is_closed(self) -> bool:
        """Each edge is run once in each direction."""
        start, end, count = self.triangles.ravel(), self.triangles[:, [1, 2, 0]].ravel(), len(self.points)
        return np.array_equal(np.sort(start * count + end), np.sort(end * count + start))


def centre_line(bar: BarSet) -> Array:
    points = [bar.corners[0]]
    for piece in bar.path:
        is_bent = len(piece) == 3 and np.linalg.norm(piece[1] - (piece[0] + piece[2]) / 2) > LONGEST_SAG
        points.extend(piece[1:] if is_bent else piece[-1:])
    return np.array(points if len(points) > 1 else bar.corners)


def joined(meshes: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Points with their triangles, or their lines, as one mesh."""
    if not meshes:
        return np.zeros((0, 3)), np.zeros((0, 3), dtype=int)
    starts = np.cumsum([0, *(len(points) for points, _ in meshes)])
    shifted = [cells + start for (_, cells), start in zip(meshes, starts, strict=False)]
    return np.vstack([points for points, _ in meshes]), np.vstack(shifted)
