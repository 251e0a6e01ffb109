"""The table in a sheet, and what each of its columns means."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.utils.functional import cached_property
from xlrd.book import colname  # openpyxl has one too, but takes a quarter of a second to load

from labtests.exchange.import_choices import Choices, Question
from labtests.exchange.spreadsheets.opening.grids import Rows, SheetGrid, Value
from labtests.exchange.spreadsheets.opening.placeholders import is_blank
from labtests.exchange.spreadsheets.vocabulary.headings import split_heading
from labtests.exchange.spreadsheets.vocabulary.meanings import known_meanings, meaning_of, mentions
from labtests.exchange.spreadsheets.vocabulary.sizes_in_headings import value_in
from labtests.mechanics.measurement.units import Dimension, find_unit, is_unit
from labtests.services.guards import Refusal
from labtests.services.importing.uploads import remembered_answers

from .header import find_header, is_comment
from .sheet_wide_values import with_what_is_stated

_WITH_TARE = {"wet_soil": {"wet"}, "dry_soil": {"dry", "dry_mould"}}
_WITHOUT_TARE = {"wet": {"wet_soil"}, "dry": {"dry_soil"}}
_LEAST_ACROSS = 3  # headings that are values, such as the sizes of sieves


@dataclass(frozen=True, eq=False)
class SheetColumn:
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
    columns: list[SheetColumn]
    question: str


@dataclass(frozen=True)
class TableLayout:
    sheet: SheetGrid
    sheets: list[str]  # all that hold something
    rivals: list[str]  # those that fit as well as this one, if none was chosen
    titles: str
    unused: Rows  # of those titles, the lines that make no column
    columns: list[SheetColumn]
    rows: Rows

    def meaning(self, *names: str) -> list[SheetColumn]:
        return [column for column in self.columns if column.meaning in names]

    @cached_property
    def meanings(self) -> frozenset[str]:
        return frozenset(column.meaning for column in self.columns) - {""}

    def own(self, cells: list[Value]) -> list[Value]:
        """A row as the sheet has it."""
        return cells[: len(cells) - self._stated]

    @cached_property
    def _stated(self) -> int:
        return sum(column.is_stated for column in self.columns)

    def filled(self, column: SheetColumn) -> Iterator[Value]:
        return _filled(self.rows, column.index)

    def is_across(self, column: SheetColumn) -> bool:
        """Whether its heading is a value, as a sieve's size is."""
        gives = column.meaning and known_meanings()[column.meaning].heading_gives
        return bool(gives and gives not in self.meanings and value_in(column.heading, gives))


def find_layout(grids: Sequence[SheetGrid], choices: Choices) -> TableLayout:
    """A hidden sheet is read only if it is chosen, or if no other holds anything."""
    filled = {grid.name: grid for grid in grids if grid.rows}
    if not filled:
        raise Refusal("The file has no rows.")
    headers = {name: find_header(grid.rows) for name, grid in filled.items()}
    ranks = {name: (not filled[name].is_hidden, each.score) for name, each in headers.items()}
    fitting = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    name = choices.sheet if choices.sheet and "" not in headers else fitting[0]
    if name not in headers:
        raise Question("sheet", f"There is no sheet “{name}”. There are: {', '.join(headers)}.")
    header = headers[name]
    rows = [row for row in header.rows if not is_comment(row[1])]
    stated, rows, unused = with_what_is_stated(header.headings, header.above, rows)
    columns = _columns(header.headings, stated, rows, choices)
    rivals = [] if choices.sheet else fitting[1:]
    return TableLayout(filled[name], list(headers), rivals, header.titles, unused, columns, rows)


def _filled(rows: Rows, index: int) -> Iterator[Value]:
    return (cells[index] for _, cells in rows if index < len(cells) and not is_blank(cells[index]))


def _columns(
    headings: list[str], stated: list[str], rows: Rows, choices: Choices
) -> list[SheetColumn]:
    named: dict[str, int] = {}
    for index, heading in enumerate(headings):
        if heading or next(_filled(rows, index), None) is not None:
            is_unique = heading and heading not in named
            named[heading if is_unique else f"{colname(index)}: {heading}"] = index
    for index, label in enumerate(stated, -len(stated)):
        named[f"{label}:" if label in named else label] = index
    headings = [*headings, *stated]
    remembered = remembered_answers(named)
    settled = remembered.meanings | _valid(choices.columns, named)
    for heading in choices.units.keys() - named.keys():
        raise Question("units", f"“{heading}” is not among: {', '.join(named)}.")
    units = remembered.units | dict(choices.units)
    guessed = {h: _guess(headings[index], list(_first(rows, index))) for h, index in named.items()}
    columns = [
        SheetColumn(
            index,
            h,
            (guessed | remembered.hints | settled)[h],
            h in settled,
            units.get(h) or split_heading(headings[index]).unit,
            h in units,
            h
            in (remembered.meanings.keys() - choices.columns.keys())
            | (remembered.units.keys() - choices.units.keys()),
        )
        for h, index in named.items()
    ]
    if choices.borehole.strip():  # which a person has said, against a title's "Location: Leeds"
        columns = [replace(c, meaning="") if _is_one_stated_place(c, rows) else c for c in columns]
    return _in_company(_with_those_across(columns))


def _is_one_stated_place(column: SheetColumn, rows: Rows) -> bool:
    is_stated = column.is_stated and column.meaning == "borehole"
    return is_stated and len({column.cell(cells) for _, cells in rows}) == 1


def _first(rows: Rows, index: int) -> Iterator[str]:
    return map(str, _filled(rows[:200], index))


def _valid(chosen: Mapping[str, str], headings: Mapping[str, int]) -> dict[str, str]:
    for heading, meaning in chosen.items():
        if heading not in headings:
            raise Question("columns", f"“{heading}” is not among: {', '.join(headings)}.")
        if meaning not in ("", *known_meanings()):
            raise Question("columns", f"“{meaning}” is not among: {', '.join(known_meanings())}.")
    return dict(chosen)


def _guess(heading: str, cells: list[str]) -> str:
    meaning = meaning_of(heading)
    are_units = bool(cells) and all(map(is_unit, cells))
    if not meaning and are_units and mentions(heading, "units?|uom"):
        return "unit"
    if meaning == "test" and all(re.fullmatch("[0-9]+", each) for each in cells):
        return ""  # it numbers the repeats
    return meaning


def _with_those_across(columns: list[SheetColumn]) -> list[SheetColumn]:
    for name, meaning in known_meanings().items():
        if not meaning.heading_gives or any(c.meaning == meaning.heading_gives for c in columns):
            continue
        free = (c for c in columns if not c.is_settled and c.meaning in ("", "tin", "tare"))
        across = [c for c in free if value_in(c.heading, meaning.heading_gives)]
        if len(across) >= _LEAST_ACROSS:
            columns = [replace(c, meaning=name) if c in across else c for c in columns]
    # In "2 mm" the unit is the sieve's, and not that of the masses under it.
    for at, column in enumerate(columns):
        gives = column.meaning and known_meanings()[column.meaning].heading_gives
        if gives and not column.is_chosen_unit:
            with suppress(ValueError):
                find_unit(column.unit, Dimension.LENGTH)
                columns[at] = replace(column, unit="")
    return columns


def _in_company(columns: list[SheetColumn]) -> list[SheetColumn]:
    """Less the guesses that the other columns tell against."""
    present = {column.meaning for column in columns}

    def holds(column: SheetColumn) -> bool:
        if column.is_settled or not column.meaning:
            return True
        # Of a mass that stands with its container and without, one is the sheet's own arithmetic.
        twins = _WITHOUT_TARE if present.isdisjoint({"tare", "mould"}) else _WITH_TARE
        weighed = twins.get(column.meaning, set())
        beside = known_meanings()[column.meaning].beside
        return not weighed & present and (not beside or bool(present.intersection(beside)))

    return [column if holds(column) else replace(column, meaning="") for column in columns]
