"""Starts a worker for each queue that has work, and queues the upkeep that is due.

It runs in a thread of `serve`.
"""

import logging
import time
from collections import Counter
from collections.abc import Callable
from multiprocessing.process import BaseProcess

from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone
from filelock import Timeout

from labtests.models import Laboratory

from . import upkeep
from .queue import start
from .worker import give_up, queue_lock, tasks_of_unfinished_work

logger = logging.getLogger(__name__)

POLL, UPKEEP_EVERY, FIRST_UPKEEP = 0.3, 30, 5  # seconds
MOST_CRASHES = 3  # in a row, before the work that causes them is given up


class Supervisor:
    """A Supervisor keeps one worker process running for each queue that has work."""

    def __init__(self, launch: Callable[[str], BaseProcess]) -> None:
        self.launch = launch
        self.workers: dict[str, BaseProcess] = {}
        self.crashes: Counter[str] = Counter()
        self.upkeep_at = time.monotonic() + FIRST_UPKEEP

    def look(self) -> None:
        """Check the queues once, and start any worker or upkeep that is needed."""
        try:
            self._note_ended_workers()
            waiting = tasks_of_unfinished_work().order_by().values_list("queue_name", flat=True)
            for queue in {*waiting} - self.workers.keys():
                if _is_free(queue):
                    self.workers[queue] = self.launch(queue)
            if time.monotonic() > self.upkeep_at and "imports" not in self.workers:
                self.upkeep_at = time.monotonic() + UPKEEP_EVERY
                with timezone.override(Laboratory.current().time_zone):
                    for work in upkeep.due():
                        start(work)
        except DatabaseError as error:  # the database may be restarting, or being restored
            logger.warning("The queue of work could not be read: %s", error)
            self.crashes.clear()
            connection.close()
            time.sleep(2)
        except Exception:  # the thread must outlive any fault
            logger.exception("Starting the background work failed")
            time.sleep(UPKEEP_EVERY)

    def _note_ended_workers(self) -> None:
        """Forget ended workers, and give up on work that keeps crashing its worker."""
        for queue, worker in list(self.workers.items()):
            if worker.is_alive():
                continue
            del self.workers[queue]
            self.crashes[queue] = self.crashes[queue] + 1 if worker.exitcode else 0
            if worker.exitcode:
                logger.error("The worker for %s ended with code %s", queue, worker.exitcode)
            if self.crashes[queue] >= MOST_CRASHES:
                give_up(queue)
                del self.crashes[queue]


def _is_free(queue: str) -> bool:
    """Return whether no worker holds the queue. A second server may have started one."""
    try:
        with queue_lock(queue):
            return True
    except Timeout:
        return False
