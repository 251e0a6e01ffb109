"""Does one thing to many samples, a few in each request.

Each response is a progress page that sends the remaining samples back by itself.
"""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from labtests.mechanics.findings import listed
from labtests.models import Sample
from labtests.reports.sample.review import shown_certificates
from labtests.selectors.samples import samples
from labtests.services.derivation.certificates.review import Review
from labtests.services.guards import Refusal

from .base import PAGE_SIZE, Crumbs, Request

CHUNK = 5


def show_ticked(
    request: Request,
    reviews: Callable[[list[Sample]], list[Review]],
    *,
    action: str,
    crumbs: Crumbs,
) -> HttpResponse:
    """Show the certificates that the ticked samples would get, with a button to issue them all."""
    numbers = [each.replace("\0", "").partition(" ")[0] for each in request.POST.getlist("seen")]
    ticked = list(samples().filter(lab_number__in=numbers[:PAGE_SIZE]).order_by("pk"))
    routine = [each for each in reviews(ticked) if each.is_routine]
    if not ticked:
        messages.warning(request, "No sample was ticked.")
    if changed := [str(each) for each in ticked if all(one.sample != each for one in routine)]:
        why = "These samples have changed since you opened the list, so they are left out"
        messages.warning(request, f"{why}: {listed(changed)}.")
    if not routine:
        return redirect(crumbs[-1][1])
    shown = [(each, shown_certificates(each, request.user)) for each in routine]
    context = {"title": "Check the certificates", "crumbs": crumbs, "action": action}
    return render(
        request, "review/together.html", context | {"shown": shown, "back": crumbs[-1][1]}
    )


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
        messages.success(request, done.format(f"{len(issued)} sample{pluralize(len(issued))}"))
    elif not refusals:
        messages.warning(request, "No sample was ticked.")
    for reason in refusals:
        messages.error(request, reason)
    return redirect(crumbs[-1][1])
