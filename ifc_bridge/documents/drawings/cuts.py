"""Bars in a section, and bars drawn out under it."""

from collections.abc import Sequence

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import BESIDE
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.runs import called
from ifc_bridge.documents.drawings.scene import Bars, Frame, fingerprint, pooled
from ifc_bridge.documents.drawings.shapes import bounds, direction, readable, rectangle, width_of
from ifc_bridge.documents.drawings.tables import whole_cm
from ifc_bridge.documents.drawings.view import View
from ifc_bridge.write.bending import bending_of

MOST_LEADERS = 4
WIDE = 0.75  # a straight bar that ends in a wider support might end anywhere in it


def crossings(plane: Frame, bars: Bars) -> Array:
    """(n, 2): where its bars pass steeply through the plane."""
    corners = plane.local(bars.corners)
    a, b = corners[:, :-1].reshape(-1, 3), corners[:, 1:].reshape(-1, 3)
    through = (a[:, 2] * b[:, 2] < 0) & (np.abs(b - a)[:, 2] > 0.6 * np.linalg.norm(b - a, axis=1))
    a, b = a[through], b[through]
    return (a + (b - a) * (a[:, 2] / (a[:, 2] - b[:, 2]))[:, None])[:, :2]


def lying(plane: Frame, bars: Bars, reach: float) -> Array:
    """The indices of the bars that lie along the plane, within `reach` of it, and look different from each other."""
    corners = plane.local(bars.corners)
    leg = np.diff(plane.local(bars.longest), axis=1)[:, 0]
    is_along = np.abs(leg[:, 2]) <= 0.6 * np.linalg.norm(leg, axis=1)
    if not bars.is_main:
        is_along = np.ptp(corners[..., 2], axis=1) < 0.3 * np.ptp(corners[..., :2], axis=1).max(axis=1)
    away = np.abs(plane.local(bars.longest)[..., 2].mean(axis=1))
    if not bars.is_main:  # a hoop that the plane passes through is seen on edge
        is_cut = (corners[..., 2].min(axis=1) < -0.03) & (corners[..., 2].max(axis=1) > 0.03) & ~is_along
        is_along, away = is_along | is_cut, np.where(is_cut, 0.0, away)
    near = np.flatnonzero(is_along & (away <= reach))
    order = near[np.argsort(away[near].round(3), kind="stable")].tolist()
    flat = corners[..., :2] if bars.is_main else plane.local(bars.centres)[:, None, :2] / 4
    return np.array(list({fingerprint(flat[index] / 3): index for index in order[::-1]}.values())[::-1], dtype=int)


def draw_section(view: View, sets: Sequence[Bars], reach: float, counts: bool = True, named: bool = True) -> None:
    """`counts` puts in each label how many bars of its mark are cut."""
    for bars in pooled(sets):
        layer, mark = Layer.BAR if bars.is_main else Layer.TIE, bars.own.mark
        dots = crossings(view.plane, bars) if bars.is_main else np.zeros((0, 2))
        dots = dots[view.sees(dots)] * view.k
        for dot in dots:
            view.circle(
                layer, dot, max(bars.shape.diameter / 2 * view.k, 0.42 if view.scale <= 25 else 0.3), filled=True
            )
        lines = [view.flat(bars.lines[index]) for index in lying(view.plane, bars, reach)]
        lines = [line for line in lines if view.sees(_points_on(line)).any()]
        for line in lines:
            view.stroke(layer, line)
        if len(dots) and named:
            targets = dots if len(dots) <= MOST_LEADERS and np.ptp(dots, axis=0).min() < 3 and counts else None
            corner = dots[(dots @ [1, 0.5]).round(1).argmax() if counts else len(dots) // 3]
            text = called(view.scene, mark, len(dots) if counts else "")
            view.label(Layer.BAR_TEXT, text, corner if targets is None else targets)
        elif lines and named:
            points = _points_on(lines[0])
            points = points[view.sees(points)]
            view.label(Layer.BAR_TEXT, called(view.scene, mark, ""), points[len(points) * 2 // 5] * view.k)


def draw_others(view: View, own: Sequence[Bars], roles: Sequence[str]) -> None:
    """Faintly, the bars of the neighbours, which other drawings name."""
    assert view.window is not None
    corners = view.plane.world(
        np.array([(*corner, depth) for corner in rectangle(*view.window.ravel()) for depth in (-0.15, 0.15)])
    )
    named = {id(bars.own) for bars in own}
    for bars in pooled([bars for _, bars in view.scene.bars_near(corners, roles) if id(bars.own) not in named]):
        dots = crossings(view.plane, bars) if bars.is_main else np.zeros((0, 2))
        for dot in dots[view.sees(dots)]:
            view.circle(Layer.BEYOND, dot * view.k, 0.3, filled=True)
        for index in lying(view.plane, bars, 0.1):
            view.stroke(Layer.BEYOND, view.flat(bars.lines[index]))


def draw_out(view: View, bars: Sequence[tuple[Bars, Array, int]], supports: Sequence[Array] = ()) -> None:
    """Each bar, with its corners in the view and its count, straight under where it lies and as high as it fits.

    A bar with no end in one of the `supports` is dimensioned from the nearest of their faces."""
    if not bars:
        return
    reach = bounds(np.vstack([corners for _, corners, _ in bars]) * view.k)[:, 0]
    xs = np.arange(reach[0] - 120, reach[1] + 120, 0.4)
    floor = view.floor(xs)
    floor = np.minimum(floor, floor[np.isfinite(floor)].max() if np.isfinite(floor).any() else 0.0) - 1
    for own, corners, count in bars:
        text, tie = called(view.scene, own.own.mark, count, length=True), _tie(corners, supports)
        taken = _room_of(corners * view.k, text)
        if tie is not None:
            ends = np.linspace(tie[:, 0].min() * view.k - 3, tie[:, 0].max() * view.k + 3, 400)
            taken = np.vstack(
                [taken, *(np.column_stack([ends, np.full(400, tie[0, 1] * view.k + y)]) for y in (0, -5))]
            )
        columns = np.clip(np.searchsorted(xs, taken[:, 0]), 2, len(xs) - 3)
        drop = float((floor[columns] - taken[:, 1]).min()) - 1.2
        for step in range(-2, 3):
            np.minimum.at(floor, columns + step, taken[:, 1] + drop)
        draw_bent(view, own, corners + np.array([0, drop / view.k]), text)
        if tie is not None:
            view.chain(0, tie[:, 0], tie[0, 1] + drop / view.k, -1.5)


def _tie(corners: Array, supports: Sequence[Array]) -> Array | None:
    """The end of a bar, and the point beside it on a support's face: one that it passes, if there is any."""
    ends, faces = corners[[corners[:, 0].argmin(), corners[:, 0].argmax()]], np.ravel(supports)
    holding = [(low, high) for low, high in supports if len(corners) > 2 or high - low < WIDE]
    if not len(faces) or any(low - 0.06 <= x <= high + 0.06 for x in ends[:, 0] for low, high in holding):
        return None
    passed = faces[(faces > ends[0, 0]) & (faces < ends[1, 0])]
    faces = passed if len(passed) else faces
    gaps = np.abs(ends[:, :1] - faces).round(3)
    end, face = np.unravel_index(gaps.argmin(), gaps.shape)
    return np.array([ends[end], [faces[face], ends[end, 1]]])


def _room_of(paper: Array, text: str) -> Array:
    """Points that bound a bar and its labels."""
    body = paper[np.linalg.norm(np.diff(paper, axis=0), axis=1).argmax() :][:2]
    way = np.array(direction(readable(body[1] - body[0])))
    lettered = body.mean(axis=0) + np.outer(np.linspace(-0.5, 0.5, 60) * (width_of(text) + 2), way)
    rise, is_bent = 1.7 * BESIDE * np.array([-way[1], way[0]]), len(paper) > 2
    tips = [paper[end] + np.outer(np.linspace(-1, 1, 28) * (5.5 if is_bent else 1), [1, 0]) for end in (0, -1)]
    return np.vstack([_points_on(paper, 0.4), lettered + rise, lettered - rise * is_bent, *tips])


def draw_bent(view: View, bars: Bars, corners: Array, text: str) -> None:
    """One bar with its label, and the lengths of its legs."""
    paper = corners * view.k
    view.line(Layer.BAR if bars.is_main else Layer.TIE, paper)
    lengths = np.linalg.norm(np.diff(paper, axis=0), axis=1)
    body, middle = int(lengths.argmax()), paper.mean(axis=0)
    angle = readable(paper[body + 1] - paper[body])
    (c, s), centre = direction(angle), paper[body : body + 2].mean(axis=0)
    above = BESIDE * np.array([-s, c])
    view.label(Layer.BAR_TEXT, text, centre, [centre + above + shift * np.array([c, s]) for shift in (0, 5, -5)], angle)
    legs = dict(enumerate(bending_of(bars.shape).legs if 2 < len(paper) < 10 else ()))
    if legs and len(legs) != len(lengths):  # two corners make one bend
        legs = {0: legs[0], len(lengths) - 1: legs[len(legs) - 1], body: max(legs.values())}
    for index, leg in legs.items():
        own, number = paper[index : index + 2].mean(axis=0), whole_cm(leg)
        if index == body:
            view.label(Layer.BAR_TEXT, number, own, [own - above, own - above + 8 * np.array([c, s])], angle)
        elif lengths[index] > 0.5:
            side = np.array([np.sign(own[0] - middle[0] + 1e-6) * (width_of(number) / 2 + 1), 0])
            spots = [own + side, own + np.array([0, BESIDE]), own - np.array([0, BESIDE]), own - side]
            view.label(Layer.BAR_TEXT, number, own, spots)


def _points_on(line: Array, step: float = 0.05) -> Array:
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
    at = np.linspace(0, along[-1], int(along[-1] / step) + 2)
    return np.column_stack([np.interp(at, along, line[:, 0]), np.interp(at, along, line[:, 1])])
