"""Builds the test certificate."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.urls import reverse
from django.utils import timezone

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.dates import day
from labtests.methods import METHODS
from labtests.models import CertificateStatus, Laboratory, User
from labtests.reports.pdf.documents import letterhead, sample_data
from labtests.reports.pdf.qr import qr_code
from labtests.reports.pdf.rendering import printable, render_pdf
from labtests.services.derivation.certificates.issues import Issue
from labtests.services.derivation.certificates.statements import certificate_display
from labtests.services.derivation.results.evaluation import TestResult


def signed_by(user: User, laboratory: Laboratory, token: str) -> dict[str, str]:
    """Return who issues a document, and the link at which a client can check it."""
    link = laboratory.public_address.rstrip("/") + reverse("verify", args=[token])
    return {
        "approved_by": str(user),
        "job_title": user.job_title,
        "statement": laboratory.statement,
        "link": link if laboratory.public_address else "",
    }


def certificate_contents(issue: Issue) -> dict[str, Any]:
    """Return all that a certificate prints about its sample. The review page shows this too."""
    results, approvers = issue.results, issue.approvers
    remarks = [each.text for each in issue.remarks]
    display = certificate_display(results, issue.laboratory)
    issuer, people = issue.certificate.issued_by, list(dict.fromkeys(approvers.values()))
    # If several people approved its tests, each block names its own approver.
    named = approvers if len(people) > 1 else None
    return {
        **sample_data(results, issue.topics, display, numbers=issue.numbers, approvers=named),
        "approved_by": listed(map(str, people)),
        "job_title": people[0].job_title if len(people) == 1 else "",
        "reissued_by": str(issuer) if issue.old and people != [issuer] else "",
        "prints_readings": not issue.laboratory.omits_readings,
        "also_uses": [*(_cited(each, issue) for each in issue.also_uses), *_references(issue)],
        "remarks": remarks,
        "closing": " ".join(_closing(issue, has_remarks=bool(remarks))),
    }


def _closing(issue: Issue, *, has_remarks: bool) -> Iterator[str]:
    """Yield the standard statements at the end of a certificate."""
    tests = [each for topic in issue.topics for each in topic.tests]
    in_the_field = {each.method.is_in_situ for each in tests}
    yield "Every result is calculated from unrounded values, by the method named with it."
    if not any(each.test.deviations for each in tests):
        exception = ", except as stated in the remarks" if has_remarks else ""
        yield f"No deviations from the methods were recorded{exception}."
    if in_the_field == {True}:
        yield "Tested in the field, at the location stated, by the laboratory named above."
    else:
        also = ", and in the field at the location stated" if True in in_the_field else ""
        yield f"Tested at the laboratory named above{also}."
        yield "The client supplied the sample's identity and depth."
    yield "No result is from an external provider."
    as_received = "" if in_the_field == {True} else ", as received"
    yield f"The results relate only to the items tested{as_received}."
    yield "Reproduce this certificate only in full."


def render_certificate(issue: Issue) -> tuple[bytes, dict[str, Any]]:
    """Return the certificate's PDF, and the data behind it that is stored with it.

    Pages read that data again, so they must also cope with what earlier versions stored.
    """
    certificate, laboratory, project = (
        issue.certificate,
        issue.laboratory,
        issue.results.sample.project,
    )
    data = letterhead(laboratory, project) | {
        "number": certificate.number,
        "issue": certificate.issue,
        "date": day(timezone.localdate(certificate.issued_at)),
        **signed_by(certificate.issued_by, laboratory, certificate.token),
        "sampling": project.sampling,
        **certificate_contents(issue),
    }
    data = json.loads(json.dumps(data, default=asdict))
    if old := certificate.replaces:
        data["amendment"] = {
            "replaces": f"{old} of {old.file.data['date']}",
            "reason": printable(issue.reason),  # nobody can edit it any more
            "changes": issue.changes,
        }
    code = qr_code(data["link"]) if data["link"] else ""
    pdf = render_pdf("certificate.typ", data | {"code": code}, archival=True)
    # The pictures are in the PDF, and need not be stored again.
    del data["logo"]
    for each in (*data["blocks"], *data["report"]["tests"]):
        each["chart"], each["charts"] = "", []
    return pdf, data


def _cited(result: TestResult, issue: Issue) -> str:
    """Return a test's name, with the number of its certificate if it has one."""
    number = issue.numbers.get(result.test.pk)
    return result.method.title.lower() + (f" (certificate {number})" if number else "")


def _references(issue: Issue) -> list[str]:
    """Cite the tests of other samples that this certificate's tests are measured against."""
    tests = [each.test.reference for topic in issue.topics for each in topic.tests]
    return [
        f"{METHODS[test.method].title.lower()} of sample {test.sample} (certificate {certificate})"
        for test in dict.fromkeys(filter(None, tests))
        for certificate in test.certificates.filter(status=CertificateStatus.CURRENT)
    ]
