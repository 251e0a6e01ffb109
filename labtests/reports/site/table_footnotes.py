"""Adds the footnotes that say which figures are assumed, not final or another laboratory's."""

from dataclasses import replace

from labtests.mechanics.findings import listed

from .tables import Table, TableCell

SIGNS = {"assumed": "*", "reported": "†", "derived": "§", "amending": "‡", "reissue": "‡"}
_MEANINGS = {
    "assumed": "* Based on an assumed value.",
    "reported": "† Reported by another laboratory{named}.",
    "derived": "§ Calculated by us from another laboratory's figures or curve.",
    "unapproved": "Figures in italics are not approved yet.",
    "amending": "‡ The result's certificate is being amended.",
    "reissue": "‡ The result's certificate is awaiting reissue.",
}
_SOURCES = {"reported", "derived"}  # the marks of figures that come from another laboratory


def for_reading(table: Table) -> Table:
    """Return the table with a footnote for each mark that it uses.

    If every result in a column, or in the table, is another laboratory's, that is said once and not
    in each cell.
    """
    rows = [[_with_one_source(cell) for cell in row] for row in table.rows]
    sources = [
        {_source_among(marks) for marks in {cell.marks for cell in cells if cell.text}}
        for cells in zip(*rows, strict=True)
    ]
    of_results = [s for s, column in zip(sources, table.columns, strict=False) if column.is_result]
    is_all_theirs = any(of_results) and not any("" in each for each in of_results)
    columns = list(table.columns)
    for index, found in enumerate(sources):
        said_once = {"reported"} if is_all_theirs else set()
        if len(found) == 1 and found - said_once - {""}:
            columns[index] = columns[index]._replace(marks="".join(found))
            said_once |= found
        for row in rows if said_once & found else ():
            row[index] = _without(row[index], said_once)
    used = {column.marks for column in columns}
    used |= {
        mark for marks in {cell.marks for row in rows for cell in row} for mark in marks.split()
    }
    named = f" ({listed(table.laboratories)})" if table.laboratories else ""
    notes = (
        [f"All these results were reported by another laboratory{named}."] if is_all_theirs else []
    )
    notes += [meaning.format(named=named) for mark, meaning in _MEANINGS.items() if mark in used]
    return replace(table, columns=columns, rows=rows, notes=[*notes, *table.notes])


def _source_among(marks: str) -> str:
    """Return "reported" or "derived" if it is among those marks, or else ""."""
    return "".join(_SOURCES.intersection(marks.split()))


def _with_one_source(cell: TableCell) -> TableCell:
    """Drop the mark "reported" from a cell that is also "derived", which implies it."""
    return _without(cell, {"reported"}) if "derived" in cell.marks else cell


def _without(cell: TableCell, marks: set[str]) -> TableCell:
    if not cell.marks:
        return cell
    kept = [each for each in cell.marks.split() if each not in marks]
    return TableCell(cell.text, " ".join(kept), cell.link)
