"""Development and lap lengths of one bar."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from design.calc.sheet import Calculation, ConcreteSheet, require
from design.codes.cases import Bond
from design.inputs.tables import BarStrength, Length, Ratio, Size, between
from design.model.checks import strength
from design.model.units import mm

Share = Annotated[Ratio, Field(gt=0, le=1)]


class AnchorageSheet(ConcreteSheet):
    bar: Annotated[Length, between(3, 40, "mm", mm)]
    fy: BarStrength
    position: Literal["bottom", "top"] = "bottom"
    end: Literal["straight", "hook"] = "straight"
    stress: Literal["tension", "compression"] = "tension"
    As_ratio: Share = 1.0
    side_cover: Length = 0.0
    crowded: StrictBool = False
    lapped: Share = 1.0
    lap_distance: Length = 0.0
    seismic: StrictBool = False
    available: Size | None = None

    def run(self, result: Calculation) -> None:
        code, sheet = self.clauses, result.sheet
        require(not self.seismic or "seismic" in code.own_keys, f"seismic: this sheet has no such rule for {code.id}")
        bond = Bond(
            self.bar, self.fc, self.fy, self.position == "top", self.crowded, self.side_cover, self.As_ratio,
            self.lapped, self.lap_distance, self.seismic,
        )  # fmt: skip
        if self.stress == "compression":
            ld = code.compression_length(bond, sheet)
            code.compression_lap(bond, sheet)
        elif self.end == "hook":
            ld = code.hooked_length(bond, sheet)
        else:
            ld = code.straight_length(bond, sheet)
            code.tension_lap(bond, sheet)
        if self.available is not None:
            clause = next(step.clause for step in sheet.steps if step.symbol == "ld")
            result.checks.append(strength("anchorage", clause, ld, self.available, "m"))
