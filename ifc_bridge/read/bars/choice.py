"""Which bars of the files are checked."""

from collections.abc import Mapping
from pathlib import Path

import ifcopenshell

from design.model.checks import Notes
from design.model.errors import InputError
from design.model.units import Array
from ifc_bridge.read.bars.entities import ReadBars, bar_entities, read_bars
from ifc_bridge.read.earlier import our_bars


def chosen_bars(files: Mapping[Path, ifcopenshell.file], choice: str | None, origin: Array, notes: Notes) -> ReadBars:
    """`choice` is "existing" for the user's, or "designed" for ours."""
    kinds = {}
    for path, file in files.items():
        ours = our_bars(file)
        kinds[path] = {
            "designed": [e for e in bar_entities(file) if e in ours],
            "existing": [e for e in bar_entities(file) if e not in ours],
        }
    counts = {kind: sum(len(own[kind]) for own in kinds.values()) for kind in ("existing", "designed")}
    place = next(iter(files))
    if choice is None and all(counts.values()):
        raise InputError(
            f"{place}: there are {counts['existing']} bar entities of yours and {counts['designed']} that ifc-bridge "
            "designed; say which to check, with --bars existing or --bars designed"
        )
    if choice is not None and not counts[choice] and any(counts.values()):
        raise InputError(f"{place}: --bars {choice}: there are no such bars; leave the flag out to check the others")
    choice = choice or max(counts, key=counts.__getitem__)
    if all(counts.values()):
        whose = "that ifc-bridge designed" if choice == "existing" else "that the user drew"
        notes.warn(f"The bars {whose} are not counted.")
    if any(file.by_type("IfcTendon") for file in files.values()):
        notes.doubt("The model has tendons. Prestress is neither a load nor a strength here.")
    found = ReadBars()
    for path, file in files.items():
        own = read_bars(file, kinds[path][choice], origin)
        found.sets += own.sets
        found.unreadable += own.unreadable
    return found
