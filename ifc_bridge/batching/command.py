"""A batch from start to end."""

import time
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from design.model.errors import InputError
from ifc_bridge import api, terminal
from ifc_bridge.batching import display
from ifc_bridge.batching.finding import find_models
from ifc_bridge.batching.folder import write_summary
from ifc_bridge.batching.pool import Pool, Row
from ifc_bridge.documents.language import Language
from ifc_bridge.jobs import Cluster, Limits, Task
from ifc_bridge.jobs.parcel import price_list
from ifc_bridge.project import Project, project_from, read_toml, with_codes
from ifc_bridge.read.prices import read_prices
from ifc_bridge.rules.reading import read_rules

FOLDER = "batch-results"
SITES = ("wind", "earthquake")  # tables that --code, or what a model has stored, may complete
SUMMARY_EVERY = 10.0  # seconds, so that a long batch can be looked at, and a killed one leaves its table


def run_batch(
    inputs: Sequence[Path],
    output: Path | None,
    options: dict,
    limits: Limits,
    workers: int | None = None,
    scheduler: str | None = None,
    again: bool = False,
) -> list[Row]:
    """`options` are the fields of a Task that all models share. Raises `InputError` only for what would spoil all."""
    output = output or (inputs[0] / FOLDER if len(inputs) == 1 and inputs[0].is_dir() else Path(FOLDER))
    shared = Task(model=Path(), output=output, trusted=True, **options)
    documents = _vet(shared).documents
    say = Language("en" if (shared.lang or documents.language) == "en" else "es")
    entries, ours = find_models(inputs)
    rows = [Row(entry, replace(shared, model=entry.model, output=output / entry.folder)) for entry in entries]
    out, facts = terminal.console(), _facts(shared, len(ours), say)
    with Cluster(scheduler) if scheduler is not None else nullcontext() as cluster:
        write_summary(output, rows, say, facts)
        if ours:
            out.print(f"Files passed over, as they are results of ifc-bridge: {len(ours)}")
        if cluster and not cluster.slots():
            out.print("The cluster has no worker yet. The models wait for one; Ctrl-C stops.")
        written = time.monotonic()
        try:
            with display.watching(rows) as show:

                def watch(ended: list[Row]) -> None:
                    nonlocal written
                    show(ended)
                    if ended and time.monotonic() - written > SUMMARY_EVERY:
                        written = time.monotonic()
                        with suppress(InputError):  # it is open in Excel, and may be closed by the end
                            write_summary(output, [replace(row) for row in rows], say, facts)

                Pool(limits, workers, cluster, again).work_through(rows, watch)
        finally:
            names = write_summary(output, rows, say, facts)
            out.print(f"\n{display.tally(rows)}\nWritten to {output}: {', '.join(names)}", soft_wrap=True)
            if any(row.outcome is None for row in rows):
                out.print("The same command goes on with the rest.")
    return rows


def _vet(task: Task) -> Project:
    """One message at the start, in place of the same for every model."""
    api.files_of(task.outputs, task.mode)
    if task.mode != "check" and (task.bars or task.ids):
        raise InputError("--bars and --ids are for --mode check; leave them out")
    given = read_toml(task.project) if task.project else {}
    with_codes({site: {"given": True} for site in SITES}, task.codes)  # each model may bring its own site
    project = project_from({k: v for k, v in given.items() if k not in SITES}, task.project)
    if task.project and (prices := price_list(task.project)):
        read_prices(prices)
    read_rules(task.ids)
    return project


def _facts(task: Task, ours: int, say: Language) -> list[str]:
    facts = [f"{datetime.now():%Y-%m-%d %H:%M}, ifc-bridge {version('ifc-bridge')}"]
    if task.codes:
        facts.append(f"{say('Codes', 'Normas')}: {', '.join(task.codes)}")
    if task.project:
        facts.append(f"{say('Project file', 'Archivo de proyecto')}: {task.project.name}")
    if ours:
        text = say("Files passed over, as they are results of", "Archivos omitidos por ser resultados de")
        facts.append(f"{text} ifc-bridge: {ours}")
    return facts
