"""Cold-formed channels, by effective widths: AISI 1996, and CIRSOC 303-2009."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from design.codes.steel.base import Axis, Bar, Ratios, SteelCode, Term, column_stress
from design.codes.steel.cirsoc import BORROWED
from design.model.checks import SILENT, Sheet
from design.model.units import Array

UNSTIFFENED, STIFFENED = 0.43, 4.0
INELASTIC = "(10/9) fy (1 − 10 fy/(36 Fe_b))"


def effective(bar: Bar, width: float, k: float, f: float) -> float:
    slender = 1.052 / math.sqrt(k) * width / bar.profile.tw * math.sqrt(max(f, 0) / bar.E)
    return width if slender <= 0.673 else width * (1 - 0.22 / slender) / slender


@dataclass(frozen=True)
class Aisi(SteelCode):
    id: ClassVar[str] = "aisi-96"
    title: ClassVar[str] = "AISI 1996"
    CLAUSES: ClassVar[dict[str, str]] = {
        **{topic: clause for topic, clause in BORROWED.items() if "," not in topic},
        "tension": "C2",
        "compression": "C4",
        "slenderness": "C4?",
        "flexure": "C3.1",
        "shear": "C3.2",
        "interaction": "C3.3, C5?",
        "weld": "E2.4?",
    }
    E: ClassVar[float] = 203e9
    G: ClassVar[float] = 78e9
    limits_slenderness: ClassVar[bool] = False
    deflection_limits: ClassVar[tuple[float, float]] = 240.0, 360.0

    def refusal(self, bar: Bar) -> str:
        s = bar.profile
        if s.kind != "lipped-channel":
            return f"{self.title} is offered for cold-formed channels only; choose aisc-360-16 or cirsoc-301-05"
        too_flat = s.web / s.tw > 200 or s.flange / s.tw > 60 or s.lip > 0.8 * s.flange
        return "its walls are outside the proportions that the code covers" if too_flat else ""

    def tension(self, bar: Bar, net: float | None, sheet: Sheet = SILENT) -> float:
        area, clause = bar.p.A if net is None else net, self.clause("tension")
        bar.record(sheet, "fy")
        sheet.given("m2", An=area)
        capacity = sheet.step(
            "N_yield", "φ fy An", self.noted(self.factor(0.95, 1.67), sheet) * bar.fy * area, "N", clause
        )
        return float(sheet.step("N_cap", "N_yield", capacity, "N", clause))

    def compression(self, bar: Bar, Fe: float, sheet: Sheet = SILENT) -> float:
        s, clause = bar.profile, self.clause("compression")
        Fcr = column_stress(bar, Fe, sheet, clause)
        lost = s.web - effective(bar, s.web, STIFFENED, Fcr) + 2 * sum(self._lost_in_flange(bar, Fcr, Fcr))
        return self.pushed(bar, self.factor(0.85, 1.8), Fcr, bar.p.A - lost * s.tw, sheet)

    def stiffener(self, x: float) -> tuple[float, float]:
        """Ia/t⁴ and the power n, for a flange whose slenderness is x times 1.28 √(E/f)."""
        if x <= 1 / 3:
            return 0.0, 0.5
        return (399 * (x - 0.328) ** 3, 0.5) if x < 1 else (115 * x + 5, 1 / 3)

    def _lost_in_flange(self, bar: Bar, f: float, at_lip: float) -> tuple[float, float]:
        """The widths that a flange and its lip lose."""
        s, w = bar.profile, bar.profile.flange
        if not s.lip:
            return w - effective(bar, w, UNSTIFFENED, f), 0.0
        lip, (needed, n) = s.lip - s.tw - s.r, self.stiffener(w / s.tw / (1.28 * math.sqrt(bar.E / f)))
        share = min((lip / s.tw) ** 3 / 12 / needed, 1) if needed else 1.0
        k = share**n * (min(5.25 - 5 * s.lip / w, STIFFENED) - UNSTIFFENED) + UNSTIFFENED
        return (w - effective(bar, w, k, f)) * bool(needed), lip - share * effective(bar, lip, UNSTIFFENED, at_lip)

    def beside_the_axis(self, bar: Bar, be: float, psi: float) -> float:
        """b2 of a web in bending."""
        return be / 2 if psi > 0.236 else be - be / (3 + psi)

    def _strong_modulus(self, bar: Bar, f: float) -> float:
        """Se, with the stress f on the compressed face."""
        s, p, axis, inertia = bar.profile, bar.p, 0.0, bar.p.Ix
        for _ in range(8):
            f1, psi = f * (s.web / 2 - axis) / (s.h / 2 - axis), (s.web / 2 + axis) / (s.web / 2 - axis)
            be = effective(bar, s.web, 4 + 2 * (1 + psi) ** 3 + 2 * (1 + psi), f1)
            b1, b2, (flange, lip) = be / (3 + psi), self.beside_the_axis(bar, be, psi), self._lost_in_flange(bar, f, f1)
            web = max(s.web / 2 - axis - b1 - b2, 0) * (be < s.web)
            # (width, height of its middle, its own depth) of each lost strip.
            strips = np.array(
                [(flange, (s.h - s.tw) / 2, 0), (lip, s.h / 2 - s.lip + lip / 2, lip), (web, axis + b2 + web / 2, web)]
            )
            areas, heights, depths = strips[:, 0] * s.tw, strips[:, 1], strips[:, 2]
            axis = -float(areas @ heights) / (p.A - areas.sum())
            inertia = p.Ix - float(areas @ (heights**2 + depths**2 / 12)) - (p.A - areas.sum()) * axis**2
        return inertia / (s.h / 2 - axis)

    def _weak_modulus(self, bar: Bar, sign: int, f: float) -> float:
        """With the stress f at the tips. A flange that they compress is taken as if it were evenly stressed."""
        s, p = bar.profile, bar.p
        back, tips = -p.bounds[0], p.bounds[2]
        if sign > 0:
            flange, lip = self._lost_in_flange(bar, f, f)
            strips = [(2 * flange, tips - (s.tw + s.r if s.lip else 0) - flange / 2), (2 * lip, tips - s.tw / 2)]
        else:
            strips = [(s.web - effective(bar, s.web, STIFFENED, f * back / tips), s.tw / 2 - back)]
        areas, places = np.array(strips).T * np.array([[s.tw], [1]])
        axis = -float(areas @ places) / (p.A - areas.sum())
        return (p.Iy - float(areas @ places**2) - (p.A - areas.sum()) * axis**2) / max(tips - axis, back + axis)

    def bending(self, bar: Bar, axis: Axis, sign: int, Lb: float, Cb: float, sheet: Sheet = SILENT) -> float:
        fy, clause = bar.fy, self.clause("flexure")

        def strength(name: str, symbol: str, f: float, phi: float) -> float:
            modulus = self._strong_modulus(bar, f) if axis == "x" else self._weak_modulus(bar, sign, f)
            sheet.step("Se", "with the effective width of slender walls", modulus, "m3", clause)
            return phi * sheet.step(f"{name}_{axis}", f"{symbol} Se", f * modulus, "N*m", clause)

        bar.record(sheet, "fy")
        phi = self.noted(self.factor(0.95 if axis == "x" and bar.profile.lip else 0.9, 1.67), sheet)
        found, formula = strength("M_yield", "fy", fy, phi), f"φ M_yield_{axis}"
        if Lb and (F := self._lateral_stress(bar, axis, sign, Lb, Cb, sheet)) < 2.78 * fy:
            Fc = Term(F, "Fe_b") if 0.56 * fy >= F else Term(10 / 9 * fy * (1 - 10 * fy / (36 * F)), INELASTIC)
            sheet.step(f"Fc_{axis}", Fc.text, Fc.value, "Pa", clause)
            sheet.given(phi_b=self.factor(0.9, 1.67))
            found = min(found, strength("M_lateral", f"Fc_{axis}", Fc.value, self.factor(0.9, 1.67)))
            formula = f"min({formula}, φb M_lateral_{axis})"
        return float(sheet.step(f"M{axis}_cap", formula, found, "N*m", clause))

    def _lateral_stress(self, bar: Bar, axis: Axis, sign: int, Lb: float, Cb: float, sheet: Sheet) -> float:
        """At which it would buckle sideways if it stayed elastic."""
        p, twisting = bar.p, bar.twisting(Lb, sheet)
        bar.record(sheet, f"S{axis}")
        if axis == "x":
            sheet.given(Cb=Cb)
            F = Cb * p.ro * p.A * math.sqrt(bar.euler("y", Lb, sheet) * twisting) / p.Sx
            return sheet.step("Fe_b", "Cb ro A √(Fey Fez)/Sx", F, "Pa")
        j, sideways = abs(p.beta_y) / 2, bar.euler("x", Lb, sheet)
        sheet.given("m", j=j)
        F = p.A * sideways * (math.sqrt(j**2 + p.ro**2 * twisting / sideways) - sign * j) / p.Sy
        return sheet.step("Fe_b", f"A Fex (√(j² + ro² Fez/Fex) {'−' if sign > 0 else '+'} j)/Sy", F, "Pa")

    def shear(self, bar: Bar, along: Axis, L: float, sheet: Sheet = SILENT) -> float:
        s, clause = bar.profile, self.clause("shear")
        symbol, width, count = ("hw", s.web, 1) if along == "y" else ("bf", s.flange, 2)
        kv = 5.34 if along == "y" or s.lip else 1.2
        bar.record(sheet, f"fy E {symbol} tw")
        stocky = sheet.step("k_w", f"√({kv} E/fy)/({symbol}/tw)", math.sqrt(kv) * bar.root * s.tw / width)
        phi, (share, formula) = self.shear_share(stocky)
        share = sheet.step(f"Cv_{along}", f"φ × {formula}", self.noted(phi, sheet) * share, "", clause)
        formula = "2 " * (count == 2) + f"{symbol} tw fy Cv_{along}"
        return float(sheet.step("V_cap", formula, count * width * s.tw * bar.fy * share, "N", clause))

    def shear_share(self, stocky: float) -> tuple[float, Term]:
        """φ, and the share of fy. `stocky` is √(kv E/fy) over w/t."""
        if 0.96 * stocky >= 1:
            return self.factor(1.0, 1.5), Term(0.6, "0.6")
        share = Term(0.64 * stocky, "0.64 k_w") if 1.415 * stocky >= 1 else Term(0.905 * stocky**2, "0.905 k_w²")
        return self.factor(0.9, 1.67), share

    def interaction(self, bar: Bar, r: Ratios, sheet: Sheet = SILENT) -> Array:
        used = np.maximum(r.n + r.mx + r.my + r.t**2 * (r.t > 0.2), np.hypot(r.braced, r.v))
        if sheet.recording:
            sheet.step("mx0", "the same, without lateral buckling", r.braced)
            formula = f"max(n + mx + my{' + t²' * bool(r.t > 0.2)}, √(mx0² + v²))"
            sheet.step("ratio", formula, used, "", self.clause("interaction", bar))
        return used


@dataclass(frozen=True)
class Cirsoc303(Aisi):
    id: ClassVar[str] = "cirsoc-303-09"
    title: ClassVar[str] = "CIRSOC 303-2009"
    CLAUSES: ClassVar[dict[str, str]] = Aisi.CLAUSES | {
        "tension": "C.2",
        "compression": "C.4",
        "slenderness": "C.4?",
        "flexure": "C.3.1",
        "shear": "C.3.2",
        "interaction": "C.3.3, C.5?",
        "weld": "E2.4 of AISI 1996?",
    }
    E: ClassVar[float] = SteelCode.E
    G: ClassVar[float] = SteelCode.G
    limits_slenderness: ClassVar[bool] = True
    deflection_limits: ClassVar[tuple[float, float]] = SteelCode.deflection_limits

    def tension(self, bar: Bar, net: float | None, sheet: Sheet = SILENT) -> float:
        return SteelCode.tension(self, bar, net, sheet)

    def stiffener(self, x: float) -> tuple[float, float]:
        return min(399 * max(x - 0.328, 0) ** 3, 115 * x + 5), max(0.582 - x / 4, 1 / 3)

    def beside_the_axis(self, bar: Bar, be: float, psi: float) -> float:
        is_deep = bar.profile.h > 4 * bar.profile.b
        return be / (1 + psi) - be / (3 + psi) if is_deep else super().beside_the_axis(bar, be, psi)

    def shear_share(self, stocky: float) -> tuple[float, Term]:
        if 1.51 * stocky >= 1:
            return 0.95, Term(0.6 * min(stocky, 1), "0.6 min(k_w, 1)")
        return 0.95, Term(0.904 * stocky**2, "0.904 k_w²")
