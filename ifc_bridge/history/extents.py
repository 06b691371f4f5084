"""Measure a body in a way that does not depend on how it is meshed."""

import numpy as np
import shapely
from manifold3d import Manifold

from design.model.units import Array
from ifc_bridge.results import Extent


def extent_of(solids: list[Manifold], origin: Array) -> Extent | None:
    meshes = [solid.to_mesh64() for solid in solids if not solid.is_empty()]
    if not meshes:
        return None
    corners = np.concatenate([np.array(mesh.vert_properties)[:, :3][np.array(mesh.tri_verts)] for mesh in meshes])
    points = corners.reshape(-1, 3)
    apex = points.mean(axis=0)
    # Each triangle is the base of a tetrahedron, whose moments have a closed form.
    arms = corners - apex
    volumes, sums = np.linalg.det(arms) / 6, arms.sum(axis=1)
    if (volume := volumes.sum()) < 1e-9:
        return None
    centre = volumes @ sums / (4 * volume)
    products = np.einsum("tki,tkj->tij", arms, arms) + sums[:, :, None] * sums[:, None, :]
    spread = np.tensordot(volumes, products, 1) / (20 * volume) - np.outer(centre, centre)
    plan = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(points[:, :2] - apex[:2])))
    width, length = sorted(np.linalg.norm(np.diff(plan[:3], axis=0), axis=1))
    return Extent(
        centre=((centre + apex + origin).round(4) + 0.0).tolist(),
        size=np.round([length, width, np.ptp(points[:, 2])], 4).tolist(),
        volume=float(f"{volume:.6g}"),
        spread=(spread.round(9) + 0.0).tolist(),
    )


def radii(extent: Extent) -> Array:
    """Of gyration, about its own planes. A box's are its sides over √12."""
    return np.sqrt(np.maximum(np.linalg.eigvalsh(np.array(extent.spread)), 0))


def has_same_shape(one: Extent, other: Extent) -> bool:
    """To about two millimetres, and a thousandth of the volume."""
    return abs(one.volume - other.volume) <= 1e-3 * one.volume and np.abs(radii(one) - radii(other)).max() < 5e-4
