"""Every check of a solid slab, from its forces and its bars."""

from collections.abc import Sequence

import numpy as np
import shapely

from design.concrete.job import Job
from design.concrete.slab.compression import compression_checks
from design.concrete.slab.cracks import crack_check
from design.concrete.slab.demand import SlabDemand
from design.concrete.slab.fields import Strips
from design.concrete.slab.heads import Head
from design.concrete.slab.hinges import Hinges
from design.concrete.slab.integrity import cores_of, integrity_check
from design.concrete.slab.openings import trim_check, trims_of
from design.concrete.slab.punching import PunchingVerifier, Steel
from design.concrete.slab.supports import steps_without_support
from design.concrete.slab.verify import StripVerifier
from design.model.bars import BarSet
from design.model.checks import Check, Sheet, missing, strength
from design.model.units import Array, MPa

AT_THE_EDGE = 0.08
PAST_PUNCHING = 0.5  # one-way shear is checked from this far outside the last control perimeter


class SlabVerifier:
    def __init__(self, job: Job, demand: SlabDemand, directions: list[StripVerifier]) -> None:
        self.job, self.demand, self.directions = job, demand, directions
        self.punching = [
            PunchingVerifier(job, demand.slab, head, self._steel_over(head, tension))
            for head, tension in zip(demand.heads, demand.tensions, strict=True)
        ]

    @classmethod
    def of(cls, job: Job, demand: SlabDemand, bars: Sequence[BarSet]) -> "SlabVerifier":
        slab, supports = demand.slab, demand.supports
        held = shapely.union_all([supports.all, supports.walls, supports.beams, supports.folds, *supports.spliced])
        free = slab.outline.boundary.buffer(slab.material.cover + AT_THE_EDGE).difference(held.buffer(0.01))
        pairs = zip(demand.strips, supports.spliced, strict=True)
        return cls(job, demand, [StripVerifier(job, slab, strips, bars, ends, free) for strips, ends in pairs])

    def checks(self, bars: Sequence[BarSet]) -> list[Check]:
        job, code, demand, slab = self.job, self.job.code, self.demand, self.demand.slab
        results = [verifier.checks(bars) for verifier in self.punching]
        checks = [check for own, _ in results for check in own]
        d, zones = slab.thickness - slab.material.cover, []
        lines = demand.supports.beams.union(demand.supports.walls).buffer(0.8 * d + 0.15)
        for own, (_, zone) in zip(self.punching, results, strict=True):
            if not own.ring.length:
                continue
            head = own.head
            zone = zone.union(head.in_slab(head.area).buffer(d)).buffer(PAST_PUNCHING)
            # A load that stands near a beam or a wall shears the slab one way too.
            zones.append(zone if head.holds_up else zone.difference(lines))
        punched = shapely.union_all(zones)
        if steps_without_support(job, slab, demand.supports):
            note = "it steps to another level with no beam, and no bars are bent across the step"
            checks.append(missing("bars across a step", code.clause("anchorage"), note))
        if demand.cracks and demand.cracks.loads is None:
            checks.append(missing(demand.cracks.name, code.clause("crack width"), "there are no service loads"))
        for name, verifier in zip("xy", self.directions, strict=True):
            if not verifier.strips.checked.any():
                checks.append(self._without_bars(name, verifier.strips))
                continue
            hinges = Hinges(verifier, demand.supports)
            checks += verifier.checks(name, punched, hinges.cells, hinges.shear) + hinges.checks()
            checks += compression_checks(verifier, demand.supports)
            trims = trims_of(job, slab, demand.supports, verifier.strips)
            checks += [trim_check(verifier, sign, trim) for sign in (-1, 1) for trim in trims]
            if demand.cracks:
                checks += [crack_check(verifier, sign, demand.cracks) for sign in verifier.strips.service]
            checks += [integrity_check(verifier, core) for core in cores_of(slab, demand.supports, verifier.strips)]
        return checks

    def _without_bars(self, direction: str, strips: Strips) -> Check:
        """Across a strip too narrow for a bar to be anchored, the concrete works alone."""
        slab, sheet, clause = self.demand.slab, Sheet(), "22.5.1 of ACI 318-05 (unconfirmed)"
        plain = 0.55 * 0.42 * np.sqrt(slab.material.fc / MPa) * MPa * slab.thickness**2 / 6
        if strips.peak > plain or not any(len(verifier.runs) for verifier in self.directions):
            return missing(
                "flexure", self.job.code.clause("flexure"), "it is too narrow for a bar to be anchored across it"
            )
        sheet.given("Pa", fc=slab.material.fc)
        sheet.given("m", h=slab.thickness)
        sheet.step("M_cap", "0.55 × 0.42 √f'c h²/6, as plain concrete", plain, "N*m/m", clause)
        return strength(f"flexure, {direction}", clause, strips.peak, plain, "N*m/m", slab.origin, "", sheet.steps)

    def _steel_over(self, head: Head, tension: Array) -> Steel:
        """The mean within 3 d of the loaded area."""
        slab, sign = self.demand.slab, 1 if head.holds_up else -1
        x0, y0, x1, y1 = head.in_slab(head.area).buffer(3 * (slab.thickness - slab.material.cover)).bounds
        depths, areas = [], []
        for verifier, (a0, a1, b0, b1) in zip(self.directions, ((x0, x1, y0, y1), (y0, y1, x0, x1)), strict=True):
            strips, mat = verifier.strips, verifier.mats[sign]
            near = np.outer((strips.along > a0) & (strips.along < a1), (strips.across > b0) & (strips.across < b1))
            near &= strips.checked
            depths.append(mat.d[near].mean() if near.any() else slab.thickness - slab.material.cover - 0.03)
            areas.append(mat.anchored[near].mean() if near.any() else 0.0)
        d = float(np.mean(depths))
        return Steel(d, float(np.sqrt(np.prod(areas))) / d, tension)
