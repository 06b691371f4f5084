"""Design a floor of ribs or joists: draw its bars, verify them, and add steel where they fall short."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from design.analysis.combined import Combined
from design.analysis.shell import ShellForces
from design.codes.cases import BentSection
from design.codes.ribs import rib_proportions
from design.concrete.floor.bars import RibBars
from design.concrete.floor.gaps import layout_checks
from design.concrete.floor.integrity import through_columns
from design.concrete.floor.joists import joist_checks
from design.concrete.floor.openings import CURE, opening_checks
from design.concrete.floor.openings import NAME as OPENING
from design.concrete.floor.options import Floor
from design.concrete.floor.ribs import Demand, RibLines
from design.concrete.floor.runs import LINK, LINK_PLAY, mesh_of
from design.concrete.floor.verify import RibVerifier
from design.concrete.floor.zones import design_heads, topping_checks
from design.concrete.job import Job, Outcome
from design.concrete.obstacles import either_way
from design.concrete.slab.supports import at_an_angle, supports_of
from design.model.bars import BarSet, bar_area, written
from design.model.checks import Check, missing, overall
from design.model.structure import Plate
from design.model.units import Array, mm

ROUNDS = 6
PUNCHING_LINK = 8 * mm
END_FIXITY = 0.25  # of a rib's sagging moment: what its ends are given, however free the model finds them


def design_ribbed(job: Job, slab: Plate, analyses: Callable[[Combined, Plate], list[ShellForces]]) -> Outcome:
    outcome, wants_links = _attempt(job, slab, analyses, 0.0)
    return _attempt(job, slab, analyses, PUNCHING_LINK)[0] if wants_links else outcome


def _attempt(
    job: Job, slab: Plate, analyses: Callable[[Combined, Plate], list[ShellForces]], room: float
) -> tuple[Outcome, bool]:
    """`room` is left inside the cover for punching links. And whether any are wanted."""
    code, supports, floor = job.code, supports_of(job, slab), job.options.floors.get(slab.id)
    joists = floor if floor is not None and floor.system == "joists" else None
    both = [RibLines(job, slab, supports, direction) for direction in range(2)]
    ribs, (mesh_bar, _), h = both[0].ribs, mesh_of(both[0]), slab.thickness
    outcome, ultimate = (
        Outcome(rib_proportions(code, ribs, h, precast=joists is not None)),
        analyses(job.combined, slab),
    )
    lasting = job.service.get("quasi-permanent") if code.limits_crack_width else None
    in_service = analyses(lasting, slab) if lasting else []
    # The mesh lies on top, and the bars of the first ribs in the level of its second layer.
    across = RibBars(both[1], {-1: room, 1: room}).spread("mesh", 1, both[1].outline, mesh_bar)
    under, verifiers = {-1: room, 1: room + mesh_bar}, []
    for lines in both[: 1 + ribs.two_way]:
        drawing = RibBars(lines, under)
        mesh = across if lines.direction else drawing.spread("mesh", 1, lines.outline, mesh_bar)
        demand = lines.demand(ultimate, code.moment_shift(h - slab.material.cover, False))
        signs = (1,) if joists else (-1, 1)
        cracking = lines.demand(in_service) if in_service else None
        drawing.obstacles = drawing.obstacles.plus([*across, *mesh, *outcome.bars])
        bars, verifier = _draw(drawing, mesh, demand, cracking, signs)
        if any(bar_set.use == "stirrup" for bar_set in bars):
            # The links go round the bars, which make way for them.
            drawing.linked = True
            drawing.under = under = {sign: max(depth, LINK + mesh_bar * (sign > 0)) for sign, depth in under.items()}
            bars, verifier = _draw(drawing, mesh, demand, cracking, signs)
        outcome.checks += rib_checks(verifier, both[1 - lines.direction], joists)
        if ribs.two_way:
            through, checks = through_columns(drawing, supports, bars)
            outcome.bars += through
            outcome.checks += checks
        outcome.bars += bars + mesh * (not lines.direction)
        if not joists:
            solid = lines.outline.difference(lines.hollow).difference(lines.beams)
            outcome.bars += drawing.spread("solid zone", -1, solid, 8 * mm)
        thickest = {
            sign: max([8 * mm, *(s.diameter for s in bars if s.label.startswith(name))])
            for sign, name in ((-1, "bottom"), (1, "top"))
        }
        under = {sign: under[sign] + thickest[sign] for sign in under}
        verifiers.append(verifier)
    outcome.bars += across
    outcome.checks += topping_checks(both, outcome.bars)
    obstacles = job.placed.near(slab.prism.box).plus(outcome.bars)
    punching, links, wanted = design_heads(job, slab, supports, verifiers, obstacles, outcome.bars, room)
    outcome.checks += punching
    outcome.bars += links
    outcome.checks += floor_gaps(job, slab)
    outcome.summary = _summary(outcome.bars, mesh_of(both[0]))
    if overall(outcome.checks) == "fail":
        outcome.cure = _cure(outcome, h)
    return outcome, wanted


def rib_checks(verifier: RibVerifier, across: RibLines, joists: Floor | None) -> list[Check]:
    """Of one direction. Precast joists bring their own bottom bars."""
    lines = verifier.lines
    checks = [check for sign in ((1,) if joists else (-1, 1)) for check in verifier.face_checks(sign)]
    checks += (
        joist_checks(lines, joists, verifier.demand) if joists else verifier.shear_checks() + verifier.fit_checks()
    )
    return checks + layout_checks(lines) + opening_checks(verifier, across)


def floor_gaps(job: Job, slab: Plate) -> list[Check]:
    code, gaps = job.code, []
    if code.limits_crack_width and job.service.get("quasi-permanent") is None:
        gaps.append(missing("crack width", code.clause("crack width"), "there are no loads of service"))
    if at_an_angle(job, slab):
        gaps.append(missing("bars across a fold", code.clause("anchorage"), "none are bent across"))
    return gaps


def _draw(
    drawing: RibBars, mesh: list[BarSet], demand: Demand, lasting: Demand | None, signs: tuple[int, ...]
) -> tuple[list[BarSet], RibVerifier]:
    lines, code = drawing.lines, drawing.code
    bare = RibVerifier(lines, demand, lasting, mesh)
    needed = {}
    for sign in signs:
        d = lines.slab.thickness - lines.slab.material.cover - drawing.under[sign] - 8 * mm
        moments = demand.bending[sign].value
        area = np.maximum(code.flexure_steel(bare.section(sign, d), moments, 0.0)[0], bare.least(sign))
        needed[sign] = np.where(bare.shortfall(sign) > 1, np.maximum(area - bare.faces[sign].anchored, 1e-6), 0.0)
    needed[1] = np.maximum(needed[1], _for_end_fixity(lines, demand, bare.section(1, 0.8 * lines.slab.thickness)))
    drawn, stale, linked = dict[int, list[BarSet]](), list(signs), np.zeros(lines.inside.shape, dtype=bool)
    for _ in range(ROUNDS):
        for sign in stale:
            drawn[sign] = drawing.top(needed[1]) if sign > 0 else drawing.bottom(needed[-1], demand.bending[-1].value)
        bars = [bar_set for sign in signs for bar_set in drawn[sign]]
        verifier, stale = RibVerifier(lines, demand, lasting, bars + mesh), []
        for sign in signs:
            if ((short := verifier.shortfall(sign)) > 1).any():
                own = np.maximum(needed[sign], verifier.faces[sign].drawn - bare.faces[sign].drawn)
                needed[sign] = np.where(short > 1, np.maximum(own * np.clip(short, 1.05, 1.5), 1e-6), needed[sign])
                stale.append(sign)
        if -1 in signs and (wanted := (demand.shear.value > verifier.plain_shear()) & ~linked).any():
            # Links hang from a top bar.
            linked |= wanted
            needed[1], stale = np.maximum(needed[1], 1e-6 * wanted), list({*stale, 1})
        if not stale:
            break
    if -1 in signs and (wanted := demand.shear.value > verifier.plain_shear()).any():
        obstacles = drawing.obstacles.plus(bars)
        for links in drawing.links(verifier, wanted):
            obstacles.dodge([links], either_way(lines.axes[0], 0.004, LINK_PLAY))
            bars.append(links)
        verifier = RibVerifier(lines, demand, lasting, bars + mesh)
    return bars, verifier


def _for_end_fixity(lines: RibLines, demand: Demand, section: BentSection) -> Array:
    spans = lines.spans()
    beside = (spans > 0) & ~(np.roll(spans > 0, 2, axis=1) & np.roll(spans > 0, -2, axis=1))
    at_support = (
        np.roll(lines.held, 3, axis=1)
        | np.roll(lines.held, -3, axis=1)
        | np.roll(lines.held, 1, axis=1)
        | np.roll(lines.held, -1, axis=1)
    )
    moments = END_FIXITY * demand.bending[-1].value.max(axis=1, keepdims=True) * (beside & at_support)
    return np.asarray(lines.job.code.flexure_steel(section, moments, 0.0)[0] * (moments > 0))


def _summary(bars: list[BarSet], mesh: tuple[float, float]) -> list[str]:
    found: dict[str, Counter[tuple[float, int, float]]] = {}
    for bar_set in (bar_set for bar_set in bars if not bar_set.label.startswith("mesh")):
        count = bar_set.count * (bar_set.use == "main")
        found.setdefault(bar_set.label, Counter())[count * bar_area(bar_set.diameter), count, bar_set.diameter] += 1
    lines = [f"{label}: up to {written(max(own)[2], max(own)[1])}" for label, own in found.items()]
    return [*lines, f"topping: {written(mesh[0], spacing=mesh[1])} both ways"]


def _cure(outcome: Outcome, h: float) -> str:
    failed = [check for check in outcome.checks if check.status == "fail" and check.utilisation]
    by_depth = [c.utilisation or 1 for c in failed if c.name.startswith(("flexure", "shear", "punching", "crack"))]
    if not by_depth:
        return CURE if any(check.name == OPENING and check.status == "fail" for check in outcome.checks) else ""
    depth = np.ceil(100 * h * min(max(by_depth), 3))
    return f"it would need a depth of about {depth:.0f} cm, or wider ribs or solid zones"
