"""What the explorer says of one element, in the report's words."""

from collections.abc import Iterator

from ifc_bridge.documents.cures import cures_of
from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.language import Language
from ifc_bridge.documents.pages.blocks import Block, Bullets, Heading, Paragraph, Table, Text, spans
from ifc_bridge.documents.report.basis import code_title
from ifc_bridge.documents.report.checks import check_blocks, summary_of
from ifc_bridge.documents.report.groups import size_of
from ifc_bridge.results import ElementResult

_URGENCY = {"fail": 0, "not-checked": 1, "pass": 2}


def details_of(dossier: Dossier, item: Item) -> Iterator[Block]:
    say, result = dossier.say, item.result
    facts = [result.name * (result.name != item.tag and not result.proposed), size_of(item, say), result.storey]
    facts += [say("proposed by the program", "propuesta por el programa") * result.proposed, result.guid]
    yield Paragraph([(" · ".join(filter(None, facts)), "faint")], small=True)
    reason, cures = say.noted(result.reason or ""), cures_of(result, say, dossier.results.command == "check")
    # A cure that the run worked out ends the reason.
    reason = reason.removesuffix(cures[0]).rstrip("; ") if cures else reason
    is_proposal = result.proposed_section != result.section and result.status == "pass"  # else, its reason has it
    proposal = result.proposed_section if is_proposal else None
    for label, texts in (
        (say("Reason", "Motivo"), [reason]),
        (say("Cure", "Solución"), cures),
        (say("Steel that it would need", "Armadura que necesitaría"), [say.told(result.needed)]),
        (say("Section proposed", "Sección propuesta"), [say.told(proposal or "")]),
        (say("Bars", "Armadura"), [say.told(result.reinforcement)]),
    ):
        if len(texts) > 1:
            yield from (Paragraph([(f"{label}:", "bold")]), Bullets(texts))
        elif any(texts):
            yield Paragraph([(f"{label}: ", "bold"), (texts[0].rstrip(".") + ".", "")])
    checks = sorted(result.checks, key=lambda own: (_URGENCY[own.status], own.name != result.governing_check))
    if checks:
        codes = ", ".join(filter(None, dict.fromkeys(code_title(check.code) for check in checks)))
        yield Heading(say("Checks", "Verificaciones") + f" ({codes})" * bool(codes), 3)
        yield _narrowed(summary_of(checks, say))
    governing = result.governing()
    worked = [check for check in checks if check is governing or check.status == "fail"]
    if steps := [block for check in worked for block in check_blocks(check, say)]:
        yield Heading(say("Step by step", "Paso a paso"), 3)
        yield from steps
    if result.envelope and governing is None and result.role != "footing":  # its few shells may all be held
        yield Heading(say("Forces over the combinations", "Esfuerzos en las combinaciones"), 3)
        yield _envelope(result, say)


def _narrowed(summary: Table) -> Table:
    """Each clause follows its check's name, so that the status stays in sight in a narrow panel."""
    rows: list[list[Text]] = []
    for name, clause, *rest in summary.rows:
        first, *note = spans(name)
        rows.append([[first, (f" · {clause}" * bool(clause), "faint"), *note], *rest])
    return Table([summary.head[0], *summary.head[2:]], rows, "1rrr1")


def _envelope(result: ElementResult, say: Language) -> Table:
    rows, per_length = [], "/m" * ("Mxy" in result.envelope)
    for name, pair in result.envelope.items():
        label, size = say.unit(("N*m" if name[0] in "MT" else "N") + per_length)
        rows.append([f"{name} ({label})", *(say.number(value / size, 1) for value in pair)])
    return Table(["", say("Least", "Mínimo"), say("Greatest", "Máximo")], rows, "lrr")
