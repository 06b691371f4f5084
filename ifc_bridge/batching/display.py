"""What the terminal shows of a batch."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Group
from rich.live import Live
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.text import Text

from ifc_bridge import terminal
from ifc_bridge.batching.pool import Row
from ifc_bridge.documents.language import plain

COLOURS = {"pass": "green", "fail": "red", "incomplete": "yellow", "error": "magenta", "not-run": "dim"}
RUNNING_SHOWN = 12


@contextmanager
def watching(rows: Sequence[Row]) -> Iterator[Callable[[list[Row]], None]]:
    """A line for each model that ends. On a terminal, also a bar and the stage of each running model."""
    out, count = terminal.console(), 0
    bar = Progress(BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), console=out)
    whole = bar.add_task("", total=len(rows))
    live = Live(console=out, transient=True, auto_refresh=False)

    def watch(ended: list[Row]) -> None:
        nonlocal count
        for row in ended:
            count += 1
            out.print(Text(f"{count:>{len(str(len(rows)))}}/{len(rows)} ") + _line(row), soft_wrap=True)
        if live.is_started:
            bar.update(whole, completed=count)
            running = [_running(row.entry.name, *step) for row in rows if (step := row.step)]
            live.update(Group(*running[:RUNNING_SHOWN], bar), refresh=True)

    if out.is_terminal:
        live.start()
    try:
        yield watch
    finally:
        live.stop()


def tally(rows: Sequence[Row]) -> str:
    counts, recalled = Counter(row.state for row in rows), sum(row.is_recalled for row in rows)
    states = ", ".join(f"{counts[state]} {state.replace('-', ' ')}" for state in COLOURS if counts[state])
    return f"Models: {states}" + f"; {recalled} unchanged and skipped" * bool(recalled)


def _running(name: str, stage: str, done: int, total: int) -> Text:
    doing = terminal.STAGES.get(stage, "Waiting") + f" {done}/{total}" * (total > 1)
    return Text(f"  {doing:<20} {plain(name)}", "dim", no_wrap=True, overflow="ellipsis")


def _line(row: Row) -> Text:
    outcome, rest = row.outcome, ""
    if outcome and outcome.summary:
        counts = outcome.summary.statuses
        rest = ", ".join(f"{counts[own]} {own}" for own in ("pass", "fail", "not-checked") if counts.get(own))
        rest = rest or "no bearing element"
        if outcome.summary.failing:
            rest += f"; the whole fails: {', '.join(outcome.summary.failing)}"
        elif row.state == "incomplete" and outcome.summary.not_checked:
            rest += f"; not checked: {', '.join(outcome.summary.not_checked)}"
        rest += " (unchanged)" if row.is_recalled else f" ({outcome.seconds:.0f} s)"
    elif outcome:
        rest = (outcome.error or "").removeprefix(f"{row.entry.model.name}: ")
    return Text.assemble((f"{row.state:<10}", COLOURS[row.state]), plain(f" {row.entry.name}: {rest}"))
