"""Whether a foundation stands on the soil in service: pressure, overturning, uplift and sliding."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from design.foundations.contact import Base, Contact
from design.foundations.ground import Ground
from design.foundations.loading import Loads
from design.model.checks import Check, Sheet, missing, strength
from design.model.units import Array, kPa

NO_SOIL = "no soil is given in [soil]; it must bear {:.0f} kPa"


@dataclass
class Standing:
    """A base under the loads of service. `origin` is on its underside, and `axes` are those of its plan."""

    id: str
    base: Base
    origin: Array
    axes: Array
    loads: Loads
    ground: Ground
    sunk: Array | None = None  # the pressure of its springs, where it is not rigid
    is_raft: bool = False
    checks: list[Check] = field(default_factory=list)

    @cached_property
    def moments(self) -> Array:
        return self.loads.moments_about(self.base.centre)

    @cached_property
    def contact(self) -> Contact:
        return self.base.bear(self.loads.P, self.moments, self.sunk)

    @cached_property
    def plan(self) -> shapely.Geometry:
        return shapely.transform(self.base.outline, lambda points: self.origin[:2] + points @ self.axes[:2, :2])

    @property
    def is_rectangle(self) -> bool:
        return bool(self.base.area > 0.999 * self.base.sides.prod())

    @property
    def level(self) -> float:
        return float(self.origin[2])

    @property
    def place(self) -> Array:
        return self.origin + self.base.centre @ self.axes[:2]

    @property
    def grip(self) -> Array:
        """The force that slides it."""
        friction, adhesion = self.ground.friction(self.level)
        return np.maximum(self.loads.P, 0) * friction + adhesion * self.contact.share * self.base.area

    def check(self, name: str, demand: float, capacity: float, unit: str, row: int, sheet: Sheet) -> Check:
        return strength(name, "", demand, capacity, unit, self.place, self.loads.names[row], sheet.steps)


def _record_resultant(s: Standing, row: int, sheet: Sheet) -> None:
    P = sheet.step("P", "on the soil", s.loads.P[row], "N")
    sheet.given("m", Lx=s.base.sides[0], Ly=s.base.sides[1])
    sheet.given("N*m", My=s.moments[row, 0], Mx=s.moments[row, 1])
    if P > 0:
        sheet.step("ex", "My/P", s.moments[row, 0] / P, "m")
        sheet.step("ey", "Mx/P", s.moments[row, 1] / P, "m")


def stability_checks(s: Standing, safety: float) -> list[Check]:
    loads, sheet = s.loads, Sheet()
    lifted = np.maximum(loads.dead - loads.P, 0) + np.maximum(-loads.dead, 0)
    row = int(np.argmax(safety * lifted - loads.dead))
    sheet.step("U", "what takes from the dead load", lifted[row], "N")
    sheet.step("FS", "the least", safety)
    sheet.step("U_d", "FS U", safety * lifted[row], "N")
    sheet.step("G", "the dead load", loads.dead[row], "N")
    checks = [s.check("uplift", safety * lifted[row], max(loads.dead[row], 0), "N", row, sheet)]
    if checks[0].status == "fail":
        checks[0].note = (
            "it lifts off the soil" if loads.P[row] <= 0 else f"its weight is under {safety:g} times the pull"
        )
    tipping, sheet = np.where(loads.P > 0, s.base.tipping(loads.P, s.moments), 0), Sheet()
    row = int(tipping.argmax())
    _record_resultant(s, row, sheet)
    sheet.step("contact", "the share of the base that bears", s.contact.share[row])
    formula = "max(2 |ex|/Lx, 2 |ey|/Ly)" if s.is_rectangle else "the eccentricity over the distance to the edge"
    sheet.step("ratio", formula, tipping[row])
    sheet.step("ratio_max", f"1/{safety:g}", 1 / safety)
    checks.append(s.check("overturning", tipping[row], 1 / safety, "", row, sheet))
    if checks[-1].status == "fail":
        outside = "the resultant lies outside the base"
        checks[-1].note = outside if tipping[row] >= 1 else f"the factor is {1 / tipping[row]:.2f}, under {safety:g}"
    return checks


def pressure_checks(s: Standing) -> list[Check]:
    """Combinations in which it does not stand are left to `stability_checks`."""
    soil, stratum, contact = s.ground.soil, s.ground.stratum_at(s.level), s.contact
    peak = np.where(contact.stands, contact.peak, 0)
    if not stratum.is_known:
        check = missing("soil pressure", "", NO_SOIL.format(math.ceil(peak.max() / kPa)))
        check.demand, check.unit, check.combination = float(peak.max()), "Pa", s.loads.names[int(peak.argmax())]
        return [check]
    more, checks, sheet = np.where(s.loads.passing, soil.transient_factor, 1.0), [], Sheet()
    if math.isfinite(allowed := s.ground.by_pressure(stratum, s.level, s.base.widths[0], sheet)):
        mean = np.maximum(s.loads.P, 0) / s.base.area
        row = int((np.maximum(peak / soil.edge_factor, mean) / more).argmax())
        _record_resultant(s, row, sheet)
        sheet.step("A", "Lx Ly" if s.is_rectangle else "of the base", s.base.area, "m2")
        sheet.step("q_mean", "P/A" if s.loads.P[row] >= 0 else "0", mean[row], "Pa")
        is_linear = s.is_rectangle and s.sunk is None and contact.share[row] > 1 - 1e-9
        formula = "q_mean (1 + 6 |ex|/Lx + 6 |ey|/Ly)" if is_linear else "with no tension in the soil"
        sheet.step("q_max", formula, peak[row], "Pa")
        if s.sunk is not None:
            rigid = s.base.bear(s.loads.P[[row]], s.moments[[row]]).peak[0]
            sheet.step("q_rigid", "the peak by the rigid method, to compare", rigid, "Pa")
        at_edge = peak[row] / soil.edge_factor >= mean[row]
        demand, capacity = (peak[row], allowed * soil.edge_factor) if at_edge else (mean[row], allowed)
        given = [step.symbol for step in sheet.steps if step.symbol in ("q_given", "q_spt")]
        formula = f"{capacity * more[row] / allowed:g} " + (f"min({', '.join(given)})" if len(given) > 1 else given[0])
        sheet.step("q_lim", formula.removeprefix("1 "), capacity * more[row], "Pa")
        checks.append(s.check("soil pressure", demand, capacity * more[row], "Pa", row, sheet))
    return checks + ([_bearing_capacity(s, more)] if stratum.has_shear_strength else [])


def _bearing_capacity(s: Standing, more: Array) -> Check:
    """On the rectangle that has the resultant at its centre."""
    loads, stratum, sheet = s.loads, s.ground.stratum_at(s.level), Sheet()
    P = np.maximum(loads.P, 1e-9) * s.contact.stands
    sides = s.base.sides * math.sqrt(s.base.area / s.base.sides.prod())
    B, L = np.sort(np.maximum(sides - 2 * np.abs(s.moments) / np.maximum(P, 1e-9)[:, None], 0.01), axis=1).T
    slant = np.arctan2(np.linalg.norm(loads.H, axis=1), P) * s.contact.stands
    allowed = more * s.ground.by_strength(stratum, s.level, B, L, slant)
    row = int((P / (B * L) / np.maximum(allowed, 1e-9)).argmax())
    _record_resultant(s, row, sheet)
    sides_left = "(Lx − 2 |ex|, Ly − 2 |ey|)" if s.is_rectangle and s.contact.stands[row] else ""
    for symbol, which, side in (("B", "min", B[row]), ("L", "max", L[row])):
        sheet.step(symbol, which + sides_left if sides_left else "a side less twice its eccentricity", side, "m")
    s.ground.by_strength(stratum, s.level, B[row], L[row], slant[row], sheet)
    if more[row] != 1:
        sheet.step("q_lim", f"{more[row]:g} q_adm", allowed[row], "Pa")
    pressure = sheet.step("q_ef", "P/(B L)" if P[row] else "0", P[row] / (B[row] * L[row]), "Pa")
    return s.check("bearing capacity", pressure, allowed[row], "Pa", row, sheet)


def sliding_check(group: list[Standing], safety: float, way: Array | None = None) -> Check:
    """Of foundations that are tied to each other, and slide together. The soil in front of them is not counted."""
    first, sheet = group[0], Sheet()
    if not all(s.ground.stratum_at(s.level).is_known or s.ground.soil.base_friction is not None for s in group):
        return missing("sliding", "", "no soil is given in [soil]")
    pushes = np.sum([s.loads.H @ s.axes[:2, :2] for s in group], axis=0)
    H = np.linalg.norm(pushes, axis=1) if way is None else np.abs(pushes @ way)
    grip = np.sum([s.grip for s in group], axis=0)
    row = int((H / np.maximum(grip, 1e-9)).argmax())
    sheet.step("H", "on it" if len(group) == 1 else f"on {len(group)} foundations that are tied", H[row], "N")
    sheet.step("mu", "of the base", first.ground.friction(first.level)[0])
    sheet.step("H_d", f"{safety:g} H", safety * H[row], "N")
    P = sheet.step("P", "on the soil", sum(max(s.loads.P[row], 0) for s in group), "N")
    sheet.step("Ra", "adhesion on the area that bears", grip[row] - P * first.ground.friction(first.level)[0], "N")
    sheet.step("R", "P μ + Ra", grip[row], "N")
    return first.check(
        "sliding" if way is None else "sliding across its ties",
        safety * H[row] * (H[row] > 1),
        grip[row],
        "N",
        row,
        sheet,
    )
