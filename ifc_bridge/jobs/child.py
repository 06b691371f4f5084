"""A job's own process: `python -m ifc_bridge.jobs.child FOLDER`."""

import json
import math
import os
import sys
import traceback
from collections import Counter
from contextlib import suppress
from pathlib import Path

from design.model.errors import InputError
from ifc_bridge import api
from ifc_bridge.jobs.failures import failed
from ifc_bridge.jobs.parcel import INPUTS, ORDER, OUTCOME, PROGRESS, RESULTS, Order
from ifc_bridge.jobs.task import Outcome, Progress, Summary
from ifc_bridge.results import Results


def main(folder: Path) -> None:
    os.chdir(folder / INPUTS)
    reached = "waiting"
    with (folder / PROGRESS).open("a", buffering=1, encoding="ascii") as lines:

        def progress(stage: str, done: int, total: int) -> None:
            nonlocal reached
            reached = stage
            lines.write(f"{stage} {done} {total}\n")

        try:
            results = _run(json.loads((folder / ORDER).read_bytes()), progress)
            outcome = Outcome(verdict=results.verdict, summary=summary_of(results), files=results.files)
        except InputError as error:
            outcome = failed("input", _printable(str(error)))
        except MemoryError:
            outcome = failed("machine", "out of memory", reached)
        except Exception as error:  # the user must be able to tell our defects from wrong input
            outcome = failed("defect", "", reached, _printable(traceback.format_exc()), trace_of(error))
    (folder / OUTCOME).write_text(outcome.model_dump_json(), encoding="utf-8")


def _run(order: Order, progress: Progress) -> Results:
    request = api.request_of(
        [order["model"], *order["more"]],
        order["codes"],
        order["project"],
        order["ignore_stored"],
        order["physical"],
        progress,
        order["lang"],
        order["units"],
    )
    request.use_project_beside = request.may_name_files = False
    request.prices, request.colour = order["prices"] and Path(order["prices"]), order["colour"]
    if order["mode"] == "check":
        request.checking, request.bars, request.ids = True, order["bars"], [Path(name) for name in order["ids"]]
    return api.carry_out(request, Path(os.pardir, RESULTS), order["outputs"], order["mode"])


def summary_of(results: Results) -> Summary:
    summary = Summary(
        statuses=Counter[str](element.status for element in results.elements),
        codes=[code for code in results.settings.get("codes", {}).values() if code],
        from_file=len(results.from_file),
        failing=list(dict.fromkeys(check.name for check in results.checks if check.status == "fail")),
        not_checked=list(dict.fromkeys(check.name for check in results.checks if check.status == "not-checked")),
    )
    if rated := [e for e in results.elements if e.governing_check and (e.status == "fail" or e.utilisation)]:
        worst = max(rated, key=lambda e: (e.status == "fail", math.inf if e.utilisation is None else e.utilisation))
        summary.utilisation, summary.check = worst.utilisation, worst.governing_check or ""
        summary.role, summary.element = worst.role, worst.tag or worst.name or worst.id
    if (amounts := results.quantities) is not None:
        summary.concrete, summary.bars = amounts.concrete, amounts.bars
        summary.structural_steel, summary.without_bars = amounts.structural_steel, len(amounts.without_bars)
    if results.budget is not None:
        summary.cost, summary.currency = results.budget.total, results.budget.currency
    return summary


def trace_of(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    places = [f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno}" for frame in reversed(frames)]
    return f"{type(error).__name__} at {' < '.join(places)}"


def _printable(text: str) -> str:
    """A file's name may hold bytes that are of no encoding."""
    return text.encode(errors="replace").decode()


if __name__ == "__main__":
    with suppress(OSError):  # where Linux runs out of memory, it is to kill the job and spare its owner
        Path("/proc/self/oom_score_adj").write_text("1000")
    main(Path(sys.argv[1]))
