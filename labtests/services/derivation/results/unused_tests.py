"""What is said of a test that is not in use, since another of its kind is."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.conditions import Conditions
from labtests.methods.framework.reported_results import SPECIMEN_OF
from labtests.models import IN_HAND

from .evaluation import TestFinding, TestResult
from .specimens import specimen_key
from .tests_in_use import Combination, InUse, combine

TESTS_MAY_DIFFER_BY = Fraction(5, 100)  # of the larger result, before a reviewer must say why


def passed_over(tests: list[TestResult], in_use: InUse) -> Iterator[TestFinding]:
    for other in tests:
        used = in_use.get(other.method.aspect)
        given = [each for each in other.method.results if each.name in other.values]
        if used and used is not other:
            given = [each for each in given if each.name in used.values]
        if used and used is not other and other.test.source and other.points and not given:
            message = f"A second {other.method.title.lower()} is reported, and is not used."
            yield TestFinding.at(_note(message, other), used.test, used.method.title)
        if other is used or not given:
            continue
        quantity, display = given[0], other.conditions.display
        theirs = display.text_of(quantity, other.values[quantity.name].value)
        who = other.test.source.get("laboratory") or "Another test"
        if test := other.options.get(SPECIMEN_OF):
            who = f"The {test} specimen"
        if used and _tests_disagree(used, other, quantity.name):
            yield _disagreement(used, other, quantity)
            continue
        if used:
            ours = display.text_of(quantity, used.values[quantity.name].value)
            message = f"{who} gives {quantity.symbol or quantity.title} = {theirs}; {ours} is used."
        else:
            until = "" if other.test.source else " until it is approved"
            message = (
                f"{quantity.symbol or quantity.title} = {theirs} is not used{until}, "
                "since it would change results that are approved or in review."
            )
        owner = used or other
        yield TestFinding.at(_note(message, other), owner.test, owner.method.title)


def _note(message: str, other: TestResult) -> Finding:
    return Finding(Level.NOTE, "other_test", message, qualifies=True, about=str(other.test.pk))


def _tests_disagree(used: TestResult, other: TestResult, name: str) -> bool:
    if used.test.source or other.test.source or other.missing:
        return False
    if specimen_key(used.test) != specimen_key(other.test):
        return False
    if name not in used.method.headlines + used.method.columns:  # such as the loss in sieving
        return False
    ours, theirs = used.values[name].value, other.values[name].value
    return abs(ours - theirs) > TESTS_MAY_DIFFER_BY * max(abs(ours), abs(theirs))


def _disagreement(used: TestResult, other: TestResult, quantity: Quantity) -> TestFinding:
    """It is for the reviewer of whichever is approved last, and reads the same from either."""
    values = [each.values[quantity.name].value for each in (used, other)]
    ours, theirs = (used.conditions.display.text_of(quantity, value) for value in values)
    finding = Finding(
        Level.WARNING,
        "tests_disagree",
        f"Two {used.method.title.lower()} tests give {quantity.symbol or quantity.title} = "
        f"{ours} and {theirs}. The first of these is used.",
        advice="Void the one that is wrong, or name their specimens if they are two.",
        about="-".join(str(pk) for pk in sorted([used.test.pk, other.test.pk])),
        figures=tuple(sorted(values)),
    )
    return TestFinding.at(finding, (other if other.test.status in IN_HAND else used).test)


def ahead(result: TestResult, combined: Combination, today: Conditions) -> Iterator[TestFinding]:
    """What is wrong with a test that is not in use, and what would be if it were."""
    yield from result.findings
    if result.has_result:
        trial = combine(combined.in_use | {result.method.aspect: result}, today)
        for finding in trial.phases.findings + trial.soil.findings:
            if finding.level is not Level.NOTE:
                yield replace(finding, test_id=result.test.pk)
