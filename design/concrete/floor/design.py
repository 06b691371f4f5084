"""The designer of floors that are not solid."""

from collections.abc import Iterator
from functools import cached_property, partial

from design.analysis.combined import Combined
from design.analysis.shell import ShellForces
from design.analysis.solution import Solution
from design.concrete.floor.grids import Grids
from design.concrete.floor.precast import demoulding_checks
from design.concrete.floor.ribbed import design_ribbed
from design.concrete.job import Group, Job, Outcome
from design.concrete.service.sections import Bars
from design.model.checks import Check, missing
from design.model.structure import Element, Member, Plate
from design.model.units import Array


def takes(job: Job, element: Element) -> bool:
    return isinstance(element, Plate) and (element.voids is not None or element.id in job.options.floors)


def groups(job: Job, elements: list[Element]) -> Iterator[Group]:
    analyses = Analyses(job)
    yield from (partial(_floor, job, element, analyses) for element in elements if isinstance(element, Plate))


class Analyses:
    """The model's forces, and for a waffle also those of a grid of ribs."""

    def __init__(self, job: Job) -> None:
        self._job = job

    @cached_property
    def _solved(self) -> tuple[Grids, Solution]:
        grids = Grids(self._job.structure)
        return grids, grids.solve(self._job.structure.graph, self._job.solution.cases)

    def __call__(self, combined: Combined, slab: Plate) -> list[ShellForces]:
        found = [combined.shell_forces(slab.shells)]
        if slab.voids and slab.voids.ribs and slab.voids.ribs.two_way:
            grids, solution = self._solved
            found.append(
                ShellForces(*map(combined.combinations.of, vars(grids.forces(solution, slab.shells)).values()))
            )
        return found


def _floor(job: Job, slab: Plate, analyses: Analyses) -> dict[str, Outcome]:
    gap = gap_of(job, slab)
    return {slab.id: Outcome([gap]) if gap else design_ribbed(job, slab, analyses)}


def gap_of(job: Job, slab: Plate) -> Check | None:
    floor = job.options.floors.get(slab.id)
    if floor is not None and floor.system == "steel-deck":
        why = "a composite steel deck is load and diaphragm only; check it by its maker's tables"
    elif slab.voids is None:
        why = "[[floor]] is for slabs that are read from their solids, which this is not"
    elif slab.voids.ribs is None:
        why = "its void formers do not make equal ribs in straight lines"
    else:
        return None
    return missing("strength", "", why)


def finish(job: Job, outcomes: dict[str, Outcome]) -> None:
    precast = {name: table for name, table in job.options.precast.items() if name in outcomes}
    bars = Bars(job, outcomes, ("beam",)) if precast else None
    for name, table in precast.items():
        element, outcome = job.structure.elements[name], outcomes[name]
        if bars is None or not isinstance(element, Member) or element.role != "beam":
            outcome.checks.append(missing("demoulding", "", "it is checked for beams and steps only"))
            continue
        if not job.structure.graph.frames.releases[element.frames[[0, -1]], [4, 10]].all():
            why = 'it is analysed as built in; give its ends a [[joint]] with kind = "pinned"'
            outcome.checks.append(missing("precast ends", "", why))
        own = bars.within(element)
        outcome.checks += demoulding_checks(job, element, table, own + [s for s in outcome.bars if s.use != "main"])
        if any(bar_set.host != name for bar_set in own if _runs_along(bar_set.corners, element)):
            outcome.checks.append(
                missing("precast joints", "", "its bars run on into the next span, as if cast in place")
            )


def _runs_along(corners: Array, beam: Member) -> bool:
    along = (corners - beam.origin) @ beam.axes[0]
    return bool(min(along.max(), beam.length) - max(along.min(), 0) > 0.5)
