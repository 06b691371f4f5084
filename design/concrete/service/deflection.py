"""Long-term deflections of beams, slabs and stairs, against their limits."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from design.codes.service import branson, creep_restraint, uncracked_share
from design.concrete.governing import worst
from design.concrete.job import Job, Outcome
from design.concrete.service.cracked import Cracked, State, frame_moments
from design.concrete.service.gauges import Gauges, beam_gauges, floors_of, slab_gauges
from design.concrete.service.lines import find_spans, firm_nodes, lines_of, past_their_posts
from design.concrete.service.loading import Loading
from design.concrete.service.partitions import carrying_partitions, roofs_of
from design.model.checks import Check, Sheet, strength, worst_of_each
from design.model.structure import Element, Member
from design.model.units import Array

SHORTEST_SPAN = 1.0  # a stub or a lip only follows the tilt of what it is fixed to
HEAVIER = 1.15  # a deeper element weighs more, and its supports clamp it less


class Deflections:
    def __init__(self, job: Job, outcomes: dict[str, Outcome], loading: Loading) -> None:
        self._job, self._loading, self._lines = job, loading, lines_of(job.structure)
        self._cracked = Cracked(job, outcomes, loading, self._lines)
        self._roofs = roofs_of(job)
        self.under_partitions = carrying_partitions(job, self._roofs)
        self._cures: dict[str, float] = defaultdict(float)

    def checks(self) -> dict[str, list[Check]]:
        """For each element that has bars and something to hold it up."""
        found: dict[str, list[Check]] = defaultdict(list)
        for element, gauges, own, state in self._readings():
            found[element.id] += self._checks(element, gauges, own, state)
        return {name: worst_of_each(checks) for name, checks in found.items()}

    def cure(self, element: Element) -> str:
        if not (growth := self._cures[element.id]):
            return ""
        if isinstance(element, Member):
            depth = 5 * math.ceil(element.section.h * growth / 0.05 - 1e-6)
            return f"for its deflection it would need a depth of about {depth} cm"
        return f"for its deflection it would need a thickness of about {math.ceil(element.thickness * growth * 100)} cm"

    def _readings(self) -> Iterator[tuple[Element, Gauges, Array, State]]:
        structure, cracked, solution = self._job.structure, self._cracked, self._cracked.solution
        full, frames = self._loading.factors[self._loading.fullest], solution.graph.frames
        moments = np.tensordot(full, frame_moments(solution), axes=1)
        every = np.arange(len(frames))
        shears = np.column_stack(
            [full @ solution.frame_forces(every, at)[..., 2] for at in (0 * every, frames.lengths)]
        )
        firm = firm_nodes(structure, full @ solution.frame_forces(every, frames.lengths / 2)[..., 0] < 0)
        resting = find_spans(structure, self._lines, firm, moments, shears)
        for lines in filter(None, (self._lines, past_their_posts(structure, self._lines, firm))):
            of_beams = beam_gauges(solution, lines, -moments.min(axis=1))
            for beam in (structure.members[name] for name in sorted(cracked.beams)):
                own = (3 * beam.frames[:, None] + np.arange(3)).ravel()
                if (of_beams.spans[own] + of_beams.overhangs[own]).any():
                    yield beam, of_beams, own, cracked.frames
        for slabs, group, holding in floors_of(structure):
            slabs = [slab for slab in slabs if slab.id in cracked.slabs]
            # A panel is measured from its beams, and again from its columns with the beams' sag added.
            for held, between in ((resting.copy(), False), (firm.copy(), True))[: 2 * bool(slabs)]:
                held[holding] = True
                if (gauges := slab_gauges(structure, solution, slabs, group, held, between)) is not None:
                    nodes = np.unique(solution.graph.shells.nodes[np.concatenate([slab.shells for slab in slabs])])
                    for slab in slabs:
                        yield slab, gauges, np.searchsorted(nodes, structure.nodes_of(slab)), cracked.shells

    def _checks(self, element: Element, gauges: Gauges, own: Array, state: State) -> Iterator[Check]:
        code, options = self._job.code, self._job.options.service
        limits = code.deflection_limits(element.id in self.under_partitions, element.id in self._roofs)
        limits = limits.with_given(options.total_limit, options.active_limit, options.transient_limit)
        overhangs = gauges.overhangs[own] * (options.cantilever_span or code.cantilever_span)
        spans = np.maximum(np.maximum(gauges.spans[own], overhangs), SHORTEST_SPAN)
        sags, cells = gauges.sags[:, own], gauges.cells[own]
        clause = code.clause("beam deflection" if isinstance(element, Member) else "slab deflection")
        for kind, limit in limits.at(spans).items():
            instant, creep = (share @ sags for share in self._loading.shares[kind])
            creep *= creep_restraint(state.rho2[cells])
            if kind == "transient":
                instant = instant + _by_new_cracks(state, cells, self._loading.factors @ sags, instant)
            row, point = index = worst((instant + creep) / limit)
            sheet, cell = Sheet(), cells[point]
            what = (
                "from the cantilever's overhang" if overhangs[point] > gauges.spans[own[point]] else "between supports"
            )
            sheet.step("L", f"{what}, in plan", spans[point], "m")
            if state.Ig[cell]:
                self._record_section(sheet, state, cell, "" if isinstance(element, Member) else "/m")
            sheet.step("delta_inst", "of the loads that count, on the cracked model", instant[index], "m")
            sheet.step("delta_creep", "Σ δ ξ/(1 + 50 ρ'), of those that last", creep[index], "m", code.clause("creep"))
            sheet.step("delta", "δinst + δcreep ≥ 0", max(instant[index] + creep[index], 0.0), "m")
            sheet.step(
                "delta_max", f"L/{spans[point] / limit[point]:.4g}", limit[point], "m", code.clause("deflection limit")
            )
            demand, place = max(instant[index] + creep[index], 0.0), gauges.points[own[point]]
            name = self._loading.names[row]
            check = strength(f"{kind} deflection", clause, demand, limit[point], "m", place, name, sheet.steps)
            if check.status == "fail":
                self._cures[element.id] = max(self._cures[element.id], _growth(state, cell, demand / limit[point]))
            yield check

    def _record_section(self, sheet: Sheet, state: State, cell: int, per: str) -> None:
        clause = self._job.code.clause("effective inertia")
        sheet.step("Ms", "the largest nearby", state.Ms[cell], f"N*m{per}")
        sheet.step("Mcr", "at which it cracks, fr Ig/yt", state.Mcr[cell], f"N*m{per}", clause)
        sheet.step("Ig", "gross", state.Ig[cell], f"m4{per}")
        sheet.step("Icr", "cracked, with the bars drawn", state.Icr[cell], f"m4{per}")
        Ms, Ie = state.Ms[cell], branson(state.k[cell], state.Ig[cell], state.Icr[cell])
        is_own = Ms > 0 and np.isclose(state.k[cell], uncracked_share(state.Mcr[cell], Ms))
        sheet.step("k", "(Mcr/Ms)³ ≤ 1" if is_own else "the share that is not cracked", state.k[cell], "", clause)
        sheet.step("Ie", "k Ig + (1 − k) Icr ≤ Ig", Ie, f"m4{per}", clause)


def _by_new_cracks(state: State, cells: Array, whole: Array, passing: Array) -> Array:
    """What the dead load sags more, once the live load has cracked the section further."""
    dead = np.clip(whole - passing, 0, np.maximum(whole, 0))
    k = uncracked_share(np.maximum(state.Mcr[cells], 1e-9), state.Ms[cells] * dead / np.maximum(whole, 1e-12))
    before = branson(k, state.Ig[cells], state.Icr[cells])
    return np.asarray(dead * (before - state.Ie[cells]) / np.maximum(before, 1e-30))


def _growth(state: State, cell: int, excess: float) -> float:
    """The factor on the depth that stiffens the section enough, with the same moment and bars."""
    if not state.Ig[cell]:
        return float(excess ** (1 / 3))
    scale = np.arange(1, 5, 0.01)
    Ie = branson(np.minimum(state.k[cell] * scale**6, 1), state.Ig[cell] * scale**3, state.Icr[cell] * scale**2)
    # Cracks that close here may stay open elsewhere, so no more is counted on than the cube.
    return max(float(np.interp(HEAVIER * excess, Ie / Ie[0], scale)), float(excess ** (1 / 3)))
