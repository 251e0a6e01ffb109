"""Keeps the register of balances and ovens, and records which ones each test used."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from labtests.mechanics.measurement.units import Amount
from labtests.methods import METHODS
from labtests.models import Equipment, Laboratory, Reading, Role, Test, User
from labtests.selectors.samples import with_work_in_hand
from labtests.services import history
from labtests.services.authorship import note_edit
from labtests.services.guards import Refusal, require_role
from labtests.services.stored_summaries import refresh_summaries, refresh_summary

from .scheduling import lock_open_test


@transaction.atomic
def add_equipment(*, actor: User, **fields: Any) -> Equipment:
    require_role(actor, Role.MANAGER)
    equipment = Equipment(**fields)
    with _refreshing_equipment_warnings():
        history.save_new(actor, None, f"Equipment {equipment}", equipment, fields)
    return equipment


@transaction.atomic
def update_equipment(*, actor: User, equipment: Equipment, **fields: Any) -> Equipment:
    require_role(actor, Role.MANAGER)
    equipment = Equipment.objects.select_for_update(no_key=True).get(pk=equipment.pk)
    with _refreshing_equipment_warnings():
        history.save_changes(actor, None, f"Equipment {equipment}", equipment, fields)
    return equipment


@contextmanager
def _refreshing_equipment_warnings() -> Iterator[None]:
    """Refresh the summaries of work in hand if the block changes which kinds of equipment exist.

    A test is warned for naming no balance or oven only while the register has one. So adding the
    first, or retiring the last, changes the warnings.
    """
    before = Laboratory.current().equipment_kinds
    yield
    after = Laboratory.current().equipment_kinds
    changed = [of_example for of_example in after if after[of_example] != before[of_example]]
    refresh_summaries(with_work_in_hand().filter(borehole__project__is_example__in=changed))


@transaction.atomic
def use_equipment(
    *,
    actor: User,
    test: Test,
    balance: Equipment | None,
    oven: Equipment | None,
    oven_temperature: Amount | None,
) -> None:
    """Record the balance, the oven and the oven temperature that a test used.

    The balance's uncertainty is copied onto the test, so that a later calibration changes no
    result.
    """
    require_role(actor)
    test = lock_open_test(test)
    if (
        any(each and each.is_example for each in (balance, oven))
        and not test.sample.project.is_example
    ):
        raise Refusal("Example equipment cannot be used for a real test.")
    fields = {"balance": balance, "oven": oven, "oven_temperature": oven_temperature}
    changed = history.save_changes(actor, test.sample, METHODS[test.method].title, test, fields)
    if not changed:
        return
    if "balance" in changed:
        test.balance_uncertainty = balance.uncertainty if balance else None
    test.overdue = {kind: what for kind, what in test.overdue.items() if kind not in changed}
    readings = Reading.objects.filter(determination__test=test)
    if last := readings.order_by("taken_at").last():
        note_overdue(test, timezone.localdate(last.taken_at))
    test.save()
    note_edit(actor, test)
    refresh_summary(test.sample)


def note_overdue(test: Test, used_on: date) -> bool:
    """Add to `test.overdue` any of its equipment that was overdue for calibration on that day.

    Return whether anything was added, in which case the caller must save the test.
    """

    def overdue() -> Iterator[tuple[str, str]]:
        for each in (test.balance, test.oven):
            if each and each.calibration_due < used_on and each.kind not in test.overdue:
                due = each.calibration_due
                yield each.kind, f"{each} was due for calibration on {due.day} {due:%b %Y}."

    found = dict(overdue())
    test.overdue |= found
    return bool(found)
