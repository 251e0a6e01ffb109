"""This module decides which current certificates must be issued again when results change."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from labtests.mechanics.findings import Level
from labtests.mechanics.measurement.display import Display
from labtests.models import DECIDED, Laboratory, Sample, Test
from labtests.selectors.certificates import Issued, issued_for
from labtests.selectors.readings import stored_tests
from labtests.selectors.standing import Standing
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.sample_results import SampleResults
from labtests.services.derivation.results.specimen_rows import source_of
from labtests.services.derivation.results.specimens import aspect_and_specimen

from .comparing import contradictions, identity_changes
from .issued_statements import IssuedStatements
from .statement_keys import Statement
from .statements import sample_figures, specimens_on
from .topics import topics_of


def certified_results(samples: Sequence[Sample]) -> Iterator[tuple[SampleResults, list[Issued]]]:
    """Yield the approved results and the current certificates of each sample that has any."""
    issued = issued_for(samples)
    certified = [sample for sample in samples if issued[sample.pk]]
    if not certified:
        return
    laboratory, tests = Laboratory.current(), stored_tests(certified)
    for sample in certified:
        decided = [each for each in tests[sample.pk] if each.test.status in DECIDED]
        yield derive(sample, decided, laboratory), issued[sample.pk]


def is_outdated(issued: Issued, results: SampleResults) -> bool:
    """Say whether a certificate states something that the record no longer does.

    A changed ± alone does not count, since format 1 worked it out differently. The figures of a
    certificate that is being amended are left to the approval that will reissue it.
    """
    if issued.standing is Standing.AMENDING:
        stated = IssuedStatements.read(issued.statements).statements
        return bool(identity_changes(stated, results.sample))
    return is_contradicted(issued, results, with_uncertainties=False)


def is_contradicted(
    issued: Issued, results: SampleResults, *, with_uncertainties: bool, absent: Iterable[Test] = ()
) -> bool:
    """Say whether a certificate disagrees with the sample's details or with these results.

    `absent` are the sample's tests that the results leave out, such as those at the bench.
    """
    stated, present = IssuedStatements.read(issued.statements), {t.test.pk for t in results.tests}
    reopened = [each for each in absent if each.pk in issued.rests_on]
    wrong = contradictions(
        stated,
        _figures_today(stated, issued.tests, results, reopened),
        tests_are_open=issued.standing is Standing.AMENDING and not issued.rests_on <= present,
        with_uncertainties=with_uncertainties,
    )
    return bool(
        wrong
        or identity_changes(stated.statements, results.sample)
        or _disowns_a_result(stated, issued.tests, results)
    )


def _figures_today(
    stated: IssuedStatements,
    test_ids: Collection[int],
    results: SampleResults,
    reopened: list[Test],
) -> Iterator[Statement]:
    """Yield today's results for the certificate's specimens, under the certificate's keys.

    While a test is reopened, another specimen's result for that aspect contradicts nothing.
    """
    specimens = specimens_on(results, test_ids, stated.specimens)
    if not any(each is results for each in specimens.values()):
        specimens.setdefault(None, results)
    # The same figure in other units is no change, so the certificate's own units are used.
    display = Display(stated.units, results.phases.conditions.standard)
    awaited = {aspect_and_specimen(each) for each in reopened}
    aspects = {aspect for aspect, _ in awaited}
    for each in sample_figures(specimens, display):
        source = source_of(each.key.name, specimens[each.key.specimen]) if awaited else None
        is_a_stand_in = source and source.method.aspect in aspects
        if not (source and is_a_stand_in) or aspect_and_specimen(source.test) in awaited:
            yield each


def _disowns_a_result(
    stated: IssuedStatements, test_ids: Collection[int], results: SampleResults
) -> bool:
    """Say whether the certificate gives a test as not the reported result, although it now is."""
    topics = (each for each in topics_of(results, test_ids) if each.tests and each.leading)
    return any(each.names and each.names.isdisjoint(stated.names) for each in topics)


def is_altered(issued: Issued, before: SampleResults, after: SampleResults) -> bool:
    """Say whether an approval alters the specimen, a detail or a warning of a certificate's tests.

    Today's code derives both sides, so a rule that is newer than the certificate is no change.
    """

    def described(results: SampleResults) -> dict[int, object]:
        return {
            each.test.pk: (topic.specimen.key, [(d.key, d.value) for d in each.whole.details])
            for topic in topics_of(results, issued.tests)
            for each in topic.tests
        }

    def has_a_warning_beyond(one: SampleResults, other: SampleResults) -> bool:
        known = {each.key for each in other.findings}
        own = (each for each in one.findings if each.test_id in issued.tests)
        return any(each.level is Level.WARNING and each.key not in known for each in own)

    return (
        described(before) != described(after)
        or has_a_warning_beyond(after, before)
        or has_a_warning_beyond(before, after)
    )
