"""The bottom bars that pass through the columns of a waffle, and hang the floor on them if it punches."""

from collections.abc import Sequence

import numpy as np

from design.codes.cases import Bond
from design.concrete.cuts import Development, Runs
from design.concrete.floor.bars import RibBars
from design.concrete.floor.ribs import RibLines
from design.concrete.slab.integrity import NAME, Core, cores_in
from design.concrete.slab.supports import Supports
from design.model.bars import BarSet
from design.model.checks import Check, rule


def _held(lines: RibLines, core: Core, bars: Sequence[BarSet]) -> int:
    """How many in the core can yield at each face."""
    code, material, h = lines.job.code, lines.slab.material, lines.slab.thickness
    runs = Runs(bars, lines.slab.origin, lines.axes, code)
    runs.find_laps(apart=False)
    (_, y, z), bar = runs.points.mean(axis=1).T, runs.diameter
    crowded = code.is_crowded(bar, 2.5 * bar, h / 2 - np.abs(z) - bar / 2, False)
    bond = Bond(bar, material.fc, material.fy, False, crowded)
    shares = runs.shares(lines.at[core.stations], Development.in_tension(code, bond))
    within = (y >= core.sides[0] - 1e-6) & (y <= core.sides[1] + 1e-6) & (z < 0)
    return int((within[:, None] & (shares >= 0.99)).sum(axis=0).min())


def through_columns(drawing: RibBars, supports: Supports, drawn: Sequence[BarSet]) -> tuple[list[BarSet], list[Check]]:
    """The bars that the ribs' own leave wanting, and the checks of all."""
    lines, added, checks = drawing.lines, list[BarSet](), []
    for core in cores_in(lines.slab, supports, lines.axes, lines.at):
        for _ in range(core.count):
            if _held(lines, core, [*drawn, *added]) < core.count:
                added += drawing.through(core, [*drawn, *added])
        checks.append(core_check(lines, core, [*drawn, *added]))
    return added, checks


def core_check(lines: RibLines, core: Core, bars: Sequence[BarSet]) -> Check:
    place = lines.world(sum(core.faces) / 2, sum(core.sides) / 2)
    return rule(NAME, lines.job.code.clause("bars through a column"), core.count, _held(lines, core, bars), "", place)
