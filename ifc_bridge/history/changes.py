"""What differs between two runs on one model."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from design.model.units import MPa, mm
from ifc_bridge.history.earlier import Element, Snapshot
from ifc_bridge.history.extents import has_same_shape
from ifc_bridge.history.matching import STILL, Matching, is_turned
from ifc_bridge.results import ChangeKind, Changes, ElementChange, Extent, SettingChange

Difference = tuple[ChangeKind, str, str]  # its kind, what was, and what is


def changes_between(old: Snapshot, new: Snapshot, matching: Matching) -> Changes:
    judged = "analyze" not in (old.command, new.command)
    elements = [_change(own, "", ("added", "", _size(own))) for own in matching.added]
    elements += [_change(own, own.tag, ("removed", _size(own), "")) for own in matching.removed]
    for before, after in matching.pairs:
        found = [*_of_body(before, after), *_of_data(before, after)]
        if judged and before.status != after.status:
            found.append(("status", before.status, after.status))
        if old.command == new.command:
            found += _of_bars(before, after)
        elements += [_change(after, before.tag, own) for own in found]
    return Changes(
        earlier_verdict=old.verdict if judged else None,
        settings=list(_of_settings(old, new)),
        elements=elements,
        renewed_ids={after.id: before.id for before, after in matching.pairs if before.id != after.id},
        is_relocated=matching.is_relocated,
    )


def _change(element: Element, earlier_tag: str, difference: Difference) -> ElementChange:
    kind, before, after = difference
    known = {"id": element.id, "name": element.name, "role": element.role, "earlier_tag": earlier_tag}
    return ElementChange(kind=kind, before=before, after=after, **known)


def _section(element: Element) -> str:
    thickness = f"h = {element.thickness / mm:.0f} mm" if element.thickness else ""
    return ", ".join(filter(None, (element.section, thickness)))


def _box(element: Element) -> str:
    return " × ".join(f"{round(side, 3):g}" for side in element.extent.size) + " m" if element.extent else ""


def _size(element: Element) -> str:
    return _section(element) or _box(element)


def _of_body(before: Element, after: Element) -> Iterator[Difference]:
    old, new = before.extent, after.extent
    is_same = not (old and new) or has_same_shape(old, new)
    if _section(before) and _section(after) and _section(before) != _section(after):
        yield "resized", _section(before), _section(after)
    elif old and new and not is_same:
        same_box = np.abs(np.subtract(old.size, new.size)).max() < mm  # an opening has come, gone or moved
        yield (
            ("resized", f"{old.volume:.4g} m³", f"{new.volume:.4g} m³")
            if same_box
            else ("resized", _box(before), _box(after))
        )
    if not (old and new):
        return
    # A body that grows at one end carries its centre half as far, and an opening draws it too.
    grown = np.linalg.norm(np.subtract(old.size, new.size)) / 2
    drawn = max(new.size) * max(abs(new.volume - old.volume) / new.volume, 0.01)
    is_hollowed = not is_same and grown < mm
    apart = np.linalg.norm(np.subtract(old.centre, new.centre))
    if apart > STILL + (0 if is_same else drawn if is_hollowed else grown) or (is_same and is_turned(old, new)):
        yield "moved", _place(old), _place(new)


def _place(extent: Extent) -> str:
    return f"({'; '.join(f'{round(value, 3) + 0.0:.3f}' for value in extent.centre)}) m"


def _of_data(before: Element, after: Element) -> Iterator[Difference]:
    if before.material != after.material:
        yield "material", before.material, after.material
    elif before.strength and after.strength and abs(before.strength - after.strength) > 0.05 * MPa:
        yield "material", f"{before.strength / MPa:.4g} MPa", f"{after.strength / MPa:.4g} MPa"
    if before.inputs is not None and before.inputs != after.inputs:
        old, new = before.inputs.items(), (after.inputs or {}).items()
        was, now = ("; ".join(map(" = ".join, sorted(own))) for own in (old - new, new - old))
        yield "inputs", was, now


def _of_bars(before: Element, after: Element) -> Iterator[Difference]:
    if before.reinforcement != after.reinforcement:
        yield "reinforcement", before.reinforcement, after.reinforcement
    elif after.reinforcement and abs(before.steel_mass - after.steel_mass) > 0.1:  # longer, or more of them
        yield "reinforcement", f"{before.steel_mass:.1f} kg", f"{after.steel_mass:.1f} kg"


def _of_settings(old: Snapshot, new: Snapshot) -> Iterator[SettingChange]:
    for key in ("program", "command"):
        if getattr(old, key) not in ("", getattr(new, key)):
            yield SettingChange(key=key, before=getattr(old, key), after=getattr(new, key))
    if old.settings is None or new.settings is None:
        return
    before, after = _entries(old.settings), _entries(new.settings)
    for key in sorted(before.keys() | after.keys()):
        was, now = Counter(before.get(key)), Counter(after.get(key))
        if was != now:
            yield SettingChange(
                key=key, before="; ".join((was - now).elements()), after="; ".join((now - was).elements())
            )
        elif before.get(key, []) != after.get(key, []):  # of tables that select one element, the last wins
            yield SettingChange(key=key, before="; ".join(before[key]), after="; ".join(after[key]))


def _entries(settings: dict[str, Any]) -> dict[str, list[str]]:
    """Each key of a table, and the entries of each list of tables, as text. The look of the documents is left out."""
    found: dict[str, list[str]] = {}
    for name, table in settings.items():
        if isinstance(table, dict) and name != "documents":
            found |= {f"{name}.{key}": [_text(value)] for key, value in table.items()}
        elif isinstance(table, list):
            found[name] = [_text(entry) for entry in table]
    return found


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {json.dumps(own, ensure_ascii=False)}" for key, own in sorted(value.items()))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
