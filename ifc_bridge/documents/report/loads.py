"""The loads and their combinations."""

from collections.abc import Iterator

from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.language import Language
from ifc_bridge.documents.pages.blocks import Block, Bullets, Heading, Paragraph, Table
from ifc_bridge.documents.report.checks import step_blocks
from ifc_bridge.documents.report.workings import Workings
from ifc_bridge.documents.standing import some_tags
from ifc_bridge.project_loads import Load

KINDS = {
    "dead": ("permanent", "permanente"), "live": ("live", "sobrecarga de uso"),
    "roof": ("roof live", "sobrecarga de cubierta"),
    "wind": ("wind", "viento"), "earthquake": ("earthquake", "sismo"), "fluid": ("fluid", "líquido"),
    "earth": ("earth", "empuje de suelo"), "snow": ("snow", "nieve"), "hail": ("hail", "granizo"),
    "temperature": ("temperature", "temperatura"),
}  # fmt: skip
# The keys and values of [wind] and [earthquake].
_WORDS = {
    "speed": ("basic speed", "velocidad básica"), "terrain": ("terrain", "exposición"),
    "category": ("category", "categoría"), "enclosure": ("enclosure", "cerramiento"), "form": ("form", "forma"),
    "clad_above": ("clad above", "cerrado desde la cota"), "ground": ("ground level", "cota del terreno"),
    "blockage": ("blockage", "obstrucción"), "roof_Cp": ("Cp of the roof", "Cp de la cubierta"),
    "damping": ("damping", "amortiguamiento"), "gamma": ("γ", "γ"), "drift_limit": ("drift limit", "límite de deriva"),
    "zone": ("zone", "zona"), "soil": ("site class", "tipo de suelo"), "system": ("system", "sistema"),
    "period": ("period", "período"), "method": ("method", "método"), "eccentricity": ("eccentricity", "excentricidad"),
    "orthogonal": ("share of the other direction", "fracción de la otra dirección"),
    "live_share": ("share of the live load in the mass", "fracción de la sobrecarga en la masa"),
    "damageable": ("damageable partitions:", "tabiquería dañable:"), "True": ("yes", "sí"), "False": ("no", "no"),
    "building": ("building", "edificio"), "open": ("open", "abierta"), "canopy": ("canopy", "cubierta aislada"),
    "enclosed": ("enclosed", "cerrado"), "partial": ("partial", "parcial"), "static": ("static", "estático"),
    "spectral": ("spectral", "espectral"),
}  # fmt: skip


def actions(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, results = dossier.say, dossier.results
    if not results.load_cases:
        return
    yield Heading(say("Loads and combinations", "Acciones y combinaciones"))
    yield Heading(say("Load cases", "Casos de carga"), 2)
    yield Paragraph(
        say(
            "SW is the weight of all that the model holds. The resultants are in the model's axes, with Z upward. "
            "The loads that were assumed are on the first page.",
            "SW es el peso propio de todo lo que contiene el modelo. Las resultantes están en los ejes del modelo, "
            "con Z hacia arriba. Las cargas supuestas figuran en la primera página.",
        ),
        leads=True,
    )
    (force, per_force), (length, per_length) = say.unit("N"), say.unit("mm")
    rows = [
        [
            say.case(case.name),
            say(*KINDS[case.kind]),
            *(say.number(value / per_force, 1) for value in (*case.applied, *case.reactions)),
            say.number(case.max_displacement / per_length, 2),
        ]
        for case in results.load_cases
    ]
    head = [say("Case", "Caso"), say("Kind", "Tipo"), *(f"{name}{axis}" for name in "FR" for axis in "xyz")]
    yield Table([*head, f"δ ({length})"], rows, "ll" + "R" * 7)
    legend = say(
        f"F: applied, and R: reactions, in {force}. δ: largest displacement.",
        f"F: cargas aplicadas, y R: reacciones, en {force}. δ: mayor desplazamiento.",
    )
    yield Paragraph([(legend, "faint")], small=True)
    if given := list(_given(dossier, workings)):
        yield Heading(say("Loads given", "Cargas indicadas"), 2)
        yield Table(say("Case,Load,On", "Caso,Carga,Sobre").split(","), given, "234")
    for name in ("wind", "earthquake"):
        if (site := workings.settings.get(name, {})) and site.get("code") != "none":
            yield Heading(say(*KINDS[name]).capitalize(), 2)
            facts = (f"{_word(key, say)} {_word(str(value), say)}" for key, value in site.items() if key != "code")
            yield Paragraph([(f"{say('Site', 'Emplazamiento')}: ", "bold"), (f"{'; '.join(facts)}.", "")])
            if told := [say.noted(note.text) for note in results.assumptions if note.text.startswith(name.title())]:
                yield Bullets(told)
            for action in results.actions:
                if any(case.name == action.case and case.kind == name for case in results.load_cases):
                    yield Heading(f"{say('Case', 'Caso')} {say.case(action.case)}", 3)
                    yield from step_blocks(action.steps, say)


def _word(typed: str, say: Language) -> str:
    return say(*_WORDS[typed]) if typed in _WORDS else say.told(typed)


def _given(dossier: Dossier, workings: Workings) -> Iterator[list[str]]:
    say, project = dossier.say, dossier.project

    def on(select: str | None) -> str:
        if select is None:
            return say("the roofs", "las cubiertas")
        return some_tags(dossier, workings.selections.get(select, ()), 6) or select

    level = say("up to the level", "hasta la cota")
    for load in project.load:
        yield [load.case, _amount(load, say), on(load.select)]
    for use in project.use:
        extra = f", {say.quantity(use.load, 'N/m2')}" * bool(use.load) + f" × {say.number(use.impact)}" * bool(
            use.impact
        )
        yield [say(*KINDS["live"]), say.told(use.use) + extra, on(use.select)]
    for tank in project.tank:
        liquid = f"{say('liquid of', 'líquido de')} {say.quantity(tank.unit_weight, 'N/m3')}"
        yield [tank.case, f"{liquid} {level} {say.number(tank.level, 2)} m", on(tank.select)]
    for earth in project.earth:
        soil = f"{say('soil of', 'suelo de')} {say.quantity(earth.unit_weight, 'N/m3')}"
        yield [earth.case, f"{soil} {level} {say.number(earth.level, 2)} m", on(earth.select)]
    for props in project.props:
        yield [props.case, f"{say('props of', 'puntales de')} {on(props.select)}", on(props.on)]
    if project.snow is not None:
        yield [say(*KINDS["snow"]), say.quantity(project.snow.load, "N/m2"), on(project.snow.select)]
    if project.hail is not None:
        depth = f"{say('a layer of', 'una capa de')} {say.quantity(project.hail.depth, 'm')}"
        yield [say(*KINDS["hail"]), depth, on(project.hail.select)]


def _amount(load: Load, say: Language) -> str:
    amounts = (load.area, "N/m2"), (load.line, "N/m"), (load.point, "N"), (load.change, "K"), (load.gradient, "K")
    text = "; ".join(say.quantity(value, unit) for value, unit in amounts if value is not None)
    if load.direction != (0, 0, -1):
        text += f" {say('along', 'según')} ({'; '.join(say.number(own) for own in load.direction)})"
    is_partial = any(own is not None for own in (load.start, load.end, load.path, load.region))
    return text + say(", on a part", ", en una parte") * is_partial
