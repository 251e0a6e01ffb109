"""Records and corrects readings."""

from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction
from django.utils import timezone

from labtests.models import Change, Laboratory, Test, User
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.guards import lock_sample, require_not_void, require_role
from labtests.services.stored_summaries import store_summaries

from .entries import Entry
from .equipment import note_overdue
from .recorder import Recorder
from .scheduling import gone, require_open


@transaction.atomic
def record_readings(*, actor: User, test: Test, entries: Sequence[Entry]) -> SampleResults:
    """Save all the entries or none, and return the sample's new results.

    The sample is locked, the entries are written, and the results are derived. Entries that are
    impossible together roll everything back. Otherwise the history and the summary are stored with
    them. An entry whose token is stored already is a resend, and is skipped.
    """
    require_role(actor)
    sample, laboratory = lock_sample(test.sample_id), Laboratory.current()
    tests = stored_tests([sample])[sample.pk]
    stored = next((each for each in tests if each.test.pk == test.pk), None)
    if stored is None:
        raise gone(sample)

    recorder = Recorder(actor, stored, laboratory)
    if fresh := [entry for entry in entries if not recorder.is_stored(entry)]:
        require_not_void(sample)
        require_open(stored.test)
        recorder.enter_all([_with_what_was_seen(entry, stored) for entry in fresh])
        last = max(entry.read_at for entry in fresh)
        if recorder.changes and note_overdue(stored.test, timezone.localdate(last)):
            stored.test.save(update_fields=["overdue"])
    results = derive(sample, tests, laboratory)
    recorder.refuse_impossible_together(results.of_test(test.pk))
    if recorder.changes:
        Change.objects.bulk_create(recorder.changes)
        store_summaries([results])
    return results


def _with_what_was_seen(entry: Entry, stored: StoredTest) -> Entry:
    """Return the entry with the cell's reading as `seen`, if the person saw that reading earlier.

    The entry that they typed over may have been refused, and then it never replaced the reading.
    """
    determination = stored.determinations.get(entry.number)
    token = determination.token_of(entry.slot) if determination else ""
    return replace(entry, seen=token) if token in entry.seen_before else entry
