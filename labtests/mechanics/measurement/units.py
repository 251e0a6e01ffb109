"""Lists the units, with their everyday spellings and their sizes, and reads amounts in them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import cached_property, lru_cache

from labtests.mechanics.findings import listed

from .numbers import plain_text, split_number

GAMMA_W = Fraction("9.81")
STANDARD_GRAVITY = Fraction("9.80665")

_POUND = Fraction("0.45359237")
_POUND_FORCE = _POUND * STANDARD_GRAVITY / 1000
_INCH = Fraction("0.0254")
_FOOT = 12 * _INCH


class Dimension(Enum):
    """A Dimension is what a unit measures. Its value is its name in messages."""

    LENGTH = "length"
    VOLUME = "volume"
    MASS = "mass"
    WEIGHT = "weight"
    DENSITY = "density"
    UNIT_WEIGHT = "unit weight"
    FRACTION = "percentage"
    RATIO = "plain number"
    TEMPERATURE = "temperature"
    STRESS = "stress"
    TIME = "time"
    CONCENTRATION = "hydrometer reading"
    GRAVITY = "weight per mass"
    ANGLE = "friction angle"
    COMPRESSIBILITY = "compressibility"
    CONSOLIDATION = "coefficient of consolidation"


@dataclass(frozen=True)
class Unit:
    symbol: str
    kind: Dimension
    size: Fraction  # in the base unit of its dimension
    spellings: str = ""  # other ways to write it, separated by spaces


_UNITS = (
    Unit("m", Dimension.LENGTH, Fraction(1), "metre metres meter meters metro metros mètres م متر"),
    Unit("cm", Dimension.LENGTH, Fraction(1, 100), "centimetres centimeters سم"),
    Unit("mm", Dimension.LENGTH, Fraction(1, 1000), "millimetres millimeters مم ملم"),
    Unit("µm", Dimension.LENGTH, Fraction(1, 10**6), "μm um micron microns"),
    Unit("in", Dimension.LENGTH, _INCH, 'inch inches "'),
    Unit("ft", Dimension.LENGTH, _FOOT, "foot feet"),
    Unit("m³", Dimension.VOLUME, Fraction(1), "cum"),
    Unit("cm³", Dimension.VOLUME, Fraction(1, 10**6), "cc ml سم3"),
    Unit("L", Dimension.VOLUME, Fraction(1, 1000), "litre litres liter liters dm3"),
    Unit("in³", Dimension.VOLUME, _INCH**3, "cuin"),
    Unit("ft³", Dimension.VOLUME, _FOOT**3, "cuft cf"),
    Unit("kg", Dimension.MASS, Fraction(1), "kgs kilograms كغ كجم"),
    Unit(
        "g",
        Dimension.MASS,
        Fraction(1, 1000),
        "gm gms gr grs gram grams gramos gramas grammes gramm غ غم جم غرام جرام г",
    ),
    Unit("t", Dimension.MASS, Fraction(1000), "tonne tonnes"),
    Unit("Mg", Dimension.MASS, Fraction(1000)),
    Unit("lb", Dimension.MASS, _POUND, "lbs lbm"),
    Unit("kN", Dimension.WEIGHT, Fraction(1)),
    Unit("N", Dimension.WEIGHT, Fraction(1, 1000)),
    Unit("kgf", Dimension.WEIGHT, STANDARD_GRAVITY / 1000),
    Unit("lbf", Dimension.WEIGHT, _POUND_FORCE),
    Unit("Mg/m³", Dimension.DENSITY, Fraction(1)),
    Unit("g/cm³", Dimension.DENSITY, Fraction(1), "g/cc gm/cc gm/cm3 g/ml gm/ml kg/l"),
    Unit("t/m³", Dimension.DENSITY, Fraction(1)),
    Unit("kg/m³", Dimension.DENSITY, Fraction(1, 1000)),
    Unit("lb/ft³", Dimension.DENSITY, _POUND / 1000 / _FOOT**3, "lbs/ft3 lb/cuft"),
    Unit("kN/m³", Dimension.UNIT_WEIGHT, Fraction(1)),
    Unit("N/m³", Dimension.UNIT_WEIGHT, Fraction(1, 1000)),
    Unit("pcf", Dimension.UNIT_WEIGHT, _POUND_FORCE / _FOOT**3, "lbf/ft3"),
    Unit("kPa", Dimension.STRESS, Fraction(1), "kN/m2"),
    Unit("MPa", Dimension.STRESS, Fraction(1000), "MN/m2"),
    Unit("psf", Dimension.STRESS, _POUND_FORCE / _FOOT**2),
    Unit("psi", Dimension.STRESS, _POUND_FORCE / _INCH**2),
    Unit("m²/MN", Dimension.COMPRESSIBILITY, Fraction(1), "1/MPa"),
    Unit("m²/yr", Dimension.CONSOLIDATION, Fraction(1), "m2/year m2/y"),
    Unit("°", Dimension.ANGLE, Fraction(1), "deg degrees"),
    Unit("min", Dimension.TIME, Fraction(1), "mins minute minutes"),
    Unit("s", Dimension.TIME, Fraction(1, 60), "sec secs seconds"),
    Unit("h", Dimension.TIME, Fraction(60), "hr hrs hour hours"),
    Unit("g/L", Dimension.CONCENTRATION, Fraction(1)),
    Unit("N/kg", Dimension.GRAVITY, Fraction(1, 1000)),
    Unit("lbf/lb", Dimension.GRAVITY, STANDARD_GRAVITY / 1000),
    Unit("%", Dimension.FRACTION, Fraction(1, 100), "percent pct"),
    Unit("", Dimension.RATIO, Fraction(1)),
    Unit("°C", Dimension.TEMPERATURE, Fraction(1), "c ºc degc °"),
)
UNITS = {unit.symbol: unit for unit in _UNITS}

# People say pounds for both mass and force, and degrees for both temperature and angle. The
# dimension that is wanted decides which they mean.
_TWINS = {
    ("°C", Dimension.ANGLE): "°",
    ("lb", Dimension.WEIGHT): "lbf",
    ("pcf", Dimension.DENSITY): "lb/ft³",
    ("lb/ft³", Dimension.UNIT_WEIGHT): "pcf",
}


def _folded(spelling: str) -> str:
    """Return a spelling in the form used for look-up, so that `Kg / m^3` matches `kg/m³`."""
    return re.sub(r"[\s^.]|\*\*", "", spelling).replace("³", "3").replace("²", "2").lower()


_BY_SPELLING = {
    _folded(spelling): unit
    for unit in _UNITS
    for spelling in (unit.symbol, *unit.spellings.split())
}


def is_unit(spelling: str) -> bool:
    return _folded(spelling) in _BY_SPELLING


def base_unit(kind: Dimension) -> Unit:
    return next((u for u in _UNITS if u.kind is kind and u.size == 1), UNITS[""])


def find_unit(spelling: str, kind: Dimension, gamma_w: Fraction = GAMMA_W) -> Unit:
    """Return the unit that `spelling` means for that dimension, or raise `ValueError`.

    A unit of density is accepted for a unit weight, and is converted with `gamma_w`.
    """
    unit = _BY_SPELLING.get(_folded(spelling))
    # Spellings ignore case, but mg (a milligram) must never be read as Mg (a tonne).
    if unit is None or (unit.symbol == "Mg" and spelling != "Mg"):
        raise ValueError(
            f"“{spelling}” cannot be used as the unit of a {kind.value}. {_unit_advice(kind)}"
        )
    unit = UNITS[_TWINS.get((unit.symbol, kind), unit.symbol)]
    if kind is Dimension.UNIT_WEIGHT and unit.kind is Dimension.DENSITY:
        return Unit(unit.symbol, kind, unit.size * gamma_w)
    if unit.kind is not kind:
        raise ValueError(
            f"“{spelling}” is for a {unit.kind.value}, but a {kind.value} is needed. "
            f"{_unit_advice(kind)}"
        )
    return unit


def _unit_advice(kind: Dimension) -> str:
    """Return a sentence that lists the units of that dimension."""
    symbols = [unit.symbol for unit in _UNITS if unit.kind is kind and unit.symbol]
    return f"Use {listed(symbols, 'or')}." if symbols else "Give the number with no unit."


@dataclass(frozen=True)
class Amount:
    """An Amount is a number with the digits and the unit that it was given in."""

    number: Decimal
    unit: Unit

    @classmethod
    def from_stored(cls, text: str) -> "Amount":
        """Return the amount that `str` wrote as this text, such as `19.00 g`."""
        return _stored_amount(text)

    def __str__(self) -> str:
        return f"{self.number:f} {self.unit.symbol}".strip()

    def under(self, symbol: str) -> str:
        """Return the text for a column in that unit, with its own unit only if that differs."""
        return f"{self.number:f}" if symbol == self.unit.symbol else str(self)

    @cached_property
    def base(self) -> Fraction:
        """Return the exact value in base units."""
        return _scaled(self.number, self.unit.size, _ONE)

    def to(self, symbol: str) -> Fraction:
        """Return the exact value in the unit with that symbol."""
        return _scaled(self.number, self.unit.size, UNITS[symbol].size)


_ONE = Fraction(1)


def _scaled(number: Decimal, times: Fraction, over: Fraction) -> Fraction:
    """Return number × times / over. Whole numbers are several times quicker than fractions."""
    top, bottom = number.as_integer_ratio()
    return Fraction(
        top * times.numerator * over.denominator, bottom * times.denominator * over.numerator
    )


@lru_cache(maxsize=2**14)
def _stored_amount(text: str) -> Amount:
    number, _, symbol = text.partition(" ")
    return Amount(Decimal(number), UNITS[symbol])


def read_amount(
    text: str,
    kind: Dimension,
    default: Unit,
    *,
    decimal_mark: str | None = None,
    gamma_w: Fraction = GAMMA_W,
) -> Amount:
    """Return the number and unit in `text`. The unit is `default` where none was typed."""
    number, spelling = split_number(text, decimal_mark)
    if re.match(r"[-+*/:.,0-9]|.*[0-24-9]", spelling):
        raise ValueError(f"“{plain_text(text)}” is not a number.")
    return Amount(number, find_unit(spelling, kind, gamma_w) if spelling else default)
