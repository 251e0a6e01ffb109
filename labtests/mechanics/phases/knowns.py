"""Reads the knowns: the values that someone gives for a soil, with the precision of each."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction

from labtests.mechanics.findings import listed
from labtests.mechanics.formulas.density import QUARTER_PI
from labtests.mechanics.measurement.numbers import (
    LARGEST_EXPONENT,
    exact,
    fixed,
    places_for,
    places_of,
    plain_text,
    trimmed,
)
from labtests.mechanics.measurement.units import (
    GAMMA_W,
    UNITS,
    Amount,
    Dimension,
    Unit,
    base_unit,
    find_unit,
    read_amount,
)
from labtests.mechanics.quantities import CYLINDER, QUANTITIES, Quantity

from .checks import DENSEST, broken_limit

Given = str | float | Decimal | Fraction

TYPEABLE: dict[str, Quantity] = {**QUANTITIES, **CYLINDER}
# A size written as a common fraction, such as the 1/30 ft³ of a Proctor mould.
COMMON_FRACTION = re.compile(r"([0-9]{1,6}) ?/ ?([1-9][0-9]{0,5}) ?(?P<unit>[^0-9 .,/].*)?")
_FLOAT_NOISE = Fraction(1, 10**12)


class Unsolvable(ValueError):
    """Unsolvable is raised for knowns that cannot be read, cannot be true, or disagree.

    `code` is "unreadable", "impossible" or "conflict", and `names` lists the knowns at fault.
    """

    def __init__(self, code: str, message: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.names = names


@dataclass(frozen=True)
class Known:
    """A Known is one given value in base units, with the range that its digits allow."""

    name: str
    value: Fraction
    low: Fraction
    high: Fraction
    unit: Unit
    places: int
    typed_as: tuple[str, ...]  # its own name, or the cylinder's dimensions that gave it

    @property
    def symbol(self) -> str:
        is_cylinder = "diameter" in self.typed_as
        return "the cylinder's volume" if is_cylinder else TYPEABLE[self.name].symbol

    def like_this(self, value: Fraction) -> str:
        """Return `value` as text, in the unit of this known and to at least as many places."""
        shown = value / self.unit.size
        places = self.places if value == self.value else max(self.places, places_for(shown, 3))
        return f"{fixed(shown, max(places, 0))} {self.unit.symbol}".strip()


def read_gamma_w(given: Given) -> Fraction:
    """Return the unit weight of water in kN/m³. Raise `Unsolvable` if it is not from 9 to 11."""
    try:
        if isinstance(given, str):
            value = read_amount(given, Dimension.UNIT_WEIGHT, UNITS["kN/m³"]).base
        else:
            value = _finite(given)
    except ValueError as error:
        message = f"The unit weight of water (γw) cannot be read. {error}"
        raise Unsolvable("unreadable", message, ("gamma_w",)) from None
    if not 9 <= value <= 11:
        message = (
            f"The unit weight of water (γw) cannot be {trimmed(value)} kN/m³. "
            "It is about 9.81 kN/m³, or 62.4 pcf."
        )
        raise Unsolvable("impossible", message, ("gamma_w",))
    return value


def read_known(name: str, given: Given, gamma_w: Fraction = GAMMA_W) -> Known:
    """Read one known, or raise `Unsolvable` if its name or its value cannot be used."""
    if name not in TYPEABLE:
        close = [n for n in TYPEABLE if n.lower() == name.lower()] or get_close_matches(
            name, TYPEABLE, n=1
        )
        advice = f"Did you mean {close[0]}?" if close else f"Use {listed(TYPEABLE, 'or')}."
        raise Unsolvable("unreadable", f"“{name}” is not the name of a quantity. {advice}", (name,))
    quantity = TYPEABLE[name]
    try:
        known = _read(quantity, given, gamma_w)
    except ValueError as error:
        message = f"The {quantity.full_name} cannot be read. {error}"
        raise Unsolvable("unreadable", message, (name,)) from None
    if reason := _why_out_of_range(quantity, known, gamma_w):
        raise Unsolvable("impossible", reason, (name,))
    return known


def with_cylinder_volume(knowns: Mapping[str, Known]) -> list[Known]:
    """Return the knowns, with a cylinder's diameter and length replaced by its volume."""
    phase_knowns = [known for name, known in knowns.items() if name not in CYLINDER]
    if not CYLINDER.keys() <= knowns.keys():
        return phase_knowns
    d, length = knowns["diameter"], knowns["length"]
    value = QUARTER_PI * d.value**2 * length.value
    low, high = QUARTER_PI * d.low**2 * length.low, QUARTER_PI * d.high**2 * length.high
    unit = knowns["V"].unit if "V" in knowns else UNITS["cm³"]
    places = places_for(value / unit.size, 4)
    return [Known("V", value, low, high, unit, places, tuple(CYLINDER)), *phase_knowns]


def _read(quantity: Quantity, given: Given, gamma_w: Fraction) -> Known:
    """Read a value, and allow it half of its last digit either way.

    A `Fraction`, a size such as `1/30 ft3`, a zero and S = 100 % are taken as exact.
    """
    unit = base_unit(quantity.kind)
    is_size = quantity.kind in (Dimension.LENGTH, Dimension.VOLUME)
    if is_size and isinstance(given, str) and (m := COMMON_FRACTION.fullmatch(plain_text(given))):
        number = Fraction(int(m[1]), int(m[2]))
        unit = find_unit(m["unit"], quantity.kind) if m["unit"] else unit
        size, name = number * unit.size, quantity.name
        return Known(name, size, size, size, unit, places_for(number, 4), (name,))
    if isinstance(given, str):
        amount = read_amount(given, quantity.kind, unit, gamma_w=gamma_w)
        _refuse_ambiguous_fraction(quantity, amount)
        value, unit, places = amount.base, amount.unit, places_of(amount.number)
    else:
        value = _finite(given)
        places = 12 if isinstance(given, Fraction) else places_of(Decimal(str(given)))
    slack = max(unit.size / 2 / Fraction(10) ** places, abs(value) * _FLOAT_NOISE)
    if isinstance(given, Fraction) or value == 0 or (quantity.name == "S" and value == 1):
        slack = Fraction(0)
    return Known(quantity.name, value, value - slack, value + slack, unit, places, (quantity.name,))


def _finite(number: float | Decimal | Fraction) -> Fraction:
    """Return the number as an exact fraction, or raise `ValueError` if it is no measurement."""
    if isinstance(number, bool) or not isinstance(number, int | float | Decimal | Fraction):
        raise ValueError(f"{number!r} is not a number.")
    if isinstance(number, float | Decimal) and math.isnan(number):
        raise ValueError("nan is not a number.")
    limit = 10 ** (LARGEST_EXPONENT + 1)
    if not -limit < number < limit or 0 < abs(float(number)) < limit**-2:
        raise ValueError("The number is too large or too small to be a measurement.")
    return exact(number) if float(number) else Fraction(0)


def _refuse_ambiguous_fraction(quantity: Quantity, amount: Amount) -> None:
    """Refuse a percentage above 1 that has no % sign, since a bare number is a fraction of one."""
    if quantity.kind is Dimension.FRACTION and amount.unit.symbol != "%" and amount.number > 1:
        if quantity.name not in ("w", "w_sat"):
            raise ValueError(f"If {amount} is a percentage, type {amount} %.")
        raise ValueError(
            f"{amount} could mean {amount} % or {amount.number.scaleb(2):f} %. "
            "Type the one that you mean, with the % sign."
        )


def _why_out_of_range(quantity: Quantity, known: Known, gamma_w: Fraction) -> str | None:
    """Return why nobody can have measured this value, or None if it is possible."""
    value = known.value
    density = {Dimension.DENSITY: value, Dimension.UNIT_WEIGHT: value / gamma_w}.get(
        quantity.kind, 0
    )
    if density > DENSEST:
        return (
            f"The {quantity.full_name} is given as {known.like_this(value)}, "
            "which is denser than any metal. Check the unit."
        )
    if quantity.name == "theta" and value >= 1:
        return f"The {quantity.full_name} must be below 100 %."
    return broken_limit(quantity, value)
