"""The design stage of the concrete: what the designers need of a run."""

from typing import Any

from design.analysis.combined import Combined
from design.concrete.brackets import Bracket, bracket_of, design_bracket
from design.concrete.building import design_building
from design.concrete.job import Job, Outcome, Water, concrete_of
from design.concrete.options import Options
from design.foundations.site import Site
from design.model.checks import missing, overall
from design.model.structure import Member
from ifc_bridge import founding
from ifc_bridge.checking import review_concrete
from ifc_bridge.idealise.pieces import with_pieces
from ifc_bridge.idealise.restoring import skew_ends
from ifc_bridge.run import Run


def design_concrete(run: Run) -> None:
    if (combined := run.findings.ultimate_for("concrete")) is None:
        return
    if run.project.codes.concrete is None or "concrete" not in run.findings.ultimate:
        for piece in (piece for piece in run.pieces if piece.analysed and piece.material.kind != "steel"):
            kind = piece.material.kind
            note = (
                "no concrete code is given; add one with --code"
                if kind == "concrete"
                else f"there is no design code for {kind} yet"
            )
            run.designs[piece.id] = Outcome([missing("strength", "", note)])
        return
    run.structure.undrawn += skew_ends(run.pieces)
    brackets = _brackets(run)
    job = job_of(run, combined)
    founding.check_soil(run, job)
    if run.request.checking:
        review_concrete(run, job, brackets)
        run.checks += job.checks
        return
    designs = design_building(job, lambda done, total: run.report("design", done, total))
    run.designs = {name: own for name, own in designs.items() if run.structure.elements[name].material.kind != "steel"}
    for bracket in brackets:
        outcome = run.designs[bracket.block.id] = design_bracket(job, bracket)
        outcome.bars = [] if overall(outcome.checks) == "fail" else outcome.bars
        job.placed.add(outcome.bars)
    run.checks += job.checks
    founding.propose_footings(run, job)


def _brackets(run: Run) -> list[Bracket]:
    found = []
    for piece in run.pieces:
        block, material = piece.element, piece.material
        if piece.connects and piece.role == "beam" and material.kind == "concrete" and isinstance(block, Member):
            near = [o.element for o in piece.touching if o.analysed and isinstance(o.element, Member)]
            if not run.code.out_of_range(material.fc, material.fy) and (bracket := bracket_of(block, near)):
                piece.is_bracket = True
                run.structure.undrawn.append(block.prism)
                run.notes.assume("Corbels within a joint carry the whole shear of the beams on them.", piece.id)
                found.append(bracket)
    return found


def job_of(run: Run, combined: Combined) -> Job:
    project, structure = run.project, run.structure
    selections = with_pieces(run.intake.selections, run.pieces)

    def by_element(tables: list[Any]) -> dict[str, Any]:
        return {name: table for table in tables for name in selections[table.select]}

    tables = (by_element(own) for own in (project.exposure, project.floor, project.precast))
    tanks = [
        Water(
            tank.case,
            sorted(selections[tank.select] & structure.plates.keys()),
            tank.level - run.origin[2],
            tank.unit_weight,
        )
        for tank in project.tank
    ]
    level = None if project.soil.level is None else project.soil.level - run.origin[2]
    options = Options(project.detailing, project.beams, project.slabs, project.walls, project.service)
    options.exposure, options.floors, options.precast = tables
    options.site = Site(project.soil, project.piles, project.foundations, level)
    partitions = [piece for piece in run.pieces if piece.role == "partition"]
    return Job(
        structure,
        combined,
        run.code,
        concrete_of(structure),
        project.analysis.second_order,
        project.analysis.cracked,
        service=run.findings.service,
        options=options,
        tanks=tanks,
        earthquake=project.earthquake if project.earthquake and project.earthquake.code != "none" else None,
        carrying_partitions={o.id for wall in partitions for o in wall.touching if o.top < wall.bottom + 0.3},
        notes=run.notes,
    )
