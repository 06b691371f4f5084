"""The `[steel]`, `[[section]]`, `[[member]]`, `[[cable]]` and `[[connection]]` tables of a project."""

import math
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from design.codes.steel.joints import Bolts, Grade
from design.inputs.steel import Dimension, Seam, Shape, SteelStrength
from design.inputs.tables import Count, Force, Length, Ratio, Table
from design.model.checks import SILENT, Sheet
from design.model.steel.profile import Profile
from design.model.units import MPa, mm

Name = Annotated[str, Field(min_length=1, max_length=2000)]
Unbraced = Annotated[Length, Field(ge=0, le=1000)]
Share = Annotated[Ratio, Field(gt=0, le=1)]
Limit = Annotated[Ratio, Field(ge=50, le=5000)]


class SteelOptions(Table):
    fy: SteelStrength | None = Field(default=None, description="Where the IFC gives none.")
    fu: SteelStrength | None = None
    seam: Seam = "welded"
    trusses: Literal["pinned", "rigid"] = "pinned"
    size: StrictBool = Field(default=True, description="Propose the lightest sections that pass.")
    deflection: Limit | None = Field(default=None, description="The span over the most that it may sag.")
    variable_deflection: Limit | None = None


class OwnSection(Shape):
    """Added to the catalogue."""

    name: Name
    family: Name = "own"

    @property
    def listed(self) -> Profile:
        return replace(self.profile, name=self.name, family=self.family)


class MemberOverride(Table):
    """Overrules what the graph says of the selected steel members. A length of 0 m is fully braced."""

    select: Name
    Lx: Unbraced | None = None
    Ly: Unbraced | None = None
    Lt: Unbraced | None = None
    Lb: Unbraced | None = None
    Cb: Annotated[Ratio, Field(ge=1, le=5)] | None = None
    net: Share | None = Field(default=None, description="U An over the gross area.")
    fu: SteelStrength | None = None
    seam: Seam | None = None
    stiffened: StrictBool | None = Field(default=None, description="Its web takes concentrated loads.")
    group: Name | None = Field(default=None, description="Members of one group are given one size.")
    family: Name | None = Field(default=None, description="Of the catalogue, from which the size is chosen.")


class CableTable(Table):
    breaking_load: Annotated[Force, Field(gt=0)] | None = None
    fu: SteelStrength | None = None
    fill: Share | None = Field(default=None, description="The steel's share of the circle; about 0.5 for a rope.")
    safety_factor: Annotated[Ratio, Field(ge=1, le=20)] = 2.2

    def allowed(self, D: float, sheet: Sheet = SILENT) -> float:
        breaking = self.breaking_load or (self.fu or 0.0) * (self.fill or 0.0) * math.pi * D**2 / 4
        if not self.breaking_load:
            sheet.given("Pa", fu=self.fu)
            sheet.given("m", D=D)
            sheet.given(k_fill=self.fill)
        sheet.step("N_break", "given" if self.breaking_load else "k_fill fu π D²/4", breaking, "N")
        return float(sheet.step("N_cap", f"N_break/{self.safety_factor:g}", breaking / self.safety_factor, "N"))

    @model_validator(mode="after")
    def _one_strength(self) -> Self:
        if (self.fu is None, self.fill is None) != (self.breaking_load is not None,) * 2:
            raise ValueError("give either breaking_load, or fu with fill (about 0.5 for a rope)")
        return self


class Cable(CableTable):
    """The selected members take tension only, and are checked in service."""

    select: Name


_NEEDS = {"bolted": ("bolt", "grade", "edge", "t", "b"), "welded": ("leg",), "base-plate": ("h", "b", "t", "leg")}


class Connection(Table):
    """How the selected members are joined to what holds them."""

    select: Name
    kind: Literal["bolted", "welded", "base-plate"]
    end: Literal["start", "end", "both"] = "both"
    t: Dimension | None = Field(default=None, description="Of the plate that it is joined to.")
    b: Dimension | None = None
    h: Dimension | None = None
    fy: SteelStrength | None = Field(default=None, description="Of the plate; by default the member's.")
    fu: SteelStrength | None = None
    bolt: Dimension | None = None
    hole: Dimension | None = None
    grade: Grade | None = None
    threads: Literal["included", "excluded"] = "included"
    n: Count = 1
    lines: Count = 1
    planes: Count = 1
    edge: Dimension | None = None
    spacing: Dimension | None = None
    gauge: Dimension | None = None
    ovalization: StrictBool = False
    U: Share | None = None
    leg: Dimension | None = None
    fexx: SteelStrength = 480 * MPa
    stiffened: StrictBool = Field(
        default=False, description="What it is welded to takes its forces with no local failure."
    )

    @property
    def bolts(self) -> Bolts:
        d = self.bolt or 0.0
        sizes = d, self.hole or d + (2 if d < 24.5 * mm else 3) * mm, self.grade or "A307", self.threads == "included"
        places = self.edge or 0.0, self.spacing or 0.0, self.gauge or 0.0
        return Bolts(*sizes, self.n, self.lines, self.planes, *places, self.ovalization)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        needed = [*_NEEDS[self.kind], *["spacing"] * (self.n > 1), *["gauge"] * (self.lines > 1)]
        if absent := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f'kind = "{self.kind}" needs {", ".join(absent)}; add them')
        bolts = self.bolts
        room = min(
            2 * bolts.edge,
            self.spacing or math.inf,
            self.gauge or math.inf,
            (self.b or 0) - (self.lines - 1) * bolts.gauge,
        )
        if self.kind == "bolted" and not bolts.d <= bolts.hole < room:
            raise ValueError("the holes must take the bolts, and leave steel between them and at the edges")
        return self
