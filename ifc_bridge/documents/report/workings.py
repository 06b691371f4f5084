"""What the report draws from a run, beyond its results."""

from collections.abc import Callable
from dataclasses import dataclass

from design.analysis.combined import Combined
from design.analysis.modes import Modes
from design.analysis.solution import Solution
from design.concrete.column.interaction import Interaction
from ifc_bridge.project import Settings


@dataclass
class Workings:
    is_designed: bool
    settings: Settings  # as the user typed them
    selections: dict[str, set[str]]  # the ids that each selector stands for
    solution: Solution | None
    modes: Modes | None
    combined: list[Combined]  # every set that was solved
    ultimate_for: Callable[[str], Combined | None]  # a material
    interaction_of: Callable[[str], Interaction | None]  # a column's piece
