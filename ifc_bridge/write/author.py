"""Create entities in a file of any schema, in that file's units."""

import math
import uuid
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import ifcopenshell
import ifcopenshell.guid
from ifcopenshell import entity_instance as Entity

from design.model.units import Array
from ifc_bridge.read.units import Units

# Never to change: every GlobalId that we add derives from it.
NAMESPACE = uuid.UUID("7f0b6f0e-5c1d-4a53-9a55-1fcb21d6e001")
UNIT_OF_MEASURE = {
    "IfcLengthMeasure": "LENGTHUNIT",
    "IfcPositiveLengthMeasure": "LENGTHUNIT",
    "IfcAreaMeasure": "AREAUNIT",
    "IfcMassMeasure": "MASSUNIT",
    "IfcForceMeasure": "FORCEUNIT",
    "IfcTorqueMeasure": "TORQUEUNIT",
    "IfcLinearForceMeasure": "LINEARFORCEUNIT",
    "IfcLinearMomentMeasure": "LINEARMOMENTUNIT",
}


def derived_guid(ifc_class: str, key: str) -> str:
    return str(ifcopenshell.guid.compress(uuid.uuid5(NAMESPACE, f"{ifc_class} {key}").hex))


class Author:
    def __init__(self, file: ifcopenshell.file) -> None:
        self.file, self.project = file, file.by_type("IfcProject")[0]
        self.is_2x3 = file.schema == "IFC2X3"
        self._scales = Units(file).named
        self._taken = {entity.GlobalId for entity in file.by_type("IfcRoot")}
        self._shared: dict[tuple, Entity] = {}

    def new(self, ifc_class: str, *arguments: Any, **attributes: Any) -> Entity:
        return self.file.create_entity(ifc_class, *arguments, **attributes)

    def shared(self, ifc_class: str, *arguments: Any) -> Entity:
        """One entity for all equal requests. For geometry, which has no identity of its own."""
        key = ifc_class, *(argument.id() if isinstance(argument, Entity) else argument for argument in arguments)
        if key not in self._shared:
            self._shared[key] = self.new(ifc_class, *arguments)
        return self._shared[key]

    def rooted(self, ifc_class: str, key: str, **attributes: Any) -> Entity:
        """`key` says what the entity stands for, and gives it the same GlobalId on every run."""
        while (guid := derived_guid(ifc_class, key)) in self._taken:
            key += "+"
        self._taken.add(guid)
        return self.new(ifc_class, GlobalId=guid, OwnerHistory=self._history, **attributes)

    def scale(self, unit_type: str) -> float:
        """The size in SI of the file's unit. Where the file names none, SI itself is meant."""
        return self._scales.get(unit_type, 1.0)

    def measure(self, measure_type: str, si_value: float) -> Entity:
        return self.new(measure_type, float(f"{si_value / self.scale(UNIT_OF_MEASURE[measure_type]):.7g}"))

    def lengths(self, metres: Array) -> tuple[float, ...]:
        scale = self.scale("LENGTHUNIT")
        digits = 8 + round(math.log10(scale))
        return tuple(round(value / scale, digits) + 0.0 for value in metres.tolist())

    def point(self, metres: Array) -> Entity:
        return self.shared("IfcCartesianPoint", self.lengths(metres))

    def direction(self, vector: Array) -> Entity:
        return self.shared("IfcDirection", tuple(round(value, 10) + 0.0 for value in vector.tolist()))

    def property_set(self, name: str, key: str, owners: Iterable[Entity], values: Mapping[str, Any]) -> None:
        """A value is an IFC measure, plain text, truth or number, or a list of those. None is left out."""
        properties = self._properties(values)
        self.define(self.rooted("IfcPropertySet", f"{name} {key}", Name=name, HasProperties=properties), owners)

    def complete(self, pset: Entity, values: Mapping[str, Any]) -> None:
        """Adds to a set the values that it lacks."""
        held = {own.Name for own in pset.HasProperties}
        lacking = self._properties({name: value for name, value in values.items() if name not in held})
        pset.HasProperties = [*lacking, *pset.HasProperties]

    def define(self, definition: Entity, owners: Iterable[Entity]) -> None:
        relation = {"RelatedObjects": list(owners), "RelatingPropertyDefinition": definition}
        self.rooted("IfcRelDefinesByProperties", definition.GlobalId, **relation)

    @cached_property
    def body_context(self) -> Entity:
        contexts = self.file.by_type("IfcGeometricRepresentationContext")
        solid = [context for context in contexts if context.CoordinateSpaceDimension == 3]
        return min(solid or contexts, key=lambda c: (c.ContextIdentifier != "Body", c.ContextType != "Model", c.id()))

    def _properties(self, values: Mapping[str, Any]) -> list[Entity]:
        return [
            self.new("IfcPropertyListValue", k, None, [self._value(own) for own in v])
            if isinstance(v, list)
            else self.new("IfcPropertySingleValue", k, None, self._value(v))
            for k, v in values.items()
            if v is not None
        ]

    def _value(self, value: Any) -> Entity:
        if isinstance(value, Entity):
            return value
        if isinstance(value, str):
            return self.new("IfcLabel" if len(value) <= 255 else "IfcText", value)
        return self.new({bool: "IfcBoolean", int: "IfcInteger"}.get(type(value), "IfcReal"), value)

    @cached_property
    def _history(self) -> Entity | None:
        """IFC2X3 demands one, and a new one would need a person whom we cannot name."""
        histories = self.file.by_type("IfcOwnerHistory") if self.is_2x3 else ()
        return self.project.OwnerHistory or (histories[0] if histories else None)
