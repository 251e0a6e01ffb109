from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labtests.mechanics.formulas.compaction import CompactionCurve, air_voids_line
from labtests.mechanics.formulas.fill_specification import Specification
from labtests.mechanics.formulas.liquid_limit import SUGGESTED_CONE_FACTORS, cone_factor

POINTS = st.dictionaries(st.integers(20, 400), st.integers(1200, 2300), min_size=3, max_size=8).map(
    lambda points: [(Fraction(w, 1000), Fraction(rho, 1000)) for w, rho in points.items()]
)


def curve(*points):
    return CompactionCurve((Fraction(w, 100), Fraction(str(rho))) for w, rho in points)


@given(POINTS)
def test_the_curve_goes_through_its_points_and_peaks_beside_the_highest(points):
    fitted = CompactionCurve(points)
    assert all(fitted.at(w) == rho for w, rho in points)
    assert CompactionCurve(reversed(points)).peak == fitted.peak
    ordered, highest = sorted(points), max(rho for _, rho in points)
    if highest in (ordered[0][1], ordered[-1][1]):
        assert fitted.peak is None
        return
    optimum, maximum = fitted.peak
    assert ordered[0][0] < optimum < ordered[-1][0]
    assert maximum >= highest
    for step in (Fraction(1, 10**5), Fraction(-1, 10**5)):
        assert fitted.at(optimum + step) <= maximum + Fraction(1, 10**9)


def test_points_on_a_parabola_give_its_vertex():
    # 2 − (w − 12.5)² / 200, at even steps, for which Akima's slopes are the parabola's own.
    points = [(w, 2 - Fraction(2 * w - 25, 2) ** 2 / 200) for w in (8, 10, 12, 14, 16)]
    assert curve(*points).peak == (Fraction("0.125"), 2)


def test_points_of_one_water_content_are_averaged():
    assert curve((8, 1.8), (10, 1.9), (10, 2.1), (12, 1.8)).peak == (Fraction("0.1"), 2)
    assert not curve((8, 1.8), (10, 1.9), (10, 2.1)).can_be_drawn


def test_the_air_voids_lines():
    # At w 10 % and Gs 2.5, a unit of solids takes 0.4 + 0.1 of volume.
    lines = [air_voids_line(Fraction("0.1"), Fraction("2.5"), Fraction(a, 100)) for a in (0, 5)]
    assert lines == [2, Fraction("1.9")]


def test_the_cones_factor_on_both_sides_of_each_band_and_between_rows():
    def factor(mm, w):
        return float(cone_factor(SUGGESTED_CONE_FACTORS, Fraction(mm), Fraction(w) / 100))

    assert [factor(15, w) for w in ("34.9", 35, 50, "50.1")] == [1.057, 1.094, 1.094, 1.098]
    assert (factor("17.5", 30), factor(25, 60)) == (1.036, 0.909)


def test_each_limit_of_a_specification_on_both_sides():
    limits = map(Fraction, ("0.95", "-0.02", "0.01", "0.05"))
    relative, water, air = Specification(*limits).requirements
    for requirement, passes, fails in (
        (relative, "0.94951", "0.94949"),
        (water, "-0.02049", "-0.02051"),
        (water, "0.01049", "0.01051"),
        (air, "0.05049", "0.05051"),
    ):
        assert requirement.is_met_by(Fraction(passes))
        assert not requirement.is_met_by(Fraction(fails))


@pytest.mark.parametrize(
    ("driest", "wettest", "text"),
    [
        ("-0.02", "0.015", "water content from 2 % below the optimum to 1.5 % above the optimum"),
        ("0", None, "water content no drier than the optimum"),
        (None, "0.02", "water content no wetter than 2 % above the optimum"),
    ],
)
def test_a_specification_words_its_water_content_from_the_optimum(driest, wettest, text):
    driest, wettest = (each and Fraction(each) for each in (driest, wettest))
    assert str(Specification(driest=driest, wettest=wettest)) == text
