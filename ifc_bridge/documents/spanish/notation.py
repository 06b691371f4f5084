"""What has no words to translate: numbers, formulas, bar notation and the numbers of clauses."""

import re

from ifc_bridge.documents.spanish.catalogue import symbols

NUMBER = r"[-+−]?(?:\d{1,30}(?:\.\d{1,30})?(?:e[-+]?\d{1,3})?|inf|nan)%?"
_CLAUSE = r"(?:[A-Z]\.?)?[1-9]\d{0,2}(?:\.\d{1,3}){0,6}[a-z]?"
CLAUSES = re.compile(rf"{_CLAUSE}(?:, {_CLAUSE}){{0,12}}")
CITATION = re.compile(rf"(?:[A-Z]{{2}}[A-Z\d -]{{0,30}} )?{CLAUSES.pattern}")

_TOKEN = re.compile(r"[\w']+")
_SHORT_WORDS = frozenset(
    {"an", "at", "be", "by", "do", "if", "in", "is", "it", "no", "of", "on", "or", "so", "to", "up"}
)
# What looks like a word, and is a function, a unit or a symbol.
_SYMBOLS = frozenset(
    {"max", "min", "sin", "cos", "tan", "cot", "atan", "sqrt", "exp", "log", "abs", "rad", "deg", "inf", "nan"}
    | {"tanh", "fpu", "fce", "fci", "eff", "real", "dia", "Fexx", "Ngamma"}
    | {"alpha", "beta", "gamma", "delta", "eps", "theta", "lambda", "rho", "sigma", "tau", "phi", "psi", "omega"}
)
_SYMBOL_WORD = re.compile(r"(?:_|(?<!\w))[a-z]+(?![^\W_])")
_QUANTITY = re.compile(r"(?<![\w.])[Øø√]?\d[\w.]*")


def is_notation(text: str) -> bool:
    return not any(map(_is_word, _TOKEN.findall(text)))


def _is_word(token: str) -> bool:
    token = token.removesuffix("'s")
    if not (token.isascii() and token.isalpha() and token[1:].islower()) or token in _SYMBOLS or token in symbols():
        return False
    if len(token) < (3 if token[0].islower() else 4):
        return token in _SHORT_WORDS or token in ("The", "Rod")
    return any(vowel in token.lower() for vowel in "aeiou")


def with_spanish_symbols(notation: str) -> str:
    spanish = _SYMBOL_WORD.sub(lambda found: symbols().get(found[0], found[0]), notation)
    return spanish.replace(", as ", ", porque ").replace("; as ", ", porque ")


def with_commas(notation: str) -> str:
    """Decimal commas. A comma between arguments, or between two numbers, becomes a semicolon."""
    letters, depth = list(notation), 0
    for at, letter in enumerate(notation):
        depth += (letter in "([") - (letter in ")]")
        between_numbers = notation[at - 1].isdigit() and notation[at + 2 : at + 3].isdigit()
        if notation.startswith(", ", at) and (depth > 0 or between_numbers):
            letters[at] = ";"
    return decimal_commas("".join(letters))


def decimal_commas(text: str) -> str:
    """What starts with a letter is a name, and what has two points is a clause."""
    return _QUANTITY.sub(_decimal, text)


def _decimal(found: re.Match[str]) -> str:
    is_clause = re.search(r"\.\d{1,3}\.\d", found[0])
    return found[0] if is_clause else re.sub(r"(?<=\d)\.(?=\d)", ",", found[0])
