"""Holds the checks and locks that services use before they write."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import connection
from django.db.models import Q, QuerySet

from labtests.mechanics.findings import listed
from labtests.models import Certificate, CertificateStatus, Role, Sample, Test, User
from labtests.selectors.samples import samples


class Refusal(Exception):
    """A Refusal says why nothing was saved.

    `by_field` holds the reasons that belong beside a field, and `message` any that does not.
    """

    def __init__(self, message: str = "", by_field: Mapping[str, str] | None = None) -> None:
        self.message = message
        self.by_field = dict(by_field or {})
        super().__init__(message or " ".join(dict.fromkeys(self.by_field.values())))


def require_role(actor: User, role: Role = Role.TECHNICIAN) -> None:
    """Raise `PermissionDenied` unless the actor is active and has that role or a higher one."""
    if not actor.is_active:
        raise PermissionDenied("Your account has been deactivated. A manager can restore it.")
    if actor.role < role:
        raise PermissionDenied(
            f"You need the role of {role.label.lower()} to do this. A manager can change your role."
        )


def require_reason(reason: str) -> str:
    """Return the reason without surrounding spaces, or refuse one that says nothing."""
    if not reason.strip():
        raise Refusal(by_field={"reason": "Give a reason. It is kept in the history."})
    if not says_something(reason):
        raise Refusal(by_field={"reason": "Give the reason in words. It is kept in the history."})
    return reason.strip()


def says_something(text: str, letters: int = 2) -> bool:
    """Return whether the text has that many different letters, which "." and "xxx" do not."""
    return len({each for each in text.casefold() if each.isalpha()}) >= letters


def lock_sample(sample_id: int) -> Sample:
    """Lock the sample and return it as it is now.

    Every write to a sample or its tests holds this lock until it commits.
    """
    lock_all(Sample.objects.filter(pk=sample_id))
    return samples().get(pk=sample_id)


def lock_with_dependents(sample_id: int) -> Sample:
    """Lock and return the sample, and lock the samples that use one of its tests as a reference."""
    dependents = Test.objects.filter(reference__sample=sample_id).values("sample")
    lock_all(Sample.objects.filter(Q(pk=sample_id) | Q(pk__in=dependents)))
    return samples().get(pk=sample_id)


def lock_all(some: QuerySet[Any]) -> None:
    """Lock the rows in order of ID, so that two writers cannot deadlock.

    Read the rows afterwards, because a query that waited for a lock returns its joined rows as they
    were before the wait. SQLite needs no row locks, since it has one writer at a time.
    """
    if connection.features.has_select_for_update:
        list(some.select_for_update(of=["self"], no_key=True).order_by("pk").values("pk"))


def refuse_if_certified(certificates: QuerySet[Certificate]) -> None:
    """Refuse if any of these certificates is current."""
    if current := certificates.filter(status=CertificateStatus.CURRENT):
        noun = "certificates" if len(current) > 1 else "certificate"
        raise Refusal(f"An engineer must first withdraw {noun} {listed(map(str, current))}.")


def require_not_void(sample: Sample) -> None:
    if sample.void_reason:
        raise Refusal(
            f"Sample {sample} is void, and cannot be changed. The reason was: {sample.void_reason}"
        )
