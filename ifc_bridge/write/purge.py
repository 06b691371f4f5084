"""Take out of a file all that an earlier run added."""

import re

import ifcopenshell
from ifcopenshell import entity_instance as Entity

from ifc_bridge.read.earlier import (
    BAR_SET,
    FORCES_SET,
    QUANTITY_SET,
    RESULT_SET,
    SETTINGS_SET,
    our_bars,
    our_footings,
    property_sets,
)
from ifc_bridge.write.colours import uncoloured

_RECORD = re.compile(r"^(?=#\d+=|ENDSEC;)", re.MULTILINE)
_TEXT_OR_REFERENCE = re.compile(r"'[^']*'|#(\d+)")


def purged(file: ifcopenshell.file, keep_bars: bool = False) -> ifcopenshell.file:
    """The file without our bars, footings, colours and property sets. What stays keeps its numbers.

    With `keep_bars`, our bars stay whole, and our footings with a result set that holds `Proposed` alone.
    """
    footings = our_footings(file)
    ours = {*uncoloured(file), *property_sets(file, RESULT_SET, FORCES_SET, SETTINGS_SET)}
    ours |= {own for own in file.by_type("IfcElementQuantity") if own.Name == QUANTITY_SET}
    if not keep_bars:
        return _without(file, ours | {*our_bars(file), *footings, *property_sets(file, BAR_SET)})
    kept = _without(file, ours - set(footings.values()))
    for pset in set(our_footings(kept).values()):
        stale = [own for own in pset.HasProperties if own.Name != "Proposed"]
        pset.HasProperties = [own for own in pset.HasProperties if own.Name == "Proposed"]
        for own in stale:
            if not kept.get_total_inverses(own):
                kept.remove(own)
    return kept


def _without(file: ifcopenshell.file, ours: set[Entity]) -> ifcopenshell.file:
    if not ours:
        return file
    doomed = {entity.id() for entity in _with_relations(file, ours)}
    # Removing entities one by one takes minutes on a building; dropping their lines takes a second.
    records = _RECORD.split(file.to_string())
    numbers = [int(record[1 : record.index("=")]) if record.startswith("#") else 0 for record in records]
    children = {
        n: [int(r) for r in _TEXT_OR_REFERENCE.findall(text) if r][1:] for n, text in zip(numbers, records, strict=True)
    }
    kinds = "IfcRoot", "IfcRepresentationContext", "IfcOwnerHistory"
    theirs = {entity.id() for kind in kinds for entity in file.by_type(kind)} - doomed
    under_ours = _reached(doomed, children, stop=theirs)
    gone = under_ours - _reached(children.keys() - under_ours, children, stop=set())
    return ifcopenshell.file.from_string(
        "".join(text for n, text in zip(numbers, records, strict=True) if n not in gone)
    )


def _with_relations(file: ifcopenshell.file, ours: set[Entity]) -> set[Entity]:
    """Adds the relations that serve only these, and the types and quantities behind them."""
    doomed, waiting = set(ours), list(ours)
    while waiting:
        for relation in file.get_inverse(waiting.pop()):
            if relation in doomed or not relation.is_a("IfcRelationship"):
                continue
            key = next((key for key in ("RelatedObjects", "RelatedElements") if hasattr(relation, key)), None)
            related = getattr(relation, key) if key else ()
            kept = [entity for entity in related if entity not in doomed] if isinstance(related, tuple) else []
            if key and kept and len(kept) < len(related):
                # Another program has merged our bars into a relation of its own.
                setattr(relation, key, kept)
                continue
            doomed.add(relation)
            for name in ("RelatingType", "RelatingPropertyDefinition"):
                definition = getattr(relation, name, None)
                if (
                    isinstance(definition, Entity)
                    and definition not in doomed
                    and _serves_only(file, definition, relation)
                ):
                    doomed.add(definition)
                    waiting.append(definition)
    return doomed


def _serves_only(file: ifcopenshell.file, definition: Entity, relation: Entity) -> bool:
    return all(user == relation or user.is_a("IfcRelAssociatesMaterial") for user in file.get_inverse(definition))


def _reached(starts: set[int], children: dict[int, list[int]], stop: set[int]) -> set[int]:
    found, waiting = set(starts), list(starts)
    while waiting:
        for child in children.get(waiting.pop(), ()):
            if child not in found and child not in stop:
                found.add(child)
                waiting.append(child)
    return found
