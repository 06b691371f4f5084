"""Verify strips: axial force with bending across the thickness, shear, cracks and the least steel."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from design.codes.cases import BentSection, Layout, ServiceSection, ShearSection, SlenderColumn, one_of
from design.codes.mechanics import water_tight_width
from design.codes.walls import LIGHT_LOAD, UNTIED_STEEL, cracked_buckling_load
from design.concrete.governing import Pick, Record, ratio, recorded
from design.concrete.service.limits import USUAL_CRACK, crack_limit
from design.concrete.wall.demands import Demands
from design.concrete.wall.findings import NAMES, Finding, worst_strips
from design.concrete.wall.panel import VERTICAL
from design.concrete.wall.steel import StripSteel
from design.model.checks import SILENT, Check, Sheet, missing, rule, strength
from design.model.units import Array, Number

NEGLIGIBLE_STRESS = 1e4
# Where the interaction curve is computed: shares of the greatest pull, and of the greatest push.
LEVELS = np.array([-0.999, -0.66, -0.33, 0, 0.03, 0.07, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
ONE_MAT = 0.25  # the thickest wall that may have it
Index = tuple[int, ...]


class StripVerifier:
    """`extra` thickens the wall, and moves the mats apart with it."""

    def __init__(self, demands: Demands, direction: int, steel: StripSteel, extra: float = 0.0) -> None:
        self.demands, self.direction, self.panel, self.job = demands, direction, demands.panel, demands.panel.job
        self.strips, self.forces, self.code = demands.strips[direction], demands.ultimate[direction], self.job.code
        self.steel = replace(steel, d=steel.d + extra * (1 if self.panel.two_mats else 0.5))
        self.h, self.fc, self.fy = self.panel.thickness + extra, self.panel.material.fc, self.panel.material.fy
        self.name, self.names = NAMES[direction], self.job.combined.names

    def findings(self) -> Iterator[Finding]:
        if self.strips.checked.any():
            yield from self._bending()
            yield from self._shear()
            yield from self._cracks()
            yield from self._least_steel()

    def _worst(
        self,
        name: str,
        topic: str,
        demand: Number,
        capacity: Number,
        unit: str,
        where: Array,
        steel_helps: bool = True,
        is_rule: bool = False,
        record: Record | None = None,
    ) -> Iterator[Finding]:
        demand, capacity = np.broadcast_arrays(demand, capacity)

        def check(index: Index) -> Check:
            values = name, self.code.clause(topic), demand[index], capacity[index], unit
            steps = recorded(record, demand.shape, index)
            return rule(*values, None, steps) if is_rule else strength(*values, None, self.names[index[-2]], steps)

        for found in worst_strips(self.strips, ratio(demand, capacity), where, check):
            yield Finding(*found, self.direction if steel_helps else None, of_strength=not is_rule)

    def _section(self, d: Number, d2: Number) -> BentSection:
        return BentSection(1.0, self.h, d, d2, self.code.wall_fc(self.fc), self.fy)

    def _bending(self) -> Iterator[Finding]:
        code, steel, N, checked = self.code, self.steel, self.forces.N - self.forces.stirrups, self.strips.checked
        untied = UNTIED_STEEL * self.h
        counted = np.minimum(steel.total_pushed, untied)
        plain, full = (code.axial_limit(self.h, As, self.fc, self.fy) for As in (0.0, untied))
        push, pull = plain + (full - plain) * counted / untied, code.wall_tension(steel.total_anchored, self.fy)
        small = NEGLIGIBLE_STRESS * self.h

        def pushed(pick: Pick, sheet: Sheet) -> None:
            code.axial_limit(self.h, pick(counted), self.fc, self.fy, sheet=sheet)

        def pulled(pick: Pick, sheet: Sheet) -> None:
            code.wall_tension(pick(steel.total_anchored), self.fy, sheet)

        def buckled(pick: Pick, sheet: Sheet) -> None:
            self._record_bow(replace(self._column, M2=self._column.M2.min(axis=0)), pick, sheet, code.stable_load)

        for name, force, most, record in (
            ("compression", self.forces.N, push, pushed),
            ("tension", np.maximum(-N, 0), np.maximum(pull, small), pulled),
        ):
            yield from self._worst(f"{self.name} {name}", "wall strength", force, most, "N/m", checked, record=record)
        M = self.forces.M
        if self.direction == VERTICAL:
            M, stable = self._bowed()
            where = checked & np.isfinite(stable)
            yield from self._worst("buckling", "buckling", N, stable, "N/m", where, False, record=buckled)
        # Few strips differ, so the clause runs once for each kind; rounding is to the safe side.
        other = np.minimum(steel.pushed, untied / 2)
        table = np.stack([np.floor(steel.anchored * 2e5) / 2e5, np.floor(other * 5e4) / 5e4], axis=-1)
        table = np.dstack([table, np.floor(steel.d * 1e3 + 1e-6) / 1e3, np.ceil(steel.d2 * 500 - 1e-6) / 500])
        kinds, kind = np.unique(table.reshape(-1, 4), axis=0, return_inverse=True)
        kind, (As, As2, d, d2) = kind.reshape(2, 1, -1), kinds.T[..., None]
        # In a pull the far mat works with all that is anchored, which is no less than what counts in a push.
        least = np.maximum(code.wall_tension(As + As2, self.fy), 1e-3)
        levels = LEVELS * np.where(LEVELS < 0, least, full)
        curves = code.moment_capacity(self._section(d, d2), As, As2, levels)[0]
        curves = np.where(np.isfinite(curves), curves, 0.0)
        place = np.interp(N / np.where(N < 0, least[kind, 0], full), LEVELS, np.arange(len(LEVELS)))
        low = np.minimum(place.astype(int), len(LEVELS) - 2)
        capacity = curves[kind, low] * (low + 1 - place) + curves[kind, low + 1] * (place - low)
        # Past the pull that is tabulated, the near mat yields and the far one takes the rest.
        arm = steel.d[:, None] - self.h / 2
        past = code.wall_tension(steel.anchored, self.fy)[:, None] * (steel.d - steel.d2)[:, None]
        past = past + N * (self.h / 2 - steel.d2[:, None])
        capacity = np.where(-least[kind, 0] > N, np.minimum(past, -N * arm), capacity)
        # Where a pull is off the steel's centre, the capacity is negative and the moment must be more so.
        demand, capacity = M - np.minimum(capacity, 0), np.maximum(capacity, small * self.h / 6)

        def bowed(pick: Pick, sheet: Sheet) -> None:
            if not self._record_bow(self._column, pick, sheet, code.bowed_moment):
                sheet.step("Mc", "with the stiffness of the cracked strip", pick(M), "N*m", code.clause("slender wall"))

        def check(index: Index) -> Check:
            face, combination, strip = index
            sheet, (As, As2, d, d2) = Sheet(), kinds[kind[face, 0, strip]]
            sheet.step("M1", "the strip's mean, with twisting", self.forces.M[index], "N*m")
            if self.direction == VERTICAL and self.forces.N[combination, strip] > 0:
                sheet.steps += recorded(bowed, M.shape, index)
            sheet.step("As", "per metre: the bars drawn, as far as anchored", As, "m2")
            sheet.step("d", "to their centroid", d, "m")
            force = sheet.step("N", "the strip's mean, less any pull from shear in plane", N[combination, strip], "N")
            code.wall_fc(self.fc, sheet)
            if code.moment_capacity(self._section(d, d2), As, As2, force, sheet)[0] > 1.001 * capacity[index]:
                sheet.step("M_cap", "on a chord of the interaction curve, to the safe side", capacity[index], "N*m")
            steps = [step for step in sheet.steps if np.isfinite(step.value).all()]
            values = max(demand[index], 0), capacity[index], "N*m/m", None, self.names[combination], steps
            return strength(f"{self.name} bending", code.clause("wall strength"), *values)

        # A strip that buckles has failed already, and has no moment.
        for found in worst_strips(self.strips, ratio(demand, capacity), checked & np.isfinite(demand), check):
            yield Finding(*found, self.direction)

    @cached_property
    def _column(self) -> SlenderColumn:
        """Each strip, one metre wide."""
        h = self.h
        length: Number = self.demands.buckling_lengths
        layout: Layout = "two-faces" if self.panel.two_mats else "side-faces"
        M, N = np.maximum(self.forces.M, 0), np.maximum(self.forces.N, 0)
        return SlenderColumn(h, h**3 / 12, h, length, 1.0, self.fc, self.fy, N, M, 1.0, self.demands.sustained, layout)

    def _record_bow(self, every: SlenderColumn, pick: Pick, sheet: Sheet, clause: Callable[..., Number]) -> bool:
        """Whether the strip is stocky enough for this clause of columns, which is then run on it."""
        column = pick(every)
        sheet.step("L", "between floors and cross walls", column.L, "m")
        sheet.given("m", h=self.h)
        if sheet.step("lambda", "√12 L/h", column.slenderness) > self.code.largest_slenderness:
            return False
        clause(column, sheet=sheet)
        return True

    def _bowed(self) -> tuple[Array, Array]:
        """The moments with the wall's own bow, and the load up to which they hold."""
        code, h, N = self.code, self.h, self.forces.N
        column = self._column
        length, M, pushed = column.L, column.M2, column.N
        bowed, stable = code.bowed_moment(column), np.broadcast_to(code.stable_load(column), M.shape).min(axis=0)
        slender = length / column.r > code.largest_slenderness
        if np.any(slender):
            As, d = self.steel.drawn.min(axis=0), self.steel.d.min(axis=0)
            critical = cracked_buckling_load(length, h, d, As, N, self.fc, self.fy, code.Es, code.Ec(self.fc))
            first = np.maximum(M, pushed * (0.015 + 0.03 * h))
            grown = np.where(
                pushed < critical, first / np.maximum(1 - pushed / np.maximum(critical, 1.0), 1e-9), np.inf
            )
            bowed = np.where(slender, grown, bowed)
            stable = np.where(slender, np.minimum(critical * (1 - 1e-6), LIGHT_LOAD * self.fc * h), stable)
        return np.where(N > 0, bowed, self.forces.M), stable

    def _shear(self) -> Iterator[Finding]:
        code, forces, steel, h = self.code, self.forces, self.steel, self.h
        d = steel.d.min(axis=0)
        section = ShearSection(1.0, h, d, self.fc, self.fy, forces.N / h, steel.anchored.min(axis=0) / d)
        capacity = np.maximum(code.shear_without_stirrups(section), NEGLIGIBLE_STRESS * h)

        def check(index: Index) -> Check:
            sheet = Sheet()
            code.shear_without_stirrups(one_of(section, capacity.shape, index), sheet)
            values = forces.V[index], capacity[index], "N/m", None, self.names[index[0]], sheet.steps
            return strength("shear out of plane", code.clause("slab shear"), *values)

        for found in worst_strips(self.strips, forces.V / capacity, self.strips.sheared, check):
            yield Finding(*found)
        # A cut through a long wall would average away the shear beside a support.
        web, name = ShearSection(h, 1.0, 1.0, self.fc, self.fy), "web crushing"
        values = forces.in_plane, code.shear_limit(web), "N/m", self.strips.checked, False
        yield from self._worst(name, name, *values, record=lambda _, sheet: code.shear_limit(web, sheet))

    def _cracks(self) -> Iterator[Finding]:
        job, panel, strips = self.job, self.panel, self.strips
        heights, depth = panel.frame.world(strips.centres)[:, 2], np.zeros(len(strips.at))
        for tank in job.tanks:
            own = np.array([wall.id in tank.plates for wall in panel.walls])[strips.owner]
            depth = np.maximum(depth, (tank.level - heights) * own)
        limit = np.array([crack_limit(job, wall) for wall in panel.walls])[strips.owner]
        if self.code.limits_crack_width or limit.min() < USUAL_CRACK:
            yield from self._widths("crack width", "quasi-permanent", limit, strips.checked)
        if (depth > 0).any():
            tight = np.minimum(limit, water_tight_width(depth.max(), self.h))
            yield from self._widths("water-tight cracks", "characteristic", tight, strips.checked & (depth > 0))

    def _widths(self, name: str, kind: str, limit: Array, where: Array) -> Iterator[Finding]:
        code, steel, clause = self.code, self.steel, self.code.clause("crack width")
        if kind not in self.job.service:
            for wall in np.unique(self.strips.owner[where]):
                yield Finding(missing(name, clause, "there are no service combinations"), wall, np.zeros(2))
            return
        forces = self.demands.service(kind)[self.direction]
        d, As, bar, spacing = (v[:, None] for v in (steel.d, steel.drawn, steel.bar, np.minimum(steel.spacing, 1.0)))
        section = ServiceSection(1.0, self.h, d, self.fc, np.maximum(As, 1e-6), bar, spacing)
        widths = code.wall_crack_width(section, forces.M, forces.N, SILENT)

        def check(index: Index) -> Check:
            sheet = Sheet()
            code.wall_crack_width(one_of(section, widths.shape, index), forces.M[index], forces.N[index[1:]], sheet)
            combination = self.job.service[kind].names[index[1]]
            return strength(name, clause, widths[index], limit[index[2]], "m", None, combination, sheet.steps)

        for found in worst_strips(self.strips, widths / limit, where, check):
            yield Finding(*found, self.direction)

    def _least_steel(self) -> Iterator[Finding]:
        code, steel, h, where = self.code, self.steel, self.h, self.strips.checked

        def minimum(pick: Pick, sheet: Sheet) -> Number:
            return code.wall_minimum(
                h, self.direction == VERTICAL, pick(steel.bar.max(axis=0)), self.fc, self.fy, sheet
            )

        def in_bending(_: Pick, sheet: Sheet) -> Number:
            return code.slab_minimum(1.0, h, self.fc, self.fy, sheet)

        def spacing(pick: Pick, sheet: Sheet) -> Number:
            return code.wall_spacing(h, self.fy, pick(h - steel.d - steel.bar / 2), pick(stretched), sheet)

        # A face that bending could crack is reinforced as a slab's is.
        bending = 6 * self.forces.M / h**2
        stretched = (np.minimum(bending, bending - self.forces.N / h) > code.fr(self.fc, h) / 2).any(axis=1)
        least, bent, widest = (limit(np.asarray, SILENT) for limit in (minimum, in_bending, spacing))
        in_mats = steel.drawn * (steel.d > 0.6 * h)
        for name, topic, demand, capacity, unit, applies, record in (
            (f"minimum {self.name} steel", "wall minimum", least, steel.total, "m2/m", where, minimum),
            ("minimum steel in bending", "slab minimum", bent, steel.drawn, "m2/m", where & stretched, in_bending),
            ("steel at each face", "wall mats", least / 3, in_mats, "m2/m", where & (h > ONE_MAT), None),
            ("bar spacing", "wall bar spacing", steel.spacing, widest + 1e-6, "m", where, spacing),
        ):
            yield from self._worst(name, topic, demand, capacity, unit, applies, is_rule=True, record=record)
