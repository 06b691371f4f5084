"""Words, numbers and units as the reader wants them."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from design.model.units import GRAVITY
from ifc_bridge.documents.spanish import translate, translate_case

Unit = tuple[str, float]  # as it is printed, and its size in SI
_TF, _KGF_CM2 = 1000 * GRAVITY, 1e4 * GRAVITY
# By the SI unit of a result: what is shown in SI, and in the technical system.
_UNITS: dict[str, tuple[Unit, Unit]] = {
    "N": (("kN", 1e3), ("tf", _TF)),
    "N*m": (("kN·m", 1e3), ("tf·m", _TF)),
    "N/m": (("kN/m", 1e3), ("tf/m", _TF)),
    "N*m/m": (("kN·m/m", 1e3), ("tf·m/m", _TF)),
    "N*m2": (("kN·m²", 1e3), ("tf·m²", _TF)),
    "N/m3": (("kN/m³", 1e3), ("tf/m³", _TF)),
    "Pa": (("MPa", 1e6), ("kgf/cm²", _KGF_CM2)),
    "N/m2": (("kN/m²", 1e3), ("kgf/m²", GRAVITY)),
    "kPa": (("kPa", 1e3), ("kgf/cm²", _KGF_CM2)),  # a pressure on the soil
    "mm": (("mm", 1e-3), ("cm", 1e-2)),  # a length of a section, or a movement
    "m2": (("cm²", 1e-4),) * 2,
    "m2/m": (("cm²/m", 1e-4),) * 2,
    "m3": (("cm³", 1e-6),) * 2,
    "m4": (("cm⁴", 1e-8),) * 2,
    "m4/m": (("cm⁴/m", 1e-8),) * 2,
    "m6": (("cm⁶", 1e-12),) * 2,
}
# Where the usual unit would give an unreadable number: the size from which on, or under which, another serves.
_SMALL = {"m": (1.0, "mm"), "Pa": (0.1e6, "N/m2")}
_LARGE = {"m2": (1.0, "m²"), "m3": (0.1, "m³"), "m4": (1.0, "m⁴")}
_ID = re.compile(r"(?<![\w$])[0-3][\w$]{21}(?:-\d+)?", re.ASCII)
_IN_TEXTS = {
    "kN/m²": ("N/m2", 1e3), "kN/m³": ("N/m3", 1e3), "kN/m": ("N/m", 1e3), "kN·m": ("N*m", 1e3), "kN": ("N", 1e3),
    "kPa": ("kPa", 1e3), "MPa": ("Pa", 1e6), "GPa": ("Pa", 1e9),
}  # fmt: skip
# A name in quotes is passed over.
_QUANTITY = re.compile(
    rf"(?<!\w)'[^']*'|(?<![\w.,])(?P<number>\d+(?:[.,]\d+)?) (?P<unit>{'|'.join(_IN_TEXTS)})(?![\w/·])"
)
HARD_SPACE, NOTHING = "\u00a0", "–"


@dataclass(frozen=True)
class Language:
    code: Literal["es", "en"] = "es"
    system: Literal["si", "kgf"] = "si"
    # By id, the name and the tag of each element: the results' texts cite "name (id)", and documents the tag.
    elements: Mapping[str, tuple[str, str]] = field(default_factory=dict, compare=False, repr=False)

    def __call__(self, english: str, spanish: str) -> str:
        return spanish if self.code == "es" else english

    def told(self, text: str) -> str:
        """A text of the results, which are in English."""
        told = translate(text) if self.code == "es" else text
        for found in set(_ID.findall(told)) & self.elements.keys():
            name, tag = self.elements[found]
            told = told.replace(f"{name} ({found})", tag).replace(found, tag)
        return plain(told).replace("`", "")

    def noted(self, text: str) -> str:
        """As `told`. In the technical system, each force or stress is followed by its equivalent."""

        def with_equivalent(found: re.Match[str]) -> str:
            if found["unit"] is None:
                return found[0]
            si, size = _IN_TEXTS[found["unit"]]
            label, shown = self.unit(si)
            return f"{found[0]} ({self.number(float(found['number'].replace(',', '.')) * size / shown)}\u00a0{label})"

        return _QUANTITY.sub(with_equivalent, self.told(text)) if self.system == "kgf" else self.told(text)

    def opening(self, text: str) -> str:
        """As `told`, to start a line."""
        told = self.told(text)
        return told[:1].upper() + told[1:]

    def case(self, name: str) -> str:
        """A load case or a combination."""
        return plain(translate_case(name) if self.code == "es" else name)

    def number(self, value: float | None, decimals: int | None = None) -> str:
        """With four significant digits, unless `decimals` is given."""
        if value is None or not math.isfinite(value):
            return NOTHING
        places = decimals if decimals is not None else min(max(3 - math.floor(math.log10(abs(value) or 1)), 0), 6)
        rounded = round(value, places) + 0.0
        text = f"{rounded:,.{places}f}".replace(",", HARD_SPACE if abs(rounded) >= 1e4 else "").replace("-", "−")
        text = text.rstrip("0").rstrip(".") if decimals is None and "." in text else text
        return text.replace(".", ",") if self.code == "es" else text

    def unit(self, si: str, like: float | None = None) -> Unit:
        """The unit in which to show a result of the unit `si`, and perhaps of the size `like`."""
        if like is not None and si in _SMALL and abs(like) < _SMALL[si][0]:
            si = _SMALL[si][1]
        if like is not None and si in _LARGE and abs(like) >= _LARGE[si][0]:
            return _LARGE[si][1], 1.0
        return _UNITS[si][self.system == "kgf"] if si in _UNITS else (si.replace("*", "·"), 1.0)

    def quantity(self, value: float | None, si: str, like: float | None = None) -> str:
        if value is None:
            return NOTHING
        label, size = self.unit(si, value if like is None else like)
        return f"{self.number(value / size)}\u00a0{label}".rstrip()

    def ratio(self, utilisation: float | None) -> str:
        """Rounded up, so that what fails never reads 1.00."""
        return self.number(None if utilisation is None else math.ceil(utilisation * 100 - 1e-6) / 100, 2)

    def status(self, status: str) -> str:
        return self(*_STATUSES[status])

    def role(self, role: str, plural: bool = False) -> str:
        return self(*_ROLES[role][2 * plural : 2 * plural + 2])


_STATUSES = {
    "pass": ("passes", "cumple"),
    "fail": ("FAILS", "NO CUMPLE"),
    "not-checked": ("not checked", "no verificado"),
    "excluded": ("not bearing", "no portante"),
    "incomplete": ("incomplete", "incompleto"),
}
_ROLES = {
    "pile": ("Pile", "Pilote", "Piles", "Pilotes"),
    "footing": ("Footing", "Zapata o encepado", "Footings and caps", "Zapatas y encepados"),
    "raft": ("Raft", "Platea", "Rafts", "Plateas"),
    "column": ("Column", "Columna", "Columns", "Columnas"),
    "wall": ("Wall", "Muro", "Walls", "Muros"),
    "beam": ("Beam", "Viga", "Beams", "Vigas"),
    "brace": ("Brace", "Barra", "Braces", "Barras"),
    "slab": ("Slab", "Losa", "Slabs", "Losas"),
    "stair": ("Stair", "Escalera", "Stairs", "Escaleras"),
    "slab-on-grade": ("Slab on grade", "Losa sobre el terreno", "Slabs on grade", "Losas sobre el terreno"),
    "partition": ("Partition", "Cerramiento", "Partitions", "Cerramientos"),
    "none": ("Other", "Otro", "Others", "Otros"),
}
ROLES = tuple(_ROLES)  # in the order of building


def plain(text: str) -> str:
    """On one line, and without the control characters that XML, DXF and spreadsheets cannot hold."""
    if text.isprintable():
        return text
    kept = (" " if unicodedata.category(c) in ("Cc", "Cs", "Cn", "Zl", "Zp") else c for c in text)
    return re.sub(" +", " ", "".join(kept))


def in_order(text: str) -> tuple[tuple[int, int, str], ...]:
    """A key that sorts V2 before V10."""
    runs = re.findall(r"[0-9]{1,18}|[^0-9]+", text)
    return tuple((0, int(run), "") if "0" <= run[0] <= "9" else (1, 0, run) for run in runs)
