"""What a submitted file says of itself. A reviewer must see it, as it was written by the party under review."""

from collections.abc import Iterator
from typing import Any

from design.model.checks import missing
from ifc_bridge.project import Settings
from ifc_bridge.read.inputs import INPUT_SET
from ifc_bridge.run import Run

OF_NO_VERDICT = ("documents", "budget", "earthworks")
BEARING = ("beam", "column", "member", "slab", "wall", "stair", "footing", "pile")


def settings_from_file(run: Run) -> list[str]:
    """One line for each table of the stored settings that is in force, and for each element's own inputs."""
    stored, own = run.intake.stored, run.intake.inputs
    lines = [line for name, table in stored.items() if name not in OF_NO_VERDICT for line in _lines(name, table)]
    alike: dict[str, list[str]] = {}
    for name, entry in ((name, entry) for name, entries in own.items() for entry in entries):
        (line,) = _lines(name, [{key: value for key, value in entry.items() if key != "select"}])
        alike.setdefault(line, []).append(entry["select"].removeprefix(f"{INPUT_SET} of "))
    return lines + [f"{INPUT_SET} {line}: {', '.join(names)}" for line, names in alike.items()]


def _lines(name: str, table: Settings | list[Settings]) -> Iterator[str]:
    for entry in table if isinstance(table, list) else [table]:
        values = ", ".join(f"{key} = {_written(value)}" for key, value in entry.items())
        yield from [f"[[{name}]] {values}" if isinstance(table, list) else f"[{name}] {values}"] * bool(values)


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_written(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_written, value)) + "]"
    return f'"{value}"' if isinstance(value, str) else str(value).lower()


def doubt_exclusions(run: Run) -> None:
    """A file cannot take its own beams and columns out of a review. The reviewer's project file can."""
    intake, by_file, by_reviewer = run.intake, set[str](), set[str]()
    own = [*intake.stored.get("element", ()), *intake.inputs.get("element", ())]
    for entry in (*intake.settings.get("element", ()), *intake.inputs.get("element", ())):
        if entry.get("exclude") or entry.get("role") in ("partition", "slab-on-grade", "none"):
            (by_file if any(entry is other for other in own) else by_reviewer).update(
                intake.selections[entry["select"]]
            )
    pieces = [p for p in run.pieces if p.excluded and p.part.id in by_file - by_reviewer and p.part.family in BEARING]
    if names := list(dict.fromkeys(p.label for p in pieces if p.material.kind not in ("masonry", "other"))):
        cure = "exclude them in your own project file, or use --ignore-stored"
        run.checks.append(missing("excluded by the file", "", f"the file itself excludes {', '.join(names)}; {cure}"))
