"""From a finished run to its documents."""

import datetime

import numpy as np
from manifold3d import Manifold

from ifc_bridge.documents.dossier import Dossier, Item, tagged
from ifc_bridge.documents.language import Language, plain
from ifc_bridge.idealise.pieces import listed
from ifc_bridge.read.setting_out import project_name, read_grid, read_storeys
from ifc_bridge.run import Run
from ifc_bridge.write.designed import Design


def dossier_of(run: Run, design: Design) -> Dossier:
    options, file, results = run.project.documents, run.intake.file, design.results
    say, by_id = Language(options.language, options.units), {element.id: element for element in results.elements}
    items = {
        own[0].part.id: Item(
            by_id[own[0].part.id],
            own[0].material,
            [piece.solid for piece in own if not piece.solid.is_empty()],
            [piece.element for piece in own if piece.analysed and piece.element],
        )
        for own in listed(run.pieces)
    }
    for footing, proposal in zip(design.footings, run.proposals, strict=True):
        block = Manifold.cube(footing.size.tolist()).translate((*(-footing.size[:2] / 2), 0))
        solid = block.transform(np.column_stack([footing.axes.T, footing.centre - run.origin]))
        items[footing.guid] = Item(by_id[footing.guid], proposal.block.material, [solid], [])
    for own in design.sets:
        items[own.host].sets.append(own)
    storeys = read_storeys(file, run.origin)
    return Dossier(
        results=results,
        project=run.project,
        say=say,
        title=plain(options.title or project_name(file) or run.request.model.stem),
        date=plain(options.date) or datetime.date.today().strftime(say("%Y-%m-%d", "%d/%m/%Y")),
        model_name=plain(run.request.model.name),
        origin=run.origin,
        ground=run.ground,
        structure=run.structure,
        items=tagged(list(items.values()), run.structure.plan_axes, storeys, say),
        storeys=storeys,
        grid=read_grid(file, run.origin),
    )
