"""An element's given bars, in a few words."""

from collections import defaultdict

import numpy as np

from design.concrete.given.sets import GivenSet
from design.concrete.given.uses import ACROSS, SKEW, as_rings
from design.model.bars import written
from design.model.structure import Element, Member
from design.model.units import Array

WIDEST = 0.6


def summary_of(element: Element, bars: list[GivenSet]) -> list[str]:
    """For each kind and size: the most that cross a member's section, or their usual spacing."""
    kinds = defaultdict[tuple[bool, str, float], list[GivenSet]](list)
    for own in (as_rings(own, element) if isinstance(element, Member) else own for own in bars):
        kinds[own.use != "main", own.label, own.diameter].append(own)
    words = []
    for (is_transverse, label, bar), sets in sorted(kinds.items()):
        count, spacing = sum(own.count for own in sets), 0.0
        middles = np.vstack([own.boxes.mean(axis=1) for own in sets])
        if isinstance(element, Member) and is_transverse:
            spacing = _usual(middles @ element.axes[0], 0.03)
        elif isinstance(element, Member) and label != ACROSS:
            ends = np.vstack(
                [
                    np.sort(own.corners @ element.axes[0])[[0, -1]] + own.offsets @ element.axes[0][:, None]
                    for own in sets
                ]
            )
            at = (
                element.origin @ element.axes[0]
                + np.array([0.5] if element.role != "beam" else [0.1, 0.5, 0.9]) * element.length
            )
            count = int(((ends[:, :1] <= at) & (ends[:, 1:] >= at)).sum(axis=0).max()) or count
        elif not is_transverse and label not in ("starters", ACROSS, SKEW):
            longest = max(sets, key=lambda own: own.count)
            spacing = _usual(longest.offsets @ np.cross(element.axes[2], longest.way), 2 * bar)
        size = written(bar, spacing=spacing) if spacing else written(bar, count)
        words.append(
            size if label == "main" else f"other bars {size}" if label in (ACROSS, SKEW) else f"{label} {size}"
        )
    return words


def _usual(places: Array, touching: float) -> float:
    gaps = np.diff(np.sort(places))
    gaps = gaps[(gaps > touching) & (gaps < WIDEST)]
    return round(float(np.median(gaps)) / 0.005) * 0.005 if len(gaps) else 0.0
