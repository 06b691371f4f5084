"""The faces of the concrete that need a form."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from design.model.units import Array
from ifc_bridge.idealise.solids import faces_of, in_axes

NO_ROOM = 0.012  # no form fits a narrower gap
SELF_SUPPORTING = 0.7  # the upward component of a normal from which fresh concrete stays put: a slope of 45°


@dataclass(eq=False)
class Casting:
    solid: Manifold
    rank: tuple[int, str]  # where solids overlap, the first owns the faces that they share
    on_soil: bool = False

    @cached_property
    def box(self) -> Array:
        return np.array(self.solid.bounding_box()).reshape(2, 3)


def formed_area(casting: Casting, neighbours: Sequence[Casting]) -> float:
    """Sides and soffits, less what lies against other concrete or on the soil."""
    normals, areas, corners = faces_of(casting.solid)
    planes = np.column_stack([normals.round(3), (normals * corners[:, 0]).sum(axis=1).round(3)]) + 0.0
    plane_of = np.unique(planes, axis=0, return_inverse=True)[1].ravel()
    total = 0.0
    for plane in range(plane_of.max(initial=-1) + 1):
        own = plane_of == plane
        normal, face = normals[own][0], corners[own]
        low, high = face.min(axis=(0, 1)) - NO_ROOM, face.max(axis=(0, 1)) + NO_ROOM
        if normal[2] > SELF_SUPPORTING or (casting.on_soil and normal[2] < -0.99 and low[2] < casting.box[0, 2]):
            continue
        near = [other for other in neighbours if (other.box[0] <= high).all() and (other.box[1] >= low).all()]
        total += _uncovered(face, normal, casting, near) if near else float(areas[own].sum())
    return total


def _uncovered(face: Array, normal: Array, casting: Casting, near: list[Casting]) -> float:
    x = np.cross(np.eye(3)[np.abs(normal).argmin()], normal)
    x /= np.linalg.norm(x)
    origin, axes, covers = face[0, 0], np.array([x, np.cross(normal, x), normal]), []
    for other in near:
        local = in_axes(other.solid, origin, axes)
        covers += [local.slice(NO_ROOM), *([local.slice(-1e-4)] if other.rank < casting.rank else [])]
    whole = CrossSection(list((face - origin) @ axes[:2].T))
    return float(CrossSection.batch_boolean([whole, *covers], OpType.Subtract).area())
