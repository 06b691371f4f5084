"""Footings, caps, stairs and whatever fits no other chapter: a plan, and sections with the bars drawn out."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely

from design.model.structure import Plate
from design.model.units import Array
from ifc_bridge.documents.drawings.cuts import draw_bent, draw_others, draw_out, draw_section, lying
from ifc_bridge.documents.drawings.details import CAPTION, Detail, bars_of, grouped, named, tags, times
from ifc_bridge.documents.drawings.faces import draw_face
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.outlines import creases, size_of
from ifc_bridge.documents.drawings.runs import called
from ifc_bridge.documents.drawings.scene import (
    Bars,
    Frame,
    Piece,
    X,
    Z,
    fingerprint,
    forwards,
    likeness,
    polygons,
    pooled,
)
from ifc_bridge.documents.drawings.shapes import NORMAL, bounds
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.view import View, box_of, distinct, scale_for, widened

CROWDED, DEEPEST = 14, 190  # marks in a section, and mm of bars drawn out under it


def blocks(site: Site, is_wanted: Callable[[Piece], bool]) -> Iterator[Detail]:
    scene = site.scene
    groups = grouped(site.take(is_wanted), lambda own: (own.role, likeness(_plan_of(own), [own]), _around(site, own)))
    for group in groups:
        piece, plan = group[0], _plan_of(group[0])
        extent = np.ptp(plan.local(piece.points), axis=0)
        is_small = extent[:2].max() < (1.9 if piece.role == "footing" and len(groups) > 4 else 6)
        scale = scale_for([extent[:2].max(), extent[1:].max()], site.room - 90, 25 if is_small else 50)
        planes, is_long = (
            _planes(site, piece, plan),
            bool(_flights(piece) and extent[:2].max() > 3.3 and len(groups) > 4),
        )
        views = [_plan(site, piece, plan, max(scale, 50 * is_long), *layer, planes) for layer in _layers(site, piece)]
        views += [view for name, plane in planes.items() for view in _section(site, piece, plane, scale, name)]
        title = f"{named(_kind(site, piece), group)}: {size_of(scene, piece)}".removesuffix(": ") + times(len(group))
        yield Detail(title, views, group, bars_of(group), listing(site, group), group[0].tag)


def _kind(site: Site, piece: Piece) -> str:
    say = site.scene.say
    if piece.role != "footing":
        return say.role(piece.role)
    is_cap = any(other.role == "pile" for other in _neighbours(site, piece))
    return say("Pile cap", "Encepado") if is_cap else say("Footing", "Zapata")


def listing(site: Site, group: Sequence[Piece]) -> list[str]:
    """For a drawing that stands for several pieces."""
    text = site.scene.say(
        f"Drawn: {group[0].tag}. The same for {tags(group[1:])}.",
        f"Se dibuja {group[0].tag}. Igual para {tags(group[1:])}.",
    )
    return [text] * (len(group) > 1)


def _plan_of(piece: Piece) -> Frame:
    """Along its sides, at the middle of its base."""
    if piece.plan.is_empty:
        return Frame.of(piece.points.mean(axis=0), X, np.cross(Z, X))
    corners = shapely.get_coordinates(shapely.oriented_envelope(piece.plan))[:4]
    sides = [forwards(np.append(side, 0)) for side in np.diff(corners[:3], axis=0)]
    right = max(sides, key=lambda side: abs(side[0]))
    return Frame.of(np.append(corners.mean(axis=0), piece.box[0, 2]), right, np.cross(Z, right))


def _neighbours(site: Site, piece: Piece) -> list[Piece]:
    return [
        other for other in site.scene.near(piece.box) if other.role in ("column", "wall", "pile") and other is not piece
    ]


def _around(site: Site, piece: Piece) -> frozenset[bytes]:
    plan = _plan_of(piece)
    others = _neighbours(site, piece) if piece.role == "footing" else []
    return frozenset(fingerprint(plan.local(other.vertices)[:, :2]) for other in others)


def _flights(piece: Piece) -> list[Plate]:
    return [plate for plate in piece.plates if 0.3 < abs(plate.axes[2, 2]) < 0.995 and piece.role != "footing"][:4]


def _planes(site: Site, piece: Piece, plan: Frame) -> dict[str, Frame]:
    """Along each flight of a stair. Else both ways, through the most central column, or pile."""
    planes = []
    for plate in _flights(piece):
        middle = piece.turn @ plate.prism.world(shapely.get_coordinates(plate.outline.centroid)[0])
        planes.append(Frame.of(middle, forwards(piece.turn @ plate.axes[2] * [1, 1, 0])))
    if not planes:
        others = [own for own in _neighbours(site, piece) if own.role != "wall" and piece.role == "footing"]
        spots = sorted(
            ((own.role == "pile", plan.local(own.box.mean(axis=0))[:2].round(3)) for own in others),
            key=lambda own: (own[0], float(np.hypot(*own[1])), *own[1]),
        )
        middle = plan.world((spots[0][1] if spots else np.zeros(2)) + 0.003)
        planes = [Frame.of(middle, right) for right in plan.axes[:2]]
    return dict(zip("ABCD", planes, strict=False))


def _is_upright(bars: Bars) -> bool:
    leg = bars.longest[0, 1] - bars.longest[0, 0]
    return bars.is_main and bool(np.ptp(bars.corners[0, :, :2], axis=0).max() < 0.6 * abs(leg[2]))


def _layer_of(bars: Bars) -> str:
    return re.sub(r" (for .*|added|trimming)$", "", bars.own.label)


def _layers(site: Site, piece: Piece) -> list[tuple[str, list[Bars]]]:
    say, top = site.scene.say, [bars for bars in piece.bars if "top" in bars.own.label.split()]
    rest = [bars for bars in piece.bars if bars not in top]
    if len(pooled(rest)) > CROWDED:
        return [(say.told(_layer_of(own[0])).capitalize(), own) for own in grouped(piece.bars, _layer_of)]
    if not top or not rest:
        return [(say("Plan", "Planta"), piece.bars)]
    return [(say("Bottom and other bars", "Inferior y otras"), rest), (say("Top bars", "Armadura superior"), top)]


def _plan(
    site: Site, piece: Piece, plan: Frame, scale: int, name: str, sets: list[Bars], cuts: dict[str, Frame]
) -> View:
    box = bounds(plan.local(piece.vertices if len(piece.vertices) else piece.points)[:, :2])
    view = View(site.scene, plan, scale, widened(bounds(plan.local(piece.points)[:, :2]), 0.15))
    view.region(Layer.FLAG if piece.is_flagged else Layer.SEEN, plan.shadow(piece.solid))
    if len(piece.vertices):
        view.strokes(Layer.BEYOND, creases(view, piece))
    stops: list[list[float]] = [[], []]
    for other in _neighbours(site, piece) if piece.role == "footing" else ():
        shape = view.clipped(plan.shadow(other.solid))
        if not polygons(shape):
            continue
        view.show([other])
        is_pile = other.role == "pile"
        view.region(
            Layer.HIDDEN if is_pile else Layer.BEYOND, plan.shadow(other.solid), None if is_pile else Layer.FILL
        )
        for index in (0, 1):
            own = box_of(shape)[:, index]
            stops[index] += [own.mean()] if is_pile else [at for at in own if box[0, index] < at < box[1, index]]
    for rib in (own for own in site.scene.near(piece.box) if own.role == "beam" and piece.role == "footing"):
        view.region(Layer.BEYOND, plan.shadow(rib.solid))
        view.show([rib])
    clear = [[*stops[index], box[:, index].mean()] for index in (0, 1)]
    draw_face(view, sets, worded=piece.role not in ("footing", "stair"), axes=clear)
    for index, edge, sign in ((0, box[0, 1], -1), (1, box[1, 0], 1)):
        if stops[index]:
            view.chain(index, [*box[:, index], *stops[index]], edge, 11 * sign)
        corners = shapely.get_coordinates(plan.shadow(piece.solid))[:, index]
        view.chain(index, box[:, index], edge, (17 if stops[index] else 11) * sign)
        if 2 < len(distinct(corners)) < 9:
            view.chain(index, corners, box[:, 1 - index][1 - index], -11 * sign)
    for letter, plane in cuts.items():
        mark_cut(view, letter, plane, box)
    return view.titled(name)


def mark_cut(view: View, name: str, plane: Frame, box: Array) -> None:
    """A stroke and the section's name, on each side of `box`."""
    point, way = view.flat(plane.origin), np.cross(view.plane.axes[2], plane.axes[2]) @ view.plane.axes[:2].T
    line = shapely.LineString(point + np.outer([-1e3, 1e3], way)) & shapely.box(*widened(box, 1 / view.k).ravel())
    ends = shapely.get_coordinates(line) * view.k
    for end, sign in zip(ends, (-1, 1), strict=False):
        out = sign * way / np.linalg.norm(way)
        view.line(Layer.TITLE, [end, end + 3 * out])
        side = 2.4 * np.array([-out[1], out[0]])
        view.label(Layer.TITLE, name, end + 3 * out, [end + 2 * out + side, end + 2 * out - side], height=NORMAL)


def _section(site: Site, piece: Piece, plane: Frame, scale: int, name: str) -> Iterator[View]:
    """The bars of a flight are drawn out in a view of their own, as they take much room."""
    scene, points, is_flight = site.scene, plane.local(piece.points), bool(_flights(piece))
    own = plane.cut(piece.solid)
    box = box_of(own) if polygons(own) else bounds(points[:, :2])
    view = View(scene, plane, scale, window := widened(bounds(points[:, :2]), [0.15, 0.3]))
    view.cut()
    if piece.role == "footing":
        view.avoid(widened(box * view.k, 1))
    else:
        draw_others(view, piece.bars, ("slab", "stair"))
    reach = float(np.abs(points[:, 2]).max()) if len(_flights(piece)) < 2 else 0.5
    upright = [bars for bars in pooled(piece.bars) if _is_upright(bars)]
    rest = [bars for bars in piece.bars if not _is_upright(bars)]
    draw_section(view, upright, 0.3, counts=False)
    is_crowded = len(pooled(rest)) > CROWDED
    draw_section(view, rest, 0.12 if is_crowded else reach, counts=False, named=not is_crowded)
    _measure(view, piece, own, box, window)
    out = [
        (bars, view.flat(bars.corners[_fullest(view, bars, seen)]), len(bars.lines))
        for bars in pooled(rest, by_label=True)
        if bars.is_main and len(seen := lying(plane, bars, reach))
    ]
    beside = window[1, 0] + 13 / view.k
    for bars in upright[:3] if name == "A" else ():
        corners = view.flat(bars.corners[_fullest(view, bars, np.arange(len(bars.lines)))])
        text = called(scene, bars.own.mark, len(bars.lines), length=True)
        draw_bent(view, bars, corners + np.array([beside - corners[:, 0].min(), 0]), text)
        beside += np.ptp(corners[:, 0]) + 10 / view.k
    apart = View(scene, plane, max(scale, 50)) if is_flight else view
    # The plan names every bar and the table gives its legs, so those that would not fit need not be drawn out.
    depth = sum(np.ptp(corners[:, 1]) * apart.k * (not is_flight) + 7 for _, corners, _ in out)
    out = out if depth < min(DEEPEST, site.room[1] - CAPTION - 10 - view.size[1]) else []
    draw_out(apart, sorted(out, key=lambda own: -round(own[1][:, 1].mean(), 3)))
    yield view.titled(f"{scene.say('Section', 'Corte')} {name}-{name}")
    if is_flight and out:
        yield apart.titled(scene.say(f"Bars of {name}-{name}", f"Despiece de {name}-{name}"))


def _measure(view: View, piece: Piece, cut: shapely.Geometry, box: Array, window: Array) -> None:
    """A stair goes from one floor to another, and has steps."""
    outline = max(polygons(cut), key=lambda own: own.area, default=shapely.Polygon()).exterior
    corners, heights = shapely.get_coordinates(outline), list(box[:, 1])
    if piece.role == "footing":
        view.chain(1, distinct(corners[:, 1]) if 0 < len(corners) < 14 else heights, window[1, 0], 4)
    else:
        legs = np.diff(corners, axis=0)
        risers = np.abs(legs[(np.abs(legs[:, 0]) < 0.03) & (np.abs(np.abs(legs[:, 1]) - 0.17) < 0.06), 1])
        treads = np.abs(legs[(np.abs(legs[:, 1]) < 0.003) & (np.abs(np.abs(legs[:, 0]) - 0.29) < 0.09), 0])
        if len(treads) > 2 and len(risers) > 2:
            rise, going = (view.scene.cm(float(np.median(own))) for own in (risers, treads))
            view.notes.append(view.say(f"Riser {rise}, going {going}.", f"Contrahuella {rise}, huella {going}."))
        floors = [own.box[1, 2] - view.plane.origin[2] for own in view.shown if own.role == "slab" and own is not piece]
        is_level = (np.abs(legs[:, 1]) < 0.003) & (np.abs(legs[:, 0]) > 0.45)
        landings = list(zip(corners[:-1][is_level], corners[1:][is_level], strict=True))
        landings = [own for own in landings if not shapely.contains_xy(cut, *(np.mean(own, axis=0) + 0.01))]
        floors += [a[1] for a, _ in landings]
        heights = distinct(floors) if _flights(piece) and len(distinct(floors)) > 1 else heights
        view.chain(1, heights, window[1, 0], 4)
        view.chain(0, [*box[:, 0], *(end[0] for own in landings for end in own)], window[1, 1], 4)
    for z in heights:
        view.spot_level(np.array([window[0, 0] - 2 / view.k, z]), -1)


def _fullest(view: View, bars: Bars, among: Array) -> int:
    """The bar that is least foreshortened."""
    return int(
        among[np.linalg.norm(np.diff(view.flat(bars.corners[among]), axis=1), axis=2).sum(axis=1).round(3).argmax()]
    )
