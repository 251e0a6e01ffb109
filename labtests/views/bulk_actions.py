"""Doing one thing to many samples, a few to a request. The page that comes back sends the rest."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labtests.models import Sample
from labtests.selectors.samples import samples
from labtests.services.guards import Refusal

from .base import Crumbs, Request

CHUNK = 5


def together(
    request: Request, act: Callable[[Sample, str], object], *, title: str, done: str, crumbs: Crumbs
) -> HttpResponse:
    """`act` gets each ticked sample, and its fingerprint as seen. It ends at the last crumb."""
    waiting, refusals = request.POST.getlist("seen"), request.POST.getlist("refused")
    issued = request.POST.getlist("issued")
    for seen in waiting[:CHUNK]:
        lab_number, _, fingerprint = seen.replace("\0", "").partition(" ")
        for sample in samples().filter(lab_number=lab_number):
            try:
                act(sample, fingerprint)
                issued.append(lab_number)
            except Refusal as refusal:
                said = str(refusal)
                refusals.append(said if lab_number in said else f"{sample}: {said}")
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
