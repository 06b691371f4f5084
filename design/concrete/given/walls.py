"""Walls with the bars that they were given."""

from functools import cache, partial

import numpy as np

from design.concrete.given.sets import GivenSet
from design.concrete.given.stock import Stock
from design.concrete.given.uses import CORNER_TIES, SKEW
from design.concrete.job import Job, Outcome
from design.concrete.wall.demands import Demands
from design.concrete.wall.design import ordered_panels, without_a_section
from design.concrete.wall.panel import Panel
from design.concrete.wall.verify import WallVerifier
from design.model.checks import Check
from design.model.structure import Element


def review(job: Job, elements: list[Element], stock: Stock) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    for panel in ordered_panels(job, elements):
        if names := [wall.id for wall in panel.walls if stock.has_bars(wall)]:
            found = without_a_section(panel) if panel.clear.is_empty else _panel(panel, names, stock)
            outcomes |= {name: found[name] for name in names}
    return outcomes


def _panel(panel: Panel, names: list[str], stock: Stock) -> dict[str, Outcome]:
    demands, every = Demands(panel), [wall.id for wall in panel.walls]
    corners = np.vstack([wall.prism.box for wall in panel.walls])
    box = np.array([corners.min(axis=0) - 0.5, corners.max(axis=0) + 0.5])
    ties = [own for own in stock.near(box) if own.label in ("ties", "links", CORNER_TIES) and own.shape == "bent"]
    own = [bars for bars in stock.of(*every) if bars.label != SKEW and bars not in ties]
    others = _distinct([bars for wall in panel.walls for bars in stock.entering(wall, every)])

    @cache
    def verifier(together: bool) -> WallVerifier:
        return WallVerifier(demands, own + others * together)

    def checks(index: int, together: bool) -> list[Check]:
        knees = (finding for knees in verifier(together).knees for finding in knees.findings(ties))
        return verifier(together).checks(index) + [finding.check for finding in knees if finding.wall == index]

    outcomes = {}
    for index, name in ((index, name) for index, name in enumerate(every) if name in names):
        found = stock.settled(name, checks(index, False), others, partial(checks, index, True) if others else None)
        outcomes[name] = Outcome(found, at_foot=verifier(name in stock.counted).at_foot(index))
    return outcomes


def _distinct(sets: list[GivenSet]) -> list[GivenSet]:
    """A bar that enters two walls of a panel is one bar."""
    seen, found = set[bytes](), []
    for own in sets:
        keys = [((own.corners + offset).round(5) + 0.0).tobytes() for offset in own.offsets]
        if (new := np.array([key not in seen for key in keys])).any():
            found.append(own.only(new))
        seen.update(keys)
    return found
