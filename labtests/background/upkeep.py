"""Defines the work that starts by itself: recalculations and the daily backup."""

from datetime import timedelta

from axes.models import AccessAttempt
from django.core.management import call_command
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from labtests.maintenance.daily_backups import is_backup_due, make_daily_backup
from labtests.models import Recalculation, Upload, Work
from labtests.services.recalculating import finish_recalculations

from .work_status import finish

KEPT_FOR = timedelta(days=1)


def recalculation() -> Work:
    """Return new, unsaved work that makes the stored results follow changed settings."""
    return Work(kind="recalculation", title="Recalculating results")


def backup() -> Work:
    """Return new, unsaved work that makes a backup."""
    return Work(kind="backup", title="Backing up")


def due() -> list[Work]:
    """Return the upkeep that should start now."""
    pending = [recalculation()] if Recalculation.objects.exists() else []
    return pending + ([backup()] if is_backup_due() else [])


def recalculate(work: Work) -> None:
    finish_recalculations()
    finish(work, "The results have been recalculated with the new settings.")


def back_up(work: Work) -> None:
    """Clear out expired records, and then make the daily backup."""
    _clear_what_has_expired()
    make_daily_backup()
    finish(work, "The backup has been made and checked.")


def _clear_what_has_expired() -> None:
    call_command("clearsessions")
    old = timezone.now() - KEPT_FOR
    AccessAttempt.objects.filter(attempt_time__lt=old).delete()
    Work.objects.filter(ended_at__lt=old).delete()
    DBTaskResult.objects.filter(finished_at__lt=old).delete()
    if not Work.objects.filter(kind="import", state=Work.State.UNFINISHED).exists():
        Upload.objects.filter(at__lt=old).delete()
