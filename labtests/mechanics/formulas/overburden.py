"""Vertical stress in level ground with still groundwater. Depths are in m, stresses in kPa."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

_Weight = TypeVar("_Weight", Fraction, float)


@dataclass(frozen=True)
class Stress:
    depth: Fraction
    total: Fraction
    pore: Fraction

    @property
    def effective(self) -> Fraction:
        return self.total - self.pore


def unit_weight_below_water(bulk: _Weight | None, saturated: _Weight | None) -> _Weight | None:
    """Saturated, or bulk where that is higher or Gs is unknown."""
    return max((each for each in (bulk, saturated) if each is not None), default=None)


def at_ground_level(water_depth: Fraction | None, gamma_w: Fraction) -> Stress:
    """Water that stands above the ground has a negative depth, and weighs on it."""
    pressure = gamma_w * max(Fraction(0), -(water_depth or Fraction(0)))
    return Stress(Fraction(0), pressure, pressure)


def stresses(
    layers: Iterable[tuple[Fraction, Fraction]], water_depth: Fraction | None, gamma_w: Fraction
) -> Iterator[Stress]:
    """At the base of each (base, unit weight), for layers that run unbroken from the ground."""
    depth, total = Fraction(0), at_ground_level(water_depth, gamma_w).total
    for base, unit_weight in layers:
        total += unit_weight * (base - depth)
        depth = base
        head = Fraction(0) if water_depth is None else max(Fraction(0), depth - water_depth)
        yield Stress(depth, total, gamma_w * head)
