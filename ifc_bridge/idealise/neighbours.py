"""What touches a piece, and what is under it."""

import numpy as np

from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.rounds import gap_bounds
from ifc_bridge.idealise.solids import boxes_that_meet

GAP = 0.05  # solids nearer than this are in contact
SAME_GROUND = 0.5  # feet within this height of the lowest stand on the same ground
DEEPEST_FILL = 2.0  # more room than this under something is a storey, not soil


def find_neighbours(pieces: list[Piece]) -> None:
    near = boxes_that_meet(np.array([piece.box for piece in pieces]).reshape(-1, 2, 3), GAP)
    known = _gaps_of_cylinders(pieces, near)
    for i, j in near:
        a, b = pieces[i], pieces[j]
        if (gap := known[i, j] if (i, j) in known else a.rough.min_gap(b.rough, 2 * GAP)) <= GAP:
            a.touching.append(b)
            b.touching.append(a)
            a.gaps[b] = b.gaps[a] = gap


def _gaps_of_cylinders(pieces: list[Piece], near: list[tuple[int, int]]) -> dict[tuple[int, int], float]:
    """Of the pairs whose bounds leave no doubt whether they touch."""
    members = {number: member for number, piece in enumerate(pieces) if (member := piece.cylinder)}
    if not (pairs := [(i, j) for i, j in near if i in members and j in members]):
        return {}
    bounds = gap_bounds([members[i] for i, _ in pairs], [members[j] for _, j in pairs])
    return {pair: float(low) for pair, low, high in zip(pairs, *bounds, strict=True) if not low <= GAP < high}


def beneath(piece: Piece, pieces: list[Piece], clear: float = 0.0, reach: float = 0.0) -> list[Piece]:
    """The pieces under this one in plan, that start more than `clear` below it."""
    (x0, y0), (x1, y1) = (piece.box[0, :2] - reach).tolist(), (piece.box[1, :2] + reach).tolist()
    lower = [other for other in pieces if other.bottom < piece.bottom - clear]
    near = [o for o in lower if o.box[0, 0] <= x1 and o.box[0, 1] <= y1 and o.box[1, 0] >= x0 and o.box[1, 1] >= y0]
    # The hull stands for a thin-walled section, which a small inset would wipe out.
    plan = (piece.plan.convex_hull if piece.plan.area < 0.05 else piece.plan).buffer(reach - 0.003) if near else None
    return [other for other in near if other.plan.intersects(plan)]
