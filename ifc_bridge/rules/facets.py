"""Whether an entity meets one facet of a rule, and if not, why.

ifctester decides, but for measures. An IDS states them in SI, and ifctester converts neither attributes nor derived
units: to it, a door of 700 mm is wider than 0.8 m.
"""

import copy
import math
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util.element import get_psets
from ifcopenshell.util.unit import get_measure_unit_type
from ifctester import facet as tester

from ifc_bridge.read.units import Units, size_of
from ifc_bridge.rules.reading import BOUNDS, LENGTHS

LONGEST_VALUE = 120  # characters of it that a reason quotes


class Facets:
    def __init__(self, file: ifcopenshell.file) -> None:
        self._file, self._units = file, Units(file)
        # They go by entity, and two files have entities of the same number.
        tester.get_pset.cache_clear()
        tester.get_psets.cache_clear()

    def selected(self, facets: list[Any]) -> list[Entity]:
        first = facets[0]
        found = (
            self._file.by_type("IfcObjectDefinition")
            if isinstance(first, tester.PartOf)
            else first.filter(self._file, None)
        )
        chosen = (entity for entity in set(found) if not any(self.fault(facet, entity) for facet in facets))
        return sorted(chosen, key=lambda entity: entity.id())

    def fault(self, facet: Any, entity: Entity) -> str:
        """Empty where the facet is met."""
        usage = getattr(facet, "cardinality", "required")
        is_met, reason = self._as_required(facet, entity)
        subject = _subject(facet)
        if usage == "prohibited":
            return f"'{subject}' is given as the rule forbids" * is_met
        is_absent = reason.get("type") in ("NOVALUE", "NOPSET") or reason.get("actual", "") in (None, [])
        if is_met or (usage == "optional" and is_absent):
            return ""
        if is_absent or reason.get("type") == "FALSEY":
            return f"'{subject}' is missing"
        wanted = {"DATATYPE": "dataType", "SYSTEM": "system", "PREDEFINEDTYPE": "predefinedType", "VALUE": "value"}
        demand = getattr(facet, wanted.get(reason.get("type", ""), "name"), "")
        return f"'{subject}' is '{_text(reason.get('actual'))}' and must be '{_text(demand)}'"

    def _as_required(self, facet: Any, entity: Entity) -> tuple[bool, dict[str, Any]]:
        facet, wanted = copy.copy(facet), getattr(facet, "value", None)
        facet.cardinality = "required"
        measures = self._measures(facet, entity) if wanted else []
        if measures:
            facet.value = None
        result = facet(entity)
        if result and (wrong := [value for value in measures if not _fits(value, wanted)]):
            return False, {"type": "VALUE", "actual": wrong[0]}
        return bool(result), result.reason or {}

    def _measures(self, facet: Any, entity: Entity) -> list[float]:
        """In SI, where all that the facet names are single real numbers."""
        found: list[float | None] = []
        if isinstance(facet, tester.Attribute):
            attributes = enumerate(entity.declaration.as_entity().all_attributes())
            found = [
                self._si(entity[i], _type_of(own))
                for i, own in attributes
                if own.name() == facet.name and entity[i] is not None
            ]
        elif isinstance(facet, tester.Property):
            sets = (own for name, own in get_psets(entity, verbose=True).items() if name == facet.propertySet)
            named = (own for values in sets for name, own in values.items() if name != "id" and name == facet.baseName)
            found = [self._of_property(own) for own in named if not isinstance(own, dict) or own["value"] is not None]
        return [] if None in found else [value for value in found if value is not None]

    def _of_property(self, described: Any) -> float | None:
        own = self._file.by_id(described["id"]) if isinstance(described, dict) else None
        if own is not None and own.is_a("IfcPropertySingleValue"):
            return self._si(own.NominalValue.wrappedValue, own.NominalValue.is_a(), own.Unit)
        if own is not None and own.is_a("IfcPhysicalSimpleQuantity"):
            return self._si(own[3], _type_of(own.declaration.as_entity().attribute_by_index(3)), own.Unit)
        return None

    def _si(self, value: object, measure: str, unit: Entity | None = None) -> float | None:
        if not isinstance(value, float):
            return None
        unit_type = get_measure_unit_type(measure)
        if unit is None and unit_type in self._units.named:
            assigned = self._file.by_type("IfcProject")[0].UnitsInContext.Units
            unit = next(own for own in assigned if getattr(own, "UnitType", None) == unit_type)
        size = self._units.of(unit_type) if unit is None else size_of(unit)
        zero = 273.15 if getattr(unit, "Name", None) == "DEGREE_CELSIUS" else 0.0
        # Rounded, so that 0.8 m written in feet is still 0.8 m.
        return float(f"{value * size + zero:.9g}")


def _type_of(attribute: Any) -> str:
    named = attribute.type_of_attribute().as_named_type()
    return "" if named is None else str(named.declared_type().name())


def _fits(value: float, wanted: Any) -> bool:
    def equals(text: str) -> bool:
        number = tester.cast_to_value(text, value)
        return number is not None and math.isclose(value, number, rel_tol=1e-6)

    if isinstance(wanted, str):
        return equals(wanted)
    rest = tester.Restriction({key: own for key, own in wanted.options.items() if key != "enumeration"})
    return bool(rest == value) and any(map(equals, wanted.options.get("enumeration", [repr(value)])))


def _subject(facet: Any) -> str:
    if isinstance(facet, tester.Property):
        return f"{_text(facet.propertySet)}.{_text(facet.baseName)}"
    if isinstance(facet, tester.PartOf):
        return f"{facet.relation or 'partOf'} {_text(facet.name)}"
    return _text(facet.name) if isinstance(facet, tester.Attribute) else type(facet).__name__


def _text(value: Any) -> str:
    """In signs, which need no translating."""
    if isinstance(value, tester.Restriction):
        signs = BOUNDS | {key: f"len{sign}" for key, sign in LENGTHS.items()}
        text = ", ".join(f"{signs.get(key, '')} {_text(own)}".strip() for key, own in value.options.items())
    elif isinstance(value, list | set | tuple):
        text = " | ".join(sorted(_text(own) for own in value if own is not None))
    else:
        text = (
            f"{value:.9g}"
            if isinstance(value, float)
            else str(value).lower()
            if isinstance(value, bool)
            else str(value)
        )
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…"
