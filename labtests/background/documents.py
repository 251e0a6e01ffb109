"""Makes the long PDFs: a project's or a borehole's report, and a job report or its draft."""

from datetime import date

from django.http import QueryDict

from labtests import progress
from labtests.exchange.job_report_files import draft_of, render_job_report
from labtests.forms.site.report_filters import borehole_report, project_report
from labtests.models import Borehole, JobReport, Laboratory, Work
from labtests.reports.pdf import documents
from labtests.reports.site.report import Report
from labtests.selectors.job_reports import Scope
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.review.job_reports import issue_job_report, next_edition

from .work_status import finish


def site_report(work: Work) -> None:
    """Make the PDF report of the work's borehole, or of its project if it names no borehole."""
    assert work.project
    query, hole = QueryDict(work.arguments["query"]), work.arguments["borehole"]
    progress.report("Drawing the charts")
    report: Report
    if hole:
        report = borehole_report(Borehole.objects.get(pk=hole), query)
    else:
        report, _ = project_report(work.project, query, Laboratory.current())
    finish(work, file_name=f"{report.name} report.pdf", content=documents.site_report(report))


def job_report(work: Work) -> None:
    """Issue a job report, or make a draft if the work has no fingerprint of what was seen."""
    assert work.project
    assert work.by
    given = work.arguments
    delivery = date.fromisoformat(given["delivery"]) if given["delivery"] else None
    scope = Scope(work.project, frozenset(given["boreholes"]), delivery)
    progress.report("Gathering the results")
    if given["fingerprint"] is None:
        edition = next_edition(
            work.by, Contents(scope), is_final=given["is_final"], comment=given["comment"]
        )
        finish(work, file_name=f"{work.project} draft report.pdf", content=draft_of(edition))
        return

    def conclude(report: JobReport) -> None:
        finish(work, f"Job report {report} is issued.", link=report.get_absolute_url())

    issue_job_report(
        actor=work.by,
        scope=scope,
        is_final=given["is_final"],
        comment=given["comment"],
        fingerprint=given["fingerprint"],
        render=render_job_report,
        then=conclude,
    )
