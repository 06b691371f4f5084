"""What a floor of ribs may have that its ribs and its mesh do not answer for."""

import numpy as np
import shapely

from design.codes.cases import ShearSection
from design.concrete.floor.ribs import RibLines
from design.model.checks import Check, Sheet, missing, strength
from design.model.units import Array

NARROW = 0.3  # a solid strip that no rib takes in leans on the next rib, up to this width
PATCH = 0.1  # the side of the area taken for a concentrated load
CUT = 1.0  # the width of the bands over which forces in the plane are averaged
FRICTION_CLAUSE = "11.7.4 of ACI 318-05 (unconfirmed)"


def layout_checks(lines: RibLines) -> list[Check]:
    checks = []
    x0, _, x1, _ = lines.outline.bounds
    strips = shapely.union_all(shapely.box(x0, lines.low, x1, lines.high))
    left = lines.outline.difference(shapely.union_all([strips, lines.beams, lines.bearing]))
    if not left.buffer(-NARROW / 2).is_empty:
        note = "a solid band runs beside the ribs, and is not designed; draw it as a beam or as a slab of its own"
        checks.append(missing("solid bands", "", note))
    return checks


def concentrated_checks(lines: RibLines, area: float, d: float, hinges: float, moment: float) -> list[Check]:
    """The largest load at a node, between two ribs. `hinges` is what both faces resist, of which `moment` is taken."""
    job, slab, material, t = lines.job, lines.slab, lines.slab.material, lines.ribs.topping
    nodes = job.structure.nodes_of(slab)
    places = slab.prism.local(job.structure.graph.points[nodes])[:, :2] @ lines.turn.T
    nodes = nodes[shapely.contains_xy(lines.hollow.difference(lines.bearing), *places.T)]
    forces = np.array([case.nodal[nodes, :3] @ slab.axes[2] for case in job.solution.cases])
    if not forces.any():
        return []
    loads, sheet = np.abs(job.combined.combinations.of(forces)).max(axis=1), Sheet()
    sheet.step("m_cap", "of both faces together", hinges, "N*m/m")
    sheet.step("m_q", "what the spread load takes", moment, "N*m/m")
    fan = sheet.step("P_fan", "2 π (m_cap − m_q) ≥ 0, by yield lines", 2 * np.pi * max(hinges - moment, 0), "N")
    ring = sheet.step("u", f"at d/2 round a square of {PATCH:g} m", 4 * (PATCH + d), "m")
    sheared = job.code.shear_without_stirrups(ShearSection(ring, t, d, material.fc, material.fy, 0.0, area / d), sheet)
    note = "a point or line load may be too much for the topping alone; put a rib, a beam or a solid zone under it"
    name, capacity = "concentrated load on the topping", min(fan, sheared)
    return [_screened(lines, name, job.code.clause("shear"), loads, capacity, "N", sheet, note)]


def diaphragm_check(lines: RibLines, area: float) -> Check:
    """Along each cut beside the ribs, the mesh alone carries the pull and the shear in the floor's plane."""
    job, slab, (a, b), sheet = lines.job, lines.slab, lines.turn, Sheet()
    shells, membrane = job.structure.graph.shells, job.combined.shell_forces(slab.shells).membrane
    across = slab.prism.local(shells.centres[slab.shells])[:, :2] @ b
    bands = np.unique(((across - across.min()) / CUT).astype(int), return_inverse=True)[1]
    weights = (bands == np.arange(bands.max() + 1)[:, None]) * shells.areas[slab.shells]
    weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-12)
    pull, shear = (membrane @ [u[0] * b[0], u[1] * b[1], u[0] * b[1] + u[1] * b[0]] for u in (b, a))
    flows = (np.maximum(pull, 0) @ weights.T + np.abs(shear @ weights.T)).max(axis=1)
    sheet.given("Pa", fy=slab.material.fy)
    sheet.given("m2/m", As=area)
    capacity = sheet.step("n_cap", "0.75 As fy, with a friction of 1", 0.75 * area * slab.material.fy, "N/m")
    note = "its mesh alone does not carry the forces in the floor's plane, and no more is designed"
    return _screened(lines, "topping as a diaphragm", FRICTION_CLAUSE, flows, capacity, "N/m", sheet, note)


def _screened(
    lines: RibLines, name: str, clause: str, demands: Array, capacity: float, unit: str, sheet: Sheet, note: str
) -> Check:
    """Against a bound on the safe side, which can show a pass and cannot show a failure."""
    if demands.max() > capacity:
        return missing(name, clause, note)
    combination = lines.job.combined.names[demands.argmax()]
    return strength(name, clause, demands.max(), capacity, unit, None, combination, sheet.steps)
