"""What is done about lines of beams whose bars are stuck in others, once all of them are drawn.

Both steps change outcomes in place and keep `job.placed` up to date, so they have no outcomes of their own.
"""

import math

import numpy as np

from design.concrete.beam.cage import design_line
from design.concrete.beam.lines import Line
from design.concrete.job import Job, Outcome
from design.concrete.obstacles import PIECE, Pieces
from design.model.bars import BarSet
from design.model.checks import overall, rule
from design.model.structure import Member
from design.model.units import mm

NAME = "room for the bars"
STUCK = 2 * mm  # of one bar in another
WORTH_A_SECOND_TRY = 4  # bars
LEAST_CORE = 0.15  # within the cover: two ties, two column bars, and between them two beam bars and their gap
MOST_STUCK = 0.25  # of the main bars of a line in a narrower core
MOST_MET = 12  # other bars, for each beam of a line


def make_room(job: Job, line: Line, outcomes: dict[str, Outcome]) -> dict[str, Outcome]:
    """Design it again, now knowing the lines that came after it, and keep that if it is no worse and clashes less."""
    job.placed.remove(_bars(outcomes))
    if (before := sum(_stuck(job, outcomes))) >= WORTH_A_SECOND_TRY:
        again = design_line(job, line, persistent=False)
        kept = all(overall(own.checks) in ("pass", overall(outcomes[name].checks)) for name, own in again.items())
        for name, own in again.items() if kept and sum(_stuck(job, again)) < before else ():
            vars(outcomes[name]).update(vars(own))
    job.placed.add(_bars(outcomes))
    return {}


def fail_the_congested(job: Job, lines: dict[Line, dict[str, Outcome]]) -> dict[str, Outcome]:
    """Bars that cannot enter a narrow joint, or that run through a mat, cannot be built. The worst line fails first."""

    def congestion(line: Line) -> tuple[float, int]:
        job.placed.remove(bars := _bars(lines[line]))
        stuck, met = _stuck(job, lines[line])
        job.placed.add(bars)
        return stuck / max(sum(own.count for own in bars if own.use == "main"), 1), met

    found = {line: congestion(line) for line in lines}
    for line in sorted((own for own in lines if max(found[own]) > MOST_STUCK), key=found.__getitem__, reverse=True):
        (stuck, met), clause = congestion(line), job.code.clause("clear spacing")
        if stuck > MOST_STUCK and _width(job, line) - 2 * line.material.cover < LEAST_CORE - 1e-6:
            check = rule(NAME, clause, stuck, MOST_STUCK, "")
            check.note = "this share of its bars finds no way past the others in its narrow joints"
            width = 5 * math.ceil((2 * line.material.cover + LEAST_CORE) / 0.05 + 0.01)
            cure = f"it and its columns would need a width of {width} cm, or less cover"
        elif met > MOST_MET * len(lines[line]):
            check = rule(NAME, clause, met, MOST_MET * len(lines[line]), "")
            check.note = f"it is strong enough only with bars that run through {met} others"
            cure = "it would need more depth, to pass under the floor's bars"
            if line.b - 2 * line.material.cover < LEAST_CORE - 1e-6:
                cure = "it or its columns would need more width, or it more depth, for its bars to pass the others"
        else:
            continue
        job.placed.remove(_bars(lines[line]))
        for outcome in lines[line].values():
            outcome.checks.append(check)
            outcome.cure = outcome.cure or cure
    return {}


def _bars(outcomes: dict[str, Outcome]) -> list[BarSet]:
    return [bar_set for outcome in outcomes.values() for bar_set in outcome.bars]


def _stuck(job: Job, outcomes: dict[str, Outcome]) -> tuple[int, int]:
    """How many of a line's main bars run into another, and about how many placed bars they run into."""
    if not len((own := Pieces.of(bar_set for bar_set in _bars(outcomes) if bar_set.use == "main")).starts):
        return 0, 0
    near = job.placed.near(np.array([own.starts.min(axis=0), own.starts.max(axis=0)]), PIECE).pieces
    (i, j, _), (a, b, _) = own.pairs(near, -STUCK), own.pairs(own, -STUCK)
    return len(np.unique(own.bars[np.append(i, a[own.bars[a] != own.bars[b]])])), len(np.unique(near.bars[j]))


def _width(job: Job, line: Line) -> float:
    """Of the narrowest of its joints with columns."""
    met = (own for demand in line.demands for joint in demand.element.joints for own in job.others(joint, "column"))
    sides = [max(own.section.b, own.section.h) for own in met if isinstance(own, Member)]
    return max(min(sides, default=math.inf), line.b)
