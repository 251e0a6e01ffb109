"""Turns a borehole's or a project's report into files: PDF, SVG, CSV and XLSX."""

import re
from collections.abc import Sequence
from decimal import Decimal

from django.utils import timezone

from labtests.mechanics.measurement.dates import day
from labtests.models import Laboratory
from labtests.reports.pdf.documents import site_report
from labtests.reports.sample.report import labelled
from labtests.reports.site.properties import heading
from labtests.reports.site.report import Report
from labtests.reports.site.tables import Table, TableCell
from labtests.selectors.certificates import current_numbers
from labtests.selectors.standing import NOT_FINAL, Standing
from labtests.services.derivation.certificates.identity import project_identity

from .table_files import CSV_TYPE, XLSX_TYPE, Value, WorkbookTab, csv_lines, workbook_of

CONTENT_TYPES = {
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "csv": CSV_TYPE,
    "xlsx": XLSX_TYPE,
}
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
# Each of these extra columns names the row's results that carry any of its marks.
# A result that is not final for any reason is also listed as not approved.
_MARKS: dict[str, tuple[str, ...]] = {
    "Assumed": ("assumed",),
    "Not approved": NOT_FINAL,
    "Reported by others": (Standing.REPORTED,),
    "Being amended": (Standing.AMENDING,),
    "Awaiting reissue": (Standing.REISSUE,),
    "Derived from others' figures": ("derived",),
}


def report_file(report: Report, name: str, extension: str, *, headed: bool = False) -> bytes | None:
    """Return `report.pdf`, a chart's `.svg`, or a table's `.csv` or `.xlsx`, or else None.

    Programs expect a workbook's headings on its first row, so it has title lines only if `headed`.
    """
    if (name, extension) == ("report", "pdf"):
        return site_report(report)
    if extension == "svg" and name in report.charts:
        return re.sub(r'<a href="[^"]*"', "<a", report.charts[name].svg).encode()
    for table in report.tables() if extension in ("csv", "xlsx") else ():
        if table.key == name:
            headings = [*(heading(column.label.in_files) for column in table.columns), *_MARKS]
            rows = [
                [*values_of(table, row), *(marked_in(table, row, m) for m in _MARKS.values())]
                for row in table.rows
            ]
            if table.starts_with_lab_numbers:
                numbers = current_numbers(report.project)
                headings.append("Certificates")
                for row in rows:
                    row.append(", ".join(numbers[str(row[0])]))
            if extension == "csv":
                return b"".join(csv_lines(headings, rows))
            above = _title_lines(report, table) if headed else []
            return workbook_of([WorkbookTab(table.title, headings, rows, above)])
    return None


def values_of(table: Table, row: list[TableCell]) -> list[Value]:
    """Return a row's cells for a spreadsheet, with numbers as decimals that keep their digits."""
    return [
        Decimal(cell.text) if column.is_number and _NUMBER.fullmatch(cell.text) else cell.text
        for column, cell in zip(table.columns, row, strict=True)
    ]


def marked_in(table: Table, row: list[TableCell], marks: Sequence[str]) -> str:
    """Return the symbols of the row's results that carry any of those marks.

    A number in a spreadsheet cannot carry a mark, so another column lists them.
    """
    labels = (
        column.label.in_files
        for column, cell in zip(table.columns, row, strict=True)
        if cell.marks and any(each in cell.marks for each in marks)
    )
    return ", ".join(each.letter + each.subscript or each.title for each in labels)


def _title_lines(report: Report, table: Table) -> list[str]:
    """Return the title lines that stand above a workbook's headings."""
    facts = [*labelled(project_identity(report.project)), *report.facts]
    return [
        f"{report.title} {report.name}: {table.title.lower()}",
        f"{Laboratory.current().name}, {day(timezone.localdate())}",
        ". ".join(f"{name}: {' '.join(text.split())}" for name, text in facts),
    ]
