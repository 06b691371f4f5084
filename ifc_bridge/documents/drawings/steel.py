"""Steelwork as single lines: plans, elevations, an axonometric view and the list of members."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from design.model.units import Array
from ifc_bridge.documents.drawings.details import Detail, grouped, tags, times
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.outlines import size_of
from ifc_bridge.documents.drawings.runs import stations_of
from ifc_bridge.documents.drawings.scene import Frame, Piece, X, Y, Z, fingerprint, merged
from ifc_bridge.documents.drawings.shapes import bounds, width_of
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.tables import tables
from ifc_bridge.documents.drawings.view import View, distinct, widened

LAYER = 150  # so many joined members of one section get a plan of their own
MOST_ELEVATIONS = 8  # each way
IN_PLANE = 0.15


class Steelwork:
    """Members of one section and length share a piece mark, which names them where their tags have no room."""

    def __init__(self, site: Site) -> None:
        self.site, self.scene, self.say = site, site.scene, site.scene.say
        self.pieces = [piece for piece in site.scene.pieces if piece.is_steel]
        self.members = [piece for piece in self.pieces if piece.members]
        self.sections = {piece: size_of(self.scene, piece) or self.say("plate", "chapa") for piece in self.pieces}
        kinds = grouped(
            self.pieces, lambda piece: (self.sections[piece], piece.item.material.fy, round(_length(piece), 2))
        )
        self.kinds = sorted(kinds, key=lambda own: (self.sections[own[0]], -len(own), _length(own[0])))
        self.marks = {piece: f"m{number}" for number, own in enumerate(self.kinds, 1) for piece in own}

    def details(self) -> Iterator[Detail]:
        say = self.say
        if not self.pieces:
            return
        for name, pieces in self._plans():
            yield from self._plan(name, pieces)
        for index in (1, 0):
            yield from self._elevations(index)
        yield Detail(say("Axonometric view", "Axonometría"), [self._axonometric()], topic=say("view", "vista"))
        yield Detail("", self._list(), self.pieces, topic=say("list", "lista"))

    def _plans(self) -> Iterator[tuple[str, list[Piece]]]:
        """Large grids of one section; then the rest, parted where nothing lies at some height."""
        say, level = self.say, self.scene.level
        rest = [piece for piece in self.pieces if not _is_upright(piece)]
        for same in grouped((piece for piece in rest if piece.members), self.sections.get):
            for own in sorted(_joined(same), key=_height) if len(same) >= LAYER else ():
                if len(own) >= LAYER:
                    rest = _without(rest, own)
                    yield f"{self.sections[own[0]]}, {say('mean level', 'nivel medio')} {level(_height(own))}", own
        flat = [piece for piece in rest if np.ptp(piece.box[:, 2]) < 1.5 or piece.role == "beam"] or rest
        heights = np.array([piece.box[:, 2].mean() for piece in flat])
        floors = [[flat[index] for index in np.sort(own)] for own in stations_of(heights, 1.0)] if flat else []
        tops = [_height(own) for own in floors]
        for piece in _without(rest, flat):
            floors[int(np.abs(np.array(tops) - piece.box[1, 2]).argmin())].append(piece)
        for own in floors:
            low, high = bounds(np.array([piece.box[1] for piece in own if piece in flat]))[:, 2]
            yield level(high) if high - low < 0.3 else f"{level(low)} … {level(high)}", own

    def _plan(self, name: str, pieces: Sequence[Piece]) -> Iterator[Detail]:
        box = bounds(np.array([piece.box for piece in pieces]))
        posts = [
            own
            for own in self.pieces
            if _is_upright(own) and own.box[0, 2] < box[1, 2] - 0.2 and own.box[1, 2] > box[0, 2] - 0.3
        ]
        under = [own for own in self.scene.near(box, 0.3) if own.role in ("column", "beam", "wall")]
        extent, views, notes = bounds(np.array([own.box[:, :2] for own in (*pieces, *posts)])), [], []
        for view, window, part in self.site.tiles(Frame.plan(), extent):
            view.window = widened(window, 0.5)
            view.region(Layer.BEYOND, merged(own.plan for own in under), Layer.FILL)
            view.show(under)
            self.site.grid.draw(view, window)
            for index, edge, away in ((0, window[0, 1], -9), (1, window[1, 0], 9)):
                view.chain(index, window[:, index], edge, away)
            for post in (own for own in posts if view.sees(own.box[0, :2])):
                view.region(Layer.FLAG if post.is_flagged else Layer.STEEL, post.plan)
                if len(posts) < 80:
                    view.beside(*view.name(post, self.sections[post]), post.box[:, :2])
            notes = self._draw(view, pieces) or notes
            views.append(view.titled(part))
        yield Detail(
            f"{self.say('Steel plan', 'Planta de acero')}: {name}",
            views,
            pieces,
            notes=notes,
            topic=self.say("plans", "plantas"),
        )

    def _elevations(self, index: int) -> Iterator[Detail]:
        """Of the upright planes, square to the axis `index`, in which members lie. Equal ones are drawn once."""
        say, right = self.say, (Y, X)[index]
        lying = [piece for piece in self.members if np.ptp(piece.spans[..., index]) < IN_PLANE]
        at = np.array([piece.spans[..., index].mean() for piece in lying])
        planes = [[lying[number] for number in np.sort(own)] for own in stations_of(at, IN_PLANE)] if lying else []
        planes = [
            own for own in planes if np.ptp(np.vstack([p.spans for p in own]), axis=(0, 1))[[1 - index, 2]].min() > 0.4
        ]
        groups = sorted(
            grouped(planes, lambda own: self._likeness(own, index)), key=lambda own: -len(own) * len(own[0])
        )
        for group in groups[:MOST_ELEVATIONS]:
            where = [self._plane_named(own, index) for own in group]
            plane = Frame.of((X, Y)[index] * group[0][0].spans[..., index].mean(), right)
            pieces = group[0] + self._webs(group[0], index)
            view, notes = self._elevation(plane, pieces)
            notes += [f"{say('The same at', 'Igual en')} {', '.join(where[1:])}."] * (len(group) > 1)
            title = f"{say('Steel elevation at', 'Vista de acero en')} {where[0]}{times(len(group))}"
            yield Detail(
                title, [view], [p for own in group for p in own], notes=notes, topic=say("elevations", "vistas")
            )

    def _webs(self, pieces: Sequence[Piece], index: int) -> list[Piece]:
        """In a space frame no diagonal lies in the plane of a chord: those beside it, and the next chord, are added."""
        at = float(pieces[0].spans[..., index].mean())
        if len(self.members) < 3 * LAYER or any(_is_upright(piece) for piece in pieces):
            return []
        offsets = {piece: piece.spans[..., index].ravel() - at for piece in self.members}
        skew = [
            p
            for p, own in offsets.items()
            if abs(own.min()) < 0.1 and own.max() > IN_PLANE and np.ptp(p.spans[..., 2]) > 0.2
        ]
        depth = float(np.median([offsets[piece].max() for piece in skew])) if skew else 0.0
        return skew + [piece for piece, own in offsets.items() if skew and np.abs(own - depth).max() < 0.1]

    def _likeness(self, pieces: Sequence[Piece], index: int) -> tuple:
        keys = ((self.sections[p], p.item.result.status, fingerprint(p.spans[..., [1 - index, 2]])) for p in pieces)
        return tuple(sorted(keys))

    def _plane_named(self, pieces: Sequence[Piece], index: int) -> str:
        at = float(pieces[0].spans[..., index].mean())
        axes = [axis for axis in self.site.grid.axes if axis.fixes == index]
        if axis := min(axes, key=lambda axis: abs(axis.point[index] - at), default=None):
            off = at - axis.point[index]
            return axis.name + (f"{'+' if off > 0 else '−'}{self.scene.cm(abs(off))}" if abs(off) > IN_PLANE else "")
        return f"{'xy'[index]}={self.scene.cm(at)}"

    def _elevation(self, plane: Frame, pieces: Sequence[Piece]) -> tuple[View, list[str]]:
        box, notes = bounds(plane.local(np.vstack([piece.spans for piece in pieces]))[..., :2]), []

        def draw(scale: int) -> View:
            view = View(self.scene, plane, scale, widened(box, 0.6))
            view.cut()
            self.site.grid.draw_upright(view, widened(box, [0, 0.3]))
            ends = view.flat(np.vstack([piece.spans for piece in pieces])).reshape(-1, 2)
            nodes = [distinct(ends[:, axis], 0.25) for axis in (0, 1)]
            view.chain(0, nodes[0] if len(nodes[0]) < 30 else box[:, 0], box[0, 1] - 0.6, -5)
            heights = nodes[1] if len(nodes[1]) < 8 else list(box[:, 1])
            view.chain(1, heights, box[0, 0] - 0.6, -5)
            for z in heights:
                view.spot_level(np.array([box[1, 0] + 0.6 + 3 / view.k, z]))
            notes[:] = self._draw(view, pieces)
            return view.titled()

        return self.site.fitted(
            draw, box[1] - box[0] + 1.2, 25 if np.ptp(box, axis=0).max() < 9 and len(pieces) > 12 else 50
        ), notes

    def _draw(self, view: View, pieces: Sequence[Piece]) -> list[str]:
        """Gives the notes that explain the labels."""
        lines: dict[Piece, Array] = {}
        for piece in pieces:
            layer, spans = Layer.FLAG if piece.is_flagged else Layer.STEEL, view.flat(piece.spans)
            if not len(spans):
                view.region(layer, view.plane.shadow(piece.solid))
            for span in spans:
                view.stroke(layer, span)
            view.show([piece])
            if len(spans) and view.sees(spans[len(spans) // 2].mean(axis=0)):
                lines[piece] = spans[len(spans) // 2]
        # Members that lie over each other in this view get one label for each kind.
        seen = {
            (self.marks[piece], piece.is_flagged, fingerprint(line / 10)): piece
            for piece, line in reversed(lines.items())
        }
        lengths = {piece: float(np.linalg.norm(lines[piece][1] - lines[piece][0])) * view.k for piece in seen.values()}
        full = {piece: view.name(piece, self.sections[piece]) for piece in reversed(lengths) if lengths[piece] > 2}
        short = [piece for piece, (_, text) in full.items() if width_of(text) > lengths[piece] - 2]
        usual, many = (Counter(self.marks[piece] for piece in short).most_common(1) or [("", 0)])[0]
        for piece, (layer, text) in full.items():
            if len(short) < 6 or width_of(text) <= lengths[piece] - 2:
                view.along(layer, text, lines[piece])
            elif many < LAYER / 2 or self.marks[piece] != usual:
                view.along(layer, self.marks[piece], lines[piece])
        if len(short) < 6:
            return []
        named = grouped(
            sorted({self.marks[p]: p for p in short}.values(), key=lambda p: int(self.marks[p][1:])), self.sections.get
        )
        notes = ["; ".join(f"{', '.join(self.marks[p] for p in own)}: {self.sections[own[0]]}" for own in named) + "."]
        return notes + [self.say(f"Members with no label are {usual}.", f"Las barras sin rótulo son {usual}.")] * (
            many >= LAYER / 2
        )

    def _axonometric(self) -> View:
        plane = Frame.of(np.zeros(3), np.array([0.82, 0.57, 0.0]), Z * 0.87 + np.array([-0.57, 0.82, 0.0]) * 0.5)
        extent = np.ptp(plane.local(np.vstack([piece.vertices for piece in self.pieces])), axis=0)[:2]

        def draw(scale: int) -> View:
            view = View(self.scene, plane, scale)
            view.show(self.pieces)
            for piece in self.pieces:
                layer = Layer.FLAG if piece.is_flagged else Layer.STEEL
                for span in view.flat(piece.spans):
                    view.stroke(layer, span, thin=len(self.pieces) > LAYER and not piece.is_flagged)
                if not piece.members:
                    view.region(layer, shapely.convex_hull(plane.shadow(piece.solid)))
            return view.titled()

        return self.site.fitted(draw, extent, 100)

    def _list(self) -> list:
        say, number = self.say, self.say.number
        rows = [
            [
                say("Mark", "Pos."),
                say("Section", "Sección"),
                "fy",
                say("Length, cm", "Longitud, cm"),
                say("No.", "Cant."),
                "kg",
                say("Members", "Barras"),
            ]
        ]
        for own in self.kinds:
            mass, listed = sum(piece.item.result.steel_mass for piece in own), tags(own)
            listed = listed if len(listed) < 400 else listed[:400].rsplit(", ", 1)[0] + say(" and others", " y otras")
            sizes = (
                say.quantity(own[0].item.material.fy, "Pa"),
                number(100 * _length(own[0]), 0),
                str(len(own)),
                number(mass, 1),
            )
            rows.append([self.marks[own[0]], self.sections[own[0]], *sizes, listed])
        total = sum(piece.item.result.steel_mass for piece in self.pieces)
        rows.append(["", "Total", "", "", str(len(self.pieces)), number(total, 1), ""])
        title = say(
            "Steel members, as long as they are modelled", "Lista de barras de acero, con su longitud en el modelo"
        )
        return tables(title, rows, "<<>>>><", self.site.room - [0, 25])


def _length(piece: Piece) -> float:
    return sum(member.length for member in piece.members)


def _height(pieces: Sequence[Piece]) -> float:
    return float(np.mean([piece.box[:, 2].mean() for piece in pieces]))


def _is_upright(piece: Piece) -> bool:
    return bool(piece.members) and all(abs(member.axes[0, 2]) > 0.99 for member in piece.members)


def _without(pieces: Sequence[Piece], others: Sequence[Piece]) -> list[Piece]:
    gone = set(others)
    return [piece for piece in pieces if piece not in gone]


def _joined(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Those that meet end to end."""
    ends = np.array([piece.spans[[0, -1], [0, 1]] for piece in pieces]).reshape(-1, 3)
    pairs = KDTree(ends).query_pairs(0.2, output_type="ndarray") // 2
    labels = connected_components(coo_array((np.ones(len(pairs)), pairs.T), (len(pieces),) * 2), directed=False)[1]
    return [[pieces[index] for index in np.flatnonzero(labels == label)] for label in np.unique(labels)]
