"""Holds the formulas and checks for water content by oven drying. Masses are in grams."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from labtests.mechanics.findings import REPEAT_ADVICE, Finding, Level
from labtests.mechanics.measurement.numbers import fixed, trimmed
from labtests.mechanics.measurement.uncertainty import Measured
from labtests.mechanics.measurement.units import UNITS, Unit
from labtests.mechanics.standards import Standard

CONSTANT_MASS_SHARE = Fraction(1, 1000)
WETTEST_MINERAL_SOIL = 2  # w as a fraction, so 200 %
BALANCE_NOISE = Fraction("0.02")  # g


def water_content(wet_soil: Measured, dry_soil: Measured) -> Measured:
    """Return w = (wet − dry) / dry as a fraction. It is based on dry mass, so it may exceed 1."""
    return (wet_soil - dry_soil) / dry_soil


def is_constant_mass(previous_dry_soil: Fraction, last_dry_soil: Fraction) -> bool:
    """Return whether two dry weighings agree to 0.1 %, or to within the balance's noise."""
    change = abs(previous_dry_soil - last_dry_soil)
    return change <= max(CONSTANT_MASS_SHARE * last_dry_soil, BALANCE_NOISE)


def constant_mass_findings(dry_soil: Sequence[Fraction], unit: Unit) -> Iterator[Finding]:
    """Yield a warning if the last two dry weighings differ too much.

    A single weighing after a night in the oven is normal, so it raises no warning. `unit` is the
    unit that the soil was weighed in.
    """
    if len(dry_soil) > 1 and not is_constant_mass(*dry_soil[-2:]):
        change = abs(dry_soil[-2] - dry_soil[-1])
        shown = trimmed(change * UNITS["g"].size / unit.size, 4)
        yield Finding(
            Level.WARNING,
            "not_constant_mass",
            f"The last two dry weighings differ by {shown} {unit.symbol}, which is "
            f"{fixed(100 * change / dry_soil[-1], 2)} % of the dry soil. The limit is 0.1 %.",
            cells=("dry",),
            advice="Dry the soil further, and weigh it again.",
            figures=(change, dry_soil[-1]),
        )


def specimen_size_findings(
    wet_soil: Fraction, largest_particle_mm: Fraction | None, standard: Standard
) -> Iterator[Finding]:
    """Yield a finding if the specimen is lighter than the standard asks for.

    It is a warning if the largest particle's size is known, and otherwise a note.
    """
    least = standard.least_wet_mass(largest_particle_mm or Fraction(0))
    if wet_soil >= least:
        return
    if largest_particle_mm:
        level = Level.WARNING
        rule = (
            f"The {standard.name} standard asks for at least {least} g "
            f"when the largest particle is {trimmed(largest_particle_mm)} mm."
        )
    else:
        level = Level.NOTE
        rule = f"The {standard.name} standard asks for at least {least} g, even of the finest soil."
    message = f"The wet specimen weighs only {fixed(wet_soil, 1)} g. {rule}"
    yield Finding(level, "small_specimen", message, qualifies=True, figures=(wet_soil,))


def repeat_findings(
    contents: Sequence[Fraction], points: Fraction, share_of_mean: Fraction
) -> Iterator[Finding]:
    """Yield a warning if repeated water contents differ too much.

    They may differ by `points` or by a share of their mean, whichever is larger.
    """
    spread = max(contents) - min(contents)
    limit = max(points, share_of_mean * sum(contents) / len(contents))
    if spread > limit:
        yield Finding(
            Level.WARNING,
            "repeats_differ",
            f"The water contents differ by {fixed(100 * spread, 1)} percentage points, "
            f"but the limit is {fixed(100 * limit, 1)}.",
            advice=REPEAT_ADVICE,
            about="w",
            figures=(spread, limit),
        )


def oven_findings(
    temperature: Fraction, organic: bool, w: Fraction | None, standard: Standard
) -> Iterator[Finding]:
    """Yield a finding if the oven's temperature does not suit the soil or the standard."""
    low, high = standard.oven_range
    degrees, hottest = trimmed(temperature), standard.hottest_for_organic
    if organic and temperature > hottest:
        yield Finding(
            Level.WARNING,
            "organic_dried_hot",
            f"The soil is organic and was dried at {degrees} °C, "
            "so it may have lost organic matter as well as water.",
            advice=f"Dry organic soil at {hottest} °C or less.",
            figures=(temperature,),
        )
    elif w and w > WETTEST_MINERAL_SOIL and temperature > hottest:
        message = (
            f"Soil this wet is usually organic. The soil was dried at {degrees} °C, "
            "so it may have lost organic matter as well as water."
        )
        advice = (
            "If the soil is organic, mark the sample as organic, "
            f"and dry the soil at {hottest} °C or less."
        )
        yield Finding(
            Level.WARNING, "organic_dried_hot", message, advice=advice, figures=(temperature,)
        )
    elif not organic and not low <= temperature <= high:
        level = Level.WARNING if temperature > high else Level.NOTE
        message = f"The soil was dried at {degrees} °C, but the standard asks for {low}–{high} °C."
        yield Finding(level, "oven_temperature", message, qualifies=True, figures=(temperature,))


def loss_on_ignition(dry_soil: Fraction, ash: Fraction) -> Fraction:
    return (dry_soil - ash) / dry_soil
