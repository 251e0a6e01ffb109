"""Holds the set of all soils that fit some knowns, exactly, as a basis of integer vectors."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from labtests.mechanics.quantities import PARTS, QUANTITIES, Form

_EVERY_SOIL = tuple(tuple(int(i == j) for j in range(5)) for i in range(5))


def _dot(form: Form, vector: Form) -> int:
    return sum(map(operator.mul, form, vector))


def equation(top: str, bottom: str, ratio: Fraction) -> Form:
    """Return the form that is zero where top / bottom = ratio, and positive where it is greater."""
    numerator, denominator = ratio.as_integer_ratio()
    pairs = zip(PARTS[top], PARTS[bottom], strict=True)
    return tuple([a * denominator - b * numerator for a, b in pairs])


@dataclass(frozen=True)
class Soils:
    """Holds every soil that fits the knowns so far. Each further known narrows the set.

    A quantity is determined when it has the same value in all of these soils.
    """

    gamma_w: Fraction
    basis: tuple[Form, ...] = _EVERY_SOIL

    def where(self, name: str, value: Fraction) -> "Soils":
        """Return the soils of this set in which the quantity has that value."""
        return self.where_zero(self.equation(name, value))

    def where_all(self, knowns: Mapping[str, Fraction]) -> "Soils":
        """Return the soils that fit the knowns, skipping any known that earlier ones determine."""
        soils = self
        for name, value in knowns.items():
            if soils.value(name) is None:
                soils = soils.where(name, value)
        return soils

    def where_zero(self, form: Form) -> "Soils":
        """Return the soils of this set for which the form is zero."""
        misses = [_dot(form, vector) for vector in self.basis]
        pivot = next((i for i, miss in enumerate(misses) if miss), None)
        if pivot is None:
            return self
        dropped, scale = self.basis[pivot], misses[pivot]
        basis = (
            _reduced([a * scale - b * miss for a, b in zip(vector, dropped, strict=True)])
            for i, (vector, miss) in enumerate(zip(self.basis, misses, strict=True))
            if i != pivot
        )
        return Soils(self.gamma_w, tuple(basis))

    def equation(self, name: str, value: Fraction) -> Form:
        """Return the form that is zero where the quantity has that value."""
        quantity = QUANTITIES[name]
        return equation(quantity.top, quantity.bottom, quantity.to_ratio(value, self.gamma_w))

    def ratio(self, top: str, bottom: str = "1") -> Fraction | None:
        """Return top / bottom if it is the same in all of these soils, or else None."""
        parts = self._in_proportion(top, bottom)
        return Fraction(*parts) if parts else None

    def value(self, name: str) -> Fraction | None:
        """Return the quantity in base units if it is determined, or else None."""
        quantity = QUANTITIES[name]
        parts = self._in_proportion(quantity.top, quantity.bottom)
        return quantity.from_parts(*parts, self.gamma_w) if parts else None

    def _in_proportion(self, top: str, bottom: str) -> tuple[int, int] | None:
        """Return two whole numbers in the ratio top : bottom, or None if that ratio varies."""
        a = b = 0
        for x, y in zip(self._parts[top], self._parts[bottom], strict=True):
            if a * y != b * x:
                return None
            if x or y:
                a, b = x, y
        return (a, b) if b else None

    @cached_property
    def values(self) -> dict[str, Fraction]:
        """Return every quantity that is determined, in base units."""
        return {name: value for name in QUANTITIES if (value := self.value(name)) is not None}

    @cached_property
    def _parts(self) -> dict[str, list[int]]:
        """Return each part's value in each vector of the basis."""
        return {
            part: [a * p + b * q + c * r + d * s + e * t for p, q, r, s, t in self.basis]
            for part, (a, b, c, d, e) in PARTS.items()
        }


def _reduced(vector: list[int]) -> Form:
    divisor = math.gcd(*vector)
    return tuple([number // divisor for number in vector])
