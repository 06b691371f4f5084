"""The cross-section of a beam, column or pile."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np
import shapely

from design.model.structure import Member
from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.cuts import crossings, draw_section
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.runs import called
from ifc_bridge.documents.drawings.scene import Bars, Frame, Piece, Scene, fingerprint, pooled
from ifc_bridge.documents.drawings.shapes import width_of
from ifc_bridge.documents.drawings.view import View, box_of, scale_for, widened

TIE_PLAY = 0.05
T = TypeVar("T")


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
    mains = {own: dots for own in pooled(sets) if own.is_main and len(dots := _inside(plane, own, box))}
    is_crowded = len(mains) > (5 if is_beam else 1)
    view = View(
        scene,
        plane,
        scale_for(box[1] - box[0], (90, 90), 10 if is_crowded else 25 if is_beam and np.ptp(box[:, 1]) > 0.51 else 20),
        widened(box, 0.12 if is_beam else 0.0),
    )
    if is_beam:
        view.cut([outline])
    else:
        view.window = widened(box, 0.01)
        view.region(Layer.CUT, outline, Layer.FILL)
    view.avoid(widened(box * view.k, 1.2))
    away = 4.5 if is_beam or not is_crowded else 10
    corners = shapely.get_coordinates(outline)
    stops = corners.T if len(corners) < 14 and member.section.shape != "circle" else box.T
    view.chain(0, stops[0], box[0, 1], -away - 1.5 * is_beam)
    view.chain(1, stops[1], box[0, 0], -away - 0.1 * view.k * is_beam)
    ties = [own for own in pooled(sets) if not own.is_main and _is_across(plane, own).any()]
    depths = [np.where(_is_across(plane, own), plane.local(own.centres)[:, 2], np.inf) for own in ties]
    nearest = min((float(at) for own in depths for at in own), key=abs, default=0.0)
    for own, at in zip(ties, depths, strict=True):
        lines = view.flat(own.lines[np.abs(at - nearest) < 0.03]) * view.k
        for line in lines:
            view.line(Layer.TIE, line)
        if len(lines):
            view.label(Layer.BAR_TEXT, called(scene, own.own.mark, len(lines)), _on_a_leg(lines[-1]))
    draw_section(view, list(mains), reach=-1, named=is_beam or not is_crowded)
    if is_crowded and not is_beam:
        _each_named(view, mains, box)
    view.show([piece])
    return view.titled(name)


def _inside(plane: Frame, bars: Bars, box: Array) -> Array:
    dots = crossings(plane, bars)
    return dots[((dots > box[0] - 0.12) & (dots < box[1] + 0.12)).all(axis=1)]


def _each_named(view: View, mains: dict[Bars, Array], box: Array) -> None:
    """Each bar's mark goes outside the face that it is nearest to."""
    for bars, dots in mains.items():
        name = bars.own.mark.name
        for dot in dots:
            side, axis = divmod(int((np.abs(box - dot) - [0, 0.02]).argmin()), 2)
            spot = dot * view.k
            spot[axis] = box[side, axis] * view.k + (2 * side - 1) * (2.7 if axis else width_of(name) / 2 + 1.9)
            view.label(Layer.BAR_TEXT, name, dot * view.k, [spot])
    view.notes.append(" + ".join(called(view.scene, bars.own.mark, len(dots)) for bars, dots in mains.items()))


def _is_across(plane: Frame, bars: Bars) -> Array:
    local = plane.local(bars.lines)
    return np.asarray(np.ptp(local[..., 2], axis=1) < 0.5 * np.ptp(local[..., :2], axis=1).max(axis=1))


def _on_a_leg(line: Array) -> Array:
    legs = np.diff(line, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    index = int((lengths + 0.01 * line[:-1, 0]).argmax())
    return np.asarray(line[index] + legs[index] * 0.35)


def with_like_ties(groups: Iterable[list[T]], ties_of: Callable[[T], Array]) -> list[list[T]]:
    """Parts each group by where its members' ties lie. A tie that steps aside for a bar makes no new drawing."""
    found: list[list[T]] = []
    for group in groups:
        kinds: list[tuple[Array, list[T]]] = []
        for own in group:
            at = ties_of(own)
            same = next((kind for first, kind in kinds if np.abs(first - at).max(initial=0) <= TIE_PLAY), None)
            kinds.append((at, [own])) if same is None else same.append(own)
        found += [kind for _, kind in kinds]
    return found


def tie_stations(pieces: Iterable[Piece], along: Callable[[Array], Array]) -> Array:
    ties = [own for piece in pieces for own in sorted(pooled(piece.bars), key=lambda own: own.own.mark.name)]
    return np.concatenate([[], *(np.sort(along(own.centres)) for own in ties if not own.is_main)])
