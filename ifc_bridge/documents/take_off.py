"""quantities.xlsx: the take-off and the budget."""

from ifc_bridge.documents import amounts
from ifc_bridge.documents.amounts import Amount
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.standing import shortfalls, standing
from ifc_bridge.documents.workbook import Column, Formula, Page, Value, Workbook
from ifc_bridge.results import BudgetResult, Quantities


def take_off_book(dossier: Dossier, quantities: Quantities) -> bytes:
    say, book, notes = dossier.say, Workbook(dossier.title, standing(dossier)), shortfalls(dossier)
    columns = [Column(say("Item", "Concepto"), 50), Column(say("Unit", "Unidad"), 14)]
    columns.append(Column(say("Quantity", "Cantidad"), 22, 2))
    page = Page(book, say("Summary", "Resumen"), columns, [amounts.rules_of_measure(dossier), *notes])
    for row in amounts.totals(quantities, say):
        page.add(row)

    sizes = [own.diameter for own in quantities.by_diameter]
    shared = [Column(title, 17, decimals, "kg/m³" not in title) for title, decimals in amounts.amount_headings(say)]
    shared += [Column(f"Ø{size * 1000:g} (kg)", 10, 0, True) for size in sizes]

    def values(amount: Amount) -> list[Value]:
        return [*amount.values, *(amount.by_diameter.get(size) for size in sizes)]

    for name, heading, groups in (
        (say("By class", "Por tipo"), say("Kind", "Tipo"), amounts.by_class(dossier)),
        (say("By storey", "Por planta"), say("Storey", "Planta"), amounts.by_storey(dossier)),
    ):
        page = Page(
            book, name, [Column(heading, 30), Column(say("Elements", "Elementos"), 11, 0, True), *shared], notes
        )
        for label, amount in groups.items():
            page.add([label, amount.count, *values(amount)])
        page.total()

    titles = say("Element,Name,GlobalId,Kind,Storey,Status", "Elemento,Nombre,GlobalId,Tipo,Planta,Estado").split(",")
    columns = [Column(title, width) for title, width in zip(titles, (16, 34, 28, 20, 20, 15), strict=True)]
    page = Page(book, say("By element", "Por elemento"), [*columns, *shared], notes)
    for item in amounts.measured_items(dossier):
        own = item.result
        texts = [item.tag, own.name, own.guid, say.role(own.role), own.storey, say.status(own.status)]
        page.add([*texts, *values(amounts.amount_of([item]))])
    page.total(filtered=True)
    if dossier.results.budget is not None:
        _budget(book, dossier, dossier.results.budget)
    return book.closed()


def _budget(book: Workbook, dossier: Dossier, budget: BudgetResult) -> None:
    say, money = dossier.say, f" ({budget.currency})" * bool(budget.currency)
    columns = [
        Column(say("Description", "Descripción"), 56),
        Column(say("Unit", "Unidad"), 9),
        Column(say("Quantity", "Cantidad"), 13, max(amounts.decimals_of(line.quantity) for line in budget.lines)),
        Column(
            say("Unit price", "Precio unitario") + money,
            15,
            max(amounts.decimals_of(line.price) for line in budget.lines),
        ),
        Column(say("Amount", "Importe") + money, 18, 2, True),
        Column(say("Source of the quantity", "Origen de la cantidad"), 16),
    ]
    notes = [*amounts.budget_notes(dossier, budget), *shortfalls(dossier)]
    page, chapter = Page(book, say("Budget", "Presupuesto"), columns, notes), ""
    for line in budget.lines:
        if line.chapter != chapter:
            page.line(chapter := line.chapter, bold=True, bg_color="#F0F3F7")
        source = say("model", "modelo") if line.measure else say("price list", "lista de precios")
        amount = Formula("=ROUND({C}*{D},2)", line.amount)
        page.add([line.description, amounts.printed_unit(line.unit), line.quantity, line.price, amount, source])
    page.total()
