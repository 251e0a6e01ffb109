"""Reads numbers as people type them, and rounds numbers for showing."""

import math
import re
import unicodedata
from decimal import Decimal
from fractions import Fraction

from labtests.mechanics.findings import listed

Number = Fraction | Decimal | float

LONGEST_TEXT = 80
LARGEST_EXPONENT = 15

_PLAIN_PUNCTUATION = str.maketrans(
    {
        "٫": ".",
        "٬": "'",
        "’": "'",
        "،": ",",
        "−": "-",
        "–": "-",
        "٪": "%",
        "．": ".",
        "，": ",",
        "（": "(",
        "）": ")",
    }
)
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\ *
        (?P<digits>[.,]?[0-9](?:[0-9.,']|\ (?=[0-9]))*)
        (?:(?:e|\ *[*x×·]\ *10\ *(?:\^|\*\*)\ *)(?P<exponent>[+-]?[0-9]+))?
        (?P<rest>.*)""",
    re.VERBOSE | re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")


def plain_text(text: str) -> str:
    """Return `text` with Western digits and punctuation, single spaces and nothing invisible."""
    if text.isascii():
        return " ".join(text.split())
    visible = (c for c in text if unicodedata.category(c) != "Cf")
    western = "".join(str(unicodedata.decimal(c, c)) for c in visible)
    return " ".join(western.translate(_PLAIN_PUNCTUATION).split())


def split_number(text: str, decimal_mark: str | None = None) -> tuple[Decimal, str]:
    """Return the number that starts `text`, with the digits typed, and the text that follows it.

    `decimal_mark` decides what `1,250` means. Without one, such a number is refused as ambiguous.
    """
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"The text is too long to be a number: over {LONGEST_TEXT} characters.")
    text = plain_text(text)
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError(f"“{text}” is not a number." if text else "Type a number.")
    exponent = int(match["exponent"] or 0)
    digits = _with_decimal_point(match["digits"], decimal_mark)
    if abs(exponent) <= 2 * LARGEST_EXPONENT:
        number = Decimal(f"{match['sign']}{digits}e{exponent}")
        if abs(number.adjusted()) <= LARGEST_EXPONENT:
            return (number or abs(number)), match["rest"].strip()
    raise ValueError(f"“{text}” is too large or too small to be a measurement.")


def read_number(text: str, decimal_mark: str | None = None) -> Decimal:
    """Return the number in `text`, or raise `ValueError` if anything else is there, even a unit."""
    number, rest = split_number(text, decimal_mark)
    if rest:
        raise ValueError(
            f"“{plain_text(text)}” is not a plain number. Give one number, with no unit or words."
        )
    return number


def _with_decimal_point(digits: str, decimal_mark: str | None) -> str:
    """Return the digits with no thousands separators, and with a point as the decimal mark."""
    if re.fullmatch(r"[0-9]*\.?[0-9]*", digits):
        return digits
    if _THOUSANDS.fullmatch(digits):
        ungrouped = re.sub(r"\D", "", digits)
        if digits.count(",") != 1 or decimal_mark == ".":
            return ungrouped
        if decimal_mark is None:
            raise ValueError(
                f"“{digits}” could mean {digits.replace(',', '.')} or {ungrouped}. "
                "Type the one that you mean."
            )
    match = re.fullmatch(r"(.*)([.,])([0-9]*)", digits)
    if match:
        whole, separator, decimals = match.groups()
        if re.fullmatch(r"[0-9]*", whole) or (
            _THOUSANDS.fullmatch(whole) and separator not in whole
        ):
            return re.sub(r"\D", "", whole) + "." + decimals
    raise ValueError(f"“{digits}” is not a number: check its points, commas and spaces.")


def places_of(number: Decimal) -> int:
    """Return the number of decimal places that were typed. It is negative for `12e2`."""
    return -int(number.as_tuple().exponent)


def exact(number: Number) -> Fraction:
    """Return the number as a fraction.

    A float counts as the shortest decimal that names it, so that 2.675 is still a tie for rounding.
    """
    if isinstance(number, Fraction):
        return number
    return Fraction(Decimal(repr(float(number))) if isinstance(number, float) else number)


def settled(value: Fraction | float, figures: int = 12) -> Fraction:
    """Round away the last-digit noise of a logarithm, so that a value on a boundary stays on it."""
    return Fraction(f"{float(value):.{figures}g}")


def measurement(name: str, number: Number | str) -> Fraction:
    """Return the exact number, or raise `ValueError` unless it is finite and zero or more."""
    value = read_number(number) if isinstance(number, str) else number
    if not (math.isfinite(value) and value >= 0):
        raise ValueError(f"The value of {name} must be a number of zero or more, not {number}.")
    return exact(value)


def percentages(**shares: Number) -> list[Fraction]:
    """Return the exact percentages, or raise `ValueError` unless they add up to 100.

    Each may be out by half of its last digit.
    """
    values = [measurement(name, number) for name, number in shares.items()]
    places = (next((p for p in range(9) if (v * 10**p).denominator == 1), 9) for v in values)
    total, slack = sum(values, Fraction(0)), sum(Fraction(1, 2 * 10**p) for p in places)
    if not 100 - slack <= total <= 100 + slack:
        raise ValueError(
            f"The percentages of {listed(shares)} add up to {trimmed(total)} %. "
            "They must add up to 100 %."
        )
    return values


def _in_units(value: Fraction | float, places: int) -> int:
    """Return `value` as a whole count of that decimal place, rounded half to even.

    The arithmetic uses whole numbers, which are quicker than fractions.
    """
    is_float = isinstance(value, float)
    top, bottom = (Decimal(repr(float(value))) if is_float else value).as_integer_ratio()
    top, bottom = (top * 10**places, bottom) if places >= 0 else (top, bottom * 10**-places)
    units, rest = divmod(top, bottom)
    rounds_up = 2 * rest > bottom or (2 * rest == bottom and units % 2 == 1)
    return units + 1 if rounds_up else units


def fixed(value: Fraction | float, places: int) -> str:
    """Return `value` as text, rounded once to that many decimal places, half to even.

    Negative `places` round to tens, hundreds and so on.
    """
    return f"{Decimal(f'{_in_units(value, places)}e{-places}'):f}"


def places_for(value: Fraction | float, figures: int) -> int:
    """Return the decimal places at which `value` shows that many significant figures."""
    size = abs(exact(value))
    if not size:
        return 0
    places = figures - 1 - math.floor(math.log10(size.numerator) - math.log10(size.denominator))
    rounds_up_a_decade = _in_units(size, places) >= 10**figures
    return places - 1 if rounds_up_a_decade else places


def significant(value: Fraction | float, figures: int) -> str:
    """Return `value` as text with that many significant figures."""
    return fixed(value, places_for(value, figures))


def trimmed(value: Fraction | float, figures: int = 6) -> str:
    """Return `value` as text with up to that many significant figures, and no trailing zeros."""
    text = significant(value, figures)
    return text.rstrip("0").rstrip(".") if "." in text else text
