"""Searches the history."""

from datetime import date

from django.db.models import QuerySet

from labtests.models import Change

from .search import matching


def changes(q: str = "", since: date | None = None, until: date | None = None) -> QuerySet[Change]:
    """Return the lines of history between the dates that have every word of `q`, newest first."""
    texts = ("subject", "what", "old", "new", "reason")
    names = ("by__username", "by__full_name", "sample__lab_number", "project__code")
    found = Change.objects.filter(matching(q, *texts, *names))
    if since:
        found = found.filter(at__date__gte=since)
    if until:
        found = found.filter(at__date__lte=until)
    return found.select_related("by", "sample", "project")
