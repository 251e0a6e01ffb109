"""Carrying an import out."""

from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import Count, Max, Model
from django.forms.models import model_to_dict

from labtests import models
from labtests.models import Borehole, Laboratory, Project, Role, Sample, Test, User
from labtests.selectors.samples import BATCH
from labtests.services import history
from labtests.services.authorship import noting_effects
from labtests.services.bench.scheduling import describe_test
from labtests.services.guards import Refusal, lock_all, require_role
from labtests.services.numbering import give_own_numbers, next_lab_numbers, next_outside_numbers
from labtests.services.query_plans import replan_after_bulk_write
from labtests.services.storing import refresh_summaries

from .incoming import Incoming, Verdict
from .plan import Plan, is_new
from .planning import plan_import

# Parents before children, each with the links that may point at a new record.
_ORDER: dict[type[Model], tuple[str, ...]] = {
    models.Borehole: ("project",),
    models.Stratum: ("borehole",),
    models.Sample: ("borehole",),
    models.Summary: ("sample",),
    models.Test: ("sample",),
    models.Determination: ("test",),
    models.Reading: ("determination",),
    models.Change: ("project", "sample"),
}


class RowsRefused(Refusal):
    def __init__(self, plan: Plan) -> None:
        self.plan, count = plan, len({each.line for each in plan.said(Verdict.REFUSED)})
        super().__init__(
            f"Nothing was imported: {count} {'row was' if count == 1 else 'rows were'} refused."
        )


def refuse_bad_rows(plan: Plan, incoming: Incoming, skip_invalid: bool) -> None:
    """A sheet is all or nothing unless the person says otherwise. AGS4 is seldom faultless."""
    if plan.said(Verdict.REFUSED) and not (skip_invalid or incoming.has_exact_keys):
        raise RowsRefused(plan)


def import_into(
    *, actor: User, project: Project, incoming: Incoming, skip_invalid: bool = False
) -> Plan:
    """Plan with no lock held, then write. If the project moved meanwhile, plan again first.

    A project with a stand-in ID is created along with what it holds.
    """
    require_role(actor, Role.ENGINEER if is_new(project) else Role.TECHNICIAN)
    seen = _state(project)
    plan = plan_import(actor, Project.objects.filter(pk=project.pk).first() or project, incoming)
    try:
        with transaction.atomic():
            if is_new(project):
                project.pk, project.abbreviations = None, plan.project.abbreviations
                history.save_new(
                    actor, project, f"Project {project}", project, ["code", *incoming.project]
                )
            elif _lock(project) != seen:
                plan = plan_import(actor, Project.objects.get(pk=project.pk), incoming)
            refuse_bad_rows(plan, incoming, skip_invalid)
            _write(plan)
            replan_after_bulk_write()
    except IntegrityError as error:
        raise Refusal("Someone has just used one of its tins or names. Try again.") from error
    return plan


def _lock(project: Project) -> object:
    """The project and all its samples. Returns its state."""
    Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    lock_all(Sample.objects.filter(borehole__project=project))
    return _state(project)


def _state(project: Project) -> object:
    """Every write to a project adds to its history."""
    return project.changes.aggregate(Count("pk"), Max("pk")), model_to_dict(Laboratory.current())


def _write(plan: Plan) -> None:
    for record, fields in plan.edits:
        _edit(plan, record, fields)
    for record, fields in plan.codes:
        record.save(update_fields=fields)
    give_own_numbers(plan.actor, (each for pk, each in plan.touched.items() if pk in plan.ours))
    for are_ours, next_numbers in ((True, next_lab_numbers), (False, next_outside_numbers)):
        samples = [each for each in plan.new[Sample] if (each.pk in plan.ours) is are_ours]
        for sample, number in zip(samples, next_numbers(plan.project, len(samples)), strict=True):
            sample.lab_number = number
    for model, links in _ORDER.items():
        _insert(model, plan.new[model], links)
    touched = list(plan.touched)
    for start in range(0, len(touched), BATCH):
        refresh_summaries(Sample.objects.filter(pk__in=touched[start : start + BATCH]))
    # Last, since stored tins are emptied by their new dry masses before new specimens take them.
    _insert(models.OvenTin, plan.new[models.OvenTin], ("determination",))


def _insert(model: type[Model], records: list[Any], links: tuple[str, ...]) -> None:
    for record in records:
        parents = {link: getattr(record, link) for link in links}
        record.pk = None
        for link, parent in parents.items():  # which has a real ID by now
            setattr(record, link, parent)
    model._default_manager.bulk_create(records, batch_size=1000)


def _edit(plan: Plan, record: Borehole | Sample | Test, fields: dict[str, Any]) -> None:
    if isinstance(record, Test):
        if "options" in fields:
            describe_test(actor=plan.actor, test=record, options=fields["options"])
        else:  # the plan has the line for the history
            record.save(update_fields=fields)
        return
    stored = type(record).objects.get(pk=record.pk)
    reason = f"From {plan.file_name}"
    if isinstance(stored, Borehole):
        history.save_changes(plan.actor, plan.project, f"Borehole {stored}", stored, fields, reason)
        return
    with noting_effects(plan.actor, Sample.objects.filter(pk=stored.pk)):
        history.save_changes(plan.actor, stored, "Sample", stored, fields, reason)
