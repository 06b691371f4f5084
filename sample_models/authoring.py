"""Author physical IFC models as an architect's program exports them. Sizes are given in metres."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sample_models.exporting import UP, Content, Exporter, Item, Points, Solid


def rectangle(x0: float, y0: float, x1: float, y1: float) -> list[tuple[float, float]]:
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def centred(b: float, h: float) -> list[tuple[float, float]]:
    return rectangle(-b / 2, -h / 2, b / 2, h / 2)


class Building(Content):
    """Each method takes an element's name, which also fixes its GlobalId."""

    def __init__(self, name: str = "Edificio", material: str = "Hormigón H-25") -> None:
        super().__init__(name)
        self.material = material

    def add(self, ifc_class: str, name: str, solid: Solid, **options: Any) -> Item:
        self.items.append(Item(ifc_class, name, [solid], **{"material": self.material, **options}))
        return self.items[-1]

    def member(
        self,
        ifc_class: str,
        name: str,
        start: Sequence[float],
        end: Sequence[float],
        outline: Points | float,
        **options: Any,
    ) -> Item:
        """The outline's second coordinate points up, or along y in an upright member."""
        run = np.subtract(end, start, dtype=float)
        along = run / np.linalg.norm(run)
        across = np.cross(UP, along) if abs(along[2]) < 0.9999 else np.array([1.0, 0, 0])
        across /= np.linalg.norm(across)
        axes, holes = np.array([across, np.cross(along, across), along]), options.pop("holes", ())
        solid = Solid(
            np.array(start, dtype=float), axes, outline, float(np.linalg.norm(run)), holes, options.pop("wall", 0.0)
        )
        solid.cuts = options.pop("cuts", ())
        return self.add(ifc_class, name, solid, **options)

    def profile(self, ifc_class: str, name: str, outline: Points, y0: float, y1: float, **options: Any) -> Item:
        """An outline in x and z, swept along y."""
        axes = np.array([[1.0, 0, 0], UP, [0, -1.0, 0]])
        return self.add(ifc_class, name, Solid(np.array([0, y1, 0.0]), axes, outline, y1 - y0), **options)

    def column(
        self, name: str, x: float, y: float, low: float, high: float, b: float, h: float | None = None, **options: Any
    ) -> Item:
        """Round where only `b` is given."""
        return self.member("IfcColumn", name, (x, y, low), (x, y, high), b if h is None else centred(b, h), **options)

    def beam(
        self, name: str, start: Sequence[float], end: Sequence[float], top: float, b: float, h: float, **options: Any
    ) -> Item:
        return self.member("IfcBeam", name, (*start, top - h / 2), (*end, top - h / 2), centred(b, h), **options)

    def slab(
        self, name: str, outline: Points, top: float, thickness: float, holes: Sequence[Points] = (), **options: Any
    ) -> Item:
        origin = np.array([0, 0, top - thickness])
        openings = [Solid(origin - UP / 10, np.eye(3), hole, thickness + 0.2) for hole in holes]
        ifc_class = options.pop("ifc_class", "IfcSlab")
        return self.add(ifc_class, name, Solid(origin, np.eye(3), outline, thickness), openings=openings, **options)

    def wall(
        self,
        name: str,
        start: Sequence[float],
        end: Sequence[float],
        low: float,
        high: float,
        thickness: float,
        holes: Sequence[Points] = (),
        **options: Any,
    ) -> Item:
        """Holes are given along the wall and up from its foot."""
        length = math.dist(start, end)
        along = np.array([*np.subtract(end, start), 0]) / length
        axes = np.array([along, UP, np.cross(along, UP)])
        origin = np.array([*start, low]) - axes[2] * thickness / 2
        openings = [Solid(origin - axes[2] / 10, axes, hole, thickness + 0.2) for hole in holes]
        solid = Solid(origin, axes, rectangle(0, 0, length, high - low), thickness)
        return self.add(options.pop("ifc_class", "IfcWall"), name, solid, openings=openings, **options)

    def space(self, name: str, outline: Points, low: float, high: float, **options: Any) -> Item:
        solid = Solid(np.array([0.0, 0.0, low]), np.eye(3), outline, high - low)
        self.spaces.append(Item("IfcSpace", name, [solid], None, **options))
        return self.spaces[-1]

    def grid(self, xs: dict[str, float], ys: dict[str, float]) -> None:
        """The axes' tags, with the x or the y of each."""
        self.axes = xs, ys

    def write(self, path: Path, **options: Any) -> Path:
        """`options` are those of `Exporter`."""
        path.write_text(Exporter(self, **options).file.to_string(), encoding="ascii", newline="\n")
        return path
