"""Anchorage lengths, laps and hooks. A bar holds nothing within the `least_*` length of its end."""

from typing import ClassVar

import numpy as np

from design.codes.cases import Bond
from design.codes.edition import Clauses
from design.codes.spanish.edition import Edition
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm

# m of table 69.5.1.2.a, by fck in MPa, for fyk = 400 and 500. The first row is that of the older Spanish codes.
BOND = ((17.5, 1.6, 2.1), (20, 1.4, 1.9), (25, 1.2, 1.5), (30, 1.0, 1.3), (35, 0.9, 1.2), (40, 0.8, 1.1))
# α of table 69.5.2.2, by the share of bars lapped, for laps within 10 diameters of each other and farther apart.
LAPS = ((0.2, 1.2, 1.0), (0.25, 1.4, 1.1), (1 / 3, 1.6, 1.2), (0.5, 1.8, 1.3), (1.0, 2.0, 1.4))


class Anchorage(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "anchorage": {"ehe-08": "69.5.1.2", "cbh-87": ""},
        "lap": "69.5.2.2",
        "column lap": "69.5.2.2",
        "bend": "69.3.4?",
        "stirrup hook": "69.5.1.1?",
        "stirrup depth": "44.2.3.4.1?",
    }

    def is_top_bar(self, height: Number, h: Number) -> Number:
        """Position II. `height` is over the soffit of a pour h deep."""
        return (height > h / 2) & (h - height < 300 * mm)

    def is_crowded(self, bar: Number, clear: Number, cover: Number, in_stirrups: bool) -> Number:
        """These codes' lengths do not depend on it."""
        return np.zeros(np.broadcast(bar, clear, cover).shape, dtype=bool)

    def basic_length(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        # A strength between two classes takes the lower; 250 kgf/cm² counts as 25 MPa.
        row = max((row for row in BOND if row[0] * MPa <= 1.02 * b.fc), default=BOND[0])
        m = np.interp(b.fy / MPa, [400, 490], row[1:])
        by_bond, by_steel = m * b.bar**2 / mm, b.fy / MPa * b.bar
        length = np.where(b.top, np.maximum(1.4 * by_bond, by_steel / 14), np.maximum(by_bond, by_steel / 20))
        formula = "max(1.4 m Ø², fyk Ø/14)" if np.all(b.top) else "max(m Ø², fyk Ø/20)"
        formula += " + 10 Ø" * b.seismic
        sheet.given("Pa", fyk=b.fy)
        sheet.given("m", dia=b.bar)
        sheet.given(m=m)
        return sheet.step("lb", formula, length + 10 * b.bar * b.seismic, "m", self.clause("anchorage"))

    def least_straight(self, b: Bond) -> Number:
        return np.maximum(np.maximum(10 * b.bar, 150 * mm), self.basic_length(b) / 3)

    def least_hooked(self, b: Bond) -> Number:
        return self.least_straight(b)

    def least_compression(self, b: Bond) -> Number:
        return np.maximum(self.least_straight(b), 2 / 3 * self.basic_length(b))

    def straight_length(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        length = np.maximum(self.basic_length(b, sheet) * b.ratio, self.least_straight(b))
        return sheet.step("ld", f"{_needed(b)} ≥ max(10 Ø, 150 mm, lb/3)", length, "m", self.clause("anchorage"))

    def hooked_length(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        beta = np.where((b.side_cover > 3 * b.bar) | (not self.is_ehe), 0.7, 1)
        length = np.maximum(beta * self.basic_length(b, sheet) * b.ratio, self.least_hooked(b))
        sheet.step("beta", "0.7 if the side cover is over 3 Ø" if self.is_ehe else "0.7", beta)
        return sheet.step("ld", f"β {_needed(b)} ≥ max(10 Ø, 150 mm, lb/3)", length, "m", self.clause("anchorage"))

    def compression_length(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        length = np.maximum(self.basic_length(b, sheet) * b.ratio, self.least_compression(b))
        return sheet.step("ld", f"{_needed(b)} ≥ max(10 Ø, 150 mm, ⅔ lb)", length, "m", self.clause("anchorage"))

    def tension_lap(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        _, near, far = next(row for row in LAPS if b.lapped <= row[0] + 1e-9)
        alpha = sheet.step("alpha", "by the share lapped", np.where(b.lap_distance > 10 * b.bar, far, near))
        return sheet.step("lap", "α ld", alpha * self.straight_length(b), "m", self.clause("lap"))

    def compression_lap(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        return sheet.step("lap", "ld", self.compression_length(b), "m", self.clause("lap"))

    def least_lap(self, b: Bond) -> Number:
        """In tension, however little its stress."""
        return self.least_straight(b)

    def stirrup_tail(self, bar: float, degrees: float) -> float:
        """The straight end of a stirrup or a tie that is bent by 90° or more. At 90°, that of EN 1992-1-1, 8.5."""
        return max(10 * bar, 70 * mm) if degrees < 130 else self.hook_tail(bar, 180 if degrees > 175 else 135)

    def lap_gap(self, bar: Number, overlap: Number) -> Number:
        """69.5.2.2: how far apart the axes of two lapped bars may be, with four diameters clear."""
        return 5 * bar

    def extension(self, bar: Number, d: Number) -> Number:
        """How far a bar goes past the section that no longer needs it. These codes ask for `moment_shift` instead."""
        return 0.0

    def bend_radius(self, bar: float, stirrup: bool = False) -> float:
        """69.3.4: to the bar's centre line."""
        return (max((4 if bar < 19.9 * mm else 7) * bar, 30 * mm) + bar) / 2

    def hook_tail(self, bar: float, degrees: int) -> float:
        """69.5.1.1: the straight end after the bend of a standard hook."""
        return max(5 * bar, 50 * mm) if degrees == 135 else 5 * bar


def _needed(b: Bond) -> str:
    """The basic length, times the steel needed over the steel provided."""
    return "lb" if b.ratio == 1 else f"lb × {b.ratio:.4g}"
