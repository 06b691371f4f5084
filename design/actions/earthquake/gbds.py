"""Guía Boliviana de Diseño Sísmico. Its clause numbers are not known, so none is cited."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from design.actions.earthquake.site import Site, Spectrum
from design.model.checks import SILENT, Sheet
from design.model.units import Array

FA_AT = (0.067, 0.133, 0.2, 0.267, 0.333, 0.4)
FV_AT = (0.044, 0.089, 0.133, 0.178, 0.222, 0.267)
# Fa and Fv at those values of S0.
SOILS = {
    "S0": ((0.8,) * 6, (0.8,) * 6),
    "S1": ((0.9,) * 6, (0.8,) * 6),
    "S2": ((1.3, 1.3, 1.2, 1.1, 1.1, 1.1), (1.5, 1.5, 1.5, 1.5, 1.5, 1.4)),
    "S3": ((1.6, 1.4, 1.2, 1.1, 1.1, 1.1), (2.4, 2.2, 2.0, 1.9, 1.8, 1.7)),
    "S4": ((2.4, 1.7, 1.3, 1.2, 1.2, 1.2), (4.2, 3.3, 2.8, 2.4, 2.4, 2.4)),
}
IMPORTANCE = {"II": 1.0, "III": 1.3, "IV": 1.5}


@dataclass(frozen=True, kw_only=True)
class GbdsSite(Site):
    S0: float
    Kt: float = 1.0

    title = "Guía Boliviana de Diseño Sísmico"

    @property
    def importance(self) -> float:
        return IMPORTANCE[self.category]

    @property
    def scale(self) -> float:
        return super().scale * self.Kt

    @property
    def vertical(self) -> float:
        return super().vertical * self.Kt

    @property
    def warnings(self) -> list[str]:
        found = super().warnings
        if not 0.04 <= self.S0 <= 0.4:
            found.append(f"S0 = {self.S0:g} is outside the guide's tables, which span 0.04 to 0.4 g; check it")
        if self.R > 8:
            found.append(f"R = {self.R:g} is above 8, which is more than ductile frames earn; check it")
        return found

    @property
    def unconfirmed(self) -> list[str]:
        return [
            "a period is used up to 1.4 times 0.1 s a level, and Cs is at least 0.11 Fa S0 importance and 0.01",
            "modal forces are raised to the whole static base shear",
            "the vertical earthquake, the live load in the seismic weight and the largest stability index are those "
            "of INPRES-CIRSOC 103",
        ]

    def spectrum(self, sheet: Sheet = SILENT) -> Spectrum:
        short, long = SOILS[self.soil]
        sheet.given(S0=self.S0)
        Fa = sheet.step("Fa", f"soil {self.soil}, at S0", float(np.interp(self.S0, FA_AT, short)))
        Fv = sheet.step("Fv", f"soil {self.soil}, at S0", float(np.interp(self.S0, FV_AT, long)))
        a0 = sheet.step("a0", "Fa S0", Fa * self.S0)
        T1, T2, T3 = (sheet.step(f"T{i}", f"{k} Fv/Fa", k * Fv / Fa, "s") for i, k in ((1, 0.15), (2, 0.6), (3, 4)))
        return Spectrum(a0, T1, T2, T3)

    def static_method_limits(
        self,
        height: float,
        period: float,
        levels: int | None = None,
        *,
        torsion: float | None = None,
        softness: float | None = None,
        weights: ArrayLike = (),
    ) -> list[str]:
        """The guide's own limits are not confirmed; these are the bounds of its period, and those of ASCE 7."""
        reasons = []
        if height > 36 or (levels or 0) > 12:
            reasons.append("the period of 0.1 s a level holds up to 12 storeys of 3 m")
        if period > (longest := 3.5 * self.spectrum().T2):
            reasons.append(f"the period of {period:.2f} s is above 3.5 T2 = {longest:.2f} s, so higher modes matter")
        if torsion is not None and torsion > 1.2:
            reasons.append(f"an edge drifts {torsion:.2f} times the mean of its storey, above 1.2")
        if softness is not None and softness > 1.3:
            reasons.append(f"a storey drifts {softness:.2f} times the one over it, above 1.3")
        return reasons

    def _periods(self, height: float, levels: int, sheet: Sheet) -> tuple[float, float]:
        Ta = sheet.step("Ta", f"0.1 × {levels}, for the levels", 0.1 * levels, "s")
        return Ta, sheet.step("T_max", "1.4 Ta (unconfirmed)", 1.4 * Ta, "s")

    def _coefficient(self, Sa: float, sheet: Sheet) -> float:
        sheet.step("importance", f"type {self.category}", self.importance)
        sheet.given(Kt=self.Kt)
        least = max(0.11 * self.spectrum().a0 * self.importance, 0.01)
        sheet.step("Cs_min", "max(0.11 a0 importance, 0.01) (unconfirmed)", least)
        return sheet.step("Cs", "Sa Kt importance/R ≥ Cs_min", max(Sa * self.scale, least))

    def _forces(self, V: float, W: Array, h: Array, top: Array, period: float, sheet: Sheet) -> Array:
        k = sheet.step("k", "1 up to 0.5 s, 2 from 2.5 s", float(np.interp(period, (0.5, 2.5), (1, 2))))
        return sheet.step("F", "V Wi hi^k/Σ Wi hi^k", V * W * h**k / (W @ h**k), "N")
