"""Run the job that is laid out in a folder, and hold it to its limits."""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

import psutil
from pydantic import ValidationError

from ifc_bridge.jobs.failures import duration, failed, size
from ifc_bridge.jobs.parcel import LOG, ORDER, OUTCOME, PROGRESS, RESULTS, Order
from ifc_bridge.jobs.task import Limits, Outcome, Progress

Files = dict[str, bytes]
GLANCE = 0.1  # seconds between looks at a job
LOG_KEPT = 8000
USUAL_MEMORY = 1_500_000_000  # of a job, to choose how many run at once
# Jobs run side by side, and each library's threads would fight for the same cores.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def usual_workers() -> int:
    cores = psutil.cpu_count(logical=False) or os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else cores
    return max(1, min(cores, allowed, psutil.virtual_memory().available // USUAL_MEMORY))


def supervise(
    folder: Path, order: Order, limits: Limits, progress: Progress, is_cancelled: Callable[[], bool]
) -> tuple[Outcome, Files]:
    """`folder` holds the inputs. Whatever is raised, the job's process has ended when this returns."""
    (folder / ORDER).write_text(json.dumps(order), encoding="ascii")
    (folder / PROGRESS).touch()
    start, most, outcome = time.monotonic(), 0, None
    with (folder / LOG).open("wb") as log, (folder / PROGRESS).open("rb") as lines, _start(folder, log) as guard:
        stages, family = _Stages(lines, progress), _Family(guard.pid)
        try:
            while outcome is None and not _has_ended(guard):
                stages.pass_on()
                most = max(most, family.memory())
                if is_cancelled():
                    outcome = failed("cancelled")
                elif most > limits.memory:
                    outcome = failed("memory", size(limits.memory), stages.reached)
                elif time.monotonic() - start > limits.seconds:
                    outcome = failed("time", duration(limits.seconds), stages.reached)
        finally:
            status = guard.communicate(b"!")[0].decode().strip()
            if not status:  # the guard itself was killed
                family.kill()
        if outcome is None:
            stages.pass_on()
            outcome = _left_in(folder, status, stages.reached)
    outcome.seconds, outcome.memory = round(time.monotonic() - start, 2), most
    return outcome, {name: (folder / RESULTS / name).read_bytes() for name in outcome.files}


def _start(folder: Path, log: IO[bytes]) -> subprocess.Popen[bytes]:
    guard = [sys.executable, "-I", "-S", str(Path(__file__).with_name("guard.py")), str(folder)]
    job = [sys.executable, "-P", "-X", "faulthandler", "-m", "ifc_bridge.jobs.child", str(folder)]
    search = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)  # so it is this very program
    return subprocess.Popen(
        [*guard, *job],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        env=ONE_THREAD | dict(os.environ) | {"PYTHONPATH": search},
        # Ctrl-C is for the owner, or it would look like a crash.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _has_ended(guard: subprocess.Popen[bytes]) -> bool:
    time.sleep(GLANCE)
    return guard.poll() is not None


def _left_in(folder: Path, status: str, stage: str) -> Outcome:
    with suppress(FileNotFoundError, ValidationError):
        return Outcome.model_validate_json((folder / OUTCOME).read_bytes())
    with (folder / LOG).open("rb") as log:
        log.seek(max(0, log.seek(0, os.SEEK_END) - LOG_KEPT))
        details = log.read().decode(errors="replace")
    cause = _cause(int(status)) if status else "killed"
    # Python exits with 1 on an exception that nothing caught, as where the installation is broken.
    return failed("defect" if status == "1" and "Traceback" in details else "crash", cause, stage, details, cause)


def _cause(status: int) -> str:
    with suppress(ValueError):
        return signal.Signals(-status).name
    return f"exit status {status:#x}" if status > 255 else f"exit status {status}"


class _Stages:
    """The lines of progress that the job appends to a file."""

    def __init__(self, lines: IO[bytes], progress: Progress) -> None:
        self.reached, self._lines, self._progress, self._rest = "waiting", lines, progress, b""

    def pass_on(self) -> None:
        *whole, self._rest = (self._rest + self._lines.read()).split(b"\n")
        latest = {stage: (int(done), int(total)) for stage, done, total in (line.decode().split() for line in whole)}
        for self.reached, counts in latest.items():
            self._progress(self.reached, *counts)


class _Family:
    """The guard's descendants. On Windows, a virtual environment's python.exe only starts the real one."""

    def __init__(self, guard: int) -> None:
        self._guard, self._members, self._looks = guard, list[psutil.Process](), 0

    def memory(self) -> int:
        total, self._looks = 0, self._looks + 1
        if self._looks <= 10 or self._looks % 20 == 0:  # this reads the whole table of processes
            with suppress(psutil.Error):
                self._members = psutil.Process(self._guard).children(recursive=True) or self._members
        for member in self._members:
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def kill(self) -> None:
        for member in self._members:
            with suppress(psutil.Error):
                member.kill()
