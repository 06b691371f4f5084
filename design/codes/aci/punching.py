"""Punching shear. Stresses act on a control perimeter times d; `links` is their area per radial length."""

from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition, root
from design.codes.aci.shear import STIRRUP_STRESS_LIMIT
from design.codes.edition import Clauses
from design.codes.perimeters import ANCHORED_LINKS, Location, PunchedSlab, anchored_link_stress
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm


class Punching(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "punching": "11.12.2.1, 11.12.6",
        "punching links": "11.12.3",
        "punching limit": "11.12.3.2",
        "punching outside links": "11.12.6.2",
        "bars through a column": "13.3.8.5",
        "anchorage of punching links": "11.12.3.4?",
        "trimming bars": "13.4.2?",
    }
    control_distance: ClassVar[float] = 0.5  # from the loaded area, in d
    rounded_perimeter: ClassVar[bool] = False
    link_spacings: ClassVar[tuple[float, float, float]] = 0.5, 0.5, 2.0  # in d: first line, between lines, along one
    outer_link_gap: ClassVar[float] = np.inf  # in d: wider gaps between outermost links break the outer perimeter
    distribution_share: ClassVar[float] = 0.0  # 7.12 asks only for the minimum across a one-way slab

    def opening_reach(self, h: float, d: float) -> float:
        """11.12.5: openings nearer than this shorten the perimeter."""
        return 10 * h

    def least_depth_for_links(self, bar: float) -> float:
        return max(150 * mm, 16 * bar)

    def eccentricity_factor(self, location: Location) -> float:
        """The least ratio of the peak stress to the mean."""
        return 1.0

    def punching_strength(self, s: PunchedSlab, sheet: Sheet = SILENT) -> Number:
        alpha = {"interior": 40, "edge": 30, "corner": 20}[s.location]
        share = min(1 / 3, (1 + 2 / s.sides) / 6, (2 + alpha * s.d / s.u) / 12)
        unit, axial = self._unit(s, sheet), _axial(s)
        sheet.given(beta_c=s.sides)
        formula = f"φ {axial}√f'c min(1/3, (1 + 2/βc)/6, (2 + {alpha} d/u)/12)"
        return sheet.step("v_cap", formula, share * unit, "Pa", self.clause("punching"))

    def punching_with_links(self, s: PunchedSlab, links: float, fy: float, sheet: Sheet = SILENT) -> Number:
        unit, clause = self._unit(s, sheet), self.clause("punching links")
        sheet.given("Pa", fy=fy)
        sheet.given("m2/m", Av=links)
        stress = min(fy, STIRRUP_STRESS_LIMIT, anchored_link_stress(s.d))
        sheet.step("fyt", "min(fy, 420 MPa, 250 + d/4)", stress, "Pa", ANCHORED_LINKS)
        steel = sheet.step("vs", "Av fyt/u", links * stress / s.u, "Pa", clause)
        total = np.minimum(unit / 6 + self.phi_shear * steel, self.phi_shear * root(s.fc) / 2)
        formula = f"φ ({_axial(s)}√f'c/6 + vs) ≤ φ √f'c/2"
        return sheet.step("v_cap", formula, total, "Pa", self.clause("punching limit"))

    def punching_outside_links(self, s: PunchedSlab, sheet: Sheet = SILENT) -> Number:
        stress = self._unit(s, sheet) / 6
        return sheet.step("v_cap", f"φ {_axial(s)}√f'c/6", stress, "Pa", self.clause("punching outside links"))

    def punching_at_face(self, s: PunchedSlab, face: float, along_edge: float, sheet: Sheet = SILENT) -> float | None:
        """The force that crushes the struts. This family limits the stress on the control perimeter instead."""
        return None

    def _unit(self, s: PunchedSlab, sheet: Sheet) -> Number:
        sheet.given("Pa", fc=s.fc)
        sheet.given("m", d=s.d, u=s.u)
        sheet.given(phi=self.phi_shear)
        axial = np.clip(1 - 0.3 * s.tension / MPa, 0, 1)
        if np.any(s.tension):
            sheet.given("Pa", sigma_t=s.tension)
            sheet.step("k_N", "0 ≤ 1 − 0.3 σt ≤ 1", axial, "", self.cite("11.3.2.3?"))
        return self.phi_shear * root(s.fc) * axial


def _axial(s: PunchedSlab) -> str:
    return "k_N " if np.any(s.tension) else ""
