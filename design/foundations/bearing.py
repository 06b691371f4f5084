"""What a soil bears under a footing, and how stiffly."""

import math
from dataclasses import dataclass

import numpy as np

from design.foundations.options import Method, SoilKind
from design.model.checks import SILENT, Sheet
from design.model.units import Number, kPa

PLATE = 0.3
SHARES = 0.2, 0.1, 0.1  # in Meyerhof's factors for shape and depth, on c, q and γ
SPT_CLAUSE = "4.3.3 of CTE DB SE-C (unconfirmed)"


@dataclass
class Footprint:
    """The part of a base on which the load is centred. B is the shorter side, and L is infinite for a strip."""

    B: Number
    L: Number
    Df: float
    overburden: float
    gamma: float  # of the soil that fails under it
    slant: Number = 0.0  # of the load, from the vertical


def bearing_factors(method: Method, phi: float) -> tuple[float, float, float]:
    """Nc, Nq and Nγ."""
    tangent, passive = math.tan(phi), _passive(phi)
    if method == "terzaghi":
        Nq = math.exp((1.5 * math.pi - phi) * tangent) / (2 * math.cos(math.pi / 4 + phi / 2) ** 2)
        Ngamma, undrained = 2 * (Nq + 1) * tangent / (1 + 0.4 * math.sin(4 * phi)), 1.5 * math.pi + 1
    else:
        Nq = passive * math.exp(math.pi * tangent)
        Ngamma, undrained = (Nq - 1) * math.tan(1.4 * phi), math.pi + 2
    return (Nq - 1) / tangent if phi > 1e-6 else undrained, Nq, Ngamma


def ultimate_pressure(
    method: Method,
    c: float,
    phi: float,
    f: Footprint,
    factors: tuple[float, float, float] | None = None,
    sheet: Sheet = SILENT,
) -> Number:
    """Terzaghi has no factors for a slanting load, so both methods take Meyerhof's."""
    Nc, Nq, Ngamma = factors or bearing_factors(method, phi)
    if sheet.recording:
        _record_factors(method, c, phi, f, (Nc, Nq, Ngamma), sheet)
    if method == "terzaghi":
        on_c, on_q, on_gamma = 1 + 0.3 * f.B / f.L, 1.0, 1 - 0.2 * f.B / f.L
    else:
        # The factors of depth are for shallow footings, and stop growing at Df = 4 B.
        shape, depth = _passive(phi) * f.B / f.L, math.sqrt(_passive(phi)) * np.minimum(f.Df / f.B, 4)
        on_c = (1 + 0.2 * shape) * (1 + 0.2 * depth)
        on_q = on_gamma = (1 + 0.1 * shape) * (1 + 0.1 * depth) if phi > 1e-6 else 1.0
    upright, wedge = (1 - 2 * f.slant / math.pi) ** 2, np.maximum(1 - f.slant / max(phi, 1e-9), 0) ** 2
    on = on_c * upright, on_q * upright, on_gamma * wedge
    if sheet.recording:
        for symbol, formula, factor in zip(("f_c", "f_q", "f_gamma"), _corrections(method, phi, f), on, strict=True):
            sheet.step(symbol, formula, factor, "", method.title())
    pressure = on[0] * c * Nc + on[1] * f.overburden * Nq + on[2] * f.gamma * f.B * Ngamma / 2
    return sheet.step("q_ult", "f_c c Nc + f_q q Nq + f_γ γ B Nγ/2", pressure, "Pa", method.title())


def _record_factors(
    method: Method, c: float, phi: float, f: Footprint, factors: tuple[float, float, float], sheet: Sheet
) -> None:
    sheet.given("Pa", c=c, q=f.overburden)
    sheet.given("rad", phi=phi, **({"theta": f.slant} if f.slant else {}))
    sheet.given("N/m3", gamma=f.gamma)
    sheet.given("m", B=f.B, Df=f.Df, **({"L": f.L} if math.isfinite(f.L) else {}))
    if method == "terzaghi":
        Nq = "exp(π (1.5 − φ/180°) tan φ)/(2 cos(45° + φ/2)²)"
        Ngamma, undrained = "2 (Nq + 1) tan φ/(1 + 0.4 sin(4 φ))", "1.5 π + 1"
    else:
        sheet.step("Kp", "tan(45° + φ/2)²", _passive(phi))
        Nq, Ngamma, undrained = "Kp exp(π tan φ)", "(Nq − 1) tan(1.4 φ)", "π + 2"
    formulas, own = ("(Nq − 1)/tan φ" if phi > 1e-6 else undrained, Nq, Ngamma), bearing_factors(method, phi)
    for k, symbol in ((1, "Nq"), (0, "Nc"), (2, "Ngamma")):
        is_own = factors[k] == own[k] and factors[1] == own[1]
        sheet.step(symbol, formulas[k] if is_own else "given", factors[k], "", method.title())


def _corrections(method: Method, phi: float, f: Footprint) -> list[str]:
    """The formulas of the factors for shape, depth and slant."""
    shapes = ["(1 + 0.3 B/L)", "", "(1 − 0.2 B/L)"] if method == "terzaghi" else [f"(1 + {k} Kp B/L)" for k in SHARES]
    depths = ["" if method == "terzaghi" else f"(1 + {k} √Kp min(Df/B, 4))" for k in SHARES]
    slants = ["(1 − θ/90°)²"] * 2 + ["(1 − θ/φ)²" if f.slant < phi else "0"]
    formulas = []
    for k, (shape, depth, slant) in enumerate(zip(shapes, depths, slants, strict=True)):
        counts = method == "terzaghi" or bool(phi > 1e-6) or k == 0
        parts = shape * (counts and math.isfinite(f.L)), depth * counts, slant * bool(f.slant)
        formulas.append(" ".join(filter(None, parts)) or "1")
    return formulas


def spt_pressure(blows: float, B: float, Df: float, water: float = math.inf, sheet: Sheet = SILENT) -> float:
    """What settles a sand by 25 mm. `water` is the depth of its table, which at the surface halves it."""
    by_width = 12.0 if B < 1.2 else 8 * ((B + PLATE) / B) ** 2
    sheet.given("m", B=B, Df=Df, **({"Dw": water} if math.isfinite(water) else {}))
    sheet.given(N_spt=blows)
    formula = "0.5 + 0.5 Dw/(Df + B) ≤ 1" if math.isfinite(water) else "1"
    dry = sheet.step("C_w", formula, min(0.5 + 0.5 * water / (Df + B), 1.0))
    pressure = by_width * blows * min(1 + Df / (3 * B), 1.3) * dry * kPa
    formula = "12 N_spt" if B < 1.2 else "8 N_spt ((B + 0.3)/B)²"
    return float(sheet.step("q_spt", f"{formula} min(1 + Df/(3 B), 1.3) C_w", pressure, "Pa", SPT_CLAUSE))


def scaled_modulus(k1: float, kind: SoilKind, B: float, sheet: Sheet = SILENT) -> float:
    """Terzaghi's, from that of a plate of 0.3 m."""
    B = max(B, PLATE)
    sheet.given("N/m3", k1=k1)
    sheet.given("m", B=B)
    formula, share = (
        ("k1 ((B + 0.3)/(2 B))²", ((B + PLATE) / (2 * B)) ** 2) if kind == "sand" else ("0.3 k1/B", PLATE / B)
    )
    return float(sheet.step("ks", formula, k1 * share, "N/m3"))


def rigid_span(ks: float, E: float, h: float, sheet: Sheet = SILENT) -> float:
    """The widest spacing of columns over which a raft may be taken as rigid."""
    sheet.given("Pa", Ec=E)
    sheet.given("m", h=h)
    return float(sheet.step("span_max", "1.75/∜(3 ks/(Ec h³))", 1.75 / (3 * ks / (E * h**3)) ** 0.25, "m"))


def _passive(phi: float) -> float:
    return math.tan(math.pi / 4 + phi / 2) ** 2
