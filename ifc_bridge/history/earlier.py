"""Read what earlier runs left. Nothing that is wrong with it may stop this one."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import ifcopenshell
import numpy as np
from ifcopenshell.util.element import get_pset
from pydantic import Field, ValidationError, model_validator

from design.model.checks import Notes
from design.model.errors import InputError
from ifc_bridge.project import decoded
from ifc_bridge.read.earlier import BAR_SET, SETTINGS_SET, our_bars, property_sets
from ifc_bridge.read.file import open_ifc
from ifc_bridge.results import Command, Extent, Numbering, Record, Results, Status, Verdict

LARGEST_FILE = 2_000_000_000
FARTHEST = 1e15  # no true length, volume or moment is as large
DAMAGED, NEWER = "they are damaged, or are not results of ifc-bridge", "a newer version of ifc-bridge wrote them"


class Unusable(Exception):
    """The message says why earlier results cannot be compared."""


class Element(Record):
    """What is compared of an element. Earlier versions did not write all of it."""

    id: str
    name: str
    tag: str = ""
    role: str
    material: str
    status: Status
    reinforcement: str = ""
    steel_mass: float = 0.0
    section: str | None = None
    thickness: float | None = None
    strength: float | None = None
    inputs: dict[str, str] | None = None
    extent: Extent | None = None

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if (own := self.extent) and np.abs([own.centre, own.size, *own.spread, [own.volume] * 3]).max() > FARTHEST:
            raise ValueError(self.id)
        return self


class Snapshot(Record):
    """What is compared of a run."""

    program: str = ""
    command: Command
    verdict: Verdict
    settings: dict[str, Any] | None = None
    elements: list[Element] = Field(min_length=1)
    numbering: Numbering | None = None

    @classmethod
    def of(cls, results: Results) -> Self:
        return cls.model_validate(results, from_attributes=True)


def _json_of(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(decoded(path.read_bytes())) if path.stat().st_size <= LARGEST_FILE else None
    except (OSError, ValueError, RecursionError):
        raise Unusable(DAMAGED) from None
    if not isinstance(data, dict) or not {"format", "verdict", "elements"} <= data.keys():
        raise Unusable(DAMAGED)
    return data


def read_snapshot(path: Path) -> Snapshot:
    data = _json_of(path)
    if data["format"] != 1:
        raise Unusable(NEWER if isinstance(data["format"], int) and data["format"] > 1 else DAMAGED)
    data.setdefault("command", "design" if data.get("quantities") else "analyze")
    try:
        # Through JSON again, which refuses text that could not be written out.
        kept = {key: value for key, value in data.items() if key in Snapshot.model_fields}
        kept["elements"] = [{key: own[key] for key in Element.model_fields if key in own} for own in data["elements"]]
        snapshot = Snapshot.model_validate_json(json.dumps(kept, allow_nan=False))
    except (ValueError, TypeError, RecursionError):
        raise Unusable(DAMAGED) from None
    if len({element.id for element in snapshot.elements}) < len(snapshot.elements):
        raise Unusable(DAMAGED)
    return snapshot


def numbering_in(file: ifcopenshell.file) -> Numbering:
    """What a run stored. Where another program has dropped that, the bars still show which marks are spent."""
    stored = (own for pset in property_sets(file, SETTINGS_SET) for own in pset.HasProperties or ())
    pieces = [piece for own in stored if own.Name == "Numbering" for piece in getattr(own, "ListValues", None) or ()]
    try:
        return Numbering.model_validate_json("".join(str(piece.wrappedValue) for piece in pieces))
    except ValidationError:
        marks = (str(get_pset(bar, BAR_SET, "Mark")) for bar in our_bars(file))
        return Numbering(last_mark=max((int(m) for m in marks if m.isdecimal() and len(m) < 9), default=0))


def salvaged_numbering(results: Path) -> Numbering:
    """From results that cannot be read whole, or else from the IFC that the same run wrote."""
    with suppress(Unusable, ValueError, LookupError, RecursionError):
        return Numbering.model_validate_json(json.dumps(_json_of(results)["numbering"]))
    for name in ("designed.ifc", "checked.ifc"):
        try:
            return numbering_in(open_ifc(results.with_name(name), Notes()))
        except InputError:
            continue
    return Numbering()


def joined(numberings: list[Numbering]) -> Numbering:
    """The first has the say. Each further one adds only the numbers that those before it never reached."""
    whole = Numbering(in_use=next((own.in_use for own in numberings if own.in_use), []))
    for own in numberings:
        keys = {mark: key for key, mark in own.marks.items() if mark > whole.last_mark and key not in whole.marks}
        whole.marks |= {key: mark for mark, key in keys.items()}
        whole.last_mark = max(whole.last_mark, own.last_mark, *own.marks.values())
        ids = {tag: name for name, tag in own.tags.items() if tag[1] > whole.last_tags.get(tag[0], 0)}
        whole.tags |= {name: tag for tag, name in ids.items() if name not in whole.tags}
        for series, number in (*own.last_tags.items(), *own.tags.values()):
            whole.last_tags[series] = max(whole.last_tags.get(series, 0), number)
    return whole
