"""Records how far a piece of work has got, and how it ended."""

import json
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from labtests.models import Work
from labtests.progress import Progress


def finish(work: Work, message: str = "", **outcome: object) -> None:
    """Mark the work as done. `outcome` sets its other fields, such as `link` or `content`.

    Call this in the transaction that stores the work's results, so that a restart cannot repeat it.
    """
    _end(work, Work.State.DONE, message=message, **outcome)


def fail(work: Work, message: str) -> None:
    _end(work, Work.State.FAILED, message=message)


def _end(work: Work, state: str, **fields: object) -> None:
    fields |= {"state": state, "ended_at": timezone.now()}
    vars(work).update(fields)
    Work.objects.filter(pk=work.pk).update(**fields)


def work_folder() -> Path:
    """Return the folder that holds the files of progress and the queues' locks.

    Progress is kept in files because no other connection can see into an import's transaction.
    """
    (folder := Path(settings.DATA_DIR) / "work").mkdir(exist_ok=True)
    return folder


def keep_progress(work: Work, progress: Progress) -> None:
    with suppress(OSError):  # Windows cannot replace a file while someone is reading it
        (draft := work_folder() / f"{work.pk}.part").write_text(json.dumps(progress))
        draft.replace(work_folder() / str(work.pk))


def progress_of(work: Work) -> Progress:
    with suppress(OSError, ValueError):
        return Progress(*json.loads((work_folder() / str(work.pk)).read_text()))
    return Progress("Waiting to start. Any earlier work of the same kind goes first.")


def forget_progress(work: Work) -> None:
    with suppress(OSError):
        (work_folder() / str(work.pk)).unlink()
