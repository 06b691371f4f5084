"""Joints between beams and columns. Outside chapter 21 the codes set no limit on their shear, and ACI 352R does."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from design.codes.aci.edition import Edition, root
from design.codes.edition import Clauses
from design.model.checks import SILENT, Sheet
from design.model.units import Number

JointKind = Literal["interior", "exterior", "corner"]  # beams cover four faces; three, or two opposite; fewer
# γ of an ordinary joint under a column, of one at a roof, and of one in a special frame.
GAMMA: dict[JointKind, tuple[float, float, float]] = {
    "interior": (2.0, 1.66, 1.7),
    "exterior": (1.66, 1.25, 1.25),
    "corner": (1.25, 1.0, 1.0),
}


@dataclass
class JointCore:
    """Seen along one line of beams."""

    b: float
    h: float  # of the column, along the beams
    bw: float
    e: float  # from the column's axis to the beams'
    fc: float
    kind: JointKind
    roof: bool = False
    seismic: bool = False


class Joints(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "joint shear": "type 1 of ACI 352R",
        "joint ties": "7.9, 11.11.2?",
    }
    confining_share: ClassVar = 0.75  # of a joint's face, that a beam must cover to confine it

    def joint_capacity(self, j: JointCore, sheet: Sheet = SILENT) -> float:
        sheet.given("Pa", fc=j.fc)
        sheet.given("m", b=j.b, h=j.h, bw=j.bw, e=j.e)
        if j.seismic:
            clause, phi, gamma = self.cite("21.5.3.1?"), 0.85, GAMMA[j.kind][2]
            width = sheet.step("bj", "min(b − 2 e, bw + h) ≥ 0", max(min(j.b - 2 * j.e, j.bw + j.h), 0), "m", clause)
        else:
            clause, phi, gamma = self.clause("joint shear"), self.phi_shear, GAMMA[j.kind][j.roof]
            m = 0.3 if j.e > j.b / 8 else 0.5
            spread = m * j.h / 2
            width = j.bw + sum(min(spread, (j.b - j.bw) / 2 + side * j.e) for side in (-1, 1))
            width = max(min(j.b, (j.b + j.bw) / 2, width), 0)
            sides = f"min({m} h/2, (b − bw)/2 − e) + min({m} h/2, (b − bw)/2 + e)"
            sheet.step("bj", f"min(b, (b + bw)/2, bw + {sides})", width, "m", clause)
        sheet.step("gamma", f"{j.kind} joint" + " at a roof" * j.roof, gamma, "", clause)
        capacity = phi * gamma * float(root(j.fc)) * width * j.h
        return float(sheet.step("V_cap", f"{phi} γ √f'c bj h", capacity, "N", clause))

    def joint_moment(self, T: Number, d: Number, bw: float, fc: float) -> Number:
        """Of a beam whose tension bars pull with T."""
        return T * (d - T / (1.7 * fc * bw))
