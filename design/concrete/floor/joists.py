"""Prestressed joists under the model's forces. The joists come from their maker, and are not drawn."""

from dataclasses import replace

import numpy as np

from design.codes.cases import ShearSection
from design.codes.precast import PRESTRESS_CLAUSE, Pretensioned
from design.concrete.floor.options import Floor, Joist
from design.concrete.floor.ribs import Demand, RibLines
from design.concrete.governing import worst
from design.model.checks import Check, Sheet, missing, strength, worst_of_each
from design.model.loads import SELF_WEIGHT
from design.model.units import Array, MPa, kN

UNIT_WEIGHT = 25 * kN
TENDON_STRESS = 0.85 / 1.15  # of fpu: the yield stress of stress-relieved wire, over the larger of the codes' factors
JOINT_STRESS = 0.75 * 0.55 * MPa  # ACI 318-05, 17.5.3.1: clean and rough, with no ties


def joist_checks(lines: RibLines, floor: Floor, demand: Demand) -> list[Check]:
    if (joist := floor.joist) is None:
        return [missing("joists", PRESTRESS_CLAUSE, "give the maker's data as `joist` in [[floor]]")]
    text = "The joists are propped and built in as their maker says, and their tops are clean and rough."
    ends = "their bearing and the anchorage of their tendons are not computed; give the maker's `V_cap` in `joist`"
    lines.job.notes.assume(text, lines.slab.id)
    return [
        *_stress_checks(lines, floor, joist),
        _moment_check(lines, joist, demand),
        _shear_check(lines, joist, demand),
        *[missing("ends of joists", "", ends)] * (joist.V_cap is None),
    ]


def _composite(lines: RibLines, joist: Joist) -> Pretensioned:
    """With the topping, in the joist's concrete. What is cast between the two is left out."""
    code, ribs, h = lines.job.code, lines.ribs, lines.slab.thickness
    area = ribs.spacing * ribs.topping * code.Ec(lines.slab.material.fc) / code.Ec(joist.fc)
    level = h - ribs.topping / 2
    yb = (joist.A * joist.yb + area * level) / (joist.A + area)
    inertia = joist.I + joist.A * (yb - joist.yb) ** 2 + area * (ribs.topping**2 / 12 + (level - yb) ** 2)
    stressing = joist.fc, joist.fci, joist.P, joist.loss_transfer, joist.loss_total
    return Pretensioned(joist.A, joist.I, joist.h, joist.yb, joist.yp, inertia, yb, *stressing)


def _stress_checks(lines: RibLines, floor: Floor, joist: Joist) -> list[Check]:
    job, slab, ribs = lines.job, lines.slab, lines.ribs
    if (service := job.service.get("characteristic")) is None:
        return [missing("stresses in joists", PRESTRESS_CLAUSE, "there are no combinations of service")]
    peak, spans, section = (
        lines.demand([service.shell_forces(slab.shells)]).bending[-1],
        lines.spans(),
        _composite(lines, joist),
    )
    fresh = UNIT_WEIGHT * (ribs.spacing * ribs.topping + ribs.width * (slab.thickness - ribs.topping))
    fresh += floor.block_weight * ribs.spacing
    # Until the topping hardens, the bare joist spans from prop to prop.
    bare = fresh * (spans / (joist.props + 1)) ** 2 / 8 * lines.checked
    total = _per_joist(lines, peak.value)
    if not joist.props:
        forces = job.solution.shell_forces(slab.shells)
        own = [case.name == SELF_WEIGHT for case in job.solution.cases]
        weight = replace(forces, moments=forces.moments[own], membrane=forces.membrane[own], shear=forces.shear[own])
        total = total - _per_joist(lines, lines.demand([weight]).bending[-1].value) + bare
    total, checks = np.maximum(total, bare), []
    of_bare, of_whole = section.bending(1.0), section.bending(1.0, composite=True)
    places = {worst(sign * (of_bare[k] * bare + of_whole[k] * (total - bare))) for k, sign in ((0, 1), (1, -1))}
    for index in places | {worst(np.where(lines.checked & (spans > 0), -spans, -np.inf))}:
        sheet = Sheet()
        M0 = sheet.step(
            "M0", "the joist's own weight, over its span", UNIT_WEIGHT * joist.A * spans[index] ** 2 / 8, "N*m"
        )
        sheet.step("Ms_joist", f"the fresh floor, with {joist.props} rows of props", bare[index], "N*m")
        sheet.step("Ms", "from the model", total[index], "N*m")
        for check in section.stresses(M0, bare[index], total[index], sheet):
            check.location, check.steps = lines.point(index), sheet.steps
            check.combination = service.names[peak.combination[index]] * check.name.endswith("service")
            checks.append(check)
    if not joist.props:
        note = "the sag of unpropped joists under the fresh floor is not computed; set `props`"
        checks.append(missing("deflection while cast", "", note))
    return worst_of_each(checks)


def _per_joist(lines: RibLines, values: Array) -> Array:
    """A strip at an edge is wider than a joist's share, and stands for more than one."""
    return np.asarray(values * np.minimum(lines.ribs.spacing / lines.widths, 1))


def _moment_check(lines: RibLines, joist: Joist, demand: Demand) -> Check:
    ribs, slab, sheet, capacity = lines.ribs, lines.slab, Sheet(), joist.M_cap
    if capacity is None:
        if joist.Ap is None or joist.fpu is None:
            return missing("flexure of joists", "", "give `M_cap`, or `Ap` and `fpu`, in the `joist` of [[floor]]")
        d = slab.thickness - joist.yp
        sheet.given("Pa", fc=slab.material.fc, fpu=joist.fpu)
        sheet.given("m2", Ap=joist.Ap)
        sheet.given("m", b=ribs.spacing, d=d)
        pull = sheet.step("T", "0.85 Ap fpu/1.15", joist.Ap * joist.fpu * TENDON_STRESS, "N")
        a = sheet.step("a", "T/(0.85 b f'c/1.5)", pull / (0.85 * ribs.spacing * slab.material.fc / 1.5), "m")
        if a > min(ribs.topping, 0.25 * d) or joist.P * (1 - joist.loss_total) < 0.5 * joist.Ap * joist.fpu:
            return missing(
                "flexure of joists", "", "its tendons may not yield; give `M_cap` in the `joist` of [[floor]]"
            )
        capacity = pull * (d - a / 2)
    sheet.step("M_cap", "the maker's" if joist.M_cap else "T (d − a/2)", capacity, "N*m")
    moments = _per_joist(lines, demand.bending[-1].value)
    index = worst(moments)
    name = lines.job.combined.names[demand.bending[-1].combination[index]]
    return strength("flexure of joists", "", moments[index], capacity, "N*m", lines.point(index), name, sheet.steps)


def _shear_check(lines: RibLines, joist: Joist, demand: Demand) -> Check:
    code, slab, sheet, capacity, bw = lines.job.code, lines.slab, Sheet(), joist.V_cap, lines.ribs.width
    if capacity is None:
        if joist.Ap is None:
            return missing("shear in joists", "", "give `V_cap`, or `Ap`, in the `joist` of [[floor]]")
        d = slab.thickness - max(joist.yp, slab.material.cover + 0.012)
        section = ShearSection(bw, slab.thickness, d, slab.material.fc, slab.material.fy, 0.0, joist.Ap / (bw * d))
        sheet.given("m", bw=bw, d=d)
        joint = sheet.step(
            "V_joint", "0.75 × 0.55 MPa × bw d", JOINT_STRESS * bw * d, "N", "17.5.3.1 of ACI 318-05 (unconfirmed)"
        )
        capacity = min(code.shear_without_stirrups(section, sheet), joint)
    shears = _per_joist(lines, demand.shear.value) * lines.ribbed
    index = worst(shears)
    name, clause = (
        lines.job.combined.names[demand.shear.combination[index]],
        "" if joist.V_cap else code.clause("shear"),
    )
    return strength("shear in joists", clause, shears[index], capacity, "N", lines.point(index), name, sheet.steps)
