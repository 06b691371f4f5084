"""Verify all the concrete of a structure with the bars that it was given."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from design.concrete import building
from design.concrete.beam import design as beam_designer
from design.concrete.brackets import Bracket, design_bracket, under_load, verify_bracket
from design.concrete.column import design as column_designer
from design.concrete.column.cure import cure_of
from design.concrete.column.joints import FloorBars, joint_cure
from design.concrete.column.stacks import ColumnOutcome
from design.concrete.floor import design as floor_designer
from design.concrete.footing import design as footing_designer
from design.concrete.given import beams, columns, footings, ribs, slabs, walls
from design.concrete.given.rules import code_cover, cover_check, has_its_cover, shape_checks
from design.concrete.given.sets import Solid
from design.concrete.given.stock import Stock
from design.concrete.given.uses import CORNER_TIES, SKEW
from design.concrete.given.words import summary_of
from design.concrete.job import Job, Outcome
from design.concrete.seismic import ductility
from design.concrete.seismic.system import frame_rules
from design.concrete.service import serviceability
from design.concrete.service.limits import exposure_cover
from design.concrete.slab import design as slab_designer
from design.concrete.wall import design as wall_designer
from design.model.bars import BarSet
from design.model.checks import Check, Notes, missing, overall, rule, worst_of_each
from design.model.structure import Element, Member

Review = Callable[[Job, list[Element], Stock], dict[str, Outcome]]
REVIEWS: dict[building.Designer, Review] = {
    column_designer: columns.review,
    wall_designer: walls.review,
    footing_designer: footings.review,
    floor_designer: ribs.review,
    slab_designer: slabs.review,
    beam_designer: beams.review,
}
NO_BARS = "it has no bars"
MOSTLY_SKEW = 0.2  # of the mass of a plate's bars
# No further bar would cure these.
OF_THE_BARS_READ = ("cover", "least cover", "bend diameter", "clear spacing", "least strength")


@dataclass
class Bare(Outcome):
    """An element with no bars, and those that a design would give it."""

    needed: str = ""
    needed_mass: float | None = None


def review_building(
    job: Job,
    stock: Stock,
    solid: Solid,
    stated_covers: Collection[str],
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> dict[str, Outcome]:
    """An outcome for every element. Those that are not in `stated_covers` need only the cover that the code asks."""
    elements = job.structure.elements
    covers = {name: _cover_needed(job, element, stock, name in stated_covers) for name, element in elements.items()}
    outcomes = {name: Outcome([gap]) for name, e in elements.items() if (gap := building.out_of_scope(job, e))}
    job.designed, left = outcomes, [element for name, element in elements.items() if name not in outcomes]
    given, bare = dict[str, Outcome](), dict[building.Designer, list[Element]]()
    for designer in building.DESIGNERS:
        own = [element for element in left if designer.takes(job, element)]
        left = [element for element in left if not designer.takes(job, element)]
        given |= (found := REVIEWS[designer](job, own, stock))
        for name, outcome in found.items():
            outcome.bars = [own for own in stock.of(name) if own.label != CORNER_TIES]
        outcomes |= found
        bare[designer] = [element for element in own if element.id not in found and not stock.has_bars(element)]
        advance(len(outcomes), len(elements))
    for element in left:
        outcomes[element.id] = Outcome([missing("strength", "", f"concrete {element.role}s are not designed yet")])
    trials = _designed(job, bare, lambda done: advance(len(outcomes) + done, len(elements)))
    _together(job, given, trials)
    for name, outcome in given.items():
        _finish(job, elements[name], outcome, stock, covers[name], solid)
    outcomes |= {name: _bare(trial) for name, trial in trials.items()}
    for name in job.of_soil.keys() & outcomes.keys():
        outcome, soil = outcomes[name], job.of_soil[name]
        outcome.checks += soil.checks
        outcome.cure = "; ".join(filter(None, (soil.cure, outcome.cure)))
    for name, element in elements.items():
        outcome = outcomes.setdefault(name, Outcome([missing("strength", "", "it has no length outside its joints")]))
        outcome.bars = list(stock.of(name))
        outcome.summary = summary_of(element, stock.of(name)) or outcome.summary
    return outcomes


def review_bracket(job: Job, bracket: Bracket, stock: Stock, solid: Solid, is_cover_stated: bool) -> Outcome:
    block, bars = bracket.block, stock.of(bracket.block.id)
    loops: list[BarSet] = [own for own in bars if own.shape == "hoop" and own.is_flat(bracket.axes[2])]
    if not bars:
        return _bare(design_bracket(job, bracket))
    gap = missing("corbel", job.code.clause("corbel"), "only closed level loops are counted in a corbel")
    outcome = Outcome(verify_bracket(job, *under_load(job, bracket), loops) if loops else [gap], list(bars))
    if len(loops) < len(bars):
        in_doubt(outcome, gap)
    _finish(job, block, outcome, stock, _cover_needed(job, block, stock, is_cover_stated), solid)
    outcome.summary = summary_of(block, bars)
    return outcome


def in_doubt(outcome: Outcome, gap: Check, always: bool = False) -> None:
    """Where some of its bars count for nothing, a want of steel proves nothing."""
    failed = [check for check in outcome.checks if check.status == "fail" and check.name not in OF_THE_BARS_READ]
    if failed or always:
        outcome.checks = [check for check in outcome.checks if not any(check is own for own in failed)] + [gap]
        outcome.cure = "" if failed else outcome.cure


def _cover_needed(job: Job, element: Element, stock: Stock, is_stated: bool) -> float:
    """Bars that lie nearer to the faces than was assumed are verified with the cover that they must have."""
    if is_stated or element.material.kind != "concrete":
        return element.material.cover
    needed = max(code_cover(job, element), exposure_cover(job, element, bars := stock.of(element.id)))
    if needed < element.material.cover and not has_its_cover(job, element, bars):
        element.material = replace(element.material, cover=needed)
    return needed


def _designed(
    job: Job, bare: dict[building.Designer, list[Element]], advance: Callable[[int], None]
) -> dict[str, Outcome]:
    """What the elements with no bars would need. Nothing that the design assumes or finds is kept."""
    trial, found = replace(job, notes=Notes(), checks=[], designed=dict(job.designed)), dict[str, Outcome]()
    pulls = dict(job.combined.pulls)
    for designer, elements in bare.items():
        for group in designer.groups(trial, elements) if elements else ():
            found |= (designed := group())
            trial.placed.add(bars for outcome in designed.values() for bars in outcome.bars)
            trial.designed |= designed
            advance(len(found))
        job.combined.pulls |= pulls
    for designer in building.DESIGNERS:
        designer.finish(trial, found)
    return found


def _together(job: Job, given: dict[str, Outcome], trials: dict[str, Outcome]) -> None:
    """The checks that need the bars of several elements. An element with none lends those that it would need."""
    every, elements = given | trials, job.structure.elements
    floors = FloorBars(job, every)
    for outcome in given.values():
        if isinstance(outcome, ColumnOutcome) and outcome.verifier:
            column = outcome.verifier.column
            outcome.cure = cure_of(job, column, outcome.checks) if _is_too_small(outcome) else ""
            outcome.checks += column_designer.floor_checks(job, column, floors)
            outcome.cure = outcome.cure or joint_cure(column, outcome.checks)
            met = {other.id for joint in column.joints for other in job.others(joint, "beam")}
            if frame_rules(job) and column.role == "column" and met & trials.keys():
                outcome.checks.append(missing("ductility", "", "beams that frame into it have no bars"))
    wall_designer.check_tanks(job, given)
    floor_designer.finish(job, given)
    serviceability.verify(job, every)
    ductility.verify(job, given)
    if lending := [name for name in trials if elements[name].role in ("beam", "slab", "stair")] * bool(given):
        job.notes.assume(
            "For the deflection and the joints of others, these have the bars that they would need.", *lending
        )


def _is_too_small(outcome: Outcome) -> bool:
    """More bars cure any other column."""
    return any(check.status == "fail" and "slender" in check.name for check in outcome.checks)


def _finish(job: Job, element: Element, outcome: Outcome, stock: Stock, cover: float, solid: Solid) -> None:
    own, code = stock.of(element.id), job.code
    if not isinstance(element, Member) and sum(s.mass for s in own if s.label == SKEW) > MOSTLY_SKEW * sum(
        s.mass for s in own
    ):
        in_doubt(outcome, missing("skew bars", "", "its bars do not run along its axes, and are not counted"))
    outcome.checks += shape_checks(code, element, own)
    outcome.checks.append(rule("least cover", code.clause("cover"), code_cover(job, element), cover, "m"))
    if own or stock.counted.get(element.id):
        outcome.checks.append(cover_check(job, element, own, stock.counted.get(element.id, ()), cover, solid))
    outcome.checks = worst_of_each(outcome.checks)
    for check in (check for check in outcome.checks if check.capacity == 0):
        # With no anchored steel, the rest of a section's working says nothing.
        bare = [number for number, step in enumerate(check.steps) if (step.symbol, step.value) == ("As", 0)]
        check.steps = check.steps[: bare[0] + 1] if bare else check.steps


def _bare(trial: Outcome) -> Bare:
    checks = [
        missing("reinforcement", "", NO_BARS),
        *(c for c in trial.checks if c.name == "strength" and c.status == "not-checked"),
    ]
    if overall(trial.checks) == "fail":
        failed = ", ".join(dict.fromkeys(check.name for check in trial.checks if check.status == "fail"))
        return Bare(checks, needed="; ".join(filter(None, (f"no bars were found that pass: {failed}", trial.cure))))
    mass = sum(own.mass for own in trial.bars)
    return Bare(checks, needed="; ".join(dict.fromkeys(trial.summary)), needed_mass=mass or None)
