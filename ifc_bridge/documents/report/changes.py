"""What has changed since the last results."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import cast

from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.language import NOTHING, ROLES, in_order
from ifc_bridge.documents.pages.blocks import Block, Heading, Paragraph, Style, Table, Text
from ifc_bridge.documents.report.checks import status_of
from ifc_bridge.results import Changes, ElementChange

MOST_ROWS, MOST_TAGS = 40, 24  # of each kind of change; in each row
KINDS = {
    "status": ("With another verdict", "Con otro dictamen"),
    "added": ("Added", "Agregados"),
    "removed": ("Removed", "Eliminados"),
    "resized": ("Resized", "Con otras dimensiones"),
    "moved": ("Moved or turned", "Desplazados o girados"),
    "material": ("Of another material", "De otro material"),
    "inputs": ("With other inputs", "Con otros datos propios"),
    "reinforcement": ("With other bars", "Con otra armadura"),
}


def in_brief(dossier: Dossier) -> Iterator[Block]:
    """For the first page."""
    say, found = dossier.say, dossier.results.changes
    if found is None:
        return
    counts = Counter[str](change.kind for change in found.elements)
    facts = [f"{say(*names).lower()}: {counts[kind]}" for kind, names in KINDS.items() if counts[kind]]
    text = (
        f"{say('Elements', 'Elementos')} {'; '.join(facts)}."
        if facts
        else say("No element has changed.", "Ningún elemento cambió.")
    )
    if found.earlier_verdict not in (None, dossier.results.verdict):
        text = f"{say('Earlier verdict', 'Dictamen anterior')}: {say.status(found.earlier_verdict or '')}. {text}"
    if found.settings:
        text += f" {say('Settings changed', 'Ajustes cambiados')}: {', '.join(own.key for own in found.settings)}."
    yield Heading(say("Since the last results", "Desde los resultados anteriores"), 0)
    yield Paragraph(text, small=True)


def changes(dossier: Dossier) -> Iterator[Block]:
    say, found = dossier.say, dossier.results.changes
    if found is None or found.is_empty:
        return
    yield Heading(say("Changes since the last results", "Cambios desde los resultados anteriores"))
    yield from (Paragraph(text) for text in _remarks(dossier, found))
    sides = say("Before,Now", "Antes,Ahora").split(",")
    if found.settings:
        rows = [[own.key, own.before or NOTHING, own.after or NOTHING] for own in found.settings]
        yield Table([say("Setting", "Ajuste"), *sides], rows, "l11")
    for kind, names in KINDS.items():
        groups = defaultdict[tuple[str, str, str], list[str]](list)
        for change in (change for change in found.elements if change.kind == kind):
            groups[change.role, change.before, change.after].append(_tag(dossier, change))
        if not groups:
            continue
        yield Heading(f"{say(*names)} ({sum(map(len, groups.values()))})", 3)
        listed = sorted(
            ((sorted(tags, key=in_order), key) for key, tags in groups.items()),
            key=lambda own: (own[1][2] != "fail", in_order(own[0][0])),
        )
        table: list[list[Text]] = [
            [
                ", ".join(tags[:MOST_TAGS]) + f", … ({len(tags)})" * (len(tags) > MOST_TAGS),
                say.role(role if role in ROLES else "none"),
                *(_value(dossier, kind, own) for own in values),
            ]
            for tags, (role, *values) in listed[:MOST_ROWS]
        ]
        yield Table([say("Elements", "Elementos"), say("Kind", "Tipo"), *sides], table, "2l33")
        if (left := sum(len(tags) for tags, _ in listed[MOST_ROWS:])) > 0:
            more = say(
                f"Further ones: {left}. results.json has them all.", f"Otros: {left}. Todos están en results.json."
            )
            yield Paragraph([(more, "bold")], small=True)


def _remarks(dossier: Dossier, found: Changes) -> Iterator[str]:
    say = dossier.say
    if found.is_relocated:
        yield say(
            "The whole model lies elsewhere, or is turned, as when it is exported in other coordinates. Places are "
            "compared, and shown, in the present ones.",
            "Todo el modelo está desplazado o girado, como al exportarlo en otras coordenadas. Las posiciones se "
            "comparan y se muestran en las actuales.",
        )
    if count := len(found.renewed_ids):
        yield say(
            f"Elements with a new GlobalId, known again by their place, shape or name: {count}.",
            f"Elementos con otro GlobalId, reconocidos por su posición, forma o nombre: {count}.",
        )
    if found.new_marks or found.retired_marks:
        new, retired = (_runs(own) or NOTHING for own in (found.new_marks, found.retired_marks))
        yield say(
            f"Bar marks that come into use: {new}. Marks no longer used: {retired}. A mark never stands for another "
            "bar, but its count may have changed.",
            f"Posiciones de armadura que se incorporan: {new}. Posiciones que dejan de usarse: {retired}. Una posición "
            "nunca designa otra barra, pero su cantidad puede haber cambiado.",
        )


def _runs(marks: list[int]) -> str:
    runs = ([mark for _, mark in own] for _, own in groupby(enumerate(marks), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}…{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)


def _tag(dossier: Dossier, change: ElementChange) -> str:
    if change.kind == "removed":
        return change.earlier_tag or change.name or change.id
    tag = dossier.by_id[change.id].tag
    return tag + f" ({dossier.say('was', 'antes')} {change.earlier_tag})" * (change.earlier_tag not in ("", tag))


def _value(dossier: Dossier, kind: str, text: str) -> Text:
    say = dossier.say
    if kind == "status":
        return status_of(cast(Style, text), say)
    if kind in ("inputs", "moved"):  # the user's own words; bare numbers
        return (text.replace(".", ",") if kind == "moved" and say.code == "es" else text) or NOTHING
    return say.noted(text) or NOTHING
