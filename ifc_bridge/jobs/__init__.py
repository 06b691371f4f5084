"""One `check` or `design` in a process of its own, under limits of time and memory, here or on a Dask cluster."""

from ifc_bridge.jobs.cluster import Cluster
from ifc_bridge.jobs.process import usual_workers
from ifc_bridge.jobs.running import run
from ifc_bridge.jobs.task import STAGES, Limits, Outcome, Summary, Task

__all__ = ["STAGES", "Cluster", "Limits", "Outcome", "Summary", "Task", "run", "usual_workers"]
