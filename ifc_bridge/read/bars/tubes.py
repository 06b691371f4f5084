"""The centre lines of bars that were exported as meshes of triangles.

The distance from one end, over the surface, cuts a tube into loops. Each loop has its centre on the axis, however the
tube was triangulated.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from design.model.units import Array
from ifc_bridge.read.bars.curves import Unreadable

WELD = 1e-6
OUT_OF_ROUND = 0.2  # of the radius: a loop that strays farther lies across a mitre


def tubes_in(points: Array, triangles: Array) -> Iterator[tuple[Array, float]]:
    """The centre line and the diameter of each separate tube."""
    _, first, welded = np.unique(np.round(points / WELD), axis=0, return_index=True, return_inverse=True)
    points, triangles = points[first], welded.ravel()[triangles]
    count, parts = connected_components(_edges(points, triangles), directed=False)
    known: dict[bytes, tuple[Array, float]] = {}
    for part in range(count):
        used, faces = np.unique(triangles[parts[triangles[:, 0]] == part], return_inverse=True)
        own, start = points[used] - points[used[0]], points[used[0]]
        if (key := (own.round(5) + 0.0).tobytes()) not in known:
            known[key] = _tube(own, faces.reshape(-1, 3))
        yield known[key][0] + start, known[key][1]


def _edges(points: Array, triangles: Array) -> sparse.csr_array:
    i, j = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0).T
    return sparse.csr_array((np.linalg.norm(points[i] - points[j], axis=1), (i, j)), shape=(len(points),) * 2)


def _tube(points: Array, triangles: Array) -> tuple[Array, float]:
    a, b, c = np.moveaxis(points[triangles], 1, 0)
    normals, graph = np.cross(b - a, c - a), _edges(points, triangles)
    areas = np.linalg.norm(normals, axis=1) / 2
    triangles, normals, areas = (own[areas > 1e-14] for own in (triangles, normals, areas))
    normals /= 2 * areas[:, None]
    # For a long tube, twice its volume over its surface is the radius of the circle inside its section.
    inner = abs(float(np.einsum("ij,ij,i", points[triangles[:, 0]], normals, areas))) * 2 / 3 / max(areas.sum(), 1e-12)
    sources, caps = np.array([0]), []
    for _ in range(2):
        tip = int(dijkstra(graph, directed=False, indices=sources, min_only=True).argmax())
        caps.append(sources := _cap(points, triangles, normals, areas, tip, 5 * inner))
    centres, radii = zip(
        *(_circle(points[cap], np.linalg.svd(points[cap] - points[cap[0]])[2][2]) for cap in caps), strict=True
    )
    if not 0.9 < radii[0] / radii[1] < 1.1:
        raise Unreadable
    radius, distance = min(radii), dijkstra(graph, directed=False, indices=caps[1], min_only=True)
    loops = (_loop(points, triangles, normals, distance, at, radius) for at in _levels(distance, caps[0], radius))
    line = np.array([centres[1], *(centre for centre in loops if centre is not None), centres[0]])
    length = np.linalg.norm(np.diff(line, axis=0), axis=1).sum()
    if length < 6 * radius or not 0.8 < areas.sum() / (2 * np.pi * radius * (length + radius)) < 1.1:
        raise Unreadable
    return line, 2 * radius


def _cap(points: Array, triangles: Array, normals: Array, areas: Array, tip: int, reach: float) -> Array:
    """The rim of the largest flat face that lies wholly near the tip."""
    near = np.flatnonzero((np.linalg.norm(points[triangles] - points[tip], axis=2) < reach).all(axis=1))
    if not len(near):
        raise Unreadable
    flat = normals[near] @ normals[near].T > 0.9999
    flat &= (
        np.abs(np.einsum("ijk,ik->ij", points[triangles[near, 0]] - points[triangles[near, 0], None], normals[near]))
        < 1e-3 * reach
    )
    cap = np.unique(triangles[near[flat[(flat @ areas[near]).argmax()]]])
    spokes = np.linalg.norm(points[cap] - points[cap].mean(axis=0), axis=1)
    if (
        len(rim := cap[spokes > 0.5 * spokes.max()]) < 5
        or np.ptp(spokes[spokes > 0.5 * spokes.max()]) > 0.5 * spokes.max()
    ):
        raise Unreadable
    return rim


def _circle(points: Array, axis: Array) -> tuple[Array, float]:
    """The one that fits best, seen along the axis."""
    middle = points.mean(axis=0)
    flat = points - middle - np.outer((points - middle) @ axis, axis)
    fit = np.linalg.lstsq(np.column_stack([2 * flat, np.ones(len(flat))]), (flat**2).sum(axis=1), rcond=1e-6)[0]
    return middle + fit[:3], float(np.linalg.norm(flat - fit[:3], axis=1).mean())


def _levels(distance: Array, far_end: Array, radius: float) -> Array:
    """A radius apart where the mesh has vertices, and none along its straights."""
    steps = np.unique(np.floor(distance / radius))
    levels = (np.unique(steps[:, None] + np.arange(-2, 3)) + 0.5) * radius
    return levels[(levels > radius) & (levels < distance[far_end].min() - radius)]


def _loop(points: Array, triangles: Array, normals: Array, distance: Array, at: float, radius: float) -> Array | None:
    """In a bend a loop lies askew, so the tube is cut again, square to the axis that the loop shows."""
    near = (distance[triangles].min(axis=1) < at + 4 * radius) & (distance[triangles].max(axis=1) > at - 4 * radius)
    triangles, normals, height = triangles[near], normals[near], distance - at
    first = found = None
    for _ in range(3):
        past = height[triangles] > 0
        if (cut := past.any(axis=1) & ~past.all(axis=1)).sum() < 5:
            break
        i, j = triangles[cut][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).T
        i, j = (own[(height[i] > 0) != (height[j] > 0)] for own in (i, j))
        rim = points[i] + (height[i] / (height[i] - height[j]))[:, None] * (points[j] - points[i])
        axis = np.linalg.svd(normals[cut], full_matrices=False)[2][-1]
        centre, _ = _circle(rim, axis)
        spokes, height = np.linalg.norm(np.cross(rim - centre, axis), axis=1), (points - centre) @ axis
        is_round = np.abs(spokes / radius - 1).max() < OUT_OF_ROUND and np.abs(normals[cut] @ axis).max() < 0.5
        first = centre if first is None else first
        found = centre if is_round and np.linalg.norm(centre - first) < radius else found
    return found
