"""Serves the list of projects, and the forms for a project and its specification."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import render

from labtests.forms.site.projects import ProjectForm, SpecificationForm
from labtests.mechanics.formulas.fill_specification import RULE
from labtests.models import Certificate, Project, Role
from labtests.selectors.samples import counts_in
from labtests.services.site.projects import create_project, set_specification, update_project
from labtests.views.background_work import start_recalculating
from labtests.views.base import (
    Request,
    crumbs_to,
    for_role,
    form_page,
    get_project,
    locking,
    page_of,
    posted,
)

_PROJECTS_ON_A_PAGE = 25


def projects(request: Request) -> HttpResponse:
    page = page_of(request, Project.objects.order_by("-pk"), _PROJECTS_ON_A_PAGE)
    return render(request, "projects/list.html", {"page": page, "rows": counts_in(page)})


@for_role(Role.ENGINEER)
def new_project(request: Request) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        return create_project(actor=request.user, **data).get_absolute_url()

    form, crumbs = ProjectForm(posted(request)), crumbs_to(None)
    return form_page(
        request, form, save, title="New project", crumbs=crumbs, action="Create project"
    )


@for_role(Role.ENGINEER)
@locking(lambda pk: Project.objects.filter(pk=pk))
def edit_project(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)

    def save(data: dict[str, Any]) -> str:
        update_project(actor=request.user, project=project, **data)
        transaction.on_commit(start_recalculating, robust=True)
        return project.get_absolute_url()

    form = ProjectForm(posted(request), record=project)
    issued = Certificate.objects.filter(sample__borehole__project=project)
    lead = form.ask_why_if_certified(request.user, issued)
    return form_page(
        request, form, save, title="Edit project", crumbs=crumbs_to(project), lead=lead
    )


@for_role(Role.ENGINEER)
@locking(lambda pk: Project.objects.filter(pk=pk))
def specification(request: Request, pk: int) -> HttpResponse:
    project = get_project(pk)

    def save(data: dict[str, Any]) -> str:
        set_specification(actor=request.user, project=project, **data)
        messages.success(request, "The specification is saved.")
        return project.get_absolute_url()

    return form_page(
        request,
        SpecificationForm(posted(request), record=project),
        save,
        title="Specification for compacted fill",
        lead=f"Each field density passes or fails against these limits. Decision rule: {RULE}.",
        crumbs=crumbs_to(project),
    )
