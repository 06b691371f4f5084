"""The price list applied to the take-off."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from design.model.errors import InputError
from ifc_bridge.read.prices import PriceRow
from ifc_bridge.results import BudgetLine, BudgetResult, Unpriced

MAIN_UNITS = {"formwork": "m2", "blinding": "m2", "bars": "kg", "steel": "kg"}  # the others are in m3


@dataclass
class Measured:
    """One measure of one element, or of the site, in each unit that it can be priced by."""

    measure: str
    amounts: dict[str, float]
    element: str = ""
    role: str = ""
    diameter: float | None = None


def budget_of(
    rows: Sequence[PriceRow], measured: Sequence[Measured], selections: Mapping[str, set[str]], currency: str
) -> BudgetResult:
    """Each quantity goes to the rows that name it most closely, so that a general row takes only what is left."""
    totals, unpriced = defaultdict[int, float](float), defaultdict[tuple[str, str], float](float)
    for own in measured:
        ranks = {index: _closeness(row, own, selections) for index, row in enumerate(rows)}
        if not (best := max(ranks.values(), default=0)):
            unpriced[own.measure, own.role] += own.amounts[MAIN_UNITS.get(own.measure, "m3")]
        for index in (index for index, rank in ranks.items() if rank == best > 0):
            row = rows[index]
            if (unit := "kg" if row.unit == "t" else row.unit) not in own.amounts:
                cure = f"price it by {' or '.join(own.amounts)}, or name other elements"
                raise InputError(f"{row.place}: it takes in a {own.role}, which is not measured in {unit}; {cure}")
            totals[index] += own.amounts[unit] / (1000 if row.unit == "t" else 1)
    lines, chapter = [], ""
    for index, row in enumerate(rows):
        if row.price is None:
            chapter = row.description
            continue
        # Rounded as it is printed, so that the budget can be checked with a calculator.
        quantity = round(totals[index], 3 if row.unit == "t" else 2) if row.quantity is None else row.quantity
        lines.append(
            BudgetLine(
                chapter=chapter,
                description=row.description,
                measure=row.measure or None,
                unit=row.unit,
                quantity=quantity,
                price=row.price,
                amount=round(quantity * row.price + 1e-9, 2),
            )
        )
    return BudgetResult(
        currency=currency,
        lines=lines,
        total=round(sum(line.amount for line in lines), 2),
        unpriced=[
            Unpriced(measure=measure, role=role, quantity=quantity, unit=MAIN_UNITS.get(measure, "m3"))
            for (measure, role), quantity in sorted(unpriced.items())
            if quantity > 0.005
        ],
    )


def _closeness(row: PriceRow, own: Measured, selections: Mapping[str, set[str]]) -> int:
    """Zero where the row does not take it."""
    if row.measure != own.measure:
        return 0
    if row.selector:
        return 4 * (own.element in selections[row.selector])
    if row.diameter is not None:
        return 3 * (own.diameter is not None and abs(own.diameter - row.diameter) < 5e-4)
    return 2 * (row.role == own.role) if row.role else 1
