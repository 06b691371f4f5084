"""The smallest section that would carry what a failed column has to."""

from dataclasses import replace

import numpy as np

from design.concrete.column.cages import Cage
from design.concrete.column.hoops import Provision
from design.concrete.column.shear import THICKEST_TIE, LiftShear
from design.concrete.column.sizing import Sizer
from design.concrete.column.stability import column_demand
from design.concrete.job import Job
from design.model import sections
from design.model.bars import bar_area
from design.model.checks import Check
from design.model.structure import Member

STEP, MOST_STEPS = 0.05, 16
DENSE_TIES = bar_area(THICKEST_TIE) / 0.05  # one leg


def cure_of(job: Job, column: Member, checks: list[Check]) -> str:
    """Under the same forces, and with every bar anchored."""
    if not any(check.status == "fail" and (check.combination or "steel" in check.name) for check in checks):
        return ""
    failed = (check for check in checks if check.status == "fail")
    through = job.code.clause("column through floor")
    if any(step.symbol == "f'c" and step.clause == through for check in failed for step in check.steps):
        return f"{_larger(job, column)}, or its own concrete where it passes through the floor"
    if _would_do(job, column):
        return "its section would do but for the laps and anchorage of its bars; enlarge it, or deepen the floor"
    return _larger(job, column)


def _larger(job: Job, column: Member) -> str:
    steps = next((n for n in range(1, MOST_STEPS + 1) if _would_do(job, _grown(column, n, n))), None)
    if steps is None:
        return f"not even {STEP * MOST_STEPS * 100:.0f} cm more on each side would do"
    b = h = steps
    if column.section.shape == "rectangle":
        b = next(n for n in range(steps + 1) if n == steps or _would_do(job, _grown(column, n, h)))
        h = next(n for n in range(0 if b else 1, steps + 1) if n == steps or _would_do(job, _grown(column, b, n)))
    section = _grown(column, b, h).section
    if section.shape == "circle":
        return f"it would need Ø{section.h * 100:.0f} cm"
    scaled = "" if section.shape == "rectangle" else ", in the same shape"
    return f"it would need {section.b * 100:.0f}x{section.h * 100:.0f} cm{scaled}"


def _grown(column: Member, along_b: int, along_h: int) -> Member:
    section = column.section
    b, h = section.b + STEP * along_b, section.h + STEP * along_h
    if section.shape in ("rectangle", "circle"):
        return replace(column, section=sections.circle(h) if section.shape == "circle" else sections.rectangle(b, h))
    return replace(column, section=sections.polygon([ring * [b / section.b, h / section.h] for ring in section.rings]))


def _would_do(job: Job, column: Member) -> bool:
    demand = column_demand(job, column)
    if demand is None or any(check.status == "fail" for check in demand.checks):
        return False
    cage = Cage([(demand, lift) for lift in range(len(demand.lifts))])
    sizer = Sizer(job, cage)
    heaviest = sizer.options(0.0, False)[-3:]
    if not any(sizer.is_strong(layout) for layout in heaviest):
        return False
    stations, steel, inset = np.arange(len(demand.at)), heaviest[-1].area, np.full(2, column.material.cover + 0.025)
    shear = LiftShear(job.code, demand, stations, job.for_columns.names, inset, np.full(2, steel / 4), np.array(steel))
    ties = Provision(0.05, np.full(2, 2 * DENSE_TIES), DENSE_TIES)
    return not any(check.status == "fail" and check.combination for check in shear.checks(ties))
