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


def acting_together(solution: Solution, kind: str) -> list[int]:
    """The cases of a kind. Of those that exclude each other, the heaviest."""
    own = [index for index, case in enumerate(solution.cases) if case.kind == kind and not case.derived]
    by_weight = sorted(own, key=lambda index: -solution.applied[index, 2])
    return sorted({solution.cases[index].group or index: index for index in by_weight}.values())
