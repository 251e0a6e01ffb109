"""What every service checks before it writes."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import connection
from django.db.models import Q, QuerySet

from labtests.mechanics.findings import listed
from labtests.models import Certificate, CertificateStatus, Role, Sample, Test, User
from labtests.selectors.samples import samples


class Refusal(Exception):
    """Nothing was saved. `by_field` holds the reasons that belong beside a field."""

    def __init__(self, message: str = "", by_field: Mapping[str, str] | None = None) -> None:
        self.message = message
        self.by_field = dict(by_field or {})
        super().__init__(message or " ".join(dict.fromkeys(self.by_field.values())))


def require_role(actor: User, role: Role = Role.TECHNICIAN) -> None:
    if not actor.is_active:
        raise PermissionDenied("This account has been deactivated.")
    if actor.role < role:
        raise PermissionDenied(f"This needs the role of {role.label.lower()}.")


def require_reason(reason: str) -> str:
    if not reason.strip():
        raise Refusal(by_field={"reason": "Give a reason; it goes into the history."})
    if not says_something(reason):
        raise Refusal(by_field={"reason": "Give the reason in words; it goes into the history."})
    return reason.strip()


def says_something(text: str, letters: int = 2) -> bool:
    """Whether it has that many different letters, as "." and "xxx" have not."""
    return len({each for each in text.casefold() if each.isalpha()}) >= letters


def lock_sample(sample_id: int) -> Sample:
    """The sample as it is now. Every write to it or its tests holds this lock until commit."""
    lock_all(Sample.objects.filter(pk=sample_id))
    return samples().get(pk=sample_id)


def lock_with_dependents(sample_id: int) -> Sample:
    """Along with the samples that have a test measured against one of its own."""
    others = Test.objects.filter(reference__sample=sample_id).values("sample")
    lock_all(Sample.objects.filter(Q(pk=sample_id) | Q(pk__in=others)))
    return samples().get(pk=sample_id)


def lock_all(some: QuerySet[Any]) -> None:
    """In order of ID. Read them afterwards: a query that waited has its joins from before."""
    if connection.features.has_select_for_update:
        list(some.select_for_update(of=["self"], no_key=True).order_by("pk").values("pk"))


def refuse_if_certified(certificates: QuerySet[Certificate]) -> None:
    if current := certificates.filter(status=CertificateStatus.CURRENT):
        noun = "certificates" if len(current) > 1 else "certificate"
        raise Refusal(f"An engineer must first withdraw {noun} {listed(map(str, current))}.")


def require_not_void(sample: Sample) -> None:
    if sample.void_reason:
        raise Refusal(f"Sample {sample} is void: {sample.void_reason}")
