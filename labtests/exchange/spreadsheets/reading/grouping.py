"""Reads every row of the table, and groups the rows by the sample that they belong to."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from labtests import progress
from labtests.exchange.spreadsheets.opening.blanks_and_dittos import is_error, starts_as_a_number
from labtests.exchange.spreadsheets.opening.grids import Value
from labtests.exchange.spreadsheets.table.non_data_rows import (
    non_data_lines,
    remark_against,
    under_other_headings,
)
from labtests.methods.framework.method import Method
from labtests.methods.framework.spreadsheet_columns import BadCell, SpreadsheetRow
from labtests.selectors.samples import loosely
from labtests.services.importing.incoming import Incoming, SampleKey, Verdict

from .notices import refuse_row
from .rows import RowReader, sample_fields
from .weighings import method_of_row

_UNDER_A_REFUSED_LINE = "It stands under line {}, which is refused."


class SampleRow(NamedTuple):
    """Holds one row that was read, with its sample and the method that takes its readings."""

    key: SampleKey
    row: SpreadsheetRow
    fields: dict[str, Any]  # what it says of its sample, such as the description
    method: Method | None  # None if it has no readings


@dataclass
class GroupedRows:
    """Holds the table's rows under the `identity` of their samples."""

    by_sample: dict[object, list[SampleRow]] = field(default_factory=dict)
    # For each sample that has a refused or hidden row, the line of the first such row.
    left_out: dict[object, int] = field(default_factory=dict)


def read_rows(reader: RowReader, incoming: Incoming) -> GroupedRows:
    """Return the rows of each sample, and tell `incoming` of each row that is left out."""
    layout, grouper = reader.layout, _RowGrouper(reader, incoming)
    notes = non_data_lines(layout)
    for line, cells in progress.counted("Reading rows", layout.rows, len(layout.rows)):
        grouper.read_row(line, cells, notes.get(line, ""))
    return grouper.grouped


def identity(key: SampleKey) -> object:
    """Return a value that is equal for two keys that name one sample, however each is spelled."""
    return key.top.base if key.top else None, *(
        loosely(str(each)) for each in key._replace(top=None)
    )


class _RowGrouper:
    def __init__(self, reader: RowReader, incoming: Incoming) -> None:
        self.reader, self.layout, self.incoming = reader, reader.layout, incoming
        self.grouped = GroupedRows()
        self.under_other_headings = under_other_headings(self.layout)
        # The line of a refused title among the rows. It may name the borehole of those under it.
        self.unread_title = 0

    def read_row(self, line: int, cells: list[Value], note: str) -> None:
        """Put a row with its sample, or say why it is left out.

        `note` says why the row is not data, and is "" for a row of data.
        """
        is_hidden = line in self.layout.grid.hidden_rows
        if note:
            self.incoming.say(Verdict.PASSED_OVER, note, line)
            self.reader.last_key = None
            if any(
                c.cell(cells) != "" and not c.is_stated for c in self.layout.meaning("borehole")
            ):
                self.reader.borehole = self.reader.given_borehole
            return
        if other := self.under_other_headings.get(line):
            message = (
                "It starts a table with other headings or units. Give that a sheet of its own."
            )
            message = message if other == line else _UNDER_A_REFUSED_LINE.format(other)
            self.incoming.say(Verdict.REFUSED, message, line)
            self.reader.last_key = None
            return
        above = self.reader.last_key
        try:
            # A hidden row is read too, because the next row may leave out the same sample.
            found = self.reader.read(line, cells)
            if is_hidden:
                raise BadCell("", "")
            if found:
                key, row = found
                self._refuse_if_in_doubt(cells)
                read = SampleRow(key, row, sample_fields(key, row), method_of_row(row))
                self.grouped.by_sample.setdefault(identity(key), []).append(read)
        except BadCell as error:
            if its_sample := self.reader.last_key or above:
                self.grouped.left_out.setdefault(identity(its_sample), line)
            if is_hidden:
                self.incoming.say(Verdict.FINDING, "It is hidden, so it is left out.", line)
            else:
                refuse_row(self.incoming, self.layout, error, line)
            first, *others = (cell for cell in self.layout.own_cells(cells) if cell != "")
            if not (others or is_hidden or starts_as_a_number(first) or is_error(first)):
                self.unread_title = line

    def _refuse_if_in_doubt(self, cells: list[Value]) -> None:
        """Raise `BadCell` if a refused title may name the row's borehole, or a remark rejects the
        row.
        """
        holes = (column for column in self.layout.meaning("borehole") if not column.is_stated)
        if self.unread_title and any(column.cell(cells) != "" for column in holes):
            self.unread_title = 0
        if self.unread_title:
            raise BadCell("", _UNDER_A_REFUSED_LINE.format(self.unread_title))
        if remark := remark_against(self.layout, cells):
            message = f"Its remark says “{remark[:60]}”."
            raise BadCell("", f"{message} If it is to count, take that out.")
