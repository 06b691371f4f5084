"""Live loads on floors and roofs, and hail."""

from typing import Annotated

from design.actions.hail import HAIL_CODES, HAIL_WEIGHT, hail_load
from design.actions.live import live_code
from design.actions.uses import USES
from design.calc.sheet import Calculation, CalculationSheet, require
from design.inputs.tables import Area, Count, Length, Ratio, Size, Slope, UnitWeight, between, suggestion
from design.model.errors import InputError
from design.model.units import kN


class LiveLoadSheet(CalculationSheet):
    use: str
    impact: Ratio = 1.0
    area: Area | None = None
    KLL: Ratio = 1.0
    floors: Count = 1

    def run(self, result: Calculation) -> None:
        code, sheet, use = live_code(self.code), result.sheet, self.use
        require(use in USES, f"use: {use!r} is not known; {suggestion(use, list(code.loads))}")
        require(1 <= self.impact <= 3, "impact: it is a factor from 1 to 3, such as 1.3 for 30 % more")
        require(1 <= self.KLL <= 4, "KLL: it lies from 1 to 4; give 1 for slabs, 2 for beams and 4 for columns")
        if (q0 := code.load(use)) is None:
            raise InputError(
                f"use: the load of {use!r} in {code.title} is not confirmed; take it from the standard and give it "
                f"as a load, or use one of: {', '.join(code.loads)}"
            )
        sheet.step("q0", use, q0, "Pa", code.clause)
        factor = 1.0
        if self.area is not None and code.reducible(use, q0):
            factor = code.reduction(self.area, self.KLL, self.floors, sheet)
        elif self.area is not None:
            result.warnings.append(f"no reduction for area is taken on {use!r} under {code.title}")
        sheet.given(impact=self.impact)
        sheet.step("q", "q0 × impact" + " × reduction" * (factor < 1), q0 * self.impact * factor, "Pa")
        if self.impact < (usual := code.default_impact(use)):
            result.warnings.append(f"a crowd that jumps needs impact = {usual:g} on the members near it")
        if use == "balcony" and code.balcony_edge:
            sheet.step("q_edge", "along the free edge", code.balcony_edge, "N/m")
        if remark := code.remark(use):
            result.warnings.append(remark)


class RoofLiveLoadSheet(CalculationSheet):
    area: Area | None = None
    slope: Slope | None = None
    rise: Size | None = None
    span: Size | None = None

    def run(self, result: Calculation) -> None:
        code = live_code(self.code)
        require((self.rise is None) == (self.span is None), "rise, span: an arch needs both; add the other")
        require(self.slope is None or self.rise is None, "slope: give either it, or the rise and span of an arch")
        ratio = self.rise / self.span if self.rise and self.span else None
        q = code.roof_load(self.area, self.slope or 0.0, result.sheet, ratio)
        require(q is not None, f"code: the roof load of {code.title} is not confirmed; take it from the standard")
        if ratio and ratio > 1:
            result.warnings.append("the arch rises more than it spans; check that rise and span are not swapped")


class HailLoadSheet(CalculationSheet):
    depth: Annotated[Length, between(0, 5, "m")]
    gamma: UnitWeight = HAIL_WEIGHT
    slope: Slope = 0.0

    def run(self, result: Calculation) -> None:
        require(result.code in HAIL_CODES, f"code: {self.code!r} has no hail load; use {', '.join(HAIL_CODES)}")
        hail_load(self.depth, self.gamma, self.slope, result.sheet)
        if self.depth > 1:
            result.warnings.append(f"{self.depth:g} m of hail is more than storms leave; check the unit of the depth")
        if not 4 * kN <= self.gamma <= 10 * kN:
            result.warnings.append("lying hail weighs from about 4 to 10 kN/m3; check gamma")
