"""The rows of a table that are not data: totals, notes, signatures and whatever follows it."""

import re
from itertools import pairwise

from .columns import kind_of, reading_meanings
from .grids import Value
from .headings import english
from .layout import Layout
from .marks import starts_as_a_number

_TOTAL = re.compile(
    r"(?:grand |sub)?(?:totals?|sum|mean|average|avg|median|minimum|maximum)"
    r"|st(?:andard|d)? ?dev\w*"
)
_AFTER_A_TOTAL = {"sd", "se", "std", "cv", "min", "max", "count", "n"}  # elsewhere, they are names
_IS_A_TOTAL = "It is a total or an average."
_SIGNED = re.compile(
    r"(?:\w+ed by|signed|signature|notes?|remarks?|comments?|operator|technician|date|page)\b.*"
)


def lines_after_gaps(layout: Layout) -> set[int]:
    """Unless empty rows are so many that they mean nothing."""
    lines = [line for line, _ in layout.sheet.rows]
    found = {later for earlier, later in pairwise(lines) if later > earlier + 1}
    return found if len(found) < len(lines) - 2 or len(found) == 1 else set()


def notes_among(layout: Layout) -> dict[int, str]:
    """By line, why each is not data."""
    readings = [c for c in layout.meaning(*reading_meanings()) if kind_of(c.meaning)]
    depths, names = layout.meaning("top"), layout.meaning("ref", "client_id")
    first = min(column.index for column in layout.columns if column.meaning)
    labelled = {*range(first + 3), *(column.index for column in readings)}
    labelled -= {column.index for column in layout.meaning("description")}

    def is_data(cells: list[Value]) -> bool:
        if any(starts_as_a_number(column.cell(cells)) for column in depths):
            return True
        has_name = any(column.cell(cells) != "" for column in names)
        return has_name and (is_weighed(cells) or not (readings or depths))

    def is_weighed(cells: list[Value]) -> bool:
        return any(starts_as_a_number(column.cell(cells)) for column in readings)

    notes: dict[int, str] = {}
    for line, cells in layout.rows:
        texts = (cells[at] for at in labelled if at < len(cells))
        words = [english(text) for text in texts if isinstance(text, str) and text[:1].isalpha()]
        follows_total = notes.get(line - 1) == _IS_A_TOTAL and not _AFTER_A_TOTAL.isdisjoint(words)
        if follows_total or any(map(_TOTAL.fullmatch, words)):
            notes[line] = _IS_A_TOTAL
        elif not (is_weighed(cells) or any(starts_as_a_number(c.cell(cells)) for c in depths)):
            text = next((str(cell) for cell in cells if cell != ""), "")
            if _SIGNED.fullmatch(english(text)) or re.search(r":( |$)", text):
                notes[line] = f"It is a note: “{text[:60]}”."

    ends, has_ended = lines_after_gaps(layout) | notes.keys(), False
    last = max((n for n, cells in layout.rows if n not in notes and is_data(cells)), default=0)
    for line, cells in layout.rows if last else ():
        has_ended = line > last and (has_ended or line in ends)
        if has_ended and line not in notes:
            text = ", ".join(str(cell) for cell in cells if cell != "")
            notes[line] = f"It stands under the table: “{text[:60]}”."
    return notes
