"""CIRSOC 102-2005, analytical method, main structure. NB 1225003 is taken to share it."""

import math

import numpy as np

from design.model.checks import SILENT, Sheet
from design.model.units import Number, kPa

RIGID_GUST = 0.85
WINDWARD_WALL, SIDE_WALL = 0.8, -0.7
LEAST_PRESSURE = 0.5 * kPa  # on the projected area
PARTIAL_LOADS_ABOVE = 20.0
FLAT = math.radians(10)
INTERNAL = {"open": 0.0, "partial": 0.55, "enclosed": 0.18}
IMPORTANCE = {"I": 0.87, "II": 1.0, "III": 1.15, "IV": 1.15}
PROFILE = {"A": (5.0, 457.0), "B": (7.0, 366.0), "C": (9.5, 274.0), "D": (11.5, 213.0)}
# The mean speed's exponent and factor, the turbulence's intensity, length and exponent, and the least height.
TURBULENCE = {
    "A": (1 / 3, 0.30, 0.45, 55.0, 1 / 2, 18.3),
    "B": (1 / 4, 0.45, 0.30, 98.0, 1 / 3, 9.2),
    "C": (1 / 6.5, 0.65, 0.20, 152.0, 1 / 5, 4.6),
    "D": (1 / 9, 0.80, 0.15, 198.0, 1 / 8, 2.1),
}
# Figure 3, with a row for each of h/L = 0.25, 0.5 and 1.
_SLOPES = np.radians([10, 15, 20, 25, 30, 35, 45, 60, 80])
_SUCTIONS = (
    (-0.7, -0.5, -0.3, -0.2, -0.2, 0, 0, 0, 0),
    (-0.9, -0.7, -0.4, -0.3, -0.2, -0.2, 0, 0, 0),
    (-1.3, -1.0, -0.7, -0.5, -0.3, -0.2, 0, 0, 0),
)
_PRESSURES = (
    (0, 0, 0.2, 0.3, 0.3, 0.4, 0.4, 0.6, 0.8),
    (0, 0, 0, 0.2, 0.2, 0.3, 0.4, 0.6, 0.8),
    (0, 0, 0, 0, 0.2, 0.2, 0.3, 0.6, 0.8),
)
_LEEWARD = ((-0.3, -0.5, -0.6), (-0.5, -0.5, -0.6), (-0.7, -0.6, -0.6))


def velocity_pressure(
    V: float, terrain: str, z: Number, Kd: float, Kt: float, category: str, sheet: Sheet = SILENT
) -> Number:
    alpha, zg = PROFILE[terrain]
    sheet.given("m/s", V=V)
    sheet.given("m", z=z, zg=zg)
    sheet.given(alpha=alpha, Kt=Kt, Kd=Kd)
    Kz = sheet.step("Kz", "2.01 (max(z, 5 m)/zg)^(2/α)", 2.01 * (np.maximum(z, 5) / zg) ** (2 / alpha), "", "table 5")
    importance = sheet.step("I", f"category {category}", IMPORTANCE[category], "", "table 1")
    return sheet.step("q", "0.613 Kz Kt Kd V² I", 0.613 * Kz * Kt * Kd * V**2 * importance, "Pa")


def flexible_gust(V: float, terrain: str, h: float, B: float, L: float, n1: float, damping: float) -> float:
    """Gf, which adds the resonance of a first mode of frequency `n1` to the gusts."""
    alpha, b, c, length, epsilon, z_min = TURBULENCE[terrain]
    z = max(0.6 * h, z_min) / 10
    Iz, Lz, Vz = c * z ** (-1 / 6), length * z**epsilon, b * z**alpha * V
    Q2 = 1 / (1 + 0.63 * ((B + h) / Lz) ** 0.63)
    N1 = n1 * Lz / Vz
    Rn = 7.47 * N1 / (1 + 10.3 * N1) ** (5 / 3)
    eta = np.maximum(np.array([4.6 * h, 4.6 * B, 15.4 * L]) * n1 / Vz, 1e-3)
    Rh, RB, RL = 1 / eta - (1 - np.exp(-2 * eta)) / (2 * eta**2)
    R2 = Rn * Rh * RB * (0.53 + 0.47 * RL) / damping
    peak = math.sqrt(2 * math.log(3600 * max(n1, 0.01)))
    gR = peak + 0.577 / peak
    return 0.925 * (1 + 1.7 * Iz * math.sqrt(3.4**2 * Q2 + gR**2 * R2)) / (1 + 1.7 * 3.4 * Iz)


def approximate_period(h: float, concrete: bool) -> float:
    """An upper bound for moment frames, from 1.9.3 of the 2025 edition."""
    return float(h**0.9 / 14.93 if concrete else h**0.8 / 8.58)


def leeward_wall(L: Number, B: Number) -> Number:
    return np.interp(L / B, [1, 2, 4], [-0.5, -0.3, -0.2])


def windward_roof(slope: Number, h: Number, L: Number) -> tuple[Number, Number]:
    """The least and greatest Cp. Where the figure has one value they are equal."""
    suction, pressure = _by_row(_SUCTIONS, slope, h / L), _by_row(_PRESSURES, slope, h / L)
    # The figure's zeros end at 45°, and steeper roofs only take pressure.
    least = np.where(slope > math.radians(45) + 1e-6, pressure * np.interp(slope, _SLOPES[6:8], [0, 1]), suction)
    return least, np.where(pressure > 0, pressure, suction)


def leeward_roof(slope: Number, h: Number, L: Number) -> Number:
    return _by_row(_LEEWARD, slope, h / L)


def flat_roof(x: Number, h: Number, L: Number) -> Number:
    """Also for wind along a ridge. `x` is from the windward edge."""
    low, tall = np.where(x <= h, -0.9, np.where(x <= 2 * h, -0.5, -0.3)), np.where(x <= h / 2, -1.3, -0.7)
    return low + (tall - low) * np.clip(2 * h / L - 1, 0, 1)


def arched_roof(along: Number, r: Number, on_ground: Number) -> tuple[Number, Number]:
    """Table 8: the least and greatest Cp at the share `along` of the span, for a rise over span of `r`."""
    greatest = np.where(r < 0.2, -0.9, np.where(r < 0.3, 1.5 * r - 0.3, 2.75 * r - 0.7))
    least = np.where((r >= 0.2) & (r < 0.3), 6 * r - 2.1, greatest)
    rest = np.where(along <= 0.75, -0.7 - r, -0.5)
    least, greatest = (np.where(along < 0.25, np.where(on_ground, 1.4 * r, own), rest) for own in (least, greatest))
    return least, greatest


def _by_row(rows: tuple[tuple[float, ...], ...], slope: Number, h_over_L: Number) -> Number:
    shares = (np.interp(h_over_L, [0.25, 0.5, 1], own) for own in np.eye(3))
    return sum(share * np.interp(slope, _SLOPES[: len(row)], row) for share, row in zip(shares, rows, strict=True))
