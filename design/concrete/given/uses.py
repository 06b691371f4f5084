"""What each bar is for, from how it lies in its host."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from design.concrete import shapes
from design.concrete.given.hosts import goes_round, is_diagonal
from design.concrete.given.sets import GivenSet
from design.model.bars import BarUse
from design.model.structure import FOUNDATIONS, Element, Member, Plate

ALIGNED = math.cos(math.radians(4))
SMALL_HOOP = 1.2  # a larger loop in a plate is two of its main bars
LONG_LEG = 0.4
CORNER_TIES = "corner ties"  # a wall's, wherever they lie
SKEW, ACROSS = "skew", "across"  # the labels of bars that no section counts


def with_use(own: GivenSet, host: Element) -> GivenSet:
    if own.label == "starters":
        return replace(own, shape="straight" if len(own.corners) == 2 else "bent")
    use, label = _in_member(own, host) if isinstance(host, Member) else _in_plate(own, host)
    shape = "straight" if len(own.corners) == 2 else "ring" if own.turns else "hoop" if own.is_closed else "bent"
    return replace(own, use=use, label=label, shape=shape)


def _in_member(own: GivenSet, member: Member) -> tuple[BarUse, str]:
    if is_diagonal(own, member):
        return "tie", CORNER_TIES
    if goes_round(own, member) or own.is_closed:
        return ("stirrup", "stirrups") if member.role == "beam" else ("tie", "ties")
    if member.role != "beam":
        return "main", "main" if abs(own.way @ member.axes[0]) > 0.9 else ACROSS
    if np.abs(own.legs @ member.axes[0]).max() < 0.1:
        return ("main", ACROSS) if member.section.shape == "rectangle" else ("stirrup", "flange bars")
    middle = (own.corners[:-1] + own.legs / 2)[np.linalg.norm(own.legs, axis=1).argmax()]
    return "main", "top" if (middle - member.origin) @ member.axes[2] > 0 else "bottom"


def _in_plate(own: GivenSet, plate: Plate) -> tuple[BarUse, str]:
    legs, size = own.legs @ plate.axes.T, float(np.linalg.norm(np.ptp(own.line, axis=0)))
    lengths = np.linalg.norm(legs, axis=1)
    if plate.role in FOUNDATIONS:
        long = legs[lengths > LONG_LEG] / lengths[lengths > LONG_LEG, None]
        if own.is_flat(plate.axes[2]) and (own.is_closed or (np.abs(long @ long.T) < 0.9).any()):
            return "tie", "hoops"
    # A link is hooked at both ends of its way through the plate; a U-bar's legs are longer than its turn.
    through = np.abs(legs[:, 2]) > np.maximum(0.3 * lengths, 0.25 * plate.thickness)
    is_link = (
        len(legs) > 2
        and through[1:-1].any()
        and lengths[~through].max(initial=0) < min(lengths[through].max(), LONG_LEG)
    )
    if is_link or (own.is_closed and size < SMALL_HOOP and plate.role != "footing"):
        return ("tie", "ties") if plate.role == "wall" else ("stirrup", "links")
    leg = int(np.linalg.norm(legs[:, :2], axis=1).argmax())
    flat = np.abs(legs[leg, :2])
    if np.linalg.norm(flat) < 0.1:
        return "main", ACROSS
    if flat.max() < ALIGNED * np.linalg.norm(flat):
        return "main", SKEW
    if plate.role == "wall":
        return "main", "vertical" if abs(legs[leg] @ plate.axes[:, 2]) > 0.7 * lengths[leg] else "horizontal"
    height = plate.prism.local(own.corners[leg : leg + 2].mean(axis=0))[2]
    return "main", f"{'top' if height > 0 else 'bottom'} {'xy'[int(flat.argmax())]}"


def by_face(own: GivenSet, host: Element) -> Iterator[GivenSet]:
    """Equal bars may lie at both faces, which have different labels."""
    side = ((own.line.mean(axis=0) + own.offsets - host.origin) @ host.axes[2] > 0).astype(int)
    return (with_use(own.only(side == face) if np.ptp(side) else own, host) for face in np.unique(side))


def as_rings(own: GivenSet, member: Member) -> GivenSet:
    """A spiral, or a ring that ends in hooks, as the lapped rings that the verifiers know."""
    if not own.turns or not (own.turns > 2 or own.hooked):
        return own
    local = member.prism.local(own.line)
    centre = shapely.minimum_bounding_circle(shapely.MultiPoint(local[:, :2])).centroid.coords[0]
    radius = float(np.linalg.norm(local[:, :2] - centre, axis=1).mean())
    angles = np.abs(
        np.unwrap(np.angle((local[:, :2] - centre) @ [1, 1j])) - np.angle((local[0, :2] - centre) @ [1, 1j])
    )
    levels = np.sort(
        np.interp(2 * np.pi * np.arange(math.floor(own.turns) + 1 if own.turns > 2 else 1), angles, local[:, 2])
    )
    corners = member.origin + (shapes.ring(own.diameter, radius, 0.01) + np.array([levels[0], *centre])) @ member.axes
    offsets = (own.offsets[:, None] + np.outer(levels - levels[0], member.axes[0])).reshape(-1, 3)
    return replace(own, corners=corners, radius=0.98 * radius, offsets=offsets, sources=own.sources.repeat(len(levels)))
