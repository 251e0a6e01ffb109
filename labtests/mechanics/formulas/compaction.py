"""Fits the compaction curve and finds its peak.

A point is (w as a fraction, dry density in Mg/m³).
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from labtests.mechanics.measurement.numbers import settled

Point = tuple[Fraction, Fraction]

LEAST_POINTS = 3


class CompactionCurve:
    """A CompactionCurve is a smooth curve through the points of a compaction test.

    It is Akima's spline (J. ACM 17, 1970), which swings less between points than a natural spline.
    Points of equal water content are averaged first.
    """

    def __init__(self, points: Iterable[Point]) -> None:
        by_w = defaultdict(list)
        for w, density in points:
            by_w[w].append(density)
        self.points = [(w, sum(each, Fraction(0)) / len(each)) for w, each in sorted(by_w.items())]
        self.slopes = _akima_slopes(self.points) if self.can_be_drawn else []

    @property
    def can_be_drawn(self) -> bool:
        return len(self.points) >= LEAST_POINTS

    def at(self, w: Fraction) -> Fraction:
        """Return the dry density at `w`, which must lie within the range of the points."""
        segment = max(n for n, (start, _) in enumerate(self.points[:-1]) if n == 0 or start <= w)
        a, b, c, d = self._cubic(segment)
        x = w - self.points[segment][0]
        return a + x * (b + x * (c + x * d))

    @property
    def peak(self) -> Point | None:
        """Return the top of the curve, which lies at or beside the highest point.

        Return None unless there is a lower point on each side of the highest one.
        """
        densities = [density for _, density in self.points]
        if not self.can_be_drawn or max(densities) in (densities[0], densities[-1]):
            return None
        highest = [n for n, density in enumerate(densities) if density == max(densities)]
        segments = sorted({segment for n in highest for segment in (n - 1, n)})
        candidates = [self.points[n][0] for n in highest]
        candidates += [w for segment in segments for w in self._level_within(segment)]
        optimum = max(candidates, key=self.at)
        return optimum, settled(self.at(optimum))

    def _cubic(self, segment: int) -> tuple[Fraction, Fraction, Fraction, Fraction]:
        """Return a segment's four coefficients, in powers of the distance from its start."""
        (w1, y1), (w2, y2) = self.points[segment : segment + 2]
        first, last = self.slopes[segment : segment + 2]
        width = w2 - w1
        chord = (y2 - y1) / width
        return (
            y1,
            first,
            (3 * chord - 2 * first - last) / width,
            (first + last - 2 * chord) / width**2,
        )

    def _level_within(self, segment: int) -> Iterator[Fraction]:
        """Yield each water content inside the segment at which the curve is level."""
        _, b, c, d = self._cubic(segment)
        start, end = self.points[segment][0], self.points[segment + 1][0]
        if c * c < 3 * d * b:
            return
        # This form of the quadratic's roots loses no digits when the cubic term is small.
        q = -(c + Fraction(math.copysign(math.sqrt(c * c - 3 * d * b), c)))
        roots = [*([b / q] if q else []), *([q / (3 * d)] if d else [])]
        yield from (settled(start + x) for x in roots if 0 < x < end - start)


def _akima_slopes(points: list[Point]) -> list[Fraction]:
    """Return the curve's slope at each point, as a weighted mean of the chords on either side."""
    chords = [(y2 - y1) / (w2 - w1) for (w1, y1), (w2, y2) in pairwise(points)]
    for _ in range(2):  # add two chords at each end, continuing the curve as a parabola
        chords = [2 * chords[0] - chords[1], *chords, 2 * chords[-1] - chords[-2]]
    slopes = []
    for n in range(len(points)):
        far_left, left, right, far_right = chords[n : n + 4]
        of_left, of_right = abs(far_right - right), abs(left - far_left)
        if of_left + of_right:
            slopes.append((of_left * left + of_right * right) / (of_left + of_right))
        else:
            slopes.append((left + right) / 2)
    return slopes


def air_voids_line(w: Fraction, gs: Fraction, air_voids: Fraction) -> Fraction:
    """Return the dry density at which the soil has that air voids content."""
    return (1 - air_voids) / (1 / gs + w)


def with_oversize(peak: Point, share: Fraction, gs: Fraction, w: Fraction) -> Point:
    """Return the peak corrected for oversize particles, after ASTM D4718.

    `share` is their fraction of the whole soil's dry mass, and `gs` and `w` are their own.
    """
    optimum, density = peak
    return (1 - share) * optimum + share * w, 1 / ((1 - share) / density + share / gs)


def relative_compaction(dry_density: Fraction, maximum: Fraction) -> Fraction:
    return dry_density / maximum
