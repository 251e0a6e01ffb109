"""The stored summary that lists and charts read, rewritten by every change that bears on it."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet

from labtests.mechanics.findings import worst_level
from labtests.mechanics.quantities import QUANTITIES
from labtests.models import Sample, Stage, Status, Summary
from labtests.selectors.results import CURVE, DOUBTFUL

from .derivation.evaluation import TestResult
from .derivation.results import NATURAL_W, SampleResults, derive_many
from .drying import keep_oven_in_step, oven_state
from .guards import lock_samples

BATCH = 250
PROGRESS = {
    "scheduled": "Scheduled",
    "drying": "Drying",
    "testing": "At the bench",
    "submitted": "In review",
    "withdrawn": "Withdrawn",
    "approved": "Certified",
    "reported": "Reported",
}
STATUSES = PROGRESS | {DOUBTFUL: "With a warning or error"}


def summary_of(results: SampleResults) -> dict[str, Any]:
    """Its keys are the last fields of `ResultRow`."""
    soil, tests = results.soil, results.in_use.values()
    values = {
        q.name: r.values[q.name].value
        for r in tests
        for q in r.method.results
        if q.name in r.values
    }
    values = {name: value for name, value in values.items() if name not in QUANTITIES} | soil.values
    values |= {
        name: value for name, value in results.values.items() if not QUANTITIES[name].is_size
    }
    if "e" not in values:  # an assumed Gs is no result until something rests on it
        values = {name: value for name, value in values.items() if name not in results.assumed}
    if natural := results.phases.natural_w:
        values[NATURAL_W] = natural.value
    elif "w" in values:
        values[NATURAL_W] = values["w"]
    words = {name: word for each in tests for name, word in each.words.items()} | soil.words
    words |= {name: each.symbol for name, each in soil.classes.items() if each.symbol}
    names = {*values, *words, *([CURVE] if soil.curve else [])}

    def marked(some: set[str]) -> str:
        """As one text, since a report reads thousands and few of them differ."""
        return " ".join(sorted(names & some))

    return {
        "values": {name: float(value) for name, value in values.items()},
        "words": words,
        "assumed": marked(results.assumed | results.assumed_fractions),
        "unapproved": marked(results.resting_on(Status.TESTING, Status.SUBMITTED)),
        "reported": marked(results.resting_on(Status.REPORTED)),
        "curve": [[round(float(x), 5) for x in point] for point in soil.curve.points]
        if soil.curve
        else [],
        "texture": [round(float(soil.texture[i]), 2) for i in (0, 2)] if soil.texture else None,
        "worst": worst_level(results.findings),
        "tests": [_progress(each) for each in results.tests if each.test.status != Status.VOID],
    }


def _progress(result: TestResult) -> str:
    if any(oven_state(result, row)[2] for row in result.rows):
        return "drying"
    if result.test.is_withdrawn:
        return "withdrawn"
    return "scheduled" if result.progress == Stage.SCHEDULED else result.test.status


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


def in_batches(samples: QuerySet[Sample]) -> Iterator[list[Sample]]:
    ordered, after = samples.select_related("borehole__project").order_by("pk"), 0
    while batch := list(ordered.filter(pk__gt=after)[:BATCH]):
        yield batch
        after = batch[-1].pk
