"""A borehole's or a project's report as files."""

import re
from collections.abc import Iterator
from decimal import Decimal

from labtests.reports.documents import site_report
from labtests.reports.properties import heading
from labtests.reports.site import Report
from labtests.reports.tables import Table
from labtests.selectors.standing import NOT_FINAL, Standing

from .tables import CSV_TYPE, XLSX_TYPE, Value, csv_lines, xlsx

CONTENT_TYPES = {
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "csv": CSV_TYPE,
    "xlsx": XLSX_TYPE,
}
# By heading, the marks that a column names. Whatever is not final counts as not approved too.
_MARKS: dict[str, tuple[str, ...]] = {
    "Assumed": ("assumed",),
    "Not approved": NOT_FINAL,
    "Reported by others": (Standing.REPORTED,),
    "Being amended": (Standing.AMENDING,),
    "Awaiting reissue": (Standing.REISSUE,),
}


def report_file(report: Report, name: str, extension: str) -> bytes | None:
    """`report.pdf`, a chart's `.svg`, or a table's `.csv` or `.xlsx`. None if there is no such."""
    if (name, extension) == ("report", "pdf"):
        return site_report(report)
    if extension == "svg" and name in report.charts:
        return re.sub(r'<a href="[^"]*"', "<a", report.charts[name].svg).encode()
    for table in report.tables(everything=True) if extension in ("csv", "xlsx") else ():
        if table.key == name:
            headings = [*(heading(column.label) for column in table.columns), *_MARKS]
            if extension == "xlsx":
                return xlsx(table.title, headings, _rows(table))
            return b"".join(csv_lines(headings, _rows(table)))
    return None


def _rows(table: Table) -> Iterator[list[Value]]:
    """A number cannot carry a mark, so more columns name the values that have one."""
    for row in table.rows:
        pairs = list(zip(table.columns, row, strict=True))
        values: list[Value] = [
            Decimal(entry.text) if column.is_number and entry.text[-1:].isdigit() else entry.text
            for column, entry in pairs
        ]
        for marks in _MARKS.values():
            marked = (c.label for c, cell in pairs if any(mark in cell.marks for mark in marks))
            values.append(", ".join(each.letter + each.subscript or each.title for each in marked))
        yield values
