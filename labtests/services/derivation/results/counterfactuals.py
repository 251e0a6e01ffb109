"""This module asks what a sample's results would be if other tests were in use.

No list says which result depends on which test. Each such question is answered by deriving the
results again with a test left out or added, and comparing. The answers here decide a result's
standing, which other tests a certificate cites, and whether an unapproved test may be used.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from labtests.mechanics.findings import Level
from labtests.methods.framework.conditions import Conditions

from .combination import Combination, InUse, combine
from .evaluation import TestFinding, TestResult
from .phases import derive_phases

_HEADLINES = ("w", "rho", "rho_d", "e", "S", "Gs")  # the other phase quantities follow from these


def changed_without(
    left_out: Iterable[TestResult], combined: Combination, today: Conditions
) -> set[str]:
    """Return the names of the results that would be different, or unknown, without those tests."""
    aspects = {each.method.aspect for each in left_out}
    rest = {aspect: each for aspect, each in combined.in_use.items() if aspect not in aspects}
    return combined.differences_from(combine(rest, today))


def would_change_phases(settled: InUse, trial: InUse, today: Conditions) -> bool:
    """Say whether the `trial` tests change a phase property that the `settled` ones give or use."""
    before, after = derive_phases(settled, today), derive_phases(trial, today)
    needed = {name for result in settled.values() for name in result.method.needs}
    for name in _HEADLINES:
        if name in before.determined or (name in needed and name in before.whole.values):
            was = before.whole.values[name]
            # A density specimen's own w is no change, since the natural w is still reported too.
            stays_beside = name == "w" and after.natural_value == was
            if after.whole.values.get(name) != was and not stays_beside:
                return True
    return False


def findings_if_used(
    result: TestResult, combined: Combination, today: Conditions
) -> Iterator[TestFinding]:
    """Yield the warnings and errors that the sample would have if this test were taken into use.

    They let a technician see a problem at the bench, before approval brings the test into use.
    """
    if result.has_result:
        trial = combine(combined.in_use | {result.method.aspect: result}, today)
        for finding in trial.phases.findings + trial.soil.findings:
            if finding.level is not Level.NOTE:
                yield replace(finding, test_id=result.test.pk)
