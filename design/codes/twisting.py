"""What the clauses on torsion and on corbels are asked about."""

from dataclasses import dataclass, replace

from design.codes.cases import ShearSection, one_of
from design.model.checks import Sheet
from design.model.units import Number


@dataclass
class TwistedSection:
    """A solid rectangle with a closed stirrup, whose centre line is `width` by `height`."""

    shear: ShearSection
    fy: float
    width: Number
    height: Number
    stirrup: Number

    @property
    def area(self) -> Number:
        return self.shear.bw * self.shear.h

    @property
    def perimeter(self) -> Number:
        return 2 * (self.shear.bw + self.shear.h)

    def one(self, shape: tuple[int, ...], index: tuple[int, ...]) -> "TwistedSection":
        return replace(self, shear=one_of(self.shear, shape, index))


@dataclass
class Corbel:
    """Cast with its support. `V` acts at `a` from the face, and `H` pulls outward at the top."""

    b: Number
    h: Number
    d: Number
    a: Number
    fc: float
    fy: float
    V: Number
    H: Number = 0.0

    def record(self, sheet: Sheet) -> None:
        sheet.given("m", b=self.b, h=self.h, d=self.d, a=self.a)
        sheet.given("N", V=self.V, H=self.H)
