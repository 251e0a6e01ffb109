"""Serves the page on which an engineer moves a construction, or accepts one that is proposed."""

from copy import copy
from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from labtests.forms.base import showing_refusal
from labtests.forms.review.constructions import ConstructionForm
from labtests.mechanics.formulas.strength.constructions import Moved
from labtests.methods.framework.constructions import moved_by_hand, with_construction
from labtests.methods.framework.graphs import Graph
from labtests.models import IN_HAND, Role, Status
from labtests.reports.charts.graphs import movable_graph
from labtests.reports.sample.sections import section
from labtests.services.derivation.results.deriving import results_of
from labtests.services.derivation.results.evaluation import TestResult, evaluate_test
from labtests.services.review.overriding import move_construction
from labtests.views.base import Request, crumbs_to, for_role, get_test, posted


@for_role(Role.ENGINEER)
def construction(request: Request, pk: int, key: str) -> HttpResponse:
    """Show a construction with its results. "Try" shows the moved points without saving them."""
    test = get_test(pk)
    result = results_of(test.sample).of_test(pk)
    graph, display = _graph(result, key), result.conditions.display
    back = f"{test.sample.get_absolute_url()}#test-{pk}"
    if test.status not in IN_HAND and request.method != "POST":
        return redirect(back)
    by_hand = moved_by_hand(test.override, graph)
    by_rule = graph if by_hand is None else _graph(_tried(request, result, graph, None), key)
    form = ConstructionForm(
        posted(request),
        by_rule=by_rule,
        now=graph,
        display=display,
        decimal_mark=request.laboratory.decimal_mark,
    )
    if form.is_valid() and "try" not in request.POST:
        with showing_refusal(form):
            seen = request.POST.get("seen", "")
            move_construction(
                actor=request.user,
                test=test,
                key=key,
                moved=None if "by_rule" in request.POST else form.moved,
                reason=form.cleaned_data["reason"],
                seen=graph.checksum if seen in ("", str(graph.checksum)) else -1,
            )
            messages.success(
                request,
                f"{graph.title}: your construction is saved."
                if "by_rule" not in request.POST
                else f"{graph.title}: the rule gives it again.",
            )
            return redirect(
                reverse("review", args=[test.sample_id])
                if test.status == Status.SUBMITTED
                else back
            )
    # A proposal is shown with the result that accepting it would give.
    moved = form.moved if form.is_bound and not form.errors.keys() - {"reason"} else by_hand
    shown = _tried(request, result, graph, {} if moved is None and graph.is_a_proposal else moved)
    context = {
        "title": graph.title,
        "crumbs": crumbs_to(test.sample),
        "project": test.sample.project,
        "form": form,
        "graph": graph,
        "chart": movable_graph(_graph(shown, key), display),
        "test": section(shown, display),
        "findings": [each for each in shown.findings if each.about.startswith(f"{key}.")],
        "is_by_hand": by_hand is not None,
        "back": back,
    }
    return render(request, "review/construction.html", context)


def _graph(result: TestResult, key: str) -> Graph:
    graph = next((each for each in result.whole.graphs if each.key == key), None)
    if graph is None:
        raise Http404
    return graph


def _tried(request: Request, result: TestResult, graph: Graph, moved: Moved | None) -> TestResult:
    """Return the test's result with those handles moved. Nothing is saved."""
    test = copy(result.test)
    test.override = with_construction(
        test.override, graph, moved, str(request.user), "not saved yet"
    )
    return evaluate_test(replace(result.stored, test=test), replace(result.conditions, override={}))
