"""The design moment of a slender column, in one plane."""

from typing import Annotated

from pydantic import Field, StrictBool

from design.calc.sheet import Calculation, ConcreteSheet, require
from design.codes.cases import Layout, SlenderColumn, Sway
from design.codes.mechanics import effective_length_factor
from design.inputs.tables import BarStrength, Force, Length, Moment, Ratio, Size, Table
from design.model import sections
from design.model.checks import rule
from design.model.sections import Section

Positive = Annotated[Ratio, Field(ge=0)]


class Storey(Table):
    N: Force
    V: Force
    drift: Length
    H: Size


class SlendernessSheet(ConcreteSheet):
    b: Size | None = None
    h: Size | None = None
    D: Size | None = None
    L: Size
    N: Force
    fy: BarStrength | None = None
    layout: Layout = "four-faces"
    M1: Moment = 0.0
    M2: Moment = 0.0
    M2_sway: Moment | None = None
    k: Annotated[Ratio, Field(ge=0.5)] | None = None
    psi: tuple[Positive, Positive] | None = None
    sway: StrictBool | None = None
    storey: Storey | None = None
    beta_d: Annotated[Positive, Field(le=1)] | None = None

    def run(self, result: Calculation) -> None:
        code, sheet, section = self.clauses, result.sheet, self._section()
        require(abs(self.M1) <= self.M2, "M2: it is the larger end moment, taken positive; swap or re-sign M1 and M2")
        require(self.k is None or self.psi is None, "k, psi: give one of them")
        Q = None
        if self.storey is not None:
            require(self.storey.V, "storey, V: it must not be zero")
            index = abs(self.storey.N * self.storey.drift / (self.storey.V * self.storey.H))
            sheet.given("N", P=abs(self.storey.N), V=abs(self.storey.V))
            sheet.given("m", Delta=abs(self.storey.drift), H=self.storey.H)
            Q = sheet.step("Q", "P Δ/(V H)", index, "", code.clause("stability index"))
            result.checks.append(
                rule("storey stability", code.clause("storey stability"), Q, 2 * code.largest_stability_index, "")
            )
            require(
                self.sway is not False or code.sway_index >= Q, f"sway: with Q = {Q:.3f} the storey sways; leave it out"
            )
        sway = self.sway if self.sway is not None else Q is not None and code.sway_index < Q
        k = effective_length_factor(*self.psi, sway, sheet) if self.psi else sheet.step("k", "given", self.k or 1)
        require(k >= 1 or not sway, "k: it is at least 1 in a sway frame")
        end_ratio, fy = self.M1 / self.M2 if self.M2 else 1.0, self.fy or code.default_fy
        column = SlenderColumn(
            section.A,
            section.Iy,
            section.h,
            self.L,
            k,
            self.fc,
            fy,
            self.N,
            self.M2,
            end_ratio,
            self.beta_d,
            self.layout,
        )
        sheet.given("m", L=self.L, r=column.r)
        slenderness = sheet.step("lambda", "k L/r", column.slenderness)
        result.checks.append(rule("slenderness", code.clause("slenderness"), slenderness, code.largest_slenderness, ""))
        swaying = Sway(Q, self.M2 if self.M2_sway is None else abs(self.M2_sway)) if sway else None
        result.checks += code.isolated_column(column, swaying, sheet)

    def _section(self) -> Section:
        if self.D is not None and self.b is None and self.h is None:
            return sections.circle(self.D)
        require(self.b and self.h and self.D is None, "b, h, D: give b and h, or D")
        return sections.rectangle(self.b or 0, self.h or 0)
