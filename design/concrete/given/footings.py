"""Footings, caps and rafts with the bars that they were given, and the joints with what stands on them."""

import numpy as np
import shapely

from design.codes.cases import Bond
from design.concrete.footing.block import Block
from design.concrete.footing.design import block_of, demand_of, gap_of, is_a_slab, loaded
from design.concrete.footing.reinforce import findings_of, hanging_checks
from design.concrete.footing.starters import FOUNDED, carried, starter_checks
from design.concrete.given.hosts import LAPPED, stems_of
from design.concrete.given.rules import length_rule
from design.concrete.given.sets import GivenSet
from design.concrete.given.slabs import slab_checks
from design.concrete.given.stock import Stock
from design.concrete.governing import ratio
from design.concrete.job import Job, Outcome
from design.concrete.slab.demand import slab_demand
from design.concrete.wall.steel import CENTRAL
from design.model.bars import bar_area
from design.model.checks import Check, missing, rule
from design.model.structure import Element, Member, Plate
from design.model.units import Array

INTO = 0.05  # a bar that ends less far under the top does not enter
SPREAD = 0.6  # each way along a wall, its bars and starters are averaged with a weight that falls to nothing here


def review(job: Job, elements: list[Element], stock: Stock) -> dict[str, Outcome]:
    outcomes = {}
    for reader, loads in loaded(job, elements):
        plate, gap = reader.plate, gap_of(job, reader.plate)
        block = None if gap else block_of(job, plate)
        joints = _joints(job, plate, block, stock) if block else []
        if not stock.has_bars(plate):
            continue
        if block is None:
            checks = [gap] if gap else []
        elif is_a_slab(block, plate):
            checks = slab_checks(job, slab_demand(job, plate), stock, set())
        else:
            demand, bars = demand_of(job, reader, loads, block), stock.of(plate.id)
            findings = findings_of(job, demand, [own for own in bars if own.label != "starters"])
            checks = [finding.check for finding in findings] + hanging_checks(job, demand)
        outcomes[plate.id] = Outcome(checks + joints)
    return outcomes


def _joints(job: Job, plate: Plate, block: Block, stock: Stock) -> list[Check]:
    """A column's foot counts on its starters, so it shares their failure."""
    starters, found = [own for own in stock.of(plate.id) if own.label == "starters"], []
    for element in carried(block):
        outcome, above = job.designed.get(element.id), stock.of(element.id) + stock.counted.get(element.id, [])
        if outcome is None or not stock.has_bars(element):
            continue
        # Bars that rise through several storeys may be another column's.
        bars = [own if own.label == "starters" else own.hosted_by(element.id) for own in above if own not in starters]
        bars = [own for own in bars if own.label != "starters"]
        feet, crossing = _stems(block, bars), _stems(block, [*starters, *bars])
        crossing = crossing[crossing[:, 2] < block.origin[2] + block.h - INTO]
        if not isinstance(element, Member) and not len(feet):
            continue  # its bars start higher up, and its own sections show that
        checks = starter_checks(job, block, element, [*starters, *bars], outcome.at_foot)
        if isinstance(element, Member):
            checks += _lap_checks(job, element, feet, _stems(block, starters))
        else:
            checks += _face_checks(job, element, feet, crossing, outcome.at_foot)
        enters = any((own.boxes[:, 0, 2] < block.origin[2] + block.h - INTO).any() for own in bars)
        if starters or enters or stock.has_bars(plate):
            found += checks
            outcome.checks += [check for check in checks if check.status == "fail"]
        else:
            outcome.checks.append(missing("starters", job.code.clause("starters"), "its foundation has no bars"))
        stock.founded.add(element.id)
    return found


def _stems(block: Block, bars: list[GivenSet]) -> Array:
    """(n, 5): x, y and z of the foot of each upright leg at the block's top; its top, and its diameter."""
    rows, level = [np.zeros((0, 5))], block.origin[2] + block.h
    for own in (own for own in bars if own.use == "main"):
        ends = stems_of(own).reshape(-1, 2, 3)
        rows.append(np.column_stack([ends[:, 0], ends[:, 1, 2], np.full(len(ends), own.diameter)]))
    table = np.vstack(rows)
    over = shapely.contains_xy(block.base.outline, *((table[:, :3] - block.origin) @ block.axes[:2].T).T)
    return table[over & (table[:, 2] < level + FOUNDED) & (table[:, 3] > level + FOUNDED + 0.1)]


def _lap_checks(job: Job, column: Member, feet: Array, starters: Array) -> list[Check]:
    """A starter that rises nearly as high as its bar, as in a pedestal, is the column's bar itself."""
    checks = []
    for x, y, _, top, bar in starters if len(feet) else ():
        apart = np.hypot(feet[:, 0] - x, feet[:, 1] - y)
        _, _, start, end, lapped = feet[apart.argmin()]
        if apart.min() < LAPPED and top < end - LAPPED and start > column.prism.box[0, 2] - INTO:
            least = job.code.compression_lap(Bond(min(bar, lapped), column.material.fc, column.material.fy))
            place = np.array([x, y, start])
            checks.append(length_rule("lap length", job.code.clause("column lap"), float(least), top - start, place))
    return checks


def _face_checks(job: Job, wall: Plate, feet: Array, crossing: Array, use: float) -> list[Check]:
    """Each face needs its own starters, all along."""
    own, other = (wall.prism.local(table[:, :3]) for table in (feet, crossing))

    def near(table: Array, local: Array) -> Array:
        weights = np.maximum(1 - np.linalg.norm(feet[:, None, :2] - table[:, :2], axis=2) / SPREAD, 0)
        at_the_face = (np.sign(own[:, 2:]) * local[:, 2] > np.abs(own[:, 2:]) / 2) | (np.abs(own[:, 2:]) < CENTRAL)
        return (weights * (at_the_face & (np.abs(local[:, 2]) < wall.thickness / 2))) @ bar_area(table[:, 4]) / SPREAD

    # A starter stands a bar's width off its bar, which the weights must not hold against it.
    needed, drawn = 0.9 * use * near(feet, own), near(crossing, other)
    at = int(ratio(needed, drawn).argmax())
    return [rule("starters at each face", job.code.clause("starters"), needed[at], drawn[at], "m2/m", feet[at, :3])]
