"""What all the foundations together do to the ground: the stress on lower layers, and settlement."""

import math

import numpy as np
import shapely

from design.foundations.boussinesq import compression, depth_where, influence, under_point
from design.foundations.options import FoundationOptions, Stratum
from design.foundations.standing import Standing
from design.model.checks import Check, Sheet, missing
from design.model.units import Array, mm

FOOTING_SETTLEMENT, RAFT_SETTLEMENT = 25 * mm, 50 * mm
LOWER_LAYER = "stress on a lower layer"
MOST_SPOTS = 600  # under which the cells' stresses are summed
NEIGHBOURS = 10.0  # the distortion is taken between foundations this near


class Subsoil:
    """Each base presses evenly, with what it adds to the weight of the soil that was there."""

    def __init__(self, bases: list[Standing]) -> None:
        self.bases = bases
        added = [s.loads.P / s.base.area - s.ground.overburden(s.level) for s in bases]
        self.added, self.points = np.maximum(added, 0), [_probes(s) for s in bases]
        # Wind and earthquakes pass too soon to consolidate a soil.
        self.pressures = self.added * ~bases[0].loads.passing

    def stresses(self, index: int, z: float, net: bool = False) -> Array:
        """By combination: the largest at the level z under one base.

        Near the base, it tends to the peak pressure: the whole of it, or if `net`, less the soil that was there.
        """
        own = self.bases[index]
        near = [i for i, s in enumerate(self.bases) if own.plan.distance(s.plan) <= 4 * max(s.level - z, 0)]
        shares = np.array([influence(self.bases[i].plan, self.points[index], self.bases[i].level - z) for i in near])
        nearness, overburden = shares[near.index(index)].max() ** 2, own.ground.overburden(own.level)
        more = np.where(own.contact.stands, own.contact.peak, 0) - self.added[index] - net * overburden
        even = (shares.T @ self.added[near]).max(axis=0)
        bound = even + np.maximum(more, 0) * nearness
        if own.level - z < 2 * own.base.cell.max():
            return bound
        # Deeper down, each cell acts as a point load, and a peak at an edge has faded.
        cells, others = own.base.cells, np.not_equal(near, index)
        spots = cells[:: len(cells) // MOST_SPOTS + 1]
        spread = under_point(1.0, np.linalg.norm(spots[:, None] - cells, axis=2), own.level - z) * own.base.areas
        summed = (np.maximum(own.contact.pressure - overburden, 0) @ spread.T).max(axis=1)
        summed += (shares[others].T @ self.added[near][others]).max(axis=0) + (not net) * overburden * nearness
        return np.clip(summed, even, bound)

    def layer_checks(self, index: int) -> list[Check]:
        s = self.bases[index]
        return [self._layer_check(index, top, stratum) for top, _, stratum in s.ground.below(s.level)[1:]]

    def _layer_check(self, index: int, top: float, stratum: Stratum) -> Check:
        """A layer's allowable pressure is for a footing on its top, as wide as the load has spread at 2 to 1."""
        s, name, sheet = self.bases[index], LOWER_LAYER, Sheet()
        if not stratum.is_known:
            return missing(name, "", "a layer under it has no strength; give that in its [[soil.layer]]")
        depth, stresses = s.level - top, self.stresses(index, top)
        more = np.where(s.loads.passing, s.ground.soil.transient_factor, 1.0)
        row, (B, L) = int((stresses / more).argmax()), np.array(s.base.widths) + depth
        allowed = s.ground.by_pressure(stratum, top, B, sheet)
        if stratum.has_shear_strength:
            # The safety is on what is added to the overburden.
            gross = s.ground.by_strength(stratum, top, B, L, 0.0, sheet)
            allowed = min(allowed, gross - s.ground.overburden(top) / s.ground.soil.safety)
        # A layer bears the soil that lies on it already, so an allowable pressure can only mean so much more.
        net, as_net = self.stresses(index, top, net=True), min(allowed, s.ground.overburden(top))
        if is_net := bool((net / more).max() * allowed < (stresses / more).max() * as_net):
            stresses, allowed, row = net, as_net, int((net / more).argmax())
        sheet.step("z", "under the base", depth, "m")
        sheet.step("sigma_z", "added by it and its neighbours, by Boussinesq", stresses[row], "Pa")
        check = s.check(name, stresses[row], allowed * more[row], "Pa", row, sheet)
        if check.status == "fail":
            needed = depth_where(lambda z: float((self.stresses(index, s.level - z, is_net) / more).max()), allowed)
            check.note = f"that soil must be replaced down to {math.ceil(needed * 10) / 10:g} m under the base"
        return check

    def settlements(self) -> list[Array] | None:
        """Of each base, (points, combinations); None unless every stratum has its E."""
        strata = [s.ground.below(s.level) for s in self.bases]
        if any(stratum.E is None for own in strata for *_, stratum in own):
            return None
        found = []
        for own, points in zip(strata, self.points, strict=True):
            flexibility = np.zeros((len(points), len(self.bases)))
            for column, s in enumerate(self.bases):
                for top, bottom, stratum in own:
                    shortening = compression(s.plan, points, s.level - top, s.level - bottom, stratum.poisson)
                    flexibility[:, column] += shortening / stratum.E
            found.append(flexibility @ self.pressures)
        return found

    def settlement_checks(self, options: FoundationOptions) -> list[list[Check]]:
        if (found := self.settlements()) is None:
            return [self._without_settlement(s) for s in self.bases]
        centres = np.array([points[0] for points in self.points])
        sunk, checks = np.array([own[0] for own in found]), []
        for index, s in enumerate(self.bases):
            worst, sheet = found[index].max(axis=0), Sheet()
            row, limit = int(worst.argmax()), RAFT_SETTLEMENT if s.is_raft else FOOTING_SETTLEMENT
            sheet.step("q_net", "less the overburden", self.pressures[index, row], "Pa")
            sheet.step("s", "elastic, of a flexible base, with its neighbours", worst[row], "m")
            own = [s.check("settlement", worst[row], options.settlement_limit or limit, "m", row, sheet)]
            apart = np.linalg.norm(centres - centres[index], axis=1)
            # Footings that touch are bridged by what stands on them.
            near = np.flatnonzero((apart < NEIGHBOURS) & [s.plan.distance(o.plan) > 0.05 for o in self.bases])
            if len(near):
                slopes, sheet = np.abs(sunk[near] - sunk[index]) / apart[near, None], Sheet()
                other, row = np.unravel_index(slopes.argmax(), slopes.shape)
                sheet.step("s", "of it and of its neighbour", sunk[np.array([index, near[other]]), row], "m")
                sheet.step("L", "between them", apart[near[other]], "m")
                limit = 1 / options.distortion_limit
                own.append(s.check("differential settlement", slopes.max(), limit, "", int(row), sheet))
            checks.append(own)
        return checks

    def _without_settlement(self, s: Standing) -> list[Check]:
        """An allowable pressure or a count of blows already limits it. A strength does not."""
        strata = [stratum for *_, stratum in s.ground.below(s.level)]
        asked = any(stratum.E is not None for stratum in strata) and any(stratum.E is None for stratum in strata)
        bare = any(own.has_shear_strength and own.allowable is None and own.spt is None for own in strata)
        return [missing("settlement", "", "give E for each layer of the soil")] if asked or bare else []


def _probes(s: Standing) -> Array:
    """Its centre first, and then points towards its ends, where a neighbour may add more."""
    centre = s.plan.centroid if s.plan.contains(s.plan.centroid) else s.plan.representative_point()
    middle, ring = shapely.get_coordinates(centre), shapely.get_coordinates(s.plan.oriented_envelope)
    around = (middle + (ring[:-1] + ring[1:]) / 2) / 2
    return np.vstack([middle, around[shapely.contains_xy(s.plan, *around.T)]])
