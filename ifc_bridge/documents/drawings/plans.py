"""The foundation plan, the formwork plan of each level, and two sections through the whole."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import BESIDE
from ifc_bridge.documents.drawings.details import Detail, following, grouped, times
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.levels import Level, main_floors
from ifc_bridge.documents.drawings.outlines import boxes_of, draw_floor, openings_of, size_of, spot_on
from ifc_bridge.documents.drawings.scene import Frame, Piece, X, Y, fingerprint, merged, polygons
from ifc_bridge.documents.drawings.shapes import NORMAL, SMALL, bounds
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.tables import tables
from ifc_bridge.documents.drawings.view import View, box_of, distinct, widened


def foundation_plan(site: Site) -> Iterator[Detail]:
    say = site.scene.say
    for level in (level for level in site.levels if level.is_foundation):
        title = say("Foundation plan", "Planta de fundaciones")
        note = say("Footings and rafts: level of the underside.", "Zapatas y plateas: nivel de la cara inferior.")
        if not level.pieces:
            title = say("Feet of columns and walls", "Replanteo de columnas y muros")
            note = say("No foundations are modelled or designed.", "No hay fundaciones modeladas ni diseñadas.")
        yield Detail(title, list(_plans(site, level)), level.pieces, notes=[note], topic=say("plan", "planta"))


def formwork(site: Site) -> Iterator[Detail]:
    say = site.scene.say
    for group in grouped((level for level in site.levels if not level.is_foundation), _likeness):
        views, notes = [*_plans(site, group[0])], []
        if len(group) > 1:
            names = ", ".join(level.name for level in group[1:])
            notes = [
                say(
                    f"The same at {names}, with the tags of the table.",
                    f"Igual en {names}, con los nombres de la tabla.",
                )
            ]
        title = f"{say('Formwork at', 'Encofrado del nivel')} {group[0].name}{times(len(group))}"
        pieces = [piece for level in group for piece in (*level.pieces, *level.supports)]
        topic = ", ".join(site.scene.level(level.z) for level in group) if len(group) < 3 else levels_named(site, group)
        yield Detail(title, [*views, *_tags_by_level(site, group)], pieces, notes=notes, topic=topic)
    if any(not level.is_foundation for level in site.levels):
        yield Detail(
            say("General sections", "Cortes generales"),
            [_section(site, index) for index in (0, 1)],
            topic=say("sections", "cortes"),
        )


def levels_named(site: Site, levels: Sequence[Level]) -> str:
    names = [site.scene.level(level.z) for level in levels]
    return ", ".join(names) if len(names) < 3 else f"{names[0]} … {names[-1]}"


def _in_place(level: Level) -> list[tuple[tuple, Piece]]:
    """Each piece with what the plan shows of it, in an order that its tag has no part in."""
    frame = Frame.plan(level.z)
    shapes = [(piece, frame.local(piece.vertices)) for piece in level.pieces]
    shapes += [(piece, shapely.get_coordinates(cut)) for piece, cut in level.supports.items()]
    keyed = [((piece.role, piece.item.result.status, fingerprint(points)), piece) for piece, points in shapes]
    return sorted(keyed, key=lambda own: own[0])


def _likeness(level: Level) -> tuple:
    return tuple(key for key, _ in _in_place(level))


def _tags_by_level(site: Site, group: Sequence[Level]) -> list:
    """Which piece of each level lies where the plan has a piece of the first."""
    order = {piece: number for number, piece in enumerate(site.scene.pieces)}
    alike = sorted(
        zip(*([piece for _, piece in _in_place(level)] for level in group), strict=True), key=lambda row: order[row[0]]
    )
    runs: list[list[list[str]]] = []
    for row in ([piece.tag for piece in own] for own in alike if len(set(own)) > 1):
        if runs and row == [following(tag) for tag in runs[-1][-1]]:
            runs[-1].append(row)
        else:
            runs.append([row])
    rows = [[a if a == b else f"{a}…{b}" for a, b in zip(run[0], run[-1], strict=True)] for run in runs]
    rows = [[site.scene.level(level.z) for level in group], *rows]
    found, title = [], site.scene.say("Tags", "Nombres")
    for first in range(1, len(group) if runs else 0, 8):
        part = [[row[0], *row[first : first + 8]] for row in rows]
        found += tables(title, part, "<" * len(part[0]), site.room - [0, 30])
    return found


def _plans(site: Site, level: Level) -> list[View]:
    """What the edge of a part cuts is named, and not dimensioned."""

    def draw(view: View, box: Array, name: str) -> View:
        draw_floor(view, level)
        site.grid.draw(view, box)
        _edges(site, view, level, box)
        for piece, cut in level.supports.items():
            if not view.clipped(cut).is_empty:
                _name_support(site, view, piece, cut)
        for piece in sorted(level.pieces, key=lambda piece: piece.role in ("slab", "raft")):
            _name(site, view, level, piece)
        for opening in openings_of(level):
            _locate(site, view, box_of(opening), 4)
        return view.titled(name)

    return site.tiled(Frame.plan(), boxes_of(level), draw)


def _edges(site: Site, view: View, level: Level, box: Array) -> None:
    """Chains below and on the right: edges of slabs and faces of beams and walls, tied to the grid; and the piles."""
    outline = merged(piece.plan for piece in level.having("slab", "raft", "beam"))
    walls = (cut for piece, cut in level.supports.items() if piece.role == "wall")
    faces = merged([*(piece.plan for piece in level.having("beam")), *walls])
    rings = [*(part.exterior for part in polygons(outline)), *shapely.get_rings(polygons(faces))]
    legs = np.vstack(
        [np.zeros((0, 2, 2)), *(np.stack([p[:-1], p[1:]], 1) for p in map(shapely.get_coordinates, rings))]
    )
    legs = legs[shapely.intersects(shapely.linestrings(legs), shapely.box(*widened(box, 0.01).ravel()))]
    sizes = np.abs(legs[:, 1] - legs[:, 0])
    piles = [middle for own in level.having("pile") if view.sees(middle := own.box[:, :2].mean(axis=0))]
    for index, edge, sign in ((0, box[0, 1], -1), (1, box[1, 0], 1)):
        sides = distinct(legs[(sizes[:, index] < 0.003) & (sizes[:, 1 - index] > 0.5), 0, index], 0.03)
        chains = [_tied(site, index, own) for own in (sides, [middle[index] for middle in piles]) if own]
        if view.core is None and not any(
            len(own) == 2 and np.allclose(own, box[:, index], atol=0.01) for own in chains
        ):
            chains.append(list(box[:, index]))
        for number, stops in enumerate(chains):
            view.chain(index, stops, edge, (9 + 8 * number) * sign)


def _tied(site: Site, index: int, stops: Sequence[float]) -> list[float]:
    """With the axis that is nearest to any of them."""
    ties = [(abs(axis - stop), axis) for stop in stops if (axis := site.grid.nearest(index, stop)) is not None]
    return distinct([*stops, *(axis for _, axis in sorted(ties, key=lambda own: round(own[0], 3))[:1])])


def _locate(site: Site, view: View, box: Array, away: float, axes: Sequence[int] = (0, 1)) -> None:
    """Dimensions its sides from the nearest axes."""
    for index in axes if view.sees(box).all() else ():
        stop = site.grid.nearest(index, box[:, index].mean())
        near = [stop] if stop is not None and view.sees(np.where(np.arange(2) == index, stop, box[0])) else []
        view.chain(index, [*box[:, index], *near], box[0, 1 - index], -away)


def _set_out(site: Site, view: View, shape: shapely.Geometry) -> None:
    """Where it is not centred on the grid: by its sides, or by its middle if it is round or turned."""
    box = box_of(shape)
    sides = np.sort(np.abs(np.diff(shapely.get_coordinates(shape), axis=0)), axis=1)
    middle, is_square = box.mean(axis=0), ((sides[:, 0] < 0.002) & (sides[:, 1] > 0.1)).any()
    stops = [site.grid.nearest(index, middle[index]) for index in (0, 1)]
    for index, stop in enumerate(stops):
        if stop is not None and abs(stop - middle[index]) > 0.01:
            own = box.copy()
            own[:, index] = own[:, index] if is_square else middle[index]
            _locate(site, view, own, 3, [index])


def _name_support(site: Site, view: View, piece: Piece, cut: shapely.Geometry) -> None:
    sides, size = np.ptp(box_of(cut), axis=0), size_of(site.scene, piece)
    is_alone = not any(
        own.role == "wall" and own is not piece for own in site.scene.near(widened(piece.box, [0, 0, -0.3]))
    )
    is_blade = piece.role == "wall" and is_alone and sides.max() < 2.5 and cut.area > 0.98 * sides.prod()
    layer, text = view.name(piece, "×".join(map(site.scene.cm, sides)) if is_blade else size)
    if piece.role == "wall" and polygons(view.clipped(cut)) and not is_blade:
        view.along(layer, text, *_spine(max(polygons(view.clipped(cut)), key=lambda part: part.area)), at=0.3)
        return
    view.beside(layer, text, box_of(view.clipped(cut)))
    _set_out(site, view, cut)


def _name(site: Site, view: View, level: Level, piece: Piece) -> None:
    scene, shape, size = site.scene, view.clipped(piece.plan), size_of(site.scene, piece)
    low, high = piece.box[:, 2]
    if not polygons(shape):
        return
    if piece.role == "pile":
        middle = piece.box[:, :2].mean(axis=0) * view.k
        for arm in np.eye(2):
            view.line(Layer.OPENING, [middle - arm, middle + arm])
        layer, text = view.name(piece)
        view.label(layer, text, middle, [middle + np.array([0, up]) for up in (-2.8, 2.8, -4.5, 4.5)])
    elif piece.role == "footing":
        view.beside(*view.name(piece, f"{size} ({scene.level(low)})"), box_of(shape), squarely=True)
        _set_out(site, view, piece.plan)
    elif piece.role in ("beam", "brace"):
        tops = _tops(piece) if len(piece.spans) else [high]
        if level.is_foundation or len(tops) > 1 or abs(tops[0] - level.z) > 0.01:
            size += f" ({'/'.join(map(scene.level, tops))})"
        ends, half = _spine(max(polygons(shape), key=lambda part: part.area))
        view.along(*view.name(piece, size), ends, -BESIDE / view.k if half > 0.35 else half)
    else:
        is_sloped = any(abs(plate.axes[2, 2]) < 0.999 for plate in piece.plates)
        heights = (
            f"{scene.level(low)}/{scene.level(high)}"
            if is_sloped
            else scene.level(low if piece.role == "raft" else high)
        )
        ribs = next((plate.voids.ribs for plate in piece.plates if plate.voids), None)
        if ribs:
            size += f" {scene.say('ribs', 'nervios')} {scene.cm(ribs.width)}/{scene.cm(ribs.spacing)}"
            size += f", {scene.say('topping', 'capa')} {scene.cm(ribs.topping)}"
        view.within(
            *view.name(piece, f"{size} ({heights})"),
            spot_on(level, shape),
            SMALL if piece.role == "stair" else NORMAL,
        )


def _tops(beam: Piece) -> list[float]:
    """Of a beam that slopes, at its lowest and its highest."""
    rise = float(np.ptp(beam.spans[..., 2]))
    return [beam.top - rise, beam.top] if rise > 0.02 else [beam.top]


def _spine(shape: shapely.Geometry) -> tuple[Array, float]:
    """The ends of its long axis, and half its width."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))[:4]
    if np.linalg.norm(corners[1] - corners[0]) > np.linalg.norm(corners[2] - corners[1]):
        corners = np.roll(corners, 1, axis=0)
    ends, half = (
        np.array([corners[:2].mean(axis=0), corners[2:].mean(axis=0)]),
        float(np.linalg.norm(corners[1] - corners[0])) / 2,
    )
    if shape.area < 0.6 * 2 * half * np.linalg.norm(ends[1] - ends[0]):  # it is curved
        return shapely.get_coordinates(shape.point_on_surface()) + np.array([[-0.01, 0], [0.01, 0]]), 0.1
    return ends, half


def _section(site: Site, index: int) -> View:
    """Near the middle, beside a row of columns, which are seen behind it."""
    scene = site.scene
    whole = bounds(np.array([piece.box for piece in scene.pieces]))
    middle = bounds(np.array([piece.box for piece in scene.concrete]))[:, 1 - index].mean()
    axis = min(
        (a for a in site.grid.axes if a.fixes == 1 - index),
        key=lambda a: round(abs(a.point[1 - index] - middle), 3),
        default=None,
    )
    plane = Frame.of((Y, X)[index] * ((axis.point[1 - index] if axis else middle) + 0.013), (X, Y)[index])
    box = bounds(plane.local(whole)[:, :2])

    def draw(scale: int) -> View:
        view = View(scene, plane, scale, widened(box, 0.1))
        cut = view.cut(fill=Layer.SUPPORT)
        behind = [piece for piece in scene.concrete if plane.local(piece.box)[:, 2].min() < 0]
        view.show(behind)
        for shape in polygons(merged(plane.shadow(piece.solid) for piece in behind)):
            view.strokes(Layer.BEYOND, shapely.line_merge(shape.boundary - cut.buffer(0.005)))
        for piece in (piece for piece in scene.pieces if piece.is_steel):
            for span in piece.spans[np.abs(plane.local(piece.spans)[..., 2]).max(axis=1) < 1.3]:
                view.show([piece])
                view.stroke(Layer.FLAG if piece.is_flagged else Layer.STEEL, view.flat(span), thin=True)
        site.grid.draw_upright(view, box)
        heights = distinct([box[0, 1], site.levels[0].z, *main_floors(site.levels)], 0.1)
        view.chain(1, heights, box[0, 0], -8)
        for z in heights:
            view.spot_level(np.array([box[1, 0] + 5 / view.k, z]))
        return view.titled(
            f"{scene.say('Section on', 'Corte por')} {axis.name}" if axis else scene.say("Section", "Corte")
        )

    return site.fitted(draw, box[1] - box[0], 100)
