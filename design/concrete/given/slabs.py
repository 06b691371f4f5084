"""Solid slabs, stairs and their folds, with the bars that they were given."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from design.concrete.given.rules import anchorage_check
from design.concrete.given.seats import support_checks
from design.concrete.given.sets import GivenSet
from design.concrete.given.stock import Stock
from design.concrete.given.uses import SKEW
from design.concrete.governing import worst
from design.concrete.job import Job, Outcome
from design.concrete.slab.demand import SlabDemand
from design.concrete.slab.eaves import SEAT, Eaves, EavesVerifier
from design.concrete.slab.folds import FARTHEST, Fold, fold_checks
from design.concrete.slab.hips import band_forces, hip_checks
from design.concrete.slab.meetings import Meetings, eaves_among
from design.concrete.slab.verify import FACES
from design.concrete.slab.whole import SlabVerifier
from design.model.checks import Check
from design.model.structure import Element
from design.model.units import Array


def review(job: Job, elements: list[Element], stock: Stock) -> dict[str, Outcome]:
    meetings = Meetings(job, elements)
    given = {slab.id: slab for slab in meetings.slabs if stock.has_bars(slab)}
    at_folds, splices = defaultdict[str, list[Check]](list), set[GivenSet]()
    for fold in (fold for own in meetings.folds.values() for fold in own):
        if any(side.slab.id in given for side in fold.sides):
            near = stock.near(_box(np.array([fold.origin, fold.origin + fold.length * fold.along]), FARTHEST))
            bent = {own: list(_across(own, fold)) for own in near if own.use == "main" and len(own.corners) > 2}
            splices |= {own for own, parts in bent.items() if parts and len(own.corners) == 3}
            across = [part for parts in bent.values() for part in parts]
            for side, checks in zip(fold.sides, _fold_checks(meetings, fold, across, near), strict=True):
                at_folds[side.slab.id] += checks
    for eaves in eaves_among(job, {slab.id: slab for slab in meetings.slabs}):
        if eaves.roof.id in given:
            at_folds[eaves.roof.id] += EavesVerifier(job, eaves).checks(list(_ties(eaves, stock)))
    outcomes = {}
    for name in given:
        checks = slab_checks(job, meetings.demand(given[name]), stock, splices)
        outcomes[name] = Outcome(checks + meetings.at_folds[name].checks + at_folds[name])
        del meetings.demands[name]
    return outcomes


def slab_checks(job: Job, demand: SlabDemand, stock: Stock, splices: set[GivenSet]) -> list[Check]:
    """`splices` only lap across a fold."""
    slab = demand.slab
    hosted = [bars for bars in stock.of(slab.id) if bars.label not in (SKEW, "starters")]
    own = [bars for bars in hosted if bars not in splices]
    others = [bars for bars in hosted if bars in splices] + stock.entering(slab)

    def checks(bars: list[GivenSet]) -> list[Check]:
        found = (verifier := SlabVerifier.of(job, demand, bars)).checks(bars)
        seated = (check for own in verifier.directions for check in support_checks(own, demand.supports))
        return [*found, *_anchorage_checks(verifier, found), *seated]

    return stock.settled(slab.id, checks(own), others, partial(checks, own + others) if others else None)


def _anchorage_checks(verifier: SlabVerifier, checks: list[Check]) -> list[Check]:
    failed, found = {check.name for check in checks if check.status == "fail"}, []
    for (way, own), (face, sign) in product(zip("xy", verifier.directions, strict=True), FACES):
        if f"flexure, {face} {way}" in failed:
            mat, at = own.mats[sign], worst(np.where(own.strips.checked, own.bending(sign), -1))
            found += anchorage_check(own.code, mat.drawn[at], mat.anchored[at], own.strips.point(own.slab, at))
    return [replace(check, unit="m2/m") for check in found]


def _box(points: Array, margin: float) -> Array:
    return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])


def _across(own: GivenSet, fold: Fold) -> Iterator[GivenSet]:
    """Each bend that a set has at the fold, with the two legs that meet in it."""
    for k in range(1, len(own.corners) - 1):
        corners, legs = own.corners[k - 1 : k + 2], own.legs[k - 1 : k + 1]
        off = corners[1] + own.offsets - fold.origin
        at = off @ fold.along
        there = (at > 0) & (at < fold.length) & (np.linalg.norm(off - np.outer(at, fold.along), axis=1) < FARTHEST)
        ways = legs * [[-1], [1]] / np.linalg.norm(legs, axis=1, keepdims=True)
        follows = ways @ np.array([side.away for side in fold.sides]).T > 0.99
        depths = np.abs(off @ np.array([side.salient for side in fold.sides]).T)
        there &= (depths < [side.slab.thickness / 2 for side in fold.sides]).all(axis=1)
        if there.any() and (follows.diagonal().all() or follows[::-1].diagonal().all()):
            yield replace(own, corners=corners).only(there)


def _fold_checks(meetings: Meetings, fold: Fold, across: list[GivenSet], near: list[GivenSet]) -> list[list[Check]]:
    job = meetings.job
    if not fold.is_skew:
        return fold_checks(job, fold, [meetings.demand(side.slab) for side in fold.sides], across)
    hosts = {side.slab.id for side in fold.sides}
    along = [own for own in near if own.host in hosts and abs(own.way @ fold.along) > 0.995]
    return [hip_checks(job, fold, side, band_forces(job, fold, side), across + along) for side in fold.sides]


def _ties(eaves: Eaves, stock: Stock) -> Iterator[GivenSet]:
    for own in stock.near(eaves.wedge().box):
        if own.shape == "hoop" and own.is_flat(eaves.axes[0]):
            s, u, _ = ((own.line.mean(axis=0) + own.offsets - eaves.origin) @ eaves.axes.T).T
            if (there := (s > 0) & (s < eaves.length) & (u > 0) & (u < SEAT)).any():
                yield own.only(there)
