"""Brings stored results into step with a change of settings.

A few samples are recalculated in the change's own transaction. For more, a `Recalculation` is
stored, which is worked through a batch at a time and can be taken up again after a restart.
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
from .derivation.results.deriving import derive
from .derivation.results.sample_results import SampleResults
from .guards import lock_all
from .stored_summaries import store_summaries

AT_ONCE = 50  # samples

_Settings = TypeVar("_Settings", Laboratory, Project)


@contextmanager
def recalculating(
    actor: User, settings: Laboratory | Project, names: Collection[str]
) -> Iterator[None]:
    """Wrap a change to a locked laboratory or project, and recalculate if a named field changes."""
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
    """Work through every stored `Recalculation`, oldest first, and delete each when it is done."""
    while change := Recalculation.objects.order_by("pk").first():
        ids = list(still_to_do(change).order_by("pk").values_list("pk", flat=True))
        for start in range(0, len(ids), AT_ONCE):
            progress.report("Recalculating samples", start, len(ids))
            _advance(change, ids[start : start + AT_ONCE])
        change.delete()


def note_pending_effects(sample: Sample) -> bool:
    """Recalculate a locked sample now if it is waiting for that, and return whether it was.

    Call this before approving the sample. Whoever altered its results by changing a setting has
    worked on it, and that is recorded only when it is recalculated.
    """
    changes = Recalculation.objects.all()
    pending = [each for each in changes if still_to_do(each).filter(pk=sample.pk).exists()]
    for change in pending:
        _store(change, _work_out(change, [sample.pk]))
    return bool(pending)


class _Outcome(NamedTuple):
    """Holds a batch's new results, and the unapproved tests whose results the change altered."""

    results: list[SampleResults]
    altered: list[Test]


def _advance(change: Recalculation, ids: list[int]) -> None:
    """Recalculate one batch of samples, and record how far the recalculation has got.

    The batch is worked out with nothing locked. It is worked out again under the lock only if
    something has changed meanwhile.
    """
    seen, outcome = _state(ids), _work_out(change, ids)
    with transaction.atomic():
        lock_all(Sample.objects.filter(pk__in=ids))
        _store(change, outcome if _state(ids) == seen else _work_out(change, ids))
        Recalculation.objects.filter(pk=change.pk, reached__lt=ids[-1]).update(reached=ids[-1])


def _state(ids: list[int]) -> object:
    """Return a value that changes whenever these samples or any settings do."""
    return (
        Change.objects.filter(sample__in=ids).aggregate(Count("pk")),
        Change.objects.filter(sample=None).values_list("pk").first(),
        dict(Summary.objects.filter(pk__in=ids).values_list("pk", "data")),
    )


def _work_out(change: Recalculation, ids: list[int]) -> _Outcome:
    """Derive the samples' results, and find the tests that the change alters. Nothing is saved."""
    batch, laboratory = list(samples().filter(pk__in=ids)), Laboratory.current()
    tests, outcome = stored_tests(batch), _Outcome([], [])
    for sample in batch:
        own = tests[sample.pk]
        outcome.results.append(derive(sample, own, laboratory))
        if change.is_of_certificates:
            continue
        before, after = (
            _signatures_under(change, texts, sample, own, laboratory)
            for texts in (change.before, change.after)
        )
        outcome.altered.extend(t.test for t in own if before.get(t.test.pk) != after.get(t.test.pk))
    return outcome


def _signatures_under(
    change: Recalculation,
    texts: Mapping[str, str | None],
    sample: Sample,
    tests: list[StoredTest],
    laboratory: Laboratory,
) -> dict[int, object]:
    """Return the signatures that the sample's tests would have under the settings in `texts`."""
    if not change.project_id:
        laboratory.equipment_kinds  # noqa: B018 - read once, and not by each copy
        return signatures_of(sample, tests, _with(laboratory, texts))
    project, then = _with(sample.project, texts), copy(sample)
    then.borehole = copy(sample.borehole)
    then.borehole.project = project
    return signatures_of(then, tests, laboratory)


def _store(change: Recalculation, outcome: _Outcome) -> None:
    """Save the new summaries, and record who altered each test's result."""
    for test in outcome.altered:
        note_edit(change.by, test)
    batch = [each.sample for each in outcome.results]
    if change.is_of_certificates and flag_outdated(batch):
        outcome = _work_out(change, [each.pk for each in batch])
    store_summaries(outcome.results)


def _texts(settings: Laboratory | Project, names: Collection[str]) -> dict[str, str | None]:
    """Return the named settings as text, which is how a `Recalculation` stores them."""
    values = {name: getattr(settings, name) for name in names}
    return {name: None if value is None else str(value) for name, value in values.items()}


def _with(settings: _Settings, texts: Mapping[str, str | None]) -> _Settings:
    """Return an unsaved copy of the laboratory or project that has the settings in `texts`."""
    other, fields = copy(settings), {each.name: each for each in settings._meta.concrete_fields}
    for name, text in texts.items():
        setattr(other, name, fields[name].to_python(text))
    return other
