"""Bars in a section, and bars drawn out under it."""

from collections.abc import Callable, Sequence

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import BESIDE
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.runs import called, pooled
from ifc_bridge.documents.drawings.scene import Bars, Frame, fingerprint
from ifc_bridge.documents.drawings.shapes import bounds, direction, readable, width_of
from ifc_bridge.documents.drawings.tables import legs_of, whole_cm
from ifc_bridge.documents.drawings.view import View

MOST_LEADERS = 4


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
    away = np.abs(corners[..., 2].mean(axis=1))
    order = [index for index in np.argsort(away.round(3), kind="stable") if is_along[index] and away[index] <= reach]
    flat = corners[..., :2] if bars.is_main else plane.local(bars.centres)[:, None, :2] / 4
    return np.array(list({fingerprint(flat[index] / 3): index for index in order[::-1]}.values())[::-1], dtype=int)


def draw_section(view: View, sets: Sequence[Bars], reach: float, counts: bool = True, named: bool = True) -> None:
    """`counts` puts in each label how many bars of its mark are cut."""
    for bars in pooled(sets):
        layer, mark = Layer.BAR if bars.is_main else Layer.TIE, bars.own.mark
        dots = crossings(view.plane, bars) if bars.is_main else np.zeros((0, 2))
        dots = dots[view.sees(dots)] * view.k
        for dot in dots:
            view.circle(layer, dot, max(bars.shape.diameter / 2 * view.k, 0.3), filled=True)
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


def draw_out(view: View, bars: Sequence[tuple[Bars, Array, int]], then: Callable[[Array], None] | None = None) -> None:
    """Each bar, with its corners in the view and its count, straight under where it lies and as high as it fits.

    `then` gets the corners of each as it is drawn."""
    if not bars:
        return
    reach = bounds(np.vstack([corners for _, corners, _ in bars]) * view.k)[:, 0]
    xs = np.arange(reach[0] - 40, reach[1] + 40, 0.4)
    floor = view.floor(xs)
    floor = np.minimum(floor, floor[np.isfinite(floor)].max() if np.isfinite(floor).any() else 0.0) - 1
    for own, corners, count in bars:
        text, paper = called(view.scene, own.own.mark, count, length=True), corners * view.k
        lengths = np.linalg.norm(np.diff(paper, axis=0), axis=1)
        body = paper[lengths.argmax() :][:2]
        way = np.array(direction(readable(body[1] - body[0])))
        lettered = body.mean(axis=0) + np.outer(np.linspace(-0.5, 0.5, 40) * (width_of(text) + 2), way)
        rise = 2 * BESIDE * np.array([-way[1], way[0]])
        is_bent = len(paper) > 2
        points = _points_on(paper, 0.4)
        taken = np.vstack([points, lettered + rise, lettered - rise * 0.8 * is_bent, *(
            paper[end] + np.outer(np.linspace(-5.5, 5.5, 28), [1, 0]) for end in (0, -1)
        )])  # fmt: skip
        columns = np.clip(np.searchsorted(xs, taken[:, 0]), 2, len(xs) - 3)
        drop = float((floor[columns] - taken[:, 1]).min()) - 1.2
        for step in range(-2, 3):
            np.minimum.at(floor, columns + step, taken[:, 1] + drop)
        moved = corners + np.array([0, drop / view.k])
        draw_bent(view, own, moved, text)
        if then:
            then(moved)


def draw_bent(view: View, bars: Bars, corners: Array, text: str) -> None:
    """One bar with its label, and the lengths of its legs."""
    paper = corners * view.k
    view.line(Layer.BAR if bars.is_main else Layer.TIE, paper)
    lengths = np.linalg.norm(np.diff(paper, axis=0), axis=1)
    body, middle = int(lengths.argmax()), paper.mean(axis=0)
    angle = readable(paper[body + 1] - paper[body])
    (c, s), centre = direction(angle), paper[body : body + 2].mean(axis=0)
    above = BESIDE * np.array([-s, c])
    view.label(Layer.BAR_TEXT, text, centre, [centre + above, centre - above], angle)
    for index, leg in enumerate(legs_of(bars.shape) if 2 < len(paper) < 8 else ()):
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
