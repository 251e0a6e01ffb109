"""Finds the tests that need someone's attention, for the lists on Today."""

from typing import Any

from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from labtests.models import IN_HAND, Stage, Status, Test

from .bench import by_priority


def _lists() -> dict[str, Q]:
    """Return the filter of each list, by the list's name."""
    today, is_open = timezone.localdate(), Q(status=Status.TESTING)
    return {
        "running": is_open & Q(started_at__isnull=False, is_ended=False),
        "late": Q(due_on__lt=today) | Q(due_on=None, sample__due_on__lt=today),
        "sent-back": is_open & ~Q(status_note=""),  # returned or reopened
        "to-submit": is_open & Q(stage=Stage.COMPLETE, status_note="", worksheet=None),
    }


def _in_hand() -> QuerySet[Test]:
    return Test.objects.filter(status__in=IN_HAND, sample__void_reason="")


def tests_listed_as(name: str) -> QuerySet[Any]:
    """Return the tests of the named list, in order of priority."""
    return by_priority(_in_hand().filter(_lists()[name])).select_related("sample__borehole")


def work_counts() -> dict[str, int]:
    """Count each list's tests, the open worksheets and the samples to review, in one query."""
    counts = {name: Count("pk", filter=rule) for name, rule in _lists().items()}
    counts["open-sheets"] = Count("worksheet", filter=Q(status=Status.TESTING), distinct=True)
    counts["to-review"] = Count("sample", filter=Q(status=Status.SUBMITTED), distinct=True)
    return _in_hand().aggregate(**counts)
