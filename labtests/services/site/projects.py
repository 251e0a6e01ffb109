"""Creating and changing projects."""

from typing import Any

from django.db import transaction

from labtests.models import Project, Role, Sample, User
from labtests.services import history
from labtests.services.authorship import noting_effects
from labtests.services.guards import require_role
from labtests.services.restating import restating
from labtests.services.storing import refresh_summaries

_BEARS_ON_RESULTS = {"standard", "units", "gamma_w", "assumed_gs"}


@transaction.atomic
def create_project(*, actor: User, **fields: Any) -> Project:
    require_role(actor, Role.ENGINEER)
    project = Project(**fields)
    history.save_new(actor, project, f"Project {project}", project, fields)
    return project


@transaction.atomic
def update_project(*, actor: User, project: Project, reason: str = "", **fields: Any) -> Project:
    """`reason` is needed to change what a current certificate states."""
    require_role(actor, Role.ENGINEER)
    project = Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    samples = Sample.objects.filter(borehole__project=project)
    with noting_effects(actor, samples), restating(actor, samples, reason):
        subject = f"Project {project}"
        changed = history.save_changes(actor, project, subject, project, fields, reason)
    if changed & _BEARS_ON_RESULTS:
        refresh_summaries(samples)
    return project
