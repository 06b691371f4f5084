"""What the design of every element needs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from design.actions.combinations import SUSTAINED, pushes_sideways
from design.actions.earthquake import Earthquake
from design.analysis.combined import Combined
from design.analysis.solution import Solution
from design.codes import ConcreteCode
from design.codes.surface import Surface
from design.concrete.floors import Floors
from design.concrete.obstacles import Placed
from design.concrete.options import Options
from design.model.bars import BarSet
from design.model.checks import Check, Notes
from design.model.solids import SEAM, Body, Prism
from design.model.structure import Element, Joint, Member, Structure

STOCK_LENGTH = 12.0
FREE_END = 0.2  # no bar is anchored nearer than this to where the concrete ends, and no section is checked there
WIDEST_GAP = 0.055


@dataclass
class Outcome:
    checks: list[Check] = field(default_factory=list)
    bars: list[BarSet] = field(default_factory=list)
    summary: list[str] = field(default_factory=list)  # the bars in words, those that only pass through included
    cure: str = ""  # of one that fails: the smallest size that would pass under the same forces
    withheld: bool = False  # it fails, and keeps only the bars that run on into its neighbours
    at_foot: float = 1.0  # of a wall: the share of its upright bars that its foot needs


Group = Callable[[], dict[str, Outcome]]


@dataclass
class Water:
    """What a tank holds."""

    case: str
    plates: list[str]
    level: float
    unit_weight: float


@dataclass
class Job:
    structure: Structure
    combined: Combined
    code: ConcreteCode
    concrete: Body
    second_order: bool = True
    cracked: bool = True
    service: dict[str, Combined] = field(default_factory=dict)  # "characteristic" and "quasi-permanent", at least
    options: Options = field(default_factory=Options)
    tanks: list[Water] = field(default_factory=list)
    earthquake: Earthquake | None = None
    carrying_partitions: set[str] = field(default_factory=set)  # floors and beams under walls that could crack
    notes: Notes = field(default_factory=Notes)
    checks: list[Check] = field(default_factory=list)  # of the whole model
    placed: Placed = field(default_factory=Placed)  # the bars of the elements that are done
    designed: dict[str, Outcome] = field(default_factory=dict)  # those elements
    of_soil: dict[str, Outcome] = field(default_factory=dict)  # what the soil says of each foundation
    surfaces: dict[bytes, Surface] = field(default_factory=dict)

    @property
    def solution(self) -> Solution:
        return self.combined.solution

    @cached_property
    def for_columns(self) -> Combined:
        return self.combined.with_every_sign()

    @cached_property
    def floors(self) -> Floors:
        return Floors(self.structure)

    @cached_property
    def sustained_sway(self) -> float:
        """βd of 10.11.1: creep halves the lateral stiffness where a load that stays pushes sideways."""
        return float(any(case.kind in SUSTAINED and pushes_sideways(case) for case in self.solution.cases))

    def others(self, joint: Joint, *roles: str) -> list[Element]:
        elements = (self.structure.elements[name] for name in joint.faces)
        return [element for element in elements if element.role in roles]


def concrete_of(structure: Structure) -> Body:
    """All the analysed concrete, with the gaps closed that the joints bridge at the ends of members."""
    elements = [element for element in structure.elements.values() if element.material.kind == "concrete"]
    drawn = Body([element.prism for element in elements])
    solids = ([_to_its_joints(e, drawn)] if isinstance(e, Member) and not e.solids else e.solids for e in elements)
    return Body([prism for own in solids for prism in own] + structure.undrawn)


def _to_its_joints(member: Member, drawn: Body) -> Prism:
    steps = np.arange(SEAM, WIDEST_GAP, SEAM)
    gaps = []
    for end, outward, joint in ((0.0, -1, member.joints[0]), (member.length, 1, member.joints[-1])):
        inside = drawn.contains(member.point(end) + outward * steps[:, None] * member.axes[0])
        gaps.append(steps[inside.argmax()] if joint.faces and inside.any() and not inside[0] else 0.0)
    return replace(member.prism, low=-gaps[0], high=member.length + gaps[1]) if any(gaps) else member.prism
