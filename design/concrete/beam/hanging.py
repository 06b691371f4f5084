"""Loads that reach a beam low in its depth, and that its stirrups must lift to the top."""

from dataclasses import dataclass

import numpy as np

from design.concrete.beam.profile import Profile
from design.concrete.beam.spans import Span, continuation, one_curve
from design.concrete.job import Job
from design.model.structure import Member
from design.model.units import Array


@dataclass
class Zone:
    """The stirrups from `low` to `high` lift a share of what other members put on the beam at one joint."""

    low: float
    high: float
    carried: dict[Member, float]  # the share of each
    node: int


def hanger_zones(job: Job, beam: Member, spans: list[Span]) -> list[Zone]:
    zones = []
    for joint in beam.joints[1:-1] if beam.is_precast else beam.joints:
        span = next((span for span in spans if span.low - 0.3 <= joint.at <= span.high + 0.3), None)
        if span is None or any(end.held and end.joint is joint for own in spans for end in own.ends):
            continue
        in_line = continuation(job, beam, joint)
        others = [m for m in job.others(joint, "beam", "column", "brace") if isinstance(m, Member) and m not in in_line]
        shares = {other: _share(beam, joint.at, other) for other in others}
        if any(share > 0.01 for share in shares.values()):
            reach = (beam.section.h + max(other.section.b for other in others)) / 2
            low, high = max(joint.at - reach, span.low), min(joint.at + reach, span.high)
            zones += [Zone(low, high, shares, joint.node)] if high - low > 0.1 else []
    return zones


def hung_loads(
    job: Job, element: Member, beam: Member, profile: Profile, spans: list[Span], at: Array, forces: Array
) -> Array:
    """(combinations, stations), per length."""
    hung, h = np.zeros(forces.shape[:2]), beam.section.h
    for zone in hanger_zones(job, beam, spans):
        load = sum(share * _pressing(job, other, zone.node) for other, share in zone.carried.items())
        # A shallower beam that carries this one holds it high up, and the shear must be lifted to there.
        if not any(end.notch and end.joint.node == zone.node for span in spans for end in span.ends):
            girders = {m: share for m, share in zone.carried.items() if m.role == "beam"}
            raised = sum((share - 1) * _pressing(job, m, zone.node) for m, share in girders.items())
            load = np.maximum(load, raised)
        inside = (at >= zone.low) & (at <= zone.high)
        hung[:, inside] += np.maximum(load, 0)[:, None] / (zone.high - zone.low)

    # A slab or a ledge hangs from the web unless it is at the top.
    slabs = [job.structure.plates[own.other] for own in beam.bearings if own.other in job.structure.plates]
    middle, slabs = beam.point(beam.length / 2), [s for s in slabs if abs(s.axes[2] @ beam.axes[2]) > 0.7]
    cosines = [(s, s.axes[2] @ beam.axes[2]) for s in slabs]
    tops = [(s.origin - middle) @ s.axes[2] / cosine + s.thickness / 2 / abs(cosine) for s, cosine in cosines]
    lowest = min([*tops, *(box[1, 1] for box in profile.wings)], default=h / 2)
    for span in spans:
        inside = (at >= span.low) & (at <= span.high)
        if -h / 2 - 0.01 < lowest < h / 4 and not span.borne:
            hung[:, inside] += line_load(at[inside], forces[:, inside, 2])
        for end in span.ends:
            near = inside & (np.abs(at - end.at) <= end.inset + h / 2)
            if end.notch or (end.pinned and end.room < 0.02):
                hung[:, near] += np.abs(forces[:, near, 2]).max(axis=1, keepdims=True) / (end.inset + h / 2)
            for other in continuation(job, beam, end.joint) if end.through else []:
                if one_curve(beam, other):
                    hung[:, near] += _bursting(beam, other, forces[:, near]) / h
    return hung


def resting_on(job: Job, beam: Member, level: float) -> list[tuple[Member, Array]]:
    """The members whose undersides are at a level over the beam's axis, each with its force by combination."""
    return [
        (other, _pressing(job, other, joint.node))
        for joint in beam.joints
        for other in job.others(joint, "beam", "column", "brace")
        if isinstance(other, Member) and abs(other.prism.box[0, 2] - beam.point(joint.at)[2] - level) < 0.05
    ]


def line_load(at: Array, shear: Array) -> Array:
    """The downward load per length, smoothed over a metre so that the nodes of a mesh do not show."""
    low, high = np.searchsorted(at, at - 0.5), np.searchsorted(at, at + 0.5, side="right") - 1
    return np.maximum(shear[:, low] - shear[:, high], 0) / np.maximum(at[high] - at[low], 0.5)


def _share(beam: Member, at: float, other: Member) -> float:
    """All of a load that arrives at the soffit, and none of one that stands on top."""
    along = np.clip((beam.point(at) - other.origin) @ other.axes[0], 0, other.length)
    soffit = other.point(along)[2] - other.section.h / 2 if other.role == "beam" else other.prism.box[0, 2]
    return float(np.clip((beam.point(at)[2] + beam.section.h / 2 - soffit) / beam.section.h, 0, 1))


def _pressing(job: Job, member: Member, node: int) -> Array:
    """For each combination, the downward force of a member on one of its joints."""
    joint = min(member.joints, key=lambda joint: joint.node != node)
    sides = [(way, joint.at + way * 1e-3) for way in (-1, 1)]
    sides = [(way, x) for way, x in sides if member.stations[0] < x < member.stations[-1]]
    forces = job.combined.member_forces(member, np.array([x for _, x in sides]))
    return (forces[..., :3] @ member.axes[:, 2]) @ np.array([way for way, _ in sides])


def _bursting(beam: Member, other: Member, forces: Array) -> Array:
    """What the chords press outward with, where they turn from one piece of a curve to the next."""
    chord = np.abs(forces[..., 4]) / (0.8 * beam.section.h) + np.abs(forces[..., 0]) / 2
    return chord * np.sqrt(2 * max(1 - abs(beam.axes[0] @ other.axes[0]), 0))
