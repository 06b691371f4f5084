"""The sheets of beams: torsion and corbels."""

import numpy as np

from design.calc.shear import Stirrups
from design.calc.sheet import Calculation, CalculationSheet, ConcreteSheet, require
from design.codes.cases import ShearSection
from design.codes.twisting import Corbel, TwistedSection
from design.inputs.tables import Bars, BarStrength, Cover, Force, Moment, Size
from design.model.checks import rule, strength


class TorsionSheet(ConcreteSheet):
    """A solid rectangle, with shear. `stirrups` are closed and have two legs; `bar` gives only their diameter."""

    b: Size
    h: Size
    d: Size
    cover: Cover
    fy: BarStrength
    fyt: BarStrength
    T: Moment
    V: Force = 0.0
    N: Force = 0.0
    stirrups: Stirrups | None = None
    bar: Size | None = None
    bars: Bars | None = None  # the tension steel

    def run(self, result: Calculation) -> None:
        code, sheet, T, V = self.clauses, result.sheet, abs(self.T), abs(self.V)
        require(self.d < self.h, "d: it must be less than h")
        require(bool(self.stirrups) != bool(self.bar), "give either stirrups or bar, which is their diameter")
        bar = self.stirrups[0].diameter if self.stirrups else self.bar or 0.0
        inset = 2 * self.cover + bar
        require(inset < min(self.b, self.h), "cover: it leaves no room for the stirrup")
        rho = sum(group.area(self.b) for group in self.bars or ()) / (self.b * self.d)
        web = ShearSection(self.b, self.h, self.d, self.fc, self.fyt, self.N / (self.b * self.h), rho)
        section = TwistedSection(web, self.fy, self.b - inset, self.h - inset, bar)
        T *= code.torsion_threshold(self.fc, section.area, section.perimeter, web.sigma, sheet) < T

        code.concrete_shear(web, True, sheet)
        needed = code.stirrups_required(web, V, sheet) + 2 * code.torsion_stirrups(section, T, sheet)
        sheet.step("Avt_req", "Av_req + 2 At_req", needed, "m2/m")
        least = code.stirrups_minimum(web, sheet)
        code.torsion_bars(section, T, sheet)
        code.torsion_bars_minimum(section, T, sheet)
        struts = code.torsion_strut_ratio(section, T, V, sheet)
        result.checks.append(strength("struts", code.clause("torsion struts"), struts, 1, ""))
        clause = code.clause("torsion spacing") if T else code.clause("stirrup spacing")
        widest = min(code.stirrup_spacing_limit(web, V), code.torsion_spacing(section, T) if T else np.inf)
        sheet.step("s_max", "the lesser of those for shear and torsion", widest, "m", clause)
        for group in self.stirrups or ():
            sheet.given("m", db=group.diameter, s=group.spacing)
            area = sheet.step("Av", "2 π db²/(4 s)", 2 * group.area(1), "m2/m")
            result.checks.append(strength("stirrups", code.clause("torsion stirrups"), needed, area, "m2/m"))
            result.checks.append(rule("stirrup spacing", clause, group.spacing, widest, "m"))
            if T or code.needs_stirrups(web, V):
                result.checks.append(rule("minimum stirrups", code.clause("minimum stirrups"), least, area, "m2/m"))


class CorbelSheet(ConcreteSheet):
    b: Size
    h: Size
    d: Size
    a: Size
    fy: BarStrength
    V: Force
    H: Force = 0.0  # outward
    bars: Bars | None = None  # the tie

    def run(self, result: Calculation) -> None:
        code, sheet = self.clauses, result.sheet
        require(self.d < self.h, "d: it must be less than h")
        require(self.V > 0, "V: it is the downward load, and must be positive")
        require(0 <= self.H <= self.V, "H: it is the outward pull, and must lie between 0 and V")
        corbel, clause = Corbel(self.b, self.h, self.d, self.a, self.fc, self.fy, self.V, self.H), code.clause("corbel")
        result.checks.append(rule("depth", clause, code.corbel_depth(self.a, sheet), self.d, "m"))
        result.checks.append(strength("struts", clause, self.V, code.corbel_limit(corbel, sheet), "N"))
        needed = max(code.corbel_tie(corbel, sheet), code.corbel_minimum(corbel, sheet))
        code.corbel_hoops(corbel, sheet)
        if self.bars:
            result.checks.append(strength("tie", clause, needed, sum(group.area(self.b) for group in self.bars), "m2"))


SHEETS: dict[str, type[CalculationSheet]] = {"torsion": TorsionSheet, "corbel": CorbelSheet}
