"""Bars as other programs export them, added to a saved model. None of the product's writer is used."""

import math
from dataclasses import dataclass, field

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.guid
import numpy as np
from ifcopenshell.util.unit import calculate_unit_scale


@dataclass
class Bar:
    """In metres. `radius` is that of the centre line's bends."""

    name: str
    diameter: float
    corners: list
    radius: float = 0.0
    offsets: list = field(default_factory=lambda: [(0, 0, 0)])


def pieces_of(bar):
    """Straights of two points, and arcs of three."""
    corners = np.array(bar.corners, dtype=float)
    pieces, here = [], corners[0]
    for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
        back, ahead = ((v - corner) / np.linalg.norm(v - corner) for v in (before, after))
        half, inward = math.acos(back @ ahead) / 2, (back + ahead) / np.linalg.norm(back + ahead)
        start, end = (corner + way * bar.radius / math.tan(half) for way in (back, ahead))
        pieces += [np.array([here, start])] if np.linalg.norm(start - here) > 1e-5 else []
        pieces.append(np.array([start, corner + inward * bar.radius * (1 / math.sin(half) - 1), end]))
        here = end
    return pieces + ([np.array([here, corners[-1]])] if np.linalg.norm(corners[-1] - here) > 1e-5 else [])


def circle_of(arc, radius):
    """Its centre, the unit vectors to its start and a quarter turn on, and its angle."""
    inward = (arc[0] + arc[2]) / 2 - arc[1]
    centre = arc[1] + radius * inward / np.linalg.norm(inward)
    normal = np.cross(arc[1] - arc[0], arc[2] - arc[1])
    x = (arc[0] - centre) / radius
    y = np.cross(normal / np.linalg.norm(normal), x)
    return centre, x, y, math.atan2((arc[2] - centre) @ y, (arc[2] - centre) @ x)


def faceted(bar, step=0.3):
    points = [np.array(bar.corners[0], dtype=float)]
    for piece in pieces_of(bar):
        if len(piece) == 2:
            points.append(piece[1])
            continue
        centre, x, y, angle = circle_of(piece, bar.radius)
        angles = np.linspace(0, angle, math.ceil(angle / step) + 1)[1:]
        points += [centre + bar.radius * (math.cos(a) * x + math.sin(a) * y) for a in angles]
    return np.array(points)


def tube(line, diameter, sides=8):
    """Vertices and triangles, with a ring of vertices on each mitre."""
    ways = np.diff(line, axis=0)
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    u = np.cross(ways[0], np.eye(3)[np.abs(ways[0]).argmin()])
    u /= np.linalg.norm(u)
    angles = 2 * np.pi * np.arange(sides) / sides
    rings = [line[0] + diameter / 2 * (np.outer(np.cos(angles), u) + np.outer(np.sin(angles), np.cross(ways[0], u)))]
    for point, way, onward in zip(line[1:], ways, [*ways[1:], ways[-1]], strict=True):
        rings.append(rings[-1] + np.outer((point - rings[-1]) @ (way + onward) / (way @ (way + onward)), way))
    last = sides * len(ways)
    faces = [(0, k + 1, k) for k in range(1, sides - 1)] + [(last, last + k, last + k + 1) for k in range(1, sides - 1)]
    for a, b in ((r + k, r + (k + 1) % sides) for r in range(0, last, sides) for k in range(sides)):
        faces += [(a, b, b + sides), (a, b + sides, a + sides)]
    return np.vstack(rings), np.array(faces)


class Draft:
    def __init__(self, path):
        self.file = ifcopenshell.open(path)
        self.new, self.scale = self.file.create_entity, 1 / calculate_unit_scale(self.file)
        self.radians = calculate_unit_scale(self.file, "PLANEANGLEUNIT")
        self.context = self.file.by_type("IfcGeometricRepresentationContext")[0]

    def add(self, bars, style="arcs", mapped=False, ifc_class="IfcReinforcingBar"):
        """One entity for each bar, or with `mapped` one for each set."""
        entities = []
        for bar in bars:
            if mapped:
                source = self.new("IfcRepresentationMap", self._axes(), self._shape([getattr(self, f"_{style}")(bar)]))
                shifts = (
                    self.new("IfcCartesianTransformationOperator3D", LocalOrigin=self._point(o)) for o in bar.offsets
                )
                bodies = [([self.new("IfcMappedItem", source, shift) for shift in shifts], (0, 0, 0))]
            else:
                item = getattr(self, f"_{style}")(bar)
                bodies = [([item], offset) for offset in bar.offsets]
            entities += [self.entity(ifc_class, bar.name, items, offset) for items, offset in bodies]
        return entities

    def entity(self, ifc_class, name, items, offset=(0, 0, 0)):
        return self.new(
            ifc_class,
            ifcopenshell.guid.new(),
            Name=name,
            ObjectPlacement=self.new("IfcLocalPlacement", None, self._axes(offset)),
            Representation=self.new("IfcProductDefinitionShape", None, None, [self._shape(items)]),
        )

    def write(self, path):
        self.file.write(path)
        return path

    def _point(self, point):
        return self.new("IfcCartesianPoint", (np.array(point, dtype=float) * self.scale).tolist())

    def _axes(self, origin=(0, 0, 0), z=None, x=None):
        ways = (
            None if way is None else self.new("IfcDirection", np.array(way, dtype=float).tolist()) for way in (z, x)
        )
        return self.new("IfcAxis2Placement3D", self._point(origin), *ways)

    def _shape(self, items):
        return self.new("IfcShapeRepresentation", self.context, "Body", "SolidModel", items)

    def _swept(self, bar, curve):
        return self.new("IfcSweptDiskSolid", curve, bar.diameter / 2 * self.scale)

    def _sharp(self, bar):
        return self._swept(bar, self.new("IfcPolyline", [self._point(point) for point in bar.corners]))

    def _facets(self, bar):
        return self._swept(bar, self.new("IfcPolyline", [self._point(point) for point in faceted(bar)]))

    def _arcs(self, bar):
        points, segments = [np.array(bar.corners[0], dtype=float)], []
        for piece in pieces_of(bar):
            numbers = list(range(len(points), len(points) + len(piece)))
            segments.append(self.new("IfcArcIndex" if len(piece) == 3 else "IfcLineIndex", numbers))
            points += list(piece[1:])
        listed = self.new("IfcCartesianPointList3D", (np.array(points) * self.scale).tolist())
        return self._swept(bar, self.new("IfcIndexedPolyCurve", listed, segments))

    def _composite(self, bar):
        """With its arcs drawn backwards, and trimmed by angles and by points in turn."""
        segments = []
        for number, piece in enumerate(pieces_of(bar)):
            if len(piece) == 2:
                curve = self.new("IfcPolyline", [self._point(point) for point in piece])
            else:
                centre, x, y, angle = circle_of(piece, bar.radius)
                circle = self.new("IfcCircle", self._axes(centre, np.cross(x, y), x), bar.radius * self.scale)
                trims = [[self.new("IfcParameterValue", value / self.radians)] for value in (angle, 0.0)]
                trims = trims if number % 4 == 1 else [[self._point(piece[2])], [self._point(piece[0])]]
                curve = self.new("IfcTrimmedCurve", circle, *trims, False, "UNSPECIFIED")
            segments.append(self.new("IfcCompositeCurveSegment", "CONTINUOUS", len(piece) == 2, curve))
        return self._swept(bar, self.new("IfcCompositeCurve", segments, False))

    def _extruded(self, bar):
        run = np.subtract(bar.corners[1], bar.corners[0], dtype=float)
        profile = self.new("IfcCircleProfileDef", "AREA", None, None, bar.diameter / 2 * self.scale)
        axes = self._axes(bar.corners[0], run, np.cross(run, np.eye(3)[np.abs(run).argmin()]))
        up = self.new("IfcDirection", (0.0, 0.0, 1.0))
        return self.new("IfcExtrudedAreaSolid", profile, axes, up, float(np.linalg.norm(run)) * self.scale)

    def _tube(self, bar):
        return self._triangles(*tube(faceted(bar) if bar.radius else np.array(bar.corners, dtype=float), bar.diameter))

    def _kernel(self, bar):
        """As a CAD kernel triangulates it, with no rings of vertices in the bends."""
        mesh = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), self._arcs(bar))
        return self._triangles(np.reshape(mesh.verts, (-1, 3)), np.reshape(mesh.faces, (-1, 3)))

    def _triangles(self, points, faces):
        listed = self.new("IfcCartesianPointList3D", (points * self.scale).tolist())
        return self.new("IfcTriangulatedFaceSet", Coordinates=listed, CoordIndex=(faces + 1).tolist())


def hoop(name, diameter, origin, u, v, offsets, tail=0.08):
    """A closed stirrup through origin ± u ± v, with hooks of 135° and a mandrel of four diameters."""
    origin, u, v, radius = *(np.array(own, dtype=float) for own in (origin, u, v)), 2.5 * diameter
    a, b, reach = u / np.linalg.norm(u), v / np.linalg.norm(v), radius * math.tan(math.radians(67.5))
    first, last = origin - u + v - (reach - radius) * a, origin - u + v + (reach - radius) * b
    inward, aside = (a - b) / math.sqrt(2) * (reach + tail), np.cross(a, b) * diameter * 0.55
    corners = [first + inward, first, origin + u + v, origin + u - v, origin - u - v, last, last + inward]
    return Bar(
        name,
        diameter,
        [c + aside * s for c, s in zip(corners, (-1, -1, -1, -1, 1, 1, 1), strict=True)],
        radius,
        offsets,
    )


def along(axis, places):
    return [np.eye(3)[axis] * at for at in places]


def without_our_sets(source, target):
    """A designed file, with nothing left to tell that we wrote its bars or its results."""
    file = ifcopenshell.open(source)
    for relation in file.by_type("IfcRelDefinesByProperties"):
        if (definition := relation.RelatingPropertyDefinition).Name.startswith("StructuralDesign_"):
            file.remove(relation)
            file.remove(definition)
    for bar in (
        *file.by_type("IfcReinforcingBar"),
        *(file.by_type("IfcReinforcingBarType") if file.schema != "IFC2X3" else ()),
    ):
        bar.Name = bar.Tag = bar.NominalDiameter = None
        setattr(bar, "BarRole" if file.schema == "IFC2X3" else "PredefinedType", "NOTDEFINED")
    file.write(target)
    return target
