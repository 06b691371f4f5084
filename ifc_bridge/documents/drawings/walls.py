"""Walls, storey by storey: an elevation with the bars of both faces, and sections in plan and upright."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
import shapely

from design.model.structure import Plate
from design.model.units import Array
from ifc_bridge.documents.drawings.blocks import mark_cut
from ifc_bridge.documents.drawings.cuts import draw_others, draw_section
from ifc_bridge.documents.drawings.details import CAPTION, Detail, grouped, tags, times
from ifc_bridge.documents.drawings.faces import draw_face
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.levels import main_floors
from ifc_bridge.documents.drawings.scene import Bars, Frame, Piece, Z, fingerprint, forwards, merged, placing, polygons
from ifc_bridge.documents.drawings.shapes import bounds
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.tables import tally
from ifc_bridge.documents.drawings.view import View, box_of, distinct, scale_for, widened

MOST_PLATES, CROWDED = 24, 10
WIDEST_COLUMN = 1.3  # walls in one plane with no more between them share their bars, and an elevation


@dataclass(eq=False)
class Panel:
    piece: Piece
    plate: Plate
    sets: list[Bars]

    @cached_property
    def vertices(self) -> Array:
        return np.asarray(self.plate.prism.vertices @ self.piece.turn.T)

    @cached_property
    def plane(self) -> Frame:
        """Its mid-plane."""
        normal = self.piece.turn @ self.plate.axes[2]
        return Frame.of(self.piece.turn @ self.plate.origin, forwards(np.cross(Z, normal)), Z - normal * normal[2])

    def goes_on(self, other: "Panel") -> bool:
        own, theirs = (bounds(self.plane.local(panel.vertices)) for panel in (self, other))
        shared = np.minimum(own[1], theirs[1]) - np.maximum(own[0], theirs[0])
        is_parallel = abs(self.plane.axes[2] @ other.plane.axes[2]) > 0.9995
        return bool(is_parallel and shared[0] > -WIDEST_COLUMN and shared[1] > 0.3 and shared[2] > 0.03)


@dataclass(eq=False)
class Lift:
    """One storey of the panels that lie in one plane. `plane` starts at its lower left corner."""

    panels: list[Panel]
    plane: Frame
    height: float
    sets: list[Bars]
    passing: list[Bars]  # those of other storeys that go through its middle

    @cached_property
    def pieces(self) -> list[Piece]:
        return list(dict.fromkeys(panel.piece for panel in self.panels))

    @cached_property
    def outlines(self) -> dict[Piece, shapely.Geometry]:
        storey, found = shapely.box(-1e4, 0, 1e4, self.height), dict[Piece, list]()
        for panel in self.panels:
            rings = shapely.transform(panel.plate.outline, lambda flat, own=panel: self._flat(own, flat))
            found.setdefault(panel.piece, []).append(rings.buffer(0) & storey)
        return {piece: merged(own) for piece, own in found.items()}

    @cached_property
    def outline(self) -> shapely.Geometry:
        return merged(self.outlines.values())

    @property
    def likeness(self) -> tuple:
        kinds = [(p.piece.item.result.status, p.piece.item.material, round(p.plate.thickness, 3)) for p in self.panels]
        return (
            tuple(kinds),
            fingerprint(shapely.get_coordinates(self.outline)),
            placing(self.plane, self.sets),
            frozenset(tally(self.passing).items()),
        )

    def _flat(self, panel: Panel, flat: Array) -> Array:
        return self.plane.local(panel.plate.prism.world(flat) @ panel.piece.turn.T)[:, :2]


def walls(site: Site) -> Iterator[Detail]:
    scene, say = site.scene, site.scene.say
    pieces = [*site.take(_is_wall), *(piece for piece in scene.concrete if _is_wall(piece) and not piece.bars)]
    lifts = [
        lift for face in _faces([own for piece in pieces for own in _panels(piece)]) for lift in _lifts(site, face)
    ]
    for group in (groups := grouped(lifts, lambda lift: lift.likeness)):
        lift, sizes = group[0], sorted({scene.cm(panel.plate.thickness) for panel in group[0].panels})
        names = [f"{tags(own.pieces)} ({_levels(site, own)})" for own in group]
        title = f"{say.role('wall', len(lift.pieces) > 1)} {names[0]} {say('t', 'e')}={'/'.join(sizes)}"
        notes = [f"{say('The same for', 'Igual para')} {'; '.join(names[1:])}."] * (len(group) > 1)
        notes.append(say("2×n: n bars at each face.", "2×n: n barras en cada cara."))
        if passing := ", ".join(mark.name for mark in tally(lift.passing)):
            notes.append(
                say(
                    f"({passing}) also pass here, and are drawn with another storey.",
                    f"({passing}) también pasan por aquí, y se dibujan con otro piso.",
                )
            )
        bars = sum((tally(own.sets) for own in group), Counter())
        shown = [piece for own in group for piece in own.pieces]
        yield Detail(
            title + times(len(group)),
            list(_views(site, lift, 25 if len(groups) < 7 else 50)),
            shown,
            bars,
            notes,
            f"{tags(lift.pieces)} {scene.level(lift.plane.origin[2])}",
        )


def _levels(site: Site, lift: Lift) -> str:
    low, high = lift.plane.world(np.array([[0, 0], [0, lift.height]]))[:, 2]
    return f"{site.scene.level(low)} … {site.scene.level(high)}"


def _is_wall(piece: Piece) -> bool:
    is_upright = all(abs(plate.axes[2, 2]) <= 0.5 for plate in piece.plates)
    return 0 < len(piece.plates) <= MOST_PLATES and is_upright and piece.item.material.kind == "concrete"


def _panels(piece: Piece) -> list[Panel]:
    """Each bar goes to the plate that it is nearest to."""
    panels = [Panel(piece, plate, []) for plate in piece.plates]
    for bars in piece.bars:
        local = [plate.prism.local(bars.longest.mean(axis=1) @ piece.turn) for plate in piece.plates]
        apart = [
            np.abs(own[:, 2]) + shapely.distance(plate.outline, shapely.points(own[:, :2]))
            for plate, own in zip(piece.plates, local, strict=True)
        ]
        nearest = np.argmin(apart, axis=0)
        for index in np.unique(nearest):
            panels[index].sets.append(bars.only(nearest == index))
    return panels


def _faces(panels: Sequence[Panel]) -> list[list[Panel]]:
    faces: list[list[Panel]] = []
    boxes = {panel: widened(bounds(panel.vertices), WIDEST_COLUMN / 2) for panel in panels}
    for panel in panels:
        low, high = boxes[panel]
        near = (own for own in panels if (boxes[own][0] < high).all() and (low < boxes[own][1]).all())
        beside = {own for own in near if panel.goes_on(own)}
        joined = [face for face in faces if beside.intersection(face)]
        faces = [*(face for face in faces if face not in joined), [*(own for face in joined for own in face), panel]]
    return sorted(faces, key=lambda face: min(map(panels.index, face)))


def _lifts(site: Site, panels: list[Panel]) -> Iterator[Lift]:
    """A bar belongs to the storey in which its middle lies."""
    plane = panels[0].plane
    box = bounds(plane.local(np.vstack([panel.vertices for panel in panels])))
    floors = [(z - plane.origin[2]) / plane.axes[1, 2] for z in main_floors(site.levels)]
    heights = distinct([*box[:, 1], *distinct((z for z in floors if box[0, 1] + 1.5 < z < box[1, 1] - 1.5), 1.5)])
    sets = [bars for panel in panels for bars in panel.sets]
    storeys = [np.searchsorted(heights[1:-1], plane.local(bars.centres)[:, 1] - 0.001) for bars in sets]
    ends = [plane.local(bars.longest)[..., 1] for bars in sets]
    for number, (low, high) in enumerate(pairwise(heights)):
        own = [bars.only(at == number) for bars, at in zip(sets, storeys, strict=True) if (at == number).any()]
        spans = [bounds(plane.local(panel.vertices))[:, 1] for panel in panels]
        here = [panel for panel, (a, b) in zip(panels, spans, strict=True) if panel.sets or (a < high and b > low)]
        crosses = [
            (at != number) & (np.prod(end - (low + high) / 2, axis=1) < 0)
            for at, end in zip(storeys, ends, strict=True)
        ]
        passing = [bars.only(chosen) for bars, chosen in zip(sets, crosses, strict=True) if chosen.any()]
        if own:
            yield Lift(here, Frame(plane.world(np.array([box[0, 0], low])), plane.axes), high - low, own, passing)


def _views(site: Site, lift: Lift, largest: int) -> Iterator[View]:
    scene, say, plane = site.scene, site.scene.say, lift.plane
    box = box_of(lift.outline) if polygons(lift.outline) else _reach(lift, lift.sets)
    extent = _reach(lift, lift.sets)
    level = Frame.of(plane.world(np.array([0, 0.55 * lift.height + 0.013])), plane.axes[0], np.cross(Z, plane.axes[0]))
    upright = Frame.of(plane.world(np.array([_solid_at(site, lift, box), 0])), plane.axes[2], plane.axes[1])
    layers = {say("Elevation", "Vista"): lift.sets}
    if len({own.own.mark for own in lift.sets}) > CROWDED:
        vertical = [own for own in lift.sets if "vertical" in own.own.label]
        layers = {say("Vertical bars", "Armadura vertical"): vertical}
        layers[say("Horizontal bars", "Armadura horizontal")] = [own for own in lift.sets if own not in vertical]
    largest = 25 if np.ptp(extent, axis=0).max() < 3 else largest if len(layers) == 1 else 50
    for name, sets in (layer for layer in layers.items() if layer[1]):
        shown = np.column_stack([extent[:, 0], _reach(lift, sets)[:, 1]])
        draw = partial(_elevation, site, lift, name, sets, {"A": level, "B": upright})
        yield from (views := site.tiled(plane, shown, draw, largest, 75))
    extent[:, 1] = np.clip(extent[:, 1], box[0, 1] - 0.45, box[1, 1] + 0.3)
    depth, room = max(panel.plate.thickness for panel in lift.panels) / 2, site.room - [60, CAPTION + 40]
    for name, cut, index in (("B", upright, 0), ("A", level, 1)):
        window, body = (
            np.array([own[:, 1 - index], [-size, size]]).T for own, size in ((extent, depth + 0.35), (box, depth))
        )
        window, body = (own if index else own[:, ::-1] for own in (window, body))
        view = View(
            scene, cut, scale_for(np.ptp(window, axis=0), room, 25 if index else min(views[0].scale, 50)), window
        )
        view.cut()
        view.avoid(widened(body * view.k, 1))
        draw_others(view, lift.sets, ("wall",))
        draw_section(view, [*lift.sets, *lift.passing], 0.15, counts=False)
        view.chain(index, [-depth, depth], window[0, 1 - index], -4)
        sides = (
            say("Near face on the right.", "Cara anterior a la derecha."),
            say("Near face below.", "Cara anterior abajo."),
        )
        view.notes.append(sides[index])
        yield view.titled(f"{name}-{name}")


def _reach(lift: Lift, sets: Sequence[Bars]) -> Array:
    """The box round its concrete and these bars."""
    corners = lift.plane.local(np.vstack([own.corners.reshape(-1, 3) for own in sets]))[:, :2]
    return widened(bounds(np.vstack([shapely.get_coordinates(lift.outline), corners])), 0.15)


def _elevation(
    site: Site,
    lift: Lift,
    name: str,
    sets: Sequence[Bars],
    cuts: dict[str, Frame],
    view: View,
    window: Array,
    part: str,
) -> View:
    view.window = window
    view.cut(fill=None, layer=Layer.SEEN)
    for piece, outline in lift.outlines.items():
        view.region(Layer.FLAG if piece.is_flagged else Layer.BEYOND, outline)
        if len(lift.pieces) > 1 and polygons(seen := view.clipped(outline)):
            spot = np.array([box_of(seen)[:, 0].mean(), window[1, 1]]) * view.k + [0, 2]
            view.label(*view.name(piece), spot, [spot])
    draw_face(view, sets, sided=True)
    corners = shapely.get_coordinates(lift.outline)
    corners = corners[view.sees(corners)]
    for index, edge, away in ((0, window[0, 1], -8), (1, window[1, 0], 8)):
        view.chain(index, distinct(corners[:, index], 0.05), edge, away)
    for z in (z for z in (0, lift.height) if window[0, 1] <= z <= window[1, 1]):
        view.spot_level(np.array([window[0, 0] - 4 / view.k, z]), -1)
    site.grid.draw_upright(view, window, dimensions=False)
    for letter, cut in cuts.items():
        mark_cut(view, letter, cut, window)
    return view.titled(f"{name}, {part.lower()}" if part else name)


def _solid_at(site: Site, lift: Lift, box: Array) -> float:
    """The x, near the middle and clear of the columns, at which an upright cut meets most concrete."""
    columns = (own for own in site.scene.near(lift.plane.world(box), 0.2) if own.role == "column")
    clear = lift.outline - merged(lift.plane.shadow(own.solid) for own in columns).buffer(0.1)
    xs = box[0, 0] + np.ptp(box[:, 0]) * np.array(sorted(np.linspace(0.05, 0.95, 61), key=lambda t: abs(t - 0.35)))
    return float(max(xs, key=lambda x: round((clear & shapely.LineString([(x, -1e3), (x, 1e3)])).length, 1)))
