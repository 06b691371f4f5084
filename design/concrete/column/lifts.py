"""A column's clear lengths, and the lengths that it spends within floors."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import shapely

from design.concrete.job import FREE_END, Job
from design.model.solids import Prism
from design.model.structure import FOUNDATIONS, Element, Joint, Member
from design.model.units import Array

Span = tuple[float, float]
TIE_ROOM = 0.02  # from the cover to the middle of a layer of ties
ON_THE_GROUND = 0.03
DEEPEST_FLOOR = 2.0


@dataclass
class Zone:
    """A length within a floor, or at an end, as far as the concrete has room for ties."""

    low: float
    high: float
    lift: int  # the one whose ties go on into it
    joints: list[Joint]  # those with a floor
    whole: bool  # otherwise the concrete narrows between two columns


def floors_at(job: Job, joint: Joint) -> list[Element]:
    return [other for other in job.others(joint, "beam", "slab") if other.material.kind == "concrete"]


def lifts_of(job: Job, column: Member) -> list[Span]:
    if column.role == "brace":
        first, last = column.joints[0], column.joints[-1]
        low, high = (FREE_END * _is_free(job, column, upward) for upward in (False, True))
        low, high = np.clip([max(first.high, low), max(column.length - last.low, high)], 0, column.length / 4)
        return [(float(low) + 1e-4, column.length - float(high) - 1e-4)]
    if column.role == "pile":
        cap = [
            low
            for other in job.others(column.joints[-1], *FOUNDATIONS, "beam")
            for low in column.joints[-1].faces[other.id]
        ]
        return [(1e-4, min([column.length - FREE_END * _is_free(job, column, upward=True), *cap]) - 1e-4)]
    faces = []
    for joint in column.joints:
        if ends := [end for other in floors_at(job, joint) for end in joint.faces[other.id]]:
            faces.append((min(joint.at, *ends), max(joint.at, *ends)))
        elif joint is column.joints[0]:
            faces.append((joint.at, max(joint.at, FREE_END * _is_free(job, column, upward=False))))
        elif joint is column.joints[-1]:
            faces.append((min(joint.at, column.length - FREE_END * _is_free(job, column, upward=True)), joint.at))
    highest = np.maximum.accumulate([high for _, high in faces])
    lowest = np.minimum.accumulate([low for low, _ in faces][::-1])[::-1]
    lifts = [(max(a, 0) + 1e-4, min(b, column.length) - 1e-4) for a, b in zip(highest, lowest[1:], strict=False)]
    return [(float(low), float(high)) for low, high in lifts if high - low > 0.05]


def tied_lengths(job: Job, column: Member, lifts: list[Span]) -> list[Span]:
    """The lifts, less the cover where the concrete ends."""
    margin, middle = column.material.cover + TIE_ROOM, column.length / 2
    first, last = _room(job, column, 0.0, -1, margin), _room(job, column, column.length, 1, margin)
    # A foundation that the model lacks will be there, and the first tie must lie near it.
    first = max(first, ON_THE_GROUND * (column.joints[0].grounded and column.role == "column"))
    low, high = min(margin - first, middle - 0.01), max(column.length - margin + last, middle + 0.01)
    return [(min(max(a, low), b - 0.01), max(min(b, high), a + 0.01)) for a, b in lifts]


def zones_of(job: Job, column: Member, lifts: list[Span]) -> list[Zone]:
    """The floor between two columns belongs to the lower."""
    spans = [(a[1], b[0], index) for index, (a, b) in enumerate(itertools.pairwise(lifts))]
    margin, foot, head = column.material.cover + TIE_ROOM, lifts[0][0], lifts[-1][1]
    top = _top(job, column)
    room = _room(job, column, head, 1, top - head + margin)
    spans.append((head, min(top, head + room - margin), len(lifts) - 1))
    if _neighbour(job, column, upward=False) is None:
        spans.append((max(0.0, foot - _room(job, column, foot, -1, foot + margin) + margin), foot, 0))
    zones = []
    for low, high, lift in spans:
        floors = [j for j in column.joints if floors_at(job, j) and column.role == "column"]
        end = top if low == head else high
        joints = [j for j in floors if j.low <= end + margin and j.high >= low - margin]
        whole = high >= end - margin - 0.01 or (low == head and _neighbour(job, column, upward=True) is None)
        if high > low or not whole:
            zones.append(Zone(low, max(high, low), lift, joints, whole))
    return zones


def unfilled_joint(job: Job, column: Member) -> Prism | None:
    """The column's way through the floor on its top, if the beams and slabs that are drawn do not fill it."""
    if column.role != "column" or not floors_at(job, column.joints[-1]):
        return None
    depth = _top(job, column) - column.length
    level = all(abs(e.axes[2, 2]) > 0.999 for e in floors_at(job, column.joints[-1]))  # a slope has its own top
    if depth < 0.01 or not (level or _neighbour(job, column, upward=True)):
        return None
    if _room(job, column, column.length, 1, depth) >= depth - 0.01:
        return None
    return replace(column.prism, low=column.length, high=column.length + depth)


def _is_free(job: Job, column: Member, upward: bool) -> bool:
    """Whether the bars have nowhere to go at an end."""
    if column.joints[-1 if upward else 0].grounded and not upward:
        return False
    following = job.structure.next_column(column, upward) if column.role == "column" else None
    # A column that stands on a narrower one is held by the bars that come up from it.
    if following is not None and following.material.kind == "concrete" and not upward:
        return False
    return _room(job, column, column.length * upward, 1 if upward else -1, FREE_END) < FREE_END


def _neighbour(job: Job, column: Member, upward: bool) -> Member | None:
    other = job.structure.next_column(column, upward) if column.role == "column" else None
    return other if other is not None and other.material.kind == "concrete" and lifts_of(job, other) else None


def _top(job: Job, column: Member) -> float:
    """Where the next column leaves the floor, or the floor ends."""
    if above := _neighbour(job, column, upward=True):
        return float((above.point(lifts_of(job, above)[0][0]) - column.origin) @ column.axes[0])
    floors = floors_at(job, column.joints[-1]) if column.role == "column" else []
    steps = column.length + np.arange(0, DEEPEST_FLOOR, 0.005)
    places = column.prism.world(np.vstack([np.zeros(2), 0.8 * _corners(column)]))
    points = places[:, None] + np.outer(steps, column.axes[0])
    inside = [steps[f.prism.contains(points.reshape(-1, 3)).reshape(points.shape[:2]).any(axis=0)] for f in floors]
    return float(np.concatenate([[column.length], *inside]).max())


def _room(job: Job, column: Member, start: float, way: int, limit: float) -> float:
    """How far the whole section goes on in concrete."""
    points = column.prism.world(_corners(column)) + start * column.axes[0]
    return float(job.concrete.reach(points, way * column.axes[0], limit).min())


def _corners(column: Member) -> Array:
    corners = shapely.get_coordinates(column.prism.outline.buffer(-0.002, join_style="mitre"))
    return corners[:: max(len(corners) // 12, 1)]
