"""The concrete of a plan, and the sizes that its labels give."""

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.levels import Level
from ifc_bridge.documents.drawings.scene import SEAM, Piece, Scene, merged, polygons, voids_of
from ifc_bridge.documents.drawings.view import View, box_of

CREASE = np.cos(np.radians(8))


def boxes_of(level: Level) -> Array:
    return np.array([*(piece.box[:, :2] for piece in level.pieces), *map(box_of, level.supports.values())])


def draw_floor(view: View, level: Level, faint: bool = False) -> None:
    """`faint` makes a background for bars."""
    layer = Layer.BEYOND if faint else Layer.SEEN
    beams = merged(piece.plan for piece in level.having("beam", "brace"))
    covered = (beams | level.held).buffer(2 * SEAM, join_style="mitre")
    for piece in level.pieces:
        if piece.role == "pile":
            view.region(Layer.HIDDEN, piece.plan)
        elif piece.role not in ("beam", "brace"):
            view.strokes(Layer.SEEN, shapely.line_merge(piece.plan.boundary - covered))
            view.strokes(Layer.BEYOND, creases(view, piece) - covered)
            draw_ribs(view, piece)
    view.strokes(layer, shapely.line_merge(beams.boundary - level.held.buffer(-SEAM)) if not beams.is_empty else beams)
    for piece in level.having("beam"):
        if any(own.section.shape != "rectangle" or abs(own.axes[0, 2]) > 0.02 for own in piece.members):
            view.region(layer, piece.plan - level.held, thin=True)
    view.region(Layer.BEYOND if faint else Layer.CUT, level.held, Layer.FILL if faint else Layer.SUPPORT)
    shapes = {piece: piece.plan for piece in level.pieces} | level.supports
    for piece, shape in shapes.items():
        if not view.clipped(shape).is_empty:
            view.show([piece])
            if piece.is_flagged:
                for ring in shapely.get_rings(polygons(shape)):
                    view.stroke(Layer.FLAG, shapely.get_coordinates(ring), thin=faint)
    for opening in openings_of(level):
        corners = shapely.get_coordinates(shapely.oriented_envelope(opening))
        view.strokes(Layer.OPENING, shapely.MultiLineString([corners[[0, 2]], corners[[1, 3]]]) & opening)


def openings_of(level: Level) -> list[shapely.Polygon]:
    plates = merged(piece.plan for piece in level.having("slab", "raft"))
    if plates.is_empty:
        return []
    whole = merged([plates, level.held, *(piece.plan for piece in level.having("beam"))])
    holes = [shapely.Polygon(ring) for part in polygons(whole) for ring in part.interiors]
    stairs, near = merged(piece.plan for piece in level.having("stair")), plates.buffer(0.5)
    return [
        own
        for own in holes
        if own.area > 0.02 and (own.exterior & near).length > 0.3 * own.length and (own & stairs).area < own.area / 3
    ]


def creases(view: View, piece: Piece) -> shapely.Geometry:
    """The edges of the faces that look at the reader, within the outline."""
    mesh = piece.solid.to_mesh64()
    points, faces = view.plane.local(np.array(mesh.vert_properties)[:, :3]), np.array(mesh.tri_verts, dtype=int)
    normals = np.cross(points[faces[:, 1]] - points[faces[:, 0]], points[faces[:, 2]] - points[faces[:, 0]])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    edges = np.sort(faces[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    order = np.lexsort(edges.T)
    first, second = normals[order[::2] // 3], normals[order[1::2] // 3]
    is_seen = ((first * second).sum(axis=1) < CREASE) & (np.maximum(first[:, 2], second[:, 2]) > 0.1)
    lines = shapely.MultiLineString(list(points[edges[order[::2]][is_seen], :2]))
    return shapely.line_merge(lines & view.plane.shadow(piece.solid).buffer(-2 * SEAM)) if is_seen.any() else lines


def draw_ribs(view: View, piece: Piece) -> None:
    for plate in piece.plates:
        for ring in shapely.get_rings(polygons(voids_of(plate))):
            view.stroke(Layer.BEYOND, view.flat(plate.prism.world(shapely.get_coordinates(ring)) @ piece.turn.T))


def size_of(scene: Scene, piece: Piece) -> str:
    """In centimetres: width by depth, or for a column x by y."""
    cm = scene.cm
    if piece.is_steel:
        return scene.say.told(piece.item.result.section or "")
    if piece.members:
        member = max(piece.members, key=lambda own: own.length)
        sides, across = (member.section.b, member.section.h), piece.turn @ member.axes[1]
        turned = piece.role in ("column", "pile") and abs(across[1]) > abs(across[0])
        if member.section.shape == "circle":
            return f"Ø{cm(sides[1])}"
        shape = member.section.shape if member.section.shape not in ("rectangle", "polygon") else ""
        return shape + "×".join(map(cm, sides[::-1] if turned else sides))
    if piece.role == "footing":
        corners = shapely.get_coordinates(shapely.oriented_envelope(piece.plan))
        edges = sorted(np.diff(corners[:3], axis=0), key=lambda edge: -abs(edge[0]) / np.linalg.norm(edge))
        return "×".join(cm(float(size)) for size in (*np.linalg.norm(edges, axis=1), np.ptp(piece.box[:, 2])))
    thickness = piece.item.result.thickness or (piece.plates[0].thickness if piece.plates else None)
    return f"{scene.say('t', 'e')}={cm(thickness)}" if thickness else ""


def spot_on(level: Level, shape: shapely.Geometry) -> Array:
    """For the name of a slab: the middle of its largest panel."""
    others = merged([level.held, *(other.plan for other in level.having("beam"))])
    panel = max(polygons(shape - others) or polygons(shape), key=lambda part: round(part.area, 2))
    middle = panel.centroid if panel.buffer(-0.3).contains(panel.centroid) else panel.point_on_surface()
    return np.asarray(shapely.get_coordinates(middle)[0])
