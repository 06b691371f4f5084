"""The analysis: its model, displacements, modes, drift and stability."""

from collections.abc import Iterator

import numpy as np

from design.analysis.solution import Solution
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.figures.canvas import HALF
from ifc_bridge.documents.figures.charts import SERIES, Chart
from ifc_bridge.documents.figures.views import displaced
from ifc_bridge.documents.pages.blocks import Block, Figures, Heading, Paragraph, Table
from ifc_bridge.documents.report.checks import check_blocks, summary_of
from ifc_bridge.documents.report.loads import KINDS
from ifc_bridge.documents.report.workings import Workings, acting_together
from ifc_bridge.results import Mode

MODES_LISTED = 12


def analysis(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, results = dossier.say, dossier.results
    yield Heading(say("Analysis", "Análisis"))
    yield Heading(say("Model", "Modelo"), 2)
    yield Paragraph(_method(dossier))
    yield Paragraph(
        say(
            "Axial force N is positive in compression. A member's x runs along it; a beam's z points up, and a "
            "column's lies along the longer side of its section. Sagging moments are positive. In a slab or wall, Mx "
            "and My are carried by bars along its x and y. Reactions are what the supports exert on the structure.",
            "El esfuerzo normal N es positivo en compresión. El eje x de una barra sigue su directriz; el z de una "
            "viga apunta hacia arriba, y el de una columna sigue el lado mayor de su sección. Son positivos los "
            "momentos que traccionan la cara inferior. En losas y muros, Mx y My son los que resisten las armaduras "
            "según sus ejes x e y. Las reacciones son las que los apoyos ejercen sobre la estructura.",
        )
    )
    if workings.solution is not None:
        yield from _displacements(dossier, workings.solution)
        yield from _modes(dossier, workings)
        yield from _storeys(dossier)
    if checks := [check for check in results.checks if check.code != "ids"]:  # rules have a chapter of their own
        yield Heading(say("Checks of the whole structure", "Verificaciones del conjunto"), 2)
        yield summary_of(checks, say)
        for check in checks:
            yield from check_blocks(check, say)


def _method(dossier: Dossier) -> str:
    say, size, options = dossier.say, dossier.results.model, dossier.project.analysis
    nodes, frames, shells, dof = (say.number(count, 0) for count in (size.nodes, size.members, size.shells, size.dof))
    mesh, has_concrete = say.number(options.mesh_size, 2), any(i.result.material == "concrete" for i in dossier.bearing)
    sentences = {
        say(
            f"One elastic model in three dimensions, by finite elements: {nodes} nodes, {frames} frame elements, "
            f"{shells} shells and {dof} degrees of freedom.",
            f"Un único modelo elástico tridimensional, de elementos finitos: {nodes} nodos, {frames} barras, "
            f"{shells} láminas y {dof} grados de libertad.",
        ): True,
        say(f"Slabs and walls are meshed at {mesh} m.", f"Losas y muros se mallan cada {mesh} m."): size.shells,
        say(
            "The concrete's stiffness is reduced for cracking.", "La rigidez del hormigón se reduce por fisuración."
        ): options.cracked and has_concrete,
        say(
            "Joints have their real size, and eccentricities act.",
            "Los nudos tienen su tamaño real, y actúan las excentricidades.",
        ): options.rigid_zones,
        say(
            "Each ultimate combination is solved at second order.",
            "Cada combinación última se resuelve en segundo orden.",
        ): options.second_order and dossier.results.combination_sets,
        say("Floors are rigid in their plane.", "Los entrepisos son rígidos en su plano."): options.rigid_diaphragms,
    }
    return " ".join(text for text, applies in sentences.items() if applies)


def _displacements(dossier: Dossier, solution: Solution) -> Iterator[Block]:
    """The permanent loads together, and the largest case of the other kinds."""
    say, moves = dossier.say, solution.read(lambda own: own.displacements[..., :3])
    real = [index for index, case in enumerate(solution.cases) if not case.derived]
    shapes = {say("Permanent loads", "Cargas permanentes"): moves[acting_together(solution, "dead")].sum(axis=0)}
    for kind in ("wind", "earthquake", "live", "fluid", "earth", "roof", "snow", "hail", "temperature"):
        if own := [index for index in real if solution.cases[index].kind == kind]:
            index = max(own, key=lambda k: float(np.linalg.norm(moves[k], axis=1).max()))
            shapes[f"{say.case(solution.cases[index].name)[:24]} ({say(*KINDS[kind])})"] = moves[index]
    pictures = []
    for name, shape in list(shapes.items())[:4]:
        title = f"{name}: {say.quantity(float(np.linalg.norm(shape, axis=1).max()), 'mm')}"
        pictures.append(displaced(dossier.structure, shape, title, HALF, say, "mm"))
    yield Heading(say("Deformed shapes", "Deformadas"), 2)
    caption = say(
        "Elastic displacements under unfactored loads, exaggerated. Creep is counted in each element's checks.",
        "Desplazamientos elásticos con cargas sin mayorar, exagerados. La fluencia entra en cada verificación.",
    )
    yield Figures(pictures[:2], caption)
    if pictures[2:]:
        yield Figures(pictures[2:], say("The same, under other loads.", "Lo mismo, con otras cargas."))


def _modes(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, modes = dossier.say, dossier.results.modes
    if not modes or workings.modes is None:
        return
    ratios, count = np.array([mode.mass_ratio for mode in modes]), len(dossier.structure.graph.points)
    main = sorted({0, *ratios[:, :2].argmax(axis=0).tolist()})
    pictures = []
    for index in sorted([*main, *(k for k in range(len(modes)) if k not in main)][:3]):
        title = f"{say('Mode', 'Modo')} {index + 1}: T = {say.number(modes[index].period, 3)} s"
        pictures.append(displaced(dossier.structure, workings.modes.shapes[index, :count], title, 56, say, None))
    yield Heading(say("Modes of vibration", "Modos de vibración"), 2)
    yield Figures(pictures, say("The main modes.", "Modos principales."))
    listed = listed_modes(modes)
    rows = [
        [str(k + 1), say.number(modes[k].period, 3), *(say.number(100 * own, 1) for own in ratios[k])] for k in listed
    ]
    total = say(f"All {len(modes)}", f"Los {len(modes)}")
    rows.append([total, "", *(say.number(100 * own, 1) for own in ratios.sum(axis=0))])
    mass = say("Mass in", "Masa en")
    yield Table([say("Mode", "Modo"), "T (s)", *(f"{mass} {axis} (%)" for axis in "XYZ")], rows, "lrrrr", True)


def listed_modes(modes: list[Mode]) -> list[int]:
    """The first three, and those that move most mass sideways."""
    return sorted(sorted(range(len(modes)), key=lambda k: -max(modes[k].mass_ratio[:2]) - (k < 3))[:MODES_LISTED])


def _storeys(dossier: Dossier) -> Iterator[Block]:
    say, storeys = dossier.say, dossier.results.storeys
    if not storeys:
        return
    levels, columns, pictures = np.array([own.level for own in storeys]), {}, []
    for kind in ("wind", "earthquake"):
        if getattr(storeys[0], f"{kind}_drift") is None:
            continue
        name = say(*KINDS[kind]).capitalize()
        drifts = columns[name] = 1000 * np.array([getattr(own, f"{kind}_drift") for own in storeys])
        limits = [1000 * c.capacity for c in dossier.results.checks if c.name == f"{kind} drift" and c.capacity]
        points = np.array([[0, levels[0] - 3], [max(drifts.max(), 0, *limits), levels[-1]]])
        chart = Chart((HALF, 70), points, (f"{name}: Δ/h (‰)", say("Level (m)", "Cota (m)")), say)
        for axis in (0, 1):
            places = chart.at(np.column_stack([drifts[:, axis], levels]))
            chart.lines([places], SERIES[axis], 0.35)
            chart.dots(places, 0.6, SERIES[axis])
        chart.lines([chart.at([[limit, points[0, 1]], [limit, points[1, 1]]]) for limit in limits], "#c0392b", 0.4)
        chart.key(2, [("x", SERIES[0]), ("y", SERIES[1]), *[(say("limit", "límite"), "#c0392b")] * bool(limits)])
        pictures.append(chart.svg())
    yield Heading(say("Drift and stability of the storeys", "Deriva y estabilidad de los pisos"), 2)
    if pictures:
        caption = say(
            "The largest drift of each storey, in the building's axes.",
            "Mayor deriva de cada piso, en los ejes del edificio.",
        )
        yield Figures(pictures, caption)
    head = [say("Level (m)", "Cota (m)"), *(f"{say('Stability index', 'Índice de estabilidad')} {a}" for a in "xy")]
    head += [f"{name} {axis} (‰)" for name in columns for axis in "xy"]
    rows = [
        [
            say.number(own.level, 2),
            *(say.number(index, 3) for index in own.stability_index),
            *(say.number(value, 2) for drifts in columns.values() for value in drifts[k]),
        ]
        for k, own in enumerate(storeys)
    ]
    yield Table(head, rows[::-1], "r" * len(head))
