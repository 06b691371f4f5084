"""Bars seen from the face of a slab, wall or footing: one bar for each run, with the range that the run covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.details import grouped, ranges
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.runs import called, layered, loosely, stations_of
from ifc_bridge.documents.drawings.scene import Bars, polygons, pooled
from ifc_bridge.documents.drawings.shapes import bounds, direction, readable
from ifc_bridge.documents.drawings.tables import tally, whole_cm
from ifc_bridge.documents.drawings.view import View

FEWEST_IN_FAN = 5
Axes = Sequence[Sequence[float]]


@dataclass
class Run:
    """Parallel bars in order across them. Those of a fan differ in length, and so in mark."""

    bars: list[tuple[Bars, int]]
    angle: float
    spans: Array  # (bars, 2): from where to where each goes along `axes[0]`
    at: Array  # of each, along `axes[1]`

    @property
    def axes(self) -> Array:
        c, s = direction(self.angle)
        return np.array([[c, s], [-s, c]])

    @property
    def is_fan(self) -> bool:
        return len({own.own.mark for own, _ in self.bars}) > 1


def draw_face(
    view: View,
    sets: Sequence[Bars],
    worded: bool = False,
    sided: bool = False,
    axes: Axes = ((), ()),
    set_out: bool = False,
) -> None:
    """`worded` adds to each label where its bars lie, and `sided` at which face.

    `axes` has the x and the y of lines to keep clear of, from which straight bars may be `set_out`."""
    runs: list[Run] = []
    drawn = [*((90.0, -x, -1e9, 1e9) for x in axes[0]), *((0.0, y, -1e9, 1e9) for y in axes[1])]
    for own in pooled(sets, by_label=True):
        if view.core is not None:
            middles = view.flat(own.longest).mean(axis=1)
            own = own.only(((middles >= view.core[0]) & (middles < view.core[1])).all(axis=1))
        legs = np.diff(view.plane.local(own.longest), axis=1)[:, 0]
        is_end_on = np.abs(legs[:, 2]) > 0.9 * np.linalg.norm(legs, axis=1)
        if own.is_main:  # a short bar may have hooks that are longer than its body
            is_end_on &= np.ptp(view.flat(own.corners), axis=1).max(axis=1) < 0.6 * np.abs(legs[:, 2])
        view.tabled += tally([own])
        if is_end_on.any():
            _clusters(view, own.only(is_end_on))
        if not is_end_on.all():
            runs += _runs_of(view, own.only(~is_end_on))
    for run in sorted(_with_fans(runs), key=lambda run: len(run.bars)):
        words = [view.say.told(run.bars[0][0].own.label)] * worded + [_side(view, run)] * sided
        _draw(view, run, drawn, " ".join([_called(view, run), *words]).strip(), axes if set_out else ((), ()))


def _side(view: View, run: Run) -> str:
    depths = np.array([view.plane.local(bars.longest[index])[:, 2].mean() for bars, index in run.bars])
    is_folded = np.ptp(view.plane.local(run.bars[0][0].corners[run.bars[0][1]])[[0, -1], :2], axis=0).max() < 0.05
    if is_folded or not run.bars[0][0].is_main or (depths.min() < 0.01 and depths.max() > -0.01):
        return ""
    return view.say("near", "ant.") if depths[0] > 0 else view.say("far", "post.")


def _runs_of(view: View, bars: Bars) -> list[Run]:
    corners = view.flat(bars.corners)
    legs = np.diff(corners, axis=1)
    longest = legs[np.arange(len(legs)), np.linalg.norm(legs, axis=2).round(3).argmax(axis=1)]
    angles = (np.degrees(np.arctan2(longest[:, 1], longest[:, 0])).round() + 89) % 180 - 89
    runs = []
    for chosen in (np.flatnonzero(angles == angle) for angle in np.unique(angles)):
        angle = readable(longest[chosen[0]])
        c, s = direction(angle)
        along = view.flat(bars.lines[chosen]) @ [c, s]
        spans = np.column_stack([along.min(axis=1), along.max(axis=1)])
        starts = corners[chosen, np.linalg.norm(legs[chosen], axis=2).round(3).argmax(axis=1)]
        at = starts @ [-s, c]
        for row in stations_of(spans.mean(axis=1), 0.06):
            stations = [row[own] for own in stations_of(at[row], _bundle(at[row]))]
            for part in loosely(np.array([at[own].mean() for own in stations])):
                inside = np.concatenate(stations[part])
                runs.append(Run([(bars, int(i)) for i in chosen[inside]], angle, spans[inside], at[inside]))
    return runs


def _with_fans(runs: list[Run]) -> list[Run]:
    """Single bars that lie side by side along a skew edge become one run."""
    singles = [run for run in runs if np.ptp(run.at) <= 0.02]
    kept = [run for run in runs if np.ptp(run.at) > 0.02]
    for group in grouped(
        singles, lambda run: (round(run.angle), run.bars[0][0].own.label, run.bars[0][0].shape.diameter)
    ):
        fans: list[list[Run]] = []
        for run in sorted(group, key=lambda run: run.at[0]):
            fan = next((fan for fan in fans if _goes_on(fan, run)), None)
            fans.append([run]) if fan is None else fan.append(run)
        for fan in fans:
            spans, at = np.vstack([run.spans for run in fan]), np.concatenate([run.at for run in fan])
            whole = Run([bar for run in fan for bar in run.bars], fan[0].angle, spans, at)
            kept += [whole] if len(fan) >= FEWEST_IN_FAN else fan
    return kept


def _goes_on(fan: list[Run], run: Run) -> bool:
    """They grow, shrink or shift steadily, so that their order is plain."""
    gap, (first, last, new) = run.at[0] - fan[-1].at[0], (own.bars[0][0].shape.length for own in (fan[0], fan[-1], run))
    shifts = np.diff([own.spans[0].mean() for own in (fan[0], fan[-1], run)])
    is_steady = (last - first) * (new - last) >= -1e-6 and (new != last or shifts.prod() >= 0)
    return bool(0.02 < gap < 0.48 and is_steady and np.abs(run.spans[0] - fan[-1].spans[0]).max() < 4 * gap + 0.1)


def _bundle(at: Array) -> float:
    """How near bars must be to count as one station. Those of a rib lie in pairs."""
    gaps = np.diff(np.sort(at))
    return 0.07 if len(gaps) and (gaps < 0.07).mean() > 0.45 and (len(gaps) < 3 or gaps.max() > 0.25) else 0.02


def _draw(view: View, run: Run, drawn: list[tuple[float, float, float, float]], text: str, grid: Axes) -> None:
    """`drawn` has the angle, position and ends of each line so far: the new ones keep away from them."""
    axes, (low, high) = run.axes, (run.at.min(), run.at.max())
    middles = np.column_stack([run.spans.mean(axis=1), run.at]) @ axes
    seen = np.flatnonzero(view.sees(middles))
    seen = seen if len(seen) else np.arange(len(middles))
    pick = int(seen[_clearest(view, run.at[seen], run.angle, run.spans[seen[len(seen) // 2]], drawn)])
    (bars, index), (start, end), at = run.bars[pick], run.spans[pick], run.at[pick]
    drawn.append((run.angle, at, start, end))
    view.stroke(Layer.BAR if bars.is_main else Layer.TIE, _laid_flat(view, bars, index, axes[1]))
    if high - low > 0.07:
        choices = start + (end - start) * np.linspace(0.15, 0.85, 15)
        across = (run.angle + 179) % 180 - 89
        sign = float(np.sign(np.array([-direction(across)[1], direction(across)[0]]) @ axes[0]))
        ends = np.sort(np.array([low, high]) * -sign)
        station = choices[_clearest(view, choices * sign, across, ends, drawn)]
        drawn.append((across, station * sign, ends[0], ends[1]))
        line = np.array([[station, low], [station, high]])
        if run.is_fan or np.ptp(run.spans[:, 0]) > 0.1:
            line = np.column_stack([run.spans.mean(axis=1), run.at])[[0, pick, -1]]
            station = line[1, 0]
            for outer in (0, -1):
                view.stroke(Layer.BAR, view.flat(run.bars[outer][0].corners[run.bars[outer][1]]), thin=True)
        view.stroke(Layer.RANGE, line @ axes)
        for tip, way in ((line[0], 1), (line[-1], -1)):
            if view.sees(tip @ axes):
                barb = min(1.4, (high - low) * view.k / 3) * way
                view.line(Layer.RANGE, (tip * view.k + np.array([[-0.5, barb], [0, 0], [0.5, barb]])) @ axes)
        if view.sees(knot := np.array([station, at]) @ axes):
            view.circle(Layer.RANGE, knot * view.k, 0.55)
    is_loose = len(bars.shape.corners) == 2 and not run.is_fan and high > low
    if is_loose and run.angle in (0, 90) and len(stops := grid[run.angle == 90]):
        # A straight bar has no hook that says where it ends, so it is set out from the nearest axis.
        tip, stop = min(product((start, end), stops), key=lambda pair: round(abs(pair[0] - pair[1]), 3))
        view.chain(
            int(run.angle == 90),
            [tip, stop] * bool(abs(tip - stop) > 0.15),
            -at if run.angle else at,
            2.0 if run.angle else -2.0,
        )
    shown = shapely.get_coordinates(view.clipped(shapely.LineString(np.array([[start, at], [end, at]]) @ axes)))
    view.along(Layer.BAR_TEXT, text, shown[[0, -1]] if len(shown) else middles[[pick, pick]])


def _clearest(view: View, choices: Array, angle: float, ends: Array, drawn: list) -> int:
    """The choice that leaves room for a label beside each parallel line, and else the nearest to the middle."""
    (start, end), reach = ends, 12 / view.k
    others = np.array(
        [at for a, at, low, high in drawn if abs(a - angle) < 3 and low < end + reach and high > start - reach]
    )
    clear = np.abs(choices[:, None] - others).min(axis=1) * view.k if len(others) else np.zeros(len(choices))
    off = np.abs(choices - (0.42 * choices.max() + 0.58 * choices.min())) * view.k
    return int((np.minimum(clear, 9.0) - 0.02 * off).round(3).argmax())


def _laid_flat(view: View, bars: Bars, index: int, across: Array) -> Array:
    """With the hooks that point at the reader, or away, turned into the paper."""
    if not bars.is_main:
        return view.flat(bars.lines[index])
    corners = view.plane.local(bars.corners[index])
    legs = np.diff(corners, axis=0)
    is_end_on = np.abs(legs[:, 2]) > 0.8 * np.linalg.norm(legs, axis=1)
    body = int(np.linalg.norm(legs[:, :2], axis=1).argmax())
    rise = np.append(0, np.cumsum(np.clip(legs[:, 2], -5 / view.k, 5 / view.k) * is_end_on))
    return corners[:, :2] + np.outer(rise - rise[body], across)


def _called(view: View, run: Run) -> str:
    first, stations = run.bars[0][0], len(stations_of(run.at, _bundle(run.at)))
    # On a slope, the bars are further apart than they look.
    (a, b), (c, _) = (own.longest[index] for own, index in (run.bars[0], run.bars[-1]))
    width = float(np.linalg.norm(np.cross(c - a, b - a)) / np.linalg.norm(b - a))
    width = width if len(run.bars) == stations and first.is_main else float(np.ptp(run.at))
    spacing, count = width / max(stations - 1, 1) * (stations > 1), layered(len(run.bars), stations)
    text = called(view.scene, first.own.mark, count, spacing, length=not run.is_fan)
    if run.is_fan:
        ordered = sorted((own for own, _ in run.bars), key=lambda own: own.shape.length)
        lengths, listed = [own.shape.length for own in ordered], f"var. {len(view.notes) + 1}"
        order = view.say("from the shortest", "desde la más corta")
        view.notes.append(f"{listed}, {order}: {ranges([own.own.mark.name for own in ordered])}.")
        text = f"({listed}){text.split(')', 1)[1]} L={whole_cm(min(lengths))}…{whole_cm(max(lengths))}"
    return text


def _clusters(view: View, bars: Bars) -> None:
    """Links and other bars that are seen end on are all drawn, with one label for those that lie together."""
    flat, middles = view.flat(bars.lines), view.flat(bars.longest).mean(axis=1)
    points = shapely.points(middles)
    for area in polygons(shapely.union_all(shapely.buffer(points, 0.45, quad_segs=2))):
        inside = np.flatnonzero(shapely.contains(area, points) & view.sees(middles))
        for index in inside:
            layer = Layer.BAR if bars.is_main else Layer.TIE
            view.circle(layer, middles[index] * view.k, max(bars.shape.diameter / 2 * view.k, 0.25), filled=True)
            if np.ptp(flat[index], axis=0).max() * view.k > 2.5:
                view.stroke(layer, flat[index], thin=True)
        if len(inside):
            text = f"{called(view.scene, bars.own.mark, len(inside))} {view.say.told(bars.own.label)}"
            box = bounds(middles[inside])
            nearest = middles[inside[np.linalg.norm(middles[inside] - box[1], axis=1).argmin()]]
            view.label(Layer.BAR_TEXT, text, nearest * view.k)
