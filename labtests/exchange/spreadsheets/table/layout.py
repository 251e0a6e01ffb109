"""Holds the layout of a table: its rows, its columns, and what each column means."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.functional import cached_property
from xlrd.book import colname  # openpyxl has one too, but takes a quarter of a second to load

from labtests.exchange.spreadsheets.opening.grids import CellGrid, Rows, Value
from labtests.exchange.spreadsheets.opening.placeholders import is_blank
from labtests.exchange.spreadsheets.vocabulary.meanings import known_meanings
from labtests.exchange.spreadsheets.vocabulary.sizes_in_headings import size_in_heading


@dataclass(frozen=True, eq=False)
class FileColumn:
    index: int
    heading: str  # made unique
    meaning: str
    is_settled: bool  # by a person, now or for an earlier sheet
    unit: str  # as written or chosen; empty if none is
    is_chosen_unit: bool = False
    is_remembered: bool = False

    @property
    def is_stated(self) -> bool:
        """Once, above its rows. Its index counts from their end."""
        return self.index < 0

    def __str__(self) -> str:
        if self.is_stated:
            return f"the line “{self.heading[:60]}”"
        return f"column {colname(self.index)} ({self.heading[:60]})"

    def cell(self, cells: list[Value]) -> Value:
        return cells[self.index] if self.index < len(cells) else ""


class Doubt(NamedTuple):
    columns: list[FileColumn]
    question: str


@dataclass(frozen=True)
class TableLayout:
    grid: CellGrid
    tab_names: list[str]  # all that hold something
    rival_tabs: list[str]  # those that fit as well as this one, if none was chosen
    titles: str
    unused_titles: Rows  # of those titles, the lines that make no column
    columns: list[FileColumn]
    rows: Rows

    def meaning(self, *names: str) -> list[FileColumn]:
        return [column for column in self.columns if column.meaning in names]

    @cached_property
    def meanings(self) -> frozenset[str]:
        return frozenset(column.meaning for column in self.columns) - {""}

    def own_cells(self, cells: list[Value]) -> list[Value]:
        """A row as the sheet has it."""
        return cells[: len(cells) - self._stated_count]

    @cached_property
    def _stated_count(self) -> int:
        return sum(column.is_stated for column in self.columns)

    def filled(self, column: FileColumn) -> Iterator[Value]:
        return filled_cells(self.rows, column.index)

    def is_across(self, column: FileColumn) -> bool:
        """Whether its heading is a value, as a sieve's size is."""
        gives = column.meaning and known_meanings()[column.meaning].heading_gives
        return bool(gives and gives not in self.meanings and size_in_heading(column.heading, gives))


def filled_cells(rows: Rows, index: int) -> Iterator[Value]:
    return (cells[index] for _, cells in rows if index < len(cells) and not is_blank(cells[index]))
