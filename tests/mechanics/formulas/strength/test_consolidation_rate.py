import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labtests.mechanics.formulas.strength.consolidation_rate import log_time, root_time

from .series import BENCH_TIMES, codes, point, rows, terzaghi

PATH = Fraction(10)
both = pytest.mark.parametrize("construct", [root_time, log_time])


@both
@settings(max_examples=20)
@given(st.floats(0.4, 15), st.sampled_from((0.2, 1, -0.3)), st.floats(0, 0.2), st.integers(0, 5))
def test_a_bench_sheet_from_the_theory_gives_its_cv(construct, cv, primary, at_once, earlier):
    stage = terzaghi(cv, primary=primary, at_once=at_once * primary)
    result = construct([(time, earlier + moved) for time, moved in stage], PATH)
    assert (result.cv, codes(result)) == (pytest.approx(cv, rel=0.05), [])


@both
def test_creep_after_the_consolidation_hardly_changes_cv(construct):
    assert construct(terzaghi(3, creep=0.05), PATH).cv == pytest.approx(3, rel=0.08)


def test_a_slow_clay_that_only_just_finishes_in_a_day():
    assert root_time(terzaghi(0.1), PATH).cv == pytest.approx(0.1, rel=0.05)
    assert codes(log_time(terzaghi(0.1), PATH)) == ["short_tail"]


def test_a_noisy_logger_of_20000_rows():
    stage = terzaghi(1, [Fraction(n, 15) for n in range(20_000)], at_once=0.05, scatter=0.002)
    for result in (root_time(stage, PATH), log_time(stage, PATH)):
        assert (result.cv, codes(result)) == (pytest.approx(1, rel=0.05), [])
        assert len(result.curve) < 500


def test_root_time_follows_a_line_drawn_by_hand():
    # The early line is 0.1 + 0.23√t, so the flatter one is 0.1 + 0.2√t. That has 0.9 at t = 16.
    stage = rows((0, 1, 4, 9, 16, 25, 36), (0, 0.35, 0.6, 0.8, 0.9, 0.95, 0.97))
    result = root_time(stage, PATH, {"early_start": point(0, 0.1), "early_end": point(4, 0.56)})
    assert result.marks == {"d0": point(0, 0.1), "d90": point(16, 0.9)}
    assert (result.cv, result.is_by_hand) == (pytest.approx(0.848 * 100 / 16 * 0.52596), True)


def test_log_time_follows_lines_drawn_by_hand():
    # The lines meet at (100, 0.9). Halfway to there from 0.1 is 0.5, which was read at t = 10.
    stage = rows((0, 0.1, 1, 10, 100, 1000, 10_000), (0, 0.14, 0.23, 0.5, 0.85, 0.95, 1))
    moved = {
        **{"steep_start": point(1, 0.1), "steep_end": point(10, 0.5), "d0": point(1, 0.1)},
        **{"final_start": point(1000, 0.95), "final_end": point(10_000, 1)},
    }
    result = log_time(stage, PATH, moved)
    assert result.marks == {"d100": point(100, 0.9), "d50": point(10, 0.5)}
    assert result.cv == pytest.approx(0.197 * 100 / 10 * 0.52596)
    assert log_time(stage, PATH, moved | {"d0": point(1, 0.8)}).time == 100


@both
@pytest.mark.parametrize(
    ("stage", "reasons"),
    [
        ([], {"too_few_readings"}),
        (terzaghi(1)[:5], {"too_few_readings"}),
        (terzaghi(1, primary=0), {"no_movement"}),
        (terzaghi(1, range(200), primary=0, at_once=0.02, scatter=0.01), {"only_noise"}),
        (terzaghi(1)[:10], {"not_finished"}),  # it stops at 80 %
        (terzaghi(2000), {"no_straight_start", "no_corrected_zero"}),  # over in six seconds
        (
            rows(
                BENCH_TIMES, [t and 0.2 + 0.1 * math.log10(t) for t in BENCH_TIMES]
            ),  # creep alone
            {"no_straight_start", "not_finished"},
        ),
    ],
)
def test_why_there_is_no_cv(construct, stage, reasons):
    result = construct(stage, PATH)
    assert result.cv is result.time is None
    [reason] = codes(result)
    assert reason in reasons


@both
def test_a_slip_in_the_readings_is_queried(construct):
    stage = terzaghi(2)
    stage[11] = (stage[11][0], stage[11][1] / 10)
    stage[3] = (Fraction("0.05"), stage[3][1])
    assert codes(construct(stage, PATH))[:2] == ["goes_backwards", "out_of_line"]
