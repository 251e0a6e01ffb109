"""Serves the register of balances and ovens, and the list of tests that used each one."""

from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from labtests.exchange.table_files import CSV_TYPE, csv_lines
from labtests.forms.bench.equipment import EquipmentForm, PeriodForm
from labtests.methods import METHODS
from labtests.models import Equipment, Role, Test
from labtests.selectors.bench import uses_of
from labtests.selectors.standing import certificate_standing
from labtests.services.bench.equipment import add_equipment, update_equipment
from labtests.views.base import Request, download, for_role, form_page, locking, page_of, posted

USE_HEADINGS = ("From", "To", "Project", "Lab number", "Sample", "Test", "Status", "Certificates")


def equipment(request: Request) -> HttpResponse:
    return render(request, "bench/equipment.html", {"equipment": Equipment.objects.all()})


@for_role(Role.MANAGER)
@locking(lambda pk=None: Equipment.objects.filter(pk=pk))
def edit_equipment(request: Request, pk: int | None = None) -> HttpResponse:
    item = None if pk is None else get_object_or_404(Equipment, pk=pk)

    def save(data: dict[str, Any]) -> str:
        if item:
            update_equipment(actor=request.user, equipment=item, **data)
        else:
            add_equipment(actor=request.user, **data)
        return reverse("equipment")

    form = EquipmentForm(posted(request), record=item)
    crumbs = [("Equipment", reverse("equipment"))]
    return form_page(request, form, save, title=str(item or "New balance or oven"), crumbs=crumbs)


def equipment_uses(request: Request, pk: int) -> HttpResponseBase:
    """List the tests that used a balance or an oven in a period, as a page or as CSV."""
    item, form = get_object_or_404(Equipment, pk=pk), PeriodForm(request.GET)
    tests = uses_of(item, **form.cleaned_data) if form.is_valid() else Test.objects.none()
    if "download" in request.GET and form.is_valid():
        content = b"".join(csv_lines(USE_HEADINGS, map(_csv_row, tests.iterator(500))))
        return download(content, CSV_TYPE, f"{item} tests.csv")
    context = {
        "title": f"Tests that used {item}",
        "crumbs": [("Equipment", reverse("equipment"))],
        "item": item,
        "form": form,
        "page": page_of(request, tests),
    }
    return render(request, "bench/equipment_uses.html", context)


def _csv_row(test: Any) -> list[str]:
    sample = test.sample
    certificates = (
        f"{each} ({certificate_standing(each).words})" for each in test.dependent_certificates.all()
    )
    return [
        *(str(timezone.localdate(when)) for when in (test.began, test.ended)),
        *(str(sample.project), str(sample), sample.title, METHODS[test.method].title),
        test.get_status_display(),
        ", ".join(certificates),
    ]
