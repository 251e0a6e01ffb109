"""Serves the reports of a project and of a borehole, and their downloads."""

from contextlib import suppress
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render

from labtests.exchange.report_files import CONTENT_TYPES, report_file
from labtests.forms.site.report_filters import FilterForm, borehole_report, project_report
from labtests.models import Certificate, CertificateStatus, Sample, Work
from labtests.reports.charts.sample_symbols import COLOURINGS
from labtests.reports.site.overburden import overburden_table
from labtests.reports.site.report import BoreholeReport, ProjectReport, Report
from labtests.reports.site.statistics import statistics_table
from labtests.reports.site.tables import results_table, without_empty_columns
from labtests.selectors.job_reports import ReportStanding, latest_reports
from labtests.selectors.result_rows import DOUBTFUL, RECALCULATING
from labtests.selectors.standing import Standing
from labtests.services.derivation.results.summary import PROGRESS
from labtests.views.background_work import outcome_of, started
from labtests.views.base import Request, crumbs_to, download, get_borehole, get_project, page_of
from labtests.views.sqlite_locking import Busy

_SHORT = 150  # samples, whose PDF takes a second or two
_ALWAYS_COUNTED = ("scheduled", "drying", "testing", "submitted", "approved")


def requested_report(request: Request, pk: int) -> tuple[ProjectReport, FilterForm]:
    """Return the project's report as the address filters it, and the form of those filters."""
    return project_report(get_project(pk), request.GET, request.laboratory)


def _shared(request: Request, report: Report, **samples: Any) -> dict[str, Any]:
    """Return the context that a project's page and a borehole's page both need.

    `samples` is a filter that picks the certificates of that project or borehole.
    """
    tested = [row for row in report.rows if row.tests] or report.rows
    page = page_of(request, report.rows if request.GET.get("samples") == "all" else tested)
    current = Certificate.objects.filter(status=CertificateStatus.CURRENT, **samples)
    return {
        "report": report,
        "project": report.project,
        "page": page,
        "untested": len(report.rows) - len(tested),
        "results": results_table(report.project, list(page)),
        "to_reissue": sum(Standing.REISSUE in row.tests for row in report.rows),
        "recalculating": len({row.pk for row in report.rows if row.has(RECALCULATING)}),
        "has_certificates": current.exists(),
    }


def project(request: Request, pk: int) -> HttpResponse:
    report, form = requested_report(request, pk)
    report.afresh = None
    quantities = [report.quantity] if report.quantity else []
    context = _shared(request, report, sample__borehole__project=pk) | {
        "title": report.project.code,
        "crumbs": crumbs_to(None),
        "form": form,
        "out_of_date": [
            each for each in latest_reports(report.project) if ReportStanding(each).is_out_of_date
        ],
        "is_importing": Work.objects.filter(project=pk, kind="import", ended_at=None).exists(),
        "colourings": COLOURINGS,
        "progress": [
            (state, title, report.progress[state])
            for state, title in PROGRESS.items()
            if (report.progress[state] and state != RECALCULATING) or state in _ALWAYS_COUNTED
        ],
        "field_densities": report.earthworks.table() if report.earthworks.rows else None,
        "doubtful": sum(row.has(DOUBTFUL) for row in report.rows),
        "statistics": statistics_table(report.project, report.rows, quantities),
    }
    return render(request, "projects/project.html", context)


def borehole(request: Request, pk: int) -> HttpResponse:
    report = borehole_report(get_borehole(pk), request.GET)
    report.afresh = None
    context = _shared(request, report, sample__borehole=pk) | {
        "title": report.borehole.name,
        "crumbs": crumbs_to(report.project),
        "borehole": report.borehole,
        "overburden": without_empty_columns(overburden_table(report.project, report.overburden)),
    }
    return render(request, "projects/borehole.html", context)


def project_file(request: Request, pk: int, name: str, extension: str) -> HttpResponse:
    return _file(request, requested_report(request, pk)[0], name, extension)


def borehole_file(request: Request, pk: int, name: str, extension: str) -> HttpResponse:
    return _file(request, borehole_report(get_borehole(pk), request.GET), name, extension)


def _file(request: Request, report: Report, name: str, extension: str) -> HttpResponse:
    """Return one of a report's downloads: its PDF, a table or a chart."""
    if (name, extension) == ("report", "pdf"):
        with suppress(Busy):  # Queueing needs a write. If that fails, the PDF is made below.
            return _pdf(request, report)
    if (content := report_file(report, name, extension, headed="heading" in request.GET)) is None:
        raise Http404
    return download(content, CONTENT_TYPES[extension], f"{report.name} {name}.{extension}")


def _pdf(request: Request, report: Report) -> HttpResponse:
    """Make the report's PDF, in the background if it has many samples."""
    hole = report.borehole if isinstance(report, BoreholeReport) else None
    samples = Sample.objects.filter(borehole__project=report.project)
    count = (samples.filter(borehole=hole) if hole else samples).count()
    work = Work(
        kind="site report",
        title=f"The report of {report.name}, as PDF",
        arguments={"borehole": hole and hole.pk, "query": request.GET.urlencode()},
        by=request.user,
        project=report.project,
        link=(hole or report.project).get_absolute_url(),
    )
    return outcome_of(request, started(request, work, is_short=count <= _SHORT))
