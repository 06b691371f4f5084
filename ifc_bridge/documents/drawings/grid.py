"""The grid: the IFC's, or one through the columns."""

from collections import Counter
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.runs import stations_of
from ifc_bridge.documents.drawings.scene import Scene, forwards
from ifc_bridge.documents.drawings.shapes import NORMAL, shortened, width_of
from ifc_bridge.documents.drawings.view import View, widened
from ifc_bridge.documents.language import plain

ONE_AXIS = 0.35  # columns that stand nearer than this to a line share it
MOST_AXES = 60
LETTERS = ascii_uppercase.replace("I", "").replace("O", "")


@dataclass
class Axis:
    name: str
    point: Array
    way: Array

    @property
    def fixes(self) -> int | None:
        """The coordinate that is the same all along it, if it is not skew."""
        return next((index for index in (0, 1) if abs(self.way[index]) < 2e-3), None)

    def distance(self, point: Array) -> float:
        return abs(float((point[:2] - self.point) @ [-self.way[1], self.way[0]]))


class Grid:
    def __init__(self, scene: Scene) -> None:
        given = [(name, ends @ scene.turn[:2, :2].T) for name, ends in scene.dossier.grid]
        self.axes = [
            Axis(shortened(plain(name), 12)[0], ends[0], forwards(ends[1] - ends[0]))
            for name, ends in given
            if np.ptp(ends, axis=0).max() > 0.01
        ]
        self.is_inferred = not self.axes
        self.axes = self.axes or [*_inferred(scene, 0), *_inferred(scene, 1)]

    def stops(self, index: int, low: float = -np.inf, high: float = np.inf) -> list[float]:
        return sorted(float(a.point[index]) for a in self.axes if a.fixes == index and low <= a.point[index] <= high)

    def nearest(self, index: int, value: float) -> float | None:
        return min(self.stops(index), key=lambda stop: round(abs(stop - value), 3), default=None)

    def through(self, *points: Array, reach: float = 0.6) -> list[str]:
        """The names of the nearest axis of each direction that passes by all the points."""
        near = sorted((max(map(axis.distance, points)), number) for number, axis in enumerate(self.axes))
        found = {self.axes[number].fixes: self.axes[number].name for off, number in near[::-1] if off < reach}
        return [found[key] for key in (1, 0, None) if key in found]

    def draw(self, view: View, box: Array, dimensions: bool = True) -> None:
        """In plan, over `box`. Names and dimensions go above and on the left."""
        away = 19.0 if dimensions else 5.0
        outer = widened(box, 2 / view.k) + np.array([[2 - away, 0], [0, away - 2]]) / view.k
        bubbles, reach = list[tuple[Array, float]](), float(np.abs(box).max()) + 1e4
        for axis in self.axes:
            line = shapely.LineString(axis.point + np.outer([-reach, reach], axis.way))
            if line.intersects(shapely.box(*widened(box, 0.3).ravel())):
                ends = shapely.get_coordinates(line & shapely.box(*outer.ravel())) * view.k
                if len(ends) == 2:
                    _named(view, axis.name, ends if abs(axis.way[1]) > abs(axis.way[0]) else ends[::-1], bubbles)
        for index, edge, sign in ((0, box[1, 1], 1), (1, box[0, 0], -1)) if dimensions else ():
            stops = self.stops(index, *widened(box, 0.3)[:, index])
            view.chain(index, stops, edge, 9 * sign)
            if len(stops) > 2:
                view.chain(index, [stops[0], stops[-1]], edge, 15 * sign)

    def draw_upright(self, view: View, box: Array, dimensions: bool = True) -> None:
        """Where the axes cross an elevation."""
        origin, right = view.plane.origin[:2], view.plane.axes[0, :2]
        bubbles, stops = list[tuple[Array, float]](), []
        for axis in self.axes:
            normal = np.array([-axis.way[1], axis.way[0]])
            if abs(right @ normal) > 0.5:
                x = float((axis.point - origin) @ normal / (right @ normal))
                if box[0, 0] - 0.3 <= x <= box[1, 0] + 0.3:
                    stops.append(x)
                    ends = np.array([[x, box[0, 1]], [x, box[1, 1]]]) * view.k + [[0, -2], [0, 12 if dimensions else 4]]
                    _named(view, axis.name, ends, bubbles)
        view.chain(0, stops if dimensions else (), box[1, 1], 8)


def _named(view: View, name: str, ends: Array, bubbles: list[tuple[Array, float]]) -> None:
    """The bubble goes at the second end, or further out where another is in the way."""
    radius, way = max(width_of(name, NORMAL) / 2 + 1, 2.8), (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    centre = ends[1] + way * radius
    while any(np.linalg.norm(centre - other) < radius + size + 0.2 for other, size in bubbles):
        centre = centre + way
    bubbles.append((centre, radius))
    view.line(Layer.GRID, [ends[0], centre - way * radius])
    view.circle(Layer.GRID_TEXT, centre, radius)
    view.text(Layer.GRID_TEXT, name, centre[0], centre[1] - NORMAL / 2, NORMAL, 0.5)


def _inferred(scene: Scene, index: int) -> list[Axis]:
    """Numbers go along x, and letters along y."""
    columns = [piece for piece in scene.pieces if piece.role == "column" and np.ptp(piece.box, axis=0)[index] < 2.5]
    columns = [piece for piece in columns if not piece.is_steel] or columns
    walls = [piece for piece in scene.pieces if piece.role == "wall" and np.ptp(piece.box, axis=0)[index] < 0.6]
    at = np.array([piece.box[:, index].mean() for piece in (*columns, *walls)]).round(3)
    stops: list[float] = []
    for group in stations_of(at, ONE_AXIS) if len(at) else ():
        own = at[group[group < len(columns)]] if (group < len(columns)).any() else at[group]
        stops.append(Counter(own.tolist()).most_common(1)[0][0])
    return [
        Axis(_letter(number) if index else str(number + 1), np.eye(2)[index] * stop, np.eye(2)[1 - index])
        for number, stop in enumerate(stops if len(stops) <= MOST_AXES else [stops[0], stops[-1]])
    ]


def _letter(number: int) -> str:
    return (LETTERS[number // len(LETTERS) - 1] if number >= len(LETTERS) else "") + LETTERS[number % len(LETTERS)]
