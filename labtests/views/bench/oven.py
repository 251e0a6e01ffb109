"""Serves the Oven page, where dry weighings are entered by tin number."""

import json
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone

from labtests.methods import METHODS
from labtests.models import OvenTin, Reading, Status
from labtests.reports.bench.live_results import bench_test
from labtests.selectors.bench import last_dry_weighing, oven_contents, possible_uses_of_tin
from labtests.selectors.samples import samples
from labtests.services.bench.entries import read_label
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.derivation.results.deriving import derive_many
from labtests.services.guards import Refusal
from labtests.views.base import Request

_MOST_TOKENS = 100


def oven(request: Request) -> HttpResponse:
    tin, mass = request.POST.get("tin", ""), request.POST.get("mass", "")
    if request.method == "POST":  # Only a browser without JavaScript posts here.
        try:
            reading, results = record_dry_weighing(actor=request.user, tin=tin, mass=mass)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, f"Saved {reading} for tin {tin} (sample {results.sample}).")
            for finding in results.findings_of(reading.determination.test_id):
                messages.warning(request, str(finding))
            return redirect("oven")
    return render(
        request, "bench/oven.html", {"contents": oven_contents(), "tin": tin, "mass": mass}
    )


def oven_state(request: Request) -> HttpResponse:
    """Answer with the list of drying tins, and with what is stored for each weighing's token.

    A token is left out of `weighings` if its weighing was never stored.
    """
    try:
        tokens = [UUID(each) for each in request.GET.getlist("token")[:_MOST_TOKENS]]
    except ValueError:
        raise BadRequest("The request is not in the form that the Oven page sends.") from None
    readings = list(Reading.objects.filter(token__in=tokens).select_related("determination"))
    tests = {each.determination.test_id for each in readings}
    state = {
        "contents": render_to_string("bench/oven_contents.html", {"contents": oven_contents()}),
        "weighings": {
            str(each.token): {"id": each.determination.test_id, **cell_of(each)}
            for each in readings
        },
        "tests": [
            bench_test(results, result)
            for results in derive_many(list(samples().filter(tests__in=tests).distinct()))
            for result in results.tests
            if result.test.pk in tests
        ],
    }
    return HttpResponse(json.dumps(state, default=vars), content_type="application/json")


def cell_of(reading: Reading) -> dict[str, Any]:
    """Return where a reading is in its test, as the Oven page's script expects it."""
    number = reading.determination.number
    return {"number": number, "cell": reading.cell, "position": reading.position}


def whose_tin(request: Request) -> HttpResponse:
    """Say which sample a tin holds, so that the Oven page can show it before the mass is typed."""
    try:
        number = read_label(request.GET.get("number", ""))
    except ValueError as error:
        return JsonResponse({"says": str(error), "is_expected": False})
    uses = possible_uses_of_tin(number, timezone.now())
    if len(uses) > 1:
        holds = "; ".join(map(_what_it_holds, uses))
        says = f"Tin {number} is listed more than once: {holds}. "
        says += "Type the mass, and then choose its sample."
        return JsonResponse({"says": says, "is_expected": False, "is_shared": True})
    if (use := next(iter(uses), None)) is None:
        return JsonResponse(
            {"says": f"No test has a tin numbered “{number}”.", "is_expected": False}
        )
    test, last = use.determination.test, last_dry_weighing(use)
    says = f"{_what_it_holds(use)}."
    if test.status != Status.TESTING:
        says += f" That test is {test.status}, so no weighing can be saved for it."
    elif last:
        when = timezone.localtime(last.taken_at)
        says += f" Weighed dry already: {last}, on {when:%a} at {when:%H:%M}."
    return JsonResponse({"says": says, "is_expected": bool(use.drying), "place": use.place})


def _what_it_holds(use: OvenTin) -> str:
    test = use.determination.test
    return f"{test.sample} · {test.sample.title}, {METHODS[test.method].title.lower()}"
