"""What our own bars meet by the way they are drawn, and others' must be measured for: bends, hooks and cover."""

import math
from collections.abc import Iterable

import numpy as np

from design.codes import ConcreteCode
from design.codes.cases import Bond
from design.concrete.cover import SLACK, covered, least_cover, samples
from design.concrete.cuts import DRAWING
from design.concrete.given.sets import GivenSet, Solid
from design.concrete.job import Job
from design.model.bars import turns_of
from design.model.checks import Check, missing, rule
from design.model.solids import SEAM, Body
from design.model.structure import Element, Member
from design.model.units import Array, mm

NEAR = 1.0  # a neighbour's bar is anchored within this of the element that counts on it
MOST_MEASURED = 60
RING_WITH_HOOKS = 0.95  # turns


def length_rule(name: str, clause: str, least: float, found: float, place: Array) -> Check:
    """A length that falls short by no more than the drawing's precision is taken as meant."""
    return rule(name, clause, least, max(found, least) if found + DRAWING >= least else found, "m", place)


def anchorage_check(code: ConcreteCode, drawn: float, anchored: float, place: Array) -> list[Check]:
    """For a section that fails: says so, if its bars are there and are not anchored."""
    check = rule("anchorage", code.clause("anchorage"), drawn, anchored, "m2", place)
    check.note = "the bars at a section that fails cannot reach their yield force there"
    return [check] if anchored < 0.95 * drawn else []


def shape_checks(code: ConcreteCode, element: Element, bars: Iterable[GivenSet]) -> list[Check]:
    checks = []
    for own in bars:
        place = own.corners[len(own.corners) // 2]
        if own.is_plain:
            checks.append(missing("plain bars", code.clause("anchorage"), "the checks of bond are for ribbed bars"))
        if own.tightest is not None:
            # The turn of a U-bar holds a bar as a stirrup's does.
            is_loop = own.use != "main" or (
                len(own.corners) == 4 and own.legs[0] @ own.legs[2] < 0 and not isinstance(element, Member)
            )
            least, drawn = (
                2 * radius - own.diameter for radius in (code.bend_radius(own.diameter, is_loop), own.tightest)
            )
            checks.append(length_rule("bend diameter", code.clause("bend"), least, drawn, place))
        if own.use != "main" and own.label != "hoops" and len(own.corners) > 3:
            checks += _ring_checks(code, element, own) if own.turns else _hook_checks(code, element, own)
    return checks


def _ring_checks(code: ConcreteCode, element: Element, own: GivenSet) -> list[Check]:
    if own.turns > 2 or (own.hooked and own.turns > RING_WITH_HOOKS):
        return []
    lap = max(own.length * (1 - 1 / own.turns), 0.0)
    least = code.least_lap(Bond(own.diameter, element.material.fc, element.material.fy))
    return [length_rule("lap of rings", code.clause("lap"), least, lap, own.corners[0])]


def _hook_checks(code: ConcreteCode, element: Element, own: GivenSet) -> list[Check]:
    """An end that is not bent by a right angle has no tail."""
    checks, bar = [], own.diameter
    for corners in (own.corners, own.corners[::-1]):
        turns, lengths = turns_of(corners), np.linalg.norm(np.diff(corners, axis=0), axis=1)
        # Two corners with nothing straight between them are one bend.
        turn = turns[0] + (turns[1] if len(turns) > 1 and lengths[1] < 2 * own.radius + bar else 0)
        tail = lengths[0] - own.radius * (1 if own.tightest is None else math.tan(turns[0] / 2))
        least = code.stirrup_tail(bar, math.degrees(turn))
        found = max(tail, 0) if turn > math.radians(85) else 0.0
        checks.append(length_rule("hooks of stirrups and ties", code.clause("stirrup hook"), least, found, corners[0]))
    return checks


def cover_check(
    job: Job, element: Element, own: Iterable[GivenSet], counted: Iterable[GivenSet], needed: float, solid: Solid
) -> Check:
    """Of its own bars, and of the parts of others' that are anchored near it."""
    worst, box = rule("cover", job.code.clause("cover"), needed, needed, "m"), element.prism.box
    sheltered = job.code.least_cover("wall", job.options.detailing.intense_control)
    for bars, is_own in [*((bars, True) for bars in own), *((bars, False) for bars in counted if bars.use == "main")]:
        points = _within_the_steel(bars)
        # Another's bar only has to lie in concrete. Its host answers for its cover.
        limits = np.full(len(points), needed if is_own else 2 * SLACK)
        if bars.label == "starters" and is_own:  # above it they stand beside the bars that they are for
            limits = np.where(points[:, 2] < box[1, 2] - needed, min(needed, sheltered), 2 * SLACK)
        kept = ~_in_a_missing_foundation(job, element, points, needed + bars.diameter)
        kept &= is_own | ((points > box[0] - NEAR) & (points < box[1] + NEAR)).all(axis=1)
        for limit in np.unique(limits[kept]):
            left, place = _least_cover(job.concrete, solid, points[kept & (limits == limit)], element, bars, limit)
            check = rule("cover", worst.clause, limit, left, "m", place)
            if check.status == "fail" and (worst.status == "pass" or left < (worst.capacity or 0)):
                worst = check
                worst.note = "a bar comes out of the concrete" * (left <= 0)
    return worst


def has_its_cover(job: Job, element: Element, bars: Iterable[GivenSet]) -> bool:
    """Whether most of its bars have the cover that its material was assumed to have."""
    found = [np.ones(1, dtype=bool)]
    for own in bars:
        points = _within_the_steel(own)[::7]
        found.append(covered(job.concrete, points, element.axes, element.material.cover + own.diameter / 2))
    return bool(np.concatenate(found).mean() > 0.9)


def code_cover(job: Job, element: Element) -> float:
    return least_cover(element, job.code, job.options.detailing.intense_control)


def _within_the_steel(own: GivenSet) -> Array:
    """Points of the centre lines, drawn back from the tips so that a ball of the bar's diameter stays in it."""
    points = samples(own)
    for tip, leg, way in ((0, own.legs[0], 1), (-1, own.legs[-1], -1)):
        points[:, tip] += way * own.diameter / 2 * leg / np.linalg.norm(leg)
    return points.reshape(-1, 3)


def _in_a_missing_foundation(job: Job, element: Element, points: Array, cover: float) -> Array:
    """Under the foot of a column or a wall that stands on the ground."""
    structure, box = job.structure, element.prism.box
    if element.role not in ("column", "wall") or not structure.graph.held[structure.nodes_of(element)].any():
        return np.zeros(len(points), dtype=bool)
    under = np.array([*box.mean(axis=0)[:2], box[0, 2] - 0.05])
    return (points[:, 2] < box[0, 2] + cover) & ~job.concrete.contains(under)


def _least_cover(
    concrete: Body, solid: Solid, points: Array, element: Element, bars: GivenSet, limit: float
) -> tuple[float, Array | None]:
    """`limit` where all have it. The concrete as modelled adds steps, haunches and what was left out."""
    depth, ways = limit + bars.diameter / 2, np.vstack([element.axes, -element.axes])
    bare = points[~covered(concrete, points, element.axes, depth)]
    if not len(bare):
        return limit, None
    probes = bare[:, None] + (depth - SLACK) * ways
    outside = ~concrete.contains(probes)
    outside[outside] = ~solid(probes[outside])
    if not len(found := np.argwhere(outside)):
        return limit, None
    found = found[:: len(found) // MOST_MEASURED + 1]
    steps = np.arange(0, depth, mm)
    rays = bare[found[:, 0], None] + ways[found[:, 1], None] * (steps[:, None] + 0.6 * mm + SEAM / 2)
    inside = concrete.contains(rays)
    inside[~inside] = solid(rays[~inside])
    reach = np.cumprod(inside, axis=1).sum(axis=1) * mm
    return float(np.clip(reach.min() - bars.diameter / 2, 0, limit - SLACK)), bare[found[reach.argmin(), 0]]
