"""Writes tables as CSV and XLSX, so that text stays text and numbers stay numbers."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from labtests.mechanics.measurement.numbers import places_of

Value = str | Decimal | int | None
Rows = Iterable[Sequence[Value]]

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_lines(headings: Sequence[str], rows: Rows) -> Iterator[bytes]:
    """Yield a CSV file's lines after a byte-order mark, without which Excel misreads ρ and ³."""
    yield "\ufeff".encode()
    for row in chain([headings], rows):
        line = io.StringIO()
        csv.writer(line).writerow(_for_csv(value) for value in row)
        yield line.getvalue().encode()


def _for_csv(value: Value) -> Value:
    """Return the value to write, with an apostrophe before text that looks like a formula."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS)
    return f"'{value}" if is_formula else value


class WorkbookTab(NamedTuple):
    """Holds one tab of a workbook that is to be written."""

    title: str
    headings: Sequence[str]
    rows: Rows
    above: Sequence[str] = ()  # lines to put above the headings; the first is set as a title


def xlsx(title: str, headings: Sequence[str], rows: Rows) -> bytes:
    """Return an XLSX file that has one tab."""
    return workbook_of([WorkbookTab(title, headings, rows)])


def workbook_of(tabs: Iterable[WorkbookTab]) -> bytes:
    """Return an XLSX file with these tabs. Each number shows the decimal places that it has."""
    workbook, file = Workbook(write_only=True), io.BytesIO()
    for each in tabs:
        _add_tab(workbook, *each)
    workbook.save(file)
    return file.getvalue()


def _add_tab(
    workbook: Workbook, title: str, headings: Sequence[str], rows: Rows, above: Sequence[str]
) -> None:
    tab = workbook.create_sheet(title[:31])
    tab.freeze_panes = f"A{len(above) + 3}" if above else "A2"
    for column, heading in enumerate(headings, 1):
        tab.column_dimensions[get_column_letter(column)].width = max(11, len(heading) + 2)

    def cell(value: Value, font: Font | None = None) -> Cell:
        made = WriteOnlyCell(tab)
        if isinstance(value, str):
            made.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
            made.data_type = "s"  # or openpyxl makes a formula of a leading =
        else:
            made.value = value
        if isinstance(value, Decimal) and places_of(value) > 0:
            made.number_format = "0." + "0" * places_of(value)
        if font:
            made.font = font
        return made

    for index, line in enumerate([*above, ""] if above else ()):
        tab.append([cell(line, None if index else Font(bold=True, size=13))])
    tab.append([cell(heading, Font(bold=True)) for heading in headings])
    for row in rows:
        tab.append([None if value in (None, "") else cell(value) for value in row])
