"""Deep beams and corbels, by struts and ties. The ties of a deep beam are checked as its flexure."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from design.codes.twisting import Corbel
from design.concrete.beam.demand import LEVER_OF_SPAN, Deep
from design.concrete.beam.hanging import resting_on
from design.concrete.beam.section import Cuts
from design.concrete.governing import limit_check, ratio
from design.concrete.job import Job
from design.model.bars import bar_area
from design.model.checks import Check, Sheet, missing, strength
from design.model.structure import Member
from design.model.units import Array

PAST_THE_LOAD = 0.1  # from its middle to a corbel's tip: less, and it bears on the bend of the tie


@dataclass
class Bracket:
    """A cantilever that is short enough to be a corbel. `corbel` is over the combinations."""

    deep: Deep
    root: int  # the station at its support
    corbel: Corbel


class Struts:
    def __init__(self, job: Job, cuts: Cuts) -> None:
        self.job, self.code, self.cuts, self.demand = job, job.code, cuts, cuts.demand
        self.beam, self.brackets, self.panels = cuts.demand.beam, list[Bracket](), list[Deep]()
        for deep in (deep for deep in self.demand.deep if self.demand.within(deep).any()):
            if bracket := self._as_bracket(deep):
                self.brackets.append(bracket)
            else:
                self.panels.append(deep)
        inside = np.any([np.zeros(len(self.demand.at), dtype=bool), *map(self.demand.within, self.panels)], axis=0)
        self.web_steel = inside * self.code.web_steel * self.beam.section.b  # per length, and per height

    def tie_needed(self) -> Array:
        """At each station, the anchored top steel that the corbels need."""
        needed = np.zeros(len(self.demand.at))
        for own in self.brackets:
            needed[self.demand.within(own.deep)] = self.code.corbel_tie(own.corbel).max()
            needed[own.root] = max(needed[own.root], np.max(self.code.corbel_minimum(own.corbel)))
        return needed

    def checks(self) -> list[Check]:
        clause, locate, inside = self.code.clause("web steel"), self.demand.locate, self.web_steel > 0
        checks = [check for deep in self.panels for check in self._panel_checks(deep)]
        if inside.any():
            upright, level = self.cuts.stirrups(self.cuts.in_web)[1][:, 1], self.cuts.sides()[1]
            checks += limit_check("web steel, upright", clause, self.web_steel, upright, "m2/m", locate, inside)
            checks += limit_check("web steel, level", clause, self.web_steel, level, "m2/m", locate, inside)
        return checks + [check for bracket in self.brackets for check in self._corbel_checks(bracket)]

    def _as_bracket(self, deep: Deep) -> Bracket | None:
        demand, section, material = self.demand, self.beam.section, self.beam.material
        stations = np.flatnonzero(demand.within(deep))
        root = int(stations[demand.forces[:, stations, 4].min(axis=0).argmin()])
        N, V, M = demand.forces[:, root, 0], np.abs(demand.forces[:, root, 2]), -demand.forces[:, root, 4]
        d = float(self.cuts.layers[1].d[root])
        corbel = Corbel(section.b, section.h, d, M / np.maximum(V, 1.0), material.fc, material.fy, V, np.maximum(-N, 0))
        # The class must not turn on where the bars come to lie.
        short = self.code.corbel_depth(corbel.a) <= section.h - material.cover - 0.03
        return Bracket(deep, root, corbel) if deep.cantilever and (short & (M > 0) & (corbel.H <= V)).all() else None

    def _panel_checks(self, deep: Deep) -> list[Check]:
        code, demand, section, fc = self.code, self.demand, self.beam.section, self.beam.material.fc
        stations = np.flatnonzero(demand.within(deep))
        shears, moments = np.abs(demand.forces[:, stations, 2]), demand.forces[:, stations, 4]
        V, d = shears.max(axis=1), min(layer.d[stations].min() for layer in self.cuts.layers.values())
        # A strut runs as far as the shear takes to build up the moment. Stirrups split one that is too flat.
        run = np.minimum(np.ptp(moments, axis=1) / np.maximum(V, 1.0), deep.high - deep.low) + deep.bearing / 2
        angle = np.arctan(1 / np.minimum(run / deep.lever(d), code.flattest_strut))
        node = np.clip(section.h - deep.lever(d), 2 * (section.h - d), 0.3 * section.h + section.h - d)
        width = node * np.cos(angle) + deep.bearing * np.sin(angle)
        case, sheet = int(np.argmax(V / np.sin(angle) / width)), Sheet()
        sheet.given("N", V=V[case])
        sheet.given("m", b=section.b, d=d, L=deep.span, lb=deep.bearing)
        sheet.step("z", f"min(0.9 d, {LEVER_OF_SPAN} × 1.15 L)", deep.lever(d), "m")
        sheet.step("a", "the run of the strut", run[case], "m")
        sheet.step("theta", f"atan(1/min(a/z, {code.flattest_strut}))", np.degrees(angle[case]), "deg")
        sheet.step("wt", "the depth of the node", node, "m")
        sheet.step("ws", "wt cos θ + lb sin θ", width[case], "m")
        force = sheet.step("F", "V/sin θ", V[case] / np.sin(angle[case]), "N")
        capacity = sheet.step("F_cap", "fce b ws", code.strut_stress(fc, sheet) * section.b * width[case], "N")
        where, names = demand.locate(stations[shears[case].argmax()]), self.job.combined.names
        limit, clause = code.deep_shear_limit(section.b, d, fc), code.clause("deep beam shear")
        return [
            strength("deep beam strut", code.clause("struts"), force, capacity, "N", where, names[case], sheet.steps),
            strength("deep beam shear", clause, V.max(), limit, "N", where, names[V.argmax()]),
        ]

    def _corbel_checks(self, bracket: Bracket) -> list[Check]:
        code, corbel, names, demand = self.code, bracket.corbel, self.job.combined.names, self.demand
        case, sheet, clause = int(np.argmax(code.corbel_tie(corbel))), Sheet(), code.clause("corbel")
        one = Corbel(**{name: value[case] if np.ndim(value) else value for name, value in vars(corbel).items()})
        code.corbel_tie(one, sheet)
        code.corbel_minimum(one, sheet)
        needed, anchored = self.tie_needed() * demand.within(bracket.deep), self.cuts.layers[1].anchored
        station, face = int(ratio(needed, anchored).argmax()), demand.at[bracket.root]
        hoops = 0.0
        for own in self.cuts.level:
            x, z = own.corners[2:5, 0] + own.offsets[:, :1], own.corners[:, 2].mean() + own.offsets[:, 2]
            crosses = (x.min(axis=1) < face - 0.1) & (x.max(axis=1) > face + 0.1)
            hoops += 2 * bar_area(own.diameter) * (crosses & (z >= corbel.h / 2 - (corbel.h - corbel.d / 3))).sum()
        where, strongest = demand.locate(bracket.root), names[corbel.V.argmax()]
        limit = code.corbel_limit(replace(one, V=corbel.V.max()), strut := Sheet())
        return [
            strength(
                "corbel tie",
                clause,
                needed[station],
                anchored[station],
                "m2",
                demand.locate(station),
                names[case],
                sheet.steps,
            ),
            strength("corbel hoops", clause, np.max(code.corbel_hoops(corbel)), hoops, "m2", where),
            strength("corbel strut", clause, corbel.V.max(), limit, "N", where, strongest, strut.steps),
            *self._bearing_checks(bracket),
        ]

    def _bearing_checks(self, bracket: Bracket) -> list[Check]:
        """Under each member that stands on a corbel, with the stress of a strut, which is less than a node's."""
        beam, checks, face = self.beam, [], self.demand.at[bracket.root]
        tip = beam.length if face - bracket.deep.low < bracket.deep.high - face else 0.0
        top = shapely.box(min(face, tip), -beam.section.b / 2, max(face, tip), beam.section.b / 2)

        def plan(member: Member) -> shapely.Geometry:
            return shapely.MultiPoint((member.prism.vertices - beam.origin) @ beam.axes[:2].T).convex_hull

        places = [float(np.max(bracket.corbel.a))] if any(e.free for s in self.demand.spans for e in s.ends) else []
        for other, force in resting_on(self.job, beam, beam.section.h / 2):
            if (seat := plan(other).intersection(top)).area > 1e-4:
                capacity, clause = self.code.strut_stress(beam.material.fc) * seat.area, self.code.clause("struts")
                checks.append(strength("corbel bearing", clause, force.max(), capacity, "N", beam.point(tip)))
                places.append(abs(seat.centroid.x - face))
        if max(places, default=0.0) > abs(tip - face) - PAST_THE_LOAD + 1e-3:
            note = "its load bears on the bend of its tie, which would need a welded bar or level loops"
            checks.append(missing("corbel tie, outer end", self.code.clause("corbel"), note))
        return checks
