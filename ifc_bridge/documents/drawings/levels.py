"""The floors, found from where the slabs and beams lie: an IFC's storeys often say otherwise."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from design.model.structure import FOUNDATIONS
from ifc_bridge.documents.drawings.details import grouped
from ifc_bridge.documents.drawings.scene import Frame, Piece, Scene, merged
from ifc_bridge.documents.language import plain

ONE_FLOOR = 1.2  # tops that differ by less are drawn on one plan
LARGEST_LANDING = 10.0  # m²
UPRIGHT = ("column", "wall")


@dataclass(eq=False)
class Level:
    z: float
    pieces: list[Piece]  # slabs, beams and stairs, or foundations
    supports: dict[Piece, shapely.Geometry] = field(default_factory=dict)  # the columns and walls, as they are cut
    is_foundation: bool = False
    name: str = ""

    def having(self, *roles: str) -> list[Piece]:
        return [piece for piece in self.pieces if piece.role in roles]

    @property
    def area(self) -> float:
        return float(sum(piece.plan.area for piece in self.having("slab")))

    @cached_property
    def held(self) -> shapely.Geometry:
        return merged(self.supports.values())


def levels_of(scene: Scene) -> list[Level]:
    """From the lowest up. Every piece that is not of steel is on one at least."""
    upright = [piece for piece in scene.pieces if piece.role in UPRIGHT]
    base = [piece for piece in scene.concrete if piece.role in FOUNDATIONS]
    base += [piece for piece in scene.concrete if piece.role == "beam" and _is_founded(scene, piece)]
    placed = {*upright, *base}
    levels = _floors([piece for piece in scene.concrete if piece not in placed])
    for level in levels:
        own = set(level.pieces)
        under = (piece for piece in upright if piece.box[0, 2] < level.z - 0.35)
        touching = (piece for piece in under if any(o in own and o.role != "stair" for o in scene.near(piece.box, 0.1)))
        level.supports = {piece: _cut(piece, level.z - 0.3) for piece in touching}
    lowest = min((piece.box[0, 2] for piece in upright), default=0.0)
    feet = [piece for piece in upright if _stands(scene, piece, base) or piece.box[0, 2] < lowest + 0.3]
    if base or feet:
        z = max((piece.box[1, 2] for piece in base if piece.role != "beam"), default=lowest)
        levels.insert(0, Level(z, base, {piece: _cut(piece, piece.box[0, 2] + 0.3) for piece in feet}, True))
    for piece in upright:
        if not piece.is_steel and not any(piece in level.supports for level in levels):
            nearest = min(levels, key=lambda level: abs(level.z - piece.box[1, 2]))
            nearest.supports[piece] = _cut(piece, nearest.z)
    for level in levels:
        storeys = [plain(name) for name, z in scene.dossier.storeys.items() if abs(z - level.z) < 0.2 and name]
        level.name = " ".join([scene.level(level.z), *storeys[:1]])
    return levels


def main_floors(levels: Sequence[Level]) -> list[float]:
    """The heights of all but the foundations and the landings."""
    floors = [level for level in levels if not level.is_foundation]
    return [level.z for level in floors if level.having("beam") or level.area > LARGEST_LANDING]


def _floors(pieces: Sequence[Piece]) -> list[Level]:
    """The largest floors come first, and gather what lies near them and not over them."""
    by_top = grouped((piece for piece in pieces if piece.role != "stair"), lambda piece: round(piece.top, 2))
    levels: list[Level] = []
    for group in sorted(by_top, key=lambda own: (-round(sum(piece.plan.area for piece in own), 2), own[0].box[1, 2])):
        z = group[0].top
        near = sorted((own for own in levels if abs(own.z - z) < ONE_FLOOR), key=lambda own: abs(own.z - z))
        if level := next((own for own in near if not _is_over(group, own.pieces)), None):
            level.pieces += group
        else:
            levels.append(Level(z, group))
    for stair in (piece for piece in pieces if piece.role == "stair"):
        above = [level for level in levels if level.z > stair.box[1, 2] - 0.3]
        if not above:
            levels.append(Level(float(stair.box[1, 2]), []))
        min(above or levels[-1:], key=lambda level: level.z).pieces.append(stair)
    order = {piece: number for number, piece in enumerate(pieces)}
    return [
        Level(level.z, sorted(level.pieces, key=order.__getitem__)) for level in sorted(levels, key=lambda own: own.z)
    ]


def _is_over(new: Sequence[Piece], old: Sequence[Piece]) -> bool:
    return any(
        (a.plan & b.plan).area > 0.5 * min(a.plan.area, b.plan.area)
        for a in new
        for b in old
        if a.role == b.role and (a.box[0, :2] < b.box[1, :2]).all() and (b.box[0, :2] < a.box[1, :2]).all()
    )


def _is_founded(scene: Scene, beam: Piece) -> bool:
    is_level = np.ptp(beam.spans[..., 2]) < 0.3 if len(beam.spans) else True
    return bool(is_level) and any(other.role in FOUNDATIONS for other in scene.near(beam.box))


def _stands(scene: Scene, piece: Piece, base: Sequence[Piece]) -> bool:
    foot = piece.box.copy()
    foot[1, 2] = foot[0, 2]
    return any(other in base for other in scene.near(foot, 0.1))


def _cut(piece: Piece, z: float) -> shapely.Geometry:
    low, high = piece.box[:, 2]
    margin = min(0.05, (high - low) / 2)
    cut = Frame.plan(float(np.clip(z, low + margin, high - margin))).cut(piece.solid)
    return piece.plan if cut.is_empty else cut
