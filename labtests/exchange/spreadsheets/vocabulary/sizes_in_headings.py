"""Reads the sieve size in a heading, for tables that give each sieve a column of its own."""

import re
from contextlib import suppress
from functools import lru_cache

from labtests.mechanics.measurement.numbers import plain_text
from labtests.mechanics.measurement.units import UNITS, Amount, read_amount

from .meanings import known_meanings

_FILLING = re.compile(
    r"[(\[] ?(?:k?g|lb) ?[)\]]|[>_]"
    r"|(?<![a-z])(?:retained|ret|on|mass|weight|wt|sieve|k?g|x)(?![a-z])",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"([0-9.,]+) ?- ?[0-9.,]+( ?\w*)")
# Some programs allow no decimal point in a heading, so 0.5 is written 0-5.
DASH_FOR_POINT = re.compile(r"(?<![0-9.,])0-(?=[0-9])")


@lru_cache(maxsize=2000)
def size_in_heading(heading: str, meaning: str) -> Amount | None:
    """Return the size that the heading gives, or None.

    `Retained on 2 mm (g)` gives 2 mm, and so does `2-4 mm`.
    """
    text = " ".join(_FILLING.sub(" ", DASH_FOR_POINT.sub("0.", plain_text(heading))).split())
    if between := _BETWEEN.fullmatch(text):
        text = between[1] + between[2]
    known = known_meanings()[meaning]
    unit = UNITS[known.unit or ""]
    with suppress(ValueError):
        value = read_amount(known.spelled(text), unit.kind, unit, decimal_mark=",")
        return value if value.unit.symbol in ("mm", "µm", "in") and value.number >= 0 else None
    return None
