"""These views submit a test or a worksheet, take a test back, reopen it, and override its peak."""

import re
from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.views.decorators.http import require_POST

from labtests.forms.bench.sheets import cell_prefix
from labtests.forms.bench.single_test import OverrideForm
from labtests.mechanics.findings import listed
from labtests.methods import METHODS
from labtests.methods.framework.method import ASSUMED_GS_FIELD
from labtests.models import Role, Worksheet
from labtests.reports.sample.sections import section
from labtests.selectors.bench import open_tests
from labtests.selectors.certificates import resting_on
from labtests.services.derivation.results.deriving import results_of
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
        title = METHODS[test.method].title.lower()
        messages.success(request, f"The {title} test was submitted for review.")
    except submission.NotSubmitted as refusal:
        messages.error(request, _with_its_link(refusal))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(test.sample)


@require_POST
def submit_worksheet(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    tests = list(open_tests().filter(worksheet=worksheet))
    refusals = submission.submit_ready(actor=request.user, tests=tests)
    if count := len(tests) - len(refusals):
        were = pluralize(count, "test was,tests were")
        messages.success(request, f"{count} {were} submitted for review.")
    by_cause = defaultdict(list)
    for refusal in refusals:
        by_cause[refusal.cause].append(refusal)
    for alike in by_cause.values():
        messages.warning(request, _with_its_link(*alike, worksheet=worksheet))
    return redirect(worksheet)


def _with_its_link(
    *alike: submission.NotSubmitted, worksheet: Worksheet | None = None
) -> SafeString:
    """Return one message for tests that share a cause, with a link to the field of each."""
    first = alike[0]
    if len(alike) == 1:
        where = "Go to the field" if first.field else "Go to the test"
        return format_html('{} <a href="{}">{}</a>', first, _address(first, worksheet), where)
    links = [
        format_html('<a href="{}">{}</a>', _address(each, worksheet), each.test.sample)
        for each in alike
    ]
    numbers = SafeString(listed(links))  # each link is escaped already
    advice = "Choose a lab number to go to its test."
    return format_html("{} were not submitted. {} {}", numbers, first.cause, advice)


def _address(refusal: submission.NotSubmitted, worksheet: Worksheet | None) -> str:
    """Return the address of the field to put right, on the worksheet if the field is there."""
    test, field = refusal.test, refusal.field
    if field == ASSUMED_GS_FIELD:
        return f"{reverse('edit_sample', args=[test.sample_id])}#id_{field}"
    if worksheet and (not field or re.fullmatch(r"\d+-\w+-\d+", field)):
        target = f"id_{cell_prefix(test.pk)}{field}" if field else f"test-{test.pk}"
        return f"{worksheet.get_absolute_url()}#{target}"
    if worksheet and field == "oven_temperature" and not worksheet.oven_temperature:
        return f"{reverse('worksheet_equipment', args=[worksheet.pk])}#id_{field}"
    return test.get_absolute_url() + (f"#id_{field}" if field else "")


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
        lead="The test goes back to the bench. Your reason is printed on its next certificate.",
        template="review/reopen.html",
        others=resting_on(test),
        done=f"The {METHODS[test.method].title.lower()} test is open again.",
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
        used = "Your peak" if values else "The peak of the fitted curve"
        messages.success(request, f"{used} is now the result.")
        return f"{test.sample.get_absolute_url()}#test-{test.pk}"

    lead = (
        "Enter the peak as you read it, or leave both figures blank to use the fitted curve. "
        "Your figures are dropped if the points change."
    )
    if not request.laboratory.may_approve_own_work:
        lead += " Setting the peak counts as work on the test, so another engineer must approve it."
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
