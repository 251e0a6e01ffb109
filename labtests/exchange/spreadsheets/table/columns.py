"""Works out what each column of a table means, and which unit it is in."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from xlrd.book import colname  # openpyxl has one too, but takes a quarter of a second to load

from labtests.exchange.import_choices import Choices, Question
from labtests.exchange.spreadsheets.opening.grids import Rows
from labtests.exchange.spreadsheets.vocabulary.headings import split_heading
from labtests.exchange.spreadsheets.vocabulary.meanings import known_meanings, meaning_of, mentions
from labtests.exchange.spreadsheets.vocabulary.sizes_in_headings import size_in_heading
from labtests.mechanics.measurement.units import Dimension, find_unit, is_unit
from labtests.services.importing.uploads import remembered_answers

from .layout import FileColumn, TableLayout, filled_cells
from .locating import FoundTable

# For each mass, the meanings that take its place in a table with a tare, and in one without.
_WITH_TARE = {"wet_soil": {"wet"}, "dry_soil": {"dry", "dry_mould"}}
_WITHOUT_TARE = {"wet": {"wet_soil"}, "dry": {"dry_soil"}}
_LEAST_ACROSS = 3  # this many headings must be sizes before they are taken for sieves


def work_out_columns(table: FoundTable, choices: Choices) -> TableLayout:
    """Return the table with a meaning and a unit for each of its columns.

    A person's choice comes first, then an answer that was given for an earlier file with the same
    headings, and last a guess from the heading.
    """
    columns = _columns(table.headings, table.stated_headings, table.rows, choices)
    return TableLayout(
        table.grid,
        table.tab_names,
        table.rival_tabs,
        table.titles,
        table.unused_titles,
        columns,
        table.rows,
    )


def _columns(
    headings: list[str], stated: list[str], rows: Rows, choices: Choices
) -> list[FileColumn]:
    named: dict[str, int] = {}
    for index, heading in enumerate(headings):
        if heading or next(filled_cells(rows, index), None) is not None:
            is_unique = heading and heading not in named
            named[heading if is_unique else f"{colname(index)}: {heading}"] = index
    for index, label in enumerate(stated, -len(stated)):
        named[f"{label}:" if label in named else label] = index
    headings = [*headings, *stated]
    remembered = remembered_answers(named)
    settled = remembered.meanings | _checked_choices(choices.columns, named)
    for heading in choices.units.keys() - named.keys():
        raise Question("units", f"“{heading}” is not among: {', '.join(named)}.")
    units = remembered.units | dict(choices.units)
    from_earlier_file = (remembered.meanings.keys() - choices.columns.keys()) | (
        remembered.units.keys() - choices.units.keys()
    )
    guessed = {
        h: _guess_meaning(headings[index], list(_first_cells(rows, index)))
        for h, index in named.items()
    }
    columns = [
        FileColumn(
            index,
            heading,
            meaning=(guessed | remembered.hints | settled)[heading],
            is_settled=heading in settled,
            unit=units.get(heading) or split_heading(headings[index]).unit,
            is_chosen_unit=heading in units,
            is_remembered=heading in from_earlier_file,
        )
        for heading, index in named.items()
    ]
    if choices.borehole.strip():  # a person's choice overrides a title such as "Location: Leeds"
        columns = [
            replace(c, meaning="") if _is_one_stated_borehole(c, rows) else c for c in columns
        ]
    return _without_contradicted_guesses(_with_sizes_across(columns))


def _is_one_stated_borehole(column: FileColumn, rows: Rows) -> bool:
    is_stated = column.is_stated and column.meaning == "borehole"
    return is_stated and len({column.cell(cells) for _, cells in rows}) == 1


def _first_cells(rows: Rows, index: int) -> Iterator[str]:
    return map(str, filled_cells(rows[:200], index))


def _checked_choices(chosen: Mapping[str, str], headings: Mapping[str, int]) -> dict[str, str]:
    """Return a person's choice of meanings, or ask again if a heading or a meaning is unknown."""
    for heading, meaning in chosen.items():
        if heading not in headings:
            raise Question("columns", f"“{heading}” is not among: {', '.join(headings)}.")
        if meaning not in ("", *known_meanings()):
            raise Question("columns", f"“{meaning}” is not among: {', '.join(known_meanings())}.")
    return dict(chosen)


def _guess_meaning(heading: str, cells: list[str]) -> str:
    """Return the meaning that a heading and its first cells suggest, or ""."""
    meaning = meaning_of(heading)
    are_units = bool(cells) and all(map(is_unit, cells))
    if not meaning and are_units and mentions(heading, "units?|uom"):
        return "unit"
    if meaning == "test" and all(re.fullmatch("[0-9]+", each) for each in cells):
        return ""  # it numbers the repeats
    return meaning


def _with_sizes_across(columns: list[FileColumn]) -> list[FileColumn]:
    """Return the columns, with those that are headed by sieve sizes taken as masses retained."""
    for name, meaning in known_meanings().items():
        if not meaning.heading_gives or any(c.meaning == meaning.heading_gives for c in columns):
            continue
        free = (c for c in columns if not c.is_settled and c.meaning in ("", "tin", "tare"))
        across = [c for c in free if size_in_heading(c.heading, meaning.heading_gives)]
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


def _without_contradicted_guesses(columns: list[FileColumn]) -> list[FileColumn]:
    """Return the columns, without each guessed meaning that the other columns tell against."""
    present = {column.meaning for column in columns}

    def holds(column: FileColumn) -> bool:
        if column.is_settled or not column.meaning:
            return True
        # If a mass is given both with its container and without, one was calculated, not weighed.
        twins = _WITHOUT_TARE if present.isdisjoint({"tare", "mould"}) else _WITH_TARE
        weighed = twins.get(column.meaning, set())
        beside = known_meanings()[column.meaning].beside
        return not weighed & present and (not beside or bool(present.intersection(beside)))

    return [column if holds(column) else replace(column, meaning="") for column in columns]
