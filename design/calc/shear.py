"""One-way shear, with or without stirrups."""

from typing import Annotated, Literal

from pydantic import PlainValidator

from design.calc.sheet import Calculation, ConcreteSheet, require
from design.codes.cases import ShearSection
from design.inputs.notation import BarGroup, parse_bars
from design.inputs.tables import Bars, BarStrength, Count, Force, Pressure, Size, between
from design.model.checks import rule, strength
from design.model.units import MPa


def _stirrups(text: object) -> tuple[BarGroup, ...]:
    groups = () if text == "none" else parse_bars(text)
    if len(groups) > 1 or any(group.count for group in groups):
        raise ValueError(f'{text!r} is not one size at a spacing; write it like "Ø8/15", or "none"')
    return groups


Stirrups = Annotated[tuple[BarGroup, ...], PlainValidator(_stirrups, json_schema_input_type=str)]


class ShearSheet(ConcreteSheet):
    b: Size
    h: Size
    d: Size
    V: Force
    fyt: BarStrength | None = None
    N: Force = 0.0
    member: Literal["beam", "slab"] = "beam"
    stirrups: Stirrups | None = None
    legs: Count = 2
    bars: Bars | None = None  # the tension steel
    fcv: Annotated[Pressure, between(0.1, 2, "MPa", MPa)] | None = None

    def run(self, result: Calculation) -> None:
        code, sheet, V = self.clauses, result.sheet, abs(self.V)
        require(self.d < self.h, "d: it must be less than h")
        require(self.fyt or self.stirrups == (), 'fyt: this key is needed, unless stirrups = "none"')
        if self.fcv is not None and "fcv" not in code.own_keys:
            result.warnings.append(f"{code.title} does not use fcv.")
        rho = sum(group.area(self.b) for group in self.bars or ()) / (self.b * self.d)
        fyt, sigma = self.fyt or code.default_fy, self.N / (self.b * self.h)
        section = ShearSection(self.b, self.h, self.d, self.fc, fyt, sigma, rho, fcv=self.fcv)
        if self.stirrups is None:
            code.concrete_shear(section, True, sheet)
            limit = code.shear_limit(section, sheet)
            result.checks.append(strength("web crushing", code.clause("web crushing"), V, limit, "N"))
        else:
            for group in self.stirrups:
                sheet.given("m", db=group.diameter, s=group.spacing)
            Av = self.legs * sum(group.area(1) for group in self.stirrups)
            sheet.step("Av", f"{self.legs} π db²/(4 s)" if self.stirrups else "0", Av, "m2/m")
            capacity = code.shear_capacity(section, Av, sheet)
            result.checks.append(strength("shear", code.clause("shear"), V, capacity, "N"))
        code.stirrups_required(section, V, sheet)
        Av_min, s_max = code.stirrups_minimum(section, sheet), code.stirrup_spacing_limit(section, V, sheet)
        for group in self.stirrups or ():
            result.checks.append(rule("stirrup spacing", code.clause("stirrup spacing"), group.spacing, s_max, "m"))
        if self.stirrups is not None and self.member == "beam" and code.needs_stirrups(section, V):
            result.checks.append(rule("minimum stirrups", code.clause("minimum stirrups"), Av_min, Av, "m2/m"))
