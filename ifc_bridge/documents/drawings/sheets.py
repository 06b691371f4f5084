"""Blocks packed on sheets. The strip on the right holds the table of bars, the warnings and the title block."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.details import Block, warning
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.scene import Scene
from ifc_bridge.documents.drawings.shapes import LARGE, NORMAL, SMALL, shortened
from ifc_bridge.documents.drawings.tables import ROW, STRIP, bar_table, by_mark
from ifc_bridge.documents.language import Language, plain
from ifc_bridge.write.marks import Mark

PAPERS = {"A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
BINDING, MARGIN, INSET, BETWEEN = 20.0, 10.0, 4.0, 8.0
TITLE_BLOCK, WARNINGS = 78.0, 28.0


@dataclass
class Chapter:
    name: str  # for the files
    title: str
    blocks: list[Block]


@dataclass
class Sheet:
    chapter: Chapter
    blocks: list[Block] = field(default_factory=list)
    places: list[tuple[float, float]] = field(default_factory=list)  # from the top left, rightwards and down
    bars: Counter[Mark] = field(default_factory=Counter)

    @property
    def title(self) -> str:
        topics = list(dict.fromkeys(block.topic for block in self.blocks if block.topic))
        listed = ", ".join(topics) if len(topics) < 4 else f"{topics[0]} … {topics[-1]}"
        return f"{self.chapter.title}: {listed}" if topics else self.chapter.title

    @property
    def scales(self) -> list[int]:
        """That of the first view comes first."""
        return list(dict.fromkeys(scale for block in self.blocks for scale in block.scales))


class Paper:
    def __init__(self, name: str, say: Language) -> None:
        self.overflow = say("table, continued", "planilla, continuación")
        self.name, (self.width, self.height) = name, PAPERS[name]
        self.room = np.array([self.width - BINDING - MARGIN - STRIP - 3 * INSET, self.height - 2 * (MARGIN + INSET)])
        # The lines of the table of bars: in the strip, and in each further column.
        self.lines = [int((self.room[1] - taken) / ROW) - 4 for taken in (TITLE_BLOCK + WARNINGS, 0)]

    def packed(self, chapter: Chapter) -> list[Sheet]:
        sheets: list[Sheet] = []
        for block in chapter.blocks:
            if not sheets or sheets[-1].blocks[0].topic == self.overflow or not self._takes(sheets[-1], block):
                sheets += self._begun(chapter, block)
        return sheets

    def _takes(self, sheet: Sheet, block: Block) -> bool:
        bars = sheet.bars + block.bars
        places = _packed([own.canvas.size for own in (*sheet.blocks, block)], partial(self._width_to, len(bars)))
        if places:
            sheet.blocks, sheet.places, sheet.bars = [*sheet.blocks, block], places, bars
        return bool(places)

    def _begun(self, chapter: Chapter, block: Block) -> list[Sheet]:
        """A table that has no room beside its block goes on in further sheets."""
        sheets, left = [Sheet(chapter, [block], [(0.0, 0.0)])], by_mark(block.bars)
        while True:
            free = self.room[0] - sheets[-1].blocks[0].canvas.size[0]
            lines = self.lines[0] + self.lines[1] * max(int(free / (STRIP + INSET)), 0)
            sheets[-1].bars, left = Counter(dict(left[:lines])), left[lines:]
            if not left:
                return sheets
            sheets.append(Sheet(chapter, [Block(Canvas(), self.overflow, shown=block.shown)], [(0.0, 0.0)]))

    def _width_to(self, lines: int, depth: float) -> float:
        if depth > self.room[1]:
            return 0.0
        if not lines and depth < self.room[1] - TITLE_BLOCK - WARNINGS:
            return float(self.room[0] + STRIP + INSET)
        return float(self.room[0] - (STRIP + INSET) * max(math.ceil((lines - self.lines[0]) / self.lines[1]), 0))

    def drawn(self, scene: Scene, sheet: Sheet, number: int, count: int) -> Canvas:
        canvas, right, top = Canvas(), self.width - MARGIN, self.height - MARGIN
        canvas.frame(Layer.FRAME, BINDING, MARGIN, right, top)
        for block, (x, y) in zip(sheet.blocks, sheet.places, strict=True):
            canvas.put(block.canvas, BINDING + INSET + x, top - INSET - y)
        rows, left = by_mark(sheet.bars), right - INSET - STRIP
        further = max(math.ceil((len(rows) - self.lines[0]) / self.lines[1]), 0)
        total = sum(mark.shape.mass * many for mark, many in rows)
        for column in range(further, -1, -1):
            own, rows = rows[: self.lines[1]], rows[self.lines[1] :]
            if own:
                table = bar_table(scene, own, None if rows else total)
                canvas.put(table, left - column * (STRIP + INSET), top - INSET)
        self._title_block(scene, canvas, sheet, f"{number} {scene.say('of', 'de')} {count}")
        if text := warning(scene, (piece for block in sheet.blocks for piece in block.shown)):
            heading, names = text.split(". ", 1)
            lines = shortened(names, STRIP - 4, SMALL, 4)
            lines += [scene.say("The notes list them all.", "Las notas dan la lista completa.")] * lines[-1].endswith(
                "…"
            )
            low = MARGIN + INSET + TITLE_BLOCK + 2
            y = low + 8 + 3.15 * len(lines)
            canvas.frame(Layer.FLAG, left, low, left + STRIP, y)
            canvas.text(Layer.FLAG, heading, left + 2, y - 4.8, LARGE)
            for index, line in enumerate(lines):
                canvas.text(Layer.FLAG, line, left + 2, y - 9 - 3.15 * index)
        return canvas

    def _title_block(self, scene: Scene, canvas: Canvas, sheet: Sheet, number: str) -> None:
        say, dossier, given = scene.say, scene.dossier, scene.dossier.project.documents
        verdict, scales = dossier.results.verdict, ", ".join(f"1:{scale}" for scale in sorted(sheet.scales))
        scales = scales if len(sheet.scales) < 4 else say("as shown", "indicadas")
        rows = [
            (14, [(say("Project", "Obra"), dossier.title, 1.0)]),
            (8, [(say("Place", "Ubicación"), given.place, 1.0)]),
            (8, [(say("Client", "Comitente"), given.client, 1.0)]),
            (13, [(say("Drawing", "Plano"), sheet.title, 1.0)]),
            (15, [(say("Engineer", "Ingeniero"), given.engineer, 0.5), (say("Signature", "Firma y sello"), "", 0.5)]),
            (8, [(f"{say('Scale', 'Escala')} ({self.name})", scales or "–", 0.5),
                 (say("Structure as a whole", "Estructura en conjunto"), say.status(verdict), 0.5)]),
            (8, [(say("Date", "Fecha"), dossier.date, 0.5), (say("Sheet", "Lámina"), number, 0.5)]),
        ]  # fmt: skip
        left, top = self.width - MARGIN - INSET - STRIP, MARGIN + INSET + TITLE_BLOCK
        canvas.frame(Layer.FRAME, left, top - TITLE_BLOCK, left + STRIP, top)
        for height, cells in rows:
            x = left
            for name, value, share in cells:
                canvas.frame(Layer.TABLE, x, top - height, x + share * STRIP, top)
                canvas.text(Layer.TEXT, name, x + 1.5, top - 2.5, 1.5)
                size, is_bad = 2.6 if height == 14 else NORMAL, verdict != "pass" and value == say.status(verdict)
                for index, line in enumerate(shortened(plain(value), share * STRIP - 3, size, 1 + (height > 8))):
                    y = top - 4.3 - size * (1 + 1.7 * index)
                    canvas.text(Layer.FLAG if is_bad else Layer.TITLE, line, x + 1.5, y, size)
                x += share * STRIP
            top -= height
        made = say(
            "ifc-bridge · Not valid until reviewed and signed", "ifc-bridge · Sin validez hasta su revisión y firma"
        )
        canvas.text(Layer.TEXT, made, left + 1.5, top - 2.8, 1.5)


def _packed(sizes: Sequence[Array], width_to: Callable[[float], float]) -> list[tuple[float, float]]:
    """In rows, where a low block may go under the one before. Empty where they do not all fit.

    `width_to` gives the width that is free down to some depth."""
    places: list[tuple[float, float]] = []
    top = bottom = left = right = under = 0.0
    for w, h in sizes:
        if places and under + h + BETWEEN <= bottom and left + w <= width_to(under + h):
            x, y = left, under
        elif right + w <= width_to(top + h):
            x, y = right, top
        elif w <= width_to(bottom + h):
            x, y, top, right = 0.0, bottom, bottom, 0.0
        else:
            return []
        places.append((x, y))
        left, right, under = x, max(right, x + w + BETWEEN), y + h + BETWEEN
        bottom = max(bottom, under)
    return places
