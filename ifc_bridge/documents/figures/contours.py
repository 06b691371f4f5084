"""A result over a slab or a wall, in bands of colour."""

import numpy as np
import shapely

from design.model.structure import Plate, Structure
from design.model.units import Array
from ifc_bridge.documents.figures.canvas import HALF, Canvas, fitted
from ifc_bridge.documents.figures.charts import ticks
from ifc_bridge.documents.figures.raster import PIXELS_PER_MM, banded, painted, ramp
from ifc_bridge.documents.language import Language

POSITIVE, NEGATIVE = ("#eef3f8", "#8db4d9", "#1d4e89"), ("#fbf0ea", "#eb9d7c", "#a8231b")
TALLEST = 52.0


class PlateMap:
    """A floor as seen from above, and a wall upright."""

    def __init__(self, structure: Structure, plate: Plate) -> None:
        normal, shells = plate.axes[2], structure.graph.shells
        right = np.cross([0, 0, 1], normal) if abs(normal[2]) < 0.5 else structure.plan_axes[0]
        view = np.array([right / np.linalg.norm(right), [0, 0, 1] if abs(normal[2]) < 0.5 else structure.plan_axes[1]])
        flat = shells.corners[plate.shells] @ view.T
        span = np.maximum(np.ptp(flat.reshape(-1, 2), axis=0), 1e-3)
        self._size = np.array([HALF - 18, np.clip((HALF - 18) * span[1] / span[0], 10, TALLEST)])
        scale, shift = fitted(flat.reshape(-1, 2), *self._size)
        corners = np.pad((flat * [scale, -scale] + shift) * PIXELS_PER_MM, ((0, 0), (0, 0), (0, 1)))
        self._triangles = corners[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
        self._seen = painted(self._triangles, *(self._size * PIXELS_PER_MM).round().astype(int))
        self._nodes = np.unique(shells.nodes[plate.shells], return_inverse=True)[1].reshape(-1, 4)
        rings = (shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(plate.outline)))
        self._outline = [plate.prism.world(ring) @ view.T * [scale, -scale] + shift + [14, 6] for ring in rings]
        self._axes = shells.axes[plate.shells[0], :2] @ view.T * [1, -1]

    def picture(self, values: Array, title: str, unit: str, say: Language) -> str:
        """`values` are at the centres of the shells, and are averaged at the nodes."""
        label, size = say.unit(unit)
        at_nodes = np.bincount(self._nodes.ravel(), np.repeat(values / size, 4)) / np.bincount(self._nodes.ravel())
        edges = ticks(min(values.min() / size, 0), max(values.max() / size, 0), 8)
        below, above = int((edges < -1e-12).sum()), int((edges > 1e-12).sum())
        count = max(below, above, 2)
        colours = np.vstack([ramp(NEGATIVE, count)[:below][::-1], ramp(POSITIVE, count)[:above]])
        corners = at_nodes[self._nodes][:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
        canvas = Canvas(HALF, self._size[1] + 18)
        extremes = f"{say.number(values.min() / size, 1)} … {say.number(values.max() / size, 1)}"
        canvas.text(HALF / 2, 2.5, f"{title}: {extremes} {label}")
        canvas.image(14, 6, self._size[0], banded(self._seen, self._triangles, corners, edges, colours))
        canvas.lines(self._outline, "#333333")
        start = np.array([7, 6 + self._size[1] / 2])
        for name, axis in zip("xy", self._axes, strict=True):
            canvas.lines([[start, start + 3.5 * axis]], "#333333")
            canvas.text(start[0] + 5.2 * axis[0], start[1] + 5.2 * axis[1], name)
        scale_bar(canvas, edges, colours, "", say)
        return canvas.svg()


def scale_bar(canvas: Canvas, edges: Array, colours: Array, label: str, say: Language) -> None:
    """Along the bottom of the picture."""
    step, y = min(9.0, (canvas.width - 22) / len(colours)), canvas.height - 9
    left = (canvas.width - step * len(colours)) / 2
    for index, colour in enumerate(colours):
        canvas.box(left + index * step, y, step, 2.2, f"#{bytes(colour.tolist()).hex()}")
    for index, edge in enumerate(edges):
        canvas.text(left + index * step, y + 4.4, say.number(edge))
    canvas.text(left + step * len(colours) + 1.5, y + 1, label, "start")
