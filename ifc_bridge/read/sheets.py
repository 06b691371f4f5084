"""The rows of a spreadsheet or CSV file, as Excel and LibreOffice save them in any language."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from design.model.errors import InputError
from ifc_bridge.project import decoded

Cell = str | float
Rows = list[list[Cell]]
LARGEST_FILE, LARGEST_UNZIPPED, MOST_ROWS, MOST_COLUMNS = 10_000_000, 100_000_000, 20_000, 50
UNCOMPUTED = "#FORMULA"


def readings(path: Path) -> Iterator[Rows]:
    """Each sheet of a workbook, or a text split at each separator that it may have."""
    try:
        if path.stat().st_size > LARGEST_FILE or not path.is_file():
            raise InputError(f"{path}: this is no file of under {LARGEST_FILE // 10**6} MB; check the path")
        raw = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}); check the path") from None
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls file, or has a password; save it as .xlsx or .csv")
    for rows in _workbook(raw, path) if raw.startswith(b"PK\x03\x04") else _text(raw):
        if len(rows) > MOST_ROWS:
            raise InputError(f"{path}: it has over {MOST_ROWS} rows; keep only those of this project")
        yield rows


def _text(raw: bytes) -> Iterator[Rows]:
    text = re.sub(r"\r+\n?", "\n", decoded(raw)).replace("\0", "").rstrip("\x1a")
    for separator in ";\t,|":
        try:
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            yield [[cell.strip() for cell in row] for row in islice(reader, MOST_ROWS + 1)]
        except csv.Error:
            continue


def _workbook(raw: bytes, path: Path) -> list[Rows]:
    import openpyxl

    def sheets(data_only: bool) -> list[list[tuple]]:
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=data_only)
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in shown:
            sheet.reset_dimensions()  # some programs state them wrongly
        return [list(islice(s.iter_rows(max_col=MOST_COLUMNS, values_only=True), MOST_ROWS + 1)) for s in shown]

    cure = "save it again as .xlsx or .csv"
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > LARGEST_UNZIPPED:
            raise InputError(f"{path}: this workbook is too large for a price list; {cure}, with that sheet alone")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            pairs = list(zip(sheets(True), sheets(False), strict=True))
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its XML and zip readers raise
        raise InputError(f"{path}: this is not a workbook that can be read; {cure}") from None
    return [[list(map(_cell, *rows)) for rows in zip(*pair, strict=True)] for pair in pairs]


def _cell(value: object, typed: object) -> Cell:
    if value is None:
        return UNCOMPUTED if isinstance(typed, str) and typed.startswith("=") and '""' not in typed else ""
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value).strip()
