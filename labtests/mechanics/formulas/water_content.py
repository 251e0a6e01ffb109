"""Water content by oven drying. Masses are in grams."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from labtests.mechanics.findings import REPEAT_ADVICE, Finding, Level
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import UNITS, Unit
from labtests.mechanics.standards import Standard

CONSTANT_MASS_SHARE = Fraction(1, 1000)
WETTEST_MINERAL_SOIL = 2
BALANCE_NOISE = Fraction("0.02")


def water_content(wet_soil: Measured, dry_soil: Measured) -> Measured:
    """w = (wet − dry) / dry, as a fraction. It is on dry mass, so it may exceed 1."""
    return (wet_soil - dry_soil) / dry_soil


def is_constant_mass(previous_dry_soil: Fraction, last_dry_soil: Fraction) -> bool:
    change = abs(previous_dry_soil - last_dry_soil)
    return change <= max(CONSTANT_MASS_SHARE * last_dry_soil, BALANCE_NOISE)


def constant_mass_findings(dry_soil: Sequence[Fraction], unit: Unit) -> Iterator[Finding]:
    """One weighing after a night in the oven is normal, so only a second can raise this.

    `unit` is the one that it was weighed in.
    """
    if len(dry_soil) > 1 and not is_constant_mass(*dry_soil[-2:]):
        change = abs(dry_soil[-2] - dry_soil[-1])
        shown = trimmed(change * UNITS["g"].size / unit.size, 4)
        yield Finding(
            Level.WARNING,
            "not_constant_mass",
            f"The last two dry weighings differ by {shown} {unit.symbol}, "
            f"{fixed(100 * change / dry_soil[-1], 2)} % of the dry soil, against a limit of 0.1 %.",
            cells=("dry",),
            advice="Dry it further and weigh again.",
            figures=(change, dry_soil[-1]),
        )


def specimen_size_findings(
    wet_soil: Fraction, largest_particle_mm: Fraction | None, standard: Standard
) -> Iterator[Finding]:
    least = standard.least_wet_mass(largest_particle_mm or Fraction(0))
    if wet_soil < least:
        soil = f"particles of {trimmed(largest_particle_mm)} mm" if largest_particle_mm else ""
        yield Finding(
            Level.WARNING if soil else Level.NOTE,
            "small_specimen",
            f"The specimen is {fixed(wet_soil, 1)} g; {standard.name} asks for at least {least} g "
            f"for {soil or 'the finest soils'}.",
            qualifies=True,
            figures=(wet_soil,),
        )


def repeat_findings(
    contents: Sequence[Fraction], points: Fraction, share_of_mean: Fraction
) -> Iterator[Finding]:
    """Repeats may differ by `points` or by a share of their mean, whichever is larger."""
    spread = max(contents) - min(contents)
    limit = max(points, share_of_mean * sum(contents) / len(contents))
    if spread > limit:
        yield Finding(
            Level.WARNING,
            "repeats_differ",
            f"The water contents differ by {fixed(100 * spread, 1)} points, against a limit of "
            f"{fixed(100 * limit, 1)}.",
            advice=REPEAT_ADVICE,
            about="w",
            figures=(spread, limit),
        )


def oven_findings(
    temperature: Fraction, organic: bool, w: Fraction | None, standard: Standard
) -> Iterator[Finding]:
    low, high = standard.oven_range
    dried = f"dried at {trimmed(temperature)} °C"
    if organic and temperature > standard.hottest_for_organic:
        yield Finding(
            Level.WARNING,
            "organic_dried_hot",
            f"Organic soil {dried} can lose more than water.",
            advice=f"Dry it at {standard.hottest_for_organic} °C or less.",
            figures=(temperature,),
        )
    elif w and w > WETTEST_MINERAL_SOIL and temperature > standard.hottest_for_organic:
        message = f"Soil this wet is usually organic, and {dried} it can lose more than water."
        advice = f"If so, mark the sample, and dry it at {standard.hottest_for_organic} °C or less."
        yield Finding(
            Level.WARNING, "organic_dried_hot", message, advice=advice, figures=(temperature,)
        )
    elif not organic and not low <= temperature <= high:
        level = Level.WARNING if temperature > high else Level.NOTE
        message = f"It was {dried}, not at {low}–{high} °C."
        yield Finding(level, "oven_temperature", message, qualifies=True, figures=(temperature,))


def loss_on_ignition(dry_soil: Fraction, ash: Fraction) -> Fraction:
    return (dry_soil - ash) / dry_soil
