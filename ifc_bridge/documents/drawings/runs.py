"""Equal bars at an even spacing, and what their labels say."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.scene import Bars, Scene
from ifc_bridge.documents.drawings.tables import whole_cm
from ifc_bridge.write.marks import Mark

SAME = 0.02  # bars nearer than this are at one station


@dataclass
class Zone:
    """Ties or stirrups from one station to another."""

    stations: Array
    counts: list[tuple[Mark, int]]


def stations_of(at: Array, same: float = SAME) -> list[Array]:
    """The indices at each station, in order."""
    order = np.argsort(at, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(at[order]) > same) + 1)


def evenly(at: Array, play: float) -> list[slice]:
    """Parts sorted stations into stretches of one spacing, give or take the share `play`. The longest go first."""
    gaps, stretches, first = np.diff(at), [], 0
    for index in range(1, len(gaps) + 1):
        if index == len(gaps) or abs(gaps[index] - gaps[first:index].mean()) > play * gaps[first:index].mean() + 0.004:
            stretches.append((first, index + 1))
            first = index
    free, found = np.ones(len(at), dtype=bool), []
    for low, high in sorted(stretches, key=lambda own: (own[0] - own[1], gaps[own[0]])):
        left = low + np.flatnonzero(free[low:high])
        if len(left) > 1 and gaps[left[0]] < (1.05 if len(left) > 2 else 0.55):
            found.append(slice(int(left[0]), int(left[-1]) + 1))
            free[left] = False
    found += [slice(index, index + 1) for index in np.flatnonzero(free).tolist()]
    return sorted(found, key=lambda own: own.start)


def loosely(at: Array) -> list[slice]:
    """For a slab or wall, whose bars step aside for others or fill the gaps between them, and are still one run."""
    kept: list[slice] = []
    was_short = False
    for part in evenly(at, 0.45):
        is_short = part.stop - part.start < 4 and bool((np.diff(at[part]) < 0.3).all())
        if is_short and was_short and at[part.start] - at[part.start - 1] < 0.3:
            part = slice(kept.pop().start, part.stop)
        kept.append(part)
        was_short = is_short
    return kept


def zones_of(sets: Sequence[Bars], along: Callable[[Array], Array]) -> list[Zone]:
    """The hoops give the stations, and each cross-tie counts with the nearest."""
    if not sets:
        return []
    owners = [own.own for own in sets for _ in own.lines]
    at = np.concatenate([along(own.centres) for own in sets])
    is_hoop = np.array([own.mark.shape.shape != "cross-tie" for own in owners])
    hoops = np.flatnonzero(is_hoop | (not is_hoop.any()))
    groups = [hoops[own] for own in stations_of(at[hoops], 0.025)]
    stations, labels = np.array([at[own].mean() for own in groups]), [owners[own[0]].label for own in groups]
    nearest = np.abs(at[:, None] - stations).argmin(axis=1)
    zones = []
    for part in _as_designed(stations, labels) or _gathered(stations, evenly(stations, 0.08)):
        inside = np.flatnonzero((nearest >= part.start) & (nearest < part.stop))
        zones.append(Zone(stations[part], list(Counter(owners[index].mark for index in inside).items())))
    return zones


def _as_designed(at: Array, labels: Sequence[str]) -> list[slice]:
    """A beam's stirrups are named after the spacing that they need, from which they stray to miss other bars."""
    needs = [float(found[1]) / 100 if (found := re.search(r"at ([0-9.]+) cm", own)) else 0.25 for own in labels]
    starts = [i for i in range(len(at)) if not i or labels[i] != labels[i - 1] or at[i] - at[i - 1] > 1.7 * needs[i]]
    parts = [slice(*own) for own in pairwise([*starts, len(at)])]
    return parts if any(" at " in label for label in labels) else []


def _gathered(at: Array, parts: list[slice]) -> list[slice]:
    """A lone tie joins a zone that it is no further from than its spacing, and so do short zones that lie close."""
    kept = parts[:1]
    for part in parts[1:]:
        last, gap = kept[-1], at[part.start] - at[part.start - 1]
        short, long = sorted((at[last], at[part]), key=len)
        spacing = np.diff(long).max(initial=0.0)
        is_lone = len(short) == 1 and 0.6 * spacing < gap < 1.1 * spacing
        is_huddle = len(long) < 7 and len(short) < 4 and max(gap, spacing, np.diff(short).max(initial=0.0)) < 0.16
        kept[-1:] = [slice(last.start, part.stop)] if is_lone or is_huddle else [last, part]
    return kept


def called(scene: Scene, mark: Mark, count: int | str, spacing: float = 0.0, length: bool = False) -> str:
    """Such as "(12) 8Ø10/15 L=240"."""
    text = f"({mark.name}) {count}Ø{mark.shape.diameter * 1000:g}" + (f"/{scene.cm(spacing)}" if spacing else "")
    return f"{text} L={whole_cm(mark.shape.length)}" if length else text


def zone_called(scene: Scene, zone: Zone, stretch: float = 1.0) -> list[str]:
    """`stretch` is the true length of the member over that of its stations."""
    many = len(zone.stations)
    spacing = stretch * float(np.ptp(zone.stations)) / max(many - 1, 1)
    return [called(scene, mark, layered(count, many), spacing * (count % many == 0)) for mark, count in zone.counts]


def layered(count: int, stations: int) -> str:
    """ "2×10" for two bars at each of ten stations."""
    return f"{count // stations}×{stations}" if 1 < stations < count and not count % stations else str(count)
