"""The bars that are neither chords nor web stirrups: along the sides, in the wings, and round a corbel."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from design.codes.cases import Bond
from design.concrete import shapes
from design.concrete.beam.crowd import TIED, Crowd
from design.concrete.beam.ends import Ends
from design.concrete.beam.lines import Line
from design.concrete.beam.rows import clear_gap
from design.concrete.beam.stirrups import INWARD, closed
from design.concrete.job import Job
from design.concrete.obstacles import either_way
from design.model.bars import BarSet, bar_area
from design.model.units import Array, mm

INTO_SUPPORT, STUB = 0.1, 0.015
WING_BAR, WING_PITCH = 8 * mm, 0.2
THINNEST_HOOP = 0.085  # a wing with less room has one layer


def side_bars(
    job: Job,
    line: Line,
    ends: Ends,
    hoop: BarSet,
    main: list[BarSet],
    crowd: Crowd,
    widest: Array,
    area: Array,
    bar: float,
) -> list[BarSet]:
    """For each span. At each station, `widest` limits their spacing and `area` is that of both sides per height."""
    sets, levels = [], [own.corners[np.diff(own.corners[:, 0]).argmax(), 2] for own in main]
    box = np.array([hoop.corners[2:5].min(axis=0), hoop.corners[2:5].max(axis=0)])[:, 1:]
    through = [z for own, z in zip(main, levels, strict=True) if "continuous" in own.label]
    bottom, top = min(through), max(through)
    crowd = crowd.plus_runs(main, float(clear_gap(job, max(own.diameter for own in main))))
    for low, high in line.spans:
        inside = (line.at >= low) & (line.at <= high)
        limit, wanted = widest[inside].min(), area[inside].max()
        sizes = [size for size in job.code.diameters if bar - 1e-9 <= size <= 16.1 * mm]
        size = next((own for own in sizes if 2 * bar_area(own) >= wanted * min(limit, 0.15)), sizes[-1])
        limit = max(min(limit, 2 * bar_area(size) / max(wanted, 1e-9)), 0.07)
        if top - bottom <= limit:
            continue
        count = math.ceil((top - bottom) / (limit - 0.01)) - 1
        pitch, (start, stop) = (top - bottom) / (count + 1), _reach(line, ends, low, high)
        moves = either_way(np.ones(1), 2 * mm, min(limit - pitch, pitch - 0.05) / (2 if count > 1 else 1))[:, 0]
        near, within, places = crowd.between(start, stop), crowd.between(low - STUB, high + STUB), []
        play = np.clip((np.ptp(box[:, 0]) - hoop.diameter - 2 * size - clear_gap(job, size)) / 2, 1e-3, 0.02)
        for level in bottom + pitch * np.arange(1, count + 1):
            for side in (0, 1):
                inward = (hoop.diameter + size) / 2 + np.arange(0, play if hoop.shape == "stirrup" else 1e-3, 4 * mm)
                options = np.stack(np.meshgrid(box[side, 0] + INWARD[side] * inward, level + moves, indexing="ij"), -1)
                room = np.minimum(near.clearance(options) - size / 2 + TIED, 0).ravel()
                if room.max() < 0:
                    room += 100 * np.minimum(within.clearance(options) - size / 2 + TIED, 0).ravel()
                places += [[0, *options.reshape(-1, 2)[room.argmax()]]] if side == 0 or hoop.shape == "stirrup" else []
        spare = (stop - start + 1e-6) % 0.05  # of a cut length in whole 5 cm
        start, stop = (
            (start + spare / 2, stop - spare / 2) if spare / 2 < min(low - start, stop - high) else (start, stop)
        )
        # A bar that finds no way into a support stops at its cage.
        found, stubs = np.array(places), (max(start, low - STUB), min(stop, high + STUB))
        halts = np.column_stack(
            [
                near.between(*own).clearance(found[:, 1:]) < size / 2 - TIED
                for own in ((start, stubs[0]), (stubs[1], stop))
            ]
        )
        for halt in np.unique(halts, axis=0):
            first, last = np.where(halt, stubs, (start, stop))
            sets += _straight(job, line, "side bars", size, (first, last), found[(halts == halt).all(axis=1)])
    return sets


def wing_hoops(job: Job, line: Line, bar: float, crowd: Crowd) -> list[BarSet]:
    """One for each wing, at x = 0. A thin wing has a single bar, which turns into the web if the wing ends there."""
    found = []
    for wing in line.demands[0].profile.wings:
        box = wing + INWARD * (line.material.cover + bar / 2)
        if np.ptp(box[:, 1]) >= THINNEST_HOOP:
            hoop = closed(job.code, box, bar, crowd, "flange stirrups")
        else:
            z, far = box[:, 1].mean(), line.box[int(box[:, 1].mean() < 0), 1]
            z = box[int(z > 0), 1] if abs(wing[int(z > 0), 1]) > line.h / 2 - 5 * mm else z
            ends = [[[0, y, z]] + [[0, y, far - np.sign(far) * bar]] * int(abs(y) < line.b / 2) for y in box[:, 0]]
            corners, radius = np.array([*ends[0][::-1], *ends[1]]), job.code.bend_radius(bar, stirrup=True)
            hoop = BarSet(
                "", "stirrup", "flange bars", "straight" if len(corners) == 2 else "hook 90", bar, corners, radius
            )
        found.append(replace(hoop, corners=hoop.corners - [2 * bar, 0, 0]))
    return found


def wing_bars(job: Job, line: Line, hoops: list[BarSet]) -> list[BarSet]:
    """Along the overhang of each wing, inside its stirrup."""
    sets = []
    for hoop in hoops:
        flat = hoop.corners[2:5] if hoop.shape == "stirrup" else hoop.corners
        gap, z = (hoop.diameter + WING_BAR) / 2, flat[np.abs(flat[:, 1]).argmax(), 2]
        levels = [flat[:, 2].min() + gap, flat[:, 2].max() - gap] if hoop.shape == "stirrup" else [z - np.sign(z) * gap]
        across: list[float] = []
        for tip in (flat[:, 1].min() + hoop.radius, flat[:, 1].max() - hoop.radius):
            root = np.sign(tip) * line.b / 2
            count = math.ceil(abs(tip - root) / WING_PITCH) if abs(tip) > line.b / 2 - 0.01 else 0
            across += list(np.linspace(tip, root, count + 1)[:count])
        places = np.array([[0, y, level] for level in levels for y in across])
        cover = line.material.cover + WING_BAR / 2
        # A wing may stop at each support, while the web goes on.
        pieces = (
            [(line.starts[0], line.stops[-1])] if line.is_curved else list(zip(line.starts, line.stops, strict=True))
        )
        for (low, high), (start, stop) in product(line.spans if across else [], pieces):
            reach = max(low, start + cover), min(high, stop - cover)
            if reach[1] - reach[0] > 0.3:
                sets += _straight(job, line, "flange bars", WING_BAR, reach, places)
    return sets


def corbel_hoops(
    job: Job,
    line: Line,
    ends: Ends,
    span: tuple[float, float],
    hoop: BarSet,
    main: list[BarSet],
    crowd: Crowd,
    area: float,
    d: float,
) -> list[BarSet]:
    """Closed and level, inside the upright stirrups, from the tip to well within the support."""
    bar = next((size for size in job.code.diameters if size > 7 * mm and 6 * bar_area(size) >= area), 16 * mm)
    count = max(math.ceil(area / (2 * bar_area(bar))), 2)
    limits = [ends.faces[0] - ends.hooked[0] + bar / 2, ends.faces[1] + ends.hooked[1] - bar / 2]
    start, stop = max(limits[0], span[0] - 0.4), min(limits[1], span[1] + 0.4)
    y = hoop.corners[2:5, 1]
    half, radius = np.ptp(y) / 2 - (hoop.diameter + bar) / 2, job.code.bend_radius(bar, stirrup=True)
    top, options, crowd = line.box[1, 1] - 0.03, [], crowd.plus(main)
    levels = np.outer(np.linspace(top, line.h / 2 - 2 / 3 * d + 0.01, count + 1)[1:], [0, 0, 1])
    for narrower, back in np.ndindex(3, 6):
        flat = shapes.hoop(job.code, bar, (stop - start) / 2 - back * 0.011, half - narrower * 0.016)
        corners = flat[:, [1, 2, 0]] + [(start + stop) / 2, (y.min() + y.max()) / 2, 0]
        trial = BarSet(line.host(*span), "stirrup", "corbel hoops", "stirrup", bar, corners, radius, levels)
        options.append((int(crowd.hits(trial, np.zeros((1, 3)))[0]), trial))
        if not options[-1][0]:
            break
    return [min(options, key=lambda option: option[0])[1]]


def _reach(line: Line, ends: Ends, low: float, high: float) -> tuple[float, float]:
    """Into the supports, and short of the bars that come from the next span."""
    before = [max((low - b) / 2 - 0.02, 0) for _, b in line.spans if b <= low]
    after = [max((a - high) / 2 - 0.02, 0) for a, _ in line.spans if a >= high]
    start, stop = low - min([INTO_SUPPORT, *before]), high + min([INTO_SUPPORT, *after])
    room = np.maximum(ends.hooked - 0.05, np.minimum(ends.hooked, 0.03))
    room = np.minimum(room, INTO_SUPPORT - ends.drawn_back)
    return max(start, ends.faces[0] - room[0]), min(stop, ends.faces[1] + room[1])


def _straight(job: Job, line: Line, label: str, bar: float, reach: tuple[float, float], places: Array) -> list[BarSet]:
    """Lapped where the stock is too short, with every other piece a diameter higher."""
    material, sets = line.material, []
    lap = math.ceil(job.code.tension_lap(Bond(bar, material.fc, material.fy, True)) * 20) / 20
    pieces = shapes.lapped_pieces(*reach, lap, job.options.detailing.stock_length * 0.95, [])
    for number, (low, high) in enumerate(pieces):
        corners, offsets = np.array([[low, 0, 0], [high, 0, 0]]), places.copy()
        offsets[:, 2] -= np.where(offsets[:, 2] > 0, bar, -bar) * (number % 2)
        sets.append(
            BarSet(line.host(low, high), "main", label, "straight", bar, corners, job.code.bend_radius(bar), offsets)
        )
    return sets
