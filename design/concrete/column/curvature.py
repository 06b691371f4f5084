"""A column too slender for the moment magnifier: a model column, bent to the curvature at which its bars yield."""

import numpy as np

from design.model.checks import SILENT, Sheet
from design.model.units import GPa, Number

CLAUSE = "5.8.8 of EN 1992-1-1 (unconfirmed)"
SLENDEREST = 200.0
NOTE = "Columns with k·l/r over 100 also take the moment of a model column that is bent until its bars yield."
BARS = 200 * GPa


def yield_bow(length: float, depth: float, fy: float, sheet: Sheet = SILENT) -> Number:
    """For an effective length. Bars all round the section have an effective depth of about 0.75 h."""
    l0, h = sheet.step("l0", "the effective length", length, "m"), sheet.step("h", "the depth", depth, "m")
    strain = sheet.step("eps_y", "at which the bars yield", fy / BARS)
    bow = strain / (0.45 * 0.75 * h) * l0**2 / np.pi**2 + l0 / 400
    return sheet.step("e2", "eps_y/(0.45 × 0.75 h) l0²/π² + l0/400", bow, "m", CLAUSE)
