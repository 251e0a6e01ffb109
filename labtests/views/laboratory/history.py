"""Serves the whole laboratory's history, as a page and as a CSV file."""

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils import timezone

from labtests.exchange.table_files import CSV_TYPE, csv_lines
from labtests.forms.review.approval import HistoryFilter
from labtests.models import Change, Role
from labtests.selectors.history import changes
from labtests.views.base import Request, attachment, for_role, page_of

HEADINGS = ("When", "Who", "Username", "Project", "Sample", "Where", "What", "Old", "New", "Why")


@for_role(Role.MANAGER)
def history(request: Request) -> HttpResponse:
    form = HistoryFilter(request.GET)
    found = changes(**form.cleaned_data) if form.is_valid() else Change.objects.none()
    context = {"form": form, "page": page_of(request, found), "whole_laboratory": True}
    return render(request, "laboratory/history.html", context)


@for_role(Role.MANAGER)
def history_csv(request: Request) -> HttpResponseBase:
    form = HistoryFilter(request.GET)
    if not form.is_valid():
        return history(request)
    zone = timezone.get_current_timezone()  # Rows stream after the middleware has reset it.
    rows = (
        (
            each.at.astimezone(zone).isoformat(" ", "seconds"),
            *(str(each.by), each.by.username, str(each.project or ""), str(each.sample or "")),
            *(each.subject, each.what, each.old, each.new, each.reason),
        )
        for each in changes(**form.cleaned_data).iterator()
    )
    lines = csv_lines(HEADINGS, rows)
    return StreamingHttpResponse(lines, content_type=CSV_TYPE, headers=attachment("history.csv"))
