"""Serves the list of worksheets, and the pages that start, fill in, change and print one."""

import re
from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from labtests.forms.base import showing_refusal
from labtests.forms.bench.equipment import EquipmentChoiceForm
from labtests.forms.bench.readings import typed_entries
from labtests.forms.bench.sheets import TestSheet, Typed, cell_prefix, tables_of
from labtests.forms.bench.single_test import PaperForm
from labtests.forms.bench.worksheets import WorksheetForm, WorksheetTestsForm
from labtests.methods import METHODS, bench_methods
from labtests.methods.framework.method import SheetShape
from labtests.models import Equipment, EquipmentKind, Project, Status, Test, Worksheet
from labtests.reports.bench.blank_sheet import bench_sheet
from labtests.reports.bench.live_results import bench_test
from labtests.selectors.bench import Waiting, waiting_counts, with_progress
from labtests.selectors.samples import samples
from labtests.services.bench.entries import Paper
from labtests.services.bench.readings import record_readings
from labtests.services.bench.worksheets import (
    MOST_TESTS,
    change_equipment,
    change_tests,
    create_worksheet,
)
from labtests.services.derivation.results.deriving import derive_many
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.guards import Refusal
from labtests.views.base import Crumbs, Request, download, form_page, locking, page_of, posted

from .sheets import sheet_context


def _crumbs() -> Crumbs:
    return [("Worksheets", reverse("worksheets"))]


def get_worksheet(pk: int) -> Worksheet:
    return get_object_or_404(Worksheet.objects.select_related("balance", "oven"), pk=pk)


def waiting_by_method(project: Project | None = None) -> list[Waiting]:
    """Count the waiting tests by method: urgent first, then by due date, then in method order."""
    order = list(METHODS)
    return sorted(
        waiting_counts(project),
        key=lambda each: (not each.urgent, each.due or date.max, order.index(each.method)),
    )


def worksheets(request: Request) -> HttpResponse:
    page = page_of(request, with_progress(Worksheet.objects.select_related("created_by")))
    return render(request, "bench/worksheets.html", {"page": page, "waiting": waiting_by_method()})


def new_worksheet(request: Request, method: str) -> HttpResponse:
    if method not in bench_methods():
        raise Http404
    last = Worksheet.objects.filter(created_by=request.user).order_by("pk").last()
    form = WorksheetForm(posted(request), method=METHODS[method], initial=_equipment_of(last))
    if form.is_valid():
        with showing_refusal(form):
            return redirect(
                create_worksheet(
                    actor=request.user,
                    tests=list(form.cleaned_data["tests"]),
                    repeats=form.cleaned_data["repeats"],
                    options=form.options,
                    **form.equipment,
                )
            )
    context = {
        "title": f"New worksheet: {form.method.title.lower()}",
        "crumbs": _crumbs(),
        "form": form,
        "ticks_all": not form.is_bound,
    }
    return render(request, "bench/new_worksheet.html", context | _to_choose(request, form.waiting))


def _to_choose(request: Request, waiting: QuerySet[Test]) -> dict[str, Any]:
    """Return the context for `choose_tests.html`, filtered by any project code that was typed.

    An exact code is preferred, so that "P1" does not also bring the tests of "P10".
    """
    code = request.GET.get("project", "").replace("\0", "").strip()
    found = waiting.filter(sample__borehole__project__code__iexact=code)
    if not found.exists():
        found = waiting.filter(sample__borehole__project__code__icontains=code)
    ticked = request.POST.getlist("tests")
    return {"tests": found[:MOST_TESTS], "count": found.count(), "ticked": ticked}


def _equipment_of(worksheet: Worksheet | None) -> dict[str, Any]:
    """Return the equipment to offer on a new worksheet, given the person's last one.

    Where that names no balance or oven, and the register has only one, that one is offered.
    """
    chosen: dict[str, Any] = {}
    for kind in EquipmentKind.values:
        usable = Equipment.objects.filter(kind=kind, is_active=True, is_example=False)
        only = usable[0].pk if len(usable) == 1 else None
        chosen[kind] = getattr(worksheet, f"{kind}_id", None) or only
    return chosen | {"oven_temperature": worksheet and worksheet.oven_temperature}


def _results_on(request: Request, worksheet: Worksheet) -> list[tuple[SampleResults, TestResult]]:
    """Return the results of each test on the worksheet, each with its sample's results."""
    tests = worksheet.tests.exclude(status=Status.VOID).filter(sample__void_reason="")
    batch = list(samples().filter(pk__in=tests.values("sample")).order_by("pk"))
    return [
        (results, result)
        for results in derive_many(batch, request.laboratory)
        for result in results.tests
        if result.test.worksheet_id == worksheet.pk and result.test.status != Status.VOID
    ]


def worksheet(request: Request, pk: int) -> HttpResponse:
    worksheet, paper = get_worksheet(pk), PaperForm(posted(request))
    errors: dict[str, str] = {}
    if paper.is_valid():
        errors = _save_without_script(request, worksheet, paper.paper)
        if not errors:
            return redirect(worksheet)
    method, typed = METHODS[worksheet.method], Typed(request.POST.dict(), errors)
    sheets = [
        TestSheet(
            result,
            bench_test(results, result),
            cell_prefix(result.test.pk),
            result.options,
            worksheet.repeats,
            typed,
        )
        for results, result in _results_on(request, worksheet)
    ]
    context = {
        "title": str(worksheet),
        "crumbs": _crumbs(),
        "worksheet": worksheet,
        "method": method,
        "tables": tables_of(sheets) if method.shape is SheetShape.ROWS else [],
    }
    return render(request, "bench/worksheet.html", context | sheet_context(sheets, paper))


@transaction.atomic
def _save_without_script(
    request: Request, worksheet: Worksheet, paper: Paper | None
) -> dict[str, str]:
    """Save the whole form or none of it, and return the refusals by the names of their inputs."""
    data = request.POST.dict()
    errors: dict[str, str] = {}
    reason = data.get("reason", "").replace("\0", "")[:300]
    # The tests are found from the inputs' names, so that a test that has just been taken off the
    # worksheet still gets its readings.
    named = {int(match[1]) for name in data if (match := re.match(r"t([0-9]{1,9})-", name))}
    for test in Test.objects.filter(pk__in=named, method=worksheet.method).order_by("sample_id"):
        prefix = cell_prefix(test.pk)
        if entries := list(typed_entries(data, prefix, reason, paper)):
            try:
                record_readings(actor=request.user, test=test, entries=entries)
            except Refusal as refusal:
                by_field = refusal.by_field or {entries[0].key: refusal.message}
                errors |= {prefix + key: why for key, why in by_field.items()}
    if errors:
        transaction.set_rollback(True)
        messages.error(request, f"Nothing was saved. {' '.join(dict.fromkeys(errors.values()))}")
    return errors


def worksheet_tests(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    form = WorksheetTestsForm(posted(request), worksheet=worksheet)
    if form.is_valid():
        with showing_refusal(form):
            add, remove = (list(form.cleaned_data[name]) for name in ("tests", "remove"))
            change_tests(actor=request.user, worksheet=worksheet, add=add, remove=remove)
            return redirect(worksheet)
    context = {
        "title": "Add or take off samples",
        "crumbs": [*_crumbs(), (str(worksheet), worksheet.get_absolute_url())],
        "worksheet": worksheet,
        "form": form,
        "removing": request.POST.getlist("remove"),
    }
    return render(
        request, "bench/worksheet_tests.html", context | _to_choose(request, form.waiting)
    )


def blank_sheet(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    if not (results := [result for _, result in _results_on(request, worksheet)]):
        raise Http404
    return download(bench_sheet(worksheet, results), "application/pdf", f"{worksheet}.pdf")


@locking(lambda pk: Worksheet.objects.filter(pk=pk))
def worksheet_equipment(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    form = EquipmentChoiceForm(posted(request), tests=worksheet.tests.all()[:1], record=worksheet)

    def save(data: dict[str, Any]) -> str:
        change_equipment(actor=request.user, worksheet=worksheet, **form.equipment)
        return worksheet.get_absolute_url()

    crumbs = [*_crumbs(), (str(worksheet), worksheet.get_absolute_url())]
    lead = "This equipment is recorded on every test of the worksheet that is not yet submitted."
    return form_page(request, form, save, title="Equipment", crumbs=crumbs, lead=lead)
