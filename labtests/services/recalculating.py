"""Bringing stored results into step with a change of settings.

A few samples are done in the change's own transaction. For more, a `Recalculation` is left, which
is worked through a batch at a time and can be taken up again after a restart.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple, TypeVar

from django.db import transaction
from django.db.models import Count, Max

from labtests import progress
from labtests.models import Change, Laboratory, Project, Recalculation, Sample, Summary, Test, User
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.recalculations import still_to_do
from labtests.selectors.samples import samples

from .authorship import note_edit, signatures_of
from .certified_edits import flag_outdated
from .derivation.results.sample_results import SampleResults, derive
from .guards import lock_all
from .stored_summaries import store_summaries

AT_ONCE = 50  # samples

_Settings = TypeVar("_Settings", Laboratory, Project)


@contextmanager
def recalculating(
    actor: User, settings: Laboratory | Project, names: Collection[str]
) -> Iterator[None]:
    """Around a change to a locked record, of which those fields bear on results."""
    before = _texts(settings, names)
    yield
    after = _texts(settings, names)
    if before == after:
        return
    change = Recalculation(
        by=actor,
        project=settings if isinstance(settings, Project) else None,
        before=before,
        after=after,
        last=Sample.objects.aggregate(last=Max("pk"))["last"] or 0,
    )
    few = list(still_to_do(change).values_list("pk", flat=True)[: AT_ONCE + 1])
    if len(few) > AT_ONCE:
        change.save()
    else:
        lock_all(Sample.objects.filter(pk__in=few))
        _store(change, _work_out(change, few))


def finish_recalculations() -> None:
    while change := Recalculation.objects.order_by("pk").first():
        ids = list(still_to_do(change).order_by("pk").values_list("pk", flat=True))
        for start in range(0, len(ids), AT_ONCE):
            progress.report("Recalculating samples", start, len(ids))
            _advance(change, ids[start : start + AT_ONCE])
        change.delete()


def note_pending_effects(sample: Sample) -> bool:
    """Before a locked sample is approved: whoever altered its results by a setting worked on it.

    Returns whether it was awaiting recalculation.
    """
    changes = Recalculation.objects.all()
    pending = [each for each in changes if still_to_do(each).filter(pk=sample.pk).exists()]
    for change in pending:
        _store(change, _work_out(change, [sample.pk]))
    return bool(pending)


class _Outcome(NamedTuple):
    results: list[SampleResults]
    altered: list[Test]


def _advance(change: Recalculation, ids: list[int]) -> None:
    """They are worked out with nothing locked, and again only if someone has touched one since."""
    seen, outcome = _state(ids), _work_out(change, ids)
    with transaction.atomic():
        lock_all(Sample.objects.filter(pk__in=ids))
        _store(change, outcome if _state(ids) == seen else _work_out(change, ids))
        Recalculation.objects.filter(pk=change.pk, reached__lt=ids[-1]).update(reached=ids[-1])


def _state(ids: list[int]) -> object:
    return (
        Change.objects.filter(sample__in=ids).aggregate(Count("pk")),
        Change.objects.filter(sample=None).values_list("pk").first(),
        dict(Summary.objects.filter(pk__in=ids).values_list("pk", "data")),
    )


def _work_out(change: Recalculation, ids: list[int]) -> _Outcome:
    batch, laboratory = list(samples().filter(pk__in=ids)), Laboratory.current()
    tests, outcome = stored_tests(batch), _Outcome([], [])
    for sample in batch:
        its = tests[sample.pk]
        outcome.results.append(derive(sample, its, laboratory))
        if change.is_of_certificates:
            continue
        before, after = (
            _signatures_under(change, texts, sample, its, laboratory)
            for texts in (change.before, change.after)
        )
        outcome.altered.extend(t.test for t in its if before.get(t.test.pk) != after.get(t.test.pk))
    return outcome


def _signatures_under(
    change: Recalculation,
    texts: Mapping[str, str | None],
    sample: Sample,
    tests: list[StoredTest],
    laboratory: Laboratory,
) -> dict[int, object]:
    if not change.project_id:
        laboratory.equipment_kinds  # noqa: B018 - read once, and not by each copy
        return signatures_of(sample, tests, _with(laboratory, texts))
    project, then = _with(sample.project, texts), copy(sample)
    then.borehole = copy(sample.borehole)
    then.borehole.project = project
    return signatures_of(then, tests, laboratory)


def _store(change: Recalculation, outcome: _Outcome) -> None:
    for test in outcome.altered:
        note_edit(change.by, test)
    batch = [each.sample for each in outcome.results]
    if change.is_of_certificates and flag_outdated(batch):
        outcome = _work_out(change, [each.pk for each in batch])
    store_summaries(outcome.results)


def _texts(settings: Laboratory | Project, names: Collection[str]) -> dict[str, str | None]:
    values = {name: getattr(settings, name) for name in names}
    return {name: None if value is None else str(value) for name, value in values.items()}


def _with(settings: _Settings, texts: Mapping[str, str | None]) -> _Settings:
    other, fields = copy(settings), {each.name: each for each in settings._meta.concrete_fields}
    for name, text in texts.items():
        setattr(other, name, fields[name].to_python(text))
    return other
