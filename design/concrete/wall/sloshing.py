"""The wave that an earthquake raises in a tank, by Housner's first mode as ACI 350.3 gives it."""

import math

import numpy as np
import shapely

from design.actions.earthquake import Site
from design.model.checks import Check, Sheet, strength

GRAVITY = 9.80665
LIGHT_DAMPING = 1.5  # from the spectrum's 5 % to the 0.5 % of water
CLAUSE = "7.1 of ACI 350.3-06 (unconfirmed)"
ROUND = 0.85  # a plan that fills less of its rectangle is taken as a circle


def sloshing_check(site: Site, plan: shapely.Geometry, depth: float, freeboard: float) -> Check:
    """Along the side of the plan that gives the higher wave."""
    envelope = plan.oriented_envelope
    shape = 3.68 if plan.area < ROUND * envelope.area else 3.16
    waves = []
    for side in np.linalg.norm(np.diff(shapely.get_coordinates(envelope)[:3], axis=0), axis=1):
        sheet = Sheet()
        L, H = sheet.step("L", "inside the walls", side, "m"), sheet.step("H", "of the water", depth, "m")
        period = 2 * math.pi * math.sqrt(L / (shape * GRAVITY * math.tanh(shape * H / L)))
        sheet.step("Tc", f"2 π √(L/({shape} × 9.81 tanh({shape} H/L)))", period, "s")
        Sa = sheet.step("Sa", "elastic, with the importance", float(site.Sa(period)) * site.scale * site.R)
        waves.append((sheet.step("d_max", f"{LIGHT_DAMPING} Sa L/2", LIGHT_DAMPING * Sa * L / 2, "m"), sheet))
    wave, sheet = max(waves, key=lambda own: own[0])
    check = strength("sloshing", CLAUSE, wave, round(max(freeboard, 0.0), 4), "m", steps=sheet.steps)
    if check.status == "fail":
        check.note = f"an earthquake raises a wave of {wave:.2f} m; lower the water, or raise the rim or the roof"
    return check
