"""INPRES-CIRSOC 103, part I."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from design.actions.earthquake.site import Irregularity, Site, Spectrum
from design.model.checks import SILENT, Sheet
from design.model.units import Array

# By zone: as, T3 and Cu (tables 3.1, 3.2 and 6.1).
ZONES = {1: (0.08, 3.0, 1.70), 2: (0.15, 5.0, 1.60), 3: (0.25, 8.0, 1.45), 4: (0.35, 13.0, 1.40)}
# Ca and Cv in zones 1 to 4 (table 3.1).
_FIRM = ((0.09, 0.13), (0.18, 0.25), (0.29, 0.39), (0.37, 0.51))
SOILS = {
    "SA": _FIRM,
    "SB": _FIRM,
    "SC": _FIRM,
    "SD": ((0.12, 0.18), (0.22, 0.32), (0.32, 0.47), (0.40, 0.59)),
    "SE": ((0.19, 0.26), (0.30, 0.50), (0.35, 0.74), (0.36, 0.90)),
}
NV = 1.2
IMPORTANCE = {"A0": 1.5, "A": 1.3, "B": 1.0, "C": 0.8}
# Cr and x (table 6.2).
SYSTEMS = {
    "concrete-frame": (0.0466, 0.90),
    "steel-frame": (0.0724, 0.80),
    "eccentric-braces": (0.0731, 0.75),
    "other": (0.0488, 0.75),
}
# The tallest for the static method, in zones 1 and 2 and in zones 3 and 4. Table 2.5 omits group C, which takes B's.
STATIC_HEIGHTS = {"A0": (16, 12), "A": (45, 30), "B": (60, 45), "C": (60, 45)}
TORSION_RATIOS = (1.2, 1.4)
SOFTNESS_RATIOS = (1.4, 1.7)
ECCENTRICITIES = {"low": 0.0, "medium": 0.05, "extreme": 0.10}


def _grade(ratio: float, bounds: tuple[float, float]) -> str:
    return "low" if ratio <= bounds[0] else "medium" if ratio <= bounds[1] else "extreme"


@dataclass(frozen=True, kw_only=True)
class CirsocSite(Site):
    zone: int
    system: str = "other"

    title = "INPRES-CIRSOC 103, part I"
    least_dynamic_share = 0.85
    least_dynamic_clause = "7.2.5"
    modal_clause = "7.2.3"
    vertical_clause = "3.5.2"
    weight_clause = "3.6"
    stability_clause = "8.4.4.1"

    @property
    def importance(self) -> float:
        return IMPORTANCE[self.category]

    @property
    def severe(self) -> bool:
        return self.zone >= 3

    @property
    def Cd(self) -> float:
        # Of the concrete and steel systems in table 5.1, only special concentric braces have Cd above R.
        return self.given_Cd or (5.5 if self.R == 5 else self.R)

    @property
    def drift_exempt(self) -> bool:
        return self.category == "C" and self.given_drift_limit is None

    @property
    def warnings(self) -> list[str]:
        found = super().warnings
        if self.R > 7:
            found.append(f"R = {self.R:g} is above 7, the largest in table 5.1; check it")
        if (limit := self._drift_limit) and (self.given_drift_limit or 0) > limit:
            found.append(f"drift_limit is above the {limit:g} of table 6.4, which is used instead")
        return found

    def spectrum(self, sheet: Sheet = SILENT) -> Spectrum:
        Ca, Cv = SOILS[self.soil][self.zone - 1]
        where = f"zone {self.zone}, soil {self.soil}"
        sheet.step("Ca", f"a0, for {where}", Ca, "", "table 3.1")
        Cv = sheet.step("Cv", where + ", with Nv = 1.2" * self.severe, Cv * (NV if self.severe else 1), "", "table 3.1")
        T2 = sheet.step("T2", "Cv/(2.5 Ca)", Cv / (2.5 * Ca), "s", "3.5.1")
        T1 = sheet.step("T1", "0.2 T2", 0.2 * T2, "s", "3.5.1")
        T3 = sheet.step("T3", f"zone {self.zone}", ZONES[self.zone][1], "s", "table 3.2")
        return Spectrum(Ca, T1, T2, T3, "3.5.1")

    @property
    def _drift_limit(self) -> float | None:
        if self.category == "C":
            return None
        tight, loose = (0.015, 0.025) if self.category == "B" else (0.01, 0.015)
        return tight if self.damageable else loose

    def drift_limit(self, material: str = "concrete") -> tuple[float | None, str]:
        return min(filter(None, (self._drift_limit, self.given_drift_limit)), default=None), "6.4.2"

    def _allows(self, grade: str) -> bool:
        return grade != "extreme" or self.category not in (("A0", "A", "B") if self.severe else ("A0",))

    def torsion(self, ratio: float) -> Irregularity:
        grade = _grade(ratio, TORSION_RATIOS)
        return Irregularity(grade, self._allows(grade), "tables 2.3 and 6.3, 8.3.1.1", ECCENTRICITIES[grade])

    def softness(self, ratio: float) -> Irregularity:
        grade = _grade(ratio, SOFTNESS_RATIOS)
        return Irregularity(grade, self._allows(grade), "table 2.4, 8.3.1.1")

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
        reasons = []
        if period > (longest := 3 * self.spectrum().T2):
            reasons.append(f"the period of {period:.2f} s is above 3 T2 = {longest:.2f} s (2.7.3)")
        if height > (tallest := STATIC_HEIGHTS[self.category][self.severe]):
            reasons.append(f"the height of {height:.1f} m is above {tallest} m (table 2.5)")
        if height < 9 or (levels is not None and levels <= 3):
            return reasons
        essential = self.category == "A0"
        if torsion is not None and torsion > (most := TORSION_RATIOS[0 if essential and self.severe else 1]):
            reasons.append(f"an edge drifts {torsion:.2f} times the mean of its storey, above {most} (table 2.5)")
        if softness is not None and softness > (most := SOFTNESS_RATIOS[0 if essential else 1]):
            reasons.append(f"a storey drifts {softness:.2f} times the one over it, above {most} (table 2.5)")
        W = np.asarray(weights, dtype=float)
        if (np.abs(np.diff(W)) >= 0.3 * W[:-1]).any():
            reasons.append("the weight changes by 30 % or more between levels, as only a light roof may (table 2.5)")
        return reasons

    def _periods(self, height: float, levels: int, sheet: Sheet) -> tuple[float, float]:
        (Cr, x), Cu = SYSTEMS[self.system], ZONES[self.zone][2]
        sheet.given("m", H=height)
        Ta = sheet.step("Ta", f"{Cr} H^{x}", Cr * height**x, "s", "6.2.3.1")
        return Ta, sheet.step("T_max", f"{Cu} Ta", Cu * Ta, "s", "6.2.3")

    def _coefficient(self, Sa: float, sheet: Sheet) -> float:
        sheet.step("importance", f"group {self.category}", self.importance, "", "2.4")
        if self.severe:
            sheet.given(a_s=ZONES[self.zone][0], Nv=NV)
            least = sheet.step("Cs_min", "0.8 a_s Nv/R", 0.8 * ZONES[self.zone][0] * NV / self.R, "", "6.2.2")
        else:
            least = sheet.step("Cs_min", "0.11 Ca importance", 0.11 * self.spectrum().a0 * self.importance, "", "6.2.2")
        return sheet.step("Cs", "Sa importance/R ≥ Cs_min", max(Sa * self.scale, least), "", "6.2.2")

    def _forces(self, V: float, W: Array, h: Array, top: Array, period: float, sheet: Sheet) -> Array:
        F = V * W * h / (W @ h)
        if period <= 2 * self.spectrum().T2:
            return sheet.step("F", "V Wi hi/Σ Wi hi", F, "N", "6.2.4.1")
        F = 0.9 * F + 0.1 * V * W * top / W[top].sum()
        return sheet.step("F", "0.9 V Wi hi/Σ Wi hi, and 0.1 V at the top", F, "N", "6.2.4.1")
