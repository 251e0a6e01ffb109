"""The approval of a sample's submitted tests."""

from collections.abc import Mapping

from django.db import transaction
from django.utils import timezone

from labtests.methods.conditions import Conditions
from labtests.models import Certificate, Role, Sample, Status, User
from labtests.services import history
from labtests.services.derivation.review import Review, reviews_of
from labtests.services.guards import Refusal, lock_with_dependents, require_role, says_something
from labtests.services.recalculating import note_pending_effects
from labtests.services.restating import follow_references
from labtests.services.storing import refresh_summary

from .certificates import Renderer, issue_certificates

LONGEST_ANSWER = 300


@transaction.atomic
def approve(
    *,
    actor: User,
    sample: Sample,
    fingerprint: str,
    render: Renderer,
    answers: Mapping[str, str] | None = None,
) -> list[Certificate]:
    """Approve what the review with that fingerprint showed. `answers` is by warning's key."""
    require_role(actor, Role.ENGINEER)
    sample = lock_with_dependents(sample.pk)
    (review,) = reviews_of([sample], actor)
    answers = answers or {}
    _guard(review, fingerprint, answers)
    if note_pending_effects(sample):  # which may show that some of it is the engineer's own work
        (review,) = reviews_of([sample], actor)
        _guard(review, review.fingerprint, answers)

    frozen, now = Conditions.today(sample, review.laboratory).frozen(), timezone.now()
    approved, warnings, reissues = review.tests, review.warnings, review.reissues
    for result in approved:
        test, title = result.test, result.method.title
        for warning in (each for each in warnings if each.test_id == test.pk):
            test.answers[warning.key] = answer = answers[warning.key].strip()
            history.change(
                actor, sample, title, "Warning answered", new=warning.message, reason=answer
            ).save()
        test.status, test.status_note = Status.APPROVED, ""
        test.is_withdrawn = False
        test.first_approved_at = test.first_approved_at or now
        test.approved_by, test.approved_under = actor, frozen
        test.save()
        history.change(actor, sample, title, "Approved").save()
    tests = [result.test for result in approved]
    certificates = issue_certificates(
        actor, review.results, review.laboratory, render, approved=tests, reissues=reissues
    )
    refresh_summary(sample)
    follow_references(tests, f"Its reference, of sample {sample}, has been amended")
    return certificates


def _guard(review: Review, fingerprint: str, answers: Mapping[str, str]) -> None:
    if not review.tests:
        if review.own_work:
            raise Refusal("You worked on this yourself, so another engineer must approve it.")
        raise Refusal(f"{review.sample} has nothing waiting for approval.")
    if fingerprint != review.fingerprint:
        raise Refusal(
            f"{review.sample} changed after you opened it, so it was not approved. Look again."
        )
    if review.errors:
        raise Refusal(f"{review.sample} has an error. {review.errors[0]}")
    unanswered = {
        each.key: "Every warning needs an answer, in words that a client can read."
        for each in review.warnings
        if not says_something(answers.get(each.key, ""), letters=3)
    }
    if unanswered:
        raise Refusal(by_field=unanswered)
