"""What a job is given, and what comes of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from ifc_bridge.results import Verdict

Progress = Callable[[str, int, int], None]
Mode = Literal["check", "design"]
# "waiting" lasts until the job's process starts, which on a busy cluster is long.
STAGES = ("waiting", "read", "idealise", "analyse", "design", "write")
Failure = Literal["input", "time", "memory", "crash", "defect", "machine", "cluster", "cancelled"]


@dataclass(frozen=True, kw_only=True)
class Task:
    """The arguments of `check` or `design`.

    A job reads the files named here and no other. Only a trusted one also gets what the command line would find by
    itself: MODEL.toml beside the model, the price list that its project file names, and the results in `output`.
    """

    mode: Mode
    model: Path
    output: Path
    more: Sequence[Path] = ()
    project: Path | None = None
    prices: Path | None = None  # stands for the list that the project file names
    codes: Sequence[str] = ()
    lang: str | None = None
    units: str | None = None
    outputs: str | Sequence[str] | None = None
    ignore_stored: bool = False
    physical: bool = False
    colour: bool = False
    bars: str | None = None
    ids: Sequence[Path] = ()
    trusted: bool = False


@dataclass(frozen=True)
class Limits:
    seconds: float = 3600.0  # on the clock, from the start of the job's process
    memory: int = 4_000_000_000  # resident bytes


class Summary(BaseModel):
    """A run in one row."""

    statuses: dict[str, int]  # how many elements have each
    utilisation: float | None = None  # these four are of the worst element
    role: str = ""
    element: str = ""
    check: str = ""
    codes: list[str] = []
    from_file: int = 0  # settings that a checked IFC gave itself
    failing: list[str] = []  # names of the whole model's checks
    not_checked: list[str] = []
    concrete: float | None = None
    bars: float | None = None
    structural_steel: float | None = None
    cost: float | None = None
    currency: str = ""
    without_bars: int = 0  # concrete elements whose bars are not in `bars`


class Outcome(BaseModel):
    """Has either a verdict, or a failure with its error."""

    verdict: Verdict | None = None
    summary: Summary | None = None
    files: list[str] = []  # within the output folder
    failure: Failure | None = None
    error: str | None = None  # for the user: it holds no traceback, and no folder of an untrusted task
    error_es: str | None = None
    details: str = ""  # for a report of a defect. It may quote the model
    trace: str = ""  # the same without any message, so fit for a log
    seconds: float = 0.0
    memory: int = 0  # the most that was seen
