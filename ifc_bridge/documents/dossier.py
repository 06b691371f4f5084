"""All that the documents are made from. Coordinates start at `origin`, as in the graph."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from design.model.materials import Material
from design.model.structure import Element, Structure
from design.model.units import Array
from ifc_bridge.documents.language import ROLES, Language, in_order, plain
from ifc_bridge.project import Project
from ifc_bridge.results import ElementResult, Numbering, Results
from ifc_bridge.write.marks import MarkedSet

LONGEST_TAG = 16
_LETTERS = {
    "pile": ("P", "PI"), "footing": ("F", "Z"), "raft": ("R", "PL"), "column": ("C", "C"), "wall": ("W", "M"),
    "beam": ("B", "V"), "brace": ("D", "B"), "slab": ("S", "L"), "stair": ("ST", "E"),
}  # fmt: skip


@dataclass(eq=False)
class Item:
    """An element of the results, with its shape and bars."""

    result: ElementResult
    material: Material
    solids: list[Manifold]  # as drawn: they may overlap those of other items
    elements: list[Element]  # its analysed axes or mid-surfaces; none for a proposed footing
    sets: list[MarkedSet] = field(default_factory=list)
    tag: str = ""  # short and unique, and the same in every document
    modelled: Manifold | None = None  # of a stair: its whole body, with the steps

    @cached_property
    def box(self) -> Array:
        boxes = np.array([solid.bounding_box() for solid in self.solids] or [np.zeros(6)])
        return np.array([boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)])

    @property
    def bar_mass(self) -> float:
        return sum(len(own.placements) * own.mark.shape.mass for own in self.sets)


@dataclass
class Cover:
    project: Project
    say: Language
    title: str
    date: str
    model_name: str  # of its file


@dataclass
class Dossier(Cover):
    results: Results
    origin: Array
    ground: float
    structure: Structure
    items: list[Item]  # by role, and then by tag
    storeys: dict[str, float] = field(default_factory=dict)  # the IFC's, by name, from the lowest up
    grid: list[tuple[str, Array]] = field(default_factory=list)  # the IFC's axes: a name, and two points in plan
    has_solids: bool = True  # false for a purely analytical file

    @cached_property
    def bearing(self) -> list[Item]:
        return [item for item in self.items if item.result.status != "excluded"]

    @cached_property
    def by_id(self) -> dict[str, Item]:
        return {item.result.id: item for item in self.items}

    @property
    def sets(self) -> list[MarkedSet]:
        return [own for item in self.items for own in item.sets]


def tagged(
    items: list[Item], plan_axes: Array, storeys: dict[str, float], say: Language, numbering: Numbering | None = None
) -> list[Item]:
    """A name that is short and unique is its own tag. The others keep the number that `numbering` has for them, or get
    the next, by storey and across the plan."""
    names = Counter(plain(item.result.name).strip() for item in items)
    numbering, unnamed = numbering or Numbering(), []
    for item in items:
        name = plain(item.result.name).strip()
        if (
            names[name] == 1
            and not item.result.proposed
            and 0 < len(name) <= LONGEST_TAG
            and all(ord(c) < 0x250 for c in name)
        ):
            item.tag = name
        else:
            unnamed.append(item)

    def place(item: Item) -> tuple[float, ...]:
        x, y, z = (plan_axes @ item.box.mean(axis=0)).round(1)
        return storeys.get(item.result.storey, z), y, x, z

    for item in sorted(unnamed, key=lambda item: (place(item), item.result.id)):
        letters = _LETTERS.get(item.result.role, ("X", "X"))
        series, number = numbering.tags.get(item.result.id, ("", 0))
        while series != letters[0] or f"{say(*letters)}{number}" in names:
            series, number = letters[0], numbering.last_tags.get(letters[0], 0) + 1
            numbering.last_tags[series] = number
        item.tag, numbering.tags[item.result.id] = f"{say(*letters)}{number}", (series, number)
    series_of = {say(*letters): letters[0] for letters in _LETTERS.values()}
    for item in items:
        item.result.tag = item.tag
        # A name that looks like a tag is not handed on either, once its element is gone.
        if (found := re.fullmatch(r"([A-Z]+)([0-9]{1,4})", item.tag)) and (series := series_of.get(found[1], "")):
            numbering.last_tags[series] = max(numbering.last_tags.get(series, 0), int(found[2]))
    return sorted(items, key=lambda item: (ROLES.index(item.result.role), in_order(item.tag)))
