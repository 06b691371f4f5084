"""The places where a slab may punch: columns without beams, the ends and corners of walls, and point loads."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely import affinity

from design.analysis.arms import at_nodes
from design.analysis.shell import shell_batches
from design.analysis.solution import Reading, Solution
from design.codes.perimeters import Location, Perimeter
from design.concrete.job import Job
from design.concrete.slab.supports import Supports, footprint, in_its_plane, outline_in
from design.model.structure import FOUNDATIONS, Joint, Member, Plate
from design.model.units import Array

WAYS = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1]])
SEEN = 4.0  # how far around a head the floor matters
PAD = 0.2
NOTABLE_STRESS = 0.3e6  # around a point load; no code's strength is under twice this
WALL_END = 1.5  # in d: the length of a wall that acts as a column


@dataclass
class Head:
    """Shapes are about the loaded area's centre, in axes along its sides."""

    centre: Array  # in the slab's plane
    turn: Array  # rows: the head's axes in the slab's
    area: shapely.Geometry
    floor: shapely.Geometry  # all the concrete at this level
    own: shapely.Geometry  # the slab's outline
    rest: shapely.Geometry  # of the wall, whose shear is one-way
    near_edge: float  # a perimeter may run out to a free edge that is this near
    V: Array  # by combination: upward on the slab
    moments: Array  # (combinations, 2): V times its eccentricity

    @property
    def is_wall(self) -> bool:
        return not self.rest.is_empty

    @property
    def holds_up(self) -> bool:
        return bool(self.V[np.abs(self.V).argmax()] > 0)

    @property
    def size(self) -> Array:
        return np.ptp(shapely.get_coordinates(self.area), axis=0)

    def in_slab(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda points: self.centre + points @ self.turn)

    def perimeter(
        self, area: shapely.Geometry, distance: float, rounded: bool, openings_within: float
    ) -> tuple[Perimeter, Location, Array]:
        """The shortest around `area`, which may run out to free edges; and the ways in which it is open."""
        steps = np.arange(0.01, SEEN / 2, 0.02)
        bounds = np.reshape(area.bounds, (2, 2))
        faces = np.where(WAYS > 0, bounds[1], bounds[0]) * np.abs(WAYS)
        probes = faces[:, None] + steps[:, None] * WAYS[:, None]
        inside = shapely.contains_xy(self.floor, probes[..., 0], probes[..., 1])
        overhang = np.where(inside.all(axis=1), np.inf, steps[inside.argmin(axis=1)])
        parts = shapely.get_parts(self.floor)
        holes = [shapely.Polygon(ring) for part in parts for ring in part.interiors]
        holes = [hole for hole in holes if hole.distance(self.area) < openings_within]
        filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts)))
        ends = faces + (np.minimum(overhang, SEEN) + 0.01)[:, None] * WAYS
        from_support = overhang + (
            (faces * WAYS).sum(axis=1) - (WAYS @ shapely.get_coordinates(self.area).T).max(axis=1)
        )
        at_edge = (from_support < self.near_edge) & ~shapely.contains_xy(filled, *ends.T) & (not self.is_wall)
        found = []
        for opened in product(*([False, True] if edge else [False] for edge in at_edge)):
            if all(opened[:2]) or all(opened[2:]):
                continue  # a cut from edge to edge is one-way shear
            grown = area
            for way, reach in zip(WAYS[list(opened)], overhang[list(opened)], strict=True):
                grown = grown.union(affinity.translate(grown, *way * (reach + distance))).convex_hull
            ring = Perimeter.around(grown, distance, rounded)
            ring = ring.only(shapely.contains_xy(self.floor, *ring.middles.T))
            if self.is_wall:
                points = shapely.points(ring.middles)
                ring = ring.only(shapely.distance(points, self.rest) > shapely.distance(points, area) - 1e-4)
            for hole in holes:
                far = ring.middles / np.linalg.norm(ring.middles, axis=1, keepdims=True) * 2 * SEEN
                ring = ring.only(~shapely.intersects(shapely.linestrings(np.stack([0 * far, far], axis=1)), hole))
            found.append((ring, np.array(opened) | (overhang < distance)))
        ring, open_ways = min(found, key=lambda one: round(one[0].length, 3))
        count = max(int(open_ways.sum()), self.is_wall)
        return ring, "interior" if count == 0 else "edge" if count == 1 else "corner", open_ways


def heads_of(job: Job, slab: Plate, supports: Supports) -> list[Head]:
    places, loaded = _wall_ends(slab, supports), _heavily_loaded(job, slab, supports)
    if not places and not supports.columns and not loaded:
        return []
    structure = job.structure
    around = {name for column, joint, _ in supports.columns for name in joint.faces} | slab.touches
    others = [structure.elements[name] for name in sorted(around - {slab.id})]
    slabs = [slab, *(e for e in others if isinstance(e, Plate) and e.role != "wall" and in_its_plane(slab, e))]
    flush = [e for e in others if e.role == "beam" and e.material.kind == "concrete" and _is_level_with(slab, e)]
    shapes = [supports.all, *(outline_in(slab, one) for one in slabs), *(footprint(slab, beam) for beam in flush)]
    floor = shapely.union_all(shapes).simplify(1e-6).buffer(0.03, join_style="mitre").buffer(-0.03, join_style="mitre")
    rings = [ring for part in shapely.get_parts(floor) for ring in part.interiors]
    openings = np.array([shapely.Polygon(ring) for ring in rings], dtype=object)
    shells = np.concatenate([one.shells for one in slabs])
    wall_nodes = [structure.nodes_of(e) for e in others if e.role == "wall"]
    on_walls = np.concatenate([np.zeros(0, dtype=int), *wall_nodes])

    def head(area: shapely.Geometry, rest: shapely.Geometry, reading: Reading) -> Head:
        centre, turn = shapely.get_coordinates(area.centroid)[0], _axes_of(area)
        force, moment = np.split(job.combined.read(reading), 2, axis=1)
        moment = (moment - np.cross(slab.prism.world(centre), force)) @ slab.axes.T
        # An opening that the window cut would pass for the floor's edge, and cast no shadow.
        near = openings[shapely.dwithin(openings, area, SEEN)]
        window = shapely.union_all([shapely.box(*(centre - SEEN), *(centre + SEEN)), *shapely.buffer(near, 0.1)])
        local = [
            shapely.transform(shape.intersection(window), lambda points: (points - centre) @ turn.T)
            for shape in (area, floor, slab.outline, rest)
        ]
        moments = np.column_stack([-moment[:, 1], moment[:, 0]]) @ turn.T * rest.is_empty
        return Head(
            centre, turn, local[0], local[1], local[2], local[3], 4 * slab.thickness, force @ slab.axes[2], moments
        )

    heads, columns = [], {joint.node: area for _, joint, area in supports.columns}
    for node in columns:
        # The column under the slab bears it; one that only stands on it is the loaded area itself.
        met = [(column.prism.box[0, 2], area) for column, joint, area in supports.columns if joint.node == node]
        area = min(met, key=lambda one: one[0])[1]
        if node in on_walls or (structure.graph.held[node] and slab.role not in FOUNDATIONS):
            reading = through_nodes(job, shells, np.array([node]), np.ones(1))
        else:
            reading = _from_columns(job, node)
        heads.append(head(area, shapely.Polygon(), reading))
    for node, area in loaded.items():
        heads.append(head(area, shapely.Polygon(), through_nodes(job, shells, np.array([node]), np.ones(1))))
    bearing = [structure.nodes_of(e) for e in others if e.role in ("column", "beam") and places]
    nodes = np.intersect1d(np.concatenate([on_walls, *bearing]), structure.graph.shells.nodes[shells])
    spots = shapely.points(slab.prism.local(structure.graph.points[nodes])[:, :2])
    for area, rest in places if len(nodes) else ():
        if rest.is_empty:  # a wall so short that it is a column
            own = nodes[shapely.dwithin(spots, area, 0.05)]
            heads += [head(area, rest, through_nodes(job, shells, own, np.ones(len(own))))] if len(own) else []
            continue
        # Each node stands for the wall up to halfway to the next.
        outside, inside = shapely.distance(spots, area), shapely.distance(spots, rest)
        pitch = max(np.sort(shapely.distance(spots, spots[outside.argmin()]))[:2].max(), 0.1)
        shares = np.clip(0.5 + (inside - outside) / pitch, 0, 1) * (outside < pitch)
        shares[outside.argmin()] = 1
        heads.append(head(area, rest, through_nodes(job, shells, nodes[shares > 0], shares[shares > 0])))
    return heads


def _heavily_loaded(job: Job, slab: Plate, supports: Supports) -> dict[int, shapely.Geometry]:
    """The area under each point load that is large enough to matter, by its node."""
    nodes, d = job.structure.nodes_of(slab), slab.thickness - slab.material.cover
    loads = np.array([case.nodal[nodes, :3] @ slab.axes[2] for case in job.solution.cases])
    heavy = nodes[np.abs(job.combined.combinations.of(loads)).max(axis=0) > NOTABLE_STRESS * 4 * (PAD + d) * d]
    held = shapely.union_all([supports.all, supports.walls, supports.beams]) if len(heavy) else None
    places = shapely.points(slab.prism.local(job.structure.graph.points[heavy])[:, :2])
    pads = zip(heavy, shapely.buffer(places, PAD / 2, cap_style="square"), strict=True)
    found = {int(node): pad for node, pad in pads if not pad.intersects(held)}
    if found:
        job.notes.assume(f"For punching, a point load on a slab bears on {PAD * 100:g} by {PAD * 100:g} cm.", slab.id)
    return found


def _is_level_with(slab: Plate, beam: Member | Plate) -> bool:
    heights = slab.prism.local(beam.prism.vertices)[:, 2]
    return bool(heights.min() < 0 < heights.max())


def _axes_of(area: shapely.Geometry) -> Array:
    sides = np.diff(shapely.get_coordinates(area.convex_hull.simplify(0.002)), axis=0)
    if len(sides) != 4:
        return np.eye(2)
    x, y = np.diff(shapely.get_coordinates(area.oriented_envelope)[:2], axis=0)[0]
    return np.array([[x, y], [-y, x]]) / np.hypot(x, y)


def _wall_ends(slab: Plate, supports: Supports) -> list[tuple[shapely.Geometry, shapely.Geometry]]:
    """At each salient corner of the walls that the slab goes round: the loaded area, and the other supports."""
    if supports.walls.is_empty:
        return []
    d = slab.thickness - slab.material.cover
    held = supports.walls.union(supports.beams).buffer(0.03, join_style="mitre").buffer(-0.03, join_style="mitre")
    corners = []
    for ring in shapely.get_rings(shapely.orient_polygons(shapely.get_parts(held.simplify(0.02)))):
        points = shapely.get_coordinates(ring)[:-1]
        before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
        before, after = (run / np.linalg.norm(run, axis=1, keepdims=True) for run in (before, after))
        salient = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0] > 0.5
        for way in (before, -after, before - after):
            probes = points + 1.5 * d * way
            salient &= shapely.contains_xy(slab.outline, *probes.T) & ~shapely.contains_xy(held, *probes.T)
        corners += list(points[salient & shapely.dwithin(shapely.points(points), supports.walls, 0.02)])
    if not corners:
        return []
    found, reach = [], max(WALL_END * d, 0.25)
    for cluster in shapely.get_parts(shapely.MultiPoint(corners).buffer(0.25)):
        own = shapely.MultiPoint([corner for corner in corners if cluster.intersects(shapely.Point(corner))])
        # From a lone corner, the reach starts at the wall's inner face.
        zone = own.convex_hull.buffer(reach + 0.2 * (len(own.geoms) == 1), cap_style="square")
        parts = [part for part in shapely.get_parts(held.intersection(zone)) if part.distance(own) < 0.03]
        area = max(parts, key=lambda part: part.area)
        rest = held.difference(area.buffer(1e-3, join_style="mitre")).intersection(area.buffer(SEEN))
        found.append((area, rest))
    return found


def _from_columns(job: Job, node: int) -> Reading:
    """What the columns under and over a joint exert on the floor, about the origin."""
    ends: list[tuple[Member, Joint, int]] = []
    for column in job.structure.members_at[node]:
        for joint in (joint for joint in column.joints if joint.node == node and column.role in ("column", "pile")):
            ends += [(column, joint, 1)] * bool(joint.at > column.stations[0] + 1e-3)
            ends += [(column, joint, -1)] * bool(joint.at < column.stations[-1] - 1e-3)

    def reading(solution: Solution) -> Array:
        total = np.zeros((len(solution.displacements), 6))
        for column, joint, sense in ends:
            local = solution.along(column, np.array([joint.at - sense * 1e-4]))[:, 0] * [1, 1, 1, -1, 1, -1] * sense
            force, moment = local[:, :3] @ column.axes, local[:, 3:] @ column.axes
            total += np.hstack([force, moment + np.cross(column.point(joint.at), force)])
        return total

    return reading


def through_nodes(job: Job, shells: Array, nodes: Array, shares: Array) -> Reading:
    """What some nodes exert on the shells, about the origin."""
    graph = job.structure.graph
    weights = np.zeros(len(graph.points))
    weights[nodes] = shares
    batches = shell_batches(graph, shells[weights[graph.shells.nodes[shells]].any(axis=1)])
    parts = [(batch, batch.stiffness(), batch.tributary_areas()) for batch in batches]

    def reading(solution: Solution) -> Array:
        total = np.zeros((len(solution.displacements), 6))
        for batch, stiffness, areas in parts:
            forces = stiffness @ solution.moves(batch.nodes)
            if (free := solution.free_strains(batch.index)) is not None:
                forces -= batch.strain_loads() @ free
            forces = np.moveaxis(forces, -1, 0).reshape(len(total), *batch.nodes.shape, 6)
            if solution.cases:  # corrections carry no loads of their own
                pressure = np.array([case.pressure[batch.index] for case in solution.cases])
                forces[..., :3] -= areas[..., None] * pressure[:, :, None]
            forces = (forces * weights[batch.nodes][..., None]).reshape(len(total), -1, 6)
            total += at_nodes(forces[..., :3], graph.points[batch.nodes.ravel()]).sum(axis=1)
            total[:, 3:] += forces[..., 3:].sum(axis=1)
        return total

    return reading
