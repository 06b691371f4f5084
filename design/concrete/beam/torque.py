"""The torque that a beam is designed for: all of it, and the least that it could be cut down to."""

import numpy as np

from design.codes import ConcreteCode
from design.concrete.beam.overhangs import LEDGE, slab_beyond
from design.concrete.beam.profile import Profile
from design.concrete.beam.spans import Span, continuation, is_curved
from design.concrete.job import Job
from design.model.structure import Joint, Member, Plate
from design.model.units import Array

SLIGHT = 0.25  # of ACI's threshold, and a sixteenth of the cracking torque
CRACKED = 0.1  # a span that is analysed with less of its torsional stiffness is counted on to crack
HELD = "A beam with an unsymmetrical section is kept from twisting by what it is built against."


def design_torque(job: Job, beam: Member, profile: Profile, spans: list[Span], at: Array, forces: Array) -> Array:
    torque = np.abs(forces[..., 3])
    if abs(profile.centre[0]) > 0.005 and beam.bearings:
        job.notes.assume(HELD, beam.id)
    elif abs(profile.centre[0]) > 0.005:
        # The analysis puts the shear at the centroid, and it is the web that carries it.
        torque = torque + np.abs(forces[..., 2] * profile.centre[0])
    cracked = [span for span in spans if stiffness_share(job, beam, span) < CRACKED]
    for span in cracked if job.code.cracked_span_carries_torque else ():
        # However little the analysis leaves it, it must carry the torque that cracks it.
        inside = (at >= span.low) & (at <= span.high)
        used = (torque / cracking_torque(job.code, beam, forces))[:, inside].max(initial=0.0)
        torque[:, inside] /= np.clip(used, 1e-9, 1)
    threshold = job.code.torsion_threshold(*_sizes(beam, forces)) + 1.0
    matters = not job.code.neglects_equilibrium_torsion and (torque > SLIGHT * threshold).any()
    if matters and any(_stands_by_torsion(job, beam, span) for span in spans):
        threshold = SLIGHT * threshold
    return np.where(torque > threshold, torque, 0.0)


def cracking_torque(code: ConcreteCode, beam: Member, forces: Array) -> Array:
    return np.asarray(code.compatibility_torsion(*_sizes(beam, forces)))


def stiffness_share(job: Job, beam: Member, span: Span) -> float:
    """The share of its gross torsional stiffness with which a span is analysed."""
    element = job.structure.members[beam.id]
    frame = element.frames[element.frame_at(np.array((span.low + span.high) / 2))]
    return float(job.structure.graph.frames.stiffness[frame, 3] / (element.material.G * element.section.J))


def _stands_by_torsion(job: Job, beam: Member, span: Span) -> bool:
    """A curve, or a beam whose only slabs cantilever from one side."""
    if is_curved(beam) or span.borne:
        return not span.borne
    plates = [job.structure.plates.get(name) for name in {own.other for own in beam.bearings}]
    slabs = [plate for plate in plates if plate and plate.role == "slab"]
    sides = [_beside(job, beam, span, slabs, way) for way in (-1, 1)]
    return sorted(sides) == [(False, False), (True, True)]


def _beside(job: Job, beam: Member, span: Span, slabs: list[Plate], way: int) -> tuple[bool, bool]:
    """Whether there is slab on one side, and whether any of it hangs free."""
    outward = way * beam.axes[1]
    line = np.array([beam.point(span.low), beam.point(span.high)]) + outward * beam.section.b / 2
    found = [slab_beyond(job, slab, line, outward, {beam.id}) for slab in slabs]
    return any(there for there, _ in found), any(free for _, free in found)


def cracking_limited(job: Job, beam: Member, spans: list[Span], at: Array, forces: Array, torque: Array) -> Array:
    """What is left if the spans that can do so give their torque back to what twists them."""
    cracking, torque = cracking_torque(job.code, beam, forces), torque.copy()
    for span in spans if job.options.beams.reduce_compatibility_torsion else []:
        inside = (at >= span.low) & (at <= span.high)
        is_whole = stiffness_share(job, beam, span) >= CRACKED
        if is_whole and (torque > cracking)[:, inside].any() and can_shed(job, beam, span):
            torque[:, inside] = np.minimum(torque, cracking)[:, inside]
    return torque


def _sizes(beam: Member, forces: Array) -> tuple[float, float, float, Array]:
    section = beam.section
    return beam.material.fc, section.A, 2 * (section.b + section.h), forces[..., 0] / section.A


def can_shed(job: Job, beam: Member, span: Span) -> bool:
    """Whether something twists the span, and all that does would stand with a hinge along it."""
    if is_curved(beam):
        return False
    plates = job.structure.plates
    bearing = {own.other for own in beam.bearings if min(own.high, span.high) > max(own.low, span.low)}
    leaning = [job.structure.elements[name] for name in sorted(bearing)]
    slabs = [plates[e.id] for e in leaning if e.role == "slab" and e.id in plates and e.axes[2] @ beam.axes[2] > 0.99]
    ends = [end.joint for end in span.ends if not end.held]
    joints = [j for j in beam.joints if span.low < j.at < span.high or any(j is end for end in ends)]
    members = [
        (m, joint)
        for joint in joints
        for m in job.others(joint, "beam", "column", "brace")
        if isinstance(m, Member) and m not in continuation(job, beam, joint)
    ]
    if any(e.role in ("slab", "stair") and e not in slabs for e in leaning) or not (slabs or members):
        return False
    # A wall that stands free on the beam needs it not to twist.
    if any(e.role == "wall" and e.prism.box[1, 2] > beam.prism.box[1, 2] + 0.1 for e in leaning):
        return False
    return all(_rests_elsewhere(job, m, joint) for m, joint in members) and _slabs_span(job, beam, span, slabs)


def _rests_elsewhere(job: Job, member: Member, joint: Joint) -> bool:
    """Whether a beam reaches a column, a wall, or the length of another beam, on each side of a joint."""
    if member.role != "beam":
        return False
    here = next((own.at for own in member.joints if own.node == joint.node), 0.0)

    def supports(own: Joint) -> bool:
        girders = [
            m for m in job.others(own, "beam") if isinstance(m, Member) and abs(m.axes[0] @ member.axes[0]) < 0.9
        ]
        stands = any(sum(bool(job.others(j, "column", "wall")) or j.grounded for j in m.joints) > 1 for m in girders)
        return own.grounded or bool(job.others(own, "column", "wall")) or stands

    sides = [[own for own in member.joints if way * (own.at - here) > LEDGE] for way in (-1, 1)]
    return any(sides) and all(any(map(supports, side)) for side in sides if side)


def _slabs_span(job: Job, beam: Member, span: Span, slabs: list[Plate]) -> bool:
    found = [_beside(job, beam, span, slabs, way) for way in (-1, 1)]
    return not slabs or (any(there for there, _ in found) and not any(free for _, free in found))
