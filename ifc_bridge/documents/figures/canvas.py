"""An SVG picture, with y downward."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
from PIL import Image

from design.model.units import Array
from ifc_bridge.documents.language import plain

PAGE, HALF, THIRD = 169.0, 84.0, 56.0  # widths that fill the text of a page, alone or side by side
LETTER = 2.7
BLUE, RED, GREY = "#2a5d96", "#c0392b", "#8a8a8a"


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height, self._parts = width, height, list[str]()

    def lines(
        self, lines: Iterable[Array | Sequence], colour: str = "#000", width: float = 0.2, fill: str = "none"
    ) -> None:
        path = "".join("M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in line) for line in lines if len(line))
        if path:
            look = f'stroke="{colour}" stroke-width="{width}" fill="{fill}" fill-rule="evenodd" stroke-linejoin="round"'
            self._parts.append(f'<path d="{path}" {look}/>')

    def box(self, x: float, y: float, width: float, height: float, fill: str) -> None:
        self._parts.append(f'<rect x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" fill="{fill}"/>')

    def dots(self, places: Iterable[Array | Sequence], radius: float, fill: str) -> None:
        self._parts += [f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}" fill="{fill}"/>' for x, y in places]

    def text(
        self, x: float, y: float, text: str, anchor: str = "middle", colour: str = "#222", upright: bool = False
    ) -> None:
        """Centred on `y`."""
        place = f'transform="translate({x:.2f} {y:.2f}){" rotate(-90)" * upright}" y="{LETTER / 3:.2f}"'
        self._parts.append(f'<text {place} text-anchor="{anchor}" fill="{colour}">{escape(plain(text))}</text>')

    def image(self, x: float, y: float, width: float, pixels: Array) -> None:
        saved, height = io.BytesIO(), width * pixels.shape[0] / pixels.shape[1]
        Image.fromarray(pixels.astype(np.uint8)).save(saved, "PNG", compress_level=4)
        data = f"data:image/png;base64,{base64.b64encode(saved.getvalue()).decode()}"
        self._parts.append(f'<image x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" href="{data}"/>')

    def key(self, y: float, entries: Sequence[tuple[str, str]]) -> None:
        """Colours with their names, centred in a line."""
        widths = [width_of(name) + 8 for name, _ in entries]
        x = (self.width - sum(widths)) / 2 + 2
        for (name, colour), width in zip(entries, widths, strict=True):
            self.box(x, y - 1.2, 3.2, 2.4, colour)
            self.text(x + 4.2, y, name, "start")
            x += width

    def svg(self) -> str:
        size = (
            f'width="{self.width:.2f}mm" height="{self.height:.2f}mm" viewBox="0 0 {self.width:.2f} {self.height:.2f}"'
        )
        font = f'font-family="Libertinus Serif, Times New Roman, serif" font-size="{LETTER}"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>{"".join(self._parts)}</svg>'


def width_of(text: str) -> float:
    return LETTER * sum(0.68 if letter.isupper() else 0.48 for letter in text)


def fitted(points: Array, width: float, height: float) -> tuple[float, Array]:
    """The scale and the shift that centre points, whose y is upward, in a box: `points * [scale, -scale] + shift`."""
    low, high = points.min(axis=0), points.max(axis=0)
    scale = float((np.array([width, height]) / np.maximum(high - low, 1e-6)).min())
    return scale, np.array([width, height]) / 2 - (low + high) / 2 * [scale, -scale]
