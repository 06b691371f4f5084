"""A part of the model on its way to the graph, and what became of it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from manifold3d import Manifold

from design.model.checks import Check
from design.model.materials import Material
from design.model.solids import Prism
from design.model.structure import Element, Member, Role
from design.model.units import Array
from ifc_bridge.idealise.solids import plan_of
from ifc_bridge.read.parts import Part
from ifc_bridge.read.selection import Selections

ROUND = ("circle", "pipe")


@dataclass(eq=False)
class Piece:
    """Most parts are one piece. A curved or many-bodied one is several, whose ids end in #1, #2 and so on."""

    id: str
    part: Part
    role: Role
    material: Material
    solid: Manifold
    element: Element | None = None  # its axis or mid-surface, where it has one
    envelope: Prism | None = None  # the element with its finishes
    volume: float = 0.0  # without what other pieces fill
    weight: float = 0.0
    left_out: str = ""  # why it is not in the graph
    excluded: bool = False  # it bears no load
    grounded: bool = False
    ruled: bool = False  # the user gave its role
    reserve: bool = False  # it bears only if something needs it to
    resized: bool = False  # the user gave its section or thickness
    connects: bool = False  # it is part of a joint, and joins what it touches
    is_bracket: bool = False  # it is part of a joint, and is designed as a corbel
    displaces: bool = False  # it takes the place of a slab's concrete
    carries_cladding: bool = False
    is_sheeted: bool = False  # cladding lies along it, and is fixed to it
    at_joints: bool = False  # it hands its load to the joints under it, not to the members
    original: "Piece | None" = None  # of which it is a double
    share: float = 1.0  # the true volume over that of `solid`
    caveats: list[str] = field(default_factory=list)  # what keeps it from a pass, whatever its checks say
    faults: list[Check] = field(default_factory=list)  # failures of the whole structure in which it takes part
    touching: list["Piece"] = field(default_factory=list, repr=False)
    gaps: dict["Piece", float] = field(default_factory=dict, repr=False)  # the least that each of those can be away
    is_prism: bool = False  # its solid is its section, swept between square ends
    has_teeth: bool = False  # on its member's top, which are weight only

    @property
    def label(self) -> str:
        return f"{self.part.name} ({self.part.id})" if self.part.name.strip() else self.part.id

    @property
    def analysed(self) -> bool:
        return self.element is not None and not self.left_out

    @property
    def cylinder(self) -> Member | None:
        """Its member, where that is all there is to a round bar or a tube."""
        member, is_whole = self.element, self.is_prism and not self.resized
        return member if is_whole and isinstance(member, Member) and member.section.shape in ROUND else None

    def may_overlap(self, other: "Piece") -> bool:
        """By more than the little that the walls of two tubes share where they cross."""
        if self.gaps.get(other, 0.0) > 1e-5:
            return False
        a, b = self.cylinder, other.cylinder
        return not (a and b and a.section.walls and b.section.walls and abs(a.axes[0] @ b.axes[0]) < 0.95)

    @cached_property
    def box(self) -> Array:
        return np.array(self.solid.bounding_box()).reshape(2, 3)

    @property
    def is_small(self) -> bool:
        """No larger than a cleat or a base plate."""
        return bool(np.linalg.norm(self.box[1] - self.box[0]) < 0.75 and self.solid.volume() < 0.01)

    @cached_property
    def rough(self) -> Manifold:
        """Near enough for telling what it touches, where the solid has bolt holes or threads."""
        is_small = np.ptp(self.box, axis=0).max() < 0.5
        return self.solid.hull().simplify(0.002) if is_small and self.solid.num_tri() > 100 else self.solid

    @cached_property
    def bottom(self) -> float:
        return float(self.box[0, 2])

    @cached_property
    def top(self) -> float:
        return float(self.box[1, 2])

    @cached_property
    def plan(self) -> shapely.Geometry:
        return plan_of(self.solid)

    def become(self, role: Role) -> None:
        self.role, self.left_out, self.excluded = role, "", False
        if self.element is not None:
            self.element.role = role

    def with_solid(self, solid: Manifold, number: int) -> "Piece":
        """One of the pieces that this one is split into."""
        name, caveats = f"{self.id}#{number}", list(self.caveats)
        return Piece(name, self.part, self.role, self.material, solid, ruled=self.ruled, caveats=caveats)

    def leave_out(self, reason: str, role: Role | None = None, excluded: bool = False) -> None:
        self.left_out, self.role, self.excluded = reason, role or self.role, excluded


def listed(pieces: list[Piece]) -> list[list[Piece]]:
    """The pieces of each part that the results name, those that bear most first."""
    groups: dict[Part, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece.part, []).append(piece)
    named = [own for part, own in groups.items() if part.listed or not all(piece.excluded for piece in own)]
    return [sorted(own, key=lambda piece: (piece.excluded, -round(piece.volume, 6))) for own in named]


def with_pieces(selections: Selections, pieces: list[Piece]) -> Selections:
    """Selecting a part selects all its pieces, and selecting a double selects what is counted instead."""
    parts = {piece.part.id for piece in pieces}
    found = {text: {_counted(piece).id for piece in pieces if piece.part.id in ids} for text, ids in selections.items()}
    return {text: found[text] | (ids - parts) for text, ids in selections.items()}  # spaces are no parts


def _counted(piece: Piece) -> Piece:
    return _counted(piece.original) if piece.original is not None and piece.excluded else piece
