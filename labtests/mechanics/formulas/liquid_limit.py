"""Finds the liquid limit from trials. A trial is (blows or penetration, w as a fraction)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.measurement.numbers import settled

Trial = tuple[Fraction, Fraction]

BLOWS = 25
PENETRATION_MM = 20


@dataclass(frozen=True)
class FlowLine:
    """A FlowLine is w = intercept + slope × x, where x is log₁₀(blows) or the penetration."""

    slope: Fraction
    intercept: Fraction
    on_log: bool

    def at(self, reading: Fraction | int) -> Fraction:
        """Return the water content at that number of blows, or at that penetration."""
        x = Fraction(math.log10(reading)) if self.on_log else reading
        return settled(self.intercept + self.slope * x)


def flow_line(trials: Sequence[Trial], *, on_log: bool) -> FlowLine:
    """Return the least-squares line through the trials, which need two different readings."""
    xs = [Fraction(math.log10(x)) if on_log else x for x, _ in trials]
    x_mean = sum(xs, Fraction(0)) / len(xs)
    w_mean = sum((w for _, w in trials), Fraction(0)) / len(xs)
    covariance = sum(((x - x_mean) * w for x, (_, w) in zip(xs, trials, strict=True)), Fraction(0))
    slope = covariance / sum((x - x_mean) ** 2 for x in xs)
    return FlowLine(slope, w_mean - slope * x_mean, on_log)


def one_point(blows: Fraction, w: Fraction) -> Fraction:
    """Return the liquid limit from a single Casagrande trial."""
    return w * Fraction(math.pow(blows / BLOWS, 0.121))


# For the one-point cone: a row for each mm of penetration, and in it a factor for a water content
# under 35 %, from 35 to 50 %, and over 50 %. These are not from the standard's text, so they are
# only offered to a manager, who must confirm them against BS 1377-2.
CONE_PENETRATIONS = range(15, 26)
SUGGESTED_CONE_FACTORS = (
    "1.057 1.094 1.098; 1.052 1.076 1.075; 1.042 1.058 1.055; 1.030 1.039 1.036; "
    "1.015 1.020 1.018; 1.000 1.001 1.001; 0.984 0.984 0.984; 0.971 0.968 0.967; "
    "0.961 0.954 0.949; 0.955 0.943 0.929; 0.954 0.934 0.909"
)


def factor_rows(table: str) -> list[list[str]]:
    return [row.split() for row in table.split(";")]


def cone_factor(table: str, penetration: Fraction, w: Fraction) -> Fraction:
    """Return the one-point cone factor, interpolated between the rows to three decimals."""
    band = 0 if w < Fraction("0.35") else 1 if w <= Fraction("0.5") else 2
    column = [Fraction(row[band]) for row in factor_rows(table)]
    offset = penetration - CONE_PENETRATIONS[0]
    row = min(math.floor(offset), len(column) - 2)
    return round(column[row] + (column[row + 1] - column[row]) * (offset - row), 3)
