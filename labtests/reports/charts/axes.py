"""Chooses axes with round ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from labtests.mechanics.measurement.numbers import trimmed


@dataclass(frozen=True)
class Axis:
    title: str
    start: float
    end: float
    ticks: Sequence[float]
    minor: Sequence[float] = field(default_factory=list)
    is_log: bool = False
    is_root: bool = False  # then it starts at zero

    def value_at(self, share: float) -> float:
        """Return the value that lies that far along the axis."""
        if self.is_log:
            return self.start * math.pow(self.end / self.start, share)
        return self.start + (share**2 if self.is_root else share) * (self.end - self.start)

    def share(self, value: float) -> float:
        """Return how far along the axis the value lies, from 0 to 1."""
        if self.is_root:
            return math.sqrt(max(value, 0) / self.end)
        if self.is_log:
            return math.log(value / self.start) / math.log(self.end / self.start)
        return (value - self.start) / (self.end - self.start)

    def holds(self, value: float) -> bool:
        return min(self.start, self.end) <= value <= max(self.start, self.end)

    def reversed(self) -> "Axis":
        return Axis(self.title, self.end, self.start, self.ticks, self.minor, self.is_log)


def tick_label(value: float) -> str:
    return trimmed(value, 9).replace("-", "−")


def linear_axis(title: str, low: float, high: float, most_steps: int = 6) -> Axis:
    """Return the shortest axis that covers the range in steps of 1, 2 or 5 times a power of ten."""
    if high - low <= abs(high) * 1e-6:
        margin = abs(high) / 10 or 1
        low, high = max(low - margin, min(low, 0)), high + margin
    power = math.floor(math.log10((high - low) / most_steps))
    for step in (factor * 10.0**power for factor in (1, 2, 5, 10, 20)):
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if last - first <= most_steps:
            break
    ticks = [round(n * step, 1 - power) for n in range(first, last + 1)]
    return Axis(title, min(ticks[0], low), max(ticks[-1], high), ticks)


def log_axis(title: str, low: float, high: float) -> Axis:
    """Return a logarithmic axis that covers the range in whole decades."""
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    ticks = [float(f"1e{n}") for n in range(first, max(last, first + 1) + 1)]
    minor = [decade * n for decade in ticks[:-1] for n in range(2, 10)]
    return Axis(title, ticks[0], ticks[-1], ticks, minor, is_log=True)


def root_axis(title: str, low: float, high: float) -> Axis:
    """Return an axis from zero on which the square roots of its ticks are evenly spaced."""
    ticks = [round(each**2, 9) for each in linear_axis("", 0, math.sqrt(high), 8).ticks]
    return Axis(f"{title}, on a square root scale", 0, max(ticks[-1], high), ticks, is_root=True)


def bulk_of(values: Sequence[float]) -> tuple[float, float]:
    """Return the range of the values, without any so far out that they would flatten the rest."""
    ordered = sorted(values)
    cut = len(ordered) // 4
    lower, upper = ordered[cut], ordered[-1 - cut]
    reach = max(4 * (upper - lower), abs(upper))
    near = [value for value in ordered if lower - reach <= value <= upper + reach]
    return near[0], near[-1]
