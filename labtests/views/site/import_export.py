"""Serves the pages that import a file and export AGS4."""

import json
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db.models.functions import Length
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from labtests.exchange.ags.exporting import Selection, project_ags
from labtests.exchange.import_choices import check_size
from labtests.exchange.import_files import tidy_name
from labtests.exchange.report_files import CONTENT_TYPES
from labtests.exchange.spreadsheets.blank_templates import templates
from labtests.exchange.table_files import csv_lines, xlsx
from labtests.forms.site.imports import UploadForm
from labtests.models import Status, Upload, User, Work
from labtests.selectors.result_rows import Filters
from labtests.services.importing.uploads import keep_upload
from labtests.views.background_work import BACKGROUND, outcome_of, started
from labtests.views.base import Request, crumbs_to, download, form_page, get_project, posted

from .site_reports import requested_report

_SHORT = 30_000  # bytes: such a file is read in about a second
_PREVIEW_HOLDS = timedelta(hours=1)  # an old preview is safe, since the import plans afresh


def upload(request: Request, pk: int) -> HttpResponse:
    """Take a file to import, keep it, and go to its preview."""
    project = get_project(pk)

    def save(data: dict[str, Any]) -> str:
        file = data["file"]
        check_size(file.size)
        kept = keep_upload(
            actor=request.user, project=project, name=tidy_name(file.name), content=file.read()
        )
        return reverse("preview", args=[kept.pk]) + (
            f"?{BACKGROUND}=yes" if BACKGROUND in request.POST else ""
        )

    return form_page(
        request,
        UploadForm(posted(request), request.FILES or None),
        save,
        title="Import a file",
        lead="Import a sample list, weighings, or another laboratory's results. "
        "You will see a preview before anything is saved.",
        crumbs=crumbs_to(project),
        action="Preview",
        template="exchange/upload.html",
        project=project,
        templates=list(templates()),
    )


def sheet_template(request: Request, extension: str) -> HttpResponse:
    """Download a blank spreadsheet whose headings the importer recognises."""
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
    """Show what importing an upload would do, or start the import on a POST.

    A recent preview with the same choices is shown again, and the file is not read twice.
    """
    uploads = Upload.objects.select_related("project").defer("content")
    upload = uploads.filter(pk=pk, by=request.user).first()
    if upload is None:
        messages.info(
            request,
            "SoilWeb no longer has this file. Either it has been imported already, or it was "
            "uploaded over a day ago and must be uploaded again.",
        )
        return redirect("projects")
    project, is_short = (
        upload.project,
        uploads.alias(size=Length("content")).filter(pk=pk, size__lte=_SHORT).exists(),
    )
    arguments: dict[str, Any] = {"upload": pk, "query": request.GET.urlencode()}
    work = Work(by=request.user, project=project, arguments=arguments, link=request.get_full_path())
    if begun := Work.objects.filter(kind="import", arguments__upload=pk, ended_at=None).first():
        return redirect(begun)
    people = User.objects.people().filter(is_active=True)
    if request.method == "POST":
        work.kind, work.title = "import", f"Importing {upload}"
        arguments["skip_invalid"] = "skip_invalid" in request.POST
        chosen = (each.pk for each in people if str(each.pk) == request.POST.get("tester"))
        arguments["tester"] = next(chosen, None)
        work = started(request, work, is_short=is_short)
        return outcome_of(request, work)

    work.kind, work.title = "preview", f"Reading {upload}"
    # A preview that was stopped has a flag among its arguments, so it is not found here.
    made = Work.objects.filter(kind=work.kind, arguments=arguments).order_by("pk").last()
    is_recent = made and made.ended_at and made.ended_at > timezone.now() - _PREVIEW_HOLDS
    work = made if made and is_recent else started(request, work, is_short=is_short)
    context = {"title": upload.name, "project": project, "crumbs": crumbs_to(project), "work": work}
    shown = json.loads(bytes(work.content)) if work.state == Work.State.DONE else {}
    return render(request, "exchange/preview.html", context | shown | {"people": people})


def export_ags(request: Request, pk: int) -> HttpResponse:
    """Show what the project's AGS4 file will hold under the report's filters, or download it."""
    (report, form), unapproved = requested_report(request, pk), "unapproved" in request.GET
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
    context["only"] = report.filter_facts
    context["filters"] = [
        (name, each) for name in form.fields for each in request.GET.getlist(name)
    ]
    return render(
        request, "exchange/ags.html", context | {"remarks": remarks, "unapproved": unapproved}
    )
