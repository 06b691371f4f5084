"""A slab's design forces on a fine grid, averaged over strips so that they do not depend on the mesh."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from design.analysis.shell import ShellForces
from design.concrete.cuts import shifted
from design.concrete.job import FREE_END, Job
from design.concrete.slab.heads import Head
from design.concrete.slab.shearing import STRIP, strip_shear, whole_shear
from design.concrete.slab.supports import CELL, Supports
from design.model.structure import FOUNDATIONS, Plate
from design.model.units import Array

NARROWEST = 0.16
SHORTEST_BAR = 0.6
FOLD_ZONE = 0.3


@dataclass
class Envelope:
    value: Array
    combination: Array


@dataclass
class Strips:
    """For bars in one direction. Arrays are (along, across); `axes` has x along the bars and z along the normal."""

    axes: Array
    along: Array
    across: Array
    checked: Array
    bending: dict[int, Envelope]  # moment per width, for the face on the side of each sign
    shear: Envelope
    whole_shear: Envelope  # over the whole width, which is what counts beside a column or a point load
    tension: Array  # mean stress that goes with the shear
    compression: Array  # the largest force per width along the bars
    service: dict[int, Envelope]  # as `bending`, where cracks are checked
    peak: float  # the largest moment per width, where no bar can be anchored too

    def places(self, slab: Plate) -> Array:
        """(along, across, 2), in the slab's own plane."""
        return np.stack(np.meshgrid(self.along, self.across, indexing="ij"), axis=-1) @ self.axes[:2] @ slab.axes[:2].T

    def point(self, slab: Plate, index: tuple[int, ...]) -> Array:
        return slab.origin + self.along[index[0]] * self.axes[0] + self.across[index[1]] * self.axes[1]


def strip_mean(values: Array, weights: Array) -> Array:
    total = ndimage.convolve1d(weights.astype(float), STRIP, axis=-1, mode="constant")
    return ndimage.convolve1d(values * weights, STRIP, axis=-1, mode="constant") / np.maximum(total, 1e-12)


def swapped(shape: shapely.Geometry, direction: int) -> shapely.Geometry:
    """With the bars' direction first."""
    return shapely.transform(shape, lambda points: points[:, ::-1]) if direction else shape


def slab_strips(
    job: Job, slab: Plate, supports: Supports, forces: ShellForces, direction: int, service: ShellForces | None = None
) -> Strips:
    order = [direction, 1 - direction]
    axes, outline, held = slab.axes[[*order, 2]], swapped(slab.outline, direction), swapped(supports.all, direction)
    x0, y0, x1, y1 = outline.bounds
    faces = np.unique(shapely.get_coordinates(held.simplify(0.01))[:, 0].round(3))
    along = np.unique([*_centred(x0, x1), *(faces - 0.002), *(faces + 0.002), x0 + 0.002, x1 - 0.002])
    along, across = along[(along > x0) & (along < x1)], _centred(y0, y1)
    x, y = np.meshgrid(along, across, indexing="ij")
    # A lip outside a beam is too narrow to span; the bars that cross the beam hold it.
    spanning = (
        outline.difference(held).buffer(-NARROWEST / 2, join_style="mitre").buffer(NARROWEST / 2, join_style="mitre")
    )
    inside = shapely.contains_xy(spanning, x, y)
    points = np.column_stack([x[inside], y[inside]])
    checked, folds = inside.copy(), swapped(supports.spliced[direction], direction)
    checked[inside] = ~_at_free_edge(job, slab, axes, held.union(folds), points)
    # Beside a fold that no bars cross, there is nothing to check the slab with.
    checked &= ~shapely.contains_xy(swapped(supports.folds, direction).buffer(FOLD_ZONE), x, y)
    d = slab.thickness - slab.material.cover
    lines = swapped(supports.walls.union(supports.beams), direction)
    bearing = held.union(lines).buffer(0.8 * d, join_style="mitre")
    sheared = checked & ~shapely.intersects_xy(bearing, x, y)
    shells, arms, corners = shells_at(job, slab, points[:, order])
    crosswise = job.code.distribution_share * (slab.span is not None and abs(slab.span @ axes[0]) < 0.1)

    def on_grid(values: Array) -> Array:
        grid = np.zeros(x.shape, dtype=values.dtype)
        grid[inside] = values
        return grid

    def averaged(values: Array) -> Array:
        return strip_mean(on_grid(values), inside)

    def bending(own: ShellForces, sign: int, shift: float, where: Array = checked) -> Envelope:
        """Each point tries only the combinations that govern at a corner of its shell."""
        moments, n = own.moments[:, :, [*order, 2]], np.moveaxis(own.membrane[..., [*order, 2]], -1, 0)
        # A pull at mid-depth asks of each face no more than a moment of N·h/2 would.
        pull = np.maximum(wood_armer(*n), 0) * slab.thickness / 2

        def demand(m: Array, pulled: Array) -> Array:
            main = wood_armer(-sign * m[0], -sign * m[1], m[2]) + pulled
            return np.maximum(main, crosswise * m[1]) if crosswise and sign < 0 else main

        tried = np.array([demand(np.einsum("csij,sj->ics", moments, at), pull).argmax(axis=0) for at in corners])
        tried = tried[:, shells]
        values = demand(np.einsum("kpij,pj->ikp", moments[tried, shells], arms), pull[tried, shells])
        mean = averaged(np.maximum(values.max(axis=0), 0)) * where
        governing = np.take_along_axis(tried, values.argmax(axis=0)[None], axis=0)[0]
        return Envelope(shifted(along, mean.T, shift).T * where, on_grid(governing))

    # Shear changes its sign over a brick wall or a steel beam too, so no mean may reach across one.
    free = np.where(inside & ~shapely.contains_xy(lines, x, y), on_grid(shells), -1)
    value, governing, tension = strip_shear(forces, direction, along, free, sheared & (free >= 0))
    beside = shapely.contains_xy(swapped(supports.points, direction).buffer(0.8 * d, join_style="mitre"), x, y)
    whole, its_combination = whole_shear(forces, direction, free, sheared, beside)
    shear, n = Envelope(value, governing.astype(int)), forces.membrane
    compression = averaged(np.maximum(np.abs(n[..., 2]) - n[..., direction], 0).max(axis=0)[shells]) * checked
    faces_bent = {sign: bending(forces, sign, job.code.moment_shift(d, False)) for sign in (-1, 1)}
    in_service = {sign: bending(service, sign, 0.0) for sign in (-1, 1)} if service else {}
    peak = 0.0 if checked.any() else max(bending(forces, sign, 0.0, inside).value.max() for sign in (-1, 1))
    wide, pull = Envelope(whole, its_combination.astype(int)), tension / slab.thickness
    return Strips(axes, along, across, checked, faces_bent, shear, wide, pull, compression, in_service, peak)


def add_transfer_moment(slab: Plate, strips: Strips, head: Head, by_flexure: Array) -> None:
    """ACI 318, 13.5.3.2: what shear does not take of a column's moment is carried within 1.5 h of its sides."""
    plane = strips.axes[:2] @ slab.axes[:2].T
    x0, y0, x1, y1 = shapely.transform(head.in_slab(head.area), lambda points: points @ plane.T).bounds
    moments = by_flexure @ head.turn @ plane[0]
    limits = y0 - 1.5 * slab.thickness, y1 + 1.5 * slab.thickness
    band = (strips.across > limits[0]) & (strips.across < limits[1])
    cells = {}
    for side, face in ((-1, x0), (1, x1)):
        beyond = side * (strips.along - face)
        cells[side] = np.outer((beyond > 0) & (beyond < CELL), band) & strips.checked
    for side, own in cells.items():
        if not own.any():
            continue
        # The floor may go on, in another slab, to the band's whole width.
        line = shapely.LineString([((x0 + x1) / 2, y) for y in limits])
        width = shapely.transform(line, lambda points: points @ plane).intersection(head.in_slab(head.floor)).length
        for sign in (1,) if cells[-side].any() else (1, -1):
            demand, envelope = sign * side * moments / max(width, y1 - y0), strips.bending[sign]
            raised = own & (envelope.value < demand.max())
            envelope.value[raised], envelope.combination[raised] = demand.max(), demand.argmax()


def wood_armer(own: Array, other: Array, twist: Array) -> Array:
    """What bars in one direction must resist on the face that positive values stretch; negative where nothing."""
    twist = np.abs(twist)
    relieved = other < -twist
    return own + np.where(relieved, twist**2 / np.where(relieved, -other, 1.0), twist)


def _centred(low: float, high: float) -> Array:
    count = max(round((high - low) / CELL), 1)
    return (low + high) / 2 + CELL * (np.arange(count) - (count - 1) / 2)


def _at_free_edge(job: Job, slab: Plate, axes: Array, held: shapely.Geometry, points: Array) -> Array:
    """Too near to the end of the concrete for any bar to be anchored, with no support in between."""
    free = np.zeros(len(points), dtype=bool)
    outline = swapped(slab.outline, int(abs(axes[0] @ slab.axes[1]) > 0.5))
    end = FREE_END + slab.material.cover * (slab.role in FOUNDATIONS)
    rim = np.flatnonzero(~shapely.contains_xy(outline.buffer(-2 * end), *points.T))
    depth, side = slab.thickness / 2 - 0.005, slab.material.cover + CELL
    for sign in (-1, 1):
        steps = points[rim, None] + sign * np.linspace(0.02, end + 0.02, 6)[:, None] * [1, 0]
        supported = shapely.intersects_xy(held, steps[..., 0], steps[..., 1]).any(axis=1)
        ahead = [
            slab.origin + (steps + np.array([0, y])) @ axes[:2] + z * axes[2]
            for y in (-side, side)
            for z in (-depth, depth)
        ]
        beside = [
            slab.origin + (points[rim] + [0, y]) @ axes[:2] + z * axes[2]
            for y in (-side, side)
            for z in (-depth, depth)
        ]
        # Looking ahead on both sides finds a skew edge; an edge that runs along the bars is not ahead of them.
        ends = (job.concrete.contains(np.array(beside)) & ~job.concrete.contains(np.array(ahead)).all(axis=2)).any(
            axis=0
        )
        # Concrete beyond a gap, such as the wall beside a flight, anchors nothing.
        ends |= ~job.concrete.contains(slab.origin + steps @ axes[:2]).all(axis=1)
        free[rim] |= ends & ~supported
    # In the tip of an acute corner there is no room for a bar at all.
    steps = np.linspace(0, SHORTEST_BAR, 13)[1:]
    lines, drawn = [points[rim, None] + sign * steps[:, None] * [1, 0] for sign in (-1, 1)], outline.union(held)
    chord = sum(
        np.cumprod(shapely.intersects_xy(drawn, line[..., 0], line[..., 1]), axis=1).sum(axis=1) for line in lines
    )
    free[rim] |= chord < len(steps)
    return free


def shells_at(job: Job, slab: Plate, points: Array) -> tuple[Array, Array, Array]:
    """For each point, its shell among the slab's and (1, x, y) from that shell's centre; and those of the corners."""
    shells = job.structure.graph.shells
    nodes = shells.nodes[slab.shells]
    # A shell that lies wholly on a column's stiff head carries no forces of its own.
    strained = np.flatnonzero((nodes != nodes[:, :1]).any(axis=1))
    tree = shapely.STRtree(shapely.polygons(slab.prism.local(shells.corners[slab.shells[strained]])[..., :2]))
    found, spots = np.full(len(points), -1), shapely.points(points)
    point, cell = tree.query(spots, predicate="intersects")
    found[point] = cell
    found[found < 0] = tree.nearest(spots[found < 0])
    centres = slab.prism.local(shells.centres[slab.shells[strained[found]]])[:, :2]
    corners = (shells.corners[slab.shells] - shells.centres[slab.shells, None]).transpose(1, 0, 2) @ slab.axes[:2].T
    corners = np.insert(np.concatenate([corners, 0 * corners[:1]]), 0, 1, axis=2)
    return strained[found], np.column_stack([np.ones(len(points)), points - centres]), corners
