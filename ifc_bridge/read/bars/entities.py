"""The bars of a file. NominalDiameter, the role and the trimming parameters are often wrong, and are not read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import ifcopenshell
import ifcopenshell.geom
import numpy as np
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util import element as util
from ifcopenshell.util.placement import get_axis2placement, get_mappeditem_transformation

from design.concrete.given.sets import GivenSet
from design.model.units import Array, mm
from ifc_bridge.read import names
from ifc_bridge.read.bars.bends import Bent, bent_of
from ifc_bridge.read.bars.curves import Unreadable, pieces_of
from ifc_bridge.read.bars.tubes import tubes_in
from ifc_bridge.read.geometry import KERNEL_ERRORS, is_placed_locally, world_matrix
from ifc_bridge.read.units import Units

THICKEST = 60 * mm
LONGEST = 200.0
MOST_BARS = 2_000_000
DEEPEST_MAPPING = 8
ERRORS = (*KERNEL_ERRORS, np.linalg.LinAlgError, ArithmeticError, StopIteration)


@dataclass
class ReadBars:
    sets: list[GivenSet] = field(default_factory=list)
    unreadable: list[tuple[str, Array | None]] = field(default_factory=list)  # GlobalId, and a point within its body


def bar_entities(file: ifcopenshell.file) -> list[Entity]:
    """Those that only gather others have no body of their own."""
    found = (*file.by_type("IfcReinforcingBar"), *file.by_type("IfcReinforcingMesh"))
    return [entity for entity in found if entity.Representation or not entity.IsDecomposedBy]


def read_bars(file: ifcopenshell.file, entities: Iterable[Entity], origin: Array) -> ReadBars:
    """Coordinates start at `origin`, in metres."""
    reader, found = _Reader(file), ReadBars()
    for entity in entities:
        try:
            found.sets += reader.sets(entity, origin)
        except ERRORS:
            point = reader.somewhere_in(entity)
            found.unreadable.append((entity.GlobalId or "", None if point is None else point - origin))
    return found


class _Reader:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._units, self._shapes, self._count = Units(file), dict[int, list[tuple[Bent, float]]](), 0
        self._file = file

    def sets(self, entity: Entity, origin: Array) -> list[GivenSet]:
        copies: dict[tuple[Entity, bytes], tuple[Array, list[Array]]] = {}
        for item, matrix in self._body(entity):
            turn = matrix[:3, :3]
            copies.setdefault((item, (turn.round(9) + 0.0).tobytes()), (turn, []))[1].append(matrix[:3, 3])
        kind, found = util.get_type(entity), []
        grade = f"{entity.Name} {entity.SteelGrade} {getattr(kind, 'Name', '')} "
        grade += " ".join(own.Name or "" for own in util.get_materials(entity) if own is not None)
        is_plain = "PLAIN" in (getattr(own, "BarSurface", None) for own in (entity, kind)) or names.is_plain_bar(grade)
        for (item, _), (turn, shifts) in copies.items():
            scale, places = float(np.linalg.norm(turn[0])), np.array(shifts) * self._units.length - origin
            if not (
                np.allclose(turn @ turn.T, scale**2 * np.eye(3), atol=1e-4 * scale**2) and np.isfinite(places).all()
            ):
                raise Unreadable
            for bent, diameter in self._bars(item):
                corners = bent.corners @ turn.T + places[0]
                if not (0 < scale * diameter <= THICKEST and np.ptp(corners, axis=0).max() < LONGEST):
                    raise Unreadable
                own = GivenSet("", "main", "", "", round(scale * diameter, 5), corners, scale * bent.radius)
                own.offsets, own.sources = places - places[0], np.full(len(places), entity.GlobalId or "", dtype=object)
                own.tightest, own.turns, own.hooked = bent.tightest and scale * bent.tightest, bent.turns, bent.hooked
                own.fy, own.is_plain = names.bar_yield_of(grade), is_plain
                found.append(own)
        return found

    def somewhere_in(self, entity: Entity) -> Array | None:
        """In metres. A degenerate swept disk would crash the kernel."""
        try:
            item, matrix = next(self._body(entity))
            if item.is_a("IfcSweptDiskSolid"):
                parts = self._file.traverse(item.Directrix)
                points = [
                    p for own in parts for p in getattr(own, "CoordList", None) or [getattr(own, "Coordinates", ())]
                ]
                point = np.array([own for own in points if len(own) == 3]).reshape(-1, 3)[0]
            else:
                mesh = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), item)
                point = np.reshape(mesh.verts, (-1, 3)).mean(axis=0) / self._units.length
            return (matrix @ [*point, 1])[:3] * self._units.length
        except ERRORS:
            return None

    def _body(self, entity: Entity) -> Iterator[tuple[Entity, Array]]:
        shapes = (own for own in entity.Representation.Representations if own.Items)
        body = next((own for own in shapes if own.RepresentationIdentifier in ("Body", None)), None)
        if body is None or not is_placed_locally(entity.ObjectPlacement):
            raise Unreadable
        return self._items(body, world_matrix(entity.ObjectPlacement), 0)

    def _items(self, shape: Entity, matrix: Array, depth: int) -> Iterator[tuple[Entity, Array]]:
        for item in shape.Items:
            self._count += 1
            if depth > DEEPEST_MAPPING or self._count > MOST_BARS:
                raise Unreadable
            if item.is_a("IfcMappedItem"):
                mapped = matrix @ get_mappeditem_transformation(item)
                yield from self._items(item.MappingSource.MappedRepresentation, mapped, depth + 1)
            else:
                yield item, matrix

    def _bars(self, item: Entity) -> list[tuple[Bent, float]]:
        if item.id() not in self._shapes:
            self._shapes[item.id()] = []  # what cannot be read is tried once
            self._shapes[item.id()] = [(bent_of(pieces, size), size) for pieces, size in self._centre_lines(item)]
        if not self._shapes[item.id()]:
            raise Unreadable
        return self._shapes[item.id()]

    def _centre_lines(self, item: Entity) -> Iterator[tuple[list[Array], float]]:
        """With their diameters, in metres."""
        unit = self._units.length
        if item.is_a("IfcSweptDiskSolid"):
            if item.InnerRadius or not item.Radius > 0:
                raise Unreadable
            pieces = pieces_of(item.Directrix, self._units.of("PLANEANGLEUNIT"), 2 * item.Radius)
            yield [piece * unit for piece in pieces], 2 * item.Radius * unit
        elif item.is_a() == "IfcExtrudedAreaSolid" and item.SweptArea.is_a() == "IfcCircleProfileDef":
            frame, profile = get_axis2placement(item.Position) if item.Position else np.eye(4), item.SweptArea
            start = np.array([*(profile.Position.Location.Coordinates if profile.Position else (0, 0)), 0])
            way = np.array(item.ExtrudedDirection.DirectionRatios)
            way = way / np.linalg.norm(way)
            if abs(way[2]) < 0.999:
                raise Unreadable
            ends = np.array([start, start + item.Depth * way]) @ frame[:3, :3].T + frame[:3, 3]
            yield [ends * unit], 2 * profile.Radius * unit
        else:
            mesh = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), item)
            for line, diameter in tubes_in(np.reshape(mesh.verts, (-1, 3)), np.reshape(mesh.faces, (-1, 3))):
                yield list(np.stack([line[:-1], line[1:]], axis=1)), round(diameter, 4)
