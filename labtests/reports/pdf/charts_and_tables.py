"""Puts charts and tables into the form that `tables.typ` typesets."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from labtests.mechanics.classification.british_iso_indian import CHARTS
from labtests.mechanics.classification.plasticity import LIMITS
from labtests.mechanics.formulas.grading import FRACTIONS
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import NATURAL_W, QUANTITIES
from labtests.models import Project
from labtests.reports.charts.drawing import Chart
from labtests.reports.site.properties import CLASSES, properties
from labtests.reports.site.table_footnotes import SIGNS, for_reading
from labtests.reports.site.tables import (
    Table,
    TableCell,
    notes_on,
    results_table,
    status_of,
    without_columns,
    without_empty_columns,
)
from labtests.selectors.result_rows import ResultRow
from labtests.selectors.standing import NOT_FINAL

_WIDEST = 46  # the most letters that a column is made wide enough for
_MOST_ROWS_IN_ONE, _MOST_COLUMNS_IN_ONE = 40, 20
_PART_TITLES = {
    "plasticity": "Water content and plasticity",
    "particle_size": "Particle size",
    "phases": "Density and phase properties",
    "strength": "Strength",
    "other": "Other results",
}


def printed_chart(chart: Chart) -> Chart:
    """Return the chart without its links and hints, which paper cannot use."""
    return replace(chart, svg=re.sub(r"</?a\b[^>]*>|<title>[^<]*</title>", "", chart.svg))


def printed_results(project: Project, rows: Sequence[ResultRow]) -> Iterator[Table]:
    """Yield the table of the samples that have results.

    A big table is split by subject, or it would be mostly blank. The status is left out if every
    sample has the same one.
    """
    tested = [row for row in rows if row.has_results]
    table = results_table(project, tested)
    if len({status_of(row) for row in tested}) == 1:
        status = table.columns[-1]
        table = without_columns(table, lambda column: column is status)
    if len(table.rows) <= _MOST_ROWS_IN_ONE and len(table.columns) <= _MOST_COLUMNS_IN_ONE:
        yield table
        return
    for subject in dict.fromkeys(_subject(each.key) for each in table.columns if each.is_result):
        yield _part_of(table, subject, project)


def _subject(name: str) -> str:
    """Return the key in `_PART_TITLES` of the part that a result belongs in."""
    if name in (NATURAL_W, *LIMITS, *(chart.key for chart in CHARTS.values())):
        return "plasticity"
    if name in FRACTIONS or name in CLASSES:
        return "particle_size"
    if properties()[name].kind in (Dimension.STRESS, Dimension.ANGLE):
        return "strength"
    return "phases" if name in QUANTITIES else "other"


def _part_of(table: Table, subject: str, project: Project) -> Table:
    """Return one subject's columns of the table, and the rows that have results in them."""
    part = without_columns(table, lambda each: each.is_result and _subject(each.key) != subject)
    results = [index for index, column in enumerate(part.columns) if column.is_result]
    rows = [row for row in part.rows if any(row[index].text for index in results)]
    part = without_empty_columns(replace(part, title=_PART_TITLES[subject], rows=rows))
    return replace(part, notes=notes_on(part.columns, project))


def printed_table(table: Table) -> dict[str, Any]:
    """Return a table as data for Typst, with its footnotes and each column's width in letters."""
    table = for_reading(table)
    columns = []
    for column, cells in zip(table.columns, zip(*table.rows, strict=True), strict=True):
        # Given widths spare Typst from measuring every cell. A heading breaks between its words.
        label = column.label
        longest = max(len(each) for each in (*label.title.split(), f"({label.unit}) "))
        widest = min(
            max(len(cell.text) for cell in cells), _WIDEST if len(table.columns) > 4 else 170
        )
        width = max(0.9 * longest, widest, 4) + (1.5 if column.is_number else 3.5)
        signs = SIGNS.get(column.marks, "")
        columns.append(
            {"label": label, "is_number": column.is_number, "signs": signs, "width": width}
        )
    rows = [[_cell(cell) for cell in row] for row in table.rows]
    return {
        "key": table.key,
        "title": table.title,
        "notes": table.notes,
        "columns": columns,
        "rows": rows,
    }


def _cell(cell: TableCell) -> str | tuple[str, str, bool]:
    """Return a cell's text, or (text, signs, whether it is in italics) if it has marks."""
    marks = cell.marks.split()
    signs = "".join(dict.fromkeys(sign for mark, sign in SIGNS.items() if mark in marks))
    is_open = any(each in marks for each in NOT_FINAL)
    return (cell.text, signs, is_open) if signs or is_open else cell.text
