"""What is designed, to which codes, and of what."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from design.actions.live import LIVE_CODES
from design.codes import CONCRETE_CODES
from design.codes.steel import STEEL_CODES
from design.model.materials import Material
from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.figures.canvas import PAGE
from ifc_bridge.documents.figures.views import Solids
from ifc_bridge.documents.language import NOTHING, ROLES, Language
from ifc_bridge.documents.pages.blocks import Block, Bullets, Figures, Heading, Paragraph, Table
from ifc_bridge.documents.report.workings import Workings
from ifc_bridge.palette import BANDS, FAILS, UNCHECKED, shade_of
from ifc_bridge.write.bending import bending_of

ROLE_COLOURS = {
    "pile": "#8d7b68", "footing": "#b39b7d", "raft": "#cdbb9f", "column": "#d9794f", "wall": "#9db8a0",
    "beam": "#5b8fc7", "brace": "#8e6bb0", "slab": "#d8dce1", "stair": "#e3c565",
}  # fmt: skip
SITE_CODES = {
    "cirsoc-102-05": "CIRSOC 102-2005", "nb-1225003": "NB 1225003", "unit-50-84": "UNIT 50-84",
    "cte-se-ae": "CTE DB SE-AE",
}  # fmt: skip


def code_title(code: str) -> str:
    known = CONCRETE_CODES.get(code) or STEEL_CODES.get(code) or LIVE_CODES.get(code)
    return known.title if known else SITE_CODES.get(code, code)


def structure(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, items = dossier.say, [item for item in dossier.bearing if item.solids]
    yield Heading(say("The structure", "La estructura"), new_page=True)
    if not items:
        return
    roles = [role for role in ROLES if any(item.result.role == role for item in items)]
    solids = Solids(items, dossier.structure.plan_axes, PAGE, 100)
    key = [(say.role(role, plural=True), ROLE_COLOURS.get(role, "#aaaaaa")) for role in roles]
    picture = solids.coloured([ROLE_COLOURS.get(item.result.role, "#aaaaaa") for item in items], key)
    yield Figures([picture], say("The elements that bear load.", "Elementos portantes."))
    if workings.is_designed:
        key = [(f"≤ {say.number(limit, 2)}", shade.colour) for limit, shade in BANDS.items()]
        key += [(say.status("fail"), FAILS.colour), (say.status("not-checked"), UNCHECKED.colour)]
        caption = say("Ratio of demand to capacity.", "Relación entre solicitación y capacidad.")
        yield Figures([solids.coloured([_colour(item) for item in items], key)], caption)
        inner = [item for item in items if item.result.role not in ("slab", "wall")]
        volumes = [sum(item.result.volume for item in own) for own in (inner, items)]
        if inner and volumes[0] < 0.85 * volumes[1] and len(dossier.results.storeys) > 1:
            solids = Solids(inner, dossier.structure.plan_axes, PAGE, 100)
            caption = say("The same, without slabs and walls.", "Lo mismo, sin losas ni muros.")
            yield Figures([solids.coloured([_colour(item) for item in inner], key)], caption)
    corners = np.vstack([np.array(own.hull().to_mesh64().vert_properties)[:, :3] for i in items for own in i.solids])
    x, y, z = (say.number(size, 1) for size in np.ptp(corners @ dossier.structure.plan_axes.T, axis=0))
    yield Paragraph(
        say(
            f"It measures {x} by {y} m in plan, and is {z} m high.", f"Mide {x} por {y} m en planta, y {z} m de altura."
        ),
        leads=True,
    )
    rows = []
    for role in ROLES:
        if own := [item.result for item in dossier.items if item.result.role == role]:
            counts, rated = Counter(result.status for result in own), [r.utilisation for r in own if r.utilisation]
            is_endless = any(result.status == "fail" and result.utilisation is None for result in own)
            largest = "∞" if is_endless else say.ratio(max(rated, default=None))
            tally = [str(counts[status] or NOTHING) for status in ("pass", "fail", "not-checked", "excluded")]
            rows.append([say.role(role, plural=True), str(len(own)), *tally, largest])
    head = say(
        "Kind,Elements,Pass,Fail,Not checked,Not bearing,Largest ratio",
        "Tipo,Elementos,Cumplen,No cumplen,No verificados,No portantes,Mayor relación",
    )
    yield Table(head.split(","), rows, "1rrrrrr")


def _colour(item: Item) -> str:
    return shade_of(item.result.status, item.result.utilisation).colour


def codes(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, project = dossier.say, dossier.project
    absent, given = say("declared absent", "se declara que no actúa"), say("loads given", "cargas dadas")
    kinds, wind, quake = {case.kind for case in dossier.results.load_cases}, project.wind, project.earthquake
    unstated = {kind: given if kind in kinds else say("not given", "no indicado") for kind in ("wind", "earthquake")}
    if wind is not None and (wind.acts or "wind" not in kinds):
        unstated["wind"] = code_title(wind.code) if wind.acts else absent
    if quake is not None and (quake.code != "none" or "earthquake" not in kinds):
        unstated["earthquake"] = say.told(quake.site().title) if quake.code != "none" else absent
    method = f" ({project.codes.steel_method.upper()})" * (project.codes.steel == "aisc-360-16")
    rows = [
        [say("Concrete", "Hormigón"), code_title(project.codes.concrete or "")],
        [say("Steel", "Acero"), code_title(project.codes.steel or "") + method],
        [say("Live loads", "Sobrecargas de uso"), code_title(project.codes.live or "")],
        [say("Wind", "Viento"), unstated["wind"]],
        [say("Earthquake", "Sismo"), unstated["earthquake"]],
    ]
    yield Heading(say("Codes and scope", "Normas y alcance"))
    yield Table(say("Subject,Code", "Materia,Norma").split(","), [row for row in rows if row[1]], "13")
    if not workings.is_designed:
        return
    yield Paragraph(
        say(
            "A clause marked “unconfirmed” could not be compared with the code's text, and one that names another "
            "code is borrowed from it. The reviewer must confirm both. Outside the program's scope are fire, fatigue, "
            "the vibration of floors, the stability of slopes and excavations, liquefaction and long-term "
            "consolidation, and formwork and erection.",
            "Un artículo marcado «sin confirmar» no pudo cotejarse con el texto de la norma, y el que nombra otra "
            "norma está tomado de ella. El revisor debe confirmar ambos. Quedan fuera del alcance del programa el "
            "fuego, la fatiga, la vibración de entrepisos, la estabilidad de taludes y excavaciones, la licuación y "
            "la consolidación a largo plazo, y los encofrados y el montaje.",
        )
    )


def materials(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say, uses = dossier.say, defaultdict[Material, dict[str, None]](dict)
    for item in dossier.bearing:
        uses[item.material][say.role(item.result.role, plural=True).lower()] = None
    rows = []
    for material, roles in sorted(uses.items(), key=lambda pair: (pair[0].kind, pair[0].fc, pair[0].cover)):
        is_concrete = material.kind == "concrete"
        stresses = (material.fc * is_concrete, material.fy, material.E)
        rows.append(
            [
                say.opening(material.kind),
                ", ".join(roles),
                *(say.number(own / say.unit("Pa")[1] or None) for own in stresses),
                say.number(material.unit_weight / say.unit("N/m3")[1]),
                say.number(material.cover / say.unit("mm")[1] if is_concrete else None),
            ]
        )
    stress = say.unit("Pa")[0]
    strength = "fck" if dossier.project.codes.concrete in ("cbh-87", "ehe-08") else "f'c"
    head = ["Material", say("In", "En"), f"{strength} ({stress})", f"fy ({stress})", f"E ({stress})"]
    head += [f"γ ({say.unit('N/m3')[0]})", f"{say('Cover', 'Recubr.')} ({say.unit('mm')[0]})"]
    yield Heading(say("Materials", "Materiales"))
    yield Table(head, rows, "l1rrrrr")
    if dossier.results.command == "check":
        text = say(
            "These are the strengths that the review takes; it has no tests of them. Bars are taken as ribbed. The "
            "cover is the one required, and the bars' own is measured against it.",
            "Estas son las resistencias que adopta la revisión, que no dispone de ensayos. Las barras se suponen "
            "corrugadas. El recubrimiento es el exigido, y con él se compara el de las barras.",
        )
        yield Paragraph(text, small=True)
    elif workings.is_designed:
        yield Heading(say("Specification", "Especificaciones"), 3)
        yield Bullets(list(_specification({material.kind for material in uses}, say)))
        yield from _mandrels(dossier)
    yield from _soil(dossier)


def _specification(kinds: set[str], say: Language) -> Iterator[str]:
    if "concrete" in kinds:
        yield say(
            "The concrete's strength is the specified one, on cylinders at 28 days. It is accepted by the tests "
            "that the code asks for, and is compacted by vibration and cured.",
            "La resistencia del hormigón es la especificada, en probetas cilíndricas a 28 días. Se acepta con los "
            "ensayos que pide la norma, y se compacta por vibrado y se cura.",
        )
        yield say(
            "Bars are ribbed, of the yield strength fy in the table, and are bent cold. Cover is clear, to the "
            "outermost bar, and is held by spacers. Laps and hooks are those of the drawings.",
            "Las barras son corrugadas, con el límite de fluencia fy de la tabla, y se doblan en frío. El "
            "recubrimiento es libre, hasta la barra más exterior, y se asegura con separadores. Los empalmes y "
            "ganchos son los de los planos.",
        )
    if "steel" in kinds:
        yield say(
            "Structural steel has at least the yield strength in the table, shown by the mill's certificate, and is "
            "protected against corrosion. Connections must carry the forces of this analysis.",
            "El acero estructural tiene al menos el límite de fluencia de la tabla, acreditado con el certificado de "
            "fábrica, y se protege contra la corrosión. Las uniones deben resistir los esfuerzos de este análisis.",
        )


def _mandrels(dossier: Dossier) -> Iterator[Block]:
    say, found = dossier.say, defaultdict[tuple[bool, float], float](float)
    for mark in {own.mark for own in dossier.sets}:
        if (bending := bending_of(mark.shape)).turns:
            key = mark.shape.use == "main", round(mark.shape.diameter * 1000)
            found[key] = min(found[key] or np.inf, bending.mandrel)
    if sizes := sorted({size for _, size in found}):
        names = {True: say("Bars", "Barras"), False: say("Stirrups and ties", "Estribos")}
        rows = [[name, *(say.number(found[key, s] * 1000 or None, 0) for s in sizes)] for key, name in names.items()]
        head = say("Least mandrel (mm)", "Mandril mínimo (mm)")
        yield Table([head, *(f"Ø{size}" for size in sizes)], rows, "l" + "r" * len(sizes))


def _soil(dossier: Dossier) -> Iterator[Block]:
    say, soil, piles = dossier.say, dossier.project.soil, dossier.project.piles
    if soil.is_given or piles.allowable:
        yield Heading(say("Soil", "Suelo"), 3)
    if soil.is_given:
        rows = [
            [
                say.number(depth, 2),
                *(say.quantity(value, "kPa") for value in (own.allowable, own.c)),
                NOTHING if own.phi is None else f"{say.number(np.degrees(own.phi))}°",
                say.number(own.spt),
                say.quantity(own.gamma, "N/m3"),
                say.quantity(own.E, "Pa"),
            ]
            for depth, own in soil.strata
        ]
        head = say("From a depth of (m),Allowable pressure", "Desde la profundidad (m),Presión admisible").split(",")
        yield Table([*head, "c", "φ", "SPT", "γ", "E"], rows, "r" * 7)
    facts = [
        (say("Subgrade modulus", "Módulo de balasto"), soil.modulus, "N/m3"),
        (say("Depth of the water table", "Profundidad del nivel freático"), soil.water, "m"),
        (say("Allowable load of a pile", "Carga admisible de un pilote"), piles.allowable, "N"),
        (say("Its allowable pull", "Su tracción admisible"), piles.tension or None, "N"),
        (say("Its allowable lateral load", "Su carga lateral admisible"), piles.lateral, "N"),
    ]
    if given := [f"{name}: {say.quantity(value, unit)}." for name, value, unit in facts if value is not None]:
        yield Paragraph(" ".join(given), small=True)
