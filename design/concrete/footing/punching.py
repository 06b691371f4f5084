"""Punching of a footing or a cap by a column or a pile, and bearing under a column."""

from itertools import product

import numpy as np
import shapely

from design.codes.perimeters import Location, Perimeter, PunchedSlab
from design.concrete.footing.block import Block
from design.concrete.footing.demand import Demand
from design.concrete.footing.steel import Steel
from design.concrete.footing.verify import WAYS
from design.foundations.footprints import Post
from design.model.checks import Check, Sheet, strength

FAR = 50.0
LOCATIONS: tuple[Location, ...] = ("interior", "edge", "corner")


def punching_checks(demand: Demand, post: Post, steel: Steel) -> list[Check]:
    """On the closed perimeter, and on those that run out to a near edge. What acts inside one is deducted."""
    block, code, base = demand.block, demand.code, demand.block.base
    bands = [(low - 3 * block.h, high + 3 * block.h) for low, high in post.bounds.T]
    layers = [steel.on(WAYS[k], -1, post.centre[[k]], bands[1 - k]) for k in (0, 1)]
    level = float(np.mean([layer.level for layer in layers]))
    d, distance = block.h - level, code.control_distance * (block.h - level)
    widths = [np.ptp(np.clip(bands[1 - k], *base.bounds[:, 1 - k])) for k in (0, 1)]
    rho = float(np.sqrt(np.prod([layer.anchored[0] / (b * d) for layer, b in zip(layers, widths, strict=True)])))
    overhangs, area = np.abs(base.bounds - post.bounds), post.area.convex_hull
    # Running out to an edge shortens a perimeter, but only a post that is off centre sends its load the other way.
    shorter = (2 * overhangs < post.size[::-1] + 2 * distance) & (overhangs < overhangs[::-1] - d / 2)
    choices = [
        {bool(gap < distance), bool(gap < distance or may)}
        for gap, may in zip(overhangs.flat, shorter.flat, strict=True)
    ]
    checks, peak = list[Check](), 0.0
    for opened in (np.reshape(own, (2, 2)) for own in product(*choices)):
        if opened.all(axis=0).any():
            continue  # a cut from edge to edge is one-way shear
        grown = area
        for side, axis in np.argwhere(opened):
            grown = grown.union(
                shapely.transform(grown, lambda p, s=side, k=axis: p + (2 * s - 1) * FAR * WAYS[k])
            ).convex_hull
        grown = grown.intersection(base.outline.envelope.buffer(distance, join_style="mitre"))
        ring = Perimeter.around(grown, distance, code.rounded_perimeter)
        ring = ring.only(shapely.contains_xy(base.outline, *ring.middles.T))
        if ring.length > 0.01:
            zone = grown.buffer(distance, join_style="round" if code.rounded_perimeter else "mitre")
            depth = float(block.heights(ring.middles) @ ring.lengths / ring.length) - level
            sides = float(post.size.max() / post.size.min())
            case = PunchedSlab(
                max(depth, 0.01), block.material.fc, ring.length, LOCATIONS[opened.sum()], sides, rho, block.fcv
            )
            check, beta = _on_perimeter(demand, post, ring, zone, case)
            checks, peak = [*checks, check], max(peak, beta)
    return checks + _at_the_face(demand, post, d, max(peak, 1.0))


def _on_perimeter(
    demand: Demand, post: Post, ring: Perimeter, zone: shapely.Geometry, case: PunchedSlab
) -> tuple[Check, float]:
    code, loads, base, sheet = demand.code, demand.loads, demand.block.base, Sheet()
    own, inside = demand.inside(post.area.convex_hull), demand.inside(zone)
    # A cell that the perimeter crosses counts by the part of it that lies within.
    depth = shapely.distance(shapely.points(base.cells), zone.boundary) / base.cell.mean()
    areas = base.areas * np.clip(0.5 + np.where(shapely.contains_xy(zone, *base.cells.T), depth, -depth), 0, 1)
    V = (loads.down[:, inside].sum(axis=1) - demand.net @ areas) * demand.stands
    # The column's own moment is taken in full, with that of the forces about a perimeter that is off its centre.
    at_top = loads.turning[:, own].sum(axis=1) - loads.shear[:, own].sum(axis=1) * demand.block.h
    off = post.centre - ring.centre
    soil = demand.net @ (areas[:, None] * (base.cells - ring.centre)) * (np.abs(off) > 0.02)
    moments = (at_top + np.outer(loads.down[:, own].sum(axis=1), off) - soil) * demand.stands[:, None]
    mean, bent = np.abs(V) / (ring.length * case.d), np.abs(moments).max(axis=1) > 1e-3 * np.abs(V)
    stresses = np.maximum(
        ring.peak_stress(case.d, V, moments), mean * np.where(bent, code.eccentricity_factor(case.location), 1)
    )
    row = int(stresses.argmax())
    sheet.step("V", "less what acts inside the perimeter", V[row], "N")
    sheet.step("u", case.location, ring.length, "m")
    sheet.given("m", d=case.d)
    formula, beta = ring.record_peak(case.d, V[row], moments[row], sheet), code.eccentricity_factor(case.location)
    sheet.step("v", f"max({formula}, {beta} |V|/(u d))" if bent[row] and beta > 1 else formula, stresses[row], "Pa")
    capacity, place = code.punching_strength(case, sheet), demand.block.world(post.centre)
    check = strength(
        "punching", code.clause("punching"), stresses[row], capacity, "Pa", place, loads.names[row], sheet.steps
    )
    return check, code.eccentricity_factor(case.location) if bent.any() else 1.0


def _at_the_face(demand: Demand, post: Post, d: float, beta: float) -> list[Check]:
    block, code, sheet = demand.block, demand.code, Sheet()
    face = post.area.convex_hull.boundary.intersection(block.base.outline.buffer(-0.01)).length
    capacity = code.punching_at_face(PunchedSlab(d, block.material.fc, face), face, face, sheet)
    if capacity is None or not face:
        return []
    N = beta * np.abs(demand.loads.down[:, demand.inside(post.area.convex_hull)].sum(axis=1))
    name, place = demand.loads.names[int(N.argmax())], block.world(post.centre)
    return [
        strength(
            "punching at the face", code.clause("punching limit"), N.max(), capacity, "N", place, name, sheet.steps
        )
    ]


def spread_under(block: Block, area: shapely.Geometry) -> float:
    """√(A2/A1): by how much a loaded area can grow within the footing, at a slope of 2 in 1."""
    bounds = np.reshape(area.bounds, (2, 2))
    size = np.ptp(bounds, axis=0)
    plan = [own for height, own in block.tiers if height <= max(block.h - size.max() / 4, block.edge)][-1]
    room = np.abs(np.reshape(plan.bounds, (2, 2)) - bounds).min(axis=0)
    if len(shapely.get_coordinates(plan)) > 5:
        room = np.minimum(room, plan.boundary.distance(area))
    return float(min((1 + 2 * room / size).min(), 1 + 4 * block.h / size.max()))
