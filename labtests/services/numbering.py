"""Gives out the numbers of samples, certificates and job reports, without gaps."""

import itertools
from collections.abc import Iterable, Iterator

from django.utils import timezone

from labtests.models import Counter, Laboratory, Project, Sample, User
from labtests.models.samples import OUTSIDE, RENUMBERED

from . import history


def next_numbers(series: str, count: int = 1) -> range:
    """Take the next `count` numbers of a series.

    Call this inside a transaction. The series stays locked until the transaction ends and rolls
    back with it, so no number is skipped.
    """
    counter, _ = Counter.objects.select_for_update().get_or_create(series=series)
    counter.last += count
    counter.save(update_fields=["last"])
    return range(counter.last - count + 1, counter.last + 1)


def next_lab_numbers(project: Project, count: int = 1) -> list[str]:
    """Take the next lab numbers, such as `26-0001`: the year, then a count within that year."""
    prefix = "EX" if project.is_example else f"{timezone.localdate():%y}"
    return [f"{prefix}-{number:04}" for number in next_numbers(f"sample {prefix}", count)]


def next_outside_numbers(project: Project, count: int) -> list[str]:
    """Take numbers from the series for samples that came in an AGS file with nothing to test."""
    if project.is_example:
        return next_lab_numbers(project, count)
    return [f"{OUTSIDE}-{number:05}" for number in next_numbers(f"sample {OUTSIDE}", count)]


def give_own_numbers(actor: User, samples: Iterable[Sample]) -> None:
    """Give a lab number to each sample that has an outside number, now that it is tested here.

    The caller has locked the samples.
    """
    for sample in samples:
        if sample.is_numbered_apart:
            old = sample.lab_number
            sample.lab_number = next_lab_numbers(sample.project)[0]
            sample.save(update_fields=["lab_number"])
            history.change(actor, sample, "Sample", RENUMBERED, old=old, new=sample).save()


def certificate_numbers(project: Project, *, take: bool) -> Iterator[str]:
    """Yield the next certificate numbers. They are used up only if `take` is true."""
    prefix = "EXAMPLE" if project.is_example else Laboratory.current().certificate_prefix
    return _document_numbers(prefix, take)


def report_number(project: Project, *, take: bool) -> str:
    """Return the next job report's number. It is used up only if `take` is true."""
    prefix = "EXAMPLE-R" if project.is_example else Laboratory.current().report_prefix
    return next(_document_numbers(prefix, take))


def _document_numbers(prefix: str, take: bool) -> Iterator[str]:
    """Yield the next numbers that start with the prefix.

    Without `take` they stay free, so that a document can be typeset while nothing is locked.
    """
    if take:
        return (f"{prefix}-{next_numbers(_series(prefix))[0]:05}" for _ in itertools.count())
    counter = Counter.objects.filter(series=_series(prefix)).first()
    return (f"{prefix}-{n:05}" for n in itertools.count(counter.last + 1 if counter else 1))


def _series(prefix: str) -> str:
    """Return the name of the counter for a prefix.

    Certificates and job reports with the same prefix share it, so no two get the same number.
    """
    return f"certificate {prefix}"
