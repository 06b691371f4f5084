"""AISC 360-16, for all but cold-formed shapes."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from design.codes.steel import flexure
from design.codes.steel.base import Axis, Bar, SteelCode, Term, column_stress
from design.codes.steel.flexure import Bent, States
from design.model.checks import SILENT, Sheet
from design.model.steel.profile import TUBES
from design.model.units import Array

WELDED_WALL = 0.93
# c1 and c2 of table E7.1.
STIFFENED, TUBE_WALL, OUTSTAND = (0.18, 1.31), (0.20, 1.38), (0.22, 1.49)
# What the strength in shear of each shape follows from.
SHEARED = {"round-tube": "A", "rod": "A", "flat": "A", "rect-tube": "h b hw bf tw", "angle": "h b tw", "tee": "h tw"}
SHEARED |= dict.fromkeys(("i", "channel"), "h hw tw")


@dataclass(frozen=True)
class Aisc(SteelCode):
    id: ClassVar[str] = "aisc-360-16"
    title: ClassVar[str] = "AISC 360-16"
    CLAUSES: ClassVar[dict[str, str]] = {
        "tension": "D2",
        "compression": "E3, E4, E7",
        "slenderness": "D1, E2?",
        "flexure": "F2, F3, F5, F6",
        "flexure, channel": "F2, F6?",
        "flexure, rect-tube": "F7?",
        "flexure, round-tube": "F8?",
        "flexure, tee": "F9?",
        "flexure, angle": "F10?",
        "flexure, rod": "F11?",
        "flexure, flat": "F11?",
        "shear": "G2 to G6?",
        "torsion": "H3?",
        "interaction": "H1",
        "interaction, angle": "H2?",
        "deflection": "L2?",
        "bolt shear": "J3.6?",
        "bearing": "J3.10?",
        "bolt spacing": "J3.3, J3.4?",
        "plate": "J4?",
        "weld": "J2.4?",
        "weld size": "J2.2b?",
        "base plate": "J8?",
    }
    limits_slenderness: ClassVar[bool] = False
    deflection_limits: ClassVar[tuple[float, float]] = 240.0, 360.0
    phi_compression: ClassVar[float] = 0.9

    def refusal(self, bar: Bar) -> str:
        s = bar.profile
        if s.kind == "round-tube" and s.h / s.tw > 0.45 * bar.root**2:
            return "its wall is thinner than D fy/(0.45 E)"
        limit = {"i": min(260, 0.4 * bar.root**2), "channel": 3.76 * bar.root, "rect-tube": 5.7 * bar.root}.get(s.kind)
        return "its web is too slender to work without stiffeners" if limit and s.web / s.tw > limit else ""

    def as_designed(self, bar: Bar) -> Bar:
        """B4.2."""
        is_welded = bar.profile.kind in TUBES and not bar.seamless
        return replace(bar, profile=bar.profile.thinned(WELDED_WALL)) if is_welded else bar

    def elastic_stress(self, bar: Bar, Lx: float, Ly: float, Lt: float, sheet: Sheet = SILENT) -> float:
        """E5: an angle with stocky legs does not twist."""
        if bar.profile.kind == "angle" and bar.profile.h / bar.profile.tw <= 0.71 * bar.root:
            return sheet.step("Fe", "min(Fex, Fey)", min(bar.euler("x", Lx, sheet), bar.euler("y", Ly, sheet)), "Pa")
        return bar.buckling(Lx, Ly, Lt, sheet)

    def compression(self, bar: Bar, Fe: float, sheet: Sheet = SILENT) -> float:
        clause = self.clause("compression", bar)
        Fcr = column_stress(bar, Fe, sheet, clause)
        return self.pushed(bar, self.phi(bar, self.phi_compression), Fcr, effective_area(bar, Fcr), sheet)

    def states(self, m: Bent) -> States:
        return flexure.BY_KIND[m.bar.profile.kind](m)

    def bending(self, bar: Bar, axis: Axis, sign: int, Lb: float, Cb: float, sheet: Sheet = SILENT) -> float:
        bar.record(sheet, "fy E")
        states, clause = self.states(Bent(bar, axis, sign, Lb, Cb, sheet)), self.clause("flexure", bar)
        most = states[flexure.YIELD].value
        for name, (moment, text) in states.items():
            formula, *reason = text.partition(", as ")
            formula += f" ≤ {flexure.YIELD}_{axis}" * bool(moment > most) + "".join(reason)
            sheet.step(f"{name}_{axis}", formula, min(moment, most), "N*m", clause)
        names = ", ".join(f"{name}_{axis}" for name in states)
        capacity = self.noted(self.phi(bar, 0.9), sheet) * min(states.values()).value
        return sheet.step(
            f"M{axis}_cap", f"φ min({names})" if len(states) > 1 else f"φ {names}", capacity, "N*m", clause
        )

    def shear(self, bar: Bar, along: Axis, L: float, sheet: Sheet = SILENT) -> float:
        s, phi, clause = bar.profile, self.phi(bar, 0.9), self.clause("shear", bar)
        bar.record(sheet, "fy E " + SHEARED[s.kind])
        if s.kind == "round-tube":
            area, share = Term(bar.p.A / 2, "A/2"), _round_share(bar, L, 1.6, 0.78, sheet)
        elif s.kind in ("rod", "flat"):
            area, share = Term(bar.p.A * 2 / 3, "⅔ A"), Term(1.0, "1")
        elif s.kind == "rect-tube":
            area, share = self.tube_webs(bar, along)
        elif along == "y" and s.kind in ("i", "channel"):
            area, share = Term(s.h * s.tw, "h tw"), self.web_share(bar)
            phi = self.rolled_web_factor if s.kind == "i" and s.r and s.web / s.tw <= 2.24 * bar.root else phi
        elif s.kind == "angle":
            area, share = Term(s.b * s.tw, "b tw"), buckled_share(bar, Term(s.h / s.tw, "h/tw"), 1.2)
        elif along == "y":
            area, share = Term(s.h * s.tw, "h tw"), buckled_share(bar, Term(s.h / s.tw, "h/tw"), 1.2)
        else:
            bar.record(sheet, "b tf")
            area = Term(s.b * s.tf, "b tf") if s.kind == "tee" else Term(2 * s.b * s.tf, "2 b tf")
            share = buckled_share(bar, Term(flexure.outstand(bar), "b/tf" if s.kind == "channel" else "0.5 b/tf"), 1.2)
        sheet.step("Aw", area.text, area.value, "m2", clause)
        sheet.step("Cv", share.text, share.value, "", clause)
        capacity = self.noted(phi, sheet) * 0.6 * bar.fy * area.value * share.value
        return sheet.step("V_cap", "0.6 φ fy Aw Cv", capacity, "N", clause)

    @property
    def rolled_web_factor(self) -> float:
        return self.factor(1.0)

    def web_share(self, bar: Bar) -> Term:
        share = min(1.1 * math.sqrt(5.34) * bar.root * bar.profile.tw / bar.profile.web, 1.0)
        return Term(share, "1.1 √(5.34 E/fy)/(hw/tw) ≤ 1")

    def tube_webs(self, bar: Bar, along: Axis) -> tuple[Term, Term]:
        s = bar.profile
        flat, symbol = (s.web, "hw") if along == "y" else (s.flange, "bf")
        return Term(2 * flat * s.tw, f"2 {symbol} tw"), buckled_share(bar, Term(flat / s.tw, f"{symbol}/tw"), 5.0)

    def torsion(self, bar: Bar, L: float, sheet: Sheet = SILENT) -> float:
        s = bar.profile
        if s.kind not in TUBES:
            return super().torsion(bar, L, sheet)
        bar.record(sheet, "fy E")
        if s.kind == "round-tube":
            share = _round_share(bar, L, 1.23, 0.6, sheet)
            C = sheet.step("C", "π (D − tw)² tw/2", math.pi * (s.h - s.tw) ** 2 * s.tw / 2, "m3")
        else:
            bar.record(sheet, "h b hw tw")
            share = buckled_share(bar, Term(s.web / s.tw, "hw/tw"), 5.0)
            C = 2 * (s.b - s.tw) * (s.h - s.tw) * s.tw - 4.5 * (4 - math.pi) * s.tw**3
            sheet.step("C", "2 (b − tw) (h − tw) tw − 4.5 (4 − π) tw³", C, "m3")
        capacity = self.noted(self.phi(bar, 0.9), sheet) * 0.6 * bar.fy * sheet.step("Ct", share.text, share.value) * C
        return float(sheet.step("T_cap", "0.6 φ fy Ct C", capacity, "N*m", self.clause("torsion")))

    def stiffness_share(self, bar: Bar, N: Array) -> Array:
        """0.8 τb."""
        used = self.level * N / (bar.fy * bar.p.A)
        return 0.8 * np.where(used > 0.5, np.maximum(4 * used * (1 - used), 1e-9), 1)


def buckled_share(bar: Bar, slender: Term, kv: float) -> Term:
    """Cv2."""
    limit = math.sqrt(kv) * bar.root / slender.value
    if 1.37 * limit >= 1:
        return Term(min(1.1 * limit, 1.0), f"1.1 √({kv:g} E/fy)/({slender.text}) ≤ 1")
    return Term(1.51 * limit**2, f"1.51 ({kv:g} E/fy)/({slender.text})²")


def _round_share(bar: Bar, L: float, short: float, long: float, sheet: Sheet) -> Term:
    slender, L = bar.profile.h / bar.profile.tw, max(L, 1e-3)
    bar.record(sheet, "D tw")
    sheet.given("m", L=L)
    stress = bar.E * max(short / (math.sqrt(L / bar.profile.h) * slender**1.25), long / slender**1.5)
    formula = f"E max({short}/(√(L/D) (D/tw)^1.25), {long}/(D/tw)^1.5)/(0.6 fy) ≤ 1"
    return Term(min(stress / (0.6 * bar.fy), 1.0), formula)


def effective_area(bar: Bar, Fcr: float, tube_limit: float = 1.4) -> float:
    s, area = bar.profile, bar.p.A
    if s.kind == "round-tube":
        return area * (min(0.038 * bar.root**2 * s.tw / s.h + 2 / 3, 1) if s.h / s.tw > 0.11 * bar.root**2 else 1)
    flange = 0.64 * math.sqrt(flexure.kc(bar)) if flexure.is_welded(bar) else 0.56
    walls = {
        "i": [(s.web, s.tw, 1.49, STIFFENED), *[(s.b / 2, s.tf, flange, OUTSTAND)] * 4],
        "channel": [(s.web, s.tw, 1.49, STIFFENED), *[(s.b, s.tf, 0.56, OUTSTAND)] * 2],
        "tee": [(s.h, s.tw, 0.75, OUTSTAND), *[(s.b / 2, s.tf, 0.56, OUTSTAND)] * 2],
        "angle": [(s.h, s.tw, 0.45, OUTSTAND), (s.b, s.tf, 0.45, OUTSTAND)],
        "rect-tube": [(s.web, s.tw, tube_limit, TUBE_WALL), (s.flange, s.tw, tube_limit, TUBE_WALL)] * 2,
    }
    for width, t, limit, (c1, c2) in walls.get(s.kind, []):
        if (stocky := limit * math.sqrt(bar.E / Fcr) * t / width) < 1:
            area -= width * t * max(1 - (1 - c1 * c2 * stocky) * c2 * stocky, 0)
    return area
