"""This module queries a sampling or receipt date that is later than a test of the sample."""

from collections.abc import Iterable, Iterator
from zoneinfo import ZoneInfo

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.measurement.dates import day
from labtests.models import Laboratory, Sample

from .evaluation import TestFinding, TestResult

LATE_DATE = "date_after_testing"


def dates_after_testing(
    sample: Sample, tests: Iterable[TestResult], laboratory: Laboratory
) -> Iterator[TestFinding]:
    """Yield a warning for each test that was begun before the sample was taken or received.

    Tests of the same day give the same warning, so that one answer serves for them all.
    """
    for result in tests if sample.sampled_on or sample.received_on else ():
        if result.test.source or not (times := result.times):
            continue
        tested = min(times).astimezone(ZoneInfo(laboratory.time_zone)).date()
        # A test in the field is done before anything reaches the laboratory.
        received = None if result.method.is_in_situ else sample.received_on
        for event, when in (("taken", sample.sampled_on), ("received", received)):
            if when and when > tested:
                finding = Finding(
                    Level.WARNING,
                    LATE_DATE,
                    f"The sample is recorded as {event} on {day(when)}, "
                    f"but it was tested on {day(tested)}, which is earlier.",
                    advice="If the sample's date is wrong, edit the sample.",
                    about=event,
                    figures=(str(when), str(tested)),
                )
                yield TestFinding.at(finding, result.test)
