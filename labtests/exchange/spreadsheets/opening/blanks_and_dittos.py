"""Recognises what stands in a cell in place of a value: blanks, ditto marks and errors."""

import re
from datetime import date
from decimal import Decimal

from labtests.mechanics.measurement.numbers import plain_text

from .grids import Value
from .unpack_workbook import STRUCK, UNCALCULATED

DITTO = {'"', "''", "”", "″", "〃", "ditto", "do."}
SIZE_UNIT = re.compile(r"k?g|gm|gr|grams|mg|lbs?|oz|[cm]?m[3³]?|cc|ml|ft|in", re.IGNORECASE)
_BLANKS = {"", ".", "-", "--", "–", "—", "n/a", "na", "n.a.", "nd", "n.d.", "null", "nan", "-9999"}
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]*[!?]|#N/?[AVD]|#{3,}|Err:[0-9]+")
_NUMBER = re.compile(r"[-+']?[0-9]*[.,]?[0-9]")


def is_blank(value: Value) -> bool:
    """Return whether the cell is empty, or holds a sign for nothing, such as a dash or "n/a"."""
    return isinstance(value, str) and value.lower() in _BLANKS


def is_error(value: Value) -> bool:
    """Return whether the cell shows an error, lacks its formula's result, or is struck through."""
    return isinstance(value, str) and bool(
        value in (UNCALCULATED, STRUCK) or _ERROR.fullmatch(value)
    )


def refuse_error_cell(value: Value) -> None:
    """Raise `ValueError`, with the reason, for a cell of which `is_error` is true."""
    if value == UNCALCULATED:
        raise ValueError("Its formula has no stored result. Open the workbook, and save it again.")
    if value == STRUCK:
        raise ValueError("It is struck through. If it is to count, take the line off it.")
    if is_error(value):
        raise ValueError(f"The spreadsheet shows the error {value} there.")


def starts_as_a_number(value: Value) -> bool:
    if isinstance(value, str):
        return bool(_NUMBER.match(plain_text(value)))
    return not isinstance(value, date)


def rough_number(value: Value) -> float | None:
    """Return the cell's number if it holds nothing else, and otherwise None.

    This serves only to judge what a column holds. No result comes from it.
    """
    if isinstance(value, Decimal):
        return float(value)
    text = plain_text(str(value)).replace(",", ".")
    return float(text) if re.fullmatch(r"[-+]?[0-9]{0,15}\.?[0-9]{1,20}", text) else None
