"""Where to stand to see something inside a building, and what to leave in view around it."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import compress, product

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.figures.raster import fragments
from ifc_bridge.exchange.bodies import Body

FIELD_OF_VIEW = 45.0  # degrees, upright. BCF 2.1 allows 45 to 60
FILL = 0.85  # of the field, by the subject. It fits across too, as viewers differ on which angle they take
NEAREST, LEAST_DISTANCE = 0.1, 2.5
REACH = 2.0  # within which an element is a neighbour
MOST_AROUND, MOST_TRIANGLES = 120, 20_000
MOST_COVERED = 0.2  # the share of the subject that its neighbours may hide
FLUSH = 0.004  # a face that lies in the subject's own does not hide it
TRIAL = 128, 96  # pixels
_TANGENT = math.tan(math.radians(FIELD_OF_VIEW / 2))
_CUBE = np.array(list(product((0, 1), repeat=3)))
_CUBE_FACES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])


@dataclass
class Camera:
    eye: Array
    axes: Array  # rows: to the right, up, and away

    def on_screen(self, corners: Array, size: tuple[int, int], back: Array | None = None) -> tuple[Array, Array]:
        """Triangles as `raster` takes them, and the one that each is cut from. `back` moves each away by so much."""
        seen, source = _beyond((corners - self.eye) @ self.axes.T, NEAREST)
        depth = seen[..., 2] + (0 if back is None else back[source, None])
        return np.concatenate([self._flat(seen, size), -1 / depth[..., None]], axis=-1), source

    def pixel_of(self, point: Array, size: tuple[int, int]) -> Array | None:
        seen = self.axes @ (point - self.eye)
        return self._flat(seen, size) if seen[2] > NEAREST else None

    @staticmethod
    def _flat(seen: Array, size: tuple[int, int]) -> Array:
        return np.array(size) / 2 + seen[..., :2] * [1, -1] / seen[..., 2:] * (size[1] / 2 / _TANGENT)


@dataclass
class Sight:
    camera: Camera
    around: list[Body]  # the neighbours that stay in view


class Surroundings:
    def __init__(self, bodies: Sequence[Body], plan_axes: Array) -> None:
        self.bodies = [body for body in bodies if len(body.triangles)]
        self._boxes = np.array([box_of(body.points) for body in self.bodies]).reshape(-1, 2, 3)
        turns = (quarter + aside for quarter in range(0, 360, 90) for aside in (32, -32))
        self._axes = np.array([_looking(turn, down) @ plan_axes for turn, down in product(turns, (22, 40))])
        # Paving and site furniture may reach far from it.
        is_built = [body.result.status != "excluded" or body.result.role == "partition" for body in self.bodies]
        self.building = list(compress(self.bodies, is_built)) or self.bodies
        points = np.vstack([body.points for body in self.building] or [np.zeros((1, 3))])
        self._middle, self.overview = box_of(points).mean(axis=0), _framing(points, self._axes[0])

    def sight_of(self, subjects: Sequence[Array], own: Collection[Body] = (), margin: float = 0.0) -> Sight:
        """Each subject is its triangles. `own` are the bodies among them; `margin` widens the view."""
        corners, boxes = np.vstack(subjects), np.array([box_of(own.reshape(-1, 3)) for own in subjects])
        points = corners.reshape(-1, 3)
        if margin:
            points = np.vstack([points, *(box.mean(axis=0) + (2 * _CUBE - 1) * margin for box in boxes)])
        camera = _framing(points, self._best_axes(corners))
        around = self._neighbours(boxes, own)
        return Sight(camera, _out_of_the_way(camera, corners, around))

    def _best_axes(self, corners: Array) -> Array:
        """Those that show most of it; of like ones, from outside the building."""
        away = self._axes[:, 2]
        areas = np.abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) @ away.T).sum(axis=0)
        inward = (self._middle - corners.mean(axis=(0, 1)))[:2]
        facing = away[:, :2] @ inward / max(float(np.linalg.norm(inward)), 1.0)
        return np.asarray(self._axes[np.argmax((areas / max(areas.max(), 1e-12) + 0.1 * facing).round(3))])

    def _neighbours(self, boxes: Array, own: Collection[Body]) -> list[Body]:
        gaps = np.full(len(self.bodies), np.inf)
        for low, high in boxes:
            apart = np.maximum(np.maximum(self._boxes[:, 0] - high, low - self._boxes[:, 1]), 0)
            gaps = np.minimum(gaps, np.linalg.norm(apart, axis=1))
        # Something that stands clear of the building is shown with what lies nearest.
        near = np.flatnonzero(gaps <= gaps.min(initial=np.inf) + REACH)
        found = [self.bodies[index] for index in near[np.argsort(gaps[near], kind="stable")]]
        found = [body for body in found if body not in own][:MOST_AROUND]
        fitting = int((np.cumsum([len(body.triangles) for body in found]) <= MOST_TRIANGLES).sum())
        return found[: max(fitting, 1)]


def box_of(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])


def block(box: Array) -> Array:
    """The triangles of a box, given its lowest and highest corners."""
    points = box[0] + _CUBE * (box[1] - box[0])
    return np.asarray(points[_CUBE_FACES[:, [[0, 1, 2], [0, 2, 3]]]].reshape(-1, 3, 3))


def _looking(turn: float, down: float) -> Array:
    turn, down = math.radians(turn), math.radians(down)
    right = np.array([math.cos(turn), math.sin(turn), 0])
    away = np.array([-right[1] * math.cos(down), right[0] * math.cos(down), -math.sin(down)])
    return np.array([right, np.cross(right, away), away])


def _framing(points: Array, axes: Array) -> Camera:
    seen = points @ axes.T
    middle = box_of(seen).mean(axis=0)
    seen = seen - middle
    distance = (np.maximum(np.abs(seen[:, :2]).max(axis=1) / (FILL * _TANGENT), LEAST_DISTANCE) - seen[:, 2]).max()
    return Camera(middle @ axes - distance * axes[2], axes)


def _out_of_the_way(camera: Camera, subject: Array, around: list[Body]) -> list[Body]:
    """Those that hide least of the subject, for as long as they leave most of it in view."""
    if not around:
        return []
    owners = np.repeat(np.arange(-1, len(around)), [len(subject), *(len(body.triangles) for body in around)])
    corners = np.vstack([subject, *(body.corners for body in around)])
    triangles, source = camera.on_screen(corners, TRIAL, FLUSH * (owners >= 0))
    owners, low, high = owners[source], triangles[..., :2].min(axis=1), triangles[..., :2].max(axis=1)
    over = ((high >= low[owners < 0].min(axis=0)) & (low <= high[owners < 0].max(axis=0))).all(axis=1)
    triangles, owners = triangles[over], owners[over]
    pixel, index, level = (np.concatenate(own) for own in zip(*fragments(triangles, *TRIAL), strict=True))
    owner, beyond = owners[index], np.iinfo(np.int64).max
    nearest = np.full(TRIAL[0] * TRIAL[1], beyond)
    np.minimum.at(nearest, pixel[owner < 0], level[owner < 0])
    places = np.flatnonzero(nearest < beyond)
    in_front = (owner >= 0) & (level < nearest[pixel]) & (nearest[pixel] < beyond)
    covers = np.zeros((len(around), len(places)), dtype=bool)
    covers[owner[in_front], np.searchsorted(places, pixel[in_front])] = True
    order = np.argsort(covers.sum(axis=1), kind="stable")
    covered = np.logical_or.accumulate(covers[order]).sum(axis=1)
    return [around[index] for index in sorted(order[covered <= MOST_COVERED * len(places)])]


def _beyond(triangles: Array, depth: float) -> tuple[Array, Array]:
    """What lies past a depth, and the triangle that each piece is cut from."""
    is_in = triangles[..., 2] > depth
    counts = is_in.sum(axis=1)
    whole, cut = np.flatnonzero(counts == 3), np.flatnonzero((counts == 1) | (counts == 2))
    if not len(cut):
        return triangles[whole], whole
    # The corner that is alone on its side comes first.
    is_tip = counts[cut] == 1
    first = np.argmax(is_in[cut] == is_tip[:, None], axis=1)
    a, b, c = (triangles[cut, (first + k) % 3] for k in range(3))
    ab, ac = (a + (end - a) * (depth - a[:, 2:]) / (end[:, 2:] - a[:, 2:]) for end in (b, c))
    pieces = [np.stack(corners, axis=1) for corners in ((a, ab, ac), (ab, b, c), (ab, c, ac))]
    kept = [triangles[whole], pieces[0][is_tip], pieces[1][~is_tip], pieces[2][~is_tip]]
    return np.vstack(kept), np.concatenate([whole, cut[is_tip], cut[~is_tip], cut[~is_tip]])
