"""Asks what a person must say before a table can be read without guessing."""

from pathlib import PurePath

from labtests.exchange.import_choices import Choices, Question
from labtests.exchange.schedule_names import methods_named
from labtests.exchange.spreadsheets.opening.grids import HEADER_WITHIN
from labtests.exchange.spreadsheets.table.header import unit_stated
from labtests.exchange.spreadsheets.table.layout import TableLayout
from labtests.exchange.spreadsheets.table.non_data_rows import non_data_lines
from labtests.exchange.spreadsheets.vocabulary.headings import english
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    dimension_of,
    meaning_of,
    reading_meanings,
)
from labtests.methods import METHODS
from labtests.services.guards import Refusal

from .ambiguous_columns import OF_ANY_TIN, doubts_about


def ask_what_is_unclear(layout: TableLayout, choices: Choices) -> None:
    """Raise a `Question` about the first thing that is unclear, or return if nothing is.

    Raise a plain `Refusal` for a table that no answer could make readable.
    """
    if layout.rival_tabs:
        names = ", ".join([layout.grid.name, *layout.rival_tabs])
        raise Question("sheet", f"Several sheets could be meant: {names}.")
    if not layout.rows:
        has_headings = bool(layout.meanings)
        raise Refusal(
            "The spreadsheet has headings, but no rows under them."
            if has_headings
            else "The file holds no table. SoilWeb needs a row of headings, with rows under it."
        )
    _refuse_a_turned_table(layout)
    if layout.meanings.isdisjoint({"top", "ref", "client_id"}):
        headings = ", ".join(column.heading[:40] for column in layout.columns[:20])
        message = f"No column gives a depth or a sample reference. The headings are: {headings}."
        raise Question("columns", message)
    unread = [c for c in layout.columns if not c.meaning and not c.is_settled]
    depths = [column for column in unread if "depth" in english(column.heading)]
    if depths and "top" not in layout.meanings:
        raise Question("columns", f"Is {depths[0]} the depth of the sample?")
    if "borehole" not in layout.meanings and not choices.borehole.strip():
        raise Question("borehole", "The sheet names no borehole. Which is it from?")
    if doubts := doubts_about(layout):
        raise Question("columns", " ".join(doubt.question for doubt in doubts))
    _ask_about_noted_units(layout)


def _refuse_a_turned_table(layout: TableLayout) -> None:
    """Refuse a table whose headings run down one of its first three columns."""
    if any(dimension_of(c.meaning) for c in layout.meaning(*reading_meanings()) if not c.is_stated):
        return
    for index in range(3):
        down = (cells[index] for _, cells in layout.rows[:HEADER_WITHIN] if index < len(cells))
        meanings = {meaning_of(cell) for cell in down if isinstance(cell, str)}
        if sum(bool(dimension_of(name)) for name in meanings) >= 3:
            raise Refusal(
                "The table's headings run down the side, but they must run along the top. Copy the "
                "table, and paste it into a new spreadsheet with Paste Special and Transpose."
            )


def _ask_about_noted_units(layout: TableLayout) -> None:
    """Ask for a column's unit if only a note among or under the rows gives it.

    Such a note may be about some of the rows alone.
    """
    bare = [column for column in layout.columns if dimension_of(column.meaning) and not column.unit]
    notes = non_data_lines(layout) if bare else {}
    for line, cells in (row for row in layout.rows if row[0] in notes):
        text = " ".join(str(cell) for cell in layout.own_cells(cells) if cell != "")
        for column in bare:
            if unit_stated(text, column.meaning):
                message = f"Line {line} says “{text[:80]}”."
                raise Question("units", f"{message} Which unit is {column} in?")


def ask_if_title_names_another_test(name: str, layout: TableLayout) -> None:
    """Ask which test the tins are of, if a title, the tab or the file's name suggests another.

    Tins that name no test are taken for water contents, but may be those of a plastic limit.
    """
    for title in (layout.titles, layout.grid.name, PurePath(name).stem):
        named = [METHODS[key] for key in methods_named(english(title))]
        if named and not any(method.gives in OF_ANY_TIN for method in named):
            message = f"“{title[:80]}” speaks of the {named[-1].title.lower()}."
            raise Question("test", f"{message} Which test are its tins of?")
