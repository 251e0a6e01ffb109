from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labtests.mechanics.formulas.strength.envelope import envelope
from labtests.mechanics.formulas.strength.failure import Rule
from labtests.mechanics.formulas.strength.shear_box import (
    ASTM_TRAVEL_LIMIT,
    Box,
    Strength,
    shearing,
)

from .series import codes, point, rows

SQUARE, NORMAL = Box(Fraction(100), Fraction(100)), Fraction(90)  # 0.01 kN is 1 kPa
FIRST = rows((0, 2, 4, 6, 10), (0, 0.5, 0.72, 0.6, 0.5))
LAST = rows((0, 2, 8, 9, 10), (0, 0.33, 0.305, 0.3, 0.295))


def test_the_area_that_still_touches():
    assert Box(Fraction(60), Fraction(50)).area(Fraction(6)) == 2700
    # Two unit circles through each other's centres share 2π/3 − √3/2.
    assert [Box(Fraction(2)).area(Fraction(n)) for n in (0, 1)] == pytest.approx(
        [3.141593, 1.228370]
    )


def test_the_peak_is_from_the_first_traverse_and_the_residual_from_the_last():
    result = shearing([FIRST, LAST, LAST], SQUARE, NORMAL)
    assert (result.peak, result.residual) == (Strength(4, 90, 72), Strength(29, 90, 30))
    assert (result.rule, codes(result), len(result.points)) == (Rule.PEAK, [], 15)
    assert shearing([FIRST], SQUARE, NORMAL).residual is None


def test_the_area_correction_raises_both_stresses_by_each_traverses_own_travel():
    result = shearing([FIRST, LAST], SQUARE, NORMAL, corrects_area=True)
    assert result.peak == Strength(4, Fraction("93.75"), 75)
    assert result.residual == Strength(19, Fraction(9000, 91), Fraction(3000, 91))


def test_the_travel_limit_applies_only_where_there_is_no_peak():
    def read(*forces, limit=ASTM_TRAVEL_LIMIT):
        result = shearing([rows((0, 8, 12, 16), forces)], SQUARE, NORMAL, travel_limit=limit)
        return result.peak.shear, result.rule, codes(result)

    assert read(0, 0.4, 0.5, 0.55) == (45, Rule.LIMIT, [])
    assert read(0, 0.4, 0.5, 0.45) == (50, Rule.PEAK, [])
    assert read(0, 0.4, 0.5, 0.55, limit=None) == (55, Rule.LAST_READING, ["still_rising"])


def test_an_engineer_picks_a_residual_that_is_not_steady():
    unsteady = shearing([FIRST, FIRST], SQUARE, NORMAL)
    assert (unsteady.peak.shear, unsteady.residual, codes(unsteady)) == (72, None, ["not_steady"])
    picked = shearing([FIRST], SQUARE, NORMAL, {"peak": point(3), "residual": point(8)})
    assert (picked.peak.shear, picked.residual.shear, picked.rule) == (61, 55, Rule.BY_HAND)
    swapped = shearing([FIRST], SQUARE, NORMAL, {"peak": point(8), "residual": point(3)})
    assert codes(swapped) == ["residual_above_peak"]


def test_a_traverse_that_cannot_be_read_is_named_and_leaves_the_peak():
    result = shearing([FIRST, LAST, LAST[:2]], SQUARE, NORMAL)
    assert (result.peak.shear, result.residual) == (72, None)
    assert [each.message for each in result.findings] == [
        "Traverse 3: A curve needs at least 3 readings, but this has 2."
    ]
    assert codes(shearing([FIRST], Box(Fraction(10)), NORMAL)) == ["travel_outside_the_box"]
    assert codes(shearing([], SQUARE, NORMAL)) == ["too_few_readings"]


def test_an_envelope_by_hand():
    # The means are 200 and 110, and the slope is (160 − 60)/200.
    result = envelope(rows((100, 200, 300), (62, 106, 162)))
    assert (result.cohesion, result.angle, codes(result)) == (10, pytest.approx(26.56505), [])


def test_a_negative_cohesion_gives_way_to_a_line_through_the_origin():
    result = envelope(rows((100, 200, 300), (40, 100, 160)))
    assert result.lines["free_fit"].at(0) == -20
    assert result.lines["envelope"].slope == Fraction(72_000, 140_000)
    assert (result.cohesion, codes(result)) == (0, ["through_the_origin"])


def test_the_envelope_follows_its_handles():
    points = rows((100, 200, 300), (62, 106, 162))
    result = envelope(points, {"envelope_end": point(100, 110)})
    assert (result.cohesion, result.angle, result.is_by_hand) == (10, 45, True)
    drawn = envelope(points[:1], {"envelope_start": point(0, 0), "envelope_end": point(62, 62)})
    assert (drawn.cohesion, drawn.angle) == (0, 45)
    assert codes(envelope(points, {"envelope_start": point(50, 0)})) == ["negative_cohesion"]
    assert codes(envelope(points, {"envelope_start": point(300, 0)})) == ["upright_line"]


@pytest.mark.parametrize(
    ("normals", "shears", "reasons"),
    [
        ((), (), ["too_few_specimens"]),
        ((50, 50, 50), (30, 31, 32), ["too_few_specimens"]),
        ((50, 100), (40, 30), ["two_specimens", "envelope_falls"]),
    ],
)
def test_why_there_is_no_envelope(normals, shears, reasons):
    result = envelope(rows(normals, shears))
    assert (result.cohesion, result.angle, codes(result)) == (None, None, reasons)


@settings(max_examples=30)
@given(st.sets(st.integers(1, 900), min_size=3, max_size=5), st.integers(0, 40), st.integers(0, 9))
def test_points_on_a_line_give_that_line_exactly(normals, cohesion, sevenths):
    slope = Fraction(sevenths, 7)
    result = envelope(rows(normals, [cohesion + slope * each for each in normals]))
    assert (result.cohesion, result.lines["envelope"].slope, codes(result)) == (cohesion, slope, [])
