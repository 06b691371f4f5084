"""Where the data of a review came from, and what elements without bars would need."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.pages.blocks import Block, Bullets, Heading, Paragraph, Span, Table
from ifc_bridge.results import BarsRead

MOST_NAMED = 6  # bars outside the concrete


def submitted(dossier: Dossier) -> Iterator[Block]:
    """For the first page. Whoever is reviewed wrote these settings, so none is ever left out."""
    say, results = dossier.say, dossier.results
    yield Heading(say("What was submitted", "Qué se presentó"), 0)
    scope = say(
        "The sections and bars of the files are verified as they are; none is changed or added. ",
        "Se verifican las secciones y armaduras de los archivos tal como están; no se cambia ni se agrega ninguna. ",
    )
    if further := results.settings.get("further_files"):
        scope += f"{say('Further files', 'Otros archivos')}: {', '.join(further)}. "
    yield Paragraph([(scope, ""), *_bars(dossier, results.bars_read)], small=True)
    if not results.from_file:
        yield Paragraph(say("No setting came from the file.", "Ningún ajuste proviene del archivo."), small=True)
        return
    text = say(
        "These settings came from the submitted file, and the reviewer must judge them:",
        "Estos ajustes provienen del archivo presentado, y el revisor debe evaluarlos:",
    )
    yield Paragraph([(text, "bold")], small=True, leads=True)
    yield _settings(dossier)


def stored(dossier: Dossier) -> Iterator[Block]:
    """In a design too, a value that nobody typed may come from the model."""
    if dossier.results.from_file:
        yield Heading(dossier.say("Settings that came from the model", "Ajustes que provienen del modelo"), 0)
        yield _settings(dossier)


def _settings(dossier: Dossier) -> Bullets:
    as_typed = replace(dossier.say, code="en")  # with tags for ids, and nothing translated
    return Bullets([as_typed.told(entry) for entry in dossier.results.from_file])


def _bars(dossier: Dossier, bars: BarsRead | None) -> Iterator[Span]:
    say = dossier.say
    if bars is None:
        return
    read, hosted, outside = (say.number(count, 0) for count in (bars.read, bars.hosted, bars.outside))
    yield say(f"Bars read: {read}; in concrete: {hosted}. ", f"Barras leídas: {read}; en el hormigón: {hosted}. "), ""
    if bars.outside:
        yield say(f"Outside any concrete: {outside}", f"Fuera del hormigón: {outside}"), "not-checked"
        ids = ", ".join(bars.outside_ids[:MOST_NAMED]) + ", …" * (len(bars.outside_ids) > MOST_NAMED)
        yield f" ({ids})" * bool(ids) + ". ", "faint"
    if bars.unreadable:
        count = say.number(bars.unreadable, 0)
        yield say(f"Unreadable, and not counted: {count}.", f"Ilegibles, que no se cuentan: {count}."), "not-checked"


def without_bars(dossier: Dossier) -> Iterator[Block]:
    say, groups = dossier.say, defaultdict[tuple[str, str], list[Item]](list)
    for item in dossier.items:
        if item.result.needed:
            groups[item.result.role, item.result.needed].append(item)
    if not groups:
        return
    yield Heading(say("Elements without bars", "Elementos sin armadura"))
    text = say(
        "The files hold no bars for these, so they are not verified. This is the steel that they would need. It is a "
        "guide for the reviewer, and not a design to build from.",
        "Los archivos no contienen armadura para estos elementos, que por eso no se verifican. Esta es la que "
        "necesitarían. Sirve de guía al revisor, y no es un proyecto para construir.",
    )
    yield Paragraph(text, leads=True)
    masses = [sum(item.result.needed_mass or 0 for item in own) for own in groups.values()]
    rows = [
        [", ".join(item.tag for item in own), say.role(role), say.opening(needed), say.number(mass or None, 0)]
        for ((role, needed), own), mass in zip(groups.items(), masses, strict=True)
    ]
    head = say("Elements,Kind,Steel needed,Weight (kg)", "Elementos,Tipo,Armadura necesaria,Peso (kg)")
    yield Table(head.split(","), [*rows, ["Total", "", "", say.number(sum(masses) or None, 0)]], "2l7r", has_total=True)
