"""Bending about one axis, with an axial force."""

from typing import ClassVar

import numpy as np

from design.codes.aci.edition import Edition
from design.codes.cases import BentSection, record_layers, record_sizes
from design.codes.edition import Clauses
from design.codes.mechanics import bisect
from design.model.checks import SILENT, Sheet
from design.model.units import MPa, Number


def block(s: BentSection, a: Number) -> tuple[Number, Number]:
    """Force of a stress block of depth a, and its moment about mid-depth."""
    a = np.minimum(a, s.h)
    in_flange = np.minimum(a, s.hf)
    web, flange = s.b * a, np.maximum(s.bf - s.b, 0) * in_flange
    stress = 0.85 * s.fc
    return stress * (web + flange), stress * (web * (s.h - a) + flange * (s.h - in_flange)) / 2


class Flexure(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "flexure": "10.2",
        "slab flexure": "10.2, 13.5.1",
        "least strain": "10.3.5",
        "beam minimum": "10.5",
        "slab minimum": "10.5.4, 7.12.2.1",
        "compressed beam": "10.3.5",
        "deep beam": "10.7?",
        "lateral stability": "10.4.1?",
    }
    least_strain: ClassVar[float] = 0.004  # of the tension steel at failure; 0 where a code sets none

    def moment_capacity(
        self, s: BentSection, As: Number, As2: Number, N: Number, sheet: Sheet = SILENT
    ) -> tuple[Number, Number]:
        """φMn about mid-depth at the factored axial force N, and the strain of the tension steel.

        The capacity is −inf where the section cannot carry N at all.
        """
        if sheet.recording:
            sheet.given("Pa", fc=s.fc, fy=s.fy, Es=self.Es)
            record_layers(s, As, As2, N, sheet)
        beta1 = self.beta1(s.fc, sheet)

        def resultants(c: Number) -> tuple[Number, Number, Number]:
            force, moment = block(s, beta1 * c)
            for area, depth in ((As, s.d), (As2, s.d2)):
                pushed = area * (self.bar_stress(depth, c, s.fy) - 0.85 * s.fc * (depth < beta1 * c))
                force, moment = force + pushed, moment + pushed * (s.h / 2 - depth)
            return force, moment, self.phi(self.crushing_strain * (s.d / c - 1), s.fy)

        def too_small(c: Number) -> Number:
            force, _, phi = resultants(c)
            return phi * force < N

        c = bisect(too_small, 1e-9, 2.0 * s.h)
        _, moment, phi = resultants(c)
        carried = (-self.phi_tension * (As + As2) * s.fy <= N) & (c < 2.0 * s.h)
        if sheet.recording:
            self._record_failure(s, As, As2, c, moment, sheet)
        capacity = sheet.step("M_cap", "φ Mn", np.where(carried, phi * moment, -np.inf), "N*m", self.cite("10.2"))
        return capacity, self.crushing_strain * (s.d / c - 1)

    def flexure_steel(self, s: BentSection, M: Number, N: Number, sheet: Sheet = SILENT) -> tuple[Number, Number]:
        """The two layers that strength alone needs, keeping the section tension-controlled."""
        beta1, phi, arm = self.beta1(s.fc, sheet), self.phi_tension, s.d - s.h / 2
        sheet.given("Pa", fy=s.fy)
        record_sizes(s, sheet)
        sheet.given("N*m", M=M)
        sheet.given("N", N=N)
        sheet.given(phi=phi)
        Ms = sheet.step("Ms", "M + N (d − h/2)", M + N * arm, "N*m") / phi
        c_limit = s.d * self.crushing_strain / (self.crushing_strain + self.tension_controlled)

        def about_steel(c: Number) -> Number:
            force, moment = block(s, beta1 * c)
            return moment + force * arm

        c = bisect(lambda c: about_steel(c) < Ms, 0.0, c_limit)
        c = sheet.step(
            "c", "depth at which the block resists Ms/φ, at most 0.375 d", c * (Ms > 0), "m", self.cite("10.3.4")
        )
        # Past the limit the second layer is pushed; under a negative Ms it is pulled.
        couple = (np.maximum(Ms - about_steel(c_limit), 0) + np.minimum(Ms, 0)) / (s.d - s.d2)
        stress = self.bar_stress(s.d2, c_limit, s.fy) - 0.85 * s.fc * (s.d2 < beta1 * c_limit)
        As2 = np.where(couple > 0, np.where(stress > 0, couple / np.maximum(stress, 1.0), np.inf), abs(couple) / s.fy)
        As = np.maximum(block(s, beta1 * c)[0] + couple - N / phi, 0) / s.fy
        if sheet.recording:
            concrete = self._record_block(s, c, sheet)
            if couple:
                arms = "Cc (d − a/2)" + " − Cf (d − hf/2)" * ("Cf" in concrete)
                sheet.given("m", d2=s.d2)
                sheet.step("Cs", f"(Ms/φ − {arms})/(d − d2)", couple, "N")
            if couple > 0:
                formula = "min(0.003 Es (c − d2)/c, fy)" + " − 0.85 f'c" * bool(s.d2 < beta1 * c_limit)
                sheet.given("Pa", Es=self.Es)
                sheet.step("fs2", formula, stress, "Pa", self.cite("10.2.4"))
            formula = f"({concrete}{' + Cs' * bool(couple)} − N/φ)/fy ≥ 0"
            sheet.step("As_req", formula, As, "m2", self.cite("10.2"))
            formula = "Cs/fs2" if couple > 0 else "|Cs|/fy" if couple else "0"
            sheet.step("As2_req", formula, As2, "m2", self.cite("10.2"))
        return As, As2

    def beam_minimum(self, s: BentSection, cantilever_flange: Number = False, sheet: Sheet = SILENT) -> Number:
        """10.5.2: with its flange in tension, a cantilever needs the minimum of a web twice as wide."""
        area = max(np.sqrt(s.fc / MPa) / 4, 1.4) * MPa * s.b * (1 + cantilever_flange) * s.d / s.fy
        sheet.given("Pa", fc=s.fc, fy=s.fy)
        sheet.given("m", b=s.b, d=s.d)
        formula = "2 " * bool(np.all(cantilever_flange)) + "max(√f'c/4, 1.4) b d/fy"
        return sheet.step("As_min", formula, area, "m2", self.cite("10.5.1"))

    def relieved_minimum(self, As_min: Number, As_req: Number, sheet: Sheet = SILENT) -> Number:
        """10.5.3: a third more than strength needs may stand in for the minimum."""
        least = np.minimum(As_min, 4 / 3 * As_req)
        return sheet.step("As_least", "min(As_min, 4 As_req/3)", least, "m2", self.cite("10.5.3"))

    def slab_minimum(self, b: Number, h: Number, fc: float, fy: float, sheet: Sheet = SILENT) -> Number:
        ratio = 0.0020 if fy < 400 * MPa else max(0.0018 * min(1, 420 * MPa / fy), 0.0014)
        sheet.given("m", b=b, h=h)
        return sheet.step("As_min", f"{ratio:.4g} b h", ratio * b * h, "m2", self.cite("10.5.4, 7.12.2.1"))

    def moment_shift(self, d: float, stirrups: bool) -> float:
        """How far diagonal cracks shift the moment diagram. This family asks for `extension` instead."""
        return 0.0

    def is_deep_beam(self, clear_span: float, h: float) -> bool:
        """10.7.1."""
        return clear_span <= 4 * h

    def _record_block(self, s: BentSection, c: float, sheet: Sheet) -> str:
        """The forces of the stress block. Returns their sum as a formula."""
        clause = self.cite("10.2.7")
        a = sheet.step("a", "β1 c ≤ h", min(self.beta1(s.fc) * c, s.h), "m", clause)
        if s.bf <= s.b or a <= s.hf or not s.hf:
            sheet.step("Cc", f"0.85 f'c {'bf' if s.bf > s.b and s.hf else 'b'} a", block(s, a)[0], "N", clause)
            return "Cc"
        web = sheet.step("Cc", "0.85 f'c b a", 0.85 * s.fc * s.b * a, "N", clause)
        sheet.step("Cf", "0.85 f'c (bf − b) hf", block(s, a)[0] - web, "N", clause)
        return "Cc + Cf"

    def _record_failure(self, s: BentSection, As: float, As2: float, c: float, Mn: float, sheet: Sheet) -> None:
        """The forces on the section as it fails, from which its equilibrium can be verified."""
        clause, a = self.cite("10.2.4"), self.beta1(s.fc) * c
        sheet.step("c", "depth at which φ (C − T) = N", c, "m", self.cite("10.2"))
        pushed = self._record_block(s, c, sheet)
        moments = "Cc (h − a)/2" + " + Cf (h − hf)/2" * ("Cf" in pushed)
        if As2:
            stress = self.bar_stress(s.d2, c, s.fy)
            sheet.step("fs2", "−fy ≤ 0.003 Es (c − d2)/c ≤ fy", stress, "Pa", clause)
            force = As2 * (stress - 0.85 * s.fc * (s.d2 < a))
            sheet.step("Cs", "As2 (fs2 − 0.85 f'c)" if s.d2 < a else "As2 fs2", force, "N")
            moments += " + Cs (h/2 − d2)"
        strain = sheet.step("eps_t", "0.003 (d − c)/c", self.crushing_strain * (s.d / c - 1), "", self.cite("10.2.3"))
        fs = sheet.step("fs", "−fy ≤ Es εt ≤ fy", -self.bar_stress(s.d, c, s.fy), "Pa", clause)
        sheet.step("T", "As (fs + 0.85 f'c)" if s.d < a else "As fs", As * (fs + 0.85 * s.fc * (s.d < a)), "N")
        sheet.step("Mn", f"{moments} + T (d − h/2)", Mn, "N*m", self.cite("10.2"))
        formula = "0.65 ≤ 0.65 + 0.25 (εt − fy/Es)/(0.005 − fy/Es) ≤ 0.9"
        sheet.step("phi", formula, self.phi(strain, s.fy), "", self.cite("9.3.2"))
