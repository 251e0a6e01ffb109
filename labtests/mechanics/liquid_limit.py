"""The liquid limit from trials of (blows or penetration, water content as a fraction)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .numbers import settled

Trial = tuple[Fraction, Fraction]

BLOWS = 25
PENETRATION_MM = 20


@dataclass(frozen=True)
class FlowLine:
    """w = intercept + slope × x, where x is log₁₀ of the blows, or else the penetration."""

    slope: Fraction
    intercept: Fraction
    on_log: bool

    def at(self, reading: Fraction | int) -> Fraction:
        x = Fraction(math.log10(reading)) if self.on_log else reading
        return settled(self.intercept + self.slope * x)


def flow_line(trials: Sequence[Trial], *, on_log: bool) -> FlowLine:
    """By least squares. It needs two different readings."""
    xs = [Fraction(math.log10(x)) if on_log else x for x, _ in trials]
    x_mean = sum(xs, Fraction(0)) / len(xs)
    w_mean = sum((w for _, w in trials), Fraction(0)) / len(xs)
    covariance = sum(((x - x_mean) * w for x, (_, w) in zip(xs, trials, strict=True)), Fraction(0))
    slope = covariance / sum((x - x_mean) ** 2 for x in xs)
    return FlowLine(slope, w_mean - slope * x_mean, on_log)


def one_point(blows: Fraction, w: Fraction) -> Fraction:
    return w * Fraction(math.pow(blows / BLOWS, 0.121))
