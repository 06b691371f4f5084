"""Water and soil, whose pressure grows with depth."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import shapely

from design.model.graph import Graph
from design.model.loads import LoadCase
from design.model.structure import Plate
from design.model.units import Array, kN

WATER = 10 * kN
BESIDE = 0.04  # from a mid-plane, where a face is asked whether it is wet
FARTHER = 0.15  # and so much more, where it is asked whether it has a floor
WIDEST_HOLE = 1.0  # in a tank's wall: a pipe or a hatch


def earth_coefficient(friction: float, state: str) -> float:
    """Jáky's at rest, or Rankine's active one, for level ground."""
    sine = math.sin(friction)
    return 1 - sine if state == "at-rest" else (1 - sine) / (1 + sine)


def earth_pressure(z: Array, level: float, unit_weight: float, K: float, surcharge: float, water: float) -> Array:
    effective = unit_weight * (level - z) - WATER * np.maximum(min(water, level) - z, 0)
    return np.where(z < level, K * (np.maximum(effective, 0) + surcharge), 0) + WATER * np.maximum(water - z, 0)


def add_earth(
    case: LoadCase,
    graph: Graph,
    wall: Plate,
    push: Array,
    level: float,
    unit_weight: float,
    K: float,
    surcharge: float,
    water: float,
) -> None:
    pressure = partial(earth_pressure, level=level, unit_weight=unit_weight, K=K, surcharge=surcharge, water=water)
    case.pressure[wall.shells] += np.outer(_mean_over(graph, wall.shells, pressure), push)


def add_water(
    case: LoadCase,
    graph: Graph,
    plates: Sequence[Plate],
    level: float,
    unit_weight: float,
    on_soil: Sequence[shapely.Geometry] = (),
) -> float:
    """Returns the weight of the water. `on_soil` are floors that the soil carries. Raises ValueError with the cure."""
    shells = np.concatenate([np.zeros(0, dtype=int), *(plate.shells for plate in plates)])
    # The nodes, unlike the shells' own corners, leave no gaps between walls.
    cells, normals = graph.points[graph.shells.nodes[shells]], graph.shells.axes[shells, 2]
    centres, steep = cells.mean(axis=1), np.abs(normals[:, 2]) < 0.98
    if not steep.any():
        raise ValueError("it selects no analysed wall; select the tank's walls and its floor")
    if level > cells[steep, :, 2].max() + 0.3:
        raise ValueError(f"its `level` lies {level - cells[steep, :, 2].max():.2f} m over the walls; give an elevation")
    lying = np.abs(normals[:, 2]) > 0.05
    floors = shapely.STRtree([*shapely.polygons(cells[lying, :, :2]), *on_soil])
    heights = np.concatenate([centres[lying, 2], np.full(len(on_soil), -np.inf)])
    wet, floored = np.zeros((2, 2, len(shells)))
    for side, sense in enumerate((1, -1)):
        spots = centres + sense * BESIDE * normals
        # Beside a column, the floor's nodes draw in from the wall's.
        both = np.vstack([spots, spots + sense * FARTHER * normals * ~lying[:, None]])
        spot, floor = floors.query(shapely.points(both[:, :2]), predicate="dwithin", distance=1e-6)
        spot %= len(shells)
        floored[side] = has_floor = np.isin(np.arange(len(shells)), spot[heights[floor] < spots[spot, 2]])
        slices = np.minimum(spots[:, 2], level).round(2) + 1.234e-3
        for z in np.unique(slices[has_floor]):
            here = has_floor & (slices == z)
            wet[side, here] = shapely.contains_xy(_enclosed(cells[steep], z), *spots[here, :2].T)
    depths = _mean_over(graph, shells, lambda z: np.maximum(level - z, 0))
    pressure = (unit_weight * depths * (wet[1] - wet[0]))[:, None] * normals
    areas = graph.shells.areas[shells]
    on_walls = np.abs(depths * wet.max(axis=0) * steep) > 0
    if not on_walls.any():
        raise ValueError(
            "what it selects holds no water; select walls that close a ring and their floor, under `level`"
        )
    owners = np.repeat(np.arange(len(plates)), [len(plate.shells) for plate in plates])
    sideways = areas[:, None] * pressure[:, :2]
    dry = steep & floored.any(axis=0) & ~wet.any(axis=0) & (depths > 0.1) & np.isin(owners, owners[on_walls])
    if depths[dry] @ areas[dry] > 0.1 * depths[on_walls] @ areas[on_walls]:
        raise ValueError("its walls are open under the `level`; close the opening, or give the pressure as a [[load]]")
    if np.linalg.norm(sideways.sum(axis=0)) > 0.02 * np.abs(sideways).sum():
        raise ValueError("the water pushes one side more than the other; select all its walls, and all its floor")
    if areas @ (wet.all(axis=0) & ~steep & (depths > 0)) > 0.2 * areas @ (wet.any(axis=0) & ~steep & (depths > 0)):
        raise ValueError("a slab that it selects has water on both faces; leave out the floors under the tank's own")
    case.pressure[shells] += pressure
    weight = float(-areas @ pressure[:, 2])
    if on_soil:
        bottom = cells[steep, :, 2].min()
        weight = max(weight, unit_weight * (level - bottom) * _enclosed(cells[steep], (level + bottom) / 2 + 1e-4).area)
    # Sideways, the water pushes the walls, at the height of its own centre.
    wetted = _mean_over(graph, shells, lambda z: 1.0 * (z < level)) * on_walls
    case.inertia = np.zeros(len(case.pressure)) if case.inertia is None else case.inertia
    case.inertia[shells] += weight * wetted / (wetted @ areas) + pressure[:, 2]
    return weight


def _enclosed(cells: Array, z: float) -> shapely.Geometry:
    """The plan that these shells surround at one level."""
    following = np.roll(cells, -1, axis=1)
    a, b = cells[..., 2] - z, following[..., 2] - z
    crossed = (a > 0) != (b > 0)
    points = cells + (a / np.where(crossed, a - b, np.inf))[..., None] * (following - cells)
    two = crossed.sum(axis=1) == 2
    lines = shapely.multilinestrings(shapely.linestrings(points[two][crossed[two]].reshape(-1, 2, 3)[..., :2]))
    band = shapely.line_merge(shapely.set_precision(lines, 1e-6)).buffer(
        WIDEST_HOLE / 2, join_style="mitre", cap_style="square"
    )
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(band))))
    return filled.buffer(-WIDEST_HOLE / 2 - 1e-3, join_style="mitre")


def _mean_over(graph: Graph, shells: Array, value: Callable[[Array], Array]) -> Array:
    """The mean of a function of height over each shell."""
    z = graph.shells.corners[shells, :, 2]
    r, s = (grid.ravel() for grid in np.meshgrid(*2 * [(np.arange(16) + 0.5) / 16]))
    heights = z @ np.array([(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s])
    weights = np.where(graph.shells.is_triangle[shells, None], 1 - s, 1.0)
    return (value(heights) * weights).sum(axis=1) / weights.sum(axis=1)
