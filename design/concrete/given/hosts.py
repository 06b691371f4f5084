"""Which element each bar belongs to. Elements overlap, so the way that a bar lies in them decides."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from design.concrete.given.sets import GivenSet, in_rows
from design.model.solids import Body
from design.model.structure import Element, Member, Plate
from design.model.units import Array

SAMPLES = 24
THROUGH_A_JOINT = 1.0  # ties go on this far past a member's end
WITHIN_MEMBERS = 0.45  # of a bar's length, for it to be theirs and not that of the slab or the wall around them
MAT_PITCH = 0.45
LAPPED, FOUNDED = 0.15, 0.25  # from a starter to its bar, and from that bar's foot to the foundation
# A better kind of fit beats any share of a worse one.
ALONG, BEYOND_THE_END, AROUND, LOOP = 2.0, 4.0, 6.0, 8.0


def hosted(
    sets: Sequence[GivenSet], elements: Sequence[Element], corbels: Sequence[Member] = ()
) -> tuple[list[GivenSet], list[GivenSet]]:
    """The bars with their hosts, in rows; and those that lie in none of the elements."""
    hosts = _Hosts([*elements, *corbels], set(corbels))
    found, stray = [], []
    for own in sets:
        chosen = hosts.of(own)
        for number in np.unique(chosen):
            if number < 0:
                stray.append(own.only(chosen == number))
            else:
                host = hosts.elements[number]
                found += in_rows(replace(own.only(chosen == number), host=host.id), host.axes)
    return list(_with_starters(found, {element.id: element for element in hosts.elements})), stray


def sampled(own: GivenSet, count: int = SAMPLES) -> tuple[Array, Array]:
    """Points evenly along the first bar, and its direction at each."""
    legs = np.diff(own.line, axis=0)
    lengths = np.maximum(np.linalg.norm(legs, axis=1), 1e-12)
    ends = np.cumsum(lengths)
    at = (np.arange(count) + 0.5) / count * ends[-1]
    leg = np.searchsorted(ends, at)
    ways = legs[leg] / lengths[leg, None]
    return own.line[leg + 1] - (ends[leg] - at)[:, None] * ways, ways


def goes_round(own: GivenSet, member: Member) -> bool:
    """Whether it has the attitude of a stirrup, a tie or a spiral."""
    if own.turns > 2:
        return bool(
            np.ptp(own.corners @ member.axes[1:].T, axis=0).max() < 1.1 * max(member.section.b, member.section.h)
        )
    return len(own.corners) > 3 and own.is_flat(member.axes[0])


class _Hosts:
    def __init__(self, elements: list[Element], corbels: set[Member]) -> None:
        self.elements, self._corbels = elements, corbels
        self._bodies = [Body(e.solids if isinstance(e, Plate) else [e.prism]) for e in elements]
        self._longer = [
            replace(e.prism, low=-THROUGH_A_JOINT, high=e.length + THROUGH_A_JOINT)
            if isinstance(e, Member)
            else e.prism
            for e in elements
        ]
        self._boxes = np.array([prism.box for prism in self._longer]).reshape(-1, 2, 3)

    def of(self, own: GivenSet) -> Array:
        """For each bar, the number of its element, or −1."""
        (points, ways), boxes = sampled(own), own.boxes
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        near = np.flatnonzero(((self._boxes[:, 0] <= high) & (self._boxes[:, 1] >= low)).all(axis=1))
        scores, along = np.zeros((2, own.count, len(near) + 1))
        for column, number in enumerate(near):
            box = self._boxes[number]
            bars = np.flatnonzero(((boxes[:, 0] <= box[1]) & (boxes[:, 1] >= box[0])).all(axis=1))
            if len(bars):
                scores[bars, column], along[bars, column] = self._fit(
                    own, number, points + own.offsets[bars, None], ways
                )
        is_plate = np.array([*(isinstance(self.elements[number], Plate) for number in near), False])
        # Where two plates cross, a bar goes with the others of its shape.
        scores += 0.1 * is_plate * (scores > 0.5) * (scores > 0.5).mean(axis=0)
        of_members = (along.sum(axis=1) >= WITHIN_MEMBERS) & ~self._of_a_mat(own, near, scores * is_plate, along)
        scores += ALONG * of_members[:, None] * (along > 0)
        return np.where(scores.max(axis=1) > 0, np.append(near, -1)[scores.round(6).argmax(axis=1)], -1)

    def _fit(self, own: GivenSet, number: int, points: Array, ways: Array) -> tuple[Array, Array]:
        """For each bar, how well it fits an element, and the share of it that runs along a member."""
        element, inside = self.elements[number], self._bodies[number].contains(points)
        share, none = inside.mean(axis=1), np.zeros(len(points))
        if isinstance(element, Plate):
            return 0.1 * share + (inside & (np.abs(ways @ element.axes[2]) < 0.25)).mean(axis=1), none
        if element in self._corbels:
            return 0.05 * share + LOOP * (share > 0.15) * (len(own.corners) > 3 and own.is_flat(element.axes[2])), none
        if not goes_round(own, element):
            along = (inside & (np.abs(ways @ element.axes[0]) > 0.9)).mean(axis=1)
            return 0.1 * share + 0.8 * along, along
        # A beam's stirrups may rise into its slab.
        least = 0.6 if element.role == "beam" else 0.9
        longer = self._longer[number].contains(points.reshape(-1, 3)).reshape(inside.shape).mean(axis=1)
        x = (points.mean(axis=1) - element.origin) @ element.axes[0]
        # The floor between two columns belongs to the lower.
        beyond = BEYOND_THE_END + 0.5 * (x > 0) - np.maximum(-x, x - element.length) / (4 * THROUGH_A_JOINT)
        fit = np.where((share >= least) | (own.turns > 2) & (share > 0), AROUND + share, beyond)
        return np.where(longer >= least * (own.turns <= 2) + 1e-9, fit, 0.1 * share), none

    def _of_a_mat(self, own: GivenSet, near: Array, in_plates: Array, along: Array) -> Array:
        """A mat runs on over a beam, and its bars there are still the slab's."""
        found, in_member = np.zeros(own.count, dtype=bool), along.sum(axis=1) >= WITHIN_MEMBERS
        for column in np.flatnonzero((in_plates[in_member] > 0.8).any(axis=0)):
            within, normal = in_plates[:, column] > 0.8, self.elements[near[column]].axes[2]
            apart = own.offsets[within & in_member, None] - own.offsets[within & ~in_member]
            beside = (np.linalg.norm(apart, axis=2) < MAT_PITCH) & (np.abs(apart @ normal) < 0.005)
            found[within & in_member] |= beside.any(axis=1)
        return found


def _with_starters(sets: list[GivenSet], elements: dict[str, Element]) -> Iterator[GivenSet]:
    """An upright bar that rises out of a foundation, beside one that starts on that, is the foundation's."""
    upright = [own for own in sets if abs(own.way[2]) > 0.98 or _stands(own)]
    bases = [e for e in elements.values() if isinstance(e, Plate) and e.role in ("footing", "raft")]
    if not (upright and bases):
        yield from sets
        return
    tips = np.vstack([own.corners[own.corners[:, 2].argmax()] + own.offsets for own in upright])
    bottoms = np.concatenate([own.boxes[:, 0, 2] for own in upright])
    feet = np.vstack([_foot(own) + own.offsets for own in upright])
    founded, neighbours = np.full(len(tips), -1), KDTree(feet[:, :2]).query_ball_point(feet[:, :2], LAPPED)
    for number, base in enumerate(bases):
        top = base.prism.box[1, 2]
        rising = base.prism.contains(feet) & (bottoms < top - 0.05) & (tips[:, 2] > top + 0.02)
        for k in np.flatnonzero(rising):
            others = np.array(neighbours[k])
            on_it = (bottoms[others] > top - 0.05) & (bottoms[others] < tips[k, 2]) & (tips[others, 2] > tips[k, 2])
            founded[k] = number if on_it.any() else founded[k]
    by_set = defaultdict(
        lambda: np.full(1, -1), zip(upright, np.split(founded, np.cumsum([s.count for s in upright])), strict=False)
    )
    for own in sets:
        for number in np.unique(by_set[own]):
            part = own if (by_set[own] == number).all() else own.only(by_set[own] == number)
            yield part if number < 0 else replace(part, host=bases[number].id, label="starters")


def _stands(own: GivenSet) -> bool:
    """On a foot that is longer than its stem."""
    return len(own.corners) == 3 and bool((np.abs(own.legs[:, 2]) > 0.98 * np.linalg.norm(own.legs, axis=1)).any())


def _foot(own: GivenSet) -> Array:
    """The lower end of its tallest leg."""
    leg = int(np.abs(own.legs[:, 2]).argmax())
    return own.corners[leg + (own.legs[leg, 2] < 0)]
