"""Development lengths, laps and hooks. A bar holds nothing within the `least_*` length of its end."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition, root
from design.codes.cases import Bond
from design.codes.edition import Clauses
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm


class Anchorage(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "anchorage": "12.1",
        "lap": "12.15.1?",
        "column lap": "12.17.2?",
        "bend": "7.2?",
        "stirrup hook": "7.1.3?",
        "stirrup depth": "12.13.1?",
    }

    def is_top_bar(self, height: Number, h: Number) -> Number:
        """12.2.4: fresh concrete under a bar weakens its bond. `height` is over the soffit of a pour h deep."""
        return height > 300 * mm

    def is_crowded(self, bar: Number, clear: Number, cover: Number, in_stirrups: bool) -> Number:
        """12.2.2: too little concrete around a bar for the shorter length."""
        return (cover < bar - 1e-6) | (clear < (1 if in_stirrups else 2) * bar - 1e-6)

    def least_straight(self, b: Bond) -> Number:
        return 300 * mm

    def least_hooked(self, b: Bond) -> Number:
        return np.maximum(8 * b.bar, 150 * mm)

    def least_compression(self, b: Bond) -> Number:
        return 200 * mm

    def straight_length(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        k = np.where(b.bar <= self.thin_bar + 1e-6, 12 / 25, 3 / 5) * np.where(b.crowded, 1.5, 1)
        top, share = np.where(b.top, 1.3, 1), _record(b, sheet)
        sheet.given(k=k, psi_t=top)
        length = np.maximum(k * top * b.fy / root(b.fc) * b.bar * b.ratio, self.least_straight(b))
        return sheet.step("ld", f"{share}k ψt fy db/√f'c ≥ 300 mm", length, "m", self.cite("12.2.2"))

    def hooked_length(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        length = 0.24 * b.fy / root(b.fc) * b.bar * b.ratio * np.where(b.side_cover >= 65 * mm, 0.7, 1)
        length = np.maximum(length, self.least_hooked(b))
        share = _record(b, sheet) + "0.7 × " * bool(np.all(b.side_cover >= 65 * mm))
        return sheet.step("ld", f"{share}0.24 fy db/√f'c ≥ max(8 db, 150 mm)", length, "m", self.cite("12.5"))

    def compression_length(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        length = np.maximum(max(0.24 / root(b.fc), 0.043 / MPa) * b.fy * b.bar * b.ratio, self.least_compression(b))
        formula = f"{_record(b, sheet)}max(0.24/√f'c, 0.043) fy db ≥ 200 mm"
        return sheet.step("ld", formula, length, "m", self.cite("12.3?"))

    def tension_lap(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        """Class B, or class A with twice the steel needed and at most half of it lapped."""
        factor = 1.0 if b.ratio <= 0.5 and b.lapped <= 0.5 else 1.3
        length = factor * self.straight_length(replace(b, ratio=1.0))
        formula = f"{factor} ld" if b.ratio == 1 else f"{factor} max(k ψt fy db/√f'c, 300 mm)"
        return sheet.step("lap", formula, length, "m", self.cite("12.15?"))

    def compression_lap(self, b: Bond, sheet: Sheet = SILENT) -> Number:
        diameters = self.compression_lap_factor * b.fy / MPa if b.fy <= 420 * MPa else 0.13 * b.fy / MPa - 24
        length = np.maximum(diameters * b.bar, 300 * mm) * (4 / 3 if b.fc < self.full_lap_fc else 1)
        formula = f"max({diameters:.4g} db, 300 mm)" + " × 4/3" * bool(b.fc < self.full_lap_fc)
        return sheet.step("lap", formula, length, "m", self.cite("12.16.1?"))

    def least_lap(self, b: Bond) -> Number:
        """In tension, however little its stress: class A."""
        return self.straight_length(b)

    def stirrup_tail(self, bar: float, degrees: float) -> float:
        """7.1.3: the straight end of a stirrup or a tie that is bent by 90° or more."""
        return (
            min(6 * bar, self.hook_tail(bar, 180))
            if degrees > 175
            else (12 if degrees < 130 and bar > 16.1 * mm else 6) * bar
        )

    def lap_gap(self, bar: Number, overlap: Number) -> Number:
        """12.14.2.3: how far apart the axes of two lapped bars may be."""
        return np.minimum(overlap / 5, 150 * mm)

    def extension(self, bar: Number, d: Number) -> Number:
        """12.10.3: how far a bar goes past the section that no longer needs it."""
        return np.maximum(d, 12 * bar)

    def bend_radius(self, bar: float, stirrup: bool = False) -> float:
        """7.2: to the bar's centre line."""
        mandrel = 4 if stirrup and bar <= 16.1 * mm else 6 if bar <= 25.1 * mm else 8
        return (mandrel + 1) * bar / 2

    def hook_tail(self, bar: float, degrees: int) -> float:
        """7.1: the straight end after the bend of a standard hook."""
        return {90: 12 * bar, 135: max(6 * bar, 75 * mm), 180: max(4 * bar, 65 * mm)}[degrees]


def _record(b: Bond, sheet: Sheet) -> str:
    """Returns the factor for steel in excess, to start a formula with."""
    sheet.given("Pa", fc=b.fc, fy=b.fy)
    sheet.given("m", db=b.bar)
    return "" if b.ratio == 1 else f"{b.ratio:.4g} × "
