"""Steelwork: plans, elevations, an axonometric view, and the lists of members and connections."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from design.model.units import Array
from design.steel.options import Connection
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.details import Detail, grouped, ranges, tags, times
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.scene import Frame, Piece, X, Y, Z, fingerprint, merged
from ifc_bridge.documents.drawings.shapes import bounds, width_of
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.steelwork import (
    FEWEST_IN_TRUSS,
    IN_PLANE,
    LAYER,
    Bent,
    Steelwork,
    height_of,
    is_level,
    is_post,
    length_of,
)
from ifc_bridge.documents.drawings.tables import tables
from ifc_bridge.documents.drawings.view import View, distinct, widened
from ifc_bridge.documents.language import Language, in_order, plain

MOST_STOPS, LONGEST_LIST = 30, 400


def steel(site: Site) -> Iterator[Detail]:
    say, level, work = site.scene.say, site.scene.level, Steelwork(site.scene)
    if not work.pieces:
        return
    for own in work.layers:
        yield _plan(
            site, work, f"{work.sections[own[0]]}, {say('mean level', 'nivel medio')} {level(height_of(own))}", own
        )
    for own in work.floors:
        low, high = bounds(np.array([piece.box[1] for piece in own]))[:, 2]
        yield _plan(site, work, level(high) if high - low < 0.3 else f"{level(low)} … {level(high)}", own)
    for number, group in enumerate(work.bents, 1):
        where, drawn = [_plane_named(site, bent) for bent in group], len(group) // 2 * bool(work.layers)
        notes = [f"{say('Axes', 'Ejes')}: {', '.join(where)}."]
        if len(group) > 1:
            notes.append(
                say(f"The tags are those of axis {where[drawn]}.", f"Los nombres son los del eje {where[drawn]}.")
            )
        pieces = [piece for bent in group for piece in bent.pieces]
        title, views = _bent_named(say, number) + times(len(group)), [_elevation(site, work, group[drawn])]
        yield Detail(title, views, pieces, notes=[" ".join(notes)], topic=say("elevations", "vistas"))
    if work.layers or work.floors:
        yield Detail(say("Axonometric view", "Axonometría"), [_axonometric(site, work)])
    yield Detail("", [*_members(site, work), *_connections(site)], work.pieces, topic=say("list", "lista"))


def _bent_named(say: Language, number: int) -> str:
    return f"{say('Steel elevation', 'Vista de acero')} {number}"


def _plane_named(site: Site, bent: Bent) -> str:
    axes = [axis for axis in site.grid.axes if axis.fixes == bent.index]
    if axis := min(axes, key=lambda axis: abs(axis.point[bent.index] - bent.at), default=None):
        off = bent.at - axis.point[bent.index]
        return axis.name + f"{'+' if off > 0 else '−'}{site.scene.cm(abs(off))}" * bool(abs(off) > IN_PLANE)
    return f"{'xy'[bent.index]}={site.scene.cm(bent.at)}"


def _plan(site: Site, work: Steelwork, name: str, pieces: Sequence[Piece]) -> Detail:
    """A truss is named as a whole, by its elevation."""
    say, box, here = site.scene.say, bounds(np.array([piece.box for piece in pieces])), set(pieces)
    posts = [p for p in work.members if is_post(p) and p.box[0, 2] < box[1, 2] - 0.2 and p.box[1, 2] > box[0, 2] - 0.3]
    under = [own for own in site.scene.near(box, 0.3) if own.role in ("column", "beam", "wall")]
    trusses = [
        (number, web)
        for number, group in enumerate(work.bents if len(pieces) < LAYER or not work.layers else (), 1)
        for bent in group
        if len(web := [piece for piece in bent.web if piece in here]) >= FEWEST_IN_TRUSS
    ]
    unnamed = {piece for _, web in trusses for piece in web}
    spans = np.vstack([piece.spans for piece in pieces if piece not in unnamed] or [np.zeros((0, 2, 3))])

    def draw(view: View, window: Array, part: str) -> View:
        view.window = widened(window, 0.5)
        view.region(Layer.BEYOND, merged(own.plan for own in under), Layer.FILL)
        view.show(under)
        site.grid.draw(view, window)
        for index, edge, away in ((0, window[0, 1], -9), (1, window[1, 0], 9)):
            at = spans[np.ptp(spans[..., index], axis=1) < 0.01, 0, index]
            stops = distinct((x for x in at if window[0, index] <= x <= window[1, index]), 0.1)
            if 1 < len(stops) < MOST_STOPS and (tie := site.grid.nearest(index, stops[0])) is not None:
                view.chain(index, distinct([*stops, *[tie] * (abs(tie - stops[0]) < 3)], 0.02), edge, away)
            view.chain(index, window[:, index] if view.core is None else (), edge, away * 1.7)
        for post in (own for own in posts if view.sees(own.box[0, :2])):
            view.region(Layer.FLAG if post.is_flagged else Layer.STEEL, post.plan)
            view.beside(*view.name(post, work.sections[post]), post.box[:, :2])
        for number, web in trusses:
            if view.sees((ends := bounds(np.vstack([piece.spans for piece in web]))[:, :2]).mean(axis=0)):
                view.along(Layer.TITLE, _bent_named(say, number), ends)
        _draw(view, work, pieces, unnamed)
        return view.titled(part)

    views = site.tiled(Frame.plan(), np.array([own.box[:, :2] for own in (*pieces, *posts)]), draw)
    return Detail(f"{say('Steel plan', 'Planta de acero')}: {name}", views, pieces, topic=say("plans", "plantas"))


def _elevation(site: Site, work: Steelwork, bent: Bent) -> View:
    plane, pieces = Frame.of((X, Y)[bent.index] * bent.at, (Y, X)[bent.index]), bent.pieces + work.beside(bent)
    spans = plane.local(np.vstack([piece.spans for piece in pieces]))[..., :2]
    box, sizes = bounds(spans), np.ptp(spans, axis=1)
    xs = distinct([*box[:, 0], *spans[sizes[:, 0] < 0.01, 0, 0]], 0.05)
    zs = distinct([*box[:, 1], *spans[sizes[:, 1] < 0.01, 0, 1]], 0.05)
    crossing = [
        p for p in work.members if p.box[0, bent.index] < bent.at - 0.02 < p.box[1, bent.index] - 0.04 and is_level(p)
    ]

    def draw(scale: int) -> View:
        view = View(site.scene, plane, scale, window := widened(box, 0.5))
        view.cut()
        for piece in (own for own in crossing if own not in pieces):
            view.region(Layer.BEYOND, plane.cut(piece.solid))
        site.grid.draw_upright(view, widened(box, [0.3, 0.5]))
        view.chain(0, xs if len(xs) < MOST_STOPS else box[:, 0], window[0, 1], -5)
        view.chain(1, zs, window[0, 0], -5)
        for z in zs:
            view.spot_level(np.array([window[1, 0] + 3 / view.k, z]))
        _draw(view, work, pieces, outlined=scale <= 50)
        view.notes.append(site.scene.say("Levels and dimensions are to the axes.", "Niveles y cotas a ejes."))
        return view.titled()

    return site.fitted(draw, box[1] - box[0] + 1, 25 if np.ptp(box, axis=0).max() < 9 and len(pieces) > 12 else 50)


def _draw(
    view: View, work: Steelwork, pieces: Sequence[Piece], unnamed: Collection[Piece] = (), outlined: bool = False
) -> None:
    lines: dict[tuple, tuple[Piece, Array]] = {}
    for piece in pieces:
        layer, spans = Layer.FLAG if piece.is_flagged else Layer.STEEL, view.flat(piece.spans)
        if outlined or not len(spans):
            view.region(layer, view.plane.shadow(piece.solid), thin=True)
        for span in () if outlined else spans:
            view.stroke(layer, span)
        view.show([piece])
        # Members of one kind that lie over each other in this view get one label.
        if len(spans) and piece not in unnamed and view.sees((line := spans[len(spans) // 2]).mean(axis=0)):
            lines.setdefault((work.marks[piece], piece.is_flagged, fingerprint(line / 10)), (piece, line))
    _name(view, work, dict(lines.values()), outlined)


def _name(view: View, work: Steelwork, lines: dict[Piece, Array], outlined: bool) -> None:
    """By tag and section, or by piece mark where members are short or crowded."""
    if not lines:
        return
    ends = np.array(list(lines.values())) * view.k
    apart = KDTree(ends.mean(axis=1)).query(ends.mean(axis=1), 3)[0][:, 2]
    full = {piece: view.name(piece, work.sections[piece]) for piece in lines}
    room = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) * (apart > 10)
    short = {piece for piece, free in zip(lines, room, strict=True) if width_of(full[piece][1]) > free - 2}
    short = short if len(short) > 5 else set()
    usual, many = (Counter(work.marks[piece] for piece in lines if piece in short).most_common(1) or [("", 0)])[0]
    for piece, (layer, text) in full.items():
        if piece not in short or many < LAYER / 2 or work.marks[piece] != usual:
            clear = piece.members[0].section.h / 2 * outlined
            view.along(layer, work.marks[piece] if piece in short else text, lines[piece], clear)
    for own in grouped((piece for piece in lines if piece in short), work.sections.get):
        view.notes.append(f"{ranges(sorted({work.marks[p] for p in own}, key=in_order))}: {work.sections[own[0]]}.")
    if many >= LAYER / 2:
        view.notes.append(view.say(f"Members with no label are {usual}.", f"Las barras sin rótulo son {usual}."))


def _axonometric(site: Site, work: Steelwork) -> View:
    plane = Frame.of(np.zeros(3), np.array([0.82, 0.57, 0.0]), Z * 0.87 + np.array([-0.57, 0.82, 0.0]) * 0.5)
    extent = np.ptp(plane.local(np.vstack([piece.box for piece in work.pieces])), axis=0)[:2]

    def draw(scale: int) -> View:
        view = View(site.scene, plane, scale)
        view.show(work.pieces)
        for piece in work.pieces:
            layer = Layer.FLAG if piece.is_flagged else Layer.STEEL
            for span in view.flat(piece.spans):
                view.stroke(layer, span, thin=len(work.pieces) > LAYER)
            if not piece.members:
                view.region(layer, plane.shadow(piece.solid), thin=True)
        return view.titled()

    return site.fitted(draw, extent, 100)


def _members(site: Site, work: Steelwork) -> list[Canvas]:
    say, number = site.scene.say, site.scene.say.number
    heading = [
        say("Mark", "Pos."),
        say("Section", "Sección"),
        "fy",
        "L, cm",
        say("No.", "Cant."),
        "kg",
        say("Members", "Barras"),
    ]
    rows = [heading]
    for own in work.kinds:
        mass, listed = sum(piece.item.result.steel_mass for piece in own), tags(own)
        if len(listed) > LONGEST_LIST:
            listed = listed[:LONGEST_LIST].rsplit(", ", 1)[0] + say(" and others", " y otras")
        sizes = say.quantity(own[0].item.material.fy, "Pa"), number(100 * length_of(own[0]) or None, 0), str(len(own))
        rows.append([work.marks[own[0]], work.sections[own[0]], *sizes, number(mass, 1), listed])
    total = sum(piece.item.result.steel_mass for piece in work.pieces)
    rows.append(["", "Total", "", "", str(len(work.pieces)), number(total, 1), ""])
    return tables(
        say("Steel members, as modelled", "Barras de acero, según el modelo"), rows, "<<>>>><", site.room - [0, 25]
    )


def _connections(site: Site) -> list[Canvas]:
    say, given = site.scene.say, site.scene.dossier.project.connection
    kinds = {
        "bolted": say("bolted", "abulonada"),
        "welded": say("welded", "soldada"),
        "base-plate": say("base plate", "placa base"),
    }
    rows = [[say("Members", "Barras"), say("Kind", "Tipo"), say("Sizes, mm", "Medidas, mm")]]
    rows += [[plain(own.select), kinds[own.kind], _sizes(say, own)] for own in given]
    return tables(say("Connections, as given", "Uniones, según los datos"), rows, "<<<", site.room - [0, 25]) * bool(
        given
    )


def _sizes(say: Language, own: Connection) -> str:
    sizes = {
        f"{own.n} {own.grade or ''} Ø".replace("  ", " "): [own.bolt],
        say("plate ", "chapa "): [own.b, own.h, own.t],
        say("edge ", "al borde "): [own.edge],
        say("pitch ", "paso "): [own.spacing],
        say("weld ", "filete "): [own.leg],
    }
    return "; ".join(
        name + "×".join(say.number(1000 * x) for x in found if x) for name, found in sizes.items() if any(found)
    )
