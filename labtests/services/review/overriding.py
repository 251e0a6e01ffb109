"""This module lets an engineer's own reading of a curve replace the one that a rule gives."""

from collections.abc import Mapping
from dataclasses import replace

from django.db import transaction

from labtests.mechanics.findings import Level
from labtests.mechanics.formulas.strength.constructions import Moved
from labtests.mechanics.measurement.units import Amount
from labtests.methods import METHODS
from labtests.methods.framework.constructions import with_construction
from labtests.methods.framework.overrides import override_of
from labtests.models import IN_HAND, Role, Sample, Test, User
from labtests.services import history
from labtests.services.authorship import note_edit
from labtests.services.bench.scheduling import gone
from labtests.services.derivation.results.deriving import results_of
from labtests.services.derivation.results.evaluation import TestResult, evaluate_test
from labtests.services.guards import (
    Refusal,
    lock_sample,
    require_not_void,
    require_reason,
    require_role,
)
from labtests.services.stored_summaries import refresh_summary


@transaction.atomic
def override_results(*, actor: User, test: Test, values: Mapping[str, Amount], reason: str) -> None:
    """Set a test's results by hand. With no `values`, go back to those of the fitted curve.

    This counts as work on the test, just as a weighing does.
    """
    sample, result = _lock_for_an_engineer(actor, test)
    test, reason = result.test, require_reason(reason)
    old, test.override = test.override, {}
    conditions = replace(result.conditions, override={})
    if values:
        fitted = evaluate_test(result.stored, conditions)
        if not (result.method.overridable and {*values} <= fitted.values.keys()):
            raise Refusal("The points give no peak, so there is none to override.")
        test.override = override_of(fitted.whole, values, str(actor), reason)
        overridden = evaluate_test(result.stored, conditions)
        if errors := [each for each in overridden.findings if each.level is Level.ERROR]:
            raise Refusal(errors[0].message)
    test.save(update_fields=["override"])
    before, after = (", ".join(each.get("values", {}).values()) for each in (old, test.override))
    title = METHODS[test.method].title
    history.change(actor, sample, title, "Override", old=before, new=after, reason=reason).save()
    note_edit(actor, test)
    refresh_summary(sample)


@transaction.atomic
def move_construction(
    *, actor: User, test: Test, key: str, moved: Moved | None, reason: str, seen: int | None = None
) -> None:
    """Set one of a test's constructions by hand, or accept it as proposed if nothing is `moved`.

    With None, go back to the rule. `seen` is the checksum of the points that the engineer saw.
    This counts as work on the test, just as a weighing does.
    """
    sample, result = _lock_for_an_engineer(actor, test)
    test, reason = result.test, require_reason(reason)
    graph = next((each for each in result.whole.graphs if each.key == key), None)
    if graph is None or seen not in (None, graph.checksum):
        raise Refusal("The readings changed after you opened this page. Look at the chart again.")
    test.override = with_construction(test.override, graph, moved, str(actor), reason)
    test.save(update_fields=["override"])
    what = "Back to the rule" if moved is None else "Set by hand" if moved else "Accepted"
    history.change(actor, sample, result.method.title, graph.title, new=what, reason=reason).save()
    note_edit(actor, test)
    refresh_summary(sample)


def _lock_for_an_engineer(actor: User, test: Test) -> tuple[Sample, TestResult]:
    """Lock the test's sample, and return it with the test's result. Refuse a finished test."""
    require_role(actor, Role.ENGINEER)
    sample = lock_sample(test.sample_id)
    require_not_void(sample)
    if not sample.tests.filter(pk=test.pk).exists():
        raise gone(sample)
    result = results_of(sample).of_test(test.pk)
    if result.test.status not in IN_HAND:
        raise Refusal(f"This test is {result.test.status}, so it cannot be changed.")
    return sample, result
