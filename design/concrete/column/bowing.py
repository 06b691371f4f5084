"""The steps from a column's length to its second-order moment, in one plane."""

from dataclasses import dataclass

import numpy as np

from design.codes import ConcreteCode
from design.codes.cases import SlenderColumn, one_of
from design.codes.mechanics import effective_length_factor
from design.model.checks import Sheet


@dataclass
class Bow:
    """`column` holds every combination."""

    column: SlenderColumn
    Q: float
    creep: float
    psi: tuple[float, float] | None  # None with a free end
    as_swaying: bool

    def record(self, code: ConcreteCode, combination: int, sheet: Sheet) -> tuple[SlenderColumn, bool]:
        """Up to the limit of slenderness. Returns the column in that combination, and whether it is slender."""
        column = one_of(self.column, np.shape(self.column.N), (combination,))
        sheet.step("Q", "of the storey, ΣP Δ/(V h)", self.Q, "", code.clause("stability index"))
        if self.creep > 1:
            sheet.step("delta_s", "what creep adds to the second-order analysis", self.creep, "", code.clause("sway"))
        if self.psi is None or self.as_swaying:
            sheet.step("k", "of a storey that sways" if self.as_swaying else "of a free end", column.k)
        else:
            effective_length_factor(*self.psi, False, sheet)
            sheet.given(k=column.k)
        sheet.given("m", L=column.L)
        sheet.given("m2", Ag=column.A)
        sheet.given("m4", Ig=column.inertia)
        sheet.step("r", "√(Ig/Ag)", column.r, "m")
        sheet.step("lambda", "k L/r", column.slenderness)
        return column, bool(
            column.slenderness > code.slenderness_limit(column, self.as_swaying, sheet) and column.N > 0
        )
