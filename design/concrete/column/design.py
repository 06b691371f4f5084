"""The designer of columns and braces."""

from collections.abc import Iterator
from functools import partial

from design.concrete.column.arrangement import can_be_tied
from design.concrete.column.cure import cure_of
from design.concrete.column.floor_ties import late_ties
from design.concrete.column.joints import FloorBars, joint_checks, joint_cure
from design.concrete.column.lifts import unfilled_joint
from design.concrete.column.stability import column_demand
from design.concrete.column.stacks import ColumnOutcome, design_stack, stacks_of
from design.concrete.column.verify import ColumnVerifier
from design.concrete.job import Group, Job, Outcome
from design.model.checks import Check, missing, overall
from design.model.solids import Body
from design.model.structure import Element, Member


def takes(job: Job, element: Element) -> bool:
    return isinstance(element, Member) and element.role in ("column", "brace", "pile")


def groups(job: Job, elements: list[Element]) -> Iterator[Group]:
    members, refused = vetted(job, elements)
    yield from [lambda: refused] * bool(refused)
    demands = {member.id: demand for member in members if (demand := column_demand(job, member))}
    yield from (partial(design_stack, job, stack) for stack in stacks_of(job, demands))


def vetted(job: Job, elements: list[Element]) -> tuple[list[Member], dict[str, Outcome]]:
    """Those that can be verified, cast through their floors; and the outcomes of the others."""
    members = [element for element in elements if isinstance(element, Member)]
    refused = {m.id: Outcome([missing("strength", "", reason)]) for m in members if (reason := _refusal(m))}
    members = sorted((m for m in members if m.id not in refused), key=lambda member: member.role == "brace")
    _cast_through_floors(job, members)
    return members, refused


def finish(job: Job, outcomes: dict[str, Outcome]) -> None:
    own = {n: (o, o.verifier) for n, o in outcomes.items() if isinstance(o, ColumnOutcome) and o.verifier}

    def read_ties(outcome: ColumnOutcome, verifier: ColumnVerifier) -> None:
        verifier.tie_with([bars for name in (verifier.column.id, *outcome.neighbours) for bars in outcomes[name].bars])

    for outcome, verifier in own.values():
        read_ties(outcome, verifier)
        for zone in verifier.zones:
            ties = late_ties(job, verifier, zone, outcome.spacings[zone.lift])
            outcome.bars += ties
            job.placed.add(ties)
    floors = FloorBars(job, outcomes)
    for outcome, verifier in own.values():
        read_ties(outcome, verifier)
        outcome.checks += verifier.checks()
        if overall(outcome.checks) == "fail":
            outcome.cure = cure_of(job, verifier.column, outcome.checks)
        outcome.checks += floor_checks(job, verifier.column, floors)
        outcome.cure = outcome.cure or joint_cure(verifier.column, outcome.checks)


def floor_checks(job: Job, column: Member, floors: FloorBars) -> list[Check]:
    checks = joint_checks(job, column, floors)
    if column.role == "brace" and _carries_a_floor(job, column):
        checks.append(missing("deflection", "", "it carries a floor as a beam does; give it that role"))
    return checks


def _cast_through_floors(job: Job, columns: list[Member]) -> None:
    """Modellers stop a column under its beams, which may be narrower. It is not built so."""
    joints = {column.id: prism for column in columns if (prism := unfilled_joint(job, column))}
    if joints:
        job.concrete = Body([*job.concrete.prisms, *joints.values()])
        job.notes.assume("These columns are cast at their full section through the floor on their top.", *joints)


def _refusal(member: Member) -> str:
    if member.unusual:
        return f"{member.unusual}, which is not designed yet"
    return "" if can_be_tied(member.section) else "its section has curved faces, and is not a solid circle"


def _carries_a_floor(job: Job, brace: Member) -> bool:
    return any(job.others(joint, "slab", "stair", "beam") for joint in brace.joints[1:-1])
