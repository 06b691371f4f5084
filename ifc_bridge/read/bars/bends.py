"""From a centre line as it was drawn to a bar's legs and bends: sharp corners, and the radius that rounds them."""

import math
from dataclasses import dataclass

import numpy as np

from design.model.bars import distances_to, fitting_radius, turns_of
from design.model.units import Array
from ifc_bridge.read.bars.curves import Unreadable

SWEEPING = 12  # diameters: an arc of a larger radius is a curve in the bar, and no bend
SAGITTA = 0.001
FACET, SHARPEST_FACET = 2.5, math.radians(50)  # the longest in diameters, and the most that it turns
HALF_TURN, U_TURN = math.radians(170), math.radians(215)
LARGEST_RING = 1.0
FACETED = 1.1  # how much wider a bend may be than its facets show


@dataclass
class Bent:
    corners: Array
    radius: float = 0.0
    tightest: float | None = None  # None where the bends are drawn as sharp corners
    turns: float = 0.0  # of a ring or a spiral
    hooked: bool = False  # a ring, whose hooks `corners` leaves out


def bent_of(pieces: list[Array], diameter: float) -> Bent:
    """`pieces` are straights and arcs, in metres."""
    arcs = [_arc(piece) if len(piece) == 3 else None for piece in pieces]
    dense = [pieces[0][:1]] + [_along(piece, arc, 0.25) for piece, arc in zip(pieces, arcs, strict=True)]
    if ring := _ring(np.vstack(dense), diameter):
        return ring
    if any(arcs):
        points, radii = _with_arcs(pieces, arcs, diameter)
    else:
        points, radii = _with_facets(_simplified(np.vstack(dense), 0.04 * diameter), diameter)
    if len(points) < 2 or np.linalg.norm(np.diff(points, axis=0), axis=1).min() < 1e-6:
        raise Unreadable
    if (turns := turns_of(points)).max(initial=0) > math.radians(179):
        raise Unreadable
    bends = [radius for radius, turn in zip(radii, turns, strict=True) if radius and turn > 0.5]
    # The bends at the ends decide how long the hooks are.
    radius = fitting_radius(points, max(bends[:1] + bends[-1:] or radii or [0.0]))
    return Bent(points, radius, min(bends) * (1 if any(arcs) else FACETED) if bends else None)


def _arc(piece: Array) -> tuple[Array, Array, float] | None:
    """Its centre, its unit normal and its angle. None where it is straight."""
    a, b = piece[0] - piece[1], piece[2] - piece[1]
    normal = np.cross(b, a)
    size, lengths = np.linalg.norm(normal), np.linalg.norm(a) * np.linalg.norm(b)
    if size <= 1e-4 * lengths:
        return None
    centre = piece[1] + np.cross(b @ b * a - a @ a * b, normal) / (2 * size**2)
    return centre, normal / size, 2 * (math.pi - math.atan2(size, a @ b))


def _turned(piece: Array, arc: tuple[Array, Array, float], angles: Array) -> Array:
    centre, normal, _ = arc
    spoke = piece[0] - centre
    return centre + np.outer(np.cos(angles), spoke) + np.outer(np.sin(angles), np.cross(normal, spoke))


def _along(piece: Array, arc: tuple[Array, Array, float] | None, step: float) -> Array:
    """Its points after the first, at most an angle `step` apart."""
    return piece[-1:] if arc is None else _turned(piece, arc, np.linspace(0, arc[2], math.ceil(arc[2] / step) + 1)[1:])


def _with_arcs(
    pieces: list[Array], arcs: list[tuple[Array, Array, float] | None], diameter: float
) -> tuple[Array, list[float]]:
    points, radii = [pieces[0][0]], [0.0]
    for piece, arc in zip(pieces, arcs, strict=True):
        radius = float(np.linalg.norm(piece[0] - arc[0])) if arc else 0.0
        if arc is None or radius > SWEEPING * diameter:
            own = _along(piece, arc, math.sqrt(8 * SAGITTA / max(radius, SAGITTA)))
            points, radii = [*points, *own], radii + [0.0] * len(own)
            continue
        count = 1 if arc[2] < HALF_TURN else math.ceil(arc[2] / math.radians(100))
        half = arc[2] / count / 2
        corners = arc[0] + (_turned(piece, arc, half * (2 * np.arange(count) + 1)) - arc[0]) / math.cos(half)
        points, radii = [*points, *corners, piece[-1]], radii + [radius] * count + [0.0]
    # Where an arc meets its tangent there is no corner, though exporters leave a slight kink.
    kept = [0]
    for k in range(1, len(points) - 1):
        turn = turns_of(np.array([points[kept[-1]], points[k], points[k + 1]]))[0]
        if turn > (0.2 if not radii[k] and (radii[k - 1] or radii[k + 1]) else 2e-4):
            kept.append(k)
    return np.array([points[k] for k in (*kept, -1)]), [radii[k] for k in kept[1:]]


def _simplified(points: Array, tolerance: float) -> Array:
    """Douglas and Peucker's."""
    kept, waiting = {0, len(points) - 1}, [(0, len(points) - 1)]
    while waiting:
        first, last = waiting.pop()
        chord, own = points[last] - points[first], points[first : last + 1] - points[first]
        off = np.linalg.norm(own - np.outer(np.clip(own @ chord / max(chord @ chord, 1e-18), 0, 1), chord), axis=1)
        if off.max() > tolerance:
            kept.add(middle := first + int(off.argmax()))
            waiting += [(first, middle), (middle, last)]
    return points[sorted(kept)]


def _with_facets(points: Array, diameter: float) -> tuple[Array, list[float]]:
    """A chain of short segments, each turning a little, is a bend."""
    lengths, turns = np.linalg.norm(np.diff(points, axis=0), axis=1), turns_of(points)
    gentle = np.pad(turns < SHARPEST_FACET, 1)
    is_leg = (lengths > max(FACET * diameter, 0.02)) | (~(gentle[:-1] & gentle[1:]) & (lengths > 2 * diameter))
    legs = sorted({0, *np.flatnonzero(is_leg).tolist(), len(lengths) - 1})
    corners, radii = [points[0]], list[float]()
    while len(legs) > 1:
        first, last = legs[:2]
        total = np.cumsum(turns[first:last])
        if total[-1] > U_TURN and last - first > 1:
            # The longest facet near its middle stands for a leg between two bends.
            off = np.abs(total[:-1] / total[-1] - 0.5)
            legs.insert(1, first + 1 + int((lengths[first + 1 : last] * (off <= off.min() + 0.12)).argmax()))
            continue
        chain = points[first : last + 2]
        for own, radius in map(_corner, _halves(chain) if total[-1] > HALF_TURN and len(chain) > 4 else [chain]):
            corners, radii = [*corners, *own], radii + [radius * (radius > 0.6 * diameter)] * len(own)
        legs = legs[1:]
    return np.array([*corners, points[-1]]), radii


def _halves(points: Array) -> list[Array]:
    """A hook that turns back, as two bends that share the tangent at its crown."""
    chord = (points[-2] - points[1]) / np.linalg.norm(points[-2] - points[1])
    crown = 1 + int(np.linalg.norm(np.cross(points[1:-1] - points[1], chord), axis=1).argmax())
    middle = points[crown] + chord * (((points[1] + points[-2]) / 2 - points[crown]) @ chord)
    return [
        np.array([*points[:crown], middle, middle + chord]),
        np.array([middle - chord, middle, *points[crown + 1 :]]),
    ]


def _corner(points: Array) -> tuple[Array, float]:
    """Where the first and the last segment meet, and the radius of the facets between them. A crank keeps its own."""
    start, end = points[1], points[-2]
    ways = np.array([start - points[0], end - points[-1]])
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    turn = math.acos(np.clip(-ways[0] @ ways[1], -1, 1))
    if len(points) > 3 and turn > 0.05:
        reach = np.linalg.lstsq((ways * [[1], [-1]]).T, end - start, rcond=None)[0]
        if reach.min() > 0:
            corner = (start + end + reach @ ways) / 2
            # Either measure can only be too long: to the ends of the facets, or to the nearest of them.
            inset = distances_to(corner[None], points[1:-1])[0] / (1 / math.cos(turn / 2) - 1)
            return corner[None], float(min(reach.mean() / math.tan(turn / 2), inset))
    return points[1:-1], 0.0


def _ring(points: Array, diameter: float) -> Bent | None:
    """A round tie or a spiral, with a corner every 45° at most."""
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    inner = points[(along > 0.2 * along[-1]) & (along < 0.8 * along[-1])]
    if len(inner) < 6:
        return None
    legs = np.diff(inner, axis=0)
    # A spiral's legs all rise alike, so their differences are square to its axis.
    frame = np.linalg.svd(np.diff(legs / np.linalg.norm(legs, axis=1, keepdims=True), axis=0), full_matrices=False)[2]
    flat = (inner - points[0]) @ frame[:2].T
    centre = np.linalg.lstsq(np.column_stack([2 * flat, np.ones(len(flat))]), (flat**2).sum(axis=1), rcond=None)[0][:2]
    radius, local = float(np.linalg.norm(flat - centre, axis=1).mean()), (points - points[0]) @ frame.T - [*centre, 0]
    on = np.flatnonzero(np.abs(np.hypot(local[:, 0], local[:, 1]) - radius) < 0.025 * radius)
    if not 4 * diameter < radius < LARGEST_RING or len(on) < 10 or np.diff(on).max() > 1:
        return None
    angles = np.unwrap(np.arctan2(local[on, 1], local[on, 0]))
    sweep = angles[-1] - angles[0]
    steps = np.diff(angles) * np.sign(sweep)
    if abs(sweep) < math.radians(330) or steps.min() < 0 or steps.max() > math.radians(35):
        return None
    count = math.ceil(abs(sweep) / (math.pi / 4) - 1e-3)
    shares = np.array([0, *(np.arange(count) + 0.5) / count, 1])
    spokes = radius / np.array([1, *[math.cos(sweep / count / 2)] * count, 1])
    own, rise = angles[0] + sweep * shares, np.interp(shares, (angles - angles[0]) / sweep, local[on, 2])
    corners = np.column_stack([centre[0] + spokes * np.cos(own), centre[1] + spokes * np.sin(own), rise])
    hooked = min(along[on[0]], along[-1] - along[on[-1]]) > 6 * diameter
    return Bent(points[0] + corners @ frame, 0.98 * radius, radius, abs(sweep) / (2 * math.pi), bool(hooked))
