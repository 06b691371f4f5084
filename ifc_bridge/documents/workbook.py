"""Spreadsheets in which a text is never a formula, a link or a number."""

import datetime
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from ifc_bridge.documents.language import plain


@dataclass
class Formula:
    """`{B}` stands for this row's cell in column B. The value is for readers that do not calculate."""

    text: str
    value: float


@dataclass
class Column:
    title: str
    width: float
    decimals: int | None = None  # None for text
    summed: bool = False

    @property
    def look(self) -> dict[str, Any]:
        if self.decimals is None:
            return {"text_wrap": True, "indent": 1}
        return {"num_format": f"#,##0.{'0' * self.decimals}".rstrip(".")}


Value = str | float | Formula | None


class Workbook:
    def __init__(self, title: str, subtitle: str) -> None:
        self._buffer, self._formats = io.BytesIO(), dict[tuple, Any]()
        self.title, self.subtitle = title, subtitle
        self.book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self.book.set_properties({"title": title, "keywords": "ifc-bridge", "created": datetime.datetime(2000, 1, 1)})

    def style(self, **keys: Any) -> Any:
        key = tuple(sorted(keys.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "vcenter", **keys})
        return self._formats[key]

    def closed(self) -> bytes:
        self.book.close()
        return self._buffer.getvalue()


class Page:
    """One table under a heading and its notes, set up to be printed."""

    def __init__(self, workbook: Workbook, name: str, columns: Sequence[Column], notes: Sequence[str] = ()) -> None:
        self.workbook, self.columns, self.sheet = workbook, columns, workbook.book.add_worksheet(name)
        self.row, self._sums = 0, [0.0] * len(columns)
        self.line(f"{name}: {workbook.title}", bold=True, font_size=14)
        for note in (workbook.subtitle, *notes):
            self.line(note, font_color="#555555")
        self.row += 1
        heading = workbook.style(bold=True, bg_color="#DDE5EE", bottom=1, text_wrap=True, align="center")
        for index, column in enumerate(columns):
            self.sheet.set_column(index, index, column.width)
            self.sheet.write_string(self.row, index, column.title, heading)
        self.sheet.set_row(self.row, 32)
        self.sheet.repeat_rows(self.row)
        self.row = self.first = self.row + 1
        self.sheet.freeze_panes(self.first, 0)
        self.sheet.set_paper(9)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&R&P / &N")

    def line(self, text: str, **style: Any) -> None:
        """Across all the columns."""
        size = style.get("font_size", 11)
        lines = 1 + int(len(text) * size / 11 / sum(column.width for column in self.columns))
        merged = self.workbook.style(text_wrap=True, **style)
        self.sheet.merge_range(self.row, 0, self.row, len(self.columns) - 1, "", merged)
        self.sheet.write_string(self.row, 0, plain(text), merged)
        self.sheet.set_row(self.row, 1.4 * size * lines)
        self.row += 1

    def add(self, values: Sequence[Value], **style: Any) -> None:
        for index, (value, column) in enumerate(zip(values, self.columns, strict=True)):
            look = self.workbook.style(**{"bottom": 4, **column.look, **style})
            if isinstance(value, Formula):
                cells = {chr(65 + k): xl_rowcol_to_cell(self.row, k) for k in range(26)}
                self.sheet.write_formula(self.row, index, value.text.format(**cells), look, value.value)
                self._sums[index] += value.value
            elif isinstance(value, str) and value:
                self.sheet.write_string(self.row, index, plain(value), look)
            elif value is None or isinstance(value, str):
                self.sheet.write_blank(self.row, index, None, look)
            else:
                self.sheet.write_number(self.row, index, value, look)
                self._sums[index] += value
        self.row += 1

    def total(self, filtered: bool = False) -> None:
        """With `filtered`, the table gets a filter, and the total follows it."""
        last, values = self.row - 1, list[Value]()
        if filtered and last >= self.first:
            self.sheet.autofilter(self.first - 1, 0, last, len(self.columns) - 1)
            self.row += 1
        for index, column in enumerate(self.columns):
            cells = f"{xl_rowcol_to_cell(self.first, index)}:{xl_rowcol_to_cell(last, index)}"
            is_sum = column.summed and last >= self.first
            values.append(Formula(f"=SUBTOTAL(9,{cells})", self._sums[index]) if is_sum else None)
        self.add(["Total", *values[1:]], bold=True, top=1, bottom=0)
