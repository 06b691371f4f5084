"""The size and the time of model.glb and issues.bcf for a large model, in which no element passes.

The small sample building is designed once, and stacked in copies that differ, so that no shape is stored only once.
"""

import datetime
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from ifc_bridge import delivery, pipeline
from ifc_bridge.documenting import bodies_of, dossier_of
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.issues import Issues
from ifc_bridge.exchange.bcf import Header, bcf
from ifc_bridge.exchange.bodies import Body
from ifc_bridge.exchange.glb import glb
from ifc_bridge.run import Run

OFFSETS = np.array(list(product(range(3), range(3), range(7)))) * [11, 10, 6]


def copy_of(body: Body, number: int, offset: np.ndarray) -> Body:
    scale, name = 1 + number / 1000, f"{number:04}{body.result.guid[4:]}"
    result = body.result.model_copy(update={"id": name, "guid": name, "status": "not-checked"})
    sets = [replace(own, placements=[(p * scale + offset, axes) for p, axes in own.placements]) for own in body.sets]
    return Body(result, body.points * scale + offset, body.triangles, sets)


def small_building() -> tuple[Run, Dossier]:
    run = pipeline.prepare(pipeline.Request(Path(__file__).parents[1] / "sample_models/small_building.ifc"), True)
    pipeline.analyse(run)
    pipeline.design(run)
    return run, dossier_of(run, delivery.design_to_write(run, delivery.results_of(run)))


def main() -> None:
    run, dossier = small_building()
    one = bodies_of(run, dossier)
    bodies = [copy_of(body, number, offset) for number, offset in enumerate(OFFSETS) for body in one]
    print(f"{len(bodies)} elements, {sum(len(own.placements) for body in bodies for own in body.sets)} bars")
    header = Header("", "", ["model.ifc"], datetime.datetime.now(datetime.UTC))
    for name, write in (
        ("model.glb", lambda: glb(bodies, run.origin, "", "incomplete")),
        (
            "model.glb without bars",
            lambda: glb([replace(own, sets=[]) for own in bodies], run.origin, "", "incomplete"),
        ),
        ("issues.bcf", lambda: bcf(header, Issues(dossier, bodies).topics())),
    ):
        start = time.process_time()
        size = len(write())
        print(f"{name}: {size / 1e6:.1f} MB in {time.process_time() - start:.1f} s")


if __name__ == "__main__":
    main()
