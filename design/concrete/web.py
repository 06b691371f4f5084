"""Shear of a member's section, for beams and columns alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from design.codes import ConcreteCode
from design.codes.cases import ShearSection
from design.codes.twisting import TwistedSection
from design.concrete.governing import Pick, limit_check
from design.model.checks import Check, Sheet
from design.model.structure import Member
from design.model.units import Array, Number


@dataclass
class Web:
    """One direction of shear. `V` and `N` are (combinations, stations); the rest broadcasts to them."""

    member: Member
    code: ConcreteCode
    V: Array
    N: Array
    bw: float
    h: float
    d: Array
    pulled: Number = 0.0  # the area of the anchored tension bars
    pushed: Number = 0.0  # that of the bars which share an axial compression

    @cached_property
    def section(self) -> ShearSection:
        material, area = self.member.material, self.member.section.A
        rho = self.pulled / (self.bw * self.d)
        return ShearSection(self.bw, self.h, self.d, material.fc, material.fy, self.N / area, rho, self.pushed / area)

    @property
    def spacing_limit(self) -> Array:
        return self.code.stirrup_spacing_limit(self.section, self.V)

    @property
    def needs_stirrups(self) -> Array:
        return self.code.needs_stirrups(self.section, self.V) | (
            self.code.shear_without_stirrups(self.section) < self.V
        )

    def stirrups_for(self, V: Array) -> Array:
        """The area of legs per length, and no less than the minimum."""
        return np.maximum(self.code.stirrups_required(self.section, V), self.code.stirrups_minimum(self.section))

    def capacity(self, Av: Array) -> Array:
        return self.code.shear_capacity(self.section, Av)


def stirrup_rules(
    code: ConcreteCode,
    section: ShearSection,
    V: Array,
    spacing: Number,
    Av: Number,
    locate: Callable[[int], Array],
    where: Array,
    widest: Number = np.inf,
) -> list[Check]:
    """The largest spacing and the least area of stirrups. `widest` is what other rules allow."""

    def record_spacing(pick: Pick, sheet: Sheet) -> None:
        if code.stirrup_spacing_limit(pick(section), pick(V), sheet) > pick(widest):
            sheet.step("s_max", "of the rules for ductility", pick(widest), "m")

    def record_area(pick: Pick, sheet: Sheet) -> None:
        code.stirrups_minimum(pick(section), sheet)

    limit, least = np.minimum(code.stirrup_spacing_limit(section, V), widest), code.stirrups_minimum(section)
    rules = (
        ("stirrup spacing", spacing, limit, "m", record_spacing),
        ("minimum stirrups", least, Av, "m2/m", record_area),
    )
    return [
        check
        for name, demand, capacity, unit, record in rules
        for check in limit_check(name, code.clause(name), demand, capacity, unit, locate, where, record)
    ]


def torsion_spacing_rule(
    code: ConcreteCode, tube: TwistedSection, T: Array, spacing: Number, locate: Callable[[int], Array]
) -> list[Check]:
    def record(pick: Pick, sheet: Sheet) -> None:
        code.torsion_spacing(replace(tube, shear=pick(tube.shear)), pick(T), sheet)

    name, limit = "torsion spacing", code.torsion_spacing(tube, T)
    return limit_check(name, code.clause(name), spacing, limit, "m", locate, T > 0, record)
