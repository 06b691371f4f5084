"""Rules for walls that both families use as they are."""

import numpy as np

from design.model.checks import SILENT, Sheet
from design.model.units import Number

LIGHT_LOAD = 0.06  # of f'c, as a mean stress: up to it, a wall may be more slender than a column
UNTIED_STEEL = 0.01  # of the section: the most that counts in compression without ties
JOINT_FRICTION = 0.6  # of a joint that is not roughened on purpose


def buckling_length(height: Number, ends_held: Number, width: Number, sides_held: Number) -> Number:
    """Floors hold a wall's ends, and cross walls its sides. The sides count as in EN 1992-1-1, table 12.1."""
    three = height / (1 + (height / (3 * width)) ** 2)
    four = np.where(width >= height, height / (1 + (height / width) ** 2), width / 2)
    between_floors = np.select([sides_held == 2, sides_held == 1], [four, three], height)
    return np.where(ends_held == 2, between_floors, np.minimum(2 * height, np.where(sides_held == 2, width, np.inf)))


def cracked_buckling_load(
    length: Number, h: float, d: Number, As: Number, N: Number, fc: float, fy: float, Es: float, Ec: float
) -> Number:
    """ACI 318-05, 14.8.3, per width: moments grow by 1/(1 − N/this)."""
    steel = As + np.maximum(N, 0) / fy * h / (2 * d)
    c = np.minimum(steel * fy / (0.85 * 0.85 * fc), d)
    return 0.75 * 48 * Ec * (max(Es / Ec, 6) * steel * (d - c) ** 2 + c**3 / 3) / (5 * length**2)


def equivalent_moment(M: Number, N: Number, h: Number, d: Number, sheet: Sheet = SILENT) -> Number:
    """The moment that alone stresses the steel as M and N do. A compression only takes off what decompresses."""
    sheet.given("m", h=h, d=d)
    sheet.given("N*m", M=M)
    sheet.given("N", N=N)
    formula = "M − N h/6 ≥ 0" if np.all(N > 0) else "M − N (h/2 − 0.1 d) ≥ 0"
    return sheet.step("Ms", formula, np.maximum(M - N * np.where(N > 0, h / 6, h / 2 - 0.1 * d), 0), "N*m")
