"""The sheets under service load and of precast members: deflection, least depth, joists and demoulding."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from design.calc.sheet import Calculation, CalculationSheet, require
from design.codes import ConcreteCode, concrete_code
from design.codes.precast import Pretensioned, demoulding
from design.codes.service import Layered, Spanning, Support, branson, creep_restraint, uncracked_share
from design.concrete.floor.options import Adhesion, Inertia, JoistSection, Loss, Part, Prestress
from design.concrete.service.loading import shares_of
from design.concrete.service.options import Divisor, Month
from design.inputs.tables import Bars, BarStrength, ConcreteStrength, Length, LineLoad, Moment, Size, Table, between
from design.model.checks import Sheet, rule, strength
from design.model.units import kN


class ServiceLoad(Table):
    """A uniform load, or its instant deflection. One with no `month` comes and goes."""

    w: Annotated[LineLoad, between(0, 1e4, "kN/m", kN)] | None = None
    delta: Annotated[Length, between(0, 1, "m")] | None = None
    month: Month | None = None


class DeflectionSheet(CalculationSheet):
    span: Size
    loads: list[ServiceLoad] = Field(min_length=1)
    partitions_month: Month | None = None
    total_limit: Divisor | None = None
    active_limit: Divisor | None = None
    support: Literal["simple", "cantilever"] = "simple"
    b: Size | None = None
    h: Size | None = None
    d: Size | None = None
    d2: Size | None = None
    bf: Size | None = None
    hf: Size | None = None
    flange: Literal["compression", "tension"] = "compression"
    fc: ConcreteStrength | None = None
    bars: Bars = ()
    bars2: Bars = ()

    def run(self, result: Calculation) -> None:
        code, sheet, cantilever = concrete_code(self.code), result.sheet, self.support == "cantilever"
        require(all((load.w is None) != (load.delta is None) for load in self.loads), "loads: give each w or delta")
        w, instant = (np.array([getattr(load, key) or 0.0 for load in self.loads]) for key in ("w", "delta"))
        require(not (w.any() and instant.any()), "loads: give all as w, or all as delta")
        if w.any():
            sheet.given("N/m", w=w.sum())
            sheet.given("m", L=self.span)
            Ms = sheet.step(
                "Ms", "w L²/2" if cantilever else "w L²/8", w.sum() * self.span**2 / (8, 2)[cantilever], "N*m"
            )
            instant = w * self.span**4 * (1 / 8 if cantilever else 5 / 384) / self._stiffness(code, Ms, sheet)
        formula = "w L⁴/(8 Ec Ie)" if cantilever else "5 w L⁴/(384 Ec Ie)"
        sheet.step("delta_inst", formula if w.any() else "of all the loads", instant.sum(), "m")
        rho2 = 0.0
        if self.bars2:
            require(self.b and self.d, "b, d: they are needed with bars2; add them")
            rho2 = (
                self._area(self.bars2)
                / ((self.bf if self.flange == "compression" else None) or self.b or 1)
                / (self.d or 1)
            )
        months = np.array([load.month or 0.0 for load in self.loads])
        shares = shares_of(code, np.ones(len(months)), 1.0 * (months > 0), months, self.partitions_month or 0.0)
        limits = code.deflection_limits(partitions=True).with_given(self.total_limit, self.active_limit)
        allowed = limits.at(self.span * (code.cantilever_span if cantilever else 1))
        for kind, (at_once, creep) in shares.items():
            if kind != "active" or self.partitions_month is not None:
                delta = (at_once + creep * creep_restraint(rho2)) @ instant
                sheet.step(f"delta_{kind}", "Σ δ (1 + ξ/(1 + 50 ρ')), of what counts", delta, "m", code.clause("creep"))
                if kind in allowed:
                    clause = code.clause("deflection limit")
                    result.checks.append(strength(f"{kind} deflection", clause, delta, allowed[kind], "m"))

    def _area(self, bars: Bars) -> float:
        return sum(group.area(self.b or 0.0) for group in bars)

    def _stiffness(self, code: ConcreteCode, Ms: float, sheet: Sheet) -> float:
        b, h, d, fc, hf = self.b, self.h, self.d, self.fc, self.hf or 0.0
        require(b and h and d and fc and self.bars, "b, h, d, fc, bars: loads given as w need them all; add the rest")
        assert b and h and d and fc
        require(h / 2 < d < h, "d: it must exceed h/2, and be less than h")
        require((self.bf is None) == (self.hf is None) and hf < h, "bf, hf: give both, with hf less than h")
        require(not (reason := code.out_of_range(fc, None)), f"{reason}, for which {code.id} is offered")
        order = slice(None, None, 1 if self.flange == "compression" else -1)
        layers = np.array([[self.bf or b, b], [hf, h - hf]])[:, order]
        section = Layered(layers[0], layers[1], self._area(self.bars), d, self._area(self.bars2), self.d2 or h - d)
        (Ig, yt), Ec, clause = section.gross(), code.Ec(fc, sheet), code.clause("effective inertia")
        sheet.step("Ig", "gross", Ig, "m4")
        sheet.given("m", yt=yt)
        Icr = sheet.step("Icr", "cracked, with n = Es/Ec", section.cracked(code.Es / Ec), "m4")
        Mcr = sheet.step("Mcr", "fr Ig/yt", code.fr(fc, h, sheet) * Ig / yt, "N*m", clause)
        return float(Ec * branson(uncracked_share(Mcr, Ms), Ig, Icr, sheet, clause))


class MinThicknessSheet(CalculationSheet):
    span: Size
    support: Support = "simple"
    member: Spanning = "beam"
    fy: BarStrength | None = None
    h: Size | None = None
    d: Size | None = None

    def run(self, result: Calculation) -> None:
        code = concrete_code(self.code)
        key, depth, other = ("d", self.d, self.h) if code.tabulates_effective_depth else ("h", self.h, self.d)
        require(depth or not other, f"{key}: the table of {code.title} goes by it; add it")
        least = code.least_depth(self.span, self.member, self.support, self.fy or code.default_fy, result.sheet)
        if depth:
            check = rule("least depth", result.sheet.steps[-1].clause, least, depth, "m")
            check.note = "deflections must be computed" * (check.status == "fail")
            result.checks.append(check)


class CompositeSection(Table):
    I: Inertia  # noqa: E741
    yb: Part


class JoistSheet(CalculationSheet):
    code: str = ""
    joist: JoistSection
    composite: CompositeSection | None = None
    yp: Part
    fc: ConcreteStrength
    fci: ConcreteStrength
    P: Prestress
    loss_transfer: Loss = 0.05
    loss_total: Loss = 0.15
    M0: Moment
    Ms: Moment
    Ms_joist: Moment | None = None

    def run(self, result: Calculation) -> None:
        bare, whole = self.joist, self.composite or self.joist
        require(self.yp < bare.h, "yp: the tendons must lie within the joist")
        require(self.loss_total >= self.loss_transfer, "loss_total: it includes loss_transfer, and cannot be less")
        stressing = self.fc, self.fci, self.P, self.loss_transfer, self.loss_total
        joist = Pretensioned(bare.A, bare.I, bare.h, bare.yb, self.yp, whole.I, whole.yb, *stressing)
        result.checks += joist.stresses(
            self.M0, self.M0 if self.Ms_joist is None else self.Ms_joist, self.Ms, result.sheet
        )


class DemouldingSheet(CalculationSheet):
    code: str = ""
    length: Size
    w: Annotated[LineLoad, between(0.001, 1e3, "kN/m", kN)]
    adhesion: Adhesion = 0.0
    contact: Size | None = None
    overhang: Annotated[Length, between(0, 100, "m")] | None = None

    def run(self, result: Calculation) -> None:
        overhang = 0.2 * self.length if self.overhang is None else self.overhang
        require(2 * overhang <= self.length, "overhang: it cannot exceed half the length")
        require(self.contact or not self.adhesion, "contact: it is needed with adhesion; add it")
        demoulding(self.length, overhang, self.w, self.adhesion * (self.contact or 0.0), result.sheet)


SHEETS: dict[str, type[CalculationSheet]] = {
    "deflection": DeflectionSheet,
    "min-thickness": MinThicknessSheet,
    "prestressed-joist": JoistSheet,
    "demoulding": DemouldingSheet,
}
