"""Two cuts through the surface on which a column was verified, at its governing section and forces."""

from dataclasses import dataclass

import numpy as np

from design.concrete.column.verify import ColumnVerifier, section_demands, surface_of
from design.concrete.governing import worst
from design.model.sections import Section
from design.model.units import Array

RAYS = 73


@dataclass
class Interaction:
    section: Section
    places: Array
    diameters: Array
    demand: Array  # N, My and Mz
    curve: Array  # (n, 2): N and M, in the plane of the demand's moment, and with the least eccentricities
    contour: Array  # (n, 2): My and Mz, at the demand's N


def interaction_of(verifier: ColumnVerifier) -> Interaction | None:
    """None where that section has no bars."""
    job, runs, section = verifier.job, verifier.runs, verifier.column.section
    station = int(np.argmax([values.max() for values in verifier.utilisation]))
    if not (here := verifier.present[:, station]).any():
        return None
    demand = section_demands(job, verifier.demand, station)[worst(verifier.utilisation[station])]
    areas = (runs.area[here] * shares[here, station] for shares in (verifier.pulled, verifier.pushed))
    places = verifier.places[here, station]
    surface = surface_of(job, verifier.column, verifier.demand.fc[station], places, *areas)
    moment = float(np.hypot(*demand[1:]))
    way = demand[1:] / moment if moment else np.array([1.0, 0.0])
    angles = np.linspace(0, np.pi, RAYS)
    rays = np.column_stack([np.cos(angles), np.sin(angles) * max(section.b, section.h) / 4])
    curve = rays / surface.utilisation(np.column_stack([rays[:, 0], np.outer(rays[:, 1], way)]))[:, None]
    ways = np.column_stack([np.cos(2 * angles) * section.h, np.sin(2 * angles) * section.b])
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    contour = np.array([own * surface.moment_capacity(demand[0], own) for own in ways])
    return Interaction(section, places, runs.diameter[here], demand, curve, contour)
