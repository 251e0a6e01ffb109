"""Reads a row's fields: numbers in the units that its group declares, and keys as they came."""

from labtests.mechanics.measurement.numbers import fixed, read_number
from labtests.mechanics.measurement.units import UNITS, Amount, Dimension, find_unit
from labtests.models import Borehole, Sample

from .parsing import AgsRow

_BLANKS = {"", "-", "n/a", "na", "null"}


class Unreadable(ValueError):
    """Says which heading of a row cannot be read, and why."""

    def __init__(self, heading: str, message: str) -> None:
        super().__init__(message)
        self.heading = heading


def amount_in(row: AgsRow, heading: str, usual: str, text: str | None = None) -> Amount | None:
    """Return the amount under a heading, or None if it is blank. `text` overrides the row's own.

    Its unit is the one in the UNIT row, or `usual` where that is blank.
    """
    text = (row[heading] if text is None else text).strip()
    if text.lower() in _BLANKS:
        return None
    try:
        stated, kind = row.units.get(heading, "").strip(), UNITS[usual].kind
        if kind is Dimension.STRESS:  # laboratories write kN/m for kPa, and 1,600 for 1600
            stated, text = "kPa" if stated == "kN/m" else stated, str(read_number(text, "."))
        return Amount(read_number(text), find_unit(stated, kind) if stated else UNITS[usual])
    except ValueError as error:
        raise Unreadable(heading, str(error)) from None


def key_text(row: AgsRow, heading: str, model: type[Borehole | Sample], name: str) -> str:
    """Return a key field exactly as it came. Raise `Unreadable` if it is too long to store.

    Even stray spaces are kept, because the client's database joins on the key.
    """
    longest = getattr(model._meta.get_field(name), "max_length", 0)
    if len(row[heading]) > longest:
        raise Unreadable(heading, f"It is over {longest} characters long.")
    return row[heading]


def metres(length: Amount | None) -> str:
    """Return a length in metres: with its own digits, or to two places if it must be converted."""
    if length is None:
        return ""
    return length.under("m") if length.unit.symbol == "m" else fixed(length.base, 2)
