"""The whole building in axonometry: its solids, and its graph displaced."""

import math
from collections.abc import Sequence

import numpy as np

from design.model.structure import Structure
from design.model.units import Array
from ifc_bridge.documents.dossier import Item
from ifc_bridge.documents.figures.canvas import Canvas, fitted
from ifc_bridge.documents.figures.charts import ticks
from ifc_bridge.documents.figures.contours import scale_bar
from ifc_bridge.documents.figures.raster import PIXELS_PER_MM, banded, painted, ramp, rgb
from ifc_bridge.documents.language import Language
from ifc_bridge.idealise.solids import faces_of

AZIMUTH, ELEVATION = math.radians(32), math.radians(22)
LIGHT = np.array([-0.35, 0.75, -0.56])
MOVEMENT = ("#27408b", "#2b8cbe", "#41ab7d", "#d9c82f", "#ee8a2b", "#c62828")
EXAGGERATED = 0.06  # the largest movement, as a share of the building's size


def camera(plan_axes: Array) -> Array:
    """Rows: to the right, up, and away."""
    right = np.array([math.cos(AZIMUTH), math.sin(AZIMUTH), 0])
    away = np.array([-right[1] * math.cos(ELEVATION), right[0] * math.cos(ELEVATION), -math.sin(ELEVATION)])
    return np.array([right, np.cross(right, away), away]) @ plan_axes


class Solids:
    """Drawn once, and coloured many ways."""

    def __init__(self, items: Sequence[Item], plan_axes: Array, width: float, tallest: float) -> None:
        faces = [(index, *faces_of(solid)) for index, item in enumerate(items) for solid in item.solids]
        owners = np.concatenate([np.full(len(areas), index) for index, _, areas, _ in faces])
        normals, corners = (np.concatenate([own[k] for own in faces]) @ camera(plan_axes).T for k in (1, 3))
        front = normals[:, 2] < 0
        owners, normals, corners = owners[front], normals[front], corners[front]
        # Of faces that coincide, the same element is seen all over.
        corners[..., 2] += owners[:, None] / len(items) * 2e-3
        triangles, size = _on_screen(corners, width, tallest)
        self.width, self.height, seen = width, size[1] / PIXELS_PER_MM, painted(triangles, *size)
        self._owners = np.append(owners, -1)[seen]
        light = np.append(0.68 + 0.36 * np.maximum(normals @ LIGHT, 0), 1).astype(np.float32)[seen]
        edges = np.zeros(seen.shape, dtype=bool)
        for axis in (0, 1):
            edges |= (self._owners != np.roll(self._owners, 1, axis)) | (np.abs(light - np.roll(light, 1, axis)) > 0.08)
        self._light = np.where(edges, 0.6, np.minimum(light, 1)).astype(np.float32)
        self._light[self._owners < 0] = 1

    def coloured(self, colours: Sequence[str], key: Sequence[tuple[str, str]]) -> str:
        rows = [key[start : start + 6] for start in range(0, len(key), 6)]
        canvas = Canvas(self.width, self.height + 2 + 4.5 * len(rows))
        palette = np.array([rgb(colour) for colour in (*colours, "#ffffff")], dtype=np.float32)
        canvas.image(0, 0, self.width, palette[self._owners] * self._light[..., None])
        for number, row in enumerate(rows):
            canvas.key(self.height + 4 + 4.5 * number, row)
        return canvas.svg()


def displaced(structure: Structure, moves: Array, title: str, width: float, say: Language, unit: str | None) -> str:
    """Nodes are joined by straight lines. A mode has no `unit`."""
    graph, sizes = structure.graph, np.linalg.norm(moves, axis=1)
    largest, view = max(float(sizes.max()), 1e-12), camera(structure.plan_axes)
    moved = moves * EXAGGERATED * np.linalg.norm(np.ptp(graph.points, axis=0)) / largest
    frames, shells, halves = graph.frames, graph.shells, [[0, 1, 2], [0, 2, 3]]
    faces = ((shells.corners + moved[shells.nodes]) @ view.T)[:, halves].reshape(-1, 3, 3)
    lines = (frames.ends + moved[frames.nodes]) @ view.T
    extent = np.ptp(np.vstack([faces.reshape(-1, 3), lines.reshape(-1, 3)]), axis=0)
    thickness = max(extent[0], extent[1], 0.1) / width * (0.2 if len(frames) < 3000 else 0.09)
    run = lines[:, 1, :2] - lines[:, 0, :2]
    aside = run[:, ::-1] * [1, -1] / np.maximum(np.linalg.norm(run, axis=1, keepdims=True), 1e-9) * thickness
    ribbons = lines[:, [0, 0, 1, 1]] + np.pad(aside, ((0, 0), (0, 1)))[:, None] * np.array([1, -1, -1, 1])[:, None]
    corners = np.vstack([faces, ribbons[:, halves].reshape(-1, 3, 3) - [0, 0, 8 * thickness]])
    nodes = np.vstack([shells.nodes, frames.nodes[:, [0, 0, 1, 1]]])[:, halves].reshape(-1, 3)

    label, size = say.unit(unit) if unit else ("", largest)
    edges = ticks(0, largest / size, 8)
    colours = ramp(MOVEMENT, len(edges) - 1)
    triangles, screen = _on_screen(corners, width - 4, width)
    seen = painted(triangles, *screen)
    pixels = banded(seen, triangles, sizes[nodes] / size, edges, colours)
    # Paler plates let the members stand out, and their slope gives them relief.
    normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    pale = 0.2 + 0.4 * np.abs(normals @ LIGHT) / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
    on_plate = (seen >= 0) & (seen < len(faces))
    pixels[on_plate] += ((255 - pixels[on_plate]) * pale[seen[on_plate], None]).astype(np.uint8)
    canvas = Canvas(width, screen[1] / PIXELS_PER_MM + (17 if unit else 8))
    canvas.text(width / 2, 2.5, title)
    canvas.image(2, 6, width - 4, pixels)
    if unit:
        scale_bar(canvas, edges, colours, label, say)
    return canvas.svg()


def _on_screen(corners: Array, width: float, tallest: float) -> tuple[Array, tuple[int, int]]:
    flat = corners[..., :2].reshape(-1, 2)
    span = np.maximum(np.ptp(flat, axis=0), 1e-3)
    size = round(width * PIXELS_PER_MM), round(min(tallest, 2 + width * span[1] / span[0]) * PIXELS_PER_MM)
    scale, shift = fitted(flat, size[0] - 4, size[1] - 4)
    return corners * [scale, -scale, 1] + [*(shift + 2), 0], size
