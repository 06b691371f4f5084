"""A sloping slab that springs from the edge of a floor, and thrusts against it: closed ties hold the two together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely

from design.codes.cases import BentSection, Bond
from design.concrete import shapes
from design.concrete.cover import covered, samples
from design.concrete.governing import ratio
from design.concrete.job import WIDEST_GAP, Job
from design.concrete.obstacles import Obstacles, either_way
from design.concrete.slab.heads import through_nodes
from design.model.bars import BarSet, bar_area
from design.model.checks import SILENT, Check, Sheet, strength
from design.model.solids import Prism
from design.model.structure import Plate
from design.model.units import Array, mm

SEAT = 0.45  # over this width, the wedge between the two is filled
ON_A_SLOPE = (160, 160)  # the hooks, which the slope of a tie's top opens
SPREAD = 1.5  # each way along the eaves, forces and ties are averaged with a weight that falls to nothing here


@dataclass
class Eaves:
    roof: Plate
    floor: Plate
    origin: Array  # on the floor's top, under the start of the roof's edge
    axes: Array  # along the edge, inward, up
    length: float

    def top(self, inward: Array | float) -> Array:
        """The height of the roof's upper face."""
        normal = self.roof.axes[2]
        over = (self.roof.origin - self.origin) @ normal + self.roof.thickness / 2
        return np.asarray((over - inward * (self.axes[1] @ normal)) / normal[2])

    def wedge(self) -> Prism:
        outline = shapely.Polygon([(0, 0), (SEAT, 0), (SEAT, self.top(SEAT)), (0, self.top(0.0))])
        return Prism(self.origin, self.axes[[1, 2, 0]], outline, 0.0, self.length)


def eaves_between(roof: Plate, floor: Plate) -> Eaves | None:
    """None unless the roof's lowest edge lies on a level floor, which goes on under the roof."""
    if floor.axes[2, 2] < 0.9999 or roof.axes[2, 2] > 0.9999:
        return None
    inward = -np.array([*roof.axes[2, :2], 0]) / np.hypot(*roof.axes[2, :2])
    axes = np.array([np.cross(inward, [0, 0, 1]), inward, [0, 0, 1]])
    corners = roof.prism.world(shapely.get_coordinates(roof.outline)) @ axes.T
    edge = corners[corners[:, 1] < corners[:, 1].min() + 0.01]
    origin = np.array([edge[:, 0].min(), edge[:, 1].min(), floor.origin[2] + floor.thickness / 2]) @ axes
    eaves = Eaves(roof, floor, origin, axes, float(np.ptp(edge[:, 0])))
    under = floor.prism.local(origin + np.array([[share * eaves.length, SEAT] for share in (0.1, 0.5, 0.9)]) @ axes[:2])
    gap = eaves.top(0.0) - roof.thickness / roof.axes[2, 2]
    rests = -roof.thickness / 2 < gap < WIDEST_GAP and shapely.contains_xy(floor.outline, *under[:, :2].T).all()
    return eaves if rests and eaves.length > 0.3 else None


class EavesVerifier:
    def __init__(self, job: Job, eaves: Eaves) -> None:
        self.job, self.eaves, shells = job, eaves, job.structure.graph.shells
        self.at = np.linspace(0, eaves.length, math.ceil(eaves.length / SPREAD) + 1)
        local = (shells.corners[eaves.roof.shells] - eaves.origin).reshape(-1, 3) @ eaves.axes.T
        seated = local[:, 1] < SEAT
        nodes, first = np.unique(shells.nodes[eaves.roof.shells].ravel()[seated], return_index=True)
        fine = np.linspace(0, eaves.length, 200)
        self.widths, found = self._weights(fine).mean(axis=1) * eaves.length, []
        for shares in self._weights(local[seated][first, 0]):
            reading = through_nodes(job, eaves.roof.shells, nodes[shares > 0], shares[shares > 0])
            found.append(job.combined.read(reading))
        force, moment = np.split(np.stack(found, axis=1) / self.widths[:, None], 2, axis=2)
        # Per metre, by (combination, station): what the floor exerts on the roof, and its moment about the edge.
        self.force, self.moment = force @ eaves.axes.T, (moment - np.cross(eaves.origin, force)) @ eaves.axes[0]

    def _weights(self, places: Array) -> Array:
        return np.maximum(1 - np.abs(self.at[:, None] - places) / SPREAD, 0)

    def checks(self, bars: Sequence[BarSet]) -> list[Check]:
        """On the plane of the floor's top, over the width that the ties span."""
        job, code, eaves, material = self.job, self.job.code, self.eaves, self.eaves.roof.material
        fc, legs = min(material.fc, eaves.floor.material.fc), [np.zeros((0, 3))]
        for ties in (own for own in bars if own.shape == "hoop"):
            corners, bond = (
                (ties.corners - eaves.origin) @ eaves.axes.T,
                Bond(ties.diameter, fc, material.fy, side_cover=0.076),
            )
            points = (np.vstack(ties.path) - eaves.origin) @ eaves.axes.T
            for a, b in pairwise(corners[1:-1]):
                beside = np.abs(points[:, 1] - a[1]) < 2 * ties.radius
                embedded = min(points[beside, 2].max(initial=0), -points[beside, 2].min(initial=0)) + ties.diameter / 2
                if embedded >= code.least_hooked(bond) - 1e-6 and abs(a[1] - b[1]) < 0.01:
                    area = bar_area(ties.diameter) * min(embedded / float(code.hooked_length(bond)), 1)
                    places = a[:2] + ties.offsets @ eaves.axes[:2].T
                    legs.append(np.column_stack([places, np.full(ties.count, area)]))
        s, u, areas = np.vstack(legs).T
        outer, inner = (u.min(), u.max()) if len(u) else (0.05, SEAT - 0.05)
        middle, h = (outer + inner) / 2, inner - outer + 2 * material.cover
        rows = [self._weights(s) @ (areas * own) / self.widths for own in (u <= middle, u > middle)]
        arm = np.average(np.abs(u - middle), weights=areas) if len(u) else 0.0
        N, sliding = self.force[..., 2], np.linalg.norm(self.force[..., :2], axis=2)
        M = self.moment - middle * N  # positive where it presses the inner side up, and so stretches the outer legs
        demand, As = np.abs(M) + np.maximum(-N, 0) * h / 2, np.where(M > 0, *rows)

        def bending(index: tuple, sheet: Sheet) -> Array:
            sheet.step("As", "per metre: the legs on the stretched side, as far as anchored", As[index], "m2/m")
            section = BentSection(1.0, h, h / 2 + arm, 0.01, fc, material.fy)
            return np.maximum(code.moment_capacity(section, As[index], 0.0, 0.0, sheet)[0], 0)

        def friction(index: tuple, sheet: Sheet) -> Array:
            steel = np.broadcast_to(rows[0] + rows[1], N.shape)[index]
            sheet.step("Avf", "per metre: all the legs, as far as anchored", steel, "m2/m")
            return np.asarray(code.wall_sliding(h, steel, N[index], fc, material.fy, sheet))

        checks = []
        for name, topic, demands, capacity, unit in (
            ("flexure at the eaves", "slab flexure", demand, bending, "N*m/m"),
            ("sliding at the eaves", "wall sliding", sliding, friction, "N/m"),
        ):
            index, sheet = np.unravel_index(ratio(demands, capacity((...,), SILENT), 1.0).argmax(), N.shape), Sheet()
            resisted, place = float(capacity(index, sheet)), eaves.origin + self.at[index[1]] * eaves.axes[0]
            case = job.combined.names[index[0]]
            checks.append(strength(name, code.clause(topic), demands[index], resisted, unit, place, case, sheet.steps))
        return checks


def draw_ties(verifier: EavesVerifier) -> list[BarSet]:
    """The lightest that pass, or else the heaviest."""
    job, eaves, ties = verifier.job, verifier.eaves, list[BarSet]()
    sizes = [size for size in job.code.diameters if 8 * mm <= size <= 12 * mm]
    obstacles = job.placed.near(eaves.wedge().box, 0.5)
    legs = {bar: own for bar in sizes if (own := _legs(job, eaves, bar, obstacles))}
    for bar, spacing in sorted(product(legs, (0.2, 0.15, 0.1, 0.075)), key=lambda c: c[0] ** 2 / c[1]):
        ties = [_ties(job, eaves, bar, *legs[bar], np.arange(0.12, eaves.length - 0.12, spacing))]
        if all(check.status == "pass" and (check.utilisation or 0) < 0.97 for check in verifier.checks(ties)):
            break
    if ties := [own for own in ties if own.count]:
        obstacles.dodge(ties, either_way(eaves.axes[0], 0.006, min(spacing / 2 - bar, 0.04)))
    return ties


def _legs(job: Job, eaves: Eaves, bar: float, obstacles: Obstacles) -> tuple[float, float] | None:
    """As far apart as the concrete allows, and between the bars that run along the edge."""
    places, outer = np.linspace(0.12, eaves.length - 0.12, 11), eaves.roof.material.cover + bar / 2
    shifts, steps = either_way(eaves.axes[0], 0.012, 0.036), np.arange(0, 0.07, 0.008)
    # Under a thin roof the outer leg stands farther in, where it is long enough to hold.
    material = eaves.roof.material
    least = job.code.least_hooked(Bond(bar, material.fc, material.fy)) + material.cover / eaves.roof.axes[2, 2] + 0.002
    outer = next((u for u in np.arange(outer, SEAT, 0.005) if eaves.top(u - 2.5 * bar) >= least), outer)
    trials = product(outer + steps[:3], np.arange(SEAT - material.cover - bar / 2, outer + 0.1, -0.02))
    if (
        legs := next((own for own in trials if _ties(job, eaves, bar, own[0], own[1], places).count > 7), None)
    ) is None:
        return None
    outer, inner = legs

    def hits(outer: float, inner: float) -> int:
        ties = _ties(job, eaves, bar, outer, inner, places)
        return int(np.count_nonzero(obstacles.hits(ties, shifts).min(axis=0))) + len(places) - ties.count

    outer += min(steps, key=lambda step: hits(outer + step, inner))
    return outer, inner - min(steps, key=lambda step: hits(outer, inner - step))


def _ties(job: Job, eaves: Eaves, bar: float, outer: float, inner: float, places: Array) -> BarSet:
    """Those that have their cover."""
    code, roof, material = job.code, eaves.roof, eaves.roof.material
    bond = Bond(bar, min(material.fc, eaves.floor.material.fc), material.fy, side_cover=0.076)
    depth = material.cover + bar / 2
    # Where the floor is too thin to anchor them, they go on into its beam, under the floor's own bars.
    bottom = -max(eaves.floor.thickness - depth, float(code.least_hooked(bond)))
    bottom = min(bottom, -float(code.hooked_length(bond))) if bottom < depth - eaves.floor.thickness else bottom
    radius, offsets = code.bend_radius(bar, stirrup=True), np.outer(places, eaves.axes[0])

    def under(place: float) -> BarSet:
        top = float(eaves.top(place)) - depth / roof.axes[2, 2]
        middle = np.array([0, outer + inner, top + bottom]) / 2
        corners = shapes.hoop(code, bar, (inner - outer) / 2, (top - bottom) / 2, ON_A_SLOPE) + middle
        corners[:, 2] += (corners[:, 2] > middle[2]) * (eaves.top(corners[:, 1]) - eaves.top(outer))
        corners = eaves.origin + corners @ eaves.axes
        ties = BarSet(roof.id, "tie", "ties at the eaves", "hoop", bar, corners, radius, offsets)
        ties.offsets = offsets[covered(job.concrete, samples(ties), roof.axes, depth).all(axis=1)]
        return ties

    # The taller ties hold better, but under a steep roof their hooks rise into the cover.
    return max(under(outer), under(outer - radius), key=lambda ties: ties.count)
