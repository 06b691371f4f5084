"""Where slabs meet at an angle: their folds and eaves, and the concrete that fills the corners."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from design.concrete.job import Job, Outcome
from design.concrete.slab.demand import SlabDemand, slab_demand
from design.concrete.slab.eaves import SEAT, Eaves, eaves_between
from design.concrete.slab.fields import FOLD_ZONE
from design.concrete.slab.folds import NAME, Fold, fold_between, head_of_flight
from design.concrete.slab.hips import BAND
from design.concrete.slab.supports import at_an_angle, edge_against, seams, supports_of
from design.model.checks import missing
from design.model.solids import Body, Prism
from design.model.structure import Element, Plate


class Meetings:
    def __init__(self, job: Job, elements: list[Element]) -> None:
        """Adds the corners to the job's concrete."""
        # A sloping slab comes before the floors that it joins, and owns the bars across their folds.
        slabs = sorted((e for e in elements if isinstance(e, Plate)), key=lambda slab: bool(slab.axes[2, 2] > 0.999))
        self.job, self.slabs = job, slabs
        self.demands: dict[str, SlabDemand] = {}
        self.at_folds: dict[str, Outcome] = defaultdict(Outcome)
        self.folds: dict[str, list[Fold]] = defaultdict(list)  # by their owner
        self.spliced: dict[str, list[list[shapely.Geometry]]] = defaultdict(lambda: [[], []])
        self.uncrossed: dict[str, list[shapely.Geometry]] = defaultdict(list)
        self.hips: dict[str, list[shapely.Geometry]] = defaultdict(list)
        seats = []
        order = {slab.id: number for number, slab in enumerate(slabs)}
        for slab in slabs:
            for other in at_an_angle(job, slab):
                if order.get(other.id, len(slabs)) < order[slab.id] or _only_touch(slab, other):
                    continue
                if other.id in order and (fold := fold_between(slab, other)):
                    self.folds[slab.id].append(fold)
                    for side in fold.sides:
                        if fold.is_skew:
                            self.hips[side.slab.id].append(fold.band(side, -0.3, side.edge + BAND - FOLD_ZONE))
                        else:
                            self.spliced[side.slab.id][side.direction].append(fold.band(side, -0.3, side.edge + 0.3))
                    continue
                eaves = eaves_between(slab, other) if other.id in order else None
                seats += [eaves] if eaves else []
                note = "it meets a slab that is not solid, or meets one at an acute angle other than at eaves"
                for one, beyond in ((slab, other), (other, slab)):
                    self.uncrossed[one.id].append(edge_against(one, beyond))
                    self.at_folds[one.id].checks += [] if eaves else [missing(NAME, job.code.clause("anchorage"), note)]
        if gaps := {slab.id: own for slab in slabs if (own := seams(job, slab))}:
            job.concrete = Body([*job.concrete.prisms, *(prism for own in gaps.values() for prism in own)])
            job.notes.assume("A slab that is drawn a little short of its supports is cast against them.", *gaps)
        wedges = [wedge for slab in slabs for wedge in head_of_flight(slab)]
        mitres = [fold.mitre() for folds in self.folds.values() for fold in folds]
        if seats:
            job.concrete = Body([*job.concrete.prisms, *(eaves.wedge() for eaves in seats)])
            text = f"The wedge between a sloping slab and the floor at its eaves is filled over {SEAT * 100:g} cm."
            job.notes.assume(text, *(eaves.roof.id for eaves in seats))
        job.concrete = Body([*job.concrete.prisms, *mitres, *(wedge for wedge in wedges if _is_backed(job, wedge))])
        if mitres:
            job.notes.assume("Slabs that meet at an angle are cast together, with the corner filled.", *self.folds)

    def demand(self, slab: Plate) -> SlabDemand:
        if slab.id not in self.demands:
            supports = supports_of(self.job, slab)
            supports.hips = shapely.union_all(self.hips[slab.id])
            supports.folds = shapely.union_all([*self.uncrossed[slab.id], supports.hips])
            supports.spliced = [shapely.union_all(bands) for bands in self.spliced[slab.id]]
            self.demands[slab.id] = slab_demand(self.job, slab, supports)
        return self.demands[slab.id]


def eaves_among(job: Job, slabs: dict[str, Plate]) -> Iterator[Eaves]:
    for roof in (slab for slab in slabs.values() if slab.axes[2, 2] < 0.9999):
        for floor in (floor for floor in at_an_angle(job, roof) if floor.id in slabs):
            if not _only_touch(roof, floor) and not fold_between(roof, floor) and (eaves := eaves_between(roof, floor)):
                yield eaves


def _is_backed(job: Job, wedge: Prism) -> bool:
    """Whether there is concrete beyond the middle of its upright face."""
    foot, top = shapely.get_coordinates(wedge.outline)[:2]
    return bool(
        job.concrete.contains(wedge.world(np.array([*((foot + top) / 2 + [0.03, 0]), (wedge.low + wedge.high) / 2])))
    )


def _only_touch(a: Plate, b: Plate) -> bool:
    """At a corner, as two flights of a stair do, or the opposite faces of a pyramid."""
    edges = [edge_against(one, other) for one, other in ((a, b), (b, a))]
    corners = [slab.prism.world(shapely.get_coordinates(slab.outline)) for slab in (a, b)]
    shared = np.unique(
        corners[0][(np.linalg.norm(corners[0][:, None] - corners[1], axis=2) < 0.03).any(axis=1)], axis=0
    )
    at_apex = len(shared) == 1 and shapely.minimum_bounding_radius(edges).max() < 0.3
    return bool(at_apex or shapely.get_num_geometries(edges).max() < 6)
