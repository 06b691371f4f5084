"""Bending of a beam about both axes, with its axial force and the pull of torsion."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from design.codes.cases import BentSection, ServiceSection, SlenderColumn, one_of
from design.codes.surface import Surface
from design.concrete.beam.section import Cuts
from design.concrete.column.ray import record_ray
from design.concrete.governing import ratio, worst
from design.concrete.job import Job
from design.concrete.service.limits import crack_limit
from design.model.checks import SILENT, Check, Sheet, strength
from design.model.units import Array, mm

NEGLIGIBLE_STRESS = 2e3  # a thousandth of what cracks concrete: rounding, not load
LEVELS = 5
NONE = -1e12  # the capacity of a section that cannot carry its axial force
USUAL_CRACK = 0.3 * mm  # what the ACI family's spacing of bars stands for


class Bending:
    """`sign` is −1 with the bottom in tension and 1 with the top. Arrays are (combinations, stations)."""

    def __init__(self, job: Job, cuts: Cuts, pull: Array) -> None:
        self.job, self.code, self.cuts, self.demand = job, job.code, cuts, cuts.demand
        self.section, self.material = cuts.demand.beam.section, cuts.demand.beam.material
        self.axial, _, _, _, self.My, self.Mz = np.moveaxis(self.demand.forces, -1, 0)
        self.pull, self.N = pull, self.axial - pull
        self.stretching = {sign: self.demand.stretching(job, sign) for sign in (-1, 1)}
        self.negligible = NEGLIGIBLE_STRESS * self.section.b * self.section.h**2 / 6
        self.capacity, self.strain = {}, {}
        for sign in (-1, 1):
            solve = lambda N, sign=sign: self._capacity(sign, slice(None), N)  # noqa: E731
            self.capacity[sign], self.strain[sign] = _between_levels(solve, self.N)
        self.sideways = self._sideways_ratio()
        self.is_compressed = 0.1 * self.material.fc * self.section.A < self.axial
        self._surfaces: dict[int, Surface] = {}  # by station, where it is checked as a column
        self.as_column = self._column_ratio()

    def bent(self, sign: int, at: slice | int = slice(None)) -> BentSection:
        section, layers, demand = self.section, self.cuts.layers, self.demand
        flange = (demand.flange_width[at], demand.flange_depth[at]) if sign < 0 else demand.bottom_flange
        sizes = section.b, section.h, layers[sign].d[at], section.h - layers[-sign].d[at]
        return BentSection(*sizes, self.material.fc, self.material.fy, *flange)

    def used(self, sign: int) -> Array:
        """The two planes add linearly, which lies inside any real interaction curve."""
        M = self.stretching[sign]
        return ratio(M, self.capacity[sign], self.negligible) + np.where(M >= 0, self.sideways, 0)

    def check(self, name: str, sign: int) -> Check:
        used, sheet = self.used(sign), Sheet()
        case, station = index = worst(used)
        if self.pull[index]:
            sheet.step("N0", "from the model", self.axial[index], "N")
            sheet.step("Nt", "the longitudinal steel of torsion, as a pull", self.pull[index], "N")
            sheet.step("N", "N0 − Nt", self.N[index], "N")
        exact = self._capacity(sign, station, self.N[index], sheet)[0]
        demand, capacity = self.stretching[sign][index], min(float(exact), self.capacity[sign][index])
        if 0 < capacity < 0.999 * exact:
            sheet.step("M_cap", "on a chord of the interaction curve, to the safe side", capacity, "N*m")
        shifted = "the largest nearby, as diagonal cracks or struts shift the diagram"
        sheet.step("My", shifted if demand > -sign * self.My[index] else "from the model", demand, "N*m")
        if not np.isfinite(used[index]):
            demand, capacity = max(abs(demand), abs(self.Mz[index]), self.negligible), 0.0
        elif capacity > self.negligible:
            if demand >= 0 and self.sideways[index] > 1e-4:
                Mz = sheet.step("Mz", "from the model", abs(self.Mz[index]), "N*m")
                sheet.step("Mz_cap", "in plan, by the same clause", Mz / self.sideways[index], "N*m")
                sheet.step("M", "My + M_cap Mz/Mz_cap", used[index] * capacity, "N*m")
            demand = used[index] * capacity
        else:
            demand, capacity = used[index] * self.negligible, self.negligible
        where, combination = self.demand.locate(station), self.job.combined.names[case]
        return strength(name, self.code.clause("flexure"), demand, capacity, "N*m", where, combination, sheet.steps)

    def record_strain(self, sign: int, index: tuple[int, ...], sheet: Sheet) -> None:
        """The steps of the capacity, as far as the strain of the tension steel."""
        self._capacity(sign, index[1], self.N[index], sheet)
        del sheet.steps[[step.symbol for step in sheet.steps].index("eps_t") + 1 :]

    def column_checks(self) -> list[Check]:
        if not self.is_compressed.any():
            return []
        case, station = index = worst(self.as_column)
        clause, where = self.code.clause("column strength"), self.demand.locate(station)
        sheet, cuts, material = Sheet(), self.cuts, self.material
        if station in self._surfaces:
            forces, shares = self._column_forces()[index], self._quarters()[:, station]
            for symbol, moment in zip(("My", "Mz"), forces[1:], strict=True):
                sheet.step(symbol, "magnified, if it is slender", moment, "N*m")
            sheet.given("m", b=self.section.b, h=self.section.h)
            As = sheet.step("As", "the bars drawn, as far as anchored", shares @ cuts.runs.area, "m2")
            self.code.axial_limit(self.section.A, As, material.fc, material.fy, False, sheet)
            record_ray(self.code, self._surfaces[station], self.section, forces, sheet)
        name = self.job.combined.names[case]
        return [strength("beam as a column", clause, self.as_column[index], 1, "", where, name, sheet.steps)]

    def counts_on_pushed_bars(self, sign: int) -> Array:
        """At each station, whether the concrete alone could not balance the tension steel."""
        bent, M = self.bent(sign), self.stretching[sign]
        about_steel = M + self.axial * (bent.d - bent.h / 2)
        if (about_steel < 0.12 * bent.fc * bent.b * bent.d**2).all():
            return np.zeros(M.shape[1], dtype=bool)
        index = about_steel.argmax(axis=0), np.arange(M.shape[1])
        return (self.code.flexure_steel(bent, M[index], self.axial[index])[1] > 0) & (about_steel[index] > 0)

    def cracks(self, sign: int) -> tuple[Array, list[Check]]:
        """At each station the width over its limit, and the check."""
        code, forces, layer = self.code, self.demand.service, self.cuts.layers[sign]
        limit = crack_limit(self.job, self.demand.element)
        if forces is None or not (code.limits_crack_width or limit < USUAL_CRACK - 1e-9):
            return np.zeros(len(layer.d)), []
        # An axial tension stresses the bars as a moment of half their lever arm would.
        moments = -sign * forces[..., 4] + np.maximum(-forces[..., 0], 0) * 0.45 * layer.d
        Ms, (spacing, _, bar) = np.maximum(moments.max(axis=0), 0), self.cuts.outer_row(sign)
        sizes = self.section.b, self.section.h, layer.d, self.material.fc
        section = ServiceSection(*sizes, np.maximum(layer.drawn, 1e-6), bar, spacing)
        widths, sheet = code.crack_width(section, Ms), Sheet()
        station = int(widths.argmax())
        code.crack_width(
            one_of(section, Ms.shape, (station,)), sheet.step("Ms", "in service", Ms[station], "N*m"), sheet
        )
        clause, where = code.clause("crack width"), self.demand.locate(station)
        return widths / limit, [strength("crack width", clause, widths[station], limit, "m", where, "", sheet.steps)]

    def _capacity(self, sign: int, at: slice | int, N: Array, sheet: Sheet = SILENT) -> tuple[Array, Array]:
        bent, layers = self.bent(sign, at), self.cuts.layers
        As = sheet.step("As", "the bars drawn, as far as anchored", layers[sign].anchored[at], "m2")
        sheet.step("d", "to their centroid", bent.d, "m")
        return self.code.moment_capacity(bent, As, layers[-sign].anchored[at], N, sheet)

    def _sideways_ratio(self) -> Array:
        if np.abs(self.Mz).max() <= self.negligible:
            return np.zeros(self.Mz.shape)
        section, left, right = self.section, self.cuts.layer(0, -1), self.cuts.layer(0, 1)
        As, d = np.minimum(left.anchored, right.anchored), np.minimum(left.d, right.d)
        bent = BentSection(section.h, section.b, d, section.b - d, self.material.fc, self.material.fy)
        capacity = _between_levels(lambda N: self.code.moment_capacity(bent, As, As, N), self.N)[0]
        return ratio(np.abs(self.Mz), np.maximum(capacity, 0), self.negligible)

    def _column_ratio(self) -> Array:
        """Where the compression is high: on the surface of a column, with the bow of the whole span."""
        found, cuts, material = np.zeros(self.N.shape), self.cuts, self.material
        if not self.is_compressed.any():
            return found
        forces = self._column_forces()
        layouts, kinds = np.unique(self._quarters(), axis=1, return_inverse=True)
        for number, shares in enumerate(layouts.T):
            here = self.is_compressed & (kinds.ravel() == number)
            if here.any() and shares.any():
                areas, station = (shares * cuts.runs.area)[shares > 0], int(here.any(axis=0).argmax())
                bars = cuts.places[shares > 0, station]
                surface = self.code.column_surface(self.section, bars, areas, areas, material.fc, material.fy, False)
                found[here] = surface.utilisation(forces[here])
                self._surfaces |= dict.fromkeys(np.flatnonzero(here.any(axis=0)).tolist(), surface)
            elif here.any():
                found[here] = np.inf
        return found

    def _column_forces(self) -> Array:
        forces = np.stack([self.axial, self._bowed(self.My, 1), self._bowed(self.Mz, 0)], axis=-1)
        return np.nan_to_num(forces, posinf=-NONE, neginf=NONE)

    def _quarters(self) -> Array:
        """The share of each bar that is anchored, rounded down so that stations have surfaces in common."""
        return np.floor(4 * self.cuts.anchored / self.cuts.runs.area[:, None] + 1e-6) / 4

    def _bowed(self, M: Array, axis: int) -> Array:
        section, material, found = self.section, self.material, M.copy()
        inertia, depth = ((section.Iz, section.b), (section.Iy, section.h))[axis]
        for span in self.demand.spans:
            if span.borne or (axis == 0 and self.demand.beam.flange is not None):
                continue
            here = self.is_compressed & self.demand.within(span)
            sizes = section.A, inertia, depth, span.clear, 2.0 if span.cantilever else 1.0
            column = SlenderColumn(*sizes, material.fc, material.fy, self.axial[here], np.abs(M[here]), 1.0)
            slender = column.slenderness > self.code.slenderness_limit(column)
            if here.any() and np.any(slender):
                bowed = self.code.bowed_moment(replace(column, layout="two-faces" if axis else "four-faces"))
                found[here] = np.where(slender, np.where(M[here] < 0, -1, 1) * bowed, M[here])
        return found


def _between_levels(solve: Callable[[Array], tuple[Array, Array]], N: Array) -> tuple[Array, Array]:
    """Solve at a few axial forces for each station. An interaction curve is convex, so its chords lie inside it."""
    if len(N) <= LEVELS:
        return solve(N)
    low, step = N.min(axis=0), np.maximum(np.ptp(N, axis=0), 1.0) / (LEVELS - 1)
    capacity, strain = solve(low + step * np.arange(LEVELS)[:, None])
    place, stations = (N - low) / step, np.arange(N.shape[1])
    under = np.minimum(place.astype(int), LEVELS - 2)
    capacity, share = np.maximum(capacity, NONE), place - under
    between = capacity[under, stations] * (1 - share) + capacity[under + 1, stations] * share
    return between, np.minimum(strain[under, stations], strain[under + 1, stations])
