"""Reads results from a grading curve. Sizes are in mm, and shares are fractions of one."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from operator import itemgetter

from labtests.mechanics.measurement.numbers import settled
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity

Point = tuple[Fraction, Fraction]  # a size, and the share that passes it


@dataclass(frozen=True)
class System:
    """A System of size fractions gives the upper sizes of clay, silt, sand and gravel."""

    name: str
    limits: tuple[Fraction, ...]


SYSTEMS = {
    name: System(name, tuple(map(Fraction, limits.split())))
    for name, limits in {
        "ISO": "0.002 0.063 2 63",
        "BS": "0.002 0.06 2 60",
        "ASTM": "0.005 0.075 4.75 75",
        "IS": "0.002 0.075 4.75 80",
        "USDA": "0.002 0.05 2",
        "Wentworth": "0.0039 0.0625 2 64",
    }.items()
}
BANDS = ("clay", "silt", "sand", "gravel", "cobbles")
FRACTIONS = {
    name: Quantity(name, "", name.capitalize(), Dimension.FRACTION)
    for name in (*reversed(BANDS), "fines")
}
PARAMETERS = {
    **{
        f"D{n}": Quantity(
            f"D{n}", f"D_{n}", f"Size at {n} % passing", Dimension.LENGTH, unit="mm", figures=3
        )
        for n in (10, 30, 60)
    },
    "Cu": Quantity("Cu", "C_u", "Uniformity coefficient", Dimension.RATIO, figures=3),
    "Cc": Quantity("Cc", "C_c", "Coefficient of curvature", Dimension.RATIO, places=2),
}
# The 63 µm sieve is the one that laboratories use for the 0.06 and 0.0625 mm boundaries.
_SAME_SIEVE = Fraction("1.05")


class Curve:
    """A Curve is a grading curve, with its points in order from the finest."""

    def __init__(self, points: Iterable[Point]) -> None:
        self.points = sorted(points)

    def passing(self, size: Fraction) -> Fraction | None:
        """Return the share that passes `size`, by interpolation on the logarithm of size.

        Beyond either end of the curve, return None unless the curve has reached 0 or 100 % there.
        """
        (finest, least), (coarsest, most) = self.points[0], self.points[-1]
        if size <= finest:
            return least if least == 0 or size * _SAME_SIEVE >= finest else None
        if size >= coarsest:
            return most if most == 1 or size == coarsest else None
        at = bisect_left(self.points, size, key=itemgetter(0))
        (d1, p1), (d2, p2) = self.points[at - 1 : at + 1]
        if size == d2 or p1 == p2:
            return p2
        return settled(p1 + (p2 - p1) * math.log(size / d1) / math.log(d2 / d1))

    def size_at(self, share: Fraction) -> Fraction | None:
        """Return the smallest size that this share passes, or None if it is off the curve."""
        if self.points[0][1] >= share:
            return self.points[0][0] if self.points[0][1] == share else None
        for (d1, p1), (d2, p2) in pairwise(self.points):
            if p2 >= share:
                return settled(d1 * math.pow(d2 / d1, (share - p1) / (p2 - p1)), figures=15)
        return None

    def parameters(self) -> dict[str, Fraction]:
        """Return those of D10, D30, D60, Cu and Cc that the curve determines."""
        sizes = {f"D{n}": self.size_at(Fraction(n, 100)) for n in (10, 30, 60)}
        d10, d30, d60 = sizes.values()
        found = {name: size for name, size in sizes.items() if size}
        if d10 and d30 and d60:
            found |= {"Cu": settled(d60 / d10), "Cc": settled(d30**2 / (d10 * d60))}
        return found

    def fractions(self, system: System) -> dict[str, Fraction]:
        """Return the share of each size fraction, such as sand, that the curve determines."""
        passing = [Fraction(0), *map(self.passing, system.limits), Fraction(1)]
        shares = {
            name: upper - lower
            for name, (lower, upper) in zip(BANDS, pairwise(passing), strict=False)
            if lower is not None and upper is not None
        }
        return shares if passing[2] is None else shares | {"fines": passing[2]}

    def under(self, size: Fraction) -> "Curve":
        """Return the grading curve of the part of the soil that passes `size`."""
        whole = self.passing(size)
        if not whole or whole == 1:
            return self
        return Curve([*((d, p / whole) for d, p in self.points if d < size), (size, Fraction(1))])

    def of_the_part_under(self, size: Fraction, *sizes: str) -> list[Fraction] | None:
        """Return what passes each of `sizes`, as a percentage of what passes `size`.

        Return None unless the curve determines them all.
        """
        whole, parts = self.passing(size), [self.passing(Fraction(each)) for each in sizes]
        known = [100 * part / whole for part in parts if whole and part is not None]
        return known if len(known) == len(sizes) else None

    def first_fall(self, tolerance: Fraction = Fraction(0)) -> tuple[Point, Point] | None:
        """Return the first two points at which less passes the larger size, which is impossible."""
        falls = ((a, b) for a, b in pairwise(self.points) if a[1] > b[1])
        return next(((a, b) for a, b in falls if a[1] - b[1] > tolerance), None)


def joined(sieved: Iterable[Point], settled_out: Iterable[Point], share: Fraction) -> Curve:
    """Return one curve of the sieving's points and the finer points of a sedimentation.

    `share` is the fraction of the whole sample that the sedimentation's specimen represents.
    """
    points = list(sieved)
    finest = min((size for size, _ in points), default=math.inf)
    return Curve(points + [(size, finer * share) for size, finer in settled_out if size < finest])
