"""Where two slabs meet at an angle: the bars across the fold, drawn and verified.

Seen along the fold, one bar turns round its salient side. Those of the re-entrant side cross each other, and each is
anchored along the far face of the other slab, so that no bend can burst the cover.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from design.codes.cases import BentSection, Bond
from design.concrete.cover import covered, room, samples
from design.concrete.job import Job
from design.concrete.obstacles import either_way
from design.concrete.slab.demand import SlabDemand
from design.concrete.slab.layering import Layering, bar_sizes
from design.concrete.slab.supports import edge_against
from design.model.bars import BarSet, bar_area
from design.model.checks import Check, Sheet, rule, strength
from design.model.solids import Prism
from design.model.structure import Plate
from design.model.units import Array, Number, mm

ALIGNED = 0.995
FARTHEST = 0.6  # from a slab's edge to the line where the two mid-planes meet
LAP_ZONE = 1.0  # over this length from the fold, its bars carry the moment by themselves
NAME = "bars across a fold"


@dataclass
class Side:
    slab: Plate
    away: Array  # in its plane, from the fold
    salient: Array  # the normal of its face on the salient side
    edge: float  # where it begins, from the fold

    @property
    def direction(self) -> int:
        return int(np.abs(self.slab.axes[:2] @ self.away).argmax())


@dataclass
class Fold:
    origin: Array  # on both mid-planes, at the fold's start
    along: Array
    length: float
    sides: tuple[Side, Side]

    @property
    def is_skew(self) -> bool:
        """To the bars of either slab."""
        return bool(min(np.abs(side.slab.axes[:2] @ self.along).max() for side in self.sides) < ALIGNED)

    def band(self, side: Side, low: float, high: float) -> shapely.Geometry:
        """In one slab's plane."""
        corners = [self.origin + s * self.along + t * side.away for s in (0, self.length) for t in (low, high)]
        return shapely.MultiPoint(side.slab.prism.local(np.array(corners))[:, :2]).convex_hull

    def meeting(self, first: float, second: float) -> Array:
        """Of two planes, each so far from its slab's mid-plane towards the salient face."""
        normals = np.array([self.sides[0].salient, self.sides[1].salient, self.along])
        return self.origin + np.linalg.solve(normals, [first, second, 0])

    def mitre(self) -> Prism:
        """The concrete between the square ends of the two slabs."""
        a, b = self.sides
        axes, halves = np.array([a.away, np.cross(self.along, a.away), self.along]), []
        corners = [self.meeting(i * a.slab.thickness / 2, j * b.slab.thickness / 2) for i in (-1, 1) for j in (-1, 1)]
        # The far corners of a shallow hip lie well inside the slabs, and would stick out of their skew edges.
        corners = corners[::3] if self.is_skew else corners
        for side in self.sides:
            ends = [self.origin + side.edge * side.away + k * side.slab.thickness / 2 * side.salient for k in (-1, 1)]
            halves.append(shapely.MultiPoint((np.array([*corners, *ends]) - self.origin) @ axes[:2].T).convex_hull)
        return Prism(self.origin, axes, shapely.union_all(halves), 0.0, self.length)


def head_of_flight(flight: Plate) -> list[Prism]:
    """The wedge between the square upper end of a flight's waist and the upright face that it is cast against."""
    normal = flight.axes[2]
    if flight.role != "stair" or normal[2] > 0.99:
        return []
    level = np.cross([0, 0, 1], normal) / np.hypot(*normal[:2])
    axes = np.array([np.cross(normal, level), normal, -level])
    axes[[0, 2]] *= np.sign(axes[0, 2])
    corners = (flight.prism.world(shapely.get_coordinates(flight.outline)) - flight.origin) @ axes.T
    end, half = corners[:, 0].max(), flight.thickness / 2
    across = corners[corners[:, 0] > end - 0.005, 2]
    wedge = shapely.Polygon([(end, -half), (end + 2 * half * axes[0, 2] / normal[2], half), (end, half)])
    return [Prism(flight.origin, axes, wedge, across.min(), across.max())] if np.ptp(across) > 0.3 else []


def fold_between(a: Plate, b: Plate) -> Fold | None:
    """None unless they meet along an edge, at a right or an obtuse angle."""
    along = np.cross(a.axes[2], b.axes[2])
    if np.linalg.norm(along) < 0.02:
        return None
    along /= np.linalg.norm(along)
    levels = [a.origin @ a.axes[2], b.origin @ b.axes[2], 0]
    origin = np.linalg.solve(np.array([a.axes[2], b.axes[2], along]), levels)
    views, aways = [], [np.cross(slab.axes[2], along) for slab in (a, b)]
    for slab, away in zip((a, b), aways, strict=True):
        frame = np.array([along, away]).T
        views.append(shapely.transform(slab.outline, lambda p, s=slab, f=frame: (s.prism.world(p) - origin) @ f))
    met = np.vstack(
        [one.prism.world(shapely.get_coordinates(edge_against(one, other))) for one, other in ((a, b), (b, a))]
    )
    met = met[np.linalg.norm(np.cross(met - origin, along), axis=1) < FARTHEST]
    if len(met) < 2:
        return None
    window = shapely.box(((met - origin) @ along).min(), -FARTHEST, ((met - origin) @ along).max(), FARTHEST)
    parts = [view.intersection(window) for view in views]
    if any(part.area < 0.02 for part in parts):
        return None
    bounds = np.array([part.bounds for part in parts])
    low, high, middles = bounds[:, 0].max(), bounds[:, 2].min(), [part.centroid.y for part in parts]
    # A slab that goes on to both sides of the fold takes the side away from the other.
    clear = int(abs(middles[1]) > abs(middles[0]))
    signs = np.sign(middles)
    if abs(middles[1 - clear]) < 0.12:
        signs[1 - clear] = -signs[clear] * np.sign(aways[0] @ aways[1] + 1e-9)
    aways, sides = [sign * away for sign, away in zip(signs, aways, strict=True)], []
    for k, slab in enumerate((a, b)):
        edge = bounds[k, 1] if signs[k] > 0 else -bounds[k, 3]
        sides.append(Side(slab, aways[k], -np.sign(aways[1 - k] @ slab.axes[2]) * slab.axes[2], max(float(edge), 0.0)))
    if high - low < 0.3 or aways[0] @ aways[1] > 0.1:
        return None
    return Fold(origin + low * along, along, float(high - low), (sides[0], sides[1]))


def draw_fold(job: Job, fold: Fold, demands: Sequence[SlabDemand], layerings: Sequence[Layering]) -> list[BarSet]:
    """The lightest bars that pass, or else the heaviest. They belong to the first slab."""
    sizes = min((bar_sizes(job, side.slab) for side in fold.sides), key=len)[1:]
    choices = sorted(((bar, s) for bar in sizes for s in (0.2, 0.15, 0.12, 0.09)), key=lambda c: bar_area(c[0]) / c[1])
    for bar, spacing in choices:
        bars = _bars(job, fold, layerings, bar, spacing)
        if all(check.status == "pass" for own in fold_checks(job, fold, demands, bars) for check in own):
            break
    obstacles = job.placed.near(np.array([fold.origin - fold.length, fold.origin + fold.length]), 2.0)
    shifts, host = either_way(fold.along, 0.008, 0.032), fold.sides[0].slab
    for bar_set in bars:
        at = (bar_set.offsets + shifts[:, None]) @ fold.along
        margin = host.material.cover + bar / 2
        obstacles.dodge([bar_set], shifts, (at > margin) & (at < fold.length - margin))
        obstacles = obstacles.plus([bar_set])
    return bars


def bond_at(job: Job, side: Side, face: int, bar: Number) -> Bond:
    slab = side.slab
    top = face * side.salient[2] > 0 and job.code.is_top_bar(slab.thickness - slab.material.cover, slab.thickness)
    return Bond(bar, slab.material.fc, slab.material.fy, top)


def _bars(job: Job, fold: Fold, layerings: Sequence[Layering], bar: float, spacing: float) -> list[BarSet]:
    code, host, sides = job.code, fold.sides[0].slab, fold.sides
    under = [own.room * (own.outer != side.direction) for own, side in zip(layerings, sides, strict=True)]
    levels = [
        s.slab.thickness / 2 - s.slab.material.cover - u - bar / 2 - mm for s, u in zip(sides, under, strict=True)
    ]
    margin = max(side.slab.material.cover for side in sides) + 0.035
    count = math.ceil((fold.length - 2 * margin) / spacing) + 1
    places, sets = np.linspace(margin, fold.length - margin, count), []
    for faces, aside in (((1, 1), 0.0), ((-1, 1), 0.025), ((1, -1), -0.025)):
        corner = fold.meeting(faces[0] * levels[0], faces[1] * levels[1])
        offsets, lengths = np.outer(places + aside, fold.along), []
        for side, face, other in zip(sides, faces, faces[::-1], strict=True):
            bond, start = bond_at(job, side, face, bar), (corner - fold.origin) @ side.away
            lapped = max(side.edge, 0.1) - start + float(code.tension_lap(bond)) + 0.2
            wanted = max(float(code.straight_length(bond)) - start, 0.15) if other < 0 else lapped
            depth = side.slab.material.cover + bar / 2 - 2 * mm
            around = np.array([side.salient, -side.salient]) * depth
            free = room(job.concrete, corner + offsets + 0.05 * side.away, side.away, around, wanted + 0.2)
            lengths.append(math.floor(min(wanted + 0.05, np.quantile(free, 0.25) + 0.03 - depth) * 20) / 20)
        if min(lengths) < 0.1:
            continue
        corners = np.array([corner + lengths[0] * sides[0].away, corner, corner + lengths[1] * sides[1].away])
        drawn = BarSet(host.id, "main", "across the fold", "bent", bar, corners, 2 * code.bend_radius(bar), offsets)
        drawn.offsets = offsets[
            covered(job.concrete, samples(drawn), host.axes, host.material.cover + bar / 2).all(axis=1)
        ]
        sets += [drawn] * bool(drawn.count)
    return sets


def fold_checks(job: Job, fold: Fold, demands: Sequence[SlabDemand], bars: Sequence[BarSet]) -> list[list[Check]]:
    """For each of the two slabs."""
    return [
        [check for face in (1, -1) for check in _face_checks(job, fold, side, demand, face, bars)]
        for side, demand in zip(fold.sides, demands, strict=True)
    ]


def crossing_legs(
    job: Job, fold: Fold, side: Side, face: int, bars: Sequence[BarSet]
) -> Iterator[tuple[BarSet, float, float, float]]:
    """The sets on one face of one slab: how far they reach, the share that is held beyond the fold, and their d."""
    code, facing = job.code, fold.sides[side is fold.sides[0]]
    for bar_set in bars:
        for corners in (bar_set.corners, bar_set.corners[::-1]) if len(bar_set.corners) == 3 else ():
            leg, tail = corners[0] - corners[1], corners[2] - corners[1]
            height = face * (corners[1] - fold.origin) @ side.salient
            # A bend on the re-entrant face would straighten, and take the cover with it.
            bursts = face < 0 and (corners[1] - fold.origin) @ facing.salient < 0
            if leg @ side.away < ALIGNED * np.linalg.norm(leg) or height <= 0 or bursts:
                continue
            bond = bond_at(job, side, face, bar_set.diameter)
            beyond = np.linalg.norm(tail) + max((fold.origin - corners[1]) @ side.away, 0)
            held = float(beyond / code.straight_length(bond) * (beyond >= code.least_straight(bond)))
            yield bar_set, float((corners[0] - fold.origin) @ side.away), held, side.slab.thickness / 2 + height


def _face_checks(
    job: Job, fold: Fold, side: Side, demand: SlabDemand, face: int, bars: Sequence[BarSet]
) -> list[Check]:
    """Bars count as far as they are lapped in this slab and held beyond the fold."""
    code, slab, strips = job.code, side.slab, demand.strips[side.direction]
    sign, areas, depths, drawn = int(np.sign(face * side.salient @ slab.axes[2])), [0.0], [slab.thickness / 2], [0.0]
    for bar_set, reach, held, depth in crossing_legs(job, fold, side, face, bars):
        bond = bond_at(job, side, face, bar_set.diameter)
        lapped = (reach - max(side.edge, 0.0) - 0.15) / code.tension_lap(bond)
        if not slab.outline.intersects(fold.band(side, reach + 0.2, reach + 0.25)):
            lapped = max(lapped, (reach - side.edge) / code.straight_length(bond))  # it spans the whole slab
        drawn.append(bar_set.count * bar_area(bar_set.diameter) / fold.length)
        areas.append(drawn[-1] * float(np.clip(min(lapped, held), 0, 1)))
        depths.append(depth)
    sheet, envelope = Sheet(), strips.bending[sign]
    As = sheet.step("As", "per metre: the bars across the fold, as far as lapped and anchored", sum(areas), "m2/m")
    d = sheet.step("d", "to their centroid", np.average(depths, weights=np.add(areas, 1e-12)), "m")
    section = BentSection(1.0, slab.thickness, d, 0.01, slab.material.fc, slab.material.fy)
    capacity = max(float(code.moment_capacity(section, As, 0.0, 0.0, sheet)[0]), 0.0)
    zone = fold.band(side, 0.0, side.edge + LAP_ZONE)
    moments = envelope.value * shapely.contains_xy(zone, *np.moveaxis(strips.places(slab), -1, 0))
    index = np.unravel_index(moments.argmax(), moments.shape)
    place, name = fold.origin + fold.length / 2 * fold.along, job.combined.names[envelope.combination[index]]
    least = code.slab_minimum(1.0, slab.thickness, slab.material.fc, slab.material.fy) * (
        moments[index] > 0.02 * capacity
    )
    return [
        strength(NAME, code.clause("anchorage"), moments[index], capacity, "N*m/m", place, name, sheet.steps),
        rule("minimum steel across a fold", code.clause("slab minimum"), least, sum(drawn), "m2/m", place),
    ]
