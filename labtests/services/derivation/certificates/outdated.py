"""This module decides which current certificates must be issued again when results change."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from labtests.models import Certificate, Laboratory, Sample, Status
from labtests.selectors.certificates import Issued, issued_for
from labtests.selectors.readings import stored_tests
from labtests.selectors.standing import Standing
from labtests.services.derivation.results.deriving import derive
from labtests.services.derivation.results.sample_results import SampleResults

from .comparing import Difference, contradictions, identity_changes
from .issued_statements import IssuedStatements


@dataclass(frozen=True)
class Reissue:
    """A Reissue is a current certificate that is to be replaced."""

    issued: Issued
    differences: list[Difference]  # where the certificate disagrees with the results
    waits_for_its_tests: bool  # they are all open, so it is superseded now and reissued with them

    @property
    def certificate(self) -> Certificate:
        return self.issued.certificate

    @property
    def changes(self) -> list[tuple[str, str, str]]:
        """Return the differences as a page lists them."""
        return [each.printed for each in self.differences]


def reissues_for(
    results: SampleResults, current: Iterable[Issued], approving: Collection[int] = ()
) -> list[Reissue]:
    """Return the certificates that await reissue, are contradicted, or rest on a test to approve.

    The `results` are those of the approved tests together with the tests in `approving`.
    """
    present, reissues = {each.test.pk for each in results.tests}, []
    for issued in current:
        differences = _contradictions(issued, results, with_uncertainties=True)
        can_be_issued = not issued.tests.isdisjoint(present)
        is_due = issued.certificate.reissue_because or not issued.rests_on.isdisjoint(approving)
        if differences or (can_be_issued and is_due):
            reissues.append(Reissue(issued, differences, waits_for_its_tests=not can_be_issued))
    return reissues


def certified_results(samples: Sequence[Sample]) -> Iterator[tuple[SampleResults, list[Issued]]]:
    """Yield the approved results and the current certificates of each sample that has any."""
    issued = issued_for(samples)
    certified = [sample for sample in samples if issued[sample.pk]]
    if not certified:
        return
    laboratory, tests = Laboratory.current(), stored_tests(certified)
    for sample in certified:
        approved = [each for each in tests[sample.pk] if each.test.status == Status.APPROVED]
        yield derive(sample, approved, laboratory), issued[sample.pk]


def is_outdated(issued: Issued, results: SampleResults) -> bool:
    """Say whether a certificate states something that the record no longer does.

    A changed ± alone does not count, since format 1 worked it out differently. The figures of a
    certificate that is being amended are left to the approval that will reissue it.
    """
    if issued.standing is Standing.AMENDING:
        stated = IssuedStatements.read(issued.statements).statements
        return bool(identity_changes(stated, results.sample))
    return bool(_contradictions(issued, results, with_uncertainties=False))


def _contradictions(
    issued: Issued, results: SampleResults, *, with_uncertainties: bool
) -> list[Difference]:
    present = {each.test.pk for each in results.tests}
    return contradictions(
        IssuedStatements.read(issued.statements),
        results,
        tests_are_open=issued.standing is Standing.AMENDING and not issued.rests_on <= present,
        with_uncertainties=with_uncertainties,
    )
