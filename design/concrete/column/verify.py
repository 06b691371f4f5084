"""Verify a column or a brace with the bars that it has."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from design.codes.cases import Bond
from design.codes.surface import Surface
from design.concrete.column.arrangement import least_width
from design.concrete.column.hoops import Provision, Series, held_bars, neighbours, series_of
from design.concrete.column.lifts import Zone, tied_lengths, zones_of
from design.concrete.column.ray import record_ray
from design.concrete.column.shear import LiftShear, torsion_pull
from design.concrete.column.stability import ColumnDemand
from design.concrete.cuts import Development, Runs, clear_spacing
from design.concrete.governing import worst
from design.concrete.job import Job
from design.concrete.seismic.system import frame_rules
from design.model.bars import BarSet, bar_area
from design.model.checks import SILENT, Check, Sheet, Step, missing, rule, strength
from design.model.structure import Member
from design.model.units import Array, mm

FOUNDED = 0.16  # a bar that starts this near to a supported foot is lapped with a starter from the foundation
SURFACES_KEPT = 400
MOST_BARS_LISTED = 16


def surface_of(job: Job, column: Member, fc: float, places: Array, pulled: Array, pushed: Array) -> Surface:
    """Most columns of a building share a few sections and cages."""
    section, material = column.section, column.material
    bars = np.column_stack([places.round(4), pulled.round(7), pushed.round(7)]) + 0.0
    bars = bars[np.lexsort(bars.T)]
    key = np.array([*np.vstack(section.rings).round(5).ravel() + 0.0, fc, material.fy, *bars.ravel()]).tobytes()
    surface = job.surfaces.pop(key, None) or job.code.column_surface(
        section, bars[:, :2], bars[:, 2], bars[:, 3], fc, material.fy
    )
    job.surfaces[key] = surface
    if len(job.surfaces) > SURFACES_KEPT:
        del job.surfaces[next(iter(job.surfaces))]
    return surface


def steel_limits(job: Job, column: Member, N: float, sheet: Sheet = SILENT) -> tuple[float, float]:
    area, material = column.section.A, column.material
    least, most = job.code.column_steel_limits(area, N, material.fc, material.fy, sheet=sheet)
    if column.role == "pile" and (share := job.code.least_pile_steel) * area < least:
        least = sheet.step("As_min", f"{share} Ag, for a pile", share * area, "m2")
    return least, most


def section_demands(job: Job, demand: ColumnDemand, station: int) -> Array:
    """(variants, combinations, 3): N, My and Mz as analysed; then magnified, and with the pull of torsion."""
    forces = demand.forces[:, station]
    variants = np.concatenate([forces[None][..., [0, 4, 5]], demand.bowed.get(station, np.zeros((0, len(forces), 3)))])
    if (pull := torsion_pull(job.code, demand.column, forces)).any():
        return np.concatenate([variants, variants - np.outer(pull, [1, 0, 0])])
    return variants


class ColumnVerifier:
    """`bars` include those of the columns below and above. The ties may be given later, through `tie_with`."""

    def __init__(self, job: Job, demand: ColumnDemand, bars: Sequence[BarSet], tie: float | None = None) -> None:
        self.job, self.demand, self.column, self.code = job, demand, demand.column, job.code
        column, code, (fc, fy) = self.column, job.code, (demand.column.material.fc, demand.column.material.fy)
        self.runs = runs = Runs(bars, column.origin, column.axes, code)
        runs.find_laps(apart=True)
        self.tie_with(bars)
        founded = demand.lifts[0][0] + FOUNDED if column.joints[0].grounded else -np.inf
        at = np.maximum(demand.at, founded)
        self.places = runs.places(demand.at)
        points = column.prism.world(self.places) + column.length / 2 * column.axes[0]
        self.present = runs.present(at) & column.prism.contains(points.reshape(-1, 3)).reshape(points.shape[:2])

        tie = tie or min((own.diameter for own in self.series), default=6 * mm)
        bond = Bond(runs.diameter, fc, fy, crowded=runs.diameter > column.material.cover + tie + 1e-6)
        self.pulled, self.pushed = (
            np.floor(runs.shares(at, lengths, founded) * 20 + 1e-6) / 20 * self.present
            for lengths in (Development.in_tension(code, bond), Development.in_compression(code, bond))
        )

    def tie_with(self, bars: Sequence[BarSet]) -> None:
        self.series = series_of(self.column, bars)

    @cached_property
    def utilisation(self) -> list[Array]:
        return [self._utilisation(station) for station in range(len(self.demand.at))]

    @cached_property
    def tied(self) -> list[tuple[float, float]]:
        return tied_lengths(self.job, self.column, self.demand.lifts)

    @cached_property
    def zones(self) -> list[Zone]:
        return zones_of(self.job, self.column, self.demand.lifts)

    def checks(self) -> list[Check]:
        checks = [self._strength(), *self.demand.checks]
        for lift in range(len(self.demand.lifts)):
            checks += self._steel_checks(lift) + self._tie_checks(lift) + self.shear(lift).checks(self.provision(lift))
        return checks + [check for zone in self.zones if zone.joints for check in self._joint_tie_checks(zone)]

    def cage(self, lift: int) -> tuple[Array, Array]:
        """The places and diameters of a lift's bars. Dowels that reach its middle do not count."""
        (low, high), runs = self.demand.lifts[lift], self.runs
        station = int(np.abs(self.demand.at - (low + high) / 2).argmin())
        short = np.column_stack([runs.ends[:, 0] > low + FOUNDED, runs.ends[:, 1] < high - FOUNDED])
        through = ~(short[:, 0] | short[:, 1])
        dowels = np.asarray((short & ((runs.partner < 0) | through[runs.partner])).any(axis=1))
        beside = through & ((runs.partner >= 0) & dowels[runs.partner]).any(axis=1)
        here = (self.present[:, station] | beside) & ~dowels
        here = here if here.sum() >= 3 else self.present[:, station]
        return self.places[here, station], runs.diameter[here]

    def ties_in(self, lift: int) -> list[Series]:
        return [own for own in self.series if np.isfinite(own.widest(*self.tied[lift]))]

    def provision(self, lift: int, start: float = -np.inf, end: float = np.inf) -> Provision:
        series = self.ties_in(lift)
        return Provision.of(series, [own.widest(*self.tied[lift], start, end) for own in series])

    def shear(self, lift: int) -> LiftShear:
        stations, ring = self.demand.within(*self.demand.lifts[lift]), self.column.section.rings[0]
        places, present = self.places[:, stations], self.present[:, stations, None]
        # Each way, the side whose bars lie deeper and the side that has fewer are taken.
        insets, pulled = [], []
        anchored = (self.runs.area[:, None] * self.pulled[:, stations])[..., None]
        for side in (-1, 1):
            reach = np.where(present, side * places, 0).max(axis=0, initial=0)
            insets.append((side * ring).max(axis=0) - reach.min(axis=0))
            pulled.append((anchored * (side * places > reach / 2)).sum(axis=0).T)
        pushed, names = self.runs.area @ self.pushed[:, stations], self.job.for_columns.names
        return LiftShear(self.code, self.demand, stations, names, np.maximum(*insets), np.minimum(*pulled), pushed)

    def tie_limit(self, lift: int, tie: float, sheet: Sheet = SILENT) -> float:
        bars = self.cage(lift)[1]
        return self.code.tie_spacing(bars.min(initial=1.0), tie, least_width(self.column.prism.outline), sheet)

    def joint_spacing(self, zone: Zone, series: list[Series]) -> float:
        """That of ties anywhere, and close enough for the least shear steel."""
        least = np.array([self.code.stirrups_minimum(web) for web in self.shear(zone.lift).webs])
        legs = Provision.of(series, [1.0] * len(series)).Av
        return min(self.tie_limit(zone.lift, min(own.diameter for own in series)), float((legs / least).min()))

    def beside(self, zone: Zone) -> Array:
        """The nearest hoop under a zone and over it, or its own end where there is none."""
        at = np.concatenate([np.zeros(0), *(own.at for own in self.series if own.is_closed)])
        under, over = at[(at < zone.low) & (at > zone.low - 0.3)], at[(at > zone.high) & (at < zone.high + 0.3)]
        return np.array([under.max() if len(under) else zone.low, over.min() if len(over) else zone.high])

    def widest_in(self, zone: Zone, series: Series) -> float:
        inside = series.at[(series.at >= zone.low) & (series.at <= zone.high)]
        return float(np.diff(np.insert(self.beside(zone), 1, inside)).max())

    def _surface(self, station: int) -> Surface:
        here = self.present[:, station]
        areas = (self.runs.area[here] * shares[here, station] for shares in (self.pulled, self.pushed))
        return surface_of(self.job, self.column, self.demand.fc[station], self.places[here, station], *areas)

    def _utilisation(self, station: int) -> Array:
        demands = section_demands(self.job, self.demand, station)
        if not self.present[:, station].any():
            return np.full(demands.shape[:2], np.inf)
        return self._surface(station).utilisation(demands)

    def _strength(self) -> Check:
        station = int(np.argmax([values.max() for values in self.utilisation]))
        index, sheet = worst(self.utilisation[station]), Sheet()
        variants = section_demands(self.job, self.demand, station)
        self._record_forces(station, variants, index, sheet)
        if self.present[:, station].any():
            self._record_section(station, sheet)
            record_ray(self.code, self._surface(station), self.column.section, variants[index], sheet)
        place, name = self.demand.locate(station), self.job.for_columns.names[index[1]]
        clause, value = self.code.clause("column strength"), self.utilisation[station][index]
        return strength("axial force and bending", clause, value, 1, "", place, name, sheet.steps)

    def _record_forces(self, station: int, variants: Array, index: tuple[int, ...], sheet: Sheet) -> None:
        """From the forces of the analysis to those that the section is checked for."""
        demand, (variant, row), forces = self.demand, index, variants[index]
        variant %= 1 + len(demand.bowed.get(station, ()))
        foot = max(low for low, _ in demand.lifts if low <= demand.at[station] + 1e-6)
        for plane, (symbol, moment) in enumerate((("My", 4), ("Mz", 5)), 1):
            formula = "from the model"
            if (bow := demand.bows.get((foot, moment))) is not None:
                column, is_slender = bow.record(self.code, row, own := Sheet())
                if variant and is_slender:
                    bowed = self.code.bowed_moment(column, variant == plane, own)
                    is_own = np.isclose(bowed, abs(forces[plane]))
                    formula = "−" * bool(forces[plane] < 0) + "Mc" if is_own else "magnified for slenderness"
                sheet.steps += own.steps
            elif forces[plane] != variants[0, row, plane]:
                formula = "with the pile out of place"
            sheet.step(symbol, formula, forces[plane], "N*m")
        is_pulled = index[0] > variant
        sheet.step("N", "less the pull of torsion" if is_pulled else "from the model", forces[0], "N")

    def _record_section(self, station: int, sheet: Sheet) -> None:
        code, section, runs, fc = self.code, self.column.section, self.runs, self.demand.fc[station]
        here = self.present[:, station]
        if fc < self.column.material.fc:
            sheet.step("f'c", "of the joint with a weaker floor", fc, "Pa", code.clause("column through floor"))
        sheet.given("m", **({"D": section.h} if section.shape == "circle" else {"b": section.b, "h": section.h}))
        if here.sum() <= MOST_BARS_LISTED:
            y, z = self.places[here, station].round(4).T
            sheet.given("m", db=runs.diameter[here], y_i=y, z_i=z)
        sheet.step("As", "the bars drawn, as far as anchored in tension", runs.area @ self.pulled[:, station], "m2")
        pushed = sheet.step("Asc", "the same, in compression", runs.area @ self.pushed[:, station], "m2")
        code.axial_limit(section.A, pushed, fc, self.column.material.fy, sheet=sheet, symbol="Asc")

    def _rule(
        self, name: str, topic: str, demand: float, capacity: float, unit: str, at: float, steps: Iterable[Step] = ()
    ) -> Check:
        return rule(name, self.code.clause(topic), demand, capacity, unit, self.column.point(at), steps)

    def _steel_checks(self, lift: int) -> list[Check]:
        code, area, runs = self.code, self.column.section.A, self.runs
        stations, at = self.demand.within(*self.demand.lifts[lift]), float(np.mean(self.demand.lifts[lift]))
        least, most = steel_limits(self.job, self.column, self.demand.forces[:, stations, 0].max(), sheet := Sheet())
        crossing = (runs.ends[:, :1] <= self.demand.at[stations]) & (runs.ends[:, 1:] >= self.demand.at[stations])
        places, bars = self.cage(lift)
        for_least, for_most = ([step for step in sheet.steps if step.symbol != other] for other in ("As_max", "As_min"))
        # Bars that a narrower beam does not take in end just under the column's top.
        top = self.demand.lifts[lift][1]
        ending = (runs.ends[:, :1] < top - 2 * FOUNDED) & (runs.ends[:, 1:] > top - FOUNDED) & runs.hooked[:, 1:]
        drawn = runs.area @ (self.present[:, stations] | (ending & (self.demand.at[stations] > runs.ends[:, 1:])))
        checks = [
            self._rule("minimum steel", "column steel", least, drawn.min(), "m2", at, for_least),
            self._rule("maximum steel", "column steel", bar_area(bars).sum(), most, "m2", at, for_most),
            self._rule(
                "maximum steel, laps included",
                "most steel",
                (runs.area @ crossing).max(),
                code.most_steel * area,
                "m2",
                at,
            ),
            self._rule("number of bars", "column bars", min(4, len(self.column.section.rings[0])), len(bars), "", at),
        ]
        if len(bars) > 1:
            clear = clear_spacing(places[:, None], bars, np.ones((len(bars), 1), dtype=bool))[:, 0] + 1e-6
            needed = np.maximum(code.column_clear_spacing(bars), 4 / 3 * self.job.options.detailing.aggregate)
            k = int(np.argmax(needed - clear))
            sheet = Sheet()
            if code.column_clear_spacing(bars[k], sheet) < needed[k]:
                sheet.step("s_min", "4/3 of the aggregate's size", needed[k], "m")
            checks.append(
                self._rule("clear spacing", "column clear spacing", needed[k], clear[k], "m", at, sheet.steps)
            )
        return checks

    def _tie_checks(self, lift: int) -> list[Check]:
        code, series, at = self.code, self.ties_in(lift), float(np.mean(self.demand.lifts[lift]))
        (places, bars), tie = self.cage(lift), min((own.diameter for own in series), default=0.0)
        least = code.tie_diameter(bars.max(initial=0), sheet := Sheet())
        checks = [self._rule("tie diameter", "tie diameter", least, tie, "m", at, sheet.steps)]
        if not series or len(bars) < 3:
            return checks
        limit = self.tie_limit(lift, tie, sheet := Sheet()) + 1e-6
        checks.append(
            self._rule("tie spacing", "tie spacing", self.provision(lift).spacing, limit, "m", at, sheet.steps)
        )
        if not any(own.is_ring for own in series):
            # Hoops that are too far apart fail for that. Cross-ties count only if they are no farther.
            widest = max(limit, min(own.widest(*self.tied[lift]) for own in series))
            held = held_bars(places, bars, [own for own in series if own.widest(*self.tied[lift]) <= widest])
            i, j = neighbours(self.column, places).T
            clear = np.linalg.norm(places[i] - places[j], axis=1) - (bars[i] + bars[j]) / 2
            # Two loose bars may not be neighbours.
            loose = np.select([held[i] & held[j], held[i] | held[j]], [0.0, clear], np.inf).max()
            checks.append(self._rule("bars held by ties", "tied bars", loose, code.tied_bar_reach + 1e-6, "m", at))
        return checks

    def _joint_tie_checks(self, zone: Zone) -> list[Check]:
        series, name = self.ties_in(zone.lift), "ties in the joint"
        if not zone.whole:
            return [missing(name, self.code.clause("joint ties"), "the floor is narrower than the column")]
        if not any(own.is_closed for own in series) or (not frame_rules(self.job) and self._is_surrounded(zone)):
            return []
        widest, limit = max(self.widest_in(zone, own) for own in series), self.joint_spacing(zone, series)
        return [self._rule(name, "joint ties", widest, limit + 1e-6, "m", (zone.low + zone.high) / 2)]

    def _is_surrounded(self, zone: Zone) -> bool:
        """By beams or a slab of nearly its whole depth, on four sides."""
        ring, share = self.column.section.rings[0], self.code.confining_share
        low, high = ring.min(axis=0), ring.max(axis=0)
        across = (low + high) / 2 + np.outer([-0.49, 0.49], high - low) * share
        flat = [[y, z] for y in (low[0] - 0.2, high[0] + 0.2) for z in across[:, 1]]
        flat += [[y, z] for z in (low[1] - 0.2, high[1] + 0.2) for y in across[:, 0]]
        levels = zone.low + (zone.high - zone.low) * np.array([1 - share, share])
        points = self.column.prism.world(np.array([[*place, level] for place in flat for level in levels]))
        return bool(self.job.concrete.contains(points).all())
