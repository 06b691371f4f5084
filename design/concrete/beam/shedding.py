"""Beams that cannot take their compatibility torque crack, and the analysis gives it to what twists them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from design.analysis.combined import Combined
from design.codes import ConcreteCode
from design.concrete.beam.demand import beam_demand
from design.concrete.beam.estimate import section_holds
from design.concrete.beam.spans import Span
from design.concrete.beam.torque import can_shed, cracking_torque
from design.concrete.job import Job, concrete_of
from design.model.solids import Body
from design.model.structure import Member, Structure

SHARES = (0.04, 0.005)  # of the gross torsional stiffness, at the first and the second lowering
NEARLY = 0.95  # of the cracking torque: a span with less would gain nothing
NOTICEABLE = 0.06  # likewise, where the code lets any compatibility torque go
MARGIN = 1.2  # for the patterns of live load and the sway, which a trial leaves out
AWAY = 1.5  # from a beam's line to a support that can take a floor's moment over
SHED = 0.6  # a span that keeps more of its torque with a sixth of its stiffness needs it for equilibrium


@dataclass
class Lowered:
    beam: Member
    span: Span
    stiffness: float  # what it had
    torque: float  # likewise
    is_sure: bool  # all that twists it is seen to have other supports


class Shedding:
    """Each step reads a trial analysis, sets the frames' stiffness, and says whether it changed any."""

    def __init__(self, structure: Structure, code: ConcreteCode) -> None:
        self._structure, self._code = structure, code
        self._lowered: dict[tuple[str, int], Lowered] = {}  # by beam and span
        self._least_share = NEARLY if code.cracked_span_carries_torque else NOTICEABLE

    @property
    def cracked(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self._lowered))

    def lower(self, trial: Combined) -> bool:
        for key, (job, beam, span) in self._overtwisted(trial).items():
            if (is_sure := _is_rib(job, beam) or can_shed(job, beam, span)) or _in_one_floor(job, beam, span):
                stiffness = self._structure.graph.frames.stiffness[beam.frames[0], 3]
                if stiffness > 1.1 * SHARES[0] * _gross(beam):
                    self._lowered[key] = Lowered(beam, span, stiffness, _torque(trial, beam, span), is_sure)
        for own in self._lowered.values():
            self._set(own, SHARES[0] * _gross(own.beam))
        return bool(self._lowered)

    def settle(self, trial: Combined) -> bool:
        """Gives its stiffness back to each span whose torque stayed, and lowers again those that still need it."""
        overtwisted, changed = self._overtwisted(trial), False
        for key, own in list(self._lowered.items()):
            if not own.is_sure and _torque(trial, own.beam, own.span) > SHED * own.torque:
                self._set(self._lowered.pop(key), own.stiffness)
                changed = True
            elif key in overtwisted:
                self._set(own, SHARES[1] * _gross(own.beam))
                changed = True
        return changed

    @cached_property
    def _concrete(self) -> Body:
        return concrete_of(self._structure)

    def _set(self, own: Lowered, stiffness: float) -> None:
        stations = own.beam.stations
        frames = own.beam.frames[(stations[1:] > own.span.low) & (stations[:-1] < own.span.high)]
        self._structure.graph.frames.stiffness[frames, 3] = stiffness

    def _overtwisted(self, trial: Combined) -> dict[tuple[str, int], tuple[Job, Member, Span]]:
        """The spans that crack in torsion, and whose section is at or near its limit."""
        found = {}
        for beam in (beam for beam in self._structure.members.values() if not beam.rest and self._cracks(trial, beam)):
            job = Job(self._structure, trial, self._code, self._concrete)
            if (demand := beam_demand(job, beam)) is None:
                continue
            torque = np.abs(demand.forces[..., 3])
            share = torque / cracking_torque(self._code, demand.beam, demand.forces)
            for number, span in enumerate(demand.spans):
                inside = demand.within(span)
                own = replace(demand, forces=MARGIN * demand.forces * inside[:, None], torque=MARGIN * torque * inside)
                most = share[:, inside].max(initial=0)
                # A rib's torque grows with the sway of its columns, which a trial leaves out.
                if most <= self._least_share or (section_holds(job, own) and not _is_rib(job, beam)):
                    continue
                # An uncracked span is lowered only if it is too thin for any stirrups against torsion.
                if most > NEARLY or section_holds(job, replace(own, torque=0 * own.torque)):
                    found[beam.id, number] = job, beam, span
        return found

    def _cracks(self, trial: Combined, beam: Member) -> bool:
        material = beam.material
        if beam.role != "beam" or material.kind != "concrete" or beam.unusual or beam.tension_only:
            return False
        if self._code.out_of_range(material.fc, material.fy):
            return False
        forces = trial.member_forces(beam, (beam.stations[:-1] + beam.stations[1:]) / 2)
        return bool((np.abs(forces[..., 3]) > self._least_share * cracking_torque(self._code, beam, forces)).any())


def _is_rib(job: Job, beam: Member) -> bool:
    """Of a raft, which stands on the soil however the rib twists."""
    return any(own.other in job.structure.subgrade for own in beam.bearings)


def _gross(beam: Member) -> float:
    return beam.material.G * beam.section.J


def _torque(trial: Combined, beam: Member, span: Span) -> float:
    at = np.clip((beam.stations[:-1] + beam.stations[1:]) / 2, span.low + 1e-4, span.high - 1e-4)
    return float(np.abs(trial.member_forces(beam, at)[..., 3]).max())


def _in_one_floor(job: Job, beam: Member, span: Span) -> bool:
    """Whether only concrete beams and one flush floor twist it, and that floor also stands away from its line.

    Across a step, the moment would go through the web, which is not designed for it.
    """
    names = [own.other for own in beam.bearings if min(own.high, span.high) > max(own.low, span.low)]
    names += [name for joint in beam.joints if span.low < joint.at < span.high for name in joint.faces]
    elements, plates = job.structure.elements, job.structure.plates
    if any(elements[name].material.kind != "concrete" or elements[name].role not in ("slab", "beam") for name in names):
        return False
    slabs = [plates[name] for name in names if name in plates]
    if not slabs or np.ptp([slab.prism.box[1, 2] for slab in slabs]) > 0.02:
        return False
    floor = slabs + [plates[n] for slab in slabs for n in slab.touches if n in plates and plates[n].role == "slab"]
    touched = [elements[name] for slab in floor for name in slab.touches if name in elements]
    under = [e for e in touched if e.role in ("column", "wall") and e.prism.box[0, 2] < beam.prism.box[0, 2] - 0.1]
    return any(abs((e.prism.box.mean(axis=0) - beam.origin) @ beam.axes[1]) > AWAY for e in under)
