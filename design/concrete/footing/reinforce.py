"""Choose the bars of a footing or a cap: draw them, verify them, and add steel where they fall short."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from design.concrete.footing.bars import Band, Cage, Drawing, Layer
from design.concrete.footing.block import Block
from design.concrete.footing.caps import Tie, Truss
from design.concrete.footing.demand import Demand
from design.concrete.footing.punching import punching_checks
from design.concrete.footing.starters import carried, draw_starters, feet_of, starter_checks
from design.concrete.footing.steel import DrawnSteel
from design.concrete.footing.verify import LEVER, WAYS, Bending, Finding, layer_name, whole_findings
from design.concrete.job import Job, Outcome
from design.foundations.piles import SLIGHT_PULL
from design.model.bars import BarSet, bar_area
from design.model.checks import Check, overall, rule
from design.model.units import mm

ROUNDS = 14
MATS = sorted(
    [(10 * mm, s) for s in (0.25, 0.2, 0.15)]
    + [(bar * mm, s) for bar in (12, 16, 20, 25) for s in (0.2, 0.175, 0.15, 0.125) + (0.1,) * (bar != 16)],
    key=lambda mat: mat[0] ** 2 / mat[1],
)
HOOPS = sorted(((bar * mm, n) for bar in (8, 10, 12, 16) for n in range(2, 15)), key=lambda own: own[0] ** 2 * own[1])
THICKER = 0.05
UNDER_THE_TOP = 0.2


def findings_of(job: Job, demand: Demand, bars: Sequence[BarSet]) -> list[Finding]:
    """The verifier: all but the starters."""
    block, steel, aggregate = demand.block, DrawnSteel(job.code, demand.block, bars), job.options.detailing.aggregate
    strips = [Bending(demand, strip, steel) for strip in demand.strips]
    d, found = min(strip.d for strip in strips), whole_findings(demand, max(strip.d for strip in strips))
    truss = Truss(demand, job.options.site.piles.tolerance) if block.piles else None
    by_struts = truss is not None and truss.is_rigid(d) and _is_over_its_pile(demand, d)
    for strip in strips:
        for sign in (-1, 1):
            found += strip.detailing(sign, aggregate)
            found += strip.flexure(sign) if not (by_struts and truss and truss.is_triangle) else []
        found += [] if by_struts else strip.shear()
    if not by_struts and not all(strip.is_rigid for strip in strips):
        found += [Finding(c) for post in (*demand.columns, *block.piles) for c in punching_checks(demand, post, steel)]
    return found + (truss.tie_findings(steel) + truss.strut_findings(d) + truss.web_findings(bars) if truss else [])


def _is_over_its_pile(demand: Demand, d: float) -> bool:
    """On one pile there is no truss, and a column that stands off it shears the cap."""
    piles = demand.block.piles
    return len(piles) > 1 or all(column.area.distance(piles[0].area) < d / 2 for column in demand.columns)


def starters_of(
    job: Job, block: Block, under: float, bars: list[BarSet]
) -> tuple[list[BarSet], dict[str, list[Check]]]:
    """With the checks of each element's own."""
    found, checks, box = list[BarSet](), {}, block.prisms[0].box + np.outer([0, block.h + 2], [0, 0, 1])
    around = job.placed.near(box).plus(bars)
    for element in carried(block):
        outcome = job.designed.get(element.id, Outcome())
        if len(feet := feet_of(block, element, outcome.bars)):
            for sideways in (False, True) if element.role == "column" else (False,):
                own = draw_starters(job, block, element, feet, under, around.plus(found), sideways)
                checks[element.id] = starter_checks(job, block, element, own + outcome.bars, outcome.at_foot)
                if overall(checks[element.id]) != "fail":
                    break
            found += own
    return found, checks


def reinforce(job: Job, demand: Demand, placing: bool = True) -> tuple[Outcome, dict[str, list[Check]]]:
    """Without `placing`, the bars step aside for no others."""
    block, cage, placed = demand.block, _first_cage(job, demand), False
    for last in [False] * ROUNDS + [True]:
        drawing = Drawing(job, block, cage)
        around = job.placed.near(block.prisms[0].box, block.h).plus(drawing.hoops()) if placed else None
        bars = drawing.hoops() + drawing.face(-1, around)
        starters, joints = list[BarSet](), dict[str, list[Check]]()
        if placed or last:
            starters, joints = starters_of(job, block, cage.under(block, -1), bars)
        bars += drawing.face(1, around and around.plus(bars + starters))
        findings = findings_of(job, demand, bars)
        if last or not _strengthen(job, demand, cage, findings):
            if placed or last or not placing:
                break
            placed = True
    if not placed and not joints:
        starters, joints = starters_of(job, block, cage.under(block, -1), bars)
    return Outcome(
        [finding.check for finding in findings] + hanging_checks(job, demand), bars + starters, cage.summary()
    ), joints


def hanging_checks(job: Job, demand: Demand) -> list[Check]:
    """A pile that is pulled hangs from the top mat, so its bars must reach that."""
    block, checks = demand.block, []
    for post, R in zip(block.piles, demand.reactions.T, strict=True):
        pile = post.parts[0][0]
        bars = [own for own in job.designed.get(pile.id, Outcome()).bars if own.use == "main"] if pile else []
        if bars and R.min() < -SLIGHT_PULL:
            tops = (((own.corners - block.origin) @ block.axes[2]).max() for own in bars)
            reach = min((top for top in tops if top > 0), default=0.0)
            place, clause = block.world(post.centre), job.code.clause("cap ties")
            checks.append(rule("bars of a pulled pile", clause, block.h - reach, UNDER_THE_TOP, "m", place))
    return checks


def least_thickness(job: Job, demand: Demand, most: int = 30) -> float | None:
    """Under the same forces, in steps of 5 cm."""

    def does(steps: int) -> bool:
        outcome, joints = reinforce(job, demand.on(demand.block.thickened(steps * THICKER)), placing=False)
        return overall([*outcome.checks, *(check for own in joints.values() for check in own)]) != "fail"

    low, high = 0, next((steps for steps in (1, 3, 8, most) if does(steps)), None)
    while high is not None and high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if does(middle) else (middle, high)
    return None if high is None else demand.block.h + high * THICKER


def _first_cage(job: Job, demand: Demand) -> Cage:
    block = demand.block
    # The bars that work hardest lie lowest: those across a strip, and those along anything else.
    along = int(block.base.sides.argmax()) if block.along is None or block.piles else block.along
    order = (1 - along, along) if demand.lines and not block.piles else (along, 1 - along)
    layers = [Layer(layer_name(axis, sign), WAYS[axis], sign) for sign in (-1, 1) for axis in order]
    cage = Cage({layer.name: layer for layer in layers}, HOOPS[0] if block.piles else (0.0, 0))
    mean = sum(np.diff([0, *(z for z, _ in block.tiers)]) * [plan.area for _, plan in block.tiers]) / block.base.area
    for layer in layers:
        if layer.sign < 0 or block.piles:
            least = job.code.footing_minimum(mean, block.material.fy) * (layer.sign < 0)
            layer.bar, layer.spacing = _mat(0.95 * least)
    ties = Truss(demand, job.options.site.piles.tolerance).ties() if block.piles else []
    for tie in sorted(ties, key=lambda tie: tie.moment.max()):
        layer = cage.layers.setdefault(tie.name, Layer(tie.name, tie.way, tie.sign))
        area = tie.moment.max() / (LEVER * (block.h - 0.1) * job.code.tie_stress(block.material.fy))
        if not layer.bar or area > bar_area(layer.bar) * int(tie.width / layer.spacing):
            _set_band(job, layer, tie, area)
    while block.piles and cage.hoops[1] < (block.edge - 0.1) / 0.3:
        cage.hoops = cage.hoops[0], cage.hoops[1] + 1
    return cage


def _mat(area: float, thin: bool = False) -> tuple[float, float]:
    """`thin` bars come first where they must be anchored near an edge."""
    mats = sorted(MATS, key=lambda mat: thin and mat[0] > 16.1 * mm)
    return next((mat for mat in mats if bar_area(mat[0]) / mat[1] >= area), MATS[-1])


def _set_band(job: Job, layer: Layer, tie: Tie, area: float) -> None:
    """The thinnest bars that fit, as they anchor best."""
    for bar in (size for size in job.code.diameters if size >= 10 * mm):
        most = int(tie.width / (bar + max(2 * bar, 0.05))) + 1
        if (count := max(math.ceil(area / bar_area(bar)), 3)) <= most:
            break
    near = (name for name, band in layer.bands.items() if abs(band.line - tie.line) < tie.width)
    layer.bands[next(near, f"{tie.name} at {tie.line:.2f}")] = Band(tie.line, tie.width, bar, min(count, max(most, 2)))


def _strengthen(job: Job, demand: Demand, cage: Cage, findings: list[Finding]) -> bool:
    """Returns whether there was anything left to try."""
    wanted: dict[str, float] = {}
    for finding in (own for own in findings if own.layer and own.check.status == "fail"):
        wanted[finding.layer] = max(wanted.get(finding.layer, 0), min(finding.check.utilisation or 1.5, 3.0), 1.01)
    before = repr(cage)
    ties = Truss(demand, job.options.site.piles.tolerance).ties() if demand.block.piles else []
    for name, factor in wanted.items():
        if name == "hoops":
            area, most = factor * cage.hoops[0] ** 2 * cage.hoops[1], max(demand.block.edge / 0.1 - 1, 2)
            fitting = (own for own in HOOPS if own[0] ** 2 * own[1] >= area and cage.hoops[1] <= own[1] <= most)
            cage.hoops = next(fitting, cage.hoops)
        elif name not in cage.layers:
            tie = next(tie for tie in ties if f"{tie.name} at {tie.line:.2f}" == name)
            layer = cage.layers[tie.name]
            bands = [band for band in layer.bands.values() if abs(band.line - tie.line) < tie.width]
            area = bar_area(bands[0].bar) * bands[0].count if bands else bar_area(layer.bar) * tie.width / layer.spacing
            _set_band(job, layer, tie, factor * area)
        elif (layer := cage.layers[name]).bar:
            layer.bar, layer.spacing = _mat(factor * bar_area(layer.bar) / layer.spacing, bool(demand.block.straps))
            # In a narrow cap, the bands leave the mat next to no room.
            if sum(band.width for band in layer.bands.values()) > 0.55 * demand.block.base.sides @ layer.way[::-1] ** 2:
                for band in list(layer.bands.values()):
                    tie = next(own for own in ties if own.name == name and own.line == band.line)
                    _set_band(job, layer, tie, factor * band.count * bar_area(band.bar))
        else:  # a top mat has bars both ways
            for other in (own for own in cage.layers.values() if own.sign > 0 and not own.bar):
                cage.layers[other.name] = replace(other, bar=MATS[0][0], spacing=MATS[0][1])
    return repr(cage) != before
