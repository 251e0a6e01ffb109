"""Starts, runs and stops background work."""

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


class WorkKind(NamedTuple):
    """A WorkKind gives the function that does one kind of work, and the queue that it waits in."""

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
    """Queue the work and return it, or return the same work if that is already queued.

    Short work is done at once and is not stored. So is all work when there are no workers.
    """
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
    """Return the work when it ends, or after that many seconds if it is still unfinished."""
    deadline, unfinished = time.monotonic() + seconds, Work.State.UNFINISHED
    while not work.has_ended and time.monotonic() < deadline:
        time.sleep(0.1)
        work = Work.objects.exclude(state=unfinished).filter(pk=work.pk).first() or work
    return work


@task(queue_name="imports")
def perform(work_id: int) -> None:
    """Do one piece of work in a worker, and record its failure if it raises an exception.

    Queued tasks store this function's path, so it must not be moved or renamed.
    """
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
        if not connection.is_usable():  # the database is down, so a later worker must try again
            raise
        logger.exception("%s failed", work)
        fail(work, "The work failed, and nothing from it was saved. SoilWeb's log has the details.")
    finally:
        forget_progress(work)


class _Stopped(Exception):
    """_Stopped is raised inside running work when the person who started it has stopped it."""


def _watch(work: Work, progress: Progress) -> None:
    """Record the work's progress, or raise `_Stopped` if the work has been stopped."""
    if not Work.objects.filter(pk=work.pk, state=Work.State.UNFINISHED).exists():
        raise _Stopped
    keep_progress(work, progress)


def stop(work: Work) -> None:
    """Stop the work at its next step, before it stores anything. Leave ended work as it is.

    Its arguments gain a flag, so that a search for the same work does not find the stopped one.
    """
    Work.objects.filter(pk=work.pk, state=Work.State.UNFINISHED).update(
        state=Work.State.FAILED,
        ended_at=timezone.now(),
        message="The work was stopped, and nothing from it was saved.",
        arguments=work.arguments | {"stopped": True},
    )


def _run(work: Work) -> None:
    try:
        KINDS[work.kind].run(work)
    except (Refusal, PermissionDenied) as refusal:
        logger.warning("%s was refused: %s", work, refusal)
        fail(work, str(refusal))
