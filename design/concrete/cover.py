"""Whether bars lie inside the concrete, and how far they can go in it."""

from collections.abc import Iterable

import numpy as np

from design.codes import ConcreteCode
from design.model.bars import BarSet
from design.model.checks import Check, rule
from design.model.solids import Body
from design.model.structure import Element, Member
from design.model.units import Array

SAMPLING = 0.15
SLACK = 0.002  # of the drawing, far inside any building tolerance


def covered(concrete: Body, points: Array, axes: Array, depth: float) -> Array:
    """Whether there is concrete at `depth` from each point, both ways along each of the axes."""
    probes = points[..., None, :] + (depth - SLACK) * np.vstack([axes, -axes])
    return np.asarray(concrete.contains(probes).all(axis=-1))


def samples(bar_set: BarSet) -> Array:
    """(bars, points, 3), on the centre line."""
    pieces = [
        piece
        if len(piece) == 3
        else np.linspace(piece[0], piece[1], int(np.linalg.norm(piece[1] - piece[0]) / SAMPLING) + 2)
        for piece in bar_set.path
    ]
    return np.vstack(pieces) + bar_set.offsets[:, None]


def keep_covered(bar_set: BarSet, concrete: Body, element: Element) -> list[BarSet]:
    """The set without the bars that a skew or sloping end would leave bare."""
    depth = element.material.cover + bar_set.diameter / 2
    bar_set.offsets = bar_set.offsets[covered(concrete, samples(bar_set), element.axes, depth).all(axis=1)]
    return [bar_set] if bar_set.count else []


def room(concrete: Body, points: Array, direction: Array, around: Array, limit: float) -> Array:
    """How far each point can go along `direction` while all the offsets `around` it stay in the concrete."""
    probes = (points[:, None] + around).reshape(-1, 3)
    return concrete.reach(probes, direction, limit).reshape(len(points), len(around)).min(axis=1)


def least_cover(element: Element, code: ConcreteCode, intense_control: bool) -> float:
    """A factory holds its bars closer to their places, and the codes ask no more of it than of a slab."""
    is_precast = isinstance(element, Member) and element.is_precast
    return code.least_cover("slab" if is_precast else element.role, intense_control)


def cover_checks(
    element: Element, bars: Iterable[BarSet], concrete: Body, code: ConcreteCode, intense_control: bool = False
) -> list[Check]:
    cover, clause = element.material.cover, code.clause("cover")
    checks = [rule("least cover", clause, least_cover(element, code, intense_control), cover, "m")]
    for bar_set in bars:
        points = samples(bar_set).reshape(-1, 3)
        cover = element.material.cover
        if bar_set.label == "starters":  # they stand beside the bars above, which may be flush with the edge
            points, cover = (
                points[points[:, 2] < element.prism.box[1, 2] - cover],
                code.least_cover("wall", intense_control),
            )
        bare = points[~covered(concrete, points, element.axes, cover + bar_set.diameter / 2)]
        if len(bare):
            left = min(concrete.reach(bare[:1], way, cover)[0] for way in (*element.axes, *-element.axes))
            return [*checks, rule("cover", clause, cover, max(left - bar_set.diameter / 2, 0), "m", bare[0])]
    return [*checks, rule("cover", clause, element.material.cover, element.material.cover, "m")]
