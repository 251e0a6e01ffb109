"""This module reissues certificates that no longer agree with the laboratory's record."""

from django.db import transaction

from labtests.models import Certificate, Role, Sample, User
from labtests.selectors.samples import samples
from labtests.services.derivation.certificates.issues import Issue
from labtests.services.derivation.certificates.review import Review, reissues_of
from labtests.services.guards import Refusal, lock_sample, require_role
from labtests.services.numbering import certificate_numbers
from labtests.services.stored_summaries import refresh_summary

from .answers import Answers, give_answers, save_answers
from .certificates import Renderer, issue_certificates
from .early_typesetting import typeset_early


def reissue_certificates(
    *,
    actor: User,
    sample: Sample,
    fingerprint: str,
    render: Renderer,
    answers: Answers | None = None,
) -> list[Certificate]:
    """Reissue a sample's outdated certificates, as the review with that fingerprint showed them.

    Each result keeps its approver. The actor is named only as the one who reissued it.
    """
    require_role(actor, Role.ENGINEER)

    def checked(current: Sample) -> Review:
        review = _pending(current, fingerprint)
        give_answers(actor, review, answers or {})
        return review

    def expected() -> list[Issue]:
        numbers = certificate_numbers(sample.project, take=False)
        return checked(samples().get(pk=sample.pk)).issues(actor, numbers)

    with typeset_early(expected, render) as render_again, transaction.atomic():
        review = checked(lock_sample(sample.pk))
        save_answers(actor, review)
        certificates = issue_certificates(actor, review, render_again)
        refresh_summary(review.sample)
    return certificates


def _pending(sample: Sample, fingerprint: str) -> Review:
    review = next(iter(reissues_of([sample])), None)
    if review is None:
        raise Refusal(f"{sample} has no certificate that awaits reissue.")
    if review.waits_for_approval:
        raise Refusal(f"{sample} has a reopened test. Approving that reissues its certificates.")
    if fingerprint != review.fingerprint:
        raise Refusal(
            f"{sample} changed after you opened it, so it was not reissued. Look at it again."
        )
    return review
