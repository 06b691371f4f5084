"""Tables, and the table of bars among them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from design.model.bars import BarSet
from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.scene import Bars, Scene, centre_line
from ifc_bridge.documents.drawings.shapes import NORMAL, bounds, shortened, width_of, wrapped
from ifc_bridge.documents.language import in_order
from ifc_bridge.write.bending import bending_of
from ifc_bridge.write.marks import Mark

ROW, PAD = 3.8, 1.0
BAR_COLUMNS = (9.0, 6.0, 9.0, 11.0, 35.0, 9.0, 13.0)
STRIP = sum(BAR_COLUMNS)
Row = Sequence[str]


def table(title: str, rows: Sequence[Row], widths: Sequence[float], align: str, layer: Layer = Layer.TEXT) -> Canvas:
    """The first row is the heading. `align` has "<" or ">" for each column. Long cells take more lines."""
    canvas, edges, top = Canvas(), np.cumsum([0, *widths]), 0.0
    canvas.text(Layer.TITLE, shortened(title, edges[-1], NORMAL)[0], 0, 1.6, NORMAL)
    for number, row in enumerate(rows):
        cells = _cells(row, widths)
        for lines, left, right, way in zip(cells, edges[:-1], edges[1:], align, strict=True):
            for index, line in enumerate(lines):
                x, y = right - PAD if way == ">" else left + PAD, top - ROW * (index + 1) + 1.0
                canvas.text(layer if number else Layer.TEXT, line, x, y, align=float(way == ">"))
        top -= ROW * max(map(len, cells))
        canvas.line(Layer.TABLE if number else Layer.TITLE, [[0, top], [edges[-1], top]])
    for x in edges[1:-1]:
        canvas.line(Layer.TABLE, [[x, 0], [x, top]])
    canvas.frame(Layer.TITLE, 0, top, edges[-1], 0)
    return canvas


def tables(title: str, rows: Sequence[Row], align: str, room: Array, widest: float = 110.0) -> list[Canvas]:
    """As wide as its cells need, and in as many parts as `room` needs."""
    widths = [min(max(map(width_of, column)) + 2 * PAD + 0.1, widest) for column in zip(*rows, strict=True)]
    while sum(widths) > room[0]:
        widths[int(np.argmax(widths))] *= 0.9
    lines, parts, used = int((room[1] - 20) / ROW), [[rows[0]]], 0
    for row in rows[1:]:
        cells = _cells(row, widths)
        for first in range(0, max(map(len, cells)), lines):
            own = [cell[first : first + lines] for cell in cells]
            if (used := used + max(map(len, own))) > lines:
                parts.append([rows[0]])
                used = max(map(len, own))
            parts[-1].append(row if own == cells else [" ".join(cell) for cell in own])
    return [table(title, part, widths, align) for part in parts]


def whole_cm(length: float) -> str:
    return str(math.floor(length * 100 + 0.5001))


def bar_table(scene: Scene, counts: Sequence[tuple[Mark, int]], total: float | None) -> Canvas:
    """One line for each mark. `total` is the weight of the whole sheet, under the table's last part."""
    say = scene.say
    rows = [[say("Mark", "Pos."), "Ø", say("No.", "Cant."), say("Shape", "Forma"), say("Legs", "Tramos"), "L", "kg"]]
    for mark, count in counts:
        shape = mark.shape
        sizes = _legs_in_words(scene, shape), whole_cm(shape.length), say.number(count * shape.mass, 2)
        rows.append([mark.name, f"{shape.diameter * 1000:g}", str(count), "", *sizes])
    if total is not None:
        rows.append(["", "", "", "", say("Total of this sheet", "Total de la lámina"), "", say.number(total, 1)])
    title = say("Bars (Ø in mm, lengths in cm)", "Planilla (Ø en mm, longitudes en cm)")
    canvas = table(title, rows, BAR_COLUMNS, ">>><<>>", Layer.BAR_TABLE)
    for number, (mark, _) in enumerate(counts, 1):
        middle = np.array([sum(BAR_COLUMNS[:3]) + BAR_COLUMNS[3] / 2, -ROW * (number + 0.5)])
        canvas.line(Layer.BAR_TABLE, middle + _sketch(mark.shape, np.array([BAR_COLUMNS[3] - 2, ROW - 1.2])))
    return canvas


def by_mark(counts: Counter[Mark]) -> list[tuple[Mark, int]]:
    return sorted(counts.items(), key=lambda own: in_order(own[0].name))


def _cells(row: Row, widths: Sequence[float]) -> list[list[str]]:
    return [
        [cell] if width_of(cell) <= width - 2 * PAD else wrapped(cell, width - 2 * PAD)
        for cell, width in zip(row, widths, strict=True)
    ]


def _legs_in_words(scene: Scene, shape: BarSet) -> str:
    if len(shape.corners) == 2:
        return scene.say("straight", "recta")
    if (bending := bending_of(shape)).ring:
        return scene.say("ring, outside Ø", "aro, Ø exterior ") + whole_cm(2 * (bending.ring[0] + shape.diameter))
    text = "+".join(map(whole_cm, bending.legs))
    return (
        text if width_of(text) <= BAR_COLUMNS[4] - 2 * PAD else scene.say("see the schedule", "ver planilla de doblado")
    )


def _sketch(shape: BarSet, room: Array) -> Array:
    """With its longest leg level. It is stretched so that the hooks of a long bar show."""
    if len(shape.corners) == 2:
        return np.outer([-0.5, 0.5], [room[0], 0])
    legs = np.diff(shape.corners, axis=0)
    along = legs[np.linalg.norm(legs, axis=1).argmax()]
    along = along / np.linalg.norm(along)
    points = centre_line(shape) if shape.use != "main" else shape.corners
    rest = points - points[0] - np.outer((points - points[0]) @ along, along)
    across = np.linalg.svd(rest - rest.mean(axis=0), full_matrices=False)[2][0]
    flat = np.column_stack([points @ along, points @ (across * np.sign(across[np.abs(across).argmax()]))])
    box = bounds(flat)
    stretch = room / np.maximum(box[1] - box[0], 0.1)
    return (flat - box.mean(axis=0)) * (np.minimum(stretch, stretch[1]) if shape.use != "main" else stretch)


def tally(sets: Iterable[Bars]) -> Counter[Mark]:
    counts = Counter[Mark]()
    for own in sets:
        counts[own.own.mark] += len(own.lines)
    return +counts
