"""CTE DB SE-AE, 3.3 and annex D. Coefficients are those for areas of 10 m² or more."""

import math

import numpy as np

from design.model.checks import SILENT, Sheet
from design.model.units import Number

ECCENTRICITY = 0.05
FLAT = math.radians(5)
FRICTION_ROUGH, FRICTION_RIBBED, NEGLIGIBLE_FRICTION = 0.02, 0.04, 0.1
INTERNAL = (0.2, -0.3)  # EN 1991-1-4's for unknown openings: the CTE gives values for large ones only
PROFILE = {
    "I": (0.156, 0.003, 1.0), "II": (0.17, 0.01, 1.0), "III": (0.19, 0.05, 2.0), "IV": (0.22, 0.3, 5.0),
    "V": (0.24, 1.0, 10.0),
}  # fmt: skip

# Each row is a zone, over these slopes.
Zones = tuple[tuple[float, ...], ...]
_SLOPES = np.radians([5, 15, 30, 45, 60, 75])
_RISING_LEAST = ((-1.7, -0.9, -0.5, 0, 0.7, 0.8), (-1.2, -0.8, -0.5, 0, 0.7, 0.8), (-0.6, -0.3, -0.2, 0, 0.7, 0.8))
_RISING_GREATEST = ((0, 0.2, 0.7, 0.7, 0.7, 0.8), (0, 0.2, 0.7, 0.7, 0.7, 0.8), (0, 0.2, 0.4, 0.6, 0.7, 0.8))
_FALLING = (
    (-2.3, -2.5, -1.1, -0.6, -0.5, -0.5), (-1.3, -1.3, -0.8, -0.5, -0.5, -0.5), (-0.8, -0.9, -0.8, -0.7, -0.5, -0.5),
)  # fmt: skip
_PAST_RIDGE_LEAST = ((-0.6, -1.0, -0.5, -0.3, -0.3, -0.3), (-0.6, -0.4, -0.4, -0.2, -0.2, -0.2))
_PAST_RIDGE_GREATEST = ((0.2, 0, 0, 0, -0.3, -0.3), (0.2, 0, 0, 0, -0.2, -0.2))
_PAST_VALLEY = ((-0.6, -0.7, -0.8, -1.0, -1.0, -1.0), (-0.6, -0.5, -0.6, -0.7, -0.7, -0.7))
_ALONG_RIDGE = (
    (-1.6, -1.3, -1.1, -1.1, -1.1, -1.1), (-1.3, -1.3, -1.4, -1.4, -1.2, -1.2),
    (-0.7, -0.6, -0.8, -0.9, -0.8, -0.8), (-0.6, -0.5, -0.5, -0.5, -0.5, -0.5),
)  # fmt: skip
# Both corners take the value of the upper one.
_ALONG_ONE_SLOPE = (
    (-2.1, -2.4, -2.1, -1.5, -1.2, -1.2), (-1.8, -1.9, -1.5, -1.4, -1.2, -1.2),
    (-0.6, -0.8, -1.0, -1.0, -1.0, -1.0), (-0.5, -0.7, -0.8, -0.9, -0.7, -0.5),
)  # fmt: skip


def velocity_pressure(vb: float, terrain: str, z: Number, sheet: Sheet = SILENT) -> Number:
    k, L, Z = PROFILE[terrain]
    sheet.given("m/s", vb=vb)
    sheet.given("m", z=z, Z=Z, L=L)
    sheet.given(k=k)
    qb = sheet.step("qb", "½ × 1.25 vb²", 0.625 * vb**2, "Pa", "D.1")
    F = sheet.step("F", "k ln(max(z, Z)/L)", k * np.log(np.maximum(z, Z) / L), "", "D.2")
    ce = sheet.step("Kz", "ce = F (F + 7 k)", F * (F + 7 * k), "", "D.2")
    return sheet.step("q", "qb Kz", qb * ce, "Pa", "3.3.2")


def walls(h: Number, L: Number) -> tuple[Number, Number]:
    """Windward and leeward, by the slenderness in the plane of the wind (3.3.4)."""
    at = [0.25, 0.5, 0.75, 1, 1.25, 5]
    pressure, suction = [0.7, 0.7, 0.8, 0.8, 0.8, 0.8], [-0.3, -0.4, -0.4, -0.5, -0.6, -0.7]
    return np.interp(h / L, at, pressure), np.interp(h / L, at, suction)


def edge_scale(h: Number, B: Number) -> Number:
    """The length e that sizes the zones."""
    return np.minimum(B, 2 * h)


def side_wall(x: Number, e: Number) -> Number:
    return np.where(x < e / 5, -1.2, np.where(x < e, -0.8, -0.5))


def flat_roof(x: Number, side: Number, e: Number) -> tuple[Number, Number]:
    """Table D.4, with sharp eaves. `x` is from the windward edge, and `side` from the nearer side."""
    zone = _zone(x, side, e)
    return np.array([-1.8, -1.2, -0.7, -0.2])[zone], np.array([-1.8, -1.2, -0.7, 0.2])[zone]


def rising_roof(slope: Number, x: Number, side: Number, e: Number) -> tuple[Number, Number]:
    zone = np.minimum(_zone(x, side, e), 2)
    return _read(_RISING_LEAST, zone, slope), _read(_RISING_GREATEST, zone, slope)


def falling_roof(slope: Number, x: Number, side: Number, e: Number) -> Number:
    """A slope whose high edge meets the wind."""
    return _read(_FALLING, np.minimum(_zone(x, side, e), 2), slope)


def past_ridge(slope: Number, beyond: Number, e: Number) -> tuple[Number, Number]:
    zone = np.where(beyond < e / 10, 0, 1)
    return _read(_PAST_RIDGE_LEAST, zone, slope), _read(_PAST_RIDGE_GREATEST, zone, slope)


def past_valley(slope: Number, beyond: Number, e: Number) -> Number:
    return _read(_PAST_VALLEY, np.where(beyond < e / 10, 0, 1), slope)


def along_ridge(slope: Number, x: Number, side: Number, e: Number, one_slope: Number) -> Number:
    zone = _zone(x, side, e)
    return np.where(one_slope, _read(_ALONG_ONE_SLOPE, zone, slope), _read(_ALONG_RIDGE, zone, slope))


def _zone(x: Number, side: Number, e: Number) -> Number:
    """0 to 3 for the zones F to I."""
    return np.where(x < e / 10, np.where(side < e / 4, 0, 1), np.where(x < e / 2, 2, 3))


def _read(zones: Zones, zone: Number, slope: Number) -> Number:
    return np.choose(zone, [np.interp(slope, _SLOPES, row) for row in zones])
