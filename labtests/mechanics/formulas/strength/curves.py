"""Fits straight lines and smooth curves to readings, on linear, root and logarithmic axes."""

import math
import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from operator import itemgetter

from labtests.mechanics.measurement.numbers import settled

Point = tuple[Fraction, Fraction]

_STEPS_DRAWN = 100


class Scale(StrEnum):
    """A Scale says how a chart spaces the values along its x axis."""

    LINEAR = "linear"
    ROOT = "root"
    LOG = "log"

    def shows(self, x: Fraction) -> bool:
        return self is Scale.LINEAR or x > 0 or (self is Scale.ROOT and x == 0)

    def position(self, x: Fraction) -> float:
        """Return how far along the axis `x` lies."""
        if self is Scale.LINEAR:
            return float(x)
        return math.sqrt(x) if self is Scale.ROOT else math.log10(x)

    def x_at(self, position: float) -> Fraction:
        """Return the x that lies that far along the axis."""
        if self is Scale.LINEAR:
            return settled(position)
        return settled(position**2 if self is Scale.ROOT else 10**position)


@dataclass(frozen=True)
class Line:
    """A Line joins two points, and is straight on its scale.

    It is exact on a linear scale. An upright line can be drawn, but has no slope to calculate with.
    """

    start: Point
    end: Point
    scale: Scale = Scale.LINEAR

    @cached_property
    def slope(self) -> Fraction:
        """Return the rise for each unit of x, each unit of √x or each cycle of log x."""
        return (self.end[1] - self.start[1]) / self._run_to(self.end[0])

    def at(self, x: Fraction) -> Fraction:
        return self.start[1] + self.slope * self._run_to(x)

    def between(self, first: Fraction, last: Fraction) -> "Line":
        """Return the same line, drawn from one x to another."""
        return Line((first, self.at(first)), (last, self.at(last)), self.scale)

    def meets(self, other: "Line", first: Fraction, last: Fraction) -> Point | None:
        """Return the point where the lines cross, or None unless it is from `first` to `last`."""
        before, after = (self.at(x) - other.at(x) for x in (first, last))
        if before == after or before * after > 0:
            return None
        left, right = self.scale.position(first), self.scale.position(last)
        x = self.scale.x_at(left + (right - left) * float(before / (before - after)))
        return x, settled(self.at(x))

    def _run_to(self, x: Fraction) -> Fraction:
        if self.scale is Scale.LINEAR:
            return x - self.start[0]
        return Fraction(self.scale.position(x) - self.scale.position(self.start[0]))


def fitted(points: Sequence[Point], scale: Scale = Scale.LINEAR) -> Line | None:
    """Return the least-squares line from the first point to the last, which are in order of x.

    Return None unless the points have two different values of x.
    """
    xs = [scale.position(x) for x, _ in points]
    if not xs or xs[0] == xs[-1]:
        return None
    slope, intercept = statistics.linear_regression(xs, [float(y) for _, y in points])
    start, end = ((points[n][0], settled(intercept + slope * xs[n])) for n in (0, -1))
    return Line(start, end, scale)


def interpolated(points: Sequence[Point], x: Fraction) -> Fraction | None:
    """Return y at `x`, on straight lines between points in order of x, or None beyond them."""
    if not points or not points[0][0] <= x <= points[-1][0]:
        return None
    n = bisect_left(points, x, key=itemgetter(0))
    return points[n][1] if points[n][0] == x else Line(points[n - 1], points[n]).at(x)


def last_part(points: Sequence[Point], share: Fraction) -> Sequence[Point]:
    """Return the points in that last share of the range of x, with two values of x at least."""
    first, last = points[0][0], points[-1][0]
    within = bisect_left(points, last - share * (last - first), key=itemgetter(0))
    before_the_last = bisect_left(points, last, key=itemgetter(0)) - 1
    return points[max(0, min(within, before_the_last)) :]


class SmoothCurve:
    """A SmoothCurve passes through points in order of x, and never overshoots them.

    It is the monotone cubic of Fritsch and Butland (1984), known as PCHIP. Straight joins would cut
    the corners of a sparse consolidation curve, and put cv about a tenth too high. Points that
    share an x are averaged first. Its methods take positions along the axis, and not values of x.
    """

    def __init__(self, points: Iterable[Point], scale: Scale) -> None:
        self.scale = scale
        self.xs: list[float] = []
        self.ys: list[float] = []
        for x, sharing in groupby(((scale.position(x), y) for x, y in points), itemgetter(0)):
            ys = [float(y) for _, y in sharing]
            self.xs.append(x)
            self.ys.append(sum(ys) / len(ys))

    def at(self, position: float) -> float:
        n, along = self._place(position)
        b, c, d = self._cubic(n)
        return self.ys[n] + along * (b + along * (c + along * d))

    def slope_at(self, position: float) -> float:
        n, along = self._place(position)
        b, c, d = self._cubic(n)
        return b + along * (2 * c + 3 * along * d)

    def point_at(self, position: float) -> Point:
        return self.scale.x_at(position), settled(self.at(position))

    def crossing(self, line: Line) -> Point | None:
        """Return the point where the curve crosses the line to the side on which it ends, if any.

        Scatter takes a curve back and forth across a line. The first crossing would then be early
        and the last one late, so this is the one that leaves the fewest points on the wrong side.
        """
        slope = float(line.slope)
        intercept = float(line.start[1]) - slope * self.scale.position(line.start[0])
        above = [y > intercept + slope * x for x, y in zip(self.xs, self.ys, strict=True)]
        scores = list(accumulate(-1 if side == above[-1] else 1 for side in above))
        crossings = [n for n in range(len(above) - 1) if above[n] != above[n + 1] == above[-1]]
        if not crossings:
            return None
        n = max(reversed(crossings), key=scores.__getitem__)
        left, right = self.xs[n : n + 2]
        for _ in range(50):
            middle = (left + right) / 2
            if (self.at(middle) > intercept + slope * middle) == above[n]:
                left = middle
            else:
                right = middle
        return self.point_at(right)

    def drawn(self) -> list[Point]:
        """Return points along the curve that are close enough for a chart to join with lines."""
        first, last = self.xs[0], self.xs[-1]
        steps = {first + (last - first) * n / _STEPS_DRAWN for n in range(1, _STEPS_DRAWN)}
        steps.update(self.xs if len(self.xs) <= _STEPS_DRAWN else (first, last))
        return [self.point_at(position) for position in sorted(steps)]

    def _place(self, position: float) -> tuple[int, float]:
        """Return the segment that holds the position, and the distance from its start."""
        n = min(max(bisect_right(self.xs, position) - 1, 0), len(self.xs) - 2)
        return n, position - self.xs[n]

    def _cubic(self, n: int) -> tuple[float, float, float]:
        """Return a segment's coefficients of the distance along it, its square and its cube."""
        width, chord = self._chords[n]
        first, last = self._slope(n), self._slope(n + 1)
        return first, (3 * chord - 2 * first - last) / width, (first + last - 2 * chord) / width**2

    @cached_property
    def _chords(self) -> list[tuple[float, float]]:
        """Return the width and the slope of each segment."""
        pairs = pairwise(zip(self.xs, self.ys, strict=True))
        return [(x2 - x1, (y2 - y1) / (x2 - x1)) for (x1, y1), (x2, y2) in pairs]

    def _slope(self, n: int) -> float:
        """Return the slope at a point, as a weighted harmonic mean of the chords on either side."""
        if n in (0, len(self._chords)):
            return _end_slope(self._chords[:-3:-1] if n else self._chords[:2])
        (left_width, left), (right_width, right) = self._chords[n - 1 : n + 1]
        if left * right <= 0:
            return 0
        of_left, of_right = 2 * right_width + left_width, right_width + 2 * left_width
        return (of_left + of_right) / (of_left / left + of_right / right)


def _end_slope(chords: Sequence[tuple[float, float]]) -> float:
    """Return the slope of a parabola through the last points, held so that it cannot overshoot."""
    (width, outer), (inner_width, inner) = chords[0], chords[-1]
    slope = outer + (outer - inner) * width / (width + inner_width)
    return sorted((0, slope, 3 * outer))[1]
