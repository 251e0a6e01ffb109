"""Holds the layout of a table: its rows, its columns, and what each column means."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.functional import cached_property
from xlrd.book import colname  # openpyxl has one too, but takes a quarter of a second to load

from labtests.exchange.spreadsheets.opening.blanks_and_dittos import is_blank
from labtests.exchange.spreadsheets.opening.grids import CellGrid, Rows, Value
from labtests.exchange.spreadsheets.vocabulary.meanings import known_meanings
from labtests.exchange.spreadsheets.vocabulary.sizes_in_headings import size_in_heading


@dataclass(frozen=True, eq=False)
class FileColumn:
    """Holds one column of the table, with what it is taken to mean."""

    index: int
    heading: str  # made unique
    meaning: str  # "" if the column is passed over
    is_settled: bool  # a person chose its meaning, now or for an earlier file
    unit: str  # as written or chosen; "" if there is none
    is_chosen_unit: bool = False
    is_remembered: bool = False  # its meaning or unit is an answer given for an earlier file

    @property
    def is_stated(self) -> bool:
        """Return whether this column was made from a value that is stated once for many rows.

        Its cells are added to the end of each row, so its index is negative.
        """
        return self.index < 0

    def __str__(self) -> str:
        if self.is_stated:
            return f"the line “{self.heading[:60]}”"
        return f"column {colname(self.index)} ({self.heading[:60]})"

    def cell(self, cells: list[Value]) -> Value:
        """Return this column's cell in a row, or "" if the row is too short to have one."""
        return cells[self.index] if self.index < len(cells) else ""


class Doubt(NamedTuple):
    """Holds a question for a person, and the columns whose meanings would answer it."""

    columns: list[FileColumn]
    question: str


@dataclass(frozen=True)
class TableLayout:
    """Holds a table whose columns have their meanings. Every later step works from it."""

    grid: CellGrid
    tab_names: list[str]  # every tab that holds something
    rival_tabs: list[str]  # the tabs that fit as well as this one, if none was chosen
    titles: str  # the text above the header
    unused_titles: Rows  # the rows above the header that make no column
    columns: list[FileColumn]
    rows: Rows

    def meaning(self, *names: str) -> list[FileColumn]:
        """Return the columns that have any of these meanings."""
        return [column for column in self.columns if column.meaning in names]

    @cached_property
    def meanings(self) -> frozenset[str]:
        return frozenset(column.meaning for column in self.columns) - {""}

    def own_cells(self, cells: list[Value]) -> list[Value]:
        """Return a row as the file has it, without the cells that were added for stated values."""
        return cells[: len(cells) - self._stated_count]

    @cached_property
    def _stated_count(self) -> int:
        return sum(column.is_stated for column in self.columns)

    def filled(self, column: FileColumn) -> Iterator[Value]:
        return filled_cells(self.rows, column.index)

    def is_across(self, column: FileColumn) -> bool:
        """Return whether the column's heading is itself a value, as a sieve's size is."""
        gives = column.meaning and known_meanings()[column.meaning].heading_gives
        return bool(gives and gives not in self.meanings and size_in_heading(column.heading, gives))


def filled_cells(rows: Rows, index: int) -> Iterator[Value]:
    """Yield the cells of one column that are not blank."""
    return (cells[index] for _, cells in rows if index < len(cells) and not is_blank(cells[index]))
