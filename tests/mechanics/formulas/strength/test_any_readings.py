"""Checks what every construction promises, whatever its readings and wherever its handles are."""

import math
import random
from dataclasses import astuple
from fractions import Fraction
from itertools import accumulate

import pytest

from labtests.mechanics.formulas.strength import cbr, triaxial
from labtests.mechanics.formulas.strength.compressibility import compression_index, swelling_index
from labtests.mechanics.formulas.strength.consolidation_rate import log_time, root_time
from labtests.mechanics.formulas.strength.envelope import envelope
from labtests.mechanics.formulas.strength.preconsolidation import casagrande, pacheco_silva
from labtests.mechanics.formulas.strength.shear_box import Box, shearing

from .series import codes, logged, rows, terzaghi

TEN = Fraction(10)
SPECIMEN = triaxial.Specimen(Fraction(50), Fraction(100), triaxial.Membrane(Fraction("0.2")))
LOADING = rows(range(11), (0, 0.1, 0.4, 0.7, 0.8, 0.75, 0.7, 0.68, 0.67, 0.67, 0.67))
VOIDS = rows((10, 20, 40, 80, 160, 320, 80, 20), (1, 0.99, 0.97, 0.92, 0.82, 0.72, 0.74, 0.77))


def compress(readings, moved):
    return triaxial.compression(readings, SPECIMEN, triaxial.PROCEDURES["ASTM"], TEN, moved)


def shear(readings, moved):
    box, limit = Box(Fraction(60)), Fraction("0.1")
    return shearing([readings] * 2, box, TEN, moved, corrects_area=True, travel_limit=limit)


# Each has its function, the figure that it gives, and good readings to spoil.
CONSTRUCTIONS = {
    "triaxial": (compress, "cu", LOADING),
    "cbr": (lambda r, moved: cbr.bearing(r, cbr.PROCEDURES["BS"], moved), "cbr", LOADING),
    "peak": (shear, "peak", LOADING),
    "residual": (shear, "residual", LOADING),
    "envelope": (envelope, "angle", rows((50, 100, 200), (40, 65, 125))),
    "root time": (lambda r, moved: root_time(r, TEN, moved), "cv", terzaghi(2)),
    "log time": (lambda r, moved: log_time(r, TEN, moved), "cv", terzaghi(2)),
    "cc": (compression_index, "value", VOIDS),
    "cs": (swelling_index, "value", VOIDS),
    "casagrande": (lambda r, moved: casagrande(compression_index(r), moved), "pressure", VOIDS),
    "silva": (lambda r, moved: pacheco_silva(compression_index(r), 1, moved), "pressure", VOIDS),
}


def spoiled(points, chance):
    """Return the points with a few slips, or else a random walk in their place."""
    if chance.random() < 0.25:
        count = chance.randrange(12)
        return rows(*(accumulate(chance.choices((-1, 0, 1, 1, 3), k=count)) for _ in "xy"))
    points = [list(each) for each in points]
    for _ in range(chance.randrange(4)):
        row, column = chance.choice(points), chance.randrange(2)
        other = chance.choice(points)[column]
        row[column] = chance.choice((0, -1, 10, Fraction(1, 10), Fraction(11, 10))) * row[column]
        row[column] = chance.choice((row[column], row[column], other))
    return [tuple(each) for each in points][: chance.choice((None, None, chance.randrange(9)))]


def numbers(figure):
    return [float(each) for each in ([figure] if isinstance(figure, Fraction) else astuple(figure))]


def check(name, seed):
    construct, figure, good = CONSTRUCTIONS[name]
    chance = random.Random(seed)
    readings = spoiled(good, chance)
    proposed = construct(readings, {})
    handles = construct(good, {}).handles
    moved = dict(zip(handles, spoiled(handles.values(), chance), strict=False))
    for result in (proposed, construct(readings, moved), construct(good, moved)):
        found = getattr(result, figure)
        assert result.findings if found is None else min(numbers(found)) >= 0
        ends = [end for line in result.lines.values() for end in (line.start, line.end)]
        drawn = [*result.points, *result.curve, *result.handles.values(), *result.marks.values()]
        assert all(result.scale.shows(x) for x, _ in drawn + ends)
    if (found := getattr(proposed, figure)) is None:
        return False
    again = construct(readings, proposed.handles)
    assert numbers(getattr(again, figure)) == pytest.approx(numbers(found))
    assert (proposed.is_by_hand, again.is_by_hand) == (False, True)
    return True


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_there_is_a_result_or_a_reason_and_unmoved_handles_change_nothing(name):
    assert {check(name, seed) for seed in range(30)} == {True, False}


def test_the_peak_of_a_noisy_logger_of_20000_rows():
    readings = logged(lambda x: x / 4 * math.exp(1 - x / 4), 10, 20_000, scatter=0.001)
    sheared = shearing([readings], Box(Fraction(100), Fraction(100)), TEN)
    assert (sheared.peak.shear, codes(sheared)) == (pytest.approx(100, rel=0.005), [])
    # The stress is highest near 3.84 mm: 0.999 kN on 1963.5/0.9616 mm².
    compressed = compress(readings, {})
    assert (compressed.deviator, codes(compressed)) == (pytest.approx(489.3, rel=0.005), [])
