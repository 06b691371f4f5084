"""The combinations, as the factors of each kind of load. One by one, they may be a thousand."""

from collections.abc import Iterator

import numpy as np

from design.analysis.combined import Combined
from design.model.units import Array
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.pages.blocks import Block, Bullets, Heading, Paragraph, Table, Text
from ifc_bridge.documents.report.basis import code_title
from ifc_bridge.documents.report.loads import KINDS
from ifc_bridge.documents.report.workings import Workings

STATES = {
    "ultimate": ("Ultimate limit states", "Estados límite últimos"),
    "characteristic": ("Service, characteristic", "Servicio, características"),
    "frequent": ("Service, frequent", "Servicio, frecuentes"),
    "quasi-permanent": ("Service, quasi-permanent", "Servicio, cuasipermanentes"),
    "soil": ("On the soil", "Sobre el suelo"),
}


def combinations(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, solved = dossier.say, {tuple(own.names): own for own in workings.combined}
    if not (sets := [own for own in dossier.results.combination_sets if tuple(own.combinations) in solved]):
        return
    yield Heading(say("Combinations", "Combinaciones"), 2)
    yield Paragraph(
        say(
            "Each row gives the factors of the kinds of load, and stands for many combinations: with each variable "
            "load present and absent, the wind and the earthquake in each direction and sense, and the live load in "
            "alternate and adjacent bays. Each check names the one that governs it, and results.json lists them all.",
            "Cada fila da los factores de los tipos de carga, y representa muchas combinaciones: con cada carga "
            "variable presente y ausente, el viento y el sismo en cada dirección y sentido, y la sobrecarga en paños "
            "alternados y contiguos. Cada verificación nombra la que la determina, y results.json las lista todas.",
        )
    )
    for own in sets:
        source = ", ".join(filter(None, (say.told(own.material), code_title(own.code), say.told(own.clause))))
        count = f"{say('Combinations', 'Combinaciones')}: {len(own.combinations)}."
        title: Text = [(say(*STATES[own.limit_state]), "bold"), (f" ({source})" * bool(source) + f". {count}", "")]
        yield Paragraph(title, small=True, leads=True)
        kinds, factors = _by_kind(solved[tuple(own.combinations)])
        rows = [[say.number(factor or None) for factor in row] for row in factors.tolist()]
        yield Table([say(*KINDS[kind]).capitalize() for kind in kinds], rows, "r" * len(kinds))
    if stated := dossier.project.combination:
        yield Paragraph(say("The project's own are among them:", "Entre ellas están las del proyecto:"), leads=True)
        terms = (" + ".join(f"{say.number(f)} {case}" for case, f in own.factors.items()) for own in stated)
        yield Bullets([f"{own.name}: {text}" for own, text in zip(stated, terms, strict=True)])


def _by_kind(combined: Combined) -> tuple[list[str], Array]:
    """A row that is another with some variable loads absent is left out."""
    cases, factors = combined.solution.cases, np.abs(combined.combinations.factors)
    kinds = [kind for kind in KINDS if any(case.kind == kind and not case.derived for case in cases)]
    largest = [factors[:, [case.kind == kind for case in cases]].max(axis=1) for kind in kinds]
    rows = np.array(list(dict.fromkeys(map(tuple, np.column_stack(largest).round(4).tolist()))))
    within = ((rows[:, None] == rows[None]) | (rows[:, None] == 0)).all(axis=2)
    return kinds, rows[within.sum(axis=1) == 1]
