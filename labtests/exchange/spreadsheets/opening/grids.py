"""Reads a CSV file or a workbook as grids: numbered rows of cells."""

import csv
import io
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from labtests.exchange.import_choices import (
    MOST_COLUMNS,
    MOST_ROWS,
    MOST_UNPACKED_MEGABYTES,
    DecodedText,
    check_rows,
)
from labtests.exchange.spreadsheets.vocabulary.meanings import count_known_headings
from labtests.services.guards import Refusal

Value = str | Decimal | date  # only a workbook has cells that are not text
Rows = list[tuple[int, list[Value]]]

HEADER_WITHIN = 60  # the header is looked for in this many rows
_UNPACKING_SECONDS = 120


@dataclass(frozen=True)
class CellGrid:
    """Holds the cells of a CSV file, or of one tab of a workbook."""

    name: str  # of the tab; "" for a CSV file
    rows: Rows  # each with its line number; empty rows are left out
    is_guessed: bool = False  # the code page of its text is only a guess
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()  # by line
    hidden_columns: frozenset[int] = frozenset()  # by index


def open_grids(content: bytes | DecodedText) -> list[CellGrid]:
    """Return a grid for each tab of a workbook, or the one grid of a CSV file."""
    return _workbook_grids(content) if isinstance(content, bytes) else [_text_grid(*content)]


def _text_grid(text: str, is_guessed: bool) -> CellGrid:
    """Return the grid of a CSV file, split by the delimiter that gives the most known headings.

    A first line such as `sep=;` settles the delimiter, as it does in Excel.
    """
    delimiters = ",;\t|"
    if stated := re.match(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        delimiters, text = stated[1], text[stated.end() :]

    def merit(delimiter: str) -> tuple[int, int]:
        try:
            top = [cells for _, cells in islice(_rows(text[:200_000], delimiter), HEADER_WITHIN)]
        except Refusal:
            return 0, 0
        return max((count_known_headings(cells) for cells in top), default=0), sum(map(len, top))

    rows = list(islice(_rows(text, max(delimiters, key=merit), strict=True), MOST_ROWS + 1))
    check_rows(len(rows))
    return CellGrid("", rows, is_guessed)


def _rows(text: str, delimiter: str, *, strict: bool = False) -> Iterator[tuple[int, list[Value]]]:
    """Yield each row that is not empty, with the line on which it starts.

    With `strict`, refuse a cell that seems to have swallowed the rows after it.
    """
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if len(cells) > MOST_COLUMNS and any(cells[MOST_COLUMNS:]):
                raise Refusal(
                    f"Line {line} is over the limit of {MOST_COLUMNS} columns. "
                    "Delete the columns that are not needed."
                )
            # An open quotation mark would swallow the rows after it without a sign.
            if strict and any(
                "\n" in c and c.partition("\n")[2].count(delimiter) >= max(2, len(cells) - 1)
                for c in cells
            ):
                raise csv.Error
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                yield line, [*stripped]
            line = reader.line_num + 1
    except csv.Error:
        raise Refusal(
            f"Line {line} opens a quotation mark that it does not close. "
            "Add the closing mark, or delete the opening one."
        ) from None


def _workbook_grids(content: bytes) -> list[CellGrid]:
    """Return a grid for each tab. The workbook is unpacked in a process of its own."""
    limits = map(str, (MOST_ROWS, MOST_COLUMNS, MOST_UNPACKED_MEGABYTES))
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack_workbook.py")), *limits]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_UNPACKING_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise Refusal(
            "The file is not a workbook that SoilWeb can read. It may be damaged, protected by a "
            "password, too large, or another kind of file. Save the table as CSV, and import that."
        ) from None
    answer = json.loads(done.stdout)
    if "refusal" in answer:
        raise Refusal(answer["refusal"])
    return [
        CellGrid(
            name,
            [(n, row) for n, row in enumerate(map(_values, sheet["rows"]), 1) if set(row) - {""}],
            is_hidden=sheet["is_hidden"],
            hidden_rows=frozenset(index + 1 for index in sheet["hidden_rows"]),
            hidden_columns=frozenset(sheet["hidden_columns"]),
        )
        for name, sheet in answer["sheets"].items()
    ]


def _values(row: list[Any]) -> list[Value]:
    """Return a row of the unpacking script's JSON as text, numbers and dates."""

    def value(cell: Any) -> Value:
        if isinstance(cell, dict):
            return date.fromisoformat(cell["date"])
        # Twelve figures drop the noise that formulas leave, and 5.0 becomes the 5 that was typed.
        return cell.replace("\0", "").strip() if isinstance(cell, str) else Decimal(f"{cell:.12g}")

    return [value(cell) for cell in row]
