"""Prestressed joists and the handling of precast members. The stress limits follow ACI 318-05, 18.4."""

from dataclasses import dataclass

import numpy as np

from design.model.checks import SILENT, Check, Sheet, strength
from design.model.units import Array, MPa, Number

PRESTRESS_CLAUSE = "18.4 of ACI 318-05"
DEMOULDING_CLAUSE = "factors of a published report"


@dataclass
class Pretensioned:
    """A joist, and the section that it makes with its topping. Heights are from the soffit."""

    A: float
    inertia: float
    h: float
    yb: float
    yp: float
    composite_inertia: float
    composite_yb: float
    fc: float
    fci: float
    P: float
    loss_transfer: float
    loss_total: float

    def bending(self, M: float, composite: bool = False) -> Array:
        """Stresses at the joist's top and bottom, compression positive."""
        inertia, yb = (self.composite_inertia, self.composite_yb) if composite else (self.inertia, self.yb)
        return np.array([self.h - yb, -yb]) * M / inertia

    def stresses(self, M0: float, Ms_joist: float, Ms: float, sheet: Sheet = SILENT) -> list[Check]:
        """The prestress and `Ms_joist` act on the bare joist, and the rest of `Ms` on the composite section."""
        unit = 1 / self.A + self.bending(self.yp - self.yb)
        loaded = self.bending(Ms_joist) + self.bending(Ms - Ms_joist, composite=True)
        stages = (
            ("transfer", "at", 1 - self.loss_transfer, self.bending(M0), self.fci, 0.25, 0.6),
            ("service", "in", 1 - self.loss_total, loaded, self.fc, 0.5, 0.45),
        )
        sheet.given("N", P=self.P)
        sheet.given("m2", A=self.A)
        sheet.given("m4", I=self.inertia, Ic=self.composite_inertia)
        sheet.given("m", h=self.h, yb=self.yb, yb_c=self.composite_yb, yp=self.yp)
        sheet.given("N*m", M0=M0, Ms_joist=Ms_joist, Ms=Ms)
        checks, bounds = [], []
        for stage, word, kept, of_loads, fc, pull, push in stages:
            formula = f"{kept:g} P (1/A ∓ e y/I) ± M y/I, top and bottom"
            stress = sheet.step(f"stress_{stage}", formula, kept * self.P * unit + of_loads, "Pa", PRESTRESS_CLAUSE)
            low, high = -pull * np.sqrt(fc / MPa) * MPa, push * fc
            checks += [
                strength(f"tension {word} {stage}", PRESTRESS_CLAUSE, max(-stress.min(), 0), -low, "Pa"),
                strength(f"compression {word} {stage}", PRESTRESS_CLAUSE, stress.max(), high, "Pa"),
            ]
            bounds.append(np.sort((np.array([[low], [high]]) - of_loads) / (kept * unit + 1e-12), axis=0))
        least, most = np.hstack(bounds)
        sheet.step("P_min", "from which all four stresses hold", max(least.max(), 0), "N")
        sheet.step("P_max", "up to which they hold", most.min(), "N")
        return checks


def demoulding(length: float, overhang: float, w: float, stuck: float, sheet: Sheet = SILENT) -> tuple[Number, ...]:
    """The load, and its moments in the span and at the two lifting points. `stuck` is the mould's hold, per length."""
    sheet.given("m", L=length, a=overhang)
    sheet.given("N/m", w=w)
    sheet.step("w_mould", "adhesion × contact", stuck, "N/m")
    q = sheet.step("q", "1.4 w + 1.5 w_mould", 1.4 * w + 1.5 * stuck, "N/m", DEMOULDING_CLAUSE)
    span = q * (length - 2 * overhang) ** 2 / 8 - w * overhang**2 / 2
    sheet.step("F_lift", "q L/2, at each lifting point", q * length / 2, "N")
    return (
        q,
        sheet.step("M_span", "q (L − 2 a)²/8 − w a²/2", span, "N*m", DEMOULDING_CLAUSE),
        sheet.step("M_lift", "q a²/2", q * overhang**2 / 2, "N*m"),
    )
