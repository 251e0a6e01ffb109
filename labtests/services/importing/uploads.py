"""What is kept between the steps of an import, and from one import to the next."""

import hashlib
from collections.abc import Iterable, Mapping
from datetime import timedelta

from django.utils import timezone

from labtests.models import ColumnMapping, Project, Upload, User
from labtests.services.guards import require_role

KEPT_FOR = timedelta(days=1)


def keep_upload(*, actor: User, project: Project, name: str, content: bytes) -> Upload:
    require_role(actor)
    Upload.objects.filter(at__lt=timezone.now() - KEPT_FOR).delete()
    return Upload.objects.create(project=project, by=actor, name=name, content=content)


def _hash(headings: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(headings)).encode()).hexdigest()


def remembered_meanings(headings: Iterable[str]) -> dict[str, str]:
    mapping = ColumnMapping.objects.filter(pk=_hash(headings)).first()
    return mapping.meanings if mapping else {}


def remember_meanings(meanings: Mapping[str, str]) -> None:
    """`meanings` has every heading of the sheet."""
    ColumnMapping.objects.update_or_create(pk=_hash(meanings), defaults={"meanings": meanings})
