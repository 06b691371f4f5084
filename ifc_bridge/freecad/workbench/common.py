"""What every part of the workbench needs: its language, its refusals, and the record of the installation."""

from __future__ import annotations

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

import FreeCAD

# FreeCAD's own classes.
Document = Any
Object = Any
Shape = Any
OUTPUT = 8  # the flag of a property whose change asks for no recompute


class Refusal(Exception):
    """The run cannot go on. The text is for the user, and names the cure."""


@lru_cache(maxsize=None)
def installation() -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("installation.json").read_bytes())


def language() -> str:
    if FreeCAD.GuiUp:
        import FreeCADGui

        chosen = FreeCADGui.getLocale()
    else:
        chosen = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/General").GetString("Language")
    return "es" if chosen.startswith("Spanish") else "en"


def say(english: str, spanish: str) -> str:
    return spanish if language() == "es" else english


def own(obj: Object, name: str, default: Any = None) -> Any:
    """A property of the object itself. A link answers `getattr` with those of its original."""
    return obj.getPropertyByName(name) if name in obj.PropertiesList else default


def put(obj: Object, kind: str, group: str, name: str, value: Any, mode: int = 1, tip: str = "") -> None:
    """`mode` is the property editor's: 0 can be edited, 1 is read-only, and 2 is hidden."""
    if name not in obj.PropertiesList:
        obj.addProperty(f"App::Property{kind}", name, group, tip, OUTPUT)
        obj.setEditorMode(name, mode)
    if repr(obj.getPropertyByName(name)) != repr(value):
        setattr(obj, name, value)


def placement_from(numbers: list[list[float]]) -> Any:
    origin, *axes = (FreeCAD.Vector(*vector) for vector in numbers)
    return FreeCAD.Placement(origin, FreeCAD.Rotation(*axes, "XYZ"))


def numbers_of(placement: Any) -> list[list[float]]:
    """The origin and the three axes."""
    axes = (placement.Rotation.multVec(FreeCAD.Vector(*axis)) for axis in ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
    return [list(placement.Base), *map(list, axes)]


def listed(labels: list[str], most: int = 6) -> str:
    return ", ".join(labels[:most]) + (f" (+{len(labels) - most})" if len(labels) > most else "")
