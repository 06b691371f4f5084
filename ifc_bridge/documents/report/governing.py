"""The governing element of each group: its forces, and every step of its checks."""

from collections.abc import Iterator

from design.analysis.combined import Combined
from design.analysis.envelopes import forces_over
from design.model.structure import Member, Plate
from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.figures.contours import PlateMap
from ifc_bridge.documents.figures.members import force_diagrams, frame_moments, interaction_diagrams
from ifc_bridge.documents.pages.blocks import Block, Figures, Heading, Paragraph, Span
from ifc_bridge.documents.report.checks import check_blocks, status_of, summary_of
from ifc_bridge.documents.report.groups import Group, groups_of, size_of
from ifc_bridge.documents.report.workings import Workings


def verification(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say = dossier.say
    yield from _frame(dossier, workings)
    groups = [group for group in groups_of(dossier) if group.governing.result.governing_check]
    if not groups:
        return
    yield Heading(say("Verification of the elements", "Verificación de los elementos"), new_page=True)
    yield Paragraph(
        say(
            "For each group, this is the element with the largest ratio of demand to capacity; the annex has the "
            "others. Concrete is verified on its bars as they are drawn, at every section and under every "
            "combination, and each check is shown where it is worst. Under a formula stand its numbers, in its own "
            "units. Of a detailing rule, the demand is the side that must be the smaller, and it has a ratio only "
            "when it is not met.",
            "De cada grupo se desarrolla el elemento con mayor relación entre solicitación y capacidad; los demás "
            "están en el anexo. El hormigón se verifica con las armaduras tal como se dibujan, en todas las secciones "
            "y combinaciones, y cada verificación se muestra donde es más desfavorable. Bajo cada fórmula están sus "
            "números, en sus unidades. En una regla de detalle, la demanda es el término que debe ser menor, y solo "
            "hay relación cuando no se cumple.",
        )
    )
    for group in groups:
        yield from _group(dossier, workings, group)


def _frame(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    """The frame of the beam that bends most."""
    say = dossier.say
    above = [item for item in dossier.bearing if item.elements and not _is_buried(dossier, item)]
    beams = [item for item in above if item.result.role == "beam" and "T" in item.result.envelope]
    if not beams or (combined := workings.ultimate_for("concrete")) is None:
        return
    item = max(beams, key=lambda own: max(map(abs, own.result.envelope["My"])))
    beam = item.elements[0]
    members = [own for item in above for own in item.elements if isinstance(own, Member)]
    if isinstance(beam, Member) and (picture := frame_moments(members, combined, beam, say)):
        unit = say.unit("N*m")[0]
        yield Heading(say("Moments in the most loaded frame", "Momentos en el pórtico más solicitado"), 2)
        caption = say(
            f"Envelope of ultimate moments in the plane of {item.tag}, in {unit}, on the side in tension.",
            f"Envolvente de momentos últimos en el plano de {item.tag}, en {unit}, del lado traccionado.",
        )
        yield Figures([picture], caption)


def _is_buried(dossier: Dossier, item: Item) -> bool:
    """Foundation beams bend so much more that they would flatten the rest of a diagram."""
    soil = dossier.project.soil.level
    return bool(item.box[1, 2] < (dossier.ground if soil is None else soil - dossier.origin[2]) + 0.01)


def _group(dossier: Dossier, workings: Workings, group: Group) -> Iterator[Block]:
    say, item = dossier.say, group.governing
    result = item.result
    yield Heading(f"{group.title}: {item.tag}", 2)
    facts = [
        result.name * (result.name != item.tag and not result.proposed),
        size_of(item, say),
        result.storey,
        result.guid,
    ]
    start = say(
        f"Elements in the group: {len(group.items)}. Governing",
        f"Elementos del grupo: {len(group.items)}. Determinante",
    )
    text: list[Span] = [(f"{start}: ", ""), (item.tag, "bold"), (f" ({'; '.join(filter(None, facts))}), ", "")]
    yield Paragraph([*text, *status_of(result.status, say), (".", "")], leads=True)
    if result.reinforcement:
        label = say("Bars", "Armadura")
        yield Paragraph([(f"{label}: ", "bold"), (f"{say.told(result.reinforcement)}.", "")])
    if result.reason:
        yield Paragraph([(f"{say('Reason', 'Motivo')}: ", "bold"), (f"{say.noted(result.reason)}.", "")])
    if result.proposed_section not in (None, result.section):
        label = say("Section proposed, to go with the other proposals", "Sección propuesta, junto con las demás")
        yield Paragraph([(f"{label}: ", "bold"), (f"{say.told(result.proposed_section or '')}.", "")])
    yield summary_of(result.checks, say)
    if item.elements and (combined := workings.ultimate_for(result.material)) is not None:
        yield from _figures(dossier, workings, item, combined)
    for check in sorted(result.checks, key=lambda own: own.name != result.governing_check):
        yield from check_blocks(check, say)


def _figures(dossier: Dossier, workings: Workings, item: Item, combined: Combined) -> Iterator[Block]:
    say, element, check = dossier.say, item.elements[0], item.result.governing()
    if check is not None and check.location is not None:
        place = check.location - dossier.origin
        element = min(item.elements, key=lambda own: float(((own.prism.box.mean(axis=0) - place) ** 2).sum()))
    caption = f"{item.tag}: " + say("envelope of the ultimate combinations", "envolvente de las combinaciones últimas")
    if isinstance(element, Plate):
        if element.role == "footing":  # it is designed on whole sections, not on its few shells
            return
        forces, chart = forces_over(combined, element), PlateMap(dossier.structure, element)
        extremes = {say("least", "mín."): forces.min(axis=0), say("greatest", "máx."): forces.max(axis=0)}
        panels = [("Mx", 0, "N*m/m"), ("My", 1, "N*m/m")]
        panels += [("Nx", 3, "N/m"), ("Ny", 4, "N/m")] * (item.result.role == "wall")
        note = say("The checks average it over strips.", "Las verificaciones la promedian por franjas.")
        for name, k, unit in panels:
            pictures = [chart.picture(values[:, k], f"{name} {side}", unit, say) for side, values in extremes.items()]
            yield Figures(pictures, f"{caption}, {name}. {note}")
        return
    if diagrams := force_diagrams(combined, element, say):
        yield Figures(diagrams, f"{caption}, {say('from node to node', 'de nodo a nodo')}.")
    if found := workings.interaction_of(element.id):
        caption = say(
            "its governing section and forces, on cuts through the design interaction surface",
            "sección y esfuerzos determinantes, sobre cortes de la superficie de interacción de cálculo",
        )
        yield Figures(interaction_diagrams(found, say), f"{item.tag}: {caption}.")
