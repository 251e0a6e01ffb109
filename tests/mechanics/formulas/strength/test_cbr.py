from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labtests.mechanics.formulas.strength.cbr import PROCEDURES, bearing, both_ends, swell
from labtests.mechanics.formulas.strength.curves import Line

from .series import codes, logged, point, rows

BS, ASTM, IS = (PROCEDURES[name] for name in ("BS", "ASTM", "IS"))
BEDDING_IN = rows((0, 1, 2, 3, 4, 6, 8), (0, 0.2, 1, 2, 2.6, 3, 3.2))


@pytest.mark.parametrize(
    ("procedure", "penetrations", "forces"),
    [
        (BS, (0, 2.5, 5), (0, 2.64, 3)),
        (ASTM, (0, 2.54, 5.08), (0, 2.6703, 2.989575)),  # 1.38 and 1.545 MPa
        (IS, (0, 2.5, 5), (0, 2.6870221, 3.0229)),  # 274 and 308.25 kgf
    ],
)
def test_the_standard_forces(procedure, penetrations, forces):
    result = bearing(rows(penetrations, forces), procedure)
    assert (result.first, result.second) == pytest.approx((0.2, 0.15))
    assert (result.cbr, result.reported_at) == (Fraction("0.2"), Fraction(str(penetrations[1])))
    assert (result.toe, result.lines, codes(result)) == (0, {}, [])


def test_the_toe_by_hand():
    # The steepest chord, from (2, 1) to (3, 2), cuts the axis at 1 mm.
    result = bearing(BEDDING_IN, BS)
    assert result.lines == {"tangent": Line(point(1, 0), point(3, 2))}
    assert result.marks == {"first": point(3.5, 2.3), "second": point(6, 3)}
    assert (result.toe, result.cbr, codes(result)) == (1, Fraction(23, 132), [])


def test_the_ratios_follow_a_toe_that_is_moved():
    result = bearing(BEDDING_IN, BS, {"toe": point(0.5, 0.3)})
    assert (result.first, result.second) == (Fraction(20, 132), Fraction(29, 200))
    assert (result.handles, result.is_by_hand) == ({"toe": point(0.5, 0)}, True)
    assert codes(bearing(BEDDING_IN, BS, {"toe": point(-1)})) == ["negative_toe"]


def test_a_higher_second_ratio_is_taken_at_once_by_bs_and_after_a_repeat_by_the_others():
    straight = rows(range(8), range(8))
    assert (bearing(straight, BS).cbr, codes(bearing(straight, BS))) == (Fraction(1, 4), [])
    for procedure in (ASTM, IS):
        once, again = bearing(straight, procedure), bearing(straight, procedure, is_repeat=True)
        assert (once.cbr, codes(once)) == (once.first, ["second_cbr_higher"])
        assert (again.cbr, codes(again)) == (again.second, [])


def test_readings_that_stop_too_soon_give_only_the_first_ratio():
    result = bearing(BEDDING_IN[:5], BS)
    assert (result.first, result.second, result.cbr) == (Fraction(23, 132), None, None)
    assert [each.message for each in result.findings] == [
        "The readings stop at 4 mm, but the CBR at 5 mm needs the force at 6 mm."
    ]


def test_a_curve_that_never_stops_steepening_is_queried():
    assert codes(bearing(rows(range(13), [n * n for n in range(13)]), BS)) == ["toe_uncertain"]


@settings(max_examples=20)
@given(st.integers(0, 8), st.integers(1, 30))
def test_slack_before_the_plunger_bears_does_not_change_the_ratio(slack, strength):
    forces = [Fraction(strength * n, n + 10) for n in range(31)]
    readings = [(Fraction(n, 4), force) for n, force in enumerate([0] * slack + forces)]
    result = bearing(readings, BS)
    assert result.toe == Fraction(slack, 4)
    assert result.first == Fraction(strength, 2) / Fraction("13.2")


def test_a_noisy_logger_of_20000_rows():
    def force(x):  # a toe, a straight part that points at 1 mm, and a gentler part
        return x * x / 4 if x < 2 else min(x - 1, 2.5 + (x - 3.5) / 10)

    result = bearing(logged(force, 8, 20_000, scatter=0.002), BS)
    assert (result.toe, result.cbr) == pytest.approx((1, 2.5 / 13.2), rel=0.04)
    assert codes(result) == []


def test_the_mean_of_the_ends_needs_both_within_a_tenth_of_it():
    assert both_ends(Fraction(9), Fraction(11)).mean == 10
    apart, one = both_ends(Fraction("8.9"), Fraction(11)), both_ends(Fraction(9), None)
    assert (apart.mean, codes(apart)) == (None, ["ends_differ"])
    assert (one.mean, codes(one)) == (None, ["one_end"])


def test_swell_is_a_share_of_the_height_and_keeps_its_sign():
    assert swell(Fraction("2.54"), Fraction(127)).ratio == Fraction("0.02")
    assert swell(Fraction("-1.27"), Fraction(127)).ratio == Fraction("-0.01")
    assert codes(swell(Fraction(1), Fraction(0))) == ["not_positive"]
