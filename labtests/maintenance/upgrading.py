"""Creates the database, or brings it up to this version."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import QuerySet
from django.utils import timezone

from labtests.models import Sample
from labtests.selectors.samples import in_batches
from labtests.services.certified_edits import flag_outdated
from labtests.services.derivation.results.deriving import derive_many
from labtests.services.guards import lock_all
from labtests.services.stored_summaries import store_summaries

from .backups import write_backup
from .schema import applied_migrations, refuse_newer

_MIGRATION_LOCK = 0x5011  # any number that nothing else locks


def prepare_database() -> Path | None:
    """Migrate the database, and derive any stale summaries again.

    An SQLite database is backed up before it is upgraded. Return that backup's path, or else None.
    """
    with _migration_lock():
        executor, kept = MigrationExecutor(connection), None
        before = applied_migrations(executor.loader)
        refuse_newer(before, "The database", executor.loader)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if before and connection.vendor == "sqlite":
                name = f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
                kept = Path(settings.DATA_DIR) / name
                write_backup(kept)
            call_command("migrate", verbosity=0, interactive=False)
        rederive_stale_summaries()
        return kept


def rederive_stale_summaries() -> None:
    """Derive again each summary that a migration marked as stale.

    The flag is stored, so an upgrade that was interrupted carries on where it stopped.
    """
    stale = Sample.objects.filter(summary__is_stale=True)
    for batch in in_batches(stale, "Recalculating results"):
        samples = Sample.objects.filter(pk__in=[sample.pk for sample in batch])
        with transaction.atomic():
            _rederive(samples)


@transaction.atomic
def rebuild_summaries() -> None:
    """Derive every sample's summary again, whether or not it is stale."""
    _rederive(Sample.objects.all(), "Recalculating results")


def _rederive(samples: QuerySet[Sample], stage: str = "") -> None:
    """Store the samples' summaries afresh, and flag their outdated certificates for reissue.

    An earlier version may have left a certificate that disagrees with the record.
    """
    lock_all(samples)
    for batch in in_batches(samples, stage):
        flag_outdated(batch)
        store_summaries(derive_many(batch))


@contextmanager
def _migration_lock() -> Iterator[None]:
    """Make servers that start together on one PostgreSQL database take turns to migrate it."""
    if connection.vendor != "postgresql":
        yield
        return
    connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
