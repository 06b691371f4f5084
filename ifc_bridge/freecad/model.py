"""The objects of a FreeCAD document, as the workbench lists them, to an IFC4 file."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from design.model.units import Array
from ifc_bridge.write.author import Author, Entity, derived_guid
from ifc_bridge.write.blank import add_building, add_place, blank_file
from ifc_bridge.write.shapes import axes_at

MM = 1e-3  # FreeCAD's unit
SIGN = "Exported from FreeCAD by ifc-bridge"
Item = dict[str, Any]


def model_ifc(name: str, seed: str, items: list[Item]) -> tuple[str, dict[str, str]]:
    """The file, and for each GlobalId in it the name of the object. `seed` tells this document from others."""
    author = blank_file(f"{name}.ifc", "ReferenceView", seed, name)
    author.file.header.file_name.authorization = SIGN
    building, owners = add_building(author, seed), dict[str, str]()
    places, contents = dict[str, Entity](), defaultdict[tuple[Entity, bool], list[Entity]](list)
    by_material = defaultdict[Any, list[Entity]](list)
    for item in items:
        entity = _product(author, item)
        # A pasted object brings the GlobalId of its original.
        is_usable = re.fullmatch(r"[0-3][\w$]{21}", item["guid"], re.ASCII) and item["guid"] not in owners
        entity.GlobalId = item["guid"] if is_usable else derived_guid("FreeCAD", f"{seed} {item['key']}")
        owners[entity.GlobalId] = item["object"]
        for title, values in item["sets"].items():
            typed = {key: _value(author, kind, value) for key, (kind, value) in values.items()}
            author.property_set(title, entity.GlobalId, [entity], typed)
        if item["material"]:
            by_material[tuple(map(tuple, item["material"]))].append(entity)
        key, label, level = item["storey"] or ("", "", 0)
        if key and key not in places:
            places[key] = add_place(author, "IfcBuildingStorey", label, f"{seed} {key}", building, level * MM)
            places[key].Elevation = level * MM
        contents[places.get(key, building), entity.is_a("IfcSpace")].append(entity)
    for (place, are_spaces), entities in contents.items():
        if are_spaces:
            author.rooted("IfcRelAggregates", f"{place.GlobalId} rooms", RelatingObject=place, RelatedObjects=entities)
        else:
            relation = {"RelatedElements": entities, "RelatingStructure": place}
            author.rooted("IfcRelContainedInSpatialStructure", place.GlobalId, **relation)
    for layers, entities in by_material.items():
        material = _material(author, layers)
        author.rooted(
            "IfcRelAssociatesMaterial", f"{seed} {layers}", RelatedObjects=entities, RelatingMaterial=material
        )
    return str(author.file.to_string()), owners


def _product(author: Author, item: Item) -> Entity:
    entity = author.new(_ifc_class(author, item["class"]), Name=item["name"])
    for attribute, value in item["attributes"].items():
        if attribute in entity.get_info() and (attribute != "PredefinedType" or value in _kinds(author, entity)):
            setattr(entity, attribute, value)
    entity.ObjectPlacement = author.new("IfcLocalPlacement", None, axes_at(author, np.zeros(3)))
    if "bar" in item:
        kind, solids = "MappedRepresentation", _bars(author, **item["bar"])
    else:
        kind, solids = "Tessellation", [_mesh(author, *mesh) for mesh in item["meshes"]]
    if solids:
        body = author.new("IfcShapeRepresentation", author.body_context, "Body", kind, solids)
        entity.Representation = author.new("IfcProductDefinitionShape", None, None, [body])
    return entity


def _declaration(author: Author, name: str) -> Any:
    from ifcopenshell.ifcopenshell_wrapper import schema_by_name

    try:
        return schema_by_name(author.file.schema).declaration_by_name(name)
    except RuntimeError:
        return None


def _ifc_class(author: Author, name: str) -> str:
    """FreeCAD offers every product, even abstract ones and places. Those are proxies here."""
    declared = _declaration(author, name)
    ancestor = declared if declared is not None and declared.as_entity() and not declared.is_abstract() else None
    while ancestor is not None and ancestor.name() not in ("IfcElement", "IfcSpace"):
        ancestor = ancestor.supertype()
    return name if ancestor is not None else "IfcBuildingElementProxy"


def _kinds(author: Author, entity: Entity) -> tuple[str, ...]:
    name = entity.is_a().removesuffix("StandardCase").removesuffix("ElementedCase")
    declared = _declaration(author, f"{name}TypeEnum")
    return () if declared is None else tuple(declared.enumeration_items())


def _value(author: Author, kind: str, value: Any) -> Any:
    """What does not fit its stated type goes as it is, for the reader to take or to refuse."""
    try:
        return author.new(kind, value) if kind.endswith("Measure") and isinstance(value, float) else value
    except (RuntimeError, TypeError, ValueError):
        return value


def _points(author: Author, points: Array) -> Entity:
    return author.new("IfcCartesianPointList3D", (points * MM).round(8).tolist())


def _mesh(author: Author, points: list, triangles: list) -> Entity:
    indices = (np.array(triangles) + 1).tolist()
    return author.new("IfcTriangulatedFaceSet", Coordinates=_points(author, np.array(points)), CoordIndex=indices)


def _bars(author: Author, diameter: float, path: list, placements: list) -> list[Entity]:
    """`path` has two points for each straight and three for each arc. A placement is an origin and three axes."""
    points, indices = [path[0][0]], []
    for piece in path:
        numbers = tuple(range(len(points), len(points) + len(piece)))
        indices.append(author.new("IfcArcIndex" if len(piece) == 3 else "IfcLineIndex", numbers))
        points.extend(piece[1:])
    curve = author.new("IfcIndexedPolyCurve", _points(author, np.array(points)), indices, False)
    solid = author.new("IfcSweptDiskSolid", curve, diameter * MM / 2)
    body = author.new("IfcShapeRepresentation", author.body_context, "Body", "AdvancedSweptSolid", [solid])
    source, items = author.new("IfcRepresentationMap", axes_at(author, np.zeros(3)), body), []
    for origin, *axes in np.array(placements):
        x, y, z = map(author.direction, axes)
        target = author.new("IfcCartesianTransformationOperator3D", x, y, author.point(origin * MM), None, z)
        items.append(author.new("IfcMappedItem", source, target))
    return items


def _material(author: Author, layers: tuple[tuple[str, float], ...]) -> Entity:
    materials = [author.shared("IfcMaterial", name) for name, _ in layers]
    if len(layers) == 1:
        return materials[0]
    thicknesses = (thickness * MM for _, thickness in layers)
    pairs = zip(materials, thicknesses, strict=True)
    return author.new("IfcMaterialLayerSet", [author.new("IfcMaterialLayer", *pair) for pair in pairs])
