"""Where analysed pieces touch: at a point, or along a seam."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import shapely
from manifold3d import Manifold

from design.model.checks import Notes
from design.model.structure import Element, Member, Plate
from design.model.units import Array
from ifc_bridge.idealise.neighbours import GAP
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.rounds import overlaps
from ifc_bridge.idealise.solids import in_axes, mesh_of, plan_of, swept

SHORTEST_SEAM = 0.3
LARGEST_JOINT = 1.5
THICKEST_TUBE = 0.2  # whose overlaps are found on lines along it
LONGEST_CUT_BACK = 0.25


@dataclass
class Touch:
    a: Element
    b: Element
    region: Array  # vertices of the overlap of both solids, each grown by half the gap


@dataclass
class Seam:
    a: Element
    b: Element
    start: Array
    end: Array


def find_contacts(
    pieces: list[Piece], separate: Callable[[str, str], bool], notes: Notes
) -> tuple[list[Touch], list[Seam]]:
    bodies = {piece.id: piece.envelope for piece in pieces if piece.analysed and piece.envelope}
    pairs = [(p, o) for p in pieces if p.id in bodies for o in p.touching if o.id in bodies and o.id > p.id]
    pairs = [(piece, other) for piece, other in pairs if not separate(piece.id, other.id)]
    grown, simple = cache(lambda name: swept(bodies[name], GAP / 2)), _where_cylinders_meet(pairs)
    touches: list[Touch] = []
    seams: list[Seam] = []
    for piece, other in pairs:
        a, b = sorted((p.element for p in (piece, other) if p.element), key=lambda element: isinstance(element, Plate))
        if is_joined := (piece, other) in simple:
            touches.append(Touch(a, b, simple[piece, other]))
        for region in () if is_joined else (grown(a.id) ^ grown(b.id)).decompose():
            if region.volume() > 1e-9:
                found, is_joined = list(_seams(a, b, region)), True
                seams += found
                touches += [] if found else [Touch(a, b, mesh_of(region)[0])]
        if is_joined and piece.part is not other.part and _bridges_a_gap(piece, other):
            notes.assume(
                f"Elements up to {GAP * 1000:g} mm apart are joined. If that is a movement joint, "
                'add a [[joint]] with kind = "separate".',
                piece.id,
                other.id,
            )
    return _without_treads(touches, seams), seams


def _without_treads(touches: list[Touch], seams: list[Seam]) -> list[Touch]:
    """A row of a stand loads a raker through its ribs. Joined to it directly too, it would tie them into one joint."""
    met = {pair for touch in touches for pair in ((touch.a, touch.b), (touch.b, touch.a))}
    ribs = defaultdict(list)
    for seam in (seam for seam in seams if seam.a.role == "beam" and seam.b.role == "slab"):
        ribs[seam.b].append(seam.a)
    return [
        t
        for t in touches
        if not (is_raker(t.a) and t.b.axes[2, 2] > 0.999 and any((rib, t.a) in met for rib in ribs[t.b]))
    ]


def is_raker(element: Element) -> bool:
    is_sloping = element.role == "beam" and abs(element.axes[0, 2]) > 0.1
    return is_sloping and element.material.kind == "concrete" and not element.unusual


def _where_cylinders_meet(pairs: list[tuple[Piece, Piece]]) -> dict[tuple[Piece, Piece], Array]:
    """The overlaps of slender round members that are too short to be a seam."""
    members = {(a, b): (a.cylinder, b.cylinder) for a, b in pairs if a.cylinder and b.cylinder}
    members = {pair: own for pair, own in members.items() if max(m.section.h for m in own) < THICKEST_TUBE}
    regions = overlaps([a for a, _ in members.values()], [b for _, b in members.values()], GAP / 2)
    found = zip(members, regions, strict=True)
    return {pair: region for pair, region in found if len(region) and np.abs(region - region[0]).max() < 0.5}


def through_fittings(pieces: list[Piece]) -> list[Touch]:
    """Pieces that a gusset, a cleat or a stub lies between are joined there."""
    touches, seen = [], set[Piece]()
    for first in (piece for piece in pieces if piece.connects):
        cluster, waiting = list[Piece](), [first]
        while waiting:
            piece = waiting.pop()
            if piece not in seen and np.abs(piece.box - first.box).max() < LARGEST_JOINT:
                seen.add(piece)
                cluster.append(piece)
                waiting += [other for other in piece.touching if other.connects]
        joined = list({other: None for piece in cluster for other in piece.touching if other.analysed})
        if len(joined) > 1 and np.ptp(np.vstack([piece.box for piece in cluster]), axis=0).max() < LARGEST_JOINT:
            hub = max(joined, key=lambda piece: (round(piece.solid.volume(), 6), piece.id))
            region = np.vstack([mesh_of(piece.rough)[0] for piece in cluster])
            apart = [piece for piece in joined if piece is not hub and piece not in hub.touching]
            touches += [_touch(hub, piece, region) for piece in apart]
    return touches


def across_cut_backs(pieces: list[Piece], touches: list[Touch], notes: Notes) -> list[Touch]:
    """A steel or timber member often stops short of what carries it, to leave room for a connection."""
    analysed = [piece for piece in pieces if piece.analysed]
    boxes, found = np.array([piece.box for piece in analysed]).reshape(-1, 2, 3), []
    regions = defaultdict(list)
    for touch in touches:
        regions[touch.a.id].append(touch.region)
        regions[touch.b.id].append(touch.region)
    for piece in analysed:
        member = piece.element
        if not isinstance(member, Member) or member.material.kind not in ("steel", "timber"):
            continue
        held = [at for region in regions[piece.id] for at in extent_along(member.origin, member.axes[0], region)]
        for end, outward in ((0.0, -1), (member.length, 1)):
            if any(abs(at - end) < max(2 * member.section.h, 0.5) for at in held):
                continue
            low, high = sorted((end, end + outward * LONGEST_CUT_BACK))
            probe = replace(member.prism, outline=member.prism.outline.convex_hull, low=low, high=high)
            near = np.flatnonzero(((boxes[:, 0] <= probe.box[1]) & (boxes[:, 1] >= probe.box[0])).all(axis=1))
            others = [analysed[i] for i in near if analysed[i] is not piece and analysed[i] not in piece.touching]
            hits = [(other, mesh_of(swept(probe) ^ other.solid)[0]) for other in others]
            if hits := [(other, region) for other, region in hits if len(region)]:
                other, region = min(hits, key=lambda hit: (outward * hit[1] @ member.axes[0]).min())
                found.append(_touch(piece, other, np.vstack([region, member.point(end)])))
                notes.assume(
                    f"Ends up to {LONGEST_CUT_BACK:g} m short of what they point at are joined to it.", piece.id
                )
    return found


def _touch(first: Piece, second: Piece, region: Array) -> Touch:
    a, b = sorted((p.element for p in (first, second) if p.element), key=lambda element: isinstance(element, Plate))
    return Touch(a, b, region)


def extent_along(origin: Array, direction: Array, region: Array) -> tuple[float, float]:
    """The length of a line that a contact covers, without the growth."""
    along = (region - origin) @ direction
    middle = (along.min() + along.max()) / 2
    return float(min(along.min() + GAP / 2, middle)), float(max(along.max() - GAP / 2, middle))


def _bridges_a_gap(a: Piece, b: Piece) -> bool:
    def meet(first: Piece, second: Piece) -> bool:
        return bool(first.gaps.get(second, 0.0) < 0.002)

    return not meet(a, b) and not any(c.analysed and meet(a, c) and meet(b, c) for c in a.touching if c in b.touching)


def _seams(a: Element, b: Element, region: Manifold) -> Iterator[Seam]:
    points = mesh_of(region)[0]
    if isinstance(a, Member):
        low, high = extent_along(a.origin, a.axes[0], points)
        size = max(a.section.b, a.section.h)
        if isinstance(b, Member):
            long = abs(a.axes[0] @ b.axes[0]) > 0.99 and high - low > max(1.0, 2 * size)
        else:
            long = high - low > (SHORTEST_SEAM if abs(a.axes[0] @ b.axes[2]) < 0.1 else 3 * max(size, b.thickness))
        if long:
            yield Seam(a, b, a.point(low), a.point(high))
    elif isinstance(b, Plate):
        direction = np.cross(a.axes[2], b.axes[2])
        if np.linalg.norm(direction) < 0.4:
            yield from _shared_edges(a, b, region)
            return
        direction /= np.linalg.norm(direction)
        normals = np.array([a.axes[2], b.axes[2], direction])
        origin = np.linalg.solve(normals, [a.origin @ a.axes[2], b.origin @ b.axes[2], 0.0])
        low, high = extent_along(origin, direction, points)
        if high - low > SHORTEST_SEAM:
            yield Seam(a, b, origin + low * direction, origin + high * direction)


def _shared_edges(a: Plate, b: Plate, region: Manifold) -> Iterator[Seam]:
    """Plates that are nearly parallel meet along the edge of one of them."""
    edges = [
        p.outline.boundary.intersection(plan_of(in_axes(region, p.origin, p.axes)).buffer(GAP / 2)) for p in (a, b)
    ]
    own = int(edges[1].length > edges[0].length + 1e-6)
    lines = [line for line in shapely.get_parts(edges[own]) if line.geom_type == "LineString"]
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines))):
        points = (a, b)[own].prism.world(shapely.get_coordinates(line.simplify(0.02)))
        for start, end in itertools.pairwise(points):
            if np.linalg.norm(end - start) > SHORTEST_SEAM:
                yield Seam(a, b, start, end)
