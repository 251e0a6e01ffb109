"""This module stores what follows from the readings, in the transaction that changes them."""

from collections.abc import Sequence

from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from labtests.methods import METHODS
from labtests.methods.framework.cells import tins_among
from labtests.models import Drying, OvenTin, Sample, Summary
from labtests.selectors.readings import cell_key, stored_tins
from labtests.selectors.samples import in_batches

from .derivation.results.deriving import derive_many
from .derivation.results.evaluation import TestResult, place_of
from .derivation.results.oven_tins import oven_tins
from .derivation.results.sample_results import SampleResults
from .derivation.results.summary import summary_of
from .guards import Refusal, lock_all


def store_summaries(batch: Sequence[SampleResults]) -> None:
    """Store each sample's summary, each test's stage, and the oven's record of each tin."""
    tests = [result for results in batch for result in results.tests]
    _keep_oven_in_step(tests)
    for result in tests:
        if result.test.stage != result.stage:
            result.test.stage = result.stage
            result.test.save(update_fields=["stage"])
    Summary.objects.bulk_create(
        (Summary(sample=results.sample, data=summary_of(results)) for results in batch),
        update_conflicts=True,
        unique_fields=["sample"],
        update_fields=["data", "is_stale"],
    )


def refresh_summary(sample: Sample) -> SampleResults:
    """Derive, store and return the results of a sample that the caller has locked."""
    batch = derive_many([sample])
    store_summaries(batch)
    return batch[0]


def refresh_summaries(samples: QuerySet[Sample]) -> None:
    lock_all(samples)
    for batch in in_batches(samples):
        store_summaries(derive_many(batch))


def _keep_oven_in_step(tests: Sequence[TestResult]) -> None:
    """Rewrite the tests' `OvenTin` records, and refuse a tin that already holds undried soil."""
    wanted = {tin.state: (tin, result) for result in tests for tin in oven_tins(result)}
    stored = {tin.state: tin for tin in stored_tins(result.stored for result in tests)}
    # Two determinations may have exchanged tins, so the old records all go first.
    if outdated := [tin.pk for state, tin in stored.items() if state not in wanted]:
        OvenTin.objects.filter(pk__in=outdated).delete()
    for state, (tin, result) in wanted.items():
        if state not in stored:
            try:
                with transaction.atomic():
                    tin.save()
            except IntegrityError:
                raise _occupied(tin, result) from None


def _occupied(tin: OvenTin, result: TestResult) -> Refusal:
    whose = "another test"
    if holder := OvenTin.objects.filter(number=tin.number, drying=Drying.FIRST).first():
        test = holder.determination.test
        place = place_of(METHODS[test.method], holder.determination.number).lower()
        whose = f"{test.sample} ({place})"
    message = f"{tin} still holds an undried specimen of {whose}. Check the number on the tin."
    cell = next(each.number for each in tins_among(result.cells) if each.dry == tin.dry_cell)
    return Refusal(by_field={cell_key(tin.determination.number, cell): message})
