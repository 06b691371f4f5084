"""The deformed shapes that the explorer offers, each with the scales at which it may be drawn."""

import math

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.figures.views import EXAGGERATED
from ifc_bridge.documents.report.behaviour import listed_modes
from ifc_bridge.documents.report.loads import KINDS
from ifc_bridge.documents.report.workings import Workings, acting_together
from ifc_bridge.documents.viewer.packing import Json, packed

GRAIN = 1 / 2000  # of the largest movement
AT_REST = 1e-9  # m
STEPS_ASIDE = 3  # round scales on offer, on each side of the usual one


def shapes_of(dossier: Dossier, workings: Workings) -> list[Json]:
    say, solution, points = dossier.say, workings.solution, dossier.structure.graph.points
    if solution is None or not len(points):
        return []
    drawn = EXAGGERATED * max(float(np.linalg.norm(np.ptp(points, axis=0))), 0.1)
    moves, cases = solution.read(lambda own: own.displacements[..., :3]), []
    if len(dead := acting_together(solution, "dead")) > 1:
        cases.append((say("Permanent loads", "Cargas permanentes"), moves[dead].sum(axis=0)))
    for case, own in zip(solution.cases, moves, strict=True):
        if not case.derived:
            cases.append((f"{say.case(case.name)} ({say(*KINDS[case.kind])})", own))
    shapes = [_of_case(dossier, name, own, drawn) for name, own in cases]
    if workings.modes is not None:
        for index in listed_modes(dossier.results.modes):
            name = f"{say('Mode', 'Modo')} {index + 1}: T = {say.number(dossier.results.modes[index].period, 3)} s"
            shapes.append(_of_mode(dossier, name, workings.modes.shapes[index, : len(points)], drawn))
    return shapes


def _of_case(dossier: Dossier, name: str, moves: Array, drawn: float) -> Json:
    say, largest = dossier.say, float(np.linalg.norm(moves, axis=1).max())
    if largest < AT_REST:
        moves, largest = np.zeros_like(moves), 0.0
    scales = [
        (
            factor * largest,
            say(
                f"Movements × {say.number(factor)}. Elastic, under unfactored loads.",
                f"Desplazamientos × {say.number(factor)}. Elásticos, con cargas sin mayorar.",
            ),
        )
        for factor in _round_about(drawn / largest if largest else 1)
    ]
    return _shape(name, moves, say.quantity(largest, "mm"), scales)


def _of_mode(dossier: Dossier, name: str, moves: Array, drawn: float) -> Json:
    say = dossier.say
    scales = [
        (
            size,
            say(
                f"A mode has no size of its own: its largest movement is drawn as {say.number(size)} m.",
                f"Un modo no tiene amplitud propia: su mayor desplazamiento se dibuja de {say.number(size)} m.",
            ),
        )
        for size in _round_about(drawn)
    ]
    return _shape(name, moves, say("largest", "máximo"), scales)


def _shape(name: str, moves: Array, largest: str, scales: list[tuple[float, str]]) -> Json:
    """The movements are shares of the largest. A scale is the length at which that one is drawn, with its caption."""
    size = float(np.linalg.norm(moves, axis=1).max()) or 1.0
    return {"name": name, "largest": largest, "scales": scales, "moves": packed(moves / size, GRAIN)}


def _round_about(value: float) -> list[float]:
    """Of the series 1, 2, 5, 10: the nearest, in the middle of its neighbours."""
    middle = round(3 * math.log10(value))
    return [(1, 2, 5)[k % 3] * 10.0 ** (k // 3) for k in range(middle - STEPS_ASIDE, middle + STEPS_ASIDE + 1)]
