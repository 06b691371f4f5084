"""The designer of beams."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from design.concrete.beam.cage import design_line
from design.concrete.beam.congestion import fail_the_congested, make_room
from design.concrete.beam.demand import beam_demand
from design.concrete.beam.lines import Line, lines_of
from design.concrete.beam.spans import is_curved, stands_plain
from design.concrete.job import Group, Job, Outcome
from design.concrete.obstacles import Placed
from design.model.checks import Check, missing
from design.model.solids import Body
from design.model.structure import Element, Member


def takes(job: Job, element: Element) -> bool:
    return isinstance(element, Member) and element.role == "beam" and (not element.unusual or is_curved(element))


def groups(job: Job, elements: list[Element]) -> Iterator[Group]:
    lines, stubs = lines_and_stubs(job, elements)
    done: dict[Line, dict[str, Outcome]] = {}
    lines.sort(key=_precedence)
    precast = [line for line in lines if line.demands[0].element.is_precast]
    yield from (partial(design_line, cast_with(job, line.demands[0].element), line) for line in precast)
    lines = [line for line in lines if line not in precast]
    yield from (partial(lambda own: done.setdefault(own, design_line(job, own)), line) for line in lines)
    yield from (partial(make_room, job, line, done[line]) for line in lines if line in done)
    yield partial(fail_the_congested, job, done)
    yield from (partial(within_joints, job, name, set(stubs)) for name in stubs)


def lines_and_stubs(
    job: Job, elements: list[Element], cuts: Mapping[str, list[float]] | None = None
) -> tuple[list[Line], list[str]]:
    """Stubs have no length outside their joints. The kinks of the lines are filled with concrete."""
    beams, cuts = [element for element in elements if isinstance(element, Member)], cuts or {}
    demands = {beam.id: beam_demand(cast_with(job, beam), beam, cuts.get(beam.id, ())) for beam in beams}
    lines = lines_of(job, {name: demand for name, demand in demands.items() if demand})
    if mitres := [prism for line in lines for prism in line.mitres()]:
        job.concrete = Body(job.concrete.prisms + mitres)
    return lines, [name for name, demand in demands.items() if not demand]


def finish(job: Job, outcomes: dict[str, Outcome]) -> None:
    pass


def cast_with(job: Job, beam: Member) -> Job:
    """The bars of a precast beam have its own concrete alone to lie in, and no others to dodge."""
    return replace(job, concrete=Body([beam.prism]), placed=Placed()) if beam.is_precast else job


def _precedence(line: Line) -> tuple[float, float]:
    """The deepest, and then the most loaded, gets the outer rows."""
    moment = max(np.abs(demand.forces[..., 4]).max() for demand in line.demands)
    return -round(line.h, 3), -float(f"{moment:.3g}")


def within_joints(job: Job, name: str, stubs: set[str]) -> dict[str, Outcome]:
    """A stub that is part of a joint, or an overhang too short for bars, has none of its own."""
    beam = job.structure.members[name]
    met = [other for joint in beam.joints for other in job.others(joint, "column", "wall", "beam")]
    # Only reinforced concrete can stand in for it: not masonry, a steel member, or another stub.
    others = Body([other.prism for other in met if other.material.kind == "concrete" and other.id not in stubs])
    at = np.linspace(0.005, beam.length - 0.005, 40)
    outside = at[~others.contains(beam.origin + at[:, None] * beam.axes[0])]
    if len(outside) and not stands_plain(job, beam, outside):
        return {name: Outcome([missing("strength", "", "it carries load, and is too short to be designed as a beam")])}
    note = "it is too short for bars of its own, and is part of the joint that it lies in"
    return {name: Outcome([Check("strength", "pass", note=note)], summary=["none, as it is part of a joint"])}
