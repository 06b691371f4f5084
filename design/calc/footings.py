"""The sheets of a footing and of a cap on two piles."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import shapely
from pydantic import Field

from design.calc.sheet import Calculation, CalculationSheet, ConcreteSheet, require
from design.codes import CBH_87, ConcreteCode, concrete_code
from design.concrete.footing.block import Block
from design.concrete.footing.demand import Demand, Span
from design.concrete.footing.punching import punching_checks, spread_under
from design.concrete.footing.steel import Given
from design.concrete.footing.verify import LEVER, Bending
from design.foundations.contact import Base
from design.foundations.footprints import Post
from design.foundations.loading import Loads
from design.foundations.options import Allowable, Cohesion, Depth, Friction
from design.inputs.tables import Bars, BarStrength, ConcreteStrength, Force, Moment, Pressure, Size, UnitWeight, between
from design.model.checks import Check, Sheet, rule, strength
from design.model.materials import Material
from design.model.units import Array, MPa, kN

CONCRETE, SAFETY = 25 * kN, 1.5


@dataclass
class StatedSteel:
    """Bottom bars that are anchored wherever they are needed."""

    areas: list[float]  # along x and y
    sides: Array
    level: float

    def on(self, way: Array, sign: int, at: Array, band: Span, spread: bool = True) -> Given:
        axis = int(way.argmax())
        share = np.ptp(np.clip(band, -self.sides[1 - axis] / 2, self.sides[1 - axis] / 2)) / self.sides[1 - axis]
        area = np.full(len(at), self.areas[axis] * share * (sign < 0))
        return Given(area, area, self.level)


class FootingSheet(CalculationSheet):
    """A prism under a centred column. The part for the soil and the part for the concrete may each be given alone."""

    code: str = ""
    Lx: Size
    Ly: Size
    h: Size
    weight: Annotated[Force, Field(ge=0)] | None = None
    Df: Depth | None = None
    gamma: UnitWeight = 18 * kN
    Ns: Force | None = None
    Msx: Moment = 0.0
    Msy: Moment = 0.0
    Vsx: Force = 0.0
    Vsy: Force = 0.0
    q_adm: Allowable | None = None
    phi: Friction | None = None
    c: Cohesion = 0.0
    N: Force | None = None
    Mx: Moment = 0.0
    My: Moment = 0.0
    Vx: Force = 0.0
    Vy: Force = 0.0
    cx: Size | None = None
    cy: Size | None = None
    d: Size | None = None
    fc: ConcreteStrength | None = None
    fy: BarStrength | None = None
    bars_x: Bars = ()
    bars_y: Bars = ()
    fcv: Annotated[Pressure, between(0.1, 2, "MPa", MPa)] | None = None

    def run(self, result: Calculation) -> None:
        require(self.Ns is not None or self.N is not None, "give Ns for the soil, or N and `code` for the concrete")
        require(self.Df is None or self.Df >= self.h, "Df: it is the depth of the base, and must be at least h")
        require(max(self.Lx, self.Ly) <= 30, "Lx, Ly: a side over 30 m is no footing's; check the unit")
        require(self.Ns is not None or self.q_adm is None, "q_adm: it is checked under service forces; give Ns")
        base = Base(shapely.box(-self.Lx / 2, -self.Ly / 2, self.Lx / 2, self.Ly / 2))
        own = base.area * (CONCRETE * self.h + self.gamma * ((self.Df or self.h) - self.h))
        weight = result.sheet.step(
            "weight", "of the footing and its fill", own if self.weight is None else self.weight, "N"
        )
        if self.Ns is not None:
            self._soil(result, base, self._loads(self.Ns, (self.Msy, self.Msx), (self.Vsx, self.Vsy), weight))
        if self.N is not None:
            self._concrete(result, base, self._loads(self.N, (self.My, self.Mx), (self.Vx, self.Vy), weight))

    def _loads(self, N: float, moments: tuple[float, float], shear: tuple[float, float], weight: float) -> Loads:
        turning, one = np.add(moments, np.multiply(shear, self.h)), np.ones(1)
        return Loads(
            [""], np.zeros((1, 2)), N * one[None], turning[None, None], np.array([[shear]]), weight * one, one, one < 0
        )

    def _soil(self, result: Calculation, base: Base, loads: Loads) -> None:
        sheet, P, moments = result.sheet, loads.P, loads.moments_about(base.centre)
        if P[0] <= 0:
            result.checks.append(Check("uplift", "fail", note="it lifts off the soil"))
            return
        sheet.given("N", Ns=self.Ns)
        sheet.step("P", "Ns + weight", P[0], "N")
        sheet.given("m", Lx=self.Lx, Ly=self.Ly, h=self.h)
        sheet.given("N*m", Msx=self.Msx, Msy=self.Msy)
        sheet.given("N", Vsx=self.Vsx, Vsy=self.Vsy)
        for along, about, moment in zip("xy", "yx", moments[0], strict=True):
            sheet.step(f"e{along}", f"|Ms{about} + Vs{along} h|/P", abs(moment) / P[0], "m")
        contact, tipping = base.bear(P, moments), base.tipping(P, moments)[0]
        if tipping > 0:
            sheet.step("FS_overturning", "1/max(2 ex/Lx, 2 ey/Ly)", 1 / tipping)
        result.checks.append(strength("overturning", "", tipping, 1 / SAFETY, ""))
        if not contact.stands[0]:
            result.checks[-1].note = "the resultant lies outside the base" + ", or at its edge" * bool(tipping < 1)
            return
        sheet.step("contact", "the share of the base that bears", contact.share[0])
        whole, linear = contact.share[0] > 1 - 1e-9, "(P/(Lx Ly)) (1 {0} 6 ex/Lx {0} 6 ey/Ly)"
        sheet.step("q_max", linear.format("+") if whole else "a plane that takes no tension", contact.peak[0], "Pa")
        sheet.step("q_min", linear.format("−") if whole else "0", contact.least[0], "Pa")
        if self.q_adm is not None:
            result.checks.append(strength("soil pressure", "", contact.peak[0], self.q_adm, "Pa"))
        else:
            result.checks.append(Check("soil pressure", "not-checked", note="give q_adm"))
        if (H := math.hypot(self.Vsx, self.Vsy)) and self.phi is not None:
            grip = P[0] * math.tan(self.phi) + self.c * contact.share[0] * base.area
            sheet.given("rad", phi=self.phi)
            sheet.given("Pa", c=self.c)
            sheet.step("FS_sliding", "(P tan φ + c contact Lx Ly)/√(Vsx² + Vsy²)", grip / H)
            result.checks.append(strength("sliding", "", SAFETY * H, grip, "N"))
        elif H:
            result.checks.append(Check("sliding", "not-checked", note="give phi"))

    def _concrete(self, result: Calculation, base: Base, loads: Loads) -> None:
        cx, cy, d, fc, fy, sheet = (
            self.cx or 0.0,
            self.cy or 0.0,
            self.d or 0.0,
            self.fc or 0.0,
            self.fy or 0.0,
            result.sheet,
        )
        require(self.code and cx and cy and d and fc and fy, "N: it goes with code, cx, cy, d, fc and fy; add them")
        require(
            d < self.h and cx <= self.Lx and cy <= self.Ly, "d must be less than h, and the column within the footing"
        )
        code: ConcreteCode = concrete_code(self.code)
        require(not (reason := code.out_of_range(fc, fy)), f"{reason}, for which {code.id} is offered")
        if self.fcv is not None and "fcv" not in code.own_keys:
            result.warnings.append(f"{code.title} does not use fcv.")
        column, material = (
            Post([(None, shapely.box(-cx / 2, -cy / 2, cx / 2, cy / 2))]),
            Material("concrete", 0, 0, 0, fc, fy),
        )
        block = Block("", material, np.zeros(3), np.eye(3), base, [(self.h, base.outline)], [column], fcv=self.fcv)
        demand = Demand(code, block, loads)
        if not demand.stands[0]:
            result.checks.append(Check("balance", "fail", note="the resultant lies outside the base, or at its edge"))
            return
        given = [sum(g.area(side) for g in bars) for bars, side in ((self.bars_x, self.Ly), (self.bars_y, self.Lx))]
        steel = StatedSteel(given, base.sides, self.h - d)
        strips = sorted((Bending(demand, strip, steel) for strip in demand.strips), key=lambda own: own.strip.axis)
        for axis, strip, area in zip("xy", strips, given, strict=True):
            needed = sheet.step(
                f"As_req_{axis}", "over the whole width", strip.steel_required(), "m2", code.clause("footing flexure")
            )
            least = code.footing_minimum(base.sides[1 - strip.strip.axis] * self.h, fy, own := Sheet())
            sheet.steps += [*own.steps[:-1], replace(own.steps[-1], symbol=f"As_min_{axis}")]
            if area:
                result.checks.append(
                    strength(f"flexure along {axis}", code.clause("footing flexure"), needed, area, "m2")
                )
                result.checks.append(
                    rule(f"minimum steel along {axis}", code.clause("footing minimum"), least, area, "m2")
                )
            if (strip.M[1].max(axis=0) > strip.plain).any():
                note = "a part of the base lifts, and needs top bars"
                result.checks.append(Check(f"top bars along {axis}", "not-checked", note=note))
        shear = [finding.check for strip in strips for finding in strip.shear()]
        punching = [] if strips[0].is_rigid else punching_checks(demand, column, steel)
        capacity = code.footing_bearing(cx * cy, spread_under(block, column.area), fc)
        bearing = [strength("bearing", code.clause("footing bearing"), self.N or 0.0, capacity, "N")]
        for name, checks in (("shear", shear), ("punching", punching), ("bearing", bearing)):
            if checks:
                result.checks.append(worst := max(checks, key=lambda check: check.utilisation or 0.0))
                sheet.step(f"{name}_ratio", "demand over design strength", worst.utilisation or 0.0, "", worst.clause)


class PileCapSheet(ConcreteSheet):
    fy: BarStrength
    spacing: Size
    D: Size
    cx: Size
    h: Size
    d: Size
    N: Annotated[Force, Field(gt=0)]
    M: Moment = 0.0
    bars: Bars = ()

    def run(self, result: Calculation) -> None:
        code, sheet, clause = self.clauses, result.sheet, self.clauses.clause("cap ties")
        require(self.d < self.h and self.cx < self.spacing, "d must be less than h, and cx less than the spacing")
        require(all(group.count for group in self.bars), 'bars: give a count, like "6Ø20"')
        if code is CBH_87:
            result.warnings.append("CBH-87's own rules for caps are not known; these are EHE-08's.")
        sheet.given("N", N=self.N)
        sheet.given("N*m", M=self.M)
        sheet.given("m", s=self.spacing, cx=self.cx, d=self.d, D=self.D)
        R = sheet.step("R_max", "N/2 + |M|/s", self.N / 2 + abs(self.M) / self.spacing, "N")
        if abs(self.M) > self.N * self.spacing / 2:
            result.checks.append(Check("top tie", "not-checked", clause, note="one pile is pulled"))
        arm = sheet.step("a", "s/2 − cx/4", self.spacing / 2 - self.cx / 4, "m")
        T = sheet.step("T", "R_max a/(0.85 d)", R * arm / (LEVER * self.d), "N", clause)
        needed = sheet.step("As_req", "T/f_tie", T / code.tie_stress(self.fy, sheet), "m2", clause)
        slope = sheet.step("angle", "atan(0.85 d/a)", math.atan2(LEVER * self.d, arm), "rad")
        stress, limit = R / (math.pi * self.D**2 / 4), code.pile_head_stress(self.fc, sheet)
        sheet.step("bearing_ratio", "R_max/(fce π D²/4)", stress / limit)
        result.checks.append(strength("stress on a pile's head", code.clause("cap struts"), stress, limit, "Pa"))
        rigid = code.is_rigid_cap(slope, (self.spacing - self.cx) / 2, self.h)
        note = "" if rigid else "the cap is too shallow for struts and a tie"
        result.checks.append(
            Check("slope of the struts", "pass" if rigid else "fail", code.clause("cap struts"), note=note)
        )
        if self.bars:
            result.checks.append(strength("tie", clause, needed, sum(group.area(1.0) for group in self.bars), "m2"))


SHEETS: dict[str, type[CalculationSheet]] = {"footing": FootingSheet, "pile-cap": PileCapSheet}
