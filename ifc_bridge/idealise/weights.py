"""Net volumes and weights: where solids overlap, one of them owns the overlap."""

from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.solids import without

PRECEDENCE = ("slab", "raft", "footing", "column", "pile", "beam", "brace", "wall", "stair")


def weigh(pieces: list[Piece]) -> None:
    def rank(piece: Piece) -> tuple[bool, bool, bool, int, str]:
        order = PRECEDENCE.index(piece.role) if piece.role in PRECEDENCE else len(PRECEDENCE)
        # Steel that is cast into concrete is all there.
        return piece.part.linked, not piece.displaces, piece.material.kind != "steel" or piece.excluded, order, piece.id

    for piece in (piece for piece in pieces if piece.share):
        owners = [o.solid for o in piece.touching if o.share and piece.may_overlap(o) and rank(o) < rank(piece)]
        gross = piece.solid.volume()
        net = without(piece.solid, owners).volume() if owners and not piece.connects else gross
        layers = piece.part.material.layers
        if layers is None:
            piece.volume = net * piece.share
            piece.weight = piece.volume * piece.material.unit_weight
            continue
        # An architect's floor holds the engineer's slab as its core, so the overlap comes out of the core first.
        lost = (
            min(gross - net, gross * layers.core / layers.total)
            if piece.excluded
            else (gross - net) * layers.core / layers.total
        )
        core = gross * layers.core / layers.total - lost
        piece.volume = core * piece.share
        piece.weight = (
            piece.volume * piece.material.unit_weight + (net - core) / sum(layers.stacks) * layers.finish_weight
        )
