"""This module gives a test the results of the test that it is measured against."""

from collections.abc import Collection
from dataclasses import replace

from labtests.methods import METHODS
from labtests.methods.framework.conditions import Conditions, Referred
from labtests.models import IN_HAND, Status, Test
from labtests.selectors.readings import StoredTest

from .evaluation import evaluate_test


def title_of_reference(test: Test) -> str:
    method = METHODS[test.method]
    parts = (
        test.sample.title,
        test.specimen_title,
        method.variant_title(method.chosen(test.options)),
    )
    return f"{test.sample} ({', '.join(filter(None, parts))})"


def conditions_for(
    stored: StoredTest, today: Conditions, as_if_approved: Collection[int] = ()
) -> Conditions:
    """Return the conditions to evaluate a test under, with its reference's results if it has one.

    A reference gives nothing until it is approved, so that its readings change no other sample.
    """
    conditions = today.of(stored.test)
    if stored.reference is None:
        return conditions
    other, values = stored.reference.test, {}
    method = METHODS[other.method]
    what = f"the {method.title.lower()} test of {other.sample}"
    if other.status == Status.APPROVED or other.pk in as_if_approved:
        result = evaluate_test(stored.reference, today.of(other))
        obstacle, values = "", {name: each.value for name, each in result.values.items()}
    elif other.status not in IN_HAND or other.sample.void_reason:
        state = Status.VOID if other.sample.void_reason else other.status
        obstacle = f"Choose another test to compare with, because {what} is {state}."
    else:
        obstacle = f"An engineer must first approve {what}."
    variant = method.variant_title(method.chosen(other.options))
    title = ", ".join(filter(None, [what, variant]))
    name = " ".join([other.sample.lab_number, *sorted(other.options.values())])
    return replace(conditions, referred=Referred(title, name, obstacle, values))
