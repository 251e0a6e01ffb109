"""Reads a mass that a person typed, or that a balance in keyboard mode sent."""

import re
from decimal import Decimal

from .numbers import plain_text
from .units import UNITS, Amount, Dimension, Unit, read_amount

_UNSTABLE = re.compile(r"S D\b.*|SD .*|US,.*|.*[0-9].*\?(?: G| N| NET)?")
_WITHOUT_UNIT = re.compile(r"(?:[NG] [-+] ?|[-+] )[][0-9.,]+")  # Sartorius, when unstable
_NO_READING = re.compile(r"S [-+I]|OL,.*")
_STABLE_PREFIX = re.compile(r"^(?:S S |ST,(?:GS,|NT,)?|[NG] (?=[-+]))")
_LEGEND = re.compile(r"(?<=[a-z]) (?:G|N|NET)$")  # Ohaus: gross or net
_UNVERIFIED_DIGIT = re.compile(r"(?<=[0-9.,])\[([0-9])\]")


def read_weighing(text: str, default: Unit, decimal_mark: str | None = None) -> Amount:
    """Return the mass in the unit that it was given in, or in `default` if it has none.

    Raises `ValueError` for a reading that is unreadable, unstable, out of range or negative.
    """
    line = plain_text(text)
    if _NO_READING.fullmatch(line):
        raise ValueError("The balance is out of range or busy. Weigh again.")
    if _UNSTABLE.fullmatch(line) or _WITHOUT_UNIT.fullmatch(line):
        raise ValueError("The reading is unstable. Let the balance settle, then send it again.")
    line = _UNVERIFIED_DIGIT.sub(r"\1", _LEGEND.sub("", line))
    line, from_balance = _STABLE_PREFIX.subn("", line)
    if from_balance or line.startswith("+"):
        decimal_mark = ","  # balances print no thousands separator, so a comma is a decimal mark
    mass = read_amount(line, Dimension.MASS, default, decimal_mark=decimal_mark)
    if mass.number < 0:
        raise ValueError("A mass cannot be negative.")
    return mass


def read_mass(text: str) -> Decimal:
    """Return the mass in grams with the digits given, or raise `ValueError` with the reason."""
    mass = read_weighing(text, UNITS["g"])
    grams_each = mass.unit.size * 1000
    factor = Decimal(grams_each.numerator) / grams_each.denominator
    return Decimal(f"{mass.number * factor.normalize():f}")
