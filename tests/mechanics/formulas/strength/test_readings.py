"""Tests the instruments, the checks on a series and the curves that all four tests share."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labtests.mechanics.formulas.strength.curves import Line, Scale, SmoothCurve
from labtests.mechanics.formulas.strength.instruments import (
    Dial,
    ProvingRing,
    calibrated,
    hanger_force,
)
from labtests.mechanics.formulas.strength.series_checks import (
    going_forwards,
    out_of_line,
    out_of_line_findings,
    still_rises,
)

from .series import logged, point, rows

STEPS = st.lists(st.integers(0, 50), min_size=3, max_size=12)


def evenly(*values):
    return rows(range(len(values)), values)


def test_a_dial_may_rise_or_fall():
    assert Dial(Fraction("0.002")).movement(1250, 1000) == Fraction("0.5")
    assert Dial(Fraction("0.01"), falls=True).movement(875, 1000) == Fraction("1.25")


def test_a_ring_has_a_constant_a_line_or_two_constants():
    constant = Fraction("0.002")
    assert ProvingRing(constant).force(110, zero=10) == Fraction("0.2")
    line = ProvingRing(constant, offset=Fraction("0.01"))
    assert [line.force(each) for each in (0, 100)] == [0, Fraction("0.21")]
    two = ProvingRing(constant, crossover=(500, Fraction("0.003")))
    assert [two.force(each) for each in (250, 500, 600)] == [0.5, 1, Fraction("1.3")]


def test_a_calibration_starts_at_the_origin_and_is_never_extrapolated():
    table = rows((400, 100), (0.08, 0.05))
    found = [calibrated(table, Fraction(stress)) for stress in (50, 200, 400, 401)]
    assert found == [Fraction("0.025"), Fraction("0.06"), Fraction("0.08"), None]


def test_only_the_weights_act_through_the_lever():
    assert hanger_force(2, lever_ratio=10, hanger=5) == Fraction("0.24525")  # 25 kg


@pytest.mark.parametrize(
    ("values", "slips"),
    [
        ((0, 20, 35, 460, 54, 60, 64), [3]),
        ((0, 20, 3.5, 46, 54, 60, 64), [2]),
        ((0, 20, 35, 84, 54, 60, 63), [3]),  # 48, with its digits swapped
        ((0, 200, 35, 46, 54, 60, 64), [1]),
        ((0, 33, 30, 29, 29), []),  # a peak at the first reading
        ((0, 20, 35, 46, 54, 60, 640), [6]),
        ((0, 20, 35, 46, 54, 6, 64), [5]),
        ((0, -20, -35, -460, -54, -60, -64), [3]),
        ((0, 30, 60, 90, 40, 35, 33), []),  # a brittle peak
        ((0, 30, 60, 80, 90, 10), []),  # it broke at the last reading
        ((0, 90, 92, 91, 93, 92), []),  # a steep start
        ((5, 5, 5, 5, 5, 5), []),
        ((0, 7), []),
    ],
)
def test_a_slipped_digit_is_out_of_line_but_a_true_peak_is_not(values, slips):
    assert out_of_line(evenly(*values)) == slips


def test_one_spike_is_found_in_a_loggers_noise():
    series = logged(lambda x: 1 - math.exp(-x), 10, 2000, scatter=0.02)
    assert out_of_line(series) == []
    series[700] = (series[700][0], Fraction("1.4"))
    [finding] = out_of_line_findings(series, "force")
    assert finding.message == "The force in row 701 is out of line with the readings beside it."


def test_rows_that_go_backwards_are_named_and_left_out():
    kept, [finding] = going_forwards(rows((0, 1, 2, 0.3, 4, 3.99, 3), range(7)), "travel")
    assert kept == rows((0, 1, 2, 4, 4), (0, 1, 2, 4, 5))
    assert finding.message == (
        "The travel goes backwards in row 4, from 2 to 0.3 mm. The result leaves out rows 4 and 7."
    )


@pytest.mark.parametrize(
    ("values", "rises"),
    [
        ((0, 50, 80, 95), True),
        ((0, 50, 80, 80), False),
        ((0, 50, 80, 80.1), False),
        ((0, 50, 80, 79), False),
        ((*range(100), 80), False),  # it broke at the last of many readings
        ((3,), False),
        ((), False),
    ],
)
def test_whether_the_stress_still_rises(values, rises):
    assert still_rises(evenly(*values)) == rises


@pytest.mark.parametrize("seed", range(3))
def test_noise_neither_hides_a_rise_nor_makes_one(seed):
    assert still_rises(logged(math.sqrt, 1, 1000, 0.005, seed))
    assert not still_rises(logged(lambda x: min(1, 3 * x), 1, 1000, 0.005, seed))


def test_lines_meet_on_their_own_scale():
    rising = Line(point(1, 0), point(10, 1), Scale.LOG)
    level = Line(point(1, 2), point(10, 2), Scale.LOG)
    assert rising.meets(level, 1, 1000) == (100, 2)
    assert rising.meets(level, 1, 99) is rising.meets(rising, 1, 1000) is None


def test_the_smooth_curve_against_a_hand_calculation():
    # Chords of 1 and 3 give slopes of 0 and 1.5. Halfway, a cubic is (0 − 1.5)/8 off its chord.
    curve = SmoothCurve(rows((0, 1, 1, 2), (0, 0.5, 1.5, 4)), Scale.LINEAR)
    assert (curve.at(1), curve.slope_at(1), curve.at(0.5)) == (1, 1.5, 0.3125)


def test_a_stray_reading_does_not_move_a_crossing():
    curve = SmoothCurve(evenly(0, 9, 2, 3, 4, 5, 6, 7, 8, 0, 10), Scale.LINEAR)
    assert curve.crossing(Line(point(0, 4.5), point(1, 4.5))) == point(4.5, 4.5)
    assert curve.crossing(Line(point(0, 11), point(1, 11))) is None


@settings(max_examples=15)
@given(STEPS, st.sampled_from(Scale))
def test_the_smooth_curve_of_rising_readings_never_falls(steps, scale):
    points = rows([3**n for n in range(len(steps))], accumulate(steps))
    drawn = SmoothCurve(points, scale).drawn()
    assert set(points) <= set(drawn)
    assert all(before[1] <= after[1] + 1e-9 for before, after in pairwise(drawn))
