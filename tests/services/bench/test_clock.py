"""A timed test runs from the start of its clock, and its readings are held to their times."""

from datetime import timedelta

import pytest
from django.utils import timezone

from labtests.models import Reading, Test
from labtests.services.bench.clock import set_clock
from labtests.services.derivation.results.deriving import results_of

FIRST = {"soil": "50", "reading": "45", "temperature": "20", "blank": "5"}
QUERY = ("warning", "off_time")


def read_after(lab, seconds):
    """Return a hydrometer test whose 2 min reading was entered that long after its start."""
    test = lab.test(lab.sample(gs="2.65"), "hydrometer", FIRST)
    entered = timezone.now().replace(microsecond=0)
    Reading.objects.update(taken_at=entered)
    start = entered - timedelta(seconds=seconds)
    set_clock(actor=lab.technician, test=test, started_at=start, is_ended=False)
    return test


@pytest.mark.parametrize(
    ("seconds", "is_queried"), [(0, True), (84, True), (90, False), (240, False), (246, True)]
)
def test_a_reading_may_be_entered_30_seconds_early_or_2_minutes_late(lab, seconds, is_queried):
    assert (QUERY in lab.findings(read_after(lab, seconds).sample)) is is_queried


def test_an_older_approval_gets_no_new_warning_about_an_early_reading(lab):
    test = read_after(lab, 60)
    lab.certify(test.sample)
    assert QUERY in lab.findings(test.sample)
    kept = Test.objects.get().approved_under
    del kept["queries_early_readings"]
    Test.objects.update(approved_under=kept)
    assert QUERY not in lab.findings(test.sample)


def test_a_cylinder_is_not_running_until_its_clock_starts(lab):
    test = lab.test(lab.sample(gs="2.65"), "hydrometer", {"soil": "50"})
    assert results_of(test.sample).tests[0].progress == "in progress"
    set_clock(actor=lab.technician, test=test, started_at=timezone.now(), is_ended=False)
    assert results_of(test.sample).tests[0].progress == "running"


def test_a_confirmed_time_is_shown_once(lab, web):
    test = read_after(lab, 0)
    lab.enter(test, {"time": "2"}, reason="Read on time")
    for address in (test.get_absolute_url(), test.sample.get_absolute_url()):
        assert ">2</del>" not in web.get(address).text
    lab.enter(test, {"time": "3"}, reason="Typing slip")
    assert web.get(test.sample.get_absolute_url()).text.count(">2</del>") == 1
