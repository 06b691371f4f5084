"""The wings of a T or an L, as cantilevers from the web."""

import numpy as np

from design.codes.cases import BentSection, ShearSection
from design.concrete.beam.demand import BeamDemand
from design.concrete.beam.hanging import line_load, resting_on
from design.concrete.beam.section import Cuts, extent
from design.concrete.job import Job
from design.model.bars import bar_area
from design.model.checks import Check, missing, strength
from design.model.units import Array


def wing_load(demand: BeamDemand, wing: Array) -> tuple[float, float]:
    """Shear and moment per length, with the beam's load spread over the wing's width, or all on a ledge."""
    if demand.element.rest:
        V, sagging, hogging = _propped(demand, wing)
        return V, max(sagging, 2 * hogging)  # its one layer of bars lies low
    loads = [line_load(demand.at[own], demand.forces[:, own, 2]).max() for own in map(demand.within, demand.spans)]
    overhang = np.abs(wing[:, 0]).max() - demand.beam.section.b / 2
    on_top = wing[1, 1] > demand.beam.section.h / 2 - 0.005
    V = max(loads) * (overhang / np.ptp(wing[:, 0]) if on_top else 1.0)
    return V, V * overhang / 2


def _propped(demand: BeamDemand, wing: Array) -> tuple[float, float, float]:
    """A tread that spans from the web to its rest, and overhangs that: its shear, sagging and hogging."""
    assert demand.element.rest is not None
    span, tip = abs(demand.element.rest.at - demand.profile.centre[0]), np.abs(wing[:, 0]).max()
    load, overhang = demand.tread_load / (tip - demand.beam.section.b / 2), tip - span
    return load * max(span / 2 + overhang**2 / (2 * span), overhang), load * span**2 / 8, load * overhang**2 / 2


def wing_checks(job: Job, cuts: Cuts) -> list[Check]:
    code, demand, material, checks = job.code, cuts.demand, cuts.demand.beam.material, []
    if demand.profile.bare > 0.12:
        checks.append(missing("strength", "", "its section is not a web with flanges, which is not designed yet"))
    for wing in demand.profile.wings:
        (V, M), h, tip = wing_load(demand, wing), np.ptp(wing[:, 1]), np.abs(wing[:, 0]).max()
        reaching = [own for own in cuts.across if np.abs(extent(own)[:, 0]).max() > tip - 2 * material.cover - 0.02]
        reaching = [own for own in reaching if np.prod(extent(own)[:, 0]) < 0]  # it is anchored across the web
        tops = [
            own.corners[np.abs(own.corners[:, 1]) > cuts.half[0], 2].clip(max=extent(own)[1, 1]).max()
            for own in reaching
        ]
        own = [(bars, top) for bars, top in zip(reaching, tops, strict=True) if wing[0, 1] < top < wing[1, 1]]
        spacing = cuts.stirrups([bars for bars, _ in own], in_shear=False)[0].max()
        As = min((bar_area(bars.diameter) for bars, _ in own), default=0.0) / spacing
        d = min((top for _, top in own), default=wing[:, 1].mean()) - wing[0, 1]
        capacity = code.moment_capacity(BentSection(1.0, h, d, d / 2, material.fc, material.fy), As, 0.0, 0.0)[0]
        shear = code.shear_without_stirrups(ShearSection(1.0, h, d, material.fc, material.fy, rho=As / d))
        if demand.element.rest:
            _, sagging, M = _propped(demand, wing)
            low = BentSection(1.0, h, h - d, (h - d) / 2, material.fc, material.fy)
            sagged = max(code.moment_capacity(low, As, 0.0, 0.0)[0], 0)
            checks.append(strength("flange, flexure", code.clause("flexure"), sagging, sagged, "N*m/m"))
        checks.append(strength("flange, flexure", code.clause("flexure"), M, max(capacity, 0), "N*m/m"))
        checks.append(strength("flange, shear", code.clause("slab shear"), V, shear, "N/m"))
        overhang = tip - demand.beam.section.b / 2
        for other, force in resting_on(job, demand.beam, wing[1, 1]) if wing[1, 1] < cuts.half[1] - 0.05 else []:
            # It spreads at 45° from the middle of the ledge.
            if force.max() / (other.section.b + overhang) > min(shear, capacity / (overhang / 2)):
                note = "a member loads its ledge beyond what that carries as a slab, and local bars are not designed"
                checks.append(missing("point load on a ledge", "", note))
    return checks
