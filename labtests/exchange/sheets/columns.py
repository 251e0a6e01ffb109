"""What a column can mean, and the headings that people give it."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from labtests.mechanics.numbers import plain_text
from labtests.mechanics.units import UNITS, find_unit
from labtests.methods import METHODS
from labtests.methods.base import Method
from labtests.methods.sheets import MOULD_WORD, NUMBER_WORD, TIN_WORD, Meaning

_OF_THE_SAMPLE = {
    "borehole": Meaning(
        "Borehole", f"(?:bore ?hole|hole|bh|boring|location|loca|trial pit|pit){NUMBER_WORD}"
    ),
    "base": Meaning(
        "Depth to base",
        "(?:samp(?:le)? )?(?:depth )?(?:to )?(?:base|bottom|to)(?: depth)?",
        "m",
        "ft",
    ),
    "top": Meaning(
        "Depth",
        "(?:samp(?:le)? )?(?:depth(?: to top| top| from| bgl)?|(?:top|from)(?: depth)?)",
        "m",
        "ft",
    ),
    "client_id": Meaning("Client's sample ID", "client(?: s)?(?: sample)? id|samp id"),
    "type": Meaning("Sample type", "(?:samp(?:le)? )?type"),
    "ref": Meaning("Sample reference", f"(?:samp|sample|core){NUMBER_WORD}|ref|reference"),
    "description": Meaning("Description", "(?:sample |soil )?desc(?:ription)?"),
    "tests": Meaning("Tests to schedule", "tests?(?: required| requested)?|schedule"),
}
_OF_THE_TEST = {
    "gs": Meaning("Assumed Gs", "(?:assumed )?(?:gs|specific gravity|particle density)", ""),
    "date": Meaning("Date weighed", "(?:test )?date(?: tested| weighed)?"),
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]][\s:*]*")
_TRAILING = re.compile(
    r"(.+?)(?:[\s_,/]+(?:in )?)"
    r"(g|gm|grams|kg|lb|mm|cm|m|ft|in|cm3|cm³|cc|ml|m3|m³|%|perc|pct|percent"
    r"|feet|metres|meters|inches|lbs)",
    re.IGNORECASE,
)


@lru_cache(maxsize=2000)
def split_heading(heading: str) -> tuple[str, str]:
    """Its words in lower case, and its unit as written."""
    text = plain_text(heading[:200])
    match = _BRACKETED.fullmatch(text) or _TRAILING.fullmatch(text)
    name, unit = match.groups() if match else (text, "")
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", name).lower()
    words = [
        word for word in re.findall(r"[^\W_]+", spaced) if word not in ("of", "and", "plus", "with")
    ]
    return " ".join(words), unit.strip()


def reading_meanings() -> dict[str, Meaning]:
    sheets = (method.sheet for method in METHODS.values() if method.sheet)
    return {name: meaning for sheet in sheets for name, meaning in sheet.readings.items()}


def check_meanings() -> dict[str, Meaning]:
    """Of columns that hold the sheet's own results."""
    sheets = (method.sheet for method in METHODS.values() if method.sheet)
    return {name: meaning for sheet in sheets for name, meaning in sheet.checks.items()}


def known_meanings() -> dict[str, Meaning]:
    """By name. A heading has the meaning whose title it is, or else the first that fits it."""
    return _meanings(tuple(METHODS.values()))


@lru_cache(maxsize=1)
def _meanings(methods: tuple[Method, ...]) -> dict[str, Meaning]:
    return _OF_THE_SAMPLE | reading_meanings() | _OF_THE_TEST | check_meanings()


def meaning_of(heading: str) -> str:
    words, unit = split_heading(heading)
    words, known = (
        re.sub(r" [mw] [0-9]$", "", words),
        known_meanings(),
    )  # a symbol: "Mass of tin m1"
    titled = (name for name, each in known.items() if split_heading(each.title)[0] == words)
    fitting = (name for name, each in known.items() if re.fullmatch(each.pattern, words))
    name = next(chain(titled, fitting), "") if words else ""
    if name == "tin" and unit.lower() in ("g", "gm", "grams"):
        return "tare"
    is_unit_weight = name and known[name].unit == "Mg/m³" and "kn" in unit.lower()
    return "" if is_unit_weight else name


def names_a_tin(heading: str) -> bool:
    return bool(re.search(rf"\b{TIN_WORD}\b", split_heading(heading)[0]))


def names_a_mould(heading: str) -> bool:
    return bool(re.search(rf"\b{MOULD_WORD}\b", split_heading(heading)[0]))


def recognised(cells: Iterable[object]) -> int:
    return len({meaning_of(cell) for cell in cells if isinstance(cell, str)} - {""})


def unit_of(heading: str, meaning: Meaning, units: str) -> str:
    """Raises `ValueError` for a unit that is not one of its kind."""
    usual = (units == "us" and meaning.us_unit) or meaning.unit or ""
    written = re.sub(
        r"\s*b\.?g\.?l\.?$|^in (?=\w)", "", split_heading(heading)[1], flags=re.IGNORECASE
    )
    if written in ("", "-") or not usual:
        return usual
    return "%" if written.lower() == "perc" else find_unit(written, UNITS[usual].kind).symbol
