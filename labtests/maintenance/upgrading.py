"""Creating the database, or bringing it up to this version."""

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
from labtests.services.derivation.results.sample_results import derive_many
from labtests.services.guards import lock_all
from labtests.services.stored_summaries import store_summaries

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
    stale = Sample.objects.filter(summary__is_stale=True)
    for batch in in_batches(stale, "Deriving the stored results"):
        samples = Sample.objects.filter(pk__in=[sample.pk for sample in batch])
        with transaction.atomic():
            _rederive(samples)


@transaction.atomic
def rebuild_summaries() -> None:
    _rederive(Sample.objects.all(), "Deriving the stored results")


def _rederive(samples: QuerySet[Sample], stage: str = "") -> None:
    """A certificate that an earlier version left at odds with the record now awaits reissue."""
    lock_all(samples)
    for batch in in_batches(samples, stage):
        flag_outdated(batch)
        store_summaries(derive_many(batch))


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
