"""Recording, correcting and excluding readings."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from labtests.methods import METHODS
from labtests.models import Change, Laboratory, Test, User
from labtests.selectors.readings import stored_tests
from labtests.services import history
from labtests.services.derivation.evaluation import place_of
from labtests.services.derivation.results import SampleResults, derive
from labtests.services.guards import Refusal, lock_sample, require_not_void, require_role
from labtests.services.storing import refresh_summary, store_summaries

from .entries import Entry
from .equipment import note_overdue
from .recorder import Entering
from .scheduling import lock_open_test, require_open


@transaction.atomic
def record_readings(*, actor: User, test: Test, entries: Sequence[Entry]) -> SampleResults:
    """Save all the entries or none. One whose token is stored already is passed over."""
    require_role(actor)
    sample, laboratory = lock_sample(test.sample_id), Laboratory.current()
    tests = stored_tests([sample])[sample.pk]
    stored = next((each for each in tests if each.test.pk == test.pk), None)
    if stored is None:
        raise Refusal("This test has been taken off the schedule.")

    entering = Entering(actor, stored, laboratory)
    if fresh := [entry for entry in entries if not entering.holds(entry)]:
        require_not_void(sample)
        require_open(stored.test)
        entering.enter_all(fresh)
        last = max(entry.taken_at or timezone.now() for entry in fresh)
        if entering.changes and note_overdue(stored.test, timezone.localdate(last)):
            stored.test.save(update_fields=["overdue"])
    results = derive(sample, tests, laboratory)
    entering.refuse_impossible_together(results.of_test(test.pk))
    if entering.changes:
        Change.objects.bulk_create(entering.changes)
        store_summaries([results])
    return results


@transaction.atomic
def exclude_determination(*, actor: User, test: Test, number: int, reason: str) -> None:
    """Leave a repeat out of the result. An empty reason brings it back."""
    require_role(actor)
    test, reason = lock_open_test(test), reason.strip()
    determination = test.determinations.filter(number=number).first()
    if determination is None:
        raise Refusal("There is nothing to exclude: it has no readings.")
    if determination.excluded_because != reason:
        determination.excluded_because = reason
        determination.save()
        what, place = (
            "Excluded" if reason else "Included again",
            place_of(METHODS[test.method], number),
        )
        history.change(actor, test.sample, place, what, reason=reason).save()
        refresh_summary(test.sample)
