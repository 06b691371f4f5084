"""A rectangular or T section in bending, with an axial force."""

import re
from dataclasses import replace
from typing import Literal

from design.calc.sheet import Calculation, ConcreteSheet, require
from design.codes import ConcreteCode
from design.codes.cases import BentSection
from design.inputs.notation import BarGroup
from design.inputs.tables import Bars, BarStrength, Force, Moment, Size
from design.model.checks import Check, Sheet, Step, rule, strength


class FlexureSheet(ConcreteSheet):
    b: Size
    h: Size
    d: Size
    fy: BarStrength
    M: Moment
    N: Force = 0.0
    member: Literal["beam", "slab"] = "beam"
    bf: Size | None = None
    hf: Size | None = None
    d2: Size | None = None
    bars: Bars | None = None
    bars2: Bars | None = None

    def run(self, result: Calculation) -> None:
        code, sheet, M = self.clauses, result.sheet, abs(self.M)
        section = self._section()
        heavy = 0.1 * self.fc * self.b * self.h < self.N
        require(not heavy, 'N: over 0.1 f\'c b h the member is a column; use check = "column"')
        require(self.M >= 0 or self.bf is None, "M, bf: a hogging moment stretches the flange; leave out bf and hf")
        As_req, As2_req = code.flexure_steel(section, M, self.N, sheet)
        if self.member == "slab":
            As_min = least = code.slab_minimum(self.b, self.h, self.fc, self.fy, sheet)
        else:
            As_min = code.beam_minimum(section, False, sheet)
            least = code.relieved_minimum(As_min, As_req)
        if self.bars is None:
            most = code.most_steel * self.b * self.h
            result.checks.append(
                rule("steel fits the section", code.clause("most steel"), As_req + As2_req, most, "m2")
            )
            return

        As, As2 = (sum(group.area(self.b) for group in bars or ()) for bars in (self.bars, self.bars2))
        given = Sheet()
        given.step("As", "the bars given", As, "m2")
        capacity, strain = code.moment_capacity(section, As, As2, self.N, given)
        # The depth that is published as `c` is that of the steel required.
        known = [step for step in sheet.steps if not step.formula or step.symbol in ("beta1", "fcd", "fyd")]
        sheet.steps += [_renamed(step) for step in given.steps if step not in known]
        result.checks.append(strength("flexure", code.clause("flexure"), M, capacity, "N*m"))
        if code.least_strain:
            result.checks.append(rule("ductility", code.clause("least strain"), code.least_strain, strain, ""))
        result.checks.append(rule("minimum steel", code.clause(f"{self.member} minimum"), least, As, "m2"))
        result.checks += self._spacing_checks(code, self.bars)
        if self.N < 0:
            # A tension between the layers needs the other face too, however large M_cap is.
            other = BentSection(self.b, self.h, self.h - section.d2, self.h - self.d, self.fc, self.fy)
            reverse, _ = code.moment_capacity(other, As2, As, self.N)
            result.checks.append(rule("tension on the other face", code.clause("flexure"), -M, reverse, "N*m"))

    def _spacing_checks(self, code: ConcreteCode, bars: tuple[BarGroup, ...]) -> list[Check]:
        if not all(group.spacing for group in bars):
            return []
        pitch, bar = 1 / sum(1 / group.spacing for group in bars), max(group.diameter for group in bars)
        return [
            rule(
                "bar spacing",
                code.clause("slab bar spacing"),
                pitch,
                code.slab_spacing(self.h, bar, two_way=False),
                "m",
            ),
            rule("clear spacing", code.clause("clear spacing"), code.beam_clear_spacing(bar), pitch - bar, "m"),
        ]

    def _section(self) -> BentSection:
        d2 = self.d2 or self.h - self.d
        require(self.d < self.h, "d: it must be less than h")
        require(d2 < self.d, "d2: it must be less than d; without it, d must exceed h/2")
        require((self.bf is None) == (self.hf is None), "bf, hf: give both for a flange, or neither")
        require(
            (self.bf or self.b) >= self.b and (self.hf or 0) <= self.h, "bf, hf: the flange needs bf ≥ b and hf ≤ h"
        )
        require(self.bars or not self.bars2, "bars2: give the tension bars, `bars`, as well")
        return BentSection(self.b, self.h, self.d, d2, self.fc, self.fy, self.bf or 0.0, self.hf or 0.0)


def _renamed(step: Step) -> Step:
    symbol, formula = (re.sub(r"(?<![\w'])c\b", "c_cap", text) for text in (step.symbol, step.formula))
    return replace(step, symbol=symbol, formula=formula)
