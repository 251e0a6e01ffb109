from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from labtests.forms.laboratory import LaboratoryForm
from labtests.models import Laboratory, Project, Role
from labtests.reports.certificate import render_certificate
from labtests.services.example import load_example, remove_example
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import set_logo, update_laboratory

from .base import Request, for_role, form_page, locking, posted


@for_role(Role.MANAGER)
@locking(Laboratory.objects.all)
def laboratory(request: Request) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        logo, remove_logo = data.pop("logo"), data.pop("remove_logo", False)
        update_laboratory(actor=request.user, **data)
        if logo or remove_logo:
            set_logo(actor=request.user, logo=logo)
        messages.success(request, "The laboratory's settings are saved.")
        return reverse("laboratory")

    form = LaboratoryForm(posted(request), request.FILES or None, record=Laboratory.current())
    return form_page(
        request,
        form,
        save,
        title="Laboratory",
        crumbs=[("Today", reverse("home"))],
        template="laboratory/settings.html",
        has_example=Project.objects.filter(is_example=True).exists(),
    )


@require_POST
@for_role(Role.MANAGER)
def example(request: Request) -> HttpResponse:
    try:
        if "remove" in request.POST:
            remove_example(actor=request.user)
            messages.success(request, "The example project has been removed.")
            return redirect("home")
        return redirect(load_example(render_certificate))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("laboratory")
