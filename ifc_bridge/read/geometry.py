"""Meshes and outlines from the geometry kernel, with what it cannot do itself."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import shapely
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util.placement import get_axis2placement

from design.model.units import Array

Mesh = tuple[Array, Array]
SOLIDS = ("IfcSolidModel", "IfcBooleanResult", "IfcTessellatedFaceSet")
KERNEL_ERRORS = (RuntimeError, ValueError, TypeError, AttributeError, IndexError)


def tessellate(file: ifcopenshell.file, entities: list[Entity]) -> tuple[dict[int, Mesh], set[int]]:
    """In world axes and metres, by entity number, of all that can be drawn; and those drawn only in part."""
    meshes: dict[int, Mesh] = {}
    partial: set[int] = set()
    settings = ifcopenshell.geom.settings()

    def keep(shape: ifcopenshell.geom.ShapeElementType) -> None:
        # Left in their own axes, the copies of one shape are tessellated once.
        matrix = np.reshape(shape.transformation.matrix, (4, 4))
        points = np.frombuffer(shape.geometry.verts_buffer, dtype=float).reshape(-1, 3) @ matrix[:3, :3] + matrix[3, :3]
        triangles = np.frombuffer(shape.geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(int)
        if len(triangles) and np.isfinite(points).all():
            meshes[shape.id] = points, triangles
            entity = file.by_id(shape.id)
            bodies = [own for own in entity.Representation.Representations if own.RepresentationIdentifier == "Body"]
            if len(bodies) == 1 and len(set(shape.geometry.item_ids)) < len(_solids_in(bodies[0])):
                partial.add(shape.id)

    with _grids_as_local_placements(file):
        # The kernel would follow a loop of placements until the process dies.
        entities = [entity for entity in entities if _is_placed(entity.ObjectPlacement)]
        if entities:
            iterator = ifcopenshell.geom.iterator(settings, file, min(os.cpu_count() or 1, 8), include=entities)
            more = iterator.initialize()
            while more:
                keep(iterator.get())
                more = iterator.next()
        # One broken element can end the iterator for those that follow it.
        for entity in (entity for entity in entities if entity.id() not in meshes):
            try:
                keep(ifcopenshell.geom.create_shape(settings, entity))
            except KERNEL_ERRORS:
                continue
    return meshes, partial


def _solids_in(representation: Entity) -> set[Entity]:
    found = set()
    for item in representation.Items:
        if item.is_a("IfcMappedItem"):
            found |= _solids_in(item.MappingSource.MappedRepresentation)
        elif any(item.is_a(kind) for kind in SOLIDS):
            found.add(item)
    return found


def profile_outline(profile: Entity | None) -> shapely.Polygon | None:
    """In metres. None for a profile that cannot be drawn, or is in several pieces."""
    try:
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), profile)
    except KERNEL_ERRORS:
        return None
    points, edges = np.reshape(shape.verts, (-1, 3))[:, :2].round(9), np.reshape(shape.edges, (-1, 2)).astype(int)
    outline = shapely.build_area(shapely.MultiLineString(points[edges].tolist()))
    return outline if outline.geom_type == "Polygon" and outline.area > 0 else None


def world_matrix(placement: Entity | None) -> Array:
    """In the file's unit of length."""
    matrix = np.eye(4)
    while placement is not None and placement.is_a("IfcLocalPlacement") and _is_placed(placement):
        matrix = get_axis2placement(placement.RelativePlacement) @ matrix
        placement = placement.PlacementRelTo
    return matrix


def is_placed_locally(placement: Entity | None) -> bool:
    """Whether `world_matrix` follows all of it."""
    while placement is not None and placement.is_a("IfcLocalPlacement") and _is_placed(placement):
        placement = placement.PlacementRelTo
    return placement is None


def _is_placed(placement: Entity | None) -> bool:
    seen = set()
    while placement is not None and placement.id() not in seen:
        seen.add(placement.id())
        placement = getattr(placement, "PlacementRelTo", None)
    return placement is None


@contextmanager
def _grids_as_local_placements(file: ifcopenshell.file) -> Iterator[None]:
    """The kernel cannot place on a grid. The file is left as it was found."""
    swapped, first_new = [], file.get_max_id() + 1
    for placement in file.by_type("IfcGridPlacement"):
        try:
            local = _local_placement(file, placement)
        except (*KERNEL_ERRORS, np.linalg.LinAlgError):
            continue
        for user in file.get_inverse(placement):
            name = "ObjectPlacement" if user.is_a("IfcProduct") else "PlacementRelTo"
            setattr(user, name, local)
            swapped.append((user, name, placement))
    made = [file.by_id(number) for number in range(first_new, file.get_max_id() + 1)]
    try:
        yield
    finally:
        for user, name, placement in swapped:
            setattr(user, name, placement)
        for entity in reversed(made):
            file.remove(entity)


def _local_placement(file: ifcopenshell.file, placement: Entity) -> Entity:
    point, towards = _intersection(placement.PlacementLocation), placement.PlacementRefDirection
    axis = placement.PlacementLocation.IntersectingAxes[0]
    grid = (axis.PartOfU or axis.PartOfV or axis.PartOfW)[0]
    if towards is None:
        x = np.array([1.0, 0])
    else:
        x = np.array(towards.DirectionRatios) if towards.is_a("IfcDirection") else _intersection(towards) - point
    new = file.create_entity
    directions = new("IfcDirection", (0.0, 0.0, 1.0)), new("IfcDirection", (float(x[0]), float(x[1]), 0.0))
    axes = new("IfcAxis2Placement3D", new("IfcCartesianPoint", point.tolist()), *directions)
    return new("IfcLocalPlacement", grid.ObjectPlacement, axes)


def _intersection(crossing: Entity) -> Array:
    """Each axis is moved to its left by its offset, and the third offset is a height."""
    offsets, settings = (*crossing.OffsetDistances, 0.0), ifcopenshell.geom.settings()
    settings.set("convert-back-units", True)
    curves = []
    for axis, offset in zip(crossing.IntersectingAxes, offsets, strict=False):
        points = np.reshape(ifcopenshell.geom.create_shape(settings, axis.AxisCurve).verts, (-1, 3))[:, :2]
        if len(points) == 2:
            points = points + (points - points[::-1]) * 10
        curves.append(shapely.LineString(points).offset_curve(offset if axis.SameSense else -offset))
    return np.array([*shapely.get_coordinates(curves[0].intersection(curves[1]))[0], offsets[2]])
