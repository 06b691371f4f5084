"""A line's stirrups: their shapes, which wrap the bars where they are, and their places along each span."""

from dataclasses import replace
from itertools import product

import numpy as np

from design.codes import ConcreteCode
from design.concrete import shapes
from design.concrete.beam.crowd import Crowd, run_of
from design.concrete.beam.lines import Line
from design.concrete.beam.marching import march
from design.concrete.cover import covered, samples
from design.concrete.job import Job
from design.concrete.obstacles import Pieces, either_way
from design.concrete.seismic.system import frame_rules
from design.model.bars import BarSet
from design.model.units import Array, mm

STEP = 2 * mm
# How far the corner bars may stand in from the corners, on each side.
SLACKS = np.array([[0, 0], [4, 4], [0, 10], [10, 0], [0, 20], [20, 0], [4, 20], [20, 4], [20, 20]]) * mm
MIRRORS = np.array([[1, 1, 1], [1, -1, 1], [1, 1, -1], [1, -1, -1]])
HOOK_BENDS = ((135, 135), (155, 135), (135, 155), (155, 155))
INWARD = np.array([[1], [-1]])


def outline(bar_set: BarSet) -> Array:
    """Its centre line in (y, z)."""
    pieces = Pieces.of([replace(bar_set, offsets=np.zeros((1, 3)))])
    return np.vstack([pieces.starts, bar_set.corners[-1]])[:, 1:]


def clear_box(line: Line, bar: float, crowd: Crowd) -> Array:
    """The largest centre line of a stirrup that the bars of slabs and walls along the beam leave free."""
    box = line.box + INWARD * bar / 2
    for axis, farthest in ((1, min(0.04, 0.12 * line.h)), (0, min(0.024, 0.08 * line.b))):
        for side in (0, 1):
            places = box[side, axis] + INWARD[side] * np.arange(0, farthest, STEP)
            box[side, axis] = _freest(box, axis, places, bar, crowd)
    return box


def hoops(
    code: ConcreteCode,
    limits: Array,
    bar: float,
    legs: int,
    main: list[BarSet],
    crowd: Crowd,
    wide: bool,
    hanging: bool = False,
) -> list[BarSet]:
    """The stirrups of one section, at x = 0. `limits` is the largest centre line. A `wide` one is a little slack.

    Those of an upstand are `hanging` its slab, and go down past that slab's bars wherever their own lie.
    """
    places = np.vstack([run_of(own)[:, 1:] for own in main])
    radii = np.concatenate([np.full(own.count, own.diameter / 2) for own in main])
    bend = code.bend_radius(bar, stirrup=True)
    reach = np.column_stack([np.maximum(radii + bar / 2, bend), radii + bar / 2])
    box = np.clip([(places - reach).min(axis=0), (places + reach).max(axis=0)], limits[0], limits[1])
    box[0, 1] = limits[0, 1] if hanging else box[0, 1]
    crowd = crowd.plus_runs(main, 0.0)
    if legs == 1:
        return [_single_leg(code, box, bar, places[0, 0], (1, 1), "stirrups")]
    for axis, side in np.ndindex(2, 2):
        count = int(abs(limits[side, axis] - box[side, axis]) / STEP) + 2
        box[side, axis] = _freest(box, axis, np.linspace(box[side, axis], limits[side, axis], count), bar, crowd)
    # The hooks of a slack stirrup may miss the corner bar that they should wrap, and run into it.
    tried = []
    for slack in SLACKS[::-1] if wide else SLACKS:
        grown = np.clip(box + np.outer(slack * [-1, 1], [1, 0]), limits[0], limits[1])
        hoop = closed(code, grown, bar, crowd, "stirrups")
        tried.append((round(crowd.threaded(outline(hoop), bar), 1), grown, hoop))
        if not tried[-1][0]:
            break
    _, box, hoop = min(tried, key=lambda option: option[0])
    found = [hoop]
    if legs == 3:
        return [*found, _middle_tie(code, box, bar, places, crowd)]
    ideal = np.linspace(box[0, 0], box[1, 0], legs)
    for pair in ideal[1:-1].reshape(-1, 2):
        inner = box.copy()
        for side, target in enumerate(pair):
            beside = np.unique(places[:, 0] - INWARD[side] * bend)
            options = np.append(beside[np.abs(beside - target) < 0.03], target + np.arange(-15, 16) * STEP)
            cost = np.abs(options - target) + 0.03 * (np.arange(len(options)) >= len(options) - 31)
            inner[side, 0] = _freest(box, 0, options[np.argsort(cost, kind="stable")], bar, crowd)
        own = closed(code, inner, bar, crowd, "inner stirrups")
        found.append(replace(own, corners=own.corners + np.array([2 * bar, 0, 0])))
    return found


def _middle_tie(code: ConcreteCode, box: Array, bar: float, places: Array, crowd: Crowd) -> BarSet:
    """Hooked round bars near the middle, each hook to the side on which it meets the fewest others."""
    middle, radius = box[:, 0].mean(), code.bend_radius(bar, stirrup=True)
    lanes, lower = places[:, 0], places[places[:, 1] < box[:, 1].mean(), 0]
    near = sorted(
        (y for y in np.unique(lanes) if abs(y - middle) < np.ptp(box[:, 0]) / 4), key=lambda y: abs(y - middle)
    )
    options, loose = [], either_way(np.ones(1), 4 * mm, radius - bar / 2)[:, 0]
    for twist, aside, y, side in product((1, -1), loose, near[:4] or [middle], (1, -1)):
        tie = _single_leg(code, box, bar, y + aside, (side, twist * side), "cross-ties")
        if twist > 0 or (np.abs(lower - tie.corners[-2:, 1].mean() - side * radius) < radius).any():
            options.append((round(crowd.threaded(outline(tie), bar), 3), tie))
        if not options[-1][0]:
            break
    tie = min(options, key=lambda option: option[0])[1]
    return replace(tie, corners=tie.corners + np.array([1.5 * bar, 0, 0]))


def _single_leg(code: ConcreteCode, box: Array, bar: float, y: float, sides: tuple[int, int], label: str) -> BarSet:
    """With hooks of 180°, which take less width than those of 135°. The upper one goes round the bars at y."""
    radius, (low, high) = code.bend_radius(bar, stirrup=True), box[:, 1]
    tail = min(radius + shapes.seismic_tail(code, bar, 180), (high - low) / 2 - bar)
    leg = y - sides[0] * radius
    upper, lower = leg + 2 * radius * np.array(sides)
    flat = [[upper, high - tail], [upper, high], [leg, high], [leg, low], [lower, low], [lower, low + tail]]
    return BarSet("", "stirrup", label, "cross-tie", bar, np.column_stack([np.zeros(6), flat]), radius)


def closed(code: ConcreteCode, box: Array, bar: float, crowd: Crowd, label: str) -> BarSet:
    """With its hooks in the corner where they meet the fewest bars."""
    corners, options = shapes.hoop(code, bar, *np.ptp(box, axis=0) / 2), []
    for mirror in MIRRORS:
        own = corners * mirror + [0, *box.mean(axis=0)]
        hoop = BarSet("", "stirrup", label, "stirrup", bar, own, code.bend_radius(bar, stirrup=True))
        options.append((round(crowd.threaded(outline(hoop), bar), 3), hoop))
        if not options[-1][0]:
            break
    return min(options, key=lambda option: option[0])[1]


def _freest(box: Array, axis: int, places: Array, bar: float, crowd: Crowd) -> float:
    """The first of the places for a leg at which it meets no more than the ends of other bars."""
    leg, lengths = box.copy(), []
    for place in places:
        leg[:, axis] = place
        lengths.append(round(crowd.threaded(leg, bar), 3))
        if not lengths[-1]:
            break
    return float(places[np.argmin(lengths)])


def along(job: Job, line: Line, section: list[BarSet], allowed: Array, crowd: Crowd) -> list[BarSet]:
    """The stirrups of every span. `allowed` is the widest spacing at each of the line's stations."""
    bar, sets = section[0].diameter, []
    x = np.concatenate([own.corners[:, 0] for own in section])
    blocked = crowd.crossings([outline(own) for own in section], bar) - [x.max() + bar / 2 - mm, x.min() - bar / 2 + mm]
    turned = [_turned(job.code, own, crowd) for own in section]
    closest = max(np.ptp(x) + bar + 24 * mm, 0.04)
    lead = rules.first_hoop if (rules := frame_rules(job)) else 0.1
    for low, high in line.spans:
        inside = np.flatnonzero((line.at >= low) & (line.at <= high))
        inside = inside[np.argsort(line.at[inside])]
        low, high = max(low, line.starts[0] - 0.06), min(high, line.stops[-1] + 0.06)
        first, last = _covered_length(job, line, section, low, high)
        limits = np.maximum(allowed[inside], closest)
        for spacing, places in march((low, high), (first, last), line.at[inside], limits, blocked, closest, lead):
            hosts = np.array([line.host(at, at + 1e-3) for at in places])
            for options in turned:
                choices = _least_threaded(options, places, crowd)
                for host, choice in dict.fromkeys(zip(hosts.tolist(), choices.tolist(), strict=True)):
                    own, here = options[choice][0], places[(hosts == host) & (choices == choice)]
                    label = f"{own.label} at {100 * spacing:g} cm"
                    sets.append(replace(own, host=host, label=label, offsets=np.outer(here, [1, 0, 0])))
    return sets


def _turned(code: ConcreteCode, own: BarSet, crowd: Crowd) -> list[tuple[BarSet, Array]]:
    """With its outline. One whose hooks meet a bar also comes with them in the other corners, and bent further."""
    line = outline(own)
    if own.shape not in ("stirrup", "cross-tie") or not crowd.threaded(line, own.diameter):
        return [(own, line)]
    centre, found = np.array([0, *(line.min(axis=0) + line.max(axis=0)) / 2]), [(own, line)]
    forms = [own.corners - centre]
    if own.shape == "stirrup":
        centre, half = own.corners[2:5].min(axis=0), np.ptp(own.corners[2:5], axis=0) / 2
        centre, forms = (
            centre + half,
            [shapes.hoop(code, own.diameter, half[1], half[2], bends) for bends in HOOK_BENDS],
        )
    for form, mirror in product(forms, MIRRORS):
        option = replace(own, corners=centre + form * mirror)
        found.append((option, outline(option)))
        if not crowd.threaded(found[-1][1], own.diameter):
            break
    return found


def _least_threaded(options: list[tuple[BarSet, Array]], places: Array, crowd: Crowd) -> Array:
    if len(options) == 1:
        return np.zeros(len(places), dtype=int)
    return np.argmin([crowd.threaded_at(line, own.diameter, places) for own, line in options], axis=0)


def _covered_length(job: Job, line: Line, section: list[BarSet], low: float, high: float) -> tuple[float, float]:
    """The first and last places at which the ends of the concrete leave a stirrup its cover."""
    depth, found = line.material.cover + section[0].diameter / 2, []
    points = np.vstack([samples(own)[0] for own in section])
    for end, inward in ((low, 1), (high, -1)):
        place = end + inward * 0.01
        while inward * ((low + high) / 2 - place) > 0.03 and inward * (place - end) < line.h:
            frame = int(line.axis.piece(place))
            world = line.axis.origins[frame] + (points + np.array([place, 0, 0])) @ line.axis.axes[frame]
            if covered(job.concrete, world, line.axis.axes[frame], depth).all():
                break
            place += inward * 0.0125
        found.append(place)
    return found[0], found[1]
