"""The user's price list: one row for each item of the budget."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from design.inputs.tables import suggestion
from design.model.errors import InputError
from ifc_bridge.read.sheets import UNCOMPUTED, Cell, readings

# All words are compared in lower case, without accents or punctuation.
COLUMNS = {
    "description": ("description", "descripcion", "concepto", "detalle", "designacion", "actividad", "item", "partida"),
    "unit": ("unit", "unidad", "unid", "und", "ud", "un", "u"),
    "price": ("p u", "pu", "precio", "price"),
    "quantity": ("quantity", "cantidad", "cant", "qty"),
    "measure": ("measure", "medicion", "computo", "measures", "mediciones"),
    "elements": ("elements", "elementos", "element", "elemento"),
}
MEASURES = {
    "concrete": ("concrete", "hormigon", "concreto"),
    "formwork": ("formwork", "encofrado"),
    "bars": ("bars", "armadura", "armaduras"),
    "steel": ("steel", "structural steel", "acero estructural", "perfiles"),
    "excavation": ("excavation", "excavacion"),
    "blinding": ("blinding", "hormigon de limpieza", "hormigon pobre", "limpieza"),
    "fill": ("fill", "relleno"),
}
UNITS = {
    "concrete": ("m3", "m2", "m"), "formwork": ("m2",), "bars": ("kg", "t"), "steel": ("kg", "t", "m"),
    "excavation": ("m3",), "blinding": ("m2", "m3"), "fill": ("m3",),
}  # fmt: skip
NUMBERS = ("price", "quantity")
OF_THE_SITE = ("excavation", "blinding", "fill")
ROLES = {
    "beam": ("beams", "vigas"),
    "column": ("columns", "columnas", "pilares"),
    "brace": ("braces", "barras"),
    "slab": ("slabs", "losas", "forjados"),
    "wall": ("walls", "muros", "tabiques"),
    "stair": ("stairs", "escaleras"),
    "footing": ("footings", "zapatas", "encepados", "cabezales"),
    "raft": ("rafts", "plateas", "radier"),
    "pile": ("piles", "pilotes"),
    "slab-on-grade": ("slabs on grade", "soleras", "contrapisos"),
}
_SAME_UNITS = {"ml": "m", "tn": "t", "ton": "t", "kgs": "kg"}
_CURRENCY = r"(?:Bs\.?|(?:US|AR|U)?\$(?:U|us)?|U\$[SD]|€|£|USD|EUR|ARS|BOB|UYU)?"
_AMOUNT = re.compile(rf"(-?){_CURRENCY}(-?\d[\d.,]*|[.,]\d+){_CURRENCY}", re.ASCII | re.IGNORECASE)
_UNIT_PRICE = re.compile(r"^unit (price|cost|rate)|^(precio|costo|coste|valor|p) (unit|por unidad)")
_AMBIGUOUS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")


@dataclass
class PriceRow:
    """A chapter's heading has no price. An extra item has a quantity, and any other takes the model's `measure`."""

    place: str  # its file and row
    description: str
    unit: str = ""
    price: float | None = None
    quantity: float | None = None
    measure: str = ""
    role: str = ""
    diameter: float | None = None
    selector: str = ""


def read_prices(path: Path) -> list[PriceRow]:
    for rows in readings(path):
        for start, row in enumerate(rows):
            if {"description", "price"} <= (columns := _columns(row)).keys():
                records = {
                    f"{path}: row {number}": {
                        name: own[index] if index < len(own) else "" for name, index in columns.items()
                    }
                    for number, own in enumerate(rows[start + 1 :], start + 2)
                    if _columns(own) != columns and _fits(own, len(row), f"{path}: row {number}")
                }
                return _rows(records, path)
    cure = (
        "name them Description, Unit, Price, Quantity and Measure (or Descripción, Unidad, Precio, Cantidad, Medición)"
    )
    raise InputError(f"{path}: no row has the headings of a price list; {cure}")


def _fits(row: list[Cell], width: int, place: str) -> bool:
    if any(cell != "" for cell in row[width:]):
        raise InputError(f"{place} has more cells than the headings; put in quotes any cell that holds the separator")
    return True


def _word(cell: Cell) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", str(cell).lower()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[a-z0-9ø]+", letters))


def _columns(row: list[Cell]) -> dict[str, int]:
    """Of several headings that fit, the first in `COLUMNS`: beside a description, "Ítem" is only a number."""
    words = [_word(re.sub(r"[(\[].*", "", str(cell))) for cell in row]
    fitting = {name: [words.index(word) for word in known if word in words] for name, known in COLUMNS.items()}
    fitting["price"][:0] = [index for index, word in enumerate(words) if _UNIT_PRICE.search(word)]
    return {name: places[0] for name, places in fitting.items() if places}


def _rows(records: dict[str, dict[str, Cell]], path: Path) -> list[PriceRow]:
    texts = {key: [cell for own in records.values() if isinstance(cell := own.get(key), str)] for key in NUMBERS}
    marks = {key: {_decimal_mark(_digits(text)) for text in own} - {""} for key, own in texts.items()}
    signs = {re.sub(r"[\d\s.,'’−-]", "", text).lower() for text in texts["price"] if _digits(text)} - {""}
    if len(signs) > 1:
        raise InputError(f"{path}: its prices are in {' and '.join(sorted(signs))}; give them all in one currency")
    found = []
    for place, record in records.items():
        try:
            if row := _row(place, record, marks):
                found.append(row)
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
    if all(row.price is None for row in found):
        raise InputError(f"{path}: no row has a price; add one under the headings")
    return found


def _row(place: str, record: dict[str, Cell], marks: dict[str, set[str]]) -> PriceRow | None:
    description, unit, measure, elements = (
        f"{cell:g}" if isinstance(cell := record.get(key, ""), float) else cell
        for key in ("description", "unit", "measure", "elements")
    )
    price, quantity = (_number(record.get(key, ""), marks[key]) for key in NUMBERS)
    is_total = _word(description).startswith(("total", "subtotal", "sub total"))
    if quantity is None and not measure and (price is None or is_total):
        return PriceRow(place, description) if description and not is_total else None
    if price is None:
        raise ValueError(f"{description!r} has no price; give one, or 0")
    if (quantity is None) == (not measure):
        raise ValueError(f"give {description!r} either a quantity, or a measure of the model such as hormigón")
    row = PriceRow(place, description, unit, price, quantity)
    if measure:
        row.measure, row.unit = _known(measure, MEASURES, "measure"), _word(unit).replace(" ", "")
        row.unit = _SAME_UNITS.get(row.unit, row.unit)
        if row.unit not in UNITS[row.measure]:
            raise ValueError(f"{measure!r} is not measured in {unit!r}; use {' or '.join(UNITS[row.measure])}")
    if elements:
        _narrow(row, elements)
    return row


def _narrow(row: PriceRow, elements: str) -> None:
    if not row.measure or row.measure in OF_THE_SITE:
        raise ValueError(f"{elements!r}: only concrete, formwork, bars and steel go by element; empty that cell")
    if row.measure == "bars" and (size := re.fullmatch(r"(?:[øØ⌀φϕΦ]|fi|d)?\s*(\d{1,2})\s*(?:mm)?", elements)):
        row.diameter = int(size[1]) / 1000
    elif elements.startswith("Ifc") or "=" in elements:
        row.selector = elements
    else:
        row.role = _known(elements, ROLES, "kind of element")


def _known(text: str, words: dict[str, tuple[str, ...]], what: str) -> str:
    word = _word(text)
    for name, own in words.items():
        if {word, f"{word}s", f"{word}es"} & set(own):
            return name
    raise ValueError(f"{text!r} is not a known {what}; {suggestion(word, [w for own in words.values() for w in own])}")


def _digits(text: str) -> str:
    """Without its currency and the spaces or apostrophes between thousands."""
    plain = unicodedata.normalize("NFKC", text).replace("−", "-")
    found = _AMOUNT.fullmatch(re.sub(r"[\s'’](?=\d{3}(?!\d))|(?<![\d\s])\s+|\s+(?![\d\s])", "", plain))
    return found[1] + found[2] if found else ""


def _decimal_mark(digits: str) -> str:
    """Empty where the number does not tell."""
    marks = re.findall(r"[.,]", digits)
    if not marks or _AMBIGUOUS.fullmatch(digits):
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


def _number(cell: Cell, marks: set[str]) -> float | None:
    """`marks` are the decimal marks that the other numbers of its column show."""
    if not isinstance(cell, str):
        return cell
    if cell in ("", "-"):
        return None
    if cell == UNCOMPUTED:
        raise ValueError("a formula has no stored result; open the file in a spreadsheet program, and save it")
    digits = _digits(cell)
    mark = _decimal_mark(digits) or (next(iter(marks)) if len(marks) == 1 else "")
    if not mark and _AMBIGUOUS.fullmatch(digits):
        whole = re.sub("[.,]", "", digits)
        raise ValueError(f"{cell!r} could be read two ways; write {whole} or {digits}0")
    whole, _, decimals = digits.partition(mark or ".")
    if not re.fullmatch(r"-?(\d{0,15}|[1-9]\d{0,2}([.,]\d{3}){1,4}) \d*", f"{whole} {decimals}") or not digits:
        raise ValueError(f"{cell!r} is not a number; write it like 1234,50 or 1234.50")
    return float(f"{re.sub('[.,]', '', whole)}.{decimals}")
