"""Results of mechanics that every code uses as they are."""

from collections.abc import Callable

import numpy as np

from design.codes.cases import ServiceSection
from design.model.checks import SILENT, Sheet
from design.model.units import Number, mm


def bisect(too_small: Callable[[Number], Number], low: Number, high: Number, rounds: int = 28) -> Number:
    """The upper end of the last bracket, which is still `high` where there is no root."""
    for _ in range(rounds):
        middle = (low + high) / 2
        short = too_small(middle)
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high


def effective_length_factor(psi_a: float, psi_b: float, sway: bool, sheet: Sheet = SILENT) -> float:
    """Closed-form fits to the alignment charts."""
    s, p = psi_a + psi_b, psi_a * psi_b
    sheet.given(psi_A=psi_a, psi_B=psi_b)
    if sway:
        k = ((7.5 + 4 * s + 1.6 * p) / (7.5 + s)) ** 0.5
        return sheet.step("k", "√((7.5 + 4 (ψA + ψB) + 1.6 ψA ψB)/(7.5 + ψA + ψB))", k)
    k = (0.64 + 1.4 * s + 3 * p) / (1.28 + 2 * s + 3 * p)
    return sheet.step("k", "(0.64 + 1.4 (ψA + ψB) + 3 ψA ψB)/(1.28 + 2 (ψA + ψB) + 3 ψA ψB)", k)


def sway_growth(Q: float) -> float:
    """Second-order over first-order drift, in a storey whose stability index is Q."""
    return 1 / (1 - Q) if Q < 1 else np.inf


def cracked_stress(
    s: ServiceSection, Ms: Number, Es: float, Ec: Number, sheet: Sheet = SILENT
) -> tuple[Number, Number]:
    """The steel's stress and the neutral axis of the cracked elastic section."""
    sheet.given("Pa", Es=Es)
    sheet.given("m", b=s.b, h=s.h, d=s.d)
    sheet.given("m2", As=s.As)
    sheet.given("N*m", Ms=Ms)
    share = sheet.step("n", "Es/Ec", Es / Ec) * s.As / (s.b * s.d)
    sheet.step("rho", "As/(b d)", s.As / (s.b * s.d))
    x = sheet.step("x", "d (√((n ρ)² + 2 n ρ) − n ρ)", s.d * (np.sqrt(share**2 + 2 * share) - share), "m")
    return sheet.step("fs", "Ms/(As (d − x/3))", Ms / (s.As * (s.d - x / 3)), "Pa"), x


def water_tight_width(water_depth: Number, h: Number, sheet: Sheet = SILENT) -> Number:
    """The widest crack that seals itself. None of the codes gives one."""
    width = np.interp(water_depth / h, [2.5, 5, 10, 20], [0.20, 0.15, 0.10, 0.05]) * mm
    return sheet.step("w_max", "0.20 to 0.05 mm, by the water's depth over h", width, "m", "Jiménez Montoya")
