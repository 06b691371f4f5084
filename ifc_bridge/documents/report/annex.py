"""Every element, in tables."""

from collections import defaultdict
from collections.abc import Iterator

from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.language import Language
from ifc_bridge.documents.pages.blocks import Block, Heading, Paragraph, Span, Table, Text
from ifc_bridge.documents.report.checks import status_of
from ifc_bridge.documents.report.groups import Group, groups_of, severity, size_of
from ifc_bridge.documents.report.workings import Workings

MOST_IN_FULL, WORST_IN_FULL = 120, 30  # of the elements of a group that pass


def elements(dossier: Dossier, workings: Workings) -> Iterator[Block]:
    say = dossier.say
    yield Heading(say("Annex: all the elements", "Anexo: todos los elementos"), new_page=True)
    text = say(
        "Each tag is in the IFC, as StructuralDesign_Result.Tag, and in results.json, which has all its checks.",
        "Cada rótulo figura en el IFC, como StructuralDesign_Result.Tag, y en results.json, con sus verificaciones.",
    )
    yield Paragraph(
        text if workings.is_designed else say("Tags are in results.json.", "Los rótulos figuran en results.json.")
    )
    for group in groups_of(dossier):
        yield Heading(f"{group.title} ({len(group.items)})", 3)
        yield from (_verified if workings.is_designed else _analysed)(group, say)
    excluded = defaultdict(list)
    for item in dossier.items:
        if item.result.status == "excluded":
            excluded[item.result.reason or ""].append(item.tag)
    if excluded:
        yield Heading(say("Elements that bear no load", "Elementos no portantes"), 3)
    for reason, tags in excluded.items():
        yield Paragraph([(f"{say.opening(reason)}: ", "bold"), (f"{', '.join(tags)}.", "")], small=True)


def _verified(group: Group, say: Language) -> Iterator[Block]:
    passing = sorted((item for item in group.items if item.result.status == "pass"), key=severity, reverse=True)
    brief = set(passing[WORST_IN_FULL:] if len(passing) > MOST_IN_FULL else ())
    is_mixed = len({size_of(item, say) for item in group.items}) > 1
    rows = [_row(item, say, is_mixed) for item in group.items if item not in brief]
    head = say(
        "Tag,Storey,Governing check,Ratio,Status,Details",
        "Rótulo,Planta,Verificación determinante,Relación,Estado,Detalle",
    )
    yield Table(head.split(","), rows, "l35rl9")
    if brief:
        yield Paragraph(say("These also pass, with their ratios:", "También cumplen, con sus relaciones:"), True, True)
        cells = [[item.tag, say.ratio(item.result.utilisation)] for item in group.items if item in brief]
        across = min(8, 105 // (max(len(tag) for tag, _ in cells) + 8))
        cells += [["", ""]] * (-len(cells) % across)
        pairs = (cells[start : start + across] for start in range(0, len(cells), across))
        yield Table([], [[text for pair in row for text in pair] for row in pairs], "Rl" * across)


def _row(item: Item, say: Language, with_size: bool) -> list[Text]:
    result = item.result
    details = [size_of(item, say) * with_size, say.told(result.reason or result.reinforcement)]
    if result.needed:
        details.append(f"{say('it would need', 'necesitaría')}: {say.told(result.needed)}")
    if result.material == "steel" and result.envelope:
        least, most = (say.number(own / say.unit("N")[1], 1) for own in result.envelope.get("N", (0, 0)))
        details.append(f"N = {least} … {most} {say.unit('N')[0]}")
    if result.proposed_section not in (None, result.section) and result.status == "pass":  # else, its reason has it
        details.append(f"{say('proposed', 'se propone')} {say.told(result.proposed_section or '')}")
    check: list[Span] = [(say.opening(result.governing_check or ""), "")]
    ratio = "∞" if result.status == "fail" and result.utilisation is None else say.ratio(result.utilisation)
    return [item.tag, result.storey, check, ratio, status_of(result.status, say), "; ".join(filter(None, details))]


def _analysed(group: Group, say: Language) -> Iterator[Block]:
    """The range of each force over the combinations."""
    solved = [item for item in group.items if item.result.envelope]
    for is_plate in (False, True):
        names = ("Mx", "My", "Nx", "Ny") if is_plate else ("N", "Vz", "My", "Mz")
        units = [say.unit(("N*m" if name[0] == "M" else "N") + "/m" * is_plate) for name in names]
        rows = [
            [
                item.tag,
                *(
                    " … ".join(say.number(value / size, 1) for value in item.result.envelope[name])
                    for name, (_, size) in zip(names, units, strict=True)
                ),
            ]
            for item in solved
            if ("Mxy" in item.result.envelope) == is_plate
        ]
        if rows:
            head = (f"{name} ({label})" for name, (label, _) in zip(names, units, strict=True))
            yield Table([say("Tag", "Rótulo"), *head], rows, "1rrrr")
    for item in (item for item in group.items if not item.result.envelope):
        yield Paragraph([(f"{item.tag}: ", "bold"), (say.told(item.result.reason or ""), "")], small=True)
