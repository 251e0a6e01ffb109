"""Issuing and withdrawing certificates."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction
from django.utils import timezone

from labtests.models import Certificate, CertificateFile, Laboratory, Role, Status, Test, User
from labtests.services import history
from labtests.services.derivation.identity import Statement
from labtests.services.derivation.results import SampleResults
from labtests.services.derivation.statements import Change, changes_between, statements_of
from labtests.services.guards import Refusal, lock_sample, require_reason, require_role
from labtests.services.numbering import next_certificate_number
from labtests.services.storing import refresh_summary


@dataclass(frozen=True)
class Issue:
    """All that a certificate's PDF is made from."""

    certificate: Certificate
    results: SampleResults  # of the approved tests alone
    test_ids: set[int]  # those that this certificate is for
    laboratory: Laboratory
    amended_because: str
    numbers: Mapping[int, str]  # by test, its certificate once this approval is done

    @cached_property
    def statements(self) -> list[Statement]:
        return statements_of(self.results, self.test_ids, self.laboratory)

    @property
    def changes(self) -> list[Change]:
        """From the issue that it replaces."""
        old = self.certificate.replaces
        stored = [Statement(*each) for each in old.file.statements] if old else []
        return changes_between(stored, self.statements)


# Gives the PDF and the data behind it. It is passed in, since reports sit above services.
Renderer = Callable[[Issue], tuple[bytes, dict[str, Any]]]


def issue_certificates(
    actor: User,
    results: SampleResults,
    approved: Sequence[Test],
    laboratory: Laboratory,
    render: Renderer,
) -> list[Certificate]:
    """A new issue of each certificate that rests on these tests, and one for those not on any."""
    current = results.sample.certificates.filter(status=Certificate.Status.CURRENT)
    standing = {result.test.pk for result in results.tests}
    uncovered = {test.pk for test in approved}
    plans: list[tuple[set[int], Certificate | None]] = []
    for old in current.filter(rests_on__in=approved).distinct():
        test_ids = set(old.tests.values_list("pk", flat=True))
        uncovered -= test_ids
        # One whose own tests are all still open gets its new issue when they come back.
        if test_ids & standing:
            plans.append((test_ids, old))
    if uncovered:
        withdrawn = results.sample.certificates.filter(
            status=Certificate.Status.WITHDRAWN, replaced_by=None, tests__in=uncovered
        )
        plans.append((uncovered, withdrawn.last()))

    reasons = "; ".join(dict.fromkeys(t.reopened_because for t in approved if t.reopened_because))
    new = [(_next_issue(actor, results, old), test_ids) for test_ids, old in plans]
    numbers = dict(current.values_list("tests", "number"))
    numbers |= {pk: each.number for each, test_ids in new for pk in test_ids}
    return [
        _store(
            Issue(each, results, test_ids, laboratory, reasons if each.replaces else "", numbers),
            render,
        )
        for each, test_ids in new
    ]


def _next_issue(actor: User, results: SampleResults, old: Certificate | None) -> Certificate:
    return Certificate(
        number=next_certificate_number(results.sample.project),
        sample=results.sample,
        issue=old.issue + 1 if old else 1,
        replaces=old,
        issued_by=actor,
        issued_at=timezone.now(),
    )


def _store(issue: Issue, render: Renderer) -> Certificate:
    certificate, old = issue.certificate, issue.certificate.replaces
    pdf, data = render(issue)
    certificate.sha256 = hashlib.sha256(pdf).hexdigest()
    certificate.save()
    CertificateFile.objects.create(
        certificate=certificate, pdf=pdf, data=data, statements=issue.statements
    )
    certificate.tests.add(*issue.test_ids)
    used = {result.test.pk for result in issue.results.in_use.values()}
    certificate.rests_on.add(*issue.test_ids | used, *(old.rests_on.all() if old else ()))
    if old and old.status == Certificate.Status.CURRENT:
        old.status = Certificate.Status.SUPERSEDED
        old.save(update_fields=["status"])
    history.change(
        certificate.issued_by,
        certificate.sample,
        "Certificate",
        "Issued",
        old=old or "",
        new=certificate,
        reason=issue.amended_because,
    ).save()
    return certificate


@transaction.atomic
def withdraw_certificate(*, actor: User, certificate: Certificate, reason: str) -> None:
    require_role(actor, Role.ENGINEER)
    sample = lock_sample(certificate.sample_id)
    certificate = Certificate.objects.get(pk=certificate.pk)
    if certificate.status != Certificate.Status.CURRENT:
        raise Refusal(f"{certificate} is {certificate.status} already.")
    certificate.status = Certificate.Status.WITHDRAWN
    certificate.withdrawn_because = reason = require_reason(reason)
    certificate.save(update_fields=["status", "withdrawn_because"])
    history.change(actor, sample, "Certificate", "Withdrawn", old=certificate, reason=reason).save()
    note = f"Certificate {certificate} was withdrawn: {reason}"
    certificate.tests.filter(status=Status.APPROVED).update(status_note=note)
    refresh_summary(sample)
