from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from labtests.maintenance.daily_backups import backup_warning
from labtests.models import Equipment
from labtests.selectors.bench import late_tests, open_worksheets, oven_times
from labtests.selectors.certificates import awaiting_reissue
from labtests.selectors.review import awaiting_review, ready_to_submit, sent_back
from labtests.selectors.samples import recent_projects
from labtests.selectors.search import search as find
from labtests.services.derivation.timing import readings_due

from .base import Request
from .work import recent_work
from .worksheets import waiting_by_method

LONGEST_SEARCH = 100
SHORT_LIST, LONG_LIST = 8, 500


@dataclass(frozen=True)
class WorkList:
    name: str
    items: list[Any]
    more: int
    is_long: bool


def _cut(request: Request, name: str, work: QuerySet[Any]) -> WorkList:
    is_long = request.GET.get("all") == name
    most = LONG_LIST if is_long else SHORT_LIST
    items = list(work[:most])
    return WorkList(name, items, work.count() - most if len(items) == most else 0, is_long)


def home(request: Request) -> HttpResponse:
    times, now = oven_times(), timezone.now()
    context = {
        "now": now,
        "readings": readings_due(),
        "late": _cut(request, "late", late_tests()),
        "waiting": waiting_by_method(),
        "worksheets": _cut(request, "open-sheets", open_worksheets()),
        "drying": len(times),
        "due": sum(each <= now for each in times),
        "next_due": next((each for each in times if each > now), None),
        "overdue": [each for each in Equipment.objects.filter(is_active=True) if each.is_overdue],
        "to_review": awaiting_review().count(),
        "to_reissue": awaiting_reissue().count() if request.user.is_engineer else 0,
        "sent_back": _cut(request, "sent-back", sent_back()),
        "to_submit": _cut(request, "to-submit", ready_to_submit()),
        "background": recent_work(request.user),
        "backup_warning": backup_warning() if request.user.is_manager else "",
        "projects": recent_projects(),
    }
    return render(request, "home.html", context)


def search(request: Request) -> HttpResponse:
    words = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_SEARCH]
    hits = find(words) if words else []
    exact = [hit for hit in hits if hit.name.casefold() == words.casefold()]
    if len(exact or hits) == 1:
        return redirect(hits[0].url)
    return render(request, "search.html", {"words": words, "hits": hits})
