"""A slab that is pushed hard in its plane, as a strut or a vault is."""

import numpy as np
import shapely

from design.codes.cases import BentSection
from design.concrete.governing import ratio
from design.concrete.slab.supports import Supports
from design.concrete.slab.verify import StripVerifier
from design.model.checks import SILENT, Check, Sheet, strength
from design.model.units import Array, Number, mm

LIGHT = 0.1  # of f'c: a mean compression under it only helps the section


def compression_checks(verifier: StripVerifier, supports: Supports) -> list[Check]:
    """Each strip as a column, under the largest force and the largest moment together."""
    code, slab, strips = verifier.code, verifier.slab, verifier.strips
    h, material = slab.thickness, slab.material
    pushed = strips.compression > LIGHT * material.fc * h
    if not pushed.any():
        return []
    N, held = (
        strips.compression[pushed],
        shapely.union_all([supports.all, supports.walls, supports.beams, supports.folds]),
    )
    reach = shapely.distance(shapely.points(strips.places(slab)[pushed]), held)
    length = np.maximum(2 * np.nan_to_num(reach, nan=np.ptp(strips.along) / 2), 1.0)
    critical = 0.75 * np.pi**2 * 0.25 * code.Ec(material.fc) * h**3 / 12 / length**2
    growth, checks = 1 / np.maximum(1 - N / critical, 1e-3), []
    for sign, mat in verifier.mats.items():
        other, moment = verifier.mats[-sign], strips.bending[sign].value[pushed]
        demand = growth * np.maximum(moment, N * max(15 * mm + 0.03 * h, 20 * mm))
        cases = np.array([mat.d[pushed], h - other.d[pushed], mat.anchored[pushed], other.anchored[pushed], N])

        def capacity(case: Array, sheet: Sheet) -> Number:
            section = BentSection(1.0, h, case[0], case[1], material.fc, material.fy)
            return np.maximum(code.moment_capacity(section, case[2], case[3], case[4], sheet)[0], 0)

        worst, sheet = int(ratio(demand, capacity(cases, SILENT)).argmax()), Sheet()
        clause = "10.12.3 of ACI 318-05"
        sheet.step("N", "per metre, with the shear in the plane", N[worst], "N")
        sheet.step("L", "twice the distance to a support", length[worst], "m")
        sheet.given("m", b=1.0, h=h)
        code.Ec(material.fc, sheet)
        sheet.step("Pc", "0.25 π² Ec (b h³/12)/L²", critical[worst] / 0.75, "N", clause)
        sheet.step("delta", "1/max(1 − N/(0.75 Pc), 0.001)", growth[worst], "", clause)
        sheet.given("N*m", M=moment[worst])
        sheet.step("Mc", "δ max(M, N max(15 mm + 0.03 h, 20 mm))", demand[worst], "N*m", clause)
        resisted, index = capacity(cases[:, worst], sheet), tuple(np.argwhere(pushed)[worst])
        name, clause = "compression in its plane", code.clause("flexure")
        checks.append(
            strength(name, clause, demand[worst], resisted, "N*m/m", strips.point(slab, index), "", sheet.steps)
        )
    return checks
