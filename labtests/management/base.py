"""What the commands share."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from labtests.models import Laboratory
from labtests.services.guards import Refusal


def prepare_database() -> None:
    """Create the database, or bring it up to this version."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False)


class DatabaseCommand(BaseCommand):
    """Runs on a prepared database, in the laboratory's time zone."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            prepare_database()
            with timezone.override(Laboratory.current().time_zone):
                return super().execute(*args, **options)
        except (Refusal, PermissionDenied) as refusal:
            raise CommandError(str(refusal)) from refusal
