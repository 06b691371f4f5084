"""StructuralDesign_Input: the project file's overrides, set on the elements themselves in Revit or FreeCAD."""

from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util import element as util

from design.inputs.tables import suggestion
from design.model.errors import InputError
from ifc_bridge.project import Settings, project_from
from ifc_bridge.read.parts import Part
from ifc_bridge.read.selection import Selections
from ifc_bridge.read.units import Units

INPUT_SET = "StructuralDesign_Input"
# Each property's table and key in a project file.
KEYS = {
    "Role": ("element", "role"), "Exclude": ("element", "exclude"), "Section": ("element", "section"),
    "Thickness": ("element", "thickness"), "Material": ("material", "kind"), "Fc": ("material", "fc"),
    "Fy": ("material", "fy"), "Cover": ("material", "cover"), "E": ("material", "E"),
    "UnitWeight": ("material", "unit_weight"), "Support": ("support", "kind"), "Springs": ("support", "translation"),
    "RotationalSprings": ("support", "rotation"), "Release": ("joint", "kind"), "DeadLoad": ("load", "dead"),
    "LiveLoad": ("load", "live"), "RoofLoad": ("load", "roof"),
}  # fmt: skip
_CASES = {"dead": "D", "live": "L", "roof": "Lr"}
_MEASURES = {
    "IfcLengthMeasure": ("LENGTHUNIT", "m"), "IfcPositiveLengthMeasure": ("LENGTHUNIT", "m"),
    "IfcPressureMeasure": ("PRESSUREUNIT", "Pa"), "IfcModulusOfElasticityMeasure": ("MODULUSOFELASTICITYUNIT", "Pa"),
    "IfcPlanarForceMeasure": ("PLANARFORCEUNIT", "Pa"), "IfcLinearForceMeasure": ("LINEARFORCEUNIT", "N/m"),
}  # fmt: skip


def element_inputs(file: ifcopenshell.file, parts: list[Part], source: object) -> tuple[Settings, Selections]:
    """Tables as a project file would hold them, and what their selectors select."""
    tables: Settings = {}
    selections: Selections = {}
    for part, values in input_values(file, parts, source).items():
        place = _place(part)
        own = _tables(values, place, source)
        project_from(own, f"{source}: {place}")
        for name, entries in own.items():
            tables.setdefault(name, []).extend(entries)
            selections[place] = {part.id}
    return tables, selections


def input_values(file: ifcopenshell.file, parts: list[Part], source: object) -> dict[Part, dict[str, Any]]:
    """Of the parts that have any: the properties that are filled in."""
    units, found = Units(file), {}
    has_any = any(_is_input(pset) for pset in file.by_type("IfcPropertySet"))
    for part in (part for part in parts if not part.linked) if has_any else ():
        entity, values = file.by_id(part.entity), dict[str, Any]()
        whole = util.get_aggregate(entity)
        # An element's own values win over its type's, and those over its assembly's.
        for owner in filter(None, (whole and util.get_type(whole), whole, util.get_type(entity), entity)):
            values |= _values_on(owner, units, f"{source}: {_place(part)}")
        if values:
            found[part] = values
    return found


def _place(part: Part) -> str:
    return f"{INPUT_SET} of {part.name or part.ifc_class} ({part.id})"


def _is_input(definition: Entity) -> bool:
    """Older versions of Revit append "(Type)" to the name of a type's set."""
    return definition.is_a("IfcPropertySet") and (definition.Name or "").removesuffix("(Type)").strip() == INPUT_SET


def _values_on(owner: Entity, units: Units, place: str) -> dict[str, Any]:
    """Revit may give one owner several sets of the same name, each with some of the values."""
    definitions = list(getattr(owner, "HasPropertySets", None) or ())
    for relation in getattr(owner, "IsDefinedBy", None) or ():
        held = getattr(relation, "RelatingPropertyDefinition", None)
        several = getattr(held, "wrappedValue", held)  # IFC4 lets one relation hold a list of sets
        definitions += several if isinstance(several, tuple) else filter(None, [held])
    values: dict[str, Any] = {}
    for pset in filter(_is_input, definitions):
        for single in pset.HasProperties or ():
            name, value = _name(single), _value(single, units)
            if value != "" and values.setdefault(name, value) != value:
                raise InputError(f"{place}: {name} is given twice, as {values[name]!r} and as {value!r}; clear one")
    return values


def _name(single: Entity) -> str:
    """A set made from a Revit schedule has the parameters' whole names."""
    return str(single.Name or "").strip().removeprefix(f"{INPUT_SET}.").removesuffix("[Type]")


def _value(single: Entity, units: Units) -> Any:
    """Empty for a parameter that was never filled in, which exporters write as nothing, zero or false."""
    if not single.is_a("IfcPropertySingleValue"):
        listed = getattr(single, "EnumerationValues", None) or getattr(single, "ListValues", None) or ()
        return "; ".join(str(own.wrappedValue).strip() for own in listed)
    value = single.NominalValue
    if value is None or not value.wrappedValue or value.wrappedValue == "UNKNOWN":
        return ""
    if value.is_a() in _MEASURES:
        unit_type, unit = _MEASURES[value.is_a()]
        return f"{units.value(single, unit_type):.9e} {unit}"
    return value.wrappedValue.strip() if isinstance(value.wrappedValue, str) else value.wrappedValue


def _tables(values: dict[str, Any], select: str, source: object) -> Settings:
    tables: Settings = {}
    for name, value in values.items():
        if name not in KEYS:
            raise InputError(f"{source}: {select}: the property {name!r} is not known; {suggestion(name, list(KEYS))}")
        table, key = KEYS[name]
        if table == "load":
            per_length = str(value).replace(" ", "").endswith(("/m", "/cm", "/mm", "/ft", "/in"))
            load = {"select": select, "case": _CASES[key], "kind": key, "line" if per_length else "area": value}
            tables.setdefault(table, []).append(load)
            continue
        entry = tables.setdefault(table, [{"select": select}])[0]
        if key in ("translation", "rotation"):
            entry |= {
                key: [text.strip() for text in str(value).split(";")],
                "kind": values.get("Support", "springs").lower(),
            }
        elif table == "joint" and str(value).lower() in ("start", "end", "both"):
            entry |= {"kind": "pinned", "end": value.lower()}
        else:
            entry[key] = value.lower() if key in ("kind", "role") and isinstance(value, str) else value
    return tables
