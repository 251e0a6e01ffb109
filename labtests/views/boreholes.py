from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from labtests.forms.projects import BoreholeForm
from labtests.reports.listing import listing
from labtests.selectors.samples import by_depth, samples
from labtests.services.projects import create_borehole, update_borehole

from .base import Request, crumbs_to, form_page, get_borehole, get_project, page_of, posted


def borehole(request: Request, pk: int) -> HttpResponse:
    borehole = get_borehole(pk)
    page = page_of(request, by_depth(samples().filter(borehole=borehole).select_related("summary")))
    context = {
        "borehole": borehole,
        "project": borehole.project,
        "crumbs": crumbs_to(borehole.project),
        "page": page,
        "listing": listing(borehole.project, page),
    }
    return render(request, "projects/borehole.html", context)


def new_borehole(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)

    def save(data: dict[str, Any]) -> str:
        return create_borehole(actor=request.user, project=project, **data).get_absolute_url()

    form, title = BoreholeForm(posted(request), project=project), "New borehole or trial pit"
    return form_page(request, form, save, title=title, crumbs=crumbs_to(project), action="Create")


def edit_borehole(request: Request, pk: int) -> HttpResponse:
    borehole = get_borehole(pk)

    def save(data: dict[str, Any]) -> str:
        return update_borehole(actor=request.user, borehole=borehole, **data).get_absolute_url()

    form = BoreholeForm(posted(request), project=borehole.project, record=borehole)
    return form_page(request, form, save, title=f"Edit {borehole}", crumbs=crumbs_to(borehole))
