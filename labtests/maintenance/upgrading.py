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
from labtests.services.storing import refresh_summaries

from .backups import write_backup
from .schema import applied_migrations, refuse_newer

_MIGRATION_LOCK = 0x5011  # any number that nothing else locks


def prepare_database() -> Path | None:
    """Returns the backup that was made of an SQLite database before it was upgraded."""
    with _alone():
        before = applied_migrations()
        refuse_newer(before, "The database")
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return None
        kept = None
        if before and connection.vendor == "sqlite":
            kept = Path(settings.DATA_DIR) / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
            write_backup(kept)
        call_command("migrate", verbosity=0, interactive=False)
        if before and before != applied_migrations():
            rebuild_summaries()
        return kept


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
