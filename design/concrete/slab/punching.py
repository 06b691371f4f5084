"""Verify a slab against punching, with the bars and links that it has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from design.codes.perimeters import Perimeter, PunchedSlab
from design.concrete.governing import ratio
from design.concrete.job import Job
from design.concrete.slab.heads import Head
from design.concrete.slab.hooks import Hooks
from design.model.bars import BarSet, bar_area
from design.model.checks import SILENT, Check, Sheet, missing, rule, strength
from design.model.structure import Plate
from design.model.units import Array, Number

ONE_LINE = 0.028  # links whose distances from the face differ by less are on one line
FARTHEST_LINK = 2.0
ANCHORAGE = "anchorage of punching links"
Strength = Callable[[PunchedSlab, Sheet], Number]


@dataclass
class Steel:
    """The mats over a head, on the face that it stretches."""

    d: float
    rho: float
    tension: Number = 0.0  # by combination: the mean stress in the slab's plane


@dataclass
class Legs:
    places: Array
    diameters: Array
    engaged: Array


class PunchingVerifier:
    def __init__(self, job: Job, slab: Plate, head: Head, steel: Steel) -> None:
        self.job, self.code, self.slab, self.head, self.d = job, job.code, slab, head, steel.d
        self.distance = job.code.control_distance * steel.d
        self._openings = job.code.opening_reach(slab.thickness, steel.d)
        self.ring, location, self._open = head.perimeter(
            head.area, self.distance, job.code.rounded_perimeter, self._openings
        )
        sides = 1.0 if head.is_wall else float(head.size.max() / head.size.min())
        length = max(self.ring.length, 1e-6)
        self.case = PunchedSlab(steel.d, slab.material.fc, length, location, sides, steel.rho, tension=steel.tension)
        self.place = slab.prism.world(head.centre)

    def stresses(self, ring: Perimeter) -> Array:
        head = self.head
        if not ring.length:
            return np.full(len(head.V), np.inf)
        mean = np.abs(head.V) / (ring.length * self.d)
        # A wall takes its moment by its length, so its end is loaded evenly.
        peak = mean if head.is_wall else ring.peak_stress(self.d, head.V, head.moments - np.outer(head.V, ring.centre))
        return np.maximum(peak, self.code.eccentricity_factor(self.case.location) * mean)

    @property
    def own_share(self) -> float:
        """Of the perimeter, where several slabs meet at one column."""
        own = shapely.contains_xy(self.head.own, *self.ring.middles.T)
        return float(self.ring.lengths[own].sum() / self.case.u)

    def with_links(self, links: float) -> Strength:
        spread, fy = links / max(self.own_share, 0.1), self.slab.material.fy
        return lambda case, sheet: self.code.punching_with_links(case, spread, fy, sheet)

    def usage(self, ring: Perimeter, resistance: Strength) -> Array:
        """By combination."""
        return ratio(self.stresses(ring), resistance(self.case, SILENT))

    @property
    def needs_links(self) -> bool:
        return bool(self.ring.length and self.usage(self.ring, self.code.punching_strength).max() > 1)

    def outer_ring(self, places: Array) -> Perimeter:
        """Where other slabs share the head, their links are taken to reach as far; each verifies its own."""
        head = self.head
        reach = float(shapely.distance(shapely.points(places), head.area).max())
        beyond = head.floor.difference(head.own.buffer(0.01)).difference(head.rest)
        shared = head.area.buffer(reach).intersection(beyond) if self.own_share < 0.9 else head.area
        reinforced = shapely.union_all([shapely.MultiPoint(places), shared, head.area])
        ring = self.head.perimeter(reinforced.convex_hull, self.distance, True, self._openings)[0]
        gaps = shapely.distance(shapely.points(ring.middles), reinforced)
        return ring.only(gaps <= np.hypot(self.distance, self.code.outer_link_gap * self.d / 2))

    def legs(self, bars: Sequence[BarSet]) -> Legs:
        """The links around this head: legs square to the slab, over most of its depth and bent at both ends."""
        rows, slab, head = [np.zeros((0, 4))], self.slab, self.head
        hooks = Hooks(slab, head, bars)
        for bar_set in (bar_set for bar_set in bars if bar_set.use != "main"):
            corners = slab.prism.local(bar_set.corners)
            runs = np.diff(corners, axis=0)
            upright = (np.abs(runs[:, 2]) > 0.5 * slab.thickness) & (
                np.linalg.norm(runs[:, :2], axis=1) < 0.3 * np.abs(runs[:, 2])
            )
            for leg in np.flatnonzero(upright[1:-1]) + 1:
                hooked, engaged = hooks.of(bar_set, int(leg))
                places = (slab.prism.local(hooked)[:, :2] - head.centre) @ head.turn.T
                rows.append(np.column_stack([places, np.full(len(places), bar_set.diameter), engaged]))
        table = np.vstack(rows)
        distances = shapely.distance(shapely.points(table[:, :2]), head.area)
        order = np.argsort(distances)
        # Past a gap of d, the links are another head's.
        joined = np.cumprod(np.diff(distances[order], prepend=0) < self.d).astype(bool)
        kept = order[joined & (distances[order] > 0) & (distances[order] < FARTHEST_LINK)]
        return Legs(table[kept, :2], table[kept, 2], table[kept, 3] > 0)

    def checks(self, bars: Sequence[BarSet]) -> tuple[list[Check], shapely.Geometry]:
        """And the part of the slab, in its own plane, whose shear they answer for."""
        code, head, sheet = self.code, self.head, Sheet()
        zone = head.in_slab(head.area.buffer(self.distance))
        if not self.ring.length:
            note = "no control perimeter fits in the slab around a support"
            return [] if head.is_wall else [missing("punching", code.clause("punching"), note)], zone
        if not self.needs_links or not len((legs := self.legs(bars)).places):
            plain = self._stress_check("punching", "punching", self.ring, code.punching_strength, sheet)
            return [plain, *self.face_checks()], zone
        distances = shapely.distance(shapely.points(legs.places), head.area)
        first = np.flatnonzero(np.diff(distances, prepend=-1) > ONE_LINE)
        counts = np.diff([*first, len(distances)])
        lines, areas = np.add.reduceat(distances, first) / counts, np.add.reduceat(bar_area(legs.diameters), first)
        spacing = float(np.diff(lines).max()) if len(lines) > 1 else np.inf
        links = sheet.step("Av", "the weakest line of links over their spacing", areas.min() / spacing, "m2/m")
        inner = self._stress_check("punching", "punching links", self.ring, self.with_links(links), sheet)
        ring, beyond = self.outer_ring(legs.places), code.punching_outside_links
        outer = self._stress_check("punching outside the links", "punching outside links", ring, beyond, Sheet())
        gap = self.gap_along(legs.places[: counts[0]])
        limits, clause = np.array(code.link_spacings) * self.d, code.clause("punching links")
        rules = [
            ("first punching link", distances[counts[0] - 1], limits[0]),
            ("spacing of punching links", spacing, limits[1]),
            ("spacing along a line of punching links", gap, limits[2]),
            ("depth for punching links", code.least_depth_for_links(legs.diameters.max()), self.d),
        ]
        checks = [inner, outer, *(rule(name, clause, found, most, "m", self.place) for name, found, most in rules)]
        checks.append(rule(ANCHORAGE, code.clause(ANCHORAGE), len(distances), legs.engaged.sum(), "", self.place))
        return checks + self.face_checks(), head.in_slab(head.area.buffer(lines[-1] + self.distance))

    def gap_along(self, places: Array) -> float:
        """The widest in one line of links."""
        head = self.head
        distance = float(shapely.distance(shapely.points(places), head.area).mean())
        along = head.perimeter(head.area, distance, True, self._openings)[0].middles
        along = along[shapely.contains_xy(head.own.buffer(-self.d / 2), *along.T)]
        return 2 * float(np.linalg.norm(along[:, None] - places, axis=2).min(axis=1).max(initial=0))

    def _stress_check(self, name: str, topic: str, ring: Perimeter, resistance: Strength, sheet: Sheet) -> Check:
        stresses, head, given = self.stresses(ring), self.head, Sheet()
        index = int(self.usage(ring, resistance).argmax())
        given.step("V", "on the end of a wall" if head.is_wall else "on the loaded area", head.V[index], "N")
        given.step("d", "the mean of the two directions", self.d, "m")
        given.step("u", f"{self.case.location}, less the shadows of openings", ring.length, "m")
        formula = "|V|/(u d)"
        if ring.length and not head.is_wall:
            formula = ring.record_peak(self.d, head.V[index], head.moments[index] - head.V[index] * ring.centre, given)
        if (beta := self.code.eccentricity_factor(self.case.location)) > 1:
            formula = f"max({formula}, {beta} |V|/(u d))"
        given.step("v", formula, stresses[index], "Pa")
        given.steps += sheet.steps
        capacity = resistance(
            replace(self.case, tension=np.broadcast_to(self.case.tension, head.V.shape)[index]), given
        )
        combination, steps = self.job.combined.names[index], given.steps
        return strength(name, self.code.clause(topic), stresses[index], capacity, "Pa", self.place, combination, steps)

    def face_checks(self) -> list[Check]:
        head, sheet = self.head, Sheet()
        face = Perimeter.around(head.area, 0.01, True)
        face = face.only(shapely.contains_xy(head.floor.difference(head.rest), *face.middles.T))
        along_edge = face.length if head.is_wall else head.size[int(self._open[:2].any())]
        capacity = self.code.punching_at_face(self.case, min(face.length, head.area.length), along_edge, sheet)
        if capacity is None:
            return []
        forces = self.stresses(self.ring) * self.case.u * self.d
        name, clause = self.job.combined.names[int(forces.argmax())], self.code.clause("punching limit")
        return [strength("punching at the face", clause, forces.max(), capacity, "N", self.place, name, sheet.steps)]
