"""Records who has worked on a test without weighing for it, so that someone else approves it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import QuerySet

from labtests.mechanics.findings import Level
from labtests.models import IN_HAND, Laboratory, Sample, Stage, Status, Test, User
from labtests.selectors.readings import StoredTest, stored_tests
from labtests.selectors.samples import in_batches, with_work_in_hand

from .derivation.results.classification import CLASS_ASPECTS
from .derivation.results.deriving import derive
from .derivation.results.evaluation import TestResult
from .derivation.results.sample_dates import LATE_DATE
from .derivation.results.sample_results import SampleResults
from .guards import lock_all


def note_edit(actor: User, test: Test) -> None:
    """Record that the actor has worked on a test, which the caller has locked.

    Setting a test up before it has readings does not count, since it has no result yet.
    """
    if test.stage != Stage.SCHEDULED and actor.pk not in test.edited_by:
        test.edited_by = [*test.edited_by, actor.pk]
        test.save(update_fields=["edited_by"])


@contextmanager
def noting_effects(actor: User, samples: QuerySet[Sample]) -> Iterator[None]:
    """Wrap a change of settings, and count it as work on each unapproved test that it alters."""
    in_hand = with_work_in_hand().filter(pk__in=samples)
    lock_all(samples)
    before = dict(_signatures(in_hand))
    yield
    altered = [pk for pk, now in _signatures(in_hand) if before.get(pk, now) != now]
    for pk in altered:
        note_edit(actor, Test.objects.get(pk=pk))


def _signatures(samples: QuerySet[Sample]) -> Iterator[tuple[int, object]]:
    laboratory = Laboratory.current()
    for batch in in_batches(samples):
        tests = stored_tests(batch)
        for sample in batch:
            yield from signatures_of(sample, tests[sample.pk], laboratory).items()


def signatures_of(
    sample: Sample, tests: list[StoredTest], laboratory: Laboratory
) -> dict[int, object]:
    """Return a signature for each of the sample's tests in hand, by the test's ID.

    Comparing the signatures before and after a change shows which results it has altered.
    """
    ours = [each for each in tests if each.test.status in (*IN_HAND, Status.APPROVED)]
    if not any(each.test.status in IN_HAND and each.readings for each in ours):
        return {}
    results = derive(sample, ours, laboratory, as_if_approved={each.test.pk for each in ours})
    return {
        result.test.pk: _signature(specimen, result)
        for specimen in results.each_specimen
        for result in specimen.own_tests
        if result.test.status in IN_HAND
    }


def _signature(results: SampleResults, result: TestResult) -> object:
    """Return what a reviewer would approve: the result, its warnings and what follows from it."""
    findings = (each for each in results.findings_of(result.test.pk) if each.code != LATE_DATE)
    warnings = {each.key for each in findings if each.level is not Level.NOTE}
    # Without a grading or limits, the class comes from the sample's organic matter alone, and is
    # approved with any test.
    gives_class = result.method.aspect in CLASS_ASPECTS or results.in_use.keys().isdisjoint(
        CLASS_ASPECTS
    )
    classes = results.soil.classes if gives_class else {}
    symbols = {name: each.symbol for name, each in classes.items()}
    figures = {
        name: (each.value, each.expanded_uncertainty) for name, each in result.values.items()
    }
    own = figures, result.words, result.points, warnings, symbols
    if any(result.test == source.test for source in results.phases.sources.values()):
        return own, results.phases.determined
    return own
