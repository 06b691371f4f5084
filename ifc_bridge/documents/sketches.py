"""A small picture of a bar's shape, with its legs in centimetres. It is not to scale, so that hooks stay visible."""

import io
import math
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from design.model.units import Array
from ifc_bridge.documents.language import Language
from ifc_bridge.write.bending import Bending
from ifc_bridge.write.marks import Mark

WIDTH, HEIGHT = 520, 200  # it is shown at half this size
MARGIN = np.array([72, 39])
OBLIQUE = np.array([[1, 0], [0, 1], [0.55, 0.45]])


def sketch(mark: Mark, bending: Bending, say: Language) -> bytes:
    image = Image.new("L", (WIDTH, HEIGHT), 255)
    pen = ImageDraw.Draw(image)
    if bending.ring is not None:
        x, y, radius = WIDTH // 2, HEIGHT // 2, 80
        pen.ellipse((x - radius, y - radius, x + radius, y + radius), outline=0, width=4)
        pen.arc((x - radius + 8, y - radius + 8, x + radius - 8, y + radius - 8), 0, bending.ring[1] - 360, 0, 4)
        outside = 2 * (bending.ring[0] + mark.shape.diameter)
        pen.text((x, y), f"D = {centimetres(outside, say)}", 0, _font(), "mm")
    else:
        points, legs = _outline(mark, bending)
        span = np.maximum(np.ptp(points, axis=0), 1e-9)
        scale = ((np.array([WIDTH, HEIGHT]) - 2 * MARGIN) / span).min()
        points = (points - points.min(axis=0) - span / 2) * scale * [1, -1] + [WIDTH / 2, HEIGHT / 2]
        pen.line([tuple(point) for point in points.tolist()], 0, 4, "curve")
        _label(pen, points, {leg: centimetres(size, say) for leg, size in zip(legs, bending.legs, strict=True)})
    saved = io.BytesIO()
    image.save(saved, "PNG", dpi=(192, 192))
    return saved.getvalue()


def centimetres(length: float, say: Language) -> str:
    return say.number(length * 100, 1).removesuffix("0").rstrip(".,")


@cache
def _font() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(29)


def _outline(mark: Mark, bending: Bending) -> tuple[Array, list[int]]:
    """The corners, with the longest leg level, and which of their segments are the legs."""
    longest = max(bending.legs)
    is_closed = bending.is_flat and abs(sum(bending.turns)) > 360
    # A closed shape must keep its proportions to close.
    shown = [leg if is_closed else max(leg, longest * 0.16 * (leg / longest) ** 0.12) for leg in bending.legs]
    if not bending.is_flat:
        runs = np.diff(mark.shape.corners, axis=0)
        runs /= np.linalg.norm(runs, axis=1, keepdims=True)
        x = runs[int(np.argmax(shown))]
        across = runs - np.outer(runs @ x, x)
        y = across[np.linalg.norm(across, axis=1).argmax()]
        axes = np.array([x, y / np.linalg.norm(y), np.cross(x, y / np.linalg.norm(y))])
        steps = np.array(shown)[:, None] * runs @ axes.T @ OBLIQUE
        return np.vstack([np.zeros(2), steps.cumsum(axis=0)]), list(range(len(shown)))
    headings = np.radians([0.0, *np.cumsum(bending.turns)])
    headings -= headings[int(np.argmax(bending.legs))]
    points, legs = [np.zeros(2)], []
    for length, heading, turn in zip(shown, headings, [*bending.turns, 0.0], strict=True):
        legs.append(len(points) - 1)
        points.append(points[-1] + length * np.array([math.cos(heading), math.sin(heading)]))
        if abs(turn) > 170:
            aside = math.copysign(0.07 * longest, turn)
            points.append(points[-1] + aside * np.array([-math.sin(heading), math.cos(heading)]))
    return np.array(points), legs


def _label(pen: ImageDraw.ImageDraw, points: Array, texts: dict[int, str]) -> None:
    """Each at the place beside its leg that is freest of the bar and of the other labels."""
    shares = np.linspace(0, 1, 40)[:, None, None]
    taken = (points[:-1] + shares * np.diff(points, axis=0)).reshape(-1, 2)
    for leg, text in sorted(texts.items(), key=lambda own: -np.linalg.norm(points[own[0] + 1] - points[own[0]])):
        start, run = points[leg], points[leg + 1] - points[leg]
        along = run / max(float(np.linalg.norm(run)), 1e-9)
        normal, half = np.array([-along[1], along[0]]), np.array([pen.textlength(text, _font()) / 2 + 5, 17])
        normal *= 1 if normal @ (start + run / 2 - points.mean(axis=0)) > 1e-6 else -1
        places = [
            start + run * share + side * normal * (np.abs(normal) @ half + 2)
            for share in (0.5, 0.8, 0.2)
            for side in (1, -1)
        ]
        places += [start + run + along * (np.abs(along) @ half + 2), start - along * (np.abs(along) @ half + 2)]
        places = list(np.clip(places, half, [WIDTH, HEIGHT] - half))
        place = min(places, key=lambda own: int((np.abs(taken - own) < half).all(axis=1).sum()))
        pen.text(tuple(place.tolist()), text, 0, _font(), "mm")
        grid = np.stack(np.meshgrid(*[np.linspace(-0.8, 0.8, 5)] * 2), axis=-1).reshape(-1, 2)
        taken = np.vstack([taken, place + grid * half])
