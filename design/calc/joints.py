"""The sheets of the joints between beams and columns."""

from pydantic import StrictBool

from design.calc.sheet import Calculation, CalculationSheet, ConcreteSheet, require
from design.codes import CIRSOC_201_05, AciCode
from design.codes.aci.ductility import FrameRules
from design.codes.aci.joints import JointCore, JointKind
from design.inputs.tables import Bars, BarStrength, Length, Size
from design.model.bars import bar_area
from design.model.checks import strength


class JointShearSheet(ConcreteSheet):
    fy: BarStrength
    b: Size
    h: Size
    bw: Size
    d: Size
    bars: Bars
    bars2: Bars = ()
    H: Size
    joint: JointKind
    roof: StrictBool = False
    e: Length = 0.0
    seismic: StrictBool = False

    def run(self, result: Calculation) -> None:
        code, sheet, groups = self.clauses, result.sheet, (self.bars, self.bars2)
        require(isinstance(code, AciCode), f"code: {code.title} has no formula for a joint; use aci-318-05")
        require(
            not (self.seismic and code is CIRSOC_201_05),
            "seismic: these joints follow INPRES-CIRSOC 103, part II, which is not covered; use aci-318-05",
        )
        require(all(group.count for bars in groups for group in bars), 'bars: give counts, like "4Ø16"')
        require(abs(self.e) < self.b / 2, "e: the beam's axis must lie within the column")
        require(self.d < self.H, "H: it is the storey's height, and must be more than d")
        rules = code.frame_rules(FrameRules.largest_R)
        stress = self.fy * (rules.overstrength if self.seismic else 1)
        pulls = [stress * sum(group.count * bar_area(group.diameter) for group in bars) for bars in groups]
        require(max(pulls) < 0.85 * self.fc * self.bw * self.d, "bars: they are more than the beam can balance")
        sheet.given("Pa", fc=self.fc, fy=self.fy)
        sheet.given("m", bw=self.bw, d=self.d, H=self.H)
        sheet.given("m2", As1=pulls[0] / stress, As2=pulls[1] / stress)
        for number, pull in enumerate(pulls, 1):
            sheet.step(f"T{number}", f"{stress / self.fy:g} As{number} fy".removeprefix("1 "), pull, "N")
        T = sheet.step("T", "T1 + T2", sum(pulls), "N")
        moments = [code.joint_moment(pull, self.d, self.bw, self.fc) for pull in pulls]
        M = sheet.step("M", "T1 (d − T1/(1.7 f'c bw)) + T2 (d − T2/(1.7 f'c bw))", sum(moments), "N*m")
        V = sheet.step("V", "T − M/H", T - M / self.H, "N")
        core = JointCore(self.b, self.h, self.bw, abs(self.e), self.fc, self.joint, self.roof, self.seismic)
        capacity = code.joint_capacity(core, sheet)
        sheet.step("utilisation", "V/V_cap", V / capacity)
        clause = rules.clause("joint shear") if self.seismic else code.clause("joint shear")
        result.checks.append(strength("joint shear", clause, V, capacity, "N"))


SHEETS: dict[str, type[CalculationSheet]] = {"joint-shear": JointShearSheet}
