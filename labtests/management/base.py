"""What the commands share."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.management import BaseCommand, CommandError
from django.utils import timezone

from labtests.maintenance.upgrading import prepare_database
from labtests.models import Laboratory
from labtests.services.guards import Refusal


class DatabaseCommand(BaseCommand):
    """Runs on a prepared database, in the laboratory's time zone."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if kept := prepare_database():
                self.stderr.write(f"The database was upgraded. Its earlier state is in {kept}")
            with timezone.override(Laboratory.current().time_zone):
                return super().execute(*args, **options)
        except (Refusal, PermissionDenied) as refusal:
            raise CommandError(str(refusal)) from refusal
