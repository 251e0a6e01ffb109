"""Does one thing to many samples, a few in each request.

Each response is a progress page that sends the remaining samples back by itself.
"""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labtests.models import Sample
from labtests.selectors.samples import samples
from labtests.services.guards import Refusal

from .base import Crumbs, Request

CHUNK = 5


def act_on_ticked(
    request: Request, act: Callable[[Sample, str], object], *, title: str, done: str, crumbs: Crumbs
) -> HttpResponse:
    """Call `act` with each ticked sample and the fingerprint of what the user saw of it.

    When all are done, this reports the count and any refusals, and goes to the last breadcrumb.
    """
    waiting, refusals = request.POST.getlist("seen"), request.POST.getlist("refused")
    issued = request.POST.getlist("issued")
    for seen in waiting[:CHUNK]:
        lab_number, _, fingerprint = seen.replace("\0", "").partition(" ")
        for sample in samples().filter(lab_number=lab_number):
            try:
                act(sample, fingerprint)
                issued.append(lab_number)
            except Refusal as refusal:
                why = str(refusal)
                refusals.append(why if lab_number in why else f"{sample}: {why}")
    if rest := waiting[CHUNK:]:
        count = len(issued) + len(refusals)
        context = {"rest": rest, "issued": issued, "refusals": refusals, "done": count}
        context |= {"total": count + len(rest), "title": title, "crumbs": crumbs}
        return render(request, "review/progress.html", context)
    if issued:
        messages.success(request, done.format(len(issued)))
    elif not refusals:
        messages.warning(request, "No sample was ticked.")
    for reason in refusals:
        messages.error(request, reason)
    return redirect(crumbs[-1][1])
