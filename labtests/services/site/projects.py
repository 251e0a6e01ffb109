"""Projects and their boreholes."""

from typing import Any

from django.db import transaction

from labtests.models import Borehole, Project, Role, Sample, User
from labtests.services import history
from labtests.services.guards import require_role
from labtests.services.storing import refresh_summaries

_BEARS_ON_RESULTS = {"standard", "units", "gamma_w", "assumed_gs"}


@transaction.atomic
def create_project(*, actor: User, **fields: Any) -> Project:
    require_role(actor, Role.ENGINEER)
    project = Project(**fields)
    history.save_new(actor, project, f"Project {project}", project, fields)
    return project


@transaction.atomic
def update_project(*, actor: User, project: Project, **fields: Any) -> Project:
    require_role(actor, Role.ENGINEER)
    project = Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    changed = history.save_changes(actor, project, f"Project {project}", project, fields)
    if changed & _BEARS_ON_RESULTS:
        refresh_summaries(Sample.objects.filter(borehole__project=project))
    return project


@transaction.atomic
def create_borehole(*, actor: User, project: Project, **fields: Any) -> Borehole:
    require_role(actor)
    borehole = Borehole(project=project, **fields)
    history.save_new(actor, project, _subject(borehole), borehole, fields)
    return borehole


@transaction.atomic
def update_borehole(*, actor: User, borehole: Borehole, **fields: Any) -> Borehole:
    require_role(actor)
    borehole = Borehole.objects.select_for_update(no_key=True).get(pk=borehole.pk)
    history.save_changes(actor, borehole.project, _subject(borehole), borehole, fields)
    return borehole


def _subject(borehole: Borehole) -> str:
    return f"{borehole.get_kind_display()} {borehole}"
