"""What becomes of a sample's current certificates when its approved results change."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from labtests.models import Certificate, Laboratory, Sample, Status
from labtests.selectors.certificates import Issued, issued_for
from labtests.selectors.readings import stored_tests
from labtests.selectors.standing import Standing
from labtests.services.derivation.results.sample_results import SampleResults, derive

from .identity import Statement
from .statements import Change, contradictions, identity_changes


@dataclass(frozen=True)
class Reissue:
    issued: Issued
    changes: list[Change]  # where it says otherwise than the results
    waits_for_its_tests: bool  # they are all open, so it is superseded now and reissued with them

    @property
    def certificate(self) -> Certificate:
        return self.issued.certificate


def reissues_for(
    results: SampleResults, current: Iterable[Issued], approving: Collection[int] = ()
) -> list[Reissue]:
    """Of the certificates that await it, rest on a test now to be approved, or are contradicted.

    The results are those of the approved tests and of `approving`.
    """
    present, reissues = {each.test.pk for each in results.tests}, []
    for issued in current:
        changes = _contradictions(issued, results, of_spreads=True)
        can_be_issued = not issued.tests.isdisjoint(present)
        is_due = issued.certificate.reissue_because or not issued.rests_on.isdisjoint(approving)
        if changes or (can_be_issued and is_due):
            reissues.append(Reissue(issued, changes, waits_for_its_tests=not can_be_issued))
    return reissues


def certified_results(samples: Sequence[Sample]) -> Iterator[tuple[SampleResults, list[Issued]]]:
    """For those with current certificates: what their approved tests give, and the certificates."""
    issued = issued_for(samples)
    certified = [sample for sample in samples if issued[sample.pk]]
    if not certified:
        return
    laboratory, tests = Laboratory.current(), stored_tests(certified)
    for sample in certified:
        approved = [each for each in tests[sample.pk] if each.test.status == Status.APPROVED]
        yield derive(sample, approved, laboratory), issued[sample.pk]


def is_outdated(issued: Issued, results: SampleResults) -> bool:
    """Whether the record has moved from under it. Format 1's ± alone does not outdate one.

    The figures of one that is being amended are left to the approval that will reissue it.
    """
    if issued.standing is Standing.AMENDING:
        return bool(
            identity_changes((Statement(*each) for each in issued.statements), results.sample)
        )
    return bool(_contradictions(issued, results, of_spreads=False))


def _contradictions(issued: Issued, results: SampleResults, *, of_spreads: bool) -> list[Change]:
    present = {each.test.pk for each in results.tests}
    tests_are_open = issued.standing is Standing.AMENDING and not issued.rests_on <= present
    old = (Statement(*each) for each in issued.statements)
    return contradictions(old, results, tests_are_open=tests_are_open, of_spreads=of_spreads)
