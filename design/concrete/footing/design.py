"""The designer of footings, pile caps and rafts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import shapely

from design.concrete.footing.block import Block
from design.concrete.footing.caps import CRAMPED
from design.concrete.footing.demand import Demand
from design.concrete.footing.reinforce import least_thickness, reinforce, starters_of
from design.concrete.footing.starters import label_of
from design.concrete.job import Group, Job, Outcome
from design.concrete.slab.layering import bar_sizes
from design.concrete.slab.solid import design_slab
from design.foundations.contact import Base
from design.foundations.footprints import (
    TOUCH,
    Post,
    is_a_raft,
    own_outline,
    piles_under,
    plan_in,
    posts_of,
    standing_on,
)
from design.foundations.loading import Loads, PlateLoads
from design.foundations.piles import head_forces
from design.foundations.site import sunk_in, tie_beams
from design.model.checks import Check, missing, overall
from design.model.structure import Element, Plate
from design.model.units import Array

SEISMIC_TIE = 0.1  # of the larger load on the footings that a beam ties
SHORT_OF_A_POST = 0.3
THINNEST_CAP = 0.3  # of the piles' spacing; a thinner plate on many piles is a slab


@dataclass
class FootingOutcome(Outcome):
    joints: dict[str, list[Check]] = field(default_factory=dict)  # of the starters, by what stands on them
    demand: Demand | None = None


def takes(job: Job, element: Element) -> bool:
    return isinstance(element, Plate) and element.role in ("footing", "raft")


def groups(job: Job, elements: list[Element]) -> Iterator[Group]:
    yield from (partial(_design, job, reader, loads) for reader, loads in loaded(job, elements))


def loaded(job: Job, elements: list[Element]) -> list[tuple[PlateLoads, Loads]]:
    """The loads on each foundation. The beams that tie them get their pull."""
    readers = {e.id: PlateLoads(job.structure, e) for e in elements if isinstance(e, Plate) and len(e.shells)}
    loads = {name: reader(job.combined) for name, reader in readers.items()}
    _pull_ties(job, loads)
    return [(readers[name], loads[name]) for name in readers]


def finish(job: Job, outcomes: dict[str, Outcome]) -> None:
    for name, outcome in outcomes.items():
        if isinstance(outcome, FootingOutcome):
            join(job, name, outcome)
            fails = overall(outcome.checks) == "fail" and all(check.note != CRAMPED for check in outcome.checks)
            if fails and outcome.demand is not None and outcome.demand.stands.all():
                depth = least_thickness(job, outcome.demand)
                outcome.cure = f"it would need a depth of {math.ceil(depth * 100 - 1e-6)} cm" if depth else ""


def join(job: Job, name: str, outcome: FootingOutcome) -> None:
    """What fails gets no bars, and so no starters."""
    for carried, checks in outcome.joints.items():
        label, checked = label_of(job.structure.elements[carried]), job.designed[carried].checks
        if overall(checked) == "fail":
            outcome.bars = [bar_set for bar_set in outcome.bars if bar_set.label != label]
            job.notes.warn("What stands on these fails, and has no starters. Design them again once it passes.", name)
        else:
            outcome.checks += checks
            outcome.bars = [replace(own, label="starters") if own.label == label else own for own in outcome.bars]
    if count := sum(own.count for own in outcome.bars if own.label == "starters"):
        outcome.summary.append(f"{count} starters")


def block_of(job: Job, plate: Plate) -> Block:
    structure, outline = job.structure, own_outline(job.structure, plate)
    origin, piles = plate.origin - plate.thickness / 2 * plate.axes[2], piles_under(structure, plate)
    tiers = [(z, plan.intersection(outline)) for z, plan in plate.tiers or [(plate.thickness, outline)]]
    tiers = [(z, plan.buffer(0.001, join_style="mitre")) for z, plan in tiers if not plan.is_empty]
    frame = replace(plate.prism, high=tiers[-1][0] - plate.thickness / 2)
    posts = posts_of(frame, standing_on(structure, plate), outline)
    heads = [Post([(pile, plan_in(frame, pile))]) for pile in piles]
    sunk = max((float((pile.point(pile.length) - origin) @ plate.axes[2]) for pile in piles), default=0.0)
    # A pile that is drawn far into its cap is cut back on site.
    block = Block(
        plate.id, plate.material, origin, plate.axes, Base(outline), tiers, posts, heads, min(max(sunk, 0), 0.1)
    )
    block.straps = _straps(job, plate, block)
    return block


def _straps(job: Job, plate: Plate, block: Block) -> list[Array]:
    """A beam that runs on to a column takes its moment there. One that stops short leaves it to the block."""
    found, posts = [], shapely.union_all([post.area for post in block.posts])
    for beam in (job.structure.members.get(name) for name in sorted(plate.touches)):
        if beam is not None and beam.role == "beam" and abs(beam.axes[0, 2]) < 0.1:
            ends = plate.prism.local(np.array([beam.point(0.0), beam.point(beam.length)]))[:, :2]
            for end, other in (ends, ends[::-1]):
                spot = shapely.Point(end)
                if block.base.outline.boundary.dwithin(spot, TOUCH) and not posts.dwithin(spot, SHORT_OF_A_POST):
                    found.append(np.array([end, (end - other) / np.linalg.norm(end - other)]))
    return found


def _design(job: Job, reader: PlateLoads, loads: Loads) -> dict[str, Outcome]:
    plate = reader.plate
    if gap := gap_of(job, plate):
        return {plate.id: Outcome([gap])}
    if is_a_slab(block := block_of(job, plate), plate):
        return {plate.id: _design_raft(job, plate, block)}
    found, joints = reinforce(job, demand := demand_of(job, reader, loads, block))
    return {plate.id: FootingOutcome(found.checks, found.bars, found.summary, joints=joints, demand=demand)}


def gap_of(job: Job, plate: Plate) -> Check | None:
    """What keeps a foundation from being verified."""
    if plate.axes[2, 2] < 0.998 or plate.voids is not None or own_outline(job.structure, plate).is_empty:
        return missing("strength", "", "it slopes, has voids, or lies within other foundations")
    if not is_a_slab(block := block_of(job, plate), plate):
        return None
    if plate.id not in job.structure.subgrade and not block.piles:
        return missing("strength", "", "its forces depend on the soil's stiffness; give [soil], on springs")
    if plate.tiers:
        return missing("strength", "", "it works as a raft, and its thickness varies; draw its ribs as beams")
    return None


def demand_of(job: Job, reader: PlateLoads, loads: Loads, block: Block) -> Demand:
    if any(post.material == "steel" for post in block.posts):
        job.notes.assume("Base plates, their anchors and the bearing under them are checks of the steel.", block.id)
    piles = piles_under(job.structure, reader.plate)
    reactions = np.column_stack([head_forces(pile, job.combined)[:, 0] for pile in piles]) if piles else None
    return Demand(job.code, block, loads, sunk_in(job.structure, reader, job.combined, block.base), reactions)


def is_a_slab(block: Block, plate: Plate) -> bool:
    if not block.piles:
        return is_a_raft(plate, block.base.outline, block.posts)
    places = np.array([pile.centre for pile in block.piles])
    gaps = np.sort(np.linalg.norm(places[:, None] - places, axis=2), axis=1)
    return len(places) > 4 and bool(block.h < THINNEST_CAP * gaps[:, 1].max())


def _design_raft(job: Job, plate: Plate, block: Block) -> Outcome:
    starters, joints = starters_of(job, block, plate.material.cover + 2 * min(bar_sizes(job, plate)[-1], 0.02), [])
    job.placed.add(starters)
    found = design_slab(job, plate)
    return FootingOutcome(found.checks, found.bars + starters, found.summary, found.cure, joints=joints)


def _pull_ties(job: Job, loads: dict[str, Loads]) -> None:
    """On rigid soil, the analysis leaves a tie beam none of the thrust that a footing cannot hold by itself."""
    structure, site = job.structure, job.options.site
    factors, cases = job.combined.combinations.factors, job.solution.cases
    shaken = factors[:, [case.kind == "earthquake" for case in cases]].any(axis=1)
    for beam, tied in tie_beams(structure).items():
        pull = np.zeros(len(factors))
        for name in (name for name in tied if name in loads):
            plate, own = structure.plates[name], loads[name]
            piles = piles_under(structure, plate)
            P = sum(head_forces(pile, job.combined)[:, 0] for pile in piles) if piles else own.P
            friction = site.ground_of(structure, name, plate.prism.box[1, 2]).friction(plate.prism.box[0, 2])[0]
            loose = (np.linalg.norm(own.H, axis=1) - friction * np.maximum(P, 0) / site.options.stability) * (not piles)
            pull = np.maximum(pull, np.maximum(loose, SEISMIC_TIE * P * shaken))
        if pull.any():
            job.combined.pulls[beam] = pull
            text = "These tie foundations, and are also pulled by the thrust that a footing cannot hold alone"
            job.notes.assume(text + ", or in an earthquake by a tenth of its load" * bool(shaken.any()) + ".", beam)
