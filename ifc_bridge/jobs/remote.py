"""What a Dask worker does with a job. Only plain data comes and goes, so any version can say that it is another."""

import tempfile
import zlib
from pathlib import Path

from ifc_bridge.jobs.failures import failed
from ifc_bridge.jobs.parcel import Order
from ifc_bridge.jobs.process import Files, supervise
from ifc_bridge.jobs.program import identity
from ifc_bridge.jobs.task import Limits


def packed(content: bytes) -> bytes:
    return zlib.compress(content, 1)


def mismatch(where: str, theirs: str, ours: str) -> str:
    return f"{where} has {theirs}, and the sender has {ours}; install the same on all, and start them again"


def work(program: str, name: bytes, topic: str, order: Order, inputs: Files, limits: dict) -> tuple[str, Files]:
    """`name` is the task's own key, in bytes: Dask would take the text for a reference to the task's result."""
    from distributed import get_worker

    worker, key = get_worker(), name.decode()
    if (own := identity()) != program:
        return failed("cluster", mismatch("a worker", own, program)).model_dump_json(), {}

    def progress(stage: str, done: int, total: int) -> None:
        worker.log_event(topic, [key, stage, done, total])

    def is_cancelled() -> bool:
        """Dask cannot stop a thread: it only marks the task, also when the sender has died."""
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed", "failed")

    try:
        with tempfile.TemporaryDirectory(prefix="job-", dir=worker.local_directory, ignore_cleanup_errors=True) as own:
            for place, content in inputs.items():
                Path(own, place).parent.mkdir(parents=True, exist_ok=True)
                Path(own, place).write_bytes(zlib.decompress(content))
            outcome, files = supervise(Path(own), order, Limits(**limits), progress, is_cancelled)
    except OSError as error:
        outcome, files = failed("machine", error.strerror, details=repr(error)), {}
    return outcome.model_dump_json(), {name: packed(content) for name, content in files.items()}
