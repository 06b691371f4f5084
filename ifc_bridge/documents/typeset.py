"""PDF through Typst, offline."""

import re
from collections.abc import Mapping
from typing import Any

import typst

from ifc_bridge.documents.language import plain

# Typst carries fonts for these scripts. Looking through the system's fonts is slow, and makes pages differ by machine.
_FOREIGN = re.compile("[\u0530-\u1cff\u2e80-\U0010ffff]")


def quoted(text: str) -> str:
    """A string literal, in which nothing is markup."""
    return '"' + plain(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def pdf(source: str, pictures: Mapping[str, str]) -> bytes:
    """`pictures` holds the SVG files that `source` names."""
    files = {"main.typ": source, **pictures}
    is_foreign = any(_FOREIGN.search(text) for text in files.values())
    encoded: Any = {name: text.encode() for name, text in files.items()}
    return bytes(typst.compile(encoded, ignore_system_fonts=not is_foreign))
