"""Give equal bars one mark, and gather a host's bars of one mark into a set."""

import hashlib
from dataclasses import dataclass, field, replace

import numpy as np

from design.model.bars import BarSet
from design.model.units import Array
from ifc_bridge.results import Numbering


@dataclass(eq=False)
class Mark:
    name: str
    fy: float
    shape: BarSet  # one bar in its own axes, starting at the origin along x


@dataclass
class MarkedSet:
    host: str
    label: str
    mark: Mark
    spacing: float | None
    placements: list[tuple[Array, Array]] = field(default_factory=list)  # the origin and axes of each bar


def marked(bars: list[BarSet], fy: dict[str, float], numbering: Numbering | None = None) -> list[MarkedSet]:
    """A bar that `numbering` knows keeps its mark. Any other gets one that was never given, and is added to it."""
    numbering = numbering or Numbering()
    marks: dict[str, Mark] = {}
    sets: dict[tuple, MarkedSet] = {}
    for bar_set in bars:
        forms = [_in_own_axes(corners) for corners in (bar_set.corners, bar_set.corners[::-1])]
        corners, origin, axes = max(forms, key=lambda form: _rounded(form[0]))
        key = _digest(bar_set, corners, fy[bar_set.host])
        if key not in numbering.marks:
            numbering.marks[key] = numbering.last_mark = numbering.last_mark + 1
        if key not in marks:
            shape = replace(bar_set, corners=corners, offsets=np.zeros((1, 3)))
            marks[key] = Mark(str(numbering.marks[key]), fy[bar_set.host], shape)
        spacing = bar_set.spacing and round(bar_set.spacing, 3)
        own = MarkedSet(bar_set.host, bar_set.label, marks[key], spacing)
        sets.setdefault((own.host, own.label, key, spacing), own).placements += [
            (origin + o, axes) for o in bar_set.offsets
        ]
    return list(sets.values())


def _digest(bar_set: BarSet, corners: Array, fy: float) -> str:
    """Stored with the results: if what goes into it changes, every bar of every project gets a new mark."""
    sizes = round(bar_set.diameter * 1e5), round(bar_set.radius * 1e4 + 0.13), round(fy / 1e3), *_rounded(corners)
    return hashlib.sha256(" ".join([bar_set.use, *map(str, sizes)]).encode()).hexdigest()[:16]


def _rounded(corners: Array) -> tuple[int, ...]:
    """To half a millimetre. The odd shift keeps round sizes away from the edge between two steps."""
    return tuple(np.floor(corners.ravel() * 2000 + 0.37).astype(int).tolist())


def _in_own_axes(corners: Array) -> tuple[Array, Array, Array]:
    legs = np.diff(corners, axis=0)
    x = legs[0] / np.linalg.norm(legs[0])
    z = np.cross(x, legs[1] if len(legs) > 1 else np.eye(3)[np.abs(x).argmin()])
    z /= np.linalg.norm(z)
    axes = np.array([x, np.cross(z, x), z])
    return (corners - corners[0]) @ axes.T, corners[0], axes
