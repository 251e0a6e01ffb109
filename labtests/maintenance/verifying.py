"""Checking that what is stored still follows from the readings, and is as it was issued."""

import hashlib
import json
from collections.abc import Iterator

from django.db import transaction

from labtests.models import Certificate, CertificateFile, Sample, Summary
from labtests.selectors.samples import in_batches
from labtests.services.derivation.drying import OVEN_FIELDS, oven_state
from labtests.services.derivation.results import SampleResults, derive_many, results_of
from labtests.services.derivation.summary import summary_of
from labtests.services.guards import lock_sample


def stale_samples() -> Iterator[Sample]:
    """Those whose stored results differ from what their readings give."""
    for batch in in_batches(Sample.objects.all()):
        stored = Summary.objects.in_bulk([sample.pk for sample in batch])
        for results in derive_many(batch):
            if not _agrees(results, stored.get(results.sample.pk)) and not _agrees_under_lock(
                results.sample
            ):
                yield results.sample


@transaction.atomic
def _agrees_under_lock(sample: Sample) -> bool:
    """Someone may have been weighing it at the time."""
    return _agrees(results_of(lock_sample(sample.pk)), Summary.objects.filter(pk=sample.pk).first())


def _agrees(results: SampleResults, summary: Summary | None) -> bool:
    if summary is None or _rounded(summary.data) != _rounded(summary_of(results)):
        return False
    return all(
        result.test.stage == result.stage
        and all(
            oven_state(result, determination)
            == tuple(getattr(determination.stored.record, name) for name in OVEN_FIELDS)
            for determination in result.determinations
        )
        for result in results.tests
    )


def _rounded(data: object) -> object:
    """Logarithms may differ in their last digit from one machine to another."""
    return json.loads(json.dumps(data), parse_float=lambda text: float(f"{float(text):.10g}"))


def altered_certificates() -> Iterator[Certificate]:
    yield from Certificate.objects.filter(file=None)
    for file in CertificateFile.objects.select_related("certificate").defer("data").iterator(50):
        if hashlib.sha256(file.pdf).hexdigest() != file.certificate.sha256:
            yield file.certificate
