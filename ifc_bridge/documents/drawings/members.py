"""The cross-section of a beam, column or pile."""

from collections.abc import Sequence

import numpy as np
import shapely

from design.model.structure import Member
from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.cuts import crossings, draw_section
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.runs import called, pooled
from ifc_bridge.documents.drawings.scene import Bars, Frame, Piece, Scene, fingerprint
from ifc_bridge.documents.drawings.view import View, box_of, scale_for, widened


def cage_at(plane: Frame, sets: Sequence[Bars], size: float) -> tuple[int, bytes]:
    """How many bars the plane cuts within `size` of its origin, and a key to where they lie and how thick they are."""
    dots = [np.insert(crossings(plane, own), 2, own.shape.diameter * 10, axis=1) for own in sets if own.is_main]
    found = np.vstack([np.zeros((0, 3)), *dots])
    found = found[np.abs(found[:, :2]).max(axis=1) < size]
    return len(found), fingerprint(found / [4, 4, 1])


def outline_in(plane: Frame, piece: Piece, member: Member) -> shapely.Geometry:
    """The section that was designed, which takes in what a slab's solid covers of a beam."""
    rings = [
        plane.local((member.origin + ring @ member.axes[1:]) @ piece.turn.T)[:, :2] for ring in member.section.rings
    ]
    return shapely.Polygon(rings[0], rings[1:]).buffer(0)


def cross_section(scene: Scene, plane: Frame, piece: Piece, member: Member, sets: Sequence[Bars], name: str) -> Canvas:
    """`plane` is square to the member. The ties are those of the station nearest to it."""
    outline = outline_in(plane, piece, member)
    box, is_beam = box_of(outline), piece.role not in ("column", "pile")
    view = View(scene, plane, scale_for(box[1] - box[0], (90, 90), 20), widened(box, 0.12 if is_beam else 0.0))
    if is_beam:
        view.cut([outline])
    else:
        view.window = widened(box, 0.01)
        view.region(Layer.CUT, outline, Layer.FILL)
    view.avoid(box * view.k)
    view.chain(0, box[:, 0], box[0, 1], -4.5)
    view.chain(1, box[:, 1], box[0, 0], -4.5 - 0.12 * view.k * is_beam)
    ties = [own for own in pooled(sets) if not own.is_main and _is_across(plane, own).any()]
    away = [np.where(_is_across(plane, own), plane.local(own.centres)[:, 2], np.inf) for own in ties]
    nearest = min((float(at) for own in away for at in own), key=abs, default=0.0)
    for own, at in zip(ties, away, strict=True):
        lines = view.flat(own.lines[np.abs(at - nearest) < 0.03]) * view.k
        for line in lines:
            view.line(Layer.TIE, line)
        if len(lines):
            view.label(Layer.BAR_TEXT, called(scene, own.own.mark, len(lines)), _on_a_leg(lines[-1]))
    draw_section(view, [own for own in sets if own.is_main], reach=-1)
    view.show([piece])
    return view.titled(name)


def _is_across(plane: Frame, bars: Bars) -> Array:
    local = plane.local(bars.lines)
    return np.asarray(np.ptp(local[..., 2], axis=1) < 0.5 * np.ptp(local[..., :2], axis=1).max(axis=1))


def _on_a_leg(line: Array) -> Array:
    legs = np.diff(line, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    index = int((lengths + 0.01 * line[:-1, 0]).argmax())
    return np.asarray(line[index] + legs[index] * 0.35)
