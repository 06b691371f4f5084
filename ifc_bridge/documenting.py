"""From a finished run to its documents."""

import datetime
from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from design.concrete.column.interaction import Interaction, interaction_of
from design.concrete.column.stacks import ColumnOutcome
from design.concrete.given.sets import GivenSet
from ifc_bridge.documents.dossier import Cover, Dossier, Item, tagged
from ifc_bridge.documents.language import Language, plain
from ifc_bridge.exchange.bodies import Body, joined
from ifc_bridge.exchange.bvbs import bvbs
from ifc_bridge.idealise.pieces import listed
from ifc_bridge.idealise.solids import mesh_of, solid_of
from ifc_bridge.read.setting_out import project_name, read_grid, read_storeys
from ifc_bridge.run import Run
from ifc_bridge.write.colours import parts_of
from ifc_bridge.write.designed import Design

if TYPE_CHECKING:
    from ifc_bridge.documents.report import Workings


def cover_of(run: Run) -> Cover:
    options, model = run.project.documents, run.request.model
    say = Language(options.language, options.units)
    date = options.date or datetime.date.today().strftime(say("%Y-%m-%d", "%d/%m/%Y"))
    title = options.title or project_name(run.intake.file) or model.stem
    return Cover(run.project, say, plain(title), plain(date), plain(model.name))


def dossier_of(run: Run, design: Design) -> Dossier:
    cover, file, results = cover_of(run), run.intake.file, design.results
    by_id = {element.id: element for element in results.elements}
    items = {
        own[0].part.id: Item(
            by_id[own[0].part.id],
            own[0].material,
            [piece.solid for piece in own if not piece.solid.is_empty()],
            [piece.element for piece in own if piece.analysed and piece.element],
            modelled=solid_of(own[0].part.meshes)[0] if own[0].role == "stair" and own[0].part.meshes else None,
        )
        for own in listed(run.pieces)
    }
    for footing, proposal in zip(design.footings, run.proposals, strict=True):
        solids = [footing.solid(run.origin)]
        items[footing.guid] = Item(by_id[footing.guid], proposal.block.material, solids, [])
    for own in design.sets:
        items[own.host].sets.append(own)
    storeys = read_storeys(file, run.origin)
    ordered = tagged(list(items.values()), run.structure.plan_axes, storeys, cover.say, results.numbering)
    cover.say = replace(cover.say, elements={item.result.id: (item.result.name, item.tag) for item in ordered})
    return Dossier(
        **vars(cover),
        results=results,
        origin=run.origin,
        ground=run.ground,
        structure=run.structure,
        items=ordered,
        storeys=storeys,
        grid=read_grid(file, run.origin),
        has_solids=any(part.meshes for part in run.intake.model.parts),
    )


def documents_of(run: Run, dossier: Dossier, names: list[str]) -> dict[str, str | bytes]:
    """Each kind loads its libraries only if `names` asks for it."""
    files: dict[str, str | bytes] = {}
    if (quantities := dossier.results.quantities) is not None and "quantities.xlsx" in names:
        from ifc_bridge.documents.schedule import bending_schedule
        from ifc_bridge.documents.take_off import take_off_book

        files["quantities.xlsx"] = take_off_book(dossier, quantities)
        if dossier.sets:
            files["bars.xlsx"] = bending_schedule(dossier)
            # The bender's file travels alone.
            hold = dossier.say("DO NOT BUILD ", "NO CONSTRUIR ") * (dossier.results.verdict != "pass")
            files["bars.abs"] = bvbs(dossier.sets, {i.result.id: i.tag for i in dossier.items}, hold + dossier.title)
    if {"report.pdf", "explorer.json"} & set(names):
        from ifc_bridge.documents.report import report_files
        from ifc_bridge.documents.viewer.data import explorer_data, in_report

        workings = workings_of(run)
        data = explorer_data(dossier, workings, bodies_of(run, dossier))
        if "explorer.json" in names:
            files["explorer.json"] = data
        if "report.pdf" in names:
            files |= report_files(dossier, workings, in_report(data, dossier.say))
    if "drawings.pdf" in names:
        from ifc_bridge.documents.drawings import drawing_set

        files |= drawing_set(dossier)
    if {"model.glb", "issues.bcf"} & set(names):
        files |= _for_viewers(run, dossier, names)
    return files


def workings_of(run: Run) -> "Workings":
    from ifc_bridge.documents.report import Workings

    found, intake = run.findings, run.intake
    combined = [*found.ultimate.values(), *found.service.values(), *filter(None, [found.steel_service])]
    views = run.solution, found.modes, combined, found.ultimate_for, partial(_interaction, run)
    return Workings(run.is_designed, intake.settings, intake.selections, *views)


def _for_viewers(run: Run, dossier: Dossier, names: list[str]) -> dict[str, bytes]:
    from ifc_bridge.documents.issues import Issues
    from ifc_bridge.exchange.bcf import Header, bcf
    from ifc_bridge.exchange.glb import glb

    bodies, results, files = bodies_of(run, dossier), dossier.results, {}
    if "model.glb" in names:
        files["model.glb"] = glb(bodies, run.origin, dossier.title, results.verdict)
    if "issues.bcf" in names:
        models = [path.name for path in (run.request.model, *run.request.linked)]
        # A footing that this run proposes is in no other file.
        models += ["designed.ifc"] * (not run.request.checking and any(own.proposed for own in results.elements))
        project, now = run.intake.file.by_type("IfcProject")[0], datetime.datetime.now(datetime.UTC)
        header = Header(project.GlobalId or "", dossier.title, models, now)
        files["issues.bcf"] = bcf(header, Issues(dossier, bodies).topics())
    return files


def bodies_of(run: Run, dossier: Dossier) -> list[Body]:
    """Each element as its file draws it; or, where that has no solids, as it was analysed."""
    parts, bodies = {piece.part.id: piece.part for piece in run.pieces}, []
    bars = defaultdict[str, list[str]](list)
    for piece in (piece for piece in run.pieces if piece.id in run.designs):
        bars[piece.part.id] += [
            g for own in run.designs[piece.id].bars if isinstance(own, GivenSet) for g in own.sources
        ]
    for item in dossier.items:
        part = parts.get(item.result.id)
        meshes = part.meshes if part and part.meshes else [mesh_of(solid) for solid in item.solids]
        carriers = parts_of(run.intake.file.by_id(part.entity)) if part and part.meshes and not part.linked else []
        guids = [own.GlobalId or "" for own in carriers]
        bodies.append(Body(item.result, *joined(meshes), item.sets, guids, bars[item.result.id]))
    return bodies


def _interaction(run: Run, piece: str) -> Interaction | None:
    outcome = run.designs.get(piece)
    return interaction_of(outcome.verifier) if isinstance(outcome, ColumnOutcome) and outcome.verifier else None
