"""The volume of a density specimen. Lengths are in cm, volumes in cm³ and masses in g."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from .findings import Finding, Level
from .measured import Measured
from .numbers import fixed

QUARTER_PI = Fraction(math.pi) / 4


def cylinder_volume(diameter: Measured, length: Measured) -> Measured:
    return diameter * diameter * length * QUARTER_PI


def prism_volume(length: Measured, width: Measured, height: Measured) -> Measured:
    return length * width * height


def dry_density(bulk_density: Measured, water_content: Measured) -> Measured:
    return bulk_density / (water_content + 1)


def repeat_findings(densities: Sequence[Fraction], limit: Fraction) -> Iterator[Finding]:
    spread = max(densities) - min(densities)
    if spread > limit:
        yield Finding(
            Level.WARNING,
            "repeats_differ",
            f"The repeats differ by {fixed(spread, 3)} Mg/m³, against a limit of "
            f"{fixed(limit, 2)}. Repeat the test, or exclude the odd one with a reason.",
        )
