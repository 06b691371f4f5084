"""Punching shear. Stresses act on a control perimeter times d; `links` is their area per radial length.

CBH-87 has the ACI family's perimeter, with fcv where that has φ √f'c/6, and borrows its rules for moments and links.
"""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from design.codes.edition import Clauses
from design.codes.perimeters import ANCHORED_LINKS, Location, PunchedSlab, anchored_link_stress
from design.codes.spanish.edition import Edition
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number, mm


class Punching(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "punching": {"ehe-08": "46.3", "cbh-87": ""},
        "punching links": {"ehe-08": "46.4.1?", "cbh-87": "11.12.3 of ACI 318-05"},
        "punching limit": {"ehe-08": "46.4.3?", "cbh-87": "11.12.3.2 of ACI 318-05"},
        "punching outside links": {"ehe-08": "46.4.2?", "cbh-87": "11.12.6.2 of ACI 318-05"},
        "bars through a column": "13.3.8.5 of ACI 318-05",
        "anchorage of punching links": "11.12.3.4 of ACI 318-05?",
        "trimming bars": "13.4.2 of ACI 318-05?",
    }
    distribution_share: ClassVar[float] = 0.25  # of the main moment, across a one-way slab

    if TYPE_CHECKING:  # from the mixin of shear

        def size_factor(self, d: Number) -> Number: ...
        def fcv(self, fc: float, given: float | None = None, sheet: Sheet = SILENT) -> float: ...

    @property
    def control_distance(self) -> float:
        """From the loaded area, in d."""
        return 2.0 if self.is_ehe else 0.5

    @property
    def rounded_perimeter(self) -> bool:
        return self.is_ehe

    @property
    def link_spacings(self) -> tuple[float, float, float]:
        """In d: to the first line, between lines, and along the first."""
        return (0.5, 0.75, 1.5) if self.is_ehe else (0.5, 0.5, 2.0)

    @property
    def outer_link_gap(self) -> float:
        """In d: wider gaps between the outermost links break the outer perimeter."""
        return 2.0 if self.is_ehe else np.inf

    def opening_reach(self, h: float, d: float) -> float:
        """Openings nearer than this shorten the perimeter."""
        return 6 * d if self.is_ehe else 10 * h

    def least_depth_for_links(self, bar: float) -> float:
        """The ACI family's."""
        return max(150 * mm, 16 * bar)

    def eccentricity_factor(self, location: Location) -> float:
        """β: the least ratio of the peak stress to the mean."""
        return {"interior": 1.15, "edge": 1.4, "corner": 1.5}[location] if self.is_ehe else 1.0

    def punching_strength(self, s: PunchedSlab, sheet: Sheet = SILENT) -> Number:
        formula, stress = "v_c" if self.is_ehe else "2 v_c", self._concrete(s, sheet) * (1 if self.is_ehe else 2)
        return sheet.step("v_cap", formula, stress, "Pa", self.clause("punching"))

    def punching_with_links(self, s: PunchedSlab, links: float, fy: float, sheet: Sheet = SILENT) -> Number:
        clause, concrete = self.clause("punching links"), self._concrete(s, sheet)
        stress = min(self.capped_fyd(fy, sheet), anchored_link_stress(s.d))
        sheet.step("fyt", "min(fyd, 250 + d/4)", stress, "Pa", ANCHORED_LINKS)
        sheet.given("m2/m", Av=links)
        steel = sheet.step("vs", "Av fyt/u", links * stress / s.u, "Pa", clause)
        if self.is_ehe:
            return sheet.step("v_cap", "0.75 v_c + 1.5 vs", 0.75 * concrete + 1.5 * steel, "Pa", clause)
        total = np.minimum(concrete + 0.9 * steel, 3 * self.fcv(s.fc, s.fcv))
        return sheet.step("v_cap", "v_c + 0.9 vs ≤ 3 fcv", total, "Pa", clause)

    def punching_outside_links(self, s: PunchedSlab, sheet: Sheet = SILENT) -> Number:
        clause = self.clause("punching outside links")
        return sheet.step("v_cap", "v_c", self._concrete(s, sheet), "Pa", clause)

    def punching_at_face(self, s: PunchedSlab, face: float, along_edge: float, sheet: Sheet = SILENT) -> float | None:
        """The force, β included, that crushes the struts. `face` is the loaded area's perimeter within the slab."""
        if not self.is_ehe:
            return None
        clause, most = self.clause("punching limit"), {"edge": along_edge + 3 * s.d, "corner": 3 * s.d}
        sheet.given("m", d=s.d, u_face=face, **({"c2": along_edge} if s.location == "edge" else {}))
        formula = {"edge": "u_face ≤ c2 + 3 d", "corner": "u_face ≤ 3 d"}.get(s.location, "u_face")
        u0 = sheet.step("u0", formula, min(face, most.get(s.location, face)), "m", clause)
        return sheet.step("V_max", "0.30 fcd u0 d", 0.3 * self.fcd(s.fc, sheet=sheet) * u0 * s.d, "N", clause)

    def _concrete(self, s: PunchedSlab, sheet: Sheet) -> Number:
        clause, is_pulled = self.clause("punching"), bool(np.any(s.tension))
        sheet.given("m", d=s.d, u=s.u)
        sheet.given("Pa", fck=s.fc, **({"sigma_t": s.tension} if is_pulled else {}))
        if not self.is_ehe:
            stress = self.fcv(s.fc, s.fcv, sheet) * np.clip(1 - 0.3 * s.tension / MPa, 0, 1)
            return sheet.step("v_c", "0 ≤ fcv (1 − 0.3 σt) ≤ fcv" if is_pulled else "fcv", stress, "Pa", clause)
        xi = sheet.step("xi", "1 + √(200/d) ≤ 2", self.size_factor(s.d), "", clause)
        rho = sheet.step("rho", "the geometric mean of the two directions, ≤ 0.02", min(s.rho, 0.02), "", clause)
        stress = max(0.12 * xi * np.cbrt(100 * rho * s.fc / MPa), 0.05 * xi**1.5 * np.sqrt(s.fc / MPa)) * MPa
        formula = "max(0.12 ξ ∛(100 ρ fck), 0.05 ξ^1.5 √fck)" + " − 0.1 σt ≥ 0" * is_pulled
        return sheet.step("v_c", formula, np.maximum(stress - 0.1 * s.tension, 0), "Pa", clause)
