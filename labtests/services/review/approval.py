"""This module approves a sample's submitted tests, and issues their certificates."""

from django.db import transaction
from django.utils import timezone

from labtests.methods import METHODS
from labtests.methods.framework.conditions import Conditions
from labtests.models import Certificate, Role, Sample, Status, User
from labtests.selectors.samples import samples
from labtests.services import history
from labtests.services.certified_edits import follow_references
from labtests.services.derivation.certificates.issues import Issue
from labtests.services.derivation.certificates.retests import Decisions
from labtests.services.derivation.certificates.review import Review, reviews_of
from labtests.services.guards import Refusal, lock_with_dependents, require_role
from labtests.services.numbering import certificate_numbers
from labtests.services.recalculating import note_pending_effects
from labtests.services.stored_summaries import refresh_summary

from .answers import Answers, give_answers, save_answers
from .certificates import Renderer, issue_certificates
from .early_typesetting import typeset_early
from .retests import refuse_a_taken_name, save_decisions

_CHANGED = "{} changed after you opened it, so it was not approved. Look at it again."


def approve(
    *,
    actor: User,
    sample: Sample,
    fingerprint: str,
    render: Renderer,
    answers: Answers | None = None,
    decisions: Decisions | None = None,
) -> list[Certificate]:
    """Approve what the review with that fingerprint showed, and return the new certificates.

    If a retest has no entry in `decisions`, the later of the two tests is reported.
    """
    require_role(actor, Role.ENGINEER)

    def checked(current: Sample, seen: str | None = fingerprint) -> Review:
        (review,) = reviews_of([current], actor, decisions)
        _guard(review, seen)
        give_answers(actor, review, answers or {})
        _set_approved(actor, review)
        return review

    def expected() -> list[Issue]:
        numbers = certificate_numbers(sample.project, take=False)
        return checked(samples().get(pk=sample.pk)).issues(actor, numbers)

    with typeset_early(expected, render) as render_again, transaction.atomic():
        review = checked(locked := lock_with_dependents(sample.pk))
        if note_pending_effects(locked):  # which may show that some of it is the engineer's work
            seen = [each.test for each in review.tests]
            review = checked(locked, seen=None)
            if seen != [each.test for each in review.tests]:
                raise Refusal(_CHANGED.format(sample))
        return _store(actor, review, render_again)


def _guard(review: Review, fingerprint: str | None) -> None:
    """Refuse an approval if the sample has changed, or has an error."""
    if not (review.tests or review.retests):
        if review.own_work:
            raise Refusal("You worked on this yourself, so another engineer must approve it.")
        last = review.current[-1].certificate if review.current else None
        issued = f" {last.issued_by} has issued certificate {last}." if last else ""
        raise Refusal(f"{review.sample} has nothing waiting for approval.{issued}")
    refuse_a_taken_name(review)
    if fingerprint not in (None, review.fingerprint):
        raise Refusal(_CHANGED.format(review.sample))
    if review.errors:
        raise Refusal(f"{review.sample} has an error. {review.errors[0]}")


def _set_approved(actor: User, review: Review) -> None:
    """Change the review's tests to approved, without saving them."""
    frozen, now = Conditions.today(review.sample, review.laboratory).frozen(), timezone.now()
    for test in (each.test for each in review.tests):
        test.status, test.status_note = Status.APPROVED, ""
        test.first_approved_at = test.first_approved_at or now
        test.approved_by, test.approved_under = actor, frozen
    for test in review.set_aside:
        test.approved_under = test.approved_under or frozen


def _store(actor: User, review: Review, render: Renderer) -> list[Certificate]:
    sample, tests = review.sample, [each.test for each in review.tests]
    save_answers(actor, review)
    taking_over = save_decisions(actor, review)
    for test in tests:
        test.save()
        history.change(actor, sample, METHODS[test.method].title, "Approved").save()
    certificates = issue_certificates(actor, review, render)
    refresh_summary(sample)
    why = f"The test of sample {sample} that it is compared with was amended"
    follow_references([*tests, *taking_over], why)
    return certificates
