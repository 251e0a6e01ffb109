"""Finds the rows that are not data: totals, notes, signatures and whatever follows the table."""

import re
from itertools import pairwise

from labtests.exchange.spreadsheets.opening.blanks_and_dittos import starts_as_a_number
from labtests.exchange.spreadsheets.opening.grids import Value
from labtests.exchange.spreadsheets.vocabulary.headings import english
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    count_known_headings,
    dimension_of,
    reading_meanings,
)
from labtests.mechanics.measurement.units import is_unit

from .layout import TableLayout

_TOTAL = re.compile(
    r"(?:grand |sub)?(?:totals?|sum|mean|average|avg|median|minimum|maximum)\b"
    r"|st(?:andard|d)? ?dev\w*"
)
_AFTER_A_TOTAL = {"sd", "se", "std", "cv", "min", "max", "count", "n"}  # or else sample names
_IS_A_TOTAL = "It is a total or an average."
_AGAINST = re.compile(
    r"\W*(?:void(?:ed)?\b(?! ratio)|reject|discard|ignore|invalid|exclude|spil[lt])"
    r"|.*\b(?:do not|don.t|not to be) used?\b",
    re.IGNORECASE,
)
_SIGNED = re.compile(
    r"(?:\w+ed by|signed|signature|notes?|remarks?|comments?|operator|technician|date|page)\b.*"
)


def lines_after_gaps(layout: TableLayout) -> set[int]:
    """Return the lines that follow an empty row.

    Return none if nearly every row follows one, because the gaps then mean nothing.
    """
    lines = [line for line, _ in layout.grid.rows]
    found = {later for earlier, later in pairwise(lines) if later > earlier + 1}
    return found if len(found) < len(lines) - 2 or len(found) == 1 else set()


def under_other_headings(layout: TableLayout) -> dict[int, int]:
    """Return the lines of any second table, each with the line on which that table starts.

    A second table starts at a row of other headings or units. It ends where the first table's
    headings come again.
    """
    kept, found, other = {line for line, _ in layout.rows}, {}, 0
    numeric = [c for c in layout.columns if dimension_of(c.meaning) and not c.is_stated]
    for line, cells in layout.grid.rows:
        if not any(map(starts_as_a_number, cells)):
            texts = (str(column.cell(cells)).strip("()[]") for column in numeric)
            if count_known_headings(cells) > 1:
                other = line if line in kept else 0
            elif line in kept and any(text and is_unit(text) for text in texts):
                other = line
        if other:
            found[line] = other
    return found


def remark_against(layout: TableLayout, cells: list[Value]) -> str:
    """Return the row's remark if it says that the row should not count, and otherwise ""."""
    texts = (str(column.cell(cells)) for column in layout.columns if not column.meaning)
    return next((text for text in texts if _AGAINST.match(text)), "")


def non_data_lines(layout: TableLayout) -> dict[int, str]:
    """Return the lines that are not data, each with a sentence that says why."""
    placed = [column for column in layout.columns if column.meaning and not column.is_stated]
    readings = [c for c in placed if c.meaning in reading_meanings() and dimension_of(c.meaning)]
    depths = [column for column in placed if column.meaning == "top"]
    names = [column for column in placed if column.meaning in ("ref", "client_id")]
    first = min((column.index for column in placed), default=0)
    labelled = {*range(first + 3), *(column.index for column in readings)}
    labelled -= {column.index for column in layout.meaning("description")}

    def is_data(cells: list[Value]) -> bool:
        if any(starts_as_a_number(column.cell(cells)) for column in depths):
            return True
        has_name = any(c.cell(cells) != "" for c in names) or not (names or depths)
        return has_name and (is_weighed(cells) or not (readings or depths))

    def is_weighed(cells: list[Value]) -> bool:
        return any(starts_as_a_number(column.cell(cells)) for column in readings)

    notes: dict[int, str] = {}
    for line, cells in layout.rows:
        texts = (cells[at] for at in labelled if at < len(cells))
        words = [english(text) for text in texts if isinstance(text, str) and text[:1].isalpha()]
        follows_total = notes.get(line - 1) == _IS_A_TOTAL and not _AFTER_A_TOTAL.isdisjoint(words)
        has_depth = any(starts_as_a_number(column.cell(cells)) for column in depths)
        is_total = _TOTAL.fullmatch if has_depth else _TOTAL.match  # such as "Mean of BH1"
        if follows_total or any(map(is_total, words)):
            notes[line] = _IS_A_TOTAL
        elif not (has_depth or is_weighed(cells)):
            text = next((str(cell) for cell in layout.own_cells(cells) if cell != ""), "")
            if _SIGNED.fullmatch(english(text)) or re.search(r":( |$)", text):
                notes[line] = f"It is a note: “{text[:60]}”."

    ends, has_ended = lines_after_gaps(layout) | notes.keys(), False
    last = max((n for n, cells in layout.rows if n not in notes and is_data(cells)), default=0)
    for line, cells in layout.rows if last else ():
        has_ended = line > last and (has_ended or line in ends)
        if has_ended and line not in notes:
            text = ", ".join(str(cell) for cell in layout.own_cells(cells) if cell != "")
            notes[line] = f"It stands under the table: “{text[:60]}”."
    return notes
