"""Builds the draft sample report, the labels and the site reports, and what all PDFs share."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django.utils import timezone

from labtests.mechanics.measurement.dates import day
from labtests.mechanics.measurement.display import Display
from labtests.methods import METHODS
from labtests.models import Laboratory, Logo, Project, Sample, User
from labtests.reports.figures import Figure
from labtests.reports.sample.printed_blocks import blocks_of
from labtests.reports.sample.report import (
    basis_of,
    labelled,
    remarks_on,
    reported_by,
    sample_facts,
    with_standing,
)
from labtests.reports.sample.sections import section
from labtests.reports.site.report import Report
from labtests.services.derivation.certificates.identity import project_identity
from labtests.services.derivation.certificates.topics import Topic, topics_of
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.to_do import to_do

from .charts_and_tables import printed_chart, printed_table
from .qr import qr_code
from .rendering import render_long_pdf, render_pdf


def letterhead(laboratory: Laboratory, project: Project) -> dict[str, Any]:
    """Return the data for the top of a document: the laboratory, the project and the date."""
    return {
        "laboratory": {"name": laboratory.name, "address": laboratory.address},
        "logo": _logo(),
        "paper": laboratory.paper,
        "example": project.is_example,
        "date": day(timezone.localdate()),
        "project": labelled(project_identity(project)),
    }


def _logo() -> str:
    """Return the laboratory's logo inside an SVG, which unlike a PNG can travel as JSON."""
    if (logo := Logo.objects.first()) is None:
        return ""
    size = f'width="{logo.width}" height="{logo.height}"'
    image = f'<image {size} href="data:image/png;base64,{b64encode(logo.png).decode()}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'


def sample_data(
    results: SampleResults,
    topics: Sequence[Topic],
    display: Display,
    marked: Callable[[Figure, Topic], Figure] = lambda each, topic: each,
    numbers: Mapping[int, str] | None = None,
    approvers: Mapping[int, User] | None = None,
) -> dict[str, Any]:
    """Return the data that a certificate and a draft share.

    `numbers` gives the number of each test's certificate, by the test's ID. A chart that is shown
    with the results is not shown again with the readings.
    """
    sample, blocks = (
        results.sample,
        blocks_of(topics, display, marked, numbers or {}, approvers or {}),
    )
    drawn, own = (
        {block.chart for block in blocks},
        {t.test.pk for topic in topics for t in topic.tests},
    )
    tests = [each for each in results.tests if each.test.pk in own]
    # A proposal that nobody has accepted is the only chart with a note.
    whole = (section(each, display) for each in tests)
    sections = (replace(t, charts=[each for each in t.charts if not each.note]) for t in whole)
    return {
        "report": {
            "lab_number": sample.lab_number,
            "title": sample.title,
            "facts": sample_facts(sample, tests),
            "date_count": bool(sample.sampled_on) + bool(sample.received_on),  # the last facts
            "tests": [
                replace(each, chart="") if each.chart in drawn else each for each in sections
            ],
        },
        "blocks": blocks,
        "basis": basis_of(topics, display),
    }


def draft_report(results: SampleResults) -> bytes:
    """Return a PDF in the certificate's form, with every test that has readings so far."""
    sample, display = results.sample, results.phases.conditions.display
    tests = [each for each in results.tests if each.test.is_live and each.stored.readings]
    topics = topics_of(results, {each.test.pk for each in tests})
    data = letterhead(Laboratory.current(), sample.project) | {
        **sample_data(
            results,
            topics,
            display,
            lambda each, topic: with_standing(each, each.name, topic.results),
        ),
        "reported_by": reported_by(results),
        "findings": [
            (each.level.capitalize(), each.text) for each in remarks_on(results, results.findings)
        ]
        + [("To do", each.text) for each in to_do(results)],
    }
    return render_pdf("draft.typ", data)


def labels(samples: Iterable[Sample], skipped: int = 0) -> bytes:
    """Return a PDF of sample labels, leaving the first `skipped` places blank.

    The QR code holds the lab number, so that it can be scanned into the search box.
    """
    each = [
        {
            "number": sample.lab_number,
            "lines": [sample.project.code, sample.title],
            "tests": ", ".join(dict.fromkeys(METHODS[t.method].title for t in sample.tests.all())),
            "code": qr_code(sample.lab_number),
        }
        for sample in samples
    ]
    data = {"paper": Laboratory.current().paper, "labels": each, "skipped": skipped}
    return render_pdf("labels.typ", data)


def site_report(report: Report) -> bytes:
    """Return a borehole's or a project's report as a PDF."""
    data = letterhead(Laboratory.current(), report.project) | {
        "title": report.title,
        "name": report.name,
        "facts": report.facts,
        "preliminary": any(row.not_final for row in report.rows),
        "charts": [printed_chart(chart) for chart in report.charts.values()],
        "lacking": report.lacking,
        "tables": [printed_table(table) for table in report.printed_tables() if table.rows],
    }
    return render_long_pdf("site.typ", data)
