"""Cover and durability."""

from typing import ClassVar

from design.codes.edition import Clauses
from design.codes.service import Environment
from design.codes.spanish.edition import Edition
from design.model.structure import FOUNDATIONS
from design.model.units import MPa, mm

# Nominal cover in mm, for 50 years and with the 10 mm of normal control; fck in MPa; crack width in mm.
# From IIIa on, the covers hold only with the cements that the code names for the class.
_CLASSES = {
    "I": (25, 25, 0.4),
    "IIa": (30, 25, 0.3),
    "IIb": (35, 30, 0.3),
    "IIIa": (35, 30, 0.2),
    "IIIb": (40, 30, 0.2),
    "IIIc": (45, 35, 0.1),
    "IV": (45, 30, 0.2),
    "Qa": (50, 30, 0.2),
}


class Exposure(Edition):
    CLAUSES: ClassVar[Clauses] = {
        "cover": {"ehe-08": "37.2.4?", "cbh-87": "?"},
        "cover for exposure": "37.2.4?",
        "strength for exposure": "37.3.2?",
    }

    def least_cover(self, role: str, intense_control: bool = False) -> float:
        """To the outermost bar, sheltered. EHE-08 adds 5 mm to its 15 under intense control, and 10 otherwise."""
        return (30 if role in FOUNDATIONS else 25 - 5 * intense_control if self.is_ehe else 15) * mm

    @property
    def environments(self) -> dict[str, Environment]:
        found = {name: Environment(c * mm, c * mm, fc * MPa, w * mm) for name, (c, fc, w) in _CLASSES.items()}
        # CBH-87 borrows the classes, but has its own rules for sheltered concrete.
        return found if self.is_ehe else found | {"I": Environment(0.0, 0.0, self.fc_range[0], 0.4 * mm)}
