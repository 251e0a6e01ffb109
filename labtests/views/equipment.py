from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from labtests.forms.bench import EquipmentForm
from labtests.models import Equipment, Role
from labtests.services.bench.equipment import add_equipment, update_equipment

from .base import Request, for_role, form_page, posted


def equipment(request: Request) -> HttpResponse:
    return render(request, "bench/equipment.html", {"equipment": Equipment.objects.all()})


@for_role(Role.MANAGER)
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
