"""What the clauses are asked about, in terms that belong to no code. Fields broadcast against each other."""

from dataclasses import dataclass, fields, replace
from typing import Literal, TypeVar

import numpy as np

from design.model.checks import Sheet
from design.model.units import Number

Layout = Literal["two-faces", "four-faces", "side-faces"]
END_RATIO = "the ratio M1/M2, negative in double curvature"


@dataclass
class BentSection:
    """Seen from the compressed face. `bf` and `hf` are a compressed flange; `d2` is the depth of the other layer."""

    b: Number
    h: Number
    d: Number
    d2: Number
    fc: float
    fy: float
    bf: Number = 0.0
    hf: Number = 0.0


@dataclass
class ShearSection:
    bw: Number
    h: Number
    d: Number
    fc: float
    fyt: float
    sigma: Number = 0.0  # mean axial stress, compression positive
    rho: Number = 0.0  # anchored tension steel over bw d
    rho_pushed: Number = 0.0  # the steel that shares an axial compression, over the gross area
    fcv: float | None = None  # the concrete's shear strength, where the code lets it be given


@dataclass
class Bond:
    """A bar to anchor or to lap."""

    bar: Number
    fc: float
    fy: float
    top: Number = False  # as the code's `is_top_bar` says
    crowded: Number = False  # as its `is_crowded` says
    side_cover: Number = 0.0  # square to the plane of a hook
    ratio: float = 1.0  # the steel needed over the steel provided
    lapped: float = 1.0  # the share of the bars that is lapped at one section
    lap_distance: float = 0.0  # between neighbouring laps
    seismic: bool = False


@dataclass
class SlenderColumn:
    """One plane of bending, in which the section's depth is `h`."""

    A: float
    inertia: float
    h: float
    L: float
    k: float
    fc: float
    fy: float
    N: Number
    M2: Number  # the larger end moment, positive
    end_ratio: Number  # M1/M2, negative in double curvature
    sustained: Number = None  # the share of N that lasts; None takes the code's usual value
    layout: Layout = "four-faces"

    @property
    def r(self) -> float:
        return float(np.sqrt(self.inertia / self.A))

    @property
    def slenderness(self) -> float:
        return self.k * self.L / self.r


@dataclass
class Sway:
    Q: float | None  # the storey's stability index, where it is known
    moment: float  # the part of M2 that comes from sway


@dataclass
class ServiceSection:
    """A rectangle with one layer of tension bars, whose thickest is `bar`."""

    b: Number
    h: Number
    d: Number
    fc: float
    As: Number
    bar: Number
    spacing: Number

    @property
    def cover(self) -> Number:
        return self.h - self.d - self.bar / 2


Case = TypeVar("Case", BentSection, ShearSection, Bond, SlenderColumn, ServiceSection)


def one_of(case: Case, shape: tuple[int, ...], index: tuple[int, ...]) -> Case:
    """The governing entry of a case over arrays, to run again on a recording sheet."""
    values = {field.name: getattr(case, field.name) for field in fields(case)}
    return replace(case, **{name: np.broadcast_to(v, shape)[index] for name, v in values.items() if np.ndim(v)})


def record_sizes(s: BentSection, sheet: Sheet) -> None:
    sheet.given("m", b=s.b, h=s.h, d=s.d)
    if sheet.recording and s.bf > s.b and s.hf:
        sheet.given("m", bf=s.bf, hf=s.hf)


def record_layers(s: BentSection, As: float, As2: float, N: float, sheet: Sheet) -> None:
    """What the capacity of one section follows from, but for its materials."""
    record_sizes(s, sheet)
    sheet.given("m2", As=As)
    if As2:
        sheet.given("m2", As2=As2)
        sheet.given("m", d2=s.d2)
    sheet.given("N", N=N)
