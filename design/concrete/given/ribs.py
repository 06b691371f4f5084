"""Floors of ribs or joists, with the bars that they were given."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from design.codes.ribs import rib_proportions
from design.concrete.floor.design import Analyses, gap_of
from design.concrete.floor.integrity import core_check
from design.concrete.floor.ribbed import floor_gaps, rib_checks
from design.concrete.floor.ribs import RibLines
from design.concrete.floor.verify import RibVerifier
from design.concrete.floor.zones import design_heads, topping_checks
from design.concrete.given.hosts import sampled
from design.concrete.given.sets import GivenSet
from design.concrete.given.stock import Stock
from design.concrete.given.uses import SKEW
from design.concrete.job import Job, Outcome
from design.concrete.slab.integrity import cores_in
from design.concrete.slab.supports import supports_of
from design.model.checks import Check
from design.model.structure import Element, Plate

SOLID = "solid zone"
LINK_GAP = 0.6  # links that are farther apart along a rib are two rows


def review(job: Job, elements: list[Element], stock: Stock) -> dict[str, Outcome]:
    analyses, outcomes = Analyses(job), {}
    for slab in (e for e in elements if isinstance(e, Plate) and stock.has_bars(e)):
        gap = gap_of(job, slab)
        outcomes[slab.id] = Outcome([gap] if gap else _floor(job, slab, analyses, stock))
    return outcomes


def _floor(job: Job, slab: Plate, analyses: Analyses, stock: Stock) -> list[Check]:
    code, supports, floor = job.code, supports_of(job, slab), job.options.floors.get(slab.id)
    joists = floor if floor is not None and floor.system == "joists" else None
    both = [RibLines(job, slab, supports, direction) for direction in range(2)]
    ribs, ultimate = both[0].ribs, analyses(job.combined, slab)
    lasting = job.service.get("quasi-permanent") if code.limits_crack_width else None
    in_service, shift = (
        analyses(lasting, slab) if lasting else [],
        code.moment_shift(slab.thickness - slab.material.cover, False),
    )
    demands = [
        (lines, lines.demand(ultimate, shift), lines.demand(in_service) if in_service else None)
        for lines in both[: 1 + ribs.two_way]
    ]

    def checks(given: list[GivenSet]) -> list[Check]:
        bars = [part for own in given for part in _told_apart(own, both)]
        found, verifiers = rib_proportions(code, ribs, slab.thickness, precast=joists is not None), []
        for lines, demand, cracking in demands:
            own = [part for own in bars for part in (_in_rows(own, lines) if own.use == "stirrup" else [own])]
            own = [bars for bars in own if bars.label != SOLID]
            verifiers.append(verifier := RibVerifier(lines, demand, cracking, own))
            found += rib_checks(verifier, both[1 - lines.direction], joists)
            cores = cores_in(slab, supports, lines.axes, lines.at) if ribs.two_way else []
            found += [core_check(lines, core, bars) for core in cores]
        found += topping_checks(both, list(bars)) + floor_gaps(job, slab)
        return found + design_heads(job, slab, supports, verifiers, None, list(bars), 0.0)[0]

    own, others = [bars for bars in stock.of(slab.id) if bars.label != SKEW], stock.entering(slab)
    return stock.settled(slab.id, checks(own), others, partial(checks, own + others) if others else None)


def _told_apart(own: GivenSet, both: list[RibLines]) -> Iterator[GivenSet]:
    """A bar in the topping that passes over the voids is its mesh. A low one between the ribs is a solid zone's."""
    lines = max(both, key=lambda lines: abs(lines.axes[0] @ own.way))
    slab = lines.slab
    assert slab.voids is not None
    if own.use != "main":
        yield own
        return
    local = slab.prism.local(sampled(own)[0] + own.offsets[:, None])
    in_topping = np.median(local[..., 2], axis=1) > slab.thickness / 2 - lines.ribs.topping
    over_voids = shapely.contains_xy(slab.voids.region, local[..., 0], local[..., 1]).any(axis=1)
    is_mesh = in_topping & (over_voids | (over_voids.mean() > 0.3))
    off_ribs = np.abs(((own.line.mean(axis=0) + own.offsets - slab.origin) @ lines.axes[1])[:, None] - lines.y)
    is_solid = (np.median(local[..., 2], axis=1) < 0) & ~over_voids
    is_solid &= off_ribs.min(axis=1, initial=np.inf) > lines.ribs.width / 2
    for label, bars in (("mesh", is_mesh), (SOLID, is_solid), (own.label, ~is_mesh & ~is_solid)):
        if bars.any():
            yield replace(own.only(bars), label=label)


def _in_rows(links: GivenSet, lines: RibLines) -> list[GivenSet]:
    """Those that stand across a rib of this direction, and within it."""
    if not links.is_flat(lines.axes[0]) or np.ptp(links.offsets @ lines.axes[1]) > 0.01:
        return []
    y = (links.line - lines.slab.origin) @ lines.axes[1]
    if np.abs(lines.y - (y.min() + y.max()) / 2).min(initial=np.inf) > lines.ribs.width / 2:
        return []
    at = links.offsets @ lines.axes[0]
    order = np.argsort(at)
    return [links.only(row) for row in np.split(order, np.flatnonzero(np.diff(at[order]) > LINK_GAP) + 1)]
