"""Makes the daily backup for `serve`, and removes the old ones."""

import logging
import os
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from labtests.models import Backup, Laboratory
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import needs_setup

from .backups import check_backup, write_backup

logger = logging.getLogger(__name__)

DAYS_KEPT, MONTHS_KEPT = 14, 12
_WARN_AFTER = timedelta(days=2)
_RETRY_AFTER = timedelta(hours=1)


def backup_folder() -> Path:
    chosen = Laboratory.current().backup_folder
    return Path(chosen) if chosen else Path(settings.DATA_DIR) / "backups"


def last_backup() -> Backup | None:
    """Return the latest backup that succeeded."""
    return Backup.objects.exclude(path="").first()


def is_backup_due() -> bool:
    """Return whether today has no backup yet, or the last one failed over an hour ago.

    Days go by the calendar, so that a PC that is switched off at night makes one each morning.
    """
    tried = Backup.objects.first()
    if tried is None:
        return not needs_setup()
    if tried.fault:
        return tried.at < timezone.now() - _RETRY_AFTER
    return timezone.localdate(tried.at) != timezone.localdate()


def backup_warning() -> str:
    """Return a warning for a manager if the last backup failed, is old or is missing."""
    tried = Backup.objects.first()
    if tried and tried.fault:
        return f"The last backup failed. {tried.fault}"
    if tried and tried.at < timezone.now() - _WARN_AFTER:
        return f"The last backup is {(timezone.now() - tried.at).days} days old."
    return "" if tried else "No automatic backup has been made yet."


def make_daily_backup() -> Backup:
    """Make a backup and check it. Remove old backups only after the new one proves sound.

    If it fails, record the fault and then raise `Refusal`.
    """
    folder = backup_folder()
    path = folder / f"soilweb-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip"
    try:
        # Never create a folder that someone chose: it may be on a drive that is unplugged.
        if not Laboratory.current().backup_folder:
            folder.mkdir(exist_ok=True)
        for cut_off in folder.glob("soilweb-*.part"):
            cut_off.unlink()
        write_backup(path)
        try:
            check_backup(path)
        except Refusal:
            path.unlink()
            raise
    except (OSError, Refusal) as error:
        if isinstance(error, OSError):
            fault = f"SoilWeb could not use the folder {folder}: {error.strerror}."
        else:
            fault = str(error)
        logger.error("The backup failed: %s", fault)
        Backup.objects.create(fault=fault)
        raise Refusal(f"The backup failed. {fault}") from error
    made = Backup.objects.create(path=str(path), size=path.stat().st_size)
    _remove_old_ones(folder)
    return made


def _remove_old_ones(folder: Path) -> None:
    """Remove all but the last backup of each of the latest days and months.

    Only files that SoilWeb made are removed, and only from this folder, because a file in another
    folder may be someone's own copy.
    """
    Backup.objects.filter(path="").delete()
    backups, kept = [], set()
    for each in Backup.objects.all():
        if Path(each.path).parent == folder:
            backups.append(each)
        elif not os.path.exists(each.path):  # noqa: PTH110 - pathlib raises for a locked folder
            each.delete()
    for period, count in (("%Y-%m-%d", DAYS_KEPT), ("%Y-%m", MONTHS_KEPT)):
        last_of = {timezone.localtime(each.at).strftime(period): each for each in reversed(backups)}
        kept |= {each.path for each in list(last_of.values())[-count:]}
    for each in backups:
        if each.path not in kept:
            try:
                Path(each.path).unlink(missing_ok=True)
                each.delete()
            except OSError as error:
                logger.warning("%s could not be removed: %s", each.path, error.strerror)
