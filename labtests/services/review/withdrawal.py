"""This module withdraws a certificate, with its results and everything that rests on them."""

from collections.abc import Collection

from django.db import transaction

from labtests.methods import METHODS
from labtests.models import Certificate, CertificateStatus, Role, Status, User
from labtests.selectors.certificates import falling_with
from labtests.services import history
from labtests.services.certified_edits import flag_outdated, follow_references
from labtests.services.guards import (
    Refusal,
    lock_sample,
    lock_with_dependents,
    require_reason,
    require_role,
)
from labtests.services.stored_summaries import refresh_summary

from .retests import return_to_review


@transaction.atomic
def withdraw_certificate(
    *, actor: User, certificate: Certificate, reason: str, seen: Collection[str] | None = None
) -> list[Certificate]:
    """Withdraw a certificate and those that rest on it, and return them all.

    A test that was set aside for one of their tests is not withdrawn, but goes back to review.
    `seen` holds the numbers of the others that the engineer was shown. They must still be the same.
    """
    require_role(actor, Role.ENGINEER)
    lock_with_dependents(certificate.sample_id)
    certificate = Certificate.objects.get(pk=certificate.pk)
    if certificate.status != CertificateStatus.CURRENT:
        raise Refusal(f"{certificate} is {certificate.status} already.")
    reason, others = require_reason(reason), falling_with(certificate)
    if seen is not None and {*seen} != {each.number for each in others}:
        raise Refusal("The certificates that rest on it have just changed. Look at them again.")
    _withdraw(actor, certificate, reason)
    for each in others:
        _withdraw(actor, each, f"It uses results from {certificate}, which was withdrawn: {reason}")
    tests = [test for each in (certificate, *others) for test in each.tests.all()]
    for spared in Certificate.objects.filter(status=CertificateStatus.CURRENT, rests_on__in=tests):
        spared.rests_on.remove(*tests)
    return_to_review(actor, tests)
    for sample_id in {certificate.sample_id, *(other.sample_id for other in others)}:
        touched = lock_sample(sample_id)
        flag_outdated([touched], reason)
        refresh_summary(touched)
    follow_references(tests, reason)
    return [certificate, *others]


def _withdraw(actor: User, certificate: Certificate, reason: str) -> None:
    sample = certificate.sample
    certificate.status, certificate.withdrawn_because = CertificateStatus.WITHDRAWN, reason
    certificate.save(update_fields=["status", "withdrawn_because"])
    history.change(actor, sample, "Certificate", "Withdrawn", old=certificate, reason=reason).save()
    for test in certificate.tests.exclude(status=Status.VOID):
        test.is_withdrawn = True
        if test.status == Status.APPROVED:  # one that has been reopened stays open
            test.status = Status.WITHDRAWN
            test.status_note = f"Certificate {certificate} was withdrawn: {reason}"
        test.save()
        history.change(actor, sample, METHODS[test.method].title, "Withdrawn", reason=reason).save()
