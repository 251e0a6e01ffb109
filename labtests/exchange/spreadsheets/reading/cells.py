"""Reads single cells as text, amounts and dates, in the notation that the whole table shows."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from labtests.exchange.import_choices import Choices, Question
from labtests.exchange.spreadsheets.opening.blanks_and_dittos import is_blank, refuse_error_cell
from labtests.exchange.spreadsheets.opening.grids import Value
from labtests.exchange.spreadsheets.table.layout import FileColumn, TableLayout
from labtests.exchange.spreadsheets.table.unit_columns import unit_columns
from labtests.exchange.spreadsheets.vocabulary.headings import english
from labtests.exchange.spreadsheets.vocabulary.meanings import dimension_of, known_meanings, unit_of
from labtests.mechanics.measurement.dates import MONTH, NUMERIC_DATE, possible_dates
from labtests.mechanics.measurement.numbers import plain_text, trimmed
from labtests.mechanics.measurement.units import (
    UNITS,
    Amount,
    Dimension,
    Unit,
    find_unit,
    read_amount,
)

_PLAIN = re.compile(r"[0-9]{1,9}(?:\.[0-9]{1,9})?")
_FEET_AND_INCHES = re.compile(r"([0-9]{1,4})['′] ?-? ?([0-9]{1,2}(?:\.[0-9])?)[\"″]")
_RANGE = re.compile(r"([0-9]+(?:[.,][0-9]+)? ?(?:'|[cm]?m|ft)?) ?(?:-|to|a|à|bis) ?([0-9].*)")
_SHARE_OF_A_FOOT = re.compile(r"1/([1-9][0-9](?:\.[0-9]{1,3})?) ?(ft[3³]|cu\.? ?ft)?")
_UNCLEAR = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,])")
_DAY_AND_MONTH = re.compile(rf"[0-9]+[-. ]+{MONTH}.*|{MONTH}\w*[-. ]+[0-9]+", re.IGNORECASE)
_EXCEL_EPOCH = date(1899, 12, 30)


class CellReader:
    """Reads the cells of one table, once it has found their units, decimal marks and date order.

    Its methods raise `ValueError` for one bad cell, and `Question` where the table is unclear.
    """

    def __init__(self, layout: TableLayout, choices: Choices, units: str) -> None:
        self.layout, self.known = layout, known_meanings()
        numeric = [column for column in layout.columns if dimension_of(column.meaning)]
        self.units = {}
        for column in numeric:
            try:
                self.units[column] = UNITS[unit_of(column.unit, self.known[column.meaning], units)]
            except ValueError as error:
                raise Question("units", f"The unit of {column}: {error}") from None
        self.unit_columns = unit_columns(layout)
        shown = {column: set(_decimal_marks(self._texts(column))) for column in numeric}
        anywhere = set[str]().union(*shown.values())
        self.decimal_marks = {
            c: {choices.decimal_mark} if choices.decimal_mark else shown[c] or anywhere
            for c in numeric
        }
        self.is_plain = {
            c: self.decimal_marks[c] != {","} and self.known[c.meaning].spelled is str
            for c in numeric
        }
        dates = [
            m
            for c in layout.meaning("date")
            for text in self._texts(c)
            if (m := NUMERIC_DATE.match(text))
        ]
        orders = {
            order for m in dates for order, part in (("dmy", 1), ("mdy", 2)) if int(m[part]) > 12
        }
        self.date_order = choices.date_order or (orders.pop() if len(orders) == 1 else "")

    def _texts(self, column: FileColumn) -> Iterator[str]:
        """Yield each different text in the column once."""
        cells = (row[column.index] for _, row in self.layout.rows if column.index < len(row))
        return (plain_text(cell) for cell in set(cells) if isinstance(cell, str))

    def text(self, value: Value, line: int) -> str:
        """Return the cell as text, without invisible characters or extra spaces."""
        refuse_error_cell(value)
        if isinstance(value, date):
            raise ValueError(
                f"The spreadsheet has turned it into a date, {value}. Format it as text."
            )
        text = f"{value:f}" if isinstance(value, Decimal) else value
        if self.layout.grid.is_guessed and not text.isascii():
            raise Question(
                "encoding", f"Line {line} is in an old code page, which may make it “{text}”."
            )
        visible = "".join(c for c in text if unicodedata.category(c) != "Cf" or c in "\u200c\u200d")
        return unicodedata.normalize("NFC", " ".join(visible.split()))

    def unit(self, column: FileColumn, cells: list[Value]) -> Unit:
        """Return the column's unit, unless this row gives one in a column of units."""
        unit, beside = self.units[column], self.unit_columns.get(column)
        if beside is None or is_blank(written := beside.cell(cells)):
            return unit
        stated = find_unit(str(written), unit.kind)
        if column.unit and stated != unit:
            raise ValueError(f"Its heading says {column.unit}, but {beside} says {written}.")
        return stated

    def span(self, value: Value, column: FileColumn, line: int, unit: Unit) -> list[Amount]:
        """Return a depth, or the two ends of a range. `10-20 cm` has both ends in centimetres."""
        if isinstance(value, str) and (both := _FEET_AND_INCHES.fullmatch(value)):
            return [Amount(12 * Decimal(both[1]) + Decimal(both[2]), UNITS["in"])]
        ends = _RANGE.fullmatch(plain_text(value)) if isinstance(value, str) else None
        if not ends or NUMERIC_DATE.match(ends[0]) or re.fullmatch(r"0[0-9]-[0-9]+", ends[0]):
            return [self.amount(value, column, line, unit)]
        base = self.amount(ends[2], column, line, unit)
        return [self.amount(ends[1], column, line, base.unit), base]

    def amount(self, value: Value, column: FileColumn, line: int, unit: Unit) -> Amount:
        """Return the cell's number, in the unit that is written in the cell or else in `unit`."""
        if isinstance(value, str) and _PLAIN.fullmatch(value) and self.is_plain[column]:
            return Amount.from_stored(f"{value} {unit.symbol}")  # cached, so cells share it
        refuse_error_cell(value)
        text = self.known[column.meaning].spelled(plain_text(str(value)).removeprefix("'"))
        if column.meaning in ("top", "base"):
            text = re.sub(r"(?<=[0-9])['′]$", " ft", text)
        share = _SHARE_OF_A_FOOT.fullmatch(text) if unit.kind is Dimension.VOLUME else None
        if share and (share[2] or unit.symbol == "ft³"):  # a US mould, such as 1/30 ft³
            return Amount(Decimal(trimmed(1 / Fraction(share[1]))), UNITS["ft³"])
        if isinstance(value, date) or _DAY_AND_MONTH.fullmatch(text) or NUMERIC_DATE.match(text):
            raise ValueError(
                f"The spreadsheet has turned this number into a date, {value}. Type it again."
            )
        is_ours = isinstance(value, Decimal) or text != plain_text(str(value)).removeprefix("'")
        marks = {"."} if is_ours and "," not in text else self.decimal_marks[column]
        if unclear := _UNCLEAR.search(text):
            if marks == {","} and unclear[1] == ".":
                text = text.replace(".", "", 1)
            elif len(marks) != 1 and unclear[1] == ",":
                raise Question(
                    "decimal_mark", f"Line {line}, {column}: is the comma in {text} a decimal one?"
                )
        return read_amount(text, unit.kind, unit, decimal_mark="," if marks == {","} else ".")

    def day(self, value: Value, line: int) -> date:
        """Return the date in a cell, which may also be text or Excel's count of days."""
        refuse_error_cell(value)
        if isinstance(value, date):
            return value
        text = plain_text(str(value))
        if re.fullmatch(r"[2-6][0-9]{4}(\.[0-9]+)?", text):
            return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
        dates = possible_dates(text, self.date_order, english)
        if len(dates) > 1:
            raise Question(
                "date_order", f"Line {line}: does {text} give the day or the month first?"
            )
        if dates:
            return dates[0]
        raise ValueError(f"“{text}” is not a date.")


def _decimal_marks(texts: Iterable[str]) -> Iterator[str]:
    """Yield the decimal mark of each number that can be read in one way only."""
    for text in texts:
        marks = re.findall(r"(?<=[0-9])[.,](?=[0-9])", text)
        if marks and not _UNCLEAR.search(text) and marks.count(marks[-1]) == 1:
            yield marks[-1]
