"""Which element each bar belongs to. Elements overlap, so the way that a bar lies in them decides."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from design.concrete.given.sets import GivenSet, Solid, in_rows
from design.model.solids import Body
from design.model.structure import Element, Member, Plate
from design.model.units import Array

SAMPLES = 24
THROUGH_A_JOINT = 1.0  # ties go on this far past a member's end
WITHIN_MEMBERS = 0.45  # of a bar's length, for it to be theirs and not that of the slab or the wall around them
MAT_PITCH = 0.45
LAPPED = 0.15  # from a starter to its bar
LONGEST_CORNER_TIE = 1.0
SHORTEST_STEM = 0.15
# A better kind of fit beats any share of a worse one.
ALONG, BEYOND_THE_END, AROUND, LOOP = 2.0, 4.0, 6.0, 8.0


def hosted(
    sets: Sequence[GivenSet], elements: Sequence[Element], corbels: Sequence[Member], elsewhere: Solid
) -> tuple[list[GivenSet], list[GivenSet]]:
    """The bars with their hosts, in rows; and those that lie in no element, or rather in the concrete `elsewhere`."""
    hosts = _Hosts([*elements, *corbels], set(corbels))
    found, stray = list[GivenSet](), list[GivenSet]()
    for own in sets:
        chosen, share = hosts.of(own)
        if (passing := (chosen >= 0) & (share < 0.5)).any():
            others = elsewhere(sampled(own)[0] + own.offsets[passing, None]).mean(axis=1)
            chosen[passing] = np.where(others > 0.5, -1, chosen[passing])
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
    return len(own.corners) > 2 and own.is_flat(member.axes[0])


def is_diagonal(own: GivenSet, member: Member) -> bool:
    """A tie across the corner of a wall and a floor passes through the beams and columns that are there."""
    if own.is_closed or len(own.corners) != 6 or np.linalg.norm(own.legs, axis=1).max() > LONGEST_CORNER_TIE:
        return False
    return bool(np.abs(member.axes @ own.way).max() < 0.99 and (member.role == "beam" or not goes_round(own, member)))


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

    def of(self, own: GivenSet) -> tuple[Array, Array]:
        """For each bar, the number of its element, or −1; and how well it fits them all."""
        (points, ways), boxes = sampled(own), own.boxes
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        near = np.flatnonzero(((self._boxes[:, 0] <= high) & (self._boxes[:, 1] >= low)).all(axis=1))
        scores, along = np.zeros((2, own.count, len(near) + 1))
        for column, number in enumerate(near.tolist()):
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
        best = np.append(near, -1)[scores.round(6).argmax(axis=1)]
        return np.where(scores.max(axis=1) > 0, best, -1), scores.sum(axis=1)

    def _fit(self, own: GivenSet, number: int, points: Array, ways: Array) -> tuple[Array, Array]:
        """For each bar, how well it fits an element, and the share of it that runs along a member."""
        element, inside = self.elements[number], self._bodies[number].contains(points)
        share, none = inside.mean(axis=1), np.zeros(len(points))
        if isinstance(element, Plate):
            return 0.1 * share + (inside & (np.abs(ways @ element.axes[2]) < 0.25)).mean(axis=1), none
        if element in self._corbels:
            return 0.05 * share + LOOP * (share > 0.15) * (len(own.corners) > 3 and own.is_flat(element.axes[2])), none
        if is_diagonal(own, element):
            return 0.01 * share, none
        if not goes_round(own, element):
            along = (inside & (np.abs(ways @ element.axes[0]) > 0.9)).mean(axis=1)
            along *= element.role == "beam" or not own.is_closed
            return 0.1 * share + 0.8 * along, along
        # A beam's stirrups may go on into its slab.
        least = 0.9 if element.role != "beam" else 0.35 if own.is_closed else 0.6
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
            left, mat = np.flatnonzero(within & in_member), np.flatnonzero(within & ~in_member)
            while len(left) and len(mat):
                apart = own.offsets[left, None] - own.offsets[mat]
                beside = ((np.linalg.norm(apart, axis=2) < MAT_PITCH) & (np.abs(apart @ normal) < 0.005)).any(axis=1)
                found[left[beside]] = True
                left, mat = left[~beside], left[beside]
        return found


def _with_starters(sets: list[GivenSet], elements: dict[str, Element]) -> Iterator[GivenSet]:
    """A bar that rises out of a foundation, beside one that starts over that and goes higher, is the foundation's."""
    bases = [e for e in elements.values() if isinstance(e, Plate) and e.role in ("footing", "raft")]
    stems = {own: stems_of(own, not own.is_closed and elements[own.host].role != "beam") for own in sets if bases}
    every = np.concatenate([np.zeros((0, 2, 3)), *(own.reshape(-1, 2, 3) for own in stems.values())])
    feet, tops, founded = every[:, 0], every[:, 1, 2], np.full(len(every), -1)
    plan = KDTree(feet[:, :2])
    for number, base in enumerate(bases):
        level = base.prism.box[1, 2]
        for k in np.flatnonzero(base.prism.contains(feet) & (feet[:, 2] < level - 0.05) & (tops > level + 0.02)):
            near = np.array(plan.query_ball_point(feet[k, :2], LAPPED))
            if ((feet[near, 2] > level - 0.05) & (feet[near, 2] < tops[k]) & (tops[near] > tops[k])).any():
                founded[k] = number
    for own in sets:
        count = stems[own].shape[1] if bases else 0
        chosen = founded[: own.count * count].reshape(own.count, count).max(axis=1, initial=-1)
        founded = founded[own.count * count :]
        for number in np.unique(chosen):
            part = own.only(chosen == number) if np.ptp(chosen) else own
            yield part if number < 0 else replace(part, host=bases[number].id, label="starters")


def stems_of(own: GivenSet, may_rise: bool = True) -> Array:
    """(bars, upright legs, 2, 3): the foot and the top of each."""
    lengths = np.linalg.norm(own.legs, axis=1)
    upright = np.flatnonzero((np.abs(own.legs[:, 2]) > 0.98 * lengths) & (lengths > SHORTEST_STEM) & may_rise)
    ends = np.array([own.corners[leg : leg + 2][:: 1 if own.legs[leg, 2] > 0 else -1] for leg in upright])
    return ends.reshape(-1, 2, 3) + own.offsets[:, None, None]
