"""Triangles to pixels, with a depth buffer: as vectors, a building's faces are too many, and sort wrongly."""

from collections.abc import Iterator

import numpy as np

from design.model.units import Array

PIXELS_PER_MM = 9
BATCH = 2_000_000  # pixels
_LEVELS = 2**30


def painted(triangles: Array, width: int, height: int) -> Array:
    """For each pixel the nearest triangle, or -1. `triangles` is (n, 3, 3): x, y, and a depth that grows away."""
    empty = np.iinfo(np.int64).max
    nearest = np.full(width * height, empty)
    for pixel, index, level in fragments(triangles, width, height):
        np.minimum.at(nearest, pixel, level << 32 | index)
    return np.where(nearest == empty, -1, nearest & 0xFFFFFFFF).reshape(height, width)


def fragments(triangles: Array, width: int, height: int) -> Iterator[tuple[Array, Array, Array]]:
    """In batches, each pixel of each triangle: the pixel's number, the triangle's, and its depth as a whole number."""
    depth = triangles[..., 2] - triangles[..., 2].min(initial=0)
    slopes = planes(triangles, depth / max(depth.max(initial=0), 1e-9))
    xs, ys = np.take_along_axis(triangles[..., :2], triangles[..., 1].argsort(axis=1)[..., None], axis=1).T
    first, last = (np.clip(np.ceil(own - 0.5), 0, height).astype(int) for own in (ys[0], ys[2]))
    owner, row = _spread(first, np.where((xs.max(axis=0) < 0) | (xs.min(axis=0) > width), first, last))
    # A row runs between the edge that spans the whole height and one of the other two.
    long, upper, lower = ((xs[b] - xs[a]) / np.maximum(ys[b] - ys[a], 1e-12) for a, b in ((0, 2), (0, 1), (1, 2)))
    past = row + 0.5 - ys[1][owner]
    one = xs[0][owner] + (row + 0.5 - ys[0][owner]) * long[owner]
    other = xs[1][owner] + past * np.where(past < 0, upper[owner], lower[owner])
    left, right = np.minimum(one, other), np.maximum(one, other)
    start, end = (np.clip(np.ceil(own - 0.5), 0, width).astype(int) for own in (left, right))
    # Along a row the depth is linear, so that each pixel costs one product.
    rises, at_start = slopes[0][owner] * _LEVELS, value_at(slopes, owner, start, row) * _LEVELS
    counts = (end - start).cumsum()
    edges = np.searchsorted(counts, np.arange(BATCH, counts[-1] if len(counts) else 0, BATCH))
    for rows in np.split(np.arange(len(row)), edges):
        lengths = (end - start)[rows]
        steps = np.arange(lengths.sum()) - (lengths.cumsum() - lengths).repeat(lengths)
        level = np.clip(at_start[rows].repeat(lengths) + rises[rows].repeat(lengths) * steps, 0, _LEVELS)
        yield (row * width + start)[rows].repeat(lengths) + steps, owner[rows].repeat(lengths), level.astype(np.int64)


def planes(triangles: Array, values: Array) -> Array:
    """(3, n): the a, b and c of a x + b y + c through the values at each triangle's corners."""
    corners = np.concatenate([triangles[..., :2], values[..., None]], axis=-1)
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    a, b = -normal[:, :2].T / np.where(np.abs(normal[:, 2]) < 1e-9, np.inf, normal[:, 2])
    return np.array([a, b, values[:, 0] - a * corners[:, 0, 0] - b * corners[:, 0, 1]])


def value_at(slopes: Array, index: Array, x: Array, y: Array) -> Array:
    return np.asarray(slopes[0][index] * (x + 0.5) + slopes[1][index] * (y + 0.5) + slopes[2][index])


def banded(seen: Array, triangles: Array, values: Array, edges: Array, colours: Array) -> Array:
    """Pixels coloured by the band between `edges` in which the values, interpolated from the corners, fall."""
    pixels, (y, x) = np.full((*seen.shape, 3), 255, dtype=np.uint8), np.nonzero(seen >= 0)
    pixels[y, x] = colours[np.searchsorted(edges[1:-1], value_at(planes(triangles, values), seen[y, x], x, y))]
    return pixels


def rgb(colour: str) -> Array:
    return np.array(list(bytes.fromhex(colour[1:])), dtype=float)


def ramp(stops: tuple[str, ...], count: int) -> Array:
    places, known = np.linspace(0, len(stops) - 1, count), np.array([rgb(stop) for stop in stops])
    return np.column_stack([np.interp(places, np.arange(len(stops)), channel) for channel in known.T]).astype(np.uint8)


def _spread(start: Array, end: Array) -> tuple[Array, Array]:
    """Every whole number of each range, with the index of its range."""
    counts = np.maximum(end - start, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (start - counts.cumsum() + counts)[owner]
