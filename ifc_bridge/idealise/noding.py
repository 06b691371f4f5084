"""Turn contacts into shared vertices.

A vertex is shared by the elements that meet at it. Each keeps its own point for it, on its axis or mid-plane, so
this step settles what is joined to what and never bends an element.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely

from design.model.structure import Element, Member, Plate, is_divided
from design.model.units import Array
from ifc_bridge.idealise.contacts import Seam, Touch, extent_along, is_raker
from ifc_bridge.idealise.neighbours import GAP

FARTHEST_SLIDE = 0.5
PLACING_ORDER = ("raft", "footing", "slab", "column", "pile", "wall", "beam", "brace", "stair")


@dataclass
class Holder:
    """An element's own points. `sizes` is how far each one's joint reaches around it."""

    element: Element
    vertices: list[int] = field(default_factory=list)
    points: Array = field(default_factory=lambda: np.zeros((0, 3)))
    sizes: Array = field(default_factory=lambda: np.zeros(0))

    def project(self, point: Array) -> Array:
        origin, axes = self.element.origin, self.element.axes
        if isinstance(self.element, Member):
            return origin + ((point - origin) @ axes[0]) * axes[0]
        return point - ((point - origin) @ axes[2]) * axes[2]


class Noder:
    def __init__(self, elements: Iterable[Element], mesh_size: float) -> None:
        self.mesh_size = mesh_size
        self._same = min(0.11, 0.3 * mesh_size)  # points of one element nearer than this are one
        self._beside = min(0.21, 0.45 * mesh_size)  # a point this near to a seam lies on it
        self._parent: list[int] = []
        self._positions: list[Array] = []
        self.holders = {element.id: Holder(element) for element in elements}
        self.touches: list[tuple[int, Touch]] = []

    def root(self, vertex: int) -> int:
        while self._parent[vertex] != vertex:
            self._parent[vertex] = vertex = self._parent[self._parent[vertex]]
        return vertex

    def position(self, vertex: int) -> Array:
        return self._positions[self.root(vertex)]

    def points_of(self, element: Element) -> dict[int, Array]:
        """The element's own point for each of its vertices, joints first."""
        holder, points = self.holders[element.id], dict[int, Array]()
        for vertex, point in zip(holder.vertices, holder.points, strict=True):
            points.setdefault(self.root(vertex), point)
        return points

    def join(self, touches: list[Touch], seams: list[Seam]) -> None:
        self._join_touches(touches)
        seams = sorted(seams, key=lambda seam: sorted(PLACING_ORDER.index(e.role) for e in (seam.a, seam.b)))
        for seam in seams:
            self._end(seam)
        members = [holder.element for holder in self.holders.values() if isinstance(holder.element, Member)]
        for member in members:
            self._end_member(member)
        for seam in seams:
            self._fill(seam)
        for member in members:
            if is_divided(member):
                self._divide(member)
        for seam in seams:
            self._share(seam)
        self._settle()

    def _new(self, position: Array) -> int:
        self._parent.append(len(self._parent))
        self._positions.append(position)
        return self._parent[-1]

    def _unite(self, a: int, b: int) -> None:
        first, second = sorted((self.root(a), self.root(b)))
        self._parent[second] = first

    def _attach(self, vertex: int, element: Element, size: float = 0.0) -> None:
        holder = self.holders[element.id]
        point = holder.project(self.position(vertex))
        if holder.vertices:
            distances = np.linalg.norm(holder.points - point, axis=1)
            nearest = int(distances.argmin())
            if distances[nearest] < self._same:
                self._unite(holder.vertices[nearest], vertex)
                holder.sizes[nearest] = max(holder.sizes[nearest], size)
                return
        holder.vertices.append(vertex)
        holder.points, holder.sizes = np.vstack([holder.points, point]), np.append(holder.sizes, size)

    def _join_touches(self, touches: list[Touch]) -> None:
        """Contacts that overlap on any one element are one joint."""
        self.touches = [(self._new(touch.region.mean(axis=0)), touch) for touch in touches]
        patches: dict[str, list[tuple[int, shapely.Geometry]]] = {name: [] for name in self.holders}
        for vertex, touch in self.touches:
            for element, other in ((touch.a, touch.b), (touch.b, touch.a)):
                patches[element.id].append((vertex, _patch(element, other, touch.region)))
        for own in filter(None, patches.values()):
            shapes = [shape for _, shape in own]
            for i, j in shapely.STRtree(shapes).query(shapes, predicate="intersects").T:
                self._unite(own[i][0], own[j][0])

        joints: dict[int, list[Touch]] = {}
        for vertex, touch in self.touches:
            joints.setdefault(self.root(vertex), []).append(touch)
        for vertex, joined in joints.items():
            owners = {element.id: element for touch in joined for element in (touch.a, touch.b)}
            centres = [(touch.region.min(axis=0) + touch.region.max(axis=0)) / 2 for touch in joined]
            self._positions[vertex] = meet(owners.values(), np.mean(centres, axis=0))
            for element in owners.values():
                region = np.vstack([touch.region for touch in joined if element in (touch.a, touch.b)])
                arms = region - self.position(vertex)
                reach = arms @ element.axes[:1].T if isinstance(element, Member) else arms @ element.axes[:2].T
                self._attach(vertex, element, float(np.abs(reach).max()) - GAP / 2)

    def _share(self, seam: Seam) -> tuple[Array, Array]:
        """Give each side the other's vertices along the seam. Returns their distances along it, and their sizes."""
        length = float(np.linalg.norm(seam.end - seam.start))
        direction = (seam.end - seam.start) / length
        found: list[dict[int, tuple[float, float]]] = []
        for element in (seam.a, seam.b):
            holder = self.holders[element.id]
            arms = holder.points - holder.project(seam.start)
            along = (holder.points - seam.start) @ direction
            line = holder.project(seam.end) - holder.project(seam.start)
            aside = np.linalg.norm(np.cross(arms, line), axis=1) / max(float(np.linalg.norm(line)), 1e-9)
            beyond = np.maximum(-along, along - length)
            on = (aside <= np.maximum(self._beside, holder.sizes + GAP)) & (beyond <= holder.sizes + self._same)
            found.append({self.root(holder.vertices[i]): (along[i], holder.sizes[i]) for i in np.flatnonzero(on)})
        for own, element in zip(found, (seam.b, seam.a), strict=True):
            held = {self.root(vertex) for vertex in self.holders[element.id].vertices} if own else set()
            for vertex, (_, size) in own.items():
                if self.root(vertex) not in held:
                    self._attach(vertex, element, size)
        stations = sorted({self.root(vertex): value for own in found[::-1] for vertex, value in own.items()}.values())
        along, sizes = np.array(stations).reshape(-1, 2).T
        return along, sizes

    def _add_on(self, seam: Seam, along: float) -> None:
        direction = (seam.end - seam.start) / np.linalg.norm(seam.end - seam.start)
        vertex = self._new(meet((seam.a, seam.b), seam.start + along * direction))
        self._attach(vertex, seam.a)
        self._attach(vertex, seam.b)

    def _end(self, seam: Seam) -> None:
        along, sizes = self._share(seam)
        for end in (0.0, float(np.linalg.norm(seam.end - seam.start))):
            if not (np.abs(along - end) <= sizes + self._beside).any():
                self._add_on(seam, end)

    def _fill(self, seam: Seam) -> None:
        for along in self._between(self._share(seam)[0]):
            self._add_on(seam, along)

    def _between(self, stations: Array) -> list[float]:
        added: list[float] = []
        for low, high in itertools.pairwise(stations):
            added.extend(np.linspace(low, high, max(math.ceil((high - low) / self.mesh_size - 0.1), 1) + 1)[1:-1])
        return added

    def _stations(self, member: Member) -> Array:
        return (self.holders[member.id].points - member.origin) @ member.axes[0]

    def _end_member(self, member: Member) -> None:
        """An end that no joint covers is free, and needs a vertex."""
        holder = self.holders[member.id]
        for end, outward in ((0.0, -1), (member.length, 1)):
            if not (outward * (end - self._stations(member)) <= holder.sizes + self._same).any():
                self._attach(self._new(member.point(end)), member)

    def _divide(self, member: Member) -> None:
        for along in member.marks:
            stations = self._stations(member)
            if stations.min() < along < stations.max() and np.abs(stations - along).min() >= self._same:
                self._attach(self._new(member.point(along)), member)
        for along in self._between(np.sort(self._stations(member))):
            self._attach(self._new(member.point(along)), member)

    def _settle(self) -> None:
        """Place each vertex where its elements meet, now that all of them are known."""
        owners: dict[int, list[Element]] = {}
        for holder in self.holders.values():
            for vertex in {self.root(vertex) for vertex in holder.vertices}:
                owners.setdefault(vertex, []).append(holder.element)
        for vertex, elements in owners.items():
            if len(elements) > 2:
                self._positions[vertex] = meet(elements, self._positions[vertex])


def _patch(element: Element, other: Element, region: Array) -> shapely.Geometry:
    if isinstance(element, Plate):
        return shapely.MultiPoint(element.prism.local(region)[:, :2]).convex_hull
    low, high = extent_along(element.origin, element.axes[0], region)
    # The treads on a raker follow each other with no gap, and must not all become one joint.
    is_tread = other.role == "slab" or (other.role == "beam" and abs(other.axes[0] @ element.axes[0]) < 0.1)
    if is_raker(element) and is_tread and high - low > element.section.h:
        low = high = (low + high) / 2
    return shapely.box(low - GAP / 2, 0, high + GAP / 2, 1)


def meet(elements: Iterable[Element], near: Array) -> Array:
    """The point near `near` that lies on as many mid-planes and axes as it can: slabs first, then columns."""

    def precedence(element: Element) -> tuple[int, float, float, str]:
        if isinstance(element, Plate):
            return PLACING_ORDER.index(element.role), -round(abs(element.axes[2, 2]), 3), -element.thickness, element.id
        return PLACING_ORDER.index(element.role), -round(element.section.A, 6), round(element.origin[2], 3), element.id

    point, settled = near.copy(), list[Array]()
    for element in sorted(elements, key=precedence):
        for normal in element.axes[2:] if isinstance(element, Plate) else element.axes[1:]:
            free = normal - sum((normal @ fixed) * fixed for fixed in settled)
            # Planes that cross at a shallow angle would send the point far away.
            off = (element.origin - point) @ normal
            if free @ free > 0.9 or (free @ free > 0.1 and off**2 < FARTHEST_SLIDE**2 * (free @ free)):
                point += free * off / (free @ free)
                settled.append(free / math.sqrt(free @ free))
            if len(settled) == 3:
                return point
    return point
