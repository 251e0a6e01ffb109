"""Builds what an engineer sees before signing: the certificates, and any retests."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

from labtests.mechanics.measurement.display import Display
from labtests.models import User
from labtests.reports.figures import Figure
from labtests.services.derivation.certificates.issues import Issue
from labtests.services.derivation.certificates.remarks import CertificateRemark
from labtests.services.derivation.certificates.retests import Retest
from labtests.services.derivation.certificates.review import Review
from labtests.services.derivation.certificates.statement_keys import KeyKind

from .certificate import certificate_contents
from .printed_blocks import Block
from .sections import TestSection, section

_NO_NUMBER_YET = "[number to follow]"  # another engineer may take the next number first


@dataclass(frozen=True)
class ShownCertificate:
    """Holds a certificate that is not issued yet, with its changes marked."""

    issue: Issue
    contents: dict[str, Any]  # exactly what its PDF will be made from
    blocks: list[Block]
    remarks: list[tuple[CertificateRemark, bool]]  # each with whether it is new in this issue


def shown_certificates(review: Review, actor: User) -> list[ShownCertificate]:
    """Return the certificates that the actor would issue, with the submitted tests' first."""
    submitted = {each.test.pk for each in review.tests}
    issues = review.issues(actor, repeat(_NO_NUMBER_YET))
    return [_shown(each) for each in sorted(issues, key=lambda i: submitted.isdisjoint(i.test_ids))]


def _shown(issue: Issue) -> ShownCertificate:
    contents, before = certificate_contents(issue), issue.stated_before.remarks
    changed = [each for each in issue.differences if each.key.kind is KeyKind.FIGURE]

    def marked(figure: Figure) -> Figure:
        same = (each for each in changed if each.key.name == figure.name and each.key.test is None)
        change = next((each for each in same if each.now.startswith(figure.number)), None)
        return replace(figure, was=change.was or "not given") if change else figure

    blocks = [
        replace(each, leading=[*map(marked, each.leading)], further=[*map(marked, each.further)])
        for each in contents["blocks"]
    ]
    remarks = [(each, bool(issue.old) and each.text not in before) for each in issue.remarks]
    return ShownCertificate(issue, contents, blocks, remarks)


@dataclass(frozen=True)
class ShownRetest:
    retest: Retest
    first: TestSection
    second: TestSection
    certificate: str  # the number of the first test's certificate, if it has one


def shown_retests(review: Review) -> Iterator[ShownRetest]:
    """Yield each retest beside the first test, with their results rounded as certificates do."""
    conditions = review.results.phases.conditions
    display = Display(conditions.units, conditions.standard)
    for each in review.retests:
        first, second = (
            section(review.results.of_test(t.pk), display) for t in (each.first, each.second)
        )
        numbers = (one.certificate.number for one in review.current if each.first.pk in one.tests)
        yield ShownRetest(each, first, second, next(numbers, ""))
