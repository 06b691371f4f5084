"""The building elements of a file, as meshes with what the IFC says of them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import ifcopenshell
import numpy as np
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util import element as util

from design.model.errors import InputError
from design.model.units import Array
from ifc_bridge.read.earlier import our_footings
from ifc_bridge.read.geometry import Mesh, tessellate
from ifc_bridge.read.materials import MaterialReader, StatedMaterial
from ifc_bridge.read.spaces import Space
from ifc_bridge.read.units import Units

MOST_ELEMENTS = 200_000
# These are always listed in the results.
FAMILIES = {
    "IfcBeam": "beam", "IfcColumn": "column", "IfcMember": "member", "IfcSlab": "slab", "IfcRoof": "slab",
    "IfcWall": "wall", "IfcStair": "stair", "IfcStairFlight": "stair", "IfcRamp": "stair", "IfcRampFlight": "stair",
    "IfcFooting": "footing", "IfcPile": "pile",
}  # fmt: skip
# These weigh, and are listed only where they turn out to bear.
EXTRAS = {
    "IfcBuildingElementProxy": "proxy", "IfcCovering": "finish", "IfcCurtainWall": "facade", "IfcPlate": "plate",
    "IfcRailing": "facade",
}  # fmt: skip


@dataclass(eq=False)
class Part:
    id: str
    guid: str
    entity: int  # its number in the file
    name: str
    ifc_class: str
    family: str
    predefined_type: str
    load_bearing: bool | None
    storey: str
    material: StatedMaterial
    meshes: list[Mesh] = field(default_factory=list)  # vertices from the model's origin, and triangles
    listed: bool = True  # in the results, whatever becomes of it
    broken: bool = False  # it has a body, and some or all of it cannot be drawn
    mixed: bool = False  # its body is in parts of different materials
    designations: tuple[str, ...] = ()  # of a member: what may name its section
    linked: bool = False  # from a further file


@dataclass
class Model:
    parts: list[Part]
    origin: Array  # where the parts' coordinates start, in the file's axes and in metres
    spaces: list[Space] = field(default_factory=list)


def _designations(entity: Entity) -> tuple[str, ...]:
    profiles = getattr(util.get_material(entity, should_skip_usage=True), "MaterialProfiles", None) or ()
    names = [getattr(own.Profile, "ProfileName", None) for own in profiles]
    shapes = getattr(entity.Representation, "Representations", None) or () if hasattr(entity, "Representation") else ()
    names += [
        getattr(getattr(item, "SweptArea", None), "ProfileName", None) for shape in shapes for item in shape.Items
    ]
    names += [getattr(util.get_type(entity), "Name", None), entity.ObjectType, entity.Description, entity.Name]
    # Exporters append the element's own number, which would make every name differ.
    return tuple(dict.fromkeys(re.sub(r":\d+$", "", name) for name in names if name and re.search(r"\d", name)))


class PartReader:
    """Ids are unique among the parts of one reader."""

    def __init__(self, file: ifcopenshell.file, prefix: str = "") -> None:
        self.units = Units(file)
        self._materials, self._prefix, self._repeats = MaterialReader(file, self.units), prefix, Counter[str]()

    def part(self, entity: Entity, family: str, children: Sequence[Entity] = ()) -> Part:
        """`children` carry its body, and perhaps its material."""
        psets, guid = util.get_psets(entity, psets_only=True), entity.GlobalId or ""
        self._repeats[guid] += 1
        common = [
            values for name, values in psets.items() if name and name.startswith("Pset_") and name.endswith("Common")
        ]
        flags = [values["LoadBearing"] for values in common if isinstance(values.get("LoadBearing"), bool)]
        parent, container = util.get_aggregate(entity), util.get_container(entity)
        in_roof = entity.is_a("IfcRoof") or (parent is not None and parent.is_a("IfcRoof"))
        kind = "ROOF" if in_roof else util.get_predefined_type(entity) or ""
        in_facade = kind == "MULLION" or (parent is not None and parent.is_a("IfcCurtainWall"))
        materials = [self._materials.of(own, psets) for own in children if util.get_material(own) is not None]
        bearing = [material for material in materials if material.kind not in (None, "other")]
        material = self._materials.of(entity, psets)
        return Part(
            id=self._prefix + (guid if self._repeats[guid] == 1 else f"{guid}-{self._repeats[guid]}"),
            guid=guid,
            entity=entity.id(),
            name=entity.Name or "",
            ifc_class=entity.is_a(),
            family="facade" if in_facade else family,
            predefined_type=kind,
            load_bearing=flags[0] if flags else None,
            storey=(container.Name or "") if container else "",
            material=bearing[0] if bearing and util.get_material(entity) is None else material,
            mixed=len({material.name for material in materials}) > 1,
            listed=family not in EXTRAS.values() and not self._prefix,
            linked=bool(self._prefix),
            designations=_designations(entity) if material.kind in ("steel", None) else (),
        )


def read_parts(
    file: ifcopenshell.file, source: object, origin: Array | None = None, prefix: str = "", with_proposed: bool = False
) -> Model:
    """A further file takes the first one's `origin`, and a `prefix` for its ids. A design proposes footings anew."""
    families = {entity: family for name, family in (FAMILIES | EXTRAS).items() for entity in file.by_type(name)}
    for proposed in () if with_proposed else our_footings(file):
        families.pop(proposed, None)
    if len(families) > MOST_ELEMENTS:
        cure = "export one building at a time"
        raise InputError(f"{source}: it holds {len(families)} elements, over the limit of {MOST_ELEMENTS}; {cure}")
    bodies = {entity: _bodies(entity, families) for entity in families}
    meshes, partial = tessellate(file, [body for own in bodies.values() for body in own])
    reader, parts = PartReader(file, prefix), []
    for entity in sorted(families, key=lambda entity: entity.id()):
        if not bodies[entity] and any(child in families for child in _children(entity)):
            continue
        parts.append(part := reader.part(entity, families[entity], [b for b in bodies[entity] if b != entity]))
        if all(body.id() in meshes for body in bodies[entity]):
            part.meshes = [meshes[body.id()] for body in bodies[entity]]
        part.broken = any(body.id() not in meshes or body.id() in partial for body in bodies[entity])
    if origin is None:
        # Markers and site furniture may lie far from the building.
        drawn = [part for part in parts if part.meshes and part.listed] or parts
        corners = [points.min(axis=0) for part in drawn for points, _ in part.meshes]
        origin = np.round(np.min(corners, axis=0)) if corners else np.zeros(3)
    for part in parts:
        part.meshes = [(points - origin, triangles) for points, triangles in part.meshes]
    # By id, so that the order of the file changes no result.
    return Model(sorted(parts, key=lambda part: part.id), origin)


def _children(entity: Entity) -> list[Entity]:
    return [child for relation in entity.IsDecomposedBy for child in relation.RelatedObjects or ()]


def _bodies(entity: Entity, listed: dict[Entity, str]) -> list[Entity]:
    """The entities that carry an element's geometry: itself, or else its own aggregated parts."""
    shapes = (entity.Representation.Representations or ()) if entity.Representation else ()
    if any(shape.RepresentationIdentifier not in ("Axis", "FootPrint", "Box") for shape in shapes):
        return [entity]
    return [c for c in _children(entity) if c not in listed and c.is_a("IfcBuildingElementPart") and c.Representation]
