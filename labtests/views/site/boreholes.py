"""Serves the forms for boreholes, their strata and the strata's geological units."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from labtests.forms.grid import Grid
from labtests.forms.site.projects import BoreholeForm, StratumRow
from labtests.forms.site.stratum_units import UnitsForm
from labtests.models import Borehole, Certificate, Role
from labtests.selectors.samples import strata_of
from labtests.services.guards import Refusal
from labtests.services.site.boreholes import create_borehole, remove_borehole, update_borehole
from labtests.services.site.strata import STRATA_HAVE_CHANGED, give_units, set_strata
from labtests.views.base import (
    Request,
    crumbs_to,
    for_role,
    form_page,
    get_borehole,
    get_project,
    locking,
    posted,
)


def new_borehole(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)

    def save(data: dict[str, Any]) -> str:
        return create_borehole(actor=request.user, project=project, **data).get_absolute_url()

    form, title = BoreholeForm(posted(request), project=project), "New borehole or trial pit"
    return form_page(request, form, save, title=title, crumbs=crumbs_to(project), action="Create")


@locking(lambda pk: Borehole.objects.filter(pk=pk))
def edit_borehole(request: Request, pk: int) -> HttpResponse:
    borehole = get_borehole(pk)

    def save(data: dict[str, Any]) -> str:
        return update_borehole(actor=request.user, borehole=borehole, **data).get_absolute_url()

    form = BoreholeForm(posted(request), project=borehole.project, record=borehole)
    lead = form.ask_why_if_certified(request.user, Certificate.objects.filter(sample__borehole=pk))
    title, crumbs = f"Edit {borehole}", crumbs_to(borehole)
    return form_page(request, form, save, title=title, crumbs=crumbs, lead=lead)


@require_POST
def remove(request: Request, pk: int) -> HttpResponse:
    borehole = get_borehole(pk)
    try:
        remove_borehole(actor=request.user, borehole=borehole)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, f"{borehole} has been removed.")
    return redirect(borehole.project)


@for_role(Role.ENGINEER)
@locking(lambda pk: Borehole.objects.filter(pk=pk))
def strata(request: Request, pk: int) -> HttpResponse:
    borehole = get_borehole(pk)
    stored = [vars(stratum) for stratum in strata_of([borehole])]
    grid = Grid(
        partial(StratumRow, project=borehole.project), posted(request), initial=stored, least_rows=8
    )
    if grid.is_valid():
        with grid.showing_refusal():
            set_strata(actor=request.user, borehole=borehole, rows=grid.cleaned)
            return redirect(borehole)
    context = {
        "title": f"Strata of {borehole}",
        "lead": "An assumed unit weight is used only where none was measured. "
        "To remove a stratum, empty its row.",
        "project": borehole.project,
        "crumbs": crumbs_to(borehole),
        "back": borehole.get_absolute_url(),
        "grid": grid,
        "action": "Save",
    }
    return render(request, "grid.html", context)


@for_role(Role.ENGINEER)
def units(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)
    form = UnitsForm(strata_of(project.boreholes.all()), request.GET.get("by", ""), posted(request))
    if form.is_stale:
        messages.error(request, STRATA_HAVE_CHANGED)
    elif request.method == "POST":
        try:
            count = give_units(actor=request.user, project=project, units=form.units)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            noun = "stratum" if count == 1 else "strata"
            messages.success(request, f"Changed the geological unit of {count} {noun}.")
            return redirect(project)
    context = {"title": "Geological units", "project": project, "crumbs": crumbs_to(project)}
    return render(request, "projects/units.html", context | {"form": form})
