"""What a document is made of. No text in a block is markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

Style = Literal["", "bold", "sub", "faint", "break", "pass", "fail", "not-checked", "incomplete", "excluded"]
Span = tuple[str, Style]
Text = str | Sequence[Span]
COLOURS = {
    "pass": "#1b6e35",
    "fail": "#b3141c",
    "not-checked": "#8f5a00",
    "incomplete": "#8f5a00",
    "excluded": "#666666",
}
TINTS = {"pass": "#e6f3e9", "fail": "#fbe7e7", "incomplete": "#fdf3dc"}
INK = "#1d3a5c"


def spans(text: Text) -> Sequence[Span]:
    return [(text, "")] if isinstance(text, str) else text


@dataclass
class Title:
    kind: str
    name: str
    facts: list[tuple[str, str]]


@dataclass
class Heading:
    """Level 0 has no number, and level 3 is not in the contents."""

    text: str
    level: int = 1
    new_page: bool = False


@dataclass
class Paragraph:
    text: Text
    small: bool = False
    leads: bool = False  # it stays on the page of what follows


@dataclass
class Bullets:
    items: Sequence[Text]


@dataclass
class Table:
    """`layout` has a character for each column.

    "l" and "r" are as wide as their text, set left and right. A digit is a share of the width that is left, and "R"
    is one share, set right.
    """

    head: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    layout: str
    has_total: bool = False


@dataclass
class Figures:
    """Side by side, as many as fit."""

    pictures: list[str]
    caption: str


@dataclass
class Banner:
    status: str
    title: str
    text: str


@dataclass
class Contents:
    title: str


@dataclass
class Signature:
    labels: list[str]


Block = Title | Heading | Paragraph | Bullets | Table | Figures | Banner | Contents | Signature


@dataclass
class Document:
    title: str
    language: str
    footer: str
    blocks: list[Block] = field(default_factory=list)
