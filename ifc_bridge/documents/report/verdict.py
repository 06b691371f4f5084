"""The first page: the verdict, what fails, what was not checked and what was assumed."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.metadata import version

from ifc_bridge.documents.dossier import Cover, Dossier, Item
from ifc_bridge.documents.language import Language
from ifc_bridge.documents.pages.blocks import Banner, Block, Bullets, Heading, Paragraph, Table, Text, Title
from ifc_bridge.documents.report import changes, review
from ifc_bridge.documents.report.groups import severity
from ifc_bridge.documents.report.workings import Workings
from ifc_bridge.documents.standing import must_be_signed, some_tags
from ifc_bridge.results import CheckResult, Note, Results

MOST_ROWS = 10


def title_of(cover: Cover, kind: str) -> Title:
    say, options = cover.say, cover.project.documents
    facts = [
        (say("Place", "Ubicación"), options.place),
        (say("Client", "Comitente"), options.client),
        (say("Engineer", "Ingeniero"), options.engineer),
        (say("Date", "Fecha"), cover.date),
        (say("Model", "Modelo"), cover.model_name),
        (say("Program", "Programa"), f"ifc-bridge {version('ifc-bridge')}"),
    ]
    return Title(kind, cover.title, [fact for fact in facts if fact[1]])


def omissions(results: Results) -> list[Note]:
    """The assumptions that leave something unchecked."""
    return [note for note in results.assumptions if "not checked" in note.text]


def first_page(dossier: Dossier, workings: Workings, kind: str) -> Iterator[Block]:
    say, results = dossier.say, dossier.results
    omitted = omissions(results)
    yield title_of(dossier, kind)
    yield _banner(dossier, workings.is_designed)
    yield Paragraph([(must_be_signed(say), "bold")], small=True)
    if results.command == "check":
        yield from review.submitted(dossier)
    else:
        yield from review.stored(dossier)
    yield from changes.in_brief(dossier)
    for status, heading in (
        ("fail", say("What fails", "Qué no cumple")),
        ("not-checked", say("What was not checked", "Qué no se verificó")),
    ):
        whole = [whole_check(check, say) for check in results.checks if check.status == status]
        items = [
            i for i in dossier.items if i.result.status == status and (workings.is_designed or not i.result.analysed)
        ]
        if status == "not-checked":
            items += [i for i in dossier.items if i.result.status == "fail" and _missing(i)]
            whole += [_note(dossier, note) for note in omitted]
        if not (whole or items or workings.is_designed):
            continue
        yield Heading(heading, 0)
        if whole:
            yield Bullets(whole)
        if items:
            yield from (_failures if status == "fail" else _unchecked)(dossier, items)
        if not whole and not items:
            yield Paragraph(say("Nothing.", "Nada.") if status == "fail" else _nothing_missing(say), small=True)
    for heading, notes in (
        (say("Warnings", "Advertencias"), results.warnings),
        (say("What was assumed", "Qué se supuso"), [note for note in results.assumptions if note not in omitted]),
    ):
        if notes:
            yield Heading(heading, 0)
            yield Bullets([_note(dossier, note) for note in notes])


def _nothing_missing(say: Language) -> str:
    return say(
        "Nothing within the program's scope, which the chapter on codes sets out.",
        "Nada dentro del alcance del programa, que se detalla en el capítulo de normas.",
    )


def _banner(dossier: Dossier, is_designed: bool) -> Banner:
    say, verdict = dossier.say, dossier.results.verdict
    counts = Counter[str](item.result.status for item in dossier.items)
    if not is_designed:
        analysed, count = sum(item.result.analysed for item in dossier.bearing), len(dossier.bearing)
        title = say("Analysis only: no element is verified", "Solo análisis: no se verifica ningún elemento")
        text = say(f"Elements analysed: {analysed} of {count}.", f"Elementos analizados: {analysed} de {count}.")
        return Banner("fail" if verdict == "fail" else "incomplete", title, text)
    title = {
        "pass": say("The structure passes all the checks made", "La estructura cumple todas las verificaciones hechas"),
        "fail": say("The structure FAILS", "La estructura NO CUMPLE"),
        "incomplete": say("The verification is INCOMPLETE", "La verificación está INCOMPLETA"),
    }[verdict]
    if dossier.results.command == "check":
        title = {
            "pass": say(
                "The submitted model passes all the checks made", "El modelo cumple todas las verificaciones hechas"
            ),
            "fail": say("The submitted model FAILS", "El modelo presentado NO CUMPLE"),
            "incomplete": say("The review is INCOMPLETE", "La revisión está INCOMPLETA"),
        }[verdict]
    names = say(
        "Elements that pass,fail,not checked,not bearing",
        "Elementos que cumplen,no cumplen,no verificados,no portantes",
    )
    tally = zip(names.split(","), ("pass", "fail", "not-checked", "excluded"), strict=True)
    text = "; ".join(f"{name}: {counts[status]}" for name, status in tally) + "."
    if rules := Counter[str](rule.status for rule in dossier.results.rules):
        names = say(
            "Rules that pass,fail,not checked,apply to nothing",
            "Reglas que se cumplen,no se cumplen,no verificadas,no se aplican",
        )
        tally = zip(names.split(","), ("pass", "fail", "not-checked", "not-applicable"), strict=True)
        text += (
            " "
            + "; ".join(f"{name}: {rules[status]}" for name, status in tally if rules[status] or status == "pass")
            + "."
        )
    return Banner(verdict, title, text)


def whole_check(check: CheckResult, say: Language) -> Text:
    ratio = f" ({say('ratio', 'relación')} {say.ratio(check.utilisation)})" * (check.utilisation is not None)
    return [(say.opening(check.name) + ": ", "bold"), (say.noted(check.note) + ratio, "")]


def _failures(dossier: Dossier, items: list[Item]) -> Iterator[Block]:
    say, groups = dossier.say, defaultdict[tuple[str, str], list[Item]](list)
    for item in items:
        groups[item.result.role, item.result.governing_check or ""].append(item)
    rows = []
    for (role, name), own in sorted(groups.items(), key=lambda pair: max(map(severity, pair[1])), reverse=True):
        ratios = [item.result.utilisation for item in own]
        worst = "∞" if None in ratios else say.ratio(max(filter(None, ratios), default=None))
        tags = some_tags(dossier, (item.result.id for item in own), 5)
        rows.append([say.role(role, plural=True), str(len(own)), say.opening(name), worst, tags])
    head = say(
        "Kind,No.,Governing check,Worst ratio,Elements", "Tipo,Cant.,Verificación determinante,Peor relación,Elementos"
    )
    yield from _first_rows(say, Table(head.split(","), rows, "2r3r4"))


def _missing(item: Item) -> list[CheckResult]:
    return [check for check in item.result.checks if check.status == "not-checked"]


def _unchecked(dossier: Dossier, items: list[Item]) -> Iterator[Block]:
    say, groups = dossier.say, defaultdict[str, list[str]](list)
    for item in items:
        reasons = [f"{say.opening(check.name)}: {say.noted(check.note)}" for check in _missing(item)]
        for reason in reasons or [say.opening(item.result.reason or "")]:
            groups[reason].append(item.result.id)
    ordered = sorted(groups.items(), key=lambda pair: -len(pair[1]))
    rows = [[reason, str(len(ids)), some_tags(dossier, ids, 5)] for reason, ids in ordered]
    yield from _first_rows(say, Table(say("Reason,No.,Elements", "Motivo,Cant.,Elementos").split(","), rows, "5r3"))


def _first_rows(say: Language, table: Table) -> Iterator[Block]:
    left, table.rows = len(table.rows) - MOST_ROWS, table.rows[:MOST_ROWS]
    yield table
    if left > 0:
        more = say(
            f"Further causes: {left}. The annex has them all.", f"Otras causas: {left}. Todas están en el anexo."
        )
        yield Paragraph([(more, "bold")], small=True)


def _note(dossier: Dossier, note: Note) -> Text:
    tags = some_tags(dossier, note.elements, 3)
    return [(dossier.say.noted(note.text), ""), (f" ({tags})" * bool(tags), "faint")]
