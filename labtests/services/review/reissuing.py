"""This module reissues certificates that no longer agree with the laboratory's record."""

from django.db import transaction

from labtests.models import Certificate, Role, Sample, User
from labtests.selectors.samples import samples
from labtests.services.derivation.certificates.review import PendingReissue, pending_reissues
from labtests.services.guards import Refusal, lock_sample, require_role
from labtests.services.numbering import certificate_numbers
from labtests.services.stored_summaries import refresh_summary

from .certificates import Issue, Renderer, issue_certificates, planned_issues
from .early_typesetting import typeset_early


def reissue_certificates(
    *, actor: User, sample: Sample, fingerprint: str, render: Renderer
) -> list[Certificate]:
    """Reissue a sample's outdated certificates, as the list with that fingerprint showed them."""
    require_role(actor, Role.ENGINEER)

    def expected() -> list[Issue]:
        pending = _pending(samples().get(pk=sample.pk), fingerprint)
        numbers = certificate_numbers(sample.project, take=False)
        return planned_issues(
            actor, pending.results, pending.laboratory, numbers, (), pending.reissues
        )

    with typeset_early(expected, render) as render_again, transaction.atomic():
        locked = lock_sample(sample.pk)
        pending = _pending(locked, fingerprint)
        certificates = issue_certificates(
            actor, pending.results, pending.laboratory, render_again, reissues=pending.reissues
        )
        refresh_summary(locked)
    return certificates


def _pending(sample: Sample, fingerprint: str) -> PendingReissue:
    pending = next(pending_reissues([sample]), None)
    if pending is None:
        raise Refusal(f"{sample} has no certificate that awaits reissue.")
    if pending.waits_for_approval:
        raise Refusal(f"{sample} has a reopened test. Approving that reissues its certificates.")
    if fingerprint != pending.fingerprint:
        raise Refusal(f"{sample} changed after you opened it, so it was not reissued. Look again.")
    return pending
