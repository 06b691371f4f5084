"""The sheets of the soil, which belong to no code."""

import math
from typing import Annotated, Literal

import numpy as np
import shapely
from pydantic import Field

from design.actions.pressures import earth_coefficient
from design.calc.sheet import Calculation, CalculationSheet, require
from design.foundations import bearing, boussinesq
from design.foundations.contact import pile_reactions
from design.foundations.ground import WATER
from design.foundations.options import Allowable, Cohesion, Depth, Friction, Method, Safety, SoilKind, Subgrade
from design.inputs.tables import (
    Area,
    Force,
    Length,
    Modulus,
    Moment,
    Pressure,
    Ratio,
    Size,
    Table,
    UnitWeight,
    quantity,
)
from design.model.checks import rule, strength

Factor = Annotated[Ratio, Field(ge=0, le=2000)]
Inertia = Annotated[float, quantity("inertia"), Field(gt=0)]


class SoilSheet(CalculationSheet):
    code: str = ""


class BearingSheet(SoilSheet):
    method: Method
    B: Size
    L: Size | None = None
    Df: Depth
    gamma: UnitWeight
    phi: Friction
    c: Cohesion = 0.0
    q: Annotated[Pressure, Field(ge=0)] | None = None
    FS: Safety = 3.0
    Nc: Factor | None = None
    Nq: Factor | None = None
    Ngamma: Factor | None = None

    def run(self, result: Calculation) -> None:
        require(self.L is None or self.B <= self.L, "B: it is the shorter side, and must not exceed L")
        own = zip((self.Nc, self.Nq, self.Ngamma), bearing.bearing_factors(self.method, self.phi), strict=True)
        Nc, Nq, Ngamma = (computed if given is None else given for given, computed in own)
        result.sheet.given("N/m3", gamma=self.gamma)
        result.sheet.given("m", Df=self.Df)
        q = self.gamma * self.Df if self.q is None else self.q
        result.sheet.step("q", "γ Df" if self.q is None else "given", q, "Pa")
        footprint = bearing.Footprint(self.B, self.L or math.inf, self.Df, q, self.gamma)
        ultimate = bearing.ultimate_pressure(self.method, self.c, self.phi, footprint, (Nc, Nq, Ngamma), result.sheet)
        result.sheet.given(FS=self.FS)
        result.sheet.step("q_adm", "q_ult/FS", ultimate / self.FS, "Pa")


class SoilStressSheet(SoilSheet):
    z: Size | Annotated[list[Size], Field(min_length=1, max_length=100)]
    x: Length = 0.0
    y: Length = 0.0
    Ns: Annotated[Force, Field(gt=0)] | None = None
    q: Annotated[Pressure, Field(gt=0)] | None = None
    B: Size | None = None
    L: Size | None = None
    q_adm: Allowable | None = None

    def run(self, result: Calculation) -> None:
        require((self.B is None) == (self.L is None), "B, L: give both for a rectangle, or neither for a point load")
        require((self.Ns is None) != (self.q is None), "Ns, q: give one of them")
        require(self.q is None or self.B, "q: a pressure needs the sides B and L")
        found = [self._stress(z) for z in np.atleast_1d(self.z)]
        result.sheet.step("sigma_z", "Boussinesq", found if isinstance(self.z, list) else found[0], "Pa")
        if self.q_adm is not None:
            needed = boussinesq.depth_where(self._stress, self.q_adm)
            result.sheet.step("z_req", "the depth at which it falls to q_adm", needed, "m")
            result.checks.append(strength("stress in the soil", "", max(found), self.q_adm, "Pa"))

    def _stress(self, z: float) -> float:
        if self.B is None or self.L is None:
            return float(boussinesq.under_point(self.Ns or 0.0, math.hypot(self.x, self.y), z))
        loaded = shapely.box(-self.B / 2, -self.L / 2, self.B / 2, self.L / 2)
        q = self.q or (self.Ns or 0.0) / loaded.area
        return q * float(boussinesq.influence(loaded, np.array([[self.x, self.y]]), z)[0])


class EarthPressureSheet(SoilSheet):
    H: Size
    gamma: UnitWeight
    phi: Friction
    q: Annotated[Pressure, Field(ge=0)] = 0.0
    Hw: Depth = 0.0
    state: Literal["active", "rest", "passive"] = "active"

    def run(self, result: Calculation) -> None:
        require(self.Hw <= self.H, "Hw: the water cannot stand higher than the fill")
        require(not self.Hw or self.gamma > WATER, "gamma: under water, give the saturated weight, over 9.81 kN/m3")
        K = earth_coefficient(self.phi, "at-rest" if self.state == "rest" else "active")
        result.sheet.given("rad", phi=self.phi)
        formula = {"active": "tan(45° − φ/2)²", "rest": "1 − sin φ", "passive": "tan(45° + φ/2)²"}[self.state]
        K = result.sheet.step("K", formula, 1 / K if self.state == "passive" else K)
        result.sheet.given("Pa", q=self.q)
        result.sheet.given("N/m3", gamma=self.gamma, gamma_w=WATER)
        result.sheet.given("m", H=self.H, Hw=self.Hw)
        H, Hw, water = self.H, self.Hw, (1 - K) * WATER
        result.sheet.step("p_max", "K (q + γ H) + (1 − K) γw Hw", K * (self.q + self.gamma * H) + water * Hw, "Pa")
        thrust = K * (self.q * H + self.gamma * H**2 / 2) + water * Hw**2 / 2
        result.sheet.step("E", "K (q H + γ H²/2) + (1 − K) γw Hw²/2", thrust, "N/m")
        moment = K * (self.q * H**2 / 2 + self.gamma * H**3 / 6) + water * Hw**3 / 6
        result.sheet.step("M", "K (q H²/2 + γ H³/6) + (1 − K) γw Hw³/6", moment, "N*m/m")


class RaftColumn(Table):
    x: Length
    y: Length
    Ns: Force | None = None
    N: Force | None = None


class RaftSheet(SoilSheet):
    """By the rigid method."""

    Lx: Size
    Ly: Size
    columns: Annotated[list[RaftColumn], Field(min_length=1, max_length=1000)]
    A: Area | None = None
    Ix: Inertia | None = None
    Iy: Inertia | None = None
    weight: Annotated[Force, Field(ge=0)] = 0.0
    q_adm: Allowable | None = None
    h: Size | None = None
    Ec: Modulus | None = None
    k1: Subgrade | None = None
    soil: SoilKind | None = None

    def run(self, result: Calculation) -> None:
        sheet, sides = result.sheet, np.array([self.Lx, self.Ly])
        require(all((c.Ns is None) != (c.N is None) for c in self.columns), "columns: give each one Ns, or N")
        places, loads = np.array([(c.x, c.y) for c in self.columns]), np.array([c.Ns or c.N or 0 for c in self.columns])
        require(((places >= 0) & (places <= sides)).all(), "columns: measure x and y from a corner, within Lx and Ly")
        require(loads.sum() > 0, "columns: their loads must add up to a compression")
        P, moments = sheet.step("P", "of the columns", loads.sum(), "N"), loads @ (places - sides / 2)
        for symbol, moment in zip(("ex", "ey"), moments, strict=True):
            sheet.step(symbol, "from the centre", moment / P, "m")
        inertias = self.Iy or self.Ly * self.Lx**3 / 12, self.Ix or self.Lx * self.Ly**3 / 12
        mean, tilt = (P + self.weight) / (self.A or sides.prod()), np.abs(moments) / inertias @ sides / 2
        sheet.given("N", weight=self.weight)
        sheet.given("m", Lx=self.Lx, Ly=self.Ly)
        sheet.given("m2", A=self.A or sides.prod())
        sheet.given("m4", Iy=inertias[0], Ix=inertias[1])
        formula = "(P + weight)/A {} P (|ex| Lx/Iy + |ey| Ly/Ix)/2"
        sheet.step("q_max", formula.format("+"), mean + tilt, "Pa")
        sheet.step("q_min", formula.format("−"), mean - tilt, "Pa")
        result.checks.append(strength("whole base in contact", "", tilt, mean, "Pa"))
        if self.q_adm is not None:
            result.checks.append(strength("soil pressure", "", mean + tilt, self.q_adm, "Pa"))
        if self.k1 is None and self.soil is None and self.Ec is None:
            result.warnings.append("Without h, Ec, k1 and soil, it is not known whether the raft is rigid.")
            return
        require(self.h and self.Ec and self.k1 and self.soil, "h, Ec, k1, soil: give all four for the rigidity")
        ks = bearing.scaled_modulus(self.k1 or 0.0, self.soil or "sand", float(sides.min()), sheet)
        span = max(np.diff(np.unique(own.round(2))).max(initial=0) for own in places.T)
        sheet.step("span", "the widest between lines of columns", span, "m")
        most = bearing.rigid_span(ks, self.Ec or 0.0, self.h or 0.0, sheet)
        result.checks.append(rule("rigidity", "", span, most, "m"))


class PileGroupSheet(SoilSheet):
    piles: Annotated[list[tuple[Length, Length]], Field(min_length=1, max_length=1000)]
    Ns: Force
    Msx: Moment = 0.0
    Msy: Moment = 0.0
    R_adm: Annotated[Force, Field(gt=0)] | None = None
    T_adm: Annotated[Force, Field(ge=0)] = 0.0

    def run(self, result: Calculation) -> None:
        moments = np.array([[self.Msy, self.Msx]])
        (R,), (left,) = pile_reactions(np.array(self.piles), np.array([self.Ns]), moments)
        cure = "these piles stand in one line, and cannot balance a moment across it; add a pile, or a strap beam"
        require(np.abs(left).max() <= 1e-3 * max(np.abs(moments).max(), abs(self.Ns)), f"piles: {cure}")
        result.sheet.step("R", "a + b x + c y, under a rigid cap", R, "N")
        most = result.sheet.step("R_max", "the largest", R.max(), "N")
        least = result.sheet.step("R_min", "the least", R.min(), "N")
        if self.R_adm is not None:
            result.checks.append(strength("pile in compression", "", most, self.R_adm, "N"))
            result.checks.append(strength("pile in tension", "", max(-least, 0), self.T_adm, "N"))


SHEETS: dict[str, type[CalculationSheet]] = {
    "bearing-capacity": BearingSheet,
    "soil-stress": SoilStressSheet,
    "earth-pressure": EarthPressureSheet,
    "raft": RaftSheet,
    "pile-group": PileGroupSheet,
}
