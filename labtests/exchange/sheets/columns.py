"""What a column can mean, and the headings that people give it."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from labtests.mechanics.numbers import plain_text
from labtests.mechanics.units import UNITS, find_unit


class Meaning(NamedTuple):
    title: str
    pattern: str  # of a heading's words, without its unit
    unit: str | None = None  # None for text
    us_unit: str = ""
    repeats: bool = False


_TIN = "(?:tin|can|tray|container|cup|dish|tare|pan)"
_DRY, _WET = "(?:dry|dried|od|ovendry)", "(?:wet|moist|fresh|damp)"
_MASS = "(?:mass|weight|wt)"
_MOULD = "(?:mould|mold|cylinder|ring|cutter)"
_NUMBER = "(?: (?:no|nr|num|number|id|name|ref|reference|code))?"
_LESS = "(?:less|minus|without|excluding|excl|net)"
_SOIL = (
    f"(?:net )?(?:{_MASS} )?(?:oven )?{{}}(?: (?:soil|sample|specimen))?(?: {_MASS})?"
    f"(?: {_LESS} {_TIN})?"
)
_WITH_TIN = rf"(?!.*\b{_LESS}\b)(?=.*\b{_TIN}\b).*\b{{}}\b.*"

# The first that fits a heading is its meaning.
MEANINGS = {
    "borehole": Meaning(
        "Borehole", f"(?:bore ?hole|hole|bh|boring|location|loca|trial pit|pit){_NUMBER}"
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
    "ref": Meaning("Sample reference", f"(?:samp|sample|core){_NUMBER}|ref|reference"),
    "description": Meaning("Description", "(?:sample |soil )?desc(?:ription)?"),
    "tests": Meaning("Tests to schedule", "tests?(?: required| requested)?|schedule"),
    "dry": Meaning("Dry + tare", _WITH_TIN.format(_DRY), "g", repeats=True),
    "wet": Meaning("Wet + tare", _WITH_TIN.format(_WET), "g"),
    "tare": Meaning(
        "Tare",
        f"(?:{_TIN} )?tare(?: {_MASS})?|(?:empty )?{_TIN} {_MASS}"
        f"|{_MASS} (?:empty )?{_TIN}|empty {_TIN}",
        "g",
    ),
    "tin": Meaning("Container", _TIN + _NUMBER),
    "dry_soil": Meaning("Dry soil, without tare", _SOIL.format(_DRY), "g"),
    "wet_soil": Meaning("Wet soil, without tare", _SOIL.format(_WET), "g"),
    "mould": Meaning(
        "Empty mould or ring",
        f"(?:empty {_MOULD}(?: {_MASS})?|{_MOULD} {_MASS}|{_MASS} {_MOULD})",
        "g",
    ),
    "mass": Meaning(
        "Specimen mass, with any mould",
        f"(?:specimen|sample|bulk|total) {_MASS}|{_MASS}(?: specimen)?"
        f"|(?:(?:filled|full) {_MOULD}|{_MOULD} (?:wet )?soil|soil {_MOULD})(?: {_MASS})?",
        "g",
    ),
    "diameter": Meaning(
        "Diameter", "(?:specimen )?(?:diameter|diam|dia)(?: [0-9])?", "mm", "in", True
    ),
    "length": Meaning("Length", "(?:specimen )?(?:length|height)(?: [0-9])?", "mm", "in", True),
    "volume": Meaning("Volume", f"(?:(?:specimen|{_MOULD}) )?vol(?:ume)?", "cm³", "ft³"),
    "gs": Meaning("Assumed Gs", "(?:assumed )?(?:gs|specific gravity|particle density)", ""),
    "date": Meaning("Date weighed", "(?:test )?date(?: tested| weighed)?"),
    "w": Meaning(
        "Check of w",
        "(?:natural )?(?:(?:water|moisture) content|moisture|w|mc|wc|nmc)",
        "%",
    ),
    "rho": Meaning("Check of bulk density", "(?:bulk|wet) density", "Mg/m³", "lb/ft³"),
    "rho_d": Meaning("Check of dry density", "dry density", "Mg/m³", "lb/ft³"),
}
_PATTERNS = {name: re.compile(meaning.pattern) for name, meaning in MEANINGS.items()}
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


def meaning_of(heading: str) -> str:
    words, unit = split_heading(heading)
    words = re.sub(r" [mw] [0-9]$", "", words)  # a formula's symbol: "Mass of tin m1"
    name = next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(words)), "")
    if name == "tin" and unit.lower() in ("g", "gm", "grams"):
        return "tare"
    return "" if name in ("rho", "rho_d") and "kn" in unit.lower() else name


def names_a_tin(heading: str) -> bool:
    return bool(re.search(rf"\b{_TIN}\b", split_heading(heading)[0]))


def names_a_mould(heading: str) -> bool:
    return bool(re.search(rf"\b{_MOULD}\b", split_heading(heading)[0]))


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
