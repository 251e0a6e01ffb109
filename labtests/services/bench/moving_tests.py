"""Moves a test that was entered on the wrong sample."""

from django.db import transaction

from labtests.methods import METHODS
from labtests.models import Sample, Status, Test, User
from labtests.selectors.bench import scheduled_tests
from labtests.services import history
from labtests.services.authorship import note_edit
from labtests.services.guards import (
    Refusal,
    lock_all,
    lock_sample,
    require_not_void,
    require_reason,
    require_role,
)
from labtests.services.numbering import give_own_numbers
from labtests.services.stored_summaries import refresh_summary

from .scheduling import lock_open_test, refuse_if_referred_to, schedule_test
from .worksheets import equip_from

# These fields describe a place on a sample's schedule, so they do not move with the readings.
_PLAN_FIELDS = ("worksheet", "due_on", "is_urgent", "specimen_ref", "specimen_depth", "asked_as")


@transaction.atomic
def move_test(*, actor: User, test: Test, to: Sample, reason: str, schedule_again: bool) -> None:
    """Move a test, with its readings, to the sample `to`.

    If that sample has a test of the same method that has not begun, the moved test replaces it.
    With `schedule_again`, an empty test is left on the old sample. Without it, any test that stands
    in for the moved one takes over its due date and the client's request.
    """
    require_role(actor)
    lock_all(Sample.objects.filter(pk__in=[test.sample_id, to.pk]))
    test, to, reason = lock_open_test(test), lock_sample(to.pk), require_reason(reason)
    source, title = test.sample, METHODS[test.method].title
    _refuse_impossible_move(test, to)
    give_own_numbers(actor, [to])

    if schedule_again:
        empty = schedule_test(actor=actor, sample=source, method=test.method, options=test.options)
        _copy_plan(test, empty)
        if empty.worksheet:
            equip_from(actor, empty.worksheet, empty)
    elif (staying := stand_in_for(test)) and staying.status == Status.TESTING:
        for name in ("due_on", "is_urgent", "asked_as"):
            setattr(staying, name, getattr(staying, name) or getattr(test, name))
        staying.save()
    waiting = scheduled_tests().filter(sample=to, method=test.method, has_begun=False).first()
    worksheet, test.sample = test.worksheet, to
    _copy_plan(waiting or Test(worksheet=worksheet), test)
    if waiting:
        refuse_if_referred_to(waiting)
        waiting.delete()
    note_edit(actor, test)
    for sample in (source, to):
        history.change(actor, sample, title, "Moved", old=source, new=to, reason=reason).save()
        refresh_summary(sample)


def stand_in_for(test: Test) -> Test | None:
    """Return another test that gives the sample the same result, on the same specimen.

    A sample has one when two samples' tests are being swapped and the first has been moved.
    """
    method = METHODS[test.method]

    def purpose(each: Test) -> tuple[str, str]:
        return each.specimen_title, method.variant(method.chosen(each.options))

    others = test.sample.tests.filter(method=test.method, source={}).exclude(pk=test.pk)
    return next((each for each in others if each.is_live and purpose(each) == purpose(test)), None)


def _refuse_impossible_move(test: Test, to: Sample) -> None:
    require_not_void(to)
    if to == test.sample:
        raise Refusal(
            by_field={"sample": f"This test is on {to} already. Enter another lab number."}
        )
    if to.project.is_example != test.sample.project.is_example:
        why = "A test cannot be moved between the example project and a real project."
        raise Refusal(by_field={"sample": why})
    if test.reference_id and to.project != test.sample.project:
        raise Refusal(
            f"This test is compared with another test in project {test.sample.project}, but {to} "
            "is in a different project. First set the test to compare with to “None”."
        )
    refuse_if_referred_to(test)
    if test.dependent_certificates.exists():
        raise Refusal(
            f"This test cannot be moved, because a certificate has used it for {test.sample}. "
            "If the certificate is still current, ask an engineer to withdraw it. "
            f"Then void this test, and enter its readings on {to}."
        )


def _copy_plan(source: Test, test: Test) -> None:
    for name in _PLAN_FIELDS:
        setattr(test, name, getattr(source, name))
    test.save()
