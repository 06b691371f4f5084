"""List what the Spanish catalogue lacks, and what it no longer needs.

python -m tests.spanish.gaps [results.json ...]
"""

import json
import re
import sys
import tomllib
from functools import cache
from pathlib import Path

from ifc_bridge.documents.spanish import untranslated
from ifc_bridge.documents.spanish.catalogue import SLOT, catalogue
from ifc_bridge.documents.spanish.notation import is_notation
from ifc_bridge.documents.spanish.reading import Reader, Reading
from tests.spanish.source import HOLE, engine_texts

LISTS = tomllib.loads(Path(__file__).with_name("exceptions.toml").read_text(encoding="utf-8"))
# The keys of results.json that hold the engine's words.
TOLD = {
    "reason", "note", "text", "clause", "formula", "reinforcement", "section", "proposed_section", "role", "material",
    "governing_check", "limit_state", "kind", "status", "verdict", "at", "connection", "symbol",
}  # fmt: skip


class SourceReader(Reader):
    """A hole fits any slot, and a name must be one."""

    def slot(self, kind, text):
        if text == HOLE or (kind not in ("text", "math") and HOLE in text and is_notation(text)):
            return Reading(text)
        return None if kind == "name" else super().slot(kind, text)


def is_wording(text):
    """Not a symbol, a code's id, or the name of something in IFC."""
    is_name = re.fullmatch(r"\S*[A-Z_\d/.]\S*", text) and text not in catalogue().exact
    return not is_name and not is_notation(text)


def _pattern(text):
    return "(.*?)".join(map(re.escape, text.split(HOLE)))


def instances(text, strings):
    """The templates that a text with holes stands for, each with what fills the holes: slots, or other `strings`."""
    pattern, found = re.compile(_pattern(text)), {}
    for own in catalogue().templates if HOLE in text else ():
        if match := pattern.fullmatch(own.english):
            fillers = [SLOT.sub(HOLE, words).strip(" ,") for words in match.groups()]
            if all(words in strings or not is_wording(words) for words in fillers):
                found[own] = fillers
    return found


def is_assembled(part):
    """It is a piece of one of the templates that are listed as such."""
    pattern = re.sub(r"\b[xy12]\b", r"\\S+", _pattern(part))
    return any(re.search(rf"(?<![\w{{-]){pattern}(?![\w}}-])", own) for own in LISTS["assembled"])


def audit(texts):
    """The texts that lack a translation, and the templates that no text needs."""
    used, doubts, excused = set(), [], set(LISTS["never_shown"])
    strings = {own.text.strip(" ,") for own in texts if HOLE not in own.text}
    for own in texts:
        # A citation's "?" is printed in words, and a hole right after a word holds an ending that may be absent.
        text = re.sub(rf"(?<=[a-z)]){HOLE}(?=\.|$)", "", own.text).strip(" ;.").removesuffix("?")
        text = HOLE + text if text.startswith(", ") else text
        reading = SourceReader().read(text)
        used.update(reading.used)
        if not is_wording(text) or {own.text, text} & set(LISTS["never_shown"]):
            continue
        as_a_whole = instances(text, strings)
        used.update(as_a_whole)
        for part in reading.unknown:
            found = instances(part, strings) or as_a_whole
            used.update(found)
            excused.update(words for holes in found.values() for words in holes)
            doubts += [(own, part)] * (own.is_needed and not found)
    lacking = dict.fromkeys(own for own, part in doubts if part not in excused and not is_assembled(part))
    stale = [own for own in catalogue().templates if own not in used and own.english not in LISTS["assembled"]]
    return list(lacking), stale


@cache
def source_audit():
    return audit(engine_texts())


def texts_in(value, key=""):
    """Of the JSON of results. The names of elements, cases and cuts are the user's."""
    if isinstance(value, dict):
        for name, own in value.items():
            yield from texts_in(own, "text" if (key, name) == ("checks", "name") else name)
    elif isinstance(value, list):
        for own in value:
            yield from texts_in(own, key)
    elif isinstance(value, str) and key in TOLD | {"combination", "combinations"}:
        yield value


def left_in_english(texts):
    return sorted({part for text in set(texts) for part in untranslated(text)})


def main(paths):
    lacking, stale = source_audit()
    lines = [f"no Spanish: {own}" for own in lacking]
    lines += [f"not used: {own.topic}.toml: {own.english!r}" for own in stale]
    for path in paths:
        results = json.loads(Path(path).read_text(encoding="utf-8"))
        lines += [f"no Spanish: {path}: {part!r}" for part in left_in_english(texts_in(results))]
    print("\n".join(lines) or "Every text has its Spanish.")
    return bool(lines)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
