"""Keep a number of jobs going until every model has had its turn."""

import threading
import traceback
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from ifc_bridge.batching import ledger
from ifc_bridge.batching.finding import Entry
from ifc_bridge.jobs import Cluster, Limits, Outcome, Task, run, usual_workers
from ifc_bridge.jobs.failures import failed
from ifc_bridge.jobs.program import identity

GLANCE = 0.25  # seconds. On Windows, Ctrl-C cannot break a longer wait


@dataclass
class Row:
    entry: Entry
    task: Task
    step: tuple[str, int, int] | None = None  # while it runs
    outcome: Outcome | None = None  # none where it has not run
    is_recalled: bool = False

    @property
    def state(self) -> str:
        return "not-run" if self.outcome is None else self.outcome.verdict or "error"


class Pool:
    def __init__(self, limits: Limits, workers: int | None, cluster: Cluster | None, again: bool) -> None:
        self._limits, self._cluster, self._again = limits, cluster, again
        self._workers = workers or (None if cluster else usual_workers())
        self._program, self._cancel = identity(), threading.Event()

    def work_through(self, rows: Sequence[Row], watch: Callable[[list[Row]], None]) -> None:
        """Fills in the rows. `watch` is called a few times a second, with those that have just ended.

        Whatever is raised, as by Ctrl-C, no job is left running. Where the cluster is lost, the rest are not run.
        """
        waiting, running = deque(rows), dict[Future[None], Row]()
        with ThreadPoolExecutor(len(rows)) as threads:
            try:
                while waiting or running:
                    room = self._width() - len(running) if waiting else 0
                    for row in [waiting.popleft() for _ in range(min(room, len(waiting)))]:
                        running[threads.submit(self._settle, row)] = row
                    ended = [running.pop(own) for own in wait(running, GLANCE, FIRST_COMPLETED).done]
                    watch(ended)
                    is_refused = any(row.outcome and row.outcome.failure == "cluster" for row in ended)
                    if is_refused and self._cluster and not self._cluster.is_connected:
                        waiting.clear()
            finally:
                self._cancel.set()

    def _width(self) -> int:
        """A cluster may grow meanwhile. One job more than it has room for hides the time that sending takes."""
        return self._workers or (self._cluster.slots() if self._cluster else 0) + 1

    def _settle(self, row: Row) -> None:
        try:
            outcome = self._outcome(row)
        except Exception:  # a defect that one model brings out must not cost the others
            outcome = failed("defect", details=traceback.format_exc())
        row.outcome, row.step = None if outcome.failure == "cancelled" else outcome, None

    def _outcome(self, row: Row) -> Outcome:
        def progress(stage: str, done: int, total: int) -> None:
            row.step = stage, done, total

        task, mark = row.task, ledger.fingerprint(row.task, self._program)
        if mark and not self._again and (outcome := ledger.recall(task.output, mark)):
            row.is_recalled = True
            return outcome
        outcome = run(task, self._limits, progress=progress, cancel=self._cancel, cluster=self._cluster)
        # A file that was saved meanwhile may have been run in either version.
        if mark and outcome.verdict and mark == ledger.fingerprint(task, self._program):
            ledger.remember(task.output, mark, outcome)
        return outcome
