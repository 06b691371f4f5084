"""Columns, braces and piles with the bars that they were given."""

from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from design.codes.cases import Bond
from design.concrete.column.design import vetted
from design.concrete.column.hoops import Series, laps_of, series_of
from design.concrete.column.lifts import lifts_of
from design.concrete.column.stability import ColumnDemand, column_demand
from design.concrete.column.stacks import ColumnOutcome
from design.concrete.column.verify import FOUNDED, ColumnVerifier, steel_limits
from design.concrete.cuts import Development, Runs
from design.concrete.given.rules import anchorage_check, length_rule
from design.concrete.given.sets import GivenSet
from design.concrete.given.stock import Stock
from design.concrete.given.uses import as_rings
from design.concrete.job import Job, Outcome
from design.model.bars import BarSet
from design.model.checks import Check, rule
from design.model.structure import Element, Member

GOES_ON = "steel that is lapped or goes on"
DEEP_FLOOR, FAR = 1.0, 10.0
AT_AN_END = 0.3  # of a lift, whose own section answers for the bars that end there
ALIKE = 0.012  # between the outlines of two ties that do one job


def review(job: Job, elements: list[Element], stock: Stock) -> dict[str, Outcome]:
    members, refused = vetted(job, elements)
    outcomes = {name: outcome for name, outcome in refused.items() if stock.has_bars(job.structure.elements[name])}
    for column in (column for column in members if stock.has_bars(column) and lifts_of(job, column)):
        outcomes[column.id] = _column(job, column, stock)
    return outcomes


def _column(job: Job, column: Member, stock: Stock) -> ColumnOutcome:
    in_line = (job.structure.next_column(column, up) for up in (False, True) if column.role == "column")
    names = [column.id, *(other.id for other in in_line if other is not None)]
    own, others = [as_rings(bars, column) for bars in stock.of(*names)], stock.entering(column, names)
    # Bars may rise through several storeys.
    tall = [bars for bars in others if column.role == job.structure.elements[bars.host].role == "column"]
    own, others = own + tall, [bars for bars in others if bars not in tall]
    demand = column_demand(job, column, _cuts(job, column, own + others))
    assert demand is not None
    verifiers = [ColumnVerifier(job, demand, own)]
    evened = _evened(column, own)
    if others or evened is not own:
        verifiers.append(ColumnVerifier(job, demand, [*evened, *others]))
    together = partial(_checks, verifiers[1]) if len(verifiers) > 1 else None
    checks = stock.settled(column.id, _checks(verifiers[0]), others, together)
    verifier = verifiers[column.id in stock.counted]
    stock.counted[column.id] = [*stock.counted.get(column.id, ()), *stock.of(*names[1:]), *tall]
    return ColumnOutcome(checks, verifier=verifier)


def _cuts(job: Job, column: Member, bars: list[GivenSet]) -> list[float]:
    """Where bars end or hand over within a lift, and leave less steel than its middle or its nearer end has."""
    runs, found = Runs(bars, column.origin, column.axes, job.code), list[float]()
    runs.find_laps(apart=True)
    ends = np.concatenate([(runs.ends + np.array([-0.01, 0.01]))[runs.partner < 0], laps_of(runs).mean(axis=1)])
    lengths = Development.in_tension(job.code, Bond(runs.diameter, column.material.fc, column.material.fy))
    for low, high in lifts_of(job, column):
        at = np.unique(ends[(ends > low + AT_AN_END) & (ends < high - AT_AN_END)].round(2))
        stations = np.array([low + FOUNDED, (low + high) / 2, high, *at])
        foot, middle, head, *steel = runs.area @ runs.shares(stations, lengths, low + FOUNDED)
        found += at[np.array(steel) < 0.999 * np.maximum(middle, np.where(at < stations[1], foot, head))].tolist()
    return found


def _evened(column: Member, bars: list[GivenSet]) -> list[GivenSet] | list[BarSet]:
    """Ties that go round the same bars are one series, as weak as the weakest, though their sizes or hooks differ.

    Hoops that are added over a part of the column only are left out.
    """
    series = sorted(series_of(column, bars), key=lambda own: (own.diameter, own.tail))
    groups: list[list[Series]] = []
    for own in series:
        alike = (
            g
            for g in groups
            if g[0].is_closed == own.is_closed and _outline(g[0]).hausdorff_distance(_outline(own)) < ALIKE
        )
        if (group := next(alike, None)) is None:
            groups.append(group := [])
        group.append(own)
    levels = [np.sort(np.concatenate([own.at for own in group])) for group in groups]
    counts = [np.count_nonzero((at > 0) & (at < column.length)) for at in levels]
    kept = [k for k, group in enumerate(groups) if not group[0].is_closed or counts[k] >= 0.9 * max(counts)]
    if len(kept) == len(series) or not any(groups[k][0].is_closed for k in kept):
        return bars
    ties = []
    for first, at in ((groups[k][0].sample, levels[k]) for k in kept):
        level = column.prism.local(first.corners + first.offsets[0])[:, 2]
        at = at[np.diff(at, prepend=-np.inf) > first.diameter / 2] - (level.min() + level.max()) / 2
        ties.append(replace(first, offsets=first.offsets[0] + np.outer(at, column.axes[0])))
    return [*(own for own in bars if own.use == "main"), *ties]


def _outline(ties: Series) -> shapely.Geometry:
    points = np.vstack(ties.sample.path) + ties.sample.offsets[0]
    return shapely.MultiPoint(ties.column.prism.local(points)[:, :2]).convex_hull


def _checks(verifier: ColumnVerifier) -> list[Check]:
    checks, used = verifier.checks(), np.array([own.max() for own in verifier.utilisation])
    if used[at := int(used.argmax())] > 1:
        drawn, anchored = (verifier.runs.area @ shares[:, at] for shares in (verifier.present, verifier.pulled))
        checks += anchorage_check(verifier.code, drawn, anchored, verifier.demand.locate(at))
    for lift in range(len(verifier.demand.lifts)):
        checks += _enclosure_checks(verifier, lift) + _lap_checks(verifier, verifier.demand, lift)
    return checks


def _enclosure_checks(verifier: ColumnVerifier, lift: int) -> list[Check]:
    hoops = shapely.union_all([_outline(own) for own in verifier.ties_in(lift) if own.is_closed])
    places = verifier.cage(lift)[0]
    if hoops.is_empty or not len(places):
        return []
    inside, place = (
        shapely.contains_xy(hoops, *places.T).sum(),
        verifier.column.point(sum(verifier.demand.lifts[lift]) / 2),
    )
    return [rule("bars inside the ties", verifier.code.clause("tied bars"), len(places), inside, "", place)]


def _lap_checks(verifier: ColumnVerifier, demand: ColumnDemand, lift: int) -> list[Check]:
    """Each lap holds its bar in compression; and where bars end, the least steel goes on past them."""
    runs, code, column, (low, high) = verifier.runs, verifier.code, verifier.column, demand.lifts[lift]
    below = verifier.job.structure.next_column(column, upward=False) if column.role == "column" else None
    below = column if lift else below if below is not None and below.material.kind == "concrete" else None
    floor, clause = low - DEEP_FLOOR * (below is not None), code.clause("column lap")
    checks = [_through_the_floor(verifier, lift, below)] if below is not None else []
    for first in np.flatnonzero(runs.partner[:, 1] >= 0):
        pair = [first, runs.partner[first, 1]]
        start, end = runs.ends[pair[1], 0], runs.ends[first, 1]
        is_inside = column.prism.outline.contains(shapely.Point(runs.points[pair[1], 0, 1:]))
        if is_inside and floor < (start + end) / 2 and end < high:
            least = code.compression_lap(Bond(runs.diameter[pair].min(), column.material.fc, column.material.fy))
            checks.append(length_rule("lap length", clause, float(least), end - start, column.point((start + end) / 2)))
    stations = demand.within(low + AT_AN_END, high - AT_AN_END)
    if len(stations):
        least = steel_limits(verifier.job, column, demand.forces[:, stations, 0].max())[0]
        going_on = runs.area @ (verifier.pushed[:, stations] > 0)
        if going_on.min() < (runs.area @ verifier.present[:, stations]).max():
            place = demand.locate(stations[going_on.argmin()])
            checks.append(rule(GOES_ON, clause, least, going_on.min(), "m2", place))
    return checks


def _through_the_floor(verifier: ColumnVerifier, lift: int, below: Member) -> Check:
    """From the head of the lift below to the foot of this one, the least steel is whole or is lapped."""
    job, runs, column, demand = verifier.job, copy(verifier.runs), verifier.column, verifier.demand
    # Where the whole cage starts or ends nearby, as in a pedestal or a stub, nothing has to go on.
    outermost = np.abs(runs.ends - [runs.ends.min(initial=np.inf), runs.ends.max(initial=-np.inf)]) < AT_AN_END
    runs.ends = runs.ends + outermost * np.array([-FAR, FAR])
    low, heads = demand.lifts[lift][0], lifts_of(job, below)
    head = (
        demand.lifts[lift - 1][1]
        if lift
        else (below.point(heads[-1][1]) - column.origin) @ column.axes[0]
        if heads
        else low
    )
    at = np.arange(head - AT_AN_END, low + AT_AN_END + 0.02, 0.02)
    lengths = Development.in_compression(job.code, Bond(runs.diameter, column.material.fc, column.material.fy))
    N = demand.forces[:, demand.within(*demand.lifts[lift]), 0].max()
    least, going_on = min(steel_limits(job, own, N)[0] for own in (column, below)), runs.area @ runs.shares(at, lengths)
    place = column.point(at[going_on.argmin()])
    return rule(GOES_ON, job.code.clause("column lap"), least, going_on.min(), "m2", place)
