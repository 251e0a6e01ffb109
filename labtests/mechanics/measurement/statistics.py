"""Describes how a set of results is spread, and finds its outliers."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

LEAST_FOR_OUTLIERS = 5


@dataclass(frozen=True)
class Spread:
    """A Spread holds the summary statistics of a set of results."""

    count: int
    least: float
    mean: float
    most: float
    deviation: float | None  # the standard deviation, with n − 1; None for a single value
    outliers: list[int]  # positions among the values


def spread_of(values: Sequence[float]) -> Spread:
    mean = statistics.fmean(values)
    squares = math.fsum((value - mean) ** 2 for value in values)
    deviation = math.sqrt(squares / (len(values) - 1)) if len(values) > 1 else None
    return Spread(len(values), min(values), mean, max(values), deviation, _outliers(values))


def _outliers(values: Sequence[float]) -> list[int]:
    """Return the positions of the values that lie beyond Tukey's fences.

    An outlier must also differ from the median by over a tenth of it, so that a tight set has none.
    """
    if len(values) < LEAST_FOR_OUTLIERS:
        return []
    lower, median, upper = statistics.quantiles(values, method="inclusive")
    reach = 1.5 * (upper - lower)
    return [
        position
        for position, value in enumerate(values)
        if not lower - reach <= value <= upper + reach and abs(value - median) > abs(median) / 10
    ]
