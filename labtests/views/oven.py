from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labtests.selectors.bench import oven_contents
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.guards import Refusal

from .base import Request


def oven(request: Request) -> HttpResponse:
    tin, mass = request.POST.get("tin", ""), request.POST.get("mass", "")
    if request.method == "POST":  # without JavaScript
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
