"""Starts and ends a test that is read against a clock, such as a hydrometer test."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.measurement.dates import day
from labtests.methods import METHODS
from labtests.models import Test, User
from labtests.services import history
from labtests.services.authorship import note_edit
from labtests.services.guards import Refusal, require_role
from labtests.services.stored_summaries import refresh_summary

from .scheduling import lock_open_test

# A start may lie a little ahead, because cylinders are often set to start a few minutes apart.
_FURTHEST_AHEAD = timedelta(hours=1)


@transaction.atomic
def set_clock(*, actor: User, test: Test, started_at: datetime | None, is_ended: bool) -> None:
    """Set when the test started and whether it has ended, and write each change in the history."""
    require_role(actor)
    test = lock_open_test(test)
    started_at = started_at and started_at.replace(microsecond=0)
    if (
        started_at
        and started_at != test.started_at
        and started_at > timezone.now() + _FURTHEST_AHEAD
    ):
        why = f"The start, {_time_as_text(started_at)}, is more than an hour from now. Check it."
        raise Refusal(by_field={"started_at": why})
    title, changes = METHODS[test.method].title, []
    if started_at != test.started_at:
        old, new = _time_as_text(test.started_at), _time_as_text(started_at)
        changes.append(history.change(actor, test.sample, title, "Start", old=old, new=new))
    if is_ended != test.is_ended:
        changes.append(
            history.change(actor, test.sample, title, "Ended" if is_ended else "Resumed")
        )
    if not changes:
        return
    test.started_at, test.is_ended = started_at, is_ended
    test.save(update_fields=["started_at", "is_ended"])
    for change in changes:
        change.save()
    note_edit(actor, test)
    refresh_summary(test.sample)


def _time_as_text(when: datetime | None) -> str:
    local = when and timezone.localtime(when)
    return f"{day(local)} {local:%H:%M:%S}" if local else ""
