"""Walls."""

from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np

from design.codes.aci.edition import Edition, root
from design.codes.aci.flexure import block
from design.codes.cases import BentSection, ServiceSection, ShearSection
from design.codes.edition import Clauses
from design.codes.walls import JOINT_FRICTION, equivalent_moment
from design.model.checks import SILENT, Sheet
from design.model.units import Array, MPa, Number, mm

if TYPE_CHECKING:
    from design.codes.aci import AciCode

DEPTHS = np.concatenate([[1e-6], np.geomspace(0.004, 0.2, 14), np.linspace(0.24, 1.2, 25), [1.6, 1e4]])
SHEAR_STEEL = 0.0025


class Walls(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "wall strength": "14.4, 10.2",
        "wall shear": "11.10",
        "wall shear steel": "11.10.9",
        "wall minimum": "14.3.2, 14.3.3",
        "wall bar spacing": "14.3.5",
        "wall mats": "14.3.4",
        "wall openings": "14.3.7",
        "slender wall": "14.8",
        "wall sliding": "11.7?",
        "wall bearing": "10.17.1?",
        "wall corner": "?",
    }

    wall_depths: ClassVar[Array] = DEPTHS  # of the neutral axis at the points of `wall_interaction`, over h

    @property
    def _whole(self) -> "AciCode":
        """With the clauses of the other topics."""
        return cast("AciCode", self)

    def wall_fc(self, fc: float, sheet: Sheet = SILENT) -> float:
        """The strength that counts in a member which is cast upright."""
        return fc

    def wall_interaction(self, s: BentSection, depths: Array, pulled: Array, pushed: Array) -> Array:
        """(points, 2): design N and M about mid-depth, from pure tension to pure compression."""
        c = s.h * DEPTHS[:, None]
        a = self.beta1(s.fc) * c
        force, moment = block(s, a[:, 0])
        stress = self.bar_stress(depths, c, s.fy)
        bars = np.where(stress > 0, pushed, pulled) * (stress - 0.85 * s.fc * (depths < a))
        phi = self.phi(self.crushing_strain * (s.d / c - 1), s.fy)
        return phi * np.column_stack([force + bars.sum(axis=1), moment + bars @ (s.h / 2 - depths)])

    def wall_tension(self, As: Number, fy: float, sheet: Sheet = SILENT) -> Number:
        sheet.given("Pa", fy=fy)
        sheet.given("m2", As=As)
        return sheet.step("N_cap", "0.9 As fy", self.phi_tension * As * fy, "N", self.clause("wall strength"))

    def wall_sliding(self, area: float, As: float, N: Number, fc: float, fy: float, sheet: Sheet = SILENT) -> Number:
        """Shear friction. A pull across the joint takes its own steel first."""
        clamping = self.phi_shear * (As * min(fy, 420 * MPa) + np.maximum(N, 0)) + np.minimum(N, 0)
        capacity = np.clip(JOINT_FRICTION * clamping, 0, self.phi_shear * min(0.2 * fc, 5.5 * MPa) * area)
        sheet.given("Pa", fc=fc, fy=fy)
        sheet.given("m2", Ac=area, Avf=As)
        sheet.given("N", N=N)
        sheet.given(phi=self.phi_shear)
        axial = "φ N" if np.all(N >= 0) else "N"
        formula = f"0 ≤ 0.6 (φ Avf min(fy, 420 MPa) + {axial}) ≤ φ min(0.2 f'c, 5.5 MPa) Ac"
        return sheet.step("V_cap", formula, capacity, "N", self.clause("wall sliding"))

    def wall_bearing(self, area: Number, fc: float, sheet: Sheet = SILENT) -> Number:
        sheet.given("Pa", fc=fc)
        sheet.given("m2", A1=area)
        sheet.given(phi=self.phi_compression)
        capacity = self.phi_compression * 0.85 * fc * area
        return sheet.step("N_cap", "φ 0.85 f'c A1", capacity, "N", self.clause("wall bearing"))

    def wall_diagonal_tension(self, fc: float) -> Number:
        """The design stress at which a web cracks."""
        return self.phi_shear * root(fc) / 3

    def wall_minimum(
        self, h: float, vertical: bool, bar: Number, fc: float, fy: float, sheet: Sheet = SILENT
    ) -> Number:
        """Per width, of both faces together."""
        fine = (bar <= 16.1 * mm) & (fy >= 420 * MPa)
        rho = np.where(fine, 0.0012, 0.0015) if vertical else np.where(fine, 0.0020, 0.0025)
        sheet.given("m", h=h)
        sheet.given(rho_min=rho)
        return sheet.step("As_min", "ρmin h", h * rho, "m2/m", self.clause("wall minimum"))

    def wall_spacing(self, h: float, fy: float, cover: Number, stretched: Number, sheet: Sheet = SILENT) -> Number:
        most = 300 if self.id == "cirsoc-201-05" else 450
        widest, by_cracks = min(3 * h, most * mm), sheet.recording and bool(stretched)
        crack = self._whole.crack_spacing(fy, cover, sheet if by_cracks else SILENT)
        sheet.given("m", h=h)
        formula = f"min(3 h, {most} mm{', s_crack' * by_cracks})"
        limit = np.where(stretched, np.minimum(widest, crack), widest)
        return sheet.step("s_max", formula, limit, "m", self.clause("wall bar spacing"))

    def wall_shear_minimum(self, s: ShearSection, V: Number) -> tuple[Number, Number]:
        """Per width, of the bars along the shear and of those across it."""
        least = np.where(self._whole.negligible_shear(s) < V, SHEAR_STEEL * s.bw, 0.0)
        return least, least

    def wall_shear_spacing(self, s: ShearSection) -> float:
        return min(s.h / 5, 3 * s.bw, 450 * mm)

    def wall_shear_steel(self, s: ShearSection, Av: float, across: float, aspect: float) -> float:
        """11.10.9.4: in a squat wall, bars along the shear count only as far as those across it match them."""
        share = 0.5 * (2.5 - aspect)
        least = SHEAR_STEEL * s.bw
        return Av if share <= 0 else min(Av, max(across, least + (across - least) / share))

    def wall_crack_width(self, s: ServiceSection, M: Number, N: Number, sheet: Sheet = SILENT) -> Number:
        moment = equivalent_moment(M, N, s.h, s.d, sheet)
        return self._whole.crack_width(s, moment, sheet)
