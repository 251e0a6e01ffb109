"""Carries the uncertainty of the knowns through to every phase quantity."""

from collections.abc import Mapping
from fractions import Fraction

from labtests.mechanics.measurement.uncertainty import Measured

from .possible_soils import Soils

_NUDGE = Fraction(1, 10**12)


def propagate(knowns: Mapping[str, Measured], gamma_w: Fraction) -> dict[str, Measured]:
    """Return every phase quantity that the knowns determine, each with its uncertainty.

    The partial derivatives are found by nudging each known in turn and solving again.
    """
    centre = {name: known.value for name, known in knowns.items()}
    values = Soils(gamma_w).where_all(centre).values
    nudged = [
        (known, Soils(gamma_w).where_all(centre | {name: known.value + _NUDGE}).values)
        for name, known in knowns.items()
        if known.contributions
    ]
    step = float(_NUDGE)
    return {
        name: Measured.depending_on(
            value, ((known, float(near.get(name, value) - value) / step) for known, near in nudged)
        )
        for name, value in values.items()
    }
