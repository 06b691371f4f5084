"""Which pieces do not bear after all, and which must: by what they touch."""

import itertools

import numpy as np
import shapely

from design.model.checks import Notes
from design.model.structure import FOUNDATIONS, Member, Plate
from ifc_bridge.idealise.neighbours import GAP, SAME_GROUND
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.prisms import member_role

# Shares of a piece that lie inside another.
OVERLAPPING, DOUBLED, WHOLLY = 0.4, 0.85, 0.99


def drop_doubles(pieces: list[Piece], notes: Notes) -> None:
    """A piece that lies inside another of its kind is the same piece drawn twice, perhaps a little out of place."""
    for piece in sorted(pieces, key=lambda piece: (round(piece.solid.volume(), 6), piece.id)):
        for other in [] if piece.excluded else list(filter(piece.may_overlap, piece.touching)):
            if other.excluded or not _are_alike(piece, other) or (other.left_out and not piece.left_out):
                continue
            shared = np.minimum(piece.box[1], other.box[1]) - np.maximum(piece.box[0], other.box[0])
            if np.prod(np.maximum(shared, 0)) < OVERLAPPING * piece.solid.volume():
                continue
            inside = (piece.solid ^ other.solid).volume() / piece.solid.volume()
            if inside > DOUBLED and not piece.ruled and (inside > 0.95 or _run_together(piece, other)):
                piece.leave_out(f"it lies inside {other.label}, which is counted instead", "none", excluded=True)
                notes.warn("Drawn twice: these lie inside another element, and are left out.", piece.id)
                piece.original = other
                if inside > WHOLLY:
                    for neighbour in piece.touching:
                        neighbour.touching.remove(piece)
                    piece.touching, piece.share = [], 0.0
                break
            if inside > OVERLAPPING and _run_together(piece, other):
                for own, second in ((piece, other), (other, piece)):
                    own.caveats.append(f"it shares much of its body with {second.label}, and both were analysed whole")


def _are_alike(a: Piece, b: Piece) -> bool:
    return a.part.family == b.part.family or (_run_together(a, b) and a.material.kind == b.material.kind)


def _run_together(a: Piece, b: Piece) -> bool:
    if a.element is None or b.element is None or type(a.element) is not type(b.element):
        return False
    axis = 2 if isinstance(a.element, Plate) else 0
    return bool(abs(a.element.axes[axis] @ b.element.axes[axis]) > 0.99)


def find_short_bars(pieces: list[Piece], notes: Notes) -> None:
    """Where a truss is shallow its posts are as small as cleats, but have the section of the chords that they part."""
    for piece in pieces:
        post = piece.element
        if (
            not piece.connects
            or not isinstance(post, Member)
            or post.length < 1.5 * max(post.section.b, post.section.h)
        ):
            continue
        members = {o: o.element for o in piece.touching if o.analysed and isinstance(o.element, Member)}
        alike = [o for o, member in members.items() if abs(member.section.A / post.section.A - 1) < 0.005]
        chords = [o for o in alike if abs(members[o].axes[0] @ post.axes[0]) < 0.5 and members[o].length > 1.0]
        if any(a not in b.touching for a, b in itertools.combinations(chords, 2)):
            piece.become(member_role(post.axes[0], piece.part.family))
            piece.connects = False
            notes.withdraw("Cleats and other small parts", piece.part.id)


def find_finishes(pieces: list[Piece], notes: Notes) -> None:
    """A slab that lies on a thicker one is a finish."""
    for piece in (slab for slab in slabs_among(pieces) if not slab.ruled):
        for under in slabs_among(piece.touching):
            lies_on = abs(piece.bottom - under.top) <= GAP and thickness_of(piece) <= thickness_of(under) + 1e-6
            if lies_on and piece.plan.intersection(under.plan).area > 0.9 * piece.plan.area:
                piece.leave_out(f"it is a finish on {under.label}", "none", excluded=True)
                notes.assume("A slab that lies on another is a finish: weight, with no stiffness.", piece.id)
                break


def find_founded_walls(pieces: list[Piece], notes: Notes) -> None:
    """Nobody casts a concrete wall on a strip footing of its own for it to bear nothing, whatever its flag says."""
    for wall in pieces:
        if (
            wall.role != "partition"
            or wall.material.kind != "concrete"
            or wall.ruled
            or not isinstance(wall.element, Plate)
        ):
            continue
        strips = [o.plan for o in wall.touching if o.role == "footing" and abs(o.top - wall.bottom) <= GAP]
        strip = shapely.union_all(strips).intersection(wall.plan.buffer(2.0))
        if wall.plan.intersection(strip).area > 0.9 * wall.plan.area and strip.area < 6 * wall.plan.area:
            wall.become("wall")
            notes.withdraw("weight only", wall.part.id)
            notes.assume("These concrete walls are not marked as bearing, but have footings of their own.", wall.id)


def find_infill(pieces: list[Piece], notes: Notes) -> None:
    """Masonry under a floor and between columns is built after the frame, and must not prop it."""
    for wall in pieces:
        if wall.analysed and wall.role == "wall" and wall.material.kind == "masonry" and not wall.ruled:
            frame = [other for other in wall.touching if other.analysed and other.material.kind != "masonry"]
            over = any(other.role in ("beam", "slab") and other.top > wall.top - GAP for other in frame)
            beside = [other for other in frame if other.role == "column" and other.bottom < wall.top - 0.5 < other.top]
            if over and len(beside) >= 2:
                wall.leave_out("it is masonry infill; it counts as weight only", "partition", excluded=True)
                notes.assume("Masonry between columns is infill: weight, with no stiffness.", wall.id)


def call_up_reserves(pieces: list[Piece], notes: Notes) -> None:
    """An unmarked wall or a proxy bears where the floor on it has nothing else to stand on."""
    while reserves := [piece for piece in pieces if piece.reserve and piece.excluded]:
        held = _reached_from_below(pieces)
        needed = [
            r for r in reserves if any(o.analysed and o not in held and o.bottom > r.bottom + GAP for o in r.touching)
        ]
        if not needed:
            return
        for piece in needed:
            element = piece.element
            assert element is not None
            piece.become(element.role if isinstance(element, Plate) else member_role(element.axes[0], "proxy"))
            piece.share = piece.share or 1.0
            notes.withdraw("weight only", piece.part.id)
            notes.assume("These are not marked as bearing, but nothing else carries what lies on them.", piece.id)


def _reached_from_below(pieces: list[Piece]) -> set[Piece]:
    lowest = min(piece.bottom for piece in pieces if piece.role in ("column", "wall", "partition") or piece.reserve)
    waiting = [p for p in pieces if p.analysed and (p.role in FOUNDATIONS or p.bottom <= lowest + SAME_GROUND)]
    found = set(waiting)
    while waiting:
        new = [other for other in waiting.pop().touching if other.analysed and other not in found]
        found.update(new)
        waiting += new
    return found


def slabs_among(pieces: list[Piece]) -> list[Piece]:
    return [piece for piece in pieces if piece.analysed and piece.role == "slab"]


def thickness_of(piece: Piece) -> float:
    return piece.element.thickness if isinstance(piece.element, Plate) else 0.0
