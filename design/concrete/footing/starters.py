"""The bars that a foundation leaves standing for its columns and walls, and the joint that they cross."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from design.codes.cases import Bond
from design.concrete import shapes
from design.concrete.column.lifts import lifts_of
from design.concrete.column.ray import record_ray
from design.concrete.column.verify import surface_of
from design.concrete.cuts import Development, Runs
from design.concrete.footing.block import Block
from design.concrete.footing.punching import spread_under
from design.concrete.job import Job
from design.concrete.obstacles import Obstacles
from design.model.bars import BarSet, bar_area
from design.model.checks import Check, Sheet, rule, strength
from design.model.structure import Element, Member
from design.model.units import Array

CUT_STEP = 0.05
FOUNDED = 0.2  # a wall's bar that ends this near to a foundation has a starter
LEANING = 0.98
TURNS = np.exp(1j * np.radians([0, 45, -45, 90, -90, 135, -135, 180]))


def carried(block: Block) -> list[Element]:
    """The concrete columns and walls on it."""
    elements = dict.fromkeys(element for post in block.posts for element, _ in post.parts)
    return [e for e in elements if e is not None and e.material.kind == "concrete"]


def label_of(element: Element) -> str:
    return f"starters for {element.id}"


def feet_of(block: Block, element: Element, bars: Sequence[BarSet]) -> Array:
    """(n, 5): x, y and z of the feet of its lowest upright bars over the block, their diameter and their top."""
    rows = [np.zeros((0, 5))]
    for own in (own for own in bars if own.use == "main" and own.host == element.id):
        for tip, before in ((0, 1), (-1, -2)):
            leg = (own.corners[before] - own.corners[tip]) @ block.axes.T
            if leg[2] > max(LEANING * np.linalg.norm(leg), 0.1):
                ends = (own.corners[tip] + own.offsets - block.origin) @ block.axes.T
                tops = ends[:, 2] + ((own.corners - own.corners[tip]) @ block.axes[2]).max()
                rows.append(np.column_stack([ends, np.full(own.count, own.diameter), tops]))
    feet = np.vstack(rows)
    lowest = feet[:, 2].min(initial=np.inf) + CUT_STEP if isinstance(element, Member) else block.h + FOUNDED
    return feet[(feet[:, 2] <= lowest) & shapely.contains_xy(block.base.outline, *feet[:, :2].T)]


def joint_level(job: Job, block: Block, element: Element) -> float:
    """Where it comes out of the foundation, or of the ribs and ground beams on that."""
    if not isinstance(element, Member) or not (lifts := lifts_of(job, element)) or element.role != "column":
        return block.h
    return max(block.h, float((element.point(lifts[0][0]) - block.origin) @ block.axes[2]))


def draw_starters(
    job: Job, block: Block, element: Element, feet: Array, under: float, around: Obstacles, sideways: bool = False
) -> list[BarSet]:
    """Each stands beside its bar, on a foot that rests at the height `under`.

    A column's stand inside its bars, or else `sideways` along its faces, where they lose no lever arm.
    """
    sets: dict[bytes, BarSet] = {}
    core = block.base.outline.buffer(-block.material.cover)
    for bar in np.unique(feet[:, 3]):
        own = feet[feet[:, 3] == bar]
        lap = float(job.code.tension_lap(_bond(block, element, bar)))
        leg, low = shapes.hook_height(job.code, bar, 90), under + bar / 2
        high = max(own[:, 2].max(), joint_level(job, block, element)) + lap + 0.005
        # In a pedestal the lap is cut short, and counts for less.
        high = min(high, max(own[:, 4].max() - CUT_STEP - 0.03, block.h + CUT_STEP))
        sides, ways = _choices(block, element, own[:, :2], feet[:, :2])
        upright = BarSet("", "main", "", "", bar, block.world(np.zeros((2, 2))) + np.outer([low, high], block.axes[2]))
        costs = []
        for side, turn in zip(sides, TURNS, strict=False):
            places = own[:, :2] + bar * np.nan_to_num(side)
            hits = around.hits(replace(upright, offsets=places @ block.axes[:2]), np.zeros((1, 3)))[0]
            costs.append(
                hits + 1e3 * np.isnan(side[:, 0]) + 1e3 * ~_within(core, places, bar) + 10 * sideways * abs(turn.real)
            )
        places = own[:, :2] + bar * np.nan_to_num(sides)[np.argmin(costs, axis=0), np.arange(len(own))]
        fits = np.array([_within(core, places + leg * way, bar) for way in ways])
        for place, turns, fitting in zip(places, ways.swapaxes(0, 1), fits.T, strict=True):
            way, hooked = turns[fitting.argmax()], bool(fitting.any())
            line = np.array([[*(leg * way), low], [0, 0, low], [0, 0, high]])[0 if hooked else 1 :]
            drawn = BarSet(block.id, "main", label_of(element), "hook 90" if hooked else "straight", bar, line)
            drawn.radius = job.code.bend_radius(bar) * hooked
            line[-1, 2] += math.ceil(drawn.length / CUT_STEP - 1e-6) * CUT_STEP - drawn.length
            drawn = replace(drawn, corners=block.origin + line @ block.axes, offsets=np.zeros((0, 3)))
            drawn = sets.setdefault((np.append(line, bar).round(4) + 0.0).tobytes(), drawn)
            drawn.offsets = np.vstack([drawn.offsets, place @ block.axes[:2]])
    return list(sets.values())


def _within(core: shapely.Geometry, places: Array, bar: float) -> Array:
    return shapely.contains_xy(core.buffer(-bar / 2 + 0.001), *places.T)


def _choices(block: Block, element: Element, places: Array, every: Array) -> tuple[Array, Array]:
    """(choices, bars, 2), the best first: the side of its bar on which a starter stands, and where its foot points."""
    if not isinstance(element, Member):
        normal = block.axes[:2] @ element.axes[2]
        face = np.where((places - (element.origin - block.origin) @ block.axes[:2].T) @ normal < -1e-3, -1, 1)[:, None]
        # The feet of the two faces pass each other and point across the wall, as a corner that opens needs.
        along = normal[::-1] * [-1, 1]
        return np.array([face * along, -face * along]), np.array(
            [-face * normal, face * normal, 0 * face + along, 0 * face - along]
        )
    own = block.axes[:2] @ element.axes[1:].T
    seen, extent = (places - every.mean(axis=0)) @ own, np.abs((every - every.mean(axis=0)) @ own).max(axis=0)
    outward = seen if element.section.shape != "rectangle" else np.sign(seen) * (np.abs(seen) > extent - 0.005)
    outward = np.exp(1j * np.angle(outward @ own.T @ [1, 1j])) * TURNS[:, None]
    ways = np.stack([outward.real, outward.imag], axis=-1)
    hull = shapely.MultiPoint(every).convex_hull.buffer(0.001)
    inside = shapely.contains_xy(hull, *np.moveaxis(places - 0.012 * ways, -1, 0))
    return np.where(inside[..., None], -ways, np.nan), ways


def _bond(block: Block, element: Element, bar: Array | float) -> Bond:
    own, other = block.material, element.material
    return Bond(bar, min(own.fc, other.fc), max(own.fy, other.fy), crowded=bar > other.cover + 0.006 + 1e-6)


def starter_checks(job: Job, block: Block, element: Element, bars: Sequence[BarSet], use: float) -> list[Check]:
    """`bars` are the block's and the element's. `use` is the share of a wall's bars that its foot needs."""
    code, name = job.code, "starters"
    axes = element.axes if isinstance(element, Member) else block.axes[[2, 0, 1]]
    origin = element.origin if isinstance(element, Member) else block.origin
    top = np.array([(block.world(np.zeros(2), joint_level(job, block, element)) - origin)[2] / axes[0, 2] - 1e-3])
    runs = Runs(bars, origin, axes, code)
    # A hook over the joint takes nothing from a lap.
    runs.hooked &= runs.ends < top - CUT_STEP - max(joint_level(job, block, element) - block.h, 0)
    runs.find_laps(apart=True)
    area = shapely.union_all([area for post in block.posts for own, area in post.parts if own is element])
    places = runs.places(top)[:, 0]
    flat = (origin + np.column_stack([np.full(len(runs), top), places]) @ axes - block.origin) @ block.axes[:2].T
    is_through = np.array([host == element.id for host in runs.hosts], dtype=bool)
    goes_on = is_through | (runs.partner[:, 1] >= 0)
    own = runs.present(top)[:, 0] & shapely.contains_xy(area, *flat.T) & goes_on
    own &= (origin[2] + runs.ends[:, 0] * axes[0, 2]) < block.origin[2] + block.h
    place, bond = block.world(shapely.get_coordinates(area.centroid)[0], block.h), _bond(block, element, runs.diameter)
    within = replace(bond, fc=block.material.fc, crowded=False, side_cover=block.material.cover)
    lengths = [
        replace(way(code, within), lap=way(code, bond).lap)
        for way in (Development.in_tension, Development.in_compression)
    ]
    pulled, pushed = ((np.floor(runs.shares(top, each)[:, 0] * 20 + 1e-6) / 20 * runs.area)[own] for each in lengths)
    weaker = np.where(is_through, 1, min(block.material.fy / element.material.fy, 1))[own]
    pulled, pushed = pulled * weaker, pushed * weaker
    if not isinstance(element, Member):
        feet = bar_area(feet_of(block, element, bars)[:, 3]).sum()
        needed = use * max(runs.area[own].sum(), feet) if own.any() else np.inf
        check = strength(name, code.clause(name), max(needed, 1e-6), pulled.sum(), "m2", place)
        check.note = "the foundation is too thin to anchor a wall's starters" * (check.status == "fail")
        return [check]
    least = code.least_starters * element.section.A
    checks = [
        rule("least starters", code.clause("least starters"), least, runs.area[own][pulled > 0].sum(), "m2", place)
    ]
    return checks + (_joint(job, block, element, area, top, (places[own], pulled, pushed)) if own.any() else [])


def _joint(
    job: Job, block: Block, column: Member, area: shapely.Geometry, top: Array, steel: tuple[Array, Array, Array]
) -> list[Check]:
    """The column's section, on concrete as strong as the weaker side of the joint, with the starters for its bars."""
    code, sheet, material = job.code, Sheet(), block.material
    forces, names = job.for_columns.member_forces(column, np.clip(top, 0, column.length))[:, 0], job.for_columns.names
    spread, place = spread_under(block, area), column.point(float(top[0]))
    capacity = code.footing_bearing(column.section.A, spread, material.fc, sheet)
    gain = capacity / code.footing_bearing(column.section.A, 1.0, material.fc)
    sheet.step("As", "the starters, as far as anchored in compression", steel[2].sum(), "m2")
    sheet.step("fsc", "their design stress", code.starter_stress(material.fy), "Pa")
    capacity += sheet.step("Ns", "As fsc", steel[2].sum() * code.starter_stress(material.fy), "N")
    sheet.step("N_total", "N_cap + Ns", capacity, "N")
    row = int(forces[:, 0].argmax())
    checks = [
        strength(
            "bearing", code.clause("footing bearing"), forces[row, 0], capacity, "N", place, names[row], sheet.steps
        )
    ]
    sheet = Sheet()
    fc = sheet.step("f'c", "the column's, or what the footing bears", min(column.material.fc, gain * material.fc), "Pa")
    sheet.step("As", "the starters, as far as anchored in tension", steel[1].sum(), "m2")
    pushed = sheet.step("Asc", "the same, in compression", steel[2].sum(), "m2")
    code.axial_limit(column.section.A, pushed, fc, column.material.fy, sheet=sheet, symbol="Asc")
    surface = surface_of(job, column, fc, *steel)
    found = surface.utilisation(forces[:, [0, 4, 5]])
    row = int(found.argmax())
    record_ray(code, surface, column.section, forces[row, [0, 4, 5]], sheet)
    return [*checks, strength("starters", code.clause("starters"), found[row], 1, "", place, names[row], sheet.steps)]
