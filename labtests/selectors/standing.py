"""This module holds the one rule for how far a certificate, a test or a result can be relied on.

A certificate takes the worst standing of the tests that it rests on. An approved test takes the
standing of its certificate, and a result takes the worst standing of the tests behind it.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from labtests.models import DECIDED, IN_HAND, Certificate, CertificateStatus, Status, Test


class Standing(StrEnum):
    """Says how far something can be relied on. The worst standing is listed first."""

    WITHDRAWN = "withdrawn"
    SUPERSEDED = "superseded"  # of a certificate alone
    UNAPPROVED = "unapproved"
    AMENDING = "amending"  # it was certified, and something that it rests on has been reopened
    REISSUE = "reissue"  # its certificate states something that the record no longer does
    REPORTED = "reported"
    GOOD = "good"

    @property
    def words(self) -> str:
        return _WORDS[self]


_WORDS = {
    Standing.WITHDRAWN: "withdrawn",
    Standing.SUPERSEDED: "superseded",
    Standing.UNAPPROVED: "not approved",
    Standing.AMENDING: "being amended",
    Standing.REISSUE: "awaiting reissue",
    Standing.REPORTED: "reported by another laboratory",
    Standing.GOOD: "current",
}
_WORST_FIRST = list(Standing)
NOT_FINAL = (Standing.UNAPPROVED, Standing.AMENDING, Standing.REISSUE)


def worst(standings: Iterable[Standing]) -> Standing:
    return min(standings, key=_WORST_FIRST.index, default=Standing.GOOD)


def certificates() -> QuerySet[Any]:
    """Return all certificates, annotated with what `certificate_standing` needs."""
    reopened = Test.objects.filter(dependent_certificates=OuterRef("pk"), status__in=IN_HAND)
    return Certificate.objects.annotate(rests_on_open_test=Exists(reopened))


def current_certificates() -> QuerySet[Any]:
    """Return the certificates that are neither superseded nor withdrawn. Some may await reissue."""
    return certificates().filter(status=CertificateStatus.CURRENT)


def certificate_standing(certificate: Any) -> Standing:
    """Return the standing of a certificate that was read through `certificates`."""
    if certificate.status != CertificateStatus.CURRENT:
        return Standing(certificate.status)
    if certificate.rests_on_open_test:
        return Standing.AMENDING
    return Standing.REISSUE if certificate.reissue_because else Standing.GOOD


def certified_standings(tests: Iterable[Test]) -> dict[int, Standing]:
    """Return, by the ID of each approved test, the standing of its certificate."""
    approved = [test.pk for test in tests if test.status == Status.APPROVED]
    if not approved:
        return {}
    fields = ("tests", "status", "rests_on_open_test", "reissue_because")
    found = current_certificates().filter(tests__in=approved).values_list(*fields, named=True)
    return {each.tests: certificate_standing(each) for each in found}


def standing_by_itself(test: Test) -> Standing:
    """Return a test's standing before its certificate is taken into account."""
    if test.is_withdrawn:
        return Standing.WITHDRAWN
    if test.source:
        return Standing.REPORTED
    if test.status in DECIDED:
        return Standing.GOOD
    return Standing.AMENDING if test.reopened_because else Standing.UNAPPROVED
