"""UNIT 50-84."""

import numpy as np

from design.model.checks import SILENT, Sheet
from design.model.units import Number

WINDWARD_WALL = 0.8
LEAST_NET = 0.3  # 8.4
PROFILE = {"I": (1.0, 0.10), "II": (0.9, 0.13), "III": (0.75, 0.17), "IV": (0.6, 0.22)}
SAFETY = {"A": 1.28, "B": 1.15, "C": 1.08, "D": 0.93, "E1": 0.97, "E2": 0.80}


def velocity_pressure(
    vk: float, terrain: str, z: Number, Kd: float, Kt: float, category: str, sheet: Sheet = SILENT
) -> Number:
    a, n = PROFILE[terrain]
    sheet.given("m/s", vk=vk)
    sheet.given("m", z=z)
    sheet.given(Kt=Kt, Kd=Kd)
    Kz = sheet.step("Kz", f"{a:g} (max(z, 5 m)/10 m)^{n:g}", a * (np.maximum(z, 5) / 10) ** n, "", "table 6.2")
    Kk = sheet.step("Kk", f"group {category}", SAFETY[category], "", "table 6.3")
    vc = sheet.step("vc", "Kt Kz Kd Kk vk", Kt * Kz * Kd * Kk * vk, "m/s", "6.2")
    return sheet.step("q", "10 vc²/16.3", 10 * vc**2 / 16.3, "Pa", "6.2")


def leeward_wall(gamma: float) -> float:
    """Table 8.1."""
    return -(1.3 * gamma - 0.8)


def internal(gamma: float) -> tuple[float, float]:
    """Pressure and suction inside a closed building: table 8.2, with the floors of 8.3.1."""
    return max(0.6 * (1.8 - 1.3 * gamma), 0.15), min(0.6 * leeward_wall(gamma), -0.2)


def not_too_small(net: Number) -> Number:
    return np.where(net > 0, 1, -1) * np.maximum(np.abs(net), LEAST_NET)
