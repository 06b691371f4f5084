"""Design a solid slab: draw its four layers of bars, verify them, and add steel where they fall short."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from design.codes.cases import BentSection
from design.concrete.job import Job, Outcome
from design.concrete.obstacles import Obstacles, Pieces
from design.concrete.slab.bars import SlabLayer
from design.concrete.slab.cracks import crack_widths
from design.concrete.slab.cure import least_thickness
from design.concrete.slab.demand import SlabDemand, slab_demand
from design.concrete.slab.hinges import Hinges
from design.concrete.slab.integrity import bars_through, cores_of
from design.concrete.slab.layering import Layering, layerings
from design.concrete.slab.links import draw_links, link_sizes
from design.concrete.slab.mats import Choice
from design.concrete.slab.openings import trim_check, trims_of
from design.concrete.slab.punching import PunchingVerifier
from design.concrete.slab.verify import StripVerifier
from design.concrete.slab.whole import SlabVerifier
from design.model.bars import BarSet
from design.model.checks import missing, overall
from design.model.structure import Plate
from design.model.units import Array, mm

ROUNDS = 12
BARE_END = 0.55
FACES = (-1, 1)
Boosts = list[tuple[PunchingVerifier, float]]  # the ratio of steel that is wanted over some heads


def design_slab(job: Job, slab: Plate, layering: Layering | None = None, demand: SlabDemand | None = None) -> Outcome:
    layering, demand = layering or layerings(job, [slab])[slab.id], demand or slab_demand(job, slab)
    outcome, verifier = _attempt(job, demand, layering, [])
    if overall(outcome.checks) == "fail" and _leave_out_bare_ends(demand, verifier):
        outcome, verifier = _attempt(job, demand, layering, [])
        note = "it slopes into a support that its bars cannot enter, and no starters are drawn"
        outcome.checks.append(missing("bars into a support", job.code.clause("anchorage"), note))
    if overall(outcome.checks) != "fail":
        return outcome
    for boosts, link in _remedies(verifier):
        again = _attempt(job, demand, layering, boosts, link)[0]
        again.checks += [check for check in outcome.checks if check.name == "bars into a support"]
        if _badness(again) < _badness(outcome):
            outcome = again
        if overall(outcome.checks) != "fail":
            return outcome
    outcome.cure = least_thickness(verifier, outcome.checks)
    return outcome


def _badness(outcome: Outcome) -> float:
    """Of punching first, as that is what the remedies are for."""
    failed = [check for check in outcome.checks if check.status == "fail"]
    return max((check.utilisation or 9.0 for check in failed if "punching" in check.name), default=0.0) + bool(failed)


def _remedies(verifier: SlabVerifier) -> Iterator[tuple[Boosts, float]]:
    """For punching: more steel over the heads, which helps under some codes; links of a size; or both."""
    weak = [own for own in verifier.punching if own.needs_links]
    boosts = [(own, _ratio_wanted(own)) for own in weak]
    if weak and all(rho for _, rho in boosts):
        yield boosts, 0.0
    sizes = set.intersection(*({*link_sizes(own)} for own in weak)) if weak else set()
    # The mats sink by the link's diameter, which takes as much from d.
    sizes = {size for size in sizes if all(own.code.least_depth_for_links(size) <= own.d - size for own in weak)}
    if sizes:
        usual = max((size for size in sizes if size <= 8 * mm), default=min(sizes))
        yield [], usual
        helped = [(own, 0.014) for own in weak if _gain(own, 0.014) > 1.02]
        if helped or max(sizes) > usual:
            yield helped, max(sizes)


def _leave_out_bare_ends(demand: SlabDemand, verifier: SlabVerifier) -> bool:
    """Where a sloping slab falls short only for want of anchorage, the fault is in the detail and not in its size."""
    slab, found = demand.slab, False
    if slab.axes[2, 2] > 0.99:
        return False
    own = verifier.directions[int(np.abs(slab.axes[:2, 2]).argmax())]
    strips = own.strips
    from_end = np.minimum(strips.along - strips.along[0], strips.along[-1] - strips.along)
    for half in np.array_split(np.arange(len(strips.along)), 2):
        zone = half[from_end[half] < BARE_END]
        short = [(own.bending(sign) > 1) & (mat.anchored <= 0.6 * mat.drawn) for sign, mat in own.mats.items()]
        if np.any(short, axis=0)[zone].any():
            found, strips.checked[zone] = True, False
            for envelope in (*strips.bending.values(), *strips.service.values()):
                envelope.value[zone] = 0
    return found


def _gain(verifier: PunchingVerifier, rho: float) -> float:
    strengths = (verifier.code.punching_strength(case) for case in (replace(verifier.case, rho=rho), verifier.case))
    return float(np.min(next(strengths)) / max(np.min(next(strengths)), 1.0))


def _ratio_wanted(verifier: PunchingVerifier) -> float:
    """Of tension steel, for a head to do without links; none where no amount would."""
    usage = verifier.usage(verifier.ring, verifier.code.punching_strength).max()
    return next((float(rho) for rho in np.arange(0.006, 0.0201, 0.002) if _gain(verifier, rho) >= 1.03 * usage), 0.0)


def _attempt(
    job: Job, demand: SlabDemand, layering: Layering, boosts: Boosts, link: float = 0.0
) -> tuple[Outcome, SlabVerifier]:
    """`link` is the room that the mats leave inside the cover for punching links."""
    slab = demand.slab
    others = job.placed.near(slab.prism.box, 1.5).pieces
    outcome, verifiers = Outcome(), {}
    taken = dict.fromkeys(FACES, link)
    for direction in (layering.outer, 1 - layering.outer):
        choices, bars, verifiers[direction] = _design_direction(job, demand, direction, taken, others, boosts)
        others = Pieces.joined([others, Pieces.of(bars)])
        outcome.bars += bars
        outcome.summary += [f"{face} {'xy'[direction]} {choices[sign]}" for face, sign in (("bottom", -1), ("top", 1))]
        least = layering.room * (direction == layering.outer)
        taken = {sign: taken[sign] + max(choices[sign].thickest, least) for sign in FACES}
    verifier, links = SlabVerifier(job, demand, [verifiers[0], verifiers[1]]), list[BarSet]()
    for punching in verifier.punching:
        if link and punching.needs_links:
            place = slab.prism.world(punching.head.centre)
            around = Obstacles(others.within(place + np.array([[-2.5], [2.5]]))).plus(links)
            links += draw_links(punching, outcome.bars, around, link)
    if links:
        outcome.bars += links
        outcome.summary.append(f"{sum(own.count for own in links if own.use == 'stirrup')} punching links")
    outcome.checks = verifier.checks(outcome.bars)
    return outcome, verifier


def _design_direction(
    job: Job, demand: SlabDemand, direction: int, under: dict[int, float], others: Pieces, boosts: Boosts
) -> tuple[dict[int, Choice], list[BarSet], StripVerifier]:
    slab, strips, supports = demand.slab, demand.strips[direction], demand.supports
    layers = {sign: SlabLayer(job, slab, strips, supports, direction, sign, under[sign]) for sign in FACES}
    needed = {sign: 1.03 * steel_needed(job, slab, strips.bending[sign].value, under[sign]) for sign in FACES}
    for own, rho in boosts:
        zone = own.head.in_slab(own.head.area).buffer(3 * own.d, join_style="mitre")
        within, sign = (
            shapely.contains_xy(zone, *np.moveaxis(strips.places(slab), -1, 0)),
            1 if own.head.holds_up else -1,
        )
        needed[sign] = np.maximum(needed[sign], 1.05 * rho * own.d * within)
    most = {sign: ductile_steel(job, slab, under[sign]) for sign in FACES}
    least = dict.fromkeys(FACES, float(job.code.slab_minimum(1.0, slab.thickness, slab.material.fc, slab.material.fy)))
    trims = trims_of(job, slab, supports, strips)
    thinned = dict.fromkeys(FACES, False)
    asked = {sign: list(trims) for sign in FACES}
    choices, drawn, stale = dict[int, Choice](), dict[int, list[BarSet]](), list(FACES)
    for _ in range(ROUNDS):
        fresh = {sign: layers[sign].choose(needed[sign], least[sign], most[sign], asked[sign]) for sign in stale}
        changed = [sign for sign, choice in fresh.items() if choices.get(sign) != choice]
        choices |= fresh
        if -1 in changed:
            drawn[-1] = layers[-1].draw(choices[-1], others)
        if changed:
            hooked = Pieces.of(own for own in drawn[-1] if len(own.corners) > 2)
            drawn[1] = layers[1].draw(choices[1], Pieces.joined([others, hooked]))
            verifier = StripVerifier(job, slab, strips, drawn[-1] + drawn[1], supports.spliced[direction])
        stale, hinges = [], Hinges(verifier, supports)
        for sign in FACES:
            ratio, thinness = np.maximum(verifier.bending(sign), hinges.bending(sign)), verifier.thinness(sign)
            if demand.cracks:
                ratio = np.maximum(ratio, (crack_widths(verifier, sign) / demand.cracks.width) ** 0.6)
            mat = verifier.mats[sign]
            ratio = np.maximum(
                ratio, np.where((mat.proven > 0.5 * mat.anchored) & ~hinges.cells, verifier.proven_bending(sign), 0)
            )
            slipping = (ratio > 1) & (mat.anchored < 0.7 * mat.drawn) & (needed[sign] >= 0.9 * most[sign])
            # Where anchorage is what is short, the same steel holds more in thinner bars.
            if slipping.any() and not thinned[sign] and choices[sign].thickest > 10 * mm:
                thinned[sign] = True
                layers[sign].thin_down(choices[sign].thickest)
            # Beside an edge, a cell has less than its patch gives, and a small step would change no bar.
            raised = np.maximum(needed[sign], mat.drawn) * np.minimum(ratio, 1.4) * (1.04 if sign in changed else 1.2)
            needed[sign] = np.where(ratio > 1, raised, needed[sign])
            least[sign] *= 1.12 if 1 < thinness.max() < 1.5 else 1
            weak = [k for k, trim in enumerate(trims) if trim_check(verifier, sign, trim).status == "fail"]
            for k in weak:
                asked[sign][k] = replace(asked[sign][k], cut=1.6 * asked[sign][k].cut)
            wide = verifier.sparseness(sign).max() > 1 and layers[sign].close_up(choices[sign].spacing)
            curable = ((ratio > 1) & (needed[sign] < 2 * most[sign])).any()
            bare = (
                hinges.short & ~hinges.cells & (verifier.proven_bending(sign) > 1) & (mat.proven <= 0.5 * mat.anchored)
            )
            shortened = bare.any() and layers[sign].shorten_hooks(choices[sign])
            stale += [sign] * bool(shortened or curable or 1 < thinness.max() < 1.5 or weak or wide)
        if not stale:
            break
    bars, spliced = drawn[-1] + drawn[1], supports.spliced[direction]
    through: list[BarSet] = []
    for core in cores_of(slab, supports, strips):
        if (lack := core.count - bars_through(verifier, core)) > 0:
            place = slab.origin + np.array([core.faces[0], core.sides[0]]) @ strips.axes[:2]
            around = Pieces.joined([others, Pieces.of(own for own in drawn[1] if len(own.corners) > 2)]).within(
                place + np.array([[-2.5], [2.5]])
            )
            through += layers[-1].through(core, lack, drawn[-1] + through, around)
    return choices, bars + through, StripVerifier(job, slab, strips, bars + through, spliced) if through else verifier


def _section(slab: Plate, under: float) -> BentSection:
    h, material = slab.thickness, slab.material
    d = max(h - material.cover - under - 6 * mm, 0.55 * h)
    return BentSection(1.0, h, d, h - d, material.fc, material.fy)


def steel_needed(job: Job, slab: Plate, moments: Array, under: float) -> Array:
    table = np.linspace(0, moments.max() + 1, 60)
    return np.interp(moments, table, job.code.flexure_steel(_section(slab, under), table, 0.0)[0])


def ductile_steel(job: Job, slab: Plate, under: float) -> float:
    """The most, per width, that still yields well before the concrete crushes."""
    areas = np.linspace(0.002, 0.04, 77) * slab.thickness
    strains = job.code.moment_capacity(_section(slab, under), areas, 0.0, 0.0)[1]
    return float(areas[strains >= max(1.12 * job.code.least_strain, 0.002)].max(initial=areas[0]))
