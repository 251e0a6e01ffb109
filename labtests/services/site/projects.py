"""Creates and changes projects, and their specifications for compacted fill."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from labtests.methods import METHODS
from labtests.models import Project, Role, Sample, Test, User
from labtests.selectors.samples import in_batches
from labtests.services import history
from labtests.services.authorship import noting_effects
from labtests.services.certified_edits import flag_outdated, guarding_certified_facts
from labtests.services.guards import Refusal, require_reason, require_role
from labtests.services.recalculating import recalculating
from labtests.services.stored_summaries import refresh_summaries

_BEARS_ON_RESULTS = {"standard", "units", "gamma_w", "assumed_gs"}


@transaction.atomic
def create_project(*, actor: User, **fields: Any) -> Project:
    require_role(actor, Role.ENGINEER)
    project = Project(**fields)
    history.save_new(actor, project, f"Project {project}", project, fields)
    return project


@transaction.atomic
def update_project(*, actor: User, project: Project, reason: str = "", **fields: Any) -> Project:
    """Save changes to a project, and recalculate the results that follow from its settings.

    Changing what a current certificate states needs a `reason`.
    """
    require_role(actor, Role.ENGINEER)
    project = Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    samples = Sample.objects.filter(borehole__project=project)
    with (
        recalculating(actor, project, _BEARS_ON_RESULTS),
        guarding_certified_facts(actor, samples, reason, project),
    ):
        subject = f"Project {project}"
        history.save_changes(actor, project, subject, project, fields, reason)
    return project


@transaction.atomic
def set_specification(*, actor: User, project: Project, reason: str = "", **limits: Any) -> None:
    """Save the limits that the project's field densities must meet.

    The limits apply to approved tests too. A certificate that they contradict then awaits reissue,
    and that needs a `reason`.
    """
    require_role(actor, Role.ENGINEER)
    project = Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    judged = judged_samples(project)
    with noting_effects(actor, judged):
        subject = f"Project {project}"
        if not history.save_changes(actor, project, subject, project, limits, reason):
            return
    for batch in in_batches(judged):
        if flag_outdated(batch, reason.strip()):
            if not reason.strip():
                why = (
                    "This change alters the limits or the verdict that a certificate states. "
                    "Give a reason for the new issue."
                )
                raise Refusal(by_field={"reason": why})
            require_reason(reason)
    refresh_summaries(judged)


def judged_samples(project: Project) -> QuerySet[Sample]:
    """Return the project's samples that have a test to which its specification applies."""
    methods = [key for key, method in METHODS.items() if method.refers_to]
    tests = Test.objects.filter(sample__borehole__project=project, method__in=methods)
    return Sample.objects.filter(pk__in=tests.values("sample"))
