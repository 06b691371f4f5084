"""A task cut loose from the disk: its options, and its files under bare names.

The job works on copies, in a folder of its own. So it runs alike on any machine, no message or document can show where
the files came from, and a job that dies leaves the output folder as it was.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from design.model.errors import InputError
from ifc_bridge.jobs.task import Task

# Within a job's folder.
INPUTS, RESULTS, ORDER, PROGRESS, OUTCOME, LOG = "in", "out", "order.json", "progress", "outcome.json", "log"
EARLIER = f"{RESULTS}/results.json"
Order = dict[str, Any]


@dataclass(frozen=True)
class Parcel:
    order: Order  # plain JSON, with the inputs' names
    files: dict[str, Path]  # by their place in the job's folder


def parcel_of(task: Task) -> Parcel:
    files: dict[str, Path] = {}

    def named(path: Path) -> str:
        """A file that is given twice keeps one name, so that the run sees as much."""
        real = _readable(path, path if task.trusted else path.name)
        place = f"{INPUTS}/{_portable(path.name)}"
        if place.casefold() in map(str.casefold, files):
            place = f"{INPUTS}/({len(files) + 1})/{_portable(path.name)}"
        place = next((known for known, own in files.items() if own == real), place)
        files[place] = real
        return place.removeprefix(f"{INPUTS}/")

    project, prices = task.project, task.prices
    if task.trusted:
        beside = task.model.with_suffix(".toml")
        project = project or (beside if beside.is_file() else None)
        prices = prices or (price_list(project) if project else None)
    order = {
        "mode": task.mode,
        "model": named(task.model),
        "more": [named(path) for path in task.more],
        "project": project and named(project),
        "prices": prices and named(prices),
        "ids": [named(path) for path in task.ids],
        "codes": list(task.codes),
        "outputs": task.outputs if task.outputs is None or isinstance(task.outputs, str) else ",".join(task.outputs),
    } | {name: getattr(task, name) for name in ("lang", "units", "ignore_stored", "physical", "colour", "bars")}
    if task.trusted and (earlier := task.output / "results.json").is_file():
        files[EARLIER] = earlier
    return Parcel(order, files)


def _portable(name: str) -> str:
    """A worker may run Windows, whatever the sender does."""
    return re.sub(r'[\x00-\x1f<>:"\\|?*\ud800-\udfff]', "_", name)


def _readable(path: Path, shown: object) -> Path:
    try:
        if not path.is_file():
            raise InputError(f"{shown}: there is no such file; check the path")
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{shown}: cannot be read ({error.strerror}); check the file and its permissions") from None
    return path.resolve()


def price_list(project: Path) -> Path | None:
    from ifc_bridge.project import read_toml

    budget = read_toml(project).get("budget")
    name = budget.get("prices") if isinstance(budget, dict) else None
    return project.parent / name.replace("\\", "/") if name and isinstance(name, str) else None
