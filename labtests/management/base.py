"""Gives the commands a prepared database and a progress bar."""

import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.management import BaseCommand, CommandError
from django.core.management.base import OutputWrapper
from django.template.defaultfilters import pluralize
from django.utils import timezone

from labtests.maintenance.upgrading import prepare_database
from labtests.models import Certificate, Laboratory, Sample
from labtests.progress import Progress, report, watching
from labtests.services.guards import Refusal

_BAR = 20  # characters


def record_counts() -> str:
    """Return how much the installation holds, such as `36 samples and 1 certificate`."""
    samples, certificates = Sample.objects.count(), Certificate.objects.count()
    return (
        f"{samples} sample{pluralize(samples)} and "
        f"{certificates} certificate{pluralize(certificates)}"
    )


def showing_progress() -> AbstractContextManager[None]:
    """Show progress only if standard error is a terminal, so that a script's log stays clean."""
    return _on_one_line() if sys.stderr.isatty() else nullcontext()


@contextmanager
def _on_one_line() -> Iterator[None]:
    width = 0

    def show(progress: Progress | str) -> None:
        nonlocal width
        text = str(progress)
        if isinstance(progress, Progress) and progress.total:
            text = f"[{'#' * (_BAR * progress.done // progress.total):<{_BAR}}] {text}"
        sys.stderr.write(f"{text:<{width}}\r" if text or width else "")
        sys.stderr.flush()
        width = len(text)

    try:
        with watching(show):
            yield
    finally:
        show("")


class _AfterProgress(OutputWrapper):
    """Wraps an output stream, and clears the line of progress before each write."""

    def write(self, *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        report("")
        super().write(*args, **kwargs)


class DatabaseCommand(BaseCommand):
    """A DatabaseCommand runs on an up-to-date database, in the laboratory's time zone."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        self.stdout, self.stderr = _AfterProgress(sys.stdout), _AfterProgress(sys.stderr)
        try:
            with showing_progress():
                kept = prepare_database()
            if kept:
                self.stderr.write(f"The database was upgraded. A backup from before is in {kept}")
            with timezone.override(Laboratory.current().time_zone), showing_progress():
                return super().execute(*args, **options)
        except (Refusal, PermissionDenied) as refusal:
            raise CommandError(str(refusal)) from refusal
