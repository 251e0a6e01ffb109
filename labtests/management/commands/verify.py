from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from labtests.maintenance.upgrading import rebuild_summaries
from labtests.maintenance.verifying import (
    altered_certificates,
    altered_job_reports,
    contradicted_certificates,
    stale_samples,
)
from labtests.management.base import DatabaseCommand, record_counts
from labtests.services.recalculating import finish_recalculations


class Command(DatabaseCommand):
    help = "Check every stored result against its readings, and check that no issued PDF changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--rebuild", action="store_true", help="recalculate the stored results before checking"
        )

    def handle(self, *args: Any, rebuild: bool, **options: Any) -> None:
        if rebuild:
            rebuild_summaries()
        finish_recalculations()
        faults = [
            f"The stored results of sample {each} do not match its readings. "
            "Run verify --rebuild to recalculate them."
            for each in stale_samples()
        ]
        faults += [
            f"The PDF of certificate {each} is missing, or has changed since it was issued."
            for each in altered_certificates()
        ]
        faults += [
            f"Certificate {each} disagrees with the sample's current details or results."
            for each in contradicted_certificates()
        ]
        faults += [
            f"The PDF of job report {each} is missing, or has changed since it was issued."
            for each in altered_job_reports()
        ]
        if faults:
            raise CommandError("\n".join(["The check found faults in the records.", *faults]))
        self.stdout.write(f"Checked {record_counts()}, and found no faults.")
