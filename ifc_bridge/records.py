"""Checks and their steps as published records."""

import math

import numpy as np

from design.calc.sheet import Calculation
from design.model import checks
from design.model.checks import Check, overall
from design.model.units import Array
from ifc_bridge.results import CalcResult, CheckResult, Step, Value


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def step_result(step: checks.Step) -> Step:
    value = step.value if isinstance(step.value, list) else finite(step.value)
    return Step(symbol=step.symbol, formula=step.formula, value=value, unit=step.unit, clause=step.clause)


def check_result(check: Check, code: str, origin: Array) -> CheckResult:
    return CheckResult(
        name=check.name,
        code=code if check.clause else "",
        clause=check.clause,
        combination=check.combination,
        demand=finite(check.demand),
        capacity=finite(check.capacity),
        unit=check.unit,
        location=None if check.location is None else tuple((check.location + origin).round(4)),
        utilisation=finite(check.utilisation),
        status=check.status,
        note=check.note,
        steps=[step_result(step) for step in check.steps],
    )


def calc_result(calculation: Calculation) -> CalcResult:
    steps = [step_result(step) for step in calculation.sheet.steps]
    made = calculation.checks
    return CalcResult(
        check=calculation.name,
        code=calculation.code,
        status=None if not made else "pass" if overall(made) == "pass" else "fail",
        values={step.symbol: Value(value=step.value, unit=step.unit) for step in steps if step.formula},
        steps=steps,
        warnings=calculation.warnings,
        checks=[check_result(check, calculation.code, np.zeros(3)) for check in made],
    )
