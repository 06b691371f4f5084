"""Equal bars at an even spacing, and what their labels say."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.details import grouped
from ifc_bridge.documents.drawings.scene import Bars, Scene
from ifc_bridge.documents.drawings.tables import whole_cm
from ifc_bridge.write.marks import Mark

SAME = 0.02  # bars nearer than this are at one station


@dataclass
class Zone:
    """Ties or stirrups from one station to another."""

    stations: Array
    counts: list[tuple[Mark, int]]


def pooled(sets: Sequence[Bars], by_label: bool = False) -> list[Bars]:
    """One for each mark. A set is parted by its spacing and host, which a drawing does not care for."""
    groups = grouped(sets, lambda own: (own.own.mark, by_label and own.own.label))
    return [
        Bars(group[0].own, np.vstack([own.corners for own in group]), np.vstack([own.lines for own in group]))
        for group in groups
    ]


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
        if len(left) > 2 or (len(left) == 2 and gaps[left[0]] < 0.45):
            found.append(slice(int(left[0]), int(left[-1]) + 1))
            free[left] = False
    found += [slice(index, index + 1) for index in np.flatnonzero(free).tolist()]
    return sorted(found, key=lambda own: own.start)


def zones_of(sets: Sequence[Bars], positions: Sequence[Array]) -> list[Zone]:
    """`positions` has, for each set, where its bars lie along the member."""
    if not sets:
        return []
    marks, at = [own.own.mark for own in sets for _ in own.lines], np.concatenate(positions)
    groups = stations_of(at, 0.03)
    stations = np.array([at[group].mean() for group in groups])
    return [
        Zone(stations[part], [(own[0], len(own)) for own in grouped((marks[i] for i in inside), lambda mark: mark)])
        for part in evenly(stations, 0.08)
        for inside in [np.sort(np.concatenate(groups[part]))]
    ]


def called(scene: Scene, mark: Mark, count: int | str, spacing: float = 0.0, length: bool = False) -> str:
    """Such as "(12) 8Ø10/15 L=240"."""
    text = f"({mark.name}) {count}Ø{mark.shape.diameter * 1000:g}" + (f"/{scene.cm(spacing)}" if spacing else "")
    return f"{text} L={whole_cm(mark.shape.length)}" if length else text


def zone_called(scene: Scene, zone: Zone, stretch: float = 1.0) -> list[str]:
    """`stretch` is the true length of the member over that of its stations."""
    many = len(zone.stations)
    spacing = stretch * float(np.ptp(zone.stations)) / max(many - 1, 1)
    return [called(scene, mark, layered(count, many), spacing * (count >= many)) for mark, count in zone.counts]


def layered(count: int, stations: int) -> str:
    """ "2×10" for two bars at each of ten stations."""
    return f"{count // stations}×{stations}" if 1 < stations < count and not count % stations else str(count)
