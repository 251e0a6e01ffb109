"""Preparing, issuing and downloading job reports."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header, urlencode

from labtests.exchange.job_report import draft_of, package, render_job_report
from labtests.forms.base import showing_refusal
from labtests.forms.job_reports import JobReportForm
from labtests.models import JobReport, JobReportFile, Project, Role
from labtests.selectors.job_reports import ReportStanding, Scope, job_reports
from labtests.services.derivation.job import Contents
from labtests.services.review.job_reports import issue_job_report, next_edition

from .base import Crumbs, Request, crumbs_to, download, file_name, for_role, get_project, page_of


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
    project, is_sent = get_project(pk), request.method == "POST"
    form = JobReportForm(request.POST if is_sent else request.GET, project=project)
    contents = Contents(form.scope)
    if not is_sent and (previous := contents.previous):
        data = request.GET.copy()
        data.update({"kind": previous.kind.lower(), "comment": previous.comment})
        form = JobReportForm(data, project=project)
    if is_sent and form.is_valid():
        is_final, comment = form.cleaned_data["kind"] == "final", form.cleaned_data["comment"]
        with showing_refusal(form):
            if "preview" in request.POST:
                edition = next_edition(request.user, contents, is_final=is_final, comment=comment)
                inline = content_disposition_header(False, file_name(f"{project} draft report.pdf"))
                headers = {"Content-Disposition": inline or ""}
                return HttpResponse(draft_of(edition), "application/pdf", headers=headers)
            if "issue" in request.POST:
                report = issue_job_report(
                    actor=request.user,
                    scope=contents.scope,
                    is_final=is_final,
                    comment=comment,
                    fingerprint=request.POST.get("fingerprint", ""),
                    render=render_job_report,
                )
                messages.success(request, f"Job report {report} is issued.")
                return redirect(report)
    context = {"title": "Prepare a job report", "project": project, "crumbs": _crumbs(project)}
    context |= {"form": form, "contents": Contents(contents.scope)}
    return render(request, "job_reports/prepare.html", context)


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
    words = ReportStanding(report).words
    name = f"{report.project} {report.number} issue {report.issue}"
    return file_name(name if words == "current" else f"{name} {words}")


def pdf(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(job_reports(), pk=pk)
    content = JobReportFile.objects.values_list("pdf", flat=True).get(pk=pk)
    return download(bytes(content), "application/pdf", f"{_name(report)}.pdf")


def files(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(job_reports(), pk=pk)
    name = _name(report)
    return download(package(report, name), "application/zip", f"{name}.zip")
