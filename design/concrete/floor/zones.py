"""The parts of a ribbed floor that are not ribs: its topping, and the solid zones round its columns."""

import numpy as np
import shapely

from design.codes.cases import BentSection
from design.codes.ribs import rib_clause
from design.concrete.cuts import Runs
from design.concrete.floor.gaps import concentrated_checks, diaphragm_check
from design.concrete.floor.ribs import RibLines
from design.concrete.floor.verify import RibVerifier
from design.concrete.job import Job
from design.concrete.obstacles import Obstacles
from design.concrete.slab.cure import may_hold
from design.concrete.slab.heads import heads_of
from design.concrete.slab.links import draw_links, link_sizes
from design.concrete.slab.punching import PunchingVerifier, Steel
from design.concrete.slab.supports import Supports
from design.model.bars import BarSet
from design.model.checks import Check, missing, overall, rule, strength
from design.model.structure import Plate


def topping_checks(both: list[RibLines], bars: list[BarSet]) -> list[Check]:
    """It spans from rib to rib, built in at both, on one mesh that serves for both signs of moment."""
    job, slab, ribs = both[0].job, both[0].slab, both[0].ribs
    code, material, t, checks = job.code, slab.material, ribs.topping, []
    pressures = np.array([case.pressure[slab.shells] @ slab.axes[2] for case in job.solution.cases])
    loads = np.abs(job.combined.combinations.of(pressures)).max(axis=1)
    for lines in both:
        runs = Runs([s for s in bars if s.label.startswith("mesh")], slab.origin, lines.axes, code)
        if not len(runs):
            return [missing("topping", rib_clause(code), "it is too small for a mesh")]
        y, z = runs.points[:, :, 1:].mean(axis=1).T
        at = lines.at[:: max(len(lines.at) // 20, 1)]
        spacing = 0.0
        for x, present in zip(at, runs.present(at).T, strict=True):
            row = np.sort(y[present])
            between = shapely.linestrings(
                np.stack(np.broadcast_arrays(x, np.column_stack([row[:-1], row[1:]])), axis=-1)
            )
            spacing = max(spacing, np.diff(row)[shapely.covers(lines.hollow, between)].max(initial=0))
        spacing = spacing or ribs.spacing
        area, least = runs.area.min() / spacing, code.slab_minimum(1.0, t, material.fc, material.fy)
        checks.append(rule("minimum steel in the topping", code.clause("slab minimum"), least, area, "m2/m"))
        checks.append(rule("bar spacing in the topping", rib_clause(code), spacing, min(5 * t, 0.3) + 1e-6, "m"))
        if lines.direction or ribs.two_way:
            depth = float(slab.thickness / 2 - z.mean())
            sections = (BentSection(1.0, t, max(d, 1e-3), 1e-3, material.fc, material.fy) for d in (depth, t - depth))
            # At collapse, the hinges at the ribs and in the middle share the free moment.
            capacity = sum(max(float(code.moment_capacity(section, area, 0.0, 0.0)[0]), 0) for section in sections)
            moment, name = loads.max() * (ribs.spacing - ribs.width) ** 2 / 8, job.combined.names[loads.argmax()]
            checks.append(
                strength("flexure of the topping", code.clause("flexure"), moment, capacity, "N*m/m", None, name)
            )
            checks += concentrated_checks(lines, area, max(depth, t - depth), capacity, moment)
        if lines.direction and not ribs.two_way:
            checks.append(diaphragm_check(both[0], area))
    return checks


def design_heads(
    job: Job,
    slab: Plate,
    supports: Supports,
    verifiers: list[RibVerifier],
    obstacles: Obstacles | None,
    drawn: list[BarSet],
    room: float,
) -> tuple[list[Check], list[BarSet], bool]:
    """Punching and its links, as in a solid slab, where the perimeters lie in solid concrete. And whether
    any head wants links. Without `obstacles`, no link is added to those that are `drawn`."""
    assert slab.voids is not None
    checks, bars, clause = list[Check](), list[BarSet](), job.code.clause("punching")
    wanted = False
    for head in heads_of(job, slab, supports):
        depths, ratios = [], []
        for verifier in verifiers:
            lines, top = verifier.lines, verifier.faces[1]
            x, y = lines.turn @ head.centre
            near = np.abs(lines.y - y) <= max(head.size.max() / 2 + 2 * slab.thickness, np.abs(lines.y - y).min())
            own = near[:, None] & lines.inside & (np.abs(lines.at - x) < head.size.max() / 2 + slab.thickness)
            depths.append(top.d[own].min(initial=slab.thickness - slab.material.cover))
            ratios.append(top.drawn[own].sum() / max(own.sum(), 1) / (lines.ribs.spacing * depths[-1]))
        rho = float(np.sqrt(np.prod(ratios))) if len(ratios) == 2 else 0.0
        punching = PunchingVerifier(job, slab, head, Steel(float(np.mean(depths)), rho))
        ring = head.centre + punching.ring.middles @ head.turn
        hollow = shapely.contains_xy(slab.voids.region, *ring.T).any()
        if head.is_wall and hollow:
            continue  # the ribs that reach the wall are checked in shear
        if len(verifiers) < 2 and (not head.is_wall or punching.needs_links):
            checks.append(missing("punching", clause, "a column meets a one-way floor with no beam; draw one"))
        elif hollow:
            checks.append(missing("punching", clause, "its perimeter crosses the voids; enlarge `solid_head`"))
        else:
            wanted |= punching.needs_links and bool(link_sizes(punching))
            links = draw_links(punching, drawn, obstacles, room) if punching.needs_links and obstacles else []
            found, zone = punching.checks([*drawn, *links])
            is_hopeful = obstacles and punching.needs_links and link_sizes(punching)
            if is_hopeful and overall(found) == "fail" and may_hold(punching):
                note = "it needs links, and the bars over the column leave no room for enough of them"
                found, links = [missing("punching", clause, note)], []
            is_linked = links or (obstacles is None and punching.needs_links)
            if is_linked and zone.intersection(slab.voids.region).area > 0.01:
                found.append(
                    missing("punching outside the links", clause, "it is among the voids; enlarge `solid_head`")
                )
            checks, bars = checks + found, bars + links
    return checks, bars, wanted
