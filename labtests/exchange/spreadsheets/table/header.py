"""Finds a table's headings, with any units that stand above or under them."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from labtests.exchange.spreadsheets.opening.grids import HEADER_WITHIN, Rows, Value
from labtests.exchange.spreadsheets.vocabulary.headings import english, split_heading
from labtests.exchange.spreadsheets.vocabulary.meanings import (
    count_known_headings,
    dimension_of,
    meaning_of,
)
from labtests.mechanics.measurement.units import Dimension, is_unit

_STATED = re.compile(
    r"\b(depths?|mass(?:es)?|weights?|dimensions|lengths|volumes?)\b(?: \w+){0,3}? "
    r"(feet|ft|met(?:re|er)s|m|cm|mm|inches|g|grams|kg|kilograms|lbs?|cc|ml)\b(?! 3)"
)
_STATED_FOR = {
    "depth": ("top", "base"),
    "dimen": ("diameter", "radius", "length"),
    "lengt": ("diameter", "radius", "length"),
}


@dataclass(frozen=True)
class Header:
    """Holds a table's headings, and the rows on either side of them."""

    score: int  # how many of its headings are known
    headings: list[str]  # with any unit that stands elsewhere
    titles: str  # the text of the rows above
    above: Rows
    rows: Rows  # the rows under it, less any that repeat it


def find_header(rows: Rows) -> Header:
    """Return the row, or pair of rows, that has the most known headings.

    If no row has two known headings, the first of the fullest rows is taken.
    """
    top = [cells for _, cells in rows[:HEADER_WITHIN]]
    scores = [0 if is_comment(cells) else count_known_headings(cells) for cells in top]
    widths = [sum(cell != "" for cell in cells) for cells in top]
    first = last = scores.index(max(scores)) if max(scores) > 1 else widths.index(max(widths))
    headings = _texts(top[first])
    for upper in (first - 1, first):
        both = _stacked(top[upper], top[upper + 1]) if 0 <= upper < len(top) - 1 else []
        if count_known_headings(both) > count_known_headings(headings):
            headings, first, last = both, upper, upper + 1
    below, repeated = rows[last + 1 :], top[first : last + 1]
    if below and (units := _units_under(headings, below[0][1])):
        headings = [_with_unit(each, units.get(at, "")) for at, each in enumerate(headings)]
        repeated.append(below[0][1])
    titles = [str(cell) for cells in top[:first] for cell in cells if cell != ""]
    for title in titles:
        headings = [_with_unit(each, unit_stated(title, meaning_of(each))) for each in headings]
    return Header(
        count_known_headings(headings),
        headings,
        " ".join(titles),
        rows[:first],
        [r for r in below if r[1] not in repeated],
    )


def is_comment(cells: list[Value]) -> bool:
    first = str(cells[0])
    return first.startswith(("# ", "//")) or (first.startswith("#") and not any(cells[1:]))


def _texts(cells: list[Value]) -> list[str]:
    return [" ".join(str(cell).split()) for cell in cells]


def _stacked(upper: list[Value], lower: list[Value]) -> list[str]:
    """Return two rows joined into one row of headings, or [] if they cannot be headings.

    An upper heading spans the blanks to its right, as a merged cell does.
    """
    texts = _texts(upper), _texts(lower)
    has_numbers = any(re.fullmatch(r"[-0-9.,]+", each) for row in texts for each in row)
    if has_numbers or is_comment(upper) or sum(map(bool, texts[0])) < 2:
        return []
    headings, spanning = [], ""
    for above, under in zip_longest(*texts, fillvalue=""):
        spanning = above or (spanning if under else "")
        headings.append(f"{spanning} {under}".strip())
    return headings


def _units_under(headings: list[str], cells: list[Value]) -> dict[int, str]:
    """Return the units that a row gives, by column, or {} if it is not a row of units.

    A row of units has nothing but units under the numeric headings.
    """
    texts = dict(enumerate(str(cell).strip("()[]- ") for cell in cells))
    kinds = {at: dimension_of(meaning_of(heading)) for at, heading in enumerate(headings)}
    under = [
        text for at, text in texts.items() if text and kinds.get(at) not in (None, Dimension.RATIO)
    ]
    if not under or not all(map(is_unit, under)):
        return {}
    return {at: text for at, text in texts.items() if text and is_unit(text)}


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit and not split_heading(heading).unit else heading


def unit_stated(text: str, meaning: str) -> str:
    """Return the unit that a title or a note gives for columns of that meaning, or "".

    "All depths in feet" gives "feet" for the meaning "top".
    """
    stated = _STATED.findall(english(text))
    return next((unit for what, unit in stated if _is_one_of(meaning, what)), "")


def _is_one_of(name: str, what: str) -> bool:
    """Return whether a title's word, such as "depths" or "masses", covers the meaning `name`."""
    if what[:5] in _STATED_FOR:
        return name in _STATED_FOR[what[:5]]
    return dimension_of(name) is (Dimension.VOLUME if what.startswith("vol") else Dimension.MASS)
