"""Colour the elements in the IFC itself, and undo it.

A style goes on each solid, where every viewer looks for one. A solid takes one style only, so what has a style of its
own, or also draws an element of another colour, gives way to an equal copy. The original stays in the file, and a
property set lists the pairs, so that a later run can put each back.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import ifcopenshell

from ifc_bridge.palette import Shade
from ifc_bridge.read.earlier import property_sets
from ifc_bridge.write.author import Author, Entity

COLOUR_SET = "StructuralDesign_Colours"
STYLE_PREFIX = "ifc-bridge: "
PAIRS_IN_A_TEXT = 12  # so that each is a label
NOT_BODIES = ("Axis", "FootPrint", "Box", "Annotation", "Profile", "Clearance", "Lighting", "CoG")
NOT_SURFACES = ("IfcCurve", "IfcPoint", "IfcGeometricCurveSet", "IfcBoundingBox", "IfcTextLiteral")
# The way down from an element to its solids.
_LINKS = {
    "IfcProductRepresentation": "Representations",
    "IfcRepresentation": "Items",
    "IfcMappedItem": "MappingSource",
    "IfcRepresentationMap": "MappedRepresentation",
}


def colour(author: Author, shades: Mapping[Entity, Shade]) -> None:
    """The file must hold no colours of ours. The parts of an element take its colour."""
    products = {part: shade for element, shade in shades.items() for part in parts_of(element)} | dict(shades)
    products = {product: shade for product, shade in products.items() if product.is_a("IfcElement")}
    painter = _Painter(author, [own for own in author.file.by_type("IfcProduct") if own not in products])
    for product, shade in products.items():
        if product.Representation is not None:
            product.Representation = painter.painted(product.Representation, shade)
    painter.keep_layers()
    pairs = [f"{copy.id()}={original.id()}" for copy, original in painter.originals.items()]
    if pairs:
        texts = [" ".join(pairs[start : start + PAIRS_IN_A_TEXT]) for start in range(0, len(pairs), PAIRS_IN_A_TEXT)]
        author.property_set(COLOUR_SET, "", [author.project], {"Copies": texts})


def parts_of(element: Entity) -> list[Entity]:
    """Those that may carry its body."""
    children = (child for relation in element.IsDecomposedBy for child in relation.RelatedObjects or ())
    return [child for child in children if child.is_a("IfcBuildingElementPart")]


class _Painter:
    def __init__(self, author: Author, others: list[Entity]) -> None:
        """What draws any of `others` is left as it looks."""
        self._author, self._file = author, author.file
        self.originals: dict[Entity, Entity] = {}  # of each copy
        self._done: dict[tuple[Entity, Shade | None], Entity] = {}
        self._styles: dict[Shade, Entity] = {}
        self._taken = _closure([own.Representation for own in others if own.Representation], _below)
        styled = [own.Item for own in self._file.by_type("IfcStyledItem") if own.Item]
        styled += [] if author.is_2x3 else [own.MappedTo for own in self._file.by_type("IfcIndexedColourMap")]
        self._styled = _closure(styled, self._wholes)  # a face or an operand may have the style

    def painted(self, node: Entity, shade: Shade, is_copied: bool = False) -> Entity:
        """What draws the same as `node` in this colour: itself, if nothing else has a claim on it."""
        node = self.originals.get(node, node)
        if (node, shade) in self._done and not is_copied:
            return self._done[node, shade]
        link = _link(node)
        if link is None and any(map(node.is_a, NOT_SURFACES)):
            return node
        is_free = not (is_copied or node in self._taken or node in self._styled or any(self._wholes(node)))
        own = self._done[node, shade] = node if is_free else self._copy(node)
        self._taken.add(node)
        if link is None:
            self._author.new("IfcStyledItem", own, [self._style(shade)])
            return own

        def child_of(child: Entity) -> Entity:
            # A representation belongs to one owner, so that a copy needs its own.
            is_owned = child.is_a("IfcRepresentation")
            if is_owned and link == "Representations" and not _is_body(child):
                return child if is_free else self._copy(self.originals.get(child, child))
            return self.painted(child, shade, is_owned and not is_free)

        setattr(own, link, _mapped(getattr(node, link), child_of))
        return own

    def keep_layers(self) -> None:
        copies: dict[Entity, list[Entity]] = {}
        for copy, original in self.originals.items():
            copies.setdefault(original, []).append(copy)
        for layer in self._file.by_type("IfcPresentationLayerAssignment"):
            if own := [copy for item in layer.AssignedItems or () for copy in copies.get(item, ())]:
                self._author.new("IfcPresentationLayerAssignment", layer.Name, layer.Description, own, layer.Identifier)

    def _copy(self, node: Entity) -> Entity:
        """With no style on it or within it. It shares all else with `node`."""

        def bare(part: Entity) -> Entity:
            if part not in self._styled:
                return part
            if (part, None) not in self._done:
                self._done[part, None] = self._copy(part)
            return self._done[part, None]

        values = list(node) if _link(node) or node not in self._styled else _mapped(tuple(node), bare)
        copy = self._author.new(node.is_a(), *values)
        self.originals[copy] = node
        return copy

    def _wholes(self, item: Entity) -> Iterator[Entity]:
        """The geometry that this is a part of."""
        if item.is_a("IfcRepresentationItem") and self._file.get_total_inverses(item):
            users = self._file.get_inverse(item)
            yield from (own for own in users if own.is_a("IfcRepresentationItem") and not own.is_a("IfcStyledItem"))

    def _style(self, shade: Shade) -> Entity:
        if shade not in self._styles:
            new = self._author.new
            rgb = new("IfcColourRgb", None, *(round(channel, 4) for channel in shade.rgb))
            look = new("IfcSurfaceStyleRendering", rgb, 1 - shade.opacity, ReflectanceMethod="NOTDEFINED")
            style = new("IfcSurfaceStyle", STYLE_PREFIX + shade.name, "BOTH", [look])
            self._styles[shade] = new("IfcPresentationStyleAssignment", [style]) if self._author.is_2x3 else style
        return self._styles[shade]


def uncoloured(file: ifcopenshell.file) -> set[Entity]:
    """Puts the originals back in place of their copies, and gives all that is then left to remove."""
    records = property_sets(file, COLOUR_SET)
    styles = [own for own in file.by_type("IfcSurfaceStyle") if (own.Name or "").startswith(STYLE_PREFIX)]
    styles += [own for style in styles for own in file.get_inverse(style) if own.is_a("IfcPresentationStyleAssignment")]
    ours = {own for style in styles for own in file.get_inverse(style) if own.is_a("IfcStyledItem") and own.Item}
    originals = _true_copies(file, records, ours)
    for user in {user for copy in originals for user in file.get_inverse(copy)} - ours - originals.keys():
        if user.is_a("IfcPresentationLayerAssignment") and all(item in originals for item in user.AssignedItems):
            ours.add(user)
            continue
        for index, value in enumerate(user):
            if (restored := _mapped(value, lambda own: originals.get(own, own))) != value:
                user[index] = restored
    return {*ours, *originals, *records}


def _true_copies(file: ifcopenshell.file, records: list[Entity], ours: set[Entity]) -> dict[Entity, Entity]:
    """Another program may have numbered the file anew, or edited or styled a copy: only what is still equal counts."""
    values = (getattr(own, "ListValues", None) or () for record in records for own in record.HasProperties or ())
    pairs = {}
    for copy, original in re.findall(r"(\d{1,9})=(\d{1,9})", " ".join(str(v[0]) for own in values for v in own)):
        try:
            pairs[file.by_id(int(copy))] = file.by_id(int(original))
        except RuntimeError:
            continue
    pairs = {copy: own for copy, own in pairs.items() if ours.issuperset(getattr(copy, "StyledByItem", ()))}

    def content(entity: Entity) -> tuple:
        return entity.is_a(), _mapped(tuple(entity), lambda own: pairs.get(own, own).id())

    while unequal := [copy for copy, own in pairs.items() if own in pairs or content(copy) != content(own)]:
        for copy in unequal:
            del pairs[copy]
    return pairs


def _link(node: Entity) -> str | None:
    return next((name for kind, name in _LINKS.items() if node.is_a(kind)), None)


def _below(node: Entity) -> tuple[Entity, ...]:
    children = getattr(node, link) if (link := _link(node)) else None
    return (children,) if isinstance(children, Entity) else children or ()


def _is_body(representation: Entity) -> bool:
    return representation.is_a("IfcShapeRepresentation") and representation.RepresentationIdentifier not in NOT_BODIES


def _mapped(value: Any, change: Callable[[Entity], Any]) -> Any:
    """An attribute's value, with each entity in it changed."""
    if isinstance(value, tuple):
        return tuple(_mapped(own, change) for own in value)
    return change(value) if isinstance(value, Entity) and value.id() else value


def _closure(starts: list[Entity], neighbours: Callable[[Entity], Any]) -> set[Entity]:
    found, waiting = set(starts), list(starts)
    while waiting:
        for other in neighbours(waiting.pop()):
            if other not in found:
                found.add(other)
                waiting.append(other)
    return found
