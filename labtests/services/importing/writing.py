"""Carries out an import: plans it, checks that the plan still holds, and writes it."""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

from django.db import IntegrityError, transaction
from django.db.models import Count
from django.forms.models import model_to_dict

from labtests import models, progress
from labtests.models import Borehole, Change, Laboratory, Project, Role, Sample, Test, User
from labtests.selectors.samples import BATCH
from labtests.services import history
from labtests.services.authorship import noting_effects
from labtests.services.bench.scheduling import describe_test
from labtests.services.guards import Refusal, lock_all, require_role
from labtests.services.numbering import give_own_numbers, next_lab_numbers, next_outside_numbers
from labtests.services.query_plans import replan_after_bulk_write
from labtests.services.stored_summaries import refresh_summaries

from .bulk_rows import insert
from .incoming import Incoming, Verdict
from .plan import FIRST_STAND_IN, Plan, is_new
from .planning import plan_import

logger = logging.getLogger(__name__)

_PARENTS_FIRST = (
    *(models.Borehole, models.Stratum, models.Sample, models.Summary, models.Test),
    *(models.Determination, models.Reading, models.Change),
)


class RowsRefused(Refusal):
    """A RowsRefused says that nothing was imported because of bad rows, which its `plan` names."""

    def __init__(self, plan: Plan) -> None:
        self.plan, count = plan, len({each.line for each in plan.said(Verdict.REFUSED)})
        super().__init__(
            f"Nothing was imported: {count} {'row was' if count == 1 else 'rows were'} refused."
        )


def refuse_bad_rows(plan: Plan, incoming: Incoming, skip_invalid: bool) -> None:
    """Refuse a whole spreadsheet if any row is refused, unless the person chose to skip such rows.

    An AGS file's bad rows are always skipped, because such files are seldom faultless.
    """
    if plan.said(Verdict.REFUSED) and not (skip_invalid or incoming.has_exact_keys):
        raise RowsRefused(plan)


def import_into(
    *,
    actor: User,
    project: Project,
    incoming: Incoming,
    skip_invalid: bool = False,
    then: Callable[[Plan], None] = lambda plan: None,
) -> Plan:
    """Store what a file holds in the project, and return the plan that was written.

    The plan is made with no lock held. If something that it rests on has changed meanwhile, it is
    made again before it is written. `then` is called in the transaction that writes it. A project
    with a stand-in ID is created along with what it holds.
    """
    require_role(actor, Role.ENGINEER if is_new(project) else Role.TECHNICIAN)
    seen, plan = _state(project), _plan(actor, project, incoming)
    # Planning again here, with no lock held, keeps nobody waiting.
    if _is_out_of_date(plan, seen, now := _state(project)):
        del plan  # a large plan takes most of the memory, so two must not be held at once
        with progress.prefixed("Again, since the project has changed. "):
            seen, plan = now, _plan(actor, project, incoming)
    refuse_bad_rows(plan, incoming, skip_invalid)
    try:
        with transaction.atomic():
            lock_all(Laboratory.objects.all())
            lock_all(Project.objects.filter(pk=project.pk))
            _lock_samples(plan)
            if _is_out_of_date(plan, seen, _state(project)):
                lock_all(Sample.objects.filter(borehole__project=project.pk))
                plan = _plan(actor, project, incoming)
                refuse_bad_rows(plan, incoming, skip_invalid)
            if is_new(project):
                project.pk, project.abbreviations = None, plan.project.abbreviations
                history.save_new(
                    actor, project, f"Project {project}", project, ["code", *incoming.project]
                )
            _write(plan)
            then(plan)
            replan_after_bulk_write()
    except IntegrityError as error:
        raise Refusal(
            "Nothing was imported, because someone has just used a tin or a name that is in the "
            "file. Import the file again."
        ) from error
    added = ", ".join(f"{count} {kind.lower()}" for kind, count in plan.added.items())
    logger.info(
        "%s imported %r into %s: %s", actor.username, incoming.name, project, added or "nothing"
    )
    return plan


def _plan(actor: User, project: Project, incoming: Incoming) -> Plan:
    """Return a plan for the project as it is stored now."""
    return plan_import(actor, Project.objects.filter(pk=project.pk).first() or project, incoming)


class _State(NamedTuple):
    """Holds enough of the database's state to tell whether a plan is out of date."""

    settings: object
    changes: dict[int | None, int]  # lines of history by sample, since every write adds one


def _state(project: Project) -> _State:
    lines = Change.objects.filter(project=project.pk).order_by().values_list("sample")
    return _State(model_to_dict(Laboratory.current()), dict(lines.annotate(Count("pk"))))


def _is_out_of_date(plan: Plan, seen: _State, now: _State) -> bool:
    """Return whether anything that the plan rests on changed between the two states.

    Work on stored samples that the file does not name leaves the plan good.
    """
    changed = {pk for pk, count in now.changes.items() if seen.changes.get(pk) != count}
    are_other_samples = changed <= seen.changes.keys() - plan.matched - {None}
    return seen.settings != now.settings or not are_other_samples


def _lock_samples(plan: Plan) -> None:
    ids = sorted(plan.matched)
    for start in range(0, len(ids), BATCH):
        lock_all(Sample.objects.filter(pk__in=ids[start : start + BATCH]))


def _write(plan: Plan) -> None:
    """Write the plan's edits and new records. The caller holds the transaction and the locks."""
    for record, fields in plan.edits:
        _edit(plan, record, fields)
    for record, fields in plan.codes:
        record.save(update_fields=fields)
    give_own_numbers(plan.actor, (each for pk, each in plan.touched.items() if pk in plan.ours))
    for are_ours, next_numbers in ((True, next_lab_numbers), (False, next_outside_numbers)):
        samples = [each for each in plan.new[Sample] if (each.pk in plan.ours) is are_ours]
        for sample, number in zip(samples, next_numbers(plan.project, len(samples)), strict=True):
            sample.lab_number = number
    for kind in (Borehole, Sample):
        for start in range(0, len(plan.new[kind]), BATCH):
            plan.rows[kind].add(kind, plan.new[kind][start : start + BATCH])
    real = {FIRST_STAND_IN: plan.project.pk}
    for model in _PARENTS_FIRST:
        insert(model, plan.rows[model], real)
    touched = list(plan.touched)
    for start in range(0, len(touched), BATCH):
        progress.report("Deriving results", start, len(touched))
        refresh_summaries(Sample.objects.filter(pk__in=touched[start : start + BATCH]))
    # Tins go in last, since a stored tin must be emptied by its new dry mass before it is reused.
    insert(models.OvenTin, plan.rows[models.OvenTin], real)


def _edit(plan: Plan, record: Borehole | Sample | Test, fields: dict[str, Any]) -> None:
    """Save the plan's change to one stored record, with its history."""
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
