"""Verify a solid slab with the bars that it has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from design.codes.cases import BentSection, Bond, ShearSection, one_of
from design.concrete.cuts import Development, Runs
from design.concrete.governing import Pick, ratio, recorded, worst
from design.concrete.job import Job
from design.concrete.slab.fields import Strips, strip_mean
from design.concrete.slab.supports import CELL
from design.model.bars import BarSet
from design.model.checks import SILENT, Check, Sheet, rule, strength
from design.model.structure import FOUNDATIONS, Plate
from design.model.units import Array, Number

FACES = (("bottom", -1), ("top", 1))
NEGLIGIBLE_STRESS = 2e3
SHORTEST_HOOK = 0.1  # bars are drawn as if a hook this short held in proportion, but no slab passes by it
TO_THE_FOLD, ANCHORED = 0.35, 3.0  # past the end of a bar that is lapped at a fold
SECOND_LAYER = 0.025
WIDEST_SPACING = 0.3  # bars farther apart than this leave the concrete between them unreinforced


@dataclass
class Mat:
    """The bars of one face in one direction, per width, on the strips' grid."""

    anchored: Array
    proven: Array  # the part of it that has the code's least anchorage
    drawn: Array
    d: Array
    spacing: Array  # the pitch, in the cell midway between two bars; elsewhere the distance to the nearest
    bar: Array  # the nearest bar's diameter
    tightest: tuple[float, float]  # the clear spacing that is needed, and the one that there is


class StripVerifier:
    """One direction of a slab."""

    def __init__(
        self,
        job: Job,
        slab: Plate,
        strips: Strips,
        bars: Sequence[BarSet],
        spliced: shapely.Geometry | None = None,
        free: shapely.Geometry | None = None,
    ) -> None:
        """Bars that end within `spliced`, in the slab's plane, are lapped with bars that cross a fold.

        Those that end within `free` are at an edge that nothing holds.
        """
        self.job, self.code, self.slab, self.strips = job, job.code, slab, strips
        self.runs = Runs(bars, slab.origin, strips.axes, job.code)
        self.runs.find_laps(apart=False)
        ends, drawn = self.runs.points @ strips.axes @ slab.axes[:2].T, self.runs.ends
        outward = shapely.contains_xy(spliced or shapely.Polygon(), ends[..., 0], ends[..., 1]) * [-1, 1]
        self.runs.at_edge = shapely.contains_xy(free or shapely.Polygon(), ends[..., 0], ends[..., 1])
        self._side_cover = _side_cover(job, slab, strips, self.runs, bars)
        # Such a bar serves up to the fold, and is anchored in full. It gives nothing to the slab beyond a stair well.
        self.runs.ends = drawn + TO_THE_FOLD * outward
        self._present = self.runs.present(strips.along)
        self.runs.ends = drawn + ANCHORED * outward
        self.shares: dict[int, Array] = {}
        self.mats = {sign: self._mat(sign) for sign in (-1, 1)}
        self.negligible = NEGLIGIBLE_STRESS * slab.thickness**2 / 6
        self.capacity, self.strain = {}, {}
        for sign, mat in self.mats.items():
            # Few cells differ, so the clause runs once for each kind; rounding is to the safe side.
            kinds, cell = np.unique(np.floor(mat.anchored * 1e6) + 1j * np.floor(mat.d * 2e3), return_inverse=True)
            capacity, strain = self._capacity(kinds.real / 1e6, kinds.imag / 2e3, Sheet(recording=False))
            self.capacity[sign], self.strain[sign] = (
                np.maximum(v, 0)[cell].reshape(mat.d.shape) for v in (capacity, strain)
            )

    def bending(self, sign: int) -> Array:
        return ratio(self.strips.bending[sign].value, self.capacity[sign], self.negligible)

    def proven_bending(self, sign: int) -> Array:
        """Without the hooks that are shorter than the code's least anchorage."""
        return ratio(self.strips.bending[sign].value, self.proven_capacity(sign), self.negligible)

    def proven_capacity(self, sign: int) -> Array:
        return self.capacity[sign] * self.mats[sign].proven / np.maximum(self.mats[sign].anchored, 1e-12)

    def shortest_hook(self, index: tuple[int, ...]) -> tuple[float, float]:
        """Of the bars near a cell: how far it lies beyond the cell, and the least that the code asks."""
        runs, x, material = self.runs, self.strips.along[index[0]], self.slab.material
        near = runs.present(np.array([x]))[:, 0] & (np.abs(runs.points[:, 0, 1] - self.strips.across[index[1]]) < 0.7)
        lengths = np.where(near, np.abs(runs.ends - x).min(axis=1) + runs.diameter / 2, np.inf)
        bond = Bond(runs.diameter[lengths.argmin()], material.fc, material.fy, True)
        return float(lengths.min()), float(self.code.least_hooked(bond))

    def thinness(self, sign: int) -> Array:
        """The minimum over the steel drawn. Shrinkage steel may lie on either face; a stretched face needs it all."""
        stretched = self.strips.bending[sign].value > self.negligible
        drawn = self.mats[sign].drawn + np.where(stretched, 0, self.mats[-sign].drawn)
        least = self.code.slab_minimum(1.0, self.slab.thickness, self.slab.material.fc, self.slab.material.fy)
        return np.where(self.strips.checked, ratio(least, drawn), 0)

    def sparseness(self, sign: int) -> Array:
        """The spacing over its limit, where the face is stretched."""
        stretched = self.strips.bending[sign].value > self.negligible
        return np.where(stretched, ratio(self.mats[sign].spacing, self._widest(self.mats[sign])), 0)

    def _widest(self, mat: Mat) -> Array:
        return widest_spacing(self.job, self.slab, mat.bar, self.slab.thickness - mat.d - mat.bar / 2) + 1e-6

    def checks(self, direction: str, punched: shapely.Geometry | None, hinged: Array, more_shear: Array) -> list[Check]:
        """Within `punched`, in the slab's plane, one-way shear is that of the slab's whole width.

        The `hinged` cells carry no moment, and what they shed makes `more_shear`.
        """
        if not self.strips.checked.any():
            return []
        return [
            *(check for face, sign in FACES for check in self._face_checks(f"{face} {direction}", sign, hinged)),
            self._shear(punched, more_shear),
        ]

    def _capacity(self, As: Array, d: Array, sheet: Sheet) -> tuple[Array, Array]:
        material = self.slab.material
        return self.code.moment_capacity(
            BentSection(1.0, self.slab.thickness, d, 0.01, material.fc, material.fy), As, 0.0, 0.0, sheet
        )

    def _mat(self, sign: int) -> Mat:
        code, runs, strips, material, h = self.code, self.runs, self.strips, self.slab.material, self.slab.thickness
        y, height = runs.points[:, :, 1].mean(axis=1), sign * runs.levels()
        own = (height > 0) & (height < h / 2)
        present = self._present & own[:, None]
        patterns, pattern = np.unique(present, axis=1, return_inverse=True)
        rows = [np.flatnonzero(bars)[np.argsort(y[bars])] for bars in patterns.T]
        clear = np.full(len(runs), np.inf)
        for row in rows:
            # A bar that lies a whole layer further in is no neighbour in the row.
            rise = np.abs(np.diff(height[row]))
            apart = np.hypot(np.diff(y[row]), rise * (rise > SECOND_LAYER))
            gaps = apart - (runs.diameter[row[1:]] + runs.diameter[row[:-1]]) / 2
            clear[row] = np.minimum(clear[row], np.minimum([np.inf, *gaps], [*gaps, np.inf])[: len(row)])

        bar, fc, fy = runs.diameter, material.fc, material.fy
        top = code.is_top_bar(runs.points[:, 0, 2] + h / 2, h)
        crowded = code.is_crowded(bar, clear, h / 2 - np.abs(height) - bar / 2, False)
        lengths = Development.in_tension(
            code, Bond(bar, fc, fy, top, crowded, self._side_cover), code.extension(bar, h - material.cover)
        )
        shares = runs.shares(strips.along, replace(lengths, least_hooked=SHORTEST_HOOK))
        strict = self.shares[sign] = runs.shares(strips.along, lengths) * self._present

        sums = np.zeros((5, *strips.checked.shape))  # width served; areas anchored and drawn, its moment; area proven
        spacing, nearest_bar = np.full(strips.checked.shape, np.inf), np.ones(strips.checked.shape)
        for number, row in enumerate(rows):
            if not len(row):
                continue
            stations = pattern.ravel() == number
            served, width = _tributary(y[row], strips.across)
            area = served * (runs.area[row] / width)
            sums[0, stations], sums[1, stations] = served.sum(axis=1), shares[np.ix_(row, stations)].T @ area.T
            sums[2, stations], sums[3, stations] = area.sum(axis=1), area @ (h / 2 + height[row])
            sums[4, stations] = strict[np.ix_(row, stations)].T @ area.T
            spacing[stations], nearest = _spacing(y[row], strips.across, strips.checked[stations])
            nearest_bar[stations] = runs.diameter[row[nearest]]
        anchored, drawn, moment, proven = strip_mean(sums[1:] / np.maximum(sums[0], 1e-9), sums[0]) * (spacing < np.inf)
        d = np.where(drawn > 0, moment / np.maximum(drawn, 1e-12), h / 2)
        needed = clear_spacing(self.job, bar)
        tight = int(np.argmax(needed - clear)) if own.any() else None
        tightest = (0.0, 1.0) if tight is None else (float(needed[tight]), float(min(clear[tight], 1.0)))
        return Mat(anchored, proven, drawn, d, spacing, nearest_bar, tightest)

    def _face_checks(self, layer: str, sign: int, hinged: Array) -> list[Check]:
        code, slab, strips, mat = self.code, self.slab, self.strips, self.mats[sign]
        envelope, fy = strips.bending[sign], slab.material.fy
        stretched = envelope.value > self.negligible
        index = worst(np.where(strips.checked & ~hinged, self.bending(sign), -1))
        sheet = Sheet()
        As = sheet.step(
            "As", "per metre: the bars drawn, as far as anchored", np.floor(mat.anchored[index] * 1e6) / 1e6, "m2"
        )
        self._capacity(As, sheet.step("d", "to their centroid", np.floor(mat.d[index] * 2e3) / 2e3, "m"), sheet)
        capacity = max(self.capacity[sign][index], self.negligible) * np.isfinite(self.bending(sign)[index])
        place, name = strips.point(slab, index), self.job.combined.names[envelope.combination[index]]
        checks = [
            strength(
                f"flexure, {layer}",
                code.clause("slab flexure"),
                envelope.value[index],
                capacity,
                "N*m/m",
                place,
                name,
                sheet.steps,
            ),
            rule("clear spacing", code.clause("clear spacing"), mat.tightest[0], mat.tightest[1] + 1e-6, "m"),
        ]
        least = code.slab_minimum(1.0, slab.thickness, slab.material.fc, fy)
        drawn = least / np.maximum(self.thinness(sign), 1e-9)

        def widest(pick: Pick, sheet: Sheet) -> None:
            cover = slab.thickness - mat.d - mat.bar / 2
            widest_spacing(self.job, slab, pick(mat.bar), pick(cover), sheet)

        def minimum(_: Pick, sheet: Sheet) -> None:
            code.slab_minimum(1.0, slab.thickness, slab.material.fc, fy, sheet)

        flexural = stretched & (code.least_strain > 0)
        for rule_name, topic, demand, limit, unit, where, record in (
            ("minimum steel", "slab minimum", least, drawn, "m2/m", strips.checked, minimum),
            ("bar spacing", "slab bar spacing", mat.spacing, self._widest(mat), "m", stretched, widest),
            ("ductility", "least strain", code.least_strain, self.strain[sign], "", flexural, None),
        ):
            if where.any():
                demand, limit = np.broadcast_arrays(demand, limit)
                index = worst(np.where(where, ratio(demand, limit), -1))
                place, steps = strips.point(slab, index), recorded(record, demand.shape, index)
                checks.append(rule(rule_name, code.clause(topic), demand[index], limit[index], unit, place, steps))
        return checks

    def _shear(self, punched: shapely.Geometry | None, more: Number) -> Check:
        code, strips, material = self.code, self.strips, self.slab.material
        hogging = strips.bending[1].value > strips.bending[-1].value
        d = np.where(hogging, self.mats[1].d, self.mats[-1].d)
        rho = np.where(hogging, self.mats[1].proven, self.mats[-1].proven) / d
        whole = shapely.contains_xy(punched, *np.moveaxis(strips.places(self.slab), -1, 0))
        demand = np.where(whole, strips.whole_shear.value, strips.shear.value)
        demand = demand + more * (demand > 0)
        combination = np.where(whole, strips.whole_shear.combination, strips.shear.combination)
        section = ShearSection(1.0, self.slab.thickness, d, material.fc, material.fy, -strips.tension, rho)
        index = worst(ratio(demand, code.shear_without_stirrups(section), 1.0))
        sheet = Sheet()
        sheet.step("d", "to the stretched face's bars", d[index], "m")
        capacity = code.shear_without_stirrups(one_of(section, d.shape, index), sheet)
        place, name = strips.point(self.slab, index), self.job.combined.names[combination[index]]
        return strength("shear", code.clause("slab shear"), demand[index], capacity, "N/m", place, name, sheet.steps)


def widest_spacing(job: Job, slab: Plate, bar: Number, cover: Number, sheet: Sheet = SILENT) -> Array:
    """The limit that controls cracks is for floors. Under the cover of a raft it would leave no room for concrete."""
    by_depth = job.code.slab_spacing(slab.thickness, bar, slab.span is None, sheet)
    by_cracks = 0.3 if slab.role in FOUNDATIONS else job.code.crack_spacing(slab.material.fy, cover, sheet)
    return np.minimum(by_depth, by_cracks)


def clear_spacing(job: Job, bar: Number) -> Number:
    return np.maximum(job.code.beam_clear_spacing(bar), 4 / 3 * job.options.detailing.aggregate)


def _side_cover(job: Job, slab: Plate, strips: Strips, runs: Runs, bars: Sequence[BarSet]) -> Array:
    """For each run, the concrete that is sure to lie beside its hooks: none unless they stand upright."""
    upright, square = np.ones(len(runs), dtype=bool), np.zeros(len(runs), dtype=bool)
    for bar_set in (bar_set for bar_set in bars if len(bar_set.corners) > 2):
        corners = (bar_set.corners - slab.origin) @ strips.axes.T
        own = (runs.diameter == bar_set.diameter) & (np.abs(runs.ends[:, 0] - corners[:, 0].min()) < 1e-4)
        upright &= ~own | (np.ptp(corners[:, 1]) < 0.5 * np.ptp(corners[:, 2]))
        square |= own & (len(corners) != 2 + 2 * runs.hooked.sum(axis=1))
    bar, end = np.nonzero(runs.hooked)
    ahead = np.outer((2 * end - 1) * square[bar] * (0.05 + runs.diameter[bar] / 2), [1, 0, 0])
    probes = runs.points[bar, end] + np.array([ahead, *(0 * ahead + [0, y, 0] for y in (-0.09, 0.09))])
    upright[bar[~job.concrete.contains(slab.origin + probes @ strips.axes).all(axis=0)]] = False
    return upright * 0.076


def _tributary(y: Array, cells: Array) -> tuple[Array, Array]:
    """How much of each cell each bar serves, and each bar's whole width.

    A bar serves up to halfway to its neighbours; one at an edge serves as much outward as inward.
    """
    gaps = np.diff(y)
    gaps = np.where(gaps <= WIDEST_SPACING + 1e-6, gaps, np.nan)
    before, after = np.array([np.nan, *gaps]), np.array([*gaps, np.nan])
    before, after = (
        np.nan_to_num(np.where(np.isnan(a), b, a), nan=CELL) for a, b in ((before, after), (after, before))
    )
    low, high = y - before / 2, y + after / 2
    served = np.maximum(np.minimum(cells[:, None] + CELL / 2, high) - np.maximum(cells[:, None] - CELL / 2, low), 0)
    return served, high - low


def _spacing(y: Array, cells: Array, checked: Array) -> tuple[Array, Array]:
    """(stations, cells), and each cell's nearest bar. A gap over a beam or an opening is no spacing."""
    nearest = np.abs(cells[:, None] - y).argmin(axis=1)
    distance = np.abs(cells - y[nearest])
    spacing = np.tile(np.where(distance <= WIDEST_SPACING, distance, np.inf), (len(checked), 1))
    first, middle, last = (np.abs(cells[:, None] - at).argmin(axis=0) for at in (y[:-1], (y[:-1] + y[1:]) / 2, y[1:]))
    skipped = np.cumsum(~checked, axis=1)
    unbroken = (skipped[:, last] == skipped[:, first]) & checked[:, first]
    np.maximum.at(spacing.T, middle, (np.diff(y) * unbroken).T)
    return spacing, nearest
