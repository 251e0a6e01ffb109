from typing import Any

from labtests.management.base import DatabaseCommand
from labtests.reports.sample.certificate import render_certificate
from labtests.services.example import load_example


class Command(DatabaseCommand):
    help = "Load the example project, whose code is DEMO."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"The example project {load_example(render_certificate)} is ready.")
