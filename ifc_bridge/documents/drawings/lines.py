"""Beams that follow each other, straight or round a curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from design.model.structure import Member
from design.model.units import Array
from ifc_bridge.documents.drawings.scene import Frame, Piece, Scene, forwards

WIDEST_SUPPORT, SHARPEST = 1.7, np.cos(np.radians(25))


@dataclass(eq=False)
class Stretch:
    piece: Piece
    member: Member
    ends: Array


@dataclass(eq=False)
class BeamLine:
    stretches: list[Stretch]  # in order, and each pointing onwards

    @cached_property
    def pieces(self) -> list[Piece]:
        return list(dict.fromkeys(own.piece for own in self.stretches))

    @cached_property
    def ends(self) -> Array:
        return np.array([own.ends for own in self.stretches])

    @cached_property
    def ways(self) -> Array:
        """In plan."""
        ways = (self.ends[:, 1] - self.ends[:, 0]) * [1, 1, 0]
        return np.asarray(ways / np.linalg.norm(ways, axis=1, keepdims=True))

    @cached_property
    def is_curved(self) -> bool:
        return bool((self.ways @ self.ways[0] < 0.9995).any())

    @cached_property
    def frame(self) -> Frame:
        return Frame.of(self.ends[0, 0], self.ways[0])

    def flat(self, points: Array) -> Array:
        """The distance along the line in plan, and the height: a curve is unrolled."""
        if not self.is_curved:
            return self.frame.local(points)[..., :2]
        plan = self.ends[..., :2]
        starts = np.append(0, np.cumsum(np.linalg.norm(np.diff(plan.reshape(-1, 2), axis=0), axis=1)))[::2]
        offsets = points[..., None, :2] - plan[:, 0]
        along = (offsets * self.ways[:, :2]).sum(axis=-1)
        within = np.clip(along, 0, np.linalg.norm(plan[:, 1] - plan[:, 0], axis=1))
        nearest = np.linalg.norm(offsets - within[..., None] * self.ways[:, :2], axis=-1).argmin(axis=-1)
        at = np.take_along_axis(along + starts, nearest[..., None], axis=-1)[..., 0]
        return np.stack([at, points[..., 2] - self.ends[0, 0, 2]], axis=-1)


def is_beam(piece: Piece) -> bool:
    is_lying = all(abs(member.axes[0, 2]) < 0.9 for member in piece.members)
    return bool(piece.members) and is_lying and piece.item.material.kind == "concrete"


def lines_of(scene: Scene, pieces: Sequence[Piece]) -> list[BeamLine]:
    stretches = [Stretch(p, member, ends) for p in pieces for member, ends in zip(p.members, p.spans, strict=True)]
    links, lines, seen = _links(scene, stretches), [], set[int]()
    # A chain begins at a free end. Rings have none, and come last.
    for start in sorted(range(2 * len(stretches)), key=lambda end: end in links):
        chain: list[Stretch] = []
        end: int | None = start
        while end is not None and end // 2 not in seen:
            seen.add(end // 2)
            own = stretches[end // 2]
            chain.append(Stretch(own.piece, own.member, own.ends[::-1] if end % 2 else own.ends))
            end = links.get(end ^ 1)
        if chain:
            way = chain[0].ends[1] - chain[0].ends[0]
            backwards = [Stretch(own.piece, own.member, own.ends[::-1]) for own in chain[::-1]]
            lines += _continuous(BeamLine(chain if forwards(way) @ way > 0 else backwards))
    return lines


def _continuous(line: BeamLine) -> list[BeamLine]:
    """Parted where reinforced beams meet and no bar passes, as precast ones do."""
    mains = [line.flat(own.corners)[..., 0] for piece in line.pieces for own in piece.bars if own.is_main]
    reaches = np.array([(bar.min(), bar.max()) for own in mains for bar in own]).reshape(-1, 2)
    parts = [line.stretches[:1]]
    for before, after in pairwise(line.stretches):
        joint = line.flat((before.ends[1] + after.ends[0]) / 2)[0]
        is_passed = ((reaches[:, 0] < joint) & (reaches[:, 1] > joint)).any()
        if before.piece is not after.piece and before.piece.bars and after.piece.bars and not is_passed:
            parts.append([])
        parts[-1].append(after)
    return [BeamLine(own) for own in parts]


def _links(scene: Scene, stretches: Sequence[Stretch]) -> dict[int, int]:
    """Stretch n has the ends 2n and 2n + 1."""
    if not stretches:
        return {}
    ends = np.array([own.ends for own in stretches])
    points, out = ends.reshape(-1, 3), (ends - ends[:, ::-1]).reshape(-1, 3)
    out /= np.linalg.norm(out, axis=1, keepdims=True)
    found = []
    for a, b in KDTree(points).query_pairs(WIDEST_SUPPORT):
        gap, facing = points[b] - points[a], -float(out[a] @ out[b])
        if a // 2 == b // 2 or facing < SHARPEST:
            continue
        ahead = float(gap @ out[a])
        aside = gap - ahead * out[a]
        is_joined = ahead < 0.1 or bool(scene.near((points[a] + gap / 2)[None], 0.0))
        if is_joined and ahead > -0.5 and np.linalg.norm(aside[:2]) < 0.16 and abs(aside[2]) < 0.35:
            found.append((round(float(np.linalg.norm(gap)) + 10 * (1 - facing), 3), a, b))
    links: dict[int, int] = {}
    for _, a, b in sorted(found):
        if a not in links and b not in links:
            links |= {a: b, b: a}
    return links
