"""The take-off and the budget."""

from collections.abc import Iterator

from ifc_bridge.documents import amounts
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.language import Language
from ifc_bridge.documents.pages.blocks import Block, Heading, Paragraph, Table, Text
from ifc_bridge.documents.standing import shortfalls
from ifc_bridge.results import BudgetResult


def quantities(dossier: Dossier) -> Iterator[Block]:
    say, found = dossier.say, dossier.results.quantities
    if found is None:
        return
    yield Heading(say("Quantities", "Cómputo de materiales"))
    yield Paragraph(amounts.rules_of_measure(dossier))
    for text in shortfalls(dossier):
        yield Paragraph([(text, "not-checked")])
    headings, whole = amounts.amount_headings(say), amounts.amount_of(amounts.measured_items(dossier))
    used = [k for k, value in enumerate(whole.values) if value]
    for name, groups in (
        (say("Kind", "Tipo"), amounts.by_class(dossier)),
        (say("Storey", "Planta"), amounts.by_storey(dossier)),
    ):
        rows = [
            [label, *(say.number(own.values[k], headings[k][1]) for k in used)]
            for label, own in (*groups.items(), ("Total", whole))
        ]
        yield Table([name, *(headings[k][0] for k in used)], rows, "2" + "R" * len(used), has_total=True)
    if sizes := found.by_diameter:
        rows = [
            [name, *(say.number(value, 0) for value in (*values, sum(values)))]
            for name, values in (
                (say("Length (m)", "Largo (m)"), [own.length for own in sizes]),
                (say("Weight (kg)", "Peso (kg)"), [own.mass for own in sizes]),
            )
        ]
        head = [say("Bars", "Armadura"), *(f"Ø{own.diameter * 1000:g}" for own in sizes), "Total"]
        yield Table(head, rows, "l" + "R" * (len(sizes) + 1))
    if found.excavation:
        rows = [[name, say.number(amount, 2), unit] for name, unit, amount in amounts.totals(found, say)[4:]]
        yield Table([say("Earthworks", "Movimiento de suelos"), say("Quantity", "Cantidad"), ""], rows, "lrl")
    if dossier.results.budget is not None:
        yield from _budget(dossier, dossier.results.budget)


def _budget(dossier: Dossier, budget: BudgetResult) -> Iterator[Block]:
    say, chapter, rows = dossier.say, "", list[list[Text]]()
    yield Heading(say("Budget", "Presupuesto"))
    for line in budget.lines:
        if line.chapter != chapter:
            rows.append([[(chapter := line.chapter, "bold")], "", "", "", ""])
        numbers = (_exact(value, say) for value in (line.quantity, line.price, line.amount))
        rows.append([line.description + " *" * (line.measure is None), amounts.printed_unit(line.unit), *numbers])
    rows.append(["Total", "", "", "", say.number(budget.total, 2)])
    head = say("Description,Unit,Quantity,Unit price,Amount", "Descripción,Unidad,Cantidad,Precio unitario,Importe")
    yield Table((head + f" ({budget.currency})" * bool(budget.currency)).split(",", 4), rows, "1lrrr", has_total=True)
    notes = amounts.budget_notes(dossier, budget)
    if any(line.measure is None for line in budget.lines):
        notes.insert(0, say("* The quantity is the price list's.", "* La cantidad es la de la lista de precios."))
    if notes := notes + shortfalls(dossier):
        yield Paragraph(" ".join(notes), small=True)


def _exact(value: float, say: Language) -> str:
    """With the decimals that it has, so that each line multiplies out."""
    return say.number(value, amounts.decimals_of(value))
