"""A beam's spans, and what holds their ends."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from design.concrete.job import FREE_END, Job
from design.model.structure import Element, Joint, Member
from design.model.units import Array, mm

SHORTEST_HOOK = 155 * mm
THICK_HOOK = 270 * mm  # the least anchorage of Ø25, with some to spare
LEAST_SEAT = 149.5 * mm  # every code's 150 mm of bar within a simple support, less the rounding of a model
SHORTEST_SPAN = 0.1
LEAST_NOTCH = 0.055


@dataclass
class End:
    """An end that is not `held` by a column or a wall under it is free, rests on a beam, or goes on `through`."""

    at: float
    joint: Joint
    held: bool = False
    through: bool = False
    free: bool = False
    inset: float = 0.0  # from here to the first section in which bars can be anchored
    pinned: bool = False  # its support is too thin or too shallow to anchor them
    room: float = np.inf  # how far the concrete goes on past it, where there is an inset
    seat: float = np.inf  # the same from the face of what carries it
    notch: float = 0.0  # how far its soffit is under that of the beams which carry it


@dataclass
class Span:
    """From face to face of the supports, or to where the element ends."""

    ends: tuple[End, End]
    clear: float = 0.0  # of the whole span, which may go on in other elements
    cantilever: bool = False
    borne: bool = False  # it lies on or in a wall

    @property
    def low(self) -> float:
        return self.ends[0].at

    @property
    def high(self) -> float:
        return self.ends[1].at

    @property
    def held(self) -> tuple[bool, bool]:
        return self.ends[0].held, self.ends[1].held


def simple_ends(spans: list[Span]) -> list[End]:
    """Those that hold by their bottom bars alone. A beam that lies on a wall has them within its support all along."""
    return [end for span in spans if not span.borne for end in span.ends if end.pinned and not end.notch]


def is_curved(beam: Member) -> bool:
    return beam.unusual == "it is curved"


def one_curve(a: Member, b: Member) -> bool:
    return is_curved(a) and is_curved(b) and a.id.split("#")[0] == b.id.split("#")[0]


def continuation(job: Job, beam: Member, joint: Joint) -> list[Member]:
    """The beams that go on in line from this joint."""
    sharing = (m for m in job.structure.members_at[joint.node] if m.id != beam.id and m.role == "beam")
    cast = (m for m in sharing if not (m.is_precast or beam.is_precast))
    return [m for m in cast if one_curve(m, beam) or _in_line(beam, m, joint.at)]


def _in_line(beam: Member, other: Member, at: float) -> bool:
    """Whether the other's section, where it is nearest, overlaps this one's."""
    nearest = other.point(np.clip((beam.point(at) - other.origin) @ other.axes[0], 0, other.length))
    y, z = np.abs(beam.axes[1:] @ (nearest - beam.origin))
    overlaps = y < max(beam.section.b, other.section.b) / 2 and z < max(beam.section.h, other.section.h) / 2
    return bool(overlaps and abs(other.axes[0] @ beam.axes[0]) > 0.99)


def spans_of(job: Job, beam: Member) -> list[Span]:
    spans = [span for span in _between_supports(job, beam) if span.high - span.low > SHORTEST_SPAN]
    for span in spans:
        beyond = [_span_beyond(job, beam, end, way) for end, way in zip(span.ends, (-1, 1), strict=True)]
        span.clear = span.high - span.low + sum(length for length, _ in beyond)
        span.cantilever = any(free for _, free in beyond)
        span.borne = _is_borne(job, beam, span.low, span.high)
    spans = [span for span in spans if not _is_lip(job, beam, span)]
    if not spans and beam.length > 3 * FREE_END:
        ends = End(0.0, beam.joints[0], free=True), End(beam.length, beam.joints[-1], free=True)
        spans = [Span(ends, beam.length, borne=True)]
    for span in spans:
        for end, outward in zip(span.ends, (-1, 1), strict=True):
            _find_anchorage(job, beam, span, end, outward)
    return spans


def _between_supports(job: Job, beam: Member) -> list[Span]:
    faces: list[tuple[End, End]] = []
    for joint in beam.joints:
        soffit = beam.point(joint.at)[2] - beam.section.h / 2 if abs(beam.axes[0, 2]) < 0.01 else np.inf
        under = [other for other in job.others(joint, "column", "wall") if other.prism.box[0, 2] < soffit - 0.01]
        lengths = [joint.faces[other.id] for other in under]
        if lengths or (joint.grounded and not is_tip_on_soil(job, beam, joint)):
            ends = [min(max(joint.at, 0), beam.length), *(end for length in lengths for end in length)]
            faces.append((End(min(ends), joint, held=True), End(max(ends), joint, held=True)))
        elif joint is beam.joints[0] or joint is beam.joints[-1]:
            if continuation(job, beam, joint):
                faces.append((End(joint.at, joint, through=True), End(joint.at, joint, through=True)))
            else:
                free = not job.others(joint, "beam", "column", "wall", "brace", "footing", "raft", "pile")
                low, high = min(joint.low, beam.length), max(joint.high, 0.0)
                faces.append((End(low, joint, free=free), End(high, joint, free=free)))
    return [Span((before[1], after[0])) for before, after in itertools.pairwise(faces)]


def is_tip_on_soil(job: Job, beam: Member, joint: Joint) -> bool:
    """Springs hold every node of a rib, and make no support of an end that meets nothing."""
    return not joint.faces and any(name in job.structure.subgrade for name in (own.other for own in beam.bearings))


def _span_beyond(job: Job, beam: Member, end: End, outward: int) -> tuple[float, bool]:
    """How far the span goes on in other elements, and whether it ends with no support."""
    length, seen = 0.0, {beam.id}
    while end.through and (others := [m for m in continuation(job, beam, end.joint) if m.id not in seen]):
        beam, node = others[0], end.joint.node
        seen.add(beam.id)
        spans = _between_supports(job, beam)
        if not spans or node not in (beam.joints[0].node, beam.joints[-1].node):
            break
        span, far = (spans[0], 1) if beam.joints[0].node == node else (spans[-1], 0)
        length, end, outward = length + span.high - span.low, span.ends[far], 2 * far - 1
    return length, end.free or _is_loaded_tip(job, beam, end, outward)


def _is_loaded_tip(job: Job, beam: Member, end: End, outward: int) -> bool:
    """Whether what the end meets rests on it, rather than carries it."""
    if end.held or end.through:
        return False
    return bool((outward * job.combined.member_forces(beam, np.array([end.at - outward * 1e-4]))[:, 0, 2] > 0).all())


def _notch(job: Job, beam: Member, end: End) -> float:
    def soffit(member: Member) -> float:
        along = np.clip((beam.point(end.at) - member.origin) @ member.axes[0], 0, member.length)
        return float(member.point(along)[2] - member.section.h / 2 * abs(member.axes[2, 2]))

    others: Sequence[Element] = job.others(end.joint, "beam", "column", "wall", "brace", "footing", "raft", "pile")
    girders = [m for m in others if isinstance(m, Member) and m.role == "beam"]
    if end.through:
        girders = continuation(job, beam, end.joint) if end.pinned else []
        others = girders
    if end.held or not others or len(girders) < len(others):
        return 0.0
    notch = min(map(soffit, girders)) - soffit(beam)
    return min(notch, beam.section.h) if notch > LEAST_NOTCH else 0.0


def _is_borne(job: Job, beam: Member, low: float, high: float) -> bool:
    walls = [(own, job.structure.elements[own.other]) for own in beam.bearings if own.other in job.structure.plates]
    under = [own for own, wall in walls if wall.role == "wall" and wall.prism.box[0, 2] < beam.prism.box[0, 2] - 0.01]
    return sum(max(min(own.high, high) - max(own.low, low), 0) for own in under) > 0.8 * (high - low)


def _is_lip(job: Job, beam: Member, span: Span) -> bool:
    """An overhang that is too short for any bar, and that plain concrete carries with ease."""
    is_short = span.cantilever and span.clear <= FREE_END + 0.05
    return is_short and stands_plain(job, beam, np.array([span.low + 1e-4, span.high - 1e-4]))


def stands_plain(job: Job, beam: Member, at: Array) -> bool:
    """Whether the stresses at these places are a small share of those that crack concrete."""
    forces = job.combined.member_forces(beam, at)
    pull, forces = np.maximum(-forces[..., 0], 0), np.abs(forces)
    section, stress = beam.section, 0.15 * job.code.fr(beam.material.fc, 1.0)
    bending = pull + 6 * (forces[..., 4] / section.h + (forces[..., 5] + forces[..., 3]) / section.b)
    return bool((np.maximum(bending, 1.5 * forces[..., 2]) < stress * section.A).all())


def _find_anchorage(job: Job, beam: Member, span: Span, end: End, outward: int) -> None:
    if end.through and is_curved(beam):
        return
    is_tip = end.free or (span.cantilever and _is_loaded_tip(job, beam, end, outward))
    end.notch = 0.0 if is_tip else _notch(job, beam, end)
    cover, back = beam.material.cover, min(0.15, span.high - span.low)
    b, h = beam.section.b / 2 - 1 * mm, beam.section.h / 2 - 1 * mm
    inner = min(0.2, h)
    probes = np.array(
        [[end.at - outward * back, y, z] for z in (-h, inner - h, h - inner, h) for y in np.linspace(-b, b, 5)]
    )
    reach = job.concrete.reach(beam.origin + probes @ beam.axes, outward * beam.axes[0], FREE_END + back + cover) - back
    # Bars can draw in to one half of the width.
    bottom, top = np.median(reach.reshape(2, 2, 5).min(axis=1), axis=1)
    room, wanted = min(bottom, top), max(FREE_END, SHORTEST_HOOK + cover + 10 * mm)
    if end.free and is_tip_on_soil(job, beam, end.joint) and span.clear > 4 * THICK_HOOK:
        # A rib needs thick bars at its root, whose hooks hold nothing in the first 0.2 m. Plain concrete does that.
        forces = job.combined.member_forces(beam, np.array([end.at - outward * (THICK_HOOK + cover)]))
        cracking = job.code.fr(beam.material.fc, 1.0) * beam.section.b * beam.section.h**2 / 6
        wanted = THICK_HOOK + cover if np.abs(forces[..., 4]).max() < cracking / 3 else wanted
    if room - cover >= SHORTEST_HOOK and not end.free:
        return
    # The root of a cantilever cannot do without its moment, and a frame's joint only without a slight one.
    far = span.ends[outward < 0]
    forces = job.combined.member_forces(beam, np.array([end.at - outward * 1e-4, far.at + outward * 1e-4]))
    moment, reaction = np.abs(forces[:, 0, 4]).max(), (outward * forces[:, 1, 2]).max()
    # What the far end rests on must be carrying it already, and gain little.
    is_propped = not span.cantilever and (far.held or reaction > 3 * moment / span.clear)
    is_slight = moment < job.code.fr(beam.material.fc, 1.0) * beam.section.b * beam.section.h**2 / 12
    # The moment that an end gives up is added only to its own element.
    in_frame = end.through or far.through or job.others(end.joint, "column") or end.joint.grounded
    if is_tip or (is_propped and (is_slight or not in_frame)):
        end.inset, end.room = max(wanted - room, 0.0), room
        # Top bars that can go on keep the hogging, on which whatever lies beyond may depend.
        end.pinned = not is_tip and (top - cover < SHORTEST_HOOK or bottom < 0.02)
        end.seat = max(room, 0.0)
        if end.through and end.pinned:
            # A step in the line: the deeper beam hangs from the other, and a beam across the joint is a seat.
            end.notch, in_line = _notch(job, beam, end), continuation(job, beam, end.joint)
            across = [m for m in job.others(end.joint, "beam") if m not in in_line]
            end.seat += max([0.0, *(outward * (end.at - x) for m in across for x in end.joint.faces[m.id])])
