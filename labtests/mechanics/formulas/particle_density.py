"""Holds the pycnometer's formulas. Masses are in g, volumes in cm³ and temperatures in °C."""

from fractions import Fraction

from labtests.mechanics.measurement.uncertainty import Measured


def water_density_astm(temperature: Fraction) -> Fraction:
    """Return the density of water in Mg/m³ by ASTM D854, which holds from 15 to 30.9 °C."""
    return (
        Fraction("1.00034038")
        - Fraction("7.77e-6") * temperature
        - Fraction("4.95e-6") * temperature**2
    )


def water_density_iso(temperature: Fraction) -> Fraction:
    """Return the density of water in Mg/m³ by ISO 17892-3."""
    return 1 / (1 + ((Fraction("2.31") * temperature - 2) ** 2 - 182) / 10**6)


def pycnometer_volume(empty: Measured, with_water: Measured, water_density: Fraction) -> Measured:
    return (with_water - empty) / water_density


def mass_with_water(empty: Measured, volume: Measured, water_density: Fraction) -> Measured:
    """Return the mass of a calibrated pycnometer when it is full of water of that density."""
    return empty + volume * water_density


def displaced_water(
    dry_soil: Measured, with_water: Measured, with_soil_and_water: Measured
) -> Measured:
    """Return the mass of the water that the soil displaces from the full pycnometer."""
    return with_water - (with_soil_and_water - dry_soil)


def specific_gravity(
    dry_soil: Measured, displaced: Measured, water_density: Fraction, reference_density: Fraction
) -> Measured:
    """Return Gs relative to water of `reference_density`.

    With a reference density of 1, the result is the particle density in Mg/m³.
    """
    return dry_soil / displaced * (water_density / reference_density)
