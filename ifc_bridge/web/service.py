"""The life of a job: admitted, queued, run, and in the end removed."""

import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ifc_bridge import jobs
from ifc_bridge.jobs.failures import failed
from ifc_bridge.web.data import DataFolder, JobFolder
from ifc_bridge.web.log import log, log_defect
from ifc_bridge.web.problems import DISK_FULL, Refusal, is_disk_full
from ifc_bridge.web.store import Order, Record, Store

MOST_STARTS = 3
SPARE_BYTES = 100_000_000  # left for the results of jobs that are already in
SWEEP_SECONDS, RETRY_SECONDS = 600.0, 2.0
DEFAULT_OUTPUTS = "all,explorer"
_INTERRUPTED = (
    f"The server died {MOST_STARTS} times during this run, the last time with no other running. "
    "Check the server's memory, or export the structure alone.",
    f"El servidor se cayó {MOST_STARTS} veces durante este cálculo, la última sin ningún otro en curso. "
    "Revise la memoria del servidor, o exporte solo la estructura.",
)
_DISK_FULL = (
    "The results could not be written; the server's disk may be full. Delete earlier jobs, and try again.",
    "No se pudieron guardar los resultados; el disco del servidor puede estar lleno. Borre cálculos y reintente.",
)


@dataclass(frozen=True)
class Rules:
    workers: int | None  # None follows the cluster's size
    limits: jobs.Limits
    upload_limit: int
    queue_limit: int
    keep_seconds: float


@dataclass
class Running:
    alone: bool
    progress: tuple[str, int, int] = ("waiting", 0, 0)
    cancel: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


class Service:
    """The database says what is to be done, so a new server goes on where a dead one left off."""

    def __init__(self, data: DataFolder, store: Store, rules: Rules, cluster: jobs.Cluster | None = None) -> None:
        self.data, self.store, self.rules, self._cluster = data, store, rules, cluster
        self.running: dict[str, Running] = {}
        self._arriving: set[str] = set()
        self._lock, self._wake, self._stopping = threading.Lock(), threading.Event(), threading.Event()
        self._dispatcher = threading.Thread(target=self._dispatch, daemon=True)

    def start(self) -> None:
        self.sweep()
        self._dispatcher.start()

    def expect_stop(self) -> None:
        """From now on no job starts, and none fails."""
        self._stopping.set()

    def stop(self) -> None:
        """Running jobs go back to the queue."""
        with self._lock:
            self._stopping.set()
            running = list(self.running.values())
        self._wake.set()
        for own in running:
            own.cancel.set()
        for own in running:
            own.ended.wait()
        self._dispatcher.join(10)  # it may be asking a scheduler that hangs

    def is_alive(self) -> bool:
        return self._dispatcher.is_alive()

    @contextmanager
    def admitting(self, size: int) -> Iterator[str]:
        """The id for an upload, which holds a place in the queue. Unless it is submitted, its files are removed."""
        job = secrets.token_hex(16)
        if self.data.free_bytes() < size + SPARE_BYTES:
            raise Refusal("disk-full", DISK_FULL)
        with self._lock:
            if self.store.count("queued") + len(self._arriving) >= self.rules.queue_limit:
                raise Refusal(
                    "queue-full", f"the queue is full, at {self.rules.queue_limit}; try again when a job ends"
                )
            self._arriving.add(job)
        try:
            yield job
        finally:
            if job in self._arriving:
                self.data.job(job).remove()
                self._arriving.discard(job)

    def submit(self, job: str, owner: str, order: Order) -> None:
        self.data.job(job).flush()
        with self._lock:
            self.store.add(job, owner, order)
            self._arriving.discard(job)
        log.info("job %s: queued, %s", job, order.mode)
        self._wake.set()

    def cancel(self, job: str) -> None:
        """Returns when its process has ended."""
        with self._lock:
            outcome = failed("cancelled")
            self.store.fail(job, "cancelled", outcome.error, outcome.error_es)
        self._halt(job)

    def remove(self, job: str) -> None:
        with self._lock:
            try:
                self.store.remove(job)
            except sqlite3.OperationalError as error:  # even a deletion needs room for its journal
                if not is_disk_full(error):
                    raise
                self.data.job(job).remove()
                self.store.remove(job)
        self._halt(job)
        self.data.job(job).remove()
        log.info("job %s: removed", job)

    def _halt(self, job: str) -> None:
        if running := self.running.get(job):
            running.cancel.set()
            running.ended.wait(30)  # or else the sweep removes what it leaves

    def sweep(self) -> None:
        for job in self.store.finished_before(time.time() - self.rules.keep_seconds):
            self.remove(job)
        with self._lock:
            orphans = self.data.job_ids() - set(self._arriving) - self.store.ids() - self.running.keys()
        for job in orphans:
            self.data.job(job).remove()

    def _dispatch(self) -> None:
        swept = time.monotonic()
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                if time.monotonic() - swept > min(SWEEP_SECONDS, self.rules.keep_seconds):
                    swept = time.monotonic()
                    self.sweep()
                self._recover()
                self._start_next()
            except Exception as error:  # as on a full disk; the queue must outlive it
                log_defect("the queue", error)
                self._stopping.wait(5 * RETRY_SECONDS)
            self._wake.wait(RETRY_SECONDS)

    def _recover(self) -> None:
        """Jobs that the database says are running, and that are not."""
        with self._lock:
            for record in self.store.in_state("running"):
                if record.id in self.running:
                    continue
                self.data.job(record.id).clear_output()
                if record.starts < MOST_STARTS:
                    self.store.queue_again(record.id, forgiven=False)
                    log.warning("job %s: was interrupted, and is queued again", record.id)
                else:
                    self.store.fail(record.id, "interrupted", *_INTERRUPTED)
                    log.error("job %s: was interrupted %d times, and has failed", record.id, record.starts)

    def _start_next(self) -> None:
        if not self.store.count("queued"):
            return
        workers = self.rules.workers or max(1, self._cluster.slots() if self._cluster else 1)
        with self._lock:
            for record in self.store.in_state("queued"):
                # A last try runs alone, so that no job fails for having run beside the one that kills the server.
                alone = record.starts == MOST_STARTS - 1
                is_taken = len(self.running) >= (1 if alone else workers) or any(r.alone for r in self.running.values())
                if is_taken or self._stopping.is_set() or record.id in self.running:
                    return
                self.store.start(record.id)
                running = Running(alone)
                threading.Thread(target=self._work, args=(record, running), daemon=True).start()
                self.running[record.id] = running

    def _work(self, record: Record, running: Running) -> None:
        log.info("job %s: running", record.id)
        try:
            outcome = self._outcome(record, running)
            if outcome.failure == "crash":  # a system that shuts down ends the job's process a moment before ours
                self._stopping.wait(RETRY_SECONDS)
            while not self._conclude(record.id, outcome) and not self._stopping.wait(RETRY_SECONDS):
                pass
        except Exception as error:  # it counts as interrupted
            log_defect(f"job {record.id}", error)
        finally:
            with self._lock:
                del self.running[record.id]
            running.ended.set()
            self._wake.set()

    def _outcome(self, record: Record, running: Running) -> jobs.Outcome:
        folder = self.data.job(record.id)
        try:
            outcome = self._run(record.id, _task(record.order, folder), running)
            if outcome.verdict:
                folder.flush()
        except OSError as error:
            outcome = failed("machine", error.strerror)
        except Exception as error:
            log_defect(f"job {record.id}", error)
            outcome = failed("defect", stage=running.progress[0])
        # The cures that the command line gives for its output folder are of no use here.
        if outcome.failure == "input" and (outcome.error or "").endswith("another folder with -o"):
            outcome = jobs.Outcome(failure="machine", error=_DISK_FULL[0], error_es=_DISK_FULL[1])
        if running.cancel.is_set():
            outcome = failed("cancelled")
        if not outcome.verdict:
            folder.clear_output()
        return outcome

    def _run(self, job: str, task: jobs.Task, running: Running) -> jobs.Outcome:
        """A job waits for a cluster that is away, or else a scheduler's restart would fail the whole queue."""

        def progress(stage: str, done: int, total: int) -> None:
            running.progress = stage, done, total

        limits, cluster, until = self.rules.limits, self._cluster, None
        while True:
            outcome = jobs.run(task, limits, progress=progress, cancel=running.cancel, cluster=cluster)
            if outcome.failure != "cluster" or cluster is None or cluster.slots():
                return outcome
            if until is None:
                until = time.monotonic() + limits.seconds
                log.warning("job %s: waits for the cluster, which does not answer", job)
            if time.monotonic() > until or running.cancel.wait(RETRY_SECONDS):
                return outcome

    def _conclude(self, job: str, outcome: jobs.Outcome) -> bool:
        """False while the disk has no room even for that."""
        try:
            if outcome.verdict:
                self.store.finish(job, outcome.verdict)
            elif self._stopping.is_set():
                self.store.queue_again(job, forgiven=True)
                log.info("job %s: left for the next server", job)
                return True
            else:
                self.store.fail(job, outcome.failure or "defect", outcome.error, outcome.error_es)
        except sqlite3.OperationalError as error:
            if is_disk_full(error):
                return False
            raise
        cost = f"{outcome.seconds:.0f} s, {outcome.memory / 1e6:.0f} MB"
        log.info("job %s: %s", job, ", ".join(filter(None, (outcome.failure or "done", cost, outcome.trace))))
        return True


def _task(order: Order, folder: JobFolder) -> jobs.Task:
    return jobs.Task(
        model=folder.model(0, order.model),
        more=[folder.model(number, name) for number, name in enumerate(order.more, 1)],
        project=folder.settings / order.project if order.project else None,
        prices=folder.settings / order.prices if order.prices else None,
        output=folder.output,
        outputs=order.outputs or DEFAULT_OUTPUTS,
        **order.model_dump(include={"mode", "codes", "lang", "units", "bars", "ignore_stored", "physical"}),
    )
