"""The stored summary that lists and charts read, rewritten by every change that bears on it."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet

from labtests.mechanics.findings import worst_level
from labtests.models import Sample, Summary

from .drying import keep_oven_in_step
from .results import SampleResults, derive_many

BATCH = 250


def summary_of(results: SampleResults) -> dict[str, Any]:
    return {
        "values": {name: float(value) for name, value in results.values.items()},
        "assumed": sorted(results.assumed),
        "worst": worst_level(results.findings),
    }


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
    for batch in in_batches(samples.select_for_update(of=["self"], no_key=True)):
        store_summaries(derive_many(batch))


def in_batches(samples: QuerySet[Sample]) -> Iterator[list[Sample]]:
    """In order of ID, which is also the order in which samples are locked."""
    ordered, after = samples.select_related("borehole__project").order_by("pk"), 0
    while batch := list(ordered.filter(pk__gt=after)[:BATCH]):
        yield batch
        after = batch[-1].pk
