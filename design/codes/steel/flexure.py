"""Nominal moments of each shape, by chapter F of AISC 360-16. Each function gives its limit states by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from design.codes.steel.base import Axis, Bar, Term
from design.model.checks import Sheet

States = dict[str, Term]
YIELD, LATERAL, FLANGE, WEB = "M_yield", "M_lateral", "M_flange", "M_web"


@dataclass(frozen=True)
class Bent:
    """A bar under a moment, and the sheet on which its terms are recorded."""

    bar: Bar
    axis: Axis
    sign: int
    Lb: float
    Cb: float
    sheet: Sheet

    def note(self, symbol: str, formula: str, value: float, unit: str = "") -> Term:
        return Term(self.sheet.step(symbol, formula, value, unit), symbol.replace("lambda_", "λ"))

    def limit(self, symbol: str, factor: float) -> Term:
        """Of a wall's slenderness."""
        return self.note(symbol, f"{factor:g} √(E/fy)", factor * self.bar.root)

    def moduli(self) -> tuple[Term, Term]:
        """Plastic and elastic."""
        Z, S = f"Z{self.axis}", f"S{self.axis}"
        self.bar.record(self.sheet, f"{Z} {S}")
        return Term(getattr(self.bar.p, Z), Z), Term(getattr(self.bar.p, S), S)

    def plastic(self, most: float | None = None) -> Term:
        """`most` limits the plastic modulus, as a multiple of the elastic one."""
        Z, S = self.moduli()
        if most is None:
            return self.note("Mp", f"fy {Z.text}", self.bar.fy * Z.value, "N*m")
        return self.note("Mp", f"fy min({Z.text}, {most} {S.text})", self.bar.fy * min(Z.value, most * S.value), "N*m")

    def elastic(self, share: float = 1.0) -> Term:
        S = self.moduli()[1]
        return self.note("Mr", f"{share} fy {S.text}".removeprefix("1.0 "), share * self.bar.fy * S.value, "N*m")

    def outstand(self) -> Term:
        self.bar.record(self.sheet, "b tf")
        formula = "b/tf" if self.bar.profile.kind in ("channel", "angle") else "b/(2 tf)"
        return self.note("lambda_f", formula, outstand(self.bar))

    def kc(self) -> float:
        self.bar.record(self.sheet, "hw tw")
        return self.note("kc", "0.35 ≤ 4/√(hw/tw) ≤ 0.76", kc(self.bar)).value

    def unbraced(self) -> Term:
        self.sheet.given("m", Lb=self.Lb)
        self.sheet.given(Cb=self.Cb)
        return Term(self.Lb, "Lb")

    def with_gradient(self, moment: Term) -> Term:
        formula, _, reason = moment.text.partition(", as ")
        return Term(self.Cb * moment.value, f"Cb {formula}, as {reason}" if reason else f"Cb [{formula}]")

    def compact_length(self, Lr: float) -> Term:
        self.bar.record(self.sheet, "ry")
        Lp = 1.76 * self.bar.p.ry * self.bar.root
        return self.note("Lp", "1.76 ry √(E/fy)" if Lp <= 0.99 * Lr else "0.99 Lr", min(Lp, 0.99 * Lr), "m")


def between(x: Term, low: Term, high: Term, first: Term, last: Term) -> Term:
    """On the straight line from `first` at `low` to `last` at `high`, and level before it."""
    if x.value <= low.value:
        return Term(first.value, f"{first.text}, as {x.text} ≤ {low.text}")
    value = first.value - (first.value - last.value) * (x.value - low.value) / (high.value - low.value)
    return Term(
        value, f"{first.text} − ({first.text} − {last.text}) ({x.text} − {low.text})/({high.text} − {low.text})"
    )


def outstand(bar: Bar) -> float:
    """b/t of a flange."""
    return bar.profile.b / bar.profile.tf / (1 if bar.profile.kind in ("channel", "angle") else 2)


def is_welded(bar: Bar) -> bool:
    """An I with no fillets is taken as made of plates."""
    return bar.profile.kind == "i" and not bar.profile.r


def kc(bar: Bar) -> float:
    return min(max(4 / math.sqrt(bar.profile.web / bar.profile.tw), 0.35), 0.76)


def _flanged(m: Bent) -> States:
    """F2, F3 and F6."""
    bar, p, s, fy, Lb = m.bar, m.bar.p, m.bar.profile, m.bar.fy, m.Lb
    if m.axis == "y":
        return _about_the_web(m)
    if s.web / s.tw > 3.76 * bar.root:
        return _girder(m)
    Mp, Mr = m.plastic(), m.elastic(0.7)
    flange = flange_buckling(m, Mp, Mr)
    bar.record(m.sheet, "h Iy J Cw")
    rts = m.note("rts", "√(√(Iy Cw)/Sx)", (p.Iy * p.Cw) ** 0.25 / math.sqrt(p.Sx), "m").value
    if s.kind == "channel":
        j = m.note("j", "J √(Iy/Cw)/(2 Sx)", p.J * math.sqrt(p.Iy / p.Cw) / (2 * p.Sx)).value
    else:
        j = m.note("j", "J/(Sx (h − tf))", p.J / (p.Sx * (s.h - s.tf))).value
    longest = 1.95 * rts * bar.E / (0.7 * fy) * math.sqrt(j + math.sqrt(j**2 + 6.76 * (0.7 * fy / bar.E) ** 2))
    Lr, length = m.note("Lr", "1.95 rts (E/(0.7 fy)) √(j + √(j² + 6.76 (0.7 fy/E)²))", longest, "m"), m.unbraced()
    if Lb > Lr.value:
        elastic = m.Cb * p.Sx * math.pi**2 * bar.E * (rts / Lb) ** 2 * math.sqrt(1 + 0.078 * j * (Lb / rts) ** 2)
        lateral = Term(elastic, "Cb Sx π² E (rts/Lb)² √(1 + 0.078 j (Lb/rts)²)")
    else:
        lateral = m.with_gradient(between(length, m.compact_length(Lr.value), Lr, Mp, Mr))
    return {YIELD: Mp, FLANGE: flange, LATERAL: lateral}


def flange_buckling(m: Bent, Mp: Term, Mr: Term) -> Term:
    """F3.2."""
    bar, slender = m.bar, m.outstand()
    if is_welded(bar):
        limit = m.note("lambda_r", "0.95 √(kc E/(0.7 fy))", 0.95 * math.sqrt(m.kc() / 0.7) * bar.root)
    else:
        limit = m.limit("lambda_r", 1.0)
    if slender.value > limit.value:
        return Term(0.9 * bar.E * m.kc() * bar.p.Sx / slender.value**2, "0.9 E kc Sx/λf²")
    return between(slender, m.limit("lambda_p", 0.38), limit, Mp, Mr)


def _about_the_web(m: Bent) -> States:
    Mp, slender = m.plastic(1.6), m.outstand()
    if slender.value > m.bar.root:
        return {YIELD: Mp, FLANGE: Term(0.69 * m.bar.E * m.bar.p.Sy / slender.value**2, "0.69 E Sy/λf²")}
    return {YIELD: Mp, FLANGE: between(slender, m.limit("lambda_p", 0.38), m.limit("lambda_r", 1), Mp, m.elastic(0.7))}


def _girder(m: Bent) -> States:
    """F5, which may also be used for a web that is only noncompact."""
    bar, s, slender = m.bar, m.bar.profile, m.outstand()
    bar.record(m.sheet, "hw tw Sx")
    aw = m.note("aw", "hw tw/(b tf) ≤ 10", min(s.web * s.tw / (s.b * s.tf), 10)).value
    share = min(1 - aw / (1200 + 300 * aw) * (s.web / s.tw - 5.7 * bar.root), 1)
    modulus = bar.p.Sx * m.note("Rpg", "1 − aw (hw/tw − 5.7 √(E/fy))/(1200 + 300 aw) ≤ 1", share).value
    My = m.note("M_y", "Rpg fy Sx", bar.fy * modulus, "N*m")
    Mr, length = m.note("Mr", "0.7 M_y", 0.7 * My.value, "N*m"), m.unbraced()
    rt = m.note("rt", "b/√(12 + 2 aw)", s.b / math.sqrt(12 + 2 * aw), "m").value
    Lr = m.note("Lr", "π rt √(E/(0.7 fy))", math.pi * rt * bar.root / math.sqrt(0.7), "m")
    if m.Lb <= Lr.value:
        lateral = between(length, m.note("Lp", "1.1 rt √(E/fy)", 1.1 * rt * bar.root, "m"), Lr, My, Mr)
    else:
        lateral = Term(math.pi**2 * bar.E * (rt / m.Lb) ** 2 * modulus, "Rpg Sx π² E (rt/Lb)²")
    limit = m.note("lambda_r", "0.95 √(kc E/(0.7 fy))", 0.95 * math.sqrt(m.kc() / 0.7) * bar.root)
    if slender.value <= limit.value:
        flange = between(slender, m.limit("lambda_p", 0.38), limit, My, Mr)
    else:
        flange = Term(0.9 * bar.E * kc(bar) / slender.value**2 * modulus, "0.9 Rpg Sx E kc/λf²")
    return {YIELD: My, FLANGE: flange, LATERAL: m.with_gradient(lateral)}


def tube_walls(m: Bent) -> tuple[Term, Term]:
    """The slenderness of the flanges and of the webs."""
    s, names = m.bar.profile, ("bf", "hw")[:: 1 if m.axis == "x" else -1]
    m.bar.record(m.sheet, "hw bf tw")
    flange, web = (s.flange, s.web) if m.axis == "x" else (s.web, s.flange)
    return m.note("lambda_f", f"{names[0]}/tw", flange / s.tw), m.note("lambda_w", f"{names[1]}/tw", web / s.tw)


def tube_flange(m: Bent, slender: float) -> Term:
    """Of a box whose compressed flange has buckled."""
    bar, p, s = m.bar, m.bar.p, m.bar.profile
    inertia, depth = (p.Ix, s.h) if m.axis == "x" else (p.Iy, s.b)
    width = m.note(
        "be", "1.92 tw √(E/fy) (1 − 0.38 √(E/fy)/λf)", 1.92 * s.tw * bar.root * (1 - 0.38 * bar.root / slender), "m"
    )
    lost, arm = (slender * s.tw - width.value) * s.tw, (depth - s.tw) / 2
    shift = lost * arm / (p.A - lost)
    modulus = (inertia - lost * arm**2 - (p.A - lost) * shift**2) / (depth / 2 + shift)
    return Term(bar.fy * m.note("Se", "with the effective width of slender walls", modulus, "m3").value, "fy Se")


def tube_lateral(m: Bent, Mp: Term, share: float) -> States:
    """`share` of fy is the stress at which buckling becomes elastic."""
    bar, p = m.bar, m.bar.p
    if m.axis == "y" or bar.profile.h <= bar.profile.b or not m.Lb:
        return {}
    bar.record(m.sheet, "A ry J")
    c, Mr, length = bar.E * p.ry * math.sqrt(p.J * p.A), m.elastic(share), m.unbraced()
    Lr = m.note("Lr", "2 E ry √(J A)/Mr", 2 * c / Mr.value, "m")
    if m.Lb > Lr.value:
        return {LATERAL: Term(m.Cb * 2 * c / m.Lb, "2 Cb E ry √(J A)/Lb")}
    Lp = m.note("Lp", "0.13 E ry √(J A)/Mp", 0.13 * c / Mp.value, "m")
    return {LATERAL: m.with_gradient(between(length, Lp, Lr, Mp, Mr))}


def _box(m: Bent) -> States:
    """F7."""
    Mp, (flange, web), S = m.plastic(), tube_walls(m), m.moduli()[1]
    My = m.note("M_y", f"fy {S.text}", m.bar.fy * S.value, "N*m")
    found = {YIELD: Mp, WEB: between(web, m.limit("lambda_pw", 2.42), m.limit("lambda_rw", 5.7), Mp, My)}
    if flange.value > (limit := m.limit("lambda_r", 1.4)).value:
        found[FLANGE] = tube_flange(m, flange.value)
    else:
        found[FLANGE] = between(flange, m.limit("lambda_p", 1.12), limit, Mp, My)
    return found | tube_lateral(m, Mp, 0.7)


def round_tube(m: Bent, Mp: Term, compact: float) -> States:
    bar, S = m.bar, m.moduli()[1]
    bar.record(m.sheet, "D tw")
    slender = m.note("lambda_f", "D/tw", bar.profile.h / bar.profile.tw).value
    if slender <= m.note("lambda_p", f"{compact} E/fy", compact * bar.root**2).value:
        return {YIELD: Mp}
    if slender <= 0.31 * bar.root**2:
        return {YIELD: Mp, FLANGE: Term((0.021 * bar.E / slender + bar.fy) * S.value, f"(0.021 E/λf + fy) {S.text}")}
    return {YIELD: Mp, FLANGE: Term(0.33 * bar.E / slender * S.value, f"0.33 E {S.text}/λf")}


def _tee(m: Bent) -> States:
    """F9. A positive moment about x compresses the flange."""
    if m.axis == "y":
        return _about_the_web(m)
    bar, p, s, fy = m.bar, m.bar.p, m.bar.profile, m.bar.fy
    bar.record(m.sheet, "h tw Sx Iy J")
    My, twist, Lb = m.note("M_y", "fy Sx", fy * p.Sx, "N*m"), math.sqrt(p.Iy * p.J), max(m.Lb, 1e-3)
    m.sheet.given("m", Lb=Lb)
    B = m.note(
        "B", "−" * bool(m.sign < 0) + "2.3 (h/Lb) √(Iy/J)", m.sign * 2.3 * s.h / Lb * math.sqrt(p.Iy / p.J)
    ).value
    Mcr = Term(1.95 * bar.E / Lb * twist * (B + math.hypot(1, B)), "1.95 (E/Lb) √(Iy J) (B + √(1 + B²))")
    if m.sign < 0:
        stem = m.note("lambda_w", "(h/tw) √(fy/E)", s.h / s.tw / bar.root).value
        web = Term(My.value * min(1.43 - 0.515 * stem, 1), "M_y min(1.43 − 0.515 λw, 1)")
        return {YIELD: My, LATERAL: Mcr, WEB: web if stem <= 1.52 else Term(My.value * 1.52 / stem**2, "1.52 M_y/λw²")}
    Mp, slender = m.plastic(1.6), m.outstand()
    longest = 1.95 * bar.root**2 * twist / p.Sx * math.sqrt(2.36 / bar.root**2 * s.h * p.Sx / p.J + 1)
    Lr = m.note("Lr", "1.95 (E/fy) (√(Iy J)/Sx) √(2.36 (fy/E) h Sx/J + 1)", longest, "m")
    lateral = between(Term(Lb, "Lb"), m.compact_length(longest), Lr, Mp, My) if Lb <= longest else Mcr
    m.sheet.given("m3", Sxc=(at_flange := p.Ix / p.bounds[3]))
    flange = Term(0.7 * bar.E * at_flange / slender.value**2, "0.7 E Sxc/λf²")
    if slender.value <= bar.root:
        Mr = m.note("Mr", "0.7 fy Sxc", 0.7 * fy * at_flange, "N*m")
        flange = between(slender, m.limit("lambda_p", 0.38), m.limit("lambda_r", 1), Mp, Mr)
    return {YIELD: Mp, LATERAL: lateral, FLANGE: flange}


def _angle(m: Bent) -> States:
    """F10, about the principal axes, with the long leg's tip taken as compressed."""
    bar, p, s, S = m.bar, m.bar.p, m.bar.profile, m.moduli()[1]
    bar.record(m.sheet, "h tw")
    My = m.note("M_y", f"fy {S.text}", bar.fy * S.value, "N*m").value
    slender = m.note("lambda_f", "(h/tw) √(fy/E)", s.h / s.tw / bar.root).value
    found = {YIELD: Term(1.5 * My, "1.5 M_y"), FLANGE: Term(My * (2.43 - 1.72 * slender), "M_y (2.43 − 1.72 λf)")}
    if slender > 0.91:
        found[FLANGE] = Term(My * 0.71 / slender**2, "0.71 M_y/λf²")
    if m.axis == "x" and m.unbraced().value:
        bar.record(m.sheet, "A ry")
        m.sheet.given("m", beta_w=abs(p.beta_x))
        B = m.note("B", "−4.4 βw ry/(Lb tw)", -4.4 * abs(p.beta_x) * p.ry / (m.Lb * s.tw)).value
        Mcr = 9 * bar.E * p.A * p.ry * s.tw * min(m.Cb, 1.5) / (8 * m.Lb) * (math.hypot(1, B) + B)
        m.note("Mcr", "9 E A ry tw min(Cb, 1.5) (√(1 + B²) + B)/(8 Lb)", Mcr, "N*m")
        found[LATERAL] = Term((0.92 - 0.17 * Mcr / My) * Mcr, "(0.92 − 0.17 Mcr/M_y) Mcr")
        if My <= Mcr:
            found[LATERAL] = Term((1.92 - 1.17 * math.sqrt(My / Mcr)) * My, "(1.92 − 1.17 √(M_y/Mcr)) M_y")
    return found


def _solid(m: Bent) -> States:
    """F11."""
    bar, s, found = m.bar, m.bar.profile, {YIELD: m.plastic(1.6)}
    if m.axis == "x" and s.kind == "flat":
        bar.record(m.sheet, "h b")
        slender = m.note("lambda_L", "Lb h fy/(b² E)", m.unbraced().value * s.h / s.b**2 / bar.root**2).value
        My = m.Cb * bar.fy * bar.p.Sx
        if slender > 1.9:
            found[LATERAL] = Term(My * 1.9 / slender, "1.9 Cb fy Sx/λL")
        elif slender > 0.08:
            found[LATERAL] = Term(My * (1.52 - 0.274 * slender), "Cb fy Sx (1.52 − 0.274 λL)")
    return found


BY_KIND: dict[str, Callable[[Bent], States]] = {
    "i": _flanged,
    "channel": _flanged,
    "rect-tube": _box,
    "round-tube": lambda m: round_tube(m, m.plastic(), 0.07),
    "tee": _tee,
    "angle": _angle,
    "rod": _solid,
    "flat": _solid,
}
