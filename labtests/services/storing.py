"""Storing what follows from the readings, in the transaction of each change that bears on it."""

from collections.abc import Sequence

from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from labtests.methods import METHODS
from labtests.models import Determination, Drying, Sample, Summary
from labtests.selectors.readings import cell_key
from labtests.selectors.samples import in_batches

from .derivation.drying import OVEN_FIELDS, oven_state
from .derivation.evaluation import TestResult, place_of
from .derivation.results import SampleResults, derive_many
from .derivation.summary import summary_of
from .guards import Refusal, lock_samples


def store_summaries(batch: Sequence[SampleResults]) -> None:
    """Also brings each test's stage, and the oven's view of its tins, into step."""
    for result in (result for results in batch for result in results.tests):
        keep_oven_in_step(result)
        if result.test.stage != result.stage:
            result.test.stage = result.stage
            result.test.save(update_fields=["stage"])
    Summary.objects.bulk_create(
        (Summary(sample=results.sample, data=summary_of(results)) for results in batch),
        update_conflicts=True,
        unique_fields=["sample"],
        update_fields=["data"],
    )


def refresh_summary(sample: Sample) -> SampleResults:
    """For a sample that the caller has locked."""
    batch = derive_many([sample])
    store_summaries(batch)
    return batch[0]


def refresh_summaries(samples: QuerySet[Sample]) -> None:
    lock_samples(samples)
    for batch in in_batches(samples):
        store_summaries(derive_many(batch))


def keep_oven_in_step(result: TestResult) -> None:
    """Refuses a tin that already holds another undried specimen."""
    states = [
        (determination.stored.record, oven_state(result, determination))
        for determination in result.determinations
    ]
    moved = [(d, new) for d, new in states if new != (d.tin, d.dry_cell, d.drying, d.loaded_at)]
    # Two rows may have exchanged tins, so empty them all first.
    if len(moved) > 1:
        Determination.objects.filter(pk__in=[d.pk for d, _ in moved]).update(drying=Drying.NO)
    for determination, state in moved:
        for name, value in zip(OVEN_FIELDS, state, strict=True):
            setattr(determination, name, value)
        try:
            with transaction.atomic():
                determination.save(update_fields=OVEN_FIELDS)
        except IntegrityError:
            raise _occupied(determination) from None


def _occupied(determination: Determination) -> Refusal:
    holder = Determination.objects.filter(tin=determination.tin, drying=Drying.FIRST).first()
    message = f"Tin {determination.tin} holds an undried specimen"
    if holder:
        place = place_of(METHODS[holder.test.method], holder.number).lower()
        message += f" of {holder.test.sample} ({place})"
    return Refusal(by_field={cell_key(determination.number, "tin"): f"{message}."})
