"""Checks, the steps that justify them, and the notes of a run."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from design.model.units import Array, Number

CheckStatus = Literal["pass", "fail", "not-checked"]
Status = Literal["pass", "fail", "not-checked", "excluded"]

# A value equal to its limit passes, whatever the rounding.
ROUNDING = 1e-9
# The symbols of inputs that cannot be typed as keywords.
SPELLINGS = {"fc": "f'c", "dia": "Ø"}
# What a solver leaves of a zero.
NOISE = dict.fromkeys(("N", "N/m", "N*m", "N*m/m", "Pa"), 1e-3) | {"m": 1e-9}


@dataclass(frozen=True)
class Step:
    """An input has no formula. docs/steps.md says how formulas are written."""

    symbol: str
    formula: str
    value: float | list[float]
    unit: str
    clause: str


@dataclass
class Sheet:
    """Records the steps of a clause run on one case. `SILENT` lets the same clause run on arrays."""

    steps: list[Step] = field(default_factory=list)
    recording: bool = True

    def step(self, symbol: str, formula: str, value: Number, unit: str = "", clause: str = "") -> Number:
        if self.recording:
            step = Step(symbol, formula, _plain(value, unit), unit, clause)
            if step != self._latest(symbol):
                self.steps.append(step)
        return value

    def given(self, unit: str = "", /, **inputs: Number) -> None:
        """Record inputs that share a unit, but for those that the sheet already holds."""
        if not self.recording:
            return
        for name, value in inputs.items():
            step = Step(SPELLINGS.get(name, name), "", _plain(value, unit), unit, "")
            latest = self._latest(step.symbol)
            if latest is None or (latest.value, latest.unit) != (step.value, unit):
                self.steps.append(step)

    def _latest(self, symbol: str) -> Step | None:
        return next((step for step in reversed(self.steps) if step.symbol == symbol), None)


def _plain(value: Number, unit: str) -> float | list[float]:
    if not isinstance(value, float) and np.ndim(value):
        return np.asarray(value, dtype=float).tolist()
    return 0.0 if abs(value) < NOISE.get(unit, 0.0) else float(value)


SILENT = Sheet(recording=False)


@dataclass
class Check:
    name: str
    status: CheckStatus
    clause: str = ""
    combination: str = ""
    demand: float | None = None
    capacity: float | None = None
    unit: str = ""
    location: Array | None = None
    utilisation: float | None = None
    note: str = ""
    steps: list[Step] = field(default_factory=list)


def strength(
    name: str,
    clause: str,
    demand: float,
    capacity: float,
    unit: str,
    location: Array | None = None,
    combination: str = "",
    steps: Iterable[Step] = (),
) -> Check:
    """Demand against capacity. A demand on no capacity fails with no finite utilisation."""
    demand, capacity = float(demand), float(capacity)
    passes = math.isfinite(demand) and demand <= capacity + ROUNDING * abs(capacity)
    utilisation = None
    if 0 < capacity < math.inf and math.isfinite(demand):
        utilisation = min(max(demand, 0.0) / capacity, 1.0 if passes else math.inf)
    status: CheckStatus = "pass" if passes else "fail"
    return Check(name, status, clause, combination, demand, capacity, unit, location, utilisation, "", list(steps))


def rule(
    name: str,
    clause: str,
    demand: float,
    capacity: float,
    unit: str,
    location: Array | None = None,
    steps: Iterable[Step] = (),
) -> Check:
    """A detailing limit. Met exactly, it is no sign of a busy element, so it has a utilisation only on failing."""
    check = strength(name, clause, demand, capacity, unit, location, "", steps)
    if check.status == "pass":
        check.utilisation = None
    return check


def missing(name: str, clause: str, note: str) -> Check:
    """A check that applies and was not made."""
    return Check(name, "not-checked", clause, note=note)


def severity(check: Check) -> tuple[bool, float]:
    if check.status == "fail":
        return True, math.inf if check.utilisation is None else check.utilisation
    if check.utilisation is None and check.demand is not None and check.capacity:
        return False, check.demand / check.capacity - 1
    return False, -1.0 if check.utilisation is None else check.utilisation


def worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """One check for each name, keeping those not made apart so that a pass cannot hide them."""
    kept: dict[tuple[str, bool], Check] = {}
    for check in checks:
        key = check.name, check.status == "not-checked"
        if key not in kept or severity(check) > severity(kept[key]):
            kept[key] = check
    return list(kept.values())


def overall(checks: Iterable[Check]) -> CheckStatus:
    statuses = {check.status for check in checks}
    if "fail" in statuses:
        return "fail"
    return "pass" if statuses == {"pass"} else "not-checked"


@dataclass
class Notes:
    """Assumptions and warnings, each with the elements it concerns."""

    assumptions: dict[str, list[str]] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)  # the warnings that keep the whole design from a pass

    def assume(self, text: str, *elements: str) -> None:
        self.assumptions.setdefault(text, []).extend(elements)

    def warn(self, text: str, *elements: str) -> None:
        self.warnings.setdefault(text, []).extend(elements)

    def doubt(self, text: str, *elements: str) -> None:
        self.warn(text, *elements)
        self.doubts += [] if text in self.doubts else [text]

    def adopt(self, other: "Notes") -> None:
        self.assumptions |= other.assumptions
        self.warnings |= other.warnings
        self.doubts += other.doubts

    def withdraw(self, words: str, element: str) -> None:
        """Take an element off the assumptions that hold these words."""
        for text, ids in list(self.assumptions.items()):
            if words in text and element in ids:
                ids[:] = [name for name in ids if name != element]
                if not ids:
                    del self.assumptions[text]
