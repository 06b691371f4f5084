"""Axial force with biaxial bending, by strain compatibility, and the limits on a column's steel."""

from functools import partial
from typing import ClassVar

import numpy as np

from design.codes.edition import Clauses
from design.codes.spanish.edition import PEAK_STRAIN, Edition, curvature, parabola
from design.codes.surface import Surface, directions, failure_states, zone_beyond
from design.model.checks import SILENT, Sheet
from design.model.sections import Section
from design.model.units import Array, MPa, mm

# Neutral-axis depths as shares of the section's depth, from uniform tension to uniform compression.
DEPTHS = np.concatenate(
    [
        [-1e3, -0.25, -0.12, -0.05, 0, 0.03, 0.06],
        np.linspace(0.09, 0.72, 19),
        [0.78, 0.85, 0.92, 1, 1.1, 1.3, 1.7, 3, 1e9],
    ]
)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)


class Columns(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "column strength": {"ehe-08": "42.1, 42.2.1", "cbh-87": "8.1?"},
        "column steel": {"ehe-08": "42.3.3, 42.3.5", "cbh-87": "?"},
        "most steel": "10.9.1 of ACI 318-05",
        "column bars": "54?",
        "tie diameter": {"ehe-08": "42.3.1", "cbh-87": ""},
        "tie spacing": {"ehe-08": "42.3.1", "cbh-87": "?"},
        "tied bars": "7.10.5.3 of ACI 318-05?",
        "column through floor": "?",
    }
    most_steel: ClassVar = 0.08  # of any section, laps included
    reduces_strength: ClassVar = False  # by φ, as against factors on the materials
    tied_bar_reach: ClassVar = 150 * mm  # clear distance from a bar to one that a tie's corner holds

    def strength_through_floor(self, column: float, floor: float, confined: bool) -> float:
        """No rule is known that credits the floor's confinement."""
        return min(column, floor)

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
        peak = self.peak_share * self.fcd(fc, vertical_cast, sheet)
        self.fyd(fy, sheet)
        sheet.given("Pa", Es=self.Es)
        sheet.given("m2", Ag=Ag, **{symbol: As})
        force = float(peak * Ag + As * self.bar_stress(PEAK_STRAIN, fy, peak))
        formula = f"{self.peak_formula} (Ag − {symbol}) + min(0.002 Es, fyd) {symbol}"
        return sheet.step("N_max", formula, force, "N", self.clause("column strength"))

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
        peak = self.peak_share * self.fcd(fc, vertical_cast)
        N_max = self.axial_limit(section.A, float(pushed.sum()), fc, fy, vertical_cast)
        least = least_eccentricity(section.h), least_eccentricity(section.b)
        return Surface(partial(self._failures, section, bars, pulled, pushed, peak, fy), DEPTHS, N_max, least)

    def _failures(
        self,
        section: Section,
        bars: Array,
        pulled: Array,
        pushed: Array,
        peak: float,
        fy: float,
        turns: Array,
        shares: Array,
    ) -> tuple[Array, Array]:
        normal, top, depth = directions(section, turns)
        x, bar_depth = depth * shares, top - normal @ bars.T
        kappa = curvature(x, bar_depth.max(axis=1, keepdims=True), depth)
        # The stress is a stack of uniform blocks, one for each rise of the parabola between the faces' strains.
        low, high = (np.clip(kappa * reach, 0, PEAK_STRAIN) for reach in (x - depth, x))
        total = peak * parabola(low)[..., None] * zone_beyond(section.rings, normal, top - depth)
        for node, weight in zip(NODES, WEIGHTS, strict=True):
            strain = low + (high - low) * (node + 1) / 2
            rise = peak * (1 - strain / PEAK_STRAIN) * weight * (high - low) / PEAK_STRAIN
            total += rise[..., None] * zone_beyond(section.rings, normal, top - np.clip(x - strain / kappa, 0, depth))

        stress = self.bar_stress(kappa[..., None] * (x[..., None] - bar_depth[:, None]), fy, peak)
        farthest = kappa * (bar_depth.max(axis=1, keepdims=True) - x)
        states = failure_states(normal, x, depth, farthest, np.ones(x.shape), total)
        total += np.where(stress > 0, pushed, pulled) * stress @ np.column_stack([np.ones(len(bars)), bars])
        return total[..., [0, 2, 1]], states

    def column_steel_limits(
        self, Ag: float, N: float, fc: float, fy: float, vertical_cast: bool = True, sheet: Sheet = SILENT
    ) -> tuple[float, float]:
        fyc, clause = self.capped_fyd(fy, sheet), self.clause("column steel")
        sheet.given("m2", Ag=Ag)
        sheet.given("N", N=N)
        rho = 0.004 if self.is_ehe else 0.005 if fy >= 490 * MPa else 0.006
        least = sheet.step("As_min", f"max({rho} Ag, 0.1 N/fyd)", max(rho * Ag, 0.1 * N / fyc), "m2", clause)
        return least, sheet.step("As_max", "fcd Ag/fyd", self.fcd(fc, vertical_cast, sheet) * Ag / fyc, "m2", clause)

    def tie_diameter(self, thickest_bar: float, sheet: Sheet = SILENT) -> float:
        sheet.given("m", dia=thickest_bar)
        size = max(6 * mm, thickest_bar / 4)
        return sheet.step("tie_min", "max(6 mm, Ø/4)", size, "m", self.clause("tie diameter"))

    def tie_spacing(self, thinnest_bar: float, tie: float, least_side: float, sheet: Sheet = SILENT) -> float:
        sheet.given("m", dia=thinnest_bar, b_min=least_side)
        limit = min(15 * thinnest_bar, least_side, 300 * mm)
        return sheet.step("s_max", "min(15 Ø, b_min, 300 mm)", limit, "m", self.clause("tie spacing"))


def least_eccentricity(h: float) -> float:
    """42.2.1."""
    return max(h / 20, 20 * mm)
