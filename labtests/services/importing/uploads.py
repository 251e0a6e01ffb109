"""What is kept between the steps of an import, and from one import to the next."""

import hashlib
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import NamedTuple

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


class Answers(NamedTuple):
    """By heading, what was said of an earlier sheet with the same headings."""

    meanings: dict[str, str]
    units: dict[str, str]
    hints: dict[str, str]  # meanings that may be asked about again


def remembered_answers(headings: Iterable[str]) -> Answers:
    mapping = ColumnMapping.objects.filter(pk=_hash(headings)).first()
    if mapping is None:
        return Answers({}, {}, {})
    if mapping.is_answers:
        return Answers(mapping.meanings, mapping.units, {})
    return Answers({}, {}, {heading: name for heading, name in mapping.meanings.items() if name})


def remember_answers(
    headings: Iterable[str], meanings: Mapping[str, str], units: Mapping[str, str]
) -> None:
    hints = remembered_answers(headings := list(headings)).hints
    answers = {"meanings": hints | dict(meanings), "units": units, "is_answers": True}
    ColumnMapping.objects.update_or_create(pk=_hash(headings), defaults=answers)
