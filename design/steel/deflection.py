"""How far steel sags in service: each span by itself, and the framing as a whole between its posts."""

import numpy as np
from scipy.spatial import KDTree

from design.analysis.combined import Combined
from design.model.checks import Check, Sheet, strength
from design.model.steel.properties import properties_of
from design.model.structure import Member, Structure
from design.model.units import Array
from design.steel.bracing import V
from design.steel.demand import Demand
from design.steel.job import SteelJob

STEEPEST = 0.87  # the sine of the slope of what counts as a beam
SHORTEST = 0.5


def permanent_row(service: Combined) -> int:
    """The combination with the dead loads alone."""
    variable = [case.kind != "dead" for case in service.solution.cases]
    return int((np.abs(service.combinations.factors) @ variable).argmin())


def _checks(job: SteelJob, demand: Demand, name: str, sags: Array, spans: Array, places: Array) -> list[Check]:
    """`sags` is (2, combinations, places): the whole, and what the variable loads add."""
    code, options, checks = job.clauses(demand.work)[0], job.options, []
    limits = options.deflection or code.deflection_limits[0], options.variable_deflection or code.deflection_limits[1]
    for own, limit, title in zip(sags, limits, (name, f"{name} under variable loads"), strict=True):
        row, k = divmod(int((own / spans).argmax()), own.shape[1])
        sheet, names = Sheet(), job.service.names if job.service else [""]
        sheet.step("L", "the span, or twice a cantilever", spans[k], "m")
        sheet.step("delta_max", f"L/{limit:g}", spans[k] / limit, "m")
        if own[row, k] > 1e-6:
            clause = code.clause("deflection")
            checks.append(
                strength(title, clause, own[row, k], spans[k] / limit, "m", places[k], names[row], sheet.steps)
            )
    return checks


def span_checks(job: SteelJob, demand: Demand, forces: Array, dead: int) -> list[Check]:
    """From its curvature, between the places that hold it up. `forces` are those of service."""
    work, at = demand.work, demand.at
    member, p = work.member, properties_of(work.profile)
    low, high, k = demand.bracing.spans((V,), at)
    if abs(member.axes[0, 2]) > STEEPEST or member.tension_only or (high - low).max() < SHORTEST:
        return []
    curvature = forces[..., [5, 4]] @ work.fitted.to_principal.T / (member.material.E * np.array([p.Iy, p.Ix]))
    sags, spans, places = [], [], []
    for start, end in sorted({own for own, factor in zip(zip(low, high, strict=True), k, strict=True) if factor == 1}):
        inside = (low == start) & (high == end)
        if (
            end - start < SHORTEST
            or inside.sum() < 3
            or start < member.stations[0] - 1e-3
            or end > member.stations[-1] + 1e-3
        ):
            continue  # the framing's check has it
        x, L = at[inside] - start, end - start
        widths = np.diff([0, *(x[1:] + x[:-1]) / 2, L])
        influence = np.minimum.outer(x, x) * (L - np.maximum.outer(x, x)) / L * widths
        sags.append(np.einsum("ij,cjk->cik", influence, curvature[:, inside]))
        spans.append(np.full(len(x), L))
        places.append(member.origin + at[inside, None] * member.axes[0])
    if not sags:
        return []
    moved = np.concatenate(sags, axis=1)
    both = np.linalg.norm([moved, moved - moved[dead]], axis=-1)
    return _checks(job, demand, "deflection", both, np.concatenate(spans), np.vstack(places))


class Framing:
    """Each node sags from the nearest post. Its span is twice the reach of the farthest node that this post serves."""

    def __init__(self, job: SteelJob, service: Combined) -> None:
        structure, points = job.structure, job.structure.graph.points
        posts = _posts(structure)
        nodes = np.unique(structure.graph.frames.nodes[np.concatenate([w.member.frames for w in job.works.values()])])
        nearest = KDTree(points[posts]).query(points[nodes])[1]
        distance = np.linalg.norm((points[nodes] - points[posts[nearest]])[:, :2], axis=1)
        reach = np.zeros(len(posts))
        np.maximum.at(reach, nearest, distance)
        sags = service.read(lambda own: own.displacements[:, nodes, 2] - own.displacements[:, posts[nearest], 2])
        self.job, self.nodes, self.spans = job, nodes, 2 * reach[nearest] * (distance > 0.1)
        dead, moved = permanent_row(service), service.read(lambda own: own.displacements[..., 2])
        self.sags, self.moved = np.abs([sags, sags - sags[dead]]), np.array([moved, moved - moved[dead]])

    def checks(self, demand: Demand) -> list[Check]:
        checks, points = self._from_posts(demand), self.job.structure.graph.points
        for root, tip, length in demand.bracing.cantilevers:
            if length > SHORTEST and abs(demand.work.member.axes[0, 2]) < STEEPEST:
                sags = np.abs(self.moved[..., [tip]] - self.moved[..., [root]])
                checks += _checks(self.job, demand, "deflection", sags, np.array([2 * length]), points[[tip]])
        return checks

    def _from_posts(self, demand: Demand) -> list[Check]:
        structure = self.job.structure
        own = np.searchsorted(self.nodes, structure.graph.frames.nodes[demand.work.member.frames].ravel())
        if not len(own := own[self.spans[own] > SHORTEST]) or demand.work.member.tension_only:
            return []
        places = structure.graph.points[self.nodes[own]]
        return _checks(self.job, demand, "deflection of the framing", self.sags[..., own], self.spans[own], places)


def _posts(structure: Structure) -> Array:
    """The nodes of supports and walls, of concrete, and of the steel columns that stand on those."""
    standing = structure.graph.held.copy()
    columns: list[Member] = []
    for element in structure.elements.values():
        if element.role == "wall" or (element.material.kind == "concrete" and element.role != "slab"):
            standing[structure.nodes_of(element)] = True
        elif isinstance(element, Member) and element.role == "column":
            columns.append(element)
    for column in sorted(columns, key=lambda own: own.origin[2]):
        if standing[column.joints[0].node] or column.joints[0].grounded:
            standing[structure.nodes_of(column)] = True
    return np.flatnonzero(standing)
