"""A column of a ductile frame: the hoops of its hinges, the shear that they can deliver, and its laps."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from design.codes import ConcreteCode
from design.codes.aci.ductility import FrameRules
from design.codes.cases import Bond, ShearSection, one_of
from design.concrete.column.arrangement import Layout, least_width
from design.concrete.column.cages import CUT_STEP, Cage
from design.concrete.column.hoops import Provision, Series, held_bars, laps_of, neighbours
from design.concrete.column.verify import ColumnVerifier
from design.concrete.governing import ratio, worst
from design.concrete.job import Job
from design.concrete.seismic.system import frame_rules, quake_rows, shear_with_twice_the_quake
from design.model.bars import bar_area
from design.model.checks import Check, Sheet, rule, strength
from design.model.units import Array, Number


def ties_alone(code: ConcreteCode, web: ShearSection, Av: Number) -> Number:
    """The shear capacity without the concrete's share."""
    return code.shear_capacity(web, Av) - code.shear_capacity(web, 1e-12)


def record_hinge(code: ConcreteCode, web: ShearSection, Av: float, bare: bool, sheet: Sheet) -> None:
    """The shear capacity of one section, whose concrete does not count if it is `bare`."""
    code.shear_capacity(web, Av, sheet)
    if bare:
        sheet.step("V_c0", "the concrete's share, which a hinge loses", code.shear_capacity(web, 1e-12), "N")
        sheet.step("V_cap", "V_cap − V_c0", ties_alone(code, web, Av), "N")


def lap_fits(job: Job, cage: Cage, layout: Layout) -> bool:
    """In the middle half of the height, where a special frame must have it."""
    rules, material = frame_rules(job), cage.column.material
    if rules is None or not rules.special:
        return True
    lap = job.code.tension_lap(Bond(layout.bar, material.fc, material.fy)) + 1.2 * CUT_STEP
    return bool(lap <= max(high - low for low, high in cage.clear) / 2)


def nominal_moments(
    verifier: ColumnVerifier, rules: FrameRules, station: int, axis: int, gain: float = 1.0, anchored: bool = False
) -> Array:
    """(2, axial forces): either way, over the earthquake's range of N, with the bars `gain` times as strong."""
    column, here = verifier.column, verifier.present[:, station]
    N, bars = verifier.demand.forces[quake_rows(verifier.job), station, 0], verifier.places[here, station]
    N = np.linspace(N.min(), N.max(), 15)  # the peak may lie between two combinations
    areas, material = verifier.runs.area[here] * (verifier.pulled[here, station] if anchored else 1), column.material
    curves = (
        rules.nominal_curve(column.section, bars, areas, material.fc, gain * material.fy, side * np.eye(2)[axis])
        for side in (-1, 1)
    )
    return np.array([np.interp(N, *curve) for curve in curves])


@dataclass
class Hinges:
    """Of one clear length. A special frame's columns are confined all the way, which takes in their laps."""

    verifier: ColumnVerifier
    lift: int
    rules: FrameRules

    @property
    def span(self) -> tuple[float, float]:
        return self.verifier.demand.lifts[self.lift]

    @property
    def length(self) -> float:
        section = self.verifier.column.section
        return self.rules.column_hinge(max(section.b, section.h), self.span[1] - self.span[0])

    @property
    def place(self) -> Array:
        return self.verifier.column.point(sum(self.span) / 2)

    @cached_property
    def shears(self) -> Array:
        """Along y and z, with a hinge at each end."""
        verifier, rules, (low, high) = self.verifier, self.rules, self.span
        ends, found = verifier.demand.within(low, high)[[0, -1]], np.zeros(2)
        for axis in (0, 1):
            foot, head = (nominal_moments(verifier, rules, end, axis, rules.overstrength) for end in ends)
            found[axis] = (foot + head[::-1]).max() / (high - low)
        if rules.special:
            return found
        doubled = shear_with_twice_the_quake(verifier.job, verifier.column, verifier.demand.at[ends])
        return np.minimum(found, doubled.max(axis=0))

    @cached_property
    def webs(self) -> list[ShearSection]:
        rows = quake_rows(self.verifier.job)
        return [replace(web, sigma=web.sigma[rows]) for web in self.verifier.shear(self.lift).webs]

    def along(self, ties: Provision, series: list[Series]) -> list[Check]:
        rules, code, checks = self.rules, self.verifier.code, []
        for web, V, Av in zip(self.webs, self.shears, ties.Av, strict=True):
            bare: Array = rules.special & (web.sigma < rules.slight_load * web.fc)
            full: Array = code.shear_capacity(web, Av)
            capacity = np.where(bare, ties_alone(code, web, Av), full)
            sheet = Sheet()
            formula = "ΣMpr/lu" if rules.special else "ΣMn/lu, at most V with 2 E"
            sheet.step("Ve", formula, V, "N", clause := rules.clause("column shear"))
            index = worst(-capacity)
            least, is_bare = float(capacity[index]), np.broadcast_to(bare, capacity.shape)[index]
            record_hinge(code, one_of(web, capacity.shape, index), Av, is_bare, sheet)
            checks.append(strength("shear from hinges", clause, V, least, "N", self.place, "", sheet.steps))
        limit = float(min(code.stirrup_spacing_limit(web, 0.0).min() for web in self.webs))
        checks.append(rule("hoop spacing", rules.clause("column hoops"), ties.spacing, limit + 1e-6, "m", self.place))
        return checks + (self.at_ends(ties, series) if rules.special else [])

    def at_ends(self, ties: Provision, series: list[Series], topic: str = "column hoops") -> list[Check]:
        rules, column, (places, bars) = self.rules, self.verifier.column, self.verifier.cage(self.lift)
        clause, hoop = rules.clause(topic), min((own.diameter for own in series), default=0.0)
        rings = any(own.is_ring for own in series)
        held = places[held_bars(places, bars, series) | rings]
        i, j = neighbours(column, held).T if len(held) else np.zeros((2, 0), dtype=int)
        between = float(np.linalg.norm(held[i] - held[j], axis=1).max(initial=0))
        limit = rules.column_hoop_spacing(least_width(column.prism.outline), bars.min(initial=1.0), hoop, between)
        where = "joint" if topic == "joint hoops" else "hinges"
        checks = [rule(f"hoop spacing in the {where}", clause, ties.spacing, limit + 1e-6, "m", self.place)]
        if rules.special and column.section.shape == "rectangle":
            material, section = column.material, column.section
            core = np.array([section.h, section.b]) - 2 * material.cover
            needed = rules.confinement(core - hoop, section.A, core.prod(), material.fc, material.fy)
            k = int(ratio(needed, ties.Av).argmax())
            checks.append(rule(f"confinement of the {where}", clause, needed[k], ties.Av[k], "m2/m", self.place))
            checks.append(rule("between the hoops' legs", clause, between, rules.widest_between_legs, "m", self.place))
        return checks


def hinges_of(verifier: ColumnVerifier, lift: int) -> Hinges | None:
    """None in a length so short that it is part of the joints on either side."""
    rules, (low, high), section = frame_rules(verifier.job), verifier.demand.lifts[lift], verifier.column.section
    if rules is None or verifier.column.role != "column" or not quake_rows(verifier.job).any():
        return None
    return Hinges(verifier, lift, rules) if high - low > min(section.b, section.h) / 2 else None


def column_checks(verifier: ColumnVerifier, rules: FrameRules) -> list[Check]:
    checks = []
    for lift, (low, high) in enumerate(verifier.demand.lifts):
        if (hinges := hinges_of(verifier, lift)) is None:
            continue
        series = verifier.ties_in(lift)
        checks += hinges.along(verifier.provision(lift), series)
        for part in ((low, low + hinges.length), (high - hinges.length, high)):
            checks += hinges.at_ends(verifier.provision(lift, *part), series)
        for own in (own for own in series if not own.is_ring):
            tail = rules.hook_tail(own.diameter)
            checks.append(rule("seismic hooks", rules.clause("seismic hook"), tail, own.tail + 1e-4, "m", hinges.place))
        if rules.special:
            checks += _special_checks(hinges, series)
    return checks


def _special_checks(hinges: Hinges, series: list[Series]) -> list[Check]:
    verifier, rules, place, (low, high) = hinges.verifier, hinges.rules, hinges.place, hinges.span
    section, bars = verifier.column.section, verifier.cage(hinges.lift)[1]
    side, steel = min(section.b, section.h), bar_area(bars).sum() / section.A
    least_side = max(rules.least_column_side, rules.least_column_aspect * max(section.b, section.h))
    checks = [
        rule("size for a special frame", rules.clause("column size"), least_side, side + 1e-4, "m", place),
        rule(
            "concrete for a special frame", rules.clause("materials"), rules.least_fc, verifier.column.material.fc, "Pa"
        ),
        rule("least steel in a special frame", rules.clause("column steel"), rules.column_steel[0], steel, "", place),
        rule("most steel in a special frame", rules.clause("column steel"), steel, rules.column_steel[1], "", place),
    ]
    laps = laps_of(verifier.runs)
    laps = laps[(laps[:, 1] > low) & (laps[:, 0] < high)]
    if len(laps):
        reach = np.abs(laps - (low + high) / 2).max()
        checks.append(rule("laps at mid-height", rules.clause("column laps"), reach, (high - low) / 4, "m", place))
    for zone in verifier.zones:
        if zone.lift == hinges.lift and zone.joints and zone.whole and series:
            ties = Provision.of(series, [verifier.widest_in(zone, own) for own in series])
            checks += hinges.at_ends(ties, series, "joint hoops")
    return checks
