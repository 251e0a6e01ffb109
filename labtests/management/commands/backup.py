from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from labtests.management.base import DatabaseCommand
from labtests.services.backups import write_backup


class Command(DatabaseCommand):
    help = "Write the whole laboratory to one file. People can go on working meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        write_backup(file)
        self.stdout.write(f"Backed up to {file}.")
