"""Registers, changes and voids samples."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from labtests.models import Borehole, Change, Project, Sample, Status, User
from labtests.services import history
from labtests.services.authorship import noting_effects
from labtests.services.certified_edits import guarding_certified_facts
from labtests.services.guards import (
    Refusal,
    lock_sample,
    refuse_if_certified,
    require_not_void,
    require_reason,
    require_role,
)
from labtests.services.numbering import next_lab_numbers
from labtests.services.stored_summaries import refresh_summaries, refresh_summary


@transaction.atomic
def register_sample(*, actor: User, borehole: Borehole, **fields: Any) -> Sample:
    return register_samples(actor, borehole.project, [{"borehole": borehole, **fields}])[0]


def register_samples(
    actor: User, project: Project, rows: Sequence[Mapping[str, Any]]
) -> list[Sample]:
    """Create a sample for each row, with its lab number, its history and its summary.

    Call this inside a transaction. It takes the same few queries however many rows there are.
    """
    require_role(actor)
    numbers = next_lab_numbers(project, len(rows))
    new = [Sample(lab_number=n, **fields) for n, fields in zip(numbers, rows, strict=True)]
    for sample in new:
        history.validate(sample, trusted=["borehole", "lab_number"])
        sample.top_m = float(sample.top.base) if sample.top else None
    Sample.objects.bulk_create(new)
    Change.objects.bulk_create(
        history.change(actor, sample, "Sample", "Created", new=history.described(sample, fields))
        for sample, fields in zip(new, rows, strict=True)
    )
    refresh_summaries(Sample.objects.filter(pk__in=[sample.pk for sample in new]))
    return new


@transaction.atomic
def update_sample(*, actor: User, sample: Sample, reason: str = "", **fields: Any) -> Sample:
    """Save changes to a sample. Changing what a current certificate states needs a `reason`."""
    require_role(actor)
    sample, itself = lock_sample(sample.pk), Sample.objects.filter(pk=sample.pk)
    require_not_void(sample)
    with noting_effects(actor, itself), guarding_certified_facts(actor, itself, reason):
        if "top" in history.save_changes(actor, sample, "Sample", sample, fields, reason):
            itself.update(top_as_sent="")
    refresh_summary(sample)
    return sample


@transaction.atomic
def void_sample(*, actor: User, sample: Sample, reason: str) -> None:
    """Take a sample out of every list of results. Its page and its readings stay visible."""
    require_role(actor)
    sample = lock_sample(sample.pk)
    require_not_void(sample)
    refuse_if_certified(sample.certificates.all())
    if sample.tests.filter(status__in=[Status.SUBMITTED, Status.APPROVED]).exists():
        raise Refusal(
            f"Sample {sample} has submitted or approved tests. "
            "Take those tests back, or have an engineer reopen them, before you void the sample."
        )
    sample.void_reason = require_reason(reason)
    sample.save()
    history.change(actor, sample, "Sample", "Voided", reason=sample.void_reason).save()
    refresh_summary(sample)
