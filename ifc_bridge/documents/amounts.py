"""The take-off as rows, for the spreadsheet and the report alike."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from ifc_bridge.documents.dossier import Cover, Dossier, Item
from ifc_bridge.documents.language import Language
from ifc_bridge.results import BudgetResult, Quantities

MEASURES = {
    "concrete": ("Concrete", "Hormigón"),
    "formwork": ("Formwork", "Encofrado"),
    "bars": ("Reinforcing bars", "Armadura"),
    "steel": ("Structural steel", "Acero estructural"),
    "excavation": ("Excavation", "Excavación"),
    "blinding": ("Blinding", "Hormigón de limpieza"),
    "fill": ("Fill", "Relleno"),
}


@dataclass
class Amount:
    count: int
    concrete: float
    formwork: float
    bars: float
    steel: float
    by_diameter: dict[float, float]
    reinforced: float  # the concrete of the elements that have bars

    @property
    def density(self) -> float | None:
        return self.bars / self.reinforced if self.reinforced > 0 else None

    @property
    def values(self) -> list[float | None]:
        """In the order of `amount_headings`."""
        return [self.concrete or None, self.formwork or None, self.bars or None, self.density, self.steel or None]


def amount_headings(say: Language) -> list[tuple[str, int]]:
    """Each with its decimals."""
    concrete, formwork, bars, steel = (say(*MEASURES[name]) for name in ("concrete", "formwork", "bars", "steel"))
    density = say("Bars (kg/m³)", "Cuantía (kg/m³)")
    return [(f"{concrete} (m³)", 2), (f"{formwork} (m²)", 1), (f"{bars} (kg)", 0), (density, 0), (f"{steel} (kg)", 0)]


def amount_of(items: Iterable[Item]) -> Amount:
    found = Amount(0, 0.0, 0.0, 0.0, 0.0, defaultdict(float), 0.0)
    for item in items:
        result = item.result
        found.count += 1
        found.formwork += result.formwork
        found.concrete += result.volume * (result.material == "concrete")
        found.steel += result.steel_mass * (result.material == "steel")
        found.reinforced += result.volume * bool(item.sets or result.status == "pass") * (result.material == "concrete")
        for own in item.sets:
            found.by_diameter[round(own.mark.shape.diameter, 5)] += len(own.placements) * own.mark.shape.mass
    found.bars = sum(found.by_diameter.values())
    return found


def measured_items(dossier: Dossier) -> list[Item]:
    return [item for item in dossier.items if item.result.is_measured]


def by_class(dossier: Dossier) -> dict[str, Amount]:
    groups = defaultdict(list)
    for item in measured_items(dossier):
        groups[dossier.say.role(item.result.role, plural=True)].append(item)
    return {name: amount_of(items) for name, items in groups.items()}


def by_storey(dossier: Dossier) -> dict[str, Amount]:
    groups: dict[str, list[Item]] = {name: [] for name in dossier.storeys}
    for item in measured_items(dossier):
        groups.setdefault(item.result.storey or dossier.say("No storey", "Sin planta"), []).append(item)
    return {name: amount_of(items) for name, items in groups.items() if items}


def totals(quantities: Quantities, say: Language) -> list[tuple[str, str, float]]:
    """Name, unit and amount."""
    rows = [
        ("concrete", "m³", quantities.concrete),
        ("formwork", "m²", quantities.formwork),
        ("bars", "kg", quantities.bars),
        ("steel", "kg", quantities.structural_steel),
        ("excavation", "m³", quantities.excavation),
        ("blinding", "m²", quantities.blinding_area),
        ("blinding", "m³", quantities.blinding),
        ("fill", "m³", quantities.fill),
    ]
    return [(say(*MEASURES[name]), unit, amount) for name, unit, amount in rows]


def decimals_of(value: float) -> int:
    return next((places for places in (2, 3) if round(value, places) == round(value, 4)), 4)


def printed_unit(unit: str) -> str:
    return {"m2": "m²", "m3": "m³"}.get(unit, unit)


def rules_of_measure(dossier: Dossier) -> str:
    say, options = dossier.say, dossier.project.earthworks
    space, bed, under = (say.number(own, 2) for own in (options.working_space, options.blinding, options.replaced))
    joints = say(
        "Joints are counted once: in the slab, or else the footing, column, beam or wall, in that order.",
        "Los nudos se computan una sola vez: en la losa o, en su defecto, en la zapata, columna, viga o muro.",
    )
    gross = say(
        "The model has no solids, so members are measured from node to node, and joints count more than once.",
        "El modelo no tiene sólidos: las piezas se miden de nodo a nodo, y los nudos se computan más de una vez.",
    )
    return (joints if dossier.has_solids else gross) + say(
        " Formwork is the sides and soffits that touch neither concrete nor the soil. Bars include laps and hooks, "
        "and no offcuts; kg/m³ is over the elements that have bars. Structural steel has no connections. Pits have "
        f"upright sides {space} m from the foundations, and go {under} m below {bed} m of blinding. Only a basement "
        "on a raft is counted.",
        " El encofrado son los laterales y fondos que no tocan hormigón ni suelo. La armadura incluye empalmes y "
        "ganchos, sin despuntes; la cuantía se refiere a los elementos armados. El acero estructural no incluye "
        f"uniones. Los pozos tienen paredes verticales a {space} m de las fundaciones, y bajan {under} m bajo {bed} m "
        "de hormigón de limpieza. Solo se computa un sótano sobre platea.",
    )


def budget_notes(cover: Cover, budget: BudgetResult) -> list[str]:
    say, waste, notes = cover.say, cover.project.budget.bar_waste, []
    if waste:
        share = say.number(100 * waste)
        notes.append(say(f"Bars include {share} % of offcuts.", f"La armadura incluye un {share} % de despuntes."))
    left = defaultdict[tuple[str, str], float](float)
    for own in budget.unpriced:
        left[own.measure, own.unit] += own.quantity
    if left:
        listed = "; ".join(
            f"{say(*MEASURES[m]).lower()}, {say.number(q, 1)} {printed_unit(u)}" for (m, u), q in left.items()
        )
        start = say("Measured in the model, with no price of its own", "Medido en el modelo, sin precio propio")
        notes.append(f"{start}: {listed}.")
    return notes
