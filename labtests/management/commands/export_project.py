from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from labtests.exchange.ags.exporting import project_ags
from labtests.exchange.json_export import project_json
from labtests.exchange.report_files import report_file
from labtests.management.base import DatabaseCommand
from labtests.models import Project
from labtests.reports.site.report import ProjectReport


class Command(DatabaseCommand):
    help = "Write a project's results to a file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code", metavar="CODE")
        parser.add_argument(
            "--format", required=True, choices=["csv", "xlsx", "json", "ags", "pdf"]
        )
        parser.add_argument("--output", required=True, type=Path, metavar="FILE")
        parser.add_argument(
            "--unapproved", action="store_true", help="in AGS4, include unapproved results"
        )

    def handle(self, *args: Any, code: str, output: Path, **options: Any) -> None:
        project = Project.objects.filter(code__iexact=code).first()
        if project is None:
            raise CommandError(f"There is no project with the code “{code}”.")
        output.write_bytes(self._content(project, options))

    def _content(self, project: Project, options: dict[str, Any]) -> bytes:
        extension = options["format"]
        if extension == "json":
            return project_json(project)
        if extension == "ags":
            content, remarks = project_ags(project, unapproved=options["unapproved"])
            for remark in remarks:
                self.stderr.write(remark)
            return content
        name = "report" if extension == "pdf" else "results"
        return report_file(ProjectReport(project), name, extension) or b""
