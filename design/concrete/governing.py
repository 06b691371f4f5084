"""Pick the governing case out of arrays of demand and capacity."""

from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from design.codes.cases import one_of
from design.model.checks import Check, Sheet, Step, rule
from design.model.units import Array, Number

Pick = Callable[[Any], Any]  # the governing entry of an array, or of a case over arrays
Record = Callable[[Pick, Sheet], object]  # runs a clause again on that entry


def ratio(demand: Number, capacity: Number, negligible: Number = 0.0) -> Array:
    """Demand over capacity; infinite where there is a demand that matters and no capacity."""
    demand, capacity = np.broadcast_arrays(demand, capacity)
    without = np.where(demand > capacity + negligible, np.inf, 0.0)
    return np.divide(
        np.maximum(demand, 0), capacity, out=without, where=(capacity > negligible) & np.isfinite(capacity)
    )


def worst(values: Array) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(np.argmax(values), values.shape))


def recorded(record: Record | None, shape: tuple[int, ...], index: tuple[int, ...]) -> list[Step]:
    def pick(values: Any) -> Any:
        return one_of(values, shape, index) if is_dataclass(values) else np.broadcast_to(values, shape)[index]  # type: ignore[type-var]

    sheet = Sheet()
    if record is not None:
        record(pick, sheet)
    return sheet.steps


def limit_check(
    name: str,
    clause: str,
    demand: Number,
    capacity: Number,
    unit: str,
    locate: Callable[[int], Array],
    where: Number = True,
    record: Record | None = None,
) -> list[Check]:
    """A detailing rule over arrays whose last axis is the station, wherever it applies."""
    demand, capacity, where = np.broadcast_arrays(demand, capacity, where)
    if not where.any():
        return []
    index = worst(np.where(where, ratio(demand, capacity), -1))
    steps = recorded(record, demand.shape, index)
    return [rule(name, clause, demand[index], capacity[index], unit, locate(index[-1]), steps)]
