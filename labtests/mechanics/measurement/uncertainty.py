"""Exact values that carry their measurement uncertainty through arithmetic.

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
_UNREPEATED = "one determination"  # a source that adds nothing, and shows what is left out


class Source(NamedTuple):
    label: str  # completes "mostly …"
    key: Hashable = None  # tells apart independent inputs that share a label


@dataclass(frozen=True, slots=True)
class Measured:
    value: Fraction
    contributions: Mapping[Source, float] = field(default_factory=dict)

    @classmethod
    def of(cls, value: Fraction, standard_uncertainty: float, source: Source) -> "Measured":
        return cls(value, {source: standard_uncertainty} if standard_uncertainty else {})

    @classmethod
    def depending_on(
        cls, value: Fraction, slopes: Iterable[tuple["Measured", Fraction | float]]
    ) -> "Measured":
        """`value`, given its partial derivative with respect to each of its operands."""
        total: dict[Source, float] = {}
        for operand, slope in slopes:
            if operand.contributions:
                factor = float(slope)
                for source, contribution in operand.contributions.items():
                    total[source] = total.get(source, 0.0) + factor * contribution
        return cls(value, total)

    @property
    def expanded_uncertainty(self) -> float:
        return COVERAGE_FACTOR * math.hypot(*self.contributions.values())

    @property
    def dominant_source(self) -> str:
        """The label of the inputs that give the largest share of the variance."""
        variances: dict[str, float] = defaultdict(float)
        for source, contribution in self.contributions.items():
            variances[source.label] += contribution**2
        return max(variances, key=variances.__getitem__) if any(variances.values()) else ""

    @property
    def unrepeated(self) -> list[str]:
        """The results behind it whose uncertainty covers the instruments alone."""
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
    """With its repeatability: s/√n, or the laboratory's `stated` figure where that is larger."""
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
