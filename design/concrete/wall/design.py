"""The designer of walls: draw each panel, verify it, and add steel where the verifier finds too little."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from design.concrete.job import Group, Job, Outcome
from design.concrete.obstacles import Obstacles
from design.concrete.wall.bars import Drawing
from design.concrete.wall.corners import Knees
from design.concrete.wall.demands import Demands
from design.concrete.wall.findings import Finding
from design.concrete.wall.layout import CLOSEST, Layout
from design.concrete.wall.panel import VERTICAL, Panel, panels_of
from design.concrete.wall.tanks import tank_checks
from design.concrete.wall.verify import WallVerifier
from design.model.bars import BarSet, written
from design.model.checks import missing, overall
from design.model.structure import Element, Plate

ROUNDS = 14
PATIENCE = 4  # rounds in which more steel does no good
LAP_ZONE = 0.7  # over a floor, where the bars that count may be those from below
WORTH_THINNING = 0.015  # the diameter from which the two faces may differ


@dataclass
class WallOutcome(Outcome):
    knees: list[Knees] = field(default_factory=list)  # of its whole panel


def takes(job: Job, element: Element) -> bool:
    return element.role == "wall" and isinstance(element, Plate)


def groups(job: Job, elements: list[Element]) -> Iterator[Group]:
    yield from (partial(design_panel, panel) for panel in ordered_panels(job, elements))


def ordered_panels(job: Job, elements: list[Element]) -> list[Panel]:
    """The largest first. It has the upright bars of its junctions."""
    walls = [element for element in elements if isinstance(element, Plate) and len(element.shells)]
    panels, earlier = sorted(panels_of(job, walls), key=lambda own: -round(own.region.area, 2)), set[str]()
    for panel in panels:
        panel.earlier, earlier = earlier, earlier | {wall.id for wall in panel.walls}
    return panels


def finish(job: Job, outcomes: dict[str, Outcome]) -> None:
    _tie_corners(job, outcomes)
    check_tanks(job, outcomes)


def check_tanks(job: Job, outcomes: dict[str, Outcome]) -> None:
    for tank in job.tanks:
        walls = [wall for name in tank.plates if (wall := job.structure.plates[name]).role == "wall"]
        for check, plates in tank_checks(job, tank, walls):
            job.checks += [] if any(plate.id in outcomes for plate in plates) else [check]
            for plate in (plate for plate in plates if plate.id in outcomes):
                outcomes[plate.id].checks.append(check)


def _tie_corners(job: Job, outcomes: dict[str, Outcome]) -> None:
    """The ties pass between the bars of the wall and of what it turns into. Two walls share those of their corner."""
    corners = dict.fromkeys(knees for own in outcomes.values() if isinstance(own, WallOutcome) for knees in own.knees)
    ties: list[BarSet] = []
    for knees in corners:
        own = knees.ties(ties, _around(knees.panel))
        job.placed.add(own)
        ties += own
    for tie in ties:
        outcomes[tie.host].bars.append(tie)
        outcomes[tie.host].summary.append(f"{written(tie.diameter, tie.count)} ties across a corner")
    for knees in corners:
        for finding in knees.findings(ties):
            outcomes[knees.panel.walls[finding.wall].id].checks.append(finding.check)


def _around(panel: Panel) -> Obstacles:
    corners = np.vstack([wall.prism.box for wall in panel.walls])
    return panel.job.placed.near(np.array([corners.min(axis=0), corners.max(axis=0)]), 1.0)


def design_panel(panel: Panel) -> dict[str, Outcome]:
    if panel.clear.is_empty:
        return without_a_section(panel)
    demands, layout = Demands(panel), Layout(panel)
    obstacles = _around(panel)
    drawing, verifier = _search(layout, demands, obstacles)
    if not _weak(verifier.findings):
        drawing, verifier = _with_a_lighter_face(layout, demands, obstacles) or (drawing, verifier)
    outcomes, knees = dict[str, Outcome](), [own for own in verifier.knees if own.inner.any()]
    for index, (wall, outline) in enumerate(zip(panel.walls, panel.outlines, strict=True)):
        bars = [bar_set for bar_set in drawing.bars if bar_set.host == wall.id]
        low, high = outline.bounds[1::2]
        lifts = range(panel.lift_at(low + 0.5), max(panel.lift_at(low + 0.5), panel.lift_at(high - 0.5)) + 1)
        outcomes[wall.id] = WallOutcome(
            verifier.checks(index), bars, layout.summary(lifts), at_foot=verifier.at_foot(index), knees=knees
        )
    weak = {f.wall for f in verifier.findings if f.of_strength and overall([f.check]) == "fail"}
    for index, thickness in verifier.least_thicknesses(weak).items():
        outcomes[panel.walls[index].id].cure = f"it would need a thickness of {thickness * 100:.0f} cm"
    return outcomes


def without_a_section(panel: Panel) -> dict[str, Outcome]:
    gap = missing("strength", panel.job.code.clause("wall strength"), "none of it lies clear of floors and columns")
    return {wall.id: Outcome([gap]) for wall in panel.walls}


def _search(layout: Layout, demands: Demands, obstacles: Obstacles) -> tuple[Drawing, WallVerifier]:
    """Leaves the layout at the first that passes, or else at the nearest miss."""
    tried = []
    for _ in range(ROUNDS):
        drawing, chosen = Drawing(layout), (layout.mats, layout.edges, layout.closer)
        verifier, placed = WallVerifier(demands, drawing.bars), False
        if not (changed := _strengthen(layout, verifier.findings)):
            verifier, placed = WallVerifier(demands, drawing.bars) if drawing.dodge(obstacles) else verifier, True
            changed = _strengthen(layout, verifier.findings)
        tried.append((_shortfall(verifier.findings), chosen, drawing, verifier, placed))
        if not changed or (len(tried) > PATIENCE and tried[-1][0] >= tried[-1 - PATIENCE][0] > 0):
            break
    fewest = min(len(_weak(verifier.findings)) for *_, verifier, _ in tried)
    tried = [one for one in tried if len(_weak(one[3].findings)) == fewest]
    least = min(shortfall for shortfall, *_ in tried)
    _, chosen, drawing, verifier, placed = next(one for one in tried if one[0] <= 1.02 * least)
    layout.mats, layout.edges, layout.closer = chosen
    if not placed and drawing.dodge(obstacles):
        verifier = WallVerifier(demands, drawing.bars)
    return drawing, verifier


def _with_a_lighter_face(layout: Layout, demands: Demands, obstacles: Obstacles) -> tuple[Drawing, WallVerifier] | None:
    """Water and soil bend a wall one way, so the upright bars of its other face may be thinner."""
    heavy = max(layout.mat(VERTICAL, lift)[0] for lift in range(layout.mats.shape[1]))
    if not layout.panel.two_mats or heavy < WORTH_THINNING:
        return None
    strips = demands.strips[VERTICAL]
    moments = (demands.ultimate[VERTICAL].M * strips.checked).max(axis=(1, 2))
    for bar in sorted({bar for bar, _ in layout.mat_options if bar < heavy}):
        if moments.min() * (heavy / bar) ** 2 > 2 * moments.max():
            continue
        layout.lighter = int(moments.argmin()), bar
        drawing = Drawing(layout)
        drawing.dodge(obstacles)
        if not _weak((verifier := WallVerifier(demands, drawing.bars)).findings):
            return drawing, verifier
    layout.lighter = None
    return None


def _weak(findings: list[Finding]) -> set[int]:
    return {finding.wall for finding in findings if finding.check.status == "fail"}


def _shortfall(findings: list[Finding]) -> float:
    failed = [finding.check for finding in findings if finding.check.status == "fail"]
    return sum(1 + float(np.log(min(check.utilisation or 1e3, 1e3))) for check in failed)


def _strengthen(layout: Layout, findings: list[Finding]) -> bool:
    """Returns whether there was anything left to try."""
    panel, mats, edges = layout.panel, layout.mats.copy(), layout.edges.copy()
    closer = dict(layout.closer)
    for finding in findings:
        if finding.check.status != "fail" or (direction := finding.direction) is None:
            continue
        if finding.spacing is not None:
            place = direction, float(finding.spot[1 - direction]), float(finding.spot[direction])
            closer[place] = max(min(finding.spacing, 0.85 * layout.closer.get(place, np.inf)), CLOSEST)
            continue
        lift = panel.lift_at(finding.spot[1])
        lifts = {lift, panel.lift_at(finding.spot[1] - LAP_ZONE * (direction == VERTICAL))}
        use = finding.check.utilisation or np.inf
        if finding.at_edges:
            weakest = min(lifts, key=lambda own: (layout.edges[direction, own], -own))
            if (choice := layout.edges[direction, weakest] + 1) < len(layout.edge_options):
                edges[direction, weakest] = max(edges[direction, weakest], choice)
                if use < 2:
                    continue
        weakest = min(lifts, key=lambda own: (layout.mats[direction, own], -own))
        heavier = layout.heavier_mat(direction, weakest, float(np.clip(use**0.7, 1.01, 1.6)))
        mats[direction, weakest] = max(mats[direction, weakest], heavier)
    changed = (mats != layout.mats).any() or (edges != layout.edges).any() or closer != layout.closer
    layout.mats, layout.edges, layout.closer = mats, edges, closer
    return bool(changed)
