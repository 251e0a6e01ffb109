"""What every service checks before it writes."""

from collections.abc import Mapping

from django.core.exceptions import PermissionDenied
from django.db import connection

from labtests.models import Role, Sample, User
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
    return reason.strip()


def lock_sample(sample_id: int) -> Sample:
    """The sample as it is now. Every write to it or its tests holds this lock until commit."""
    # Read after the wait for the lock, so that the project's settings are fresh too.
    if connection.features.has_select_for_update:
        list(Sample.objects.select_for_update(no_key=True).filter(pk=sample_id).values("pk"))
    return samples().get(pk=sample_id)


def require_not_void(sample: Sample) -> None:
    if sample.void_reason:
        raise Refusal(f"Sample {sample} is void: {sample.void_reason}")
