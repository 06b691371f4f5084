"""How symbols are spelled: steps name them in ASCII ("eps_t"), formulas as they are printed ("εt")."""

import re
from functools import lru_cache

_NAMES = "alpha beta gamma delta eps zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega Delta"
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθκλμνξρστφχψωΔ", strict=True))
_GREEK_NAME = re.compile(rf"(?:^|(?<=_)|(?<=^[A-Z]))({'|'.join(GREEK)})(?![a-z])")
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿΑ-ΡΤ-Ωα-ορ-ω"  # without Σ and π, which are no symbols
SYMBOL = rf"[{_LETTER}](?:[{_LETTER}0-9_']|,(?=[a-z]))*"
# Symbols in lower case that could be taken for words. Those of two letters are subscripted unless listed as words.
_LOWER_CASE = re.compile(r"f(c[dkv]|ct[dmk]?|ce|s[c2]|y[cdkpt]d?|pu)|pcp|rts|[a-z]\d+[a-z]?|[a-z]'[a-z]{1,2}|[a-z]{2}")
_SHORT_WORDS = (
    "an as at be by if in is it no of on or so to up al de el en es la le lo ni se si su un ya mm cm kg kN ln"
)
_WHOLE = {*_SHORT_WORDS.split(), "Pa", "kPa", "daN", "Sin", "Con", "Por", "Del", "The", "Wood", "Park"}
_WHOLE |= {"A307", "A325", "A490", "F3", "F6", "F7"}  # grades of bolts, and clauses


@lru_cache(maxsize=1 << 12)
def key(symbol: str) -> str:
    """The same for all spellings of one symbol."""
    return re.sub("[_,]", "", _greek(symbol))


@lru_cache(maxsize=1 << 12)
def spelled(symbol: str) -> tuple[str, str]:
    """The base and the subscript of a step's symbol."""
    symbol = _greek(symbol)
    if not re.fullmatch(SYMBOL, symbol):
        return symbol, ""
    head, *rest = symbol.split("_")
    base, subscript = _split(head, words=False)
    return base, ",".join(filter(None, [subscript, *rest]))


def marked(formula: str) -> list[tuple[str, bool]]:
    """A formula cut into runs, True for those that are subscripts. Ordinary words stay whole."""
    runs = [("", False)]
    for index, part in enumerate(re.split(f"({SYMBOL})", formula)):
        base, subscript = (part, "") if index % 2 == 0 else spelled(part) if "_" in part else _split(part, words=True)
        runs[-1] = runs[-1][0] + base, False
        if subscript:
            runs += [(subscript, True), ("", False)]
    return [run for run in runs if run[0]]


def _greek(symbol: str) -> str:
    return _GREEK_NAME.sub(lambda name: GREEK[name[0]], symbol)


def _split(name: str, words: bool) -> tuple[str, str]:
    """Part a name after its first letter, unless it is a word, or capitals such as FS."""
    if words and name in _WHOLE:
        return name, ""
    is_greek = name[0] in GREEK.values()
    is_capital = re.fullmatch(r"[A-ZØ]'?[a-z0-9γ]{1,3}(,[a-z]+)?", name)
    if not (is_greek or is_capital or _LOWER_CASE.fullmatch(name)):
        return name, ""
    cut = 2 if name[1:2] == "'" else 1
    return name[:cut], name[cut:]
