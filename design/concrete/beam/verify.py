"""Verify a beam with the bars that it has."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from design.codes.cases import BentSection
from design.concrete.beam.bars import clear_gap
from design.concrete.beam.bending import Bending
from design.concrete.beam.deep import Struts
from design.concrete.beam.demand import BeamDemand
from design.concrete.beam.seats import Seats
from design.concrete.beam.section import Cuts
from design.concrete.beam.spans import LEAST_SEAT, continuation, simple_ends
from design.concrete.beam.truss import Truss
from design.concrete.beam.wings import wing_checks
from design.concrete.governing import Pick, limit_check, ratio
from design.concrete.job import Job
from design.model.bars import BarSet
from design.model.checks import SILENT, Check, Sheet, missing, rule
from design.model.units import Array, kN

FACES = (("bottom", -1), ("top", 1))
UNBRACED_WIDTHS = 50
SHORTEST_BEARING, PRECAST_BEARING = 0.075, "16.6.2.2 of ACI 318-05 (unconfirmed)"
SHARPEST_KINK = np.cos(np.radians(30))


class BeamVerifier:
    def __init__(self, job: Job, demand: BeamDemand, bars: Sequence[BarSet]) -> None:
        self.job, self.demand, self.beam, self.code = job, demand, demand.beam, job.code
        self.cuts = Cuts(job, demand, bars)
        self.layers = self.cuts.layers
        self.truss, self.struts, self.seats = Truss(job, self.cuts), Struts(job, self.cuts), Seats(job, self.cuts)

    @cached_property
    def bending(self) -> Bending:
        return Bending(self.job, self.cuts, self.truss.pull)

    def checks(self) -> list[Check]:
        cuts, locate = self.cuts, self.demand.locate
        least, clause = clear_gap(self.job, cuts.runs.diameter[:, None]), self.code.clause("clear spacing")
        return [
            *(check for face, sign in FACES for check in self._face_checks(face, sign)),
            *self.bending.column_checks(),
            *self.truss.checks(self.cut_offs_in_tension()),
            *self.struts.checks(),
            *self.seats.checks(),
            *wing_checks(self.job, cuts),
            *limit_check("clear spacing", clause, least, cuts.clear + 1e-4, "m", locate, np.isfinite(cuts.clear)),
            *self._side_checks(),
            *self._whole_beam_checks(),
        ]

    def shortfall(self, sign: int) -> Array:
        """At each station, the factor by which the steel of one face falls short, or at most 1."""
        bending, layer = self.bending, self.layers[sign]
        brittle = self._is_flexural(-sign) & (bending.strain[-sign] < self.code.least_strain)
        found = [bending.used(sign).max(axis=0), bending.as_column.max(axis=0), 1.3 * brittle.any(axis=0)]
        found += [ratio(self._least_steel(sign), layer.drawn), bending.cracks(sign)[0] ** 0.7]
        tie = np.maximum(self.struts.tie_needed(), self.seats.tie_needed()) * (sign > 0)
        return np.maximum.reduce([*found, ratio(tie, layer.anchored)])

    def allowed_spacing(self, bar: float, legs: int) -> Array:
        """Of stirrups, at each station."""
        self.truss.least = self.struts.web_steel
        raised = np.where(self.cut_offs_in_tension(), 1 / self.code.cut_off_shear_share, 1.0)
        return np.minimum(self.truss.allowed_spacing(bar, legs, raised), self._tie_spacing(bar))

    def side_spacing(self) -> dict[str, Array]:
        """At each station, the widest spacing of the bars up the sides, by the topic that limits it."""
        code, material, count = self.code, self.beam.material, len(self.demand.at)
        skin = (
            code.crack_spacing(material.fy, material.cover + 0.02)
            if self.beam.section.h > code.skin_steel_depth
            else np.inf
        )
        return {
            "skin steel": np.full(count, skin),
            "torsion bars": np.where(self.truss.twisted.any(axis=0), code.torsion_bar_spacing, np.inf),
            "web steel": np.where(self.struts.web_steel > 0, 0.3, np.inf),
        }

    def cut_offs_in_tension(self) -> Array:
        """(combinations, stations): where a bar ends, unlapped, on a face that is stretched."""
        runs, at, My = self.cuts.runs, self.demand.at, self.demand.forces[..., 4]
        found = np.zeros(My.shape, dtype=bool)
        is_cut = ~runs.hooked & (runs.partner < 0) & (runs.beyond == 0)
        for bar, end in np.argwhere(is_cut & (self.cuts.anchored > 0).any(axis=1)[:, None]):
            x, station = runs.ends[bar, end], np.abs(at - runs.ends[bar, end]).argmin()
            if (
                self.cuts.chord[bar, station]
                and at[0] < x < at[-1]
                and any(s.low < x < s.high for s in self.demand.spans)
            ):
                found[:, station] |= -np.sign(runs.points[bar, end, 2]) * My[:, station] > self.bending.negligible
        return found

    def _face_checks(self, face: str, sign: int) -> list[Check]:
        code, bending, locate = self.code, self.bending, self.demand.locate
        stretched = bending.stretching[sign].max(axis=0) > bending.negligible
        (spacing, cover, _), strain, fy = self.cuts.outer_row(sign), bending.strain[sign], self.beam.material.fy
        widest = code.crack_spacing(fy, cover)
        flexural, relieved = self._is_flexural(sign) & (code.least_strain > 0), (self.demand.relief > 0) & (sign > 0)
        least, drawn, relief = self._least_steel(sign), self.layers[sign].drawn, self.demand.relief
        most = code.redistribution_limit(strain)

        def minimum(pick: Pick, sheet: Sheet) -> None:
            self._least_steel(sign, pick, sheet)

        def ductility(pick: Pick, sheet: Sheet) -> None:
            bending.record_strain(sign, tuple(map(pick, np.indices(strain.shape))), sheet)

        def cracks(pick: Pick, sheet: Sheet) -> None:
            code.crack_spacing(fy, pick(cover), sheet)

        clause = code.clause
        return [
            bending.check(f"flexure, {face}", sign),
            *limit_check("minimum steel", clause("beam minimum"), least, drawn, "m2", locate, stretched, minimum),
            *limit_check(
                "ductility", clause("least strain"), code.least_strain, strain, "", locate, flexural, ductility
            ),
            *limit_check("crack control", clause("beam bar spacing"), spacing, widest, "m", locate, stretched, cracks),
            *limit_check("redistribution", code.clause("redistribution"), relief, most, "", locate, relieved),
            *bending.cracks(sign)[1],
            *self._continuity(sign, stretched),
        ]

    def _least_steel(self, sign: int, pick: Pick = lambda every: every, sheet: Sheet = SILENT) -> Array:
        section, material, layer, bending = self.beam.section, self.beam.material, self.layers[sign], self.bending
        used = ratio(bending.stretching[sign], bending.capacity[sign], bending.negligible).max(axis=0)
        used = np.where(bending.stretching[sign].max(axis=0) > bending.negligible, used, 0.0)
        overhanging = np.any([self.demand.within(span) & span.cantilever for span in self.demand.spans], axis=0)
        flanged = (self.demand.flange_width > section.b) & (sign > 0) & overhanging
        bent = BentSection(section.b, section.h, layer.d, section.h - layer.d, material.fc, material.fy)
        least, needed = self.code.beam_minimum(pick(bent), pick(flanged), sheet), pick(layer.drawn * np.fmin(used, 1))
        if sheet.recording and self.code.relieved_minimum(least, needed) == least:
            return least
        sheet.step("As_req", "the bars drawn, times the share of them that bending uses", needed, "m2")
        return self.code.relieved_minimum(least, needed, sheet)

    def _is_flexural(self, sign: int) -> Array:
        """Where one face is stretched under little compression."""
        return ~self.bending.is_compressed & (-sign * self.bending.My > self.bending.negligible)

    def _continuity(self, sign: int, stretched: Array) -> list[Check]:
        """A share of each span's steel must reach the supports (bottom), or pass the point of inflection (top)."""
        code, at, drawn = self.code, self.demand.at, self.layers[sign].drawn
        share, clause = (
            (code.top_past_inflection, code.clause("top bars past inflection"))
            if sign > 0
            else (code.bottom_into_support, code.clause("bottom bars into supports"))
        )
        # Bars beyond what the moments use, such as those that come from the next span, need not go on.
        useful = drawn * np.clip(1.25 * self.bending.used(sign).max(axis=0), 0, 1)
        checks = []
        for span in self.demand.spans:
            inside = self.demand.within(span)
            if (inside & stretched).any():
                reach = max(self.beam.section.h, span.clear / 16)
                near = np.abs(at[:, None] - at[inside & stretched]).min(axis=1) <= reach
                needed, where = share * useful[inside & stretched].max(), inside & (near | (sign < 0))
                checks += limit_check("continuing bars", clause, needed, drawn, "m2", self.demand.locate, where)
        return checks

    def _tie_spacing(self, stirrup: float) -> Array:
        """Stirrups hold the bars that are counted on in compression, as a column's ties do."""
        cuts, bending, found = self.cuts, self.bending, np.full(len(self.demand.at), np.inf)
        for sign in (-1, 1):
            pushed = bending.counts_on_pushed_bars(-sign) | bending.is_compressed.any(axis=0)
            own = (cuts.present & cuts.chord & (sign * cuts.places[..., 1] > 0))[:, pushed].any(axis=1)
            if own.any():
                least_side = min(self.beam.section.b, self.beam.section.h)
                found[pushed] = np.minimum(
                    found[pushed], self.code.tie_spacing(cuts.runs.diameter[own].min(), stirrup, least_side)
                )
        return found

    def _side_checks(self) -> list[Check]:
        code, locate, cuts, checks = self.code, self.demand.locate, self.cuts, []
        for topic, limit in self.side_spacing().items():
            if np.isfinite(limit).any():
                name = topic if topic == "skin steel" else f"{topic}, spacing"
                checks += limit_check(name, code.clause(topic), cuts.sides()[0], limit, "m", locate, np.isfinite(limit))
        limit = self._tie_spacing(min((own.diameter for own in cuts.in_web), default=code.diameters[0]))
        if np.isfinite(limit).any():
            clause, spacing = code.clause("held compression bars"), cuts.stirrups(cuts.in_web)[0]
            checks += limit_check("held compression bars", clause, spacing, limit, "m", locate, np.isfinite(limit))
        return checks

    def _whole_beam_checks(self) -> list[Check]:
        job, beam, checks = self.job, self.beam, []
        if self.demand.service is None and self.code.limits_crack_width:
            checks.append(missing("crack width", self.code.clause("crack width"), "there are no service loads"))
        if self.demand.shed:
            note = (
                f"it holds only by giving {self.demand.shed / kN:.1f} kN·m of torque back to the slabs and beams that "
                "twist it, whose spans are not designed for that; a wider beam would carry it all"
            )
            checks.append(missing("torque given back", self.code.clause("compatibility torsion"), note))
        for end in simple_ends(self.demand.spans):
            name, within = "anchorage in a thin support", max(end.seat - beam.material.cover, 0.0)
            # A precast beam that is simply supported needs a length of bearing instead.
            least = max(SHORTEST_BEARING, beam.length / 180) if beam.is_precast else LEAST_SEAT
            clause = PRECAST_BEARING if beam.is_precast else self.code.clause("anchorage")
            checks.append(rule(name, clause, least, within, "m", beam.point(end.at)))
        bends = [
            abs(m.axes[0] @ beam.axes[0]) for j in (beam.joints[0], beam.joints[-1]) for m in continuation(job, beam, j)
        ]
        if min(bends, default=1) < SHARPEST_KINK:
            checks.append(missing("kink", "", "it turns by over 30° at one point, where its bars would have to cross"))
        width = max(beam.section.b, self.demand.profile.flange(1)[0])
        for span in self.demand.spans if beam.flange is None and not beam.bearings else []:
            braces = [j.at for j in beam.joints if span.low < j.at < span.high and job.others(j, "beam", "slab")]
            unbraced = np.diff([span.low, *braces, span.high]).max() + span.clear - (span.high - span.low)
            clause, length = self.code.clause("lateral stability"), unbraced * (2 if span.cantilever else 1)
            checks.append(rule("lateral stability", clause, length, UNBRACED_WIDTHS * width, "m"))
        return checks
