"""Sedimentation with the 152H hydrometer, after ASTM D422. Readings are in g/L."""

import math
from fractions import Fraction

from .particle_density import water_density_astm


def effective_depth(reading: Fraction) -> Fraction:
    """cm, from the reading as taken plus the meniscus correction alone."""
    return Fraction("16.295") - Fraction("0.164") * reading


def stokes_constant(gs: Fraction, temperature: Fraction) -> float:
    """K, for a depth in cm and a time in minutes."""
    poise = 2.414e-4 * math.pow(10, 247.8 / (float(temperature) + 133.15))
    return math.sqrt(30 * poise / (980 * (gs - water_density_astm(temperature))))


def diameter(reading: Fraction, minutes: Fraction, gs: Fraction, temperature: Fraction) -> float:
    """mm: the largest particle still in suspension at the bulb."""
    return stokes_constant(gs, temperature) * math.sqrt(effective_depth(reading) / minutes)


def gs_factor(gs: Fraction) -> Fraction:
    """a: the scale is made for Gs = 2.65."""
    return Fraction("1.65") * gs / (Fraction("2.65") * (gs - 1))


def finer(reading: Fraction, correction: Fraction, dry_soil: Fraction, gs: Fraction) -> Fraction:
    """The share of the specimen still in suspension. `correction` is subtracted, as a blank is."""
    return gs_factor(gs) * (reading - correction) / dry_soil
