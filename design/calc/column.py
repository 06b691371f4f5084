"""A column's section under axial force and biaxial bending. The sheet's x and y are the section's y and z."""

import math

import numpy as np
from pydantic import StrictBool

from design.calc.shear import Stirrups
from design.calc.sheet import Calculation, ConcreteSheet, require
from design.codes.surface import Surface
from design.concrete.column import layouts
from design.concrete.column.ray import record_ray
from design.concrete.cuts import clear_spacing
from design.inputs.tables import Bars, BarStrength, Count, Cover, Force, Length, Moment, Size
from design.model import sections
from design.model.bars import bar_area
from design.model.checks import rule, strength
from design.model.sections import Section
from design.model.units import Array

Ring = list[tuple[Length, Length]]


class ColumnSheet(ConcreteSheet):
    fy: BarStrength
    N: Force = 0.0
    Mx: Moment = 0.0
    My: Moment = 0.0
    cover: Cover
    bars: Bars
    ties: Stirrups = ()
    vertical_cast: StrictBool = True
    nx: Count | None = None
    b: Size | None = None
    h: Size | None = None
    D: Size | None = None
    outline: Ring | None = None
    holes: list[Ring] = []  # noqa: RUF012 (pydantic copies defaults)

    def run(self, result: Calculation) -> None:
        code, sheet = self.clauses, result.sheet
        section, clause = self._section(), code.clause("column strength")
        places, diameters = self._layout(section, self.cover + sum(tie.diameter for tie in self.ties))
        areas, forces = bar_area(diameters), np.array([[self.N, self.Mx, self.My]])

        def surface(scale: float) -> Surface:
            return code.column_surface(
                section, places, scale * areas, scale * areas, self.fc, self.fy, self.vertical_cast
            )

        As = sheet.step("As", "the bars given", areas.sum(), "m2")
        As_min, As_max = code.column_steel_limits(section.A, self.N, self.fc, self.fy, self.vertical_cast, sheet)
        code.axial_limit(section.A, As, self.fc, self.fy, self.vertical_cast, sheet)
        moment = math.hypot(self.Mx, self.My)
        direction = forces[0, 1:] / moment if moment else np.array([1.0, 0.0])
        sheet.step(
            "M_cap",
            "the design moment at N, along (Mx, My)",
            surface(1).moment_capacity(self.N, direction),
            "N*m",
            clause,
        )
        utilisation = surface(1).utilisation(forces)[0]
        record_ray(code, surface(1), section, forces[0], sheet, "xy")
        sheet.step("utilisation", "ratio", utilisation, "", clause)
        low, high = 0.0, section.A / As
        for _ in range(20):
            scale = (low + high) / 2
            low, high = (scale, high) if surface(scale).utilisation(forces)[0] > 1 else (low, scale)
        sheet.step("As_req", "the bars scaled in place to a utilisation of 1", high * As if low else 0.0, "m2")

        result.checks += [
            strength("axial force and bending", clause, utilisation, 1.0, ""),
            rule("minimum steel", code.clause("column steel"), As_min, As, "m2"),
            rule("maximum steel", code.clause("column steel"), As, As_max, "m2"),
        ]
        clear = clear_spacing(places[:, None], diameters, np.ones((len(places), 1), dtype=bool)).min()
        result.checks.append(
            rule(
                "clear spacing",
                code.clause("column clear spacing"),
                code.column_clear_spacing(diameters.max()),
                clear,
                "m",
            )
        )
        if self.ties == () and "ties" in self.model_fields_set:
            result.checks.append(
                rule("tie diameter", code.clause("tie diameter"), code.tie_diameter(diameters.max()), 0, "m")
            )
        for tie in self.ties:
            s_max = code.tie_spacing(diameters.min(), tie.diameter, min(section.b, section.h), sheet)
            result.checks += [
                rule("tie spacing", code.clause("tie spacing"), tie.spacing, s_max, "m"),
                rule(
                    "tie diameter",
                    code.clause("tie diameter"),
                    code.tie_diameter(diameters.max(), sheet),
                    tie.diameter,
                    "m",
                ),
            ]

    def _section(self) -> Section:
        shapes = [bool(self.b or self.h), self.D is not None, self.outline is not None]
        require(sum(shapes) == 1 and bool(self.b) == bool(self.h), "give one shape: b and h, or D, or outline")
        require(self.outline or not self.holes, "holes: they need an outline")
        if self.outline is not None:
            rings = [np.array(ring) for ring in (self.outline, *self.holes)]
            require(layouts.is_simple(rings), "outline: it must have an area, not cross itself, and hold its holes")
            return sections.polygon(rings)
        return sections.circle(self.D) if self.D else sections.rectangle(self.b or 0, self.h or 0)

    def _layout(self, section: Section, inset: float) -> tuple[Array, Array]:
        thickest = max(group.diameter for group in self.bars)
        require(2 * (inset + thickest) < min(section.b, section.h), "cover: the bars do not fit in the section")
        first, counts = self.bars[0], [group.count for group in self.bars]
        if section.shape == "polygon":
            require(counts == [0], 'bars: an outline takes one size at a spacing, like "Ø12/20"')
            places = layouts.along_outline(section, inset + thickest / 2, first.spacing)
            require(len(places), "cover: the bars do not fit in the section")
            return places, np.full(len(places), thickest)
        require(all(counts), 'bars: give counts, like "8Ø16"')
        if section.shape == "circle":
            require(len(counts) == 1 and first.count >= 4, 'bars: a circle takes four or more of one size, like "6Ø16"')
            return layouts.on_circle(section, inset + thickest / 2, first.count), np.full(first.count, thickest)

        total = sum(counts)
        split = len(counts) == 1 or (len(counts) <= 3 and counts[0] == 4 and not any(n % 2 for n in counts))
        require(
            total >= 4 and total % 2 == 0 and split, 'bars: give an even count from 4, or corners first: "4Ø16+4Ø12"'
        )
        nx = 2 + counts[1] // 2 if len(counts) == 3 else self.nx or layouts.evenest_split(section, inset, total)
        require(2 <= nx <= total // 2, f"nx: with {total} bars it lies between 2 and {total // 2}")
        sizes = first.diameter, self.bars[min(1, len(counts) - 1)].diameter, self.bars[-1].diameter
        return layouts.on_rectangle(section, inset, nx, total // 2 + 2 - nx, sizes)
