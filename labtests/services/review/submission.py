"""A test's way to review and back: submit, take back, return and reopen."""

from collections.abc import Iterable

from django.db import transaction

from labtests.mechanics.findings import Level
from labtests.methods import METHODS
from labtests.models import Drying, Role, Status, Test, User
from labtests.services import history
from labtests.services.bench.scheduling import gone, lock_open_test
from labtests.services.certified_edits import flag_outdated, follow_references
from labtests.services.derivation.results.sample_results import results_of
from labtests.services.guards import (
    Refusal,
    lock_with_dependents,
    require_not_void,
    require_reason,
    require_role,
)
from labtests.services.stored_summaries import refresh_summary


@transaction.atomic
def submit_test(*, actor: User, test: Test) -> None:
    """Submitting one test by itself ends it, if it was still running."""
    require_role(actor)
    test = lock_open_test(test)
    results = results_of(test.sample)
    errors = [str(f) for f in results.findings_of(test.pk) if f.level is Level.ERROR]
    if obstacles := errors or results.of_test(test.pk).missing:
        raise Refusal(f"{test.sample} cannot be submitted yet. {obstacles[0]}")
    test.is_ended = bool(METHODS[test.method].timing)
    _move(actor, test, Status.SUBMITTED, "Submitted")


def submit_ready(*, actor: User, tests: Iterable[Test]) -> list[Test]:
    """Submit each that is complete, ended and dried to constant mass. Returns the others."""
    held = []
    for test in tests:
        try:
            is_running = METHODS[test.method].timing and not test.is_ended
            if is_running or test.determinations.filter(tins__drying=Drying.AGAIN).exists():
                held.append(test)
            else:
                submit_test(actor=actor, test=test)
        except Refusal:
            held.append(test)
    return held


@transaction.atomic
def take_back_test(*, actor: User, test: Test) -> None:
    require_role(actor)
    _move(actor, _lock_in(test, Status.SUBMITTED), Status.TESTING, "Taken back")


@transaction.atomic
def return_test(*, actor: User, test: Test, reason: str) -> None:
    require_role(actor, Role.ENGINEER)
    test = _lock_in(test, Status.SUBMITTED)
    _move(actor, test, Status.TESTING, "Returned", require_reason(reason))


@transaction.atomic
def reopen_test(*, actor: User, test: Test, reason: str) -> None:
    """The certificates that rest on it are being amended until it is approved again."""
    require_role(actor, Role.ENGINEER)
    test = _lock_in(test, Status.APPROVED, Status.WITHDRAWN)
    test.reopened_because = require_reason(reason)
    test.approved_by, test.approved_under, test.answers = None, None, {}
    _move(actor, test, Status.TESTING, "Reopened", test.reopened_because)
    if flag_outdated([test.sample], test.reopened_because):
        refresh_summary(test.sample)
    follow_references([test], "")


def _lock_in(test: Test, status: Status, *others: Status) -> Test:
    sample = lock_with_dependents(test.sample_id)
    require_not_void(sample)
    current = sample.tests.filter(pk=test.pk).first()
    if current is None:
        raise gone(sample)
    test = current
    if test.status not in (status, *others):
        raise Refusal(f"{METHODS[test.method].title} of {sample} is {test.status}, not {status}.")
    return test


def _move(actor: User, test: Test, status: Status, what: str, reason: str = "") -> None:
    test.status = status
    test.status_note = f"{what} by {actor}: {reason}" if reason else ""
    test.save()
    history.change(actor, test.sample, METHODS[test.method].title, what, reason=reason).save()
    refresh_summary(test.sample)
