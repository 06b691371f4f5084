"""An edge whose support is too narrow for the code's least anchorage is taken as simply supported.

Each strip gives its moment at that edge to its span, by a straight line that falls to nothing at the far support. That
line is in equilibrium with no load, so the sum is as valid a field as the elastic one.
"""

import math

import numpy as np
import shapely
from scipy import ndimage

from design.actions.combinations import pushes_sideways
from design.concrete.governing import ratio, worst
from design.concrete.slab.fields import shells_at
from design.concrete.slab.supports import Supports
from design.concrete.slab.verify import StripVerifier
from design.model.checks import Check, Sheet, rule, strength
from design.model.units import Array, MPa

NAME, UNANCHORED = "hooks in a narrow support", "moment at a narrow support"
HINGE = 0.12  # from the face: beyond it, a hook in the narrowest support that holds anything has its least length
AT_THE_EDGE = 0.2  # likewise, where the bars end inside the cover of the slab itself
AHEAD = np.array([0.01, 0.1, 0.2, 0.3])  # where a support is looked for, past the end of a strip
BESIDE = 0.15  # a support this near to a strip holds it, at its far end or along it
SLIGHT_PULL = 0.1  # of √f'c in MPa: a third of what cracks the concrete


def _for_want_of_length(verifier: StripVerifier, sign: int) -> Array:
    """The cells that fall short, and have hooks that do not count."""
    mat, wanting = verifier.mats[sign], verifier.proven_bending(sign) > 1
    return np.asarray(wanting & ((verifier.bending(sign) <= 1) | (mat.proven < 0.5 * mat.anchored)))


class Hinges:
    """Of one direction. Arrays are on the strips' grid."""

    def __init__(self, verifier: StripVerifier, supports: Supports) -> None:
        self.verifier, self.supports, strips = verifier, supports, verifier.strips
        self.moments = {sign: envelope.value.copy() for sign, envelope in strips.bending.items()}
        self.shear, self.cells = np.zeros(strips.checked.shape), np.zeros(strips.checked.shape, dtype=bool)
        self.short = np.any([_for_want_of_length(verifier, sign) for sign in (-1, 1)], axis=0)
        self.needed = self.cells.copy()  # where no hinge can stand in for the anchorage
        if not self.short.any():
            return
        self._places = strips.places(verifier.slab)
        held, forward = shapely.union_all([supports.all, supports.walls, supports.beams]), strips.axes[0]
        forward = verifier.slab.axes[:2] @ forward
        shapely.prepare(held)
        tied, swayed = self._loaded_edges()
        self._corners = shapely.get_coordinates(held.intersection(verifier.slab.outline.buffer(0.1))) @ forward
        spans = ndimage.label(strips.checked, [[0, 1, 0]] * 3)[0]
        for rows, columns in ndimage.find_objects(spans):
            j, x = columns.start, strips.along[rows]
            for near, far, way in ((0, -1, 1), (-1, 0, -1)):
                inside = np.abs(x - x[near])
                zone = (inside < HINGE) | (self.short[rows, j] & (inside < min(AT_THE_EDGE, np.ptp(x) / 2)))
                if not (short := self.short[rows, j] & zone).any():
                    continue
                back, ahead = (
                    shapely.dwithin(
                        held, shapely.points(self._places[rows, j][end] + np.outer(sense * AHEAD, forward)), within
                    ).any()
                    for end, sense, within in ((near, -way, 0.0), (far, way, BESIDE))
                )
                ahead |= shapely.dwithin(held, shapely.Point(self._places[rows, j][near] + way * forward), BESIDE)
                if (tied | swayed)[rows, j][short].any() or not (way * (self._corners - x[near]) > 0.3).any():
                    self.needed[rows, j] |= short
                elif back and ahead and np.ptp(x) > 1.5 * HINGE:
                    self.cells[rows, j] |= zone
                    for sign in (-1, 1):
                        lost = strips.bending[-sign].value[rows, j][zone].max()
                        self.moments[sign][rows, j] += lost * np.abs(x - x[far]) / np.ptp(x)
                    lost = max(envelope.value[rows, j][zone].max() for envelope in strips.bending.values())
                    self.shear[rows, j] += lost / np.ptp(x)

    def _loaded_edges(self) -> tuple[Array, Array]:
        """Those that the slab pulls on; and those of walls that lean on the slab's bending against a sideways load."""
        job, slab, strips = self.verifier.job, self.verifier.slab, self.verifier.strips
        direction, places = int(np.abs(slab.axes[:2] @ strips.axes[0]).argmax()), self._places[self.short]
        edges = ndimage.label(ndimage.binary_dilation(self.short, np.ones((3, 11))))[0][self.short]
        same = (edges[:, None] == np.unique(edges)) / 1.0
        shells = slab.shells[shells_at(job, slab, places)[0]]

        def by_edge(values: Array) -> Array:
            return (values @ same / same.sum(axis=0)).max(axis=0) @ same.T

        pull = by_edge(job.combined.shell_forces(shells).membrane[..., direction]) / slab.thickness
        moments = job.solution.shell_forces(shells).moments[:, :, direction, 0]
        sideways = np.array([pushes_sideways(case) for case in job.solution.cases])[:, None]
        tied, swayed = np.zeros((2, *self.short.shape), dtype=bool)
        tied[self.short] = (pull > SLIGHT_PULL * math.sqrt(slab.material.fc * MPa)) | any(
            slab.id in tank.plates for tank in job.tanks
        )
        on_wall = shapely.dwithin(shapely.points(places), self.supports.walls, HINGE)
        sway, rest = (by_edge(np.abs(job.combined.combinations.of(moments * own))) for own in (sideways, ~sideways))
        swayed[self.short] = on_wall & (sway > rest)
        return tied, swayed

    def bending(self, sign: int) -> Array:
        """In the strips that have a hinge, with only the bars that have the least anchorage."""
        changed = (self.shear > 0) & ~self.cells & ~self.short
        return ratio(self.moments[sign] * changed, self.verifier.proven_capacity(sign), self.verifier.negligible)

    def checks(self) -> list[Check]:
        verifier, checks = self.verifier, []
        job, slab, strips, clause = verifier.job, verifier.slab, verifier.strips, verifier.code.clause("anchorage")
        if self.cells.any():
            job.notes.assume("A slab is simply supported where its support is too narrow to anchor its bars.", slab.id)
            sign = max((-1, 1), key=lambda sign: self.bending(sign).max())
            index, sheet = worst(self.bending(sign)), Sheet()
            elastic = sheet.step("M", "elastic", strips.bending[sign].value[index], "N*m/m")
            demand = elastic + sheet.step("dM", "from the edge", self.moments[sign][index] - elastic, "N*m/m")
            capacity, place = max(verifier.proven_capacity(sign)[index], verifier.negligible), strips.point(slab, index)
            name, topic = "flexure with an edge simply supported", verifier.code.clause("slab flexure")
            checks.append(strength(name, topic, demand, capacity, "N*m/m", place, "", sheet.steps))
        if self.needed.any():
            found, least = verifier.shortest_hook(index := worst(self.needed / 1.0))
            checks.append(rule(NAME, clause, least, min(found, least - 1e-3), "m", strips.point(slab, index)))
        if (left := self.short & ~self.cells & ~self.needed).any():
            sign = max((-1, 1), key=lambda sign: verifier.proven_bending(sign)[left].max())
            index = worst(np.where(left, verifier.proven_bending(sign), -1))
            demand, capacity = strips.bending[sign].value[index], verifier.proven_capacity(sign)[index]
            checks.append(strength(UNANCHORED, clause, demand, capacity, "N*m/m", strips.point(slab, index)))
            note = "its hooks are shorter than the code's least anchorage, and that edge cannot be shown to do without "
            checks[-1].note = note + "its moment; widen the support"
        return checks
