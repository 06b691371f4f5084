"""What the terminal shows: progress, a run's summary, and a sheet's steps."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from ifc_bridge.results import CalcResult, CheckResult, Comparison, Conversion, ElementResult, Note, Results, RuleResult

STAGES = {
    "read": "Reading",
    "idealise": "Building the graph",
    "analyse": "Solving",
    "design": "Designing",
    "write": "Writing",
}
COLOURS = {"pass": "green", "fail": "red", "incomplete": "yellow", "not-checked": "yellow", "excluded": "dim"}
SHOWN_UNITS = {
    "N": ("kN", 1e3), "N*m": ("kN·m", 1e3), "Pa": ("MPa", 1e6), "m": ("cm", 1e-2), "m2": ("cm²", 1e-4),
    "m2/m": ("cm²/m", 1e-4), "N/m": ("kN/m", 1e3), "N*m/m": ("kN·m/m", 1e3),
    "N/m3": ("MN/m³", 1e6), "rad": ("°", 0.017453293),
}  # fmt: skip
WORST_SHOWN = 5
CHANGES = {
    "status": "another verdict", "added": "added", "removed": "removed", "resized": "resized", "moved": "moved",
    "material": "another material", "inputs": "other inputs", "reinforcement": "other bars",
}  # fmt: skip


def console(stderr: bool = False) -> Console:
    # Names from a model are text, never markup.
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal. In a log, a line for each stage, once the input has been accepted."""
    errors = console(stderr=True)
    if not errors.is_terminal:

        def line(stage: str, done: int, total: int) -> None:
            if not total and stage not in ("read", "idealise"):
                errors.print(f"{STAGES[stage]}...")

        yield line
        return
    with Progress(
        TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn(), console=errors, transient=True
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda stage, done, total: bar.update(
            task, description=STAGES[stage], completed=done, total=total + 1 if total else None
        )


def shown(value: float | list[float] | None, unit: str) -> str:
    if isinstance(value, list):
        return ", ".join(shown(item, unit) for item in value)
    name, size = SHOWN_UNITS.get(unit, (unit, 1.0))
    if value is None:
        return "not finite"
    if unit == "Pa" and 0 < abs(value) < 1e5:
        name, size = "kN/m²", 1e3
    number = value / size
    return f"{number:.0f} {name}" if abs(number) >= 1e4 else f"{number:.4g} {name}".strip()


def show_run(results: Results, folder: Path, designed: bool) -> None:
    out, size = console(), results.model
    counts = Counter[str](element.status for element in results.elements)
    if designed:
        tally = ", ".join(f"{counts[status]} {status}" for status in COLOURS if counts[status])
        out.print(Text.assemble("Verdict: ", (results.verdict, f"bold {COLOURS[results.verdict]}"), f" ({tally})"))
    analysed = sum(element.analysed for element in results.elements)
    bearing = len(results.elements) - counts["excluded"]
    out.print(
        f"Analysed {analysed} of {bearing} structural elements: "
        f"{size.nodes} nodes, {size.members} frames, {size.shells} shells"
    )
    for case in results.load_cases:
        total, moves = math.hypot(*case.applied) / 1e3, case.max_displacement * 1e3
        out.print(f"  {_printable(case.name)}: {total:.1f} kN, moves up to {moves:.1f} mm")
    _show_whole(out, results)
    _show_bars(out, results)
    _show_steel(out, [element for element in results.elements if element.material == "steel"])
    if results.budget is not None:
        out.print(_printable(f"Budget: {results.budget.total:.2f} {results.budget.currency}"))
    _show_worst(out, results.elements)
    _show_not_checked(out, results, designed)
    _show_rules(out, results.rules)
    _show_changes(out, results)
    _show_notes(
        out,
        "From the submitted file" if results.command == "check" else "From the model",
        [Note(text=text, elements=[]) for text in results.from_file],
    )
    _show_notes(out, "Assumptions", results.assumptions)
    _show_notes(out, "Warnings", results.warnings)
    sheets = sum(name.endswith(".dxf") for name in results.files)
    names = [name for name in results.files if not name.endswith(".dxf")] + [f"drawings/ ({sheets} DXF)"] * bool(sheets)
    out.print(f"\nWritten to {folder}: {', '.join(names)}", soft_wrap=True)


def show_comparison(comparison: Comparison, folder: Path) -> None:
    out, variants = console(), comparison.variants
    table = Table("", *(variant.code for variant in variants), box=None)
    table.add_row("Verdict", *(Text(own.verdict, COLOURS[own.verdict]) for own in variants))
    rows: dict[str, list[float | None]] = {
        "Elements that fail": [own.statuses.get("fail", 0) for own in variants],
        "Concrete, m³": [round(own.quantities.concrete, 2) for own in variants],
        "Bars, kg": [round(own.quantities.bars) for own in variants],
        "Elements without their bars": [len(own.quantities.without_bars) for own in variants],
        "Bars where every code has them, kg": [round(own.common_bars) for own in variants],
        "Structural steel, kg": [round(own.quantities.structural_steel) for own in variants],
        _printable(f"Cost {comparison.currency}"): [own.cost for own in variants],
    }
    for name, values in rows.items():
        if any(values):
            table.add_row(name, *map(str, values))
    out.print(table)
    out.print(f"\nWritten to {folder}: {', '.join(comparison.files)}", soft_wrap=True)


def _show_bars(out: Console, results: Results) -> None:
    if bars := results.bars_read:
        rest = {"outside any concrete": bars.outside, "unreadable": bars.unreadable}
        counts = "".join(f", {count} {what}" for what, count in rest.items() if count)
        out.print(f"Bars read: {bars.read} ({bars.hosted} in concrete{counts})")
    if mass := sum(element.steel_mass for element in results.elements if element.material == "concrete"):
        out.print(f"Reinforcement: {mass:.0f} kg")
    if bare := [element for element in results.elements if element.needed]:
        mass = sum(element.needed_mass or 0 for element in bare)
        out.print(f"Elements without bars: {len(bare)}" + f"; they would need about {mass:.0f} kg" * bool(mass))
    for element in bare[:WORST_SHOWN]:
        out.print(_printable(f"  {element.role} {element.tag}: {element.needed}"), no_wrap=True, overflow="ellipsis")


def _show_rules(out: Console, rules: list[RuleResult]) -> None:
    if rules:
        out.print(Text(f"\nRules: {sum(rule.status == 'pass' for rule in rules)} of {len(rules)} pass", "bold"))
    for rule in (rule for rule in rules if rule.status != "pass"):
        status = rule.status, COLOURS.get(rule.status, "dim")
        out.print(Text.assemble("  ", status, _printable(f"  {rule.name}: {rule.note}")), soft_wrap=True)
        for own in rule.failures[:WORST_SHOWN]:
            label = " ".join(filter(None, (own.ifc_class, own.guid, own.name[:30])))
            out.print(_printable(f"    {label}: {'; '.join(own.reasons)}"), soft_wrap=True)


def _show_changes(out: Console, results: Results) -> None:
    if (changes := results.changes) is None:
        return
    lines = [f"verdict: {changes.earlier_verdict} -> {results.verdict}"] * (
        changes.earlier_verdict not in (None, results.verdict)
    )
    lines += [f"{own.key}: {own.before or 'none'} -> {own.after or 'none'}" for own in changes.settings]
    lines += ["the whole model is in other coordinates"] * changes.is_relocated
    lines += [f"new GlobalIds: {len(changes.renewed_ids)}"] * bool(changes.renewed_ids)
    tags = {element.id: element.tag for element in results.elements}
    for kind, title in CHANGES.items():
        found = sorted((own for own in changes.elements if own.kind == kind), key=lambda own: own.after != "fail")
        names = [
            (tags.get(own.id) or own.earlier_tag or own.id)
            + f" ({own.before} -> {own.after})" * (kind in ("status", "resized", "material"))
            for own in found[:WORST_SHOWN]
        ]
        lines += [
            f"{title}: {', '.join(names)}" + f" and {len(found) - len(names)} more" * (len(found) > len(names))
        ] * bool(found)
    if changes.new_marks or changes.retired_marks:
        lines.append(f"bar marks: {len(changes.new_marks)} new, {len(changes.retired_marks)} retired")
    out.print(Text("\nSince the last results", "bold"))
    out.print("\n".join(f"  {_printable(line)}" for line in lines or ["nothing has changed"]), soft_wrap=True)


def _show_steel(out: Console, elements: list[ElementResult]) -> None:
    if mass := sum(element.steel_mass for element in elements):
        out.print(f"Structural steel: {mass:.0f} kg")
    changes = Counter(
        (e.role, e.section, e.proposed_section) for e in elements if e.proposed_section not in (None, e.section)
    )
    for (role, drawn, proposed), count in changes.most_common():
        out.print(_printable(f"  proposed: {proposed} for {drawn} ({role}, {count})"))


def show_conversion(result: Conversion) -> None:
    out = console()
    out.print(f"Converted {result.elements} elements")
    if result.left_out:
        out.print(f"Not in a solved model: {len(result.left_out)}; `ifc-bridge analyze` says which, and why")
    for check in (check for check in result.checks if check.status != "pass"):
        out.print(f"{check.name}: {_printable(check.note)}", soft_wrap=True)
    _show_notes(out, "Assumptions", result.assumptions)
    _show_notes(out, "Warnings", result.warnings)
    out.print(f"\nWritten: {result.file}", soft_wrap=True)


def show_sheet(source: str, result: CalcResult) -> None:
    out = console()
    out.print(Text(f"{source}: {result.check}, {result.code}", "bold"), soft_wrap=True)
    table = Table("", "formula", "value", "clause", box=None)
    for step in result.steps:
        table.add_row(step.symbol, step.formula, shown(step.value, step.unit), step.clause)
    out.print(table)
    for check in result.checks:
        out.print(
            Text.assemble(
                " ", (check.status, COLOURS[check.status]), f"  {check.name} ({check.clause}): {_against(check)}"
            )
        )
    for warning in result.warnings:
        out.print(Text(f" warning: {warning}", "yellow"), soft_wrap=True)
    if result.status is not None:
        out.print(Text(f"Result: {result.status}\n", f"bold {COLOURS[result.status]}"))


def _against(check: CheckResult) -> str:
    return f"{shown(check.demand, check.unit)} against {shown(check.capacity, check.unit)}"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _show_whole(out: Console, results: Results) -> None:
    if results.modes:
        periods = ", ".join(f"{mode.period:.3g}" for mode in results.modes[:3])
        x, y = (sum(mode.mass_ratio[axis] for mode in results.modes) for axis in range(2))
        out.print(f"Periods: {periods} s; {len(results.modes)} modes hold {x:.0%} of the mass in x and {y:.0%} in y")
    if results.storeys:
        out.print(f"Stability index: up to {max(max(storey.stability_index) for storey in results.storeys):.3f}")
    if results.buckling:
        out.print(f"Elastic buckling factor: {results.buckling[0].factor:.3g}")
    for check in (check for check in results.checks if check.name.endswith(" drift") and check.status == "pass"):
        out.print(f"{check.name.capitalize()}: {check.note}")


def _show_worst(out: Console, elements: list[ElementResult]) -> None:
    rated = [element for element in elements if element.governing_check]
    rated.sort(key=lambda e: (e.status != "fail", -(math.inf if e.utilisation is None else e.utilisation)))
    if rated:
        out.print(Text("\nWorst elements", "bold"))
    for element in rated[:WORST_SHOWN]:
        use = "none" if element.utilisation is None else f"{element.utilisation:.2f}"
        label = f"{element.role} {element.id} {_printable(element.name)[:30]}".strip()
        out.print(
            Text.assemble(
                f"  {use} ", (element.status, COLOURS[element.status]), f"  {label}: {element.governing_check}"
            ),
            soft_wrap=True,
        )


def _show_not_checked(out: Console, results: Results, designed: bool) -> None:
    whole = [check for check in results.checks if check.code != "ids"]
    if failed := [check for check in whole if check.status == "fail"]:
        out.print(Text("\nThe whole structure fails", "bold red"))
    for check in failed:
        against = f" ({_against(check)})" if check.clause and check.capacity else ""
        out.print(f"  {check.name}: {_printable(check.note)}{against}", soft_wrap=True)
    lines = [f"{check.name}: {_printable(check.note)}" for check in whole if check.status == "not-checked"]
    wanting: Counter[tuple[str, str]] = Counter()
    for element in results.elements:
        if element.status == "not-checked" and (designed or not element.analysed):
            names = {c.name if c.clause else c.note for c in element.checks if c.status == "not-checked"}
            wanting.update((element.role, name) for name in names or {element.reason or ""})
    lines += [f"{_printable(name)} ({role}: {count})" for (role, name), count in wanting.most_common(10)]
    if lines:
        out.print(Text("\nNot checked" if designed else "\nNot analysed", "bold"))
        out.print("\n".join(f"  {line}" for line in lines), soft_wrap=True)


def _show_notes(out: Console, title: str, notes: list[Note]) -> None:
    if notes:
        out.print(Text(f"\n{title}", "bold"))
    for note in notes:
        out.print(f"  {_printable(note.text)}" + (f" [{len(note.elements)}]" if note.elements else ""), soft_wrap=True)
