"""Bending about one axis, with an axial force."""

from typing import ClassVar

import numpy as np

from design.codes.cases import BentSection, record_layers, record_sizes
from design.codes.edition import Clauses
from design.codes.mechanics import bisect
from design.codes.spanish.edition import CRUSHING_STRAIN, PEAK_STRAIN, STEEL_STRAIN, Edition, curvature, parabola
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number


def _integrals(strain: Number) -> tuple[Number, Number]:
    """∫σ dε and ∫σ ε dε of the law with a peak of 1, from no strain."""
    u = np.maximum(strain / PEAK_STRAIN, 0)
    v = np.minimum(u, 1)
    square = v * v
    return PEAK_STRAIN * (square * (1 - v / 3) + u - v), PEAK_STRAIN**2 * (
        square * v * (2 / 3 - v / 4) + (u * u - square) / 2
    )


def compressed_zone(s: BentSection, x: Number, kappa: Number, peak: float) -> tuple[Number, Number]:
    """Force of the concrete, and its moment about mid-depth."""
    top = _integrals(kappa * x)
    force = about_axis = 0.0
    for width, depth in ((s.b, s.h), (np.maximum(s.bf - s.b, 0), s.hf)):
        if np.any(width):
            bottom = _integrals(kappa * (x - depth))
            force = force + peak * width * (top[0] - bottom[0]) / kappa
            about_axis = about_axis + peak * width * (top[1] - bottom[1]) / kappa**2
    return force, about_axis + force * (s.h / 2 - x)


class Flexure(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "flexure": {"ehe-08": "42.1", "cbh-87": "8.1"},
        "slab flexure": {"ehe-08": "42.1", "cbh-87": "8.1"},
        "least strain": {"ehe-08": "42.1", "cbh-87": "8.1"},
        "beam minimum": {"ehe-08": "42.3.2, 42.3.5", "cbh-87": "?"},
        "slab minimum": {"ehe-08": "42.3.2, 42.3.5", "cbh-87": "?"},
        "compressed beam": {"ehe-08": "42.1", "cbh-87": "8.1"},
        "deep beam": "63?",
        "lateral stability": "10.4.1 of ACI 318-05?",
    }
    least_strain: ClassVar[float] = 0.0  # these codes admit sections whose steel does not yield

    def moment_capacity(
        self, s: BentSection, As: Number, As2: Number, N: Number, sheet: Sheet = SILENT
    ) -> tuple[Number, Number]:
        """Mu about mid-depth at the factored axial force N, and the strain of the tension steel.

        The capacity is −inf where the section cannot carry N at all.
        """
        peak, clause = self._peak(s, sheet), self.clause("flexure")

        def resultants(x: Number) -> tuple[Number, Number]:
            kappa = curvature(x, s.d, s.h)
            force, moment = compressed_zone(s, x, kappa, peak)
            for area, depth in ((As, s.d), (As2, s.d2)):
                pushed = area * self.bar_stress(kappa * (x - depth), s.fy, peak)
                force, moment = force + pushed, moment + pushed * (s.h / 2 - depth)
            return force, moment

        # With the neutral axis a depth above the section, both layers have yielded.
        x = bisect(lambda x: resultants(x)[0] < N, -1.0 * s.h, 2.0 * s.h)
        carried = (-(As + As2) * self.fyd(s.fy) <= N) & (x < 2.0 * s.h)
        capacity = np.where(carried, resultants(x)[1], -np.inf)
        if sheet.recording:
            record_layers(s, As, As2, N, sheet)
            sheet.step("c", "depth at which C − T = N", x, "m", clause)
            sheet.step("M_cap", self._record_failure(s, As, As2, x, sheet), capacity, "N*m", clause)
        return capacity, curvature(x, s.d, s.h) * (s.d - x)

    def flexure_steel(self, s: BentSection, M: Number, N: Number, sheet: Sheet = SILENT) -> tuple[Number, Number]:
        """The two layers that strength alone needs, with the tension steel yielding."""
        peak, fyd, arm, clause = self._peak(s, sheet), self.fyd(s.fy), s.d - s.h / 2, self.clause("flexure")
        record_sizes(s, sheet)
        sheet.given("N*m", M=M)
        sheet.given("N", N=N)
        Ms = sheet.step("Ms", "M + N (d − h/2)", M + N * arm, "N*m")
        x_limit = s.d * CRUSHING_STRAIN / (CRUSHING_STRAIN + fyd / self.Es)

        def concrete(x: Number) -> tuple[Number, Number]:
            force, moment = compressed_zone(s, x, curvature(x, s.d, s.h), peak)
            return force, moment + force * arm

        x = bisect(lambda x: concrete(x)[1] < Ms, 0.0, x_limit)
        sheet.step("c", "depth at which the concrete resists Ms, at most where the steel just yields", x, "m", clause)
        # Past the limit the second layer is pushed; under a negative Ms it is pulled.
        couple = (np.maximum(Ms - concrete(x_limit)[1], 0) + np.minimum(Ms, 0)) / (s.d - s.d2)
        stress = self.bar_stress(CRUSHING_STRAIN * (1 - s.d2 / x_limit), s.fy, peak)
        As2 = np.where(couple > 0, np.where(stress > 0, couple / np.maximum(stress, 1.0), np.inf), abs(couple) / fyd)
        As = np.maximum(concrete(x)[0] + couple - N, 0) / fyd
        if sheet.recording:
            self._record_concrete(s, x, sheet)
            if couple:
                sheet.given("m", d2=s.d2)
                sheet.step("Cs", "(Ms − Cc (d − yc))/(d − d2)", couple, "N")
            if couple > 0:
                sheet.step("fs2", "at d2, less the concrete's stress", stress, "Pa")
            sheet.step("As_req", f"(Cc{' + Cs' * bool(couple)} − N)/fyd ≥ 0", As, "m2", clause)
            sheet.step("As2_req", "Cs/fs2" if couple > 0 else "|Cs|/fyd" if couple else "0", As2, "m2", clause)
        return As, As2

    def beam_minimum(self, s: BentSection, cantilever_flange: Number = False, sheet: Sheet = SILENT) -> Number:
        """A cantilever's stretched flange doubles the mechanical minimum, as it does in the ACI family."""
        rho = 0.0028 if s.fy >= 490 * MPa else 0.0033
        area = np.maximum(self._mechanical(s.fc, s.fy, sheet) * (1 + cantilever_flange), rho) * s.b * s.h
        sheet.given("m", b=s.b, h=s.h)
        formula = f"max({0.08 if np.all(cantilever_flange) else 0.04} fcd/fyd, {rho}) b h"
        return sheet.step("As_min", formula, area, "m2", self.clause("beam minimum"))

    def relieved_minimum(self, As_min: Number, As_req: Number, sheet: Sheet = SILENT) -> Number:
        """A stretched face needs the whole minimum."""
        return np.where(As_req > 1e-8, As_min, 0.0)

    def slab_minimum(self, b: Number, h: Number, fc: float, fy: float, sheet: Sheet = SILENT) -> Number:
        mild, strong = (0.0020, 0.0018) if self.is_ehe else (0.0018, 0.0015)
        rho = strong if fy >= 490 * MPa else mild
        sheet.given("m", b=b, h=h)
        area = max(self._mechanical(fc, fy, sheet), rho) * b * h
        return sheet.step("As_min", f"max(0.04 fcd/fyd, {rho}) b h", area, "m2", self.clause("slab minimum"))

    def moment_shift(self, d: float, stirrups: bool) -> float:
        """44.2.3.4.2: how far diagonal cracks shift the moment diagram. The relief for stirrups is not taken."""
        return 0.9 * d if stirrups else d

    def is_deep_beam(self, clear_span: float, h: float) -> bool:
        """The limit of continuous beams, for simple ones too."""
        return clear_span <= 2.5 * h

    def _mechanical(self, fc: float, fy: float, sheet: Sheet) -> float:
        return 0.04 * self.fcd(fc, sheet=sheet) / self.fyd(fy, sheet)

    def _peak(self, s: BentSection, sheet: Sheet) -> float:
        self.fyd(s.fy, sheet)
        return self.peak_share * self.fcd(s.fc, sheet=sheet)

    def _record_concrete(self, s: BentSection, x: float, sheet: Sheet) -> None:
        """The strain of the compressed face, the force of the concrete, and the depth at which it acts."""
        kappa, clause = curvature(x, s.d, s.h), self.clause("flexure")
        at_steel = np.isclose(kappa * (s.d - x), STEEL_STRAIN)
        formula = "0.010 c/(d − c)" if at_steel else "0.0035" if x <= s.h else "0.002 c/(c − 3 h/7)"
        top = sheet.step("eps_c", formula, kappa * x, "", clause)
        force, moment = compressed_zone(s, x, kappa, self._peak(s, SILENT))
        flanged, depth = s.bf > s.b and s.hf, s.h / 2 - moment / force if force > 0 else 0.0
        if not 0 < x <= (s.hf if flanged else s.h):
            sheet.step("Cc", "by the parabola-rectangle" if x > 0 else "0", force, "N", clause)
            sheet.step("yc", "to its resultant", depth, "m")
            return
        is_curved, mean = top <= PEAK_STRAIN, _integrals(top)[0] / top
        sheet.step("psi", "(εc/0.002) (1 − εc/0.006)" if is_curved else "1 − 0.002/(3 εc)", mean, "", clause)
        sheet.step("Cc", f"ψ × {self.peak_formula} {'bf' if flanged else 'b'} c", force, "N", clause)
        formula = "c (0.008 − εc)/(0.024 − 4 εc)" if is_curved else "c (1 − (6 − (0.002/εc)²)/(12 ψ))"
        sheet.step("yc", formula, depth, "m")

    def _record_failure(self, s: BentSection, As: float, As2: float, x: float, sheet: Sheet) -> str:
        """The forces on the section as it fails. Returns the formula of their moment."""
        kappa, peak, fyd = curvature(x, s.d, s.h), self._peak(s, SILENT), self.fyd(s.fy)
        self._record_concrete(s, x, sheet)
        sheet.given("Pa", Es=self.Es)
        strain = kappa * (s.d - x)
        formula = "0.010" if np.isclose(strain, STEEL_STRAIN) else "εc (d − c)/c"
        sheet.step("eps_t", formula, strain, "", self.clause("flexure"))
        if As2:
            upper = sheet.step("eps_2", "εc − (εc + εt) d2/d", kappa * (x - s.d2))
            sheet.step("fs2", "−fyd ≤ Es ε2 ≤ fyd", np.clip(self.Es * upper, -fyd, fyd), "Pa")
            if upper > 0:
                formula = f"{self.peak_formula} (1 − (1 − min(ε2/0.002, 1))²)"
                sheet.step("sigma_c2", formula, peak * parabola(upper), "Pa")
            force = As2 * self.bar_stress(upper, s.fy, peak)
            sheet.step("Cs", "As2 (fs2 − σc2)" if upper > 0 else "As2 fs2", force, "N")
        sheet.step("fs", "−fyd ≤ Es εt ≤ fyd", np.clip(self.Es * strain, -fyd, fyd), "Pa")
        formula = "As fs" if strain >= 0 else f"As (fs + {self.peak_formula} (1 − (1 + εt/0.002)²))"
        sheet.step("T", formula, -As * self.bar_stress(-strain, s.fy, peak), "N")
        return f"Cc (h/2 − yc){' + Cs (h/2 − d2)' * bool(As2)} + T (d − h/2)"
