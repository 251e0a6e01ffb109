"""Lists what a column can mean, and finds the meaning of a heading.

The meanings that describe a sample are listed here. Each method adds those of its own readings.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from labtests.mechanics.measurement.units import UNITS, Dimension, find_unit
from labtests.methods import METHODS
from labtests.methods.framework.method import Method
from labtests.methods.framework.spreadsheet_columns import (
    BASE_WORD,
    LID_WORD,
    MOULD_WORD,
    TIN_WORD,
    Meaning,
    SpreadsheetColumns,
    in_any_order,
)

from .headings import split_heading

ADJUSTMENTS = r"factor|correction|offset|zero|multiplier|riffl\w*|scal(?:e|ing) up"
_PARTS = f"(?:{LID_WORD}|{BASE_WORD})"
_WEIGHED_THINGS = f"(?:{TIN_WORD}|{MOULD_WORD}|{_PARTS})(?: {_PARTS})*|sample|specimen"
_NAMING = "no|nr|num|number|id|name|ref|reference|code|label"
_OF_THE_SAMPLE = {
    "borehole": Meaning(
        "Borehole",
        in_any_order("bore ?hole|hole|bh|boring|location|loca|trial pit|pit", may=_NAMING),
    ),
    "base": Meaning(
        "Depth to base",
        "(?!depth to top)" + in_any_order("base|bottom|to|lower", may="samp|sample|depth"),
        "m",
        "ft",
    ),
    "top": Meaning(
        "Depth",
        in_any_order("depth|top|from", may="samp|sample|soil|to|bgl|upper|range|interval"),
        "m",
        "ft",
    ),
    "client_id": Meaning("Client's sample ID", "client(?: s)?(?: sample)? id|samp id"),
    "type": Meaning("Sample type", in_any_order("type", may="samp|sample")),
    "ref": Meaning(
        "Sample reference",
        in_any_order("samp|sample|core", may=_NAMING)
        + f"|ref|reference|(?:expt |experiment )?mix (?:{_NAMING})",
    ),
    "description": Meaning("Description", in_any_order("desc|description", may="sample|soil")),
    "test": Meaning("Test that the row is of", in_any_order("test", may="type|name")),
    "tests": Meaning("Tests to schedule", "tests|tests? (?:required|requested)|schedule"),
}
_OF_THE_TEST = {
    "gs": Meaning("Assumed Gs", "(?:assumed )?(?:gs|specific gravity|particle density)", ""),
    "date": Meaning("Date weighed", in_any_order("date", may="test|tested|weighed")),
    "unit": Meaning("Unit of other columns", repeats=True),
}


def spreadsheet_methods() -> list[tuple[Method, SpreadsheetColumns]]:
    """Return each method that can be read from a spreadsheet, with its columns."""
    return [(method, method.spreadsheet) for method in METHODS.values() if method.spreadsheet]


def reading_meanings() -> dict[str, Meaning]:
    """Return the meanings of the columns that hold readings, by name.

    Where several methods read one column, the first method's definition is used.
    """
    meanings: dict[str, Meaning] = {}
    for _, columns in spreadsheet_methods():
        meanings |= {name: each for name, each in columns.readings.items() if name not in meanings}
    return meanings


def check_meanings() -> dict[str, Meaning]:
    """Return the meanings of the columns that hold the spreadsheet's own results, by name.

    Such a result is compared with ours, and is not stored.
    """
    return {
        name: each for _, columns in spreadsheet_methods() for name, each in columns.checks.items()
    }


def known_meanings() -> dict[str, Meaning]:
    """Return every meaning, by name.

    The order matters: a heading takes the meaning whose title it is, or else the first that fits
    it.
    """
    return _meanings(tuple(METHODS.values()))


@lru_cache(maxsize=1)
def _meanings(methods: tuple[Method, ...]) -> dict[str, Meaning]:
    return _OF_THE_SAMPLE | reading_meanings() | _OF_THE_TEST | check_meanings()


def dimension_of(meaning: str) -> Dimension | None:
    """Return the dimension of a column's numbers, or None if it holds text or has no meaning."""
    unit = known_meanings()[meaning].unit if meaning else None
    return None if unit is None else UNITS[unit].kind


def meaning_of(heading: str) -> str:
    """Return the name of the heading's meaning, or "" if it has none.

    The heading is tried with its remark in brackets, and then without.
    """
    words, unit, remark = split_heading(heading)
    if unit.lower() in ("g", "gm", "gr", "grams", "kg", "lb") and re.fullmatch(
        _WEIGHED_THINGS, words
    ):
        words += " mass"
    name = _meaning(f"{words} {remark}".strip()) or _meaning(words)
    is_unit_weight = dimension_of(name) is Dimension.DENSITY and "kn" in unit.lower()
    is_a_share = dimension_of(name) is Dimension.MASS and unit.lower() in ("%", "pct", "percent")
    return "" if is_unit_weight or is_a_share else name


def ignores_its_remark(heading: str) -> bool:
    """Return whether the heading has a remark in brackets, and has no meaning with that remark."""
    words, _, remark = split_heading(heading)
    return bool(remark) and not _meaning(f"{words} {remark}".strip())


def _meaning(words: str) -> str:
    return _meaning_among(words, tuple(METHODS.values())) if words else ""


@lru_cache(maxsize=5000)
def _meaning_among(words: str, methods: tuple[Method, ...]) -> str:
    """Return the meaning of the words. `methods` is there only to key the cache."""
    known = known_meanings()
    titled = (name for name, each in known.items() if split_heading(each.title).words == words)
    fitting = (name for name, each in known.items() if re.fullmatch(each.pattern, words))
    return next(chain(titled, fitting), "")


def mentions(heading: str, pattern: str) -> bool:
    """Return whether the pattern matches whole words of the heading, once it is in English."""
    words, _, remark = split_heading(heading)
    return bool(re.search(rf"\b(?:{pattern})\b", f"{words} {remark}"))


def count_known_headings(cells: Iterable[object]) -> int:
    """Return how many different meanings the cells would have as headings."""
    return len({meaning_of(cell) for cell in cells if isinstance(cell, str)} - {""})


def unit_of(written: str, meaning: Meaning, units: str) -> str:
    """Return the symbol of the written unit, or of the usual unit if none is written.

    `units` is the project's set of units. Raise `ValueError` for a unit of the wrong dimension.
    """
    usual = (units == "us" and meaning.us_unit) or meaning.unit or ""
    return find_unit(written, UNITS[usual].kind).symbol if written and usual else usual
