from fractions import Fraction

import pytest

from labtests.mechanics import uscs
from labtests.mechanics.classification.british_iso_indian import (
    BRITISH,
    INDIAN,
    ISO,
    indian_group,
    plasticity_class,
)
from labtests.services import derive_phase_properties
from labtests.services.site.projects import update_project
from tests.laboratory import tins


def symbol(chart, ll, pi, **more):
    return plasticity_class(chart, Fraction(ll), Fraction(pi), **more).symbol


@pytest.mark.parametrize(
    ("chart", "ll", "below", "from_it"),
    [
        (BRITISH, 35, "CL ML", "CI MI"),
        (BRITISH, 50, "CI MI", "CH MH"),
        (BRITISH, 70, "CH MH", "CV MV"),
        (BRITISH, 90, "CV MV", "CE ME"),
        (ISO, 35, "ClL SiL", "ClM SiM"),
        (ISO, 50, "ClM SiM", "ClH SiH"),
        (ISO, 70, "ClH SiH", "ClV SiV"),
        (INDIAN, 35, "CL ML", "CI MI"),
        (INDIAN, 50, "CI MI", "CH MH"),
    ],
)
def test_each_band_on_both_sides(chart, ll, below, from_it):
    for limit, expected in ((ll - 1, below), (ll, from_it)):
        assert f"{symbol(chart, limit, limit - 18)} {symbol(chart, limit, 5)}" == expected


@pytest.mark.parametrize(
    ("ll", "pi", "expected"),
    [
        (120, 73, "CE ClV CH"),  # on the A-line
        (120, 72, "ME SiV MH"),
        (22, 3, "ML SiL ML"),
        (22, 4, "CL ClL-SiL CL-ML"),
        (22, 7, "CL ClL-SiL CL-ML"),
        (22, 8, "CL ClL CL"),
    ],
)
def test_clay_and_silt_on_both_sides(ll, pi, expected):
    assert " ".join(symbol(chart, ll, pi) for chart in (BRITISH, ISO, INDIAN)) == expected


def test_organic_and_non_plastic_soils():
    found = [symbol(chart, 42, 22, organic=True) for chart in (BRITISH, ISO, INDIAN)]
    assert found == ["CIO", "ClMO", "OI"]
    assert str(plasticity_class(BRITISH, None, None)) == "NP, non-plastic"


@pytest.mark.parametrize(
    ("soil", "expected"),
    [
        ({"gravel": 80, "sand": 18, "fines": 2, "cu": 4, "cc": 2}, "GP, poorly graded gravel"),
        ({"gravel": 80, "sand": 18, "fines": 2, "cu": 4.01, "cc": 2}, "GW, well-graded gravel"),
        ({"gravel": 8, "sand": 90, "fines": 2, "cu": 6, "cc": 2}, "SP, poorly graded sand"),
        ({"gravel": 8, "sand": 90, "fines": 2, "cu": 6.01, "cc": 2}, "SW, well-graded sand"),
        (
            {"gravel": 2, "sand": 90, "fines": 8, "cu": 6, "cc": 2, "pl": "NP"},
            "SP-SM, poorly graded sand with silt",
        ),
        ({"gravel": 0, "sand": 51, "fines": 49, "ll": 42, "pl": 20}, "SC, clayey sand"),
        (
            {"gravel": 0, "sand": 50, "fines": 50, "ll": 42, "pl": 20},
            "CI, clay of intermediate plasticity",
        ),
        ({"gravel": 0, "sand": 0, "fines": 100, "ll": 34, "pl": 20}, "CL, clay of low plasticity"),
        ({"gravel": 0, "sand": 0, "fines": 100, "ll": 50, "pl": 40}, "MH, silt of high plasticity"),
        ({"gravel": 0, "sand": 0, "fines": 100, "pl": "NP"}, "ML, silt of low plasticity"),
        (
            {"gravel": 0, "sand": 0, "fines": 100, "ll": 42, "pl": 20, "ll_dried": 30},
            "OI, organic soil of intermediate plasticity",
        ),
        ({"gravel": 0, "sand": 0, "fines": 100, "peat": True}, "Pt, peat"),
    ],
)
def test_the_indian_group_symbol(soil, expected):
    ll, cu = (Fraction(soil[name]) if name in soil else None for name in ("ll", "cu"))
    assert str(indian_group(uscs(**soil), ll, cu)) == expected


def test_uscs_takes_np_for_both_limits():
    assert uscs(gravel=0, sand=70, fines=30, ll="NP", pl="NP").symbol == "SM"
    assert uscs(gravel=0, sand=20, fines=80, ll="np").symbol == "ML"
    alone = uscs(ll="NP", pl="NP")
    assert alone.needs == "sieving"
    assert alone.symbol == "ML, SM, GM, SW-SM, SP-SM, GW-GM, GP-GM, SW, SP, GW or GP"
    with pytest.raises(ValueError, match="together"):
        uscs(fines=30)


@pytest.mark.parametrize(
    ("shares", "name"),
    [
        ((90, 8, 2), "well-graded gravel with cobbles"),
        ((70, 28, 2), "well-graded gravel with sand and cobbles"),
        ((70, 22, 8), "well-graded gravel with silt, sand and cobbles"),
    ],
)
def test_uscs_names_cobbles(shares, name):
    soil = dict(zip(("gravel", "sand", "fines"), shares, strict=True))
    assert uscs(**soil, cu=9, cc=2, pl="NP", cobbles=True).name == name


def classified(lab, standard, fines, **coarse):
    """Classify a soil with LL 42, PI 22 and w 31 %, under that family of standards."""
    update_project(actor=lab.engineer, project=lab.project, standard=standard)
    sample = lab.sample()
    masses = {"tare": 0, "dry": 100, "on_125000": 0, "on_2000": 0, "on_75": 100 - fines}
    masses |= {"on_63": 0, "pan": fines} | coarse
    lab.test(sample, "sieving", masses, procedure="dry", sieves="own", more="125 75 2 0.075 0.063")
    trials = tins(blows=[25, 25], tare=[0, 0], wet=[142, 142], dry=[100, 100])
    lab.test(sample, "liquid_limit", *trials, procedure="one_point")
    lab.test(sample, "plastic_limit", {"tare": 0, "wet": 120, "dry": 100})
    lab.test(sample, "water_content", {"tare": 0, "wet": 131, "dry": 100})
    return derive_phase_properties(sample).soil


@pytest.mark.parametrize(
    ("standard", "fines", "leading"),
    [
        ("BS", 42, ["fine-grained", "CI", "SC"]),
        ("BS", 35, ["fine-grained", "CI", "SC"]),
        ("BS", 34, ["coarse-grained", "CI", "SC"]),
        ("ISO", 35, ["fine-grained", "ClM", "SC"]),
        ("ISO", 34, ["coarse-grained", "ClM", "SC"]),
        ("IS", 49, ["coarse-grained", "SC", "CI"]),
        ("IS", 50, ["fine-grained", "CI", "CI"]),
        ("ASTM", 49, ["coarse-grained", "SC", "A-7-6 (7)"]),
        ("ASTM", 50, ["fine-grained", "CL", "A-7-6 (7)"]),
    ],
)
def test_each_project_leads_with_its_own_words(lab, standard, fines, leading):
    classes = classified(lab, standard, fines).classes
    assert [each.symbol for each in classes.values()][:3] == leading
    assert {"uscs", "aashto"} <= classes.keys()


def test_a_sample_has_its_consistency_index_and_its_cobbles(lab):
    soil = classified(lab, "ASTM", 40, on_75000=20, on_75=40)
    assert soil.values["Ic"] == Fraction(42 - 31, 22)
    assert soil.classes["uscs"].name == "sandy lean clay with cobbles"
