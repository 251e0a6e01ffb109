"""This module plans, issues and stores certificates, whether new or amended."""

import hashlib
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.functional import cached_property

from labtests.mechanics.findings import listed
from labtests.methods import METHODS
from labtests.models import (
    IN_HAND,
    Certificate,
    CertificateFile,
    CertificateStatus,
    Laboratory,
    Sample,
    Test,
    User,
)
from labtests.services import history
from labtests.services.derivation.certificates.comparing import Difference, amendments
from labtests.services.derivation.certificates.issued_statements import (
    IssuedStatements,
    stored_form,
)
from labtests.services.derivation.certificates.outdated import Reissue
from labtests.services.derivation.certificates.remarks import aspects_behind
from labtests.services.derivation.certificates.statement_keys import KeyKind, Statement
from labtests.services.derivation.certificates.statements import (
    certificate_display,
    statements_of,
)
from labtests.services.derivation.certificates.topics import Topic, drawn_on, topics_of
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.numbering import certificate_numbers

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Issue:
    """An Issue holds everything that a certificate's PDF is made from."""

    certificate: Certificate
    results: SampleResults  # of the approved tests alone
    test_ids: set[int]  # those that this certificate is for
    laboratory: Laboratory
    amended_because: str
    numbers: Mapping[int, str]  # by test, the number of its certificate once this one is issued

    @cached_property
    def topics(self) -> list[Topic]:
        return topics_of(self.results, self.test_ids)

    @cached_property
    def also_uses(self) -> list[TestResult]:
        return drawn_on(self.topics)

    @cached_property
    def statements(self) -> list[Statement]:
        return statements_of(self.results, self.test_ids, self.laboratory)

    @cached_property
    def differences(self) -> list[Difference]:
        """Return what has changed since the issue that this one replaces."""
        if not (old := self.certificate.replaces):
            return []
        display = certificate_display(self.results, self.laboratory)
        issued = IssuedStatements.read(old.file.statements)
        return amendments(issued, self.statements, self.results, display)

    @property
    def changes(self) -> list[tuple[str, str, str]]:
        """Return the differences as they are printed, without figures that are still withdrawn."""
        old = self.certificate.replaces
        is_withdrawn = old is not None and old.status == CertificateStatus.WITHDRAWN
        printed = [each.printed for each in self.differences if each.now or not is_withdrawn]
        if len(printed) < len(self.differences):
            printed.append(("The other results on that certificate", "Withdrawn", "Withdrawn"))
        return printed

    @property
    def reason(self) -> str:
        """Return why the certificate is amended. A changed ± has a cause of its own."""
        changed = (each.key.kind for each in self.differences if each.was and each.now)
        if KeyKind.UNCERTAINTY in changed:
            return f"{self.amended_because}; the uncertainties have been recalculated"
        return self.amended_because


# A Renderer returns the PDF and the data behind it. Services may not import reports, so the caller
# passes one in.
Renderer = Callable[[Issue], tuple[bytes, dict[str, Any]]]


def issue_certificates(
    actor: User,
    results: SampleResults,
    laboratory: Laboratory,
    render: Renderer,
    *,
    approved: Sequence[Test] = (),
    reissues: Sequence[Reissue] = (),
) -> list[Certificate]:
    """Replace each of `reissues`, and issue a certificate for the other `approved` tests."""
    sample = results.sample
    numbers = certificate_numbers(sample.project, take=True)
    issues = planned_issues(actor, results, laboratory, numbers, approved, reissues)
    for each in reissues:
        old = each.certificate
        old.status = CertificateStatus.SUPERSEDED
        old.save(update_fields=["status"])
        if each.waits_for_its_tests:
            why = "Its tests have been reopened, and a later certificate gives different figures"
            history.change(actor, sample, "Certificate", "Superseded", old=old, reason=why).save()
    return [_store(issue, render) for issue in issues]


def planned_issues(
    actor: User,
    results: SampleResults,
    laboratory: Laboratory,
    free_numbers: Iterator[str],
    approved: Sequence[Test],
    reissues: Sequence[Reissue],
) -> list[Issue]:
    """Return the certificates that `issue_certificates` would issue, without storing anything.

    They are all made from the same results, so that they agree with one another.
    """
    sample, uncovered = results.sample, {test.pk for test in approved}
    plans: list[tuple[Certificate | None, set[int], str]] = []
    for each in (one for one in reissues if not one.waits_for_its_tests):
        old = each.certificate
        uncovered -= each.issued.tests
        plans.append((old, each.issued.tests, _reason(old, approved, each.issued.rests_on)))
    # Tests that return from a certificate that is no longer current get its next issue.
    lapsed = sample.certificates.filter(replaced_by=None, tests__in=uncovered).distinct()
    for old in lapsed.order_by("-pk") if uncovered else ():
        if returning := uncovered.intersection(old.tests.values_list("pk", flat=True)):
            uncovered -= returning
            plans.append((old, returning, _reason(old, approved, returning)))
    if uncovered:
        plans.append((None, uncovered, ""))

    new = [
        (_next_issue(actor, sample, next(free_numbers), old), ids, why) for old, ids, why in plans
    ]
    current = sample.certificates.filter(status=CertificateStatus.CURRENT)
    staying = current.exclude(pk__in=[each.certificate.pk for each in reissues])
    numbers = dict(staying.values_list("tests", "number"))
    numbers |= {pk: each.number for each, test_ids, _ in new for pk in test_ids}
    return [Issue(each, results, test_ids, laboratory, why, numbers) for each, test_ids, why in new]


def _reason(old: Certificate, approved: Sequence[Test], rests_on: set[int]) -> str:
    """Return why the old certificate is replaced, as the new one prints it."""
    reasons = old.reissue_because.splitlines()
    reasons += [test.reopened_because for test in approved if test.reopened_because]
    further = [test for test in approved if test.pk not in rests_on and not test.reopened_because]
    if further:
        titles = dict.fromkeys(METHODS[test.method].title.lower() for test in further)
        reasons.append(f"The results now also use a later test ({listed(titles)})")
    said = (
        each.rstrip(".")
        for each in reasons or ["It is amended to agree with the sample's other certificates"]
    )
    return "; ".join(dict.fromkeys(said))


def _next_issue(actor: User, sample: Sample, number: str, old: Certificate | None) -> Certificate:
    return Certificate(
        number=number,
        sample=sample,
        issue=old.issue + 1 if old else 1,
        replaces=old,
        issued_by=actor,
        issued_at=timezone.now(),
    )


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
    awaited = old.rests_on.filter(status__in=IN_HAND, is_withdrawn=False) if old else ()
    aspects = aspects_behind(issue.results, issue.test_ids, issue.also_uses)
    tests = [each.test for each in issue.results.tests if each.method.aspect in aspects]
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
