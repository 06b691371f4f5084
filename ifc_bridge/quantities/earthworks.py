"""The pits for the foundations, and what goes back into them. Their sides are upright."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import Manifold

from design.model.solids import Prism
from ifc_bridge.idealise.solids import boxes_that_meet, plan_of, swept, union, without
from ifc_bridge.project_documents import Earthworks


@dataclass
class Dug:
    excavation: float = 0.0
    blinding_area: float = 0.0
    blinding: float = 0.0
    fill: float = 0.0


def rooms_over(raft: Manifold, ground: float, uprights: Sequence[Manifold]) -> list[Manifold]:
    """The basement that the walls and columns on a raft enclose, up to the ground."""
    top = raft.bounding_box()[5]
    ring = shapely.union_all([plan_of(solid).buffer(0.02, join_style="mitre") for solid in uprights])
    closed = [shapely.Polygon(part.exterior) for part in shapely.get_parts(ring) if part.interiors]
    plans = (own.buffer(-0.02, join_style="mitre") for own in closed)
    return [swept(Prism(np.zeros(3), np.eye(3), plan, top, ground)) for plan in plans if ground > top]


def earthworks(bases: Sequence[tuple[Manifold, float]], buried: Sequence[Manifold], options: Earthworks) -> Dug:
    """`bases` lie on the soil, each with the level of the ground over it. `buried` is all that may stand in a pit."""
    pits, beds, found = [], [], Dug()
    for solid, ground in bases:
        plan, bottom = plan_of(solid), solid.bounding_box()[2]
        if plan.is_empty:
            continue
        outline = shapely.union_all([shapely.Polygon(part.exterior) for part in shapely.get_parts(plan)])
        floor = bottom - options.blinding - options.replaced
        if ground > floor:
            wider = outline.buffer(options.working_space, join_style="mitre")
            pits.append(swept(Prism(np.zeros(3), np.eye(3), wider, floor, ground)))
        if options.blinding:
            beds.append(swept(Prism(np.zeros(3), np.eye(3), plan, bottom - options.blinding, bottom)))
    if not pits:
        return found
    boxes = np.array([solid.bounding_box() for solid in (*pits, *buried)]).reshape(-1, 2, 3)
    inside = sorted({j - len(pits) for i, j in boxes_that_meet(boxes, 0.0) if i < len(pits) <= j})
    pit, concrete = union(pits), union([buried[index] for index in inside])
    found.excavation, found.fill = pit.volume(), without(pit, [concrete, *beds]).volume()
    if beds:
        found.blinding = (union(beds) - concrete).volume()
        found.blinding_area = found.blinding / options.blinding
    return found
