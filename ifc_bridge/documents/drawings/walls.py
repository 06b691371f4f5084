"""Walls: an elevation with the bars of both faces, and sections in plan and upright."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from design.model.structure import Plate
from ifc_bridge.documents.drawings.blocks import listing, mark_cut
from ifc_bridge.documents.drawings.cuts import crossings, draw_section
from ifc_bridge.documents.drawings.details import CAPTION, Detail, grouped, sets_of, tags, times
from ifc_bridge.documents.drawings.faces import draw_face
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.outlines import size_of
from ifc_bridge.documents.drawings.scene import Bars, Frame, Piece, Z, fingerprint, forwards, likeness, polygons
from ifc_bridge.documents.drawings.shapes import bounds
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.view import View, box_of, distinct, scale_for, widened

MOST_FACES, MOST_SECTIONS, CROWDED = 12, 4, 10


def walls(site: Site) -> Iterator[Detail]:
    scene = site.scene
    taken = site.take(lambda piece: 0 < len(piece.plates) <= MOST_FACES and _is_upright(piece))
    for group in grouped(taken, lambda piece: likeness(_face(piece, piece.plates[0]), [piece])):
        piece = group[0]
        views = [view for plate, sets in _by_plate(piece) for view in _views(site, piece, plate, sets)]
        title = f"{scene.say.role(piece.role)} {tags(group)} {size_of(scene, piece)}{times(len(group))}"
        note = scene.say("2×n: n bars at each face.", "2×n: n barras en cada cara.")
        yield Detail(title, views, group, sets_of(group), [*listing(site, group), note], group[0].tag)


def _is_upright(piece: Piece) -> bool:
    return piece.role != "footing" and all(abs(plate.axes[2, 2]) <= 0.5 for plate in piece.plates)


def _face(piece: Piece, plate: Plate) -> Frame:
    """From the lower left corner of its mid-plane."""
    normal = piece.turn @ plate.axes[2]
    right = forwards(np.cross(Z, normal))
    plane = Frame.of(piece.turn @ plate.origin, right, Z - normal * normal[2])
    return Frame(plane.world(plane.local(plate.prism.vertices @ piece.turn.T).min(axis=0)[:2]), plane.axes)


def _by_plate(piece: Piece) -> Iterator[tuple[Plate, list[Bars]]]:
    """Each bar goes to the plate that it is nearest to."""
    found: list[list[Bars]] = [[] for _ in piece.plates]
    for bars in piece.bars:
        local = [plate.prism.local(bars.longest.mean(axis=1) @ piece.turn) for plate in piece.plates]
        apart = [
            np.abs(own[:, 2]) + shapely.distance(plate.outline, shapely.points(own[:, :2]))
            for plate, own in zip(piece.plates, local, strict=True)
        ]
        nearest = np.argmin(apart, axis=0)
        for index in np.unique(nearest):
            found[index].append(Bars(bars.own, bars.corners[nearest == index], bars.lines[nearest == index]))
    return ((plate, sets) for plate, sets in zip(piece.plates, found, strict=True) if sets)


def _views(site: Site, piece: Piece, plate: Plate, sets: Sequence[Bars]) -> Iterator[View]:
    scene, say, plane = site.scene, site.scene.say, _face(piece, plate)
    outline = plane.cut(piece.solid)
    box = box_of(outline) if polygons(outline) else bounds(plane.local(plate.prism.vertices @ piece.turn.T)[:, :2])
    extent = widened(bounds(np.vstack([box, *(plane.local(own.corners)[..., :2].reshape(-1, 2) for own in sets)])), 0.3)
    floors = [float(plane.local(level.z * Z + plane.origin * [1, 1, 0])[1]) for level in site.levels]
    heights = distinct([*box[:, 1], *(z for z in floors if box[0, 1] + 0.5 < z < box[1, 1] - 0.5)], 0.3)
    cuts = _plan_cuts(plane, sets, heights)
    upright = Frame.of(plane.world(np.array([_solid_at(outline, box), 0])), plane.axes[2], plane.axes[1])
    layers = [(say("Elevation", "Vista"), list(sets))]
    if len(sets) > CROWDED:
        vertical = [own for own in sets if "vertical" in own.own.label]
        layers = [(say("Vertical bars", "Armadura vertical"), vertical)]
        layers += [(say("Horizontal bars", "Armadura horizontal"), [own for own in sets if own not in vertical])]
    for name, own in (layer for layer in layers if layer[1]):
        for view, window, part in site.tiles(plane, extent):
            view.window = window
            view.cut(fill=None)
            view.region(Layer.FLAG if piece.is_flagged else Layer.BEYOND, outline)
            draw_face(view, own)
            corners = shapely.get_coordinates(view.clipped(outline))
            for index, edge, away in ((0, window[0, 1], -6), (1, window[1, 0], 6)):
                view.chain(index, distinct(corners[:, index], 0.05), edge, away)
            for z in (z for z in heights if window[0, 1] <= z <= window[1, 1]):
                view.spot_level(np.array([window[0, 0] - 8 / view.k, z]), -1)
            site.grid.draw_upright(view, window, dimensions=False)
            for letter, cut in {**cuts, "V": upright}.items():
                mark_cut(view, letter, cut, window)
            yield view.titled(f"{name} {part}".strip())
    room, depth = site.room - [60, CAPTION + 40], plate.thickness / 2
    across = np.array([[-depth - 0.3, extent[0, 1]], [depth + 0.3, extent[1, 1]]])
    view = View(scene, upright, max(scale_for(across[1] - across[0], room, 25), 50 * (len(heights) > 2)), across)
    view.cut()
    view.avoid(np.array([[-depth, box[0, 1]], [depth, box[1, 1]]]) * view.k)
    draw_section(view, sets, 0.15, counts=False)
    view.chain(0, [-depth, depth], across[0, 1], -4)
    yield view.titled(f"{say('Section', 'Corte')} V-V")
    along = np.array([[extent[0, 0], -depth - 0.3], [extent[1, 0], depth + 0.3]])
    for letter, cut in cuts.items():
        view = View(scene, cut, scale_for(along[1] - along[0], room, 25), along)
        view.cut()
        view.avoid(np.array([[box[0, 0], -depth], [box[1, 0], depth]]) * view.k)
        draw_section(view, sets, 0.15, counts=False)
        view.chain(1, [-depth, depth], along[1, 0], 4)
        yield view.titled(f"{say('Section', 'Corte')} {letter}-{letter} ({scene.level(float(cut.origin[2]))})")


def _solid_at(outline: shapely.Geometry, box: np.ndarray) -> float:
    """The x, near the middle, at which an upright cut meets most concrete."""
    xs = box[0, 0] + np.ptp(box[:, 0]) * np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8]) + 0.013
    return float(max(xs, key=lambda x: round((outline & shapely.LineString([(x, -1e3), (x, 1e3)])).length, 1)))


def _plan_cuts(plane: Frame, sets: Sequence[Bars], heights: Sequence[float]) -> dict[str, Frame]:
    """One for each storey whose upright bars differ, from the lowest up."""
    cuts = {}
    for low, high in pairwise(heights):
        cut = Frame.of(plane.world(np.array([0, low + 0.6 * (high - low)])), plane.axes[0], np.cross(Z, plane.axes[0]))
        dots = [np.insert(crossings(cut, own), 2, own.shape.diameter * 10, axis=1) for own in sets if own.is_main]
        cuts.setdefault(fingerprint(np.vstack([np.zeros((1, 3)), *dots]) / 4), cut)
    return dict(zip("ABCDEFGH"[:MOST_SECTIONS], cuts.values(), strict=False))
