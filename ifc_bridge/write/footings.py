"""The footings that a run proposes, as new IfcFooting elements."""

from dataclasses import dataclass

import numpy as np
from ifcopenshell.util.placement import get_local_placement
from manifold3d import Manifold

from design.model.units import Array, MPa
from ifc_bridge.write.author import Author, Entity
from ifc_bridge.write.shapes import axes_at


@dataclass
class NewFooting:
    id: str
    guid: str
    name: str
    under: str  # the element whose storey it takes
    centre: Array  # of its base, in the file's axes
    axes: Array
    size: Array
    fc: float
    is_strip: bool

    def solid(self, origin: Array) -> Manifold:
        block = Manifold.cube(self.size.tolist()).translate((*(-self.size[:2] / 2), 0))
        return block.transform(np.column_stack([self.axes.T, self.centre - origin]))


def add_footing(author: Author, footing: NewFooting, storey: Entity | None) -> Entity:
    new, (b, length, h) = author.new, author.lengths(footing.size)
    parent = storey.ObjectPlacement if storey is not None else None
    parent = parent if parent is not None and parent.is_a("IfcLocalPlacement") else None
    frame = np.eye(4) if parent is None else np.array(get_local_placement(parent), dtype=float)
    turn, start = frame[:3, :3], frame[:3, 3] * author.scale("LENGTHUNIT")
    profile = new(
        "IfcRectangleProfileDef", "AREA", None, new("IfcAxis2Placement2D", author.point(np.zeros(2))), b, length
    )
    body = new("IfcExtrudedAreaSolid", profile, axes_at(author, np.zeros(3)), author.direction(np.eye(3)[2]), h)
    shape = new("IfcShapeRepresentation", author.body_context, "Body", "SweptSolid", [body])
    entity = author.rooted(
        "IfcFooting",
        footing.id,
        Name=footing.name,
        ObjectType="Proposed footing",
        PredefinedType="STRIP_FOOTING" if footing.is_strip else "PAD_FOOTING",
        ObjectPlacement=new(
            "IfcLocalPlacement", parent, axes_at(author, (footing.centre - start) @ turn, footing.axes @ turn)
        ),
        Representation=new("IfcProductDefinitionShape", None, None, [shape]),
    )
    concrete = new("IfcMaterial", f"Concrete fck {footing.fc / MPa:.3g} MPa")
    author.rooted("IfcRelAssociatesMaterial", footing.id, RelatedObjects=[entity], RelatingMaterial=concrete)
    if storey is not None:
        author.rooted(
            "IfcRelContainedInSpatialStructure", footing.id, RelatedElements=[entity], RelatingStructure=storey
        )
    return entity
