"""Reading a row's numbers by the units that its group declares."""

from labtests.mechanics.numbers import read_number
from labtests.mechanics.units import UNITS, Amount, find_unit

from .parsing import AgsRow

_BLANKS = {"", "-", "n/a", "na", "null"}


class Unreadable(ValueError):
    def __init__(self, heading: str, message: str) -> None:
        super().__init__(message)
        self.heading = heading


def amount_in(row: AgsRow, heading: str, usual: str, text: str | None = None) -> Amount | None:
    """In the UNIT row's unit, or in `usual` where that is blank."""
    text = (row[heading] if text is None else text).strip()
    if text.lower() in _BLANKS:
        return None
    try:
        stated = row.units.get(heading, "").strip()
        unit = find_unit(stated, UNITS[usual].kind) if stated else UNITS[usual]
        return Amount(read_number(text), unit)
    except ValueError as error:
        raise Unreadable(heading, str(error)) from None
