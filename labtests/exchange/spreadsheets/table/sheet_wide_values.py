"""Makes columns of the values that are stated once for many rows, such as `Ring mass (g): 85`.

A section's title, such as `Plastic limit`, counts too. The cells of each added column are put at
the end of the rows. A figure that has no known meaning but could change a result also becomes a
column, so that it is asked about as any unknown column is.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from labtests.exchange.schedule_names import methods_named
from labtests.exchange.spreadsheets.opening.blanks_and_dittos import SIZE_UNIT, starts_as_a_number
from labtests.exchange.spreadsheets.opening.grids import Rows, Value
from labtests.exchange.spreadsheets.vocabulary.headings import english, split_heading
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    ADJUSTMENTS,
    dimension_of,
    meaning_of,
    mentions,
    reading_meanings,
)
from labtests.mechanics.measurement.units import is_unit
from labtests.methods.framework.spreadsheet_columns import (
    BASE_WORD,
    LID_WORD,
    MASS_WORD,
    MOULD_WORD,
    TIN_WORD,
)

_KEY = {"top", "ref", "client_id"}
_SHORTEST_TITLE = 8  # letters: "PL" alone on a line may be a borehole
_MOST_COLUMNS_ADDED = 20
_WEIGHED = f"(?:{TIN_WORD}|{MOULD_WORD}|{LID_WORD}|{BASE_WORD}|bag|liner|tube)s?"
_OF_NO_RESULT = "rammer|hammer|drop|cone|balance|level|elevation|easting|northing|table|depth"
_SUMS = "total|sum|mean|average|loss"
_MASS_IN_TEXT = re.compile(r"(?<![\w.,])[0-9]+(?:[.,][0-9]+)? ?(?:k?g|lbs?)\b")


class _Pair(NamedTuple):
    """Holds a label and the value beside it. `meaning` is "" if the label is not known."""

    meaning: str
    label: str
    value: Value


class Stated(NamedTuple):
    headings: list[str]  # of the added columns
    rows: Rows  # with the added cells, and without the rows that only state a value
    unused: Rows  # the rows above the header that make no column


def add_stated_columns(headings: list[str], above: Rows, below: Rows) -> Stated:
    """Return the table's rows, with a cell added for each value that is stated for them.

    A value may be stated above the header or among the rows. It holds until it is stated again.
    """
    statements = _Statements(headings)
    unused = [(line, cells) for line, cells in above if not statements.read_above(line, cells)]
    restated = {
        line: found
        for (line, cells), (_, following) in pairwise([*below, (0, [])])
        if (found := statements.read_among_the_rows(line, cells, following))
    }
    labels, values = statements.labels, statements.values
    if not labels:
        return Stated([], below, unused)
    rows = []
    for line, cells in below:
        if line in restated:
            values |= restated[line]
        else:
            padding: list[Value] = [""] * (len(headings) - len(cells))
            rows.append((line, [*cells, *padding, *(values.get(key, "") for key in labels)]))
    return Stated(list(labels.values()), rows, unused)


class _Statements:
    """Collects the heading and first value of each added column.

    Both are kept under the column's meaning, or under its heading if it has no meaning.
    """

    def __init__(self, headings: list[str]) -> None:
        present = {meaning_of(heading) for heading in headings}
        self.wanted = {"borehole", "gs", "test", *reading_meanings()}
        self.wanted |= set() if present & _KEY else _KEY
        self.wanted -= present | {"tin", "point"}
        self.labels: dict[str, str] = {}
        self.values: dict[str, Value] = {}

    def read_above(self, line: int, cells: list[Value]) -> bool:
        """Collect what a row above the header states, and return whether it makes a column."""
        pairs = [
            pair
            for pair in _pairs(cells)
            if pair.meaning in self.wanted - {"test"}
            or (not pair.meaning and _could_change_a_result(pair))
        ]
        for name, label, value in pairs:
            key = name or label
            if self.values.get(key, value) != value:  # a second figure for the same thing
                key = label = f"{label} (line {line})"
            self.labels.setdefault(key, label)
            self.values[key] = value
        return bool(pairs)

    def read_among_the_rows(
        self, line: int, cells: list[Value], following: list[Value]
    ) -> dict[str, Value]:
        """Return the values that this row states for the rows under it, or {} if it states none."""
        filled = [cell for cell in cells if cell != ""]
        has_colon = ":" in str(filled[0])
        if len(filled) > 3 and not has_colon:
            return {}
        given = {}
        for pair in list(_pairs(cells)) or list(_section(filled)):
            name, label, value = pair
            is_labelled = has_colon or len(filled) == 1 or split_heading(label).unit
            if not (is_labelled or (len(filled) == 2 and name in {*self.labels, "borehole"})):
                continue
            starts_a_section = name in self.wanted & {"borehole", "test"} and any(
                re.search("[0-9]", str(cell)) for cell in following[1:]
            )
            if starts_a_section or (name or label) in self.labels:
                self.labels.setdefault(name or label, label)
                given[name or label] = value
            elif _could_change_a_result(pair) and len(self.labels) < _MOST_COLUMNS_ADDED:
                # The figure may belong to the rows above or below, so a person is asked about it.
                key = f"Line {line}, {label}"
                self.labels[key], self.values[key] = key, value
        return given


def _could_change_a_result(pair: _Pair) -> bool:
    """Return whether a stated figure looks like a mass, a size or a correction to a reading."""
    name, label, value = pair
    if name and name not in reading_meanings():
        return False
    if mentions(label, ADJUSTMENTS):
        return True
    unit = split_heading(label).unit or str(value).lstrip("0123456789.,+- ")
    is_a_size = SIZE_UNIT.fullmatch(unit) or mentions(label, f"{MASS_WORD}|volume|{_WEIGHED}$")
    return bool(is_a_size) and not mentions(label, f"{_OF_NO_RESULT}|{_SUMS}|no|number")


def _pairs(cells: list[Value]) -> Iterator[_Pair]:
    """Yield each label in a row, with its value.

    The two stand in one cell with a colon, or in two cells. A unit may follow in the next cell.
    """
    filled = [cell for cell in cells if cell != ""]
    for at, cell in enumerate(filled):
        if starts_as_a_number(cell) or not isinstance(cell, str):
            continue
        label, colon, rest = (part.strip() for part in cell.replace("=", ":").partition(":"))
        after: list[Value] = [rest, *filled[at + 1 : at + 3], "", ""]
        value, unit = after[:2] if rest else after[1:3]
        name = meaning_of(label)
        if name and not dimension_of(name):
            if value != "" and (colon or (name == "borehole" and len(filled) == 2)):
                yield _Pair(name, label, value)
        elif starts_as_a_number(value):
            has_unit = unit != "" and is_unit(str(unit)) and not split_heading(label).unit
            yield _Pair(name, f"{label} ({unit})" if has_unit else label, value)
        elif len(filled) == 1:
            yield from _within_words(cell)


def _within_words(text: str) -> Iterator[_Pair]:
    """Yield the value inside a phrase such as `Trial pit TP2` or `Each tin has a 7.31 g lid`."""
    label, _, name = text.rpartition(" ")
    if re.search("[0-9]", name) and meaning_of(label) == "borehole":
        yield _Pair("borehole", label, text if name.isdigit() else name)
    elif (mass := _MASS_IN_TEXT.search(text)) and mentions(text, _WEIGHED):
        yield _Pair("", text[:60], mass[0])


def _section(filled: list[Value]) -> Iterator[_Pair]:
    """Yield the test that a row names, if the row holds nothing but that name."""
    first, *others = map(str, filled)
    if not others and len(first) >= _SHORTEST_TITLE and methods_named(english(first)):
        yield _Pair("test", "Test", first)
