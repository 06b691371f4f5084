"""The forces of a panel: averaged over strips, and summed over cuts through its piers and lintels."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse

from design.analysis.combined import Combined
from design.analysis.shell import ShellForces, shell_batches
from design.analysis.solution import Solution
from design.codes.walls import buckling_length
from design.concrete.job import FREE_END
from design.concrete.wall.panel import HORIZONTAL, SHORTEST_LIFT, VERTICAL, Panel, Span, chords, edges
from design.model.units import Array, Number

STRIP = 1.0
SAMPLES = 6
STATIONS = 0.35
INSIDE = 0.005  # from a face to the section that stands for it
STRAIGHT_END = 0.36  # a central mat has no U-bars, and holds nothing this near to a free edge
LEAST_CUT = 0.12
CUTS_APART = 2.0
NIB = 2.5  # thicknesses


def free_end(panel: Panel) -> float:
    return FREE_END if panel.two_mats else STRAIGHT_END


def _places(panel: Panel, direction: int, apart: float) -> Array:
    """Just inside each face that is square to `direction`, and evenly between them."""
    faces = [at + inward * INSIDE for at, inward, _ in edges(panel.clear, 1 - direction)]
    low, high = panel.clear.bounds[direction::2]
    marks = np.unique(np.round([low + INSIDE, high - INSIDE, *faces], 4))
    between = [np.linspace(a, b, max(int(np.ceil((b - a) / apart)), 2) + 1) for a, b in pairwise(marks) if b - a > 0.1]
    return np.unique(np.concatenate([marks, *between]).round(4))


def _spots(direction: int, at: Array, spans: Array, count: int = SAMPLES) -> Array:
    """(spans, count, 2): x and y, evenly over each."""
    across = spans[:, :1] + np.diff(spans) * (np.arange(count) + 0.5) / count
    return np.stack(np.broadcast_arrays(at[:, None], across)[:: -1 if direction else 1], axis=-1)


def _at_free_edge(panel: Panel, direction: int, spots: Array) -> Array:
    """Too near to where the concrete ends for a bar to be anchored, with no support in between."""
    free = shapely.contains_xy(panel.at_folds, spots[..., 0], spots[..., 1]) & (direction == HORIZONTAL)
    step = np.eye(2)[direction] * free_end(panel)
    for sense in (-1, 1):
        rim = ~shapely.contains_xy(panel.region, *np.moveaxis(spots + sense * step, -1, 0))
        ahead = spots[rim][:, None] + sense * np.linspace(0.04, 1, 9)[:, None] * step
        ends = ~panel.job.concrete.contains(panel.frame.world(ahead[:, -1]))
        ends |= shapely.contains_xy(panel.thinner, *ahead[:, -1].T)
        supports = panel.held if direction == VERTICAL else panel.held.difference(panel.ground)
        free[rim] |= ends & ~shapely.intersects_xy(supports, ahead[..., 0], ahead[..., 1]).any(axis=1)
    return free


def _evening(nodes: Array, counts: list[int]) -> sparse.csr_array:
    """(shells, shells): each triangle's mean with the triangles beside it in its wall. Their shears alternate."""
    triangles, wall = np.flatnonzero(nodes[:, 2] == nodes[:, 3]), np.arange(len(counts)).repeat(counts)
    corners = np.unique(
        np.column_stack([nodes[triangles, :3].ravel(), wall[triangles].repeat(3)]), axis=0, return_inverse=True
    )[1]
    shape = len(nodes), corners.max(initial=0) + 1
    has = sparse.csr_array((np.ones(corners.size), (triangles.repeat(3), corners.ravel())), shape=shape)
    beside = sparse.csr_array(has @ has.T == 2).astype(float)
    number = beside.sum(axis=1)
    return sparse.csr_array(
        sparse.diags_array(1 - 0.5 * (number > 0)) + sparse.diags_array(0.5 / np.maximum(number, 1)) @ beside
    )


@dataclass
class StripForces:
    """Per width: (combinations, strips). N is positive in compression."""

    N: Array
    M: Array  # first, for the face at −z and that at +z: what stretches it, twisting included
    V: Array
    in_plane: Array
    stirrups: Number = 0.0  # a further pull on the bars, from shear in the plane


class Strips:
    """Sections a metre wide, square to the bars of one direction."""

    def __init__(self, panel: Panel, direction: int) -> None:
        self.panel, self.direction, rows = panel, direction, []
        d = (panel.thickness - panel.material.cover) * np.eye(2)[direction]
        critical = [at + inward * d[direction] for at, inward, _ in edges(panel.clear, 1 - direction, STRIP / 2)]
        places = _places(panel, direction, STATIONS)
        for at in np.unique([*places, *(round(at, 4) for at in critical if np.abs(places - at).min() > 0.03)]):
            for low, high in chords(panel.clear, 1 - direction, at):
                width = min(STRIP, high - low)
                starts = np.linspace(low, high - width, int(np.ceil((high - low - width) / (STRIP / 2) - 1e-3)) + 1)
                rows += [(at, start, start + width, low, high) for start in starts if width >= LEAST_CUT]
        table = np.array(rows).reshape(-1, 5)
        self.at, self.span, self.chord = table[:, 0], table[:, 1:3], table[:, 3:]
        self._spots = _spots(direction, self.at, self.span)
        self.centres = self._spots.mean(axis=1)
        self.owner = panel.owners(self.centres)
        self.checked = np.asarray(~_at_free_edge(panel, direction, self._spots).any(axis=1))
        near = [shapely.intersects_xy(panel.held, *(self.centres + share * d).T) for share in (-0.8, -0.3, 0.3, 0.8)]
        # A low upstand or a nib sheds its shear sideways, into the support that it runs along.
        beside = [
            _spots(direction, self.at, self.chord[:, [k, k]] + way, 1)[:, 0] for k, way in ((0, -0.03), (1, 0.03))
        ]
        along_support = np.any([shapely.intersects_xy(panel.held, *spot.T) for spot in beside], axis=0)
        narrow = np.diff(self.chord)[:, 0] < NIB * panel.thickness
        # Water pushes a wall off its supports, so no strut takes the load that is near them.
        self.wet = np.array([any(wall.id in tank.plates for tank in panel.job.tanks) for wall in panel.walls])[
            self.owner
        ]
        self.sheared = self.checked & (self.wet | ~np.any(near, axis=0)) & ~(narrow & along_support)
        shells = panel.job.structure.graph.shells
        nodes = shells.nodes[panel.shells]
        # A shell that lies wholly on a stiff joint carries no forces of its own.
        strained = np.flatnonzero((nodes != nodes[:, :1]).any(axis=1))
        tree = shapely.STRtree(shapely.polygons(panel.cells[strained]))
        self._shell = strained[tree.nearest(shapely.points(self._spots).ravel())].reshape(-1, SAMPLES)
        own = panel.shells[self._shell]
        arms = np.einsum("psij,psj->psi", shells.axes[own, :2], panel.frame.world(self._spots) - shells.centres[own])
        self._arms = np.concatenate([np.ones((*own.shape, 1)), arms], axis=-1)
        self._evened = _evening(nodes, [len(wall.shells) for wall in panel.walls])
        self._turn = panel.axes(direction) @ shells.axes[own].mT

    def _mean(self, weights: Array, values: Array) -> Array:
        """At each spot, the weighted sum of its shell's values (combinations, shells, k)."""
        k = weights.shape[-1]
        columns = (self._shell[..., None] * k + np.arange(k)).ravel()
        shape = (self._shell.size, values.shape[1] * k)
        matrix = sparse.csr_array((weights.ravel(), columns, np.arange(shape[0] + 1) * k), shape=shape)
        return (matrix @ values.reshape(len(values), -1).T).reshape(*self._shell.shape, len(values))

    def _tensor(self, i: int, j: int) -> Array:
        a, b = self._turn[..., i, :], self._turn[..., j, :]
        return np.stack(
            [a[..., 0] * b[..., 0], a[..., 1] * b[..., 1], a[..., 0] * b[..., 1] + a[..., 1] * b[..., 0]], -1
        )

    def compression(self, forces: ShellForces) -> Array:
        return -self._mean(self._tensor(0, 0), forces.membrane).mean(axis=1).T

    def forces(self, forces: ShellForces) -> StripForces:
        def moment(j: int) -> Array:
            weights = (self._tensor(0, j) * self._turn[..., 2, 2:])[..., None] * self._arms[..., None, :]
            return self._mean(weights.reshape(*self._shell.shape, 9), forces.moments)

        M, twist = moment(0).mean(axis=1).T, np.abs(moment(1)).mean(axis=1).T
        by_shell = np.moveaxis(forces.shear, 1, 0)
        shear = np.moveaxis((self._evened @ by_shell.reshape(len(by_shell), -1)).reshape(by_shell.shape), 0, 1)
        V = self._mean(self._turn[..., 0, :2] * self._turn[..., 2, 2:], shear).mean(axis=1).T
        in_plane = self._mean(self._tensor(0, 1), forces.membrane).mean(axis=1).T
        return StripForces(self.compression(forces), np.array([twist + M, twist - M]), np.abs(V), np.abs(in_plane))

    def shear_past_centres(self) -> Array:
        """A shell's shear is that at its centre. This is the pressure between there and a wet strip."""
        job, shells = self.panel.job, self.panel.shells[self._shell]
        arms = np.abs((self._turn[..., 0, :2] * self._arms[..., 1:]).sum(axis=-1)) * self.wet[:, None]
        loads = [(case.pressure[shells] @ self.panel.frame.axes[2] * arms).mean(axis=1) for case in job.solution.cases]
        return np.abs(job.combined.combinations.of(np.array(loads)))

    def buckling_lengths(self) -> Array:
        """Of vertical strips. A floor holds the wall for a strip's width beyond its own edge."""
        panel, (x, y) = self.panel, self.centres.T
        _, foot, _, top = panel.region.bounds
        boxes = shapely.bounds(shapely.get_parts(panel.braces)).reshape(-1, 4)
        beside = (boxes[:, 0] - STRIP <= x[:, None]) & (boxes[:, 2] + STRIP >= x[:, None])
        middle = boxes[:, 1::2].mean(axis=1)
        # Of a sloping or stepped floor, the farther end counts.
        thick = np.minimum(boxes[:, 3] - boxes[:, 1], 0.1)
        below = np.where(beside & (middle <= y[:, None]), boxes[:, 1] + thick, -np.inf).max(axis=1, initial=-np.inf)
        above = np.where(beside & (middle > y[:, None]), boxes[:, 3] - thick, np.inf).min(axis=1, initial=np.inf)
        ends = np.isfinite(below).astype(int) + np.isfinite(above)
        if panel.sways or not panel.job.second_order:  # no force then holds the sway of an upright load
            ends = np.minimum(ends, 1)
        height = np.maximum(np.minimum(above, top) - np.maximum(below, foot), 0.1)
        sides = sum(
            shapely.intersects_xy(panel.sides, self.chord[:, k] + way, y) * 1 for k, way in ((0, -0.03), (1, 0.03))
        )
        width = np.diff(self.chord)[:, 0]
        for x0, y0, x1, y1 in panel.openings:  # a side holds nothing across an opening in the same storey
            sides = sides * ~((x1 > self.chord[:, 0]) & (x0 < self.chord[:, 1]) & (y1 > below) & (y0 < above))
        return buckling_length(height, ends, width + panel.thickness, sides)


@dataclass
class Section:
    """A pier, across vertical bars, or a lintel or deep beam, across horizontal ones."""

    direction: int
    at: float
    span: Span
    extent: Span  # of the member, along its bars
    at_joint: bool = False  # between two pours

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    @property
    def centre(self) -> Array:
        return np.array([self.at, sum(self.span) / 2])[:: -1 if self.direction else 1]


def sections_of(panel: Panel, direction: int, loaded: list[float]) -> list[Section]:
    """`loaded` are the places of point loads, under which a lintel's moment peaks."""
    found = []
    for at in np.unique([*_places(panel, direction, CUTS_APART), *loaded]):
        for low, high in chords(panel.region, 1 - direction, at):
            levels = [y for y in panel.joints if low + SHORTEST_LIFT < y < high - SHORTEST_LIFT]
            for span in pairwise([low, *(levels if direction == HORIZONTAL else ()), high]):
                found += [(at, *span)] if span[1] - span[0] >= LEAST_CUT else []
    table = np.array(found).reshape(-1, 3)
    spots = _spots(direction, table[:, 0], table[:, 1:], 12)
    clear = shapely.contains_xy(panel.clear, spots[..., 0], spots[..., 1])
    kept = (clear & ~_at_free_edge(panel, direction, spots)).mean(axis=1) > 0.3
    sections, joints = [], panel.floors.union(panel.ground).buffer(3 * INSIDE)
    for at, low, high in table[kept]:
        middles = (low + share * (high - low) for share in (0.5, 0.25, 0.75, 0.1, 0.9))
        along = next(((a, b) for y in middles for a, b in chords(panel.clear, direction, y) if a <= at <= b), (at, at))
        for box in panel.openings:  # those that bound the cut end the member too
            bounding = min(abs(box[3 - direction] - low), abs(box[1 - direction] - high)) < 0.05
            if bounding and box[direction] <= at <= box[2 + direction]:
                along = max(along[0], box[direction]), min(along[1], box[2 + direction])
        line = shapely.LineString([(low, at), (high, at)])
        at_joint = direction == VERTICAL and line.intersection(joints).length > min((high - low) / 2, STRIP)
        sections.append(Section(direction, at, (low, high), along, at_joint))
    return sections


def section_forces(panel: Panel, sections: list[Section], combined: Combined) -> tuple[Array, list[str]]:
    """(combinations, sections, 3): N, V and the M that compresses the span's far end; and the combinations' names.

    They are summed from the shells' corner forces, which are in equilibrium on any mesh.
    """
    graph = panel.job.structure.graph
    order, parts = np.argsort(panel.shells), []
    for batch in shell_batches(graph, panel.shells):
        count = batch.nodes.shape[1]
        cells = panel.cells[order[np.searchsorted(panel.shells, batch.index, sorter=order)], :count]
        nodes = graph.points[batch.nodes]
        rows = [_summing(panel, section, cells, nodes) for section in sections]
        parts.append((batch, batch.stiffness(), sparse.vstack([sparse.csr_array((0, batch.dofs.size)), *rows]).tocsr()))

    def reading(solution: Solution) -> Array:
        total = np.zeros((3 * len(sections), len(solution.displacements)))
        for batch, stiffness, summing in parts:
            forces = stiffness @ solution.moves(batch.nodes)
            if (free := solution.free_strains(batch.index)) is not None:
                forces -= batch.strain_loads() @ free
            total += summing @ forces.reshape(summing.shape[1], -1)
        return total.T.reshape(total.shape[1], len(sections), 3)

    forces, names, spectral = combined.read(reading), combined.combinations.names, combined.solution.spectral
    if spectral is None:
        return forces, names
    # Spectral peaks are not simultaneous, so N goes with M in both senses.
    cases = list(spectral.amplitudes)
    factors = combined.combinations.factors[:, cases]
    rows_shaken = np.flatnonzero(factors.any(axis=1))
    shaking = np.tensordot(factors[rows_shaken], combined.solution.read(reading)[cases], axes=1)
    reversed_names = [f"{names[row]}, N reversed" for row in rows_shaken]
    return np.concatenate([forces, forces[rows_shaken] - shaking * [2, 0, 0]]), [*names, *reversed_names]


def _summing(panel: Panel, section: Section, cells: Array, nodes: Array) -> sparse.csr_array:
    """(3, all the shells' freedoms)."""
    along, across, _ = panel.axes(section.direction)
    a, y = cells[..., section.direction] - section.at, cells[..., 1 - section.direction]
    b = np.roll(a, -1, axis=1)
    crossed = (a > 0) != (b > 0)
    met = y + a / np.where(crossed, a - b, np.inf) * (np.roll(y, -1, axis=1) - y)
    middle = (met * crossed).sum(axis=1) / np.maximum(crossed.sum(axis=1), 1)
    cut = crossed.any(axis=1) & (middle >= section.span[0] - 0.02) & (middle < section.span[1] + 0.02)
    shell, corner = np.nonzero(cut[:, None] & (a > 0))
    axis, weights = np.cross(along, across), np.zeros((3, len(shell), 6))
    weights[0, :, :3], weights[1, :, :3], weights[2, :, 3:] = -along, across, axis
    weights[2, :, :3] = np.cross(axis, nodes[shell, corner] - panel.frame.world(section.centre))
    columns = ((shell * a.shape[1] + corner)[:, None] * 6 + np.arange(6)).ravel()
    return sparse.csr_array((weights.ravel(), np.tile(columns, 3), np.arange(4) * len(columns)), shape=(3, a.size * 6))
