"""Turns what dials, proving rings and hangers show into movements, forces and stresses."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.formulas.density import QUARTER_PI
from labtests.mechanics.measurement.units import GAMMA_W

from .curves import Point, interpolated


@dataclass(frozen=True)
class Dial:
    """A Dial is a gauge that counts movement in divisions."""

    mm_per_division: Fraction
    falls: bool = False  # its reading falls as the specimen is compressed or sheared

    def movement(self, reading: Fraction, zero: Fraction) -> Fraction:
        """Return the movement since the dial read `zero`."""
        return (zero - reading if self.falls else reading - zero) * self.mm_per_division


@dataclass(frozen=True)
class ProvingRing:
    """A ProvingRing gives a force from its dial, in the forms that calibrations are stated in.

    The simplest is one constant. A fitted line adds an offset. A ring that stiffens or softens has
    a second constant, for each division beyond its crossover.
    """

    kn_per_division: Fraction
    offset: Fraction = Fraction(0)  # kN
    crossover: tuple[Fraction, Fraction] | None = None  # (divisions, kN for each one beyond them)

    def force(self, reading: Fraction, zero: Fraction = Fraction(0)) -> Fraction:
        """Return the force. A ring at its zero carries none, whatever the offset of its line."""
        divisions = reading - zero
        force = divisions * self.kn_per_division
        if self.crossover and divisions > self.crossover[0]:
            at, constant = self.crossover
            force = at * self.kn_per_division + (divisions - at) * constant
        return force + self.offset if divisions > 0 else force


def calibrated(table: Sequence[Point], x: Fraction) -> Fraction | None:
    """Return the value at `x` in a calibration table, such as a frame's deflection at a stress.

    The table starts from the origin unless it has a row for zero. Beyond its last row, return None,
    because a frame or a membrane is not linear enough to extrapolate.
    """
    rows = sorted(table)
    if not rows or rows[0][0] > 0:
        rows.insert(0, (Fraction(0), Fraction(0)))
    return interpolated(rows, x)


def circle_area(diameter: Fraction) -> Fraction:
    return QUARTER_PI * diameter**2


def stress_of(force: Fraction, area: Fraction) -> Fraction:
    """Return the stress in kPa from a force in kN, on an area in mm² that is more than zero."""
    return force * 10**6 / area


def hanger_force(weights: Fraction, lever_ratio: Fraction, hanger: Fraction) -> Fraction:
    """Return the force on a specimen from masses in kg. Only the weights act through the lever."""
    return (hanger + lever_ratio * weights) * GAMMA_W / 1000  # γw in kN/m³ is g in m/s²
