"""Serves Today, which lists the work that needs attention, and the search results."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from labtests.maintenance.daily_backups import backup_warning
from labtests.models import Equipment
from labtests.selectors.bench import open_worksheets, oven_times
from labtests.selectors.certificates import awaiting_reissue
from labtests.selectors.samples import recent_projects
from labtests.selectors.search import search as find
from labtests.selectors.today import tests_listed_as, work_counts
from labtests.services.derivation.results.timed_readings import readings_due

from .background_work import recent_work
from .base import Request
from .bench.worksheets import waiting_by_method

LONGEST_SEARCH = 100
SHORT_LIST, LONG_LIST = 8, 500


@dataclass(frozen=True)
class WorkList:
    """Holds the first items of one of Today's lists."""

    name: str
    items: list[Any]
    more: int  # how many are not shown
    is_long: bool  # whether the user asked for the long list


def home(request: Request) -> HttpResponse:
    times, now, counts = oven_times(), timezone.now(), work_counts()

    def listed(name: str, work: Callable[[str], QuerySet[Any]] = tests_listed_as) -> WorkList:
        is_long = request.GET.get("all") == name
        items = list(work(name)[: LONG_LIST if is_long else SHORT_LIST]) if counts[name] else []
        return WorkList(name, items, max(0, counts[name] - len(items)), is_long)

    context = {
        "now": now,
        "readings": readings_due() if counts["running"] else [],
        "late": listed("late"),
        "waiting": waiting_by_method(),
        "worksheets": listed("open-sheets", lambda _: open_worksheets()),
        "drying": len(times),
        "due": sum(each <= now for each in times),
        "next_due": next((each for each in times if each > now), None),
        "overdue": [each for each in Equipment.objects.filter(is_active=True) if each.is_overdue],
        "to_review": counts["to-review"],
        "to_reissue": awaiting_reissue().count() if request.user.is_engineer else 0,
        "sent_back": listed("sent-back"),
        "to_submit": listed("to-submit"),
        "background": recent_work(request.user),
        "backup_warning": backup_warning() if request.user.is_manager else "",
        "projects": recent_projects(),
    }
    return render(request, "home.html", context)


def search(request: Request) -> HttpResponse:
    """List what matches the search, or go straight to the record if only one does."""
    words = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_SEARCH]
    hits = find(words) if words else []
    exact = [hit for hit in hits if hit.name.casefold() == words.casefold()]
    if len(exact or hits) == 1:
        return redirect(hits[0].url)
    return render(request, "search.html", {"words": words, "hits": hits})
