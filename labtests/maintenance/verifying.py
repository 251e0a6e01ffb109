"""Checking that what is stored still follows from the readings, and is as it was issued."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator

from django.db import transaction

from labtests.models import Certificate, CertificateFile, JobReport, JobReportFile, Sample, Summary
from labtests.selectors.readings import stored_tins
from labtests.selectors.samples import in_batches
from labtests.selectors.standing import current_certificates
from labtests.services.derivation.certificates.reissues import certified_results, is_outdated
from labtests.services.derivation.results.oven_tins import oven_tins
from labtests.services.derivation.results.sample_results import SampleResults, derive_many
from labtests.services.derivation.results.summary import summary_of
from labtests.services.guards import lock_sample


def stale_samples() -> Iterator[Sample]:
    """Those whose stored results differ from what their readings give."""
    for batch in in_batches(Sample.objects.all(), "Checking results"):
        for sample in _disagreeing(batch):
            # Someone may have been weighing it at the time.
            with transaction.atomic():
                still_disagrees = _disagreeing([lock_sample(sample.pk)])
            if still_disagrees:
                yield sample


def _disagreeing(batch: list[Sample]) -> list[Sample]:
    summaries = Summary.objects.in_bulk([sample.pk for sample in batch])
    derived = derive_many(batch)
    tins: dict[int, set[object]] = defaultdict(set)
    for tin in stored_tins(result.stored for results in derived for result in results.tests):
        tins[tin.determination_id].add(tin.state)
    return [
        results.sample
        for results in derived
        if not _agrees(results, summaries.get(results.sample.pk), tins)
    ]


def _agrees(results: SampleResults, summary: Summary | None, tins: dict[int, set[object]]) -> bool:
    if summary is None or _rounded(summary.data) != _rounded(summary_of(results)):
        return False
    for result in results.tests:
        stored = set().union(*(tins[each.stored.record.pk] for each in result.determinations))
        if result.test.stage != result.stage or stored != {tin.state for tin in oven_tins(result)}:
            return False
    return True


def _rounded(data: object) -> object:
    """Logarithms may differ in their last digit from one machine to another."""
    return json.loads(json.dumps(data), parse_float=lambda text: float(f"{float(text):.10g}"))


def altered_certificates() -> Iterator[Certificate]:
    yield from Certificate.objects.filter(file=None)
    for file in CertificateFile.objects.select_related("certificate").defer("data").iterator(50):
        if hashlib.sha256(file.pdf).hexdigest() != file.certificate.sha256:
            yield file.certificate


def altered_job_reports() -> Iterator[JobReport]:
    for report in JobReport.objects.all():
        pdf = JobReportFile.objects.filter(report=report).values_list("pdf", flat=True).first()
        if pdf is None or hashlib.sha256(pdf).hexdigest() != report.sha256:
            yield report


def contradicted_certificates() -> Iterator[Certificate]:
    """Current ones that say otherwise than the record, and are not marked as awaiting reissue."""
    certified = Sample.objects.filter(pk__in=current_certificates().values("sample"))
    for batch in in_batches(certified, "Checking certificates"):
        for suspect in {each.sample_id for each in _contradicted(batch)}:
            with transaction.atomic():
                found = _contradicted([lock_sample(suspect)])
            yield from found


def _contradicted(batch: list[Sample]) -> list[Certificate]:
    return [
        issued.certificate
        for results, current in certified_results(batch)
        for issued in current
        if not issued.certificate.reissue_because and is_outdated(issued, results)
    ]
