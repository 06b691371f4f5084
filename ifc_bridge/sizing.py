"""Propose steel sections: choose them, analyse the structure with them, and choose again until they settle."""

from copy import copy, deepcopy
from dataclasses import replace

import numpy as np

from design.model.checks import Notes, overall
from design.model.loads import SELF_WEIGHT
from design.model.steel.properties import properties_of
from design.model.structure import Structure
from design.model.units import STEEL_DENSITY
from design.steel.design import Checked, check_steel
from design.steel.sizing import Group, choose, groups_of, stiffen
from ifc_bridge.analysing import analyse
from ifc_bridge.idealise.stiffness import stiffness_of
from ifc_bridge.results import Timings
from ifc_bridge.run import Findings, Run
from ifc_bridge.steelwork import catalogue_of, job_of

ROUNDS = 12
FREE_ROUNDS = 3  # after these a section may only grow, or two could take turns for ever
WHOLE = ("stability", "buckling", "equilibrium", "drift")  # words in the checks that stiffness can cure


def propose_sections(run: Run) -> None:
    if run.checked is None or not run.project.steel.size:
        return
    checked, groups = run.checked, groups_of(run.checked.job.works, catalogue_of(run))
    failing: set[str] = set()
    for number in range(ROUNDS):
        before = [group.choice for group in groups]
        for group in groups:
            if number >= FREE_ROUNDS:
                group.least = len(group.options) if group.choice is None else max(group.least, group.choice)
            if (
                (choice := choose(checked, group)) == group.choice
                and failing.intersection(group.members)
                and stiffen(group)
            ):
                choice = choose(checked, group)
            group.choice = choice
        if number and before == [group.choice for group in groups]:
            _record(run, groups, failing)
            return
        run.report("design", number, ROUNDS)
        checked, failing = _with_choices(run, groups, checked)
    run.notes.warn("No steel sections are proposed, as they did not settle. Give smaller groups in [[member]].")


def _with_choices(run: Run, groups: list[Group], last: Checked) -> tuple[Checked, set[str]]:
    """The checks of a copy that has the chosen sections, and the members that fail with the structure as a whole."""
    assert run.checked is not None
    old, cases = run.structure, [deepcopy(case) if case.name == SELF_WEIGHT else case for case in run.given_cases]
    graph = replace(old.graph, frames=replace(old.graph.frames, stiffness=old.graph.frames.stiffness.copy()))
    members, works = dict(old.members), dict(run.checked.job.works)
    for name, profile in ((name, group.profile) for group in groups for name in group.members if group.profile):
        work, member = works[name].as_profile(profile), members[name]
        members[name] = work.member = replace(member, section=work.fitted.section)
        works[name] = work
        graph.frames.stiffness[member.frames] *= stiffness_of(work.member, run.project.analysis, True) / stiffness_of(
            member, run.project.analysis, True
        )
        for case in (case for case in cases if case.name == SELF_WEIGHT):
            case.line[member.frames, 2] -= (work.member.section.A - member.section.A) * member.material.unit_weight
    trial, kept = copy(run), (old.plan_axes, old.strips, old.subgrade, old.ground)
    trial.structure, trial.cases = Structure(graph, members, old.plates, *kept), cases
    trial.pieces = [replace(p, element=members.get(p.id, p.element), caveats=[], faults=[]) for p in run.pieces]
    trial.notes, trial.checks, trial.findings, trial.solution = Notes(), [], Findings(), None
    trial.timings, trial.request = Timings(), replace(run.request, progress=None)
    analyse(trial, cracking=False)
    if trial.solution is None:
        return last, set(works)
    checked = check_steel(job_of(trial, works), with_connections=False)
    failing = {name for name, outcome in checked.outcomes.items() if overall(outcome.checks) == "fail"}
    if any(check.status == "fail" and any(word in check.name for word in WHOLE) for check in trial.checks):
        failing |= {piece.id for piece in trial.pieces if piece.faults and piece.id in works} or set(works)
    return checked, failing


def _record(run: Run, groups: list[Group], failing: set[str]) -> None:
    masses = np.zeros(2)
    for group in groups:
        profile = group.profile if not failing.intersection(group.members) else None
        for name in group.members:
            outcome, member = run.steel[name], run.structure.members[name]
            if profile is not None:
                outcome.proposal = profile.label
                if profile.label != outcome.section:
                    outcome.cure = f"{profile.label} would pass, with the other proposals"
                masses += np.array([member.section.A, properties_of(profile).A]) * member.length * STEEL_DENSITY
            else:
                run.notes.warn("No section of their family was found to pass for these. See [[member]] family.", name)
    if all(run.steel[name].proposal for group in groups for name in group.members):
        run.steel_change = float(masses[1] - masses[0])
    if masses.any():
        text = (
            f"The proposed steel sections weigh {masses[1]:.0f} kg, in place of {masses[0]:.0f} kg. They pass together,"
        )
        run.notes.assume(f"{text} connections aside. All other results are those of the sections as drawn.")
