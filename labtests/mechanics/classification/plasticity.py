"""Holds the indices and chart lines that follow from the limits, which are percentages here."""

from fractions import Fraction

from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity

NON_PLASTIC = "NP"

LIMITS = {
    quantity.name: quantity
    for quantity in (
        Quantity("LL", "LL", "Liquid limit", Dimension.FRACTION, places=0),
        Quantity("LL_dried", "LL_dried", "Liquid limit, oven-dried", Dimension.FRACTION, places=0),
        Quantity("PL", "PL", "Plastic limit", Dimension.FRACTION, places=0),
        Quantity("PI", "PI", "Plasticity index", Dimension.FRACTION, places=0),
        Quantity("LI", "LI", "Liquidity index", Dimension.RATIO, places=2),
        Quantity("Ic", "I_c", "Consistency index", Dimension.RATIO, places=2),
        Quantity("activity", "", "Activity", Dimension.RATIO, places=2),
    )
}


def a_line(ll: Fraction) -> Fraction:
    """Return the PI of the A-line, which divides the clays above from the silts below."""
    return Fraction("0.73") * (ll - 20)


def u_line(ll: Fraction) -> Fraction:
    """Return the PI of the U-line, above which natural soils seldom lie."""
    return Fraction("0.9") * (ll - 8)


def liquidity_index(w: Fraction, pl: Fraction, pi: Fraction) -> Fraction:
    return (w - pl) / pi


def consistency_index(w: Fraction, ll: Fraction, pi: Fraction) -> Fraction:
    return (ll - w) / pi


def activity(pi: Fraction, clay: Fraction) -> Fraction:
    """Return the activity.

    `clay` is the percentage under 0.002 mm in the soil under 0.425 mm, which the limits are
    measured on.
    """
    return pi / clay


def plots_as(ll: Fraction, pi: Fraction) -> str:
    """Return the USCS zone of the plasticity chart. A point on the A-line is a clay."""
    is_clay = pi >= a_line(ll)
    if ll >= 50:
        return "CH" if is_clay else "MH"
    if not is_clay or pi < 4:
        return "ML"
    return "CL" if pi > 7 else "CL-ML"


def is_organic(ll: Fraction, ll_dried: Fraction) -> bool:
    """Return whether oven drying lowers the liquid limit to less than 75 % of its value."""
    return ll_dried < Fraction(3, 4) * ll
