"""Finding the table in a sheet: its header, and what each column means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from labtests.exchange.choices import Choices, Question
from labtests.mechanics.units import is_unit
from labtests.services.guards import Refusal
from labtests.services.importing.uploads import remembered_meanings

from .columns import known_meanings, meaning_of, recognised, split_heading
from .grids import HEADER_WITHIN, Rows, SheetGrid, Value

_DEPTHS_IN = re.compile(r"depths?\b.{0,20}?\bin (feet|ft|met(?:re|er)s|m)\b", re.IGNORECASE)


@dataclass(frozen=True)
class SheetColumn:
    index: int
    heading: str  # made unique
    meaning: str
    is_settled: bool  # by a person, now or for an earlier sheet

    def __str__(self) -> str:
        return f"column {get_column_letter(self.index + 1)} ({self.heading})"


@dataclass(frozen=True)
class Layout:
    sheet: SheetGrid
    sheets: list[str]  # all that hold something
    rivals: list[str]  # those that fit as well as this one, if none was chosen
    columns: list[SheetColumn]
    rows: Rows

    def meaning(self, name: str) -> list[SheetColumn]:
        return [column for column in self.columns if column.meaning == name]


def find_layout(grids: Sequence[SheetGrid], choices: Choices) -> Layout:
    headers = {grid.name: _header(grid.rows) for grid in grids if grid.rows}
    if not headers:
        raise Refusal("The file has no rows.")
    best = max(score for score, _ in headers.values())
    fitting = [name for name, (score, _) in headers.items() if score == best]
    name = choices.sheet if choices.sheet and "" not in headers else fitting[0]
    if name not in headers:
        raise Question("sheet", f"There is no sheet “{name}”. There are: {', '.join(headers)}.")

    sheet, at = next(grid for grid in grids if grid.name == name), headers[name][1]
    header, rows = sheet.rows[at][1], sheet.rows[at + 1 :]
    headings = [" ".join(str(cell).split()) for cell in header]
    if rows and (units := _units_under(headings, rows[0][1])):
        headings = [
            f"{h} ({units[i]})" if i in units and not split_heading(h)[1] else h
            for i, h in enumerate(headings)
        ]
        del rows[0]
    titles = " ".join(str(cell) for _, cells in sheet.rows[:at] for cell in cells)
    if said := _DEPTHS_IN.search(titles):
        headings = [
            f"{h} ({said[1]})"
            if meaning_of(h) in ("top", "base") and not split_heading(h)[1]
            else h
            for h in headings
        ]
    rows = [(line, cells) for line, cells in rows if cells != header and not _is_comment(cells)]
    return Layout(
        sheet,
        list(headers),
        [] if choices.sheet else fitting[1:],
        _columns(headings, rows, choices),
        rows,
    )


def _header(rows: Rows) -> tuple[int, int]:
    """How many headings are known, on the row where the most are; else the first full row."""
    top = [cells for _, cells in rows[:HEADER_WITHIN]]
    scores = [0 if _is_comment(cells) else recognised(cells) for cells in top]
    if max(scores) > 1:
        return max(scores), scores.index(max(scores))
    widths = [sum(cell != "" for cell in cells) for cells in top]
    return max(scores), widths.index(max(widths))


def _units_under(headings: list[str], cells: list[Value]) -> dict[int, str]:
    """By column, if this row gives the units of the numeric columns and none of their numbers."""
    numeric = (known_meanings()[name].unit if (name := meaning_of(h)) else None for h in headings)
    texts = (str(cell).strip("()[]- ") for cell in cells)
    under = {
        i: text for i, (unit, text) in enumerate(zip(numeric, texts, strict=False)) if unit and text
    }
    return under if all(map(is_unit, under.values())) else {}


def _is_comment(cells: list[Value]) -> bool:
    first = str(cells[0])
    return first.startswith(("# ", "//")) or (first.startswith("#") and not any(cells[1:]))


def _columns(headings: list[str], rows: Rows, choices: Choices) -> list[SheetColumn]:
    named: dict[str, int] = {}
    for index, heading in enumerate(headings):
        if heading or any(index < len(cells) and cells[index] != "" for _, cells in rows):
            unique = (
                heading
                if heading and heading not in named
                else f"{get_column_letter(index + 1)}: {heading}"
            )
            named[unique] = index
    meanings = {unique: meaning_of(headings[index]) for unique, index in named.items()}
    meanings |= (remembered := remembered_meanings(named))
    for heading, meaning in choices.columns.items():
        if heading not in named or meaning not in ("", *known_meanings()):
            known = ", ".join(known_meanings() if heading in named else named)
            raise Question(
                "columns", f"“{meaning if heading in named else heading}” is not among: {known}."
            )
        meanings[heading] = meaning
    # Masses without the tare are the sheet's own arithmetic, where the weighings are there too.
    if {"wet", "dry"} & {*meanings.values()}:
        meanings = {h: "" if m in ("wet_soil", "dry_soil") else m for h, m in meanings.items()}
    settled = {*remembered, *choices.columns}
    return [SheetColumn(index, h, meanings[h], h in settled) for h, index in named.items()]
