"""The design stage under the ground: the checks of the soil, and the footings that are proposed."""

from dataclasses import replace

from design.concrete.footing.cure import wider_base
from design.concrete.footing.proposals import NAME, propose
from design.concrete.job import Job, Outcome
from design.foundations.ground import PRESUMED_FRICTION
from design.foundations.site import soil_checks
from design.model.checks import missing, overall
from design.model.errors import InputError
from design.model.materials import Material
from design.model.structure import FOUNDATIONS, Member
from design.model.units import MPa, kN, mm
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.soil import without_foundations
from ifc_bridge.run import Run


def check_soil(run: Run, job: Job) -> None:
    if (service := job.service.get("soil")) is None:
        return
    site = job.options.site
    bases, piles = soil_checks(site, job.structure, service)
    job.of_soil = {s.id: Outcome(s.checks, cure=wider_base(s, site.options.stability)) for s in bases}
    job.of_soil |= {name: Outcome(checks) for name, checks in piles.items()}
    _note_soil(run, [s.id for s in bases])
    if piles and site.piles.allowable is not None:
        text = f"Piles may stand {site.piles.tolerance / mm:g} mm out of place."
        run.notes.assume(f"{text} Their allowable load covers their settlement.", *piles)
        if site.piles.lateral is None:
            run.notes.assume("Sideways, a pile holds a tenth of its allowable load. Give [piles] lateral.", *piles)


def _note_soil(run: Run, names: list[str]) -> None:
    soil = run.project.soil
    if not names or not soil.is_given:
        return
    strata = [stratum for _, stratum in soil.strata]
    if soil.base_friction is None and not any(stratum.has_shear_strength for stratum in strata):
        run.notes.assume(f"Bases slide with a friction of {PRESUMED_FRICTION:g}. Give [soil] base_friction.", *names)
    if not any(stratum.E for stratum in strata) and any(stratum.allowable or stratum.spt for stratum in strata):
        run.notes.assume(
            "The allowable pressure is taken to cover settlement. Give [soil] E to have it computed.", *names
        )
    if run.project.earthquake and run.project.earthquake.code != "none":
        run.notes.assume("The soil takes 0.7 times the earthquake, and neither liquefies nor loses strength.", *names)


def propose_footings(run: Run, job: Job) -> None:
    standing = [piece.element for piece in without_foundations(run.pieces, run.structure) if piece.element]
    if run.project.foundations.propose and standing:
        if (service := job.service.get("soil")) is None:
            run.checks.append(missing(NAME, "", "there are no combinations of service"))
            return
        run.proposals, check = propose(job, standing, _material(run), service)
        run.checks.append(check)
        if check.status != "pass":
            run.notes.warn(f"No footings are proposed: {check.note}.")
        _note_soil(run, [proposal.block.id for proposal in run.proposals])
        text = "Footings are proposed for the reactions of the supports as they are, which they do not change."
        for proposal in run.proposals:
            run.notes.assume(text, proposal.block.id)
    founded = {name for proposal in run.proposals for name in proposal.carries}
    for element in standing:
        outcome = run.designs.get(element.id)
        if element.id not in founded and outcome and outcome.bars and overall(outcome.checks) != "fail":
            text = "The foundations, which the model lacks, are not checked, and have starters for these bars."
            run.notes.assume(f"{text} See [foundations] propose.", element.id)


def is_in_the_soil(run: Run, piece: Piece) -> bool:
    """A foundation, or a rib that is cast in one."""
    bearings = piece.element.bearings if isinstance(piece.element, Member) and piece.role == "beam" else []
    elements = run.structure.elements
    return piece.role in FOUNDATIONS or any(elements[own.other].role in FOUNDATIONS for own in bearings)


def vet(run: Run) -> None:
    if run.project.foundations.propose and run.project.codes.concrete is None:
        raise InputError(
            f"{run.intake.source}: foundations, propose: footings need a concrete code; add one with --code"
        )
    if run.project.foundations.propose and not run.project.soil.is_given:
        cure = 'give it, as with allowable = "200 kPa" in [soil]'
        raise InputError(f"{run.intake.source}: foundations, propose: footings are sized for a soil; {cure}")


def _material(run: Run) -> Material:
    project, code = run.project, run.code
    fc, fy = project.materials.fc or code.default_fc, project.materials.fy or code.default_fy
    cover = project.foundations.cover or max(code.foundation_cover, project.materials.cover or 0.0)
    if reason := code.out_of_range(fc, fy):
        raise InputError(f"{run.intake.source}: materials: {reason}, so no footings can be proposed; change it")
    run.notes.assume(f"Proposed footings have f'c = {fc / MPa:g} MPa and {cover / mm:g} mm of cover. See [materials].")
    return replace(Material("concrete", float(code.Ec(fc)), 0.2, 25 * kN), fc=fc, fy=fy, cover=cover)
