import math
from fractions import Fraction

import pytest

from labtests.mechanics.findings import Level
from labtests.mechanics.formulas.strength.failure import Rule
from labtests.mechanics.formulas.strength.triaxial import (
    PROCEDURES,
    Membrane,
    Specimen,
    Stage,
    compression,
    multistage,
)

from .series import codes, point, rows

BS, ASTM = PROCEDURES["BS"], PROCEDURES["ASTM"]
BARE = Specimen(Fraction(100), Fraction(200))
SHEATHED = Specimen(Fraction(100), Fraction(200), Membrane(Fraction("0.3")))


def giving(percents, stresses):
    """Return the rows that give those strains and uncorrected stresses on 100 by 200 mm."""
    area = Fraction(math.pi) / 400  # m²
    return [(2 * e, q * area / (1 - e / 100)) for e, q in rows(percents, stresses)]


def test_a_peak_by_hand():
    # At 10 mm the area is 7854/0.95 = 8267 mm², so 1 kN is 120.96 kPa. At 20 mm, 1.02 kN is 116.9.
    result = compression(rows((0, 5, 10, 20), (0, 0.7, 1, 1.02)), BARE, BS, Fraction(50))
    assert (result.strain, result.rule, codes(result)) == (Fraction("0.05"), Rule.PEAK, [])
    assert (result.deviator, result.cu) == pytest.approx((120.96, 60.48), abs=0.005)
    assert result.mohr_circle == pytest.approx((110.48, 60.48), abs=0.005)


def test_without_a_peak_the_stress_is_interpolated_at_the_standards_limit():
    readings = giving((0, 6, 12, 18, 24), (0, 60, 80, 92, 98))
    found = [compression(readings, BARE, each) for each in (BS, ASTM)]
    assert [(100 * each.strain, each.deviator) for each in found] == [(20, 94), (15, 86)]
    assert all(each.rule is Rule.LIMIT and not each.findings for each in found)


def test_readings_that_stop_while_rising_are_queried_unless_they_reach_the_limit():
    readings = giving((0, 5, 10, 15), (0, 60, 80, 90))
    early, complete = compression(readings, BARE, BS), compression(readings, BARE, ASTM)
    assert (early.deviator, early.rule, codes(early)) == (90, Rule.LAST_READING, ["still_rising"])
    assert (complete.rule, codes(complete)) == (Rule.LIMIT, [])


def test_the_membrane_is_taken_off_before_the_peak_is_found():
    # It carries 4 × 1400 × 0.3/100 = 16.8 kPa for each unit of strain.
    result = compression(giving((0, 5, 10, 20), (0, 40, 50, 51)), SHEATHED, BS)
    assert (result.strain, result.rule) == (Fraction("0.1"), Rule.PEAK)
    assert (result.deviator, result.membrane_correction) == (Fraction("48.32"), Fraction("1.68"))


@pytest.mark.parametrize(("peak", "correction"), [(33, "1.68"), (34, "0")])
def test_astm_ignores_a_membrane_that_carries_5_percent_or_less(peak, correction):
    result = compression(giving((0, 5, 10, 15), (0, 25, peak, 30)), SHEATHED, ASTM)
    assert result.membrane_correction == peak - result.deviator == Fraction(correction)


def test_a_laboratorys_membrane_curve_is_scaled_to_the_specimen():
    membrane = Membrane(Fraction("0.4"), curve=tuple(rows((0.05, 0.15), (1, 2))))
    assert membrane.correction(Fraction("0.1"), Fraction(76)) == Fraction("1.5")
    specimen = Specimen(Fraction(100), Fraction(200), membrane)
    result = compression(giving((0, 10, 20), (0, 50, 70)), specimen, BS)
    assert result.membrane_correction == Fraction("1.52")  # 2 × 0.38 × 2
    assert codes(result) == ["beyond_the_membrane_curve"]


def test_an_engineer_moves_the_failure_along_the_curve():
    readings = giving((0, 5, 10, 20), (0, 40, 50, 45))
    result = compression(readings, BARE, BS, moved={"failure": point(0.075, 999)})
    assert (result.deviator, result.rule, result.is_by_hand) == (45, Rule.BY_HAND, True)
    assert result.handles == {"failure": point(0.075, 45)}
    beyond = compression(readings, BARE, BS, moved={"failure": point(0.21)})
    assert (beyond.cu, codes(beyond), len(beyond.points)) == (None, ["beyond_the_readings"], 4)


@pytest.mark.parametrize(
    ("length", "procedure", "is_queried"),
    [(179, BS, True), (180, BS, False), (310, BS, False), (190, ASTM, True), (310, ASTM, True)],
)
def test_the_specimens_shape(length, procedure, is_queried):
    specimen = Specimen(Fraction(100), Fraction(length))
    result = compression(rows((0, 5, 10), (0, 1, 1)), specimen, procedure)
    assert codes(result) == ["specimen_shape"] * is_queried


def test_each_stage_has_its_strength_on_the_first_length():
    stages = [
        Stage(Fraction(50), giving((0, 2, 4), (0, 50, 60))),
        Stage(Fraction(100), giving((4, 6, 8), (60, 68, 70))),
        Stage(Fraction(200), giving((8, 16, 24), (70, 78, 82))),
    ]
    found = multistage(stages, BARE, BS)
    assert [each.mohr_circle for each in found] == [(80, 30), (135, 35), (240, 40)]
    assert [100 * each.strain for each in found] == [4, 8, 20]
    assert [[f.level for f in each.findings] for each in found] == [[Level.NOTE], [Level.NOTE], []]


def test_a_stage_that_does_not_follow_the_one_before_is_queried():
    stage = Stage(Fraction(50), giving((0, 2, 4), (0, 60, 60)))
    late = Stage(Fraction(100), giving((21, 22, 23), (60, 62, 62)))
    _, again, beyond = multistage([stage, stage, late], BARE, BS)
    assert codes(again) == ["cell_pressure_not_raised", "strain_starts_again"]
    assert (beyond.cu, codes(beyond)) == (None, ["beyond_the_limit"])


@pytest.mark.parametrize(
    ("readings", "specimen", "reason"),
    [
        (rows((0, 1), (0, 1)), BARE, "too_few_readings"),
        (rows((0, 1, 2), (1, 1, 1)), BARE, "no_load"),
        (rows((0, 1, 2), (0, -1, -2)), BARE, "no_load"),
        (rows((1, 1, 1), (0, 1, 2)), BARE, "no_movement"),
        (rows(range(20), (0.01, -0.01) * 10), BARE, "only_noise"),
        (rows((0, 100, 200), (0, 1, 2)), BARE, "shortening_too_large"),
        (rows((0, 1, 2), (0, 1, 2)), Specimen(Fraction(0), Fraction(200)), "not_positive"),
    ],
)
def test_why_there_is_no_strength(readings, specimen, reason):
    result = compression(readings, specimen, BS)
    assert (result.cu, result.rule, codes(result)) == (None, None, [reason])
