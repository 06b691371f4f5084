"""The sheets of a steel member, a bolted joint, a weld, a cable and a base plate."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field, StrictBool

from design.calc.sheet import Calculation, CalculationSheet, require
from design.codes.steel import joints, steel_code
from design.codes.steel.base import Axis, Bar, Ratios, SteelCode
from design.inputs.steel import Dimension, Seam, Shape, SteelStrength
from design.inputs.tables import (
    ConcreteStrength,
    Count,
    Force,
    Length,
    Modulus,
    Moment,
    Ratio,
    Size,
    Slope,
    quantity,
    validated,
)
from design.model.checks import Check, rule, strength
from design.model.steel.catalogue import Catalogue
from design.model.steel.profile import Profile
from design.steel.options import CableTable

Unbraced = Annotated[Length, Field(ge=0, le=1000)]
SmallArea = Annotated[float, quantity("area"), Field(gt=0)]
Share = Annotated[Ratio, Field(gt=0, le=1)]
SLENDEREST = 200


def _profile(given: object) -> Profile:
    if not isinstance(given, str):
        return validated(Shape, given).profile
    if (found := Catalogue().named(given)) is None:
        raise ValueError(f'{given!r} is not in the catalogue; write a name like "IPE 200", or a table with `shape`')
    return found


Section = Annotated[Profile, BeforeValidator(_profile)]


class SteelSheet(CalculationSheet):
    method: Literal["lrfd", "asd"] = "lrfd"

    def clauses(self, kind: str = "") -> SteelCode:
        return steel_code(self.code, kind, self.method == "asd")


def _sum_up(result: Calculation) -> None:
    rated = [
        check.utilisation or (math.inf if check.status == "fail" else 0.0)
        for check in result.checks
        if check.name != "slenderness"
    ]
    result.sheet.step("utilisation", "the largest demand over its strength", max(rated, default=0.0))


class MemberSheet(SteelSheet):
    section: Section
    fy: SteelStrength
    fu: SteelStrength | None = None
    E: Modulus | None = None
    G: Modulus | None = None
    L: Size
    Ly: Unbraced | None = None
    Lt: Unbraced | None = None
    Lb: Unbraced | None = None
    k: Annotated[Ratio, Field(ge=0.5, le=20)] = 1.0
    Cb: Annotated[Ratio, Field(ge=1, le=5)] = 1.0
    Cm: Annotated[Ratio, Field(ge=0.2, le=1)] = 1.0
    N: Force = 0.0
    Mx: Moment = 0.0
    My: Moment = 0.0
    V: Force = 0.0
    T: Moment = 0.0
    An: SmallArea | None = None
    U: Share = 1.0
    seam: Seam = "welded"
    load_level: Literal["centroid", "top"] = "centroid"

    def run(self, result: Calculation) -> None:
        code, sheet = self.clauses(self.section.kind), result.sheet
        result.code, moduli = code.id, (self.E or code.E, self.G or code.G)
        bar = code.as_designed(
            Bar(self.section, self.fy, self.fu or self.fy, *moduli, self.seam == "seamless", self.load_level == "top")
        )
        require(not (reason := code.refusal(bar)), f"section: {reason}")
        require(self.fu is None or self.fu >= self.fy, "fu: it cannot be less than fy")
        require((self.An or 0) <= 1.001 * bar.p.A, "An: it cannot exceed the gross area")
        require(self.fu or code.id == "aisi-96" or (self.An is None and self.U == 1), "An, U: they go with fu; give it")
        Ly = self.L if self.Ly is None else self.Ly
        Lt, Lb = (Ly if own is None else own for own in (self.Lt, self.Lb))
        lengths: dict[Axis, float] = {"x": self.k * self.L, "y": self.k * Ly}
        sheet.step("A", "gross", bar.p.A, "m2")
        n, bent = self._axial(result, code, bar, lengths, self.k * Lt), {}
        for axis, M in (("x", self.Mx), ("y", self.My)):
            sign = min((1, -1), key=lambda own: code.bending(bar, axis, own, Lb, self.Cb))  # type: ignore[arg-type]
            bent[axis] = self._bending(result, code, bar, axis, sign, Lb, abs(M))  # type: ignore[arg-type]
        capacity = code.shear(bar, "y", self.L, sheet)
        result.checks.append(strength("shear", code.clause("shear", bar), abs(self.V), capacity, "N"))
        t = abs(self.T) / code.torsion(bar, self.L, sheet) if self.T else 0.0
        result.checks += [strength("torsion", code.clause("torsion"), t, 1, "")] * bool(t)
        for axis, length in lengths.items():
            B1, formula = float(code.magnifier(bar, axis, length, np.array(self.N), self.Cm)), "1"
            if bar.profile.kind == "lipped-channel" and n <= 0.15:
                B1 = 1.0  # a light load on a cold-formed member is not magnified
            elif self.N > 0:
                bar.euler(axis, length, sheet)
                sheet.given("N", N=self.N)
                sheet.given(Cm=self.Cm, alpha=code.level, tau=code.stiffness_share(bar, np.array(self.N)))
                formula = f"Cm/(1 − α N/(τ A Fe{axis})) ≥ 1"
            sheet.step(f"B1{axis}", formula, B1)
            bent[axis] = bent[axis] and B1 * bent[axis]
        braced = abs(self.Mx) / code.bending(bar, "x", 1, 0.0, 1.0)
        used = code.interaction(bar, Ratios(*np.array([n, bent["x"], bent["y"], abs(self.V) / capacity, t, braced])))
        result.checks.append(strength("interaction", code.clause("interaction", bar), float(used), 1, ""))
        _sum_up(result)

    def _axial(self, result: Calculation, code: SteelCode, bar: Bar, lengths: dict[Axis, float], Lt: float) -> float:
        sheet, name = result.sheet, "tension" if self.N < 0 else "compression"
        sheet.given("m", Lx=lengths["x"], Ly=lengths["y"])
        bar.record(sheet, "rx ry")
        slender = sheet.step("slenderness", "max(Lx/rx, Ly/ry)", max(lengths["x"] / bar.p.rx, lengths["y"] / bar.p.ry))
        if self.N < 0:
            capacity = code.tension(bar, self.U * (self.An or bar.p.A) if self.fu or self.An else None, sheet)
        else:
            Fe = code.elastic_stress(bar, lengths["x"], lengths["y"], Lt, sheet)
            capacity = code.compression(bar, Fe, sheet)
        result.checks.append(strength(name, code.clause(name, bar), abs(self.N), capacity, "N"))
        if self.N > 0 and code.limits_slenderness:
            result.checks.append(rule("slenderness", code.clause("slenderness"), slender, SLENDEREST, ""))
        elif self.N > 0 and slender > SLENDEREST:
            result.warnings.append(f"{code.title} advises a slenderness of at most {SLENDEREST}.")
        return abs(self.N) / capacity

    def _bending(
        self, result: Calculation, code: SteelCode, bar: Bar, axis: Axis, sign: int, Lb: float, M: float
    ) -> float:
        clause = code.clause("flexure", bar)
        capacity = code.bending(bar, axis, sign, Lb, self.Cb, result.sheet)
        result.checks += [strength(f"flexure about {axis}", clause, M, capacity, "N*m")] * bool(M)
        return float(M / capacity)


class BoltedSheet(SteelSheet):
    bolt: Dimension
    hole: Dimension
    grade: joints.Grade
    threads: Literal["included", "excluded"] = "included"
    n: Count = 1
    lines: Count = 1
    planes: Count = 1
    edge: Dimension
    spacing: Dimension | None = None
    gauge: Dimension | None = None
    t: Dimension
    b: Dimension | None = None
    fu: SteelStrength
    fy: SteelStrength | None = None
    U: Share = 1.0
    ovalization: StrictBool = False
    N: Force

    def run(self, result: Calculation) -> None:
        code, sheet, pulled, spacing = self.clauses(), result.sheet, self.N < 0, self.spacing or 0.0
        require(self.bolt <= self.hole < 2 * self.edge, "hole: it must take the bolt, and stop short of the edge")
        require(
            self.n == 1 or spacing > self.hole, "spacing: with several bolts in a line, give one over the hole's size"
        )
        counts = self.n, self.lines, self.planes
        bolts = joints.Bolts(
            self.bolt,
            self.hole,
            self.grade,
            self.threads == "included",
            *counts,
            self.edge,
            spacing,
            self.gauge or 0.0,
            self.ovalization,
        )
        shear, bearing = bolts.shear(code, sheet), bolts.bearing(code, self.t, self.fu, pulled)
        sheet.step(
            "shear_cap", f"{self.n * self.lines} R_bolt", shear * self.n * self.lines, "N", code.clause("bolt shear")
        )
        sheet.step("bearing_cap", "of all the bolts", bearing.sum() * self.lines, "N", code.clause("bearing"))
        capacities = {"bolts": np.minimum(bearing, shear).sum() * self.lines}
        if pulled and self.b is not None:
            require(bolts.net_width(self.b) > 0, "b: the holes take the whole width")
            net = code.factor(0.75) * self.fu * self.U * self.t * bolts.net_width(self.b)
            sheet.given("Pa", fu=self.fu)
            sheet.given("m2", An=self.t * bolts.net_width(self.b))
            sheet.given(U=self.U)
            capacities["net section"] = sheet.step("net_cap", "φ fu U An", net, "N", code.clause("plate"))
        if pulled and self.b and self.fy and (self.lines == 1 or self.gauge):
            side = (self.b - (self.lines - 1) * bolts.gauge) / 2
            capacities["yield of the ply"] = code.factor(0.9) * self.fy * self.t * self.b
            capacities["block shear"] = bolts.block_shear(code, self.t, self.fy, self.fu, side, sheet)
        elif pulled:
            result.warnings.append("The ply's yield and block shear are not checked; give b, fy and gauge.")
        sheet.step("N_cap", "the least", min(capacities.values()), "N")
        for name, capacity in capacities.items():
            result.checks.append(
                strength(name, code.clause("bearing" if name == "bolts" else "plate"), abs(self.N), capacity, "N")
            )
        if self.edge < 1.25 * self.bolt or 0 < spacing < 2.66 * self.bolt:
            result.warnings.append("Bolts should stand 2⅔ diameters apart, and 1¼ from an edge.")
        _sum_up(result)


class WeldSheet(SteelSheet):
    leg: Dimension
    L: Size
    n: Count = 1
    fexx: SteelStrength
    angle: Slope = 0.0
    t: Dimension | None = None
    fu: SteelStrength | None = None
    V: Force

    def run(self, result: Calculation) -> None:
        code = self.clauses()
        require((self.t is None) == (self.fu is None), "t, fu: give both, for the base metal")
        require(self.t or code.id not in ("aisi-96", "cirsoc-303-09"), "t, fu: the sheet governs, so give them")
        require(self.leg * 4 <= self.L, "L: a weld that is shorter than four legs does not count; check the units")
        each = joints.fillet(code, self.leg, self.L, self.fexx, self.angle, self.t, self.fu or 0.0, result.sheet)
        capacity = result.sheet.step("V_cap", f"{self.n} R_weld", self.n * float(each), "N", code.clause("weld"))
        result.checks.append(strength("weld", code.clause("weld"), abs(self.V), capacity, "N"))
        if self.t and not joints.least_leg(self.t) <= self.leg <= 1.5 * self.t:
            result.warnings.append("The leg does not suit the thickness of the base metal.")
        _sum_up(result)


class CableSheet(CalculationSheet, CableTable):
    code: str = ""
    D: Dimension | None = None
    Ns: Force

    def run(self, result: Calculation) -> None:
        require(self.breaking_load or self.D, "give breaking_load, or D with fu and fill")
        capacity = self.allowed(self.D or 0.0, result.sheet)
        result.checks.append(strength("tension", "", max(-self.Ns, 0), capacity, "N"))
        result.checks += [Check("compression", "fail", note="a cable cannot push")] * (self.Ns > 0)
        _sum_up(result)


class BasePlateSheet(SteelSheet):
    section: Section
    h: Size
    b: Size
    t: Dimension
    fy: SteelStrength
    fc: ConcreteStrength
    A2: SmallArea | None = None
    N: Annotated[Force, Field(gt=0)]

    def run(self, result: Calculation) -> None:
        code, sheet, area = self.clauses(), result.sheet, self.h * self.b
        require(self.h >= self.section.h and self.b >= self.section.b, "h, b: the plate must cover the column")
        require((self.A2 or area) >= 0.999 * area, "A2: the support cannot be smaller than the plate")
        clause, stress = (
            code.clause("base plate"),
            joints.bearing_stress(code, self.fc, (self.A2 or area) / area, sheet),
        )
        sheet.given("m2", A1=area)
        sheet.given("N", N=self.N)
        capacity = sheet.step("N_cap", "fp_max A1", stress * area, "N", clause)
        arm = joints.plate_overhang(self.section, self.h, self.b, self.N / capacity)
        needed = joints.plate_thickness(code, arm, sheet.step("fp", "N/A1", self.N / area, "Pa"), self.fy, sheet)
        result.checks.append(strength("bearing on the concrete", clause, self.N, capacity, "N"))
        result.checks.append(strength("bending of the plate", clause, (needed / self.t) ** 2, 1, ""))
        _sum_up(result)


SHEETS: dict[str, type[CalculationSheet]] = {
    "steel-member": MemberSheet,
    "bolted-joint": BoltedSheet,
    "fillet-weld": WeldSheet,
    "cable": CableSheet,
    "base-plate": BasePlateSheet,
}
