"""A bar as the bender reads it: legs measured on the outside, and the bends between them."""

import math
from dataclasses import dataclass, field

import numpy as np

from design.model.bars import BarSet
from design.model.units import Array

FLAT = 0.002


@dataclass
class Bending:
    """`turns` are in degrees. In a flat bar they are positive to the left, and in any other they have no sign."""

    legs: list[float]
    turns: list[float]
    is_flat: bool
    mandrel: float  # its diameter
    ring: tuple[float, float] | None = None  # of a round tie: its inner radius, and the degrees that it goes round
    # Of a bar that is not flat: how far each bend's plane is turned from the last one's, clockwise looking along it.
    twists: list[float] = field(default_factory=list)


def bending_of(bar: BarSet) -> Bending:
    """`bar` is in its own axes, with its first two legs in the xy plane."""
    mandrel = max(2 * bar.radius - bar.diameter, 0.0)
    if bar.shape == "ring":
        half_step = _turns(np.diff(bar.corners, axis=0), False)[1] / 2
        radius = np.linalg.norm(bar.corners[2] - bar.corners[1]) / 2 / math.tan(math.radians(half_step))
        return Bending([], [], True, mandrel, (float(radius) - bar.diameter / 2, math.degrees(bar.length / radius)))
    # A stirrup is bent flat, and springs aside where its ends pass each other.
    is_flat = bool(np.ptp(bar.corners[:, 2]) <= FLAT + (bar.use != "main") * 2 * bar.diameter)
    runs = np.diff(bar.corners * [1, 1, not is_flat], axis=0)
    turns = _turns(runs, is_flat)
    tangents = [0.0, *(bar.radius * math.tan(math.radians(abs(turn) / 2)) for turn in turns), 0.0]
    straights = [float(np.linalg.norm(run)) - a - b for run, a, b in zip(runs, tangents, tangents[1:], strict=False)]
    for index in range(len(straights) - 2, 0, -1):
        before, after = turns[index - 1 : index + 1]
        if is_flat and straights[index] < 1e-3 and before * after > 0 and abs(before + after) < 180.1:
            turns[index - 1 : index + 1] = [before + after]
            del straights[index]
    # Up to a right angle, a leg ends where the outer faces would meet. Past it, at the far side of the bend.
    outer = bar.radius + bar.diameter / 2
    ends = [0.0, *(outer * math.tan(math.radians(min(abs(turn), 90) / 2)) for turn in turns), 0.0]
    legs = [straight + a + b for straight, a, b in zip(straights, ends, ends[1:], strict=False)]
    return Bending(legs, turns, is_flat, mandrel if turns else 0.0, twists=[] if is_flat else _twists(runs))


def _twists(runs: Array) -> list[float]:
    normals, along = np.cross(runs[:-1], runs[1:]), runs[1:-1] / np.linalg.norm(runs[1:-1], axis=1, keepdims=True)
    sines, cosines = (np.cross(normals[:-1], normals[1:]) * along).sum(axis=1), (normals[:-1] * normals[1:]).sum(axis=1)
    return [0.0, *np.degrees(np.arctan2(sines, cosines)).tolist()]


def _turns(runs: Array, signed: bool) -> list[float]:
    cross, dot = np.cross(runs[:-1], runs[1:]), (runs[:-1] * runs[1:]).sum(axis=1)
    return list(np.degrees(np.arctan2(cross[:, 2] if signed else np.linalg.norm(cross, axis=1), dot)).tolist())
