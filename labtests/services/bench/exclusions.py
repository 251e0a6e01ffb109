"""Leaves a determination out of its test's result, or brings it back."""

from django.db import transaction

from labtests.methods import METHODS
from labtests.models import Test, User
from labtests.services import history
from labtests.services.authorship import note_edit
from labtests.services.derivation.results.evaluation import place_of
from labtests.services.guards import Refusal, require_reason, require_role
from labtests.services.stored_summaries import refresh_summary

from .scheduling import lock_open_test


@transaction.atomic
def exclude_determination(*, actor: User, test: Test, number: int, reason: str) -> None:
    """Leave a determination out of the result. An empty reason brings it back."""
    require_role(actor)
    test, reason = lock_open_test(test), require_reason(reason) if reason.strip() else ""
    determination = test.determinations.filter(number=number).first()
    if determination is None:
        noun = METHODS[test.method].noun
        raise Refusal(f"{noun} {number} has no readings, so there is nothing to exclude.")
    if determination.excluded_because != reason:
        determination.excluded_because = reason
        determination.save()
        note_edit(actor, test)
        what = "Excluded" if reason else "Included again"
        place = place_of(METHODS[test.method], number)
        history.change(actor, test.sample, place, what, reason=reason).save()
        refresh_summary(test.sample)
