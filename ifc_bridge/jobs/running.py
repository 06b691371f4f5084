"""One task, from its files to its output folder."""

import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

from design.model.errors import InputError
from ifc_bridge import api
from ifc_bridge.jobs.cluster import Cluster
from ifc_bridge.jobs.failures import failed
from ifc_bridge.jobs.parcel import Parcel, parcel_of
from ifc_bridge.jobs.process import Files, supervise
from ifc_bridge.jobs.task import Limits, Outcome, Progress, Task
from ifc_bridge.write.folder import OutputFolder


def run(
    task: Task,
    limits: Limits | None = None,
    *,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    cluster: Cluster | None = None,
) -> Outcome:
    """Run a task to its end. Many threads may call this at once, each for a task with its own output folder.

    `progress` is called in the caller's thread with one of STAGES, and the elements done and to do in it (zeros where
    unknown). Setting `cancel` stops the job. Whatever befalls the job is told by the outcome, and not raised.
    The output folder changes only where there is a verdict.
    """
    progress, is_cancelled = progress or (lambda *_: None), (cancel or threading.Event()).is_set
    try:
        api.vet_choices(mode=task.mode, lang=task.lang, units=task.units, bars=task.bars)
        folder = OutputFolder(task.output, task.model, api.files_of(task.outputs, task.mode))
        parcel = parcel_of(task)
        progress("waiting", 0, 0)
        outcome, files = (cluster.run if cluster else _here)(parcel, limits or Limits(), progress, is_cancelled)
        if is_cancelled():
            return failed("cancelled")
        if outcome.verdict:
            folder.replace_with(files)
    except InputError as error:
        return failed("input", error if task.trusted else _without_folders(str(error)))
    except OSError as error:
        return failed("machine", error.strerror, details=repr(error))
    return outcome


def _here(
    parcel: Parcel, limits: Limits, progress: Progress, is_cancelled: Callable[[], bool]
) -> tuple[Outcome, Files]:
    with tempfile.TemporaryDirectory(prefix="ifc-bridge-", ignore_cleanup_errors=True) as scratch:
        for place, source in parcel.files.items():
            Path(scratch, place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, Path(scratch, place))
        return supervise(Path(scratch), parcel.order, limits, progress, is_cancelled)


def _without_folders(message: str) -> str:
    """A message of the output folder begins with a path, which may be that of any folder above it."""
    place, colon, rest = message.partition(": ")
    return Path(place).name + colon + rest if os.sep in place else message
