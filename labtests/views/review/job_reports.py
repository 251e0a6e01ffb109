"""Serves the pages that prepare, issue and download job reports."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import urlencode

from labtests.background.queue import start
from labtests.exchange.job_report_files import package
from labtests.forms.base import showing_refusal
from labtests.forms.review.job_reports import JobReportForm
from labtests.models import JobReport, JobReportFile, Project, Role, Work
from labtests.selectors.job_reports import ReportStanding, Scope, job_reports
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.review.job_reports import checked_edition, next_edition
from labtests.views.background_work import outcome_of
from labtests.views.base import (
    Crumbs,
    Request,
    crumbs_to,
    download,
    file_name,
    for_role,
    get_project,
    page_of,
)


def _crumbs(project: Project) -> Crumbs:
    return [*crumbs_to(project), ("Job reports", reverse("job_reports", args=[project.pk]))]


def listing(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)
    page = page_of(request, job_reports().filter(project=project))
    context = {"title": "Job reports", "project": project, "crumbs": crumbs_to(project)}
    context |= {"page": page, "standings": [ReportStanding(each) for each in page]}
    return render(request, "job_reports/list.html", context)


@for_role(Role.ENGINEER)
def prepare(request: Request, pk: int) -> HttpResponse:
    """Show what a job report would hold, and preview it or issue it.

    A revision starts with the status of the last issue, and takes its comment only when asked to.
    """
    project, is_sent = get_project(pk), request.method == "POST"
    form = JobReportForm(request.POST if is_sent else request.GET, project=project)
    contents = Contents(form.scope)
    if previous := contents.previous:
        data = (request.POST if is_sent else request.GET).copy()
        if not is_sent:
            data.setdefault("kind", "final" if previous.is_final else "interim")
        if "same_comment" in data:
            data["comment"] = "\n".join(filter(None, [previous.comment, data.get("comment", "")]))
        form = JobReportForm(data, project=project)
    if is_sent and form.is_valid():
        with showing_refusal(form):
            if {"preview", "issue"} & request.POST.keys():
                return _start_typesetting(request, form, contents)
    context = {"title": "Prepare a job report", "project": project, "crumbs": _crumbs(project)}
    context |= {"form": form, "contents": Contents(contents.scope)}
    return render(request, "job_reports/prepare.html", context)


def _start_typesetting(request: Request, form: JobReportForm, contents: Contents) -> HttpResponse:
    """Start the background work that drafts or issues the report.

    Anything that can be refused now is refused first, so that the form keeps what was typed.
    """
    scope, comment = contents.scope, form.cleaned_data["comment"]
    is_final = form.cleaned_data["kind"] == "final"
    seen = None if "preview" in request.POST else request.POST.get("fingerprint", "")
    if seen is None:
        next_edition(request.user, contents, is_final=is_final, comment=comment)
    else:
        checked_edition(
            request.user, contents, is_final=is_final, comment=comment, fingerprint=seen
        )
    typed = [(name, text) for name in form.fields for text in request.POST.getlist(name)]
    title = (
        "A draft job report of {project}" if seen is None else "Issuing a job report of {project}"
    )
    work = Work(
        kind="job report",
        title=title.format(project=scope.project),
        by=request.user,
        project=scope.project,
        link=f"{request.path}?{urlencode(typed)}",
        arguments={
            "boreholes": sorted(scope.boreholes),
            "delivery": str(scope.delivery or ""),
            "is_final": is_final,
            "comment": comment,
            "fingerprint": seen,
        },
    )
    return outcome_of(request, start(work))


def job_report(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(job_reports(), pk=pk)
    scope = Scope.of(report)
    chosen = [("borehole", str(each)) for each in sorted(scope.boreholes)]
    query = urlencode([*chosen, ("delivery", str(scope.delivery or ""))])
    context = {
        "title": str(report),
        "project": report.project,
        "crumbs": _crumbs(report.project),
        "report": report,
        "standing": ReportStanding(report),
        "revise": f"{reverse('prepare_job_report', args=[report.project_id])}?{query}",
    }
    return render(request, "job_reports/report.html", context)


def _name(report: JobReport) -> str:
    """Return a name for the report's files, which says so if the report is not current."""
    standing = ReportStanding(report)
    name = f"{report.project} {report.number} issue {report.issue}"
    is_current = not (standing.is_superseded or standing.is_out_of_date)
    return file_name(name if is_current else f"{name} {standing.words}")


def pdf(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(job_reports(), pk=pk)
    content = JobReportFile.objects.values_list("pdf", flat=True).get(pk=pk)
    return download(bytes(content), "application/pdf", f"{_name(report)}.pdf")


def files(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(job_reports(), pk=pk)
    name = _name(report)
    return download(package(report, name), "application/zip", f"{name}.zip")
