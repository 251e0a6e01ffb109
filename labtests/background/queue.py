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
from labtests.progress import Progress, watching
from labtests.services.guards import Refusal

from . import documents, imports, upkeep
from .work_status import fail, forget_progress, keep_progress

logger = logging.getLogger(__name__)

STOPPED = "It was stopped, and nothing of it was stored."


class WorkKind(NamedTuple):
    run: Callable[[Work], None]  # it calls `finish`, or raises `Refusal`
    queue: str


KINDS = {
    "preview": WorkKind(imports.preview, "previews"),
    "import": WorkKind(imports.carry_out, "imports"),
    "site report": WorkKind(documents.site_report, "documents"),
    "job report": WorkKind(documents.job_report, "documents"),
    "recalculation": WorkKind(upkeep.recalculate, "recalculations"),
    "backup": WorkKind(upkeep.back_up, "backups"),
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


@task(queue_name="imports")
def perform(work_id: int) -> None:
    work = Work.objects.filter(pk=work_id, state=Work.State.UNFINISHED).first()
    if work is None:
        return
    logger.info("%s begins", work)
    zone = Laboratory.current().time_zone
    try:
        with watching(partial(_watch, work)), timezone.override(zone):
            _run(work)
    except _Stopped:
        logger.info("%s was stopped", work)
    except Exception:
        if not connection.is_usable():  # the database is away, and a later worker tries again
            raise
        logger.exception("%s failed", work)
        fail(work, "It failed, and nothing of it was stored. The fault has been logged.")
    finally:
        forget_progress(work)


class _Stopped(Exception):
    """By the person who started it."""


def _watch(work: Work, progress: Progress) -> None:
    if not Work.objects.filter(pk=work.pk, state=Work.State.UNFINISHED).exists():
        raise _Stopped
    keep_progress(work, progress)


def stop(work: Work) -> None:
    """It ends at its next step, having stored nothing. If it has ended already, that stands."""
    stopped = {"state": Work.State.FAILED, "ended_at": timezone.now(), "message": STOPPED}
    Work.objects.filter(pk=work.pk, state=Work.State.UNFINISHED).update(**stopped)


def _run(work: Work) -> None:
    try:
        KINDS[work.kind].run(work)
    except (Refusal, PermissionDenied) as refusal:
        logger.warning("%s was refused: %s", work, refusal)
        fail(work, str(refusal))
