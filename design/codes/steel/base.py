"""What the steel codes share. Strengths are design strengths, φ Rn or Rn/Ω, and depend on no force."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from design.model.checks import SILENT, Sheet
from design.model.steel.profile import Profile
from design.model.steel.properties import Properties, properties_of
from design.model.units import Array

Axis = Literal["x", "y"]
OMEGA_TIMES_PHI = 1.5
SIZES = {"h": "h", "D": "h", "b": "b", "tw": "tw", "tf": "tf", "hw": "web", "bf": "flange"}  # symbol → of the profile
PROPERTY_UNITS = {"A": "m2", "S": "m3", "Z": "m3", "I": "m4", "J": "m4", "C": "m6"}  # by first letter; else m


class Term(NamedTuple):
    """A value, and the formula or the symbol that gives it."""

    value: float
    text: str


@dataclass(frozen=True)
class Bar:
    """A section in a steel."""

    profile: Profile
    fy: float
    fu: float
    E: float
    G: float
    seamless: bool = False  # of a tube
    loaded_on_top: bool = False

    @property
    def p(self) -> Properties:
        return properties_of(self.profile)

    @property
    def root(self) -> float:
        return math.sqrt(self.E / self.fy)

    def record(self, sheet: Sheet, symbols: str) -> None:
        """The properties of its steel and section that formulas are about to use."""
        for symbol in symbols.split() if sheet.recording else ():
            if symbol in ("fy", "fu", "E", "G"):
                sheet.given("Pa", **{symbol: getattr(self, symbol)})
            elif symbol in SIZES:
                sheet.given("m", **{symbol: getattr(self.profile, SIZES[symbol])})
            else:
                sheet.given(PROPERTY_UNITS.get(symbol[0], "m"), **{symbol: getattr(self.p, symbol)})

    def euler(self, axis: Axis, L: float, sheet: Sheet = SILENT) -> float:
        r, L = self.p.rx if axis == "x" else self.p.ry, max(L, 1e-3)
        self.record(sheet, f"E r{axis}")
        sheet.given("m", **{f"L{axis}": L})
        return sheet.step(f"Fe{axis}", f"π² E/(L{axis}/r{axis})²", math.pi**2 * self.E * (r / L) ** 2, "Pa")

    def twisting(self, L: float, sheet: Sheet = SILENT) -> float:
        p, L = self.p, max(L, 1e-3)
        self.record(sheet, "E G A J Cw ro")
        sheet.given("m", Lt=L)
        stress = (self.G * p.J + math.pi**2 * self.E * p.Cw / L**2) / (p.A * p.ro**2)
        return sheet.step("Fez", "(G J + π² E Cw/Lt²)/(A ro²)", stress, "Pa")

    def buckling(self, Lx: float, Ly: float, Lt: float, sheet: Sheet = SILENT) -> float:
        """The least elastic stress: by bending, by twisting, or by both where the shear centre is off the centroid."""
        p = self.p
        stresses = np.array([self.euler("x", Lx, sheet), self.euler("y", Ly, sheet), self.twisting(Lt, sheet)])
        if abs(p.xo) + abs(p.yo) < 1e-6:
            return sheet.step("Fe", "min(Fex, Fey, Fez)", float(stresses.min()), "Pa")
        coupling = np.array([[1, 0, p.xo / p.ro], [0, 1, p.yo / p.ro], [p.xo / p.ro, p.yo / p.ro, 1]])
        Fe = float(1 / np.linalg.eigvalsh(coupling / np.sqrt(np.outer(stresses, stresses))).max())
        if min(abs(p.xo), abs(p.yo)) > 1e-6:
            self.record(sheet, "xo yo")
            return sheet.step("Fe", "the least root of the cubic in Fex, Fey and Fez", Fe, "Pa")
        own, other = "xy" if abs(p.xo) > abs(p.yo) else "yx"
        self.record(sheet, f"{own}o")
        sheet.step("H", f"1 − ({own}o/ro)²", 1 - (p.xo**2 + p.yo**2) / p.ro**2)
        both = f"(Fe{own} + Fez)"
        return sheet.step("Fe", f"{both} (1 − √(1 − 4 Fe{own} Fez H/{both}²))/(2 H) ≤ Fe{other}", Fe, "Pa")


@dataclass(frozen=True)
class Ratios:
    """Each force over its design strength, as magnitudes. Moments include the second order."""

    n: Array
    mx: Array
    my: Array
    v: Array
    t: Array
    braced: Array  # Mx over the strength that it would have without lateral buckling


def column_stress(bar: Bar, Fe: float, sheet: Sheet, clause: str, Q: float = 1.0) -> float:
    bar.record(sheet, "fy")
    sheet.given("Pa", Fe=Fe)
    fy, symbol = Q * bar.fy, "fy" if Q == 1 else "Q fy"
    if fy <= 2.25 * Fe:
        return sheet.step("Fcr", f"0.658^({symbol}/Fe) {symbol}", 0.658 ** (fy / Fe) * fy, "Pa", clause)
    return sheet.step("Fcr", f"0.877 Fe, as {symbol} > 2.25 Fe", 0.877 * Fe, "Pa", clause)


@dataclass(frozen=True)
class SteelCode:
    asd: bool = False

    id: ClassVar[str]
    title: ClassVar[str]
    # A clause that ends in "?" is from memory.
    CLAUSES: ClassVar[dict[str, str]]
    E: ClassVar[float] = 200e9
    G: ClassVar[float] = 77.2e9
    limits_slenderness: ClassVar[bool] = True  # or only advises it
    deflection_limits: ClassVar[tuple[float, float]] = 250.0, 300.0  # of the span: total, and variable

    def clause(self, topic: str, bar: Bar | None = None) -> str:
        own = self.CLAUSES.get(f"{topic}, {bar.profile.kind}") if bar else None
        text = own or self.CLAUSES[topic]
        return f"{text[:-1]} (unconfirmed)" if text.endswith("?") else text

    def factor(self, phi: float, omega: float | None = None) -> float:
        return 1 / (omega or round(OMEGA_TIMES_PHI / phi, 2)) if self.asd else phi

    def phi(self, bar: Bar, usual: float) -> float:
        return self.factor(usual)

    def noted(self, phi: float, sheet: Sheet) -> float:
        """Record the factor on a nominal strength."""
        if self.asd:
            return sheet.step("phi", f"1/{1 / phi:.3g}", phi)
        sheet.given(phi=phi)
        return phi

    @property
    def level(self) -> float:
        """From the forces of a combination to those at which the structure buckles."""
        return 1.6 if self.asd else 1.0

    def refusal(self, bar: Bar) -> str:
        """Why the code does not cover it."""
        raise NotImplementedError

    def as_designed(self, bar: Bar) -> Bar:
        return bar

    def tension(self, bar: Bar, net: float | None, sheet: Sheet = SILENT) -> float:
        """`net` is U An, where rupture is to be checked."""
        clause = self.clause("tension")
        bar.record(sheet, "fy A")
        found = sheet.step("N_yield", "φ fy A", self.noted(self.phi(bar, 0.9), sheet) * bar.fy * bar.p.A, "N", clause)
        if net is None:
            return float(sheet.step("N_cap", "N_yield", found, "N", clause))
        bar.record(sheet, "fu")
        sheet.step("Ae", "the net area, times U", net, "m2")
        broken = sheet.step("N_rupture", "φ fu Ae", self.noted(self.phi(bar, 0.75), sheet) * bar.fu * net, "N", clause)
        return float(sheet.step("N_cap", "min(N_yield, N_rupture)", min(found, broken), "N", clause))

    def compression(self, bar: Bar, Fe: float, sheet: Sheet = SILENT) -> float:
        raise NotImplementedError

    def pushed(self, bar: Bar, phi: float, Fcr: float, area: float, sheet: Sheet) -> float:
        """The strength in compression, of an effective area."""
        clause = self.clause("compression", bar)
        bar.record(sheet, "A")
        sheet.step("Ae", "A" if area == bar.p.A else "with the effective width of slender walls", area, "m2", clause)
        return float(sheet.step("N_cap", "φ Fcr Ae", self.noted(phi, sheet) * Fcr * area, "N", clause))

    def elastic_stress(self, bar: Bar, Lx: float, Ly: float, Lt: float, sheet: Sheet = SILENT) -> float:
        return bar.buckling(Lx, Ly, Lt, sheet)

    def bending(self, bar: Bar, axis: Axis, sign: int, Lb: float, Cb: float, sheet: Sheet = SILENT) -> float:
        """A positive `sign` compresses the +y side under Mx, and the +x side under My."""
        raise NotImplementedError

    def shear(self, bar: Bar, along: Axis, L: float, sheet: Sheet = SILENT) -> float:
        """Along y it is the web's."""
        raise NotImplementedError

    def torsion(self, bar: Bar, L: float, sheet: Sheet = SILENT) -> float:
        """An open section is taken to carry it all by uniform shear."""
        p = bar.profile
        t = p.h / 2 if p.kind == "rod" else max(p.tw, p.tf) or p.b
        bar.record(sheet, "fy J")
        sheet.given("m", t=t)
        capacity = self.noted(self.factor(0.9), sheet) * 0.6 * bar.fy * (bar.p.J / t)
        return float(sheet.step("T_cap", "0.6 φ fy J/t", capacity, "N*m", self.clause("torsion")))

    def magnifier(self, bar: Bar, axis: Axis, L: float, N: Array, Cm: float) -> Array:
        """B1, which is infinite where it buckles."""
        left = 1 - self.level * np.maximum(N, 0) / (self.stiffness_share(bar, N) * bar.p.A * bar.euler(axis, L))
        return np.where(left > 0, np.maximum(Cm / np.maximum(left, 1e-12), 1), np.inf)

    def stiffness_share(self, bar: Bar, N: Array) -> Array:
        return np.ones_like(N)

    def interaction(self, bar: Bar, r: Ratios, sheet: Sheet = SILENT) -> Array:
        is_round, is_angle = bar.profile.kind in ("round-tube", "rod"), bar.profile.kind == "angle"
        m = np.hypot(r.mx, r.my) if is_round else r.mx + r.my
        bent = r.n + m if is_angle else np.where(r.n >= 0.2, r.n + 8 / 9 * m, r.n / 2 + m)
        used = np.where(r.t > 0.2, r.n + m + (r.v + r.t) ** 2, bent)
        if sheet.recording:
            moments = "√(mx² + my²)" if is_round else "(mx + my)"
            if r.t > 0.2:
                formula = f"n + {moments} + (v + t)², as t > 0.2"
            elif is_angle:
                formula = f"n + {moments}"
            else:
                formula = f"n + (8/9) {moments}, as n ≥ 0.2" if r.n >= 0.2 else f"n/2 + {moments}, as n < 0.2"
            sheet.step("ratio", formula, used, "", self.clause("interaction", bar))
        return used
