"""The write stage: a run's results, and the files of its output folder."""

from dataclasses import replace

import numpy as np

from design.actions.combinations import titled
from ifc_bridge import outcomes, summaries
from ifc_bridge.documenting import documents_of, dossier_of
from ifc_bridge.history.recall import look_back
from ifc_bridge.idealise.pieces import listed
from ifc_bridge.pipeline import Run
from ifc_bridge.read.earlier import our_footings
from ifc_bridge.records import check_result
from ifc_bridge.results import ElementResult, ModelSize, Results
from ifc_bridge.rules.judging import with_rules
from ifc_bridge.submitted import settings_from_file
from ifc_bridge.taking_off import take_off
from ifc_bridge.write.analysed import Analysed
from ifc_bridge.write.analysis import analysis_ifc
from ifc_bridge.write.author import derived_guid
from ifc_bridge.write.designed import Design, designed_ifc
from ifc_bridge.write.folder import OutputFolder
from ifc_bridge.write.footings import NewFooting
from ifc_bridge.write.rebar import rebar_ifc

MOST_WITH_ALL_STEPS = 1000  # elements. Their steps take about 20 kB each


def results_of(run: Run) -> Results:
    graph, code, origin = run.structure.graph, run.project.codes.concrete or "", run.origin
    found, main = run.findings, run.findings.ultimate_for()
    elements = [
        outcomes.element_result(
            own, run.solution, found.ultimate_for(own[0].material.kind), run.designs, run.steel, code, origin
        )
        for own in listed(run.pieces)
    ]
    proposed = {footing.GlobalId for footing in our_footings(run.intake.file)}  # a check finds them in the file
    for element in elements:
        element.proposed = element.guid in proposed
    ids = {piece.id: piece.part.id for own in listed(run.pieces) for piece in own}
    for footing, proposal in zip(_new_footings(run), run.proposals, strict=True):
        size, ids[footing.id] = footing.size, footing.guid
        own = ElementResult(
            id=footing.guid,
            guid=footing.guid,
            name=footing.name,
            ifc_class="IfcFooting",
            role="footing",
            material="concrete",
            storey=next(element.storey for element in elements if element.id == footing.under),
            proposed=True,
            analysed=True,
            status="not-checked",
            section=f"{size[0] * 100:.0f}x{size[1] * 100:.0f} cm",
            thickness=size[2],
            volume=size.prod(),
        )
        elements.append(outcomes.judged(own, proposal.outcome.checks, [proposal.outcome], code, origin))
    statuses = [element.status for element in elements]
    return Results(
        command="check" if run.request.checking else "design" if run.is_designed else "analyze",
        verdict=outcomes.verdict_of([*statuses, *(check.status for check in run.checks)], "pass" in statuses),
        checks=[check_result(check, code, origin) for check in run.checks],
        model=ModelSize(nodes=len(graph.points), members=len(graph.frames), shells=len(graph.shells), dof=graph.dof),
        load_cases=outcomes.case_results(run.solution) if run.solution else [],
        combinations=main.names if main else [titled(*own) for own in run.factors.items()],
        modes=summaries.modes(run),
        plan_axes=run.structure.plan_axes[:2].round(12).tolist(),
        storeys=summaries.storeys(run),
        buckling=summaries.buckling(run, ids),
        combination_sets=found.sets,
        actions=summaries.actions(run),
        cuts=summaries.cuts(run),
        joints=summaries.joints(run, ids),
        elements=elements,
        from_file=settings_from_file(run),
        bars_read=run.bars_read,
        assumptions=outcomes.note_results(run.notes.assumptions, ids),
        warnings=outcomes.note_results(run.notes.warnings, ids),
        timings=run.timings,
    )


def _new_footings(run: Run) -> list[NewFooting]:
    parts, found = {piece.id: piece.part for piece in run.pieces}, []
    for proposal in run.proposals:
        block, part = proposal.block, parts[proposal.carries[0]]
        centre, size = block.world(block.base.centre) + run.origin, np.append(block.base.sides, block.h).round(6)
        guid, name = derived_guid("IfcFooting", block.id), f"Footing of {part.name.strip() or part.id}"
        is_strip = any(post.is_line(0, size[1]) for post in block.posts)
        found.append(NewFooting(block.id, guid, name, part.id, centre, block.axes, size, block.material.fc, is_strip))
    return found


def analysed(run: Run) -> Analysed:
    pieces = [piece for piece in run.pieces if piece.id in run.structure.elements]
    names, combinations = [case.name for case in run.cases], run.factors
    if run.findings.ultimate.keys() - {""}:
        sets = [combined.combinations for combined in run.findings.ultimate.values()]
        rows = [row for own in sets for row in zip(own.names, own.factors.tolist(), strict=True)]
        combinations = {title: dict(zip(names, row, strict=False)) for title, row in rows if not any(row[len(names) :])}
    lost = ["the model that it comes from had what this file cannot hold"] * bool(not_exported(run, ".ifc"))
    return Analysed(
        name=run.request.model.stem,
        structure=run.structure,
        parts={piece.id: piece.part for piece in pieces},
        caveats={piece.id: piece.caveats + lost for piece in pieces},
        cases=run.cases,
        combinations={k: {n: f for n, f in own.items() if f and n in names} for k, own in combinations.items()},
        reactions=None if run.solution is None else run.solution.reactions,
        origin=run.origin,
        settings=run.intake.settings,
    )


def not_exported(run: Run, suffix: str) -> list[str]:
    """What the analysis follows, and a file of this kind does not hold."""
    graph, foreign = run.structure.graph, suffix != ".ifc"
    lost = {
        "soil that lifts (its springs also pull)": len(graph.lifting),
        "one-way floors (they span both ways)": graph.shells.span.any(),
        "the temperature of slabs and walls": any(case.shell_strain is not None for case in run.cases),
        "ties that go slack (they also push)": foreign and len(graph.ties),
        "rigid diaphragms": foreign and graph.diaphragms,
        "the spectrum (its cases are static equivalents)": foreign and run.solution and run.solution.spectral,
    }
    return [
        f"The exported model does not hold {what}." for what, applies in lost.items() if applies and suffix != ".dxf"
    ]


def write(run: Run, folder: OutputFolder) -> Results:
    files: dict[str, str | bytes] = {}
    with run.stage("write"):
        for text in not_exported(run, ".ifc") if "analysis.ifc" in folder.names else ():
            run.notes.warn(text.replace("The exported model", "analysis.ifc"))
        results = with_rules(results_of(run), run.intake.rules)
        written = design_to_write(run, results)
        look_back(run, written, folder.path)
        files |= documents_of(run, dossier_of(run, written), folder.names)
        if "analysis.ifc" in folder.names and run.structure.elements:
            files["analysis.ifc"] = analysis_ifc(run.intake.file, analysed(run))
        if "designed.ifc" in folder.names:
            files["rebar.ifc"] = rebar_ifc(run.intake.file, written)
        for name in {"designed.ifc", "checked.ifc"}.intersection(folder.names):
            files[name] = designed_ifc(run.intake.file, written, run.request.colour)
    results.timings, results.files = run.timings, ["results.json", *sorted(files)]
    if is_large := len(results.elements) > MOST_WITH_ALL_STEPS:
        _keep_governing_steps(results)
    folder.replace_with(files | {"results.json": results.model_dump_json(indent=None if is_large else 1)})
    return results


def _keep_governing_steps(results: Results) -> None:
    for element in results.elements:
        for check in element.checks:
            if check.status == "pass" and check.name != element.governing_check:
                check.steps = []


def design_to_write(run: Run, results: Results) -> Design:
    hosts = {piece.id: piece.part.id for piece in run.pieces}
    forces = {e.id: {name: list(pair) for name, pair in e.envelope.items()} for e in results.elements if e.envelope}
    footings = _new_footings(run)
    hosts |= {footing.id: footing.guid for footing in footings}
    designs = [*(run.designs[name] for name in sorted(run.designs)), *(own.outcome for own in run.proposals)]
    fy = {hosts[own.block.id]: own.block.material.fy for own in run.proposals}
    bars = [replace(bars, host=hosts[bars.host]) for outcome in designs for bars in outcome.bars]
    if run.is_designed:
        take_off(run, results, {footing.guid: footing.solid(run.origin) for footing in footings}, bars)
    return Design(
        results=results,
        settings=run.intake.settings,
        code=run.code.id,
        origin=run.origin,
        entities={piece.part.id: piece.part.entity for piece in run.pieces},
        forces=forces,
        bars=bars,
        fy={piece.part.id: piece.material.fy for piece in run.pieces} | fy,
        footings=footings,
        is_given=run.request.checking,
    )
