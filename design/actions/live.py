"""Live loads on floors and roofs. Slopes are in radians, and roof loads act on the plan."""

import math
from typing import ClassVar

import numpy as np

from design.actions.uses import category_of
from design.inputs.tables import suggestion
from design.model.checks import SILENT, Sheet
from design.model.errors import InputError
from design.model.units import kN, kPa

_HOME = ("dwelling", "bedroom", "living-room", "kitchen", "bathroom", "laundry", "hospital-room")


class LiveCode:
    """A code that reduces nothing. A load of None could not be confirmed, and the user must give it."""

    id: str
    title: str
    clause = ""
    reduction_clause = ""
    roof_clause = ""
    balcony_edge = 0.0  # along the free edge, besides the load on the area
    upkeep: float | None = None
    loads: ClassVar[dict[str, float]]  # kN/m²
    impacts: ClassVar[dict[str, float]] = {}
    remarks: ClassVar[dict[str, str]] = {}

    def load(self, use: str) -> float | None:
        return self.loads[use] * kPa if use in self.loads else None

    def default_impact(self, use: str) -> float:
        return self.impacts.get(use, 1.0)

    def remark(self, use: str) -> str:
        """What the load of this use leaves out."""
        return self.remarks.get(use, "")

    def reducible(self, use: str, q: float) -> bool:
        return False

    def reduction(self, area: float, KLL: float = 1.0, floors: int = 1, sheet: Sheet = SILENT) -> float:
        """The factor on a reducible load. `area` is the tributary area of all the `floors` together."""
        return 1.0

    def roof_load(
        self, area: float | None = None, slope: float = 0.0, sheet: Sheet = SILENT, rise_ratio: float | None = None
    ) -> float | None:
        """Upkeep of a roof that people do not use. `rise_ratio` is the rise of an arch over its span."""
        if self.upkeep is None:
            return None
        sheet.step("R1", "no reduction for area", 1.0)
        sheet.step("R2", "no reduction for slope", 1.0)
        return sheet.step("q", "upkeep", self.upkeep, "Pa", self.roof_clause)


class Cirsoc101(LiveCode):
    id, title = "cirsoc-101-05", "CIRSOC 101-2005"
    clause, reduction_clause, roof_clause = "table 4.1", "4.8", "4.9"
    loads: ClassVar = {
        **dict.fromkeys(_HOME, 2.0),
        **dict.fromkeys(("office", "changing-room", "garage"), 2.5),
        **dict.fromkeys(("classroom", "reading-room", "roof-terrace", "public-toilet"), 3.0),
        "commercial-kitchen": 4.0,
        **dict.fromkeys(("balcony", "stair", "corridor", "lobby", "shop"), 5.0),
        **dict.fromkeys(("restaurant", "gym", "assembly", "grandstand"), 5.0),
        **dict.fromkeys(("storage", "box-room"), 6.0),
        **dict.fromkeys(("library", "archive"), 7.0),
        "plant-room": 7.5,
        "heavy-storage": 12.0,
    }
    impacts: ClassVar = {"grandstand": 1.5}
    remarks: ClassVar = {
        "garage": "the load of a garage is for cars, and leaves out the check under one wheel",
        "grandstand": "the load of a grandstand leaves out the sideways sway of the crowd",
        **dict.fromkeys(
            ("storage", "heavy-storage", "library", "archive", "plant-room"),
            "the load of a store or a plant room is a minimum; give the real one if it is heavier",
        ),
    }

    def reducible(self, use: str, q: float) -> bool:
        return q <= 5 * kPa and use != "lobby" and category_of(use) not in ("garage", "assembly", "")

    def reduction(self, area: float, KLL: float = 1.0, floors: int = 1, sheet: Sheet = SILENT) -> float:
        sheet.given("m2", At=area)
        sheet.given(KLL=KLL)
        if KLL * area < 37:
            return sheet.step("reduction", "1, as KLL At < 37 m2", 1.0, "", self.reduction_clause)
        least = 0.5 if floors <= 1 else 0.4
        factor = min(max(0.25 + 4.57 / math.sqrt(KLL * area), least), 1.0)
        return sheet.step("reduction", f"{least} ≤ 0.25 + 4.57/√(KLL At) ≤ 1", factor, "", self.reduction_clause)

    def roof_load(
        self, area: float | None = None, slope: float = 0.0, sheet: Sheet = SILENT, rise_ratio: float | None = None
    ) -> float:
        clause = self.roof_clause
        R1 = 1.0 if area is None or area <= 19 else max(1.2 - 0.01076 * area, 0.6)
        sheet.given("m2", **({} if area is None else {"At": area}))
        sheet.step("R1", "1" if R1 == 1 else "1.2 − 0.01076 At ≥ 0.6", R1, "", clause)
        if rise_ratio is None:
            sheet.given("rad", theta=slope)
            F = sheet.step("F", "12 tan θ", 12 * math.tan(slope), "", clause)
        else:
            F = sheet.step("F", f"32 × {rise_ratio:.4g}, for an arch", 32 * rise_ratio, "", clause)
        R2 = sheet.step("R2", "0.6 ≤ 1.2 − 0.05 F ≤ 1", min(max(1.2 - 0.05 * F, 0.6), 1.0), "", clause)
        return sheet.step("q", "R1 R2 × 0.96 kN/m2 ≥ 0.58 kN/m2", max(0.96 * R1 * R2, 0.58) * kPa, "Pa", clause)


class Unit33(LiveCode):
    id, title = "unit-33", "UNIT 33"
    balcony_edge = 1.0 * kN
    loads: ClassVar = {
        **dict.fromkeys(("bedroom", "kitchen", "bathroom"), 1.5),
        **dict.fromkeys(("dwelling", "living-room"), 2.0),
        **dict.fromkeys(("balcony", "stair", "corridor"), 3.0),
    }


class Nb1225002(LiveCode):
    id, title = "nb-1225002", "NB 1225002"
    upkeep = 1.0 * kPa
    loads: ClassVar = {"dwelling": 2.0, "bedroom": 2.0, "living-room": 2.0, "grandstand": 5.0}
    impacts: ClassVar = Cirsoc101.impacts  # the code derives from CIRSOC 101


class CteSeAe(LiveCode):
    id, title = "cte-se-ae", "CTE DB SE-AE"
    clause, reduction_clause, roof_clause = "table 3.1", "table 3.2", "table 3.1"
    balcony_edge = 2.0 * kN
    loads: ClassVar = {
        "roof-terrace": 1.0,
        **dict.fromkeys((*_HOME, "office", "balcony"), 2.0),
        **dict.fromkeys(("stair", "corridor", "box-room", "classroom", "reading-room", "restaurant"), 3.0),
        "garage": 4.0,  # 2 of its own, and 2 that stand for the wheels on a slab
        **dict.fromkeys(("lobby", "shop", "gym", "assembly", "grandstand"), 5.0),
    }
    remarks: ClassVar = {
        "garage": "the load of a garage is for slabs and continuous ribs; simply supported joists need 5 kN/m2",
        "balcony": "the load of a balcony is for homes and offices; elsewhere it is that of the room it opens from",
        "roof-terrace": "the load of a roof terrace is for private use; a public one takes that of its access",
        **dict.fromkeys(
            ("stair", "corridor"), "the load of stairs and corridors is for homes and offices; public ones need 5 kN/m2"
        ),
    }

    def reducible(self, use: str, q: float) -> bool:
        return use in self.loads and use not in ("garage", "roof-terrace")

    def reduction(self, area: float, KLL: float = 1.0, floors: int = 1, sheet: Sheet = SILENT) -> float:
        # Both reductions together need floors with different users, which a model does not tell.
        if floors >= 3:
            return sheet.step("reduction", "by floors", 0.9 if floors <= 4 else 0.8, "", self.reduction_clause)
        factor = float(np.interp(area / max(floors, 1), (16, 25, 50, 100), (1.0, 0.9, 0.8, 0.7)))
        return sheet.step("reduction", "by the area on one floor", factor, "", self.reduction_clause)

    def roof_load(
        self, area: float | None = None, slope: float = 0.0, sheet: Sheet = SILENT, rise_ratio: float | None = None
    ) -> float:
        degrees = math.degrees(slope) if rise_ratio is None else 0.0  # an arch is level at its crown
        sheet.step("R1", "no reduction for area", 1.0)
        R2 = float(np.interp(degrees, (20, 40), (1.0, 0.0)))
        sheet.step("R2", "1 up to 20°, 0 from 40°", R2, "", self.roof_clause)
        return sheet.step("q", "R2 × 1 kN/m2", R2 * kPa, "Pa", self.roof_clause)


LIVE_CODES: dict[str, LiveCode] = {code.id: code for code in (Cirsoc101(), Unit33(), Nb1225002(), CteSeAe())}


def live_code(name: str) -> LiveCode:
    if (code := LIVE_CODES.get(name.strip().lower())) is None:
        raise InputError(f"code: {name!r} is not a code of live loads; {suggestion(name, list(LIVE_CODES))}")
    return code
