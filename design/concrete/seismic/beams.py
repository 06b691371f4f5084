"""A beam of a ductile frame: what its hinges ask of its hoops, and the rules for its bars."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from design.codes.aci.ductility import FrameRules
from design.codes.cases import Bond, ShearSection
from design.concrete.beam.spans import is_tip_on_soil
from design.concrete.column.hoops import Series, held_bars, laps_of, series_of
from design.concrete.column.restraint import is_released
from design.concrete.column.shear import narrowest
from design.concrete.cuts import Development, Runs
from design.concrete.governing import ratio
from design.concrete.job import Job
from design.concrete.seismic.columns import ties_alone
from design.concrete.seismic.system import frame_rules, quake_rows, split_forces
from design.model.bars import BarSet
from design.model.checks import Check, Sheet, rule, strength
from design.model.structure import Member
from design.model.units import Array

Span = tuple[float, float]


@dataclass
class HoopDemand:
    """At each station. Outside the spans of the frame it asks for nothing."""

    hinges: list[Span]
    spacing: Array  # the largest
    shear: Array  # what the hinges can deliver, with the gravity load
    without_concrete: Array  # where the hoops alone must carry it
    first: float  # the farthest that a hoop may be from the column's face
    tail: float  # of the hoops' 135° hooks


def hoop_demand(job: Job, beam: Member, bars: Sequence[BarSet], at: Array, hoop: float) -> HoopDemand | None:
    """For a beam with the main `bars` and hoops of a diameter. None unless it is part of a ductile frame."""
    rules = frame_rules(job)
    if rules is None or not (spans := frame_spans(job, beam)):
        return None
    runs = Runs(bars, beam.origin, beam.axes, job.code)
    runs.find_laps(apart=True)
    return FrameBeam(job, beam, runs, rules, spans).hoop_demand(at, hoop)


def frame_spans(job: Job, beam: Member) -> list[tuple[Span, tuple[bool, bool]]]:
    """The clear spans that are fixed to a column, and at which ends. A cantilever does not sway with the frame."""
    if beam.role != "beam" or not quake_rows(job).any():
        return []
    supports = []
    for joint in beam.joints:
        # A wall that is met square on gives way, and makes no frame with the beam.
        walls = [wall for wall in job.others(joint, "wall") if abs(wall.axes[2] @ beam.axes[0]) < 0.7]
        columns = [joint.faces[other.id] for other in job.others(joint, "column") + walls]
        rests = job.others(joint, "beam", "wall") or (joint.grounded and not is_tip_on_soil(job, beam, joint))
        if columns:
            ends = [joint.at, *itertools.chain(*columns)]
            supports.append((min(ends), max(ends), not is_released(job, beam, joint)))
        elif (joint is beam.joints[0] or joint is beam.joints[-1]) and rests:
            supports.append((joint.at, joint.at, False))
    spans = [((max(a[1], 0.0), min(b[0], beam.length)), (a[2], b[2])) for a, b in itertools.pairwise(supports)]
    return [(span, fixed) for span, fixed in spans if any(fixed) and span[1] - span[0] > beam.section.h]


@dataclass
class FrameBeam:
    job: Job
    beam: Member
    runs: Runs
    rules: FrameRules
    spans: list[tuple[Span, tuple[bool, bool]]]

    def steel(self, at: float, anchored: bool = False) -> tuple[Array, Array, Array]:
        """The places, areas and diameters of the bars in a section."""
        places = self.runs.places(np.array([at]))[:, 0]
        inside = self.beam.prism.contains(self.beam.prism.world(places) + self.beam.length / 2 * self.beam.axes[0])
        here = inside & self.runs.present(np.array([at]))[:, 0]
        share = self.runs.shares(np.array([at]), self._development)[here, 0] if anchored else 1.0
        return places[here], share * self.runs.area[here], self.runs.diameter[here]

    @cached_property
    def _development(self) -> Development:
        code, material, h = self.job.code, self.beam.material, self.beam.section.h
        top = code.is_top_bar(self.runs.points[:, 0, 2] + h / 2, h)
        return Development.in_tension(code, Bond(self.runs.diameter, material.fc, material.fy, top))

    def moments(self, at: float, gain: float = 1.0, anchored: bool = False) -> Array:
        """Nominal, hogging and sagging. What a hinge may deliver counts every bar in full."""
        places, areas, _ = self.steel(at, anchored)
        return nominal_pair(self.rules, self.beam, places, areas, gain)

    @cached_property
    def d(self) -> float:
        """The least at any face."""
        heights, depths = self.beam.section.rings[0][:, 1], [self.beam.section.h]
        for face in self.faces:
            places, areas, _ = self.steel(face)
            for sign in (1, -1):
                if (own := self._in_layer(places, sign)).any():
                    depths.append(np.average(sign * places[own, 1], weights=areas[own]) - (sign * heights).min())
        return float(min(depths))

    @property
    def faces(self) -> list[float]:
        """Just inside each span, where it can hinge."""
        return [x for (a, b), fixed in self.spans for x, own in zip((a + 0.01, b - 0.01), fixed, strict=True) if own]

    def hoop_demand(self, at: Array, hoop: float) -> HoopDemand:
        rules, length = self.rules, self.rules.beam_hinge(self.beam.section.h)
        spacing, shear, bare, hinges = np.full(len(at), np.inf), np.zeros(len(at)), np.zeros(len(at), dtype=bool), []
        whole, quake = split_forces(self.job, self.beam, np.clip(at, 0, self.beam.length))
        gravity = (whole - quake)[..., 2]
        slight = whole[..., 0].min(axis=0) < rules.slight_load * self.beam.section.A * self.beam.material.fc
        for (low, high), fixed in self.spans:
            inside = (at >= low - 1e-3) & (at <= high + 1e-3)
            own = [
                zone
                for zone, is_fixed in zip(((low, low + length), (high - length, high)), fixed, strict=True)
                if is_fixed
            ]
            in_hinge = np.any([(at >= a - 1e-3) & (at <= b + 1e-3) for a, b in own], axis=0)
            thinnest = min(self._thinnest(x) for x in (low + 0.01, high - 0.01))
            spacing[inside] = rules.beam_hoop_spacing(self.d, thinnest, hoop, in_hinge)[inside]
            first, last = (self.moments(x, rules.overstrength) for x in (low + 0.01, high - 0.01))
            sway = (first + last[::-1]).max() / (high - low)
            # Hinges at both ends leave the gravity load to a simple span.
            ends = np.subtract(*split_forces(self.job, self.beam, np.array([low, high])))[..., 4]
            simple = np.abs(gravity - (ends[:, 1:] - ends[:, :1]) / (high - low)).max(axis=0)
            V = sway + simple if rules.special else np.minimum(sway + simple, np.abs(whole + quake)[..., 2].max(axis=0))
            shear[inside] = V[inside]
            bare |= inside & in_hinge & slight & (rules.special and sway >= V[inside].max(initial=0) / 2)
            hinges += own
        for start, end in self._laps() if rules.special else ():
            lapped = (at >= start) & (at <= end) & np.isfinite(spacing)
            spacing[lapped] = np.minimum(spacing[lapped], rules.lap_hoop_spacing(self.d))
        return HoopDemand(hinges, spacing, shear, bare, rules.first_hoop, rules.hook_tail(hoop))

    def checks(self, hoops: Sequence[BarSet]) -> list[Check]:
        checks = self._hoop_checks(hoops)
        at_face, anywhere = self.rules.moment_shares
        for (low, high), fixed in self.spans:
            faces = [x for x, own in zip((low + 0.01, high - 0.01), fixed, strict=True) if own]
            strengths = np.array([self.moments(x, anchored=True) for x in faces])
            for x, (hogging, sagging) in zip(faces, strengths, strict=True):
                checks.append(
                    self._rule("sagging strength at the face", "beam moments", at_face * hogging, sagging, "N*m", x)
                )
            for x in np.linspace(faces[0] if fixed[0] else low + 0.3, faces[-1] if fixed[1] else high - 0.3, 9):
                least, weaker = anywhere * strengths.max(), self.moments(x, anchored=True).min()
                checks.append(self._rule("strength along the span", "beam moments", least, weaker, "N*m", x))
                checks += self._special_steel(x) if self.rules.special else []
            checks += self._special_span(low, high, faces) if self.rules.special else []
        return checks

    def _hoop_checks(self, hoops: Sequence[BarSet]) -> list[Check]:
        beam, code, rules, checks = self.beam, self.job.code, self.rules, []
        for (low, high), fixed in self.spans:
            series = [s for s in series_of(beam, hoops) if ((s.at > low) & (s.at < high)).any()]
            closed = np.sort(np.concatenate([np.zeros(0), *(s.at for s in series if s.is_closed)]))
            closed = closed[(closed > low - 0.02) & (closed < high + 0.02)]
            if len(closed) < 2:
                checks.append(self._rule("hoops in the hinges", "beam hoops", 2, len(closed), "", low))
                continue
            # A gap belongs to a hinge if its middle does. Stirrups that lie side by side are one.
            layers = closed[np.diff(closed, prepend=-np.inf) > 0.03]
            at, gaps = (layers[1:] + layers[:-1]) / 2, np.diff(layers)
            hoop = min(s.diameter for s in series)
            demand = self.hoop_demand(at, hoop)
            legs = np.sum(
                [(np.abs(layers[:, None] - s.at) < 0.03).any(axis=1) * s.legs[1].min() for s in series], axis=0
            )
            Av, material = np.minimum(legs[1:], legs[:-1]) / gaps, beam.material
            steel = min(self.steel(x)[1].sum() for x in (low + 0.01, (low + high) / 2, high - 0.01)) / 3
            width = self._web_width()
            web = ShearSection(width, beam.section.h, self.d, material.fc, material.fy, rho=steel / (width * self.d))
            full: Array = code.shear_capacity(web, Av)
            capacity = np.where(demand.without_concrete, ties_alone(code, web, Av), full)
            k, sheet, clause = int(ratio(demand.shear, capacity).argmax()), Sheet(), rules.clause("beam shear")
            formula = "ΣMpr/ln + Vg" if rules.special else "ΣMn/ln + Vg, at most V with 2 E"
            sheet.step("Ve", formula, demand.shear[k], "N", clause)
            place = beam.point(at[k])
            checks.append(
                strength("shear from hinges", clause, demand.shear[k], capacity[k], "N", place, "", sheet.steps)
            )
            k = int((gaps / demand.spacing).argmax())
            checks.append(self._rule("hoop spacing", "beam hoops", gaps[k], demand.spacing[k] + 1e-6, "m", at[k]))
            for face, gap, own in zip((low, high), (closed[0] - low, high - closed[-1]), fixed, strict=True):
                checks += [self._rule("first hoop", "beam hoops", gap, demand.first + 1e-3, "m", face)] * own
            for tie in series:
                if tie.is_closed or any(((tie.at > a) & (tie.at < b)).any() for a, b in demand.hinges):
                    tail = rules.hook_tail(tie.diameter)
                    checks.append(self._rule("seismic hooks", "seismic hook", tail, tie.tail + 1e-4, "m", low))
            checks += self._held_checks(series, low, high) if rules.special else []
        return checks

    def _held_checks(self, series: list[Series], low: float, high: float) -> list[Check]:
        """The outer bars in a hinge are held as a column's are."""
        checks = []
        for face in (x for x in self.faces if low <= x <= high):
            places, _, bars = self.steel(face)
            near = [s for s in series if (np.abs(s.at - face) < 0.1).any()]
            for sign in (1, -1) if len(places) else ():
                own = np.flatnonzero(sign * places[:, 1] > (sign * places[:, 1]).max() - 0.02)
                own = own[np.argsort(places[own, 0])]
                held = held_bars(places[own], bars[own], near)
                held[[0, -1]] = True
                clear = np.diff(places[own, 0]) - (bars[own][1:] + bars[own][:-1]) / 2
                loose = np.select([held[1:] & held[:-1], held[1:] | held[:-1]], [0.0, clear], np.inf).max(initial=0)
                checks.append(
                    self._rule("bars held in the hinges", "beam hoops", loose, self.job.code.tied_bar_reach, "m", face)
                )
        return checks

    def _special_steel(self, at: float) -> list[Check]:
        (places, areas, _), material, checks = self.steel(at), self.beam.material, []
        web = self._web_width() * self.d
        least = self.rules.least_beam_steel(material.fc, material.fy) * web
        for own in (self._in_layer(places, sign) for sign in (1, -1)):
            checks += [
                self._rule("least steel in a special frame", "beam steel", least, areas[own].sum(), "m2", at),
                self._rule(
                    "most steel in a special frame",
                    "beam steel",
                    areas[own].sum(),
                    self.rules.most_beam_steel * web,
                    "m2",
                    at,
                ),
                self._rule("continuous bars", "beam steel", 2, own.sum(), "", at),
            ]
        return checks

    def _special_span(self, low: float, high: float, faces: list[float]) -> list[Check]:
        rules, section = self.rules, self.beam.section
        width = max(rules.least_beam_width, rules.least_beam_aspect * section.h)
        checks = [
            self._rule("size for a special frame", "beam size", width, self._web_width() + 1e-4, "m", low),
            self._rule("span for a special frame", "beam size", rules.least_beam_span * self.d, high - low, "m", low),
            self._rule("concrete for a special frame", "materials", rules.least_fc, self.beam.material.fc, "Pa", low),
        ]
        for (start, end), face in itertools.product(self._laps(), faces):
            clear, hinge = max(start - face, face - end, 0.0), rules.beam_hinge(section.h) - 0.011
            checks.append(self._rule("laps clear of the hinges", "beam laps", hinge, clear, "m", face))
        return checks

    def _laps(self) -> Array:
        laps = laps_of(self.runs)
        return laps[(laps[:, 1] > -0.3) & (laps[:, 0] < self.beam.length + 0.3)]

    def _thinnest(self, at: float) -> float:
        places, _, bars = self.steel(at)
        return float(bars[self._in_layer(places, 1) | self._in_layer(places, -1)].min(initial=1.0))

    def _in_layer(self, places: Array, sign: int) -> Array:
        """Near to the top or the bottom, and so not skin bars."""
        return sign * places[:, 1] > (sign * self.beam.section.rings[0][:, 1]).max() - 0.3 * self.beam.section.h

    def _web_width(self) -> float:
        return self.beam.section.b if self.beam.section.shape == "rectangle" else narrowest(self.beam, 1)

    def _rule(self, name: str, topic: str, demand: float, capacity: float, unit: str, at: float) -> Check:
        return rule(name, self.rules.clause(topic), demand, capacity, unit, self.beam.point(at))


def nominal_pair(rules: FrameRules, beam: Member, places: Array, areas: Array, gain: float = 1.0) -> Array:
    """Hogging and sagging, with no axial force and the bars `gain` times as strong."""
    fc, fy = beam.material.fc, gain * beam.material.fy
    curves = (rules.nominal_curve(beam.section, places, areas, fc, fy, np.array([0.0, side])) for side in (-1, 1))
    return np.array([np.interp(0.0, *curve) for curve in curves])
