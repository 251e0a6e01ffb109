from collections.abc import Iterable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from labtests.models import Role, Test
from labtests.selectors.bench import open_tests
from labtests.services import transitions
from labtests.services.guards import Refusal
from labtests.services.methods import METHODS

from .base import Request, crumbs_to, for_role, get_test, reason_page
from .worksheets import get_worksheet

MOST_REASONS = 3


def _submit(request: Request, tests: Iterable[Test]) -> None:
    count, reasons = transitions.submit_all(actor=request.user, tests=tests)
    if count:
        messages.success(request, f"{count} test{pluralize(count)} submitted for review.")
    if reasons:
        more = len(reasons) - MOST_REASONS
        rest = [f"{more} more are not ready either."] if more > 0 else []
        messages.warning(request, " ".join([*reasons[:MOST_REASONS], *rest]))


@require_POST
def submit(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    _submit(request, [test])
    return redirect(test.sample)


@require_POST
def submit_worksheet(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    _submit(request, open_tests().filter(worksheet=worksheet))
    return redirect(worksheet)


@require_POST
def take_back(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    try:
        transitions.take_back_test(actor=request.user, test=test)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(test.sample)


@for_role(Role.ENGINEER)
def reopen(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    return reason_page(
        request,
        lambda reason: transitions.reopen_test(actor=request.user, test=test, reason=reason),
        title="Reopen test",
        lead="When it is approved again, each certificate that rests on it gets a new issue, "
        "which gives this reason and lists what changed.",
        done=f"{METHODS[test.method].title} is open again.",
        crumbs=crumbs_to(test.sample),
    )
