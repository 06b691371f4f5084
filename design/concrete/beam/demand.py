"""Where a beam is checked, and with what forces."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from design.analysis.combined import Combined
from design.concrete.beam.axis import View
from design.concrete.beam.flanges import joined_flanges
from design.concrete.beam.hanging import hanger_zones, hung_loads
from design.concrete.beam.profile import Profile, profile_of
from design.concrete.beam.spans import End, Span, spans_of
from design.concrete.beam.torque import design_torque
from design.concrete.cuts import shifted
from design.concrete.job import Job
from design.model.structure import Member
from design.model.units import Array

STATION_SPACING = 0.25
LEVER_OF_SPAN = 0.45  # of a continuous deep beam, whose lever arm is the shortest


@dataclass
class Deep:
    """A length that struts and ties carry: a short span, or the way from a support to a column that stands near."""

    low: float
    high: float
    span: float  # that of the simple beam which works like it
    bearing: float  # the length of its shorter support
    cantilever: bool = False

    def lever(self, d: Array | float) -> Array:
        return np.minimum(0.9 * d, LEVER_OF_SPAN * 1.15 * self.span)


@dataclass
class BeamDemand:
    """Arrays are by station, or (combinations, stations). `beam` is the web alone, and forces are about its centre."""

    beam: Member
    element: Member
    profile: Profile
    spans: list[Span]
    at: Array
    forces: Array  # (combinations, stations, 6)
    flange_width: Array  # of the slab or the wing at the top face
    flange_depth: Array
    bottom_flange: tuple[float, float]  # width and depth
    torque: Array  # what it is designed for, with no sign
    hung: Array  # the load per length that the stirrups must lift
    service: Array | None  # like `forces`, for cracks
    least_shear: Array  # a design shear from elsewhere than the analysis, such as the capacity of hinges
    widest_spacing: Array  # likewise, a limit on the stirrups
    relief: Array  # the share by which its hogging moment was lowered
    shed: float = 0.0  # the torque that it gives back to what twists it
    tread_load: float = 0.0  # per length, of a step whose tread rests on another member
    deep: list[Deep] = field(default_factory=list)
    view: View | None = None  # of a piece of a curve

    def locate(self, station: int) -> Array:
        return self.beam.point(self.at[station])

    def within(self, length: Span | Deep) -> Array:
        return (self.at >= length.low) & (self.at <= length.high)

    @property
    def breaks(self) -> list[float]:
        """Just outside each end of a span that does not go on."""
        ends = ((end, way) for span in self.spans for end, way in zip(span.ends, (-1, 1), strict=True))
        return [end.at + way * 1e-6 for end, way in ends if not end.through]

    def stretching(self, job: Job, sign: int) -> Array:
        """The moment that one face's bars must carry: the diagram, shifted within each span as the code asks."""
        d, moments = self.beam.section.h - self.beam.material.cover, -sign * self.forces[..., 4]
        apart = self.at + 1e6 * np.searchsorted(self.breaks, self.at)
        found = shifted(apart, moments, job.code.moment_shift(d, True)).copy()
        for span in self.spans if sign < 0 else []:
            inside = np.flatnonzero(self.within(span))
            for end, station, way in zip(span.ends, inside[[0, -1]], (1, -1), strict=True) if len(inside) else ():
                if not (end.free or end.through or span.borne or span.cantilever):
                    found[:, station] = np.maximum(found[:, station], self._end_tie(end, station, way, 0.9 * d))
        for deep in self.deep:
            if (inside := self.within(deep)).any():
                # A tie keeps its force from end to end, and what the struts add to it acts on their shorter lever.
                peak = moments[:, inside].max(axis=1)
                added = np.clip(np.ptp(moments[:, inside], axis=1), 0, np.maximum(peak, 0))
                fy, code = self.beam.material.fy, job.code
                tie = (peak + added * (0.9 * d / deep.lever(d) - 1)) * code.chord_stress(fy) / code.tie_stress(fy)
                found[:, inside] = np.maximum(found[:, inside], tie[:, None])
        return found

    def _end_tie(self, end: End, station: int, way: int, lever: float) -> Array:
        """As a moment: the last strut pulls the bottom bars at the support's face with half of the shear."""
        V, M = np.maximum(way * self.forces[:, station, 2], 0), self.forces[:, station, 4]
        embedded = end.room - self.beam.material.cover
        if not end.inset or end.notch or end.room < 0.02:
            return M + V * lever / 2
        # They are counted as anchored at the station, and hold less at the face in proportion.
        return (M - V * end.inset + V * lever / 2) * (1 + end.inset / max(embedded, 0.02))


def beam_demand(job: Job, element: Member, cuts: Sequence[float] = ()) -> BeamDemand | None:
    """None for a short beam with no length outside its joints. `cuts` are further places to check."""
    profile = profile_of(element.section)
    beam = profile.web_of(element)
    spans = spans_of(job, beam)
    if not spans:
        return None
    at = _stations(job, beam, spans, cuts)
    width, depth = (np.full(len(at), size) for size in profile.flange(1))
    if beam.flange is not None:
        piece = beam.frame_at(at)
        on_top = np.abs(beam.flange.lift + beam.flange.thickness / 2 - beam.section.h / 2) < 0.005
        width, depth = (beam.flange.width * on_top)[piece], (beam.flange.thickness * on_top)[piece]

    def forces_of(combined: Combined) -> Array:
        return _forces(combined, element, profile, spans, at)

    forces, lasting = forces_of(job.combined), job.service.get("frequent") or job.service.get("quasi-permanent")
    if any(end.pinned for span in spans for end in span.ends):
        text = "A beam whose support is too thin or too shallow to anchor its bars is designed as pinned at that end."
        job.notes.assume(text, beam.id)
    width, bottom = joined_flanges(job, beam, profile, spans, at, forces, width, depth)
    return BeamDemand(
        beam,
        element,
        profile,
        spans,
        at,
        forces,
        width,
        depth,
        bottom,
        torque=np.zeros(forces.shape[:2]) if element.rest else design_torque(job, beam, profile, spans, at, forces),
        hung=hung_loads(job, element, beam, profile, spans, at, forces),
        service=forces_of(lasting) if lasting else None,
        least_shear=np.zeros(len(at)),
        widest_spacing=np.full(len(at), np.inf),
        relief=np.zeros(len(at)),
        tread_load=_tread_load(job, element),
        deep=[deep for span in spans for deep in _deep_lengths(job, beam, span)],
    )


def _tread_load(job: Job, step: Member) -> float:
    loads = step.rest.loads if step.rest else {}
    by_case = [loads.get(case.name, 0.0) for case in job.solution.cases]
    return float((np.abs(job.combined.combinations.factors) @ by_case).max())


def _stations(job: Job, beam: Member, spans: list[Span], cuts: Sequence[float]) -> Array:
    # Shear jumps at each node that a slab loads, so both sides of every node are stations.
    edges = np.array([*beam.stations, *(x for zone in hanger_zones(job, beam, spans) for x in (zone.low, zone.high))])
    beside, stations = np.concatenate([edges - 1e-4, edges + 1e-4, cuts]), []
    for span in spans:
        low, high = span.low + span.ends[0].inset + 1e-4, span.high - span.ends[1].inset - 1e-4
        if low >= high:
            low = high = min(max(high if span.ends[0].free else low, span.low + 1e-4), span.high - 1e-4)
        even = np.linspace(low, high, 2 * int((high - low) / STATION_SPACING / 2) + 3)
        stations += [even, beside[(beside > low) & (beside < high)]]
    return np.unique(np.concatenate(stations))


def _forces(combined: Combined, element: Member, profile: Profile, spans: list[Span], at: Array) -> Array:
    faces = np.array([x for span in spans for x in (span.low + 1e-4, span.high - 1e-4)])
    found = combined.member_forces(element, np.concatenate([at, faces]))
    found[..., [5, 4]] -= found[..., :1] * profile.centre
    forces, at_faces = found[:, : len(at)], found[:, len(at) :].reshape(len(found), -1, 2, 6)
    for number, span in enumerate(spans):
        inside = np.flatnonzero((at >= span.low) & (at <= span.high))
        for end, face, way in zip(span.ends, np.moveaxis(at_faces[:, number], 1, 0), (1, -1), strict=True):
            if end.inset:
                first = forces[:, inside[0 if way > 0 else -1]]
                first[:, 2] = np.where(np.abs(face[:, 2]) > np.abs(first[:, 2]), face[:, 2], first[:, 2])
            if end.inset and not (end.pinned or span.cantilever):
                first[:, 4] = np.where(face[:, 4] < 0, np.minimum(face[:, 4], first[:, 4]), first[:, 4])
            if end.pinned:
                # The span takes the hogging that the end cannot: a straight line is added to the diagram.
                slope = np.maximum(-face[:, 4:5], 0) / span.clear
                forces[:, inside, 4] += slope * (span.clear - np.abs(at[inside] - end.at))
                lighter = forces[:, inside, 2] - way * slope
                forces[:, inside, 2] = np.where(abs(lighter) > abs(forces[:, inside, 2]), lighter, forces[:, inside, 2])
    return forces


def _deep_lengths(job: Job, beam: Member, span: Span) -> list[Deep]:
    h = beam.section.h
    lengths = [end.joint.high - end.joint.low for end in span.ends if not (end.free or end.through)]
    # A member that stops at its support's face tells nothing of the support's length.
    thin = [end.room for end in span.ends if end.held and end.room > 0.02]
    bearing = min([max(min(lengths, default=h), 0.2), h, *thin])
    reach = span.clear * (2 if span.cantilever else 1)
    if span.borne:
        return []
    if job.code.is_deep_beam(reach, h):
        return [Deep(span.low, span.high, reach, bearing, span.cantilever)]
    standing = [j.at for j in beam.joints if span.low < j.at < span.high and job.others(j, "column")]
    near = [(at, end.at) for at in standing for end in span.ends if end.held]
    return [
        Deep(min(pair), max(pair), max(2 * abs(pair[0] - pair[1]), 2 * h), bearing)
        for pair in near
        if job.code.is_deep_beam(2 * abs(pair[0] - pair[1]), h)
    ]
