"""Verify a footing or a cap in bending and shear, with the bars that it has."""

from dataclasses import dataclass

import numpy as np
import shapely

from design.codes.cases import BentSection, ShearSection, one_of
from design.concrete.cuts import shifted
from design.concrete.footing.demand import HANDING_OVER, Demand, Span, Strip
from design.concrete.footing.steel import WIDEST_SPACING, Given, Steel
from design.concrete.governing import ratio
from design.concrete.job import FREE_END
from design.model.checks import Check, Sheet, rule, strength
from design.model.units import Array

WAYS = np.eye(2)
FACES = {-1: "bottom", 1: "top"}
LEVER = 0.85  # of d, between a tie and the struts' node
ROOM_FOR_HOOPS = 0.03
PLAIN_ON_PILES = 0.25  # the codes allow no plain caps, so this only lets a trifle pass


@dataclass
class Finding:
    check: Check
    layer: str = ""  # of the bars that could cure it


def layer_name(axis: int, sign: int) -> str:
    return f"{FACES[sign]} {'xy'[axis]}"


class Bending:
    """One strip."""

    def __init__(self, demand: Demand, strip: Strip, steel: Steel) -> None:
        self.demand, self.strip, self.steel, self.block, self.code = demand, strip, steel, demand.block, demand.code
        block, way = demand.block, WAYS[strip.axis]
        centre = block.base.centre[[strip.axis]]
        self.d = block.h - steel.on(way, -1, centre, strip.band).level
        self.at = at = demand.stations(strip, (strip.faces + np.array([-1, 1]) * self.d).ravel())
        self.checked = strip.clear(at, -strip.insets)
        sagging, hogging, self.V = demand.forces(strip, at)
        # Beside a strap its own bars still carry most of its moment, so none is shifted there.
        from_strap = demand.from_straps(strip.axis, at)
        anchored = from_strap > FREE_END + block.material.cover + ROOM_FOR_HOOPS
        self.checked, self.shifts = self.checked & (anchored | (not block.piles)), from_strap > HANDING_OVER
        self.M = {-1: sagging * self.checked, 1: hogging * self.checked * anchored}
        self.heights, self.widths = (
            np.array([z for z, _ in block.tiers])[:, None],
            block.widths(strip.axis, at, strip.width),
        )
        self.areas = (np.diff(self.heights, axis=0, prepend=0) * self.widths).sum(axis=0)
        plain = self.code.plain_moment(self.widths, self.heights, block.material.fc).max(axis=0)
        self.plain = plain * (PLAIN_ON_PILES if block.piles else 1)

    @property
    def is_rigid(self) -> bool:
        """A pad has to be so both ways."""
        block, strip = self.block, self.strip
        if block.piles or len(strip.faces) != 1 or (len(block.posts) > 1 and not strip.partial):
            return False
        faces, edges = (strip.faces[0], block.base.bounds[:, strip.axis])
        if not strip.partial:
            faces, edges = block.posts[0].bounds, block.base.bounds
        return self.code.is_rigid_footing(float(np.abs(edges - faces).max()), block.h)

    def place(self, index: int) -> Array:
        across = np.clip(self.strip.band, *self.block.base.bounds[:, 1 - self.strip.axis]).mean()
        return self.block.point(self.strip.axis, self.at[index], across)

    def steel_required(self) -> float:
        """At the bottom, over the strip's whole width."""
        material = self.block.material
        if self.is_rigid:
            T = max(self._tie(side).max() for side in (-1, 1))
            return float(max(T, 0) / self.code.tie_stress(material.fy))
        index = int(self.M[-1].max(axis=0).argmax())
        M = max(self.M[-1][:, index].max(), 0)
        tier = int(np.flatnonzero(self.widths[:, index] > 0).max(initial=0))
        section = BentSection(max(self.widths[tier, index], 0.01), self.block.h, self.d, 0.05, material.fc, material.fy)
        return float(self.code.flexure_steel(section, M, 0.0)[0])

    def flexure(self, sign: int) -> list[Finding]:
        strip, name = self.strip, layer_name(self.strip.axis, sign)
        if not self.checked.any():
            return []
        if sign < 0 and self.is_rigid:
            return [Finding(self._tie_check(side), name) for side in (-1, 1)]
        bands = {(strip.width, 1.0, "footing flexure")} if strip.share < 1 else set()
        bands.add((strip.band, strip.share, "footing band" if strip.share < 1 else "footing flexure"))
        return [Finding(self._flexure(sign, *band), name) for band in sorted(bands)]

    def _flexure(self, sign: int, band: tuple[float, float], share: float, topic: str) -> Check:
        code, material, sheet = self.code, self.block.material, Sheet()
        given, M = self.steel.on(WAYS[self.strip.axis], sign, self.at, band), np.maximum(self.M[sign].max(axis=0), 0)
        carried = share * np.where(self.shifts, shifted(self.at, M, code.moment_shift(self.d, False)), M) * self.checked
        widths = np.maximum(self.block.widths(self.strip.axis, self.at, band), 1e-3)
        d = np.maximum(self.heights - given.level, 0.01)
        section = BentSection(widths, self.heights, d, 0.005, material.fc, material.fy)
        if sign > 0:
            section = BentSection(widths[:1], self.heights[:1], given.level, 0.005, material.fc, material.fy)
        capacities = np.maximum(code.moment_capacity(section, given.anchored, 0.0, 0.0)[0], 0) * (given.anchored > 0)
        by_bars, by_concrete = ratio(carried, capacities.max(axis=0), 1.0), ratio(M, self.plain, 1.0)
        index = int(np.where(self.checked, np.minimum(by_bars, by_concrete), -1).argmax())
        name, combination = f"flexure, {layer_name(self.strip.axis, sign)}", self._name(self.M[sign], index)
        if not given.anchored[index] or (by_concrete[index] < by_bars[index] and by_concrete[index] <= 1):
            tier = int(code.plain_moment(self.widths, self.heights, material.fc)[:, index].argmax())
            plain = code.plain_moment(self.widths[tier, index], self.heights[tier, 0], material.fc, sheet)
            if self.plain[index] < plain:
                sheet.step("M_cap", f"{PLAIN_ON_PILES} M_cap, on piles", self.plain[index], "N*m")
            demand, capacity, topic = M[index], max(self.plain[index], 1.0), "plain footing"
        else:
            As = sheet.step("As", "the bars drawn, as far as anchored", given.anchored[index], "m2")
            governing = one_of(section, capacities.shape, (int(capacities[:, index].argmax()), index))
            code.moment_capacity(governing, As, 0.0, 0.0, sheet)
            demand, capacity = carried[index], capacities[:, index].max()
            sheet.step("M", "at the critical section", demand, "N*m")
        return strength(name, code.clause(topic), demand, capacity, "N*m", self.place(index), combination, sheet.steps)

    def _tie(self, side: int) -> Array:
        return self.demand.half_moment(self.strip, side) / (LEVER * self.d)

    def _tie_check(self, side: int) -> Check:
        """The tie is anchored beyond the middle of its half, where the soil's strut starts."""
        strip, code, sheet, T = self.strip, self.code, Sheet(), self._tie(side)
        at = np.array([(strip.faces.mean() + self.block.base.bounds[int(side > 0), strip.axis]) / 2])
        As = self.steel.on(WAYS[strip.axis], -1, at, strip.width if strip.share < 1 else strip.band).anchored[0]
        sheet.step("As", "the bars drawn, as far as anchored", As, "m2")
        capacity = sheet.step("T_cap", "As f_tie", As * code.tie_stress(self.block.material.fy, sheet), "N")
        own = np.flatnonzero(side * (self.at - strip.faces.mean()) > 0)
        plain = ratio(self.M[-1].max(axis=0), self.plain, 1.0)
        name, index = f"flexure, {layer_name(strip.axis, -1)}", own[plain[own].argmax()] if len(own) else 0
        if T.max() > capacity and plain[own].max(initial=0) <= 1:
            M, clause = max(self.M[-1][:, index].max(), 0) * bool(len(own)), code.clause("plain footing")
            return strength(name, clause, M, self.plain[index], "N*m", self.place(index), self._name(self.M[-1], index))
        sheet.step("M", "of the soil under one half, about the column's quarter", T.max() * LEVER * self.d, "N*m")
        sheet.given("m", d=self.d)
        sheet.step("T", "M/(0.85 d)", T.max(), "N")
        combination = self.demand.loads.names[int(T.argmax())]
        clause = code.clause("footing flexure")
        return strength(name, clause, T.max(), capacity, "N", self.place(index), combination, sheet.steps)

    def shear(self) -> list[Finding]:
        """The concrete alone carries it, from d off each post."""
        sheared = self.strip.clear(self.at, self.d) & (self.areas > 0)
        if self.is_rigid or not sheared.any():
            return []
        material, sheet, way = self.block.material, Sheet(), WAYS[self.strip.axis]
        bottom, top = (self.steel.on(way, sign, self.at, self.strip.width) for sign in (-1, 1))
        h = np.maximum((self.heights * (self.widths > 0)).max(axis=0), bottom.level + 0.01)
        d = h - bottom.level
        bw = np.maximum(self.areas - self.widths[0] * bottom.level, 1e-6) / d
        hogs = self.M[1].max(axis=0) > self.M[-1].max(axis=0)
        rho = np.where(hogs, top.anchored, bottom.anchored) / (bw * d)
        section, V = (
            ShearSection(bw, h, d, material.fc, material.fy, 0.0, rho, fcv=self.block.fcv),
            self.V.max(axis=0) * sheared,
        )
        index = int(ratio(V, self.code.shear_without_stirrups(section)).argmax())
        capacity = self.code.shear_without_stirrups(one_of(section, d.shape, (index,)), sheet)
        clause, name = self.code.clause("footing shear"), self._name(self.V, index)
        return [Finding(strength("shear", clause, V[index], capacity, "N", self.place(index), name, sheet.steps))]

    def detailing(self, sign: int, aggregate: float) -> list[Finding]:
        """A top face that the concrete alone can carry needs no bars."""
        code, name, material = self.code, layer_name(self.strip.axis, sign), self.block.material
        if sign > 0 and (self.M[1].max(axis=0) <= self.plain).all():
            return []
        index = int(np.where(self.checked, self.M[sign].max(axis=0), -np.inf).argmax())
        if not self.checked.any() or min(np.abs(self.at[index] - self.block.base.bounds[:, self.strip.axis])) < 0.15:
            index = int(np.abs(self.at - self.block.base.centre[self.strip.axis]).argmin())
        given: Given = self.steel.on(WAYS[self.strip.axis], sign, self.at[[index]], self.strip.width)
        least, place = code.footing_minimum(self.areas[index], material.fy, sheet := Sheet()), self.place(index)
        spacing = max(given.spacing, self._bare_width(index, given.reach) - material.cover)
        clear = max(float(code.beam_clear_spacing(given.bar)), 4 / 3 * aggregate)
        return [
            Finding(
                rule("minimum steel", code.clause("footing minimum"), least, given.drawn[0], "m2", place, sheet.steps),
                name,
            ),
            Finding(rule("bar spacing", code.clause("slab bar spacing"), spacing, WIDEST_SPACING, "m", place), name),
            Finding(rule("clear spacing", code.clause("clear spacing"), clear, min(given.clear, 1.0), "m", place)),
        ]

    def _bare_width(self, index: int, reach: Span) -> float:
        """The widest part of a cut that lies beyond its outermost bars."""
        axis, at = self.strip.axis, self.at[index]
        ends = np.array([[at, across] for across in np.clip(self.strip.width, -1e3, 1e3)])[:, :: -1 if axis else 1]
        chord = shapely.get_coordinates(self.block.base.outline.intersection(shapely.LineString(ends)))[:, 1 - axis]
        return float(max(reach[0] - chord.min(), chord.max() - reach[1])) if len(chord) else 0.0

    def _name(self, values: Array, index: int) -> str:
        return self.demand.loads.names[int(values[:, index].argmax())]


def whole_findings(demand: Demand, d: float) -> list[Finding]:
    """`d` is that of the bottom bars, at the full height."""
    block, code, found = demand.block, demand.code, []
    least = code.least_footing_depth(len(block.piles) > 1)
    found.append(Finding(rule("least depth", code.clause("footing depth"), least, d + 1e-6, "m", block.origin)))
    if not demand.stands.all():
        row = int(demand.stands.argmin())
        note = "it lifts off" if demand.loads.P[row] <= 0 else "the resultant lies outside the base, or at its edge"
        found.append(Finding(Check("balance under factored loads", "fail", "", demand.loads.names[row], note=note)))
    return found
