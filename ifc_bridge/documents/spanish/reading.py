"""Find the templates that a finished text was made from, and fill in their Spanish."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ifc_bridge.documents.spanish.catalogue import SLOT, Catalogue, Template, catalogue
from ifc_bridge.documents.spanish.notation import (
    CITATION,
    CLAUSES,
    NUMBER,
    decimal_commas,
    is_notation,
    with_commas,
    with_spanish_symbols,
)

# Where a text falls into parts that can be translated, or left in English, each on its own.
_BREAK = re.compile(r"(; |: |\. |\.\Z)")
_TERM = re.compile(r"(?:^(?:- )?| [-+] )\d{1,9}(?:\.\d{1,9})?(?:e-\d\d)? ")
_FIRST_TERM = re.compile(r"(?:^|: )(?=(?:- )?\d[\d.e-]{0,20} )")
_AFTER_A_TITLE = re.compile(r"[\d.]{1,20} SW\b")  # which is the user's, though it may read as ours
_TABLE = r"\[\[?[a-z_.]{1,30}\]\]?"
# The slots that are copied as they are, but for a number's decimal point.
_FORMS = {
    "n": re.compile(NUMBER),
    "ref": CLAUSES,
    "axis": re.compile("[xyzXYZ]"),
    "word": re.compile(r"\S+"),
    "id": re.compile(r"[A-Z+-]\S*"),
    "key": re.compile(rf"{_TABLE}(?: \w+)?"),
}
# A list reads the same wherever it is first cut.
_LISTS = {("", word, "") for word in (", ", " and ", " or ")}
SLOT_KINDS = {*_FORMS, "text", "math", "name", "case", "combination"}
# No text of ours comes near these. They bound the work on one that is not ours.
MOST_PARTS, LONGEST, DEEPEST, MOST_TRIES = 8, 4000, 40, 20_000


class Reading(NamedTuple):
    spanish: str
    cost: int = 0  # of two readings, the one that copies less and takes fewer templates is right
    used: tuple[Template, ...] = ()
    unknown: tuple[str, ...] = ()


def _joined(spanish: str, parts: Iterable[Reading], *own: Template) -> Reading:
    cost, used, unknown = len(own), list(own), list[str]()
    for part in parts:
        cost += part.cost
        used += part.used
        unknown += part.unknown
    return Reading(spanish, cost, tuple(used), tuple(unknown))


def _is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")") and text.count("[") == text.count("]")


class Reader:
    """Of one text."""

    def __init__(self, comma: bool = True) -> None:
        self._comma, self._depth, self._tries = comma, 0, 0
        self._known: dict[str, Reading | None] = {}

    def read(self, text: str) -> Reading:
        """A template may span several parts, and a user's name may hold a break: take the cheapest grouping."""
        pieces = _BREAK.split(text)
        count = len(pieces) // 2 + 1
        best: list[tuple[int, int, Reading]] = [(0, 0, Reading(""))]  # cost so far, first part, and its reading
        for end in range(1, count + 1):
            last = pieces[2 * end - 2]
            options = [(end - 1, Reading(last, 3 * len(last), (), (last,) if last.strip() else ()))]
            for start in range(max(end - MOST_PARTS, 0), end):
                span = "".join(pieces[2 * start : 2 * end - 1])
                if start and _AFTER_A_TITLE.match(span):
                    continue
                readings = self.whole(span), self.combination(span) if start == 0 else None
                options += [(start, found) for found in readings if found]
            start, found = min(options, key=lambda own: best[own[0]][0] + own[1].cost)
            best.append((best[start][0] + found.cost + 1, start, found))
        parts, end = [], count
        while end:
            _, end, found = best[end]
            parts += [found, Reading(pieces[2 * end - 1] if end else "")]
        return _joined("".join(part.spanish for part in parts[::-1]), parts[::-1])

    def whole(self, text: str) -> Reading | None:
        """Nothing, unless all of it is understood."""
        if text not in self._known:
            if template := catalogue().exact.get(text):
                self._known[text] = self._filled(template, {})
            else:
                self._known[text] = self._notation(text) or self._matched(text, catalogue())
        return self._known[text]

    def case(self, name: str) -> Reading:
        """Only what the program adds to the name of a load case is translated."""
        if template := catalogue("cases").exact.get(name):
            return self._filled(template, {})
        return self._matched(name, catalogue("cases")) or Reading(name, len(name))

    def combination(self, text: str, certain: bool = False) -> Reading | None:
        """Such as "U1: 1.2 SW + 1.6 L". Unless it is `certain` to be one, it must have a case of ours."""
        first = _FIRST_TERM.search(text)
        if first is None or ("; " in text and not certain):
            return None
        title, terms = text[: first.end()], text[first.end() :]
        before, *names = _TERM.split(terms)
        cases = [self.case(name) for name in names]
        named = "SW" in names or any(own.used for own in cases)
        if before or not (certain or named):
            return None
        words = (self._decimal(factor) + own.spanish for factor, own in zip(_TERM.findall(terms), cases, strict=True))
        return _joined(title + "".join(words), [Reading(title, len(title)), *cases])

    def slot(self, kind: str, text: str) -> Reading | None:
        if kind in _FORMS:
            return Reading(self._decimal(text) if kind == "n" else text) if _FORMS[kind].fullmatch(text) else None
        if kind == "name":
            return Reading(text, len(text))
        if kind == "case":
            return self.combination(text, certain=True) or self.case(text)
        if kind == "combination":
            return self.combination(text, certain=True)
        if not text or text != text.strip() or not _is_balanced(text):
            return None
        if kind == "math":
            spanish = with_spanish_symbols(with_commas(text) if self._comma else text) if is_notation(text) else ""
            return Reading(spanish, len(text)) if spanish else None
        return self.whole(text)

    def _notation(self, text: str) -> Reading | None:
        if CITATION.fullmatch(text):
            return Reading(text)
        return None if _BREAK.search(text) else self.slot("math", text)

    def _decimal(self, number: str) -> str:
        number = number.replace("%", " %")
        return number.replace(".", ",") if self._comma else number

    def _matched(self, text: str, templates: Catalogue) -> Reading | None:
        if len(text) > LONGEST or self._depth > DEEPEST:
            return None
        self._tries *= self._depth > 0
        self._depth += 1
        found = [
            self._filled(template, slots)
            for template in templates.candidates(text)
            for slots in islice(
                self._fillings(template, text, 0, len(template.literals[0])),
                1 if template.literals in _LISTS else None,
            )
        ]
        self._depth -= 1
        return min(found, key=lambda own: own.cost, default=None)

    def _fillings(self, template: Template, text: str, index: int, start: int) -> Iterator[dict[str, Reading]]:
        """The ways in which the text from `start` on fills the slots from `index` on."""
        slot, after = template.slots[index], template.literals[index + 1]
        is_last, kind = index == len(template.slots) - 1, slot.rstrip("0123456789")
        # With no word of ours beside it, a name could swallow the next message.
        is_open = kind != "text" and ((index == 0 and not template.literals[0]) or (is_last and not after))
        end = len(text) - len(after) if is_last else text.find(after, start)
        while end >= start and self._tries < MOST_TRIES:
            self._tries += 1
            if is_open and "; " in text[start:end]:
                return
            # A text is the dearest slot to try, so it waits until the rest is known to fit.
            if kind == "text" or self.slot(kind, text[start:end]):
                rest = [{}] if is_last else list(self._fillings(template, text, index + 1, end + len(after)))
                if rest and (found := self.slot(kind, text[start:end])):
                    yield from ({slot: found} | others for others in rest)
            end = -1 if is_last else text.find(after, end + 1)

    def _filled(self, template: Template, slots: dict[str, Reading]) -> Reading:
        """The catalogue writes its own quantities with a decimal point, and has the numbers of clauses in slots."""
        parts = SLOT.split(template.spanish)
        parts[::2] = map(decimal_commas, parts[::2]) if self._comma else parts[::2]
        parts[1::2] = (slots[slot].spanish for slot in parts[1::2])
        return _joined("".join(parts), slots.values(), template)
