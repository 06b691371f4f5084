"""The sheets of slabs: punching, and the moments in a panel."""

from typing import Annotated, Literal

import numpy as np
import shapely
from pydantic import Field

from design.calc.sheet import Calculation, CalculationSheet, ConcreteSheet, require
from design.codes.perimeters import Location, Perimeter, PunchedSlab
from design.concrete.slab.panels import coefficients, plate_moments
from design.inputs.tables import BarStrength, Force, Moment, Pressure, Ratio, Size, between
from design.model.checks import strength
from design.model.units import MPa

Edges = Annotated[int, Field(strict=True, ge=0, le=2)]


class PunchingSheet(ConcreteSheet):
    """A slab without links, and a column that is flush with any free edge."""

    c1: Size  # across the free edge, or along the moment's span
    c2: Size
    d: Size
    V: Force
    M: Moment = 0.0  # about the perimeter's centre; at an edge, positive where it loads the inner side
    location: Location = "interior"
    perimeter: Size | None = None
    rho: Annotated[Ratio, Field(ge=0, le=0.1)] = 0.0
    fy: BarStrength | None = None
    fcv: Annotated[Pressure, between(0.1, 2, "MPa", MPa)] | None = None

    def run(self, result: Calculation) -> None:
        code, sheet, d, V = self.clauses, result.sheet, self.d, abs(self.V)
        require(max(self.c1, self.c2, d) <= 20, "c1, c2, d: a size over 20 m is no column or slab; check the unit")
        if self.fcv is not None and "fcv" not in code.own_keys:
            result.warnings.append(f"{code.title} does not use fcv.")
        ring = Perimeter.around(shapely.box(0, 0, self.c1, self.c2), code.control_distance * d, code.rounded_perimeter)
        edges = ("interior", "edge", "corner").index(self.location)
        limits = np.array([0 if edges > 0 else -np.inf, 0 if edges > 1 else -np.inf])
        ring = Perimeter(np.maximum(ring.starts, limits), np.maximum(ring.ends, limits)).only(
            (np.maximum(ring.starts, ring.ends) > limits + 1e-9).all(axis=1)
        )
        formula = "given" if self.perimeter else f"at {code.control_distance:g} d from the column"
        u = sheet.step("perimeter", formula, self.perimeter or ring.length, "m", code.clause("punching"))
        peak = float(ring.peak_stress(d, np.array([V]), np.array([[self.M, 0]]))[0]) * ring.length / u
        beta = sheet.step("beta", "the least, for the column's place", code.eccentricity_factor(self.location))
        sheet.given("N", V=V)
        sheet.given("m", d=d, u=u)
        formula = ring.record_peak(d, V, np.array([self.M, 0]), sheet, u)
        v = sheet.step("v", f"max({formula}, β V/(u d))", max(peak, beta * V / (u * d)), "Pa")
        sides = max(self.c1, self.c2) / min(self.c1, self.c2)
        case = PunchedSlab(d, self.fc, u, self.location, sides, self.rho, self.fcv)
        result.checks.append(
            strength("punching", code.clause("punching"), v, code.punching_strength(case, sheet), "Pa")
        )
        face = (2 * self.c1 + 2 * self.c2, 2 * self.c1 + self.c2, self.c1 + self.c2)[edges]
        if (limit := code.punching_at_face(case, face, self.c2, sheet)) is not None:
            result.checks.append(strength("punching at the face", code.clause("punching limit"), v * u * d, limit, "N"))


class SlabMomentsSheet(CalculationSheet):
    code: str = ""
    lx: Size
    ly: Size
    q: Pressure
    q_live: Pressure = 0.0  # the part of q that is live
    fixed_long: Edges = 0
    fixed_short: Edges = 0
    poisson: Annotated[Ratio, Field(ge=0, le=0.5)] = 0.2
    method: Literal["plate", "coefficients"] = "plate"

    def run(self, result: Calculation) -> None:
        require(self.lx <= self.ly, "lx: it is the shorter side, and must not exceed ly")
        require(0 <= self.q_live <= self.q, "q, q_live: give q as positive, and q_live as a part of it")
        result.sheet.given("m", lx=self.lx, ly=self.ly)
        ratio = result.sheet.step("m", "lx/ly", self.lx / self.ly)
        if self.method == "plate":
            require(ratio >= 0.2, "ly: over 5 lx the slab spans one way; work it as a beam")
            if self.q_live:
                result.warnings.append('The plate carries all of q at once; only "coefficients" uses q_live.')
            moments = plate_moments(ratio, self.fixed_long, self.fixed_short, self.poisson) * self.q * self.lx**2
            formulas, clause = ("the largest in a thin plate",) * 2, ""
        else:
            require(ratio >= 0.5, 'ly: the coefficients end at 2 lx; use method = "plate"')
            hogging, dead, live = coefficients(ratio, self.fixed_long, self.fixed_short) * [self.lx**2, self.ly**2]
            moments = np.array([dead * (self.q - self.q_live) + live * self.q_live, hogging * self.q])
            formulas, clause = (
                ("by the coefficients of dead and live load", "by the coefficient of the whole load"),
                "method 3 of ACI 318-63",
            )
        for ending, formula, row in zip(("", "_neg"), formulas, moments, strict=True):
            for symbol, moment in zip(("Mx", "My"), row, strict=True):
                result.sheet.step(symbol + ending, formula, moment, "N*m/m", clause)


SHEETS: dict[str, type[CalculationSheet]] = {"punching": PunchingSheet, "slab-moments": SlabMomentsSheet}
