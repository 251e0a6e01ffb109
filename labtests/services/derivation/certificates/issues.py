"""This module plans the certificates that an approval or a reissue gives. Nothing is stored."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils import timezone
from django.utils.functional import cached_property

from labtests.mechanics.findings import listed
from labtests.methods import METHODS
from labtests.models import Certificate, CertificateStatus, Laboratory, Status, Test, User
from labtests.selectors.certificates import Issued
from labtests.services.derivation.results.evaluation import TestResult
from labtests.services.derivation.results.sample_results import SampleResults

from .comparing import Difference, amendments
from .issued_statements import IssuedStatements
from .remarks import CertificateRemark, remarks_of
from .statement_keys import KeyKind, Statement
from .statements import certificate_display, specimens_on, statements_of
from .topics import Topic, drawn_on, topics_of

Successors = Mapping[int, Test]  # by the ID of a test, the retest that takes its place


class Planned(NamedTuple):
    """Says which tests a certificate will be for, and which certificate it replaces."""

    test_ids: set[int]
    old: Issued | None


def plan_certificates(
    results: SampleResults,
    approving: Sequence[Test],
    successors: Successors,
    outdated: Sequence[Issued],
    lapsed: Sequence[Issued],
) -> list[Planned]:
    """Return the next issues of the `outdated` certificates, and a certificate for the other tests.

    A certificate whose tests are all at the bench gets no next issue until they are approved. Then
    it is among the `lapsed` ones, which are no longer current and have no next issue.
    """
    uncovered = {each.pk for each in approving}
    live = {each.test.pk for each in results.tests if each.test.is_live} | uncovered
    dropped = {each.test.pk for each in results.tests} - live | successors.keys()
    planned = [Planned(old.tests - dropped, old) for old in outdated if old.tests & live]
    uncovered = uncovered.difference(*(each.test_ids for each in planned))
    # A certificate that retests replace in full hands its next issue to them.
    replaced = (old for old in (*outdated, *reversed(lapsed)) if old.tests <= dropped)
    heirs = [(old, {successors[pk].pk for pk in old.tests & successors.keys()}) for old in replaced]
    for old, wanted in [*heirs, *((old, old.tests) for old in reversed(lapsed))]:
        if test_ids := uncovered & wanted:
            uncovered -= test_ids
            planned.append(Planned(test_ids, old))
    return [*planned, Planned(uncovered, None)] if uncovered else planned


@dataclass(frozen=True)
class Issue:
    """An Issue holds all that a certificate is made from, on the review page and as a PDF."""

    certificate: Certificate  # not saved yet
    old: Issued | None
    results: SampleResults  # of the approved tests, with those that are being approved
    test_ids: set[int]  # those that this certificate is for
    laboratory: Laboratory
    approving: Sequence[Test]
    successors: Successors
    numbers: Mapping[int, str]  # by test, the number of its certificate once this one is issued

    @cached_property
    def topics(self) -> list[Topic]:
        return topics_of(self.results, self.test_ids)

    @cached_property
    def also_uses(self) -> list[TestResult]:
        return drawn_on(self.topics)

    @property
    def remarks(self) -> list[CertificateRemark]:
        return list(remarks_of(self.results, self.test_ids))

    @cached_property
    def approvers(self) -> dict[int, User]:
        """Return who approved each test, by its ID. A new issue does not change that."""
        tests = (each.test for topic in self.topics for each in topic.tests)
        issuer = self.certificate.issued_by
        return {t.pk: (t.status == Status.APPROVED and t.approved_by) or issuer for t in tests}

    @cached_property
    def stated_before(self) -> IssuedStatements:
        return IssuedStatements.read(self.old.statements if self.old else [])

    @cached_property
    def statements(self) -> list[Statement]:
        named = self.stated_before.specimens
        return statements_of(self.results, self.test_ids, self.laboratory, named)

    @cached_property
    def differences(self) -> list[Difference]:
        """Return what has changed since the issue that this one replaces."""
        if not self.old:
            return []
        display = certificate_display(self.results, self.laboratory)
        retested = {*self.successors, *(each.pk for each in self._retests)}
        specimens = specimens_on(self.results, self.test_ids, self.stated_before.specimens)
        return amendments(self.stated_before, self.statements, specimens, display, retested)

    @property
    def changes(self) -> list[tuple[str, str, str]]:
        """Return the differences as they are printed, without figures that are still withdrawn."""
        old = self.certificate.replaces
        is_withdrawn = old is not None and old.status == CertificateStatus.WITHDRAWN
        printed = [each.printed for each in self.differences if each.now or not is_withdrawn]
        if len(printed) < len(self.differences):
            printed.append(("The other results on that certificate", "Withdrawn", "Withdrawn"))
        return printed

    @property
    def _retests(self) -> list[Test]:
        """Return the retests that take the place of tests which the last issue rested on."""
        rested_on = self.old.rests_on if self.old else ()
        return list(dict.fromkeys(new for pk, new in self.successors.items() if pk in rested_on))

    @property
    def reason(self) -> str:
        """Return why the last issue is replaced, as the new one prints it."""
        if not self.old:
            return ""
        reasons = self.old.certificate.reissue_because.splitlines()
        reasons += [each.reopened_because for each in self.approving if each.reopened_because]
        for each in self._retests:
            number = self.numbers[each.pk]
            where = "this certificate" if each.pk in self.test_ids else f"certificate {number}"
            title = METHODS[each.method].title.lower()
            reasons.append(f"Another {title} test now gives the result, which is on {where}")
        known = {*self.old.rests_on, *(each.pk for each in self._retests)}
        if later := [t for t in self.approving if t.pk not in known and not t.reopened_because]:
            titles = dict.fromkeys(METHODS[each.method].title.lower() for each in later)
            reasons.append(f"The results now also use a later test ({listed(titles)})")
        reasons = reasons or ["It is amended to agree with the sample's other certificates"]
        changed = (each.key.kind for each in self.differences if each.was and each.now)
        if KeyKind.UNCERTAINTY in changed:
            reasons.append("the uncertainties have been recalculated")
        return "; ".join(dict.fromkeys(each.rstrip(".") for each in reasons))


def next_issue(
    actor: User, results: SampleResults, numbers: Iterator[str], old: Issued | None
) -> Certificate:
    """Return an unsaved certificate that takes the next of the numbers."""
    return Certificate(
        number=next(numbers),
        sample=results.sample,
        issue=old.certificate.issue + 1 if old else 1,
        replaces=old.certificate if old else None,
        issued_by=actor,
        issued_at=timezone.now(),
    )
