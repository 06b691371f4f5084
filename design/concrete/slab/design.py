"""The designer of solid slabs, stairs and folded plates."""

from collections.abc import Iterator
from functools import partial

from design.concrete.job import Group, Job, Outcome
from design.concrete.slab.eaves import EavesVerifier, draw_ties
from design.concrete.slab.folds import Fold, draw_fold, fold_checks
from design.concrete.slab.hips import band_forces, draw_hip, hip_checks
from design.concrete.slab.layering import layerings
from design.concrete.slab.meetings import Meetings, eaves_among
from design.concrete.slab.solid import design_slab
from design.model.bars import written
from design.model.checks import overall
from design.model.structure import Element, Plate


def takes(job: Job, element: Element) -> bool:
    is_solid = element.unusual in ("", "it is curved or folded")
    return isinstance(element, Plate) and element.role in ("slab", "stair") and is_solid


def groups(job: Job, elements: list[Element]) -> Iterator[Group]:
    floors = _Slabs(job, elements)
    yield from (partial(floors.design, slab) for slab in floors.slabs)


def finish(job: Job, outcomes: dict[str, Outcome]) -> None:
    """The ties at eaves, which pass between the bars of two slabs and a beam."""
    slabs = {name: slab for name, slab in job.structure.plates.items() if name in outcomes and takes(job, slab)}
    for eaves in eaves_among(job, slabs):
        ties = draw_ties(verifier := EavesVerifier(job, eaves))
        job.placed.add(ties)
        outcome = outcomes[eaves.roof.id]
        outcome.bars += ties
        outcome.checks += (checks := verifier.checks(ties))
        outcome.summary += [f"{written(own.diameter, own.count)} ties at the eaves" for own in ties]
        if overall(checks) == "fail" and not outcome.cure:
            outcome.cure = "its eaves would need a wider beam under them, or the roof a steeper pitch or props"


class _Slabs(Meetings):
    def __init__(self, job: Job, elements: list[Element]) -> None:
        super().__init__(job, elements)
        self.layerings = layerings(job, self.slabs)

    def design(self, slab: Plate) -> dict[str, Outcome]:
        for fold in self.folds.get(slab.id, ()):
            (self._band if fold.is_skew else self._splice)(fold)
        outcome = design_slab(self.job, slab, self.layerings[slab.id], self.demand(slab))
        del self.demands[slab.id]
        outcome.bars += self.at_folds[slab.id].bars
        outcome.checks += self.at_folds[slab.id].checks
        outcome.summary += self.at_folds[slab.id].summary
        return {slab.id: outcome}

    def _band(self, fold: Fold) -> None:
        forces = [band_forces(self.job, fold, side) for side in fold.sides]
        bars = draw_hip(self.job, fold, forces)
        self.job.placed.add(bars)
        self.at_folds[fold.sides[0].slab.id].bars += bars
        for side, own in zip(fold.sides, forces, strict=True):
            self.at_folds[side.slab.id].checks += hip_checks(self.job, fold, side, own, bars)
            self.at_folds[side.slab.id].summary += [f"{written(one.diameter)} across a hip" for one in bars[:1]]

    def _splice(self, fold: Fold) -> None:
        job, slabs = self.job, [side.slab for side in fold.sides]
        demands = [self.demand(slab) for slab in slabs]
        bars = draw_fold(job, fold, demands, [self.layerings[slab.id] for slab in slabs])
        job.placed.add(bars)
        self.at_folds[slabs[0].id].bars += bars
        for side, checks in zip(fold.sides, fold_checks(job, fold, demands, bars), strict=True):
            self.at_folds[side.slab.id].checks += checks
            self.at_folds[side.slab.id].summary += [
                f"{written(own.diameter, own.count)} across a fold" for own in bars[:1]
            ]
