"""This module stores the certificates that an approval or a reissue gives."""

import hashlib
import logging
from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import transaction

from labtests.models import IN_HAND, Certificate, CertificateFile, CertificateStatus, User
from labtests.services import history
from labtests.services.derivation.certificates.issued_statements import stored_form
from labtests.services.derivation.certificates.issues import Issue
from labtests.services.derivation.certificates.review import Review
from labtests.services.numbering import certificate_numbers

logger = logging.getLogger(__name__)

# A Renderer returns the PDF and the data behind it. Services may not import reports, so the caller
# passes one in.
Renderer = Callable[[Issue], tuple[bytes, dict[str, Any]]]


def issue_certificates(actor: User, review: Review, render: Renderer) -> list[Certificate]:
    """Supersede the review's outdated certificates, and store and return those that it showed."""
    sample = review.sample
    issues = review.issues(actor, certificate_numbers(sample.project, take=True))
    for old in (each.certificate for each in review.outdated):
        old.status = CertificateStatus.SUPERSEDED
        old.save(update_fields=["status"])
    for each in review.superseded_only:
        old, why = each.certificate, "A later certificate gives different figures"
        history.change(actor, sample, "Certificate", "Superseded", old=old, reason=why).save()
    return [_store(issue, render) for issue in issues]


def _store(issue: Issue, render: Renderer) -> Certificate:
    """Render and save a certificate, with the tests that it is for and those that it rests on."""
    certificate, old = issue.certificate, issue.certificate.replaces
    pdf, data = render(issue)
    certificate.sha256 = hashlib.sha256(pdf).hexdigest()
    certificate.save()
    CertificateFile.objects.create(
        certificate=certificate, pdf=pdf, data=data, statements=stored_form(issue.statements)
    )
    certificate.tests.add(*issue.test_ids)
    # If its last issue drew on a test that is open now, this one must follow that test too.
    reopened = old.rests_on.filter(status__in=IN_HAND, is_withdrawn=False) if old else ()
    awaited = [each for each in reopened if each.pk not in issue.successors]
    behind = [*(each for topic in issue.topics for each in topic.tests), *issue.also_uses]
    tests = [each.test for each in behind]
    references = (test.reference_id for test in tests if test.reference_id)
    certificate.rests_on.add(*issue.test_ids, *tests, *references, *awaited)
    history.change(
        certificate.issued_by,
        certificate.sample,
        "Certificate",
        "Issued",
        old=old or "",
        new=certificate,
        reason=issue.reason,
    ).save()
    issued = (certificate.issued_by.username, certificate.number, certificate.sample.lab_number)
    transaction.on_commit(partial(logger.info, "%s issued certificate %s of %s", *issued))
    return certificate
