"""Imports an AGS file or a spreadsheet from the command line."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from labtests.exchange.import_choices import Choices, Question, check_size
from labtests.exchange.import_files import ImportFile
from labtests.exchange.spreadsheets.vocabulary.meanings import known_meanings
from labtests.management.base import DatabaseCommand
from labtests.models import Project
from labtests.reports.import_preview import previewed
from labtests.services.importing.incoming import Incoming, Verdict
from labtests.services.importing.plan import FIRST_STAND_IN, Plan
from labtests.services.importing.planning import plan_import
from labtests.services.importing.writing import RowsRefused, import_into, refuse_bad_rows
from labtests.services.laboratory.people import command_user

# For each field of `Choices`, the flag that answers a question about it.
_FLAGS = {
    "sheet": "--sheet NAME",
    "borehole": "--borehole NAME",
    "encoding": "--encoding, such as --encoding cp1252",
    "decimal_mark": "--decimal-mark , or --decimal-mark .",
    "date_order": "--date-order dmy or --date-order mdy",
    "test": "--test NAME, such as --test 'plastic limit'",
    "units": "--unit 'HEADING=UNIT'",
    "columns": "--column 'HEADING=MEANING', or leave a column out with --column 'HEADING='",
}


class Command(DatabaseCommand):
    help = "Import an AGS file or a spreadsheet into a project."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", type=Path, metavar="FILE", help="an AGS, CSV, TSV, XLSX, XLS or ODS file")
        add("--project", required=True, metavar="CODE", help="the project; it is created if new")
        add("--dry-run", action="store_true", help="show what would be imported, and store nothing")
        add("--skip-invalid", action="store_true", help="import the rest if some rows are refused")
        add("--sheet", default="", metavar="NAME", help="the sheet of the workbook to read")
        add("--borehole", default="", metavar="NAME", help="the borehole of rows that name none")
        add("--encoding", default="", help="the file's encoding, such as cp1252")
        add("--decimal-mark", default="", choices=[".", ","], help="the file's decimal mark")
        add("--date-order", default="", choices=["dmy", "mdy"], help="day first or month first")
        add(
            "--column",
            action="append",
            default=[],
            metavar="HEADING=MEANING",
            help="what a column holds, such as 'Djup=top'; give the flag once for each column",
        )
        add(
            "--unit",
            action="append",
            default=[],
            metavar="HEADING=UNIT",
            help="a column's unit, such as 'Depth=ft'; give the flag once for each column",
        )
        add("--test", default="", metavar="NAME", help="the test of rows that name none")

    def handle(self, *args: Any, file: Path, project: str, **options: Any) -> None:
        check_size(file.stat().st_size)
        for flag in ("column", "unit"):
            options[f"{flag}s"] = dict(each.rpartition("=")[::2] for each in options[flag])
        choices = Choices(**{name: options[name] for name in _FLAGS})
        code, actor, skip = project.strip(), command_user(), options["skip_invalid"]
        if not code:
            raise CommandError("Give the project's code after --project.")
        stored = Project.objects.filter(code__iexact=code).first()
        try:
            incoming = ImportFile(file.name, file.read_bytes(), choices).read(stored or Project())
            target = stored or Project(
                pk=FIRST_STAND_IN, **{"code": code, "name": code} | incoming.project
            )
            if options["dry_run"]:
                plan = plan_import(actor, target, incoming)
                refuse_bad_rows(plan, incoming, skip)
            else:
                plan = import_into(
                    actor=actor, project=target, incoming=incoming, skip_invalid=skip
                )
        except Question as question:
            advice = f"Answer with {_FLAGS[question.choice]}."
            if question.choice == "columns":
                advice += f" MEANING is one of: {', '.join(known_meanings())}."
            raise CommandError(f"{question} {advice}") from question
        except RowsRefused as refusal:
            rows = map(str, refusal.plan.said(Verdict.REFUSED))
            advice = "Correct the file, or add --skip-invalid to import the other rows."
            raise CommandError("\n".join([f"{refusal} {advice}", *rows])) from refusal
        self._report(incoming, plan)
        if options["dry_run"]:
            self.stdout.write("Nothing was stored.")
        elif stored and plan.is_empty:
            self.stdout.write(f"The file adds nothing to {stored}.")
        else:
            self.stdout.write(f"Imported into {plan.project}.")

    def _report(self, incoming: Incoming, plan: Plan) -> None:
        lines = [f"Rows read: {incoming.rows_in_words}"]
        lines += [
            f"{kind}: {added} added, {there} there already" for kind, added, there in plan.counts
        ]
        lines += [f"New boreholes: {plan.new_boreholes}"] if plan.new_boreholes else []
        lines += map(str, previewed(plan.first_results))
        lines += incoming.agreements
        lines += [f"{verdict}. {notice}" for verdict in Verdict for notice in plan.said(verdict)]
        self.stdout.write("\n".join(lines))
