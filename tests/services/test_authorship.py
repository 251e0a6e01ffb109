"""The second pair of eyes."""

import pytest

from labtests.services.bench.equipment import use_equipment
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.scheduling import describe_test, schedule_test, void_test
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review.submission import take_back_test
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample
from tests.laboratory import CYLINDER, TIN, amount

COOLER = {"balance": None, "oven": None, "oven_temperature": amount("60 °C")}
WORK = {
    "exclusion": lambda actor, test: exclude_determination(
        actor=actor, test=test, number=2, reason="Odd"
    ),
    "procedure": lambda actor, test: describe_test(
        actor=actor, test=test, options={"water": "trimmings"}
    ),
    "deviations": lambda actor, test: describe_test(
        actor=actor, test=test, options={}, deviations="Hot"
    ),
    "equipment": lambda actor, test: use_equipment(actor=actor, test=test, **COOLER),
    "sample's Gs": lambda actor, test: update_sample(
        actor=actor, sample=test.sample, assumed_gs=amount("2.6")
    ),
    "saturation": lambda actor, test: update_sample(
        actor=actor, sample=test.sample, saturated=True
    ),
    "project's Gs": lambda actor, test: update_project(
        actor=actor, project=test.sample.project, assumed_gs=amount("2.6")
    ),
    "tolerance": lambda actor, test: update_laboratory(
        actor=actor, density_spread=amount("0.5 Mg/m³")
    ),
}
NOT_WORK = {
    "description": lambda actor, test: update_sample(
        actor=actor, sample=test.sample, description="Clay"
    ),
    "client": lambda actor, test: update_project(
        actor=actor, project=test.sample.project, client="Other"
    ),
    "another tolerance": lambda actor, test: update_laboratory(
        actor=actor, gs_spread=amount("0.5")
    ),
}


def is_own_work(lab, change):
    test = lab.test(lab.sample(), "density", CYLINDER, CYLINDER | {"mass": "150"})
    take_back_test(actor=lab.manager, test=lab.submit(test.sample).tests.get())
    change(lab.manager, test)
    test.sample.tests.update(status="submitted")
    assert not lab.review(test.sample, by=lab.engineer).own_work
    return bool(lab.review(test.sample, by=lab.manager).own_work)


@pytest.mark.parametrize("change", WORK.values(), ids=WORK)
def test_whoever_changed_what_a_result_rests_on_has_worked_on_it(lab, change):
    assert is_own_work(lab, change)


@pytest.mark.parametrize("change", NOT_WORK.values(), ids=NOT_WORK)
def test_a_change_that_leaves_it_as_it_was_is_no_work_on_it(lab, change):
    assert not is_own_work(lab, change)


def test_setting_a_test_up_before_its_readings_is_none_either(lab):
    test = schedule_test(actor=lab.engineer, sample=lab.sample(), method="water_content")
    use_equipment(actor=lab.engineer, test=test, **COOLER)
    update_project(actor=lab.engineer, project=lab.project, assumed_gs=amount("2.6"))
    lab.enter(test, TIN)
    assert lab.certify(test.sample)


def test_voiding_the_gs_that_it_rested_on_is(lab):
    masses = {"empty": 50, "with_soil": 68, "with_water": 150, "with_soil_and_water": "161.5"}
    solids = lab.test(sample := lab.cylinder(), "particle_density", masses | {"temperature": 20})
    void_test(actor=lab.engineer, test=solids, reason="Too high")
    assert lab.review(lab.submit(sample)).own_work


@pytest.mark.parametrize("answer", [".", "...", "ok", "xxxx", "123", "- -"])
def test_a_warning_is_answered_in_words(lab, answer):
    lab.test(sample := lab.sample(), "water_content", TIN, TIN | {"wet": "140"})
    (warning,) = lab.review(lab.submit(sample)).warnings
    with pytest.raises(Refusal, match="in words"):
        lab.approve(sample, **{warning.key: answer})
    assert lab.approve(sample, **{warning.key: "طبقات"})


def test_a_change_of_class_is_work_on_the_tests_that_give_the_class_alone(lab):
    lab.test(sample := lab.sample(), "water_content", TIN)
    limit = lab.test(sample, "plastic_limit", TIN)
    update_sample(actor=lab.manager, sample=sample, organic="peat")
    own = lab.review(lab.submit(sample), by=lab.manager).own_work
    assert [each.test for each in own] == [limit]
