"""The bottom and top steel of the slabs of each level, and of rafts."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.cuts import draw_bent, draw_section
from ifc_bridge.documents.drawings.details import Detail, grouped, named, tags, times
from ifc_bridge.documents.drawings.faces import draw_face
from ifc_bridge.documents.drawings.heads import heads, is_in_head
from ifc_bridge.documents.drawings.levels import Level
from ifc_bridge.documents.drawings.outlines import draw_floor, size_of, spot_on
from ifc_bridge.documents.drawings.plans import levels_named
from ifc_bridge.documents.drawings.runs import called
from ifc_bridge.documents.drawings.scene import (
    Bars,
    Frame,
    Piece,
    X,
    Y,
    Z,
    fingerprint,
    placing,
    polygons,
    pooled,
)
from ifc_bridge.documents.drawings.shapes import bounds
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.tables import tally
from ifc_bridge.documents.drawings.view import View, scale_for, widened

FEWEST, PAPER_FOR_SET = 14, 2000  # sets that one plan always holds, and the mm² that each needs
MOST_STARTERS = 6
FACES = ("bottom", "top", "other")


def slabs(site: Site, role: str) -> Iterator[Detail]:
    """Floors often share their bottom steel and differ in the top, so each face is drawn once for all that share it."""
    taken = set(site.take(lambda piece: piece.role == role and piece in site.scene.concrete and _is_floor(piece)))
    floors = {level: own for level in site.levels if (own := [piece for piece in level.pieces if piece in taken])}
    shared: dict[tuple[Level, ...], list[str]] = {}
    for face in FACES:
        keys = {level: _likeness(level, own, face) for level, own in floors.items() if _sets(own, [face])}
        for group in grouped(keys, keys.get):
            shared.setdefault(tuple(group), []).append(face)
    for levels in sorted(shared, key=lambda own: own[0].z):
        yield _detail(site, {level: floors[level] for level in levels}, shared[levels])


def _sets(pieces: Sequence[Piece], faces: Sequence[str]) -> list[Bars]:
    return [bars for piece in pieces for bars in piece.bars if _face_of(bars) in faces]


def _likeness(level: Level, pieces: Sequence[Piece], face: str) -> tuple:
    plane = Frame.plan(level.z)
    solids = frozenset(
        (own.item.result.status, own.item.material, fingerprint(plane.local(own.vertices))) for own in pieces
    )
    return solids, placing(plane, _sets(pieces, [face]))


def _detail(site: Site, floors: dict[Level, list[Piece]], faces: Sequence[str]) -> Detail:
    say, (level, own), levels = site.scene.say, next(iter(floors.items())), list(floors)
    pieces, role = [piece for same in floors.values() for piece in same], own[0].role
    views = [view for name, sets in _layers(site, _sets(own, faces)) for view in _plans(site, level, own, name, sets)]
    views += _edges(site, own) if "top" in faces else ()
    views += [*_starters(site, level, own), *heads(site, level, own)] if "other" in faces else ()
    where = ", ".join(level.name for level in levels) if len(levels) < 3 else levels_named(site, levels)
    title = f"{named(say.role(role, len(own) > 1), own)}, {where}{times(len(levels))}"
    note = "; ".join(f"{site.scene.level(level.z)}: {tags(same)}" for level, same in floors.items())
    topic = say.role(role).lower() if role == "raft" else levels_named(site, levels)
    is_partial = len(faces) == 1 and len(_sets(own, FACES)) > len(_sets(own, faces))
    return Detail(
        title, views, pieces, tally(_sets(pieces, faces)), [note] * (len(levels) > 1), topic, is_partial=is_partial
    )


def _is_floor(piece: Piece) -> bool:
    return bool(piece.plates) and all(abs(plate.axes[2, 2]) > 0.5 for plate in piece.plates)


def _layers(site: Site, sets: Sequence[Bars]) -> Iterator[tuple[str, list[Bars]]]:
    say = site.scene.say
    names = {
        "bottom": say("Bottom steel", "Armadura inferior"),
        "top": say("Top steel", "Armadura superior"),
        "other": say("Mesh, links and other bars", "Malla, estribos y otras barras"),
    }
    sets = [bars for bars in sets if not is_in_head(bars)]
    for face, name in names.items():
        own = [bars for bars in sets if _face_of(bars) == face]
        ways = [[bars for bars in own if _is_along_y(bars) == way] for way in (False, True)]
        if len(own) > _most_sets(site, own) and face != "other" and all(ways):
            yield from ((f"{name} {say('along', 'según')} {axis}", way) for axis, way in zip("xy", ways, strict=True))
        elif own and all(bars.own.label.startswith("starters") for bars in own):
            yield say("Starters", "Esperas"), own
        elif own:
            yield name, own


def _most_sets(site: Site, sets: Sequence[Bars]) -> float:
    """On one face. Beyond it, each direction gets its own plan."""
    extent = np.ptp(np.vstack([own.corners.reshape(-1, 3) for own in sets] or [np.zeros((1, 3))]), axis=0)[:2]
    return max(FEWEST, float((extent * 1000 / min(scale_for(extent, site.room - 50, 50), 100)).prod()) / PAPER_FOR_SET)


def _face_of(bars: Bars) -> str:
    words = bars.own.label.split()
    return next((face for face in ("bottom", "top") if face in words), "other")


def _is_along_y(bars: Bars) -> bool:
    x, y, _ = np.abs(bars.longest[0, 1] - bars.longest[0, 0])
    return bool(y > x)


def _plans(site: Site, level: Level, pieces: Sequence[Piece], name: str, sets: Sequence[Bars]) -> list[View]:
    def draw(view: View, box: Array, part: str) -> View:
        view.window = box
        draw_floor(view, level, faint=True)
        site.grid.draw(view, box, dimensions=False)
        draw_face(view, sets, _face_of(sets[0]) == "other", axes=[site.grid.stops(0), site.grid.stops(1)], set_out=True)
        for piece in level.having(pieces[0].role):
            if polygons(shape := view.clipped(piece.plan)):
                view.within(*view.name(piece, size_of(site.scene, piece)), spot_on(level, shape))
        return view.titled(f"{name}, {part.lower()}" if part else name)

    hosts = [piece for piece in pieces if not set(piece.bars).isdisjoint(sets)]
    return site.tiled(Frame.plan(), np.array([widened(bounds(piece.points[:, :2]), 0.3) for piece in hosts]), draw)


def _edges(site: Site, pieces: Sequence[Piece]) -> Iterator[View]:
    """A section each way at an edge of the largest slab, for the order of the layers and the hooks."""
    piece = max(pieces, key=lambda own: round(own.plan.area, 2))
    if abs(piece.plates[0].axes[2, 2]) < 0.999 or piece.plan.area < 6:
        return
    inside = shapely.get_coordinates(shapely.maximum_inscribed_circle(piece.plan, 0.05))[0] + 0.013
    for right, name in ((X, "x"), (Y, "y")):
        plane = Frame.of(np.append(inside, 0) + piece.box[1, 2] * Z, right)
        cut = min(polygons(plane.cut(piece.solid)), key=lambda own: own.bounds[0], default=None)
        if cut is None:
            continue
        left, low, end, high = cut.bounds
        view = View(site.scene, plane, 20, np.array([[left - 0.45, low - 0.55], [left + 1.5, high + 0.35]]))
        concrete = view.cut()
        view.avoid(widened(np.array([[left, low], [left + 1.5, high]]) * view.k, 1))
        draw_section(view, [own for own in piece.bars if not is_in_head(own)], 0.15, counts=False)
        ribs = piece.plates[0].voids.ribs if piece.plates[0].voids else None
        view.chain(1, [low, high, *([high - ribs.topping] if ribs else [])], min(left + 1.5, end + 0.3), 5)
        corners = shapely.get_coordinates(plane.cut(piece.cast))
        if len(faces := corners[(np.abs(corners[:, 1] - low) < 0.003) & view.sees(corners), 0]) > 2:
            view.chain(0, faces, low, -9)
        view.spot_level(np.array([concrete.bounds[0] - 3 / view.k, high]), -1)
        yield view.titled(site.scene.say(f"Edge of {piece.tag}, along {name}", f"Borde de {piece.tag}, según {name}"))


def _starters(site: Site, level: Level, pieces: Sequence[Piece]) -> Iterator[View]:
    """A section at one column or wall for each mark of starters."""
    for piece in pieces:
        for bars in pooled([own for own in piece.bars if own.own.label.startswith("starters")])[:MOST_STARTERS]:
            foot = bars.longest[0].mean(axis=0)
            over = min(
                level.supports, key=lambda own: level.supports[own].distance(shapely.Point(foot[:2])), default=piece
            )
            plane = Frame.of(foot + 0.003, X if np.ptp(over.box[:, 0]) < 1.5 else Y)
            flat = plane.local(np.vstack([bars.lines[0], piece.box]))[:, 1]
            view = View(site.scene, plane, 25, window := widened(np.array([[-1, flat.min()], [1, flat.max()]]), 0.1))
            view.cut()
            draw_section(view, piece.bars, 0.3, counts=False)
            corners = view.flat(bars.corners[np.ptp(view.flat(bars.corners)[..., 0], axis=1).round(3).argmax()])
            corners[:, 0] += window[1, 0] + 0.5 - corners[:, 0].min()
            draw_bent(view, bars, corners, called(site.scene, bars.own.mark, "", length=True))
            view.chain(1, plane.local(piece.box)[:, 1], window[0, 0], -5)
            yield view.titled(f"{site.scene.say('Starters at', 'Esperas en')} {over.tag}")
