"""A column's unbraced lengths and sway, and the second-order moments that it is designed for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from design.codes.cases import SlenderColumn
from design.codes.mechanics import effective_length_factor, sway_growth
from design.concrete.column import curvature
from design.concrete.column.bowing import Bow
from design.concrete.column.lifts import lifts_of
from design.concrete.column.restraint import PINNED, stiffness_ratio
from design.concrete.column.sway import stability_index
from design.concrete.governing import ratio, worst
from design.concrete.job import Job
from design.foundations.piles import group_of, leans_on_itself
from design.model.checks import Check, Sheet, missing, strength
from design.model.sections import Section
from design.model.structure import Joint, Member
from design.model.units import Array

# For My and Mz: the index of the moment, and of the local axis along which the column then bows.
PLANES = ((4, 2), (5, 1))
HELD_DRIFT = 0.25  # of a cantilever's: it then buckles under four times the load, as with k = 1
BLADE = 4  # times as wide as it is thick
IN_THE_BOW = 0.3  # of a lift, each way from its middle: where the magnified moment acts
CRACKED_COLUMN = 0.7
LEANING_MARGIN = 1.25  # so that the columns of an even frame keep the length of their own share


@dataclass
class Unbraced:
    """The length between two restraints in one plane, measured along the column that asks."""

    low: float
    high: float
    nodes: tuple[int, int]
    free_end: bool
    others: list[Member]  # further columns within it
    psi: tuple[float, float] = (PINNED, PINNED)


@dataclass
class ColumnDemand:
    column: Member
    lifts: list[tuple[float, float]]  # clear lengths between joints
    at: Array
    forces: Array  # (combinations, stations, 6), with sway magnified
    fc: Array  # at each station
    bowed: dict[int, Array] = field(default_factory=dict)  # station → (variants, combinations, 3): N, My, Mz
    checks: list[Check] = field(default_factory=list)
    bows: dict[tuple[float, int], Bow] = field(default_factory=dict)  # by the foot of a lift, and the moment's index

    def locate(self, station: int) -> Array:
        return self.column.point(self.at[station])

    def within(self, low: float, high: float) -> Array:
        return np.flatnonzero((self.at >= low) & (self.at <= high))


def column_demand(job: Job, column: Member, cuts: Sequence[float] = ()) -> ColumnDemand | None:
    """None for a column with no length outside its joints. `cuts` are further places to check, where bars end."""
    lifts = lifts_of(job, column)
    if not lifts:
        return None
    beside = np.concatenate([column.stations - 1e-4, column.stations + 1e-4, cuts])
    count = 3 if abs(column.axes[0, 2]) > 0.99 else 11  # one that leans bends under its own weight
    stations = [[*np.linspace(low, high, count), *beside[(beside > low) & (beside < high)]] for low, high in lifts]
    at = np.unique(np.concatenate(stations))
    combined = job.for_columns
    demand = ColumnDemand(column, lifts, at, combined.member_forces(column, at), _strengths(job, column, at))
    if column.role == "pile":
        _misplace(job, demand)
        return demand
    sustained = combined.sustained_forces(column, at)[..., 0]
    # The code's method stands for the bow between the ends, with its own stiffness, so it starts from none.
    straight = combined.member_forces(column, at, bowing=False)
    for low, high in lifts:
        inside = (at >= low) & (at <= high)
        N = straight[:, inside, 0].max(axis=1)
        lasting = np.clip(ratio(sustained[:, inside].max(axis=1), N, negligible=1.0), 0, 1)
        moments = [_plane(job, demand, straight, plane, (low, high), N, lasting) for plane in PLANES]
        if any(slender for *_, slender in moments):
            (My, My_least, _), (Mz, Mz_least, _) = moments
            # The minimum moment acts about each axis separately.
            variants = np.array([np.column_stack([N, My_least, Mz]), np.column_stack([N, My, Mz_least])])
            in_the_bow = [x for x in cuts if abs(x - (low + high) / 2) < IN_THE_BOW * (high - low)]
            demand.bowed |= {int(np.abs(at - x).argmin()): variants for x in ((low + high) / 2, *in_the_bow)}
    return demand


def _misplace(job: Job, demand: ColumnDemand) -> None:
    """The soil keeps a pile from buckling. Where its group has no lever arm, being out of place bends it."""
    if leans_on_itself(group_of(job.structure, demand.column)):
        for station, forces in enumerate(demand.forces.transpose(1, 0, 2)[..., [0, 4, 5]]):
            more = np.abs(forces[:, :1]) * job.options.site.piles.tolerance * np.where(forces < 0, -1, 1)
            demand.bowed[station] = np.array([forces + more * way for way in np.eye(3)[1:]])


def _strengths(job: Job, column: Member, at: Array) -> Array:
    """Beside a floor of much weaker concrete, the column is no stronger than its joint."""
    fc = np.full(len(at), column.material.fc)
    sides = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]]) * (np.array([column.section.b, column.section.h]) / 2 + 0.5)
    for joint in column.joints:
        floors = [e.material.fc for e in job.others(joint, "beam", "slab") if e.material.kind == "concrete"]
        if floors:
            confined = job.concrete.contains(column.point(joint.at) + sides @ column.axes[1:]).all()
            through = job.code.strength_through_floor(column.material.fc, min(floors), bool(confined))
            beside = [*np.flatnonzero(at < joint.at)[-1:], *np.flatnonzero(at > joint.at)[:1]]
            fc[beside] = np.minimum(fc[beside], through)
    return fc


def _joints_from(job: Job, column: Member, at: float, upward: bool) -> Iterator[tuple[Member, Joint]]:
    sign = 1 if upward else -1
    yield from ((column, joint) for joint in column.joints[::sign] if sign * (joint.at - at) > 0)
    following = job.structure.next_column(column, upward)
    while following is not None:
        yield from ((following, joint) for joint in following.joints[::sign])
        following = job.structure.next_column(following, upward)


def _unbraced(job: Job, column: Member, axis: int, lift: tuple[float, float]) -> Unbraced:
    if column.role == "brace":
        first, last = column.joints[0], column.joints[-1]
        loose = not all(joint.faces or joint.grounded for joint in (first, last))
        return Unbraced(*lift, (first.node, last.node), loose, [])
    direction, ends, nodes, free, passed, held = column.axes[axis], [], [], False, [], []
    for upward in (False, True):
        for member, joint in _joints_from(job, column, sum(lift) / 2, upward):
            passed.append(member)
            holding = job.floors.restraining(member, joint, direction)
            founded = [] if upward else job.others(joint, "footing", "raft")
            faces = [joint.at, *(end for element in holding + founded for end in joint.faces[element.id])]
            propped = direction**2 @ job.solution.graph.fixed[joint.node, :3] > 0.99
            if holding or joint.grounded or propped:
                break
        else:
            free |= upward or not joint.faces
        ends.append(float((member.point(min(faces) if upward else max(faces)) - column.origin) @ column.axes[0]))
        nodes.append(joint.node)
        held.append((member, joint, holding))
    within = {m.id: m for m in passed if m is not column and _overlaps(column, m, ends[0], ends[1])}
    low, high = (stiffness_ratio(job, *end, direction, ends[1] - ends[0]) for end in held)
    return Unbraced(ends[0], ends[1], (nodes[0], nodes[1]), free, list(within.values()), (low, high))


def _overlaps(column: Member, other: Member, low: float, high: float) -> bool:
    start = float((other.origin - column.origin) @ column.axes[0])
    return min(high, start + other.length) - max(low, start) > 0.3


def _product_of_inertia(section: Section) -> float:
    (y0, z0), (y1, z1) = np.vstack(section.rings).T, np.vstack([np.roll(r, -1, axis=0) for r in section.rings]).T
    return float((y0 * z1 + 2 * y0 * z0 + 2 * y1 * z1 + y1 * z0) @ (y0 * z1 - y1 * z0) / 24)


def _least_inertia(section: Section) -> float:
    """An angle buckles about an axis that is neither of its own."""
    return (section.Iy + section.Iz) / 2 - math.hypot((section.Iy - section.Iz) / 2, _product_of_inertia(section))


def _plane(
    job: Job,
    demand: ColumnDemand,
    forces: Array,
    plane: tuple[int, int],
    lift: tuple[float, float],
    N: Array,
    lasting: Array,
) -> tuple[Array, Array, bool]:
    """The moment between the ends, without and with the minimum, and whether the column is slender."""
    code, column, (moment, axis) = job.code, demand.column, plane
    section, fc = column.section, column.material.fc
    length = _unbraced(job, column, axis, lift)
    inertia, depth = (section.Iy, section.h) if axis == 2 else (section.Iz, section.b)
    if abs(_product_of_inertia(section)) > 0.01 * inertia:
        inertia = _least_inertia(section)
    inertia = min([inertia, *(_least_inertia(other.section) for other in length.others)])
    lu, r = length.high - length.low, math.sqrt(inertia / section.A)
    middle = (length.low + length.high) / 2
    Q, k_sway = stability_index(job, column, axis, length.nodes, middle) if column.role == "column" else (0.0, 1.0)
    # A top that no floor holds squarely may yet be held through others, and then drifts far less than it would alone.
    alone = N.max() * lu**2 / (3 * column.material.E * inertia)
    if length.free_end and column.role == "column" and min(HELD_DRIFT * alone, code.sway_index) > Q:
        length = replace(length, free_end=False, psi=(PINNED, PINNED))
    k = 2.0 if length.free_end else min(effective_length_factor(*length.psi, sway=False), 1.0)
    sways = code.sway_index < Q
    # A column that leans on stiffer ones buckles with its storey, at about 0.85/Q times its load.
    EI = column.material.E * inertia * (CRACKED_COLUMN if job.cracked else 1.0)
    k_sway = min(k_sway, max(LEANING_MARGIN * math.pi / lu * math.sqrt(EI * Q / (0.85 * max(N.max(), 1.0))), 1.0))
    slenderness = (max(k, k_sway) if sways else k) * lu / r
    # Past the limit of their own methods, the codes ask for a non-linear analysis, and a model column is one.
    bow, is_beyond = 0.0, slenderness > code.largest_slenderness
    if is_beyond and slenderness <= curvature.SLENDEREST:
        bow = float(curvature.yield_bow(slenderness * r, depth, column.material.fy))
        job.notes.assume(curvature.NOTE, column.id)
    elif is_beyond:
        demand.checks.append(
            missing(
                "slenderness",
                code.clause("slenderness"),
                f"k·l/r is {slenderness:.0f}; over 100 it needs a non-linear analysis",
            )
        )
    if sways and code.largest_stability_index < Q:
        demand.checks.append(
            missing(
                "sway",
                code.clause("storey stability"),
                f"the storey's stability index is {Q:.2f}; brace it, or enlarge the columns",
            )
        )
    elif sways and not job.second_order:
        demand.checks.append(
            missing("sway", code.clause("sway"), f"the storey sways (Q = {Q:.2f}), and second_order is off")
        )
    elif sways and not job.cracked:
        demand.checks.append(
            missing("sway", code.clause("cracked stiffness"), f"the storey sways (Q = {Q:.2f}), and cracked is off")
        )
    # The analysis has the sway of short-term stiffness. Creep adds this, on the whole moment.
    creep = 1.0
    if sways and job.second_order:
        creep = max(min(sway_growth(Q), code.largest_sway_growth) / sway_growth(Q / (1 + job.sustained_sway)), 1.0)
    in_lift = (demand.at >= lift[0]) & (demand.at <= lift[1])
    demand.forces[:, in_lift, moment] *= creep

    along = creep * forces[:, (demand.at >= length.low - 1e-3) & (demand.at <= length.high + 1e-3) | in_lift, moment]
    largest = np.take_along_axis(along, np.abs(along).argmax(axis=1)[:, None], axis=1)[:, 0]
    M2, first, last = np.abs(largest), along[:, 0], along[:, -1]
    own = M2
    for other in length.others:
        beyond = job.for_columns.member_forces(other, other.stations, bowing=False)
        M2 = np.maximum(M2, creep * np.abs(beyond[..., [5, 4]] @ other.axes[1:] @ column.axes[axis]).max(axis=1))
    at_an_end = (np.maximum(abs(first), abs(last)) > 0.98 * M2) & (M2 > 1) & (not length.others and not length.free_end)
    loaded_sideways = any(
        case.line[column.frames] @ column.axes[axis] @ np.ones(len(column.frames))
        for case in job.solution.cases
        if not case.derived and case.kind != "earthquake"  # a column's own inertia is slight
    )
    end_ratio = np.where(at_an_end & (not loaded_sideways), first * last / np.maximum(M2, 1) ** 2, 1.0)
    # The bars are not known yet, so the layout that bows most is taken. A blade has them along its broad faces.
    bowing = SlenderColumn(
        section.A, inertia, depth, lu, k, fc, column.material.fy, N, M2, end_ratio, lasting, "side-faces"
    )
    if section.shape == "rectangle" and BLADE * depth**2 <= section.A:
        bowing = replace(bowing, layout="two-faces")
    # A code with no critical load covers buckling by an added eccentricity. It also stands for the lean of a storey
    # that sways, which the analysis lacks, and so goes with the sway length.
    as_swaying = sways and bool(np.isinf(code.stable_load(bowing)).all())
    if as_swaying:
        bowing = replace(bowing, k=max(k, k_sway), end_ratio=np.ones(len(N)))
    slender = (bowing.slenderness > code.slenderness_limit(bowing, as_swaying)) & (N > 0)
    sign = np.where(largest < 0, -1, 1)
    psi = None if length.free_end else length.psi
    recorded = demand.bows[lift[0], moment] = Bow(bowing, Q, creep, psi, as_swaying)
    if not slender.any() and not bow:
        return sign * own, sign * own, False

    index = worst(np.where(slender, N / code.stable_load(bowing), -1))
    governing, _ = recorded.record(code, index[0], sheet := Sheet())
    if bow:
        curvature.yield_bow(slenderness * r, depth, column.material.fy, sheet)
    stable = code.stable_load(governing, sheet)
    code.bowed_moment(governing, True, sheet)
    if np.isfinite(stable):
        place, name = column.point(sum(lift) / 2), job.for_columns.names[index[0]]
        demand.checks.append(
            strength("buckling", code.clause("buckling"), N[index], stable, "N", place, name, sheet.steps)
        )
    # Where it buckles, the check above fails; the section is then checked for its first-order moment.
    plain, least = (code.bowed_moment(bowing, floor) for floor in (False, True))
    magnified = slender & np.isfinite(least)
    if length.others:
        # A larger moment in another column of this length bows this one, but is not carried by it.
        apart = (code.bowed_moment(replace(bowing, M2=own), floor) for floor in (False, True))
        plain, least = (np.maximum(whole - (M2 - own), part) for whole, part in zip((plain, least), apart, strict=True))
    bent = own + np.maximum(N, 0) * bow
    return (
        sign * np.maximum(np.where(magnified, plain, own), bent if bow else 0),
        sign * np.maximum(np.where(magnified, least, own), bent if bow else 0),
        True,
    )
