"""What the supports exert, gathered by the element that stands on them."""

from collections.abc import Iterator

import numpy as np

from design.analysis.solution import Solution
from design.model.structure import FOUNDATIONS, Member
from design.model.units import Array
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.pages.blocks import Block, Heading, Paragraph, Table
from ifc_bridge.documents.report.workings import Workings, acting_together


def reactions(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, solution, graph = dossier.say, workings.solution, dossier.structure.graph
    if solution is None:
        return
    left, supports = graph.held.copy(), {}
    for item in dossier.bearing:
        nodes = np.unique(np.concatenate([[], *map(dossier.structure.nodes_of, item.elements)])).astype(int)
        if len(nodes := nodes[left[nodes]]):
            supports[item.tag], left[nodes] = nodes, False
    centres = {tag: (graph.points[n].min(axis=0) + graph.points[n].max(axis=0)) / 2 for tag, n in supports.items()}

    def resultants(own: Solution) -> Array:
        found = np.zeros((len(own.reactions), len(supports), 6))
        for index, (tag, nodes) in enumerate(supports.items()):
            found[:, index] = own.reactions[:, nodes].sum(axis=1)
            found[:, index, 3:] += np.cross(graph.points[nodes] - centres[tag], own.reactions[:, nodes, :3]).sum(axis=1)
        return found

    by_case, combined = solution.read(resultants), workings.ultimate_for("concrete")
    dead, live = (by_case[acting_together(solution, kind), :, 2].sum(axis=0) for kind in ("dead", "live"))
    ultimate = np.zeros((0, len(supports), 6)) if combined is None else combined.read(resultants)
    (force, size), moment = say.unit("N"), say.unit("N*m")[0]
    head = [say("Element", "Elemento"), "X (m)", "Y (m)", say("Rz, dead", "Rz, perm."), say("Rz, live", "Rz, uso")]
    head += say("Rz, least;Rz, most;Rx;Ry;Mx;My", "Rz, mín.;Rz, máx.;Rx;Ry;Mx;My").split(";") * bool(len(ultimate))
    rows = []
    for index, tag in enumerate(supports):
        values, own = [dead[index], live[index]], ultimate[:, index]
        if len(own):
            values += [own[:, 2].min(), own[:, 2].max(), *np.abs(own[:, [0, 1, 3, 4]]).max(axis=0)]
        place = (say.number(value, 2) for value in (centres[tag] + dossier.origin)[:2])
        rows.append([tag, *place, *(say.number(value / size, 1) for value in values)])
    sums = [say.number(own.sum() / size, 1) for own in (dead, live)]
    rows.append(["Total", "", "", *sums, *[""] * (len(head) - 5)])
    yield Heading(say("Reactions", "Reacciones"), 2)
    text = say(
        f"In {force} and {moment}, in the model's axes, about the middle of each element's supports. Dead and live "
        "loads are unfactored. Any other columns are extremes over the ultimate combinations, and do not act together.",
        f"En {force} y {moment}, en los ejes del modelo, respecto del centro de los apoyos de cada elemento. Las "
        "cargas permanentes y de uso están sin mayorar. Las demás columnas son extremos de las combinaciones últimas, "
        "y no son simultáneos.",
    )
    yield Paragraph(text, leads=True)
    yield Table(head, rows, "l" + "R" * (len(head) - 1), has_total=True)
    yield from _on_foundations(dossier, workings, solution)


def _on_foundations(dossier: Dossier, workings: Workings, solution: Solution) -> Iterator[Block]:
    say, elements, rows = dossier.say, dossier.structure.elements, []
    for item in dossier.bearing:
        for column in (own for own in item.elements if isinstance(own, Member) and own.role == "column"):
            foot, combined = column.joints[0], workings.ultimate_for(item.result.material)
            if combined is None or not any(elements[name].role in FOUNDATIONS for name in foot.faces):
                continue
            at = np.array([max(foot.high, 0.0)])
            by_case, ultimate = solution.member_forces(column, at)[:, 0, 0], combined.member_forces(column, at)[:, 0]
            values = [by_case[acting_together(solution, kind)].sum() for kind in ("dead", "live")]
            values += [ultimate[:, 0].min(), ultimate[:, 0].max(), *np.abs(ultimate[:, [1, 2, 4, 5]]).max(axis=0)]
            rows.append([item.tag, *(say.number(value / say.unit("N")[1], 1) for value in values)])
    if rows:
        text = say(
            "Likewise, the forces with which the columns stand on their foundations, in each column's own axes.",
            "Del mismo modo, los esfuerzos con que las columnas llegan a sus fundaciones, en los ejes de cada una.",
        )
        yield Paragraph(text, leads=True)
        head = say("Column;N, dead;N, live;N, least;N, most", "Columna;N, perm.;N, uso;N, mín.;N, máx.").split(";")
        yield Table([*head, "Vy", "Vz", "My", "Mz"], rows, "l" + "R" * 8)
