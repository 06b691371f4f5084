"""The engine's finished English texts, in Spanish. docs/languages.md says how to add one."""

from functools import lru_cache

from ifc_bridge.documents.spanish.reading import Reader

__all__ = ["translate", "translate_case", "untranslated"]


@lru_cache(maxsize=1 << 16)
def translate(text: str, comma: bool = True) -> str:
    """Parts that are not known stay as they are. With `comma`, quantities get a decimal comma."""
    return Reader(comma).read(text).spanish


@lru_cache(maxsize=1 << 14)
def translate_case(name: str, comma: bool = True) -> str:
    """A load case or a combination. Unlike `translate`, it cannot take a user's case "wind" for a word of ours."""
    found = Reader(comma).slot("case", name)
    return found.spanish if found else name


def untranslated(text: str) -> list[str]:
    """The parts that `translate` leaves in English."""
    return list(Reader().read(text).unknown)
