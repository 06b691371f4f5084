"""One way through: read, idealise, load, analyse and design."""

from dataclasses import replace
from functools import partial

from design.codes import CONCRETE_CODES
from design.codes.steel import STEEL_CODES
from design.model.checks import missing
from design.model.errors import InputError
from design.model.units import MPa, mm
from ifc_bridge import founding, outcomes, steelwork
from ifc_bridge.analysing import analyse
from ifc_bridge.checking import take_stock
from ifc_bridge.designing import design_concrete
from ifc_bridge.idealise.materials import MaterialBook
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.stage import Idealiser
from ifc_bridge.intake import Request, no_structure, take_in
from ifc_bridge.read.earlier import count_users_bars
from ifc_bridge.run import Run
from ifc_bridge.sizing import propose_sections
from ifc_bridge.submitted import doubt_exclusions

__all__ = ["Request", "Run", "analyse", "design", "prepare"]


def prepare(request: Request, designing: bool) -> Run:
    """Read the model, and build its graph and loads."""
    run, path = Run(request), request.model
    with run.stage("read"):
        run.intake = intake = take_in(request, run.notes)
        if designing and run.project.codes.concrete is None and run.project.codes.steel is None:
            raise InputError(
                f"{path}: no design code is given; add --code with one of: {', '.join([*CONCRETE_CODES, *STEEL_CODES])}"
            )
        if designing:
            founding.vet(run)
            steelwork.vet(run)
    with run.stage("idealise"):
        book, vet = MaterialBook(run.project, intake.selections, run.code), partial(_vet, run, designing)
        way = Idealiser(run.project, intake.selections, book, intake.model, intake.source, run.notes, vet)
        found = way.physical() if intake.given is None else way.analytical(intake.given)
        run.pieces, run.structure, run.cases = found.pieces, found.structure, found.cases
        run.given_cases = list(found.cases)
        run.factors, run.occupied, run.ground = found.combinations, found.occupied, found.ground
    _raise_covers(run, book)
    if found.unread:
        run.checks.append(missing("analysis model", "", "; ".join(found.unread)))
    _note_settings(run, designing)
    return run


def _raise_covers(run: Run, book: MaterialBook) -> None:
    """The least cover goes by the role, which is only now settled."""
    for piece in run.pieces:
        if not piece.element or piece.excluded or piece.material.kind != "concrete":
            continue
        cover = piece.material.cover
        if founding.is_in_the_soil(run, piece) and "cover" not in book.overrides(piece.part):
            cover = run.project.foundations.cover or max(cover, run.code.foundation_cover)
        elif not book.gives_cover(piece.part):
            cover = max(cover, run.code.least_cover(piece.role))
        piece.material = piece.element.material = replace(piece.material, cover=cover)


def _vet(run: Run, designing: bool, pieces: list[Piece]) -> None:
    kinds, path = sorted({piece.material.kind for piece in pieces if not piece.excluded}), run.request.model
    if not kinds:
        raise no_structure(path, "only partitions, finishes and slabs on the ground")
    if designing and not any(getattr(run.project.codes, kind, None) for kind in kinds):
        codes = f"for concrete, {', '.join(CONCRETE_CODES)}; for steel, {', '.join(STEEL_CODES)}"
        raise InputError(
            f"{path}: its structure is {' and '.join(kinds)}, and no code given fits it. The codes are: {codes}"
        )


def design(run: Run) -> None:
    run.is_designed = True
    run.checks += outcomes.scope_checks(run.project, run.cases, len(run.structure.graph.shells) > 0)
    _doubt_further_structure(run)
    run.checks += [missing("model", "", text) for text in run.notes.doubts]
    with run.stage("design"):
        design_concrete(run)
        steelwork.design_steel(run)
        if run.request.checking:
            doubt_exclusions(run)
            if run.bars_read is None:  # no concrete was verified
                take_stock(run)
        else:
            propose_sections(run)


def _doubt_further_structure(run: Run) -> None:
    """An architect's copy of the structure lies within it, and has next to no volume of its own."""
    for piece in (piece for piece in run.pieces if piece.part.linked and not piece.ruled):
        part = piece.part
        bears = part.load_bearing or (
            part.load_bearing is None and part.family in ("beam", "column", "footing", "pile")
        )
        if bears and piece.material.kind in ("concrete", "steel") and piece.volume > 0.5 * piece.solid.volume() > 0:
            cure = "Run it as the first, or exclude it."
            run.notes.doubt(f"A further file holds structure that the first lacks, which is not checked. {cure}")


def _note_settings(run: Run, designing: bool) -> None:
    notes, project = run.notes, run.project
    concrete = [piece for piece in run.pieces if piece.analysed and piece.material.kind == "concrete"]
    if concrete:
        notes.assume(
            "Concrete is cast in place with rigid joints, weighs 25 kN/m³ and has E = 4700 √f'c, unless given."
        )
    if concrete and project.analysis.cracked:
        notes.assume("Cracked stiffness: beams 0.35, columns and walls 0.70, slabs 0.25, torsion 0.25. See [analysis].")
    if not designing or project.codes.concrete is None:
        return
    for piece in concrete:
        fy, cover = piece.material.fy, piece.material.cover
        if project.materials.fy is None and fy == run.code.default_fy and "fy" not in piece.part.material.values:
            notes.assume(f"Bars have fy = {fy / MPa:g} MPa. Set [materials] fy.", piece.id)
        if run.request.checking:
            if project.materials.cover is None:
                notes.assume(
                    "Bars need the least cover of the code. See [materials] cover, and [[exposure]].", piece.id
                )
        elif founding.is_in_the_soil(run, piece):
            notes.assume(f"Foundations have {cover / mm:g} mm of cover. See [foundations] cover.", piece.id)
        elif project.materials.cover is None:
            exposed = project.service.exposure or project.exposure
            basis = "its class of exposure" if exposed else "concrete sheltered from weather and soil"
            notes.assume(f"Cover is {cover / mm:g} mm, for {basis}. See [materials] cover, and [[exposure]].", piece.id)
    if not run.request.checking and (count := count_users_bars(run.intake.file)):
        notes.warn(
            f"The file has {count} bars or meshes of its own. They are kept, and not counted; ours lie beside them."
        )
