"""The user's own rules, and what breaks them."""

from collections.abc import Iterator

from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.language import NOTHING
from ifc_bridge.documents.pages.blocks import Block, Heading, Paragraph, Table, Text
from ifc_bridge.documents.report.checks import status_of
from ifc_bridge.results import RuleResult

MOST_ROWS = 50  # of each rule's failures


def rules(dossier: Dossier) -> Iterator[Block]:
    say, found = dossier.say, dossier.results.rules
    if not found:
        return
    yield Heading(say("The reviewer's rules (IDS)", "Reglas del revisor (IDS)"))
    text = say(
        "They test what the files state, and measure no geometry. Quantities are in SI, and lengths in metres.",
        "Comprueban lo que declaran los archivos, y no miden la geometría. Las magnitudes están en el SI, y las "
        "longitudes en metros.",
    )
    yield Paragraph(text, leads=True)
    idle: Text = [(say("applies to nothing", "no se aplica"), "excluded")]
    rows: list[list[Text]] = [
        [
            [(rule.name, ""), (f" ({rule.source})", "faint")],
            str(rule.applicable),
            str(len(rule.failures) or NOTHING),
            idle if rule.status == "not-applicable" else status_of(rule.status, say),
            say.opening(rule.note) * (not rule.failures),
        ]
        for rule in found
    ]
    head = say("Rule,Applies to,Broken by,Status,Note", "Regla,Alcanza a,La incumplen,Estado,Nota")
    yield Table(head.split(","), rows, "3rrl2")
    for rule in (rule for rule in found if rule.status == "fail"):
        yield from _failures(dossier, rule)


def _failures(dossier: Dossier, rule: RuleResult) -> Iterator[Block]:
    say = dossier.say
    yield Heading(rule.name, 3)
    if rule.description:
        yield Paragraph(rule.description, small=True, leads=True)
    if rule.instructions:
        yield Paragraph([(say("Cure: ", "Corrección: "), "bold"), (rule.instructions, "")], small=True)
    rows: list[list[Text]] = [
        [
            [(own.name or NOTHING, ""), (own.ifc_class, "break")],
            [(own.guid or NOTHING, ""), (own.file, "break")],
            "; ".join(say.told(reason) for reason in own.reasons),
        ]
        for own in rule.failures[:MOST_ROWS]
    ]
    if rows:
        yield Table(
            say("Element,GlobalId and file,Reason", "Elemento,GlobalId y archivo,Motivo").split(","), rows, "335"
        )
    else:
        yield Paragraph(f"{say.opening(rule.note)}.", small=True)
    if (left := len(rule.failures) - MOST_ROWS) > 0:
        more = say(f"Further ones: {left}. results.json has them all.", f"Otros: {left}. Todos están en results.json.")
        yield Paragraph([(more, "bold")], small=True)
