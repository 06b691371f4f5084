"""Verify the ribs of one direction with the bars that they have."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from design.codes.cases import BentSection, Bond, ServiceSection, ShearSection, one_of
from design.codes.ribs import rib_clause, rib_shear_gain
from design.concrete.cuts import Development, Hoops, Runs
from design.concrete.floor.ribs import Demand, Peak, RibLines
from design.concrete.governing import ratio, worst
from design.concrete.service.limits import crack_limit
from design.model.bars import BarSet
from design.model.checks import SILENT, Check, Sheet, rule, strength
from design.model.units import Array, Number

FACES = {-1: "bottom", 1: "top"}
NEGLIGIBLE = 100.0  # N·m in a rib


@dataclass
class Face:
    """The bars at one face of each rib's strip."""

    anchored: Array
    drawn: Array
    d: Array
    thickest: Array
    count: Array


class RibVerifier:
    def __init__(self, lines: RibLines, demand: Demand, lasting: Demand | None, bars: Sequence[BarSet]) -> None:
        """`lasting` is the demand for the width of cracks, where the code limits it."""
        self.lines, self.demand, self._lasting = lines, demand, lasting
        self.job, self.code, self.slab, self.ribs = lines.job, lines.job.code, lines.slab, lines.ribs
        self.runs = Runs(bars, self.slab.origin, lines.axes, self.code)
        self.runs.find_laps(apart=False)
        self._links = [bar_set for bar_set in bars if bar_set.use == "stirrup"]
        self.faces = {sign: self._face(sign) for sign in FACES}
        self.web = np.where(lines.ribbed, self.ribs.width, self.ribs.spacing)

    def _face(self, sign: int) -> Face:
        code, runs, lines, material, h = self.code, self.runs, self.lines, self.slab.material, self.slab.thickness
        (y, z), bar = runs.points[:, :, 1:].mean(axis=1).T, runs.diameter
        crowded = code.is_crowded(bar, 2.5 * bar, h / 2 - np.abs(z) - bar / 2, False)
        bond = Bond(bar, material.fc, material.fy, code.is_top_bar(z + h / 2, h), crowded)
        shares, present = runs.shares(lines.at, Development.in_tension(code, bond)), runs.present(lines.at)
        own = (y >= lines.low[:, None]) & (y < lines.high[:, None]) & (sign * z > 0)
        drawn, depth = (own * runs.area) @ present, (own * runs.area * (h / 2 + sign * z)) @ present
        d = np.where(drawn > 0, depth / np.maximum(drawn, 1e-12), h - material.cover)
        thickest = np.array([(bar[row, None] * present[row]).max(axis=0, initial=1e-3) for row in own])
        return Face((own * runs.area) @ shares, drawn, d, thickest, np.maximum((1.0 * own) @ present, 1))

    def section(self, sign: int, d: Number) -> BentSection:
        """A T where it sags, and its web alone where it hogs."""
        material, flange = self.slab.material, self.ribs.spacing * (sign < 0)
        d2 = self.slab.thickness - self.faces[-sign].d
        return BentSection(self.web, self.slab.thickness, d, d2, material.fc, material.fy, flange, self.ribs.topping)

    def _pushed(self, sign: int) -> Array:
        """The bottom bars help the narrow web in hogging."""
        return np.asarray(self.faces[-1].anchored * (sign > 0))

    def _bending(self, sign: int) -> tuple[Array, Array]:
        face = self.faces[sign]
        capacity, strain = self.code.moment_capacity(self.section(sign, face.d), face.anchored, self._pushed(sign), 0.0)
        return np.maximum(capacity, NEGLIGIBLE), strain

    def capacity(self, sign: int) -> Array:
        return self._bending(sign)[0]

    def least(self, sign: int) -> Array:
        """The minimum of a beam as wide as the rib, where the face is stretched."""
        section, moment = self.section(sign, self.faces[sign].d), self.demand.bending[sign].value
        section.b = self.ribs.width
        needed = self.code.flexure_steel(self.section(sign, section.d), moment, 0.0)[0]
        return np.asarray(self.code.relieved_minimum(self.code.beam_minimum(section), needed) * (moment > NEGLIGIBLE))

    def _cracks(self, sign: int, index: tuple[int, ...] | None = None, sheet: Sheet = SILENT) -> Array:
        face, h, fc = self.faces[sign], self.slab.thickness, self.slab.material.fc
        if self._lasting is None:
            return np.zeros(face.d.shape)
        # The topping is left out of the cracking moment, which is on the safe side.
        moment, As = self._lasting.bending[sign].value, np.maximum(face.drawn, 1e-6)
        section = ServiceSection(self.web, h, face.d, fc, As, face.thickest, self.web / face.count)
        if index is not None:
            section, moment = one_of(section, As.shape, index), moment[index]
        return np.asarray(self.code.crack_width(section, moment, sheet))

    def shortfall(self, sign: int) -> Array:
        """Over one where this face needs more steel."""
        bending = self.demand.bending[sign].value / self._bending(sign)[0]
        thin = ratio(self.least(sign), np.maximum(self.faces[sign].drawn, 1e-6))
        return np.asarray(np.max([bending, thin, self._cracks(sign) / crack_limit(self.job, self.slab)], axis=0))

    def shear_section(self) -> ShearSection:
        """With the steel of the face that is stretched more."""
        sagging = self.demand.bending[-1].value >= self.demand.bending[1].value
        bottom, top, material = self.faces[-1], self.faces[1], self.slab.material
        d, As = np.where(sagging, bottom.d, top.d), np.where(sagging, bottom.anchored, top.anchored)
        return ShearSection(self.web, self.slab.thickness, d, material.fc, material.fy, 0.0, As / (self.web * d))

    def plain_shear(self) -> Array:
        gain = np.where(self.lines.ribbed, rib_shear_gain(self.code), 1)
        return np.asarray(gain * self.code.shear_without_stirrups(self.shear_section()))

    def _link_areas(self) -> tuple[Array, Array]:
        lines = self.lines
        spacing, area = np.full(self.web.shape, np.inf), np.zeros(self.web.shape)
        for bar_set in self._links:
            rib = np.abs(lines.y - (bar_set.corners.mean(axis=0) - self.slab.origin) @ lines.axes[1]).argmin()
            hoops = Hoops([bar_set], self.slab.origin, lines.axes)
            if len(hoops.at) > 1:
                among = (lines.at >= hoops.at[0] - 0.06) & (lines.at <= hoops.at[-1] + 0.06)
                spacing[rib, among], legs = hoops.around(lines.at[among])
                area[rib, among] = legs[:, 1]
        return spacing, area

    def face_checks(self, sign: int) -> list[Check]:
        code, face, peak, name = self.code, self.faces[sign], self.demand.bending[sign], self._named(FACES[sign])
        (capacity, strain), sheet = self._bending(sign), Sheet()
        index = worst(peak.value / capacity)
        As = sheet.step("As", "in the rib's strip, as far as anchored", face.anchored[index], "m2")
        sheet.step("b", "the rib, or its strip where the slab is solid", self.web[index], "m")
        code.moment_capacity(
            one_of(self.section(sign, face.d), face.d.shape, index), As, self._pushed(sign)[index], 0.0, sheet
        )
        checks = [
            self._strength(f"flexure, {name}", code.clause("flexure"), peak, capacity[index], "N*m", index, sheet)
        ]
        least = self.least(sign)
        at = worst(ratio(least, np.maximum(face.drawn, 1e-9)))
        checks.append(
            rule("minimum steel", code.clause("beam minimum"), least[at], face.drawn[at], "m2", self.lines.point(at))
        )
        if code.least_strain:
            at = worst(np.where(peak.value > 0.5 * capacity, -strain, -np.inf))
            if peak.value[at] > 0.5 * capacity[at]:
                place = self.lines.point(at)
                checks.append(rule("ductility", code.clause("least strain"), code.least_strain, strain[at], "", place))
        if self._lasting is not None:
            at, sheet, limit = worst(self._cracks(sign)), Sheet(), crack_limit(self.job, self.slab)
            width, place = float(self._cracks(sign, at, sheet)), self.lines.point(at)
            checks.append(
                strength("crack width", code.clause("crack width"), width, limit, "m", place, "", sheet.steps)
            )
        return checks

    def shear_checks(self) -> list[Check]:
        code, section, peak, plain = self.code, self.shear_section(), self.demand.shear, self.plain_shear()
        spacing, area = self._link_areas()
        # Links count only where they are close enough, and are at least the minimum.
        counted = (spacing <= code.stirrup_spacing_limit(section, peak.value) + 1e-6) & (
            area >= code.stirrups_minimum(section)
        )
        linked = np.where(counted, code.shear_capacity(section, area), 0)
        index, sheet = worst(ratio(peak.value, np.maximum(plain, linked))), Sheet()
        own = one_of(section, plain.shape, index)
        sheet.step("bw", "the rib, or its strip where the slab is solid", own.bw, "m")
        if linked[index] > plain[index]:
            code.shear_capacity(own, area[index], sheet)
        else:
            gain = plain[index] / code.shear_without_stirrups(own, sheet)
            sheet.step("V_cap", f"{gain:.3g} V_cap, for ribs", plain[index], "N", rib_clause(code))
        capacity = max(plain[index], linked[index])
        return [self._strength("shear in ribs", code.clause("shear"), peak, capacity, "N", index, sheet)]

    def fit_checks(self) -> list[Check]:
        """The bottom bars must keep their cover from the blocks, and leave room for the concrete."""
        runs, lines, code = self.runs, self.lines, self.code
        y, z = runs.points[:, :, 1:].mean(axis=1).T
        rib = np.abs(y[:, None] - lines.y).argmin(axis=1)
        in_rib = (z < 0) & (runs.present(lines.at) & lines.ribbed[rib]).any(axis=1)
        if not in_rib.any():
            return []
        side = (self.ribs.width / 2 - np.abs(y - lines.y[rib]) - runs.diameter / 2)[in_rib].min()
        checks = [rule("cover in ribs", code.clause("cover"), self.slab.material.cover, side + 1e-3, "m")]
        own, present = np.flatnonzero(in_rib), 1.0 * (runs.present(lines.at) & lines.ribbed[rib])[in_rib]
        gaps = np.abs(y[own, None] - y[own]) - (runs.diameter[own, None] + runs.diameter[own]) / 2
        together = (present @ present.T > 0) & ~np.eye(len(own), dtype=bool)
        needed = clear_spacing(self.lines, float(runs.diameter[own].max()))
        return [
            *checks,
            rule("clear spacing", code.clause("clear spacing"), needed, gaps[together].min(initial=1) + 1e-6, "m"),
        ]

    def _named(self, face: str) -> str:
        return f"{face} {'xy'[self.lines.direction]}"

    def _strength(
        self, name: str, clause: str, peak: Peak, capacity: float, unit: str, index: tuple[int, ...], sheet: Sheet
    ) -> Check:
        place, combination = self.lines.point(index), self.job.combined.names[peak.combination[index]]
        return strength(name, clause, peak.value[index], capacity, unit, place, combination, sheet.steps)


def clear_spacing(lines: RibLines, bar: float) -> float:
    return max(float(lines.job.code.beam_clear_spacing(bar)), 4 / 3 * lines.job.options.detailing.aggregate)
