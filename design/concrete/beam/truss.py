"""A beam's stirrups and struts, under shear both ways, torsion and hung loads together."""

import numpy as np

from design.codes.cases import one_of
from design.codes.twisting import TwistedSection
from design.concrete.beam.section import Cuts
from design.concrete.governing import limit_check, ratio, worst
from design.concrete.job import Job
from design.concrete.web import Web, stirrup_rules, torsion_spacing_rule
from design.model.bars import bar_area
from design.model.checks import Check, Sheet, rule, strength
from design.model.units import Array, Number

UNLIMITED = 1e3


class Truss:
    """Arrays are (combinations, stations). Areas of stirrups are per length."""

    def __init__(self, job: Job, cuts: Cuts) -> None:
        self.job, self.code, self.cuts, self.demand = job, job.code, cuts, cuts.demand
        demand, beam, code, layers = self.demand, cuts.demand.beam, job.code, cuts.layers
        N, Vy, Vz, _, My, _ = np.moveaxis(demand.forces, -1, 0)
        b, h, fy = beam.section.b, beam.section.h, beam.material.fy
        pulled = np.where(My >= 0, layers[-1].anchored, layers[1].anchored)
        V = np.maximum(np.abs(Vz), demand.least_shear)
        self.web = Web(beam, code, V, N, b, h, np.minimum(layers[-1].d, layers[1].d), pulled)
        self.left, self.right = cuts.layer(0, -1), cuts.layer(0, 1)
        sideways = np.minimum(self.left.d, self.right.d), np.minimum(self.left.anchored, self.right.anchored)
        self.plan = Web(beam, code, np.abs(Vy), N, h, b, *sideways)
        self.T, self.twisted = demand.torque, demand.torque > 0
        self.tube = TwistedSection(self.web.section, fy, *cuts.hoop())
        self.At, self.lifting = code.torsion_stirrups(self.tube, self.T), demand.hung / code.leg_stress(fy)
        self.least = np.zeros(len(demand.at))  # what other rules ask of the stirrups

    @property
    def pull(self) -> Array:
        """The axial tension that stands for the longitudinal steel of torsion, which the chords carry."""
        if not self.twisted.any():
            return np.zeros(self.T.shape)
        code, least = self.code, self.code.torsion_bars_minimum(self.tube, self.T) - self.cuts.side_area
        return np.maximum(code.torsion_bars(self.tube, self.T), least) * code.chord_stress(self.tube.fy)

    def allowed_spacing(self, bar: float, legs: int, raised: Array | float = 1.0) -> Array:
        """At each station. `raised` scales the shear to be carried."""
        code, web, plan = self.code, self.web, self.plan
        least = np.maximum(code.stirrups_minimum(web.section), self.least)
        # Where both shears matter, each is kept to its half of their joint limit.
        both = np.where(code.shear_capacity(plan.section, 1e-9) / 2 < plan.V, 2 / code.both_shears, 1.0)
        upright = code.stirrups_required(web.section, web.V * np.maximum(raised, both)) + self.lifting
        level = code.stirrups_required(plan.section, plan.V * both)
        one_leg = np.maximum(np.maximum(upright / legs, level / 2) + self.At, least / legs)
        widest = np.minimum(np.minimum(web.spacing_limit, self._torsion_spacing()), self.demand.widest_spacing)
        return np.minimum(bar_area(bar) / one_leg, widest).min(axis=0) * (1 - 1e-6)

    def checks(self, cut_offs: Array) -> list[Check]:
        code, web, plan, locate, names = self.code, self.web, self.plan, self.demand.locate, self.job.combined.names
        spacing, Av = self.cuts.stirrups(self.cuts.in_web)
        closed_spacing, closed = self.cuts.stirrups(self.cuts.outer)
        upright, one_leg = Av[:, 1], closed[:, 1] / 2
        legs = np.divide(upright, one_leg, out=np.full(len(Av), 2.0), where=one_leg > 0)
        left = np.maximum(upright - legs * self.At - self.lifting, 1e-12 * (upright > 0))
        beside = np.maximum(closed[:, 0] - 2 * self.At, 1e-12 * (closed[:, 0] > 0))
        shear, used = self._shear("shear", web, left, upright, legs, self.lifting)
        in_plan, used_in_plan = self._shear("shear in plan", plan, beside, closed[:, 0], np.full(len(Av), 2.0), 0.0)
        needed = web.needs_stirrups | self.twisted | np.isfinite(self.demand.widest_spacing)
        checks = [
            shear,
            in_plan,
            *stirrup_rules(code, web.section, web.V, spacing, upright, locate, needed, self.demand.widest_spacing),
            *self._torsion_checks(one_leg, closed_spacing),
        ]
        if (both := (used > 0.5) & (used_in_plan > 0.5)).any():
            case, station = index = worst((used + used_in_plan) * both.astype(float).clip(1e-9))
            total, clause, sheet = used[index] + used_in_plan[index], code.clause("shear both ways"), Sheet()
            for axis, V, share in (("z", web.V[index], used[index]), ("y", plan.V[index], used_in_plan[index])):
                sheet.given("N", **{f"V{axis}": V})
                sheet.step(f"V{axis}_cap", "as in the check of shear", V / max(share, 1e-12), "N")
            sheet.step("ratio", "Vz/Vz_cap + Vy/Vy_cap", total)
            place = locate(station)
            checks.append(
                strength("shear both ways", clause, total, code.both_shears, "", place, names[case], sheet.steps)
            )
        if self.lifting.any():
            case, station = index = worst(ratio(self.lifting + legs * self.At, upright) * (self.lifting > 0).clip(1e-9))
            spare = upright[station] - legs[station] * self.At[index]
            lifted, where = self.lifting[index], locate(station)
            checks.append(strength("hanger steel", "equilibrium", lifted, spare, "m2/m", where, names[case]))
        if (code.shear_without_stirrups(web.section) < web.V).any():
            widest = code.leg_spacing(web.d.min())
            checks.append(rule("stirrup legs", code.clause("stirrup legs"), self.cuts.leg_gap(), widest, "m"))
        if code.cut_off_shear_share < 1:
            allowed, clause = code.cut_off_shear_share * web.capacity(left), code.clause("shear at cut-offs")
            checks += limit_check("shear at cut-offs", clause, web.V, allowed, "N", locate, cut_offs)
        return checks

    def _shear(self, name: str, web: Web, Av: Array, drawn: Array, legs: Array, hung: Number) -> tuple[Check, Array]:
        """`Av` is what torsion and hung loads leave of the `drawn` legs."""
        used, sheet = ratio(web.V, web.capacity(Av), 1.0), Sheet()
        case, station = index = worst(used)
        section = one_of(web.section, web.V.shape, index)
        sheet.step("d", "to the tension bars", section.d, "m")
        formula, At, hung = "the legs drawn, per length", self.At[index], np.broadcast_to(hung, used.shape)[index]
        if At or hung:
            sheet.step("Av_drawn", formula, drawn[station], "m2/m")
            sheet.step("At", "what torsion takes of one leg", At, "m2/m")
            sheet.step("Ah", "what hung loads take", hung, "m2/m")
            formula = f"Av_drawn − {legs[station]:.4g} At − Ah ≥ 0"
        sheet.step("Av", formula, Av[index], "m2/m")
        capacity = max(self.code.shear_capacity(section, Av[index], sheet), 1.0)
        where, combination = self.demand.locate(station), self.job.combined.names[case]
        return strength(
            name, self.code.clause("shear"), web.V[index], capacity, "N", where, combination, sheet.steps
        ), used

    def _torsion_spacing(self) -> Array:
        return np.where(
            self.twisted, self.code.torsion_spacing(self.tube, self.T) if self.twisted.any() else 0, UNLIMITED
        )

    def _torsion_checks(self, one_leg: Array, spacing: Array) -> list[Check]:
        code, tube, locate, names = self.code, self.tube, self.demand.locate, self.job.combined.names
        if self.demand.element.rest:
            return []
        if not self.twisted.any():
            T = np.abs(self.demand.forces[..., 3])
            threshold = code.torsion_threshold(tube.shear.fc, tube.area, tube.perimeter, tube.shear.sigma) + 1.0
            case, station = index = worst(T / threshold)
            code.torsion_threshold(tube.shear.fc, tube.area, tube.perimeter, tube.shear.sigma[index], sheet := Sheet())
            clause = code.clause("torsion threshold")
            check = rule("torsion", clause, T[index], threshold[index], "N*m", locate(station), sheet.steps)
            check.combination = names[case]
            return [check]

        def recorded(index: tuple[int, ...]) -> tuple[TwistedSection, Sheet]:
            sheet = Sheet()
            sheet.step("T", "the design torque", self.T[index], "N*m")
            return tube.one(self.T.shape, index), sheet

        case, station = index = worst(ratio(self.At, one_leg))
        own, sheet = recorded(index)
        capacity = one_leg[station] * self.T[index] / code.torsion_stirrups(own, self.T[index], sheet)
        sheet.step("At", "one leg as drawn, per length", one_leg[station], "m2/m")
        sheet.step("T_cap", "T At/At_req", capacity, "N*m")
        code.torsion_bars(own, self.T[index], sheet)
        code.torsion_bars_minimum(own, self.T[index], sheet)
        clause = code.clause("torsion stirrups")
        checks = [
            strength("torsion", clause, self.T[index], capacity, "N*m", locate(station), names[case], sheet.steps)
        ]
        # The shear in plan loads the same struts, as a share of its own limit.
        V = np.hypot(self.web.V, self.plan.V * self.web.bw * self.web.d / (self.plan.bw * self.plan.d))
        case, station = index = worst(code.torsion_strut_ratio(tube, self.T, V) * self.twisted)
        own, sheet = recorded(index)
        struts, clause = code.torsion_strut_ratio(own, self.T[index], V[index], sheet), code.clause("torsion struts")
        return [
            *checks,
            strength("torsion struts", clause, struts, 1, "", locate(station), names[case], sheet.steps),
            *torsion_spacing_rule(code, tube, self.T, spacing, locate),
        ]
