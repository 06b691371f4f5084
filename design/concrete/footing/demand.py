"""The forces on cuts through a footing, by statics from its loads and the soil's pressure."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from design.codes import ConcreteCode
from design.concrete.footing.block import Block
from design.foundations.footprints import TOUCH, Post
from design.foundations.loading import Loads
from design.model.units import Array

Span = tuple[float, float]
STATION, STRIP = 0.1, 1.0
HANDING_OVER = 0.5  # the length in which a strap's bars give their force to the block's


@dataclass
class Strip:
    """A width of the footing that bends along one axis. The bars within `band` carry `share` of its moment."""

    axis: int
    width: Span
    band: Span
    faces: Array  # (posts, 2), along the axis
    insets: Array  # of each post's critical sections
    share: float = 1.0
    stiffened: tuple[Span, ...] = ()  # by walls that run along it
    partial: bool = False  # it is one of several side by side

    def clear(self, at: Array, margins: Array | float) -> Array:
        """Whether each cut lies at least a margin outside every post."""
        low, high = self.faces[:, 0] - margins, self.faces[:, 1] + margins
        inside = ((at[:, None] > low + 1e-6) & (at[:, None] < high - 1e-6)).any(axis=1)
        past = float(np.max(margins, initial=0)) - 1e-6
        return ~np.any([inside, *((at > a - past) & (at < b + past) for a, b in self.stiffened)], axis=0)


class Demand:
    """Under the factored loads. A cap has no pressure: its piles are among the loads, and `reactions` has theirs."""

    def __init__(
        self, code: ConcreteCode, block: Block, loads: Loads, sunk: Array | None = None, reactions: Array | None = None
    ) -> None:
        self.code, self.block, base = code, block, block.base
        self.reactions = np.zeros((len(loads.names), 0)) if reactions is None else reactions
        self.loads = loads = loads.moved(self._gathered(loads.points))
        self.stands, pressure = np.ones(len(loads.names), dtype=bool), np.zeros((len(loads.names), len(base.cells)))
        if not block.piles:
            contact = base.bear(loads.P, loads.moments_about(base.centre), sunk)
            self.stands, pressure = contact.stands, contact.pressure
        self.net = pressure - loads.weight[:, None] / base.area
        spots = shapely.points(loads.points)
        walls = shapely.union_all([area for post in block.posts for area in post.walls()])
        self._in_walls = (
            shapely.dwithin(spots, walls, TOUCH) if not walls.is_empty else np.zeros(len(spots), dtype=bool)
        )
        self._spreads = np.full(len(spots), 1e-6)
        for end, way in block.straps:
            self._spreads[np.linalg.norm(loads.points - end - way * HANDING_OVER / 2, axis=1) < 1e-6] = HANDING_OVER
        for pile in block.piles:
            self._spreads[shapely.dwithin(spots, pile.area, 1e-3)] = pile.size.max()

    def on(self, block: Block) -> "Demand":
        """The same forces, on a block of the same plan."""
        other = copy(self)
        other.block = block
        return other

    @cached_property
    def lines(self) -> list[Post]:
        """The posts that are long walls."""
        sides = self.block.base.sides
        return [post for post in self.block.posts if any(post.is_line(axis, sides[1 - axis]) for axis in (0, 1))]

    @cached_property
    def columns(self) -> list[Post]:
        """What may punch. Masonry spreads the load of no column that it touches."""
        found = []
        for post in self.block.posts:
            walls = shapely.union_all(post.walls())
            apart = [(e, area) for e, area in post.parts if e and e.role != "wall" and not walls.dwithin(area, TOUCH)]
            has_masonry = any(e and e.role == "wall" and e.material.kind != "concrete" for e, _ in post.parts)
            if apart and (has_masonry or post in self.lines):
                found += [Post([part]) for part in apart]
            elif post not in self.lines:
                found.append(post)
        return found

    def _gathered(self, points: Array) -> Array:
        """A column's load acts at its centre, though beams that are cast in the footing spread it in the analysis."""
        low, high = self.block.base.bounds
        moved, spots = points.clip(low + 1e-4, high - 1e-4), shapely.points(points)
        if self.columns and not self.lines:
            nearest = np.argmin([shapely.distance(spots, post.area) for post in self.columns], axis=0)
            moved = np.array([post.centre for post in self.columns])[nearest]
        for end, way in self.block.straps:
            moved[np.linalg.norm(points - end, axis=1) < HANDING_OVER / 2] = end + way * HANDING_OVER / 2
        for post in (*self.block.piles, *self.columns):
            moved[shapely.dwithin(spots, post.area.convex_hull, TOUCH)] = post.centre
        return moved

    def from_straps(self, axis: int, at: Array) -> Array:
        """How far each cut is from the end of a strap that runs across it."""
        ends = np.array([end[axis] for end, way in self.block.straps if abs(way[axis]) > 0.9])
        return np.asarray(np.abs(at[:, None] - ends).min(axis=1, initial=np.inf))

    def inside(self, area: shapely.Geometry) -> Array:
        return np.flatnonzero(shapely.dwithin(shapely.points(self.loads.points), area, 1e-3))

    def forces(self, strip: Strip, at: Array) -> tuple[Array, Array, Array]:
        """(combinations, cuts): the sagging moment, the hogging moment and the shear."""
        base, loads, axis, (low, high) = self.block.base, self.loads, strip.axis, strip.width
        half, across = base.cell[1 - axis] / 2, base.cells[:, 1 - axis]
        within = np.clip((np.minimum(across + half, high) - np.maximum(across - half, low)) / (2 * half), 0, 1)
        own = (loads.points[:, 1 - axis] >= low) & (loads.points[:, 1 - axis] <= high)
        # A wall carries what falls along it from one strip to the next.
        own &= ~(self._in_walls & strip.partial)
        areas, moments = (values * within for values in base.beyond(axis, at))
        arms = loads.points[own, axis] - at[:, None]
        past, felt = (arms > 0) * 1.0, np.clip(arms / self._spreads[own] + 0.5, 0, 1)
        if strip.partial:  # it is not in equilibrium by itself, so each side is taken from its own edge
            before = (at < strip.faces.mean())[:, None]
            whole = base.areas * within
            moments = moments - before * whole * (base.cells[:, axis] - at[:, None])
            areas, past, felt = areas - before * whole, past - before, felt - before
        M = self.net @ moments.T - loads.down[:, own] @ (past * arms).T - loads.turning[:, own, axis] @ felt.T
        V = self.net @ areas.T - loads.down[:, own] @ felt.T
        pull = loads.shear[:, own, axis] @ past.T - np.outer(loads.H[:, axis], areas.sum(axis=1) / base.area)
        # M is about the base. The bottom bars balance the moment about the top, to which a pull adds.
        sagging = M + 0.9 * self.block.h * np.maximum(pull, 0) * (len(loads.points) > 1)
        return sagging * self.stands[:, None], -M * self.stands[:, None], np.abs(V) * self.stands[:, None]

    def half_moment(self, strip: Strip, side: int) -> Array:
        """Of the pressure on one side of its only post, about the quarter of that post's width."""
        (low, high), at = strip.faces[0], strip.faces[:1].mean(axis=1)
        base, axis, half = self.block.base, strip.axis, self.block.base.cell[1 - strip.axis] / 2
        across = base.cells[:, 1 - axis]
        within = np.minimum(across + half, strip.width[1]) - np.maximum(across - half, strip.width[0])
        (areas,), (moments,) = base.beyond(axis, at)
        if side < 0:
            areas, moments = base.areas - areas, moments - base.areas * (base.cells[:, axis] - at)
        return self.net @ ((moments - areas * (high - low) / 4) * np.clip(within / (2 * half), 0, 1)) * self.stands

    def stations(self, strip: Strip, more: Array | None = None) -> Array:
        low, high = self.block.base.bounds[:, strip.axis]
        evenly = np.linspace(low, high, max(int(min((high - low) / STATION, 120)), 8))
        critical = (strip.faces + np.outer(strip.insets, [1, -1])).ravel()
        at = np.unique(np.concatenate([evenly, critical, np.ravel(strip.stiffened), [] if more is None else more]))
        return at[(at > low + 0.01) & (at < high - 0.01)]

    @cached_property
    def strips(self) -> list[Strip]:
        block, bounds = self.block, self.block.base.bounds
        if block.piles or block.along is None:
            return [self._whole(axis, self.columns) for axis in (0, 1)]
        along, other = block.along, 1 - block.along
        lengthwise = self._whole(along, self.columns)
        walls = shapely.union_all(
            [area.buffer(TOUCH / 2, join_style="mitre") for p in block.posts for area in p.walls()]
        )
        walls = shapely.bounds(shapely.get_parts(walls)).reshape(-1, 2, 2) + np.array([[1], [-1]]) * TOUCH / 2
        lengthwise.stiffened = tuple((a[along], b[along]) for a, b in walls if np.argmax(b - a) == along)
        if not block.posts:
            return [lengthwise, self._whole(other, [])]
        posts, strips, breadth = (
            sorted(block.posts, key=lambda p: p.centre[along]),
            [lengthwise],
            block.base.sides[other],
        )
        gaps = [(a.bounds[1, along] + b.bounds[0, along]) / 2 for a, b in pairwise(posts)]
        for post, (low, high) in zip(posts, pairwise([bounds[0, along], *gaps, bounds[1, along]]), strict=True):
            is_wall, (start, end) = post in self.lines, post.bounds[:, along]
            faces = (np.reshape(post.parts[0][1].bounds, (2, 2)) if is_wall else post.bounds)[:, other]
            insets, partial = np.array([self._inset(post, np.ptp(faces))]), is_wall or len(posts) > 1
            reach = breadth / 2 if is_wall else max(breadth - (end - start), 0) / 2 + block.h * (end - start > breadth)
            band = max(low, start - reach), min(high, end + reach)
            if not is_wall:
                share = 1.0 if partial else min(2 / ((high - low) / (band[1] - band[0]) + 1), 1.0)
                strips.append(Strip(other, (low, high), band, faces[None], insets, share, (), partial))
                continue
            cuts = np.linspace(start, end, max(round((end - start) / STRIP), 1) + 1)[1:-1].tolist()
            for width, own in zip(pairwise([low, *cuts, high]), pairwise([band[0], *cuts, band[1]]), strict=True):
                strips.append(Strip(other, width, own, faces[None], insets, 1.0, (), True))
        return strips

    def _whole(self, axis: int, posts: list[Post]) -> Strip:
        low, high = self.block.base.bounds[:, 1 - axis] + [-0.3, 0.3]
        faces = np.array([post.bounds[:, axis] for post in posts]).reshape(-1, 2)
        return Strip(axis, (low, high), (low, high), faces, np.array([self._inset(p, p.size[axis]) for p in posts]))

    def _inset(self, post: Post, side: float) -> float:
        """Masonry spreads its load less than concrete does. Steel is taken at its own face, inside its base plate."""
        return side * (0.25 if post.material in ("masonry", "other") else self.code.moment_inset)
