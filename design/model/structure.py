"""Physical elements, tied to their pieces of the graph."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from design.model.graph import Graph
from design.model.materials import Material
from design.model.ribs import Voids
from design.model.sections import Section
from design.model.solids import Prism
from design.model.units import Array

Role = Literal[
    "beam", "column", "brace", "slab", "wall", "stair", "footing", "pile", "raft", "slab-on-grade", "partition", "none"
]  # fmt: skip
FOUNDATIONS = ("footing", "pile", "raft")


@dataclass
class Joint:
    """Where a member meets other elements, or the ground, at one node."""

    node: int
    at: float
    faces: dict[str, tuple[float, float]]  # for each other element, the length of the member that it touches
    grounded: bool = False

    @property
    def low(self) -> float:
        return min([self.at, *(low for low, _ in self.faces.values())])

    @property
    def high(self) -> float:
        return max([self.at, *(high for _, high in self.faces.values())])


@dataclass
class Bearing:
    """A length of a member that is cast against a plate or another member."""

    other: str
    low: float
    high: float


@dataclass
class Flange:
    """The slab that works with a beam, for each of the beam's frames."""

    width: Array  # web included; the web's own where there is no slab
    thickness: Array
    gain: Array  # forces of web and flange together, over those of the frame alone
    lift: Array  # height of the frame's axis over the section's centroid
    bare: Array  # width of the web's top that no slab covers


@dataclass
class Rest:
    """A line along which a step's tread lies on another member."""

    on: str
    at: float  # along the step's y
    loads: dict[str, float] = field(default_factory=dict)  # on the step per length, by case, before it hands any on


@dataclass(eq=False)
class Member:
    """A straight prism. Positions along it are measured from `origin`, the centroid of its first end."""

    id: str
    role: Role
    material: Material
    section: Section
    origin: Array
    axes: Array
    length: float
    frames: Array = field(default_factory=lambda: np.zeros(0, dtype=int))
    stations: Array = field(default_factory=lambda: np.zeros(0))  # of the frames' ends
    joints: list[Joint] = field(default_factory=list)
    bearings: list[Bearing] = field(default_factory=list)
    flange: Flange | None = None
    tension_only: bool = False
    solids: list[Prism] = field(default_factory=list)  # its concrete, where the prism would claim more
    is_precast: bool = False
    rest: Rest | None = None
    marks: list[float] = field(default_factory=list)  # where a load needs a node
    unusual: str = ""  # what keeps the designers from it

    def point(self, at: float) -> Array:
        return self.origin + at * self.axes[0]

    def frame_at(self, at: Array) -> Array:
        """Index into `frames` for each position."""
        return np.clip(np.searchsorted(self.stations, at) - 1, 0, len(self.frames) - 1)

    @cached_property
    def prism(self) -> Prism:
        outline = shapely.Polygon(self.section.rings[0], self.section.rings[1:])
        return Prism(self.origin, self.axes[[1, 2, 0]], outline, 0.0, self.length)


@dataclass(eq=False)
class Plate:
    """A flat slab or wall: the bearing core, with `origin` on its mid-plane."""

    id: str
    role: Role
    material: Material
    origin: Array
    axes: Array
    outline: shapely.Geometry
    thickness: float
    shells: Array = field(default_factory=lambda: np.zeros(0, dtype=int))
    touches: set[str] = field(default_factory=set)
    voids: Voids | None = None
    span: Array | None = None  # of a one-way floor, in global axes
    unusual: str = ""  # what keeps the designers from it
    # Of a sloped or stepped footing: rising heights over its base, each with the plan that is at least so high.
    tiers: list[tuple[float, shapely.Geometry]] = field(default_factory=list)

    @cached_property
    def prism(self) -> Prism:
        return Prism(self.origin, self.axes, self.outline, -self.thickness / 2, self.thickness / 2)

    @property
    def solids(self) -> list[Prism]:
        base = -self.thickness / 2
        return [Prism(self.origin, self.axes, plan, base, base + z) for z, plan in self.tiers] or [self.prism]


Element = Member | Plate


def is_divided(element: Element) -> bool:
    """Whether a member gets nodes along its length, for loads that vary or for the soil."""
    if not isinstance(element, Member) or element.tension_only:
        return False
    return element.role in ("beam", "pile") or bool(element.marks)


@dataclass
class Structure:
    graph: Graph
    members: dict[str, Member]
    plates: dict[str, Plate]
    plan_axes: Array = field(default_factory=lambda: np.eye(3))  # rows: the building's own x and y, and up
    strips: dict[str, float] = field(default_factory=dict)  # the width of each beam or wall on soil that lifts
    subgrade: dict[str, float] = field(default_factory=dict)  # the modulus under each element that is on springs
    ground: dict[str, float] = field(default_factory=dict)  # the level of the soil over each foundation
    undrawn: list[Prism] = field(default_factory=list)  # concrete that is there, and is no element's

    @cached_property
    def elements(self) -> dict[str, Element]:
        return {**self.members, **self.plates}

    @cached_property
    def members_at(self) -> dict[int, list[Member]]:
        """For the node of each joint, the members that meet there."""
        found: dict[int, list[Member]] = {}
        for member in self.members.values():
            for joint in member.joints:
                found.setdefault(joint.node, []).append(member)
        return found

    def next_column(self, column: Member, upward: bool) -> Member | None:
        """The column that goes on from this one's top or foot."""
        node = column.joints[-1 if upward else 0].node
        for other in self.members_at[node]:
            in_line = other.role == "column" and other.axes[0] @ column.axes[0] > 0.99
            if other is not column and in_line and other.joints[0 if upward else -1].node == node:
                return other
        return None

    def elements_at(self, nodes: Array) -> list[str]:
        marked = np.zeros(len(self.graph.points), dtype=bool)
        marked[nodes] = True
        return [name for name, element in self.elements.items() if marked[self.nodes_of(element)].any()]

    def nodes_of(self, element: Element) -> Array:
        if isinstance(element, Member):
            return np.unique(self.graph.frames.nodes[element.frames])
        return np.unique(self.graph.shells.nodes[element.shells])
