"""A directrix as straights and arcs, in the file's unit of length. Each piece is two points, or three on an arc."""

import math
from itertools import pairwise

import ifcopenshell.geom
import numpy as np
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util.placement import get_axis2placement

from design.model.units import Array


class Unreadable(ValueError):
    """The geometry is not that of a bar."""


def pieces_of(curve: Entity, radians: float, widest_gap: float) -> list[Array]:
    """`radians` is the size of the file's unit of angle."""
    return _chained(_pieces(curve, radians), widest_gap)


def _pieces(curve: Entity, radians: float) -> list[Array]:
    if curve.is_a("IfcPolyline"):
        return _straights(_spatial([point.Coordinates for point in curve.Points]))
    if curve.is_a("IfcIndexedPolyCurve"):
        points, found = _spatial(curve.Points.CoordList), list[Array]()
        for segment in curve.Segments or ():
            own = points[np.array(segment.wrappedValue) - 1]
            found += [own] if segment.is_a("IfcArcIndex") else _straights(own)
        return found or _straights(points)
    if curve.is_a("IfcCompositeCurve"):
        parts = ((_pieces(own.ParentCurve, radians), own.SameSense) for own in curve.Segments)
        return [piece for own, forward in parts for piece in (own if forward else _reversed(own))]
    if curve.is_a("IfcCircle"):
        return _arcs(curve, 0.0, 2 * math.pi)
    if curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a() in ("IfcLine", "IfcCircle"):
        return _trimmed(curve, radians)
    settings = ifcopenshell.geom.settings()
    settings.set("convert-back-units", True)
    shape = ifcopenshell.geom.create_shape(settings, curve)
    return list(np.reshape(shape.verts, (-1, 3))[np.reshape(shape.edges, (-1, 2))])


def _spatial(coordinates: object) -> Array:
    points = np.array(coordinates, dtype=float)
    return np.pad(points, [(0, 0)] * (points.ndim - 1) + [(0, 3 - points.shape[-1])])


def _straights(points: Array) -> list[Array]:
    return [np.array(pair) for pair in pairwise(points)]


def _reversed(pieces: list[Array]) -> list[Array]:
    return [piece[::-1] for piece in pieces[::-1]]


def _trimmed(curve: Entity, radians: float) -> list[Array]:
    basis, by_point = curve.BasisCurve, curve.MasterRepresentation != "PARAMETER"
    ends = [max(trim, key=lambda own: own.is_a("IfcCartesianPoint") == by_point) for trim in (curve.Trim1, curve.Trim2)]
    points = [_spatial(end.Coordinates) if end.is_a("IfcCartesianPoint") else None for end in ends]
    if basis.is_a("IfcLine"):
        start, way = _spatial(basis.Pnt.Coordinates), _spatial(basis.Dir.Orientation.DirectionRatios)
        way *= basis.Dir.Magnitude / np.linalg.norm(way)
        return [np.array([start + e.wrappedValue * way if p is None else p for e, p in zip(ends, points, strict=True)])]
    frame, angles = get_axis2placement(basis.Position), []
    for end, point in zip(ends, points, strict=True):
        x, y, _ = (0, 0, 0) if point is None else (point - frame[:3, 3]) @ frame[:3, :3]
        angles.append(end.wrappedValue * radians if point is None else math.atan2(y, x))
    sense = 1 if curve.SenseAgreement else -1
    return _arcs(basis, angles[0], sense * (sense * (angles[1] - angles[0]) % (2 * math.pi) or 2 * math.pi))


def _arcs(circle: Entity, start: float, sweep: float) -> list[Array]:
    frame, count = get_axis2placement(circle.Position), math.ceil(abs(sweep) / math.pi)
    angles = start + np.linspace(0, sweep, 2 * count + 1)
    points = frame[:3, 3] + circle.Radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ frame[:3, :2].T
    return [points[2 * k : 2 * k + 3] for k in range(count)]


def _chained(pieces: list[Array], widest_gap: float) -> list[Array]:
    """Exporters get the sense of a piece wrong. One that is broken off is no part of a bar."""
    pieces = [piece for piece in pieces if np.ptp(piece, axis=0).max() > 1e-4 * widest_gap]
    if not pieces:
        raise Unreadable
    if len(pieces) > 1:
        gaps = np.linalg.norm(pieces[0][[0, -1], None] - pieces[1][[0, -1]], axis=2).min(axis=1)
        pieces[0] = pieces[0][::-1] if gaps[0] < gaps[1] - 1e-3 * widest_gap else pieces[0]
    for k in range(1, len(pieces)):
        gaps = np.linalg.norm(pieces[k][[0, -1]] - pieces[k - 1][-1], axis=1)
        if not gaps.min() <= widest_gap:
            raise Unreadable
        pieces[k] = pieces[k][::-1] if gaps[1] < gaps[0] else pieces[k]
    return pieces
