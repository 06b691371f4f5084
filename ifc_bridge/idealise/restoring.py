"""Concrete that an element lacks as drawn: given back where a neighbour fills its place, and otherwise flagged."""

import itertools
from dataclasses import replace

import numpy as np
import shapely
from manifold3d import Manifold

from design.model.checks import Notes
from design.model.solids import Prism
from design.model.structure import FOUNDATIONS, Member, Plate
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.prisms import IN_PARTS, VARIES, set_member
from ifc_bridge.idealise.solids import faces_of, in_axes, mesh_of, plan_of, swept, without

SMALLEST_HOLE = 2e-4  # m³: a 30 mm pipe through a 300 mm web
LARGEST_NOTCH = 0.05  # of the concrete within half a depth of an end


def restore_sections(pieces: list[Piece], notes: Notes) -> None:
    """An exporter gives a slab the concrete that it shares with a beam or a column, and leaves those notched."""
    for piece in pieces:
        member = piece.element
        if not piece.analysed or not isinstance(member, Member) or piece.material.kind != "concrete" or piece.resized:
            continue
        if member.unusual or (
            member.section.shape in ("rectangle", "circle") and not {VARIES, IN_PARTS} & {*piece.caveats}
        ):
            continue
        local = mesh_of(piece.solid)[0] @ member.axes.T
        (low, y0, z0), (high, y1, z1) = local.min(axis=0), local.max(axis=0)
        whole = Prism(np.zeros(3), member.axes[[1, 2, 0]], shapely.box(y0, z0, y1, z1), low, high)
        inner = _inner(whole, min(max(y1 - y0, z1 - z0) / 2, (high - low) / 4), 0.003)
        filled = [other.solid for other in piece.touching if other.material.kind == "concrete" and not other.excluded]
        if without(swept(inner), [piece.solid, *filled]).volume() < 0.005 * swept(inner).volume():
            role = piece.role
            set_member(piece, member.axes, whole.outline, low, high)
            piece.become(role)
            piece.caveats = [caveat for caveat in piece.caveats if caveat not in (VARIES, IN_PARTS)]
            notes.assume("Members that their neighbours cut into are analysed with their whole section.", piece.id)


def find_sloping_tops(pieces: list[Piece]) -> None:
    """Beside the narrower beam that it is cut to, a column lacks the corner that its prism has."""
    for piece in pieces:
        column = piece.element
        if not piece.analysed or piece.role != "column" or piece.material.kind != "concrete" or piece.is_prism:
            continue
        if not isinstance(column, Member) or column.section.shape != "rectangle" or piece.resized:
            continue
        normals, _, corners = faces_of(piece.solid)
        sloping = (normals @ column.axes[0] > 0.5) & (normals @ column.axes[0] < 0.999)
        over = [o.plan for o in piece.touching if o.analysed and o.material.kind == "concrete" and o.top > piece.top]
        if not sloping.any() or not over or column.axes[0, 2] < 0.9999:
            continue
        covered = shapely.union_all(over).buffer(0.03, join_style="mitre").buffer(-0.03, join_style="mitre")
        if piece.plan.difference(covered).area < 1e-3:
            continue
        low = corners[sloping][..., 2].min()
        column.solids = [
            replace(column.prism, high=low - column.origin[2]),
            Prism(np.zeros(3), np.eye(3), piece.plan.intersection(covered), low, piece.top),
        ]


def find_holes(pieces: list[Piece]) -> None:
    """Flag an element that lacks material that its prism would count on."""
    for piece in pieces:
        element = piece.element
        if element is None or not piece.analysed or piece.resized or piece.role in ("wall", *FOUNDATIONS):
            continue
        # The solid of a curve's piece is made from its prism, and tells nothing.
        if (piece.is_prism and piece.material.kind != "concrete") or element.unusual == "it is curved":
            continue
        if isinstance(element, Member):
            # Ends may be cut on the skew; a chamfer is no hole.
            skew = max(element.section.b, element.section.h) / 2
            inner = _inner(element.prism, min(skew, element.length / 4), 0.015)
        else:
            inner = _inner(element.prism, 0.003, element.thickness)
        if inner.outline.is_empty or inner.high <= inner.low:
            continue
        if isinstance(element, Member) and piece.material.kind == "concrete" and _is_notched_at_an_end(piece, element):
            piece.caveats.append("it has holes or notches at an end, and was analysed as if whole")
        lacking = swept(inner) - piece.solid
        if lacking.volume() > SMALLEST_HOLE:
            filled = [other.solid for other in piece.touching if other.material.kind == piece.material.kind]
            filled += _joints_through(piece, element, filled) if isinstance(element, Member) else []
            if without(lacking, filled).volume() > SMALLEST_HOLE:
                what = "recesses or voids" if isinstance(element, Plate) else "holes or notches"
                piece.caveats.append(f"it has {what}, and was analysed as if whole")


def _joints_through(piece: Piece, member: Member, filled: list[Manifold]) -> list[Manifold]:
    """The breaks between a member's bodies that others all but fill. A joint is cast whole, however it is drawn."""
    spans = sorted(in_axes(body, member.origin, member.axes).bounding_box()[::3] for body in piece.solid.decompose())
    breaks = [swept(replace(member.prism, low=a[1], high=b[0])) for a, b in itertools.pairwise(spans) if b[0] > a[1]]
    return [gap for gap in breaks if without(gap, filled).volume() < LARGEST_NOTCH * gap.volume()]


def _is_notched_at_an_end(piece: Piece, member: Member) -> bool:
    """An end that is cut on the skew stays convex."""
    hull, zone = piece.solid.hull(), member.section.A * max(member.section.b, member.section.h) / 2
    if hull.volume() - piece.solid.volume() < LARGEST_NOTCH * zone:
        return False
    lacking = (swept(_inner(member.prism, 0.003, 0.015)) ^ hull) - piece.solid
    filled = [other.solid for other in piece.touching if other.material.kind == "concrete"]
    reach = max(member.section.b, member.section.h) / 2
    middle = [swept(_inner(member.prism, reach, 0.0))] if member.length > 2 * reach else []
    return bool(without(lacking, [*filled, *middle]).volume() > LARGEST_NOTCH * zone)


def _inner(prism: Prism, ends: float, sides: float) -> Prism:
    outline = prism.outline.buffer(-sides, join_style="mitre")
    return replace(prism, outline=outline, low=prism.low + ends, high=prism.high - ends)


def skew_ends(pieces: list[Piece]) -> list[Prism]:
    """The upright wedges of concrete walls that their square-ended plates leave out."""
    found = []
    for piece in pieces:
        wall, plain = piece.element, piece.part.material.layers is None and not piece.resized
        if piece.analysed and piece.role == "wall" and piece.material.kind == "concrete" and wall and plain:
            for wedge in (piece.solid - swept(wall.prism)).decompose():
                plan, (low, high) = plan_of(wedge), wedge.bounding_box()[2::3]
                if plan.area > 1e-3 and wedge.volume() > 0.98 * plan.area * (high - low):
                    found.append(Prism(np.zeros(3), np.eye(3), plan, low, high))
    return found
