"""Tests both sides of every rule, with expected classes read from the standards' tables."""

from fractions import Fraction
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from labtests.mechanics import uscs, usda_texture
from labtests.mechanics.classification.aashto import aashto
from labtests.reports.charts.texture import spot, texture_triangle

CLAY, SILT, SILTY_CLAY = {"ll": 40, "pl": 20}, {"ll": 40, "pl": 30}, {"ll": 25, "pl": 19}
WELL = {"cu": 8, "cc": 2}


@pytest.mark.parametrize(
    ("shares", "more", "symbol", "name"),
    [
        ((0, 50, 50), CLAY, "CL", "sandy lean clay"),
        ((0, 50.1, 49.9), CLAY, "SC", "clayey sand"),
        ((0, 0, 100), {"ll": 40, "pl": 25.4}, "CL", "lean clay"),  # on the A-line
        ((0, 0, 100), {"ll": 40, "pl": 25.41}, "ML", "silt"),
        ((0, 0, 100), {"ll": 120, "pl": 47}, "CH", "fat clay"),
        ((0, 0, 100), {"ll": 120, "pl": 48}, "MH", "elastic silt"),
        ((0, 0, 100), {"ll": 50, "pl": 20}, "CH", "fat clay"),
        ((0, 0, 100), {"ll": 49.9, "pl": 20}, "CL", "lean clay"),
        ((0, 0, 100), {"ll": 22, "pl": 18}, "CL-ML", "silty clay"),
        ((0, 0, 100), {"ll": 22, "pl": 18.1}, "ML", "silt"),
        ((0, 0, 100), {"ll": 22.1, "pl": 15.1}, "CL-ML", "silty clay"),
        ((0, 0, 100), {"ll": 22.1, "pl": 15}, "CL", "lean clay"),
        ((0, 0, 100), {"ll": 30, "pl": 23}, "ML", "silt"),  # PI 7, but below the A-line
        ((0, 0, 100), {"pl": "NP"}, "ML", "silt"),
        ((0, 0, 100), {"ll": 20, "pl": 21}, "ML", "silt"),
        ((0, 14.9, 85.1), CLAY, "CL", "lean clay"),
        ((7.5, 7.5, 85), CLAY, "CL", "lean clay with sand"),
        ((15, 14.9, 70.1), CLAY, "CL", "lean clay with gravel"),
        ((15, 15, 70), CLAY, "CL", "sandy lean clay with gravel"),
        ((15.1, 14.9, 70), SILT, "ML", "gravelly silt"),
        ((20, 15, 65), SILT, "ML", "gravelly silt with sand"),
        ((0, 0, 100), CLAY | {"ll_dried": 30}, "CL", "lean clay"),
        ((0, 0, 100), CLAY | {"ll_dried": 29.9}, "OL", "organic clay"),
        ((0, 20, 80), {"ll": 80, "pl": 50, "ll_dried": 50}, "OH", "organic silt with sand"),
        ((0, 0, 100), {"peat": True}, "PT", "peat"),
        ((96, 0, 4), {"cu": 4, "cc": 1}, "GW", "well-graded gravel"),
        ((96, 0, 4), {"cu": 3.99, "cc": 1}, "GP", "poorly graded gravel"),
        ((48, 48, 4), {"cu": 6, "cc": 3}, "SW", "well-graded sand with gravel"),
        ((48.1, 47.9, 4), {"cu": 5.99, "cc": 3}, "GW", "well-graded gravel with sand"),
        ((14.9, 81.1, 4), {"cu": 5.99, "cc": 2}, "SP", "poorly graded sand"),
        ((15, 81, 4), {"cu": 6, "cc": 0.99}, "SP", "poorly graded sand with gravel"),
        ((0, 95.1, 4.9), {"cu": 6, "cc": 3.01} | CLAY, "SP", "poorly graded sand"),
        ((0, 95, 5), WELL | CLAY, "SW-SC", "well-graded sand with clay"),
        ((0, 88, 12), WELL | SILTY_CLAY, "SW-SC", "well-graded sand with silty clay"),
        ((0, 87.9, 12.1), WELL | SILTY_CLAY, "SC-SM", "silty, clayey sand"),
        ((70, 20, 10), WELL | {"pl": "NP"}, "GW-GM", "well-graded gravel with silt and sand"),
        ((70, 10, 20), {"ll": 60, "pl": 40}, "GM", "silty gravel"),
        ((20, 60, 20), SILT | {"ll_dried": 20}, "SM", "silty sand with organic fines and gravel"),
        ((0, 97, 3), {"cu": 2}, "SP", "poorly graded sand"),
    ],
)
def test_uscs(shares, more, symbol, name):
    found = uscs(**dict(zip(("gravel", "sand", "fines"), shares, strict=True)), **more)
    assert (found.symbol, found.name, found.needs) == (symbol, name, "")


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (
            {"sand": 89, "fines": 11} | CLAY,
            "SW-SC or SP-SC. The class cannot be decided without sedimentation, for Cu and Cc.",
        ),
        (
            {"sand": 70, "fines": 30},
            "SC, SC-SM or SM. The class cannot be decided without the liquid and plastic limits.",
        ),
        (
            {"sand": 0, "fines": 100, "ll": 60},
            "CH or MH. The class cannot be decided without the plastic limit.",
        ),
        (
            {"sand": 0, "fines": 100, "looks_organic": True} | CLAY,
            "CL or OL. The class cannot be decided without the liquid limit after oven drying.",
        ),
    ],
)
def test_lacking_data_give_the_candidates_and_the_missing_test(given, text):
    assert str(uscs(gravel=0, **given)) == text


@pytest.mark.parametrize("sand", [10, -1, float("nan"), float("inf")])
def test_shares_that_are_no_whole_are_refused(sand):
    with pytest.raises(ValueError, match=r"add up|zero or more"):
        uscs(gravel=40, sand=sand, fines=40)
    with pytest.raises(ValueError, match=r"add up|zero or more"):
        usda_texture(sand=sand, silt=40, clay=40)


@pytest.mark.parametrize(
    ("numbers", "symbol"),
    [
        ((50, 30, 15, 25, 6), "A-1-a (0)"),
        ((51, 30, 15, 25, 6), "A-1-b (0)"),
        ((50, 31, 15, 25, 6), "A-1-b (0)"),
        ((50, 30, 16, 25, 6), "A-1-b (0)"),
        ((50, 30, 15, 25, 7), "A-2-4 (0)"),
        ((90, 50, 25, None, 0), "A-1-b (0)"),
        ((90, 50, 26, None, 0), "A-2-4 (0)"),
        ((90, 51, 10, None, 0), "A-3 (0)"),
        ((90, 51, 11, None, 0), "A-2-4 (0)"),
        ((90, 51, 10, 20, 1), "A-2-4 (0)"),
        ((90, 80, 35.4, 41, 10), "A-2-5 (0)"),
        ((90, 80, 35, 40, 30), "A-2-6 (4)"),  # 0.01 × 20 × 20
        ((90, 80, 35, 41, 11), "A-2-7 (0)"),
        ((90, 80, 35.6, 40, 10), "A-4 (0)"),
        ((90, 80, 60, 25, 1), "A-4 (0)"),  # 3.1 − 4.05 is negative
        ((90, 80, 60, 41, 10), "A-5 (5)"),
        ((90, 80, 55, 40, 25), "A-6 (10)"),
        ((90, 90, 80, 90, 50), "A-7-5 (46)"),
        ((90, 90, 55, 60, 30), "A-7-5 (14)"),
        ((90, 90, 55, 60, 31), "A-7-6 (14)"),
        ((90, 90, 55, 30, None), "A-4 or A-6"),
    ],
)
def test_aashto(numbers, symbol):
    assert aashto(*(None if n is None else Fraction(str(n)) for n in numbers)).symbol == symbol


@pytest.mark.parametrize(
    ("shares", "name"),
    [
        ((30, 40, 30), "clay loam"),
        ((55, 15, 30), "sandy clay loam"),
        ((33.3, 33.3, 33.3), "clay loam"),
        ((85.1, 14.9, 0), "sand"),
        ((85.3, 14.1, 0.6), "loamy sand"),  # silt + 1.5 clay is exactly 15
        ((52, 41, 7), "loam"),
        ((0, 60, 40), "silty clay"),
    ],
)
def test_usda_texture(shares, name):
    assert usda_texture(**dict(zip(("sand", "silt", "clay"), shares, strict=True))) == name


def is_inside(point, outline):
    """Return whether the point is in the polygon, or within a tenth of a pixel of its outline."""
    (x, y), crossings = point, 0
    for (x1, y1), (x2, y2) in pairwise(outline):
        along = min(
            max(
                ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2), 0
            ),
            1,
        )
        if (x1 + along * (x2 - x1) - x) ** 2 + (y1 + along * (y2 - y1) - y) ** 2 < 0.01:
            return True
        crossings += (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
    return crossings % 2 == 1


def test_every_whole_percent_has_one_class_and_lies_in_the_region_drawn_for_it():
    drawn = {
        shape.get("data-region"): [
            tuple(map(float, xy.split(","))) for xy in shape.get("points").split()
        ]
        for shape in ElementTree.fromstring(texture_triangle([]).svg).findall("*[@data-region]")
    }
    assert len(drawn) == 12
    for sand in range(101):
        for clay in range(101 - sand):
            name = usda_texture(sand=sand, silt=100 - sand - clay, clay=clay)
            assert is_inside(spot(sand, clay), drawn[name]), (sand, clay, name)


def test_the_reason_for_a_class_is_in_whole_sentences():
    assert uscs(gravel=10, sand=82, fines=8, ll=40, pl=20, cu=7, cc=2).reason == (
        "The soil has 8 % fines, and more sand than gravel. Cu is 7. Cc is 2. "
        "With LL 40 and PI 20, the soil plots above the A-line."
    )
