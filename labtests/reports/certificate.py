"""The test certificate."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from typing import Any

from django.urls import reverse
from django.utils import timezone

from labtests.mechanics.display import Display
from labtests.mechanics.findings import Level
from labtests.models import Certificate
from labtests.services.certificates import Issue

from .documents import letterhead
from .pdf import render_pdf
from .qr import qr_code
from .sample import Facts, sample_report
from .tests import day

# Notes that a client must see, since they qualify the result.
_PRINTED_NOTES = {"small_specimen", "oven_temperature", "borrowed_w", "oversaturated", "assumed_gs"}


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
        "also_uses": list(_other_tests(issue)),
        "remarks": list(_remarks(issue)),
        "link": link if laboratory.public_address else "",
    }
    data = json.loads(json.dumps(data, default=asdict))
    if old := certificate.replaces:
        data["amendment"] = {
            "replaces": f"{old} of {old.file.data['date']}",
            "reason": issue.amended_because,
            "changes": _changes(old.file.data, data),
        }
    code = qr_code(link) if laboratory.public_address else ""
    pdf = render_pdf("certificate.typ", data | {"logo": logo, "code": code}, archival=True)
    return pdf, data


def _other_tests(issue: Issue) -> Iterator[str]:
    for result in issue.results.in_use.values():
        test = result.test
        if test.pk not in issue.test_ids:
            current = test.certificates.filter(status=Certificate.Status.CURRENT).last()
            yield result.method.title.lower() + (f" (certificate {current})" if current else "")


def _remarks(issue: Issue) -> Iterator[str]:
    """Warnings with their answers, on whichever approved test the printed results rest."""
    for finding in reversed(issue.results.findings):
        if finding.level is Level.WARNING or finding.code in _PRINTED_NOTES:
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
    for test in report["tests"]:
        for name in ("method", "equipment", "deviations"):
            yield f"{test['title']} test: {name}", test[name]
        for sheet in test["sheets"]:
            yield f"{test['title']} test: exclusions", " ".join(sheet["notes"])
            for line in sheet["lines"]:
                label = line["label"]
                for column, value in zip(sheet["columns"], line["values"], strict=True):
                    if value["text"] and not line["is_result"]:
                        place = f"{test['title']}, {column.removesuffix(' (excluded)').lower()}"
                        yield (
                            f"{place}: {label['title']}",
                            f"{value['text']} {label['unit']}".strip(),
                        )
        yield from figures(f"{test['title']} test: ", test["results"])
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
