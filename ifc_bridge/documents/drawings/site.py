"""What every chapter is drawn from."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.details import CAPTION
from ifc_bridge.documents.drawings.grid import Grid
from ifc_bridge.documents.drawings.levels import Level
from ifc_bridge.documents.drawings.scene import Frame, Piece, Scene
from ifc_bridge.documents.drawings.shapes import bounds
from ifc_bridge.documents.drawings.view import SCALES, View, scale_for, widened

MOST_TILES, OVERLAP = 12, 10  # mm
Painter = Callable[[View, Array, str], View]  # gets an empty view, the box that it shows, and its name


@dataclass
class Site:
    scene: Scene
    grid: Grid
    levels: list[Level]
    room: Array  # mm on a sheet
    left: dict[Piece, None]  # those with bars that no chapter has taken yet

    def take(self, is_wanted: Callable[[Piece], bool]) -> list[Piece]:
        taken = [piece for piece in self.left if is_wanted(piece)]
        self.left = {piece: None for piece in self.left if not is_wanted(piece)}
        return taken

    def fitted(self, draw: Callable[[int], View], extent: Array, largest: int, margin: float = 40.0) -> View:
        """Drawn at the largest scale at which it fits, with whatever its labels add."""
        room = self.room - [0, CAPTION]
        scale = scale_for(extent, room - margin, largest)
        while ((view := draw(scale)).size > room).any() and scale < min(4 * largest, SCALES[-1]):
            scale = SCALES[SCALES.index(scale) + 1]
        return view

    def tiled(self, plane: Frame, content: Array, draw: Painter, largest: int = 50, smallest: int = 100) -> list[View]:
        """One view of the boxes in `content`, or several where 1:`smallest` does not fit.

        They shrink until their labels fit too."""
        room, margin, boxes = self.room - [0, CAPTION], np.array([30.0, 30.0]), content.reshape(-1, 2, 2)
        for _ in range(5):
            views = []
            for view, window, name in self._tiles(plane, boxes, largest, smallest, np.maximum(room - margin, 60)):
                views.append(draw(view, window, name))
                margin = np.maximum(margin, view.size - np.ptp(window, axis=0) * view.k + 1)
            if all((view.size <= room).all() for view in views):
                break
        return views

    def _tiles(
        self, plane: Frame, boxes: Array, largest: int, smallest: int, room: Array
    ) -> Iterator[tuple[View, Array, str]]:
        """Each is cut down to what it holds, and those that hold nothing are left out."""
        box = bounds(boxes)
        extent = box[1] - box[0]
        if (scale := scale_for(extent, room, largest)) <= smallest:
            yield View(self.scene, plane, scale), box, ""
            return
        for scale in SCALES[SCALES.index(smallest) :]:
            counts = np.maximum(np.ceil(extent * 1000 / scale / (room - 2 * OVERLAP)), 1).astype(int).tolist()
            if math.prod(counts) <= MOST_TILES:
                break
        views = []
        for row, column in product(range(counts[1]), range(counts[0])):
            core = box[0] + extent / counts * np.array([[column, row], [column + 1, row + 1]]) + 0.0123
            is_outer = np.array([[column == 0, row == 0], [column == counts[0] - 1, row == counts[1] - 1]])
            core = np.where(is_outer, [[-np.inf], [np.inf]], core)
            if len(held := boxes[((boxes[:, 0] <= core[1]) & (boxes[:, 1] >= core[0])).all(axis=1)]):
                window = widened(np.clip(bounds(held), *core), OVERLAP * scale / 1000)
                views.append((View(self.scene, plane, scale, window), window))
                views[-1][0].core = core
        for number, (view, window) in enumerate(views, 1):
            yield view, window, f"{self.scene.say('Part', 'Parte')} {number}/{len(views)}"
