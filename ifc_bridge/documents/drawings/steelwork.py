"""The steel members, sorted into piece marks, plans and upright frames."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ifc_bridge.documents.drawings.details import grouped
from ifc_bridge.documents.drawings.outlines import size_of
from ifc_bridge.documents.drawings.runs import stations_of
from ifc_bridge.documents.drawings.scene import Piece, Scene, fingerprint

LAYER = 150  # so many joined members of one section get a plan of their own
MOST_FRAMES, FEWEST_IN_TRUSS = 24, 6
IN_PLANE = 0.15


@dataclass(eq=False)
class Bent:
    """The members in an upright plane, which is square to the axis `index`."""

    index: int
    pieces: list[Piece]

    @cached_property
    def at(self) -> float:
        return float(np.median([piece.spans[..., self.index].mean() for piece in self.pieces]))

    @cached_property
    def web(self) -> list[Piece]:
        """What a plan cannot show well."""
        return [piece for piece in self.pieces if not is_level(piece) and not is_post(piece)]


class Steelwork:
    """Members of one section and length share a piece mark, which names them where their tags have no room."""

    def __init__(self, scene: Scene) -> None:
        self.pieces = [piece for piece in scene.pieces if piece.is_steel]
        self.members = [piece for piece in self.pieces if piece.members]
        self.sections = {piece: size_of(scene, piece) or scene.say("plate", "chapa") for piece in self.pieces}
        kinds = grouped(self.pieces, lambda own: (self.sections[own], own.item.material.fy, round(length_of(own), 2)))
        self.kinds = sorted(kinds, key=lambda own: (self.sections[own[0]], -len(own), length_of(own[0])))
        self.marks = {piece: f"m{number}" for number, own in enumerate(self.kinds, 1) for piece in own}

    @cached_property
    def layers(self) -> list[list[Piece]]:
        """Of a space frame: its chords and its diagonals."""
        alike = grouped((piece for piece in self.members if not is_post(piece)), self.sections.get)
        found = [own for same in alike if len(same) >= LAYER for own in _joined(same) if len(own) >= LAYER]
        return sorted(found, key=height_of)

    @cached_property
    def floors(self) -> list[list[Piece]]:
        """What is in no layer and braces no elevation, parted where nothing lies at some height."""
        layered = {piece for own in self.layers for piece in own}
        braces = {piece for group in self.bents for bent in group for piece in bent.web if _is_steep(piece)}
        rest = [piece for piece in self.pieces if piece not in layered and piece not in braces and not is_post(piece)]
        flat = [piece for piece in rest if not _is_steep(piece)] or rest
        heights = np.array([piece.box[:, 2].mean() for piece in flat])
        floors = [[flat[index] for index in np.sort(own)] for own in stations_of(heights, 1.0)] if flat else []
        tops, placed = np.array([height_of(own) for own in floors]), set(flat)
        for piece in (piece for piece in rest if piece not in placed):
            floors[int(np.abs(tops - piece.box[1, 2]).argmin())].append(piece)
        return floors

    @cached_property
    def bents(self) -> list[list[Bent]]:
        """Equal ones together. Those are left out that add only level members, which the plans show."""
        kinds = grouped((bent for index in (1, 0) for bent in self._bents(index)), self._likeness)
        found, seen = [], set[Piece]()
        for group in sorted(kinds, key=lambda own: -len(own[0].pieces)):
            if any(is_post(piece) or (piece not in seen and not is_level(piece)) for piece in group[0].pieces):
                found.append(group)
                seen |= {piece for bent in group for piece in bent.pieces}
        found = sorted(found, key=lambda own: -len(own))[: 2 if self.layers else MOST_FRAMES]
        return sorted(found, key=lambda own: (-own[0].index, own[0].at))

    def beside(self, bent: Bent) -> list[Piece]:
        """In a space frame no diagonal lies in the plane of a chord: those next to it, and the chord beyond them."""
        offsets = {piece: piece.spans[..., bent.index].ravel() - bent.at for own in self.layers for piece in own}
        for side in (1, -1):
            skew = [p for p, own in offsets.items() if abs((side * own).min()) < 0.1 and (side * own).max() > IN_PLANE]
            if skew := [piece for piece in skew if not is_level(piece)]:
                depth = side * np.median([np.abs(offsets[piece]).max() for piece in skew])
                return skew + [piece for piece, own in offsets.items() if np.abs(own - depth).max() < 0.1]
        return []

    def _bents(self, index: int) -> Iterator[Bent]:
        lying = [piece for piece in self.members if np.ptp(piece.spans[..., index]) < IN_PLANE]
        at = np.array([piece.spans[..., index].mean() for piece in lying])
        for own in stations_of(at, IN_PLANE) if lying else ():
            pieces = [lying[number] for number in np.sort(own)]
            is_joined = not all(map(is_post, pieces))
            if is_joined and np.ptp(np.vstack([p.spans for p in pieces]), axis=(0, 1))[[1 - index, 2]].min() > 0.4:
                yield Bent(index, pieces)

    def _likeness(self, bent: Bent) -> tuple:
        flat = [1 - bent.index, 2]
        keys = ((self.sections[p], p.item.result.status, fingerprint(p.spans[..., flat])) for p in bent.pieces)
        return bent.index, *sorted(keys)


def length_of(piece: Piece) -> float:
    return sum(member.length for member in piece.members)


def height_of(pieces: Sequence[Piece]) -> float:
    return float(np.mean([piece.box[:, 2].mean() for piece in pieces]))


def is_level(piece: Piece) -> bool:
    return all(abs(member.axes[0, 2]) < 0.03 for member in piece.members)


def is_post(piece: Piece) -> bool:
    return length_of(piece) > 1.8 and all(abs(member.axes[0, 2]) > 0.99 for member in piece.members)


def _is_steep(piece: Piece) -> bool:
    return np.ptp(piece.box[:, 2]) > 1.5 and any(abs(member.axes[0, 2]) > 0.4 for member in piece.members)


def _joined(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Those that meet end to end."""
    ends = np.array([piece.spans[[0, -1], [0, 1]] for piece in pieces]).reshape(-1, 3)
    pairs = KDTree(ends).query_pairs(0.2, output_type="ndarray") // 2
    labels = connected_components(coo_array((np.ones(len(pairs)), pairs.T), (len(pieces),) * 2), directed=False)[1]
    return [[pieces[index] for index in np.flatnonzero(labels == label).tolist()] for label in np.unique(labels)]
