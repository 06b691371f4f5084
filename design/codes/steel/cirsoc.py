"""CIRSOC 301-2005 for rolled shapes, and 302-2005 for tubes. What is not known of them is AISC 360-16's."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from design.codes.steel import flexure
from design.codes.steel.aisc import Aisc, buckled_share, effective_area
from design.codes.steel.base import Axis, Bar, Term, column_stress
from design.codes.steel.flexure import FLANGE, LATERAL, YIELD, Bent, States, between
from design.model.checks import SILENT, Sheet
from design.model.units import Array, MPa

BORROWED = {topic: f"{clause.rstrip('?')} of {Aisc.title}?" for topic, clause in Aisc.CLAUSES.items()}
RESIDUAL, RESIDUAL_WELDED = 69 * MPa, 114 * MPa


@dataclass(frozen=True)
class Cirsoc301(Aisc):
    id: ClassVar[str] = "cirsoc-301-05"
    title: ClassVar[str] = "CIRSOC 301-2005"
    CLAUSES: ClassVar[dict[str, str]] = BORROWED | {
        "tension": "D.1",
        "compression": "E.2, E.3; slender walls by E7 of AISC 360-16",
        "slenderness": "B.7?",
        "flexure": "F.1",
        "flexure, channel": "F.1?",
        "shear, i": "F.2",
        "interaction": "H.1",
        "deflection": "L.3?",
        "bolt shear": "J.3.6",
        "bearing": "J.3.10",
        "weld": "J.2.4",
        "base plate": "J.9?",
    }
    limits_slenderness: ClassVar[bool] = True
    deflection_limits: ClassVar[tuple[float, float]] = 250.0, 300.0
    phi_compression: ClassVar[float] = 0.85

    def as_designed(self, bar: Bar) -> Bar:
        return bar

    def states(self, m: Bent) -> States:
        bar, s, (Z, S) = m.bar, m.bar.profile, m.moduli()
        if s.kind not in ("i", "channel") or s.web / s.tw > 3.76 * bar.root:
            found = super().states(m)
            most, text = found[YIELD]
            formula = f"min({text}, 1.5 fy {S.text}, fy {Z.text})"
            return found | {YIELD: Term(min(most, 1.5 * bar.fy * S.value, bar.fy * Z.value), formula)}
        # A welded flange is held to AISC 360-16 as well.
        others = []
        if flexure.is_welded(bar):
            others = [Term(super().states(replace(m, sheet=SILENT))[FLANGE].value, f"by F3 or F6 of {Aisc.title}")]
        residual = RESIDUAL_WELDED if others else RESIDUAL
        Mp, slender = m.plastic(1.5), m.outstand()
        FL = m.note("F_L", f"fy − {residual / MPa:g} MPa", bar.fy - residual, "Pa").value
        Mr = m.note("Mr", f"F_L {S.text}", FL * S.value, "N*m")
        limit = m.note("lambda_r", "0.83 √(E/F_L)", 0.83 * math.sqrt(bar.E / FL))
        flange = Term(0.69 * bar.E * S.value / slender.value**2, f"0.69 E {S.text}/λf²")
        if slender.value <= limit.value:
            flange = between(slender, m.limit("lambda_p", 0.38), limit, Mp, Mr)
        found = {YIELD: Mp, FLANGE: min([flange, *others], key=lambda term: term.value)}
        return found | ({LATERAL: m.with_gradient(_lateral(m, Mp, Mr, FL))} if m.axis == "x" else {})

    @property
    def rolled_web_factor(self) -> float:
        return 0.9

    def web_share(self, bar: Bar) -> Term:
        return buckled_share(bar, Term(bar.profile.web / bar.profile.tw, "hw/tw"), 5.0)

    def stiffness_share(self, bar: Bar, N: Array) -> Array:
        return np.ones_like(N)


def _lateral(m: Bent, Mp: Term, Mr: Term, FL: float) -> Term:
    bar, p, on_top, Lb = m.bar, m.bar.p, m.bar.loaded_on_top, m.unbraced()
    bar.record(m.sheet, "G A Iy ry J Cw")
    X1 = m.note("X1", "(π/Sx) √(E G J A/2)", math.pi / p.Sx * math.sqrt(bar.E * bar.G * p.J * p.A / 2), "Pa").value
    # X2 is recorded times F_L², which leaves it without a unit.
    X2 = m.note("k_X", "4 (Cw/Iy) (Sx F_L/(G J))²", 4 * p.Cw / p.Iy * (p.Sx * FL / (bar.G * p.J)) ** 2).value / FL**2
    factor = 1.59 if on_top else 1.76
    Lp = m.note("Lp", f"{factor} ry √(E/fy)", factor * p.ry * bar.root, "m")
    longest = p.ry * X1 / FL * (1.28 if on_top else math.sqrt(1 + math.sqrt(1 + X2 * FL**2)))
    formula = "1.28 ry X1/F_L" if on_top else "(ry X1/F_L) √(1 + √(1 + k_X))"
    Lr = m.note("Lr", formula + " ≥ 1.01 Lp" * bool(longest < 1.01 * Lp.value), max(longest, 1.01 * Lp.value), "m")
    if Lb.value <= max(Lp.value, longest):
        return between(Lb, Lp, Lr, Mp, Mr)
    moment = p.Sx * X1 * p.ry / m.Lb
    if on_top:
        return Term(1.28 * moment, "1.28 Sx X1 ry/Lb")
    return Term(moment * math.sqrt(2 + X2 * (X1 * p.ry / m.Lb) ** 2), "(Sx X1 ry/Lb) √(2 + k_X (X1 ry/(F_L Lb))²)")


@dataclass(frozen=True)
class Cirsoc302(Cirsoc301):
    id: ClassVar[str] = "cirsoc-302-05"
    title: ClassVar[str] = "CIRSOC 302-2005"
    CLAUSES: ClassVar[dict[str, str]] = {
        **{topic: clause for topic, clause in BORROWED.items() if "," not in topic},
        "tension": "chapter 3",
        "compression": "chapter 4",
        "compression, rect-tube": "chapter 4; slender walls by E7 of AISC 360-16?",
        "flexure, rect-tube": "chapter 5; slender walls by F7 of AISC 360-16?",
        "slenderness": "chapter 2?",
        "flexure": "chapter 5?",
        "shear": "chapter 5?",
        "interaction": "chapter 6?",
    }

    def refusal(self, bar: Bar) -> str:
        s = bar.profile
        if s.kind == "rect-tube" and s.web / s.tw > 2.42 * bar.root:
            return "its webs are not compact, and that code's rules for them are not known; AISC 360-16 covers it"
        return super().refusal(bar)

    def _limits(self, bar: Bar) -> tuple[float, float]:
        """Table 2.2.1, over √(E/fy)."""
        return (1.12, 1.4) if bar.seamless else (1.05, 1.3)

    def phi(self, bar: Bar, usual: float) -> float:
        return usual - 0.05 * (bar.profile.kind == "rect-tube" and not bar.seamless)

    def compression(self, bar: Bar, Fe: float, sheet: Sheet = SILENT) -> float:
        s, Q = bar.profile, 1.0
        if s.kind == "round-tube" and s.h / s.tw > 0.114 * bar.root**2:
            bar.record(sheet, "fy E D tw")
            Q = sheet.step("Q", "0.038 E tw/(fy D) + 2/3 ≤ 1", min(0.038 * bar.root**2 * s.tw / s.h + 2 / 3, 1))
        else:
            sheet.step("Q", "1", Q)
        Fcr = column_stress(bar, Fe, sheet, self.clause("compression"), Q)
        area = effective_area(bar, Fcr, self._limits(bar)[1]) if s.kind == "rect-tube" else bar.p.A
        return self.pushed(bar, self.phi(bar, 0.85), Fcr, area, sheet)

    def states(self, m: Bent) -> States:
        bar, Mp = m.bar, m.plastic(1.5)
        if bar.profile.kind == "round-tube":
            return flexure.round_tube(m, Mp, 0.071)
        slender, My, (compact, thin) = flexure.tube_walls(m)[0], m.elastic(), self._limits(bar)
        if slender.value > (limit := m.limit("lambda_r", thin)).value:
            borrowed = flexure.BY_KIND["rect-tube"](replace(m, Lb=0.0, sheet=SILENT))[FLANGE].value
            flange = min(My, Term(borrowed, f"by F7 of {Aisc.title}"))
        else:
            flange = between(slender, m.limit("lambda_p", compact), limit, Mp, My)
        return {YIELD: Mp, FLANGE: flange} | flexure.tube_lateral(m, Mp, 1.0)

    def tube_webs(self, bar: Bar, along: Axis) -> tuple[Term, Term]:
        s = bar.profile
        return Term(2 * s.h * s.tw, "2 h tw") if along == "y" else Term(2 * s.b * s.tw, "2 b tw"), Term(1.0, "1")
