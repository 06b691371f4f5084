"""Beams: the elevation of each line, with its stirrup zones, its bars drawn out, and sections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import BESIDE, Canvas
from ifc_bridge.documents.drawings.cuts import draw_out
from ifc_bridge.documents.drawings.details import Detail, bars_of, grouped, in_rows, ranges, times
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.lines import BeamLine, Stretch, is_beam, lines_of
from ifc_bridge.documents.drawings.members import cage_at, cross_section, tie_stations, with_like_ties
from ifc_bridge.documents.drawings.outlines import size_of
from ifc_bridge.documents.drawings.runs import called, stations_of, zone_called, zones_of
from ifc_bridge.documents.drawings.scene import Bars, Frame, Piece, Z, fingerprint, likeness, merged, pooled
from ifc_bridge.documents.drawings.shapes import bounds
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.view import View, box_of, distinct, widened

MOST_SECTIONS = 8
STUB = 0.25  # of the supports, over and under the beam


@dataclass(eq=False)
class Part:
    """As much of a line as one elevation shows."""

    line: BeamLine
    own: list[Piece]  # whose bars it draws out and tables
    stretches: list[Stretch]
    supports: list[tuple[Piece, Array]]  # each with where it begins and ends along the line

    @property
    def top(self) -> float:
        return max(piece.top for piece in self.own)


def beams(site: Site) -> Iterator[Detail]:
    scene, say = site.scene, site.scene.say
    left = set(site.take(is_beam))
    parts: list[Part] = []
    for line in lines_of(scene, [piece for piece in scene.concrete if is_beam(piece)]):
        own = [piece for piece in line.pieces if piece in left]
        left -= set(own)
        parts += _parts(site, line, own)
    floors = {piece: level for level in site.levels for piece in level.pieces}
    order = {piece: number for number, piece in enumerate(scene.listed)}
    parts.sort(key=lambda part: (floors[part.own[0]].z if part.own[0] in floors else part.top, order[part.own[0]]))
    groups = with_like_ties(grouped(parts, _likeness), _stirrups_of)
    for group in sorted(groups, key=lambda own: parts.index(own[0])):
        part, pieces = group[0], [piece for same in group for piece in same.own]
        names = [f"{ranges([piece.tag for piece in same.own])} ({_where(site, same)})" for same in group]
        notes = [f"{say('The same for', 'Igual para')} {'; '.join(names[1:])}"] * (len(group) > 1)
        notes += [
            say("Curved in plan, and drawn unrolled.", "Curva en planta; se dibuja desarrollada.")
        ] * part.line.is_curved
        level = floors.get(part.own[0])
        topic = (
            say("foundations", "fundaciones")
            if level and level.is_foundation
            else scene.level(level.z if level else part.top)
        )
        yield Detail(names[0] + times(len(group)), _views(site, part), pieces, bars_of(pieces), notes, topic, True)


def _where(site: Site, part: Part) -> str:
    axes = site.grid.through(*part.line.ends[[0, -1], [0, 1]], reach=0.4)
    return ", ".join([*(f"{site.scene.say('axis', 'eje')} {name}" for name in axes[:1]), site.scene.level(part.top)])


def _parts(site: Site, line: BeamLine, own: Sequence[Piece]) -> Iterator[Part]:
    """A line that does not fit at 1:75 is parted between its beams, so that each part fits at 1:50."""
    reach = {piece: bounds(line.flat(piece.points))[:, 0] for piece in own}
    room = (site.room[0] - 55) / 1000
    is_long = bool(own) and np.ptp(list(reach.values())) > 75 * room
    groups: list[list[Piece]] = []
    for piece in own:
        if groups and not (is_long and np.ptp([reach[other] for other in (*groups[-1], piece)]) > 50 * room):
            groups[-1].append(piece)
        else:
            groups.append([piece])
    for group in groups:
        low, high = bounds(np.array([reach[piece] for piece in group]).reshape(-1, 1))[:, 0]
        at = line.flat(line.ends)[..., 0]
        stretches = [
            s for s, (a, b) in zip(line.stretches, at, strict=True) if s.piece in group or low < (a + b) / 2 < high
        ]
        yield Part(line, group, stretches, _supports(site, line, stretches))


def _supports(site: Site, line: BeamLine, stretches: Sequence[Stretch]) -> list[tuple[Piece, Array]]:
    """The columns, walls and foundations that it meets, and the beams that it ends on."""
    found: dict[Piece, Array] = {}
    for own in stretches:
        way = (own.ends[1] - own.ends[0]) / own.member.length
        ends = own.ends + np.outer([-0.08, 0.08], way)
        strip = shapely.LineString(ends[:, :2]).buffer(own.member.section.b / 2 - 0.01, cap_style="flat")
        long = shapely.LineString(ends[:, :2] + np.outer([-3, 3], way[:2])).buffer(
            own.member.section.b / 2, cap_style="flat"
        )
        depth = np.outer([-1, 1], Z) * (own.member.section.h / 2 + 0.05)
        for other in site.scene.near(np.vstack([ends + depth, ends - depth]), own.member.section.b / 2):
            if other in line.pieces or other.role in ("slab", "stair", "raft") or not other.plan.intersects(strip):
                continue
            tips = np.vstack([ends, own.ends - np.outer([-0.08, 0.08], way)])[:, :2]
            if other.role == "beam" and not other.plan.intersects(shapely.MultiPoint(tips)):
                continue
            corners = shapely.get_coordinates(other.plan & long)
            found[other] = bounds(line.flat(np.insert(corners, 2, 0, axis=1)))[:, 0]
    kept: list[tuple[Piece, Array]] = []
    for piece, at in sorted(
        found.items(), key=lambda own: (own[0].role == "beam", own[0].role != "column", own[0].box[0, 2].round(2))
    ):
        if not any(at[0] < other[1] - 0.01 and other[0] < at[1] - 0.01 for _, other in kept):
            kept.append((piece, at))
    return sorted(kept, key=lambda own: own[1][0])


def _likeness(part: Part) -> tuple:
    frame = Frame(part.stretches[0].ends[0], part.line.frame.axes)
    faces = np.array([at for _, at in part.supports]).reshape(-1, 1) - part.line.flat(frame.origin)[0]
    return likeness(frame, part.own, with_ties=False), fingerprint(faces), len(part.stretches)


def _stirrups_of(part: Part) -> Array:
    return tie_stations(part.own, lambda at: part.line.flat(at)[:, 0] - part.line.flat(part.stretches[0].ends[0])[0])


def _views(site: Site, part: Part) -> list[Canvas]:
    sets = [bars for piece in part.line.pieces for bars in piece.bars]
    cuts = _cuts(part, sets)
    points = part.line.flat(np.vstack([piece.points for piece in part.own]))
    elevation = site.fitted(lambda scale: _elevation(site, part, sets, cuts, scale), np.ptp(points, axis=0), 50)
    sections = [
        cross_section(site.scene, plane, own.piece, own.member, sets, f"{name}-{name}")
        for name, (own, plane) in cuts.items()
    ]
    if elevation.size[0] + sum(own.size[0] + 6 for own in sections) < site.room[0] / 2:
        return in_rows([elevation, *sections], site.room[0])
    return [elevation, *in_rows(sections, max(elevation.size[0], 120))]


def _cuts(part: Part, sets: Sequence[Bars]) -> dict[str, tuple[Stretch, Frame]]:
    """The middle of each span and the ends with more bars, without those that repeat an earlier one."""
    found: dict[tuple, tuple[Stretch, Frame]] = {}
    faces = [face for _, at in part.supports for face in at]
    for shares in ((0.5,), (0.06, 0.94)):
        for own in (own for own in part.stretches if own.piece in part.own):
            a, b = part.line.flat(own.ends)[:, 0]
            stops = distinct([a, b, *(face for face in faces if a < face < b)])
            spans = [
                (p, q) for p, q in pairwise(stops) if not any(at[0] < (p + q) / 2 < at[1] for _, at in part.supports)
            ]
            for low, high in spans or [(a, b)]:
                way, size = own.ends[1] - own.ends[0], max(own.member.section.b, own.member.section.h)
                right = np.cross(way, Z)
                planes = [
                    Frame.of(own.ends[0] + way * (low + t * (high - low) - a) / (b - a), right, np.cross(right, way))
                    for t in shares
                ]
                plane = max(planes, key=lambda plane: cage_at(plane, sets, size)[0])
                found.setdefault((_size(own), cage_at(plane, sets, size)[1]), (own, plane))
    chosen = sorted(found.values(), key=lambda own: part.line.flat(own[1].origin)[0])
    if len(chosen) > MOST_SECTIONS:  # one of each size, and then others spread along the line
        sizes = {_size(own[0]): number for number, own in enumerate(chosen)}
        spread = np.linspace(0, len(chosen) - 1, max(MOST_SECTIONS - len(sizes), 0)).round().astype(int).tolist()
        chosen = [chosen[number] for number in sorted({*sizes.values(), *spread})]
    return dict(zip("ABCDEFGHJKLMNPQRSTUVWXYZ", chosen, strict=False))


def _size(stretch: Stretch) -> tuple[float, float]:
    return round(stretch.member.section.b, 2), round(stretch.member.section.h, 2)


def _elevation(
    site: Site, part: Part, sets: Sequence[Bars], cuts: dict[str, tuple[Stretch, Frame]], scale: int
) -> View:
    scene, line = site.scene, part.line
    shapes = {
        own: shapely.MultiPoint(line.flat(own.member.prism.vertices @ scene.turn.T)).convex_hull
        for own in part.stretches
    }
    # The square ends of a curve's pieces leave wedges between them.
    box = box_of(body := merged(shapes.values(), 0.03))
    xs = [*box[:, 0], *(x for _, at in part.supports for x in np.clip(at, box[0, 0] - 1.2, box[1, 0] + 1.2))]
    xs += [x for piece in part.own for x in bounds(line.flat(piece.points))[:, 0]]
    window = widened(np.array([[min(xs), box[0, 1]], [max(xs), box[1, 1]]]), [0.1, STUB])
    view = View(scene, line.frame, scale, window)
    hulls = [
        shapely.MultiPoint(line.flat(own.vertices)).convex_hull for own, _ in part.supports if own.role == "column"
    ]
    if line.is_curved:
        view.region(Layer.CUT, merged([body, *hulls]), Layer.FILL)
    else:
        view.cut([body, *hulls])
    for bars in pooled([own for own in sets if own.is_main]):
        for own in {fingerprint(own / 2): own for own in line.flat(bars.corners)}.values():
            view.stroke(Layer.BAR, own, thin=True)
    faces = [x for _, at in part.supports for x in at if window[0, 0] <= x <= window[1, 0]]
    view.chain(
        0,
        distinct(
            [*faces, *(x for x in box[:, 0] if not any(at[0] - 0.02 < x < at[1] + 0.02 for _, at in part.supports))]
        ),
        window[1, 1],
        3,
    )
    for piece, at in part.supports:
        spot = np.array([np.clip(at.mean(), *window[:, 0]), window[1, 1]]) * view.k + [0, 10]
        view.label(*view.name(piece), spot - [0, 6], [spot, spot + np.array([0, 3.2])])
    for own in grouped(part.stretches, lambda own: own.piece):
        middle = box_of(merged(shapes[stretch] for stretch in own)).mean(axis=0)
        spot = np.array([middle[0], window[1, 1]]) * view.k + [0, 10]
        view.label(
            *view.name(own[0].piece, size_of(scene, own[0].piece)), spot - [0, 6], [spot, spot + np.array([0, 3.2])]
        )
    _levels(view, part, window, body)
    for name, (own, plane) in cuts.items():
        at = line.flat(plane.origin) * view.k + [
            0,
            own.member.section.h / 2 * view.k / max(plane.axes[1, 2], 0.3) + 0.8,
        ]
        view.line(Layer.TITLE, [at, at + np.array([0, 2.6])])
        view.label(Layer.TITLE, name, at, [at + np.array([1.8, 1.6]), at + np.array([-1.8, 1.6])])
    _stirrups(view, part, window[0, 1])
    _drawn_out(view, part, box)
    return view.finished()


def _levels(view: View, part: Part, window: Array, body: shapely.Geometry) -> None:
    """The top of a level beam, and the soffit at each support of one that slopes."""
    first, last = part.stretches[0], part.stretches[-1]
    if all(abs(own.member.axes[0, 2]) < 0.005 for own in part.stretches):
        tops = [own.piece.top - view.plane.origin[2] for own in (first, last)]
        view.spot_level(np.array([window[0, 0] - 3 / view.k, tops[0]]), -1)
        if abs(tops[1] - tops[0]) > 0.005:
            view.spot_level(np.array([window[1, 0] + 3 / view.k, tops[1]]))
        return
    inner = [at[0] for _, at in part.supports if body.bounds[0] + 0.5 < at[0] < body.bounds[2] - 0.5]
    ends = [
        next((at[1 - index] for _, at in part.supports if abs(at[1 - index] - end) < 0.4), end)
        for index, end in enumerate(body.bounds[::2])
    ]
    solid = merged([body, *(part.line.frame.shadow(own.solid) for own in part.own if not part.line.is_curved)])
    for x, side in ((ends[0], 1), *((x, -1) for x in inner), (ends[1], -1)):
        if not (cut := solid & shapely.LineString([(x + side * 0.004, -1e3), (x + side * 0.004, 1e3)])).is_empty:
            view.spot_level(np.array([x, cut.bounds[1]]), side, below=True)


def _stirrups(view: View, part: Part, edge: float) -> None:
    """All are drawn. Each zone is dimensioned from its first stirrup to its last."""
    line, ties = (
        part.line,
        pooled([bars for piece in part.own for bars in piece.bars if not bars.is_main], by_label=True),
    )
    lying = [own for own in ties if np.ptp(line.flat(own.lines[0]), axis=0) @ [1, -2] > 0.05]
    for bars in lying:
        for own in line.flat(bars.corners):
            view.stroke(Layer.TIE, own, thin=True)
        view.label(
            Layer.BAR_TEXT,
            called(view.scene, bars.own.mark, len(bars.lines), bars.own.spacing or 0),
            line.flat(bars.centres[0]) * view.k,
        )
    if not (ties := [own for own in ties if own not in lying]):
        return
    flat = [own for bars in ties for own in line.flat(bars.lines)]
    tips = np.array([own[[own[:, 1].argmin(), own[:, 1].argmax()]] for own in flat])
    for station in stations_of(tips[..., 0].mean(axis=1), 0.03):
        own = tips[station[np.ptp(tips[station, :, 1], axis=1).argmax()]]
        own[:, 0] = own[:, 0].mean() if np.ptp(own[:, 0]) < 0.03 else own[:, 0]
        view.stroke(Layer.TIE, own, thin=True)
    nodes = line.ends.reshape(-1, 3)
    along, xs = np.append(0, np.cumsum(np.linalg.norm(np.diff(nodes, axis=0), axis=1))), line.flat(nodes)[:, 0]
    for zone in zones_of(ties, lambda points: line.flat(points)[:, 0]):
        view.chain(0, zone.stations[[0, -1]], edge, -3.5)
        middle = np.array([zone.stations[[0, -1]].mean(), edge]) * view.k - [0, 3.5]
        ends = np.clip(zone.stations[[0, -1]], xs.min(), xs.max())
        stretch = float(np.ptp(np.interp(ends, xs, along)) / np.ptp(ends)) if np.ptp(ends) > 0.01 else 1.0
        for number, text in enumerate(zone_called(view.scene, zone, stretch)):
            spots = [middle - [dx, BESIDE + 3 * (number + row)] for row in (0, 1) for dx in (0, 3, -3)]
            view.label(Layer.BAR_TEXT, text, middle, spots)


def _drawn_out(view: View, part: Part, box: Array) -> None:
    """From the top bars down."""
    line, bars = part.line, []
    axis = line.flat(line.ends).reshape(-1, 2)
    for own in pooled([own for piece in part.own for own in piece.bars if own.is_main]):
        flat = line.flat(own.corners)
        body = line.flat(own.longest).mean(axis=1)
        height = (body[:, 1] - np.interp(body[:, 0], *axis.T)) / max(s.member.section.h for s in part.stretches)
        face = np.sign(height) * (np.abs(height) > 0.2) * ("side" not in own.own.label)
        for side in np.unique(face):
            chosen = np.flatnonzero(face == side)
            for group in stations_of(flat[chosen, :, 0].min(axis=1), 0.05):
                bars.append(((-side, side * own.shape.length), (own, flat[chosen[group[0]]], len(group))))
    supports = [at for _, at in part.supports] or [np.array([x, x]) for x in box[:, 0]]
    draw_out(view, [bar for _, bar in sorted(bars, key=lambda own: own[0])], supports)
