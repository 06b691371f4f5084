"""The summary of a batch, as CSV and as a page."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from urllib.parse import quote

from ifc_bridge.batching.pool import Row
from ifc_bridge.documents.language import Language, plain
from ifc_bridge.documents.pages.blocks import COLOURS, INK, TINTS
from ifc_bridge.documents.standing import must_be_signed
from ifc_bridge.jobs import Summary

STATES = ("error", "fail", "not-run", "incomplete", "pass")  # as the page orders them
STATUSES = ("pass", "fail", "not-checked")
# In another country's Excel, a cell is cut at its commas or semicolons, and each piece could be a formula.
_FORMULA = re.compile(r"(^|[,;])(?=[\s\"]*[-=+@＝＋－＠])")
STYLE = f"""
body {{ font: 15px/1.4 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 88rem; margin: 2rem auto;
  padding: 0 1rem; font-variant-numeric: tabular-nums }}
h1, a {{ color: {INK} }} h1 {{ margin-bottom: .3rem }} small, footer, .faint {{ color: #555 }}
small {{ display: block }}
.tally {{ display: flex; flex-wrap: wrap; gap: .6rem; margin: 1rem 0 }} .tally b {{ font-size: 1.5rem }}
.tally div {{ border-left: .3rem solid; padding: .3rem .9rem; background: #f1f1f1 }}
.table {{ overflow-x: auto }} table {{ border-collapse: collapse; width: 100%; font-size: .9rem }}
th {{ background: #e6ecf3; text-align: left; vertical-align: bottom; font-size: .8rem }} tr {{ break-inside: avoid }}
th, td {{ padding: .35rem .55rem; border-bottom: 1px solid #d5d5d5 }} td {{ vertical-align: top }}
.r {{ text-align: right }} td.r, .state {{ white-space: nowrap }} .state {{ font-weight: 600 }}
.text {{ min-width: 9rem; overflow-wrap: anywhere }} footer {{ margin-top: 1.5rem; font-size: .85rem }}
.error {{ color: #6b2a8a }} .not-run {{ color: #555 }} .tally .error {{ background: #f1e8f6 }}
""" + "".join(f".{s} {{ color: {COLOURS[s]} }} .tally .{s} {{ background: {tint} }}\n" for s, tint in TINTS.items())


def as_csv(rows: Sequence[Row], say: Language) -> bytes:
    """With the byte-order mark, the separator and the decimal sign that Excel expects in that language."""

    def number(value: float | None, decimals: int) -> str:
        return "" if value is None else f"{value:.{decimals}f}".replace(".", say(".", ","))

    def text(value: str) -> str:
        return _FORMULA.sub(r"\1'", plain(value))

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=say(",", ";"))
    head = [*_headings(say), *_amount_headings(say), say("Currency", "Moneda"), say("Codes", "Normas")]
    writer.writerow([*head, say("Remarks", "Observaciones"), say("Seconds", "Segundos"), say("Folder", "Carpeta")])
    for row in rows:
        own = _summary(row)
        cells = [text(row.entry.name), _state(row.state, say)]
        if own is None:
            cells += [""] * (len(head) - len(cells))
        else:
            cells += [str(own.statuses.get(status, 0)) for status in STATUSES]
            cells += [re.sub(r"\s", "", _ratio(own, say)), text(_element(own, say)), text(say.told(own.check))]
            cells += [*(number(*amount) for amount in _amounts(own)), text(own.currency), " ".join(own.codes)]
        cells += [text(" ".join(_remarks(row, say))), number(row.outcome.seconds if row.outcome else None, 1)]
        writer.writerow([*cells, text(row.entry.folder) if own else ""])
    return buffer.getvalue().encode("utf-8-sig")


def as_page(rows: Sequence[Row], say: Language, facts: Sequence[str]) -> bytes:
    """It runs nothing and loads nothing. Its links are relative, so the folder can be moved."""
    summaries = [own for row in rows if (own := _summary(row))]
    shown = [n for n in range(4) if any(_amounts(own)[n][0] for own in summaries)]
    model, verdict, *numbers, element, _ = _headings(say)
    head = f"<th>{model}</th><th>{verdict}</th>" + "".join(f'<th class="r">{name}</th>' for name in numbers)
    head += f"<th>{element}</th>" + "".join(f'<th class="r">{_amount_headings(say)[n]}</th>' for n in shown)
    head += f"<th>{say('Remarks', 'Observaciones')}</th>"
    ordered = sorted(rows, key=lambda row: STATES.index(row.state))
    body = "\n".join(f"<tr>{''.join(_cells(row, say, shown))}</tr>" for row in ordered)
    counts = Counter(row.state for row in rows)
    tally = "".join(f'<div class="{s}"><b>{counts[s]}</b> {_state(s, say)}</div>' for s in STATES if counts[s])
    is_check = rows[0].task.mode == "check"
    title = say("Check of", "Verificación de") if is_check else say("Design of", "Dimensionado de")
    title += f" {len(rows)} {say('model', 'modelo')}{'s' * (len(rows) > 1)}"
    return (
        f'<!doctype html>\n<html lang="{say.code}"><head><meta charset="utf-8">'
        '<meta name="generator" content="ifc-bridge">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f"<title>{title}</title><style>{STYLE}</style></head>\n<body><h1>{title}</h1>"
        f'<div class="faint">{"<br>".join(map(_text, facts))}</div><div class="tally">{tally}</div>'
        f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'
        f"<footer>{_text(must_be_signed(say))}</footer></body></html>\n"
    ).encode()


def _cells(row: Row, say: Language, shown: list[int]) -> Iterator[str]:
    own, name = _summary(row), _text(row.entry.name)
    if own and row.outcome:
        target = "report.html" if "report.html" in row.outcome.files else "results.json"
        name = f'<a href="./{quote(row.entry.folder, errors="surrogateescape")}/{target}">{name}</a>'
        if not set(own.codes) <= set(row.task.codes):  # the head of the page does not tell them
            name += f"<small>{_text(', '.join(own.codes))}</small>"
    yield f'<td class="text">{name}</td><td class="state {row.state}">{_state(row.state, say)}</td>'
    remarks = "<br>".join(map(_text, _remarks(row, say)))
    if own is None:
        yield f'<td colspan="{len(STATUSES) + 3 + len(shown)}">{remarks}</td>'
        return
    yield from (f'<td class="r">{own.statuses.get(status, 0)}</td>' for status in STATUSES)
    yield f'<td class="r">{_ratio(own, say)}</td>'
    yield f'<td class="text">{_text(_element(own, say))}<small>{_text(say.told(own.check))}</small></td>'
    for number in shown:
        value, decimals = _amounts(own)[number]
        currency = f" {_text(own.currency)}" * (number == 3 and bool(value))
        yield f'<td class="r">{say.number(value or None, decimals)}{currency}</td>'
    yield f'<td class="text"><small>{remarks}</small></td>'


def _text(text: str) -> str:
    return escape(plain(text))


def _summary(row: Row) -> Summary | None:
    return row.outcome.summary if row.outcome else None


def _headings(say: Language) -> list[str]:
    return [
        say("Model", "Modelo"),
        say("Verdict", "Dictamen"),
        say("Elements that pass", "Elementos que cumplen"),
        say("That fail", "No cumplen"),
        say("Not checked", "No verificados"),
        say("Ratio", "Relación"),
        say("Worst element", "Peor elemento"),
        say("Its check", "Su verificación"),
    ]


def _amount_headings(say: Language) -> list[str]:
    return [
        say("Concrete (m³)", "Hormigón (m³)"),
        say("Bars (kg)", "Armadura (kg)"),
        say("Structural steel (kg)", "Acero estructural (kg)"),
        say("Cost", "Costo"),
    ]


def _amounts(own: Summary) -> list[tuple[float | None, int]]:
    """Each with its decimals."""
    return [(own.concrete, 2), (own.bars, 0), (own.structural_steel, 0), (own.cost, 2)]


def _state(state: str, say: Language) -> str:
    return {"error": "error", "not-run": say("not run", "sin calcular")}.get(state) or say.status(state)


def _ratio(own: Summary, say: Language) -> str:
    return "" if own.utilisation is None else say.ratio(own.utilisation)


def _element(own: Summary, say: Language) -> str:
    """The role comes first, so that Excel takes no name for a date or a number."""
    return f"{say.role(own.role)}: {own.element}" if own.role else ""


def _remarks(row: Row, say: Language) -> Iterator[str]:
    if (own := _summary(row)) is None:
        if row.outcome:
            error = say(row.outcome.error or "", row.outcome.error_es or "").replace(f"{row.entry.model.name}: ", "", 1)
            yield error.removesuffix(".") + "."
        if row.outcome and (row.task.output / "results.json").exists():
            yield say(
                "The results in its folder are of an earlier run.",
                "Los resultados de su carpeta son de un cálculo anterior.",
            )
        return
    for names, opening in (
        (own.failing, say("The whole fails", "El conjunto no cumple")),
        (own.not_checked, say("Not checked", "Sin verificar")),
    ):
        if names:
            yield f"{opening}: {', '.join(map(say.told, names))}."
    if own.from_file:
        count = own.from_file
        yield say(f"Settings that the IFC itself gave: {count}.", f"Ajustes tomados del propio IFC: {count}.")
    if own.without_bars:
        count = own.without_bars
        yield say(f"Elements whose bars are not counted: {count}.", f"Elementos sin armadura computada: {count}.")
