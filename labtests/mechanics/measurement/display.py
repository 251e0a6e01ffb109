"""Chooses the unit and the precision of each result, so that every page formats it alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from labtests.mechanics.quantities import QUANTITIES, Quantity
from labtests.mechanics.standards import Standard

from .numbers import exact, fixed, places_for, settled, significant
from .units import UNITS, Dimension, Unit

_KINDS = (
    Dimension.LENGTH,
    Dimension.VOLUME,
    Dimension.MASS,
    Dimension.WEIGHT,
    Dimension.DENSITY,
    Dimension.UNIT_WEIGHT,
    Dimension.STRESS,
)
_SHARED = {Dimension.FRACTION: "%", Dimension.RATIO: "", Dimension.TEMPERATURE: "°C"}
_SHARED |= {
    Dimension.ANGLE: "°",
    Dimension.COMPRESSIBILITY: "m²/MN",
    Dimension.CONSOLIDATION: "m²/yr",
}
UNIT_SETS = {
    name: dict(zip(_KINDS, symbols.split(), strict=True)) | _SHARED
    for name, symbols in {
        "si": "mm cm³ g N Mg/m³ kN/m³ kPa",
        "si-large": "m m³ kg kN kg/m³ kN/m³ kPa",
        "us": "in ft³ lb lbf lb/ft³ pcf psf",
    }.items()
}

_PLACES = {
    **{"%": 1, "": 3, "°C": 1, "mm": 2, "cm³": 2, "g": 2, "N": 3},
    **{"Mg/m³": 3, "kg/m³": 0, "lb/ft³": 1, "kN/m³": 2, "pcf": 1},
    **{"kPa": 0, "psf": 0, "°": 1},
}
_FIGURES_OTHERWISE = 4


@dataclass(frozen=True)
class Display:
    """A Display formats results in one set of units."""

    units: str = "si"
    standard: Standard | None = None  # if set, round as this standard reports, for a certificate
    shows_uncertainty: bool = True

    def unit(self, quantity: Quantity) -> Unit:
        return UNITS[quantity.unit or UNIT_SETS[self.units][quantity.kind]]

    def number(self, quantity: Quantity, value: Fraction | float) -> str:
        """Return a value in base units as a rounded number in the display's unit."""
        shown = exact(value) / self.unit(quantity).size
        if self.standard:
            shown = self.standard.in_steps(quantity.name, shown)
        return fixed(shown, self._places(quantity, shown))

    def uncertainty(self, quantity: Quantity, value: Fraction, expanded: float) -> str:
        """Return the uncertainty, rounded up to the last decimal place of its printed value.

        Return "" if uncertainties are hidden, or if this one is only floating-point noise.
        """
        if not self.uncertainty_to_two_figures(quantity, value, expanded):
            return ""
        places = len(self.number(quantity, value).partition(".")[2])
        shown = settled(expanded / float(self.unit(quantity).size), 9)
        return fixed(Fraction(math.ceil(shown * 10**places), 10**places), places)

    def uncertainty_to_two_figures(
        self, quantity: Quantity, value: Fraction, expanded: float
    ) -> str:
        """Return the uncertainty as certificates store it, or "" where `uncertainty` does."""
        if not self.shows_uncertainty:
            return ""
        size = float(self.unit(quantity).size)
        shown = expanded / size
        return significant(shown, 2) if shown > abs(float(value) / size) * 1e-9 + 1e-12 else ""

    def text(self, name: str, value: Fraction | float) -> str:
        """Return the number and unit of the phase quantity with that name, for a sentence."""
        return self.text_of(QUANTITIES[name], value)

    def text_of(self, quantity: Quantity, value: Fraction | float) -> str:
        """Return the number and unit of any quantity, for a sentence."""
        return f"{self.number(quantity, value)} {self.unit(quantity).symbol}".strip()

    def numbers(self, quantity: Quantity) -> Callable[[float], str]:
        """Return a function that formats as `number` does, but fast enough for large reports."""
        unit, exactly = self.unit(quantity), partial(self.number, quantity)
        places = _PLACES.get(unit.symbol) if quantity.places is None else quantity.places
        if places is None or quantity.figures or self.standard:
            return exactly
        over, times = unit.size.as_integer_ratio()
        scale, shape = 10**places, f".{places}f"

        def quickly(value: float) -> str:
            shown = value * times / over
            digits = shown * scale
            rounds_as_a_fraction_would = 0 < digits < 1e8 and abs(digits % 1 - 0.5) > 1e-6
            return format(shown, shape) if rounds_as_a_fraction_would else exactly(value)

        return quickly

    def _places(self, quantity: Quantity, shown: Fraction) -> int:
        unit = self.unit(quantity).symbol
        if self.standard:
            reported = self.standard.reported_places(quantity.name, shown, unit)
            if reported is not None:
                return reported
        if quantity.places is not None:
            return quantity.places
        if unit in _PLACES and not quantity.figures:
            return _PLACES[unit]
        return max(0, places_for(shown, quantity.figures or _FIGURES_OTHERWISE))
