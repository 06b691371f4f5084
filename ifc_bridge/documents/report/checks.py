"""Checks as a table, and each one step by step."""

from collections.abc import Iterator, Sequence

from ifc_bridge.documents.arithmetic import marked, spelled, substituted
from ifc_bridge.documents.language import NOTHING, Language
from ifc_bridge.documents.pages.blocks import Block, Paragraph, Span, Style, Table, Text
from ifc_bridge.results import CheckResult, Step


def status_of(status: Style, say: Language) -> list[Span]:
    return [(say.status(status), status)]


def summary_of(checks: Sequence[CheckResult], say: Language) -> Table:
    rows: list[list[Text]] = []
    for check in checks:
        name: list[Span] = [(say.opening(check.name), "")]
        name += [("", "break"), (say.noted(check.note), "faint")] * bool(check.note)
        demand, capacity = sides_of(check, say)
        ratio = (
            "∞"
            if check.status == "fail" and check.utilisation is None and check.demand
            else say.ratio(check.utilisation)
        )
        rows.append([name, say.told(check.clause), demand, capacity, ratio, status_of(check.status, say)])
    head = say("Check,Clause,Demand,Capacity,Ratio,Status", "Verificación,Artículo,Demanda,Capacidad,Relación,Estado")
    return Table(
        head.split(","), rows, "54rrrl" if 2 * sum(bool(check.clause) for check in checks) > len(checks) else "72rrrl"
    )


def sides_of(check: CheckResult, say: Language) -> tuple[str, str]:
    """Both in one unit."""
    like, unit = max(abs(check.demand or 0), abs(check.capacity or 0)), _unit(check.unit, check.steps)
    return say.quantity(check.demand, unit, like), say.quantity(check.capacity, unit, like)


def _unit(unit: str, steps: Sequence[Step]) -> str:
    """The stresses of a check on the soil are pressures."""
    return "kPa" if unit == "Pa" and any(step.symbol.startswith("q_") for step in steps) else unit


def check_blocks(check: CheckResult, say: Language) -> Iterator[Block]:
    """Nothing for a check with no steps or no demand: its row in the summary is all there is to it."""
    if not check.steps or (check.status == "pass" and check.demand is not None and abs(check.demand) < 1e-9):
        return
    facts = [say.case(check.combination)] * bool(check.combination)
    if check.location is not None:
        facts.append(f"{say('at', 'en')} ({'; '.join(say.number(own, 2) for own in check.location)}) m")
    title: list[Span] = [(say.opening(check.name), "bold"), (f". {', '.join(facts)}" * bool(facts), "")]
    yield Paragraph(title, small=True, leads=True)
    demand, capacity = sides_of(check, say)
    sign, ratio = "≤" if check.status == "pass" else ">", say.ratio(check.utilisation)
    verdict = f"{demand} {sign} {capacity}" + f"; {say('ratio', 'relación')} {ratio}" * (ratio != NOTHING)
    last: list[Text] = [[], [(verdict, "bold")], status_of(check.status, say), say.told(check.clause)]
    yield from step_blocks(check.steps, say, [last] * (check.status != "not-checked" and check.demand is not None))


def step_blocks(steps: Sequence[Step], say: Language, ending: Sequence[Sequence[Text]] = ()) -> Iterator[Block]:
    data: list[Span] = []
    rows: list[Sequence[Text]] = []
    seen: set[str] = set()  # a datum that takes a new value stands where it does so
    for step, numbers in zip(steps, substituted(steps), strict=True):
        value = _value(step, _unit(step.unit, steps), say)
        is_new = step.symbol not in seen
        seen.add(step.symbol)
        if is_new and not step.formula and not step.clause:
            data += [("; " * bool(data), ""), *_symbol(step.symbol, say), (f"\u00a0=\u00a0{value}", "")]
            continue
        formula: list[Span] = [(text, "sub" if is_low else "") for text, is_low in marked(say.told(step.formula))]
        if numbers:
            formula += [
                ("", "break"),
                (numbers.replace(",", ";").replace(".", ",") if say.code == "es" else numbers, "faint"),
            ]
        rows.append([_symbol(step.symbol, say), formula, value, say.told(step.clause)])
    if data:
        yield Paragraph([(f"{say('Data', 'Datos')}: ", "faint"), *data], small=True, leads=True)
    if rows or ending:
        yield Table([], [*rows, *ending], "2923")


def _symbol(symbol: str, say: Language) -> list[Span]:
    base, low = spelled(say.told(symbol))
    return [(base, ""), (low, "sub")]


def _value(step: Step, unit: str, say: Language) -> str:
    if not isinstance(step.value, list):
        return say.quantity(step.value, unit)
    label, size = say.unit(unit, max(map(abs, step.value), default=0))
    return f"{'; '.join(say.number(value / size) for value in step.value)} {label}"
