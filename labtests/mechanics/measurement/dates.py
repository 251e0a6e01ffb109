"""Finds the dates that a piece of text can mean, for forms and spreadsheets alike."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime

MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
NUMERIC_DATE = re.compile(r"([0-9]{1,2})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})(?![0-9])")
_ISO_DATE = re.compile(r"([0-9]{4})[-/.]?([0-9]{1,2})[-/.]?([0-9]{1,2})(?![0-9])")


def possible_dates(
    text: str, order: str = "", in_english: Callable[[str], str] = str.lower
) -> list[date]:
    """Return each date that the text can mean, ignoring anything after it, such as a time.

    03/04/2026 gives two, with the day-first reading first, unless `order` is "dmy" or "mdy".
    The caller decides whether to ask or to refuse. `in_english` puts the text into lower-case
    English, so that the name of a month can be found in it.
    """
    if dates := _dates_in_digits(text, order):
        return dates
    words = " ".join(re.findall(rf"[0-9]+|{MONTH}", in_english(text))[:3])
    for pattern in ("%d %b %Y", "%d %b %y", "%b %d %Y", "%Y %b %d"):
        with suppress(ValueError):
            return [datetime.strptime(words, pattern).date()]  # noqa: DTZ007 - a day has no zone
    return []


def _dates_in_digits(text: str, order: str) -> list[date]:
    candidates = []
    if match := _ISO_DATE.match(text):
        candidates.append(tuple(map(int, match.groups())))
    elif match := NUMERIC_DATE.match(text):
        first, second, year = map(int, match.groups())
        if year < 100:
            year += 2000 if year < 70 else 1900
        if order != "mdy":
            candidates.append((year, second, first))
        if order != "dmy":
            candidates.append((year, first, second))
    dates = []
    for year, month, day in dict.fromkeys(candidates):
        with suppress(ValueError):  # The calendar has no such day.
            dates.append(date(year, month, day))
    return dates


def day(when: date | None) -> str:
    """Return a date as documents print it, such as "3 Mar 2026"."""
    return f"{when.day} {when:%b %Y}" if when else ""
