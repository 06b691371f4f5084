"""Footings, caps and rafts with the bars that they were given, and the joints with what stands on them."""

from design.concrete.footing.block import Block
from design.concrete.footing.design import block_of, demand_of, gap_of, is_a_slab, loaded
from design.concrete.footing.reinforce import findings_of, hanging_checks
from design.concrete.footing.starters import carried, feet_of, starter_checks
from design.concrete.given.slabs import slab_checks
from design.concrete.given.stock import Stock
from design.concrete.job import Job, Outcome
from design.concrete.slab.demand import slab_demand
from design.model.checks import Check, missing
from design.model.structure import Element, Member, Plate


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
        if not isinstance(element, Member) and not len(feet_of(block, element, bars)):
            continue
        checks = starter_checks(job, block, element, [*starters, *bars], outcome.at_foot)
        enters = any((own.boxes[:, 0, 2] < block.origin[2] + block.h - 0.05).any() for own in bars)
        if starters or enters or stock.has_bars(plate):
            found += checks
            outcome.checks += [check for check in checks if check.status == "fail"]
        else:
            outcome.checks.append(missing("starters", job.code.clause("starters"), "its foundation has no bars"))
        stock.founded.add(element.id)
    return found
