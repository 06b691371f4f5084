"""Bolts, fillet welds, the plates that they join, and base plates."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from design.codes.steel.base import SteelCode
from design.model.checks import SILENT, Sheet
from design.model.steel.profile import ROUND, Profile
from design.model.units import Array, MPa, Number, mm

Grade = Literal["A307", "A325", "A490"]
# With the thread in the shear plane, and out of it.
_CIRSOC_BOLTS = {"A307": (140, 140), "A325": (330, 415), "A490": (414, 517)}
_AISC_BOLTS = {"A307": (186, 186), "A325": (372, 469), "A490": (469, 579)}
HOLE_DAMAGE = 2 * mm
THROAT = 0.707


def is_cirsoc(code: SteelCode) -> bool:
    return code.id.startswith("cirsoc")


@dataclass(frozen=True)
class Bolts:
    """`n` in each of the `lines`, which run along the force."""

    d: float
    hole: float
    grade: Grade
    threads_included: bool
    n: int
    lines: int
    planes: int
    edge: float
    spacing: float
    gauge: float
    ovalization: bool

    def shear(self, code: SteelCode, sheet: Sheet = SILENT) -> float:
        """Of one bolt."""
        Fv = (_CIRSOC_BOLTS if is_cirsoc(code) else _AISC_BOLTS)[self.grade][not self.threads_included] * MPa
        sheet.step("Fv", self.grade, Fv, "Pa", code.clause("bolt shear"))
        sheet.given("m", db=self.d)
        capacity = code.noted(code.factor(0.75), sheet) * Fv * self.planes * math.pi * self.d**2 / 4
        formula = f"{self.planes} " * (self.planes > 1) + "φ Fv π db²/4"
        return sheet.step("R_bolt", formula, capacity, "N", code.clause("bolt shear"))

    def bearing(self, code: SteelCode, t: float, fu: float, pulled: bool, sheet: Sheet = SILENT) -> Array:
        """Of each bolt of a line. In compression the first bears away from the free end."""
        clear = np.array(
            [self.edge - self.hole / 2 if pulled else math.inf, *[self.spacing - self.hole] * (self.n - 1)]
        )
        k = 1.5 if self.ovalization else 1.2
        sheet.given("Pa", fu=fu)
        sheet.given("m", db=self.d, t=t)
        phi = code.noted(code.factor(0.75), sheet)
        sheet.step("R_cap", f"{2 * k:g} φ db t fu", phi * k * 2 * self.d * t * fu, "N", code.clause("bearing"))
        return phi * k * np.minimum(clear, 2 * self.d) * t * fu

    def net_width(self, b: float) -> float:
        return b - self.lines * (self.hole + HOLE_DAMAGE)

    def block_shear(self, code: SteelCode, t: float, fy: float, fu: float, side: float, sheet: Sheet = SILENT) -> float:
        """The weaker of the block between the outer lines, and of the one that tears out to an edge `side` away."""
        length, hole = self.edge + (self.n - 1) * self.spacing, self.hole + HOLE_DAMAGE
        between = (self.lines - 1) * (self.gauge - hole)
        sheet.given("Pa", fy=fy, fu=fu)
        sheet.given("m", t=t, dh=hole)
        sheet.step("Lv", "along a line of bolts, to the end", length, "m")
        net = sheet.step("Lnv", f"Lv − {self.n - 0.5:g} dh", length - (self.n - 0.5) * hole, "m")
        sheet.step("Lnt", "between the outer lines, less the holes", between, "m")
        sheet.given("m", Le=side)
        along = sheet.step("rv", "0.6 min(fy Lv, fu Lnv)", 0.6 * min(fy * length, fu * net), "N/m")
        weaker = min(2 * along + fu * between, along + fu * (between + side - hole / 2))
        capacity = code.noted(code.factor(0.75), sheet) * t * weaker
        formula = "φ t min(2 rv + fu Lnt, rv + fu (Lnt + Le − dh/2))"
        return float(sheet.step("N_block", formula, capacity, "N", code.clause("plate")))


def fillet(
    code: SteelCode, leg: float, L: float, fexx: float, angle: Number, t: float | None, fu: float, sheet: Sheet = SILENT
) -> Number:
    """Of one weld of length L, at an angle to its force. `t` and `fu` are the base metal's."""
    throat, clause = THROAT * leg * L, code.clause("weld")
    sheet.given("m", w=leg, L=L, **({"t": t} if t else {}))
    sheet.given("Pa", Fexx=fexx, **({"fu": fu} if t else {}))
    if code.id in ("aisi-96", "cirsoc-303-09") and t is not None:
        is_short, is_across = 25 * t > L, np.abs(angle) > math.radians(89)
        phi = code.noted(code.factor(0.6, 2.5), sheet)
        along = phi * (1 - 0.01 * L / t) if is_short else code.factor(0.55, 2.5) * 0.75
        base, fails = np.where(is_across, phi, along) * t * L * fu, t > 3.81 * mm or leg < t
        share = "φ" if np.all(is_across) else "φ (1 − 0.01 L/t)" if is_short else f"{code.factor(0.55, 2.5):.3g} × 0.75"
        formula = f"{share} t L fu" + f" ≤ 0.75 φ × {THROAT} w L Fexx" * bool(fails)
        capacity = np.minimum(base, phi * 0.75 * throat * fexx if fails else math.inf)
        return sheet.step("R_weld", formula, capacity, "N", clause)
    long = sheet.step("beta", "0.6 ≤ 1.2 − 0.002 L/w ≤ 1", min(max(1.2 - 0.002 * L / leg, 0.6), 1), "", clause)
    phi, gain, formula = code.noted(0.6 if is_cirsoc(code) else code.factor(0.75), sheet), 1.0, ""
    if np.any(angle) and not is_cirsoc(code):
        sheet.given("rad", theta=np.abs(angle))
        gain, formula = 1 + 0.5 * np.abs(np.sin(angle)) ** 1.5, " (1 + 0.5 sin(θ)^1.5)"
    formula = f"0.6 φ Fexx{formula} β × {THROAT} w L" + f" ≤ {code.factor(0.75):.3g} × 0.6 fu t L" * bool(t)
    torn = code.factor(0.75) * 0.6 * fu * t * L if t else math.inf
    return sheet.step("R_weld", formula, np.minimum(phi * gain * 0.6 * fexx * throat * long, torn), "N", clause)


def least_leg(t: float) -> float:
    """On the thinner of the two parts."""
    return min(next(leg for most, leg in ((6.4, 3), (13, 5), (19, 6), (math.inf, 8)) if t <= most * mm) * mm, t)


def bearing_stress(code: SteelCode, fc: float, spread: float, sheet: Sheet = SILENT) -> float:
    """Under a base plate. `spread` is A2/A1."""
    sheet.given("Pa", fc=fc)
    stress = (
        code.noted(code.factor(0.6 if is_cirsoc(code) else 0.65, 2.31), sheet) * 0.85 * fc * min(math.sqrt(spread), 2)
    )
    formula = "0.85 φ f'c" + f" min(√{spread:.4g}, 2)" * bool(spread != 1)
    return sheet.step("fp_max", formula, stress, "Pa", code.clause("base plate"))


def plate_overhang(column: Profile, h: float, b: float, used: Number) -> Number:
    """The arm of a base plate. `used` is the share of the concrete's strength."""
    d, bf = column.h, column.b
    if column.kind != "i":
        inside = 0.8 if column.kind in ROUND else 0.95 if column.kind == "rect-tube" else 0.5
        return max(h - inside * d, b - inside * bf) / 2 + 0 * used
    X = np.minimum(4 * d * bf / (d + bf) ** 2 * used, 1)
    between_flanges = np.minimum(2 * np.sqrt(X) / (1 + np.sqrt(1 - X)), 1) * math.sqrt(d * bf) / 4
    return np.maximum(max(h - 0.95 * d, b - 0.8 * bf) / 2, between_flanges)


def plate_thickness(code: SteelCode, overhang: Number, pressure: Number, fy: float, sheet: Sheet = SILENT) -> Number:
    sheet.step("l", "the longest overhang", overhang, "m")
    sheet.given("Pa", fp=pressure, fy=fy)
    needed = overhang * np.sqrt(2 * pressure / (code.noted(code.factor(0.9), sheet) * fy))
    return sheet.step("t_req", "l √(2 fp/(φ fy))", needed, "m", code.clause("base plate"))
