"""The column schedule: a table of the stacks by storey, and each different column or pile with its bars."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial.distance import pdist

from design.model.units import Array
from ifc_bridge.documents.drawings.blocks import listing
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.cuts import crossings, draw_bent
from ifc_bridge.documents.drawings.details import Detail, bars_of, grouped, tags, times
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.levels import main_floors
from ifc_bridge.documents.drawings.members import cage_at, cross_section, tie_stations, with_like_ties
from ifc_bridge.documents.drawings.outlines import size_of
from ifc_bridge.documents.drawings.runs import Zone, called, stations_of, zone_called, zones_of
from ifc_bridge.documents.drawings.scene import Bars, Frame, Piece, Scene, X, Y, fingerprint, forwards, likeness, pooled
from ifc_bridge.documents.drawings.shapes import bounds, width_of
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.tables import tables
from ifc_bridge.documents.drawings.view import View, distinct, widened

CELL = 24.0  # mm: the widest column of the table


def columns(site: Site, role: str) -> Iterator[Detail]:
    scene, say = site.scene, site.scene.say
    taken = site.take(lambda piece: piece.role == role and _is_straight(piece))
    stacks = _stacks(
        [piece for piece in scene.concrete if piece.role == role and piece.item.material.kind == "concrete"]
    )
    order = {piece: number for number, piece in enumerate(piece for stack in stacks for piece in stack)}
    groups = grouped(sorted(taken, key=lambda piece: order.get(piece, 0)), lambda piece: _likeness(site, piece))
    groups = with_like_ties(groups, lambda piece: tie_stations([piece], lambda at: _frame(piece).local(at)[:, 1]))
    kinds = {piece: str(number) for number, group in enumerate(groups, 1) for piece in group}
    if role == "column" and stacks:
        yield Detail("", _schedule(site, stacks, kinds), list(order))
    for group in groups:
        piece = group[0]
        title = f"{say('Type', 'Tipo')} {kinds[piece]}: {size_of(scene, piece)}{times(len(group))}"
        title = title if role == "column" else f"{say.role(role)} {size_of(scene, piece)}{times(len(group))}"
        topic = f"{say('type', 'tipo')} {kinds[piece]}" if role == "column" else say.role(role, True).lower()
        notes = listing(site, group) or [tags(group)]
        yield Detail(title, _views(site, piece), group, bars_of(group), notes, topic)


def _is_straight(piece: Piece) -> bool:
    return bool(piece.members) and all(abs(own.axes[0] @ piece.members[0].axes[0]) > 0.99 for own in piece.members)


def _stacks(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Those that stand on each other, from the lowest up."""
    stacks: list[list[Piece]] = []
    for piece in sorted(pieces, key=lambda piece: round(piece.box[0, 2], 2)):
        under = (s for s in stacks if s[-1].box[1, 2] < piece.box[0, 2] + 0.7 and s[-1].plan.intersects(piece.plan))
        stack = next(under, None)
        stacks.append([piece]) if stack is None else stack.append(piece)
    return stacks


def _schedule(site: Site, stacks: Sequence[list[Piece]], kinds: dict[Piece, str]) -> list[Canvas]:
    scene, say = site.scene, site.scene.say
    floors = [level.z for level in site.levels if not level.is_foundation] or [max(s[-1].box[1, 2] for s in stacks)]

    def row_of(piece: Piece) -> float:
        return min(floors, key=lambda z: abs(z - piece.box[1, 2] - 0.1))

    def cell(piece: Piece) -> str:
        state = say.status(piece.item.result.status) * piece.is_flagged
        kind = f"{say('type', 'tipo')}\u00a0{kinds[piece]}" if piece in kinds else ""
        return " ".join(filter(None, (piece.tag, size_of(scene, piece), _main_bars(site, piece), kind, state)))

    found, many = [], max(int((site.room[0] - 16) / CELL), 1)
    many = -(-len(stacks) // -(-len(stacks) // many))
    for part in (stacks[first : first + many] for first in range(0, len(stacks), many)):
        rows = [
            [say("Up to", "Hasta"), *("-".join(site.grid.through(s[0].box.mean(axis=0))) or s[0].tag for s in part)]
        ]
        for z in sorted({row_of(piece) for stack in part for piece in stack}, reverse=True):
            rows.append([scene.level(z), *("; ".join(cell(own) for own in s if row_of(own) == z) for s in part)])
        found += tables(
            say("Column schedule", "Cuadro de columnas"), rows, "<" * len(rows[0]), site.room - [0, 25], CELL
        )
    return found


def _main_bars(site: Site, piece: Piece) -> str:
    if not piece.bars or not _is_straight(piece):
        return ""
    counts, plane = Counter[float](), _cuts(site, piece)[0]
    cage = _cage(site, piece)
    for bars in (own for own in (piece.bars if _is_in_lap(plane, cage) else cage) if own.is_main):
        counts[bars.shape.diameter] += len(crossings(plane, bars))
    return "+".join(f"{count}Ø{size * 1000:g}" for size, count in sorted(counts.items(), reverse=True) if count)


def _frame(piece: Piece) -> Frame:
    """At its foot, with up along it, and right along the side that is nearest to x."""
    axes, ends = piece.members[0].axes @ piece.turn.T, piece.spans.reshape(-1, 3)
    right = X if piece.members[0].section.shape == "circle" else max(axes[1:], key=lambda axis: abs(axis[0]))
    up = axes[0] * (1 if axes[0, 2] >= 0 else -1)
    right = right - up * (right @ up)
    return Frame.of(ends[(ends @ up).argmin()], forwards(right) if np.linalg.norm(right) > 0.1 else Y, up)


def _from_below(scene: Scene, piece: Piece) -> list[Bars]:
    """The upright bars of other pieces that come up into it, or through it."""
    frame, found = _frame(piece), []
    box = bounds(frame.local(piece.vertices))
    for other, bars in scene.bars_near(piece.box, ("column", "footing", "raft", "pile", "beam", "slab")):
        if bars.is_main and other is not piece:
            a, b = frame.local(bars.longest).transpose(1, 0, 2)
            heights, middles = frame.local(bars.corners)[..., 1], ((a + b) / 2)[:, ::2]
            inside = ((middles > box[0, ::2]) & (middles < box[1, ::2])).all(axis=1)
            inside &= np.abs(b - a)[:, 1] > 0.9 * np.linalg.norm(b - a, axis=1)
            inside &= (heights.min(axis=1) < box[0, 1] - 0.1) & (heights.max(axis=1) > box[0, 1] + 0.1)
            found += [bars.only(inside)] * bool(inside.any())
    return pooled(found)


def _cage(site: Site, piece: Piece) -> list[Bars]:
    return [*piece.bars, *_from_below(site.scene, piece)]


def _likeness(site: Site, piece: Piece) -> tuple:
    """Of the bars from below, laps count by their length, and those that go on through by their marks too."""
    frame, half = _frame(piece), np.ptp(piece.box[:, 2]) / 2
    tops = {own: round(float(frame.local(own.corners)[..., 1].max()), 2) for own in _from_below(site.scene, piece)}
    below = frozenset((top, (own.own.mark.name, len(own.lines)) if top > half else None) for own, top in tops.items())
    return likeness(frame, [piece], with_ties=False), below, fingerprint(frame.axes)


def _heights(site: Site, piece: Piece) -> list[float]:
    """Along it: its foot, the tops of the floors that it meets, and its own top or that of what is cast over it."""
    frame = _frame(piece)
    low, high = bounds(frame.local(piece.vertices))[:, 1]
    near = [own for own in site.scene.near(piece.box) if _is_floor(own) and piece.role == "column"]
    floors: list[float] = []
    for own in sorted(near, key=lambda own: (own.role != "slab", -round(own.top, 3))):
        at = (own.top - frame.origin[2]) / max(frame.axes[1, 2], 0.1)
        is_over = (own.plan & piece.plan).area > 0.5 * piece.plan.area
        if low + 1 < at < high + (1.0 * is_over or 0.01) and all(abs(at - other) > 1 for other in floors):
            floors.append(at)
    return distinct([low, *(at for at in floors if at < high - 1), max([high, *floors])])


def _is_floor(piece: Piece) -> bool:
    is_flat = all(abs(own.axes[2, 2]) > 0.999 for own in piece.plates)
    is_level = all(abs(own.axes[0, 2]) < 0.005 and own.section.shape == "rectangle" for own in piece.members)
    return piece.role in ("slab", "beam") and is_flat and is_level


def _cuts(site: Site, piece: Piece) -> list[Frame]:
    """In each storey, clear of the laps. Those that cut the same bars as an earlier one are left out."""
    frame, cuts, cage = _frame(piece), dict[bytes, Frame](), _cage(site, piece)
    for low, high in pairwise(_heights(site, piece)):
        shares = (0.85, 0.75, 0.5) if piece.role == "pile" else (0.6, 0.7, 0.5, 0.8, 0.2, 0.1)
        origins = [frame.world(np.array([0, low + share * (high - low)])) for share in shares]
        planes = [Frame(origin, frame.axes[[0, 2, 1]] * [[1], [-1], [1]]) for origin in origins]
        plane = min(planes, key=lambda plane: cage_at(plane, cage, 5)[0] or 1e9)
        cuts.setdefault(cage_at(plane, cage, 5)[1], plane)
    return [plane for plane in cuts.values() if not _is_in_lap(plane, cage)] or list(cuts.values())


def _is_in_lap(plane: Frame, cage: Sequence[Bars]) -> bool:
    mains = [own for own in cage if own.is_main]
    dots = np.vstack([np.zeros((0, 2)), *(crossings(plane, own) for own in mains)])
    return len(dots) > 1 and bool(pdist(dots).min() < 1.6 * max(own.shape.diameter for own in mains))


def _views(site: Site, piece: Piece) -> list[Canvas]:
    frame, cuts = _frame(piece), _cuts(site, piece)
    extent = np.ptp(frame.local(piece.points), axis=0)[:2] + 0.8
    views: list[Canvas] = [site.fitted(lambda scale: _elevation(site, piece, cuts, scale), extent, 50, 15)]
    sections, top = Canvas(), 0.0
    for letter, plane in list(zip("ABCDEFGHJKLM", cuts, strict=False))[::-1]:
        member = min(piece.members, key=lambda own: abs(plane.local(piece.turn @ own.point(own.length / 2))[2]))
        section = cross_section(site.scene, plane, piece, member, _cage(site, piece), f"{letter}-{letter}")
        if section.size[1] - top > site.room[1] - 30:
            views.append(sections)
            sections, top = Canvas(), 0.0
        top = sections.put(section, -section.size[0] / 2, top)[0, 1] - 4
    return [*views, sections]


def _elevation(site: Site, piece: Piece, cuts: Sequence[Frame], scale: int) -> View:
    scene, frame = site.scene, _frame(piece)
    box, sets = bounds(frame.local(piece.vertices)[:, :2]), pooled(piece.bars)
    heights = _heights(site, piece)
    box[1, 1] = heights[-1]
    window = widened(bounds(np.vstack([widened(box, [0.1, 0.1]), frame.local(piece.points)[:, :2]])), 0.12)
    view = View(scene, frame, scale, window)
    view.cut()
    below, mains = _from_below(site.scene, piece), [own for own in sets if own.is_main]
    for bars, layer in [*((own, Layer.BEYOND) for own in below), *((own, Layer.BAR) for own in mains)]:
        for line in {fingerprint(line / 4): line for line in view.flat(bars.corners)}.values():
            view.stroke(layer, line, thin=True)
    _ties(view, [own for own in sets if not own.is_main], window[0, 0])
    floors = ((z - frame.origin[2]) / max(frame.axes[1, 2], 0.1) for z in main_floors(site.levels))
    for at in (*heights, *(own for own in floors if heights[-1] + 1 < own < window[1, 1])):
        view.spot_level(np.array([window[1, 0] + 2.5 / view.k, at]))
    for letter, plane in zip("ABCDEFGHJKLM", cuts, strict=False):
        spot = np.array([box[1, 0] * view.k + 1, frame.local(plane.origin)[1] * view.k])
        view.line(Layer.TITLE, [spot, spot + np.array([3, 0])])
        view.label(Layer.TITLE, letter, spot, [spot + np.array([2, 2]), spot + np.array([2, -2])])
    view.chain(1, heights, window[1, 0], 15)
    if passing := [own.own.mark.name for own in below if view.flat(own.corners)[..., 1].max() > heights[-1] - 0.3]:
        view.notes.append(f"({', '.join(passing)}) {scene.say('come from below.', 'vienen de abajo.')}")
    _drawn_out(view, mains, below, window[1, 0] + 24 / view.k)
    return view.titled()


def _ties(view: View, ties: Sequence[Bars], edge: float) -> None:
    flat = [view.flat(own.lines) for own in ties]
    if not flat:
        return
    boxes = np.vstack([np.stack([own.min(axis=1), own.max(axis=1)], axis=1) for own in flat])
    for station in stations_of(boxes[..., 1].mean(axis=1), 0.03):
        y = boxes[station, :, 1].mean()
        view.stroke(Layer.TIE, np.array([[boxes[station, 0, 0].min(), y], [boxes[station, 1, 0].max(), y]]), thin=True)
    zones = zones_of(ties, lambda points: view.flat(points)[:, 1])
    shares = {frozenset((mark, count / len(zone.stations)) for mark, count in zone.counts) for zone in zones}
    is_regular = len(shares) == 1 and len(zones[0].counts) > 1 and all(n.is_integer() for _, n in next(iter(shares)))
    if is_regular:  # the labels name the hoops, and a note what goes with each
        (hoop, _), *others = sorted(zones[0].counts, key=lambda own: -own[0].shape.length)
        listed = " + ".join(called(view.scene, mark, count // len(zones[0].stations)) for mark, count in others)
        view.notes.append(f"{view.say('At each level of', 'En cada nivel de')} ({hoop.name}): {listed}.")
        zones = [Zone(zone.stations, [own for own in zone.counts if own[0] is hoop]) for zone in zones]
    for zone in zones:
        low, high, x = zone.stations[0] * view.k, zone.stations[-1] * view.k, edge * view.k
        view.line(Layer.RANGE, [[x - 0.5, low], [x - 2, low], [x - 2, high], [x - 0.5, high]])
        texts = zone_called(view.scene, zone)
        for number, text in enumerate(texts):
            middle = np.array([x - 2, (low + high) / 2])
            aside = middle - [width_of(text) / 2 + 1, 3 * number - 1.5 * (len(texts) - 1)]
            view.label(Layer.BAR_TEXT, text, middle, [aside + np.array([0, up]) for up in (0, 1, -1, 2, -2, 3, -3)])


def _drawn_out(view: View, mains: Sequence[Bars], below: Sequence[Bars], left: float) -> None:
    """Each mark at its true height, with the length over which it laps the bars that come from below."""
    spans = {own: bounds(view.flat(own.corners))[:, 1] for own in below}
    lanes: list[float] = []
    bars: list[tuple[Bars, Array, int]] = []
    for own in mains:
        flat = view.flat(own.corners)
        for group in stations_of(flat[..., 1].min(axis=1), 0.1):
            bars.append((own, flat[group[np.ptp(flat[group, :, 0], axis=1).round(3).argmax()]], len(group)))
    lapped, earlier = set(), list(spans.values())
    for own, corners, count in sorted(bars, key=lambda bar: round(bar[1][:, 1].min(), 2)):
        low, high = bounds(corners)[:, 1]
        lane = next((number for number, top in enumerate(lanes) if top < low - 0.3), len(lanes))
        lanes[lane : lane + 1] = [high]
        x = left + lane * (max(np.ptp(bar[1][:, 0]) for bar in bars) + 13 / view.k)
        draw_bent(
            view, own, corners - [corners[:, 0].min() - x, 0], called(view.scene, own.own.mark, count, length=True)
        )
        tops = [top for foot, top in earlier if foot < low - 0.1 and low + 0.1 < top < min(low + 2.6, high)]
        if tops and (lap := (round(low, 2), round(min(tops), 2))) not in lapped:
            lapped.add(lap)
            view.chain(1, [low, min(tops)], x, -4.5)
        earlier.append(np.array([low, high]))
