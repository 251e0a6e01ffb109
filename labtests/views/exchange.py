"""Importing a file, and exporting AGS4."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from labtests.exchange.ags.exporting import Selection, project_ags
from labtests.exchange.choices import Question, check_size
from labtests.exchange.files import ImportFile, tidy_name
from labtests.exchange.reports import CONTENT_TYPES
from labtests.exchange.sheets.template import templates
from labtests.exchange.tables import csv_lines, xlsx
from labtests.forms.imports import ChoicesForm, UploadForm
from labtests.models import Status, Upload
from labtests.reports.import_preview import previewed
from labtests.selectors.results import Filters
from labtests.services.guards import Refusal
from labtests.services.importing.incoming import Incoming, Verdict
from labtests.services.importing.planning import plan_import
from labtests.services.importing.uploads import keep_upload, remember_answers
from labtests.services.importing.writing import import_into

from .base import Request, crumbs_to, download, form_page, get_project, posted
from .site_reports import project_report

MOST_NOTICES = 500  # of each kind


def upload(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)

    def save(data: dict[str, Any]) -> str:
        file = data["file"]
        check_size(file.size)
        kept = keep_upload(
            actor=request.user, project=project, name=tidy_name(file.name), content=file.read()
        )
        return reverse("preview", args=[kept.pk])

    return form_page(
        request,
        UploadForm(posted(request), request.FILES or None),
        save,
        title="Import a file",
        lead="A sample list, weighings, or a contractor's results. You will see a preview first.",
        crumbs=crumbs_to(project),
        action="Preview",
        template="exchange/upload.html",
        project=project,
        templates=list(templates()),
    )


def sheet_template(request: Request, extension: str) -> HttpResponse:
    name = request.GET.get("for", "")
    if extension not in ("csv", "xlsx") or not (headings := templates().get(name)):
        raise Http404
    content = (
        xlsx("Weighings", headings, [])
        if extension == "xlsx"
        else b"".join(csv_lines(headings, []))
    )
    title = " ".join(filter(None, ["SoilWeb", name, "template"]))
    return download(content, CONTENT_TYPES[extension], f"{title}.{extension}")


def preview(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload.objects.select_related("project"), pk=pk, by=request.user)
    project, form = upload.project, ChoicesForm(request.GET.dict())
    file = ImportFile(upload.name, bytes(upload.content), form.choices)
    context: dict[str, Any] = {
        "title": upload.name,
        "project": project,
        "crumbs": crumbs_to(project),
    }
    asked = ""
    try:
        incoming = file.read(project)
        if request.method == "POST" and _confirm(request, upload, file, incoming):
            return redirect(project)
        plan = plan_import(request.user, project, incoming)
        said = [(verdict, plan.said(verdict)) for verdict in Verdict]
        context |= {"incoming": incoming, "plan": plan, "refused": plan.said(Verdict.REFUSED)}
        context["first"] = previewed(plan.first_results)
        context["notices"] = [
            (verdict, len(each), each[:MOST_NOTICES]) for verdict, each in said if each
        ]
    except Refusal as refusal:
        asked = refusal.choice if isinstance(refusal, Question) else ""
        context |= {"refusal": refusal, "asked": asked}
    context |= form.shown_for(file, asked, project.units)
    return render(request, "exchange/preview.html", context)


def _confirm(request: Request, upload: Upload, file: ImportFile, incoming: Incoming) -> bool:
    skip = "skip_invalid" in request.POST
    try:
        plan = import_into(
            actor=request.user, project=upload.project, incoming=incoming, skip_invalid=skip
        )
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return False
    if file.layout and (file.choices.columns or file.choices.units):
        columns = file.layout.columns
        remember_answers(
            (each.heading for each in columns),
            {each.heading: each.meaning for each in columns if each.is_settled},
            {each.heading: each.unit for each in columns if each.is_chosen_unit},
        )
    upload.delete()
    added = ", ".join(f"{count} {kind.lower()}" for kind, count in plan.added.items())
    messages.success(request, f"{upload} is imported{': ' if added else ''}{added}.")
    return True


def export_ags(request: Request, pk: int) -> HttpResponse:
    (report, form), unapproved = project_report(request, pk), "unapproved" in request.GET
    project, selection, status = report.project, Selection(), report.filters.status
    if report.filters != Filters():
        selection = Selection(
            {row.pk for row in report.rows},
            ours=status != Status.REPORTED,
            theirs=status != Status.APPROVED,
        )
    content, remarks = project_ags(project, unapproved=unapproved, selection=selection)
    if "download" in request.GET:
        return download(content, "text/plain; charset=utf-8", f"{project}.ags")
    context: dict[str, Any] = {
        "title": "Export AGS4",
        "project": project,
        "crumbs": crumbs_to(project),
    }
    context["only"] = [(name, text) for name, text in report.facts if name.startswith("Only")]
    context["filters"] = [
        (name, each) for name in form.fields for each in request.GET.getlist(name)
    ]
    return render(
        request, "exchange/ags.html", context | {"remarks": remarks, "unapproved": unapproved}
    )
