"""Checks that stored results still follow from the readings, and that issued PDFs are intact."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator

from django.db import transaction

from labtests.models import Certificate, CertificateFile, JobReport, JobReportFile, Sample, Summary
from labtests.selectors.readings import stored_tins
from labtests.selectors.samples import in_batches
from labtests.selectors.standing import current_certificates
from labtests.services.derivation.certificates.outdated import certified_results, is_outdated
from labtests.services.derivation.results.deriving import derive_many
from labtests.services.derivation.results.oven_tins import oven_tins
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.summary import summary_of
from labtests.services.guards import lock_sample


def stale_samples() -> Iterator[Sample]:
    """Yield the samples whose stored results differ from what their readings give."""
    for batch in in_batches(Sample.objects.all(), "Checking results"):
        for sample in _disagreeing(batch):
            # Check again under the lock, since someone may have just saved a weighing.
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
    """Return whether a sample's stored summary, stages and oven tins match its results."""
    if summary is None or _rounded(summary.data) != _rounded(summary_of(results)):
        return False
    for result in results.tests:
        stored = set().union(*(tins[each.stored.record.pk] for each in result.determinations))
        if result.test.stage != result.stage or stored != {tin.state for tin in oven_tins(result)}:
            return False
    return True


def _rounded(data: object) -> object:
    """Round every float to ten figures, because a logarithm's last digit varies by machine."""
    return json.loads(json.dumps(data), parse_float=lambda text: float(f"{float(text):.10g}"))


def altered_certificates() -> Iterator[Certificate]:
    """Yield the certificates whose PDF is missing, or differs from the one that was issued."""
    yield from Certificate.objects.filter(file=None)
    for file in CertificateFile.objects.select_related("certificate").defer("data").iterator(50):
        if hashlib.sha256(file.pdf).hexdigest() != file.certificate.sha256:
            yield file.certificate


def altered_job_reports() -> Iterator[JobReport]:
    """Yield the job reports whose PDF is missing, or differs from the one that was issued."""
    for report in JobReport.objects.all():
        pdf = JobReportFile.objects.filter(report=report).values_list("pdf", flat=True).first()
        if pdf is None or hashlib.sha256(pdf).hexdigest() != report.sha256:
            yield report


def contradicted_certificates() -> Iterator[Certificate]:
    """Yield the current certificates that disagree with the record but do not await reissue."""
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
