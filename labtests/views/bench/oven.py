"""Serves the Oven page, where dry weighings are entered by tin number."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from labtests.methods import METHODS
from labtests.models import Status
from labtests.selectors.bench import last_dry_weighing, last_use_of_tin, oven_contents
from labtests.services.bench.entries import read_label
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.guards import Refusal
from labtests.views.base import Request


def oven(request: Request) -> HttpResponse:
    tin, mass = request.POST.get("tin", ""), request.POST.get("mass", "")
    if request.method == "POST":  # Only a browser without JavaScript posts here.
        try:
            reading, results = record_dry_weighing(actor=request.user, tin=tin, mass=mass)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, f"Tin {tin} of {results.sample}: {reading} saved.")
            for finding in results.findings_of(reading.determination.test_id):
                messages.warning(request, str(finding))
            return redirect("oven")
    return render(
        request, "bench/oven.html", {"contents": oven_contents(), "tin": tin, "mass": mass}
    )


def whose_tin(request: Request) -> HttpResponse:
    """Say which sample a tin holds, so that the Oven page can show it before the mass is typed."""
    try:
        number = read_label(request.GET.get("number", ""))
    except ValueError as error:
        return JsonResponse({"says": str(error), "is_expected": False})
    use = last_use_of_tin(number, timezone.now())
    if use is None:
        return JsonResponse(
            {"says": f"No test has a tin numbered “{number}”.", "is_expected": False}
        )
    test, last = use.determination.test, last_dry_weighing(use)
    says = f"{test.sample} · {test.sample.title}, {METHODS[test.method].title.lower()}."
    if test.status != Status.TESTING:
        says += f" That test is {test.status}, so it takes no weighing."
    elif last:
        when = timezone.localtime(last.taken_at)
        says += f" Weighed dry already: {last}, {when:%a %H:%M}. This would be a further weighing."
    return JsonResponse({"says": says, "is_expected": bool(use.drying)})
