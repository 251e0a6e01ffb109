"""Reads a typed date, without ever guessing which number is the day."""

import re
from datetime import date

from labtests.mechanics.measurement.dates import possible_dates
from labtests.mechanics.measurement.numbers import plain_text

# A date and nothing else, with all four digits of its year: 26 alone could be a day.
_PART, _GAP = r"(?:[0-9]{1,2}|[A-Za-z]{3,9})", r"[ ,./-]{1,2}"
_WHOLE_DATE = re.compile(
    rf"(?:{_PART}{_GAP}){{2}}[12][0-9]{{3}}\.?|[0-9]{{4}}(?:{_GAP}{_PART}){{2}}|[12][0-9]{{7}}"
)


def read_date(text: str) -> date:
    """Return the one date that the text can mean, or raise `ValueError` with what to type.

    31/12/2026, 12/31/2026 and 3 Apr 2026 each have one meaning. 03/04/2026 has two, and
    laboratories differ on which is usual.
    """
    text = plain_text(text)
    match possible_dates(text) if _WHOLE_DATE.fullmatch(text) else []:
        case [only]:
            return only
        case [day_first, month_first]:
            one, other = (f"{each.day} {each:%B}" for each in (day_first, month_first))
            raise ValueError(
                f"“{text}” could be {one} or {other}. "
                f"Type {day_first} for {one}, or {month_first} for {other}."
            )
    raise ValueError(
        f"“{text}” cannot be read as a date. Type it as year-month-day, such as 2027-01-31."
    )
