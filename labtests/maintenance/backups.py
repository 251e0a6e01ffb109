"""Writes and restores a backup: one file that holds a whole laboratory, for either database.

A backup is a zip that holds a manifest, and a file of JSON lines for each table. The manifest names
the migrations that shaped those tables, so a later version can load them as they were and then
migrate.
"""

import hashlib
import json
import logging
import os
import tempfile
import zipfile
import zlib
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from labtests import progress
from labtests.services.guards import Refusal
from labtests.services.query_plans import replan_after_bulk_write

from .schema import APP, applied_migrations, refuse_newer, tables_at

logger = logging.getLogger(__name__)

FORMAT = 1
MANIFEST = "manifest.json"
# The rows of these tables last only a day, or mean nothing on another machine.
_NOT_BACKED_UP = {"labtests_upload", "labtests_work", "labtests_backup"}
_BULKY = {"labtests_jobreportfile"}  # one row may be tens of megabytes


def write_backup(path: Path) -> None:
    """Write a backup of the database as it is at one moment, while people go on working.

    The file appears whole or not at all.
    """
    if path.exists() and not (
        path.is_file() and (zipfile.is_zipfile(path) or not path.stat().st_size)
    ):
        raise Refusal(f"{path} already exists, and is not a backup. Choose another name.")
    if not path.parent.is_dir():
        raise Refusal(f"The folder {path.parent} does not exist. Create it, or choose another.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f"{path.stem}-", suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, _snapshot():
                migrations = applied_migrations()
                tables = {
                    name: _dump(archive, model)
                    for name, model in _backed_up_models(migrations).items()
                }
                made = {"format": FORMAT, "made_at": timezone.now().isoformat()}
                archive.writestr(
                    MANIFEST, json.dumps(made | {"migrations": migrations, "tables": tables})
                )
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    logger.info("Backed up to %s", path)


def check_backup(path: Path) -> None:
    """Raise `Refusal` unless every table reads back as it was written."""
    with _checked(path):
        pass


def load_backup(path: Path) -> None:
    """Restore a backup. Refuse if the installation already has data, or the backup is damaged."""
    with _checked(path) as (archive, manifest):
        migrations, present = manifest["migrations"], applied_migrations()
        refuse_newer(present, "The database")
        if present and any(
            model._default_manager.exists() for model in _backed_up_models(present).values()
        ):
            raise Refusal("This installation already has data. Restore into an empty installation.")
        call_command("migrate", APP, migrations[-1], verbosity=0, interactive=False)
        try:
            _load_tables(archive, manifest)
        finally:
            call_command("migrate", verbosity=0, interactive=False)
    logger.info("Restored from %s", path)


def _load_tables(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
    models = _backed_up_models(manifest["migrations"])
    with transaction.atomic(), connection.cursor() as cursor:
        for name, model in progress.counted("Restoring tables", models.items(), len(models)):
            _load(archive, model, manifest["tables"][name]["columns"])
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
        replan_after_bulk_write()


def _backed_up_models(migrations: list[str]) -> dict[str, type[Model]]:
    """Return the models that a backup holds, as those migrations left them, by table."""
    tables = tables_at(migrations)
    return {name: model for name, model in tables.items() if name not in _NOT_BACKED_UP}


@contextmanager
def _snapshot() -> Iterator[None]:
    """Make every read in the block see one snapshot of the database, without blocking writers."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield
            return
        cursor.execute("BEGIN DEFERRED")  # atomic() would take the write lock
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _batch_size(model: type[Model]) -> int:
    """Return how many rows of the table to hold in memory at a time."""
    return 1 if model._meta.db_table in _BULKY else 200


def _dump(archive: zipfile.ZipFile, model: type[Model]) -> dict[str, Any]:
    """Write one table into the archive, and return its entry for the manifest."""
    columns, digest = [field.attname for field in model._meta.concrete_fields], hashlib.sha256()
    with archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True) as file:
        rows = model._default_manager.order_by("pk").values_list(*columns)
        stage = f"Backing up {model._meta.verbose_name_plural}"
        for row in progress.counted(stage, rows.iterator(_batch_size(model)), rows.count()):
            line = json.dumps(row, default=_as_text, sort_keys=True).encode() + b"\n"
            digest.update(line)
            file.write(line)
    return {"columns": columns, "sha256": digest.hexdigest()}


def _as_text(value: object) -> str:
    """Return a value that JSON cannot hold as text that its field can read back."""
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _load(archive: zipfile.ZipFile, model: type[Model], columns: list[str]) -> None:
    fields = {field.attname: field for field in model._meta.concrete_fields}
    with archive.open(f"{model._meta.db_table}.jsonl") as file:
        while lines := list(islice(file, _batch_size(model))):
            rows = (zip(columns, json.loads(line), strict=True) for line in lines)
            model._default_manager.bulk_create(
                model(**{name: fields[name].to_python(value) for name, value in row})
                for row in rows
            )


@contextmanager
def _checked(path: Path) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    """Yield the archive and its manifest, once every table has matched its checksum.

    A damaged backup is therefore refused before anything is written.
    """
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format"] > FORMAT:
                raise Refusal(
                    "The backup is from a newer version of SoilWeb. Install that version."
                )
            refuse_newer(manifest["migrations"], "The backup")
            for name in _backed_up_models([manifest["migrations"][-1]]):
                digest = hashlib.file_digest(archive.open(f"{name}.jsonl"), "sha256")  # type: ignore[call-overload]
                if digest.hexdigest() != manifest["tables"][name]["sha256"]:
                    raise ValueError(name)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            LookupError,
            OSError,
            RuntimeError,
            TypeError,
            ValueError,
        ):
            raise Refusal(f"{path} is damaged, or is not a SoilWeb backup.") from None
        yield archive, manifest
