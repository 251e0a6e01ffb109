"""Holds the formulas of the hydrometer and the pipette. Masses are in g, and a 152H reads g/L."""

import math
from decimal import Decimal
from fractions import Fraction

from labtests.mechanics.measurement.numbers import places_of

from .particle_density import water_density_astm


def effective_depth(reading: Fraction) -> Fraction:
    """Return a 152H's effective depth in cm, from a reading corrected for the meniscus only."""
    return Fraction("16.295") - Fraction("0.164") * reading


def stokes_constant(gs: Fraction, temperature: Fraction) -> float:
    """Return the constant K of Stokes' law, for a depth in cm and a time in minutes."""
    return math.sqrt(30 * _poise(temperature) / (980 * (gs - water_density_astm(temperature))))


def diameter(reading: Fraction, minutes: Fraction, gs: Fraction, temperature: Fraction) -> float:
    """Return the size in mm of the largest particle still in suspension at a 152H's bulb."""
    return stokes_constant(gs, temperature) * math.sqrt(effective_depth(reading) / minutes)


def gs_factor(gs: Fraction) -> Fraction:
    """Return the factor a, which corrects a 152H's scale for a Gs other than 2.65."""
    return Fraction("1.65") * gs / (Fraction("2.65") * (gs - 1))


def finer(reading: Fraction, correction: Fraction, dry_soil: Fraction, gs: Fraction) -> Fraction:
    """Return the share of the specimen that is still in suspension, from a 152H's reading.

    `correction` is subtracted from the reading, as a blank reading is.
    """
    return gs_factor(gs) * (reading - correction) / dry_soil


def scale_readings(*written: Decimal) -> list[Fraction]:
    """Return Rh for a density hydrometer's reading and its blank, written as 30.5 or as 1.0305.

    The scale is read to a tenth at best, so a number near 1 with finer digits is a density. A bare
    1 is a density if the other number is one.
    """
    are_densities = [
        places_of(each) >= 2 and Decimal("0.99") <= each <= Decimal("1.07") for each in written
    ]
    return [
        Fraction(1000 * (each - 1) if is_density or (each == 1 and any(are_densities)) else each)
        for each, is_density in zip(written, are_densities, strict=True)
    ]


def depth_of_151h(rh: Fraction) -> Fraction:
    """Return the effective depth of a 151H in cm, after ASTM D422."""
    return Fraction("16.295") - Fraction("0.2645") * rh


def size_by_151h(depth: Fraction, minutes: Fraction, gs: Fraction, temperature: Fraction) -> float:
    """Return the particle size in mm, for a 151H at a depth in cm.

    The 151H's scale takes the density of water as 1, so this formula does too.
    """
    return math.sqrt(30 * _poise(temperature) / (980 * (gs - 1)) * depth / minutes)


def calibrated_depth(rh: Fraction, at_0: Fraction, at_30: Fraction) -> Fraction:
    """Return the effective depth on the straight line through the depths at 1.000 and 1.030."""
    return at_0 + (at_30 - at_0) * rh / 30


def depth_at_mark(
    mark_to_neck: Fraction, bulb_length: Fraction, bulb_volume: Fraction, scale_length: Fraction
) -> Fraction:
    """Return the effective depth at one graduation of a hydrometer, from its dimensions.

    `scale_length` is the distance from 100 to 1000 mL on the cylinder. `bulb_volume` is in mL.
    """
    return mark_to_neck + (bulb_length - bulb_volume * scale_length / 900) / 2


def stokes_size(depth: Fraction, minutes: Fraction, gs: Fraction, temperature: Fraction) -> float:
    """Return the particle size in mm for a depth in mm, by Stokes' law as BS 1377 writes it."""
    millipascal_seconds = 100 * _poise(temperature)
    return 0.005531 * math.sqrt(millipascal_seconds * depth / ((gs - 1) * minutes))


def finer_by_density(rh: Fraction, blank: Fraction, dry_soil: Fraction, gs: Fraction) -> Fraction:
    """Return the share of the specimen that is still suspended in the litre, from Rh."""
    return gs * (rh - blank) / (dry_soil * (gs - 1))


def finer_by_pipette(
    residue: Fraction, blank: Fraction, pipette: Fraction, suspension: Fraction, dry_soil: Fraction
) -> Fraction:
    """Return the share of the specimen that is still in suspension, from a pipette's residue.

    `blank` is the residue that the dispersant alone leaves from one full pipette.
    """
    return (residue - blank) * suspension / pipette / dry_soil


def _poise(temperature: Fraction) -> float:
    """Return the viscosity of water in poise, at a temperature in °C."""
    return 2.414e-4 * math.pow(10, 247.8 / (float(temperature) + 133.15))
