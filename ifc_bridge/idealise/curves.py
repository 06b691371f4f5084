"""Recognise a member that is curved or cranked in one plane, as a chain of straight ones."""

import itertools
from dataclasses import replace

import numpy as np
import shapely

from design.model.structure import Member
from design.model.units import Array
from ifc_bridge.idealise.directions import STEEPEST_BEAM, UP, member_axes, signed
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.prisms import set_member
from ifc_bridge.idealise.solids import faces_of, in_axes, plan_of, shape_of, swept

SAGITTA = 0.02  # how far a straight piece may stray from the curve


def as_curved_member(piece: Piece) -> list[Piece]:
    """Empty where the solid is no band of even width."""
    points = faces_of(piece.solid)[2].reshape(-1, 3)
    flattest = np.linalg.eigh(np.cov(points.T))[1][:, 0]
    plane = member_axes(UP if abs(flattest[2]) > 0.999 else flattest)[[1, 2, 0]]
    line = _centre_line(plan_of(in_axes(piece.solid, np.zeros(3), plane)))
    if line is None:
        return []
    path = np.column_stack([line, np.zeros(len(line))]) @ plane
    pieces = []
    for number, (start, end) in enumerate(itertools.pairwise(path), 1):
        x = (end - start) / np.linalg.norm(end - start)
        axes = member_axes(signed(x, prefer_up=abs(x[2]) > STEEPEST_BEAM))
        low, high = sorted((start @ axes[0], end @ axes[0]))
        cuts = shapely.get_parts(shape_of(in_axes(piece.solid, np.zeros(3), axes[[1, 2, 0]]).slice((low + high) / 2)))
        chord = shapely.LineString([((start + end) / 2 + far * plane[2]) @ axes[1:].T for far in (-1e4, 1e4)])
        if not len(cuts):
            return []
        own = piece.with_solid(piece.solid, number)
        set_member(own, axes, min(cuts, key=chord.distance), low, high)
        assert own.element is not None
        own.solid, own.element.unusual = swept(own.element.prism), "it is curved"
        pieces.append(own)
    fit = sum(own.solid.volume() for own in pieces) / piece.solid.volume()
    if len(pieces) < 2 or not 0.9 < fit < 1.1:
        return []
    for own, end in () if np.allclose(path[0], path[-1]) else ((pieces[0], path[0]), (pieces[-1], path[-1])):
        _reach_tip(own, end, points)
    return pieces


def _reach_tip(piece: Piece, end: Array, points: Array) -> None:
    """As a straight member does, it goes on to the farthest corner of an end that is cut on the skew."""
    member = piece.element
    assert isinstance(member, Member)
    is_first = (end - member.origin) @ member.axes[0] < member.length / 2
    apart = np.linalg.norm(points - member.point(0.0 if is_first else member.length), axis=1)
    near = points[apart < 1.5 * max(member.section.b, member.section.h)]
    along = [0.0, member.length, *((near - member.origin) @ member.axes[0])]
    low, high = (min(along), member.length) if is_first else (0.0, max(along))
    if high - low > member.length + 2 * SAGITTA:
        piece.element = replace(member, origin=member.point(low), length=high - low)
        piece.envelope = piece.element.prism


def _centre_line(band: shapely.Geometry) -> Array | None:
    """The ridge of points farthest from the band's sides, carried on to its ends."""
    if band.geom_type != "Polygon":
        return None
    half = shapely.maximum_inscribed_circle(band, 1e-3).length
    if not 12 * half < band.area / (2 * half) < 3000 * half:
        return None
    sides = shapely.MultiPoint(shapely.get_coordinates(band.boundary.segmentize(half / 2)))
    edges = shapely.get_parts(shapely.voronoi_polygons(sides, tolerance=1e-5, only_edges=True))
    ridge = shapely.line_merge(shapely.MultiLineString(list(edges[shapely.within(edges, band.buffer(-0.75 * half))])))
    if ridge.is_empty:
        return None
    # Short spurs lead into the corners, and cut the ridge where they leave it.
    parts = [part for part in shapely.get_parts(ridge) if part.length > 0.6 * half]
    ridge = shapely.line_merge(shapely.MultiLineString(parts))
    if ridge.geom_type != "LineString":
        return None
    points = shapely.get_coordinates(ridge.simplify(SAGITTA))
    kept = [0]
    for index in range(1, len(points)):
        if np.linalg.norm(points[index] - points[kept[-1]]) > max(2.5 * half, 0.3):
            kept.append(index)
    points = points[[*kept[:-1], -1]]
    for end, inner in () if ridge.is_closed or len(points) < 2 else ((0, 1), (-1, -2)):
        outward = (points[end] - points[inner]) / np.linalg.norm(points[end] - points[inner])
        points[end] += (
            outward * band.intersection(shapely.LineString([points[end], points[end] + 3 * half * outward])).length
        )
    return points
