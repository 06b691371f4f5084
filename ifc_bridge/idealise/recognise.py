"""What shape a piece has. Its class only says which shape to try first."""

from design.model.structure import Member, Role
from ifc_bridge.idealise.curves import as_curved_member
from ifc_bridge.idealise.facets import as_facets, as_stair
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.prisms import as_footing, as_member, as_plate
from ifc_bridge.idealise.solids import union

MEMBERS = ("beam", "column", "brace", "pile")
NO_SHAPE = "its shape is neither a member nor made of plates"
MOST_BODIES = 200
CRUMB = 0.01  # a body with under this share of the volume was left by a clipping


def recognise(piece: Piece, wanted: Role | None = None) -> list[Piece]:
    """The piece with its element, or the pieces that it is made of. `wanted` is the role that the user gave."""
    role = wanted or piece.role
    if role in ("footing", "raft") and (wanted or not _is_post(piece)):
        as_footing(piece, role)
        return [piece]
    if role != "stair" and _is_one_prism(piece, wanted):
        return [piece]
    if piece.is_small:
        piece.leave_out(NO_SHAPE)
        return [piece]
    bodies = [body for body in piece.solid.decompose() if body.volume() > 0]
    bodies.sort(key=lambda body: [round(bound, 3) for bound in body.bounding_box()])
    if role != "stair" and 1 < len(bodies) <= MOST_BODIES:
        pieces = []
        for own in (piece.with_solid(body, number) for number, body in enumerate(bodies, 1)):
            if own.solid.volume() < min(CRUMB * piece.solid.volume(), 0.005):
                own.leave_out("it is a crumb of its element", "none", excluded=True)
            pieces += [own] if own.excluded else recognise(own, wanted)
        return pieces
    ways = (as_curved_member, as_facets) if role in MEMBERS else (as_facets,)
    for way in (as_stair,) if role == "stair" else ways:
        if pieces := way(piece):
            share = piece.solid.volume() / union([own.solid for own in pieces]).volume()
            for own in pieces:
                own.share = share
            return pieces
    piece.leave_out(NO_SHAPE)
    return [piece]


def _is_one_prism(piece: Piece, wanted: Role | None) -> bool:
    if wanted is not None:
        return (as_member if wanted in MEMBERS else as_plate)(piece)
    if piece.role not in MEMBERS:
        return (piece.part.family != "wall" and _is_post(piece) and as_member(piece)) or as_plate(piece)
    before, role = list(piece.caveats), piece.role
    is_member = as_member(piece)
    if is_member and _is_a_band(piece):
        piece.element, piece.envelope, piece.role, piece.caveats = None, None, role, list(before)
        is_member = piece.is_prism = False
    if is_member and not _is_broad(piece):
        return True
    trial = piece.with_solid(piece.solid, 0)
    trial.id, trial.caveats = piece.id, before
    if as_plate(trial) and _is_broad(trial):
        piece.role, piece.element, piece.envelope, piece.caveats = trial.role, trial.element, trial.envelope, before
        piece.is_prism = piece.has_teeth = False
        return True
    return is_member


def _is_a_band(piece: Piece) -> bool:
    """A low arch, drawn by its side and swept across, is no stub with that side for a section."""
    member = piece.element
    assert isinstance(member, Member)
    outline, size = member.prism.outline, max(member.section.b, member.section.h)
    return size > max(8 * member.length, 2.0) and outline.area < 0.9 * outline.convex_hull.area


def _is_post(piece: Piece) -> bool:
    sizes = piece.box[1] - piece.box[0]
    return bool(sizes[2] > 3 * sizes[:2].max())


def _is_broad(piece: Piece) -> bool:
    """Too wide to work as a line: a wall-like column, or a floor or a wall in a member's class."""
    element = piece.element
    assert element is not None
    least = 1.2 if piece.part.family == "column" else 1.8
    if isinstance(element, Member):
        thin, wide, _ = sorted((element.section.b, element.section.h, element.length))
        return bool(wide > 4 * thin and wide >= least)
    return not element.outline.convex_hull.buffer(-0.499 * max(least, 4 * element.thickness)).is_empty and (
        element.outline.area > 0.3 * element.outline.convex_hull.area
    )
