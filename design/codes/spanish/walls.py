"""Walls."""

from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np

from design.codes.cases import BentSection, ServiceSection, ShearSection
from design.codes.edition import Clauses
from design.codes.spanish.cracking import crack_distance
from design.codes.spanish.edition import Edition, curvature
from design.codes.spanish.flexure import compressed_zone
from design.codes.walls import JOINT_FRICTION, equivalent_moment
from design.model.checks import SILENT, Sheet
from design.model.units import Array, MPa, Number, mm

if TYPE_CHECKING:
    from design.codes.spanish import SpanishCode

DEPTHS = np.concatenate(
    [[-1e3, -0.25, -0.1, 0], np.geomspace(0.01, 0.2, 12), np.linspace(0.24, 1.2, 25), [1.5, 2, 4, 100]]
)


class Walls(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "wall strength": {"ehe-08": "42.1", "cbh-87": "8.1"},
        "wall shear": {"ehe-08": "44.2.3", "cbh-87": "8.2?"},
        "wall shear steel": {"ehe-08": "44.2.3.4.1", "cbh-87": "8.2"},
        "wall minimum": "42.3.2, 42.3.5?",
        "wall bar spacing": "42.3.1?",
        "wall mats": "14.3.4 of ACI 318-05",
        "wall openings": "14.3.7 of ACI 318-05",
        "slender wall": "14.8 of ACI 318-05",
        "wall sliding": "47.2.2.2",
        "wall bearing": "61.2?",
        "wall corner": "?",
    }

    wall_depths: ClassVar[Array] = DEPTHS  # of the neutral axis at the points of `wall_interaction`, over h

    @property
    def _whole(self) -> "SpanishCode":
        """With the clauses of the other topics."""
        return cast("SpanishCode", self)

    def wall_fc(self, fc: float, sheet: Sheet = SILENT) -> float:
        """The strength that counts in a member which is cast upright."""
        if self.vertical_share == 1:
            return fc
        return sheet.step(
            "fck", f"{self.vertical_share} × {fc / MPa:g} MPa, cast upright", fc * self.vertical_share, "Pa"
        )

    def wall_interaction(self, s: BentSection, depths: Array, pulled: Array, pushed: Array) -> Array:
        """(points, 2): design N and M about mid-depth, from pure tension to pure compression."""
        peak, x = self.peak_share * self.fcd(s.fc), s.h * DEPTHS
        kappa = curvature(x, s.d, s.h)
        force, moment = compressed_zone(s, x, kappa, peak)
        stress = self.bar_stress(kappa[:, None] * (x[:, None] - depths), s.fy, peak)
        bars = np.where(stress > 0, pushed, pulled) * stress
        return np.column_stack([force + bars.sum(axis=1), moment + bars @ (s.h / 2 - depths)])

    def wall_tension(self, As: Number, fy: float, sheet: Sheet = SILENT) -> Number:
        sheet.given("m2", As=As)
        return sheet.step("N_cap", "As fyd", As * self.fyd(fy, sheet), "N", self.clause("wall strength"))

    def wall_sliding(self, area: float, As: float, N: Number, fc: float, fy: float, sheet: Sheet = SILENT) -> Number:
        """Friction alone: the cohesion of a joint that may have cracked is not counted."""
        sheet.given("m2", Ac=area, Avf=As)
        sheet.given("N", N=N)
        friction = JOINT_FRICTION * (As * self.capped_fyd(fy, sheet) + N)
        capacity = np.clip(friction, 0, 0.25 * self.fcd(fc, sheet=sheet) * area)
        return sheet.step("V_cap", "0 ≤ 0.6 (Avf fyd + N) ≤ 0.25 fcd Ac", capacity, "N", self.clause("wall sliding"))

    def wall_bearing(self, area: Number, fc: float, sheet: Sheet = SILENT) -> Number:
        sheet.given("m2", A1=area)
        capacity = self.peak_share * self.fcd(fc, True, sheet) * area
        return sheet.step("N_cap", f"{self.peak_formula} A1", capacity, "N", self.clause("wall bearing"))

    def wall_diagonal_tension(self, fc: float) -> Number:
        """fctd."""
        return 0.7 * self.fctm(fc) / self.gamma_c

    def wall_minimum(
        self, h: float, vertical: bool, bar: Number, fc: float, fy: float, sheet: Sheet = SILENT
    ) -> Number:
        """Per width, of both faces together. Either face may be the stretched one."""
        strong = fy >= 490 * MPa
        sheet.given("m", h=h)
        if vertical:
            rho = 0.0009 if strong else 0.0012
            area = 2 * h * max(rho, 0.04 * self.fcd(fc, sheet=sheet) / self.fyd(fy, sheet))
            formula = f"2 h max({rho}, 0.04 fcd/fyd)"
        else:
            rho = 0.0032 if strong else 0.0040
            formula, area = f"{rho} min(h, 500 mm)", min(h, 0.5) * rho
        return sheet.step("As_min", formula, np.full(np.shape(bar), area), "m2/m", self.clause("wall minimum"))

    def wall_spacing(self, h: float, fy: float, cover: Number, stretched: Number, sheet: Sheet = SILENT) -> Number:
        sheet.given("m", h=h)
        limit = np.full(np.shape(stretched), min(3 * h, 300 * mm))
        return sheet.step("s_max", "min(3 h, 300 mm)", limit, "m", self.clause("wall bar spacing"))

    def wall_shear_minimum(self, s: ShearSection, V: Number) -> tuple[Number, Number]:
        """Per width, of the bars along the shear and of those across it."""
        least = np.where(self._whole.shear_without_stirrups(s) < V, self._whole.stirrups_minimum(s), 0.0)
        return least, 0 * least

    def wall_shear_spacing(self, s: ShearSection) -> float:
        return min(0.3 * s.d, 300 * mm)

    def wall_shear_steel(self, s: ShearSection, Av: float, across: float, aspect: float) -> float:
        """With struts at 45°, a squat wall needs as much steel across the shear as along it."""
        return Av if aspect >= 2.5 else min(Av, across)

    def wall_crack_width(self, s: ServiceSection, M: Number, N: Number, sheet: Sheet = SILENT) -> Number:
        """49.2.4, with an axial force: a pull spaces the cracks farther apart, and forms them sooner."""
        clause, bending = self.clause("crack width"), 6 * np.maximum(M, 0) / (s.b * s.h**2)
        fs = self._whole.steel_stress(s, equivalent_moment(M, N, s.h, s.d, sheet), sheet)[0]
        stress = sheet.step("sigma", "6 max(M, 0)/(b h²) − N/(b h)", bending - N / (s.b * s.h), "Pa")
        pulled = np.clip(-N / (s.b * s.h) / np.maximum(stress, 1.0), 0, 1)
        sheet.step("k_N", "−N/(b h σ) ≤ 1" if np.all(N < 0) else "0", pulled)
        cracking = self.fr(s.fc, s.h, sheet) * (1 - pulled) + self.fctm(s.fc) * pulled
        sheet.step("fct", "fr (1 − k_N) + fctm k_N", cracking, "Pa")
        k1 = sheet.step("k1", "k_N/4 ≥ 0.125", np.maximum(pulled / 4, 0.125), "", clause)
        sm = crack_distance(s, sheet.step("h_max", "2 k1 h", 2 * k1 * s.h, "m"), k1, sheet, clause)
        strain = fs / self.Es * np.maximum(1 - 0.5 * (cracking / np.maximum(stress, cracking)) ** 2, 0.4)
        formula = "1.7 sm (fs/Es) max(1 − 0.5 (fct/σ)², 0.4)" if np.all(stress > cracking) else "0, as σ ≤ fct"
        return sheet.step("wk", formula, np.where(stress > cracking, 1.7 * sm * strain, 0.0), "m", clause)
