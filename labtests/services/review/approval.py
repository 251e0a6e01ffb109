"""This module approves a sample's submitted tests, and issues their certificates."""

from collections.abc import Mapping

from django.db import transaction
from django.utils import timezone

from labtests.methods import METHODS
from labtests.methods.framework.conditions import Conditions
from labtests.models import Certificate, Role, Sample, Status, Test, User
from labtests.selectors.samples import samples
from labtests.services import history
from labtests.services.certified_edits import follow_references
from labtests.services.derivation.certificates.review import Review, reviews_of
from labtests.services.guards import Refusal, lock_with_dependents, require_role, says_something
from labtests.services.numbering import certificate_numbers
from labtests.services.recalculating import note_pending_effects
from labtests.services.stored_summaries import refresh_summary

from .certificates import Issue, Renderer, issue_certificates, planned_issues
from .early_typesetting import typeset_early

LONGEST_ANSWER = 300


def approve(
    *,
    actor: User,
    sample: Sample,
    fingerprint: str,
    render: Renderer,
    answers: Mapping[str, str] | None = None,
) -> list[Certificate]:
    """Approve what the review with that fingerprint showed, and return the new certificates.

    `answers` holds the engineer's answer to each warning, by the warning's key.
    """
    require_role(actor, Role.ENGINEER)
    given = answers or {}

    def expected() -> list[Issue]:
        (review,) = reviews_of([samples().get(pk=sample.pk)], actor)
        _guard(review, fingerprint, given)
        reissues, numbers = review.reissues, certificate_numbers(sample.project, take=False)
        tests = _set_approved(actor, review, given)
        return planned_issues(actor, review.results, review.laboratory, numbers, tests, reissues)

    with typeset_early(expected, render) as render_again:
        return _approve(actor, sample, fingerprint, render_again, given)


@transaction.atomic
def _approve(
    actor: User, sample: Sample, fingerprint: str, render: Renderer, answers: Mapping[str, str]
) -> list[Certificate]:
    sample = lock_with_dependents(sample.pk)
    (review,) = reviews_of([sample], actor)
    _guard(review, fingerprint, answers)
    if note_pending_effects(sample):  # which may show that some of it is the engineer's own work
        (review,) = reviews_of([sample], actor)
        _guard(review, review.fingerprint, answers)

    warnings, reissues = review.warnings, review.reissues
    tests = _set_approved(actor, review, answers)
    for test in tests:
        title = METHODS[test.method].title
        for warning in (each for each in warnings if each.test_id == test.pk):
            answer = test.answers[warning.key]
            history.change(
                actor, sample, title, "Warning answered", new=warning.message, reason=answer
            ).save()
        test.save()
        history.change(actor, sample, title, "Approved").save()
    certificates = issue_certificates(
        actor, review.results, review.laboratory, render, approved=tests, reissues=reissues
    )
    refresh_summary(sample)
    follow_references(tests, f"The test of sample {sample} that it is compared with was amended")
    return certificates


def _set_approved(actor: User, review: Review, answers: Mapping[str, str]) -> list[Test]:
    """Return the review's tests, changed to approved but not yet saved."""
    frozen = Conditions.today(review.sample, review.laboratory).frozen()
    tests, warnings, now = [result.test for result in review.tests], review.warnings, timezone.now()
    for test in tests:
        test.answers |= {w.key: answers[w.key].strip() for w in warnings if w.test_id == test.pk}
        test.status, test.status_note = Status.APPROVED, ""
        test.is_withdrawn = False
        test.first_approved_at = test.first_approved_at or now
        test.approved_by, test.approved_under = actor, frozen
    return tests


def _guard(review: Review, fingerprint: str, answers: Mapping[str, str]) -> None:
    """Refuse an approval if the sample has changed, has an error, or has an unanswered warning."""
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
