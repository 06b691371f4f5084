"""Design all the concrete of a structure, in the order in which the bars get their places."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from design.concrete.beam import design as beams
from design.concrete.column import design as columns
from design.concrete.cover import cover_checks, samples
from design.concrete.floor import design as floors
from design.concrete.footing import design as footings
from design.concrete.job import Group, Job, Outcome
from design.concrete.seismic import ductility
from design.concrete.service import serviceability
from design.concrete.slab import design as slabs
from design.concrete.turning import turn_hooks
from design.concrete.wall import design as walls
from design.foundations.subsoil import LOWER_LAYER
from design.model.checks import Check, missing, overall, rule, worst_of_each
from design.model.structure import Element, Member
from design.model.units import MPa


class Designer(Protocol):
    def takes(self, job: Job, element: Element) -> bool: ...

    def groups(self, job: Job, elements: list[Element]) -> Iterator[Group]:
        """Each draws and verifies some elements, clear of the bars in `job.placed`."""

    def finish(self, job: Job, outcomes: dict[str, Outcome]) -> None:
        """What waits for the bars of all the others, such as the ties in a joint. It places what it adds."""


# Bars that cannot move come first. The first designer that takes an element has it.
DESIGNERS: tuple[Designer, ...] = (columns, walls, footings, floors, slabs, beams)
DESIGNED_THOUGH_UNUSUAL = ("it is curved", "it is curved or folded", "it is ribbed")


def design_building(job: Job, advance: Callable[[int, int], None] = lambda done, total: None) -> dict[str, Outcome]:
    """An outcome for every element. One that fails keeps only the bars that its neighbours count on."""
    elements = job.structure.elements
    outcomes = {name: Outcome([gap]) for name, element in elements.items() if (gap := out_of_scope(job, element))}
    job.designed = outcomes
    left, groups = [element for name, element in elements.items() if name not in outcomes], list[list[str]]()
    for designer in DESIGNERS:
        own = {element: None for element in left if designer.takes(job, element)}
        left = [element for element in left if element not in own]
        for group in designer.groups(job, list(own)):
            designed = group()
            job.placed.add(bar_set for outcome in designed.values() for bar_set in outcome.bars)
            outcomes |= designed
            groups.append(list(designed))
            advance(len(outcomes), len(elements))
    for element in left:
        outcomes[element.id] = Outcome([missing("strength", "", f"concrete {element.role}s are not designed yet")])
    drawn = {name: outcomes[name] for names in groups for name in names}
    for designer in DESIGNERS:
        designer.finish(job, drawn)
    serviceability.verify(job, drawn)
    ductility.verify(job, drawn)
    for name, outcome in drawn.items():
        turn_hooks(job, elements[name], outcome)
        outcome.checks = worst_of_each(
            outcome.checks
            + cover_checks(elements[name], outcome.bars, job.concrete, job.code, job.options.detailing.intense_control)
        )
    for name in job.of_soil.keys() & outcomes.keys():
        outcome, soil = outcomes[name], job.of_soil[name]
        outcome.checks += soil.checks
        outcome.cure = "; ".join(filter(None, (soil.cure, outcome.cure)))
    for names in groups:
        _withhold_bars(job, {name: outcomes[name] for name in names})
    within_joints = missing("strength", "", "it has no length outside its joints")
    return {name: outcomes.get(name, Outcome([within_joints])) for name in elements}


def out_of_scope(job: Job, element: Element) -> Check | None:
    material = element.material
    if material.kind != "concrete":
        return missing("strength", "", f"there is no design code for {material.kind} yet")
    if isinstance(element, Member) and element.tension_only:
        return missing("strength", "", "concrete ties are not designed yet")
    if material.fc < (least := job.code.fc_range[0]) * (1 - 1e-9):
        check = rule("least strength", "", least, material.fc, "Pa")
        check.note = f"{job.code.title} is used from {least / MPa:g} MPa; give a stronger concrete"
        return check
    if reason := job.code.out_of_range(material.fc, material.fy):
        return missing("strength", "", reason)
    if element.unusual not in ("", *DESIGNED_THOUGH_UNUSUAL):
        return missing("strength", "", f"{element.unusual}, which is not designed yet")
    return None


def _withhold_bars(job: Job, outcomes: dict[str, Outcome]) -> None:
    """Bars that do not do the job must not reach a building site. Soil that must be replaced changes no bar."""
    failed = {n for n, own in outcomes.items() if overall(c for c in own.checks if c.name != LOWER_LAYER) == "fail"}
    sound = [job.structure.elements[name].prism for name in outcomes if name not in failed]
    for name in failed:
        kept = []
        for bar_set in outcomes[name].bars:
            points = samples(bar_set).reshape(-1, 3)
            grown = (replace(prism, low=prism.low - 0.1, high=prism.high + 0.1) for prism in sound)
            if bar_set.use == "main" and any(np.any(prism.contains(points)) for prism in grown):
                kept.append(bar_set)
        outcomes[name].bars, outcomes[name].withheld = kept, True
        tried = "; ".join(outcomes[name].summary)
        outcomes[name].summary = ["none, as it fails" + f"; tried {tried}" * bool(tried)]
