"""Makes the files of a job report: its PDF, with the AGS4 file and the workbook that match it."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils import timezone

from labtests.mechanics.measurement.dates import day
from labtests.models import JobReport, Laboratory
from labtests.reports.job.report import changes_table, job_report_pdf, outstanding_tables
from labtests.reports.job.tables import JobTables
from labtests.reports.site.properties import heading
from labtests.reports.site.tables import Table
from labtests.services.review.job_reports import Edition, Files

from .ags.exporting import Selection, project_ags
from .report_files import marked_in, values_of
from .table_files import WorkbookTab, workbook_of


def render_job_report(edition: Edition) -> Files:
    tables = JobTables(edition.contents)
    return Files(job_report_pdf(edition, tables), _ags(edition), _workbook(edition, tables))


def draft_of(edition: Edition) -> bytes:
    """Return the job report's PDF, stamped as a draft."""
    return job_report_pdf(edition, JobTables(edition.contents), is_draft=True)


def _ags(edition: Edition) -> bytes:
    report, samples = edition.report, {each.pk for each in edition.contents.samples}
    title = f"Job report {report.number}, issue {report.issue}"
    selection = Selection(
        samples, theirs=False, logs=False, title=title, issue=report.issue, status=report.kind
    )
    return project_ags(report.project, selection=selection)[0]


def package(report: JobReport, name: str) -> bytes:
    """Return a ZIP file of an issued report's three stored files, each called `name`."""
    file, files = BytesIO(), report.file
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for extension, content in (
            ("pdf", files.pdf),
            ("ags", files.ags),
            ("xlsx", files.workbook),
        ):
            archive.writestr(f"{name}.{extension}", bytes(content))
    return file.getvalue()


def _workbook(edition: Edition, tables: JobTables) -> bytes:
    of_tests = (tables.of_methods(), tables.of_deviations())
    everything = (
        *tables.results(),
        *of_tests,
        changes_table(edition),
        *outstanding_tables(edition),
    )
    return workbook_of(_tab(edition.report, each) for each in everything if each.rows)


def _tab(report: JobReport, table: Table) -> WorkbookTab:
    """Return a table as a workbook's tab, under lines that name the report and the project."""
    project, issued = report.project, day(timezone.localdate(report.issued_at))
    above = [
        f"{report.kind} report {report}: {table.title.lower()}",
        f"{Laboratory.current().name}, {issued}",
        f"Project {project.code}: {project.name}. Client: {project.client or 'not stated'}",
        *table.notes,
    ]
    headings = [heading(column.label.in_files) for column in table.columns]
    rows = [values_of(table, row) for row in table.rows]
    if any(assumed := [marked_in(table, row, ("assumed",)) for row in table.rows]):
        headings.append("Rests on an assumed value")
        rows = [[*row, names] for row, names in zip(rows, assumed, strict=True)]
    return WorkbookTab(table.title, headings, rows, above)
