"""Reading a sheet's cells, in the notation that the whole sheet shows."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal

from labtests.exchange.choices import Choices, Question
from labtests.mechanics.numbers import plain_text
from labtests.mechanics.units import UNITS, Amount, read_amount

from .columns import known_meanings, unit_of
from .grids import Value
from .layout import Layout, SheetColumn
from .unpacker import UNCALCULATED

_BLANKS = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "null", "nan"}
_UNCLEAR = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,])")
_NUMERIC_DATE = re.compile(r"([0-9]{1,2})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})(?![0-9])")
_ISO_DATE = re.compile(r"([0-9]{4})[-/.]?([0-9]{1,2})[-/.]?([0-9]{1,2})(?![0-9])")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DAY_AND_MONTH = re.compile(rf"[0-9]+[-. ]+{_MONTH}.*|{_MONTH}\w*[-. ]+[0-9]+", re.IGNORECASE)
_EXCEL_EPOCH = date(1899, 12, 30)


def _refuse_faults(value: Value) -> None:
    if value == UNCALCULATED:
        raise ValueError("Its formula has no stored result. Open the workbook, and save it again.")
    if isinstance(value, str) and re.fullmatch(r"#[A-Z/0]+[!?]", value):
        raise ValueError(f"The spreadsheet shows the error {value} there.")


def is_blank(value: Value) -> bool:
    return isinstance(value, str) and value.lower() in _BLANKS


class CellReader:
    """Raises `ValueError` for one bad cell, and `Question` where the sheet is unclear."""

    def __init__(self, layout: Layout, choices: Choices, units: str) -> None:
        self.layout, self.units = layout, {}
        numeric = [
            c for c in layout.columns if c.meaning and known_meanings()[c.meaning].unit is not None
        ]
        for column in numeric:
            try:
                self.units[column] = UNITS[
                    unit_of(column.heading, known_meanings()[column.meaning], units)
                ]
            except ValueError as error:
                raise Question("columns", f"The heading of {column}: {error}") from None
        shown = {column: set(_decimal_marks(self._texts(column))) for column in numeric}
        anywhere = set[str]().union(*shown.values())
        self.marks = {
            c: {choices.decimal_mark} if choices.decimal_mark else shown[c] or anywhere
            for c in numeric
        }
        dates = [
            m
            for c in layout.meaning("date")
            for text in self._texts(c)
            if (m := _NUMERIC_DATE.match(text))
        ]
        orders = {
            order for m in dates for order, part in (("dmy", 1), ("mdy", 2)) if int(m[part]) > 12
        }
        self.date_order = choices.date_order or (orders.pop() if len(orders) == 1 else "")

    def _texts(self, column: SheetColumn) -> Iterator[str]:
        cells = (row[column.index] for _, row in self.layout.rows if column.index < len(row))
        return (plain_text(cell) for cell in cells if isinstance(cell, str))

    def text(self, value: Value, line: int) -> str:
        _refuse_faults(value)
        if isinstance(value, date):
            raise ValueError(
                f"The spreadsheet has turned it into a date, {value}. Format it as text."
            )
        text = f"{value:f}" if isinstance(value, Decimal) else value
        if self.layout.sheet.is_guessed and not text.isascii():
            raise Question(
                "encoding", f"Line {line} is in an old code page, which may make it “{text}”."
            )
        visible = "".join(c for c in text if unicodedata.category(c) != "Cf" or c in "\u200c\u200d")
        return unicodedata.normalize("NFC", " ".join(visible.split()))

    def amount(self, value: Value, column: SheetColumn, line: int) -> Amount:
        _refuse_faults(value)
        unit, text = self.units[column], plain_text(str(value)).removeprefix("'")
        if column.meaning in ("top", "base"):
            text = re.sub(r"(?<=[0-9])['′]$", " ft", text)
        if isinstance(value, date) or _DAY_AND_MONTH.fullmatch(text) or _NUMERIC_DATE.match(text):
            raise ValueError(
                f"The spreadsheet has turned this number into a date, {value}. Type it again."
            )
        marks = {"."} if isinstance(value, Decimal) else self.marks[column]
        if unclear := _UNCLEAR.search(text):
            if marks == {","} and unclear[1] == ".":
                text = text.replace(".", "", 1)
            elif len(marks) != 1 and unclear[1] == ",":
                raise Question(
                    "decimal_mark", f"Line {line}, {column}: is the comma in {text} a decimal one?"
                )
        return read_amount(text, unit.kind, unit, decimal_mark="," if marks == {","} else ".")

    def day(self, value: Value, line: int) -> date:
        if isinstance(value, date):
            return value
        text = plain_text(str(value))
        with suppress(ValueError):
            if re.fullmatch(r"[2-6][0-9]{4}(\.[0-9]+)?", text):
                return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
            if match := _ISO_DATE.match(text):
                return date(*map(int, match.groups()))
            if match := _NUMERIC_DATE.match(text):
                first, second, year = map(int, match.groups())
                if not self.date_order and first != second and max(first, second) <= 12:
                    raise Question(
                        "date_order", f"Line {line}: does {text} give the day or the month first?"
                    )
                is_day_first = self.date_order == "dmy" or (not self.date_order and first > 12)
                day, month = (first, second) if is_day_first else (second, first)
                return date(year if year > 99 else 1900 + year + 100 * (year < 70), month, day)
        words = " ".join(re.findall(r"[0-9]+|" + _MONTH, text.lower())[:3])
        for pattern in ("%d %b %Y", "%d %b %y", "%b %d %Y"):
            with suppress(ValueError):
                return datetime.strptime(words, pattern).date()  # noqa: DTZ007 - a day has no zone
        raise ValueError(f"“{text}” is not a date.")


def _decimal_marks(texts: Iterable[str]) -> Iterator[str]:
    """From the numbers that can be read in one way only."""
    for text in texts:
        marks = re.findall(r"(?<=[0-9])[.,](?=[0-9])", text)
        if marks and not _UNCLEAR.search(text) and marks.count(marks[-1]) == 1:
            yield marks[-1]
