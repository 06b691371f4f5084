"""What the stages of one run hand to each other."""

import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from design.actions.gravity import Occupied
from design.analysis.combined import Combined
from design.analysis.cuts import Cut
from design.analysis.modes import Modes
from design.analysis.solution import Solution
from design.building.stability import Instability
from design.building.storeys import Storeys
from design.building.sway import Sway
from design.codes import CIRSOC_201_05, CONCRETE_CODES, ConcreteCode
from design.concrete.footing.proposals import Proposal
from design.concrete.job import Outcome
from design.model.checks import Check, Notes, Sheet
from design.model.loads import Factors, LoadCase
from design.model.structure import Structure
from design.model.units import Array
from design.steel.design import Checked
from design.steel.job import SteelOutcome
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.intake import Intake, Request
from ifc_bridge.project import Project
from ifc_bridge.results import BarsRead, CombinationSet, Timings


@dataclass
class Findings:
    """What the analysis gives beyond the results of each load case."""

    modes: Modes | None = None
    storeys: Storeys | None = None
    by_storey: dict[str, Array] = field(default_factory=dict)  # (storeys, 2), by the name of the result
    sheets: dict[str, Sheet] = field(default_factory=dict)  # of each generated earthquake case
    sets: list[CombinationSet] = field(default_factory=list)
    ultimate: dict[str, Combined] = field(default_factory=dict)  # by material; the first serves any other too
    service: dict[str, Combined] = field(default_factory=dict)  # of the concrete, by limit state
    steel_service: Combined | None = None
    sway: Sway | None = None
    buckling: list[Instability] = field(default_factory=list)
    cuts: dict[str, Cut] = field(default_factory=dict)

    def ultimate_for(self, material: str = "") -> Combined | None:
        return self.ultimate.get(material) or next(iter(self.ultimate.values()), None)


@dataclass
class Run:
    """The state of one run. Each stage fills in its own part, and reads only those before it."""

    request: Request
    notes: Notes = field(default_factory=Notes)
    timings: Timings = field(default_factory=Timings)
    checks: list[Check] = field(default_factory=list)
    cases: list[LoadCase] = field(default_factory=list)
    given_cases: list[LoadCase] = field(default_factory=list)  # before the wind and the earthquake are added
    factors: Factors = field(default_factory=dict)  # the file's own combinations
    occupied: list[Occupied] = field(default_factory=list)
    ground: float = 0.0
    solution: Solution | None = None
    findings: Findings = field(default_factory=Findings)
    designs: dict[str, Outcome] = field(default_factory=dict)
    proposals: list[Proposal] = field(default_factory=list)
    steel: dict[str, SteelOutcome] = field(default_factory=dict)
    checked: Checked | None = None  # the steel
    steel_change: float | None = None  # of its mass, with the proposed sections, where every group has one
    bars_read: BarsRead | None = None
    is_designed: bool = False
    intake: Intake = field(init=False)
    pieces: list[Piece] = field(init=False)
    structure: Structure = field(init=False)

    @property
    def project(self) -> Project:
        return self.intake.project

    @property
    def origin(self) -> Array:
        return self.intake.model.origin

    @property
    def code(self) -> ConcreteCode:
        """Without a design code, CIRSOC's serves for the modulus of concrete alone."""
        return CONCRETE_CODES.get(self.project.codes.concrete or "", CIRSOC_201_05)

    def report(self, stage: str, done: int = 0, total: int = 0) -> None:
        if self.request.progress is not None:
            self.request.progress(stage, done, total)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        self.report(name)
        start = time.perf_counter()
        with warnings.catch_warnings():
            # GEOS leaves a floating-point flag raised on some sound mitres.
            warnings.filterwarnings("ignore", ".* encountered in buffer", RuntimeWarning)
            yield
        setattr(self.timings, name, round(getattr(self.timings, name) + time.perf_counter() - start, 3))
