"""How a table says which figures are assumed, not final or another laboratory's."""

from dataclasses import replace

from .tables import Table, TableCell

SIGNS = {"assumed": "*", "reported": "†", "derived": "§", "amending": "‡", "reissue": "‡"}
_MEANINGS = {
    "assumed": "* Rests on an assumed value.",
    "reported": "† Reported by another laboratory.",
    "derived": "§ Derived here from another laboratory's figures or curve.",
    "unapproved": "Figures in italics are not approved yet.",
    "amending": "‡ Being amended.",
    "reissue": "‡ Its certificate awaits reissue.",
}
_THEIRS = {"reported", "derived"}


def for_reading(table: Table) -> Table:
    """With its legend. Whose a figure is, is said once for the table or the column if it can be."""
    rows = [[_with_one_source(cell) for cell in row] for row in table.rows]
    sources = [
        {_source_among(marks) for marks in {cell.marks for cell in cells if cell.text}}
        for cells in zip(*rows, strict=True)
    ]
    of_results = [s for s, column in zip(sources, table.columns, strict=False) if column.is_result]
    is_all_theirs = any(of_results) and not any("" in each for each in of_results)
    columns = list(table.columns)
    for index, found in enumerate(sources):
        said = {"reported"} if is_all_theirs else set()
        if len(found) == 1 and found - said - {""}:
            columns[index] = columns[index]._replace(marks="".join(found))
            said |= found
        for row in rows if said & found else ():
            row[index] = _without(row[index], said)
    used = {column.marks for column in columns}
    used |= {
        mark for marks in {cell.marks for row in rows for cell in row} for mark in marks.split()
    }
    notes = ["All these results were reported by another laboratory."] if is_all_theirs else []
    notes += [meaning for mark, meaning in _MEANINGS.items() if mark in used]
    return replace(table, columns=columns, rows=rows, notes=[*notes, *table.notes])


def _source_among(marks: str) -> str:
    return "".join(_THEIRS.intersection(marks.split()))


def _with_one_source(cell: TableCell) -> TableCell:
    return _without(cell, {"reported"}) if "derived" in cell.marks else cell


def _without(cell: TableCell, marks: set[str]) -> TableCell:
    if not cell.marks:
        return cell
    kept = [each for each in cell.marks.split() if each not in marks]
    return TableCell(cell.text, " ".join(kept), cell.link)
