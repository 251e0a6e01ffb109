"""Starting work, and carrying it out."""

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.utils import timezone
from django_tasks import task

from labtests.models import Laboratory, Work
from labtests.progress import watching
from labtests.services.guards import Refusal

from . import documents, imports, upkeep
from .ending import fail, forget_progress, keep_progress

logger = logging.getLogger(__name__)


class Kind(NamedTuple):
    run: Callable[[Work], None]  # it calls `finish`, or raises `Refusal`
    queue: str


KINDS = {
    "preview": Kind(imports.preview, "imports"),
    "import": Kind(imports.carry_out, "imports"),
    "site report": Kind(documents.site_report, "documents"),
    "job report": Kind(documents.job_report, "documents"),
    "recalculation": Kind(upkeep.recalculate, "upkeep"),
    "backup": Kind(upkeep.back_up, "upkeep"),
}


def start(work: Work, *, is_short: bool = False) -> Work:
    """Short work is done at once, and is not stored. The same work is never queued twice."""
    if is_short or not settings.HAS_WORKERS:
        _run(work)
        return work
    same = {name: getattr(work, name) for name in ("kind", "by", "project", "arguments")}
    with transaction.atomic():
        if begun := Work.objects.filter(state=Work.State.UNFINISHED, **same).first():
            return begun
        work.save()
        perform.using(queue_name=KINDS[work.kind].queue).enqueue(work.pk)
    return work


def wait_for(work: Work, seconds: float) -> Work:
    deadline, unfinished = time.monotonic() + seconds, Work.State.UNFINISHED
    while not work.has_ended and time.monotonic() < deadline:
        time.sleep(0.1)
        work = Work.objects.exclude(state=unfinished).filter(pk=work.pk).first() or work
    return work


@task(queue_name="upkeep")
def perform(work_id: int) -> None:
    work = Work.objects.filter(pk=work_id, state=Work.State.UNFINISHED).first()
    if work is None:
        return
    zone = Laboratory.current().time_zone
    try:
        with watching(partial(keep_progress, work)), timezone.override(zone):
            _run(work)
    except Exception:
        if not connection.is_usable():  # the database is away, and a later worker tries again
            raise
        logger.exception("%s failed", work)
        fail(work, "It failed, and nothing of it was stored. The fault has been logged.")
    finally:
        forget_progress(work)


def _run(work: Work) -> None:
    try:
        KINDS[work.kind].run(work)
    except (Refusal, PermissionDenied) as refusal:
        logger.warning("%s was refused: %s", work, refusal)
        fail(work, str(refusal))
