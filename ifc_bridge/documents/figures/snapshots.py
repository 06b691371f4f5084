"""Small pictures in perspective, as PNG. They are drawn straight in a palette, which is what makes them quick."""

import io
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from PIL import Image, ImageDraw

from design.model.units import Array
from ifc_bridge.documents.figures.raster import painted
from ifc_bridge.documents.figures.sights import FLUSH, Camera, Sight, Surroundings, box_of
from ifc_bridge.documents.figures.views import LIGHT
from ifc_bridge.palette import SHADES, Shade

AROUND = Shade("around", "#e4e4e4")
INSET = 0.3  # the share of the width that shows where in the building it is
_SHADES = (*SHADES, AROUND)
_LIGHTS = np.array([0.45, *np.linspace(0.72, 1, 15)])  # the first is for edges
_WHITE, _BLACK = len(_SHADES) * len(_LIGHTS), len(_SHADES) * len(_LIGHTS) + 1
_PALETTE = (np.array([shade.rgb for shade in _SHADES])[:, None] * _LIGHTS[:, None]).reshape(-1, 3)
Thing = tuple[Array, Shade, bool]  # its triangles, its colour, and whether it is closed


class Photographer:
    def __init__(self, surroundings: Surroundings, width: int) -> None:
        self._surroundings, self._size = surroundings, (width, width * 3 // 4)

    @cached_property
    def overview(self) -> bytes:
        bearing = [body for body in self._surroundings.bodies if body.result.status != "excluded"]
        things = [(body.corners, body.shade, body.is_closed) for body in bearing]
        return _png(_drawn(self._surroundings.overview, things, self._size))

    def snapshot(self, sight: Sight, subjects: Sequence[Array], shade: Shade, marks: Sequence[Array]) -> bytes:
        """The subjects in colour among their neighbours in grey, with a ring at each mark."""
        things = [(corners, shade, False) for corners in subjects]
        things += [(body.corners, AROUND, body.is_closed) for body in sight.around]
        image, inset = _drawn(sight.camera, things, self._size), self._inset.copy()
        for mark in marks:
            _ring(image, sight.camera, mark, self._size[0] / 40, _WHITE)
        for corners in subjects:
            middle = box_of(corners.reshape(-1, 3)).mean(axis=0)
            _ring(inset, self._surroundings.overview, middle, 4, (_SHADES.index(shade) + 1) * len(_LIGHTS) - 1)
        image.paste(inset, (0, 0))
        return _png(image)

    @cached_property
    def _inset(self) -> Image.Image:
        size = round(self._size[0] * INSET * 0.8), round(self._size[1] * INSET)
        things = [(body.corners, AROUND, body.is_closed) for body in self._surroundings.building]
        image = _drawn(self._surroundings.overview, things, size, outlined=False)
        ImageDraw.Draw(image).rectangle((0, 0, size[0] - 1, size[1] - 1), outline=_BLACK)
        return image


def _drawn(camera: Camera, things: Sequence[Thing], size: tuple[int, int], outlined: bool = True) -> Image.Image:
    if not things:
        return Image.new("P", size, _WHITE)
    counts, corners = [len(own[0]) for own in things], np.vstack([own[0] for own in things])
    owners = np.repeat(np.arange(len(things)), counts)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    is_front = (normals * (corners[:, 0] - camera.eye)).sum(axis=1) < 0
    kept = is_front | ~np.repeat([own[2] for own in things], counts)
    normals, owners = np.where(is_front[:, None], normals, -normals)[kept], owners[kept]
    # Of faces that coincide, the earlier thing is seen all over.
    triangles, source = camera.on_screen(corners[kept], size, FLUSH * ((owners > 0) + owners / len(things)))
    light = np.clip(normals @ camera.axes.T @ LIGHT, 0, 1)
    first = np.array([_SHADES.index(own[1]) * len(_LIGHTS) for own in things])[owners]
    colours = np.append((first + 1 + (light * (len(_LIGHTS) - 2)).round())[source], _WHITE).astype(np.uint8)
    seen = painted(triangles, *size)
    pixels = colours[seen]
    if outlined:
        owner, is_edge = np.append(owners[source], -1).astype(np.int32)[seen], np.zeros(seen.shape, dtype=bool)
        steps = pixels.astype(np.int16)
        for a, b in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
            differs = (owner[a] != owner[b]) | (np.abs(steps[a] - steps[b]) > 3)
            # On the later thing's side, or on the paper's, so that a thin subject keeps its colour.
            is_later = owner[a].view(np.uint32) >= owner[b].view(np.uint32)
            is_edge[a] |= differs & is_later
            is_edge[b] |= differs & ~is_later
        edges = pixels[is_edge]
        pixels[is_edge] = np.where(edges == _WHITE, _WHITE - len(_LIGHTS), edges - edges % len(_LIGHTS))
    return Image.frombytes("P", size, pixels.tobytes())


def _ring(image: Image.Image, camera: Camera, point: Array, radius: float, colour: int) -> None:
    if (pixel := camera.pixel_of(point, image.size)) is not None:
        x, y = np.clip(pixel, 0, image.size).tolist()
        for reach, outline, width in ((radius + 1, _BLACK, 5), (radius, colour, 3)):
            ImageDraw.Draw(image).ellipse((x - reach, y - reach, x + reach, y + reach), outline=outline, width=width)


def _png(image: Image.Image) -> bytes:
    saved = io.BytesIO()
    image.putpalette((np.vstack([_PALETTE, [1, 1, 1], [0, 0, 0]]) * 255).round().astype(np.uint8).tobytes())
    image.save(saved, "PNG", compress_level=3)
    return saved.getvalue()
