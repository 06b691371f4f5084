"""The templates of the TOML files beside this one, indexed by their words."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

SLOT = re.compile(r"\{([a-z]+\d?)\}")
_SYMBOLS = "symbols.toml"
_WORD = re.compile(r"(?<![\w'])[A-Za-z]+(?![\w'])")


@dataclass(frozen=True)
class Template:
    english: str
    spanish: str
    topic: str  # its file, without the suffix
    literals: tuple[str, ...]  # before, between and after the slots
    slots: tuple[str, ...]

    def could_match(self, text: str) -> bool:
        literals = self.literals
        return text.startswith(literals[0]) and text.endswith(literals[-1]) and all(own in text for own in literals)


class Catalogue:
    def __init__(self, templates: list[Template]) -> None:
        self.templates = templates
        self.exact = {template.english: template for template in templates if not template.slots}
        # Each template is filed under its rarest word, and under "" if it has none.
        words = {own: _WORD.findall(SLOT.sub("_", own.english)) for own in templates if own.slots}
        counts = Counter(word for own in words.values() for word in own)
        self._filed: dict[str, list[Template]] = {}
        for template, own in words.items():
            self._filed.setdefault(min(own, key=counts.__getitem__, default=""), []).append(template)

    def candidates(self, text: str) -> Iterator[Template]:
        for word in (*dict.fromkeys(_WORD.findall(text)), ""):
            yield from (template for template in self._filed.get(word, ()) if template.could_match(text))


@cache
def catalogue(topic: str = "") -> Catalogue:
    """Of one file, or of all."""
    if topic:
        return Catalogue([template for template in catalogue().templates if template.topic == topic])
    templates = []
    for file in sorted(files(__package__).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml") and file.name != _SYMBOLS:
            for english, spanish in tomllib.loads(file.read_text(encoding="utf-8")).items():
                parts = SLOT.split(english)
                templates.append(Template(english, spanish, file.name[:-5], tuple(parts[::2]), tuple(parts[1::2])))
    return Catalogue(templates)


@cache
def symbols() -> dict[str, str]:
    return tomllib.loads(files(__package__).joinpath(_SYMBOLS).read_text(encoding="utf-8"))
