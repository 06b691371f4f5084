"""Shear both ways and torsion in one clear length of a column."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from design.codes import ConcreteCode
from design.codes.cases import ShearSection, one_of
from design.codes.twisting import TwistedSection
from design.concrete.column.arrangement import convex_cells
from design.concrete.column.hoops import CUTS, Provision
from design.concrete.column.stability import ColumnDemand
from design.concrete.governing import ratio, worst
from design.concrete.web import stirrup_rules, torsion_spacing_rule
from design.model.checks import SILENT, Check, Sheet, missing, strength
from design.model.structure import Member
from design.model.units import Array, Number, kN, mm

THICKEST_TIE = 12 * mm


def webs_of(column: Member, inset: Array, N: Number, pulled: Array, pushed: Number) -> list[ShearSection]:
    """For shear along y and along z. `inset` reaches the bars' centres, and `pulled` is the tension steel each way."""
    section, material, webs = column.section, column.material, []
    for axis, (bw, h) in enumerate(((section.h, section.b), (section.b, section.h))):
        if section.shape not in ("rectangle", "circle"):
            bw = narrowest(column, axis)
        d = 0.8 * h if section.shape == "circle" else h - inset[axis]
        rho = pulled[axis] / (bw * d)
        webs.append(ShearSection(bw, h, d, material.fc, material.fy, N / section.A, rho, pushed / section.A))
    return webs


def twisting(code: ConcreteCode, column: Member, forces: Array) -> Array:
    """The torsion, where it is too large to neglect."""
    T, section = np.abs(forces[..., 3]), column.section
    return np.where(_threshold(code, column, forces[..., 0] / section.A) + 1.0 < T, T, 0.0)


def torsion_pull(code: ConcreteCode, column: Member, forces: Array) -> Array:
    """The tension that torsion adds to the main bars."""
    T, inset = twisting(code, column, forces), np.full(2, column.material.cover + 2 * THICKEST_TIE)
    tube = _tube(column, webs_of(column, inset, forces[..., 0], np.zeros(2), 0.0)[1], 1) if T.any() else None
    if tube is None:
        return np.zeros(T.shape)
    return np.maximum(code.torsion_bars(tube, T), code.torsion_bars_minimum(tube, T)) * code.chord_stress(tube.fy)


@dataclass
class LiftShear:
    code: ConcreteCode
    demand: ColumnDemand
    stations: Array
    names: list[str]
    inset: Array
    pulled: Array  # (2, stations)
    pushed: Array

    @cached_property
    def forces(self) -> Array:
        return self.demand.forces[:, self.stations]

    @cached_property
    def webs(self) -> list[ShearSection]:
        return webs_of(self.demand.column, self.inset, self.forces[..., 0], self.pulled, self.pushed)

    def locate(self, station: int) -> Array:
        return self.demand.locate(self.stations[station])

    def checks(self, ties: Provision) -> list[Check]:
        code, column, shears = self.code, self.demand.column, np.abs(np.moveaxis(self.forces[..., 1:3], 2, 0))
        T = twisting(code, column, self.forces)
        checks, At = self._torsion(T, shears, ties)
        ratios, capacities = [], []
        for web, V, legs in zip(self.webs, shears, ties.Av, strict=True):
            Av = np.maximum(legs - 2 * At, 1e-12 * (legs > 0))
            capacities.append(code.shear_capacity(web, Av))
            ratios.append(ratio(V, capacities[-1], negligible=1.0))
            index, sheet = worst(ratios[-1]), Sheet()
            section = one_of(web, V.shape, index)
            sheet.step("d", "to the tension bars", section.d, "m")
            if At[index]:
                sheet.given("m2/m", Av_drawn=legs, At=At[index])
            sheet.step("Av", "Av_drawn − 2 At ≥ 0" if At[index] else "the legs drawn, per length", Av[index], "m2/m")
            capacity = code.shear_capacity(section, Av[index], sheet)
            needed = code.needs_stirrups(web, V) | (code.shear_without_stirrups(web) < V) | (T > 0)
            checks.append(self._strength("shear", "shear", V[index], capacity + 1.0, "N", index, sheet))
            checks += stirrup_rules(code, web, V, ties.spacing, legs, self.locate, needed)
        # A ring has the same legs whichever way the resultant points.
        both = np.hypot(*ratios) if column.section.shape == "circle" else np.add(*ratios) / code.both_shears
        if np.isfinite(both).all():
            index, sheet = worst(both), Sheet()
            sheet.given("N", Vy=shears[0][index], Vz=shears[1][index])
            for axis, capacity in zip("yz", capacities, strict=True):
                sheet.step(
                    f"V{axis}_cap", "as in the check of shear", np.broadcast_to(capacity, both.shape)[index], "N"
                )
            is_round, added = column.section.shape == "circle", f"(Vy/Vy_cap + Vz/Vz_cap)/{code.both_shears}"
            sheet.step("ratio", "√((Vy/Vy_cap)² + (Vz/Vz_cap)²)" if is_round else added, both[index])
            checks.append(self._strength("shear both ways", "shear both ways", both[index], 1, "", index, sheet))
        return checks

    def _torsion(self, T: Array, shears: Array, ties: Provision) -> tuple[list[Check], Array]:
        """And the area of one leg per length that it takes."""
        code, column, none = self.code, self.demand.column, np.zeros(T.shape)
        if not T.any():
            torque, limit = np.abs(self.forces[..., 3]), _threshold(code, column, self.webs[0].sigma) + 1.0
            index = worst(torque / limit)
            _threshold(code, column, self.webs[0].sigma[index], sheet := Sheet())
            check = self._strength("torsion", "torsion threshold", torque[index], limit[index], "N*m", index, sheet)
            return [replace(check, utilisation=None)], none
        checks, At, steel = [], none, Sheet()
        for axis, (web, V) in enumerate(zip(self.webs, shears, strict=True)):
            if (tube := _tube(column, web, axis)) is None:
                note = f"{T.max() / kN:.1f} kN·m cannot be neglected, and only a rectangular hoop is designed for it"
                return [missing("torsion", code.clause("torsion"), note)], none
            own = code.torsion_stirrups(tube, T)
            if own.max() > At.max():
                code.torsion_stirrups(tube.one(T.shape, worst(own)), T[worst(own)], steel := Sheet())
            At, struts = np.maximum(At, own), np.where(T > 0, code.torsion_strut_ratio(tube, T, V), 0)
            index, sheet = worst(struts), Sheet()
            code.torsion_strut_ratio(tube.one(T.shape, index), T[index], V[index], sheet)
            checks.append(self._strength("torsion with shear", "torsion struts", struts[index], 1, "", index, sheet))
            checks += torsion_spacing_rule(code, tube, T, ties.spacing, self.locate)
        return [*checks, self._strength("torsion", "torsion stirrups", At.max(), ties.At, "m2/m", worst(At), steel)], At

    def _strength(
        self,
        name: str,
        topic: str,
        demand: float,
        capacity: float,
        unit: str,
        index: tuple[int, ...],
        sheet: Sheet | None = None,
    ) -> Check:
        place, steps = self.locate(index[1]), sheet.steps if sheet else []
        return strength(name, self.code.clause(topic), demand, capacity, unit, place, self.names[index[0]], steps)


def _threshold(code: ConcreteCode, column: Member, sigma: Number, sheet: Sheet = SILENT) -> Array:
    """A hollow section counts its concrete alone."""
    perimeter = column.prism.outline.exterior.length
    return np.asarray(code.torsion_threshold(column.material.fc, column.section.A, perimeter, sigma, sheet))


def narrowest(column: Member, axis: int) -> float:
    """The least width across the middle of the depth."""
    bounds = np.reshape(column.prism.outline.bounds, (2, 2))
    lines = np.repeat(bounds[None], len(CUTS), axis=0)
    lines[:, :, axis] = (bounds[0, axis] + CUTS * np.ptp(bounds[:, axis]))[:, None]
    return float(shapely.length(shapely.intersection(shapely.linestrings(lines), column.prism.outline)).min())


def _tube(column: Member, web: ShearSection, axis: int) -> TwistedSection | None:
    """The section's stoutest rectangle takes all the torsion."""
    if column.section.shape == "circle":
        return None
    cells = [shapely.Polygon(c) for c in convex_cells(shapely.geometry.polygon.orient(column.prism.outline))]
    boxes = [np.ptp(np.reshape(c.bounds, (2, 2)), axis=0) for c in cells if c.area > 0.999 * c.envelope.area]
    if not boxes:
        return None
    sides = max(boxes, key=lambda box: box.min() ** 2 * box.max())
    bw, h, lost = sides[1 - axis], sides[axis], 2 * column.material.cover + THICKEST_TIE
    own = replace(web, bw=bw, h=h, d=h - (web.h - web.d))
    return TwistedSection(own, column.material.fy, bw - lost, h - lost, THICKEST_TIE)
