"""Holds the formulas of the density tests. Lengths are in cm, volumes in cm³ and masses in g."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from labtests.mechanics.findings import REPEAT_ADVICE, Finding, Level
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import Unit

QUARTER_PI = Fraction(math.pi) / 4


def cylinder_volume(diameter: Measured, length: Measured) -> Measured:
    return diameter * diameter * length * QUARTER_PI


def prism_volume(length: Measured, width: Measured, height: Measured) -> Measured:
    return length * width * height


def waxed_volume(
    displaced_water: Measured, wax: Measured, wax_density: Measured, water_density: Fraction
) -> Measured:
    """Return the volume of a waxed lump, without its wax.

    For a lump that is weighed in water, `displaced_water` is its loss of apparent mass.
    """
    return displaced_water / water_density - wax / wax_density


def dry_density(bulk_density: Measured, water_content: Measured) -> Measured:
    return bulk_density / (water_content + 1)


def repeat_findings(
    densities: Sequence[Fraction], limit: Fraction, unit: Unit
) -> Iterator[Finding]:
    """Yield a warning if repeated densities differ by more than `limit`, worded in `unit`."""
    spread = max(densities) - min(densities)
    if spread > limit:
        places = 3 if unit.size == 1 else 2
        found = f"{fixed(spread / unit.size, places)} {unit.symbol}".strip()
        allowed = f"{trimmed(Fraction(fixed(limit / unit.size, places)))} {unit.symbol}".strip()
        yield Finding(
            Level.WARNING,
            "repeats_differ",
            f"The repeats differ by {found}, but the limit is {allowed}.",
            advice=REPEAT_ADVICE,
            figures=(spread, limit),
        )


def sand_in_hole(before: Measured, after: Measured, in_the_cone: Measured) -> Measured:
    """Return the mass of sand that left the pouring cylinder, less the sand that fills its cone.

    The same formula gives the sand in a calibrating can.
    """
    return before - after - in_the_cone
