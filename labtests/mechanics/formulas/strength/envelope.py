"""Fits the strength envelope to the specimens of a shear box test."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.numbers import settled, trimmed

from .constructions import UNMOVED, Construction, Moved, NoResult
from .curves import Line, Point

_ZERO = Fraction(0)
_USUAL_SPECIMENS = 3


@dataclass(kw_only=True)
class Envelope(Construction):
    """An Envelope is Coulomb's line, τ = c′ + σ·tan φ′, drawn as shear against normal stress.

    Its handles are `envelope_start` and `envelope_end`. If the free fit had a negative intercept,
    that is drawn too, as the line `free_fit`.
    """

    cohesion: Fraction | None = None
    angle: Fraction | None = None  # in degrees


def envelope(points: Sequence[Point], moved: Moved = UNMOVED) -> Envelope:
    """Return c′ and φ′ from each specimen's (normal stress, shear stress), by least squares.

    A soil has no negative cohesion, so a line that would give one is fitted through the origin.
    """
    result = Envelope(points=sorted(points))
    with result.attempt():
        line = result.line("envelope", moved, lambda: _fit_envelope(result, moved))
        if line.slope < 0:
            message = "There is no envelope, because the strength falls as the normal stress rises."
            raise NoResult("envelope_falls", message)
        if line.at(_ZERO) < 0:
            raise NoResult("negative_cohesion", "The envelope was moved to a negative cohesion.")
        result.cohesion, result.angle = line.at(_ZERO), angle_of(line)
    return result


def angle_of(line: Line) -> Fraction:
    """Return the angle of an envelope, in degrees."""
    return settled(math.degrees(math.atan(line.slope)))


def _fit_envelope(result: Envelope, moved: Moved) -> Line:
    """Return the fitted line. It is exact, so that rounding cannot make a cohesion negative."""
    points = result.points
    if len({x for x, _ in points}) < 2:
        message = "An envelope needs specimens at two or more different normal stresses."
        raise NoResult("too_few_specimens", message)
    if min(min(point) for point in points) < 0:
        raise NoResult("negative_stress", "A specimen has a negative stress.", Level.ERROR)
    if len(points) < _USUAL_SPECIMENS:
        result.warn("two_specimens", "The envelope rests on two specimens, but three are usual.")
    x_mean, y_mean = (statistics.mean(column) for column in zip(*points, strict=True))
    covariance = sum(((x - x_mean) * y for x, y in points), _ZERO)
    slope = covariance / sum((x - x_mean) ** 2 for x, _ in points)
    cohesion, last = y_mean - slope * x_mean, points[-1][0]
    line = Line((_ZERO, cohesion), (last, cohesion + slope * last))
    if cohesion >= 0:
        return line
    result.lines["free_fit"] = line
    if not {"envelope_start", "envelope_end"} & moved.keys():
        message = (
            f"The best line has a cohesion of {trimmed(cohesion, 2)} kPa, so the envelope was "
            "fitted through the origin instead."
        )
        result.note("through_the_origin", message, cohesion)
    slope = sum((x * y for x, y in points), _ZERO) / sum(x * x for x, _ in points)
    return Line((_ZERO, _ZERO), (last, slope * last))
