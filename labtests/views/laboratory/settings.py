"""Serves the laboratory's settings, its references and its cone factors."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from labtests.forms.laboratory.method_settings import BANDS, ConeFactorsForm, ReferencesForm
from labtests.forms.laboratory.settings import LaboratoryForm
from labtests.mechanics.standards import STANDARDS
from labtests.models import Laboratory, Project, Role
from labtests.reports.sample.certificate import render_certificate
from labtests.services.example import load_example, remove_example
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import (
    cite,
    confirm_cone_factors,
    set_logo,
    update_laboratory,
)
from labtests.views.background_work import start_recalculating
from labtests.views.base import Crumbs, Request, for_role, form_page, locking, posted


@for_role(Role.MANAGER)
@locking(Laboratory.objects.all)
def laboratory(request: Request) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        logo, remove_logo = data.pop("logo"), data.pop("remove_logo", False)
        update_laboratory(actor=request.user, **data)
        transaction.on_commit(start_recalculating, robust=True)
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
    """Load the example project, or remove it if the Remove button was pressed."""
    try:
        if "remove" in request.POST:
            remove_example(actor=request.user)
            messages.success(request, "The example project has been removed.")
            return redirect("home")
        return redirect(load_example(render_certificate))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("laboratory")


def _crumbs() -> Crumbs:
    return [("Laboratory", reverse("laboratory"))]


@for_role(Role.MANAGER)
@locking(Laboratory.objects.all)
def references(request: Request) -> HttpResponse:
    family = request.GET.get("standards", "")
    family = family if family in STANDARDS else next(iter(STANDARDS))

    def save(data: dict[str, Any]) -> str:
        cite(actor=request.user, references=data)
        messages.success(request, f"The references for {family} projects are saved.")
        return request.get_full_path()

    return form_page(
        request,
        ReferencesForm(posted(request), laboratory=Laboratory.current(), family=family),
        save,
        title="References",
        lead="Certificates and AGS4 files cite these references. You can add your edition and "
        "clause, which does not change any calculation. Approved tests keep the reference that "
        "they were approved with.",
        crumbs=_crumbs(),
        template="laboratory/references.html",
        families=STANDARDS,
        family=family,
    )


@for_role(Role.MANAGER)
@locking(Laboratory.objects.all)
def cone_factors(request: Request) -> HttpResponse:
    laboratory = Laboratory.current()
    form = ConeFactorsForm(posted(request), laboratory=laboratory)
    if form.is_valid():
        confirm_cone_factors(actor=request.user, table=form.table)
        transaction.on_commit(start_recalculating, robust=True)
        messages.success(request, "The factors of the one-point cone are confirmed.")
        return redirect("laboratory")
    context: dict[str, Any] = {
        "title": "One-point cone factors",
        "crumbs": _crumbs(),
        "form": form,
        "bands": BANDS,
    }
    context["is_confirmed"] = bool(laboratory.cone_factors)
    return render(request, "laboratory/cone_factors.html", context)
