"""Cover and durability."""

from typing import ClassVar

from design.codes.aci.edition import Edition
from design.codes.edition import Clauses
from design.codes.service import Environment
from design.model.structure import FOUNDATIONS
from design.model.units import MPa, mm

# Cover and cover to thick bars in mm, f'c in MPa, and the crack width of ACI 224R in mm.
# ACI 318-05 has conditions and no classes, so these names are ours.
_ACI = {
    "interior": (0, 0, 17, 0.40),
    "weather": (40, 50, 17, 0.30),
    "earth": (75, 75, 17, 0.30),
    "water-tight": (40, 50, 28, 0.10),
    "freezing": (40, 50, 31, 0.30),
    "chlorides": (65, 65, 35, 0.15),
    "moderate-sulfates": (40, 50, 28, 0.30),
    "severe-sulfates": (40, 50, 31, 0.30),
}
# From A2 on, the cover of concrete in the open air, raised by 30 % or by 50 %.
_CIRSOC = {
    "A1": (0, 0, 20, 0.40),
    "A2": (30, 35, 25, 0.30),
    "A3": (39, 45.5, 30, 0.30),
    "CL": (45, 52.5, 35, 0.15),
    "M1": (45, 52.5, 30, 0.15),
    "M2": (45, 52.5, 35, 0.15),
    "M3": (45, 52.5, 40, 0.15),
    "C1": (39, 45.5, 30, 0.30),
    "C2": (45, 52.5, 35, 0.15),
    "Q1": (39, 45.5, 30, 0.15),
    "Q2": (45, 52.5, 35, 0.15),
    "Q3": (45, 52.5, 40, 0.10),
}


class Exposure(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "cover": {"aci-318-05": "7.7.1?", "cirsoc-201-05": "7.7.1", "nb-1225001": "7.7.1 of CIRSOC 201-2005?"},
        "cover for exposure": {"aci-318-05": "7.7.1, 7.7.5?", "cirsoc-201-05": "7.7.1?"},
        "strength for exposure": {"aci-318-05": "4.2.2, 4.3.1?", "cirsoc-201-05": "table 2.5?"},
    }

    def least_cover(self, role: str, intense_control: bool = False) -> float:
        """To the outermost bar, sheltered from the weather; a foundation is in touch with the soil."""
        if role in FOUNDATIONS:
            return 40 * mm
        return (40 if self.id == "aci-318-05" and role in ("beam", "column") else 20) * mm

    @property
    def environments(self) -> dict[str, Environment]:
        table = _CIRSOC if self.id == "cirsoc-201-05" else _ACI
        return {name: Environment(c * mm, t * mm, fc * MPa, w * mm) for name, (c, t, fc, w) in table.items()}
