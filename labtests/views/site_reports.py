"""Project and borehole reports, and their downloads."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render

from labtests.exchange.reports import CONTENT_TYPES, report_file
from labtests.forms.filters import FilterForm
from labtests.models import Certificate
from labtests.reports.charts.samples import COLOURINGS
from labtests.reports.overburden import overburden_table
from labtests.reports.site import BoreholeReport, ProjectReport, Report
from labtests.reports.statistics import statistics_table
from labtests.reports.tables import results_table, without_empty_columns
from labtests.selectors.job_reports import ReportStanding, latest_reports
from labtests.selectors.results import DOUBTFUL
from labtests.selectors.standing import Standing
from labtests.services.derivation.summary import PROGRESS

from .base import Request, crumbs_to, download, get_borehole, get_project, page_of

_ALWAYS_COUNTED = ("scheduled", "drying", "testing", "submitted", "approved")


def project_report(request: Request, pk: int) -> tuple[ProjectReport, FilterForm]:
    plotted, sort, colour = (request.GET.get(name, "") for name in ("property", "sort", "colour"))
    report = ProjectReport(get_project(pk), plotted=plotted, sort=sort, colour_by=colour)
    form = FilterForm(
        request.GET,
        project=report.project,
        boreholes=report.boreholes,
        strata=report.strata,
        decimal_mark=request.laboratory.decimal_mark,
    )
    report.filters = form.filters
    return report, form


def _borehole_report(request: Request, pk: int) -> BoreholeReport:
    by_elevation = request.GET.get("axis") == "elevation"
    return BoreholeReport(get_borehole(pk), by_elevation, request.GET.get("sort", ""))


def _shared(request: Request, report: Report, **samples: Any) -> dict[str, Any]:
    tested = [row for row in report.rows if row.tests] or report.rows
    page = page_of(request, report.rows if request.GET.get("samples") == "all" else tested)
    current = Certificate.objects.filter(status=Certificate.Status.CURRENT, **samples)
    return {
        "report": report,
        "project": report.project,
        "page": page,
        "untested": len(report.rows) - len(tested),
        "results": results_table(report.project, list(page)),
        "to_reissue": sum(Standing.REISSUE in row.tests for row in report.rows),
        "has_certificates": current.exists(),
    }


def project(request: Request, pk: int) -> HttpResponse:
    report, form = project_report(request, pk)
    quantities = [report.quantity] if report.quantity else []
    context = _shared(request, report, sample__borehole__project=pk) | {
        "title": report.project.code,
        "crumbs": crumbs_to(None),
        "form": form,
        "out_of_date": [
            each for each in latest_reports(report.project) if ReportStanding(each).is_out_of_date
        ],
        "colourings": COLOURINGS,
        "progress": [
            (state, title, report.progress[state])
            for state, title in PROGRESS.items()
            if report.progress[state] or state in _ALWAYS_COUNTED
        ],
        "field_densities": report.earthworks.table() if report.earthworks.rows else None,
        "doubtful": sum(row.has(DOUBTFUL) for row in report.rows),
        "statistics": statistics_table(report.project, report.rows, quantities),
    }
    return render(request, "projects/project.html", context)


def borehole(request: Request, pk: int) -> HttpResponse:
    report = _borehole_report(request, pk)
    context = _shared(request, report, sample__borehole=pk) | {
        "title": report.borehole.name,
        "crumbs": crumbs_to(report.project),
        "borehole": report.borehole,
        "overburden": without_empty_columns(overburden_table(report.project, report.overburden)),
    }
    return render(request, "projects/borehole.html", context)


def project_file(request: Request, pk: int, name: str, extension: str) -> HttpResponse:
    return _file(request, project_report(request, pk)[0], name, extension)


def borehole_file(request: Request, pk: int, name: str, extension: str) -> HttpResponse:
    return _file(request, _borehole_report(request, pk), name, extension)


def _file(request: Request, report: Report, name: str, extension: str) -> HttpResponse:
    if (content := report_file(report, name, extension, headed="heading" in request.GET)) is None:
        raise Http404
    return download(content, CONTENT_TYPES[extension], f"{report.name} {name}.{extension}")
