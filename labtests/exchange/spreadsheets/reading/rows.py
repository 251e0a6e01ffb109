"""Reads one row: the sample that it belongs to, and its other cells."""

from collections import defaultdict
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.utils import timezone

from labtests.exchange.import_choices import Choices
from labtests.exchange.spreadsheets.opening.blanks_and_dittos import DITTO, is_blank
from labtests.exchange.spreadsheets.opening.grids import Value
from labtests.exchange.spreadsheets.table.layout import FileColumn, TableLayout
from labtests.exchange.spreadsheets.table.non_data_rows import lines_after_gaps
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    check_meanings,
    dimension_of,
    known_meanings,
)
from labtests.exchange.spreadsheets.vocabulary.sizes_in_headings import size_in_heading
from labtests.mechanics.measurement.numbers import trimmed
from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.phases.checks import DENSEST
from labtests.methods.framework.spreadsheet_columns import BadCell, SpreadsheetRow
from labtests.services.importing.incoming import SampleKey

from .cells import CellReader

_LONGEST = {"borehole": 100, "ref": 100, "type": 40, "client_id": 100, "description": 1000}


class RowReader:
    """Reads a table's rows in order, and raises `BadCell` for a row that cannot be read.

    It remembers the borehole and the sample of the row above, because a row may leave them out.
    """

    def __init__(self, layout: TableLayout, choices: Choices, units: str) -> None:
        self.layout, self.test = layout, choices.test
        self.cells = CellReader(layout, choices, units)
        placed = [column for column in layout.columns if column.meaning not in ("", "unit")]
        self.key_columns = [c for c in placed if c.meaning in SampleKey._fields]
        self.key_columns.sort(key=lambda column: column.meaning != "borehole")
        self.other_columns = [c for c in placed if c not in self.key_columns]
        self.numeric = {column for column in placed if dimension_of(column.meaning)}
        self.across = {
            c: known_meanings()[c.meaning].heading_gives for c in placed if layout.is_across(c)
        }
        self.parts = {n: to for n in layout.meanings if (to := known_meanings()[n].adds_to)}
        self.checks, self.after_gaps = check_meanings(), lines_after_gaps(layout)
        self.width = max(column.index for column in layout.columns) + 1
        self.borehole = self.given_borehole = choices.borehole.strip()
        self.last_key: SampleKey | None = None

    def read(self, line: int, cells: list[Value]) -> tuple[SampleKey, SpreadsheetRow] | None:
        """Return the key of the row's sample, and the row's cells by meaning.

        Return None for a row that has nothing to read, or only names a borehole.
        """
        above, self.last_key = None if line in self.after_gaps else self.last_key, None
        if any(cell != "" for cell in self.layout.own_cells(cells)[self.width :]):
            raise BadCell("", "It has more cells than there are headings. Is a comma out of place?")
        row = SpreadsheetRow(line, defaultdict(list), {}, self.layout.meanings, self.layout.titles)
        self._read_cells(row, cells, self.key_columns)
        is_bare = all(is_blank(c.cell(cells)) or c.is_stated for c in self.other_columns)
        if is_bare and not row.amounts and row.texts.keys() <= {"borehole"}:
            self.last_key = None if row.texts else above
            return None
        key = self.last_key = self._key(row, cells, above)
        self._read_cells(row, cells, self.other_columns)
        if is_bare:  # a value that is stated for every row must not make this row a weighing
            row.amounts = {n: row.amounts[n] for n in ("top", "base", "gs") if n in row.amounts}
        row.amounts = dict(row.amounts)
        for part, whole in self.parts.items():
            _add_part(row, part, whole)
        row.test = row.texts.get("test", self.test.replace("_", " ")).lower()
        return key, row

    def _read_cells(
        self, row: SpreadsheetRow, cells: list[Value], columns: list[FileColumn]
    ) -> None:
        for column in columns:
            name, value = column.meaning, column.cell(cells)
            if is_blank(value) or (name == "borehole" and str(value).lower() in DITTO):
                continue
            try:
                if str(value).lower() in DITTO:
                    raise ValueError("It is a ditto mark. Write the value out.")
                if column in self.numeric:
                    self._read_amount(row, column, cells)
                elif name == "date":
                    row.taken_at = _noon_of(self.cells.day(value, row.line))
                else:
                    self._read_text(row, column, value)
            except ValueError as error:
                if name in self.checks:  # such as #DIV/0! beside a tin that is still wet
                    continue
                if name == "borehole":
                    self.borehole = ""
                raise BadCell(name, str(error), column=str(column)) from None

    def _read_amount(self, row: SpreadsheetRow, column: FileColumn, cells: list[Value]) -> None:
        value, unit = column.cell(cells), self.cells.unit(column, cells)
        if column.meaning == "top":
            ends = self.cells.span(value, column, row.line, unit)
            row.amounts |= {name: [end] for name, end in zip(("top", "base"), ends, strict=False)}
            return
        amount = self.cells.amount(value, column, row.line, unit)
        row.amounts[column.meaning].append(amount)
        if (gives := self.across.get(column)) and (
            heading := size_in_heading(column.heading, gives)
        ):
            row.amounts[gives].append(heading)

    def _read_text(self, row: SpreadsheetRow, column: FileColumn, value: Value) -> None:
        """Put a cell's text into the row. Several columns may make one sample reference."""
        name = column.meaning
        is_a_part = name == "ref" and column.is_settled and isinstance(value, date)
        text = str(value) if is_a_part else self.cells.text(value, row.line)
        text = " ".join(filter(None, [row.texts.get(name), text]))
        if len(text) > _LONGEST.get(name, 1000):
            raise ValueError(f"It is over {_LONGEST.get(name, 1000)} characters long.")
        if text:
            row.texts[name] = text
        if text and name == "borehole":
            self.borehole = text

    def _key(self, row: SpreadsheetRow, cells: list[Value], above: SampleKey | None) -> SampleKey:
        """Return the key of the row's sample.

        That is the key `above` if the row gives only a part of that key, or none of it.
        """
        # An empty cell means "as above", but "NA" or a dash means "unknown".
        unknown = {
            c.meaning for c in self.key_columns if c.cell(cells) != "" and is_blank(c.cell(cells))
        }
        if not self.borehole or len(self.borehole) > _LONGEST["borehole"] or "borehole" in unknown:
            raise BadCell("borehole", "It names no borehole.")
        top = row.amounts["top"][0] if "top" in row else None
        if top and top.number < 0:
            raise BadCell("top", "A depth cannot be negative.")
        texts = (row.texts.get(name, "") for name in ("ref", "type", "client_id"))
        key = SampleKey(self.borehole, top, *texts)
        if top or key.ref or key.client_id:
            is_part = above and all(a in (b, "", None) for a, b in zip(key, above, strict=True))
            return above if above and is_part else key
        if above and "borehole" not in row and not unknown:  # a further tin of the sample above
            return above
        raise BadCell("top", "It has no depth and no sample reference.")


def _add_part(row: SpreadsheetRow, part: str, whole: str) -> None:
    """Add a lid's mass to that of its tin, or a base plate's to that of its mould."""
    if whole not in row.columns:
        raise BadCell(part, f"No column is “{known_meanings()[whole].title}”, which it adds to.")
    further = row.amounts.pop(part, None)
    if whole not in row:
        return
    if not further:
        raise BadCell(part, "It has no mass. Write 0 if there was none.")
    (first, *_), (second, *_) = row.amounts[whole], further
    added = second.number
    if second.unit != first.unit:
        added = Decimal(trimmed(second.to(first.unit.symbol), 7))
    if added < 0:
        raise BadCell(part, "A mass cannot be negative.")
    row.amounts[whole] = [Amount(first.number + added, first.unit)]


def _noon_of(day: date) -> datetime:
    """Return noon on the day of a weighing, or the present time if that noon is yet to come."""
    if not day.year > 1900 or day > timezone.localdate():
        raise ValueError(f"Nothing can have been weighed on {day}.")
    return min(timezone.now(), timezone.make_aware(datetime.combine(day, time(12))))


def sample_fields(key: SampleKey, row: SpreadsheetRow) -> dict[str, Any]:
    """Return what the row says of its sample: the base, the assumed Gs and the description."""
    first: dict[str, Amount] = {n: row.amounts[n][0] for n in ("base", "gs") if n in row.amounts}
    base, gs = first.get("base"), first.get("gs")
    if base and key.top and base.base < key.top.base:
        raise BadCell("base", "The base is above the top.")
    if gs and not 1 < gs.number < DENSEST:
        raise BadCell("gs", f"No soil has a Gs of {gs}.")
    fields = {"base": base, "assumed_gs": gs, "description": row.texts.get("description")}
    return {name: value for name, value in fields.items() if value}
