"""A canvas that shows a plane of the building to scale. Its methods take metres in that plane."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import BESIDE, Canvas
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.scene import Frame, Piece, Scene, merged, polygons
from ifc_bridge.documents.drawings.shapes import NORMAL, SMALL, Fill, direction, readable, rectangle, width_of
from ifc_bridge.write.marks import Mark

SCALES = (10, 20, 25, 50, 75, 100, 125, 150, 200, 250, 500, 1000, 2000, 5000, 10_000, 100_000)


def scale_for(extent: Array | Sequence[float], room: Array | Sequence[float], largest: int) -> int:
    """The largest standard scale, up to 1:`largest`, at which `extent` in metres fits `room` in millimetres."""
    needed = float((np.array(extent) * 1000 / np.maximum(room, 10)).max())
    return next((scale for scale in SCALES if scale >= max(needed, largest)), SCALES[-1])


class View(Canvas):
    def __init__(self, scene: Scene, plane: Frame, scale: int, window: Array | None = None) -> None:
        """Regions and lines are cut off at `window`."""
        super().__init__()
        self.scene, self.say, self.plane, self.scale, self.window = scene, scene.say, plane, scale, window
        self.k = 1000 / scale  # mm of paper for each metre
        self.shown: dict[Piece, None] = {}
        self.title = ""
        self.notes: list[str] = []  # for under its title
        self.tabled = Counter[Mark]()  # the bars that its sheet is to table
        self.core: Array | None = None  # of a tile: what it does not share with the next

    def flat(self, points: Array) -> Array:
        return self.plane.local(points)[..., :2]

    def sees(self, points: Array) -> Array:
        if self.window is None:
            return np.ones(points.shape[:-1], dtype=bool)
        return np.asarray(((points >= self.window[0]) & (points <= self.window[1])).all(axis=-1))

    def clipped(self, geometry: shapely.Geometry) -> shapely.Geometry:
        return geometry if self.window is None else geometry & shapely.box(*self.window.ravel())

    def show(self, pieces: Iterable[Piece]) -> None:
        self.shown |= dict.fromkeys(pieces)

    def stroke(self, layer: Layer, points: Array, thin: bool = False) -> None:
        if self.window is None or self.sees(points).all():
            self.line(layer, points * self.k, thin=thin)
            return
        for part in shapely.get_parts(shapely.clip_by_rect(shapely.LineString(points), *self.window.ravel())):
            self.line(layer, shapely.get_coordinates(part) * self.k, thin=thin)

    def strokes(self, layer: Layer, lines: shapely.Geometry, thin: bool = False) -> None:
        for part in shapely.get_parts(self.clipped(lines)):
            if part.geom_type in ("LineString", "LinearRing") and part.length * self.k > 0.1:
                points = shapely.get_coordinates(part) * self.k
                self.line(layer, points[:-1] if part.is_closed else points, part.is_closed, thin)

    def region(self, layer: Layer, region: shapely.Geometry, fill: Layer | None = None, thin: bool = False) -> None:
        for part in polygons(self.clipped(region)) if fill else ():
            rings = [shapely.get_coordinates(ring)[:-1] * self.k for ring in shapely.get_rings(part)]
            self.shapes.append(Fill(fill or layer, rings))
        for ring in shapely.get_rings(polygons(region)):
            self.strokes(layer, ring, thin)

    def cut(
        self, more: Sequence[shapely.Geometry] = (), fill: Layer | None = Layer.FILL, layer: Layer = Layer.CUT
    ) -> shapely.Geometry:
        """Draws the concrete that the plane passes through within the window, and gives it."""
        assert self.window is not None
        near = self.scene.near(self.plane.world(rectangle(*self.window.ravel())))
        cuts = {piece: self.plane.cut(piece.cast) for piece in near}
        cuts = {piece: own for piece, own in cuts.items() if self.clipped(own).area > 1e-4}
        whole = merged([*cuts.values(), *more])
        self.region(layer, whole, fill)
        self.show(cuts)
        return self.clipped(whole)

    def measure(self, first: Array, second: Array, through: Array, angle: float) -> None:
        length = abs(float((second - first) @ direction(angle)))
        if length > 0.0075:
            self.dimension(first * self.k, second * self.k, through * self.k, angle, self.scale, self.scene.cm(length))

    def chain(self, axis: int, stops: Iterable[float], edge: float, away: float) -> None:
        """Dimensions along x (0) or y (1), `away` millimetres from what they measure, which lies at `edge`."""
        order = slice(None, None, -1 if axis else 1)
        for low, high in pairwise(distinct(stops)):
            first, second, through = np.array([[low, edge], [high, edge], [low, edge + away / self.k]])[:, order]
            self.measure(first, second, through, 90.0 * axis)

    def along(self, layer: Layer, text: str, ends: Array, clear: float = 0.0, at: float = 0.5) -> None:
        """A label beside the line between `ends`, which is `clear` metres thick on each side."""
        (a, b), angle = ends * self.k, readable(ends[1] - ends[0])
        length, (c, s) = max(float(np.linalg.norm(b - a)), 1e-6), direction(angle)
        play = max(length - width_of(text), 0) / 2 / length
        shares = np.clip(at + np.array([0, -0.1, 0.1, -0.2, 0.2, -0.3, 0.3, -0.45, 0.45]), 0.5 - play, 0.5 + play)
        aside = np.array([-s, c]) * (BESIDE + clear * self.k)
        spots = [a + t * (b - a) + side * aside for side in (1, -1) for t in dict.fromkeys(shares.tolist())]
        self.label(layer, text, a + at * (b - a), spots, angle)

    def beside(self, layer: Layer, text: str, box: Array, squarely: bool = False, height: float = SMALL) -> None:
        """A label at a corner of `box`, or `squarely` over or under it."""
        middle, half = box.mean(axis=0) * self.k, (box[1] - box[0]) / 2 * self.k
        reach = half + np.array([width_of(text, height) / 2 + 0.9, 0.7 * height + 0.7])
        ways = np.array([[1, 1], [-1, 1], [1, -1], [-1, -1], [0, 1], [0, -1], [1, 0], [-1, 0]])
        if squarely:
            ways = np.array([[0, -1], [0, 1], [0.15, -1], [0.15, 1], [-0.15, -1], [-0.15, 1]])
        self.label(layer, text, middle, list(middle + ways * reach), height=height)

    def within(self, layer: Layer, text: str, point: Array, height: float = SMALL) -> None:
        steps = np.array(
            [[0, 0], [0, 4], [0, -4], [6, 0], [-6, 0], [0, 8], [0, -8], [9, 6], [-9, -6], [-9, 6], [9, -6]]
        )
        self.label(layer, text, point * self.k, list(point * self.k + steps), height=height)

    def spot_level(self, point: Array, side: int = 1, below: bool = False) -> None:
        """The mark of a level, in a view that is upright."""
        tip, text = point * self.k, self.scene.level(float(self.plane.world(point)[2]))
        turn, shift = np.array([side, -1 if below else 1]), width_of(text) / 2 + 1.8
        self.line(Layer.TEXT, tip + turn * np.array([[0, 0], [-0.9, 1.4], [0.9, 1.4]]), closed=True)
        self.line(Layer.TEXT, tip + np.array([[-2, 0], [2, 0]]))
        spots = np.array([[shift, 2.2], [0, 3.6], [shift, 4.4], [-shift, 2.2], [shift, -2.2]])
        self.label(Layer.TEXT, text, tip, list(tip + turn * spots))

    def name(self, piece: Piece, more: str = "") -> tuple[Layer, str]:
        """The layer and the text of its label, which says so where it does not pass."""
        self.show([piece])
        flag = f"({self.say.status(piece.item.result.status)})" * piece.is_flagged
        tag = piece.tag + ":" * ((" " in piece.tag or piece.is_steel or not piece.tag[:1].isalpha()) and bool(more))
        return Layer.FLAG if piece.is_flagged else Layer.TEXT, " ".join(filter(None, (tag, more, flag)))

    def titled(self, title: str = "", height: float = NORMAL) -> "View":
        """Finishes it, with its name and scale underneath. With no name, its scale goes into the caption."""
        (left, low), (right, _) = self.box
        if title:
            self.text(Layer.TITLE, f"{title}  1:{self.scale}", (left + right) / 2, low - 1.5 - height, height, 0.5)
        top, width = self.box[0, 1], max(right - left, 45)
        start = (left + right - min(max(map(width_of, self.notes), default=0), width)) / 2
        for note in self.notes:
            top = self.paragraph(Layer.TEXT, note, start, top - 0.4, width, SMALL)
        self.title = title
        return self.finished()


def distinct(values: Iterable[float], apart: float = 0.0075) -> list[float]:
    kept: list[float] = []
    for value in sorted(values):
        if not kept or value - kept[-1] > apart:
            kept.append(float(value))
    return kept


def widened(box: Array, by: float | Sequence[float]) -> Array:
    return box + np.array([[-1], [1]]) * np.array(by)


def box_of(region: shapely.Geometry) -> Array:
    return np.reshape(region.bounds, (2, 2))
