"""A borehole's or a project's report as files."""

import re
from collections.abc import Iterator
from decimal import Decimal

from labtests.reports.documents import site_report
from labtests.reports.properties import heading
from labtests.reports.site import Report
from labtests.reports.tables import Table

from .tables import CSV_TYPE, XLSX_TYPE, Value, csv_lines, xlsx

CONTENT_TYPES = {
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "csv": CSV_TYPE,
    "xlsx": XLSX_TYPE,
}
_MARKS = {"assumed": "Assumed", "unapproved": "Not approved", "reported": "Reported by others"}


def report_file(report: Report, name: str, extension: str) -> bytes | None:
    """`report.pdf`, a chart's `.svg`, or a table's `.csv` or `.xlsx`. None if there is no such."""
    if (name, extension) == ("report", "pdf"):
        return site_report(report)
    if extension == "svg" and name in report.charts:
        return re.sub(r'<a href="[^"]*"', "<a", report.charts[name].svg).encode()
    for table in report.tables(everything=True) if extension in ("csv", "xlsx") else ():
        if table.key == name:
            headings = [*(heading(column.label) for column in table.columns), *_MARKS.values()]
            if extension == "xlsx":
                return xlsx(table.title, headings, _rows(table))
            return b"".join(csv_lines(headings, _rows(table)))
    return None


def _rows(table: Table) -> Iterator[list[Value]]:
    """A number cannot carry a mark, so three more columns name the values that have one."""
    for row in table.rows:
        pairs = list(zip(table.columns, row, strict=True))
        values: list[Value] = [
            Decimal(entry.text) if column.is_number and entry.text[-1:].isdigit() else entry.text
            for column, entry in pairs
        ]
        marked = (
            (
                c.label.letter + c.label.subscript or c.label.title
                for c, e in pairs
                if mark in e.marks
            )
            for mark in _MARKS
        )
        yield values + [", ".join(names) for names in marked]
