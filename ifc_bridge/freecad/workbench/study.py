"""The object that holds a document's settings and its last results, and those results on the elements.

All is in plain properties, so the document opens without the workbench.
"""

from __future__ import annotations

import json
import math
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import bars, scene
from .common import Document, Object, Refusal, installation, own, put
from .traits import INPUT_SET
from .watch import STATUS, STORED, study_of

RESULT_SET, FORCES_SET = "StructuralDesign_Result", "StructuralDesign_Forces"
STALE = "out-of-date"
SETTINGS = ("ConcreteCode", "SteelCode", "ProjectFile")
GROUP = "Structural design"
_EXAMPLES = {
    "Fc": "25 MPa", "Fy": "420 MPa", "Cover": "25 mm", "E": "30000 MPa", "UnitWeight": "25 kN/m3", "Thickness": "15 cm",
    "Support": "fixed, pinned, springs", "Release": "start, end, both, rigid, separate",
    **dict.fromkeys(("DeadLoad", "LiveLoad", "RoofLoad"), "2 kN/m2, 10 kN/m"),
}  # fmt: skip


def ensure(doc: Document) -> Object:
    study = study_of(doc)
    if study is None:
        study = doc.addObject("App::DocumentObjectGroup", "IfcBridge")
        study.Label = "ifc-bridge"
        for name in SETTINGS:
            put(study, "String", GROUP, name, "", 0)
        put(study, "String", GROUP, "Verdict", "")
        put(study, "String", GROUP, "Seed", uuid.uuid4().hex, 2)
        put(study, "String", GROUP, STORED, "", 2)
        study.purgeTouched()
    return study


def choose(doc: Document, name: str, value: str) -> None:
    """Sets one of `SETTINGS`. A project file near the document is kept relative to it, so that both can move."""
    if name == "ProjectFile" and value and doc.FileName:
        with suppress(ValueError):
            value = Path(value).relative_to(Path(doc.FileName).parent).as_posix()
    put(ensure(doc), "String", GROUP, name, value, 0)


def codes(doc: Document) -> list[str]:
    study = study_of(doc)
    return [code for code in (study.ConcreteCode, study.SteelCode) if code] if study else []


def project_file(doc: Document) -> Path | None:
    """The one chosen, or else the one beside the document that has its name."""
    study, saved = study_of(doc), Path(doc.FileName)
    if study is not None and study.ProjectFile:
        return saved.parent / study.ProjectFile
    return saved.with_suffix(".toml") if doc.FileName and saved.with_suffix(".toml").is_file() else None


def folder(doc: Document, verb: str) -> Path:
    """One for each command, or a check would take away the drawings of the design."""
    return Path(doc.FileName).with_name(f"{Path(doc.FileName).stem}-ifc-bridge") / verb


def digests(doc: Document, elements: list[scene.Element]) -> dict[str, str]:
    """Of all that a run depends on. The empty key is for the settings."""
    project, text = project_file(doc), None
    with suppress(OSError):  # the run says what is wrong with it
        text = project and project.read_bytes().decode("latin-1")
    return {"": scene.digest_of([codes(doc), text]), **{element.key: element.digest() for element in elements}}


def _is_as(doc: Document, before: dict[str, str]) -> bool:
    try:
        elements = sorted(scene.elements(doc), key=lambda element: element.is_bar)
    except Refusal:
        return False
    # It stops at the first difference, since this runs after every edit.
    is_same = len(elements) + 1 == len(before) and digests(doc, [])[""] == before[""]
    return is_same and all(before.get(element.key) == element.digest() for element in elements)


def stored(doc: Document) -> dict[str, Any] | None:
    study = study_of(doc)
    return json.loads(own(study, STORED)) if study is not None and own(study, STORED) else None


def is_current(doc: Document) -> bool:
    """As of the last `refresh`."""
    study = study_of(doc)
    return study is not None and study.Verdict not in ("", STALE)


def keep(doc: Document, verb: str, answer: dict[str, Any], ran_on: dict[str, str]) -> None:
    """`ran_on` has the digests from when the run began, since the user may have gone on working."""
    study = ensure(doc)
    _strip(doc)
    if verb == "design":
        bars.remove(doc)
        names = bars.draw(doc, study, answer)
        answer["objects"] = {names.get(name, name): result for name, result in answer["objects"].items()}
        with suppress(Refusal):  # then the document has changed, and `refresh` says so
            ran_on = {**ran_on, **{one.key: one.digest() for one in scene.elements(doc) if one.is_ours}}
    record = {name: value for name, value in answer.items() if name not in ("shapes", "sets", "footings")}
    setattr(study, STORED, json.dumps({**record, "verb": verb, "digests": ran_on}))
    refresh(doc)


def refresh(doc: Document) -> None:
    """Shows the stored results if nothing has changed. Any change voids them all: loads pass from one to another."""
    last = stored(doc)
    current = last is not None and _is_as(doc, last["digests"])
    results = last["objects"] if last else {}
    for obj in doc.Objects:
        if current and obj.Name in results:
            _show(obj, results[obj.Name])
        elif obj.Name in results or own(obj, STATUS):  # the second was pasted from an object that had results
            _void(obj)
    if (study := study_of(doc)) is not None:
        put(study, "String", GROUP, "Verdict", "" if last is None else last["verdict"] if current else STALE)


def clear(doc: Document) -> None:
    """The settings and the inputs stay."""
    _strip(doc)
    bars.remove(doc)
    if (study := study_of(doc)) is not None:
        setattr(study, STORED, "")
        study.Verdict = ""


def add_inputs(*objects: Object) -> None:
    """The prefix keeps them from Arch's own Material, Section and Thickness."""
    for obj in objects:
        for key in installation()["inputs"]:
            if (name := f"Input{key}") not in obj.PropertiesList:
                kind, empty = ("Bool", False) if key == "Exclude" else ("String", "")
                put(obj, kind, INPUT_SET, name, empty, 0, _EXAMPLES.get(key, ""))


def _result_properties(obj: Object) -> list[str]:
    return [name for name in obj.PropertiesList if obj.getGroupOfProperty(name) in (RESULT_SET, FORCES_SET)]


def _show(obj: Object, result: dict[str, Any]) -> None:
    for name, value in result["values"].items():
        kind = "Float" if name == "Utilisation" else "String"
        put(obj, kind, RESULT_SET, f"Result{name}", math.nan if value is None else value)
    for name, text in result["forces"].items():
        put(obj, "String", FORCES_SET, f"Force{name}", text)


def _void(obj: Object) -> None:
    for name in _result_properties(obj):
        if name != STATUS:
            put(obj, "", "", name, math.nan if name.endswith("Utilisation") else "")
    put(obj, "String", RESULT_SET, STATUS, STALE)


def _strip(doc: Document) -> None:
    for obj in doc.Objects:
        for name in _result_properties(obj):
            obj.removeProperty(name)
