"""Hail lying on a roof, as Bolivian practice takes it."""

import math

from design.model.checks import SILENT, Sheet
from design.model.units import GRAVITY

HAIL_CODES = ("nb-1225002",)
HAIL_WEIGHT = 1000 * GRAVITY
LEAST_ON_FLAT_ROOF = 100 * GRAVITY
FLAT = math.atan(0.05)


def hail_load(depth: float, gamma: float = HAIL_WEIGHT, slope: float = 0.0, sheet: Sheet = SILENT) -> float:
    """On the roof's plan. The slope is in radians."""
    sheet.given("N/m3", gamma=gamma)
    sheet.given("m", h=depth)
    if slope < FLAT * (1 - 1e-9):
        return sheet.step("q", "max(γ h, 100 kgf/m2)", max(gamma * depth, LEAST_ON_FLAT_ROOF), "Pa")
    return sheet.step("q", "γ h", gamma * depth, "Pa")
