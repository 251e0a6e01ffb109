"""A process that works through one queue, and ends when it is empty. That gives its memory back."""

import os
from contextlib import suppress

from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult, DBTaskResultQuerySet
from filelock import FileLock, Timeout

from labtests.models import Work

from .work_status import fail, work_folder

_NICENESS = 10  # so that pages come first


def queue_lock(queue: str) -> FileLock:
    """The system lets it go when its holder dies, however that happens."""
    return FileLock(work_folder() / f"{queue}.lock", timeout=0)


def tasks_of_unfinished_work() -> DBTaskResultQuerySet:
    """A task's one argument is its work."""
    ids = Work.objects.filter(state=Work.State.UNFINISHED).values_list("pk", flat=True)
    return DBTaskResult.objects.filter(args_kwargs__args__0__in=list(ids))


def work_through(queue: str) -> None:
    """Whoever holds the queue's lock is its only worker, so any task that has begun was cut off."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    with suppress(Timeout), queue_lock(queue).acquire(timeout=1):
        DBTaskResult.objects.running().filter(queue_name=queue).update(status="READY")
        tasks_of_unfinished_work().filter(queue_name=queue).update(status="READY")
        Worker(
            queue_names=[queue],
            excluded_queue_names=[],
            interval=0.1,
            batch=True,
            backend_name="default",
            startup_delay=False,
            max_tasks=None,
            worker_id=str(os.getpid()),
        ).run()


def give_up(queue: str) -> None:
    """On the work that keeps ending its worker, as one that needs too much memory would."""
    tasks = tasks_of_unfinished_work().filter(queue_name=queue).order_by("enqueued_at")
    for task in tasks[:1]:
        work = Work.objects.get(pk=task.args_kwargs["args"][0])
        fail(work, "It was cut off each time that it was tried. It may need more memory.")
