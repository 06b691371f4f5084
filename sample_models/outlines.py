"""Outlines in plan, cut back round their neighbours so that solids do not overlap."""

import shapely

from sample_models.exporting import Points


def pieces(outline: Points, *taken: Points) -> list[shapely.Polygon]:
    """What is left of the outline, in an order that does not depend on the version of GEOS."""
    left = shapely.difference(
        shapely.Polygon(outline), shapely.union_all([*map(shapely.Polygon, taken)]), grid_size=1e-6
    )
    parts = [shapely.orient_polygons(part.simplify(1e-7).normalize()) for part in shapely.get_parts(left)]
    return sorted(parts, key=lambda part: part.bounds)


def corners(ring: shapely.LinearRing) -> list[tuple[float, float]]:
    return [(round(x, 6), round(y, 6)) for x, y in ring.coords[:-1]]


def cut(outline: Points, *taken: Points) -> list[list[tuple[float, float]]]:
    """The outer edge of each piece that is left."""
    return [corners(part.exterior) for part in pieces(outline, *taken)]
