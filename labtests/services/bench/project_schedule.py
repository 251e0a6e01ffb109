"""Saves what is to be tested and by when: a project's schedule, due dates and specimens."""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

from django.db import transaction

from labtests.mechanics.measurement.units import Amount
from labtests.methods import METHODS
from labtests.models import Change, Project, Sample, Test, User
from labtests.selectors.bench import scheduled_tests
from labtests.selectors.samples import samples
from labtests.services import history
from labtests.services.authorship import note_edit
from labtests.services.guards import Refusal, lock_all, require_role
from labtests.services.numbering import give_own_numbers
from labtests.services.stored_summaries import refresh_summaries, refresh_summary

from .scheduling import lock_open_test, refuse_if_referred_to, usual_options

Tick = tuple[int, str]  # a sample's ID and a method's key


class ScheduleChanges(NamedTuple):
    """Counts what one saving of a schedule changed."""

    tests_added: int
    tests_removed: int
    due_dates: int  # samples whose due date was set, changed or cleared
    urgencies: int  # samples that became urgent, or stopped being urgent


@transaction.atomic
def change_schedule(
    *,
    actor: User,
    project: Project,
    add: Collection[Tick] = (),
    remove: Collection[Tick] = (),
    plans: Mapping[int, Mapping[str, Any]] | None = None,
) -> ScheduleChanges:
    """Add and remove tests, set samples' due dates and urgency, and count what changed.

    `plans` holds each sample's new fields, by its ID. A sample that already has a test of a method
    gets no second one. Removing a test is refused if it has begun, or is the reference of a test
    that stays.
    """
    require_role(actor)
    plans = plans or {}
    chosen = Sample.objects.filter(
        borehole__project=project, void_reason="", pk__in={*dict([*add, *remove]), *plans}
    )
    lock_all(chosen)
    by_id = samples().filter(pk__in=chosen).in_bulk()
    scheduled = list(scheduled_tests().filter(sample__in=chosen))
    taken = {(test.sample_id, test.method) for test in scheduled}
    new = [
        Test(sample=by_id[pk], method=method, options=usual_options(method, project))
        for pk, method in dict.fromkeys(add)
        if pk in by_id and (pk, method) not in taken
    ]
    unwanted = [test for test in scheduled if (test.sample_id, test.method) in remove]
    for test in unwanted:
        name = f"The {METHODS[test.method].title.lower()} test of {by_id[test.sample_id]}"
        if test.has_begun:
            raise Refusal(
                f"{name} has begun since you opened this page, so it cannot be taken off the "
                "schedule."
            )
        refuse_if_referred_to(test, name, leaving=unwanted)
    give_own_numbers(actor, dict.fromkeys(test.sample for test in new))
    Test.objects.bulk_create(new)
    Change.objects.bulk_create(
        history.change(actor, by_id[test.sample_id], METHODS[test.method].title, what)
        for tests, what in ((new, "Scheduled"), (unwanted, "Taken off the schedule"))
        for test in tests
    )
    Test.objects.filter(pk__in=[test.pk for test in unwanted]).delete()
    changed: Counter[str] = Counter()
    for pk in plans.keys() & by_id.keys():
        changed.update(history.save_changes(actor, by_id[pk], "Sample", by_id[pk], plans[pk]))
    refresh_summaries(chosen.filter(pk__in={test.sample_id for test in new + unwanted}))
    return ScheduleChanges(len(new), len(unwanted), changed["due_on"], changed["is_urgent"])


@transaction.atomic
def plan_test(*, actor: User, test: Test, due_on: date | None, is_urgent: bool) -> None:
    """Set one test's own due date and urgency."""
    require_role(actor)
    test = lock_open_test(test)
    fields = {"due_on": due_on, "is_urgent": is_urgent}
    history.save_changes(actor, test.sample, METHODS[test.method].title, test, fields)


@transaction.atomic
def name_specimen(*, actor: User, test: Test, ref: str, depth: Amount | None) -> None:
    """Set the name and the depth of the specimen that a test is carried out on.

    The tests of one specimen give one set of results, separate from the sample's other specimens.
    """
    require_role(actor)
    test = lock_open_test(test)
    if depth and str(depth) != str(test.specimen_depth):
        _check_depth(test.sample, depth)
    fields = {"specimen_ref": " ".join(ref.split()), "specimen_depth": depth}
    if history.save_changes(actor, test.sample, METHODS[test.method].title, test, fields):
        note_edit(actor, test)
        refresh_summary(test.sample)


def _check_depth(sample: Sample, depth: Amount) -> None:
    """Refuse a specimen's depth that lies outside its sample."""
    if sample.top and depth.base < sample.top.base:
        why = f"The specimen's depth, {depth}, is above the top of the sample, {sample.top}."
        raise Refusal(by_field={"specimen_depth": why})
    if sample.base and depth.base > sample.base.base:
        why = f"The specimen's depth, {depth}, is below the base of the sample, {sample.base}."
        raise Refusal(by_field={"specimen_depth": why})
