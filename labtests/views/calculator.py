"""Serves the phase and texture calculators, which need no login and store nothing."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers
from django_htmx.http import replace_url

from labtests.forms.calculator import BARE_UNITS, UNIT_CHOICES, Problem
from labtests.forms.site.projects import GAMMA_W_CHOICES
from labtests.mechanics import usda_texture
from labtests.mechanics.measurement.numbers import read_number
from labtests.mechanics.phases.knowns import Unsolvable
from labtests.reports.charts.drawing import PointStyle
from labtests.reports.charts.phase_diagram import phase_diagram
from labtests.reports.charts.texture import texture_triangle
from labtests.reports.figures import phase_groups
from labtests.reports.sample.phase_working import shown_working
from labtests.reports.sample.what_if import what_if

_SIZES = {"sand": "0.05 to 2", "silt": "0.002 to 0.05", "clay": "under 0.002"}


@login_not_required
@require_safe
@vary_on_headers("HX-Request")
def calculator(request: HttpRequest) -> HttpResponse:
    """Show the phase calculator. An htmx request gets only the parts that change with typing."""
    problem = Problem(request.GET.dict())
    context = _answer(problem) | {"mixed_units": problem.mixed_units} if problem.knowns else {}
    if request.headers.get("HX-Request"):
        return replace_url(render(request, "calculator/changes.html", context), problem.address)
    context |= {
        "problem": problem,
        "bare_units": BARE_UNITS,
        "unit_choices": UNIT_CHOICES,
        "gamma_ws": GAMMA_W_CHOICES,
    }
    return render(request, "calculator/phases.html", context)


def _answer(problem: Problem) -> dict[str, Any]:
    """Return the template's context for the solution, or for the reason that there is none."""
    try:
        solution = problem.solve()
    except Unsolvable as refusal:
        return {"refusal": refusal}
    values, gamma_w, display = solution.values, solution.soils.gamma_w, problem.display
    targets, target_refusal = {}, None
    try:
        targets = problem.read_targets()
    except Unsolvable as refusal:
        target_refusal = refusal
    return {
        "solution": solution,
        "groups": phase_groups(values, display),
        "diagram": phase_diagram(values, display),
        "what_if": what_if(values, targets, gamma_w, display),
        "target_refusal": target_refusal,
        "working": shown_working(solution.starting_point, gamma_w, display.units),
    }


@login_not_required
@require_safe
def texture(request: HttpRequest) -> HttpResponse:
    """Show the USDA texture class of the sand, silt and clay in the query."""
    typed = {name: request.GET.get(name, "").strip() for name in _SIZES}
    name, refusal, points = "", "", []
    if all(typed.values()):
        try:
            shares = {key: read_number(text.rstrip("%٪"), ",") for key, text in typed.items()}
            name, total = usda_texture(**shares), sum(shares.values())
            points = [
                (
                    float(100 * shares["sand"] / total),
                    float(100 * shares["clay"] / total),
                    PointStyle(),
                )
            ]
        except ValueError as error:
            refusal = str(error)
    context = {
        "boxes": [(key, _SIZES[key], text) for key, text in typed.items()],
        "name": name,
        "refusal": refusal,
        "chart": texture_triangle(points, name),
    }
    return render(request, "calculator/texture.html", context)
