"""Write solids as an IFC file, in any schema, unit, placement and kind of body."""

import math
import random
import uuid
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import numpy as np
import shapely
from ifcopenshell import entity_instance as Entity
from manifold3d import CrossSection

Points = Sequence[Sequence[float]]
UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "foot": 0.3048, "inch": 0.0254}
BODIES = ("extrusion", "mapped", "clipped", "brep", "mesh", "parts")
SHARED = ("Point", "Direction", "Placement2D", "Placement3D", "Polyline", "ProfileDef", "WithVoids", "AreaSolid")
SHARED += ("Plane", "HalfSpaceSolid", "ClippingResult", "RepresentationMap", "Operator3D", "MappedItem")
UP = np.array([0.0, 0.0, 1.0])


def guid_of(name: str) -> str:
    return str(ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, name).hex))


@dataclass
class Solid:
    """An outline, or a circle's diameter, in the plane of the first two axes, swept along the third."""

    origin: np.ndarray
    axes: np.ndarray
    outline: Points | float
    depth: float
    holes: Sequence[Points] = ()
    wall: float = 0.0  # of a round tube
    cuts: Sequence[tuple[np.ndarray, np.ndarray]] = ()  # a point of each plane, and the side that is cut off


@dataclass
class Item:
    ifc_class: str
    name: str
    solids: list[Solid]
    material: str | Sequence[tuple[str, float]] | None  # a name, or layers
    kind: str | None = None
    properties: dict[str, dict[str, Any]] = field(default_factory=dict)
    openings: list[Solid] = field(default_factory=list)
    storey: str | None = None  # without it, the one that the item starts in


@dataclass
class Content:
    name: str
    items: list[Item] = field(default_factory=list)
    storeys: dict[str, float] = field(default_factory=lambda: {"Planta baja": 0.0})
    spaces: list[Item] = field(default_factory=list)
    axes: tuple[dict[str, float], dict[str, float]] | None = None  # of the grid: each tag's x, and each tag's y

    def level_of(self, item: Item) -> float:
        if item.storey is not None:
            return self.storeys[item.storey]
        levels = self.storeys.values()
        return max((z for z in levels if z <= item.solids[0].origin[2] + 0.7), default=min(levels))


class Exporter:
    def __init__(
        self,
        building: Content,
        schema: str = "IFC4",
        unit: str = "m",
        body: str = "extrusion",
        turn: float = 0.0,
        offset: Sequence[float] = (0, 0, 0),
        shuffle: int | None = None,
        compact: bool = False,
    ) -> None:
        """`turn`, in degrees, and `offset` place the site; `shuffle` seeds another order of the elements;
        `compact` writes equal points, directions, profiles and extrusions once, to six decimals of a metre."""
        self.file, self._metres, self._body = ifcopenshell.file(schema=schema), UNITS[unit], body
        self.new, self._history = self._shared if compact else self.file.create_entity, None
        self._compact, self._written = compact, dict[str, Entity]()
        self.file.header.file_name.time_stamp = "2026-01-01T00:00:00"
        self.file.header.file_name.preprocessor_version = self.file.header.file_name.originating_system = (
            "ifc-bridge samples"
        )
        project = self._project(building.name, unit)
        c, s = math.cos(math.radians(turn)), math.sin(math.radians(turn))
        site = self._place("IfcSite", "Terreno", project, self._axes(offset, np.array([[c, s, 0], [-s, c, 0], UP])))
        house = self._place("IfcBuilding", building.name, site, self._axes((0, 0, 0)))
        storeys = {
            z: self._place("IfcBuildingStorey", n, house, self._axes((0, 0, z))) for n, z in building.storeys.items()
        }
        for level, storey in storeys.items():
            storey.Elevation = level / self._metres

        items = list(building.items)
        if shuffle is not None:
            random.Random(shuffle).shuffle(items)
        by_level, by_material = defaultdict(list), defaultdict(list)
        for item in items:
            level = building.level_of(item)
            element = self._element(item, storeys[level], level)
            by_level[level].append(element)
            by_material[item.material if isinstance(item.material, str | None) else tuple(item.material)].append(
                element
            )
        if building.axes is not None:
            by_level[min(storeys, key=abs)].append(self._grid(*building.axes, storeys[min(storeys, key=abs)]))
        for level, storey in storeys.items():
            if rooms := [room for room in building.spaces if building.level_of(room) == level]:
                relation = {"RelatingObject": storey, "RelatedObjects": [self._space(r, storey, level) for r in rooms]}
                self._rooted("IfcRelAggregates", f"spaces in {level}", **relation)
        for level, elements in by_level.items():
            relation = {"RelatedElements": elements, "RelatingStructure": storeys[level]}
            self._rooted("IfcRelContainedInSpatialStructure", f"in {level}", **relation)
        for material, elements in by_material.items():
            if material is not None:
                relation = {"RelatedObjects": elements, "RelatingMaterial": self._material(material)}
                self._rooted("IfcRelAssociatesMaterial", f"of {material}", **relation)

    def _shared(self, ifc_class: str, *values: Any, **named: Any) -> Entity:
        return (self._once if ifc_class.endswith(SHARED) else self.file.create_entity)(ifc_class, *values, **named)

    def _once(self, ifc_class: str, *values: Any, **named: Any) -> Entity:
        digits = 9 if ifc_class == "IfcDirection" else round(6 + math.log10(self._metres))

        def plain(value: Any) -> Any:
            if isinstance(value, list | tuple):
                return [plain(own) for own in value]
            return round(float(value), digits) + 0.0 if isinstance(value, float) else value

        rounded = plain(values)
        if (key := repr((ifc_class, rounded, named))) not in self._written:
            self._written[key] = self.file.create_entity(ifc_class, *rounded, **named)
        return self._written[key]

    def _rooted(self, ifc_class: str, key: str, **attributes: Any) -> Entity:
        return self.new(ifc_class, GlobalId=guid_of(key), OwnerHistory=self._history, **attributes)

    def _project(self, name: str, unit: str) -> Entity:
        new = self.new
        if self.file.schema == "IFC2X3":
            maker = new("IfcOrganization", Name="ifc-bridge")
            user = new("IfcPersonAndOrganization", new("IfcPerson", FamilyName="-"), maker)
            program = new("IfcApplication", maker, "1", "ifc-bridge samples", "samples")
            self._history = new("IfcOwnerHistory", user, program, ChangeAction="ADDED", CreationDate=0)
        length = new("IfcSIUnit", None, "LENGTHUNIT", {"mm": "MILLI", "cm": "CENTI"}.get(unit), "METRE")
        if unit in ("foot", "inch"):
            factor = new("IfcMeasureWithUnit", new("IfcLengthMeasure", self._metres), length)
            powers = new("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0)
            length = new("IfcConversionBasedUnit", powers, "LENGTHUNIT", unit, factor)
        others = [
            new("IfcSIUnit", None, *kind)
            for kind in (("AREAUNIT", None, "SQUARE_METRE"), ("PLANEANGLEUNIT", None, "RADIAN"))
        ]
        model = new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-6 / self._metres, self._axes((0, 0, 0)))
        self._context = new(
            "IfcGeometricRepresentationSubContext", "Body", "Model", ParentContext=model, TargetView="MODEL_VIEW"
        )
        units = new("IfcUnitAssignment", [length, *others])
        return self._rooted(
            "IfcProject", f"project {name}", Name=name, RepresentationContexts=[model], UnitsInContext=units
        )

    def _place(self, ifc_class: str, name: str, parent: Entity, axes: Entity) -> Entity:
        placement = self.new("IfcLocalPlacement", getattr(parent, "ObjectPlacement", None), axes)
        place = self._rooted(
            ifc_class, f"{ifc_class} {name}", Name=name, ObjectPlacement=placement, CompositionType="ELEMENT"
        )
        self._rooted("IfcRelAggregates", f"part {ifc_class} {name}", RelatingObject=parent, RelatedObjects=[place])
        return place

    def _point(self, metres: Any) -> Entity:
        return self.new("IfcCartesianPoint", [round(float(value) / self._metres, 9) + 0.0 for value in metres])

    def _axes(self, origin: Any, axes: np.ndarray | None = None) -> Entity:
        directions = () if axes is None else (self.new("IfcDirection", (axes[k] + 0.0).tolist()) for k in (2, 0))
        return self.new("IfcAxis2Placement3D", self._point(origin), *directions)

    def _element(self, item: Item, storey: Entity, level: float) -> Entity:
        element = self._product(item.ifc_class, item.name, item.solids, storey, level)
        if item.kind is not None:
            element.PredefinedType = item.kind
        for number, solid in enumerate(item.openings):
            opening = self._product("IfcOpeningElement", f"{item.name} hueco {number}", [solid], storey, level)
            relation = {"RelatingBuildingElement": element, "RelatedOpeningElement": opening}
            self._rooted("IfcRelVoidsElement", f"voids {opening.Name}", **relation)
        for name, values in item.properties.items():
            properties = [self.new("IfcPropertySingleValue", key, None, self._value(v)) for key, v in values.items()]
            pset = self._rooted("IfcPropertySet", f"{name} {item.name}", Name=name, HasProperties=properties)
            relation = {"RelatedObjects": [element], "RelatingPropertyDefinition": pset}
            self._rooted("IfcRelDefinesByProperties", f"has {name} {item.name}", **relation)
        return element

    def _space(self, item: Item, storey: Entity, level: float) -> Entity:
        space = self._element(item, storey, level)
        space.CompositionType = "ELEMENT"
        if self.file.schema == "IFC2X3":
            space.InteriorOrExteriorSpace = "NOTDEFINED"
        return space

    def _grid(self, xs: dict[str, float], ys: dict[str, float], storey: Entity) -> Entity:
        def axis(tag: str, *ends: tuple[float, float]) -> Entity:
            return self.new("IfcGridAxis", tag, self.new("IfcPolyline", [self._point(end) for end in ends]), True)

        (x0, x1), (y0, y1) = ((min(own.values()) - 1.5, max(own.values()) + 1.5) for own in (xs, ys))
        return self._rooted(
            "IfcGrid",
            "grid",
            Name="Ejes",
            ObjectPlacement=self.new("IfcLocalPlacement", storey.ObjectPlacement, self._axes((0, 0, 0))),
            UAxes=[axis(tag, (x, y0), (x, y1)) for tag, x in xs.items()],
            VAxes=[axis(tag, (x0, y), (x1, y)) for tag, y in ys.items()],
        )

    def _value(self, value: Any) -> Entity:
        """A pair names its own IFC type."""
        if isinstance(value, tuple):
            return self.new(*value)
        return self.new({bool: "IfcBoolean", str: "IfcLabel"}.get(type(value), "IfcReal"), value)

    def _product(self, ifc_class: str, name: str, solids: list[Solid], storey: Entity, level: float) -> Entity:
        new, origin, turn = self.new, solids[0].origin, None
        if self._compact and len(solids) == 1:
            # In its own axes, a body is the same wherever it stands.
            turn, cuts = solids[0].axes, solids[0].cuts
            cuts = [(turn @ (point - origin), turn @ normal) for point, normal in cuts]
            solids = [replace(solids[0], origin=origin, axes=np.eye(3), cuts=[(p + origin, n) for p, n in cuts])]
        kind, make = self._maker(solids)
        is_mapped = self._body == "mapped" or (self._compact and ifc_class == "IfcMember")
        items = [make(s, s.origin - origin) for s in solids]
        shape = (self._once if is_mapped and self._compact else new)(
            "IfcShapeRepresentation", self._context, "Body", kind, items
        )
        if is_mapped:
            source = new("IfcRepresentationMap", self._axes((0, 0, 0)), shape)
            target = new("IfcCartesianTransformationOperator3D", LocalOrigin=self._point((0, 0, 0)))
            shape = new(
                "IfcShapeRepresentation",
                self._context,
                "Body",
                "MappedRepresentation",
                [new("IfcMappedItem", source, target)],
            )
        placement = new("IfcLocalPlacement", storey.ObjectPlacement, self._axes(origin - level * UP, turn))
        body = new("IfcProductDefinitionShape", None, None, [shape])
        product = self._rooted(ifc_class, name, Name=name, ObjectPlacement=placement, Representation=body)
        if self._body == "parts" and ifc_class not in ("IfcOpeningElement", "IfcBuildingElementPart"):
            part = self._rooted(
                "IfcBuildingElementPart", f"{name} part", ObjectPlacement=placement, Representation=body
            )
            self._rooted("IfcRelAggregates", f"{name} parts", RelatingObject=product, RelatedObjects=[part])
            product.Representation = None
        return product

    def _maker(self, solids: list[Solid]) -> tuple[str, Callable[[Solid, np.ndarray], Entity]]:
        """A round section is never faceted, and IFC2X3 has no meshes."""
        if any(solid.cuts for solid in solids):
            return "Clipping", self._cut
        if self._body == "clipped":
            return "Clipping", self._clipped
        if self._body not in ("brep", "mesh") or any(isinstance(solid.outline, float) for solid in solids):
            return "SweptSolid", self._extrusion
        is_mesh = self._body == "mesh" and self.file.schema != "IFC2X3"
        return ("Tessellation", self._mesh) if is_mesh else ("Brep", self._brep)

    def _clipped(self, solid: Solid, origin: np.ndarray) -> Entity:
        plane = self.new("IfcPlane", self._axes(origin + solid.depth * solid.axes[2], solid.axes))
        longer = self._extrusion(replace(solid, depth=solid.depth + 0.7), origin)
        return self.new("IfcBooleanClippingResult", "DIFFERENCE", longer, self.new("IfcHalfSpaceSolid", plane, False))

    def _cut(self, solid: Solid, origin: np.ndarray) -> Entity:
        body = self._extrusion(solid, origin)
        for point, normal in solid.cuts:
            across = np.cross(normal, np.eye(3)[np.abs(normal).round(6).argmin()])
            axes = np.array([across / np.linalg.norm(across), across, normal])
            plane = self.new("IfcPlane", self._axes(origin + ((point - solid.origin) @ normal) * normal, axes))
            body = self.new("IfcBooleanClippingResult", "DIFFERENCE", body, self.new("IfcHalfSpaceSolid", plane, False))
        return body

    def _mesh(self, solid: Solid, origin: np.ndarray) -> Entity:
        rings = [np.array(ring, dtype=float) for ring in (solid.outline, *solid.holes)]
        mesh = CrossSection.even_odd(rings).extrude(solid.depth).to_mesh64()
        points = (origin + np.array(mesh.vert_properties)[:, :3] @ solid.axes) / self._metres
        corners = self.new("IfcCartesianPointList3D", points.round(9).tolist())
        return self.new("IfcTriangulatedFaceSet", corners, CoordIndex=(np.array(mesh.tri_verts) + 1).tolist())

    def _extrusion(self, solid: Solid, origin: np.ndarray) -> Entity:
        new = self.new

        def curve(ring: Points) -> Entity:
            points = [self._point(point) for point in ring]
            return new("IfcPolyline", [*points, points[0]])

        if isinstance(solid.outline, float):
            centre = new("IfcAxis2Placement2D", self._point((0, 0)))
            sizes = [size / self._metres for size in (solid.outline / 2, solid.wall) if size]
            profile = new(
                "IfcCircleHollowProfileDef" if solid.wall else "IfcCircleProfileDef", "AREA", None, centre, *sizes
            )
        elif solid.holes:
            profile = new(
                "IfcArbitraryProfileDefWithVoids", "AREA", None, curve(solid.outline), [curve(h) for h in solid.holes]
            )
        else:
            profile = new("IfcArbitraryClosedProfileDef", "AREA", None, curve(solid.outline))
        along = new("IfcDirection", (0.0, 0.0, 1.0))
        return new("IfcExtrudedAreaSolid", profile, self._axes(origin, solid.axes), along, solid.depth / self._metres)

    def _brep(self, solid: Solid, origin: np.ndarray) -> Entity:
        outline = shapely.orient_polygons(shapely.Polygon(solid.outline, solid.holes))
        rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(outline)]
        feet, heads = (
            [[self._point(origin + np.array([*point, z]) @ solid.axes) for point in ring] for ring in rings]
            for z in (0, solid.depth)
        )
        faces = [[ring[::-1] for ring in feet], heads]
        for low, high in zip(feet, heads, strict=True):
            faces += [[[low[i - 1], low[i], high[i], high[i - 1]]] for i in range(len(low))]
        bounds = [
            [
                self.new("IfcFaceBound" if i else "IfcFaceOuterBound", self.new("IfcPolyLoop", ring), True)
                for i, ring in enumerate(face)
            ]
            for face in faces
        ]
        return self.new("IfcFacetedBrep", self.new("IfcClosedShell", [self.new("IfcFace", own) for own in bounds]))

    def _material(self, material: str | Sequence[tuple[str, float]]) -> Entity:
        if isinstance(material, str):
            return self.new("IfcMaterial", material)
        layers = [self.new("IfcMaterialLayer", self._material(name), depth / self._metres) for name, depth in material]
        return self.new("IfcMaterialLayerSet", layers)
