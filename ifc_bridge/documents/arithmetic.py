"""The steps of a check with their numbers put in, for a reviewer to repeat on a calculator.

A line is printed only if the numbers, as printed, give the value that was recorded.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from design.model.units import GRAVITY, MPa
from ifc_bridge.documents.expressions import CONSTANTS, FUNCTIONS, NUMBER, ROOTS, SUPERSCRIPTS, THIN, evaluated
from ifc_bridge.documents.symbols import SYMBOL, key, marked, spelled
from ifc_bridge.results import Step

__all__ = ["marked", "spelled", "substituted"]

# Significant digits, and how near to the recorded value they must come. A small difference needs more of them.
PRECISIONS = ((4, 0.001), (6, 0.005))
NOISE = 1e-9  # in working units: what a solver leaves of a zero
MATERIAL_STRESS = 5 * MPa  # above any pressure of soil or wind
LITERAL_UNITS = {"mm": (1e-3, "m"), "m": (1.0, "m"), "m2": (1.0, "m2"), "MPa": (1e6, "Pa"), "kPa": (1e3, "Pa")}
LITERAL_UNITS |= {"kN/m2": (1e3, "Pa"), "kgf/m2": (GRAVITY, "Pa"), "kgf/cm2": (GRAVITY * 1e4, "Pa")}
_UNIT = "|".join(sorted(LITERAL_UNITS, key=len, reverse=True))
_TOKEN = re.compile(rf"{NUMBER}(?:°| (?:{_UNIT})(?![A-Za-z0-9_']))?|{SYMBOL}|[{SUPERSCRIPTS}]+|\S")
_SPACED = {"+": " + ", "−": " − ", "×": " × ", "·": " × ", ",": ", "}


@dataclass(frozen=True)
class Units:
    """A coherent system to work in: the sizes of its force and length, and its names."""

    force: float
    length: float
    names: tuple[str, str, str]  # force, length, stress

    def size(self, unit: str) -> float:
        sizes = {"N": self.force, "m": self.length, "Pa": self.force / self.length**2, "rad": math.pi / 180}
        factors = re.findall(r"(/?)([A-Za-z]+)(\d?)", unit)
        return math.prod(sizes.get(name, 1.0) ** (int(n or 1) * (-1 if over else 1)) for over, name, n in factors)

    def name(self, unit: str) -> str:
        names = dict(zip(("N", "m", "Pa"), self.names, strict=True))
        text = re.sub("[A-Za-z]+", lambda found: names.get(found[0], found[0]), unit)
        return text.translate(str.maketrans("*2346", "·²³⁴⁶"))


N_MM = Units(1.0, 1e-3, ("N", "mm", "MPa"))
KN_M = Units(1e3, 1.0, ("kN", "m", "kPa"))
N_M = Units(1.0, 1.0, ("N", "m", "Pa"))


def substituted(steps: Sequence[Step]) -> list[str]:
    """For each step, its arithmetic and result; "" for an input, or a step that is described in words."""
    of_material = any(s.unit == "Pa" and isinstance(s.value, float) and s.value > MATERIAL_STRESS for s in steps)
    known: dict[str, Step] = {}
    lines = []
    for step in steps:
        lines.append(_line(step, known, of_material))
        known[key(step.symbol)] = step
    return lines


def _line(step: Step, known: Mapping[str, Step], of_material: bool) -> str:
    tokens = _arithmetic(step.formula)
    if len(tokens) < 2 or not isinstance(step.value, float):
        return ""
    units = {step.unit} | {known[key(token)].unit for token in tokens if key(token) in known}
    only_forces = units - {""} and units <= {"", "N", "N*m", "N/m", "N*m/m"}
    in_mm = (of_material and not only_forces) or any(token.endswith((" mm", " MPa")) for token in tokens)
    for system in (N_MM, KN_M, N_M) if in_mm else (KN_M, N_MM, N_M):
        recorded = step.value / system.size(step.unit)
        for digits, tolerance in PRECISIONS:
            text = _with_numbers(tokens, known, system, digits)
            result = evaluated(text)
            if result is None:
                break
            result = math.degrees(result) if step.unit in ("rad", "deg") else result
            if abs(result - recorded) <= tolerance * abs(recorded) + NOISE:
                unit = "°" if step.unit in ("rad", "deg") else f" {system.name(step.unit)}"
                return f"{text} = {_printed(result, 4)}{unit}".rstrip()
    return ""


def _arithmetic(formula: str) -> list[str]:
    """The tokens of a formula, with bounds as min and max, and the definitions that trail it put in their place."""
    main, *remarks = _parted(_TOKEN.findall(formula.removesuffix(" (unconfirmed)")), ",")
    tokens = _bounded(_parted(main, "=")[-1])
    for remark in remarks:
        name, *rest = remark[remark[:1] == ["where"] :] or [""]
        if rest[:1] in (["="], ["≤"], ["≥"]):
            meaning = _bounded(rest[1:] if rest[0] == "=" else [name, *rest])
            meaning = ["(", *meaning, ")"] if len(meaning) > 1 and meaning[0] not in FUNCTIONS else meaning
            tokens = [new for token in tokens for new in (meaning if token == name else [token])]
    return tokens


def _parted(tokens: list[str], *separators: str) -> list[list[str]]:
    """Split at the separators that lie outside all brackets."""
    parts: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if depth == 0 and token in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _bounded(tokens: list[str]) -> list[str]:
    parts = _parted(tokens, "≤", "≥")
    signs = [token for token in tokens if token in ("≤", "≥")]
    if len(signs) != len(parts) - 1:
        return tokens
    if signs == ["≤", "≤"]:
        parts, signs = [parts[1], parts[0], parts[2]], ["≥", "≤"]
    result = parts[0]
    for sign, bound in zip(signs, parts[1:], strict=True):
        result = ["min" if sign == "≤" else "max", "(", *result, ",", *bound, ")"]
    return result


def _with_numbers(tokens: list[str], known: Mapping[str, Step], system: Units, digits: int) -> str:
    """The formula as it is printed. What is not known stays a word, which the calculator refuses."""
    text, after_operand, in_bars = "", False, False
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        if token == "|":
            in_bars = not in_bars
            token = "abs(" if in_bars else ")"
        number = _number(token, known, system, digits)
        if after_operand and (number or token in ("(", "[", "abs(", *ROOTS, *FUNCTIONS)):
            text += " × "
        if number and (before in FUNCTIONS or (number[0] == "−" and (before, after) != ("|", "|"))):
            number = f"({number})"
        text += number or (_SPACED.get(token, token) if after_operand else token)
        after_operand = bool(number) or token in (")", "]") or token[0] in SUPERSCRIPTS
    return text


def _number(token: str, known: Mapping[str, Step], system: Units, digits: int) -> str:
    if token in CONSTANTS:
        return token
    if re.match(NUMBER, token):
        figure, _, unit = token.partition(" ")
        if not unit:
            return figure
        if unit in known:  # "2 m" where m is a symbol
            return f"{figure} × {_number(unit, known, system, digits)}"
        size, si = LITERAL_UNITS[unit]
        return _printed(float(figure) * size / system.size(si), digits)
    step = known.get(key(token))
    if step is None or not isinstance(step.value, float):
        return ""
    return _printed(step.value / system.size(step.unit), digits) + "°" * (step.unit in ("rad", "deg"))


def _printed(value: float, digits: int) -> str:
    """To so many significant digits, and never fewer than the whole number has up to a million."""
    if abs(value) < NOISE:
        return "0"
    order = math.floor(math.log10(abs(value)))
    decimals = max(digits - 1 - order, min(0, 5 - order))
    text = f"{abs(round(value, decimals)):,.{max(decimals, 0)}f}".replace(",", THIN if order > 3 else "")
    return "−" * (value < 0) + (text.rstrip("0").rstrip(".") if "." in text else text)
