"""Views gathered under one caption, and the blocks of them that go on sheets."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.scene import Piece, Scene
from ifc_bridge.documents.drawings.shapes import LARGE, SMALL, shortened, width_of
from ifc_bridge.documents.drawings.tables import tally
from ifc_bridge.documents.drawings.view import View
from ifc_bridge.documents.language import in_order
from ifc_bridge.write.marks import Mark

GAP = 6.0
CAPTION = 24.0  # mm that a view leaves free for its caption
T = TypeVar("T")


@dataclass
class Block:
    """What is never split between sheets."""

    canvas: Canvas
    topic: str = ""  # for the sheet's title
    scales: list[int] = field(default_factory=list)
    shown: list[Piece] = field(default_factory=list)
    bars: Counter[Mark] = field(default_factory=Counter)  # those that its sheet tables


@dataclass
class Detail:
    title: str
    views: Sequence[Canvas]
    pieces: Sequence[Piece] = ()  # all that it stands for
    bars: Counter[Mark] = field(default_factory=Counter)  # of all those pieces
    notes: Sequence[str] = ()
    topic: str = ""
    stacked: bool = False  # each view under the one before
    is_partial: bool = False  # other details show more of its pieces, so the sheet's title says which view it is

    def blocks(self, scene: Scene, room: Array) -> list[Block]:
        blocks: list[Block] = []
        rows = _rows(self.views, 0 if self.stacked else room[0])
        while rows:
            scale = next((f"  1:{own.scale}" for view in rows[0] for own in _views_in(view) if not own.title), "")
            more = f" ({scene.say('continued', 'continuación')})" * bool(blocks) + scale
            width = min(
                max(*(_width(row) for row in rows), min(width_of(self.title + more, LARGE) + 1, 120), 50), room[0]
            )
            block = Block(Canvas(), self.topic, shown=list(self.pieces))
            top = self._caption(scene, block.canvas, more, width)
            while rows and (not block.canvas.parts or _height(rows[0]) - top <= room[1]):
                left = 0.0
                for view in (row := rows.pop(0)):
                    left = block.canvas.put(view, left, top)[1, 0] + GAP
                    block.scales += [own.scale for own in _views_in(view)]
                    block.shown += [piece for own in _views_in(view) for piece in own.shown]
                    block.bars += sum((own.tabled for own in _views_in(view)), Counter())
                top -= _height(row) + GAP / 2
            if (
                (rows or blocks or self.is_partial)
                and self.topic
                and (name := next((own.title for own in _views_in(block.canvas)), ""))
            ):
                block.topic += f" ({name[0].lower()}{name[1:]})" * (len(name) > 3)
            blocks.append(block)
        # Each sheet tables what its views show, for every copy. The first tables what no view has claimed.
        claimed = sum((block.bars for block in blocks), Counter[Mark]())
        for block in blocks:
            block.bars = Counter({mark: n * self.bars[mark] // claimed[mark] for mark, n in block.bars.items()})
        if blocks:
            blocks[0].bars += self.bars - sum((block.bars for block in blocks), Counter[Mark]())
        return blocks

    def _caption(self, scene: Scene, canvas: Canvas, more: str, width: float) -> float:
        top = 0.0
        if self.title:
            title = " ".join(shortened(self.title, width - 20, LARGE, 2)) + more
            top = canvas.paragraph(Layer.TITLE, title, 0, top, width, LARGE)
            canvas.line(Layer.TITLE, [[0, top], [min(width_of(self.title + more, LARGE), width), top]])
            top -= 1
        for note in self.notes:
            top = canvas.paragraph(Layer.TEXT, note, 0, top, width, SMALL)
        for line in shortened(warning(scene, self.pieces), width, SMALL, 3):
            top = canvas.paragraph(Layer.FLAG, line, 0, top, width, SMALL) if line else top
        return top - 2


def warning(scene: Scene, pieces: Iterable[Piece]) -> str:
    """Empty where all pass."""
    by_status = grouped((piece for piece in pieces if piece.is_flagged), lambda piece: piece.item.result.status)
    lists = [f"{scene.say.status(own[0].item.result.status)} ({len(set(own))}): {tags(own)}" for own in by_status]
    return f"{scene.say('NOT FOR CONSTRUCTION', 'NO APTO PARA CONSTRUIR')}. {'; '.join(lists)}" if lists else ""


def tags(pieces: Iterable[Piece]) -> str:
    return ranges(sorted({piece.tag for piece in pieces}, key=in_order))


def ranges(names: Sequence[str]) -> str:
    """Three or more that follow each other are written C1…C3."""
    runs: list[list[str]] = []
    for name in names:
        if runs and name == following(runs[-1][-1]):
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(f"{run[0]}…{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def following(name: str) -> str:
    found = re.fullmatch(r"(.*?)([0-9]{1,9})", name)
    return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}" if found else ""


def grouped(things: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    groups: dict[Hashable, list[T]] = {}
    for thing in things:
        groups.setdefault(key(thing), []).append(thing)
    return list(groups.values())


def bars_of(pieces: Iterable[Piece]) -> Counter[Mark]:
    return tally(own for piece in pieces for own in piece.bars)


def times(count: int) -> str:
    return f" (×{count})" if count > 1 else ""


def in_rows(views: Sequence[Canvas], width: float) -> list[Canvas]:
    """Side by side, in as many rows as they need."""
    found = []
    for row in _rows(views, width):
        found.append(Canvas())
        for view, left in zip(row, np.cumsum([0, *(view.size[0] + GAP for view in row)]), strict=False):
            found[-1].put(view, left, 0)
    return found


def _rows(views: Sequence[Canvas], width: float) -> list[list[Canvas]]:
    rows: list[list[Canvas]] = []
    for view in views:
        if rows and _width([*rows[-1], view]) <= width:
            rows[-1].append(view)
        else:
            rows.append([view])
    return rows


def _width(row: Sequence[Canvas]) -> float:
    return sum(float(view.size[0]) + GAP for view in row) - GAP


def _height(row: Sequence[Canvas]) -> float:
    return max(float(view.size[1]) for view in row)


def _views_in(canvas: Canvas) -> list[View]:
    return [canvas] if isinstance(canvas, View) else [view for part, *_ in canvas.parts for view in _views_in(part)]


def named(kind: str, pieces: Sequence[Piece]) -> str:
    """Their tags, after their kind unless the tags are words themselves."""
    return tags(pieces) if re.match(r"[^\W\d]{4}", pieces[0].tag) else f"{kind} {tags(pieces)}"
