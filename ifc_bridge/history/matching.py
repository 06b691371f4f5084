"""Find each earlier element among the present ones, also where the exporter has renewed the GlobalIds."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from design.model.units import Array
from ifc_bridge.history.earlier import Element
from ifc_bridge.history.extents import has_same_shape, radii
from ifc_bridge.results import Extent

STILL = 0.005  # m. What moves less has not moved
SLACK = 0.15  # m. Added to a body's spread, so that a slender one is still found a little to one side
TRIALS, NEIGHBOURS = 40, 8

Pairs = list[tuple[Element, Element]]  # as it was, and as it is


@dataclass
class Relocation:
    """Takes the earlier model's coordinates to the present one's."""

    turn: Array = field(default_factory=lambda: np.eye(3))
    shift: Array = field(default_factory=lambda: np.zeros(3))

    def of(self, extent: Extent) -> Extent:
        centre, spread = self.turn @ extent.centre + self.shift, self.turn @ np.array(extent.spread) @ self.turn.T
        return extent.model_copy(update={"centre": tuple(centre.tolist()), "spread": spread.tolist()})


@dataclass
class Matching:
    pairs: Pairs
    removed: list[Element]
    added: list[Element]
    is_relocated: bool = False  # and the earlier elements are given where that has put them

    def take(self, pairs: Iterable[tuple[Element, Element]]) -> None:
        """Of pairs that share an element, the first."""
        old, new = {own.id: own for own in self.removed}, {own.id: own for own in self.added}
        for before, after in pairs:
            if before.id in old and after.id in new:
                self.pairs.append((old.pop(before.id), new.pop(after.id)))
        self.removed, self.added = list(old.values()), list(new.values())

    @property
    def is_same_model(self) -> bool:
        return len(self.pairs) > 0 and 4 * len(self.pairs) >= min(len(self.removed), len(self.added))


def matched(old: list[Element], new: list[Element]) -> Matching:
    """By id; then the same body in the same place; then a name that is unique; then the nearest that overlaps."""
    anchors = _by_key(old, new, _id) or _by_key(old, new, _name) or _by_key(old, new, _shape)
    if relocation := _relocation([(a.extent, b.extent) for a, b in anchors if a.extent and b.extent]):
        old = [own.model_copy(update={"extent": own.extent and relocation.of(own.extent)}) for own in old]
    found = Matching([], old, new, relocation is not None)
    found.take(_by_key(old, new, _id))
    found.take(_by_place(found.removed, found.added, _unchanged))
    found.take(_by_key(old, new, _name))
    found.take(_by_place(found.removed, found.added, _overlap))
    return found


def _id(element: Element) -> Hashable:
    return element.id


def _name(element: Element) -> Hashable:
    return element.name.strip() and (element.name.strip(), element.role)


def _shape(element: Element) -> Hashable:
    return element.extent and (element.role, *np.round(radii(element.extent), 3).tolist())


def _by_key(old: list[Element], new: list[Element], key: Callable[[Element], Hashable]) -> Pairs:
    """Those whose key is unique on both sides."""

    def unique(elements: list[Element]) -> dict[Hashable, Element]:
        keys = [key(element) for element in elements]
        counts = Counter(keys)
        return {own: element for own, element in zip(keys, elements, strict=True) if own and counts[own] == 1}

    before = unique(old)
    return [(before[own], element) for own, element in unique(new).items() if own in before]


def _by_place(old: list[Element], new: list[Element], distance: Callable[[Element, Element], float | None]) -> Pairs:
    """Neighbours that have a `distance`, the least first."""
    centres = [[own.extent.centre for own in side if own.extent] for side in (old, new)]
    old, new = ([own for own in side if own.extent] for side in (old, new))
    if not old or not new:
        return []
    _, nearest = KDTree(centres[0]).query(centres[1], k=list(range(1, min(NEIGHBOURS, len(old)) + 1)))
    pairs = ((old[index], element) for element, row in zip(new, nearest, strict=True) for index in row)
    rated = [(own, pair) for pair in pairs if (own := distance(*pair)) is not None]
    return [pair for _, pair in sorted(rated, key=lambda own: own[0])]


def _unchanged(before: Element, after: Element) -> float | None:
    assert before.extent and after.extent
    apart = float(np.linalg.norm(np.subtract(before.extent.centre, after.extent.centre)))
    if apart > STILL or not has_same_shape(before.extent, after.extent) or is_turned(before.extent, after.extent):
        return None
    return apart + (before.name != after.name) + (before.role != after.role)


def _overlap(before: Element, after: Element) -> float | None:
    """How far each one's centre is from the other, in that one's radii of gyration. A box ends at √3."""
    assert before.extent and after.extent
    if before.role != after.role:
        return None
    step, farthest = np.subtract(before.extent.centre, after.extent.centre), 0.0
    for extent in (before.extent, after.extent):
        axes = np.linalg.eigh(np.array(extent.spread))[1]
        farthest = max(farthest, float(np.linalg.norm(step @ axes / np.hypot(radii(extent), SLACK))))
    return farthest if farthest <= 2 else None


def is_turned(before: Extent, after: Extent) -> bool:
    """Of two bodies of one shape. Their spreads' square roots are lengths, which turn with them."""
    roots = []
    for extent in (before, after):
        axes = np.linalg.eigh(np.array(extent.spread))[1]
        roots.append(axes * radii(extent) @ axes.T)
    return bool(np.abs(roots[0] - roots[1]).max() > STILL / 2)


def _relocation(anchors: list[tuple[Extent, Extent]]) -> Relocation | None:
    """The shift and the turn in plan that most elements share, where none has stayed: an export in other axes."""
    if len(anchors) < 2:
        return None
    old, new = (np.array([pair[side].centre for pair in anchors]) for side in (0, 1))
    if np.linalg.norm(new - old, axis=1).min() <= STILL:
        return None
    best, most = None, max(len(anchors) / 2, 1)
    for first in np.unique(np.linspace(0, len(old) - 1, TRIALS).astype(int)):
        arms = [(side - side[first]) @ (1, 1j, 0) for side in (old, new)]  # in plan
        rigid = np.abs(np.abs(arms[0]) - np.abs(arms[1])) <= STILL
        angle = np.angle(np.vdot(arms[0][rigid], arms[1][rigid]))
        turn = np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
        shift = new[first] - turn @ old[first]
        if (count := int((np.linalg.norm(old @ turn.T + shift - new, axis=1) <= STILL).sum())) > most:
            best, most = Relocation(turn, shift), count
    return best
