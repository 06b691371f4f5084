"""What the earthquake codes share: the shape of the spectrum, and what a model asks of a site."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from design.actions.uses import Category, categories_of
from design.model.checks import SILENT, Sheet
from design.model.errors import InputError
from design.model.loads import LoadKind
from design.model.units import Array, Number

# INPRES-CIRSOC 103, table 3.3. It asks for the real weight of a full garage, which the whole live load covers.
LIVE_SHARES: dict[Category, float] = {
    "home": 0.25, "office": 0.25, "public": 0.5, "assembly": 0.5, "storage": 0.75, "garage": 1.0, "": 1.0,
}  # fmt: skip
BRANCHES = "a0 (1 + 1.5 T/T1)", "2.5 a0", "2.5 a0 T2/T", "2.5 a0 T2 T3/T²"  # of the spectrum


def live_share(uses: Iterable[str]) -> float:
    """The part of the live load that is there during an earthquake: the largest among the uses."""
    return max(LIVE_SHARES[category] for category in categories_of(uses))


def snow_share(snow_stays: bool) -> float:
    return 0.7 if snow_stays else 0.2


@dataclass(frozen=True)
class Spectrum:
    """Elastic, with 5 % damping, in g."""

    a0: float
    T1: float
    T2: float
    T3: float
    clause: str = ""

    def Sa(self, T: Number, sheet: Sheet = SILENT) -> Number:
        T = np.asarray(T, dtype=float)
        rising = np.minimum(1 + 1.5 * T / self.T1, 2.5)
        falling = self.T2 / np.maximum(T, self.T2) * self.T3 / np.maximum(T, self.T3)
        formula = "a0 (1 + 1.5 T/T1) to T1; 2.5 a0 to T2; 2.5 a0 T2/T to T3; then 2.5 a0 T2 T3/T²"
        if sheet.recording and T.ndim == 0:
            sheet.given("s", T=T)
            sheet.given(a0=self.a0)
            formula = BRANCHES[int(np.searchsorted([self.T1, self.T2, self.T3], T))]
        return sheet.step("Sa", formula, self.a0 * rising * falling, "", self.clause)


@dataclass(frozen=True)
class BaseShear:
    period: float  # the one that gives Cs
    Cs: float
    V: float
    F: Array  # on each mass
    uncapped_period: float


@dataclass(frozen=True)
class Irregularity:
    grade: str  # "low", "medium" or "extreme"
    allowed: bool  # otherwise the structure must be redesigned, whatever the method
    clause: str
    eccentricity: float = 0.0  # accidental, as a share of the plan's width


@dataclass(frozen=True, kw_only=True)
class Site(ABC):
    """A building on its ground, under one code."""

    soil: str
    category: str
    R: float
    given_Cd: float | None = None
    given_drift_limit: float | None = None
    given_live_share: float | None = None
    damageable: bool = True

    title = ""
    least_dynamic_share = 1.0  # of the static base shear
    least_dynamic_clause = ""
    least_modal_mass = 0.9
    modal_clause = ""
    vertical_clause = ""
    weight_clause = ""
    stability_clause = ""
    elastic_R = 1.5  # a larger R counts on ductile detailing

    @property
    @abstractmethod
    def importance(self) -> float: ...

    @abstractmethod
    def spectrum(self, sheet: Sheet = SILENT) -> Spectrum: ...

    @abstractmethod
    def static_method_limits(
        self,
        height: float,
        period: float,
        levels: int | None = None,
        *,
        torsion: float | None = None,
        softness: float | None = None,
        weights: ArrayLike = (),
    ) -> list[str]:
        """Why the static method may not be used. `weights` are those of whole levels, from the lowest."""

    @abstractmethod
    def _periods(self, height: float, levels: int, sheet: Sheet) -> tuple[float, float]:
        """The approximate period, and the longest that may be used."""

    @abstractmethod
    def _coefficient(self, Sa: float, sheet: Sheet) -> float: ...

    @abstractmethod
    def _forces(self, V: float, W: Array, h: Array, top: Array, period: float, sheet: Sheet) -> Array: ...

    @property
    def scale(self) -> float:
        """From the elastic spectrum to the one for design."""
        return self.importance / self.R

    @property
    def Cd(self) -> float:
        """Without one given, the structure moves as far as if it stayed elastic."""
        return self.given_Cd or self.R

    @property
    def vertical(self) -> float:
        """The share of the dead load that acts up or down with the horizontal forces."""
        return 0.5 * self.spectrum().a0 * self.importance

    @property
    def drift_amplifier(self) -> float:
        return self.Cd / self.importance

    @property
    def drift_exempt(self) -> bool:
        """Whether the code asks for no check of drift, as against a limit that is not known."""
        return False

    @property
    def largest_stability_index(self) -> tuple[float, str]:
        """Of P Δe/(V h), with P the seismic weight above the storey and Δe its drift under the design forces."""
        return min(0.5 / self.Cd, 0.25), self.stability_clause

    @property
    def warnings(self) -> list[str]:
        """Inputs that are possible but unlikely."""
        if self.Cd < 0.5 * self.R:
            return [f"Cd = {self.Cd:g} is less than half of R = {self.R:g}, which hides drift; check both"]
        return []

    @property
    def unconfirmed(self) -> list[str]:
        """The rules applied that were not read in the code."""
        return []

    def Sa(self, T: Number, sheet: Sheet = SILENT) -> Number:
        return self.spectrum(sheet).Sa(T, sheet)

    def design_Sa(self, T: Number) -> Number:
        """For modes. The plateau is kept down to T = 0, since ductility does not relieve a rigid structure."""
        spectrum = self.spectrum()
        return spectrum.Sa(np.maximum(T, spectrum.T1)) * self.scale

    def drift_limit(self, material: str = "concrete") -> tuple[float | None, str]:
        """Of the amplified drift at the worst edge, over the storey's height."""
        return self.given_drift_limit, ""

    def torsion(self, ratio: float) -> Irregularity | None:
        """From a storey's drift at its worst edge over its mean drift, under 5 % of eccentricity. None if unknown."""
        return None

    def softness(self, ratio: float) -> Irregularity | None:
        """From a storey's mean drift over that of the storey above. None if the code's rule is unknown."""
        return None

    def live_share(self, *uses: str) -> float:
        return live_share(uses) if self.given_live_share is None else self.given_live_share

    def mass_shares(self, uses: Iterable[str] = (), snow_stays: bool = True) -> dict[LoadKind, float]:
        """The share of each kind of load in the seismic weight."""
        snow = snow_share(snow_stays)
        return {
            "dead": 1.0,
            "fluid": 1.0,
            "earth": 1.0,
            "live": self.live_share(*uses),
            "roof": 0.0,
            "snow": snow,
            "hail": snow,
        }

    def base_shear(
        self,
        weights: ArrayLike,
        heights: ArrayLike,
        period: float | None = None,
        sheet: Sheet = SILENT,
        levels: int | None = None,
    ) -> BaseShear:
        """Static forces on masses at heights above the base. Without `levels`, each mass is a level."""
        h = np.maximum(np.asarray(heights, dtype=float), 0.0)
        W = np.where(h > 0, np.asarray(weights, dtype=float), 0.0)  # the rest moves with the ground
        if not W.sum() > 0:
            raise InputError("earthquake: nothing weighs above the seismic base; give a lower `ground`")
        H = float(h[W > 0].max())
        # Among scattered masses, the last level is the upper half of the last storey.
        top = h >= (H * (1 - 0.5 / max(levels, 1)) if levels is not None else H)
        spectrum = self.spectrum(sheet)
        Ta, longest = self._periods(H, len(W) if levels is None else max(levels, 1), sheet)
        uncapped = Ta if period is None else period
        if period is not None:
            sheet.given("s", T_model=period)
        T = sheet.step("period", "Ta" if period is None else "min(T_model, T_max)", min(uncapped, longest), "s")
        sheet.step("T", "max(period, T2)", max(T, spectrum.T2), "s")
        sheet.given(R=self.R)
        Cs = self._coefficient(float(spectrum.Sa(max(T, spectrum.T2), sheet)), sheet)
        total = sheet.step("W", "the sum of the weights", float(W.sum()), "N", self.weight_clause)
        V = sheet.step("V", "Cs W", Cs * total, "N")
        sheet.given("N", Wi=W)
        sheet.given("m", hi=h)
        return BaseShear(T, Cs, V, self._forces(V, W, h, top, uncapped, sheet), uncapped)
