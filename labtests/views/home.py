from django.http import HttpResponse
from django.shortcuts import redirect, render

from labtests.models import Equipment
from labtests.selectors.bench import open_worksheets, oven_contents
from labtests.selectors.certificates import awaiting_reissue
from labtests.selectors.review import awaiting_review, ready_to_submit, sent_back
from labtests.selectors.samples import recent_projects
from labtests.selectors.search import search as find

from .base import Request
from .worksheets import waiting_by_method

LONGEST_SEARCH = 100


def home(request: Request) -> HttpResponse:
    contents = oven_contents()
    context = {
        "waiting": waiting_by_method(),
        "worksheets": open_worksheets()[:8],
        "drying": len(contents),
        "due": sum(each.is_due for each in contents),
        "next_due": next((each.due_at for each in contents if not each.is_due), None),
        "overdue": [each for each in Equipment.objects.filter(is_active=True) if each.is_overdue],
        "to_review": awaiting_review().count(),
        "to_reissue": awaiting_reissue().count() if request.user.is_engineer else 0,
        "sent_back": sent_back()[:8],
        "to_submit": ready_to_submit()[:8],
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
