"""Carries the measurement uncertainty of exact values through arithmetic.

Propagation is to first order. A value remembers what each input contributes to it, so an input
that enters twice, such as a tare, is counted as the same input.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

COVERAGE_FACTOR = 2
# This source adds no uncertainty. It records that a result has no repeats to give a scatter.
_UNREPEATED = "one determination"


class Source(NamedTuple):
    """A Source is one independent input that adds uncertainty to a result."""

    label: str  # the input's name on a page, such as "the assumed Gs"
    key: Hashable = None  # tells apart independent inputs that share a label


@dataclass(frozen=True, slots=True)
class Measured:
    """A Measured holds an exact value, and the standard uncertainty that each source adds to it."""

    value: Fraction
    contributions: Mapping[Source, float] = field(default_factory=dict)

    @classmethod
    def of(cls, value: Fraction, standard_uncertainty: float, source: Source) -> "Measured":
        """Return a value whose uncertainty comes from one source."""
        return cls(value, {source: standard_uncertainty} if standard_uncertainty else {})

    @classmethod
    def depending_on(
        cls, value: Fraction, slopes: Iterable[tuple["Measured", Fraction | float]]
    ) -> "Measured":
        """Return `value` with the uncertainty that its operands give it.

        `slopes` pairs each operand with the partial derivative of `value` with respect to it.
        """
        total: dict[Source, float] = {}
        for operand, slope in slopes:
            if operand.contributions:
                factor = float(slope)
                for source, contribution in operand.contributions.items():
                    total[source] = total.get(source, 0.0) + factor * contribution
        return cls(value, total)

    @property
    def expanded_uncertainty(self) -> float:
        """Return the ± that is reported: the combined uncertainty times the coverage factor."""
        return COVERAGE_FACTOR * math.hypot(*self.contributions.values())

    @property
    def dominant_source(self) -> str:
        """Return the label of the inputs that give the largest share of the variance."""
        variances: dict[str, float] = defaultdict(float)
        for source, contribution in self.contributions.items():
            variances[source.label] += contribution**2
        return max(variances, key=variances.__getitem__) if any(variances.values()) else ""

    @property
    def unrepeated(self) -> list[str]:
        """Return the names of the results behind this value that were measured only once.

        Their uncertainty covers the instruments, but not the scatter between repeats.
        """
        return [str(source.key) for source in self.contributions if source.label == _UNREPEATED]

    def __add__(self, other: "Operand") -> "Measured":
        other = _lifted(other)
        return self.depending_on(self.value + other.value, [(self, 1), (other, 1)])

    def __sub__(self, other: "Operand") -> "Measured":
        other = _lifted(other)
        return self.depending_on(self.value - other.value, [(self, 1), (other, -1)])

    def __mul__(self, other: "Operand") -> "Measured":
        other = _lifted(other)
        slopes = [(self, other.value), (other, self.value)]
        return self.depending_on(self.value * other.value, slopes)

    def __truediv__(self, other: "Operand") -> "Measured":
        other = _lifted(other)
        quotient, divisor = self.value / other.value, float(other.value)
        return self.depending_on(
            quotient, [(self, 1 / divisor), (other, -float(quotient) / divisor)]
        )


Operand = Measured | Fraction | int


def _lifted(operand: Operand) -> Measured:
    return operand if isinstance(operand, Measured) else Measured(Fraction(operand))


def mean(values: Sequence[Measured]) -> Measured:
    if len(values) == 1:
        return values[0]
    total = sum((each.value for each in values), Fraction(0))
    return Measured.depending_on(total / len(values), ((each, 1 / len(values)) for each in values))


def mean_of_repeats(name: str, values: Sequence[Measured], stated: Fraction | None) -> Measured:
    """Return the mean of the repeats, with their repeatability added to its uncertainty.

    The repeatability is s/√n, or the laboratory's `stated` figure where that is larger.
    """
    centre, count = mean(values), len(values)
    if count == 1 and not stated:
        return Measured(centre.value, {**centre.contributions, Source(_UNREPEATED, name): 0.0})
    deviations = (each.value - centre.value for each in values)
    scatter = math.hypot(*deviations) / math.sqrt(count - 1) if count > 1 else 0.0
    repeatability, label = max(
        (scatter / math.sqrt(count), "the scatter of the repeats"),
        (float(stated or 0), "the stated repeatability"),
    )
    return Measured(centre.value, {**centre.contributions, Source(label, name): repeatability})
