"""Runs a worker: a process that does the work of one queue.

A worker ends when its queue is empty, which gives its memory back to the system.
"""

import os
from contextlib import suppress

from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult, DBTaskResultQuerySet
from filelock import FileLock, Timeout

from labtests.models import Work

from .work_status import fail, work_folder

_NICENESS = 10  # so that pages come first


def queue_lock(queue: str) -> FileLock:
    """Return the file lock of a queue. The system releases it however its holder ends."""
    return FileLock(work_folder() / f"{queue}.lock", timeout=0)


def tasks_of_unfinished_work() -> DBTaskResultQuerySet:
    """Return the tasks whose work is unfinished. A task's only argument is its work's ID."""
    ids = Work.objects.filter(state=Work.State.UNFINISHED).values_list("pk", flat=True)
    return DBTaskResult.objects.filter(args_kwargs__args__0__in=list(ids))


def work_through(queue: str) -> None:
    """Do all the work in a queue, unless another worker holds the queue's lock.

    The lock's holder is the only worker, so any task that has already begun was cut off. Such a
    task is run again.
    """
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
    """Fail the oldest unfinished work in a queue whose worker keeps crashing.

    Work that needs too much memory would otherwise be tried for ever.
    """
    tasks = tasks_of_unfinished_work().filter(queue_name=queue).order_by("enqueued_at")
    for task in tasks[:1]:
        work = Work.objects.get(pk=task.args_kwargs["args"][0])
        message = (
            "The work was cut off each time that SoilWeb tried it. "
            "The computer that runs SoilWeb may not have enough memory."
        )
        fail(work, message)
