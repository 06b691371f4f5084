"""One model under several codes, side by side."""

from collections.abc import Iterator, Sequence

from ifc_bridge.documents.amounts import MEASURES, budget_notes
from ifc_bridge.documents.dossier import Cover
from ifc_bridge.documents.figures.canvas import HALF
from ifc_bridge.documents.figures.charts import bar_chart
from ifc_bridge.documents.language import NOTHING, ROLES, Language
from ifc_bridge.documents.pages.as_html import as_html
from ifc_bridge.documents.pages.as_pdf import as_pdf
from ifc_bridge.documents.pages.blocks import Banner, Block, Bullets, Document, Figures, Heading, Paragraph, Table, Text
from ifc_bridge.documents.report.basis import code_title
from ifc_bridge.documents.report.checks import status_of
from ifc_bridge.documents.report.verdict import omissions, title_of, whole_check
from ifc_bridge.documents.standing import must_be_signed
from ifc_bridge.results import Comparison, Results

Figure = tuple[str, Sequence[float | None], int]  # its name, its value under each code, and its decimals


def comparison_files(cover: Cover, comparison: Comparison, results: Sequence[Results]) -> dict[str, str | bytes]:
    kind = cover.say("Comparison of codes", "Comparación de normas")
    blocks = [title_of(cover, kind), *_blocks(cover, comparison, results)]
    document = Document(f"{kind}: {cover.title}", cover.say.code, f"{kind}: {cover.title[:90]}, {cover.date}", blocks)
    return {"comparison.html": as_html(document), "comparison.pdf": as_pdf(document)}


def _blocks(cover: Cover, comparison: Comparison, results: Sequence[Results]) -> Iterator[Block]:
    say, variants = cover.say, comparison.variants
    titles, amounts = [code_title(own.code) for own in variants], [own.quantities for own in variants]
    lacks_bars = any(own.without_bars for own in amounts)
    if any(own.verdict != "pass" for own in variants):
        text = say(
            "The quantities and cost of a design that does not pass are not those of a safe structure.",
            "Las cantidades y el costo de un diseño que no cumple no son los de una estructura segura.",
        )
        text += lacks_bars * say(
            " Elements that fail have no bars: compare the weight in the elements that have them under every code.",
            " Los elementos que no cumplen no llevan armadura: compare el peso en los armados con todas las normas.",
        )
        status = "fail" if any(own.verdict == "fail" for own in variants) else "incomplete"
        yield Banner(status, say("Not every design passes", "No todos los diseños cumplen"), text)
    bars, common = (
        say(*MEASURES["bars"]),
        say("Bars in the elements that always have them", "Armadura de los elementos siempre armados"),
    )
    main: list[Figure] = [
        (f"{say(*MEASURES['concrete'])} (m³)", [own.concrete for own in amounts], 2),
        (f"{bars} (kg)", [own.bars for own in amounts], 0),
        (f"{common} (kg)", [own.common_bars * lacks_bars for own in variants], 0),
        (f"{say(*MEASURES['steel'])} (kg)", [own.structural_steel for own in amounts], 0),
        (
            say(
                "Steel in the lightest sections that pass (kg)", "Acero con las secciones más livianas que cumplen (kg)"
            ),
            [own.proposed_steel for own in variants],
            0,
        ),
        (say("Cost", "Costo") + f" ({comparison.currency})" * bool(comparison.currency), [v.cost for v in variants], 2),
    ]
    main = [figure for figure in main if any(figure[1])]
    rows: list[list[Text]] = [[say("Verdict", "Dictamen"), *(status_of(own.verdict, say) for own in variants)]]
    for name, status in (
        (say("Elements that fail", "Elementos que no cumplen"), "fail"),
        (say("Elements not checked", "Elementos no verificados"), "not-checked"),
    ):
        rows.append([name, *(str(own.statuses.get(status, 0)) for own in variants)])
    yield Table(["", *titles], rows + [_row(figure, say) for figure in main], "2" + "R" * len(titles))
    charts = [
        bar_chart(HALF, name, [(t, v or 0.0, say.number(v, decimals)) for t, v in zip(titles, values, strict=True)])
        for name, values, decimals in main
    ]
    yield Figures(
        charts, say("The same model and loads under each code.", "El mismo modelo y las mismas cargas con cada norma.")
    )
    if all(own.cost is None for own in variants):
        cure = say(
            "For costs, give a price list in [budget].",
            "Para obtener costos, indique una lista de precios en [budget].",
        )
        yield Paragraph(cure, small=True)
    notes = [say.noted(note.text) for own in results for note in omissions(own)]
    for title, own in zip(titles, results, strict=True):
        notes += [f"{title}. {text}" for text in budget_notes(cover, own.budget)] if own.budget else []
    if notes:
        yield Bullets(list(dict.fromkeys(notes)))
    details: list[Figure] = [
        (say.role(role, plural=True), [own.bars_by_role.get(role, 0.0) for own in variants], 0) for role in ROLES
    ]
    for size in sorted({bar.diameter for own in amounts for bar in own.by_diameter}):
        masses = [sum(bar.mass for bar in own.by_diameter if bar.diameter == size) for own in amounts]
        details.append((f"Ø{size * 1000:g}", masses, 0))
    if details := [figure for figure in details if any(figure[1])]:
        yield Heading(say("Bars by kind and diameter", "Armadura por tipo y diámetro"), 0)
        yield Table(["kg", *titles], [_row(figure, say) for figure in details], "2" + "R" * len(titles))
    for title, own in zip(titles, results, strict=True):
        if wanting := [check for check in own.checks if check.status != "pass"]:
            yield Heading(f"{title}: {say('the whole structure', 'el conjunto')}", 0)
            yield Table([], [[status_of(check.status, say), whole_check(check, say)] for check in wanting], "l1")
    yield Paragraph(must_be_signed(say), small=True)


def _row(figure: Figure, say: Language) -> list[Text]:
    """With each code's difference from the first."""
    name, (first, *others), decimals = figure
    row: list[Text] = [name, say.number(first, decimals)]
    for value in others:
        change = None if value is None or not first else 100 * (value / first - 1)
        text = NOTHING if change is None else f"{'+' * (round(change, 1) > 0)}{say.number(change, 1)} %"
        row.append([(say.number(value, decimals), ""), (f" ({text})", "faint")])
    return row
