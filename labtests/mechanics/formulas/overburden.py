"""Finds the vertical stress in level ground with still groundwater.

Depths are in m, and stresses in kPa.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

_Weight = TypeVar("_Weight", Fraction, float)


@dataclass(frozen=True)
class Stress:
    """A Stress holds the total vertical stress and the pore pressure at one depth."""

    depth: Fraction
    total: Fraction
    pore: Fraction

    @property
    def effective(self) -> Fraction:
        return self.total - self.pore


def unit_weight_below_water(bulk: _Weight | None, saturated: _Weight | None) -> _Weight | None:
    """Return the saturated unit weight, or the bulk one if that is higher or Gs is unknown."""
    return max((each for each in (bulk, saturated) if each is not None), default=None)


def at_ground_level(water_depth: Fraction | None, gamma_w: Fraction) -> Stress:
    """Return the stress at ground level, which is zero unless water stands above the ground.

    Such water has a negative `water_depth`.
    """
    pressure = gamma_w * max(Fraction(0), -(water_depth or Fraction(0)))
    return Stress(Fraction(0), pressure, pressure)


def stresses(
    layers: Iterable[tuple[Fraction, Fraction]], water_depth: Fraction | None, gamma_w: Fraction
) -> Iterator[Stress]:
    """Yield the stress at the base of each layer.

    A layer is (depth of its base, unit weight). The layers must run from ground level with no gaps.
    """
    depth, total = Fraction(0), at_ground_level(water_depth, gamma_w).total
    for base, unit_weight in layers:
        total += unit_weight * (base - depth)
        depth = base
        head = Fraction(0) if water_depth is None else max(Fraction(0), depth - water_depth)
        yield Stress(depth, total, gamma_w * head)
