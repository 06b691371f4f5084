"""The building in its own axes: solids and bars, ready to be cut and looked at."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from design.model.bars import BarSet
from design.model.solids import Prism
from design.model.structure import Member, Plate
from design.model.units import Array
from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.drawings.shapes import bounds
from ifc_bridge.write.marks import MarkedSet

X, Y, Z = np.eye(3)
SEAM = 0.002  # solids that should touch miss each other by rounding


@dataclass(frozen=True, eq=False)
class Frame:
    """A plane to draw on. Its axes are right, up, and towards the reader."""

    origin: Array
    axes: Array

    @classmethod
    def of(cls, origin: Array, right: Array, up: Array = Z) -> "Frame":
        right = right / np.linalg.norm(right)
        normal = np.cross(right, up)
        normal /= np.linalg.norm(normal)
        return cls(origin, np.array([right, np.cross(normal, right), normal]))

    @classmethod
    def plan(cls, level: float = 0.0) -> "Frame":
        return cls(level * Z, np.eye(3))

    def local(self, points: Array) -> Array:
        return (points - self.origin) @ self.axes.T

    def world(self, points: Array) -> Array:
        return self.origin + points @ self.axes[: points.shape[-1]]

    def cut(self, solid: Manifold) -> shapely.Geometry:
        return _region(self._turned(solid).slice(0.0))

    def shadow(self, solid: Manifold) -> shapely.Geometry:
        return _region(self._turned(solid).project())

    def _turned(self, solid: Manifold) -> Manifold:
        return solid.transform(np.column_stack([self.axes, -self.axes @ self.origin]))


@dataclass(eq=False)
class Bars:
    """A marked set, where it lies."""

    own: MarkedSet
    corners: Array  # (bars, corners, 3)
    lines: Array  # (bars, points, 3): the centre lines, round their bends

    @property
    def shape(self) -> BarSet:
        return self.own.mark.shape

    @property
    def is_main(self) -> bool:
        return self.shape.use == "main"

    def only(self, chosen: Array) -> "Bars":
        return Bars(self.own, self.corners[chosen], self.lines[chosen])

    @cached_property
    def centres(self) -> Array:
        return (self.lines.min(axis=1) + self.lines.max(axis=1)) / 2

    @cached_property
    def longest(self) -> Array:
        """(bars, 2, 3): the ends of the longest leg."""
        leg = int(np.linalg.norm(np.diff(self.shape.corners, axis=0), axis=1).argmax())
        return self.corners[:, leg : leg + 2]


@dataclass(eq=False)
class Piece:
    item: Item
    turn: Array
    bars: list[Bars]

    @property
    def tag(self) -> str:
        return self.item.tag

    @property
    def role(self) -> str:
        return self.item.result.role

    @property
    def is_flagged(self) -> bool:
        return self.item.result.status != "pass"

    @property
    def is_steel(self) -> bool:
        return self.item.material.kind == "steel"

    @cached_property
    def members(self) -> list[Member]:
        return [own for own in self.item.elements if isinstance(own, Member)]

    @cached_property
    def plates(self) -> list[Plate]:
        own = [own for own in self.item.elements if isinstance(own, Plate)]
        return sorted(own, key=lambda plate: -plate.outline.area)

    @cached_property
    def spans(self) -> Array:
        """(members, 2, 3): the ends of their axes."""
        return np.array([[own.origin, own.point(own.length)] for own in self.members]).reshape(-1, 2, 3) @ self.turn.T

    @cached_property
    def solid(self) -> Manifold:
        """What was analysed stands in where the file has no solid."""
        solids = [self.item.modelled] if self.item.modelled is not None else self.item.solids
        solids = solids or [_swept(element.prism) for element in self.item.elements]
        whole = solids[0] if len(solids) == 1 else sum(solids, Manifold())
        return whole.transform(np.column_stack([self.turn, np.zeros(3)]))

    @cached_property
    def cast(self) -> Manifold:
        """Without the voids of a ribbed floor, which the model may draw solid."""
        solid = self.solid
        for plate in self.plates:
            if plate.voids and plate.voids.ribs and polygons(region := voids_of(plate)):
                half = plate.thickness / 2
                ends = np.sign(plate.axes[2, 2]) * np.array([-half - 0.01, half - plate.voids.ribs.topping])
                void = _swept(Prism(plate.origin, plate.axes, region, ends.min(), ends.max()))
                solid -= void.transform(np.column_stack([self.turn, np.zeros(3)]))
        return solid

    @cached_property
    def vertices(self) -> Array:
        return np.array(self.solid.to_mesh64().vert_properties)[:, :3]

    @cached_property
    def box(self) -> Array:
        return np.reshape(self.solid.bounding_box(), (2, 3)) if not self.solid.is_empty() else np.zeros((2, 3))

    @cached_property
    def top(self) -> float:
        """A level beam's takes in the slab over it, if that is part of its section."""
        level = [own for own in self.members if abs(own.axes[0, 2]) < 0.005 and self.role == "beam"]
        return float(max([self.box[1, 2], *(own.prism.vertices[:, 2].max() for own in level)]))

    @cached_property
    def plan(self) -> shapely.Geometry:
        return Frame.plan().shadow(self.solid)

    @cached_property
    def points(self) -> Array:
        """Of its concrete and its bars."""
        return np.vstack([self.vertices, *(own.lines.reshape(-1, 3) for own in self.bars)])


class Scene:
    def __init__(self, dossier: Dossier) -> None:
        self.dossier, self.say, self.turn = dossier, dossier.say, dossier.structure.plan_axes
        lines = {mark: centre_line(mark.shape) for mark in {own.mark for own in dossier.sets}}
        items = [item for item in dossier.items if item.result.status != "excluded" or item.sets]
        self.listed = [
            Piece(item, self.turn, [self._placed(own, lines[own.mark]) for own in item.sets]) for item in items
        ]
        self.pieces = [piece for piece in self.listed if not piece.solid.is_empty()]
        self.concrete = [piece for piece in self.pieces if not piece.is_steel]
        self._boxes = np.array([piece.box for piece in self.concrete]).reshape(-1, 2, 3)

    def near(self, points: Array, reach: float = 0.03) -> list[Piece]:
        """All but the steel, within `reach` of the box round `points`."""
        low, high = bounds(points)
        meets = ((self._boxes[:, 0] <= high + reach) & (self._boxes[:, 1] >= low - reach)).all(axis=1)
        return [self.concrete[index] for index in np.flatnonzero(meets)]

    def bars_near(self, points: Array, roles: Sequence[str]) -> list[tuple[Piece, Bars]]:
        """The sets of pieces with these roles whose bars may reach the box round `points`."""
        low, high = bounds(points)
        meets = ((self._reaches[:, 0] <= high) & (self._reaches[:, 1] >= low)).all(axis=1)
        pieces = (self.concrete[index] for index in np.flatnonzero(meets))
        return [(piece, bars) for piece in pieces if piece.role in roles for bars in piece.bars]

    @cached_property
    def _reaches(self) -> Array:
        return np.array([bounds(piece.points) for piece in self.concrete]).reshape(-1, 2, 3)

    def level(self, z: float) -> str:
        """As the IFC has it, in metres and with its sign."""
        value = round(z + float(self.dossier.origin[2]), 2)
        return ("+" if value > 0 else "±" if value == 0 else "") + self.say.number(value, 2)

    def cm(self, length: float) -> str:
        """To half a centimetre."""
        return f"{math.floor(length * 200 + 0.5001) / 2:g}".replace(".", self.say(".", ","))

    def _placed(self, own: MarkedSet, line: Array) -> Bars:
        origins = np.array([origin for origin, _ in own.placements])[:, None] @ self.turn.T
        axes = np.array([axes for _, axes in own.placements]) @ self.turn.T
        return Bars(own, origins + own.mark.shape.corners @ axes, origins + line @ axes)


def centre_line(shape: BarSet) -> Array:
    points = [shape.corners[0]]
    for piece in shape.path:
        if len(piece) == 3 and shape.radius > 0 and math.dist(piece[0], piece[2]) > 0.5 * shape.radius:
            for a, b in (piece[:2], piece[1:]):
                bulge = piece[1] - (piece[0] + piece[2]) / 2
                centre = piece[1] - bulge / np.linalg.norm(bulge) * shape.radius
                out = (a + b) / 2 - centre
                points += [centre + out / np.linalg.norm(out) * shape.radius, b]
        else:
            points.append(piece[-1])
    return np.array(points)


def likeness(frame: Frame, pieces: Sequence[Piece], with_ties: bool = True) -> tuple:
    """Equal for pieces that one drawing can stand for, each seen in its own frame."""
    return tuple(
        (
            piece.item.result.status,
            piece.item.material,
            fingerprint(frame.local(piece.vertices)),
            placing(frame, piece.bars, with_ties),
        )
        for piece in pieces
    )


def fingerprint(points: Array) -> bytes:
    """Of a set of points, to 5 mm. The odd shift keeps round sizes away from the edge between two steps."""
    steps = np.floor(points.reshape(-1, points.shape[-1]) * 200 + 0.3712).astype(np.int64)
    return np.unique(steps @ np.array([1, 1 << 20, 1 << 40])[: steps.shape[1]]).tobytes()


def merged(regions: Iterable[shapely.Geometry], seam: float = SEAM) -> shapely.Geometry:
    grown = shapely.buffer(list(regions), seam, join_style="mitre")
    return shapely.union_all(grown).buffer(-seam, join_style="mitre").simplify(SEAM / 2)


def polygons(region: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(region) if part.geom_type == "Polygon" and part.area > 1e-6]


def voids_of(plate: Plate) -> shapely.Geometry:
    """In the plate's own axes: where it is hollow between its ribs."""
    if plate.voids is None or (ribs := plate.voids.ribs) is None:
        return plate.voids.region if plate.voids else shapely.Polygon()
    ways = zip(ribs.axes, ribs.axes[::-1], ribs.lines, strict=True)
    lines = [np.outer([-1e3, 1e3], way) + at * side for way, side, own in ways for at in own]
    return plate.voids.region - shapely.MultiLineString(lines).buffer(ribs.width / 2)


def forwards(vector: Array) -> Array:
    """The unit vector, or its opposite: towards +x, or +y where it lies nearer to that."""
    unit = vector / np.linalg.norm(vector)
    return unit if unit[int(abs(unit[1]) > abs(unit[0]) + 1e-3)] >= 0 else -unit


def placing(frame: Frame, sets: Sequence[Bars], with_ties: bool = True) -> tuple:
    """The marks, counts and places of bars. The hooks of ties may lie at any corner."""
    found = []
    for own in pooled(sets):
        points = own.corners if own.is_main else own.centres if with_ties else frame.origin
        found.append((own.own.mark.name, len(own.lines), fingerprint(frame.local(points))))
    return tuple(sorted(found))


def _region(section: CrossSection) -> shapely.Geometry:
    region = shapely.Polygon()
    rings = [np.asarray(ring) for ring in section.to_polygons() if len(ring) > 2]
    for ring in sorted((shapely.Polygon(ring) for ring in rings), key=lambda ring: -ring.area):
        valid = ring if ring.is_valid else ring.buffer(0)
        region = valid if region.is_empty else region | valid if ring.exterior.is_ccw else region - valid
    return region.simplify(1e-4)


def _swept(prism: Prism) -> Manifold:
    parts = shapely.orient_polygons(polygons(prism.outline))
    rings = [np.array(ring.coords)[:-1] for ring in shapely.get_rings(parts)]
    upright = CrossSection(rings).extrude(prism.high - prism.low).translate((0, 0, prism.low))
    return upright.transform(np.column_stack([prism.axes.T, prism.origin]))


def pooled(sets: Sequence[Bars], by_label: bool = False) -> list[Bars]:
    """One for each mark. A set is parted by its spacing and host, which a drawing does not care for."""
    groups: dict[tuple, list[Bars]] = {}
    for own in sets:
        groups.setdefault((own.own.mark, by_label and own.own.label), []).append(own)
    return [
        Bars(group[0].own, np.vstack([own.corners for own in group]), np.vstack([own.lines for own in group]))
        for group in groups.values()
    ]
