from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from labtests.maintenance.backups import write_backup
from labtests.management.base import DatabaseCommand, record_counts
from labtests.models import Project, User


class Command(DatabaseCommand):
    help = "Write the whole laboratory to one file. People can go on working meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if file.exists() and not (Project.objects.exists() or User.objects.exists()):
            raise CommandError(
                f"This installation is empty, so {file} was not overwritten. "
                "Check SOILWEB_DATA and DATABASE_URL."
            )
        write_backup(file)
        self.stdout.write(f"Backed up {record_counts()} to {file}.")
