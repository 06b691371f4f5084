"""Corbels so short that the analysis takes them as part of their joint. Each carries all that rests on it."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from design.codes.cases import Bond
from design.codes.twisting import Corbel
from design.concrete import shapes
from design.concrete.cover import cover_checks
from design.concrete.governing import ratio
from design.concrete.job import Job, Outcome
from design.concrete.obstacles import either_way
from design.model.bars import BarSet, bar_area, written
from design.model.checks import Check, Sheet, overall, rule, strength
from design.model.structure import Member
from design.model.units import Array, mm

PITCH = 0.05
PAST_THE_CAGE = 0.035  # from the cover to the loops, which pass inside the column's own bars
THINNEST, THICKEST = 8 * mm, 16 * mm


@dataclass
class Bracket:
    """`axes` point out of the column, across, and up. `face` is the middle of its top where it leaves the column."""

    block: Member
    column: Member
    carried: list[Member]
    face: Array
    axes: Array
    width: float
    reach: float
    behind: float  # the column's depth
    arms: list[float]  # to the middle of each beam's bearing
    a: float  # to the resultant


def bracket_of(block: Member, touching: list[Member]) -> Bracket | None:
    """None unless it stands square out of one upright column, under some beams."""
    columns = [m for m in touching if m.role == "column" and m.axes[0, 2] > 0.999]
    top = block.prism.box[1, 2]
    carried = [m for m in touching if m.role == "beam" and abs(m.prism.box[0, 2] - top) < 0.05]
    if len(columns) != 1 or not carried or block.section.shape != "rectangle" or block.axes[2, 2] < 0.999:
        return None
    column, centre = columns[0], block.point(block.length / 2)
    x = max((*block.axes[:2], *-block.axes[:2]), key=lambda way: float((centre - column.origin) @ way))
    axes = np.array([x, np.cross(block.axes[2], x), block.axes[2]])
    own, post = (_plan(member, centre, axes) for member in (block, column))
    seats = [_plan(beam, centre, axes).intersection(own.difference(post)) for beam in carried]
    bearing = shapely.union_all(seats)
    (back, low, front, high), half = post.bounds, own.bounds[3]
    if bearing.is_empty or post.area < 0.99 * post.envelope.area or max(low + half, half - high) > 0.03:
        return None
    face = centre + front * x + block.section.h / 2 * axes[2]
    a = bearing.centroid.x - front
    arms = [a if seat.is_empty else seat.centroid.x - front for seat in seats]
    return Bracket(block, column, carried, face, axes, 2 * half, own.bounds[2] - front, front - back, arms, a)


def _plan(member: Member, origin: Array, axes: Array) -> shapely.Geometry:
    return shapely.MultiPoint((member.prism.vertices - origin) @ axes[:2].T).convex_hull


def design_bracket(job: Job, bracket: Bracket) -> Outcome:
    """Closed loops round the column's core: the first ones are the tie, and those under them the hoops."""
    (bracket, V), block = under_load(job, bracket), bracket.block
    options = [
        (bar, ties) for bar in job.code.diameters if THINNEST <= bar + 1e-9 <= THICKEST + 1e-6 for ties in (1, 2)
    ]
    outcome = Outcome()
    for bar, ties in sorted(options, key=lambda option: option[1] * bar_area(option[0])):
        bars = _loops(job, bracket, bar, ties)
        words = [f"{own.label} {written(own.diameter, own.count)}" for own in bars]
        outcome = Outcome(verify_bracket(job, bracket, V, bars), bars, words)
        if overall(outcome.checks) == "pass":
            break
    else:
        depths = block.section.h + 0.05 * np.arange(1, 40)
        corbel = _corbel(bracket, depths, depths - 2 * block.material.cover, V.max())
        enough = (job.code.corbel_limit(corbel) >= V.max()) & (corbel.d >= job.code.corbel_depth(bracket.a))
        outcome.cure = f"its concrete would need a depth of {depths[enough.argmax()] * 100:.0f} cm"
    outcome.checks += cover_checks(block, outcome.bars, job.concrete, job.code, job.options.detailing.intense_control)
    return outcome


def under_load(job: Job, bracket: Bracket) -> tuple[Bracket, Array]:
    """With the arm of its resultant; and that, by combination."""
    V = (loads := _loads(job, bracket)).sum(axis=0)
    return replace(bracket, a=float((bracket.arms @ loads).max() / V.max())) if V.max() > 0 else bracket, V


def _loads(job: Job, bracket: Bracket) -> Array:
    """(beams, combinations): what each hands to the joint."""
    loads = np.zeros((len(bracket.carried), len(job.combined.names)))
    for beam, total in zip(bracket.carried, loads, strict=True):
        joint = min(beam.joints, key=lambda joint: float(np.linalg.norm(beam.point(joint.at) - bracket.face)))
        for side in (side for side in (-1, 1) if beam.stations[0] < joint.at + side * 1e-3 < beam.stations[-1]):
            total += np.maximum(side * job.combined.member_forces(beam, np.array([joint.at + side * 1e-3]))[:, 0, 2], 0)
    return loads


def _corbel(bracket: Bracket, h: Array | float, d: Array | float, V: float) -> Corbel:
    material = bracket.block.material
    return Corbel(bracket.width, h, d, bracket.a, material.fc, material.fy, V)


def _loops(job: Job, bracket: Bracket, bar: float, ties: int) -> list[BarSet]:
    block, code = bracket.block, job.code
    cover, h = block.material.cover, block.section.h
    back, tip = -bracket.behind + cover + PAST_THE_CAGE + bar / 2, bracket.reach - cover - bar / 2
    flat = shapes.hoop(code, bar, (tip - back) / 2, bracket.width / 2 - cover - PAST_THE_CAGE - bar / 2)
    corners = bracket.face + (flat[:, [1, 2, 0]] + [(tip + back) / 2, 0, 0]) @ bracket.axes
    depths = cover + bar + PITCH * np.arange(max(math.floor(0.65 * (h - cover) / PITCH), ties) + 1)
    near, sets = job.placed.near(block.prism.box, bracket.behind), []
    for label, own in (("tie", depths[:ties]), ("hoops", depths[ties:])):
        offsets = np.outer(own, -bracket.axes[2])
        sets.append(
            BarSet(block.id, "tie", label, "stirrup", bar, corners, code.bend_radius(bar, stirrup=True), offsets)
        )
        shifts = either_way(bracket.axes[2], 0.003, 0.021)
        near.dodge(sets[-1:], shifts, own - shifts[:, 2:] >= cover + bar - 1e-9)
        near = near.plus(sets[-1:])
    return sets


def verify_bracket(job: Job, bracket: Bracket, V: Array, bars: list[BarSet]) -> list[Check]:
    """From the level loops that cross the column's face and reach past the load."""
    code, block, rows = job.code, bracket.block, [np.zeros((0, 2))]
    for bar_set in bars:
        x, _, z = ((bar_set.corners - bracket.face) @ bracket.axes.T).T
        legs = np.count_nonzero(x[1:] * x[:-1] < 0) * (x.max() > bracket.a)
        hooked = code.hooked_length(Bond(bar_set.diameter, block.material.fc, block.material.fy))
        area = min(legs, 2) * bar_area(bar_set.diameter) * min((bar_set.diameter / 2 - x.min()) / hooked, 1)
        rows.append(np.column_stack([-z.mean() - bar_set.offsets @ bracket.axes[2], np.full(bar_set.count, area)]))
    depths, areas = np.vstack(rows).T
    h, case, clause = block.section.h, int(V.argmax()), code.clause("corbel")
    splits = []
    for split in np.sort(depths):
        is_tie = depths <= split
        corbel = _corbel(bracket, h, h - depths[is_tie].mean(), V[case])
        sheet = Sheet()
        needed = (
            max(code.corbel_tie(corbel, sheet), code.corbel_minimum(corbel, sheet)),
            code.corbel_hoops(corbel, sheet),
        )
        drawn = areas[is_tie].sum(), areas[~is_tie & (depths <= h - corbel.d / 3)].sum()
        splits.append((ratio(np.array(needed), np.array(drawn)).max(), corbel, sheet, needed, drawn))
    _, corbel, sheet, needed, drawn = min(splits, key=lambda split: split[0])
    name = job.combined.names[case]
    limit = code.corbel_limit(corbel, strut := Sheet())
    return [
        strength("corbel tie", clause, needed[0], drawn[0], "m2", bracket.face, name, sheet.steps),
        strength("corbel hoops", clause, needed[1], drawn[1], "m2", bracket.face, name, sheet.steps),
        strength("corbel strut", clause, V[case], limit, "N", bracket.face, name, strut.steps),
        rule("corbel depth", clause, code.corbel_depth(bracket.a), corbel.d, "m", bracket.face),
    ]
