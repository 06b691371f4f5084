"""The centre lines of standard bars, in an element's local axes with x along the element."""

import math
from dataclasses import dataclass

import numpy as np

from design.codes import ConcreteCode
from design.model.units import Array

# How far the sharp corner of a 135° bend lies from the start of its arc, in radii.
_CORNER_135 = math.tan(math.radians(67.5))


@dataclass(frozen=True)
class Hook:
    degrees: int
    towards: tuple[float, float]  # unit (y, z)


def hook_height(code: ConcreteCode, bar: float, degrees: int) -> float:
    """From the bar's centre line to the far end of the hook's."""
    radius = code.bend_radius(bar)
    return radius + code.hook_tail(bar, 90) if degrees == 90 else 2 * radius


def with_hooks(
    code: ConcreteCode, bar: float, line: Array, hooks: tuple[Hook | None, Hook | None]
) -> tuple[Array, str]:
    """Corners and the shape's name, for a bar that runs along +x."""
    ends = []
    for hook, point, inward in zip(hooks, line[[0, -1]], (1, -1), strict=True):
        corners = []
        if hook is not None:
            corners.append(point + hook_height(code, bar, hook.degrees) * np.array([0, *hook.towards]))
            if hook.degrees == 180:
                corners.append(corners[0] + [inward * (code.bend_radius(bar) + code.hook_tail(bar, 180)), 0, 0])
        ends.append(corners)
    names = sorted(f"hook {hook.degrees}" for hook in hooks if hook) + ["cranked"] * (len(line) > 2)
    return np.array([*ends[0][::-1], *line, *ends[1]]), ", ".join(names) or "straight"


def seismic_tail(code: ConcreteCode, bar: float, degrees: int) -> float:
    """Every stirrup gets the tail that a ductile frame needs, so that a site bends one kind."""
    return max(code.hook_tail(bar, degrees), 6 * bar, 0.075)


def hoop(code: ConcreteCode, bar: float, y: float, z: float, degrees: tuple[int, int] = (135, 135)) -> Array:
    """A closed stirrup through (±y, ±z) with hooks of 135° or more, whose ends pass each other."""
    radius, tail = code.bend_radius(bar, stirrup=True), seismic_tail(code, bar, 135)

    def fitting(least: int, half: float) -> int:
        """In a thin member a hook is bent further, or its tail would come out through the other leg."""
        for angle in (least, 155, 165):
            if radius * (1 - math.cos(turn := math.radians(angle))) + tail * math.sin(turn) <= 2 * half:
                break
        return max(angle, least)

    a, b = np.radians([fitting(degrees[0], z), fitting(degrees[1], y)])
    y, z = max(y, radius), max(z, radius)  # none can be bent smaller: where it has no room, it fails on its cover
    reach = radius * np.tan([a / 2, b / 2])
    tails = (reach + tail)[:, None] * [[-np.cos(a), -np.sin(a)], [np.sin(b), np.cos(b)]]
    first, last = np.array([radius - y - reach[0], z]), np.array([-y, z - radius + reach[1]])
    flat = np.array([first + tails[0], first, [y, z], [y, -z], [-y, -z], last, last + tails[1]])
    return np.column_stack([np.array([-1, -1, -1, -1, 1, 1, 1]) * bar / 2, flat])


def cross_tie(code: ConcreteCode, bar: float, across: float, half: float) -> Array:
    """A leg from z = −half to half, with a 135° hook round the bar at y = `across` at each end."""
    radius = code.bend_radius(bar, stirrup=True)
    reach = radius * _CORNER_135
    corner = np.array([across - radius, half - radius + reach])
    end = corner + (reach + code.hook_tail(bar, 135)) * np.array([1, -1]) / math.sqrt(2)
    return np.column_stack([np.zeros(4), [end * [1, -1], corner * [1, -1], corner, end]])


def ring(bar: float, radius: float, lap: float) -> Array:
    """A circular tie lapped on itself. Its corners are to be rounded to nearly its own radius."""
    step = math.pi / 4
    arcs = 8 + math.ceil(lap / (radius * step))
    angles = np.array([0, *(np.arange(arcs) + 0.5), arcs]) * step
    radii = np.array([1, *np.full(arcs, 1 / math.cos(step / 2)), 1]) * radius
    return np.column_stack(
        [bar * (angles - angles[-1] / 2) / (2 * math.pi), radii * np.cos(angles), radii * np.sin(angles)]
    )


def lapped_pieces(
    start: float, end: float, lap: float, longest: float, preferred: list[float]
) -> list[tuple[float, float]]:
    """Cut a run into lengths of stock that overlap by `lap`, with the laps centred on preferred places."""
    pieces = []
    while end - start > longest:
        latest = min(start + longest - lap / 2, end - 2 * lap)
        centre = max((place for place in preferred if start + 3 * lap < place <= latest), default=latest)
        centre = max(centre, start + lap)
        pieces.append((start, centre + lap / 2))
        start = centre - lap / 2
    return [*pieces, (start, end)]
