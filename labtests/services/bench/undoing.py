"""Undoes entries by their tokens, whether or not they were ever stored."""

from collections.abc import Collection
from uuid import UUID, uuid5

from django.db import transaction

from labtests.models import Reading, Test, User
from labtests.services.guards import Refusal, require_role

from .entries import Entry
from .readings import record_readings
from .recorder import Conflict


@transaction.atomic
def undo_entries(
    *, actor: User, tokens: Collection[UUID], token: UUID, reason: str, seen: Collection[str] = ()
) -> Test | None:
    """Put back what each cell held before these entries of one test. Return that test.

    A browser that lost the answer to an entry cannot know whether it was stored, so an entry that
    was not is passed over. If none was, the result is None. A cell that has been changed again is
    refused, unless its reading's token is among those `seen`. `token` lets a resend be recognised.
    """
    require_role(actor)
    readings = list(Reading.objects.filter(token__in=tokens).select_related("determination__test"))
    if not readings:
        return None
    test = readings[0].determination.test
    entries = [
        Entry(
            reading.determination.number,
            reading.cell,
            _text_before(reading),
            reading.position,
            seen=str(reading.token),
            seen_before=tuple(seen),
            reason=reason,
            token=uuid5(token, str(reading.token)),
        )
        for reading in readings
        if reading.determination.test_id == test.pk
    ]
    try:
        record_readings(actor=actor, test=test, entries=entries)
    except Conflict as conflict:
        raise Refusal(f"{conflict} Open the test to correct the reading.") from conflict
    return test


def require_undone(token: UUID) -> None:
    """Refuse to move a mass to another tin while its first weighing is still saved."""
    if reading := Reading.objects.filter(token=token, is_current=True).first():
        raise Refusal(
            f"This mass is still saved for sample {reading.determination.test.sample}, because "
            "that weighing could not be undone. Correct that test first."
        )


def _text_before(reading: Reading) -> str:
    same_cell = reading.determination.readings.filter(cell=reading.cell, position=reading.position)
    return str(same_cell.filter(pk__lt=reading.pk).last() or "")
