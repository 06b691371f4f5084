"""Recognise a solid as one straight member or one flat plate. Each function sets the piece's element if it can."""

from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from design.model.profiles import section_from
from design.model.sections import Section
from design.model.solids import Prism
from design.model.structure import Member, Plate, Role
from design.model.units import Array
from ifc_bridge.idealise.directions import STEEPEST_BEAM, UP, dominant_direction, member_axes, plate_axes, signed
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.solids import faces_of, in_axes, mesh_of, shape_of
from ifc_bridge.idealise.teeth import waist_of

VARIES = "its section varies along it, and the middle size was analysed"
IN_PARTS = "its section is in several parts, and was analysed as one"
LONGEST_BREAK = 1.2  # in a member that a column or a wall cuts through


def as_member(piece: Piece) -> bool:
    normals, areas, corners = faces_of(piece.solid)
    axes = member_axes(_member_axis(piece, normals, areas, corners))
    local = in_axes(piece.solid, np.zeros(3), axes[[1, 2, 0]])
    low, high = local.bounding_box()[2::3]
    if _is_prism(normals @ axes[0], corners @ axes[0]):
        points = mesh_of(local)[0]
        if tube := _tube_of(points[points[:, 2] < low + 1e-6, :2]):
            _place(piece, axes, tube[0], axes[2], np.array([*tube[1], low]), high - low)
            piece.is_prism = True
        elif (cut := shape_of(local.slice((low + high) / 2))).geom_type == "Polygon" and not cut.is_empty:
            set_member(piece, axes, cut, low, high)
            piece.is_prism = True
        if piece.is_prism:
            return True
    bodies = sorted(body.bounding_box()[2::3] for body in local.decompose())
    reached = np.maximum.accumulate([end for _, end in bodies])
    if any(start - end > LONGEST_BREAK for (start, _), end in zip(bodies[1:], reached, strict=False)):
        return False
    cuts = [shape_of(local.slice(low + share * (high - low))) for share in np.linspace(0.07, 0.93, 9)]
    cuts = sorted((cut for cut in cuts if not cut.is_empty), key=lambda cut: round(cut.area, 7))
    if len(cuts) < 5:
        return False
    cut, caveats = cuts[len(cuts) // 2], []
    if cut.geom_type != "Polygon":
        cut = cut.buffer(0.003, join_style="mitre").buffer(-0.003, join_style="mitre")
    if cut.geom_type != "Polygon" and piece.material.kind == "concrete" and cut.area > 0.5 * cut.convex_hull.area:
        cut, caveats = cut.convex_hull, [IN_PARTS]
    # The cuts of a straight member lie within each other; those of a curved one slide sideways.
    hull = cut.convex_hull
    nested = [
        hull.intersection(other.convex_hull).area > 0.8 * min(hull.area, other.convex_hull.area)
        or hull.intersection(other).area > 0.8 * other.area
        for other in cuts
    ]
    if cut.geom_type != "Polygon" or not all(nested) or cuts[-1].area > 6 * cut.area:
        return False
    varies = bool(cuts[-1].area > 1.03 * cut.area)
    if varies and piece.material.kind == "concrete" and (waist := waist_of(local, axes)):
        set_member(piece, axes, waist, low, high)
        piece.envelope = Prism(np.zeros(3), axes[[1, 2, 0]], shape_of(local.project()), low, high)
        piece.has_teeth = True
        return True
    piece.caveats += caveats + [VARIES] * varies
    set_member(piece, axes, cut, low, high)
    return True


def _is_prism(cosines: Array, levels: Array) -> bool:
    """From the cosine of each face's normal, and the level of each corner, along the axis."""
    at_an_end = np.minimum(levels - levels.min(), levels.max() - levels).max(axis=1) < 1e-6
    return bool(((np.abs(cosines) < 1e-5) | (at_an_end & (np.ptp(levels, axis=1) < 1e-6))).all())


def set_member(piece: Piece, axes: Array, cut: shapely.Polygon, low: float, high: float) -> None:
    """`cut` is in the y and z of `axes`, and `low` and `high` are along their x, all from the model's origin."""
    section, z = _section_of(cut, longer_side=abs(axes[0, 2]) > STEEPEST_BEAM)
    _place(piece, axes, section, z @ axes[1:], np.array([*cut.centroid.coords[0], low]), high - low)


def _place(piece: Piece, axes: Array, section: Section, z: Array, start: Array, length: float) -> None:
    """`start` is in the y, z and x of `axes`."""
    piece.role, origin = member_role(axes[0], piece.part.family), start @ axes[[1, 2, 0]]
    piece.element = Member(piece.id, piece.role, piece.material, section, origin, member_axes(axes[0], z), length)
    piece.envelope = piece.element.prism


def member_role(x: Array, family: str) -> Role:
    if family in ("member", "proxy"):
        return "column" if abs(x[2]) > 0.999 else "beam" if abs(x[2]) < 0.05 else "brace"
    return "column" if abs(x[2]) > STEEPEST_BEAM else "beam"


def as_plate(piece: Piece) -> bool:
    normals, areas, corners = faces_of(piece.solid)
    largest = normals[np.argsort(-areas)[:60]]
    favour = 1 + 4 * (np.abs(largest[:, 2]) < 0.5) if piece.part.family == "wall" else 1 + np.abs(largest[:, 2])
    normal = signed(largest[np.argmax((np.abs(largest @ normals.T) > 0.9999) @ areas * favour)], prefer_up=True)
    levels = corners.mean(axis=1) @ normal
    faces = []
    for side in (-1, 1):
        facing = side * normals @ normal > 0.999
        if not facing.any():
            return False
        level, group = np.unique(levels[facing].round(3), return_inverse=True)
        faces.append(float(np.mean(levels[facing][group == np.argmax(np.bincount(group, areas[facing], len(level)))])))
    low, high = faces
    axes = plate_axes(normal, corners)
    thickness, middle, caveats = _core(piece, normal, low, high)
    outline = shape_of(in_axes(piece.solid, middle * normal, axes).slice(0.0))
    fill = piece.solid.volume() / max(outline.area * (high - low), 1e-12)
    sides = np.ptp(corners.reshape(-1, 3) @ axes.T, axis=0)
    folded = fill > 1.25 and sides[2] > 3 * (high - low)
    if thickness < 0.005 or not 0.6 < fill < 1.6 or folded or outline.buffer(-min(0.03 + thickness / 3, 0.1)).is_empty:
        return False
    piece.caveats += caveats + ["its thickness varies, and the thickenings count as weight only"] * bool(fill > 1.03)
    set_plate(piece, axes, outline, low, high)
    return True


def set_plate(
    piece: Piece, axes: Array, outline: shapely.Geometry, low: float, high: float, whole: bool = False
) -> None:
    """`low` and `high` are its faces along the normal, from the model's origin. With `whole`, no layer is a finish."""
    thickness, middle, *_ = (high - low, (low + high) / 2) if whole else _core(piece, axes[2], low, high)
    piece.role = "slab" if abs(axes[2, 2]) > 0.5 else "wall"
    piece.element = Plate(piece.id, piece.role, piece.material, middle * axes[2], axes, outline, thickness)
    piece.envelope = Prism(middle * axes[2], axes, outline, low - middle, high - middle)


def as_footing(piece: Piece, role: Role = "footing") -> None:
    """Whatever its top is like: a level plate of its plan and its volume, on its base."""
    axes = plate_axes(UP, faces_of(piece.solid)[2])
    outline = shapely.transform(piece.plan, lambda points: points @ axes[:2, :2].T)
    thickness = min(piece.solid.volume() / outline.area, piece.top - piece.bottom)
    origin = UP * (piece.bottom + thickness / 2)
    piece.element = Plate(piece.id, role, piece.material, origin, axes, outline, thickness)
    piece.envelope = Prism(origin, axes, outline, -thickness / 2, piece.top - origin[2])
    if thickness < 0.99 * (piece.top - piece.bottom):
        piece.element.tiers = _tiers(piece, axes)
    piece.become(role)


def _tiers(piece: Piece, axes: Array) -> list[tuple[float, shapely.Geometry]]:
    """Steps that lie within the solid, at most 8 cm high where it slopes."""
    solid = in_axes(piece.solid, UP * piece.bottom, axes)
    levels = np.unique(mesh_of(solid)[0][:, 2].round(3))
    levels = levels[levels > 0.05][:40]
    between = (np.linspace(low, high, int((high - low) / 0.08) + 2)[1:-1] for low, high in pairwise(levels))
    tiers, plan = list[tuple[float, shapely.Geometry]](), shape_of(solid.project())
    for level in sorted([*levels, *(z for own in between for z in own)]):
        plan = plan.intersection(shape_of(solid.slice(level - 6e-4))).simplify(1e-4)
        if tiers and plan.area > tiers[-1][1].area * (1 - 1e-4):
            tiers.pop()
        tiers += [] if plan.is_empty else [(float(level), plan)]
    return tiers


def _core(piece: Piece, normal: Array, low: float, high: float) -> tuple[float, float, list[str]]:
    """The thickness that bears, the level of its middle, and any doubt about them."""
    thickness, middle, layers = high - low, (low + high) / 2, piece.part.material.layers
    if layers is None:
        return thickness, middle, []
    if abs(layers.total - thickness) >= 0.005:
        return min(thickness, layers.core), middle, ["its layers do not add up to its thickness"]
    # Exporters disagree on the order of layers. A slab's finishes lie mostly on top; a wall's core is centred.
    return layers.core, low + layers.stacks[1] + layers.core / 2 if abs(normal[2]) > 0.5 else middle, []


def _member_axis(piece: Piece, normals: Array, areas: Array, corners: Array) -> Array:
    """The direction to which most of the surface is parallel. The class decides between those of a stubby block."""
    edges = (corners - np.roll(corners, 1, axis=1)).reshape(-1, 3)
    lengths = np.linalg.norm(edges, axis=1)
    longest = np.argsort(-lengths)[:600]
    candidates = np.vstack([edges[longest] / lengths[longest, None], UP])
    candidates = candidates[
        np.unique(np.abs(candidates @ [[1, 0.3], [0.731, 1], [0.2, 0.57]]).round(7), axis=0, return_index=True)[1]
    ]
    score = np.maximum(1 - np.abs(candidates @ normals.T) / 0.01, 0) @ areas
    favour = {"column": 2.5, "pile": 2.5, "beam": 0.4}.get(piece.part.family, 1.0)
    # The sides of a leaning column are upright too, so only a level rival is outweighed.
    favour = favour if favour < 1 or abs(candidates[score.argmax(), 2]) < 0.05 else 1.0
    best = candidates[np.argmax(score * np.where(np.abs(candidates[:, 2]) > 0.999, favour, 1))]
    return signed(best, prefer_up=abs(best[2]) > STEEPEST_BEAM)


def _tube_of(end: Array) -> tuple[Section, Array] | None:
    """The section and the centre, if the corners of an end lie on two circles. Equal tubes share their section."""
    centre = end.mean(axis=0)
    radii = np.linalg.norm(end - centre, axis=1)
    rings = radii[radii > radii.mean()], radii[radii <= radii.mean()]
    if any(len(own) < 16 or np.ptp(own) > 2e-6 for own in rings) or np.ptp(radii) < 2e-4:
        return None
    return _tube(*((round(float(own.mean()), 6), len(own)) for own in rings)), centre


@lru_cache(maxsize=256)
def _tube(*rings: tuple[float, int]) -> Section:
    """From the radius and the number of sides of each ring."""
    outer, inner = (radius * np.exp(2j * np.pi * np.arange(sides) / sides) for radius, sides in rings)
    return section_from(shapely.Polygon(outer.view(float).reshape(-1, 2), [inner.view(float).reshape(-1, 2)]))


def _section_of(cut: shapely.Polygon, longer_side: bool) -> tuple[Section, Array]:
    """The section, and its z in the plane of the cut: along the web or the longer side, or else nearest to up."""
    ring = shapely.get_coordinates(cut.exterior)
    y = dominant_direction(ring[:-1], ring[1:])[:2]

    def along(z: Array) -> tuple[Section, Array]:
        return section_from(shapely.transform(cut, lambda points: points @ np.array([[z[1], -z[0]], z]).T)), z

    section, z = along(np.array([-y[1], y[0]]))
    if section.shape in ("circle", "pipe"):
        return section, np.array([0.0, 1.0])
    lying = section.Iz > section.Iy if section.shape == "I" else section.b > section.h + 1e-4
    return along(y) if longer_side and lying else (section, z)
