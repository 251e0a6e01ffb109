from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from labtests.forms.base import showing_refusal
from labtests.forms.bench import EquipmentChoiceForm, WorksheetForm
from labtests.forms.readings import USUAL_REASONS, typed_entries
from labtests.forms.worksheets import cell_prefix, grids
from labtests.methods import METHODS
from labtests.models import Container, Equipment, Project, Status, Test, Worksheet
from labtests.reports.bench import bench_test
from labtests.reports.figures import Label
from labtests.selectors.bench import waiting_counts, with_progress
from labtests.selectors.samples import samples
from labtests.services.bench.recording import record_readings
from labtests.services.bench.worksheets import MOST_TESTS, change_equipment, create_worksheet
from labtests.services.derivation.results import derive_many
from labtests.services.guards import Refusal

from .base import Crumbs, Request, form_page, locking, page_of, posted


def _crumbs() -> Crumbs:
    return [("Worksheets", reverse("worksheets"))]


def get_worksheet(pk: int) -> Worksheet:
    return get_object_or_404(Worksheet.objects.select_related("balance", "oven"), pk=pk)


def waiting_by_method(project: Project | None = None) -> list[dict[str, Any]]:
    counts = waiting_counts(project)
    return [
        {"method": method, "count": counts[key]} for key, method in METHODS.items() if key in counts
    ]


def worksheets(request: Request) -> HttpResponse:
    page = page_of(request, with_progress(Worksheet.objects.all()))
    return render(request, "bench/worksheets.html", {"page": page, "waiting": waiting_by_method()})


def new_worksheet(request: Request, method: str) -> HttpResponse:
    if method not in METHODS:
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
    waiting = form.waiting.filter(sample__borehole__project__code__icontains=_project(request))
    context = {
        "title": f"New worksheet: {form.method.title.lower()}",
        "crumbs": _crumbs(),
        "form": form,
        "tests": waiting[:MOST_TESTS],
        "count": waiting.count(),
        "ticked": request.POST.getlist("tests"),
    }
    return render(request, "bench/new_worksheet.html", context)


def _project(request: Request) -> str:
    return request.GET.get("project", "").replace("\0", "").strip()


def _equipment_of(worksheet: Worksheet | None) -> dict[str, Any]:
    """That of the person's last worksheet; or else the balance or oven, where there is but one."""
    chosen: dict[str, Any] = {}
    for kind in Equipment.Kind.values:
        usable = Equipment.objects.filter(kind=kind, is_active=True, is_example=False)
        only = usable[0].pk if len(usable) == 1 else None
        chosen[kind] = getattr(worksheet, f"{kind}_id", None) or only
    return chosen | {"oven_temperature": worksheet and worksheet.oven_temperature}


def worksheet(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    tests = worksheet.tests.exclude(status=Status.VOID).filter(sample__void_reason="")
    errors = _save_without_script(request, list(tests)) if request.method == "POST" else {}
    if request.method == "POST" and not errors:
        return redirect(worksheet)

    pairs = [
        (results, result)
        for results in derive_many(
            list(samples().filter(pk__in=tests.values("sample")).order_by("pk"))
        )
        for result in results.tests
        if result.test.worksheet_id == pk and result.test.status != Status.VOID
    ]
    shown = {result.test.pk: bench_test(results, result) for results, result in pairs}
    method = METHODS[worksheet.method]
    context = {
        "title": str(worksheet),
        "crumbs": _crumbs(),
        "worksheet": worksheet,
        "method": method,
        "grids": [
            {
                "grid": grid,
                "labels": [
                    Label.of(q, grid.rows[0].result.conditions.display)
                    for q in method.determination_results
                ],
                "rows": [
                    (row, shown[row.result.test.pk].rows.get(row.number)) for row in grid.rows
                ],
            }
            for grid in grids([r for _, r in pairs], worksheet.repeats, request.POST.dict(), errors)
        ],
        "state": {
            "reasons": USUAL_REASONS,
            "noun": method.noun,
            "tests": [asdict(test) for test in shown.values()],
            "fills": {c.name: list(dict(c.fills)) for _, r in pairs for c in r.cells if c.fills},
            "register": list(
                Container.objects.filter(is_active=True).values_list("number", flat=True)
            ),
        },
    }
    return render(request, "bench/worksheet.html", context)


@transaction.atomic
def _save_without_script(request: Request, tests: list[Test]) -> dict[str, str]:
    """Save the whole form or none of it, and return the refusals by input."""
    data = request.POST.dict()
    errors: dict[str, str] = {}
    reason = data.get("reason", "").replace("\0", "")[:300]
    for test in sorted(tests, key=lambda each: each.sample_id):
        prefix = cell_prefix(test.pk)
        if entries := list(typed_entries(data, prefix, reason)):
            try:
                record_readings(actor=request.user, test=test, entries=entries)
            except Refusal as refusal:
                by_field = refusal.by_field or {entries[0].key: refusal.message}
                errors |= {prefix + key: why for key, why in by_field.items()}
    if errors:
        transaction.set_rollback(True)
        messages.error(request, f"Nothing was saved. {' '.join(dict.fromkeys(errors.values()))}")
    return errors


@locking(lambda pk: Worksheet.objects.filter(pk=pk))
def worksheet_equipment(request: Request, pk: int) -> HttpResponse:
    worksheet = get_worksheet(pk)
    form = EquipmentChoiceForm(posted(request), tests=worksheet.tests.all()[:1], record=worksheet)

    def save(data: dict[str, Any]) -> str:
        change_equipment(actor=request.user, worksheet=worksheet, **form.equipment)
        return worksheet.get_absolute_url()

    crumbs = [*_crumbs(), (str(worksheet), worksheet.get_absolute_url())]
    lead = "It is recorded on every test of the worksheet that has not been submitted."
    return form_page(request, form, save, title="Equipment", crumbs=crumbs, lead=lead)
