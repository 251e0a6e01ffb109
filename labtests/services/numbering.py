import itertools
from collections.abc import Iterable, Iterator

from django.utils import timezone

from labtests.models import Counter, Laboratory, Project, Sample, User
from labtests.models.samples import OUTSIDE, RENUMBERED

from . import history


def next_numbers(series: str, count: int = 1) -> range:
    """Call inside a transaction: the series stays locked until it ends, and rolls back with it."""
    counter, _ = Counter.objects.select_for_update().get_or_create(series=series)
    counter.last += count
    counter.save(update_fields=["last"])
    return range(counter.last - count + 1, counter.last + 1)


def next_lab_numbers(project: Project, count: int = 1) -> list[str]:
    """`26-0001`: the year, then a count within it."""
    prefix = "EX" if project.is_example else f"{timezone.localdate():%y}"
    return [f"{prefix}-{number:04}" for number in next_numbers(f"sample {prefix}", count)]


def next_outside_numbers(project: Project, count: int) -> list[str]:
    """For samples that came in an AGS file with nothing for us to test."""
    if project.is_example:
        return next_lab_numbers(project, count)
    return [f"{OUTSIDE}-{number:05}" for number in next_numbers(f"sample {OUTSIDE}", count)]


def give_own_numbers(actor: User, samples: Iterable[Sample]) -> None:
    """To any of these locked samples that has none, now that it is to be tested here."""
    for sample in samples:
        if sample.is_numbered_apart:
            old = sample.lab_number
            sample.lab_number = next_lab_numbers(sample.project)[0]
            sample.save(update_fields=["lab_number"])
            history.change(actor, sample, "Sample", RENUMBERED, old=old, new=sample).save()


def certificate_numbers(project: Project, *, take: bool) -> Iterator[str]:
    prefix = "EXAMPLE" if project.is_example else Laboratory.current().certificate_prefix
    return _document_numbers(prefix, take)


def report_number(project: Project, *, take: bool) -> str:
    prefix = "EXAMPLE-R" if project.is_example else Laboratory.current().report_prefix
    return next(_document_numbers(prefix, take))


def _document_numbers(prefix: str, take: bool) -> Iterator[str]:
    """The next ones. Without `take` they stay free, so that a document can be set unlocked."""
    if take:
        return (f"{prefix}-{next_numbers(_series(prefix))[0]:05}" for _ in itertools.count())
    counter = Counter.objects.filter(series=_series(prefix)).first()
    return (f"{prefix}-{n:05}" for n in itertools.count(counter.last + 1 if counter else 1))


def _series(prefix: str) -> str:
    """Documents of either kind share one, so that no prefix can give two the same number."""
    return f"certificate {prefix}"
