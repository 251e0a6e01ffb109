"""The test certificate."""

import json
from dataclasses import asdict, replace
from typing import Any

from django.urls import reverse
from django.utils import timezone

from labtests.services.derivation.evaluation import TestResult
from labtests.services.derivation.identity import day
from labtests.services.derivation.statements import certificate_display, remarks_of
from labtests.services.review.certificates import Issue

from .documents import letterhead
from .pdf import printable, render_pdf
from .qr import qr_code
from .sample import sample_report


def render_certificate(issue: Issue) -> tuple[bytes, dict[str, Any]]:
    certificate, results, laboratory = issue.certificate, issue.results, issue.laboratory
    project = results.sample.project
    report = sample_report(results, certificate_display(results, laboratory))
    own = [test for test in report.tests if test.id in issue.test_ids]
    link = laboratory.public_address.rstrip("/") + reverse("verify", args=[certificate.token])
    head = letterhead(laboratory, project)
    logo = head.pop("logo")  # it is in the PDF, and need not be stored again with each
    data = head | {
        "number": certificate.number,
        "issue": certificate.issue,
        "date": day(timezone.localdate(certificate.issued_at)),
        "approved_by": str(certificate.issued_by),
        "sampling": project.sampling,
        "report": replace(report, tests=own, findings=[], missing=[]),
        "also_uses": [_cited(each, issue) for each in _other_tests(issue)],
        "remarks": [each.text for each in remarks_of(results, issue.test_ids)],
        "link": link if laboratory.public_address else "",
    }
    data = json.loads(json.dumps(data, default=asdict))
    if old := certificate.replaces:
        data["amendment"] = {
            "replaces": f"{old} of {old.file.data['date']}",
            "reason": printable(issue.reason),  # nobody can edit it any more
            "changes": issue.changes,
        }
    code = qr_code(link) if laboratory.public_address else ""
    pdf = render_pdf("certificate.typ", data | {"logo": logo, "code": code}, archival=True)
    return pdf, data


def _other_tests(issue: Issue) -> list[TestResult]:
    return [each for each in issue.results.drawn_on if each.test.pk not in issue.test_ids]


def _cited(result: TestResult, issue: Issue) -> str:
    number = issue.numbers.get(result.test.pk)
    return result.method.title.lower() + (f" (certificate {number})" if number else "")
