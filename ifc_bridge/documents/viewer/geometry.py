"""What the explorer draws. Each point has its owner: the index of its element in the table."""

import math
from collections.abc import Sequence

import numpy as np

from design.model.graph import Graph
from design.model.structure import Element, Member
from design.model.units import Array
from ifc_bridge.documents.viewer.packing import Json, packed
from ifc_bridge.exchange.bodies import Body, centre_line, joined
from ifc_bridge.write.marks import Mark

GRAIN = 1e-4  # m
CREASE = math.radians(25)  # faces that meet at more have their edge drawn
HINGE_INSET = 0.2  # m: a hinge is drawn on its own member, clear of the node
FIXED, PINNED, SPRINGS, PARTLY_HELD, HINGE = range(5)


def solids(bodies: Sequence[Body]) -> Json:
    points, triangles = joined([(body.points, body.triangles) for body in bodies])
    owners = np.repeat(np.arange(len(bodies)), [len(body.points) for body in bodies])
    # Some exporters give each face corners of its own.
    corners, welded = np.unique(np.column_stack([owners, np.rint(points / GRAIN)]), axis=0, return_inverse=True)
    owners, points, triangles = corners[:, 0].astype(int), corners[:, 1:] * GRAIN, welded.ravel()[triangles]
    return {
        "points": packed(points, GRAIN),
        "owners": packed(owners),
        "faces": packed(triangles),
        "edges": packed(creases(points, triangles)),
    }


def creases(points: Array, triangles: Array) -> Array:
    """The edges that are not between two faces of one smooth surface."""
    a, b, c = (points[triangles[:, k]] for k in range(3))
    normals = np.cross(b - a, c - a)
    sizes = np.linalg.norm(normals, axis=1)
    normals = np.repeat(normals / np.maximum(sizes, 1e-30)[:, None], 3, axis=0)
    edges = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    _, first, group, counts = np.unique(edges @ [len(points), 1], True, True, True)
    is_bent = (np.abs((normals * normals[first[group]]).sum(axis=1)) < math.cos(CREASE)) & np.repeat(sizes > 0, 3)
    return np.asarray(edges[first[(counts == 1) | (np.bincount(group, is_bent, len(first)) > 0)]])


def bars(bodies: Sequence[Body]) -> Json | None:
    """Each mark's centre line once, and the place and the axes of each bar."""
    sets = [(index, own) for index, body in enumerate(bodies) for own in body.sets]
    if not sets:
        return None
    marks: dict[Mark, int] = {}
    facts = [(index, marks.setdefault(own.mark, len(marks)), len(own.placements)) for index, own in sets]
    lines = [centre_line(mark.shape) for mark in marks]
    return {
        "sets": packed(np.array(facts)),
        "lengths": packed(np.array([len(line) for line in lines])),
        "lines": packed(np.vstack(lines), GRAIN),
        "starts": packed(np.array([start for _, own in sets for start, _ in own.placements]), GRAIN),
        "axes": packed(np.array([axes for _, own in sets for _, axes in own.placements]).reshape(-1, 9), GRAIN / 10),
    }


def graph_of(graph: Graph, elements: Sequence[Sequence[Element]]) -> Json | None:
    """`elements` has those of each row of the table. A point has its owner, and the node that it moves with."""
    frame_owners, shell_owners = np.full(len(graph.frames), -1), np.full(len(graph.shells), -1)
    for index, own in enumerate(elements):
        for element in own:
            if isinstance(element, Member):
                frame_owners[element.frames] = index
            else:
                shell_owners[element.shells] = index
    frames, shells = np.flatnonzero(frame_owners >= 0), np.flatnonzero(shell_owners >= 0)
    if not len(frames) + len(shells):
        return None

    def rows(owners: Array, nodes: Array, points: Array) -> Array:
        owners = np.repeat(owners, nodes.shape[1])
        return np.column_stack([owners, nodes.ravel(), np.rint(points.reshape(-1, 3) / GRAIN)])

    nodes = graph.frames.nodes[frames]
    groups = [
        rows(frame_owners[frames], nodes, graph.frames.ends[frames]),
        rows(frame_owners[frames], nodes, graph.points[nodes]),
        rows(shell_owners[shells], graph.shells.nodes[shells], graph.shells.corners[shells]),
    ]
    points, found = np.unique(np.vstack(groups), axis=0, return_inverse=True)
    ends, joints, corners = np.split(found.ravel(), [2 * len(frames), 4 * len(frames)])
    owners, moves_with, quads = points[:, 0].astype(int), points[:, 1].astype(int), corners.reshape(-1, 4)
    sides = np.unique(np.sort(quads[:, [0, 1, 1, 2, 2, 3, 3, 0]].reshape(-1, 2), axis=1), axis=0)
    marks = np.vstack([_supports(graph, owners, moves_with), _hinges(graph, frames, frame_owners)])
    return {
        "points": packed(points[:, 2:] * GRAIN, GRAIN),
        "owners": packed(owners),
        "nodes": packed(moves_with),
        "frames": packed(ends.reshape(-1, 2)),
        "arms": packed(np.column_stack([ends, joints])[ends != joints]),
        "faces": packed(quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)),
        "mesh": packed(sides),
        "marks": {"points": packed(marks[:, 3:], GRAIN)}
        | {name: packed(marks[:, k]) for k, name in enumerate(("owners", "nodes", "kinds"))},
    }


def _supports(graph: Graph, owners: Array, nodes: Array) -> Array:
    """Rows of owner, node, kind and place: one for each element at the support, so that any filter keeps it."""
    pairs = np.unique(np.column_stack([owners, nodes])[graph.held[nodes]], axis=0)
    fixed = graph.fixed[pairs[:, 1]]
    is_sprung = np.zeros(len(pairs), bool) if graph.springs is None else (graph.springs[pairs[:, 1]] > 0).any(axis=1)
    is_pinned = fixed[:, :3].all(axis=1) & ~fixed[:, 3:5].any(axis=1)
    kinds = np.select([fixed[:, :5].all(axis=1), is_sprung, is_pinned], [FIXED, SPRINGS, PINNED], PARTLY_HELD)
    return np.column_stack([pairs, kinds, graph.points[pairs[:, 1]]])


def _hinges(graph: Graph, frames: Array, owners: Array) -> Array:
    """The ends that pass no bending moment about one axis or both."""
    found, end = np.nonzero(graph.frames.releases[frames].reshape(-1, 2, 6)[..., 4:].any(axis=2))
    found = frames[found]
    here, there = graph.frames.ends[found, end], graph.frames.ends[found, 1 - end]
    places = here + (there - here) * np.minimum(HINGE_INSET / graph.frames.lengths[found], 0.4)[:, None]
    return np.column_stack([owners[found], graph.frames.nodes[found, end], np.full(len(found), HINGE), places])
