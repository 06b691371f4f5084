"""The elements of a document: which objects count, their solids, and a digest that tells when one has changed."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass
from typing import Any

import Part

from . import bars
from .common import Document, Object, Refusal, Shape, listed, own, say
from .traits import BAR, OUR_BARS, OUR_FOOTING, class_of, guid_of, kind_of, storey_of, traits

DEFLECTION = 0.2  # mm, of a curved face from its triangles
# An object that another names in one of these is part of that other's shape.
_INGREDIENTS = (
    "Base", "Tool", "Tools", "Shapes", "Links", "Additions", "Subtractions", "HiRes", "BaseFeature", "Source",
    "Objects", "ElementList",
)  # fmt: skip
_DIMENSIONS = ("Length", "Width", "Height", "Diameter", "Amount")
_PLACES = ("Project", "Site", "Building", "Floor", "BuildingPart")


@dataclass
class Element:
    obj: Object
    key: str  # the object's name, and a number where it copies a whole group
    label: str
    solids: list[Shape]  # in global axes
    original: Object
    traits: dict[str, Any]

    @property
    def is_ours(self) -> bool:
        return bool(own(self.obj, OUR_BARS) or own(self.obj, OUR_FOOTING))

    @property
    def is_bar(self) -> bool:
        return bool(self.traits["class"] == BAR)

    def item(self) -> dict[str, Any]:
        """As `ifc_bridge.freecad.model` takes it."""
        guid = guid_of(self.obj) if self.key == self.obj.Name else ""
        item = {"object": self.obj.Name, "key": self.key, "name": self.label, "guid": guid, **self.traits}
        item["storey"] = storey_of(self.obj)
        if self.is_bar and (swept := bars.described(self.original, self.solids)):
            return {**item, "bar": swept}
        solids = self.solids
        if len(self.traits["material"]) > 1 and len(solids) > 1:  # one solid for each layer
            solids = solids[0].fuse(solids[1:]).removeSplitter().Solids
        # Of a copy, which lacks the coarse triangles of the 3D view.
        meshes = (solid.copy().tessellate(DEFLECTION) for solid in solids)
        return {**item, "meshes": [[list(map(list, points)), faces] for points, faces in meshes if faces]}

    def digest(self) -> str:
        # The bars of a set are all alike, and there are thousands.
        is_set = self.is_bar and (self.is_ours or kind_of(self.obj) == "Rebar")
        measured = self.solids[:1] if is_set else self.solids
        sizes = [[sorted(_rounded(v.Point) for v in s.Vertexes), _rounded([s.Length])] for s in measured]
        places = [_rounded(solid.Placement.toMatrix().A) for solid in self.solids] if is_set else []
        # Names select loads and tell materials; those of our own bars and footings do not.
        names = [] if self.is_ours else [self.label, storey_of(self.obj)]
        # An edit shows in the shape only once it has been recomputed.
        dimensions = (own(self.original, name) for name in _DIMENSIONS)
        asked = [
            _rounded(float(value) for value in dimensions if hasattr(value, "__float__")),
            "Invalid" in self.obj.State,
        ]
        return digest_of([names, self.traits, sizes, places, asked])


def digest_of(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def _rounded(numbers: Any) -> list[int]:
    # Off the halves, where round dimensions fall, and where saving a file would tip them.
    return [round(number * 100 + 0.137) for number in numbers]


def elements(doc: Document) -> list[Element]:
    """Hidden objects count too. Raises `Refusal` for a copy whose members cannot be told apart."""
    used = _ingredients(doc)
    return [element for obj in doc.Objects if obj.Name not in used for element in _elements_of(obj)]


def left_out(doc: Document) -> list[str]:
    """The labels of building elements that only shape others, and whose own class and inputs reach no run."""
    used, kept = _ingredients(doc), {element.original.Name for element in elements(doc)}
    return [obj.Label for obj in doc.Objects if obj.Name in used - kept and class_of(obj) and _solids(obj)]


def refuse_unfit(doc: Document) -> None:
    if any(own(obj, "IfcFilePath") for obj in (doc, *doc.Objects)):
        raise Refusal(
            say(
                "This document is a native IFC file, whose data the workbench cannot see. "
                "Save it, and run ifc-bridge on the .ifc file itself.",
                "Este documento es un archivo IFC nativo, cuyos datos no ve el entorno de trabajo. "
                "Guárdelo y ejecute ifc-bridge sobre el propio archivo .ifc.",
            )
        )
    if broken := [obj.Label for obj in doc.Objects if "Invalid" in obj.State and hasattr(obj, "Shape")]:
        cure = say("Mend or delete these objects, which fail to recompute", "Repare o borre lo que no se recalcula")
        raise Refusal(f"{cure}: {listed(broken)}")


def _linked(obj: Object, *names: str) -> list[Object]:
    values = (own(obj, name) for name in names)
    found = (one for value in values for one in (value if isinstance(value, (list, tuple)) else [value]))
    return [one for one in found if hasattr(one, "InList")]


def _ingredients(doc: Document) -> set[str]:
    used: set[str] = set()
    for obj in doc.Objects:
        if obj.isDerivedFrom("PartDesign::Body"):
            used.update(feature.Name for feature in obj.Group)
        if obj.Name == "Draft_Construction":
            used.update(helper.Name for helper in obj.Group if not class_of(helper))
        is_copy = kind_of(obj) == "Clone" or obj.isDerivedFrom("Part::Mirroring")
        parts = [] if is_copy or kind_of(obj) in _PLACES else _linked(obj, *_INGREDIENTS)
        # A drawing of an object does not stand for it.
        if parts and _is_solid_kind(obj) and _solids(obj):
            # A column that is cut out of a slab and shown again is still a column.
            cutters = [one for one in _linked(obj, "Subtractions") if class_of(one) and one.Visibility]
            used.update(one.Name for one in parts if one not in cutters and one.Document == doc)
        used.update(terrain.Name for terrain in _linked(obj, "Terrain"))
    return used


def _is_solid_kind(obj: Object) -> bool:
    return any(obj.isDerivedFrom(kind) for kind in ("Part::Feature", "App::Link", "App::LinkGroup"))


def _is_group(obj: Object) -> bool:
    kinds = "App::Part", "App::DocumentObjectGroup", "App::LinkGroup", "Part::Compound"
    return kind_of(obj) in _PLACES or any(obj.isDerivedFrom(kind) for kind in kinds)


def _lineage(obj: Object) -> list[Object]:
    """The object, and what it copies: as a link, an array, a clone or a mirror. An Arch object speaks for itself."""
    if class_of(obj):
        copied = [one for one in _linked(obj, "CloneOf") if _is_group(_lineage(one)[-1])]
    else:
        copied = _linked(obj, "LinkedObject", "Source", "Base", *["Objects"] * (kind_of(obj) == "Clone"))
        copied = [one for one in copied if _is_group(one) or _solids(one)]
    return [obj, *(_lineage(copied[0]) if len(copied) == 1 else ())]


def _solids(obj: Object) -> list[Shape]:
    shape = obj.Shape if obj.isDerivedFrom("Part::Feature") else Part.getShape(obj)
    if (parent := obj.getParentGeoFeatureGroup()) is not None and not shape.isNull():
        shape = shape.transformed(parent.getGlobalPlacement().toMatrix())
    return [] if shape.isNull() else shape.Solids or (shape.Shells if class_of(obj) else [])


def _elements_of(obj: Object) -> list[Element]:
    if not _is_solid_kind(obj) or kind_of(obj) in _PLACES:
        return []
    lineage, solids = _lineage(obj), _solids(obj)
    if _is_group(lineage[-1]) and any(class_of(member[-1]) for member in _members(lineage[-1])):
        return _copies(obj, lineage, solids)
    # A building element with no body is still listed, as one that cannot be checked.
    if not solids and not class_of(obj):
        return []
    return [Element(obj, obj.Name, obj.Label, solids, lineage[-1], traits(lineage))]


def _members(group: Object) -> list[list[Object]]:
    """The lineage of all that is in a group, at any depth, and of the windows and bars that those host."""
    found = []
    for child in _linked(group, "Group", "Links", "ElementList"):
        lineage = _lineage(child)
        found += [lineage[:-1] + inner for inner in _members(lineage[-1])] if _is_group(lineage[-1]) else [lineage]
        found += [[guest] for guest in child.InList if child in _linked(guest, "Host", "Hosts")]
    return [lineage for lineage in found if _is_solid_kind(lineage[0])]


def _copies(obj: Object, lineage: list[Object], solids: list[Shape]) -> list[Element]:
    """A copy of a group is one shape. Each of its solids is known by the member that has its size."""
    known = [(_size(solid), member) for member in _members(lineage[-1]) for solid in _solids(member[-1])]
    found = []
    for number, solid in enumerate(solids, 1):
        size = _size(solid)
        alike = [member for other, member in known if all(abs(a - b) <= 1e-6 * abs(a) for a, b in zip(size, other))]
        said = [traits(lineage[:-1] + member) for member in alike]
        if not said or any(other != said[0] for other in said) or len(said[0]["material"]) > 1:
            cure = say(
                "it copies a group whose members cannot be told apart by their size, or are layered; "
                "copy the members one by one",
                "copia un grupo cuyos miembros no se distinguen por su tamaño, o tienen capas; "
                "copie los miembros uno por uno",
            )
            raise Refusal(f"{obj.Label}: {cure}")
        found.append(Element(obj, f"{obj.Name} {number}", f"{obj.Label} {number}", [solid], alike[0][-1], said[0]))
    return found


def _size(solid: Shape) -> tuple[float, float, float]:
    return abs(solid.Volume), solid.Area, solid.Length
