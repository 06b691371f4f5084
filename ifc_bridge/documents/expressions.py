"""A calculator for arithmetic as a report prints it: numbers, + − × /, powers, roots and a few functions."""

import math
import re
from collections.abc import Callable

THIN = "\u202f"  # between thousands
SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
CONSTANTS = {"π": math.pi, "½": 1 / 2, "⅓": 1 / 3, "⅔": 2 / 3, "¼": 1 / 4, "¾": 3 / 4}
ROOTS = {"√": 1 / 2, "∛": 1 / 3, "∜": 1 / 4}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "ln": math.log,
    "exp": math.exp,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "atan": math.atan,
}
NUMBER = rf"\d+(?:{THIN}\d{{3}})*(?:\.\d+)?"
_TOKEN = re.compile(rf"{NUMBER}|[a-z]+|[{SUPERSCRIPTS}]+|\S")
_PLAIN = str.maketrans(SUPERSCRIPTS, "-0123456789")


def evaluated(text: str) -> float | None:
    """The value of `text`, or None if it is not arithmetic or has no finite value."""
    reader = _Reader(_TOKEN.findall(text))
    try:
        value = reader.sum()
    except (ArithmeticError, ValueError, TypeError, RecursionError):
        return None
    return value if not reader.ahead and math.isfinite(value) else None


class _Reader:
    """Recursive descent, with a method for each level of precedence."""

    def __init__(self, tokens: list[str]) -> None:
        self.ahead = tokens[::-1]

    def take(self, *wanted: str) -> str:
        return self.ahead.pop() if self.ahead and self.ahead[-1] in wanted else ""

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise ValueError(f"{token} is missing")

    def sum(self) -> float:
        value = self.product()
        while sign := self.take("+", "−"):
            value += self.product() * (1 if sign == "+" else -1)
        return value

    def product(self) -> float:
        value = self.power()
        while operator := self.take("×", "/"):
            value = value * self.power() if operator == "×" else value / self.power()
        return value

    def power(self) -> float:
        if self.take("−"):
            return -self.power()
        value = self.atom()
        if self.take("^"):
            return math.pow(value, self.power())
        if self.ahead and self.ahead[-1][0] in SUPERSCRIPTS:
            return math.pow(value, int(self.ahead.pop().translate(_PLAIN)))
        return value

    def atom(self) -> float:
        token = self.ahead.pop() if self.ahead else ""
        if token in ROOTS:
            return math.pow(self.atom(), ROOTS[token])
        if token in CONSTANTS:
            return CONSTANTS[token]
        if token in FUNCTIONS:
            self.expect("(")
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
            self.expect(")")
            return float(FUNCTIONS[token](*arguments))
        if token in ("(", "["):
            value = self.sum()
            self.expect(")" if token == "(" else "]")
            return value
        if not re.fullmatch(NUMBER, token):
            raise ValueError(f"{token} is no number")
        value = float(token.replace(THIN, ""))
        return math.radians(value) if self.take("°") else value
