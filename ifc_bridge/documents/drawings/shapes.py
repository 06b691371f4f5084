"""What a drawing is made of, in millimetres of paper with y upwards."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.layers import Layer

# Widths, in heights of a capital, that hold both the PDF's font and the DXF's. Other letters count as the widest.
_WIDTHS = {
    letter: width
    for letters, width in (
        ("',.|:; \u00a0·", 0.36), ("lij!()I\\²íÍ", 0.44), ('fJt/"-', 0.5), ("[]*rs", 0.58), ("?z{}ceé", 0.65),
        ("aá0123456789", 0.7), ("FS_boódqgpvx", 0.76), ("kyLuúYhPnñ–#+<=>EÉ^~±×−T", 0.84), ("BRVZ%K", 0.95),
        ("CUÚXGAÁNÑ&DOÓQØH", 1.09), ("…wm", 1.19),
    )
    for letter in letters
}  # fmt: skip
SMALL, NORMAL, LARGE = 1.8, 2.2, 3.0  # heights of capitals
_CODES = re.compile(r"%(?=[%<])|\^|\\(?=[UuMm]\+)")
Point = tuple[float, float]


class Line(NamedTuple):
    layer: Layer
    points: Array
    closed: bool = False
    thin: bool = False


class Fill(NamedTuple):
    layer: Layer
    rings: list[Array]


class Circle(NamedTuple):
    layer: Layer
    x: float
    y: float
    radius: float
    filled: bool = False


class Text(NamedTuple):
    """(x, y) is the left end of the baseline, and `angle` is in degrees."""

    layer: Layer
    text: str
    x: float
    y: float
    height: float = SMALL
    angle: float = 0.0
    align: float = 0.0  # where its box holds it, in a font that is narrower: 0 left, 0.5 middle, 1 right

    @property
    def anchor(self) -> Point:
        reach, (c, s) = self.align * width_of(self.text, self.height), direction(self.angle)
        return self.x + c * reach, self.y + s * reach

    @property
    def corners(self) -> Array:
        w, h, (c, s) = width_of(self.text, self.height), self.height, direction(self.angle)
        return np.array([[0, -0.3 * h], [w, -0.3 * h], [w, 1.2 * h], [0, 1.2 * h]]) @ [[c, s], [-s, c]] + self[2:4]


class Dimension(NamedTuple):
    """From `first` to `second` along `angle`, with its line through `through`, in a view at 1:`scale`."""

    first: Array
    second: Array
    through: Array
    angle: float
    scale: int
    lines: list[Array]
    text: Text


Shape = Line | Fill | Circle | Text | Dimension


def direction(angle: float) -> Point:
    return math.cos(math.radians(angle)), math.sin(math.radians(angle))


def readable(vector: Array) -> float:
    """The angle of a text along `vector` that reads from the bottom or from the right."""
    return round((math.degrees(math.atan2(vector[1], vector[0])) + 89) % 180 - 89, 1)


def without_codes(text: str) -> str:
    """With a space in whatever CAD would take for a control code. After a caret, that is DXF's own escape."""
    return _CODES.sub(lambda found: found[0] + " ", text)


@lru_cache(4096)
def width_of(text: str, height: float = SMALL) -> float:
    return height * sum(_WIDTHS.get(letter, 1.4 if letter < "\u1100" else 1.6) for letter in without_codes(text))


def wrapped(text: str, width: float, height: float = SMALL) -> list[str]:
    if width_of(text, height) <= width:
        return [text]
    lines = [""]
    for word in text.split(" "):
        if lines[-1] and width_of(f"{lines[-1]} {word}", height) <= width:
            lines[-1] += f" {word}"
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and width_of(lines[-1] + letter, height) > width:
                lines.append("")
            lines[-1] += letter
    return lines


def shortened(text: str, width: float, height: float = SMALL, lines: int = 1) -> list[str]:
    found = wrapped(text, width, height)
    return found if len(found) <= lines else [*found[: lines - 1], found[lines - 1][:-1] + "…"]


def rectangle(x0: float, y0: float, x1: float, y1: float) -> Array:
    return np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])


def bounds(points: Array) -> Array:
    """The least and the greatest of each coordinate."""
    flat = points.reshape(-1, points.shape[-1])
    return np.array([flat.min(axis=0), flat.max(axis=0)])
