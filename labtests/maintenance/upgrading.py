"""Creating the database, or bringing it up to this version."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from labtests.models import Sample
from labtests.selectors.samples import in_batches
from labtests.services.storing import refresh_summaries

from .backups import write_backup
from .schema import applied_migrations, refuse_newer

_MIGRATION_LOCK = 0x5011  # any number that nothing else locks


def prepare_database() -> Path | None:
    """Returns the backup that was made of an SQLite database before it was upgraded."""
    with _alone():
        before = applied_migrations()
        refuse_newer(before, "The database")
        executor, kept = MigrationExecutor(connection), None
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if before and connection.vendor == "sqlite":
                name = f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
                kept = Path(settings.DATA_DIR) / name
                write_backup(kept)
            call_command("migrate", verbosity=0, interactive=False)
        rederive_stale_summaries()
        return kept


def rederive_stale_summaries() -> None:
    """A migration marks what it outdates, so that work that was interrupted is taken up again."""
    for batch in in_batches(Sample.objects.filter(summary__is_stale=True)):
        with transaction.atomic():
            refresh_summaries(Sample.objects.filter(pk__in=[sample.pk for sample in batch]))


@transaction.atomic
def rebuild_summaries() -> None:
    refresh_summaries(Sample.objects.all())


@contextmanager
def _alone() -> Iterator[None]:
    """Server processes that start together on one PostgreSQL take turns."""
    if connection.vendor != "postgresql":
        yield
        return
    connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
