from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from labtests.maintenance.backups import load_backup
from labtests.maintenance.upgrading import rederive_stale_summaries
from labtests.management.base import showing_progress
from labtests.services.guards import Refusal


class Command(BaseCommand):
    help = "Load a backup into an empty installation, on SQLite or PostgreSQL."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with showing_progress():
                load_backup(file)
                rederive_stale_summaries()
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(f"Restored from {file}.")
