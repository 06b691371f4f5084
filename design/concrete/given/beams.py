"""Beams with the bars that they were given."""

from functools import partial

import numpy as np

from design.codes.cases import Bond
from design.concrete.beam.cage import untwisted
from design.concrete.beam.demand import BeamDemand
from design.concrete.beam.design import cast_with, lines_and_stubs, within_joints
from design.concrete.beam.estimate import cure
from design.concrete.beam.lines import Line
from design.concrete.beam.redistribution import redistributed
from design.concrete.beam.section import extent
from design.concrete.beam.verify import BeamVerifier
from design.concrete.given.rules import anchorage_check, length_rule
from design.concrete.given.sets import GivenSet
from design.concrete.given.stock import Stock
from design.concrete.job import Job, Outcome
from design.model.checks import Check, overall, rule
from design.model.structure import Element

ONE_SECTION = 0.03
PAST_A_STIRRUP = 0.3  # a bar that ends this near to a stirrup is tied in it


def review(job: Job, elements: list[Element], stock: Stock) -> dict[str, Outcome]:
    lines, stubs = lines_and_stubs(job, elements, {beam.id: _wide_gaps(beam, stock) for beam in elements})
    outcomes = {name: within_joints(job, name, set(stubs))[name] for name in stubs}
    for line in lines:
        outcomes |= _line(cast_with(job, line.demands[0].element), line, stock)
    return outcomes


def _wide_gaps(beam: Element, stock: Stock) -> list[float]:
    """The middle of each gap between stirrups that is wider than those beside it, where no station need fall."""
    sets = [own for own in stock.of(beam.id) if own.use == "stirrup" and own.is_flat(beam.axes[0])]
    at = np.sort(np.concatenate([[], *((own.boxes.mean(axis=1) - beam.origin) @ beam.axes[0] for own in sets)]))
    at = at[np.diff(at, prepend=-np.inf) > ONE_SECTION]
    gaps = np.diff(at)
    beside = np.maximum(np.append(gaps, 0)[1:], np.append(0, gaps)[:-1])
    return (at[:-1] + gaps / 2)[gaps > 1.1 * beside].tolist()


def _line(job: Job, line: Line, stock: Stock) -> dict[str, Outcome]:
    """As in a design: with the moments redistributed if that is asked, and with less torque if nothing else holds."""
    names = [demand.beam.id for demand in line.demands]
    beams = [demand.element for demand in line.demands if stock.has_bars(demand.element)]
    own = [bars for bars in stock.of(*names) if bars.use != "tie"]

    def verified(trial: Line) -> dict[str, list[Check]]:
        found = {}
        for demand in (demand for demand in trial.demands if demand.element in beams):
            name, others = demand.beam.id, [] if demand.beam.is_precast else stock.entering(demand.element, names)
            together = partial(_checks, job, demand, own + others) if others else None
            found[name] = stock.settled(name, _checks(job, demand, own), others, together)
            stock.counted[name] = [*stock.counted.get(name, ()), *(bars for bars in own if bars.host != name)]
        return found

    if len(beams) == len(names) and (lowered := redistributed(job, line)) and not _failing(found := verified(lowered)):
        text = (
            "Hogging moments over inner supports are redistributed, as [beams] asks. Columns keep their elastic forces."
        )
        job.notes.assume(text, *(demand.beam.id for demand in lowered.demands if demand.relief.any()))
        return {name: Outcome(checks) for name, checks in found.items()}
    found = verified(line)
    if (failing := _failing(found)) and (relieved := untwisted(job, line, failing)):
        found |= {
            name: checks for name, checks in verified(relieved).items() if name in failing - _failing({name: checks})
        }
    cures = {demand.beam.id: cure(job, demand) for demand in line.demands if demand.beam.id in _failing(found)}
    return {name: Outcome(checks, cure=cures.get(name, "")) for name, checks in found.items()}


def _failing(found: dict[str, list[Check]]) -> set[str]:
    return {name for name, checks in found.items() if overall(checks) == "fail"}


def _checks(job: Job, demand: BeamDemand, bars: list[GivenSet]) -> list[Check]:
    verifier = BeamVerifier(job, demand, bars)
    checks = [*verifier.checks(), *_depth_checks(verifier), *_width_checks(verifier), *_lap_checks(verifier)]
    for sign, layer in verifier.layers.items():
        if (used := verifier.bending.used(sign).max(axis=0)).max() > 1:
            at = int(used.argmax())
            checks += anchorage_check(job.code, layer.drawn[at], layer.anchored[at], demand.locate(at))
    return checks


def _depth_checks(verifier: BeamVerifier) -> list[Check]:
    """A leg works over the whole depth only if it goes round the bars of both faces."""
    cuts, demand, checks = verifier.cuts, verifier.demand, []
    runs = cuts.runs
    for own in cuts.in_web:
        (_, low), (_, high) = extent(own)
        at = own.corners[:, 0].mean() + own.offsets[:, 0]
        at = at[(at >= demand.at[0]) & (at <= demand.at[-1])]
        if not len(at) or low > 0 or high < 0:
            continue
        y, z = np.moveaxis(runs.places(at), -1, 0)
        there = (runs.ends[:, :1] - PAST_A_STIRRUP < at) & (runs.ends[:, 1:] + PAST_A_STIRRUP > at)
        there &= (np.abs(y) < cuts.half[0]) & (np.abs(z) < cuts.half[1])
        for sign, reach in ((-1, -low), (1, high)):
            outermost = np.where(there & (sign * z > 0), sign * z, 0).max(axis=0, initial=0)
            # With no bar at a face, nothing holds the legs there.
            needed = np.where(outermost > 0, outermost, cuts.half[1])
            place, clause = demand.beam.point(at[needed.argmax()]), verifier.code.clause("stirrup depth")
            checks.append(rule("stirrups round the bars", clause, needed.max(), reach, "m", place))
    return checks


def _width_checks(verifier: BeamVerifier) -> list[Check]:
    """The stirrups of a section, together, go round its corner bars."""
    cuts, demand = verifier.cuts, verifier.demand
    rows = [(x, *extent(own)[:, 0]) for own in cuts.in_web for x in own.corners[:, 0].mean() + own.offsets[:, 0]]
    at, left, right = np.reshape([row for row in rows if demand.at[0] <= row[0] <= demand.at[-1]], (-1, 3)).T
    if not len(at):
        return []
    station, together = np.abs(at[:, None] - demand.at).argmin(axis=1), np.abs(at[:, None] - at) < 2 * ONE_SECTION
    y, there, checks = cuts.runs.places(at)[..., 0], (cuts.present & cuts.chord)[:, station], []
    for sign, reach in ((-1, left), (1, right)):
        # From the other side, so that both lengths are positive.
        needed = np.where(there, sign * y, -cuts.half[0]).max(axis=0, initial=-cuts.half[0]) + cuts.half[0]
        found = np.where(together, sign * reach, -cuts.half[0]).max(axis=1) + cuts.half[0]
        k, clause = int((needed - found).argmax()), verifier.code.clause("stirrup depth")
        checks.append(length_rule("stirrups round the bars", clause, needed[k], found[k], demand.beam.point(at[k])))
    return checks


def _lap_checks(verifier: BeamVerifier) -> list[Check]:
    """Strength counts a short lap in proportion. One that the beam relies on must also have the code's least length."""
    cuts, demand, code, checks = verifier.cuts, verifier.demand, verifier.code, []
    runs, material, h = cuts.runs, demand.beam.material, demand.beam.section.h
    for first in np.flatnonzero(runs.partner[:, 1] >= 0):
        pair = [first, runs.partner[first, 1]]
        start, end, z = runs.ends[pair[1], 0], runs.ends[first, 1], runs.points[first, 1, 2]
        sign, within = int(np.sign(z) or 1), (demand.at >= start - 0.13) & (demand.at <= end + 0.13)
        anchored, used = cuts.layers[sign].anchored, np.minimum(verifier.bending.used(sign).max(axis=0), 1)
        relied = within & (used * anchored > anchored - cuts.anchored[pair].sum(axis=0) + 1e-7)
        if relied.any() and any(span.low < (start + end) / 2 < span.high for span in demand.spans):
            bond = Bond(runs.diameter[pair].min(), material.fc, material.fy, code.is_top_bar(z + h / 2, h))
            place = demand.beam.point((start + end) / 2)
            checks.append(
                length_rule("lap length", code.clause("lap"), float(code.least_lap(bond)), end - start, place)
            )
    return checks
