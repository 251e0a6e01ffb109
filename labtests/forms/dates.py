"""Reads a typed date in the laboratory's usual order, and never guesses which number is the day."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date

from labtests.mechanics.measurement.dates import possible_dates
from labtests.mechanics.measurement.numbers import plain_text

# A date and nothing else, with all four digits of its year: 26 alone could be a day.
_PART, _GAP = r"(?:[0-9]{1,2}|[A-Za-z]{3,9})", r"[ ,./-]{1,2}"
_WHOLE_DATE = re.compile(
    rf"(?:{_PART}{_GAP}){{2}}[12][0-9]{{3}}\.?|[0-9]{{4}}(?:{_GAP}{_PART}){{2}}|[12][0-9]{{7}}"
)
_SHORT_YEAR = re.compile(r"[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2}")  # only read in a known order
# By `Laboratory.date_order`: what an empty box shows, the same in words, and an example.
_SPELLINGS = {
    "": ("yyyy-mm-dd", "year-month-day", "2027-01-31"),
    "dmy": ("dd/mm/yyyy", "day/month/year", "31/01/2027"),
    "mdy": ("mm/dd/yyyy", "month/day/year", "01/31/2027"),
}
_order = ContextVar("date_order", default="")


@contextmanager
def dates_in_order(order: str) -> Iterator[None]:
    """Read dates in this order during the block, as each request does with its laboratory's."""
    token = _order.set(order)
    try:
        yield
    finally:
        _order.reset(token)


def date_format() -> str:
    """Return the format that an empty date box shows, such as `dd/mm/yyyy`."""
    return _SPELLINGS[_order.get()][0]


def read_date(text: str) -> date:
    """Return the one date that the text can mean, or raise `ValueError` with what to type.

    2026-04-03 and 3 Apr 2026 each have one meaning. 03/04/2026 has two, unless the laboratory has
    chosen its order.
    """
    text, order = plain_text(text), _order.get()
    is_whole = _WHOLE_DATE.fullmatch(text) or (order and _SHORT_YEAR.fullmatch(text))
    match possible_dates(text, order) if is_whole else []:
        case [only]:
            return only
        case [day_first, month_first]:
            one, other = (f"{each.day} {each:%B}" for each in (day_first, month_first))
            raise ValueError(
                f"“{text}” could be {one} or {other}. "
                f"Type {day_first} for {one}, or {month_first} for {other}."
            )
    _, in_words, example = _SPELLINGS[order]
    raise ValueError(
        f"“{text}” cannot be read as a date. Type it as {in_words}, such as {example}."
    )
