from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse

from labtests.forms.laboratory import LaboratoryForm
from labtests.models import Role
from labtests.services.laboratory import update_laboratory

from .base import Request, for_role, form_page, posted


@for_role(Role.MANAGER)
def laboratory(request: Request) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        update_laboratory(actor=request.user, **data)
        messages.success(request, "The laboratory's settings are saved.")
        return reverse("laboratory")

    form = LaboratoryForm(posted(request), record=request.laboratory)
    return form_page(request, form, save, title="Laboratory", crumbs=[("Home", reverse("home"))])
