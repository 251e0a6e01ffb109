"""Chooses the tab to read, and divides it into titles, headings and rows."""

from collections.abc import Sequence
from typing import NamedTuple

from labtests.exchange.import_choices import Choices, Question
from labtests.exchange.spreadsheets.opening.grids import CellGrid, Rows
from labtests.services.guards import Refusal

from .header import find_header, is_comment
from .sheet_wide_values import add_stated_columns


class FoundTable(NamedTuple):
    """Holds a table whose headings and rows are known, though not yet what its columns mean."""

    grid: CellGrid
    tab_names: list[str]
    rival_tabs: list[str]
    titles: str
    unused_titles: Rows
    headings: list[str]
    stated_headings: list[str]  # of the values that are stated once for many rows
    rows: Rows


def find_table(grids: Sequence[CellGrid], choices: Choices) -> FoundTable:
    """Return the table of the chosen tab, or else of the tab with the most known headings.

    A hidden tab is read only if it is chosen, or if no other holds anything.
    """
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
    stated, rows, unused = add_stated_columns(header.headings, header.above, rows)
    rivals = [] if choices.sheet else fitting[1:]
    return FoundTable(
        filled[name], list(headers), rivals, header.titles, unused, header.headings, stated, rows
    )
