"""Punching links. They lie too close for the plan of a floor, so each column's head is drawn large."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.blocks import mark_cut
from ifc_bridge.documents.drawings.cuts import draw_others, draw_section, lying
from ifc_bridge.documents.drawings.details import CAPTION, grouped, tags, times
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.levels import Level
from ifc_bridge.documents.drawings.runs import called
from ifc_bridge.documents.drawings.scene import Bars, Frame, Piece, X, placing, polygons, pooled
from ifc_bridge.documents.drawings.shapes import bounds
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.tables import tally
from ifc_bridge.documents.drawings.view import View, box_of, scale_for, widened


@dataclass(eq=False)
class Head:
    sets: list[Bars]
    supports: list[Piece]
    plane: Frame  # through the middle of its links


def is_in_head(bars: Bars) -> bool:
    return bars.own.label in ("punching links", "link hangers")


def heads(site: Site, level: Level, pieces: Sequence[Piece]) -> Iterator[View]:
    say = site.scene.say
    found = _heads(level, pooled([bars for piece in pieces for bars in piece.bars if is_in_head(bars)], by_label=True))
    for group in grouped(found, lambda head: placing(head.plane, head.sets)):
        head, where = group[0], tags(piece for own in group for piece in own.supports)
        box = bounds(np.vstack([head.plane.local(own.lines).reshape(-1, 3) for own in head.sets]))
        scale = scale_for(np.ptp(box, axis=0)[:2] + 0.4, site.room - [60, 60 + CAPTION], 10)
        plan, cut = View(site.scene, head.plane, scale, widened(box[:, :2], 0.15)), _through_links(head)
        _plan(plan, level, head, box[:, :2])
        mark_cut(plan, "P", cut, widened(box[:, :2], 0.15))
        plan.tabled = tally(bars for own in group for bars in own.sets)
        yield plan.titled(f"{say('Punching links at', 'Punzonado en')} {where}{times(len(group))}")
        section = View(site.scene, cut, max(scale, 20), widened(box[:, ::2], [0.15, 0.3]))
        section.cut()
        draw_others(section, head.sets, ("slab", "raft"))
        draw_section(section, head.sets, 0.03, named=False)
        yield section.titled("P-P")


def _heads(level: Level, sets: Sequence[Bars]) -> Iterator[Head]:
    points = [shapely.points(own.centres[:, :2]) for own in sets]
    for area in polygons(shapely.union_all(shapely.buffer(np.concatenate(points), 0.45, quad_segs=2))) if sets else ():
        inside = [
            bars.only(own) for bars, at in zip(sets, points, strict=True) if (own := shapely.contains(area, at)).any()
        ]
        middle = bounds(np.vstack([own.centres for own in inside])).mean(axis=0)
        yield Head(
            inside, [piece for piece, cut in level.supports.items() if cut.intersects(area)], Frame(middle, np.eye(3))
        )


def _through_links(head: Head) -> Frame:
    """Along x, through the link nearest to the middle of those that lie that way."""
    plane = Frame.of(head.plane.origin, X)
    links = (own for own in head.sets if own.own.label == "punching links")
    rows = [
        float(own.centres[index, 1] - plane.origin[1])
        for own in links
        for index in lying(plane, own, 9)
        if np.ptp(own.corners[index, :, 1]) < 0.03
    ]
    return Frame(plane.origin + np.array([0, min(rows, key=abs, default=0.0), 0]), plane.axes)


def _plan(view: View, level: Level, head: Head, box: Array) -> None:
    """Each link is drawn, and all but the commonest have their marks beside them."""
    shift = head.plane.origin[:2]
    columns = [shapely.transform(level.supports[piece], lambda at: at - shift) for piece in head.supports]
    for shape in columns:
        view.region(Layer.CUT, shape, Layer.SUPPORT)
    for piece in level.having("slab", "raft"):
        view.region(Layer.SEEN, shapely.transform(piece.plan, lambda at: at - shift))
    usual = max(head.sets, key=lambda own: len(own.lines))
    for bars in head.sets:
        for line, middle in zip(view.flat(bars.lines), view.flat(bars.longest).mean(axis=1), strict=True):
            is_link = bars.own.label == "punching links"
            view.stroke(Layer.TIE if is_link else Layer.BAR, line)
            if is_link:
                view.circle(Layer.TIE, middle * view.k, 0.5, filled=True)
            if bars is not usual:
                view.beside(Layer.BAR_TEXT, bars.own.mark.name, np.array([middle, middle]))
        text = f"{called(view.scene, bars.own.mark, len(bars.lines), length=True)} {view.say.told(bars.own.label)}"
        view.notes.append(text + view.say(": those with no label", ": los que no llevan rótulo") * (bars is usual))
    feet = bounds(
        np.vstack([view.flat(own.longest).mean(axis=1) for own in head.sets if own.own.label == usual.own.label])
    )
    for index, edge, away in ((0, box[0, 1] - 0.15, -9), (1, box[1, 0] + 0.15, 9)):
        faces = [
            at for shape in columns for at in box_of(shape)[:, index] if box[0, index] - 1 < at < box[1, index] + 1
        ]
        view.chain(index, [*feet[:, index], *faces], edge, away)
    view.notes[:] = ["; ".join(view.notes) + "."]
    view.show(head.supports)
