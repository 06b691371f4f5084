"""Bars as they were read, and the sets that the verifiers take."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from design.model.bars import BarSet, distances_to
from design.model.units import Array

ALIKE = 2e-4  # between the corners of two bars of one shape
IN_LINE = 5e-4
Solid = Callable[[Array], Array]  # whether each point is in some concrete as it was modelled


@dataclass(eq=False)
class GivenSet(BarSet):
    sources: Array = field(default_factory=lambda: np.zeros(0, dtype=object))  # the GlobalId of each bar
    tightest: float | None = None  # the least radius of its bends; None where they are drawn as sharp corners
    turns: float = 0.0  # of a ring or a spiral
    hooked: bool = False  # a ring, whose hooks are not among its corners
    fy: float | None = None  # as its name or its material says
    is_plain: bool = False

    def only(self, bars: Array) -> "GivenSet":
        """The first of them lies at the corners, as the verifiers expect."""
        offsets = self.offsets[bars]
        return replace(
            self, corners=self.corners + offsets[0], offsets=offsets - offsets[0], sources=self.sources[bars]
        )

    def hosted_by(self, host: str) -> "GivenSet":
        return replace(self, host=host)

    @cached_property
    def legs(self) -> Array:
        return np.diff(self.corners, axis=0)

    @cached_property
    def way(self) -> Array:
        """Of its longest leg."""
        leg = self.legs[np.linalg.norm(self.legs, axis=1).argmax()]
        return leg / np.linalg.norm(leg)

    @cached_property
    def line(self) -> Array:
        """Points of the first bar's centre line, with its bends rounded."""
        return np.vstack([self.corners[:1], *(piece[1:] for piece in self.path)])

    @cached_property
    def boxes(self) -> Array:
        """(bars, 2, 3)."""
        return np.array([self.line.min(axis=0), self.line.max(axis=0)]) + self.offsets[:, None]

    @cached_property
    def normal(self) -> Array:
        """Of the plane that fits a bent bar best."""
        return np.linalg.svd(self.line - self.line.mean(axis=0), full_matrices=len(self.line) < 3)[2][2]

    @cached_property
    def is_closed(self) -> bool:
        if len(self.corners) < 5 or self.turns:
            return self.turns > 0.9
        return encloses(
            (self.line - self.line[0]) @ np.array([self.way, np.cross(self.normal, self.way)]).T, self.diameter
        )

    def is_flat(self, normal: Array) -> bool:
        return bool(np.ptp(self.corners @ normal) <= 4 * self.diameter)


def encloses(flat: Array, diameter: float) -> bool:
    steel = shapely.LineString(flat).buffer(0.6 * diameter, quad_segs=2)
    return bool(sum(shapely.Polygon(hole).area for hole in steel.interiors) > 0.25 * steel.convex_hull.area)


def gathered(sets: Iterable[GivenSet]) -> tuple[list[GivenSet], list[str]]:
    """One set for each shape and attitude; and the GlobalIds of the bars dropped for lying within another."""
    shapes = defaultdict[tuple, list[GivenSet]](list)
    for own in sets:
        forms = [(_rounded(corners - corners[0]), corners) for corners in (own.corners, own.corners[::-1])]
        form, corners = max(forms, key=lambda pair: pair[0])
        shapes[own.diameter, form, round(own.radius, 4), own.fy or 0, own.is_plain].append(
            replace(own, corners=corners)
        )
    found = []
    for key in sorted(shapes):
        first, places = shapes[key][0], np.vstack([own.corners[0] + own.offsets for own in shapes[key]])
        sources = np.concatenate([own.sources for own in shapes[key]])
        found.append(
            replace(first, offsets=places - first.corners[0], sources=sources).only(np.lexsort(places.round(4).T))
        )
    return _without_doubles(found)


def _rounded(corners: Array) -> tuple[int, ...]:
    """The odd shift keeps round sizes away from the edge between two steps."""
    return tuple(np.floor(corners.ravel() / ALIKE + 0.37).astype(int).tolist())


def _without_doubles(sets: list[GivenSet]) -> tuple[list[GivenSet], list[str]]:
    """Two bars with one box and one length cannot both be built, whichever way their hooks point."""
    if not sets:
        return [], []
    boxes = np.vstack([own.boxes for own in sets]).reshape(-1, 6)
    owner = np.arange(len(sets)).repeat([own.count for own in sets])
    offsets, sizes = np.vstack([own.offsets for own in sets]), np.array([own.diameter for own in sets])[owner]
    doubled = np.zeros(len(boxes), dtype=bool)
    for pair in KDTree(boxes).query_pairs(sizes.max() / 2, p=np.inf, output_type="ndarray"):
        kept, other = sorted(pair, key=lambda k: (sizes[k], k))
        if np.abs(boxes[kept] - boxes[other]).max() < sizes[kept] / 2 and not doubled[kept]:
            lines = [sets[owner[k]].line + offsets[k] for k in (other, kept)]
            doubled[other] |= np.median(distances_to(*lines)) < sizes[kept] / 2
    dropped = np.concatenate([own.sources for own in sets])[doubled].tolist()
    left = np.split(~doubled, np.cumsum([own.count for own in sets])[:-1])
    return [own.only(kept) for own, kept in zip(sets, left, strict=True) if kept.any()], dropped


def in_rows(own: GivenSet, axes: Array) -> Iterator[GivenSet]:
    """Split so that the bars of a set differ only across themselves. A bent bar's plane is likely square to an axis."""
    if len(own.corners) == 2:
        fixed = (own.offsets @ own.way)[:, None]
    else:
        normal = axes[np.ptp(own.corners @ axes.T, axis=0).argmin()]
        normal = normal if own.is_flat(normal) else own.normal
        fixed = own.offsets - np.outer(own.offsets @ normal, normal)
    rows = np.unique(np.floor(fixed / IN_LINE + 0.37), axis=0, return_inverse=True)[1].ravel()
    return (own.only(rows == row) for row in range(rows.max() + 1))
