"""A sedimentation's reading is queried if it is out of line with its neighbours."""

import pytest

from labtests.models import Test
from labtests.services import derive_phase_properties
from tests.laboratory import page_text, tins
from tests.validation.examples import HYD_1, HYD_4

QUERY = ("warning", "out_of_line")


def settled(lab, readings, gs="2.65"):
    """Return a test of 50 g with a blank of 5, so that with Gs 2.65 each division is 2 %."""
    count = len(readings)
    times = [2, 5, 15, 30, 60][:count]
    first, *rest = tins(time=times, reading=readings, temperature=[20] * count, blank=[5] * count)
    return lab.test(lab.sample(gs=gs), "hydrometer", first | {"soil": 50}, *rest)


@pytest.mark.parametrize("gs", ["2.65", None])
def test_a_fall_from_41_to_6_is_queried_at_the_bench_until_it_is_corrected(lab, web, gs):
    test = settled(lab, [41, 6], gs)
    said = "falls from 72 % at 2 min to 2 % at 5 min"
    assert said in lab.findings(test.sample)[QUERY]
    assert said in page_text(web.get(test.get_absolute_url()))
    lab.enter(test, {}, {"reading": 36}, reason="Typing slip")
    assert QUERY not in lab.findings(test.sample)


@pytest.mark.parametrize(("second", "is_queried"), [(26.5, False), (26, True)])
def test_the_limit_is_60_points_while_the_size_halves(lab, second, is_queried):
    # L is 9.571 cm at 41, 11.949 at 26.5 and 12.031 at 26. So the size halves 0.501 or 0.496 times,
    # which allows 30.1 points for a fall of 29, or 29.8 points for a fall of 30.
    test = settled(lab, [41, second])
    assert (QUERY in lab.findings(test.sample)) == is_queried


@pytest.mark.parametrize(("gs", "code"), [("2.65", "curve_falls"), (None, "out_of_line")])
def test_a_rise_gets_one_warning_with_or_without_a_gs(lab, gs, code):
    findings = lab.findings(settled(lab, [31, 28, 42], gs).sample)
    assert [found for level, found in findings if level == "warning"] == [code]


def test_a_pipettes_samplings_are_compared_too(lab):
    specimen = {"soil": 20, "suspension": 500, "pipette_volume": 10}
    specimen |= {"blank_bottle": 10, "blank_dry": 10}
    first, *rest = tins(size=[0.02, 0.015], bottle_mass=[10, 10], residue=[10.32, 10.032])
    test = lab.test(lab.sample(), "pipette", first | specimen, *rest, sizes="stated")
    assert "from 80 % at 0.02 mm to 8 % at 0.015 mm" in lab.findings(test.sample)[QUERY]


@pytest.mark.parametrize("gs", ["2.65", None])
def test_the_published_examples_are_not_queried(lab, gs):
    for rows, instrument in (([HYD_1[0] | {"soil": 50}, *HYD_1[1:]], ""), (HYD_4, "151H")):
        test = lab.test(lab.sample(gs=gs), "hydrometer", *rows, instrument=instrument)
        assert all(each.outcome.step for each in _readings(test))
        assert QUERY not in lab.findings(test.sample)


def _readings(test):
    return derive_phase_properties(test.sample).of_test(test.pk).determinations


def test_a_test_that_was_approved_before_the_check_existed_gains_no_warning(lab):
    test = settled(lab, [41, 6])
    lab.certify(test.sample)
    assert QUERY in lab.findings(test.sample)
    approved = Test.objects.get()
    del approved.approved_under["queries_settling"]
    approved.save()
    assert QUERY not in lab.findings(test.sample)
