"""What an object says of itself: its IFC class, material, storey and property sets."""

from __future__ import annotations

import re
from typing import Any

import FreeCAD

from .common import Object, own

INPUT_SET = "StructuralDesign_Input"
# The properties that mark what a design has drawn.
OUR_BARS, OUR_FOOTING = "IfcBridgeBar", "IfcBridgeFooting"
BAR, PROXY = "IfcReinforcingBar", "IfcBuildingElementProxy"
_SLANG = {"Undefined": PROXY, "Rebar": BAR, "Foundation": "IfcFooting", "Floor": "IfcBuildingStorey"}
_ATTRIBUTES = ("Description", "ObjectType", "Tag", "PredefinedType", "LongName")
_QUANTITIES = (("mm", FreeCAD.Units.Length), ("kPa", FreeCAD.Units.Pressure))  # as FreeCAD holds them


def kind_of(obj: Object) -> str:
    """The name that Arch and Draft give to the objects they make."""
    return str(getattr(own(obj, "Proxy"), "Type", ""))


def class_of(obj: Object) -> str | None:
    if own(obj, OUR_BARS) or own(obj, OUR_FOOTING):
        return BAR if own(obj, OUR_BARS) else "IfcFooting"
    name = own(obj, "IfcType")
    return _SLANG.get(name) or "Ifc" + name.replace(" ", "") if name else None


def traits(lineage: list[Object]) -> dict[str, Any]:
    """`lineage` runs from an object to its original. The nearer one's word counts."""
    sets: dict[str, dict[str, Any]] = {}
    for obj in reversed(lineage):
        for title, values in _property_sets(obj).items():
            sets.setdefault(title, {}).update(values)
    original = lineage[-1]
    attributes = {name: own(original, name) for name in _ATTRIBUTES}
    if kind_of(own(original, "Base") or original) == "Profile":  # its label names the section
        attributes["ObjectType"] = attributes["ObjectType"] or original.Base.Label
    return {
        "class": class_of(original) or PROXY,
        "attributes": {name: value for name, value in attributes.items() if value and isinstance(value, str)},
        "material": _material(original),
        "sets": sets,
    }


def guid_of(obj: Object) -> str:
    return own(obj, OUR_FOOTING) or own(obj, "GlobalId") or own(obj, "IfcData", {}).get("IfcUID", "")


def storey_of(obj: Object) -> list[Any] | None:
    """Its name, label and level."""
    for parent in obj.InList:
        if obj in own(parent, "Group", ()) and kind_of(parent) != "Layer":
            if class_of(parent) == "IfcBuildingStorey":
                return [parent.Name, parent.Label, parent.Placement.Base.z]
            if found := storey_of(parent):
                return found
    return None


def _material(obj: Object) -> list[list[Any]]:
    """The name and the thickness of each layer."""
    material = own(obj, "Material")
    if isinstance(material, str):
        return [[material, 0.0]] if material else []
    if not hasattr(material, "Label"):
        return []
    if own(material, "Materials") is None:
        return [[material.Label, 0.0]]
    # Layers with no thickness share what is left of the wall. A negative one is a gap.
    depths = material.Thicknesses
    left = max(float(own(obj, "Width", 0)) - sum(map(abs, depths)), 0) / max(depths.count(0), 1)
    names = (layer.Label if depth >= 0 else "air" for layer, depth in zip(material.Materials, depths))
    return [[name, abs(depth) or left] for name, depth in zip(names, depths)]


def _property_sets(obj: Object) -> dict[str, dict[str, Any]]:
    """Each value with its IFC type. A property in the group of the inputs outranks the IFC property of its name."""
    sets: dict[str, dict[str, Any]] = {}
    stored = own(obj, "IfcProperties")
    for key, text in stored.items() if isinstance(stored, dict) else ():
        # Either "name;;set": "type;;value", or "name": "set;;type;;value".
        (name, *named), parts = key.split(";;"), text.split(";;")
        title = parts[0] if len(parts) > 2 else named[-1] if named else "Default property set"
        # A model that was imported from designed.ifc holds an earlier run's results.
        is_result = title.startswith("StructuralDesign_") and title != INPUT_SET
        if len(parts) > 1 and parts[-1] != "" and not is_result:
            sets.setdefault(title, {})[name] = [parts[-2], _parsed(*parts[-2:])]
    for name in obj.PropertiesList:
        if obj.getGroupOfProperty(name) == INPUT_SET and (value := _plain(obj.getPropertyByName(name))):
            sets.setdefault(INPUT_SET, {})[re.sub("^(StructuralDesign_)?Input_?", "", name)] = ["", value]
    return sets


def _parsed(kind: str, text: str) -> Any:
    if kind in ("IfcBoolean", "IfcLogical"):
        return {"t": True, "true": True, "1": True, "f": False, "false": False, "0": False}.get(
            text.strip(". ").lower(), text
        )
    try:
        return float(text) if kind.endswith(("Measure", "Real", "Integer")) else text
    except ValueError:
        return text


def _plain(value: Any) -> Any:
    if isinstance(value, FreeCAD.Units.Quantity):
        units = (f"{value.Value:.9e} {name}" for name, unit in _QUANTITIES if value.Unit == unit)
        return next(units, value.UserString) if value.Value else None
    return value if isinstance(value, (bool, int, float, str)) else str(value)
