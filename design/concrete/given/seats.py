"""The share of a slab's bottom bars that must go on into the walls and beams that carry it."""

import numpy as np
import shapely
from scipy import ndimage

from design.concrete.slab.supports import CELL, Supports
from design.concrete.slab.verify import StripVerifier
from design.model.checks import Check, rule

EMBEDDED = 0.15  # or as far as a narrower support has room for
PLAY = 0.04  # what a bend and the support's own bars take of that room
HALF_STRIP = 0.5


def support_checks(verifier: StripVerifier, supports: Supports) -> list[Check]:
    """On strips a metre wide, at each end of each span."""
    strips, slab, runs, code = verifier.strips, verifier.slab, verifier.runs, verifier.code
    lines, places = supports.walls.union(supports.beams), strips.places(slab)
    if slab.role != "slab" or lines.is_empty or not len(runs):
        return []
    # Bars beyond what the moments use need not go on.
    useful = verifier.mats[-1].drawn * np.clip(verifier.bending(-1), 0, 1) * (verifier.mats[-1].anchored > 0)
    forward, y, checks = slab.axes[:2] @ strips.axes[0], runs.points[:, :, 1].mean(axis=1), []
    for rows, columns in ndimage.find_objects(ndimage.label(strips.checked, [[0, 1, 0]] * 3)[0]):
        if (j := columns.start) % round(HALF_STRIP / CELL) != 2:
            continue
        beside = (np.abs(y - strips.across[j]) < HALF_STRIP) & (runs.levels() < 0)
        for i, way in ((rows.start, -1), (rows.stop - 1, 1)):
            ray = shapely.LineString([places[i, j], places[i, j] + way * 2 * CELL * forward]).intersection(lines)
            if ray.is_empty:
                continue
            face = ray.distance(shapely.Point(places[i, j]))
            low = slab.prism.world(np.array([*places[i, j], slab.material.cover - slab.thickness / 2]))
            room = verifier.job.concrete.reach(low[None], way * strips.axes[0], 0.6)[0] - face
            at = strips.along[i] + way * (face + min(EMBEDDED, room - slab.material.cover - PLAY) - 0.002)
            passing = beside & (runs.points[:, 0, 0] <= at) & (runs.points[:, 1, 0] >= at)
            needed, clause = code.bottom_into_support * useful[rows, j].max(), code.clause("bottom bars into supports")
            place = strips.point(slab, (i, j))
            checks.append(
                rule("continuing bars", clause, needed, runs.area[passing].sum() / (2 * HALF_STRIP), "m2/m", place)
            )
    return checks
