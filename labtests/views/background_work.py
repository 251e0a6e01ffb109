"""Starts long work, shows its progress, and serves what it makes."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django_htmx.http import HttpResponseClientRefresh

from labtests.background import upkeep
from labtests.background.queue import start, stop, wait_for
from labtests.background.work_status import progress_of
from labtests.models import Recalculation, Upload, User, Work

from .base import Request, crumbs_to, download

# Pages add this to their addresses. A program that leaves it out gets its answer in one request.
BACKGROUND = "background"
_PROGRAM_PATIENCE = 3600  # seconds
_LISTED_FOR = timedelta(hours=12)


def started(request: Request, work: Work, *, is_short: bool = False) -> Work:
    """Start the work and return it: at once for a page, or when it has ended for a program."""
    work = start(work, is_short=is_short)
    return work if BACKGROUND in request.GET else wait_for(work, _PROGRAM_PATIENCE)


def outcome_of(request: Request, work: Work) -> HttpResponse:
    """Return the work's file or go to the page that it leads to. Until it ends, show progress."""
    if not work.has_ended:
        return redirect(work)
    if work.file_name:
        return download(bytes(work.content), "application/pdf", work.file_name)
    report = messages.success if work.state == Work.State.DONE else messages.error
    report(request, work.message)
    return redirect(work.link or "home")


def start_recalculating() -> None:
    """Start any recalculation that a change of settings has left.

    It would otherwise wait for the next round of upkeep.
    """
    if Recalculation.objects.exists():
        start(upkeep.recalculation())


def _theirs(user: User) -> QuerySet[Work]:
    """Return the work that the user may see: their own, and what SoilWeb started by itself."""
    return Work.objects.filter(Q(by=user) | Q(by=None)).defer("content")


def recent_work(user: User) -> list[Work]:
    """Return unfinished and recent work to list on Today, since its page may have been closed."""
    since = Q(ended_at=None) | Q(ended_at__gt=timezone.now() - _LISTED_FOR, by=user)
    listed = _theirs(user).filter(since).exclude(kind="backup").order_by("-pk")[:30]
    uploads = Upload.objects.filter(by=user).values_list("pk", flat=True)
    latest: dict[object, Work] = {}  # An upload shows only its latest preview or import.
    for each in listed:
        if each.kind != "preview" or each.arguments["upload"] in uploads:
            latest.setdefault(each.arguments.get("upload", -each.pk), each)
    return list(latest.values())[:8]


def work(request: Request, pk: int) -> HttpResponse:
    """Show a piece of work's progress or its outcome. A POST stops the user's own work."""
    work = get_object_or_404(_theirs(request.user), pk=pk)
    if request.method == "POST" and work.by:
        stop(work)
        return redirect("home")
    if work.kind == "preview" and work.state != Work.State.FAILED:
        return redirect(work.link)
    if work.has_ended and not work.file_name:
        return outcome_of(request, work)
    context = {"title": work.title, "work": work, "project": work.project}
    return render(
        request, "work/work.html", context | {"crumbs": work.project and crumbs_to(work.project)}
    )


def progress(request: Request, pk: int) -> HttpResponse:
    """Return the progress bar alone, or make its page reload once the work has ended."""
    work = _theirs(request.user).filter(pk=pk).first()
    if work is None or work.has_ended:
        return HttpResponseClientRefresh()
    return render(request, "work/bar.html", {"progress": progress_of(work)})


def file(request: Request, pk: int) -> HttpResponse:
    work = get_object_or_404(_theirs(request.user), pk=pk)
    if not work.file_name:
        raise Http404
    return outcome_of(request, work)
