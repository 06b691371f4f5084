"""The wind's pressure at one point of a building."""

from typing import Literal, Self

from pydantic import model_validator

from design.actions.wind import cirsoc
from design.actions.wind.pressures import is_cirsoc, net_pressure, rigid_gust, velocity_pressure
from design.actions.wind.table import WIND_CODES, Code, Coefficient, Site
from design.calc.sheet import Calculation, CalculationSheet, require
from design.inputs.tables import Length, Size, Slope

Surface = Literal["windward-wall", "side-wall", "leeward-wall", "windward-roof", "leeward-roof", "flat-roof"]
NEEDS = {
    "leeward-wall": ("L", "B"), "windward-roof": ("slope", "L"), "leeward-roof": ("slope", "L"),
    "flat-roof": ("x", "L"),
}  # fmt: skip


class WindPressureSheet(Site, CalculationSheet):
    code: Code
    z: Length | None = None
    h: Size | None = None
    Cp: Coefficient | None = None
    surface: Surface | None = None
    L: Size | None = None
    B: Size | None = None
    slope: Slope | None = None
    x: Length | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_site(WIND_CODES)
        return self

    def run(self, result: Calculation) -> None:
        require(self.z is not None or self.h, "z: this key is needed, or h; give the height above the ground")
        require((self.z or 0) >= 0 and (self.x or 0) >= 0, "z and x cannot be negative")
        require(self.Cp is None or not self.surface, "give either Cp or surface, not both")
        require(is_cirsoc(self) or not self.surface, f"surface: {self.code} does not use this key; give Cp")
        z, h, sheet = self.h if self.z is None else self.z, self.h or self.z or 0.0, result.sheet
        result.warnings += self.doubts() + self.cautions()
        if max(z or 0, h) > 200:
            result.warnings.append("The height is over 200 m. Check its unit, and that the code's profile reaches it.")
        q = qh = velocity_pressure(self, z, sheet)
        if self.surface is None and self.Cp is None:
            return
        inside = (self.Cpi or 0.0,) * 2
        if is_cirsoc(self):
            qh = sheet.step("qh", "q at the roof's mean height", velocity_pressure(self, h), "Pa")
            GCpi = sheet.step(
                "GCpi", self.enclosure or "enclosed", cirsoc.INTERNAL[self.enclosure or "enclosed"], "", "table 7"
            )
            inside = GCpi, -GCpi
            # A positive Cp that the user gives is a windward wall's, or a roof's with z = h.
            q = q if self.surface == "windward-wall" or (self.Cp or 0) > 0 else qh
        if is_cirsoc(self):
            sheet.given(G=rigid_gust(self))
        else:
            sheet.given(Cpi=inside[0])
        for name, sign, Cp, Cpi in zip(("min", "max"), "−+", self._coefficients(h), inside, strict=True):
            outside = "qh" if q is qh else "q"
            formula = f"{outside} G Cp_{name} {sign} qh GCpi" if is_cirsoc(self) else f"q (Cp_{name} − Cpi)"
            sheet.step(f"Cp_{name}", self.surface or "given", Cp, "", "figure 3" if self.surface else "")
            sheet.step(f"p_{name}", formula, net_pressure(q, rigid_gust(self), Cp, qh, Cpi), "Pa")

    def _coefficients(self, h: float) -> tuple[float, float]:
        if self.Cp is not None:
            return self.Cp, self.Cp
        for key in NEEDS.get(self.surface or "", ()):
            require(getattr(self, key) is not None, f"{key}: this key is needed for a {self.surface}; add it")
        if self.surface in ("windward-roof", "leeward-roof"):
            is_pitched = (self.slope or 0) >= cirsoc.FLAT - 1e-9
            require(is_pitched, 'slope: under 10° a roof counts as flat; use surface = "flat-roof", with x')
        match self.surface:
            case "windward-roof":
                return cirsoc.windward_roof(self.slope, h, self.L)
            case "leeward-roof":
                Cp = cirsoc.leeward_roof(self.slope, h, self.L)
            case "flat-roof":
                require((self.x or 0) <= (self.L or 0), "x: it must not be more than L")
                Cp = cirsoc.flat_roof(self.x, h, self.L)
            case "leeward-wall":
                Cp = cirsoc.leeward_wall(self.L, self.B)
            case _:
                Cp = cirsoc.WINDWARD_WALL if self.surface == "windward-wall" else cirsoc.SIDE_WALL
        return Cp, Cp
