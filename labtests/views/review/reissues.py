"""Serves the list of certificates that await reissue."""

from itertools import repeat

from django.http import HttpResponse
from django.shortcuts import render

from labtests.models import Role, Sample
from labtests.reports.sample.certificate import render_certificate
from labtests.selectors.certificates import awaiting_reissue
from labtests.services.derivation.certificates.review import reissues_of
from labtests.services.review.reissuing import reissue_certificates
from labtests.views.base import Request, for_role, page_of
from labtests.views.bulk_actions import act_on_ticked, show_ticked

TITLE = "Awaiting reissue"


@for_role(Role.ENGINEER)
def reissue(request: Request) -> HttpResponse:
    """List the samples whose certificates await reissue, or reissue those that were ticked."""

    def act(sample: Sample, fingerprint: str) -> None:
        reissue_certificates(
            actor=request.user, sample=sample, fingerprint=fingerprint, render=render_certificate
        )

    if request.method == "POST":
        crumbs = [(TITLE, request.get_full_path())]
        if "look" in request.POST:
            return show_ticked(
                request, reissues_of, action="Reissue these certificates", crumbs=crumbs
            )
        done = "The certificates of {} are reissued."
        return act_on_ticked(request, act, title="Reissuing", done=done, crumbs=crumbs)
    waiting, code = awaiting_reissue(), request.GET.get("project", "").replace("\0", "")
    page = page_of(request, waiting.filter(borehole__project__code=code) if code else waiting)
    context = {
        "title": TITLE,
        "page": page,
        "code": code,
        "pending": [
            (each, each.issues(request.user, repeat(""))) for each in reissues_of(list(page))
        ],
    }
    return render(request, "review/reissue.html", context)
