"""A document as one HTML file, which loads nothing, and runs no script but its application's."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import sha256
from html import escape

from ifc_bridge.documents.language import plain
from ifc_bridge.documents.pages import blocks as b

STYLE = f"""
body {{ font: 16px/1.45 Georgia, "Libertinus Serif", serif; color: #1a1a1a; background: #fff; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; font-variant-numeric: lining-nums tabular-nums }}
h1, h2, h3, h4, a {{ color: {b.INK} }} h1 {{ margin: 0 0 .5rem }} h4 {{ margin-bottom: .3rem }}
h2 {{ border-bottom: 1px solid {b.INK}; margin-top: 2rem }}
.table {{ overflow-x: auto; margin: .6rem 0 1rem }} table {{ border-collapse: collapse; font-size: .85rem }}
.wide {{ width: 100% }} th {{ background: #e6ecf3; text-align: left }}
th, td {{ padding: .2rem .55rem; border-bottom: 1px solid #d5d5d5; vertical-align: top }}
.r {{ text-align: right }} td.r, td.l {{ white-space: nowrap }} .total tr:last-child td, .bold {{ font-weight: bold }}
.small {{ font-size: .87rem; margin: .3rem 0 }} .faint, figcaption, footer {{ color: #555 }} sub {{ line-height: 0 }}
figure {{ margin: 1rem 0; text-align: center }} figure svg {{ max-width: 100%; height: auto; zoom: 1.4 }}
figcaption, footer {{ font-size: .85rem }} .banner {{ border-left: .4rem solid; padding: .6rem 1rem; margin: 1rem 0 }}
.banner strong {{ font-size: 1.35rem; display: block }} .banner span {{ color: #1a1a1a }}
nav a {{ display: block; text-decoration: none }} nav .in {{ margin-left: 1.5rem; font-size: .9rem }}
.signature {{ display: flex; gap: 2rem; margin: 5rem 0 2rem }} .signature div {{ flex: 1; border-top: 1px solid }}
@media print {{ figure svg {{ zoom: 1 }} figure, tr {{ break-inside: avoid }} #application {{ display: none }} }}
#application {{ --width: max(100%, min(100vw - 3rem, 92rem)); width: var(--width);
  margin-left: calc(50% - var(--width) / 2) }}
""" + "".join(f".{status} {{ color: {colour} }}\n" for status, colour in b.COLOURS.items())
STYLE += "".join(f".banner.{status} {{ background: {tint} }}\n" for status, tint in b.TINTS.items())
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"


@dataclass
class Application:
    """It stands before the contents, in the hidden node `application`. The node `application-data` has its JSON."""

    heading: str
    script: str
    style: str
    data: str


def as_html(document: b.Document, application: Application | None = None) -> str:
    numbers, policy, style, scripts = _numbers(document), POLICY, STYLE, ""
    parts = [_block(block, numbers) for block in document.blocks]
    if application:
        place = next((k for k, block in enumerate(document.blocks) if isinstance(block, b.Contents)), len(parts))
        parts.insert(place, f'<section id="application" hidden><h2>{_text(application.heading)}</h2></section>')
        policy += f"; script-src 'sha256-{b64encode(sha256(application.script.encode()).digest()).decode()}'"
        style += application.style
        data = application.data.replace("<", "\\u003c")  # so that no name can end the element
        scripts = f'<script type="application/json" id="application-data">{data}</script>\n'
        scripts += f"<script>{application.script}</script>"
    body = "\n".join(parts)
    return (
        f'<!doctype html>\n<html lang="{document.language}"><head><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta name="generator" content="ifc-bridge"><meta http-equiv="Content-Security-Policy" content="{policy}">'
        f"<title>{_text(document.title)}</title><style>{style}</style></head>\n"
        f"<body>{body}\n<footer>{_text(document.footer)}</footer>{scripts}</body></html>\n"
    )


def fragment(blocks: Iterable[b.Block]) -> str:
    """For a place in another page. Its headings have no numbers."""
    return "".join(_block(block, {}) for block in blocks)


def _numbers(document: b.Document) -> dict[int, tuple[str, b.Heading]]:
    counts, found = [0, 0], {}
    for block in document.blocks:
        if isinstance(block, b.Heading) and block.level in (1, 2):
            counts = [counts[0] + 1, 0] if block.level == 1 else [counts[0], counts[1] + 1]
            found[id(block)] = ".".join(map(str, counts[: block.level])), block
    return found


def _text(text: b.Text) -> str:
    tags = {"": "{}", "sub": "<sub>{}</sub>", "break": "<br>{}"}
    return "".join(
        tags.get(style, f'<span class="{style}">{{}}</span>').format(escape(plain(own))) for own, style in b.spans(text)
    )


def _block(block: b.Block, numbers: dict[int, tuple[str, b.Heading]]) -> str:
    match block:
        case b.Title():
            facts = "<br>".join(f"<b>{_text(name)}:</b> {_text(value)}" for name, value in block.facts)
            return f'<header><p class="faint">{_text(block.kind)}</p><h1>{_text(block.name)}</h1>{facts}</header>'
        case b.Heading() if id(block) in numbers:
            number, tag = numbers[id(block)][0], f"h{block.level + 1}"
            return f'<{tag} id="s{number}">{number} {_text(block.text)}</{tag}>'
        case b.Heading():
            return f"<h4>{_text(block.text)}</h4>"
        case b.Paragraph():
            return ('<p class="small">' if block.small else "<p>") + f"{_text(block.text)}</p>"
        case b.Bullets():
            return f'<ul class="small">{"".join(f"<li>{_text(item)}</li>" for item in block.items)}</ul>'
        case b.Table():
            return "".join(_table(block))
        case b.Figures():
            return f"<figure>{''.join(block.pictures)}<figcaption>{_text(block.caption)}</figcaption></figure>"
        case b.Banner():
            inside = f"<strong>{_text(block.title)}</strong><span>{_text(block.text)}</span>"
            return f'<div class="banner {block.status}">{inside}</div>'
        case b.Contents():
            links = (
                f'<a href="#s{number}" class="{"in" * (heading.level == 2)}">{number} {_text(heading.text)}</a>'
                for number, heading in numbers.values()
            )
            return f"<nav><h2>{_text(block.title)}</h2>{''.join(links)}</nav>"
        case b.Signature():
            return f'<div class="signature">{"".join(f"<div>{_text(own)}</div>" for own in block.labels)}</div>'


def _table(table: b.Table) -> Iterator[str]:
    classes = [f' class="{letter.lower()}"' * letter.isalpha() for letter in table.layout]
    kinds = ["wide"] * any(map(str.isdigit, table.layout)) + ["total"] * table.has_total
    yield f'<div class="table"><table class="{" ".join(kinds)}">'
    if table.head:
        cells = (f"<th{kind}>{_text(cell)}</th>" for kind, cell in zip(classes, table.head, strict=True))
        yield f"<thead><tr>{''.join(cells)}</tr></thead>"
    for row in table.rows:
        yield f"<tr>{''.join(f'<td{kind}>{_text(cell)}</td>' for kind, cell in zip(classes, row, strict=True))}</tr>\n"
    yield "</table></div>"
