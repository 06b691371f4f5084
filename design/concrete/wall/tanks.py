"""How much a tank holds, and how far its walls rise over the water."""

import numpy as np
import shapely

from design.concrete.job import Job, Water
from design.concrete.wall.sloshing import sloshing_check
from design.model.checks import Check, missing, rule
from design.model.structure import Plate

SLICES = 8
WIDEST_GAP = 0.1  # between two walls that are joined
ASKED = "the project's [walls]"


def tank_checks(job: Job, tank: Water, walls: list[Plate]) -> list[tuple[Check, list[Plate]]]:
    """Each with the elements that it concerns. A wave that spills from an open tank concerns none."""
    options = job.options.walls
    plans = [_plan_inside(walls, tank.level - depth) for depth in (0.01, 0.3)]
    plan = max(plans, key=lambda own: own.area)
    if plan.is_empty:
        return [(missing("tank capacity", ASKED, "its walls do not close a ring at the water's level"), walls)]
    floor, roofs = _floor_and_roof(job, tank, walls, plan)
    levels = floor + (tank.level - floor) * (np.arange(SLICES) + 0.5) / SLICES
    volume = np.mean([_plan_inside(walls, z).area for z in levels]) * (tank.level - floor)
    for column in job.structure.members.values():
        low, high = np.clip(column.prism.box[:, 2], floor, tank.level)
        if column.role == "column" and high > low:
            volume -= shapely.MultiPoint(column.prism.vertices[:, :2]).convex_hull.intersection(plan).area * (
                high - low
            )
    freeboard = min([_rim(walls, tank.level), *(roof.prism.vertices[:, 2].min() for roof in roofs)]) - tank.level
    text = f"The tank of case {tank.case} holds {volume:.1f} m³, {tank.level - floor:.2f} m deep"
    text += f", with {round(freeboard, 3) + 0.0:.2f} m of freeboard."
    job.notes.assume(text, *(wall.id for wall in walls))
    checks = [rule("freeboard", ASKED, options.freeboard, freeboard + 1e-6, "m")]
    if options.capacity is not None:
        checks.append(rule("tank capacity", ASKED, options.capacity, volume, "m3"))
    found = [(check, walls) for check in checks]
    if job.earthquake is not None:
        found.append((sloshing_check(job.earthquake.site(), plan, tank.level - floor, freeboard), roofs))
    elif any(case.kind == "earthquake" for case in job.solution.cases):
        found.append(
            (missing("sloshing", "", "the wave comes from the spectrum; give the site in [earthquake]"), walls)
        )
    return found


def _plan_inside(walls: list[Plate], z: float) -> shapely.Geometry:
    """What the walls' faces surround at one level. A hole in a wall is taken to be closed."""
    prints = []
    for wall in walls:
        y = (z - wall.origin[2]) / wall.axes[1, 2]
        cut = shapely.get_coordinates(wall.outline.intersection(shapely.LineString([(-1e4, y), (1e4, y)])))
        if len(cut):
            line = wall.prism.world(np.array([cut.min(axis=0), cut.max(axis=0)]))[:, :2]
            prints.append(shapely.LineString(line).buffer(wall.thickness / 2, cap_style="flat"))
    # Walls may stop at the faces of the columns between them.
    for gap in (WIDEST_GAP, 0.5):
        ring = shapely.union_all([shapely.Polygon(), *prints]).buffer(gap, join_style="mitre")
        holes = [shapely.Polygon(hole) for part in shapely.get_parts(ring) for hole in shapely.get_rings(part)[1:]]
        if holes:
            return shapely.union_all(holes).buffer(gap, join_style="mitre")
    return shapely.Polygon()


def _floor_and_roof(job: Job, tank: Water, walls: list[Plate], plan: shapely.Geometry) -> tuple[float, list[Plate]]:
    """Either may be drawn in panels. A ledge or a walkway is neither."""
    levels: dict[float, list[tuple[Plate, float]]] = {}
    for plate in job.structure.plates.values():
        if plate.role != "wall" and any(plate.id in wall.touches for wall in walls):
            area = shapely.MultiPoint(plate.prism.vertices[:, :2]).convex_hull.intersection(plan).area
            if area > 0.01:
                levels.setdefault(round(plate.prism.vertices[:, 2].max(), 2), []).append((plate, area))
    whole = [[plate for plate, _ in own] for own in levels.values() if sum(area for _, area in own) > plan.area / 4]
    tops = [own[0].prism.vertices[:, 2].max() for own in whole]
    floor = max([min(wall.prism.vertices[:, 2].min() for wall in walls), *(top for top in tops if top < tank.level)])
    over = [(top, own) for top, own in zip(tops, whole, strict=True) if top >= tank.level]
    return float(floor), min(over, key=lambda own: own[0])[1] if over else []


def _rim(walls: list[Plate], level: float) -> float:
    """The lowest point of the walls' top edges that no other wall stands on."""
    lowest = np.inf
    for wall in walls:
        points = shapely.get_coordinates(wall.outline.convex_hull.buffer(-0.01, join_style="mitre"))
        up = np.array([0, 0.03 * np.sign(wall.axes[1, 2])])
        tops = wall.prism.world(points[~shapely.contains_xy(wall.outline.convex_hull, *(points + up).T)] + up / 3)
        built_on = np.any([other.prism.contains(tops + np.array([0, 0, 0.05])) for other in walls], axis=0)
        lowest = min(lowest, tops[~built_on & (tops[:, 2] > level - 0.35), 2].min(initial=np.inf))
    return float(lowest if np.isfinite(lowest) else max(wall.prism.vertices[:, 2].max() for wall in walls))
