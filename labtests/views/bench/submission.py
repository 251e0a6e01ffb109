from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from labtests.forms.bench.single_test import OverrideForm
from labtests.mechanics.findings import listed
from labtests.methods import METHODS
from labtests.models import Role
from labtests.reports.sample.sections import section
from labtests.selectors.bench import open_tests
from labtests.selectors.certificates import resting_on
from labtests.services.derivation.results.sample_results import results_of
from labtests.services.guards import Refusal
from labtests.services.review import submission
from labtests.services.review.overriding import override_results
from labtests.views.base import (
    Request,
    crumbs_to,
    for_role,
    form_page,
    get_test,
    posted,
    reason_page,
)

from .worksheets import get_worksheet


@require_POST
def submit(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    try:
        submission.submit_test(actor=request.user, test=test)
        messages.success(request, f"{METHODS[test.method].title} is submitted for review.")
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(test.sample)


@require_POST
def submit_worksheet(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    tests = list(open_tests().filter(worksheet=worksheet))
    held = submission.submit_ready(actor=request.user, tests=tests)
    if count := len(tests) - len(held):
        messages.success(request, f"{count} test{pluralize(count)} submitted for review.")
    if held:
        numbers = listed(str(test.sample) for test in held)
        messages.warning(
            request,
            f"Still open, with readings to come, an error or a test not yet ended: {numbers}.",
        )
    return redirect(worksheet)


@require_POST
def take_back(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    try:
        submission.take_back_test(actor=request.user, test=test)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(test.sample)


@for_role(Role.ENGINEER)
def reopen(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    return reason_page(
        request,
        lambda reason: submission.reopen_test(actor=request.user, test=test, reason=reason),
        title="Reopen test",
        lead="It goes back to the bench. Your reason is printed on its next certificate.",
        template="review/reopen.html",
        others=resting_on(test),
        done=f"{METHODS[test.method].title} is open again.",
        crumbs=crumbs_to(test.sample),
    )


@for_role(Role.ENGINEER)
def override(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    result = results_of(test.sample).of_test(test.pk)
    if not result.method.overridable:
        raise Http404

    def save(data: dict[str, Any]) -> str:
        reason = data.pop("reason")
        values = {name: amount for name, amount in data.items() if amount}
        override_results(actor=request.user, test=test, values=values, reason=reason)
        messages.success(request, "The peak is set." if values else "The curve's own peak holds.")
        return f"{test.sample.get_absolute_url()}#test-{test.pk}"

    lead = "Leave the figures blank to go back to the curve's own. They lapse if the points change."
    if not request.laboratory.may_approve_own_work:
        lead += " This is work on the test, so another engineer must then approve it."
    return form_page(
        request,
        OverrideForm(posted(request), result=result),
        save,
        title="Override the peak",
        lead=lead,
        crumbs=crumbs_to(test.sample),
        template="review/override.html",
        test=section(result, result.conditions.display),
    )
