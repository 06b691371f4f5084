"""Axial force with biaxial bending, by strain compatibility, and the limits on a column's steel."""

from functools import partial
from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition
from design.codes.edition import Clauses
from design.codes.surface import Surface, directions, failure_states, zone_beyond
from design.model.checks import SILENT, Sheet
from design.model.sections import Section
from design.model.units import Array, mm

# Neutral-axis depths as shares of the section's depth, closest where φ changes.
DEPTHS = np.concatenate([[1e-6, 0.015, 0.04], np.linspace(0.07, 0.7, 22), [0.78, 0.86, 0.95, 1.05, 1.2, 1.6, 1e4]])


class Columns(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "column strength": "10.2, 10.3.6",
        "column steel": "10.9.1",
        "most steel": "10.9.1",
        "column bars": "10.9.2",
        "tie diameter": {"aci-318-05": "7.10.5.1?", "cirsoc-201-05": "7.10.5.1", "nb-1225001": "ties of CBH-87?"},
        "tie spacing": {"aci-318-05": "7.10.5.2?", "cirsoc-201-05": "7.10.5.2"},
        "tied bars": "7.10.5.3?",
        "column through floor": "10.15",
    }
    most_steel: ClassVar = 0.08  # of any section, laps included
    reduces_strength: ClassVar = True  # by φ, as against factors on the materials
    tied_bar_reach: ClassVar = 150 * mm  # 7.10.5.3: clear distance from a bar to one that a tie's corner holds

    def strength_through_floor(self, column: float, floor: float, confined: bool) -> float:
        """10.15: f'c of a column where it passes through a floor, which may confine it on all four sides."""
        if column <= 1.4 * floor:
            return column
        return min(0.75 * min(column, 2.5 * floor) + 0.35 * floor, column) if confined else floor

    def axial_limit(
        self,
        Ag: float,
        As: float,
        fc: float,
        fy: float,
        vertical_cast: bool = True,
        sheet: Sheet = SILENT,
        symbol: str = "As",
    ) -> float:
        """`symbol` is what the sheet calls As."""
        sheet.given("Pa", fc=fc, fy=fy)
        sheet.given("m2", Ag=Ag, **{symbol: As})
        force = 0.80 * self.phi_compression * (0.85 * fc * (Ag - As) + fy * As)
        return sheet.step(
            "N_max", f"0.80 × 0.65 [0.85 f'c (Ag − {symbol}) + fy {symbol}]", force, "N", self.cite("10.3.6.2")
        )

    def column_surface(
        self,
        section: Section,
        bars: Array,
        pulled: Array,
        pushed: Array,
        fc: float,
        fy: float,
        vertical_cast: bool = True,
    ) -> Surface:
        """Bars lie at (y, z). `pulled` and `pushed` are their areas as far as anchored for tension and compression."""
        N_max = self.axial_limit(section.A, float(pushed.sum()), fc, fy)
        return Surface(partial(self._failures, section, bars, pulled, pushed, fc, fy), DEPTHS, N_max)

    def _failures(
        self,
        section: Section,
        bars: Array,
        pulled: Array,
        pushed: Array,
        fc: float,
        fy: float,
        turns: Array,
        shares: Array,
    ) -> tuple[Array, Array]:
        normal, top, depth = directions(section, turns)
        c = depth * shares
        a = np.minimum(self.beta1(fc) * c, depth)
        concrete = 0.85 * fc * zone_beyond(section.rings, normal, top - a)

        bar_depth = (top - normal @ bars.T)[:, None]
        stress = self.bar_stress(bar_depth, c[..., None], fy)
        force = np.where(stress > 0, pushed, pulled) * (stress - 0.85 * fc * (bar_depth < a[..., None]))
        total = concrete + force @ np.column_stack([np.ones(len(bars)), bars])
        strain = self.crushing_strain * (bar_depth.max(axis=2) / c - 1)
        phi = self.phi(strain, fy)
        return phi[..., None] * total[..., [0, 2, 1]], failure_states(normal, c, depth, strain, phi, concrete)

    def column_steel_limits(
        self, Ag: float, N: float, fc: float, fy: float, vertical_cast: bool = True, sheet: Sheet = SILENT
    ) -> tuple[float, float]:
        sheet.given("m2", Ag=Ag)
        least = sheet.step("As_min", "0.01 Ag", 0.01 * Ag, "m2", self.cite("10.9.1"))
        return least, sheet.step("As_max", "0.08 Ag", self.most_steel * Ag, "m2", self.cite("10.9.1"))

    def tie_diameter(self, thickest_bar: float, sheet: Sheet = SILENT) -> float:
        sheet.given("m", db=thickest_bar)
        size = next(tie for bar, tie in self.tie_sizes if thickest_bar <= bar + 1e-6)
        return sheet.step("tie_min", "by the thickest bar", size, "m", self.clause("tie diameter"))

    def tie_spacing(self, thinnest_bar: float, tie: float, least_side: float, sheet: Sheet = SILENT) -> float:
        sheet.given("m", db=thinnest_bar, dt=tie, b_min=least_side)
        limit = min(self.tie_spacing_bars * thinnest_bar, 48 * tie, least_side)
        return sheet.step(
            "s_max", f"min({self.tie_spacing_bars} db, 48 dt, b_min)", limit, "m", self.clause("tie spacing")
        )
