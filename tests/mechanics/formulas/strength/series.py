"""Makes series of readings for the tests, by hand and from Terzaghi's theory."""

import math
import random
from fractions import Fraction

from labtests.mechanics.measurement.numbers import exact

BENCH_TIMES = (0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)
MINUTES_A_YEAR = 525_960


def rows(xs, ys):
    return [(exact(x), exact(y)) for x, y in zip(xs, ys, strict=True)]


def point(x, y=0):
    return exact(x), exact(y)


def codes(result):
    return [finding.code for finding in result.findings]


def degree_of_consolidation(time_factor):
    if time_factor < 0.05:  # the series is slow here, and this is within 10⁻⁹ of it
        return math.sqrt(4 * time_factor / math.pi)
    roots = (math.pi * (n + 0.5) for n in range(8))
    return 1 - sum(2 / m**2 * math.exp(-(m**2) * time_factor) for m in roots)


def terzaghi(cv, times=BENCH_TIMES, *, primary=1, at_once=0, creep=0, scatter=0, seed=0):
    """Return a stage with a drainage path of 10 mm, read to 0.0001 mm. cv is in m² a year."""
    chance = random.Random(seed)

    def compression(time):
        factor = cv * 1e6 / MINUTES_A_YEAR * time / 10**2
        moved = primary * degree_of_consolidation(factor) + creep * math.log10(max(1, factor))
        return Fraction(round(1e4 * (at_once + moved + chance.gauss(0, scatter))), 10**4)

    return [(exact(time), compression(time) if time else Fraction(0)) for time in times]


def logged(shape, end, count, scatter=0, seed=0):
    """Return a logger's rows of a function, with Gaussian noise on its values."""
    chance = random.Random(seed)
    xs = [Fraction(end * n, count) for n in range(count + 1)]
    return [
        (x, Fraction(round(1e5 * (shape(float(x)) + chance.gauss(0, scatter))), 10**5)) for x in xs
    ]
