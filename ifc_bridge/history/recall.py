"""Give a run's results what the next run needs, and what earlier runs have to say."""

import re
from importlib.metadata import version
from pathlib import Path

from manifold3d import Manifold

from ifc_bridge.history.changes import changes_between
from ifc_bridge.history.earlier import (
    Snapshot,
    Unusable,
    joined,
    numbering_in,
    read_snapshot,
    salvaged_numbering,
)
from ifc_bridge.history.extents import extent_of
from ifc_bridge.history.matching import matched
from ifc_bridge.idealise.pieces import Piece, listed
from ifc_bridge.idealise.solids import solid_of
from ifc_bridge.read.earlier import results_file
from ifc_bridge.read.inputs import INPUT_SET, input_values
from ifc_bridge.results import Note, Numbering, Results
from ifc_bridge.run import Run
from ifc_bridge.write.designed import Design


def look_back(run: Run, design: Design, folder: Path) -> None:
    """To be called before anything is marked or tagged."""
    results, previous = design.results, run.request.previous and results_file(run.request.previous)
    _describe(run, design)
    own = folder / "results.json"
    numberings = [_recalled(run, results, previous, is_chosen=True)] if previous else []
    if own.is_file() and not (previous and own.samefile(previous)):
        # Beside --previous, the folder's results only tell which numbers are spent.
        numberings.append(_recalled(run, results.model_copy(update={"warnings": []}) if previous else results, own))
    numbering = results.numbering = joined([*numberings, numbering_in(run.intake.file)])
    if results.command != "design":
        return
    earlier, present = set(numbering.in_use), {int(own.mark.name) for own in design.sets}
    numbering.in_use = sorted(present)
    if results.changes and earlier:
        results.changes.new_marks, results.changes.retired_marks = sorted(present - earlier), sorted(earlier - present)


def _describe(run: Run, design: Design) -> None:
    results, groups = design.results, {own[0].part.id: own for own in listed(run.pieces)}
    results.program, results.settings = version("ifc-bridge"), run.intake.settings
    parts = [] if run.request.ignore_stored else [own[0].part for own in groups.values()]
    inputs = input_values(run.intake.file, parts, run.request.model)
    solids = {footing.guid: [footing.solid(run.origin)] for footing in design.footings}
    for element in results.elements:
        if pieces := groups.get(element.id):
            material, solids[element.id] = pieces[0].material, _body(pieces)
            element.strength = {"concrete": material.fc, "steel": material.fy}.get(material.kind)
            element.inputs = {name: _shown(value) for name, value in inputs.get(pieces[0].part, {}).items()}
        element.extent = extent_of(solids.get(element.id, []), run.origin)


def _body(pieces: list[Piece]) -> list[Manifold]:
    """As it is drawn: a flight's waist and the pieces of a curve are our own reading of it."""
    meshes = pieces[0].part.meshes
    is_read = pieces[0].role == "stair" or len(pieces) > 1
    return [solid_of(meshes)[0]] if meshes and is_read else [piece.solid for piece in pieces]


def _shown(value: object) -> str:
    """A measure is read with nine decimals and an exponent."""
    return re.sub(r"^-?\d\.\d{9}e[-+]\d+", lambda found: f"{float(found[0]):g}", str(value))


def _recalled(run: Run, results: Results, path: Path, is_chosen: bool = False) -> Numbering:
    """Sets the changes since the results at `path`, and gives their numbering under the present ids."""

    def warn(reason: object) -> None:
        results.warnings.append(Note(text=f"The earlier results are not compared: {reason}.", elements=[]))

    try:
        old, new = read_snapshot(path), Snapshot.of(results)
    except Unusable as reason:
        numbering = salvaged_numbering(path)
        warn(f"{reason}; their marks and tags are lost" if numbering == Numbering() else reason)
        return numbering
    matching = matched(old.elements, new.elements)
    if not (is_chosen or matching.is_same_model):
        warn("they are of another model, and marks and tags start anew")
        return Numbering()
    changes = results.changes = changes_between(old, new, matching)
    lost = [after.id for before, after in matching.pairs if before.inputs and not after.inputs]
    if lost and not run.request.ignore_stored:
        text = f"These had settings in {INPUT_SET} last time, and now have none. Check the export's property sets."
        results.warnings.append(Note(text=text, elements=lost))
    numbering = old.numbering or salvaged_numbering(path)
    renewed = {earlier: present for present, earlier in changes.renewed_ids.items()}
    kept = {name: tag for name, tag in numbering.tags.items() if name not in renewed}
    numbering.tags = kept | {renewed[name]: tag for name, tag in numbering.tags.items() if name in renewed}
    return numbering
