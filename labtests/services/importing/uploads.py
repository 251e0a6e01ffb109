"""Keeps a file between its preview and its import, and answers from one import to the next."""

import hashlib
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import NamedTuple

from django.utils import timezone

from labtests.models import ColumnMapping, Project, Upload, User
from labtests.services.guards import require_role

KEPT_FOR = timedelta(days=1)


def keep_upload(*, actor: User, project: Project, name: str, content: bytes) -> Upload:
    """Store a file until it is imported, and delete any that has waited for over a day."""
    require_role(actor)
    Upload.objects.filter(at__lt=timezone.now() - KEPT_FOR).delete()
    return Upload.objects.create(project=project, by=actor, name=name, content=content)


def _hash(headings: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(headings)).encode()).hexdigest()


class Answers(NamedTuple):
    """Holds, by heading, what a person chose for an earlier file with the same headings."""

    meanings: dict[str, str]
    units: dict[str, str]
    hints: dict[str, str]  # meanings that may be asked about again


def remembered_answers(headings: Iterable[str]) -> Answers:
    """Return the answers that were given for a file with these headings, in any order.

    An older mapping does not tell answers from guesses, so its meanings are only hints.
    """
    mapping = ColumnMapping.objects.filter(pk=_hash(headings)).first()
    if mapping is None:
        return Answers({}, {}, {})
    if mapping.is_answers:
        return Answers(mapping.meanings, mapping.units, {})
    return Answers({}, {}, {heading: name for heading, name in mapping.meanings.items() if name})


def remember_answers(
    headings: Iterable[str], meanings: Mapping[str, str], units: Mapping[str, str]
) -> None:
    """Store a person's meanings and units, for the next file that has these headings."""
    hints = remembered_answers(headings := list(headings)).hints
    answers = {"meanings": hints | dict(meanings), "units": units, "is_answers": True}
    ColumnMapping.objects.update_or_create(pk=_hash(headings), defaults=answers)
