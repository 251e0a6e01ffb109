"""The test certificate."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from typing import Any

from django.urls import reverse
from django.utils import timezone

from labtests.mechanics.display import Display
from labtests.mechanics.findings import Level
from labtests.services.derivation.evaluation import TestResult
from labtests.services.review.certificates import Issue

from .documents import letterhead
from .pdf import printable, render_pdf
from .qr import qr_code
from .sample import Facts, sample_report
from .sections import day


def render_certificate(issue: Issue) -> tuple[bytes, dict[str, Any]]:
    certificate, results, laboratory = issue.certificate, issue.results, issue.laboratory
    conditions, project = results.phases.conditions, results.sample.project
    report = sample_report(results, Display(conditions.units, conditions.standard))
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
        "remarks": list(_remarks(issue)),
        "link": link if laboratory.public_address else "",
    }
    data = json.loads(json.dumps(data, default=asdict))
    if old := certificate.replaces:
        data["amendment"] = {
            "replaces": f"{old} of {old.file.data['date']}",
            "reason": printable(issue.amended_because),  # nobody can edit it any more
            "changes": _changes(old.file.data, data),
        }
    code = qr_code(link) if laboratory.public_address else ""
    pdf = render_pdf("certificate.typ", data | {"logo": logo, "code": code}, archival=True)
    return pdf, data


def _other_tests(issue: Issue) -> list[TestResult]:
    return [each for each in issue.results.in_use.values() if each.test.pk not in issue.test_ids]


def _cited(result: TestResult, issue: Issue) -> str:
    number = issue.numbers.get(result.test.pk)
    return result.method.title.lower() + (f" (certificate {number})" if number else "")


def _remarks(issue: Issue) -> Iterator[str]:
    """Deviations and answered warnings, on whichever approved test the printed results rest."""
    for each in _other_tests(issue):
        if each.test.deviations:
            yield f"{each.method.title}, deviation from the method: {each.test.deviations}"
    for finding in reversed(issue.results.findings):
        if finding.level is Level.WARNING or finding.qualifies:
            answers = (r.test.answers.get(finding.key) for r in issue.results.tests)
            answer = next(filter(None, answers), "")
            yield finding.placed(finding.message) + (f" Reviewer: {answer}" if answer else "")


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    before, after = dict(_statements(old)), dict(_statements(new))
    return [
        (what, before.get(what, ""), after.get(what, ""))
        for what in before | after
        if before.get(what, "") != after.get(what, "")
    ]


def _statements(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Everything that a certificate's stored data says, each under a name."""

    def figures(place: str, each: list[Any]) -> Facts:
        return [
            (
                place + f["label"]["title"],
                f"{f['number']}{'*' * f['assumed']} {f['label']['unit']}".strip(),
            )
            for f in each
        ]

    report = data["report"]
    yield from map(tuple, data["project"] + report["facts"])
    yield "Laboratory", "{name}, {address}".format_map(data["laboratory"])
    yield "Sampling", data["sampling"]
    if natural := report["natural_w"]:
        yield "Natural water content", f"{natural['number']} {natural['label']['unit']}"
    seen: Counter[str] = Counter()
    for test in report["tests"]:
        seen[title := test["title"]] += 1
        title += f" ({seen[title]})" if seen[title] > 1 else ""
        for name in ("method", "equipment", "deviations"):
            yield f"{title} test: {name}", test[name]
        for sheet in test["sheets"]:
            yield f"{title} test: exclusions", " ".join(sheet["notes"])
            for line in sheet["lines"]:
                label = line["label"]
                for column, value in zip(sheet["columns"], line["values"], strict=True):
                    if value["text"] and not line["is_result"]:
                        place = f"{title}, {column.removesuffix(' (excluded)').lower()}"
                        yield (
                            f"{place}: {label['title']}",
                            f"{value['text']} {label['unit']}".strip(),
                        )
        yield from figures(f"{title} test: ", test["results"])
    for group in report["groups"]:
        if not group["is_sizes"]:
            yield from figures("", group["figures"])
    for part in report["parts"]:
        yield from ((each["name"], each["text"]) for each in part["statements"])
        yield from figures("", part["figures"])
        for sheet in part["sheets"]:
            yield from (
                (line["label"]["title"], line["values"][0]["text"]) for line in sheet["lines"]
            )
    yield "Assumption", report["assumption"]
    yield "γw", report["gamma_w"]
    yield "Remarks", " ".join(data["remarks"])
