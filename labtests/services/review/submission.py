"""This module moves a test to review and back: it submits, takes back, returns and reopens."""

from collections.abc import Iterable, Iterator

from django.db import transaction

from labtests.mechanics.findings import Level
from labtests.methods import METHODS
from labtests.methods.framework.method import Missing
from labtests.models import Drying, Role, Status, Test, User
from labtests.selectors.readings import cell_key
from labtests.services import history
from labtests.services.bench.scheduling import gone, lock_open_test
from labtests.services.certified_edits import flag_outdated, follow_references
from labtests.services.derivation.results.deriving import results_of
from labtests.services.derivation.results.evaluation import TestFinding, TestResult
from labtests.services.derivation.results.oven_tins import oven_tins
from labtests.services.guards import (
    Refusal,
    lock_with_dependents,
    require_not_void,
    require_reason,
    require_role,
)
from labtests.services.stored_summaries import refresh_summary

_STATUS_WORDS: dict[str, str] = {
    Status.TESTING: "at the bench",
    Status.SUBMITTED: "in review",
    Status.APPROVED: "approved",
    Status.WITHDRAWN: "withdrawn",
    Status.SET_ASIDE: "set aside",
    Status.VOID: "void",
    Status.REPORTED: "another laboratory's result",
}


class NotSubmitted(Refusal):
    """Says why a test was not submitted, and which field would put that right, if one would."""

    def __init__(self, test: Test, cause: str, field: str = "") -> None:
        title = METHODS[test.method].title.lower()
        super().__init__(f"The {title} test of {test.sample} was not submitted. {cause}")
        self.test, self.cause, self.field = test, cause, field


@transaction.atomic
def submit_test(*, actor: User, test: Test, only_if_settled: bool = False) -> None:
    """Send a finished test to review. If it was still running, that ends it.

    With `only_if_settled`, a test is refused while it is running or a tin is still losing mass.
    """
    require_role(actor)
    test = lock_open_test(test)
    results = results_of(test.sample)
    result = results.of_test(test.pk)
    errors = (each for each in results.findings_of(test.pk) if each.level is Level.ERROR)
    obstacles = [
        Missing(each.placed(each.message), _field_of(each)) for each in errors
    ] + result.missing
    if only_if_settled:
        obstacles += _unsettled(result)
    if obstacles:
        raise NotSubmitted(test, *obstacles[0])
    test.is_ended = bool(result.method.timing)
    _move(actor, test, Status.SUBMITTED, "Submitted")


def submit_ready(*, actor: User, tests: Iterable[Test]) -> list[NotSubmitted]:
    """Submit each test that is complete and settled, and return why each other one was not."""
    refusals = []
    for test in tests:
        try:
            submit_test(actor=actor, test=test, only_if_settled=True)
        except NotSubmitted as refusal:
            refusals.append(refusal)
        except Refusal as refusal:  # someone else has just submitted, moved or voided it
            refusals.append(NotSubmitted(test, str(refusal)))
    return refusals


def _field_of(error: TestFinding) -> str:
    return cell_key(error.number, error.cells[-1]) if error.number and error.cells else ""


def _unsettled(result: TestResult) -> Iterator[Missing]:
    if result.is_running:
        yield Missing("The test has not been ended. End it after its last reading.")
    for tin in oven_tins(result):
        if tin.drying == Drying.AGAIN:
            sentence = "The soil has not reached constant mass. Dry it further, and weigh it again."
            yield Missing(sentence, cell_key(tin.determination.number, tin.dry_cell))


@transaction.atomic
def take_back_test(*, actor: User, test: Test) -> None:
    """Put a submitted test back on the bench, as any technician may until it is approved."""
    require_role(actor)
    _move(actor, _lock_in(test, Status.SUBMITTED), Status.TESTING, "Taken back")


@transaction.atomic
def return_test(*, actor: User, test: Test, reason: str) -> None:
    """Send a submitted test back to the bench, with the engineer's reason."""
    require_role(actor, Role.ENGINEER)
    test = _lock_in(test, Status.SUBMITTED)
    _move(actor, test, Status.TESTING, "Returned", require_reason(reason))


@transaction.atomic
def reopen_test(*, actor: User, test: Test, reason: str) -> None:
    """Put a test that is approved, withdrawn or set aside back on the bench.

    The certificates that rest on it count as being amended until it is approved again.
    """
    require_role(actor, Role.ENGINEER)
    test = _lock_in(test, Status.APPROVED, Status.WITHDRAWN, Status.SET_ASIDE)
    test.reopened_because = require_reason(reason)
    test.clear_approval()
    _move(actor, test, Status.TESTING, "Reopened", test.reopened_because)
    if flag_outdated([test.sample], test.reopened_because):
        refresh_summary(test.sample)
    follow_references([test], "")


def _lock_in(test: Test, status: Status, *others: Status) -> Test:
    """Lock the test's sample and return the test as it is now, if it has one of those statuses."""
    sample = lock_with_dependents(test.sample_id)
    require_not_void(sample)
    current = sample.tests.filter(pk=test.pk).first()
    if current is None:
        raise gone(sample)
    test = current
    if test.status not in (status, *others):
        by = f" by {test.approved_by}" if test.status == Status.APPROVED else ""
        raise Refusal(
            f"Nothing was changed, because the {METHODS[test.method].title.lower()} test of "
            f"{sample} is now {_STATUS_WORDS[test.status]}{by}."
        )
    return test


def _move(actor: User, test: Test, status: Status, what: str, reason: str = "") -> None:
    test.status = status
    test.status_note = f"{what} by {actor}: {reason}" if reason else ""
    test.save()
    history.change(actor, test.sample, METHODS[test.method].title, what, reason=reason).save()
    refresh_summary(test.sample)
