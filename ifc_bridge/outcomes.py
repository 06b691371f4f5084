"""The status of each element and of the whole model."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from design.actions.gravity import PROPS, Occupied
from design.analysis.balance import BALANCE_TOLERANCE
from design.analysis.combined import Combined
from design.analysis.envelopes import MEMBER_FORCES, PLATE_FORCES, extremes, forces_over
from design.analysis.solution import Response, Solution
from design.concrete.given.review import Bare
from design.concrete.job import Outcome
from design.model.checks import Check, missing, overall, rule, severity, worst_of_each
from design.model.loads import LoadCase
from design.model.structure import Member, Plate
from design.model.units import STEEL_DENSITY, Array
from design.steel.job import SteelOutcome
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.project import Project
from ifc_bridge.records import check_result, finite
from ifc_bridge.results import ElementResult, LoadCaseResult, Note, Verdict

COARSEST_MESH = 1.0


def element_result(
    pieces: list[Piece],
    solution: Solution | None,
    combined: Combined | None,
    designs: dict[str, Outcome],
    steel: dict[str, SteelOutcome],
    code: str,
    origin: Array,
) -> ElementResult:
    """`pieces` are those of one part, the main one first."""
    main, part = pieces[0], pieces[0].part
    bearing = [piece for piece in pieces if not piece.excluded]
    caveats = list(dict.fromkeys(caveat for piece in bearing for caveat in piece.caveats))
    left_out = next((piece.left_out for piece in bearing or pieces if piece.left_out and not piece.is_bracket), "")
    if left_out and any(piece.analysed for piece in pieces):
        left_out = f"a part of it is left out: {left_out}"
    volume = sum(piece.volume for piece in pieces)
    result = ElementResult(
        id=part.id,
        guid=part.guid,
        name=part.name,
        ifc_class=part.ifc_class,
        role=main.role,
        material=main.material.kind,
        storey=part.storey,
        analysed=not left_out and solution is not None,
        status="not-checked" if bearing else "excluded",
        reason=left_out or "; ".join(["it was analysed, and not designed", *caveats]),
        section=main.element.section.label if isinstance(main.element, Member) else None,
        thickness=round(main.element.thickness, 6) if isinstance(main.element, Plate) else None,
        volume=volume,
        steel_mass=volume * STEEL_DENSITY if main.material.kind == "steel" else 0.0,
    )
    first = next((piece.element for piece in pieces if piece.analysed), None)
    if combined is not None and first is not None:
        names, found = forces_in(pieces, combined)
        result.envelope = dict(zip(names, map(tuple, extremes(found.reshape(-1, len(names))).tolist()), strict=True))
    if solution is not None and isinstance(first, Member):
        for case, ranges in zip(solution.cases, extremes(forces_in(pieces, solution)[1]), strict=True):
            if not case.derived:
                result.forces[case.name] = dict(zip(MEMBER_FORCES, map(tuple, ranges.tolist()), strict=True))
    designed = [designs[piece.id] for piece in pieces if piece.id in designs]
    for own in [steel[piece.id] for piece in pieces if piece.id in steel][::-1]:
        designed.append(Outcome(own.checks, cure=own.cure))
        code, result.section, result.proposed_section = own.code, own.section or result.section, own.proposal or None
    if not designed:
        return result

    faults = [check for piece in pieces for check in piece.faults]
    made = worst_of_each([*faults, *(check for outcome in designed for check in outcome.checks)])
    made += [missing("idealisation", "", caveat) for caveat in (*caveats, left_out) if caveat]
    return judged(result, made, designed, code, origin)


def judged(
    result: ElementResult, made: list[Check], designed: list[Outcome], code: str, origin: Array
) -> ElementResult:
    result.checks = [check_result(check, code, origin) for check in made]
    result.status = overall(made)
    wanting = [check for check in made if check.status == result.status != "pass"]
    result.reason = "; ".join(f"{c.name}: {c.note or 'fails'}" for c in wanting) or None
    if result.status == "fail":
        cures = dict.fromkeys(outcome.cure for outcome in designed if outcome.cure)
        result.reason = "; ".join([result.reason or "", *cures])
    result.reinforcement = "; ".join(dict.fromkeys(text for outcome in designed for text in outcome.summary))
    result.steel_mass += sum(bar_set.mass for outcome in designed for bar_set in outcome.bars)
    if bare := [outcome for outcome in designed if isinstance(outcome, Bare)]:
        result.needed = "; ".join(dict.fromkeys(own.needed for own in bare if own.needed))
        masses = [own.needed_mass for own in bare]
        result.needed_mass = sum(filter(None, masses)) if all(masses) else None
    rated = [check for check in made if check.utilisation is not None or check.status == "fail"]
    if rated:
        governing = max(rated, key=severity)
        result.governing_check, result.utilisation = governing.name, finite(governing.utilisation)
    return result


def forces_in(pieces: list[Piece], solution: Response) -> tuple[tuple[str, ...], Array]:
    """Names, and (cases, points, forces) over the analysed pieces that are of the first one's kind."""
    elements = [piece.element for piece in pieces if piece.analysed and piece.element]
    if not elements:
        return (), np.zeros(0)
    forces = [forces_over(solution, element) for element in elements if type(element) is type(elements[0])]
    return MEMBER_FORCES if isinstance(elements[0], Member) else PLATE_FORCES, np.concatenate(forces, axis=1)


def case_results(solution: Solution) -> list[LoadCaseResult]:
    moved = solution.read(lambda own: own.displacements[..., :3])
    return [
        LoadCaseResult(
            name=case.name,
            kind=case.kind,
            applied=tuple(solution.applied[index]),
            reactions=tuple(solution.reactions[index, :, :3].sum(axis=0)),
            max_displacement=float(np.linalg.norm(moved[index], axis=1).max()),
        )
        for index, case in enumerate(solution.cases)
        if not case.derived
    ]


def balance_check(solution: Solution) -> Check:
    check = rule("balance", "", np.nan_to_num(solution.imbalance, nan=1.0).max(), BALANCE_TOLERANCE, "")
    check.note = "forces and moments of loads and reactions, left over, as a share of the load"
    return check


def uses_of(cases: list[LoadCase], occupied: list[Occupied], otherwise: str) -> set[str]:
    """Those of the live loads. What is not known has the use `otherwise`, which may be ""."""
    found = set()
    for case in (case for case in cases if case.kind == "live"):
        rest = replace(case, nodal=case.nodal.copy(), line=case.line.copy(), pressure=case.pressure.copy())
        for part in (part for part in occupied if part.loads.name == case.name):
            rest.add(part.loads, -1.0)
            found.add(part.use)
        if max(np.abs(loads).max(initial=0) for loads in (rest.nodal, rest.line, rest.pressure)) > 1e-6:
            found.add(otherwise)
    return found - {PROPS}


def scope_checks(project: Project, cases: list[LoadCase], has_shells: bool) -> list[Check]:
    """What a design of the whole building needs, and this run did not cover."""
    given, found = {case.kind for case in cases}, []
    for kind, declared in (("wind", project.wind), ("earthquake", project.earthquake)):
        if project.loads.assume and declared is None and kind not in given:
            cure = f'give the site in [{kind}] (`ifc-bridge init` shows how), or write [{kind}] code = "none"'
            found.append(missing(f"{kind} load", "", f"no {kind} load acts; {cure}"))
    quake = project.earthquake.site() if project.earthquake and project.earthquake.code != "none" else None
    if "earthquake" in given and quake is None:
        found.append(missing("earthquake drift", "", "its limit comes with the code; give the site in [earthquake]"))
        found.append(missing("ductility", "", "its rules come with the code and R; give them in [earthquake]"))
    if has_shells and project.analysis.mesh_size > COARSEST_MESH:
        found.append(missing("mesh", "", f"design forces need a mesh_size of at most {COARSEST_MESH:g} m"))
    return found


def verdict_of(statuses: Iterable[str], anything_passes: bool) -> Verdict:
    found = set(statuses)
    return "fail" if "fail" in found else "pass" if anything_passes and "not-checked" not in found else "incomplete"


def note_results(notes: dict[str, list[str]], ids: dict[str, str]) -> list[Note]:
    """`ids` gives the listed element of each piece. A note names no other."""
    known = ids | {name: name for name in ids.values()}
    return [
        Note(text=text, elements=list(dict.fromkeys(known[name] for name in names if name in known)))
        for text, names in notes.items()
    ]
