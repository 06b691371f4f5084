"""The steps from a column's forces to its ratio, along their ray to the design surface."""

import math

from design.codes import ConcreteCode
from design.codes.surface import Surface
from design.model.checks import Sheet
from design.model.sections import Section
from design.model.units import Array

ON_THE_SURFACE = "where the load's ray meets the design surface"
FAR = 5  # depths: a neutral axis that lies farther off is not given, as the strain is nearly even


def record_ray(
    code: ConcreteCode, surface: Surface, section: Section, forces: Array, sheet: Sheet, axes: str = "yz"
) -> None:
    """The sheet already holds `N_max`. `axes` are the letters of the two moments."""
    clause, first, second = code.clause("column strength"), *(f"M{axis}" for axis in axes)
    sheet.given("N", N=forces[0])
    sheet.given("N*m", **{first: forces[1], second: forces[2]})
    N, *moments = raised = surface.governing(forces)
    for symbol, side, moment, own, least in zip(
        (first, second), "hb", moments, forces[1:], surface.eccentricities, strict=True
    ):
        if moment != own:
            sheet.given("m", **{side: getattr(section, side)})
            sheet.step("e_min", f"max({side}/20, 20 mm)", least, "m", clause)
            sheet.step(symbol, "−" * bool(moment < 0) + "N e_min", moment, "N*m", clause)
    ratio, failure = float(surface.utilisation(forces)), surface.failure(raised)
    if failure is None:
        return
    if failure.capacity[0] > surface.N_max:
        sheet.step("ratio", "N/N_max", ratio, "", clause)
        return
    sheet.step("theta", "of the normal to the neutral axis", failure.angle, "rad")
    if abs(failure.c) < FAR * max(section.b, section.h):
        sheet.step("c", ON_THE_SURFACE, failure.c, "m", clause)
    sheet.step("eps_t", "of the farthest bar", failure.strain)
    if code.reduces_strength:
        sheet.step("phi", "for that strain", failure.phi, "", code.cite("9.3.2"))
    for k, (symbol, unit) in enumerate((("N", "N"), (first, "N*m"), (second, "N*m"))):
        sheet.step(f"{symbol}_c", "of the concrete", failure.concrete[k], unit)
        sheet.step(f"{symbol}_s", "of the bars", failure.steel[k], unit)
        formula = f"{symbol}_c + {symbol}_s"
        formula = f"φ ({formula})" if code.reduces_strength else formula
        sheet.step(f"{symbol}_ray", formula, failure.capacity[k], unit, clause)
    is_bent = math.hypot(*moments) > abs(N) * min(section.b, section.h) / 10
    formula = f"√({first}² + {second}²)/√({first}_ray² + {second}_ray²)" if is_bent else "N/N_ray"
    exact = math.hypot(*moments) / math.hypot(*failure.capacity[1:]) if is_bent else N / failure.capacity[0]
    sheet.step("ratio_ray", formula, exact, "", clause)
    sheet.step("ratio", "the same, on the flat facets that all sections are checked with", ratio, "", clause)
