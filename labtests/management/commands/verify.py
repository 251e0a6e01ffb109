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
from labtests.management.base import DatabaseCommand
from labtests.models import Certificate, Sample
from labtests.services.recalculating import finish_recalculations


class Command(DatabaseCommand):
    help = "Derive every result again from its readings, and check every issued PDF."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--rebuild", action="store_true", help="rewrite stored results first")

    def handle(self, *args: Any, rebuild: bool, **options: Any) -> None:
        if rebuild:
            rebuild_summaries()
        finish_recalculations()
        faults = [f"Sample {each}: its stored results are stale." for each in stale_samples()]
        faults += [
            f"Certificate {each}: its PDF is not the one issued." for each in altered_certificates()
        ]
        faults += [
            f"Certificate {each}: it says otherwise than the record."
            for each in contradicted_certificates()
        ]
        faults += [
            f"Job report {each}: its PDF is not the one issued." for each in altered_job_reports()
        ]
        if faults:
            raise CommandError("\n".join(["The records do not verify.", *faults]))
        samples, certificates = Sample.objects.count(), Certificate.objects.count()
        self.stdout.write(f"{samples} samples and {certificates} certificates verify.")
