"""This module explains why a test is not in use, and warns when two tests disagree."""

from collections.abc import Iterator
from fractions import Fraction

from labtests.mechanics.findings import Finding, Level
from labtests.mechanics.quantities import Quantity
from labtests.methods.framework.reported_results import SPECIMEN_OF
from labtests.models import IN_HAND, Status

from .combination import InUse
from .evaluation import TestFinding, TestResult
from .specimens import specimen_key

TESTS_MAY_DIFFER_BY = Fraction(5, 100)  # of the larger result, before a reviewer must say why


def set_aside_for(chosen: list[TestResult], tests: list[TestResult]) -> list[TestResult]:
    """Return those of the `tests` that an engineer set aside in favour of one of the `chosen`."""
    ids = {each.test.pk for each in chosen}
    return [each for each in tests if each.test.set_aside_for_id in ids]


def notes_on_unused(tests: list[TestResult], in_use: InUse) -> Iterator[TestFinding]:
    """Yield a finding for each test that has a result and is not in use."""
    for other in tests:
        used = in_use.get(other.method.aspect)
        if other is used or (used is None and other.test.status == Status.SET_ASIDE):
            continue
        given = (each for each in other.method.results if each.name in other.values)
        quantity = next((each for each in given if not used or each.name in used.values), None)
        if quantity is None:
            if used and other.test.source and other.points:
                title = other.method.title.lower()
                message = f"The other laboratory reported a second {title}, which is not used."
                yield _note(message, other, used)
        elif used is None:
            yield _note(_why_premature(other, quantity), other, other)
        elif _tests_disagree(used, other, quantity.name):
            yield _disagreement(used, other, quantity)
        else:
            yield _note(_which_is_used(used, other, quantity), other, used)


def _text(result: TestResult, quantity: Quantity) -> str:
    return result.conditions.display.text_of(quantity, result.values[quantity.name].value)


def _why_premature(other: TestResult, quantity: Quantity) -> str:
    until = "" if other.test.source else " until this test is approved"
    return (
        f"{quantity.symbol or quantity.title} = {_text(other, quantity)} is not used{until}, "
        "because it would change results that are already approved or in review."
    )


def _which_is_used(used: TestResult, other: TestResult, quantity: Quantity) -> str:
    source = other.test.source.get("laboratory") or "Another test"
    if test := other.options.get(SPECIMEN_OF):
        source = f"The {test} specimen"
    return (
        f"{source} gives {quantity.symbol or quantity.title} = {_text(other, quantity)}. "
        f"The reported result is {_text(used, quantity)}."
    )


def _note(message: str, other: TestResult, owner: TestResult) -> TestFinding:
    """Return a note about the `other` test, which is shown and printed with the `owner`."""
    note = Finding(Level.NOTE, "other_test", message, qualifies=True, about=str(other.test.pk))
    return TestFinding.at(note, owner.test, owner.method.title)


def _tests_disagree(used: TestResult, other: TestResult, name: str) -> bool:
    """Say whether two of our own finished tests of one specimen differ in a main result."""
    if used.test.source or other.test.source or other.missing:
        return False
    if specimen_key(used.test) != specimen_key(other.test):
        return False
    if name not in used.method.headlines + used.method.columns:  # such as the loss in sieving
        return False
    ours, theirs = used.values[name].value, other.values[name].value
    return abs(ours - theirs) > TESTS_MAY_DIFFER_BY * max(abs(ours), abs(theirs))


def _disagreement(used: TestResult, other: TestResult, quantity: Quantity) -> TestFinding:
    """Return a warning for the reviewer of whichever test is approved last.

    Its key is the same whichever of the two is in use, so that one answer serves for both.
    """
    ours, theirs, day = _text(used, quantity), _text(other, quantity), used.dates[-1]
    which = f"of {ours}" if day in other.dates else f"of {day.day} {day:%b}, {ours},"
    is_decided = other.test.status == Status.SET_ASIDE
    finding = Finding(
        Level.WARNING,
        "tests_disagree",
        f"Two {used.method.title.lower()} tests give {quantity.symbol or quantity.title} = "
        f"{ours} and {theirs}. The result {which} is the one reported.",
        advice="" if is_decided else "At review, an engineer chooses which test to report.",
        about="-".join(str(pk) for pk in sorted([used.test.pk, other.test.pk])),
        figures=tuple(sorted(each.values[quantity.name].value for each in (used, other))),
    )
    owner = other if is_decided or other.test.status in IN_HAND else used
    return TestFinding.at(finding, owner.test)
