"""A document as an A4 PDF. Every text reaches Typst as a string, never as markup."""

import re

from ifc_bridge.documents.pages import blocks as b
from ifc_bridge.documents.typeset import pdf, quoted

PREAMBLE = f"""
#let ink = rgb("{b.INK}")
#let faint(body) = text(fill: luma(85), body)
#set text(font: ("Libertinus Serif", "New Computer Modern Math"), size: 10pt, number-width: "tabular")
#set par(leading: 0.55em, spacing: 0.85em)
#set heading(numbering: "1.1")
#set sub(typographic: false, size: 0.75em, baseline: 0.2em)
#show heading: set text(fill: ink)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 3): set text(size: 10pt)
#set table(inset: (x: 4pt, y: 3.2pt), stroke: (x, y) => (bottom: 0.3pt + luma(200)))
#set table.cell(breakable: false)
#show table: set text(size: 8.3pt)
#show table: set par(leading: 0.45em)
#show list: set text(size: 8.8pt)
#show list: set par(leading: 0.45em)
#show figure.caption: set text(size: 8.5pt, fill: luma(70))
#show figure: set block(above: 1.1em, below: 1.1em)
#let head(body) = table.cell(fill: rgb("#e6ecf3"), strong(body))
"""
_UNBROKEN = re.compile(r"([^\s\u200b]{22})(?=\S{4})")
KEPT_WHOLE = 9  # rows of a table that is not split between pages


def as_pdf(document: b.Document) -> bytes:
    pictures: dict[str, str] = {}
    footer = f'faint({quoted(document.footer)}), counter(page).display("1 / 1", both: true)'
    start = (
        f'#set document(title: {quoted(document.title)}, keywords: "ifc-bridge", date: none)\n'
        f'#set text(lang: "{document.language}")\n'
        f'#set page(paper: "a4", margin: (x: 20mm, top: 17mm, bottom: 21mm), '
        f"footer: context text(size: 8pt, grid(columns: (1fr, auto), gutter: 8mm, {footer})))\n"
    )
    return pdf(PREAMBLE + start + "\n".join(f"#{_block(block, pictures)}\n" for block in document.blocks), pictures)


def _text(text: b.Text) -> str:
    calls = {"": "{}", "bold": "strong({})", "sub": "sub({})", "faint": "faint({})", "break": "linebreak() + {}"}
    calls |= {status: f'text(fill: rgb("{colour}"), weight: "bold", {{}})' for status, colour in b.COLOURS.items()}
    # A long name may break, and so stays within its column.
    parts = [calls[style].format(quoted(_UNBROKEN.sub("\\1\u200b", own))) for own, style in b.spans(text)]
    return f"({', '.join(parts)},).join()" if len(parts) > 1 else parts[0] if parts else '""'


def _block(block: b.Block, pictures: dict[str, str]) -> str:
    match block:
        case b.Title():
            facts = ", ".join(f"faint({_text(name)}), {_text(value)}" for name, value in block.facts)
            return (
                f"block(width: 100%, inset: (bottom: 8pt), stroke: (bottom: 1pt + ink), stack(spacing: 9pt, "
                f"text(size: 12pt, faint({_text(block.kind)})), "
                f"text(size: 19pt, fill: ink, strong({_text(block.name)})), "
                f"text(size: 9pt, grid(columns: (auto, 1fr, auto, 1fr), gutter: 5pt, {facts}))))"
            )
        case b.Heading():
            plain = ", numbering: none, outlined: false" * (block.level not in (1, 2))
            heading = f"heading(level: {block.level or 2}{plain}, {_text(block.text)})"
            return f"pagebreak(weak: true)\n#{heading}" if block.new_page else heading
        case b.Paragraph():
            body = (
                f"text(size: 8.8pt, {_text(block.text)})" if block.small else f"par(justify: true, {_text(block.text)})"
            )
            return f"block(sticky: {str(block.leads).lower()}, {body})"
        case b.Bullets():
            return f"list({', '.join(map(_text, block.items))})"
        case b.Table():
            return _table(block)
        case b.Figures():
            names = [f"{len(pictures) + number}.svg" for number in range(len(block.pictures))]
            pictures |= dict(zip(names, block.pictures, strict=True))
            images = " + h(0pt) + ".join(f'box(image("{name}"))' for name in names)
            return f"figure({images}, kind: image, caption: {_text(block.caption)})"
        case b.Banner():
            colour = f'rgb("{b.COLOURS[block.status]}")'
            title = f"text(size: 15pt, fill: {colour}, strong({_text(block.title)}))"
            look = f'width: 100%, inset: 9pt, fill: rgb("{b.TINTS[block.status]}"), stroke: (left: 4pt + {colour})'
            return f"block({look}, stack(spacing: 7pt, {title}, {_text(block.text)}))"
        case b.Contents():
            return f"block(breakable: false, outline(title: {_text(block.title)}, depth: 2))"
        case b.Signature():
            lines = ", ".join(f"stack(spacing: 4pt, line(length: 100%), {_text(own)})" for own in block.labels)
            return f"block(inset: (top: 22mm), grid(columns: (1fr,) * {len(block.labels)}, gutter: 10mm, {lines}))"


def _table(table: b.Table) -> str:
    widths = "".join("auto, " if letter in "lr" else f"{letter.replace('R', '1')}fr, " for letter in table.layout)
    sides = "".join("right, " if letter in "rR" else "left, " for letter in table.layout)
    head = f"table.header({', '.join(f'head({_text(cell)})' for cell in table.head)}),\n" * bool(table.head)
    rows = [[_text(cell) for cell in row] for row in table.rows]
    if table.has_total:
        rows[-1] = [f"strong({cell})" for cell in rows[-1]]
    body = ",\n".join(", ".join(row) for row in rows)
    breaks = str(len(rows) > KEPT_WHOLE).lower()
    return f"block(breakable: {breaks}, table(columns: ({widths}), align: ({sides}), {head}{body}))"
