"""Serves one test's own page, and the actions that add, move and void a test."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from labtests.forms.bench.readings import typed_entries
from labtests.forms.bench.sheets import TestSheet, Typed
from labtests.forms.bench.single_test import MoveForm, PaperForm, TestForm
from labtests.methods import METHODS
from labtests.models import Sample, Status, Test, User
from labtests.reports.bench.live_results import bench_test
from labtests.services.bench import scheduling as services
from labtests.services.bench.moving_tests import move_test, stand_in_for
from labtests.services.bench.readings import record_readings
from labtests.services.derivation.results.deriving import results_of
from labtests.services.guards import Refusal
from labtests.views.base import (
    Request,
    crumbs_to,
    form_page,
    get_sample,
    get_test,
    locking,
    posted,
    reason_page,
    say_new_numbers,
)

from .sheets import save_details, sheet_context


@require_POST
def new_test(request: Request, pk: int) -> HttpResponse:
    sample, method = get_sample(pk), request.POST.get("method", "")
    try:
        test = services.schedule_test(actor=request.user, sample=sample, method=method)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(sample)
    say_new_numbers(request, [sample])
    return redirect(test)


def on_its_sample(test: Test) -> str:
    """Return the address of the test's section on its sample's page."""
    return f"{test.sample.get_absolute_url()}#test-{test.pk}"


@locking(lambda pk: Sample.objects.filter(tests=pk))
def test(request: Request, pk: int) -> HttpResponse:
    """Show an open test's sheet, and save it when it is posted without JavaScript."""
    test = get_test(pk)
    if test.status != Status.TESTING and request.method != "POST":
        return redirect(on_its_sample(test))
    results = results_of(test.sample)
    result = results.of_test(test.pk)
    form, paper = TestForm(posted(request), result=result), PaperForm(posted(request))
    errors: dict[str, str] = {}
    # The "add" and "redraw" buttons save nothing. They show the form again, with one more
    # determination or with another procedure's cells.
    if form.is_valid() and paper.is_valid() and not {"add", "redraw"} & {*request.POST}:
        try:
            _save(request.user, form, paper)
        except Refusal as refusal:
            errors = {
                name: why for name, why in refusal.by_field.items() if name not in form.fields
            }
            for name in refusal.by_field.keys() & form.fields:
                form.add_error(name, refusal.by_field[name])
            if refusal.message:
                form.add_error(None, refusal.message)
        else:
            messages.success(request, f"{result.method.title} saved.")
            return redirect(on_its_sample(test))
    typed = Typed(request.POST.dict(), errors)
    shown = bench_test(results, result)
    sheet = TestSheet(result, shown, "", form.options, form.offered_determinations, typed)
    of_paper = [(each.auto_id, each.label, error) for each in paper for error in each.errors]
    context = {
        "other_errors": sheet.refusals + of_paper,
        "test": test,
        "sample": test.sample,
        "project": test.sample.project,
        "crumbs": crumbs_to(test.sample),
        "result": result,
        "form": form,
        "sheet": sheet,
        "back": on_its_sample(test),
    }
    context |= sheet_context([sheet], paper, with_details=True)
    return render(request, "tests/test.html", context)


@transaction.atomic
def _save(actor: User, form: TestForm, paper: PaperForm) -> None:
    save_details(actor, form)
    entries = list(typed_entries(form.data, "", form.cleaned_data["reason"], paper.paper))
    record_readings(actor=actor, test=form.result.test, entries=entries)


def move(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    title, source = METHODS[test.method].title, test.sample

    def save(data: dict[str, Any]) -> str:
        to = data.pop("sample")
        move_test(actor=request.user, test=test, to=to, **data)
        messages.success(
            request, f"Moved the {title.lower()} test from {source} to {to} ({to.title})."
        )
        if to.tests.filter(method=test.method).exclude(status=Status.VOID).count() > 1:
            messages.warning(
                request,
                f"{to} now has more than one {title.lower()} test. If one is wrong, void it. "
                "If they are of different specimens, give each specimen a name. "
                f"If the two samples were swapped, move the other test to {source}.",
            )
        return on_its_sample(get_test(pk))

    initial = {"schedule_again": bool(test.worksheet_id) and not stand_in_for(test)}
    return form_page(
        request,
        MoveForm(posted(request), source=source, initial=initial),
        save,
        title="Move test",
        lead=(
            f"The {title.lower()} test and its readings will move from {source} ({source.title}) "
            "to another sample. The history of both samples will record the move."
        ),
        crumbs=crumbs_to(source),
        action="Move test",
    )


def void_test(request: Request, pk: int) -> HttpResponse:
    test = get_test(pk)
    title = METHODS[test.method].title
    return reason_page(
        request,
        lambda reason: services.void_test(actor=request.user, test=test, reason=reason),
        title="Void test",
        lead=(
            f"The {title.lower()} test will no longer count for {test.sample}. "
            "Any readings stay visible."
        ),
        done=f"The {title.lower()} test is void.",
        crumbs=crumbs_to(test.sample),
    )
